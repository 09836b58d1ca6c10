"""SymPy expressions as quotients of FLINT polynomials. What is not rational is an atom."""

from collections.abc import Collection, Mapping
from math import prod

import sympy
from flint import fmpq, fmpq_mpoly
from sympy import Expr

from exacthm.checker.normal_form import ONE, RING, ZERO, Form
from exacthm.errors import LimitError
from exacthm.formulas.evaluation import Point, outermost, value_at
from exacthm.formulas.language import opened
from exacthm.numbers.scalars import binomial, to_sympy
from exacthm.prover.forms import degrees, factored, with_value

_WRITTEN_OUT = 6  # a sum or a product of at most this many terms
_MOST_READ = 80  # terms
_NEAR = 30  # harmonic numbers this close share an atom
Monomial = tuple[tuple[int, int], ...]  # atoms, and their exponents


def put_in(form: Form, values: Mapping[int, Form]) -> Form:
    """One atom after another."""
    for atom, value in values.items():
        if atom in atoms_in(form):
            form = with_value(form, atom, value)
    return form


def atoms_in(form: Form) -> set[int]:
    return {*degrees(form.top), *degrees(form.bottom)}


def form_of(monomial: Monomial) -> Form:
    return prod((Form.of(RING.gen(atom)) ** n for atom, n in monomial), start=ONE)


def gathered(form: Form, atoms: Collection[int]) -> dict[Monomial, Form]:
    """The coefficient of each product of powers of these atoms."""
    lowest = form.bottom.term_content().monoms()[0]
    below = tuple((atom, int(lowest[atom])) for atom in sorted(atoms) if lowest[atom])
    bottom = form.bottom / form_of(below).top
    groups: dict[Monomial, dict[tuple[int, ...], fmpq]] = {}
    for powers, factor in form.top.terms():
        own = ((atom, int(powers[atom] - lowest[atom])) for atom in sorted(atoms))
        rest = tuple(0 if atom in atoms else n for atom, n in enumerate(powers))
        groups.setdefault(tuple(pair for pair in own if pair[1]), {})[rest] = factor
    return {key: Form.of(RING.from_dict(terms), bottom) for key, terms in groups.items()}


def is_long(form: Form) -> bool:
    """Too long to read, so not worth shortening by a few signs."""
    return len(form.top) > _MOST_READ


def shortest(*expressions: Expr) -> Expr:
    """The first, among equals."""
    return min(expressions, key=sympy.count_ops)


