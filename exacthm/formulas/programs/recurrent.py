"""The solution of a recurrence with constant coefficients whose roots are not rational."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr

from exacthm.symbolic.indices import fresh_index
from exacthm.symbolic.sums import Sum


class Recurrent(sympy.Function):
    """u(n) = c₁·u(n − 1) + … + c_d·u(n − d), with u(0) = 1 and 0 before. The arguments are n, c₁, …"""


def as_sums(value: Expr, taken: Sequence[Expr]) -> Expr:
    """With binomials, so that no root is needed. The indices are none of the `taken` symbols."""
    return value.replace(Recurrent, lambda n, *factors: _compositions(n, factors, taken))


def _compositions(n: Expr, factors: Sequence[Expr], taken: Sequence[Expr]) -> Expr:
    """Sum over the ways to write n as a sum of parts. The i-th count is of those that are i or more."""
    counts: list[Expr] = []
    for _ in factors[1:]:
        counts.append(fresh_index([*taken, *counts], "jlmnq"))
    rests = [n - sum(counts[:place]) for place in range(len(factors))]
    counts.append(rests[-1])
    pairs = list(zip(counts, [*counts[1:], sympy.S.Zero], strict=True))
    term = sympy.Mul(
        *(sympy.binomial(*pair) for pair in pairs[:-1]),
        *(_power(factor, own - more) for factor, (own, more) in zip(factors, pairs, strict=True)),
    )
    limits = [(index, 0, rest) for index, rest in zip(counts[:-1], rests, strict=False)]
    return (Sum if limits[1:] else sympy.Sum)(sympy.powsimp(term), *reversed(limits))


def _power(base: Expr, exponent: Expr) -> Expr:
    """A term with a negative exponent is 0 by its binomial, but must still have a value."""
    return sympy.binomial(0, exponent) if base == 0 else base**exponent
