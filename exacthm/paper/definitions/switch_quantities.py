"""The quantities of Sections 3.1.3 and 3.2.1: switch 1-2, whose target is the string of zeros."""

from functools import cache

from flint import fmpq_mat

from exacthm.numbers.scalars import Scalar
from exacthm.paper.definitions.quantities import (
    classes,
    entry,
    quantity,
    rows,
    stationary_law,
    time,
)


@quantity("P^{12}_{#1}(#2,#3)", "an entry of the matrix of switch 1-2, with target 0")
def P12(N: int, x: int, y: int) -> Scalar:
    return entry("switch12", N, x, y)


@quantity(
    r"\mathrm{rec}^{#2}_{#1}(#3)",
    "1 if x is recurrent for switch 1-2, with target 0 and a bits flipping there",
)
def recurrent(N: int, a: int, x: int) -> int:
    return int(classes("switch12", N, at_target=a)[x].closed)


@quantity()
def pi12(N: int, a: int, x: int) -> Scalar:
    return stationary_law("switch12", N, at_target=a).get(x, 0)


@quantity()
def return12(N: int) -> Scalar:
    return time("switch12", N, start="0" * N, to="0" * N, returning=True)


@cache
def _visits(N: int) -> fmpq_mat:
    """Between the strings other than the target, so string x has the index x − 1."""
    others = range(1, 2**N)
    return fmpq_mat([[int(x == y) - P12(N, x, y) for y in others] for x in others]).inv()


@quantity()
def visits12(N: int, x: int, y: int) -> Scalar:
    return _visits(N)[x - 1, y - 1] if x and y else 0


@quantity()
def cycle12(N: int, x: int) -> Scalar:
    return int(x == 0) + sum(P12(N, 0, y) * visits12(N, y, x) for y in range(2**N))


@quantity()
def Hpairs(N: int, m: int) -> Scalar:
    return time("switch12", N, moves=m)


@quantity("H^{12}_{#1}(#2)", "the mean time of switch 1-2, averaged over the starts at distance d")
def H12(N: int, d: int) -> Scalar:
    return time("switch12", N, d=d)


@quantity(
    r"H^{12 \to 1}_{#1}(#2)",
    "the mean time of switch 1-2 to come to distance 1, averaged over the starts at distance d",
)
def near12(N: int, d: int) -> Scalar:
    return time("switch12", N, d=d, within=1)


@cache
def _reached(N: int, a: int, x: int) -> set[int]:
    table, seen, fresh = rows("switch12", N, at_target=a), {x}, {x}
    while fresh := {y for state in fresh for y in table[state]} - seen:
        seen |= fresh
    return seen


@quantity(
    r"\rho^{12,#2}_{#1}(#3,#4)",
    "1 if switch 1-2 can lead from x to y, with target 0 and a bits flipping there, else 0",
)
def leads(N: int, a: int, x: int, y: int) -> int:
    return int(y in _reached(N, a, x))


@quantity()
def flip(x: int, i: int) -> int:
    return x ^ 1 << (i - 1)


@quantity()
def pairs(x: int) -> int:
    # The pair that starts at a site must flip exactly when the ones up to that site are odd in number.
    return sum((x % 2**site).bit_count() % 2 for site in range(1, x.bit_length()))
