"""What the checker's normal forms say of a term, as terms. These choose steps and prove nothing."""

from exacthm.checker.normal_form import MAX_STEPS, Normaliser
from exacthm.checker.terms import minus, number
from exacthm.coq.export.propositions import UNIT
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node
from exacthm.prover.forms import constant_of, factored, term_of_polynomial
from exacthm.prover.terms import inverse, opposite


def steps(to: Node, start: Node) -> int | None:
    """The difference of two bounds, if it is so small a number that the terms are written out."""
    difference = constant_of(minus(to, start))
    return None if difference is None or abs(difference) > MAX_STEPS else int(difference)


def expanded(term: Node) -> Node | None:
    """The term as a polynomial in the variables with integer coefficients, if it is one."""
    forms = Normaliser(term)
    (form,) = forms.forms
    return term_of_polynomial(form.top, forms.atoms) if forms.is_whole(form) else None


def monomials(term: Node) -> tuple[list[tuple[Node, int]], int]:
    """An exponent or a factorial's argument: its monomials with coefficients, and its constant."""
    forms = Normaliser(term)
    (form,) = forms.forms
    if not forms.is_whole(form):
        raise Rejected("an exponent or a factorial's argument is not an integer polynomial")
    varying, offset = [], 0
    for exponents, coefficient in form.top.terms():
        if any(exponents):
            monomial = form.top.context().term(1, exponents)
            varying.append((term_of_polynomial(monomial, forms.atoms), int(coefficient)))
        else:
            offset = int(coefficient)
    return varying, offset


def factors(term: Node) -> list[Node] | None:
    """A rational function as a product of −1, primes, irreducible polynomials and inverses."""
    forms = Normaliser(term)
    (form,) = forms.forms
    if not (forms.is_base(form.top) and forms.is_base(form.bottom)):
        return None
    if form.top.is_zero():
        return [number(0)]
    content, irreducible = factored(form)
    counted = [
        (opposite(UNIT), int(content < 0)),
        *((number(prime), int(n)) for prime, n in content.p.factor()),
        *((number(prime), -int(n)) for prime, n in content.q.factor()),
        *((term_of_polynomial(factor, forms.atoms), n) for factor, n in irreducible),
    ]
    return [f if n > 0 else inverse(f) for f, n in counted for _ in range(abs(n))]
