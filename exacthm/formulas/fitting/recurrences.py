"""Linear recurrences with polynomial coefficients, and their solutions in closed form."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import sympy
from flint import fmpq
from sympy import Expr

from exacthm.formulas.fitting.relations import Element, Entry, primitive, relation, roots
from exacthm.formulas.fitting.terms import (
    ONE,
    combined,
    evaluated,
    harmonic_terms,
    hypergeometric_terms,
    tabulated,
)
from exacthm.numbers.rational_function import rational_function
from exacthm.numbers.scalars import is_number, to_sympy, total

MAX_ORDER = 24
_TERMS, _SYMBOLIC_TERMS = 160, 50  # that a recurrence is run for, to find a closed form
_SPARE = 8  # of them, beyond the number of unknowns


@dataclass(frozen=True)
class Recurrence:
    """Σ coefficients[i]·f(N + i) = right."""

    N: Expr
    coefficients: Sequence[Expr]
    right: Expr

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    def following(self, n: int, values: Sequence[Element]) -> Element:
        """f(n + order), from the values that end before it."""
        right, *lower, leading = (
            evaluated(x, [self.N], (n,)) for x in (self.right, *self.coefficients)
        )
        known = total(c * x for c, x in zip(lower, values[-self.order :], strict=True))
        return (right - known) / leading

    def equation(self, name: str) -> Expr:
        f = sympy.Function(name)
        left = sympy.Add(*(c * f(self.N + i) for i, c in enumerate(self.coefficients)))
        return sympy.Eq(left, self.right, evaluate=False)


def recurrence_of(values: Sequence[Entry], first: int, N: Expr) -> tuple[Recurrence, int] | None:
    """The one of least order that half of the values determine, and how many of them do."""
    half = len(values) // 2
    for order in range(1, min(half // 2, MAX_ORDER) + 1):
        points = [(first + n,) for n in range(len(values) - order)]
        shifts = [values[i : i + len(points)] for i in range(order + 1)]
        for right in ([], [tabulated(-ONE, [N], points)]):
            found = relation([*shifts, *right], points, [N], half - order)
            if found is None or 0 in (found.coefficients[0], found.coefficients[order]):
                continue
            polynomials = primitive(found.coefficients, found.coefficients[order])
            if _past_roots(polynomials[order], N, first) == first:  # or it leaves a value open
                constant = polynomials.pop() if right else sympy.S.Zero
                return Recurrence(N, polynomials, constant), found.used + order
    return None


def _past_roots(polynomial: Expr, N: Expr, first: int) -> int:
    return max([first, *(int(x) + 1 for x in roots(polynomial, N) if x.is_Integer)])


def solution(recurrence: Recurrence, initial: Sequence[Element], first: int) -> Expr | None:
    """A closed form, or else a single sum, for the values that begin at `first`.

    It is fitted to what the recurrence gives, so it uses up no more of the caller's values.
    """
    N, values = recurrence.N, list(initial)
    is_numeric = recurrence.equation("f").free_symbols == {N} and all(map(is_number, values))
    while len(values) < (_TERMS if is_numeric else _SYMBOLIC_TERMS):
        values.append(recurrence.following(first + len(values) - recurrence.order, values))
    start = _past_roots(recurrence.coefficients[0], N, first)  # earlier values may be irregular
    entries = list(map(Entry.of, values[start - first :]))
    if len(entries) < 2 * _SPARE:
        return None
    terms = hypergeometric_terms(recurrence.coefficients, N)
    for factors in harmonic_terms(N):
        parts = _combination(entries, start, [t * h for t in terms for h in factors], N)
        if parts is not None:
            return combined(parts)
    return _single_sum(entries, start, terms, N)


def _combination(
    values: Sequence[Entry], first: int, terms: Sequence[Expr], N: Expr
) -> dict[Expr, Element] | None:
    """Each term's rational coefficient."""
    points = [(first + n,) for n in range(len(values))]
    columns = [values, *(tabulated(term, [N], points) for term in terms)]
    found = relation(columns, points, [N], len(points) - _SPARE)
    if found is None or found.coefficients[0] == 0:
        return None
    own, *others = found.coefficients
    return {term: -c / own for term, c in zip(terms, others, strict=True) if c != 0}


def _single_sum(values: Sequence[Entry], first: int, terms: Sequence[Expr], N: Expr) -> Expr | None:
    """If u·f(N) + v·f(N − 1) is a sum of terms, f/h is a sum, where u·h(N) + v·h(N − 1) = 0."""
    points = [(first + n,) for n in range(1, len(values))]
    columns = [values[1:], values[:-1], *(tabulated(term, [N], points) for term in terms)]
    found = relation(columns, points, [N], len(points) - _SPARE)
    if found is None or 0 in found.coefficients[:2]:
        return None
    u, v, *weights = found.coefficients
    ends = primitive([v, u], u)
    start, ratio = _past_roots(ends[0] * ends[1], N, first), to_sympy(-v / u)
    products = [fmpq(1)]
    for n in range(start + 1, first + len(values)):
        products.append(products[-1] * evaluated(ratio, [N], (n,)))
    if len(products) < 2 * _SPARE:
        return None
    parts = _combination(list(map(Entry.of, products)), start, hypergeometric_terms(ends, N), N)
    if parts is None:
        return None
    ((term, scale),) = parts.items()
    scale = rational_function(to_sympy(scale).as_independent(N, as_Add=False)[1])
    summands = (
        to_sympy(-weight / (u * scale)) * sympy.powsimp(other / term)
        for other, weight in zip(terms, weights, strict=True)
    )
    factor = to_sympy(scale) * term
    last = values[start - first].exact / evaluated(factor, [N], (start,))
    return factor * _sum_from_lowest(sympy.Add(*summands), last, start, N)


def _sum_from_lowest(summand: Expr, constant: Element, start: int, N: Expr) -> Expr:
    """constant + the sum past `start`. It takes in earlier terms, until the constant is gone."""
    with suppress(ArithmeticError):
        while constant != 0 and start > 0:
            constant -= evaluated(summand, [N], (start,))
            start -= 1
        if constant != 0 and constant == evaluated(summand, [N], (0,)):
            constant, start = fmpq(0), -1
    taken = {symbol.name for symbol in (summand + N + to_sympy(constant)).free_symbols}
    j = sympy.Symbol(next(name for n in count() if (name := f"j{n or ''}") not in taken))
    outside, inside = summand.as_independent(N, as_Add=False)
    return to_sympy(constant) + outside * sympy.Sum(inside.xreplace({N: j}), (j, start + 1, N))