class Atoms:
    """The expression that each variable of the ring stands for."""

    def __init__(self, example: Point) -> None:
        self.example = example
        self.meanings: list[Expr] = []

    def place(self, meaning: Expr) -> int:
        if meaning not in self.meanings:
            if len(self.meanings) == RING.nvars():
                raise LimitError(f"the formula has over {RING.nvars()} parts", "use fewer symbols")
            self.meanings.append(meaning)
        return self.meanings.index(meaning)

    def atom(self, meaning: Expr) -> Form:
        return Form.of(RING.gen(self.place(meaning)))

    def opaque(self, form: Form) -> set[int]:
        """Its atoms that are not plain symbols."""
        return {atom for atom in atoms_in(form) if not self.meanings[atom].is_Symbol}

    def form(self, value: Expr) -> Form:
        if value.is_Rational:
            return Form.of(fmpq(value.p, value.q))
        if value.is_Add:
            return sum(map(self.form, value.args), ZERO)
        if value.is_Mul:
            return prod(map(self.form, value.args), start=ONE)
        if value.is_Pow:
            return self._power(*value.args)
        if isinstance(value, sympy.harmonic):
            return self._harmonic(value)
        if isinstance(value, sympy.Sum | sympy.Product):
            return self._ranged(value)
        if isinstance(value, sympy.binomial):
            top, bottom = map(sympy.expand, value.args)
            plain = sympy.expand_func(value) if bottom.is_Integer else binomial(top, bottom)
            return self.atom(plain) if isinstance(plain, sympy.binomial) else self.form(plain)
        return self.atom(value)

    def _power(self, base: Expr, exponent: Expr) -> Form:
        parts = (
            (self.form(base) if term == 1 else self.atom(base**term)) ** int(n)
            if n.is_Integer
            else self.atom(base ** (n * term))
            for term, n in sympy.expand(exponent).as_coefficients_dict().items()
        )
        return prod(parts, start=ONE)

    def _harmonic(self, value: Expr) -> Form:
        last, order = harmonic_parts(value)
        for known in self.meanings:
            if isinstance(known, sympy.harmonic) and harmonic_parts(known)[1] == order:
                steps = sympy.expand(last - known.args[0])
                if steps.is_Integer and abs(steps) <= _NEAR:
                    low = known.args[0] if steps > 0 else last
                    between = sum(
                        (1 / (low + n + 1) ** order for n in range(abs(steps))), sympy.S.Zero
                    )
                    return self.atom(known) + self.form(sympy.sign(steps) * between)
        return self.atom(value)

    def _ranged(self, whole: Expr) -> Form:
        body, index, low, high = outermost(whole)
        count = sympy.expand(high - low + 1)
        if not (count.is_Integer and count <= _WRITTEN_OUT):
            return self.atom(whole)
        parts = [self.form(body.xreplace({index: low + n})) for n in range(count)]
        return sum(parts, ZERO) if isinstance(whole, sympy.Sum) else prod(parts, start=ONE)

    def polynomial(self, polynomial: fmpq_mpoly) -> Expr:
        return sympy.Add(
            *(
                to_sympy(factor)
                * self._monomial(tuple((a, int(n)) for a, n in enumerate(powers) if n))
                for powers, factor in polynomial.terms()
            )
        )

    def _monomial(self, monomial: Monomial) -> Expr:
        return sympy.Mul(*(self.meanings[atom] ** n for atom, n in monomial))

    def in_factors(self, form: Form, beside: Expr = sympy.S.One) -> Expr:
        """Each factor is turned so that it is positive at the example."""
        content, factors = factored(form)
        parts = []
        for factor, n in factors:
            shown = self._factor(factor)
            if len(factor) > 1 and self._is_negative(shown):
                content, shown = content * (-1) ** abs(n), self._factor(-factor)
            parts.append(shown**n)
        return sympy.Mul(to_sympy(content), *parts, beside)

    def _is_negative(self, factor: Expr) -> bool:
        try:
            return bool(value_at(opened(factor), self.example) < 0)
        except (ArithmeticError, LookupError):
            return False

    def _factor(self, factor: fmpq_mpoly) -> Expr:
        form = Form.of(factor)
        is_sum = self.opaque(form) and len(factor) > 1
        return self.in_terms(form) if is_sum else self.polynomial(factor)

    def in_terms(self, form: Form) -> Expr:
        """A term for each product of its opaque atoms."""
        terms = gathered(form, self.opaque(form)).items()
        return sympy.Add(
            *(_joined(self.in_factors(c, self._monomial(powers))) for powers, c in terms)
        )

    def expression(self, form: Form) -> Expr:
        """As a person would write it."""
        ways = [self.in_factors(form)]
        if is_long(form):
            return ways[0]
        if self.opaque(form) and not self.opaque(Form.of(form.bottom / form.bottom.term_content())):
            ways.append(self.in_terms(form))
        return shortest(*ways, _joined(ways[0]))


def harmonic_parts(value: Expr) -> tuple[Expr, int]:
    last, *order = value.args
    return last, int(order[0]) if order else 1


def _joined(product: Expr) -> Expr:
    """With r**N*r**a as one power. `powsimp` would go into every sum."""
    exponents: dict[Expr, Expr] = {}
    for factor in sympy.Mul.make_args(product):
        base, exponent = factor.args if factor.is_Pow else (factor, 1)
        exponents[base] = exponents.get(base, 0) + exponent
    return sympy.Mul(*(base**exponent for base, exponent in exponents.items()))
