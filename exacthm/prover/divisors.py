"""Divisors, such as rᴺ − 1, that no witness shows not to be 0. Each gets a lemma about its sign."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from exacthm.checker.normal_form import Normaliser
from exacthm.checker.scope import NOUGHT
from exacthm.checker.terms import Statement, free, minus, number, variable
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.builder import Unshown
from exacthm.prover.forms import degrees, term_of_polynomial
from exacthm.prover.inequalities.conditions import plausible
from exacthm.prover.inequalities.subproofs import given
from exacthm.prover.steps import Step
from exacthm.prover.terms import inverse
from exacthm.prover.trials import searching_scope


def divisor_signs(statement: Statement, prove: Callable[[Statement], Step | None]) -> list[Step]:
    """Certificates, the innermost divisor's first. They end where a term resists.

    A limit's terms may have no value at small sizes, so its lemmas are about sizes from 1 on.
    """
    if (limit := statement.limit) and not limit.order:
        statement = given(statement, Relation(variable(limit.variable), ">=", number(1)))
    certificates: list[Step] = []
    signs: list[Relation] = []
    while (divisor := _doubtful(statement, signs)) is not None:
        found = ((lemma, prove(lemma)) for lemma in _lemmas(statement, divisor))
        lemma, certificate = next((pair for pair in found if pair[1]), (statement, None))
        if certificate is None or lemma.claims[0] in signs:
            break
        signs += lemma.claims
        certificates.append(certificate)
    return certificates


def _doubtful(statement: Statement, signs: list[Relation]) -> Node | None:
    names = statement.variables()
    kinds = {name: name in statement.integers for name in names}
    try:
        searching_scope(kinds, [*statement.conditions, *signs]).meaningful(*statement.claims)
    except Unshown as error:
        term, op, _ = error.alternatives[-1]
        return term if op == "!=" and free(term) <= set(names) else None
    except Rejected:
        pass  # the proof itself will say why
    return None


def _lemmas(statement: Statement, divisor: Node) -> Iterator[Statement]:
    """The sign that it has at small points, under the conditions on its own variables, or all."""
    own = tuple(c for c in statement.conditions if free(c.left, c.right) <= free(divisor))
    for conditions in dict.fromkeys([own, statement.conditions]):
        for op in (">", "<", "!="):
            lemma = Statement((Relation(divisor, op, NOUGHT),), conditions, statement.integers)
            if plausible(lemma, *lemma.claims):
                yield replace(lemma, integers=lemma.integers.intersection(lemma.variables()))
                break


def cleared(statement: Statement) -> tuple[Statement, Node] | None:
    """An inequality multiplied by its divisors, if one has a sum or a function; and the factor back."""
    (left, op, right), *others = statement.claims
    divisors = (t.args[0] for t in subterms(minus(left, right)) if t.kind == "inv")
    has_call = any(t.kind == "call" for divisor in divisors for t in subterms(divisor))
    if others or op in ("==", "!=") or not has_call:
        return None
    forms = Normaliser(minus(left, right))
    gap = forms.forms[0]
    if all(forms.atoms[i].kind in ("variable", "power", "invfact") for i in degrees(gap.bottom)):
        return None
    for sign in (1, -1):
        top, bottom = (term_of_polynomial(sign * p, forms.atoms) for p in (gap.top, gap.bottom))
        if plausible(statement, Relation(bottom, ">", NOUGHT)):
            return replace(statement, claims=(Relation(top, op, NOUGHT),)), inverse(bottom)
    return None
