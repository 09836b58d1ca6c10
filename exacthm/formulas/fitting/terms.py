"""The terms that a closed form is made of, and how a sum of them is written."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations, product

import sympy
from flint import fmpq
from sympy import Expr, Rational, binomial, factorial, harmonic

from exacthm.formulas.evaluation import value_at
from exacthm.formulas.fitting.relations import Element, Entry, Point, roots
from exacthm.numbers.rational_function import rational_function
from exacthm.numbers.scalars import symbols_of, to_sympy

ONE = sympy.S.One
_MOST_TYPES = 2000
_MOST_MULTIPLE = 6
_SMALL = range(1, 10)


def evaluated(formula: Expr, variables: Sequence[Expr], point: Point) -> Element:
    """Its other symbols stay. It raises ArithmeticError where there is no value."""
    constants = {symbol: rational_function(symbol) for symbol in formula.free_symbols}
    return value_at(formula, constants | dict(zip(variables, map(fmpq, point), strict=True)))


def tabulated(term: Expr, variables: Sequence[Expr], points: Sequence[Point]) -> list[Entry]:
    places = [i for i, variable in enumerate(variables) if term.has(variable)]
    own = tuple(variables[i] for i in places)
    return [_entry(term, own, tuple(point[i] for i in places)) for point in points]


@lru_cache(maxsize=20_000)
def _entry(term: Expr, variables: tuple[Expr, ...], point: Point) -> Entry:
    return Entry.of(evaluated(term, variables, point))


def harmonic_terms(N: Expr) -> list[list[Expr]]:
    """Ever larger sets."""
    terms = [ONE, harmonic(N), harmonic(N, 2), harmonic(N) ** 2]
    return [terms[:1], terms[:2], terms[:3], terms, [*terms[:2], harmonic(2 * N)]]


def power(base: Expr, N: Expr) -> Expr:
    top, bottom = base.as_numer_denom()
    return bottom**-N if top == 1 else base**N


def hypergeometric_terms(coefficients: Sequence[Expr], N: Expr) -> list[Expr]:
    """1, and terms of which a solution of Σ coefficients[i]·f(N + i) = 0 may be a rational multiple.

    As in Petkovšek's algorithm, a solution's ratio is z·Π(N + a)^e. Up to whole shifts, a factor
    above divides the first coefficient, and one below divides the last.
    """
    above, below = (Counter(_offset(-x) for x in roots(coefficients[i], N)) for i in (0, -1))
    offsets = sorted(above | below, key=str)
    choices = [range(-below[a], above[a] + 1) for a in offsets]
    if math.prod(map(len, choices)) > _MOST_TYPES:
        return [ONE]
    polynomials = {i: sympy.Poly(c, N) for i, c in enumerate(coefficients) if c != 0}
    growths = range(-below.total(), above.total() + 1)
    bases = {growth: _bases(polynomials, growth) for growth in growths}
    terms = (
        _term(base, dict(zip(offsets, exponents, strict=True)), N)
        for exponents in product(*choices)
        for base in bases[sum(exponents)]
    )
    return list(dict.fromkeys([ONE, *terms]))


def _offset(a: Expr) -> Expr:
    """One name for a + Z; for a number, the one in (0, 1]."""
    number, rest = a.expand().as_coeff_Add()
    return rest + number - sympy.floor(number) or ONE


def _bases(polynomials: Mapping[int, sympy.Poly], growth: int) -> list[Expr]:
    """The z for which a ratio like z·N^growth cancels the highest terms."""
    z = sympy.Dummy("z")
    degrees = {i: polynomial.degree() + i * growth for i, polynomial in polynomials.items()}
    highest = (i for i, degree in degrees.items() if degree == max(degrees.values()))
    return [x for x in roots(sympy.Add(*(polynomials[i].LC() * z**i for i in highest)), z) if x]


def _term(base: Expr, exponents: dict[Expr, int], N: Expr) -> Expr:
    """base^N times rising factorials, written with binomials."""
    term = factorial(N) ** sum(exponents.values())
    for m in range(_MOST_MULTIPLE, 1, -1):
        # (mN)! is m^(mN) times the rising factorials of 1/m, 2/m, …, 1.
        parts = [Rational(k, m) for k in range(1, m)]
        e, *differing = {exponents.get(a, 0) for a in parts if a.q == m}
        if e and not differing:
            exponents |= {a: exponents.get(a, 0) - e for a in parts}
            term *= sympy.Mul(*(binomial(k * N, N) for k in range(2, m + 1))) ** e
            base /= Rational(m**m) ** e
    others = (binomial(N + a - 1, N) ** e for a, e in exponents.items() if a != 1)
    return sympy.Mul(power(base, N), term, *others)


def likely_bases(values: Sequence[Element]) -> Iterator[Expr]:
    """For r^N in a denominator, where no linear recurrence shows it."""
    a, b, c, d = values[-4:]
    if a != b and c != d:
        # Of (s + t·r^N)/(u + v·r^N), this cross-ratio is (1 + r)²/r.
        r, cross = sympy.Dummy("r"), to_sympy((a - c) * (b - d) / ((a - b) * (c - d)))
        found = (x for x in roots((1 + r) ** 2 - cross * r, r) if x)
        yield from sorted(found, key=_plainness)[:1]
    symbols = symbols_of([d])
    yield from (base for p in symbols for base in (p, 1 - p, (1 - p) / p))
    yield from (p / q for p, q in combinations(symbols, 2))
    yield from (Rational(u, v) for v, u in combinations(_SMALL, 2) if math.gcd(u, v) == 1)


def _plainness(base: Expr) -> Expr:
    return -abs(base) if base.is_Rational else sympy.count_ops(base)


def combined(parts: Mapping[Expr, Element]) -> Expr:
    """Σ coefficient·term, at its shortest: H(N) may become H(N ± 1), and a factor move out."""

    def written(parts: Mapping[Expr, Element]) -> Expr:
        return sympy.Add(*(to_sympy(coefficient) * term for term, coefficient in parts.items()))

    for x in symbols_of([written(parts)]):
        if written(parts).has(harmonic(x)):
            ways = [parts, _shifted(parts, x, -1), _shifted(parts, x, 1)]
            parts = min(ways, key=lambda way: sympy.count_ops(written(way)))
    factored = (
        to_sympy(c) * written({term: other / c for term, other in parts.items()})
        for c in parts.values()
        if c != 0
    )
    return min([written(parts), *factored], key=sympy.count_ops)


def _shifted(parts: Mapping[Expr, Element], x: Expr, shift: int) -> dict[Expr, Element]:
    """The same sum in H(x + shift), for a shift of 1 or −1."""
    moved: dict[Expr, Element] = {}
    new, step = sympy.Dummy(), -shift / (x + max(shift, 0))
    for term, coefficient in parts.items():
        rest, degree = term.as_coeff_exponent(harmonic(x))
        for (k,), weight in sympy.Poly((new + step) ** degree, new).terms():
            key = rest * harmonic(x + shift) ** k
            moved[key] = moved.get(key, fmpq(0)) + coefficient * rational_function(weight)
    return moved
