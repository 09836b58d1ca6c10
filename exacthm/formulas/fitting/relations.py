"""Linear relations between sequences, with polynomials as coefficients.

Every kind of fit is one of these. It is looked for modulo a prime, and only then solved exactly.
"""

import math
import zlib
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, count, islice
from typing import NamedTuple, Self, TypeAlias

import sympy
from flint import fmpq, fmpq_mat, nmod, nmod_mat
from sympy import Expr

from exacthm.numbers.rational_function import RationalFunction, rational_function
from exacthm.numbers.scalars import to_sympy, total

Point: TypeAlias = tuple[int, ...]
Element: TypeAlias = fmpq | RationalFunction  # of the field of the real constants
_PRIME = 2**62 - 57  # not 2^61 − 1, which would divide some denominator 2^N − 1


class Entry(NamedTuple):
    """A value, and its image modulo the prime at a point that the symbols' names give."""

    exact: Element
    residue: int

    @classmethod
    def of(cls, value: Element) -> Self:
        if isinstance(value, RationalFunction):
            names = value.numerator.context().names()
            point = [fmpq(zlib.crc32(name.encode())) for name in names]
            number = value.numerator(*point) / value.denominator(*point)
        else:
            number = value
        return cls(value, int(nmod(number.numerator, _PRIME) / nmod(number.denominator, _PRIME)))

    def times(self, other: "Entry") -> "Entry":
        return Entry(self.exact * other.exact, self.residue * other.residue % _PRIME)


class Relation(NamedTuple):
    coefficients: list[Element]  # one for each sequence
    used: int  # so many of the first points determine it


class _Unknown(NamedTuple):
    sequence: int
    monomial: tuple[int, ...]  # the place of each factor's variable


def relation(
    sequences: Sequence[Sequence[Entry]],
    points: Sequence[Point],
    variables: Sequence[Expr],
    most: int,
    is_monic: bool = False,
) -> Relation | None:
    """The relation of least degree that holds at all points, with at most `most` free numbers.

    With `is_monic`, the first sequence has a constant coefficient.
    """
    unknowns = list(islice(_unknowns(len(sequences), len(variables), is_monic), most + 1))
    monomials = {
        monomial: [math.prod(point[i] for i in monomial) for point in points]
        for monomial in {unknown.monomial for unknown in unknowns}
    }
    columns = [
        [x.residue * m % _PRIME for x, m in zip(sequences[i], monomials[monomial], strict=True)]
        for i, monomial in unknowns
    ]
    reduced, rank = nmod_mat(columns, _PRIME).transpose().rref()
    last = next((j for j in range(rank) if not reduced[j, j]), rank)
    if last == len(unknowns):
        return None
    support = [j for j in range(last) if reduced[j, last]]
    chosen = [unknowns[j] for j in (*support, last)]
    rows = [
        [sequences[i][row].exact * monomials[monomial][row] for i, monomial in chosen]
        for row in _deciding([columns[j] for j in support])
    ]
    coefficients: list[Element] = [fmpq(0)] * len(sequences)
    for (i, monomial), weight in zip(chosen, [*_solved(rows), fmpq(-1)], strict=True):
        factors = (rational_function(variables[place]) for place in monomial)
        coefficients[i] += math.prod(factors, start=weight)
    return Relation(coefficients, max(_deciding(columns[:last]), default=0) + 1)


def _unknowns(sequences: int, variables: int, is_monic: bool) -> Iterator[_Unknown]:
    for degree in count():
        for monomial in combinations_with_replacement(range(variables), degree):
            for sequence in range(int(is_monic and degree > 0), sequences):
                yield _Unknown(sequence, monomial)


def _deciding(columns: list[list[int]]) -> list[int]:
    """The first rows on which these independent columns are independent."""
    if not columns:
        return []
    reduced, rank = nmod_mat(columns, _PRIME).rref()
    rows = iter(range(reduced.ncols()))
    return [next(row for row in rows if reduced[j, row]) for j in range(rank)]


def _solved(rows: list[list[Element]]) -> list[Element]:
    """A regular system, with its right side as the last column."""
    numbers = [[x for x in row if isinstance(x, fmpq)] for row in rows]
    if rows and numbers == rows:
        square = fmpq_mat([row[:-1] for row in numbers])
        return list(square.solve(fmpq_mat([row[-1:] for row in numbers])).entries())
    pivots = []  # FLINT has no matrices of rational functions
    while rows:
        lead, *pivot = rows.pop(next(i for i, row in enumerate(rows) if row[0] != 0))
        pivots.append(pivot := [x / lead for x in pivot])
        rows = [[x - row[0] * y for x, y in zip(row[1:], pivot, strict=True)] for row in rows]
    solution: list[Element] = []
    for *left, right in reversed(pivots):
        solution.insert(0, right - total(x * y for x, y in zip(left, solution, strict=True)))
    return solution


def primitive(coefficients: Sequence[Element], lead: Element) -> list[Expr]:
    """The same ratios, as polynomials with no common factor. `lead` becomes positive."""
    scaled = [x / lead for x in coefficients]
    for i in range(len(scaled)):
        if isinstance(one := scaled[i], RationalFunction):
            scaled = [x * one.below() for x in scaled]
    factored = [to_sympy(x) for x in scaled]
    content = sympy.gcd_list([x.as_content_primitive()[0] for x in factored])
    return [to_sympy(x / rational_function(content)) for x in scaled]


def roots(polynomial: Expr, variable: Expr) -> list[Expr]:
    """Those that are rational in its other symbols, each as often as it occurs."""
    found = []
    for factor in sympy.Mul.make_args(to_sympy(rational_function(polynomial))):
        base, times = factor.as_base_exp()
        if base.has(variable) and (line := sympy.Poly(base, variable)).degree() == 1:
            slope, offset = line.all_coeffs()
            found += [to_sympy(rational_function(-offset / slope))] * int(times)
    return found
