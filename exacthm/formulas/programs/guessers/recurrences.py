"""Solve the equations as recurrences in one counter.

Elimination leaves one recurrence for each function. Petkovšek's algorithm splits off a factor of
order 1, which a summing factor solves, and so on. Constant coefficients are a special case.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product
from math import prod

import sympy
from flint import fmpq_mpoly
from sympy import Expr

from exacthm.checker.normal_form import ONE, RING, ZERO, Form
from exacthm.formulas.atoms import form_of, gathered
from exacthm.formulas.programs.elimination import Mixture, Row, added, solved, triangular
from exacthm.formulas.programs.equations import Equation, NoSolution, Spans, System, Unknown
from exacthm.formulas.programs.guessers.runs import Run
from exacthm.formulas.programs.linear import Linear
from exacthm.formulas.programs.recurrent import Recurrent
from exacthm.numbers.printing import text
from exacthm.prover.forms import coefficients, degrees, lcm, quotient
from exacthm.prover.telescoping import moved, null_vector

_MOST_TRIED = 200  # pairs of divisors
_DEGREE = 3  # of the polynomial in a hypergeometric solution, or of a function with no recurrence
_ROOT = sympy.Symbol("z'")


def is_levelled(system: System, counter: str) -> bool:
    """Whether some step changes another counter and keeps this one, within a piece."""
    return any(_row(equation, counter)[1] for equation in system.equations)


def recurrences(system: System, counter: str) -> Iterator[Spans]:
    """Where steps lead to other levels, polynomial multiples may make up for them."""
    spans, x = _Solver(system, counter).spans(), sympy.Symbol(counter)
    for degree in (1, 2) if is_levelled(system, counter) else (0,):
        yield {
            unknown: list(dict.fromkeys(shape * x**n for shape in own for n in range(degree + 1)))
            for unknown, own in spans.items()
        }


def _row(equation: Equation, counter: str) -> tuple[Row[Unknown], bool]:
    """A use that is no shift counts as a constant. So does one at another level, if there is one."""
    row: Row[Unknown] = Row({}, {})
    levels: dict[Unknown, tuple[Linear, ...]] = {}
    has_other_level = False
    for use, factor in equation.terms.items() if counter in equation.counters else ():
        if use is not None and counter in use[0].counters and factor != ZERO:
            unknown, (own, *others) = use
            if not (shift := own - Linear.named(counter)).terms:
                if levels.setdefault(unknown, tuple(others)) == tuple(others):
                    row.factors.setdefault(unknown, {})[shift.constant] = factor
                    continue
                has_other_level = True
        added(row.sources, use, factor)
    return row, has_other_level


class _Solver:
    def __init__(self, system: System, counter: str) -> None:
        self.system, self.counter, self.terms = system, counter, system.terms
        self.x = sympy.Symbol(counter)
        self.place = self.terms.place(self.x)

    def shift(self, form: Form, by: int) -> Form:
        return self.terms.put(form, {self.x: self.x + by}) if by else form

    def spans(self) -> Spans:
        rows = [_row(equation, self.counter)[0] for equation in self.system.equations]
        values = solved(triangular(rows, self.shift)[0], self.shift, self._solve)
        powers = [self.x**n for n in range(_DEGREE + 1)]
        return {
            unknown: self._shapes(values[unknown]) if unknown in values else powers
            for unknown in self.system.unknowns
            if self.counter in unknown.counters
        }

    def _shapes(self, mixture: Mixture) -> list[Expr]:
        """Functions that span these: powers of x, times each product of sums and powers."""
        terms = self.terms
        groups: dict[Expr, list[Form]] = {}
        for form in mixture.values():
            opaque = terms.moving(form, self.x) - {self.place}
            for monomial, factor in gathered(form, opaque).items():
                groups.setdefault(terms.plain(form_of(monomial)), []).append(factor)
        shapes = []
        for shape, own in groups.items():
            below = terms.varying(Form.of(lcm(*(factor.bottom for factor in own))), self.x)
            tops = [terms.varying(factor * below, self.x) for factor in own]
            common = tops[0].top
            for top in tops:
                common = common.gcd(top.top)
            degree = max(degrees(top.top / common).get(self.place, 0) for top in tops)
            outer = shape * terms.in_factors(quotient(Form.of(common), below))
            shapes += [outer * self.x**n for n in range(degree + 1)]
        return shapes

    def _solve(
        self, unknown: Unknown, operator: Sequence[Form], total: Mixture, is_inner: bool = False
    ) -> Mixture:
        """With E for the shift, the operator is some other one times E − ratio."""
        if len(operator) == 1:
            return {key: quotient(value, operator[0]) for key, value in total.items()}
        if (parts := self._irrational_part(operator)) is not None:
            return self._solve_irrational(unknown, *parts, total)
        ratio, rest = self._ratio(operator), [operator[-1]]
        for place in range(len(operator) - 2, 0, -1):
            rest.insert(0, operator[place] + rest[0] * self.shift(ratio, place))
        run = Run(self.system, unknown, self.counter)
        steps, factor = self._solve(unknown, rest, total, True), run.product(ratio)
        found: Mixture = {object(): factor}
        for key, step in steps.items():
            term = quotient(self.shift(step, -1), factor)
            added(found, key, factor * run.sum(term, self.system.wall if is_inner else (1, 0)))
        return found

    def _irrational_part(self, operator: Sequence[Form]) -> tuple[list[Form], list[Form]] | None:
        """For constant coefficients: a factor with no rational root, and the other factor."""
        monic = [quotient(one, operator[-1]) for one in operator]
        if len(operator) < 3 or any(self.terms.moving(one, self.x) for one in monic):
            return None
        z = self.terms.place(_ROOT)
        whole = sum((one * Form.of(RING.gen(z) ** i) for i, one in enumerate(operator)), ZERO)
        for factor, n in whole.top.factor()[1]:
            own = list(map(Form.of, coefficients(factor, z)))
            if len(own) > 2 and n == 1:
                rest = quotient(whole, Form.of(factor))
                return own, [Form.of(one, rest.bottom) for one in coefficients(rest.top, z)]
        return None

    def _solve_irrational(
        self, unknown: Unknown, own: Sequence[Form], rest: Sequence[Form], total: Mixture
    ) -> Mixture:
        """The two factors commute, so the solutions of each solve the whole."""
        if not any(self.terms.moving(one, self.x) for one in rest):
            total = {key: self._undone(own, value) for key, value in total.items()}
        elif total:
            raise NoSolution
        # Count from the end with more boundary conditions, or else they bring a determinant.
        changes = (
            move.values.get(self.counter, Linear()) - Linear.named(self.counter)
            for move in self.system.invariant.walk.moves
        )
        jumps = [change.constant for change in changes if not change.terms]
        side = -1 if max(jumps, default=0) > -min(jumps, default=0) else 1
        *earlier, last = own[::side]
        factors = [self.terms.expression(ZERO - quotient(one, last)) for one in reversed(earlier)]
        ends = [bound for bound in unknown.bounds if bound.factor(self.counter) == side]
        if not ends:
            raise NoSolution
        starts = (Recurrent(ends[0].expr + n, *factors) for n in range(len(factors)))
        return self._solve(unknown, rest, total) | {object(): self.terms.form(x) for x in starts}

    def _undone(self, operator: Sequence[Form], value: Form) -> Form:
        """What the operator takes to a sum of polynomials times powers. Each round lowers a degree."""
        terms, found = self.terms, ZERO
        for _ in range(_MOST_TRIED):
            opaque = terms.moving(value, self.x) - {self.place}
            for monomial, factor in gathered(value, opaque).items():
                growth = quotient(self.shift(power := form_of(monomial), 1), power)
                if terms.moving(growth, self.x) or terms.moving(Form.of(factor.bottom), self.x):
                    raise NoSolution
                gain = sum((one * growth**i for i, one in enumerate(operator)), ZERO)
                found += (part := quotient(factor * power, gain))
                value -= sum((one * self.shift(part, i) for i, one in enumerate(operator)), ZERO)
            if value == ZERO:
                return found
        raise NoSolution

    def _ratio(self, operator: Sequence[Form]) -> Form:
        """f(x + 1)/f(x), for a hypergeometric f that the operator takes to 0."""
        if len(operator) == 2:
            return ZERO - quotient(*operator)
        if sum(operator, ZERO) == ZERO:
            return ONE
        common, order, x = lcm(*(one.bottom for one in operator)), len(operator) - 1, self.place
        factors = [one.top * (common / one.bottom) for one in operator]
        pairs = product(
            self._divisors(factors[0]), self._divisors(moved(factors[-1], x, 1 - order))
        )
        for top, bottom in islice(pairs, _MOST_TRIED):
            scaled = [
                prod((moved(top if j < i else bottom, x, j) for j in range(order)), start=factor)
                for i, factor in enumerate(factors)
            ]
            for root in self._roots(scaled):
                if (polynomial := self._polynomial(scaled, root)) is not None:
                    growth = quotient(self.shift(polynomial, 1), polynomial)
                    return root * Form.of(top, bottom) * growth
        shown = (self.terms.in_factors(one) for one in operator)
        recurrence = sum(one * sympy.Function("f")(self.x + i) for i, one in enumerate(shown))
        raise NoSolution(f"{text(recurrence)} = 0 has no solution that is a power or a product")

    def _divisors(self, polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
        own = [f for f, n in polynomial.factor()[1] if self.place in degrees(f) for _ in range(n)]
        subsets = (some for size in range(len(own) + 1) for some in combinations(own, size))
        return [prod(some, start=ONE.top) for some in islice(subsets, _MOST_TRIED)]

    def _roots(self, factors: Sequence[fmpq_mpoly]) -> Iterator[Form]:
        """Of the characteristic polynomial of the leading terms, those that are rational and not 0."""
        parts = [coefficients(factor, self.place) for factor in factors]
        degree, z = max(map(len, parts)), self.terms.place(_ROOT)
        leading = (own[-1] * RING.gen(z) ** i for i, own in enumerate(parts) if len(own) == degree)
        for factor, _ in sum(leading, ZERO.top).factor()[1]:
            if len(line := coefficients(factor, z)) == 2 and not line[0].is_zero():
                yield Form.of(-line[0], line[1])

    def _polynomial(self, factors: Sequence[fmpq_mpoly], root: Form) -> Form | None:
        x, order = RING.gen(self.place), len(factors) - 1
        scaled = [f * root.top**i * root.bottom ** (order - i) for i, f in enumerate(factors)]
        columns = [
            coefficients(
                sum((f * (x + i) ** n for i, f in enumerate(scaled)), ZERO.top), self.place
            )
            for n in range(_DEGREE + 1)
        ]
        if (found := null_vector(columns, 0)) is None:
            return None
        return sum((factor * Form.of(x**n) for n, factor in enumerate(found)), ZERO)
