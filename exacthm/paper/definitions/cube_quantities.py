"""The quantities of Section 2: the simple walk."""

from functools import cache
from typing import Any

import sympy
from flint import fmpq, fmpq_mat

from exacthm.analysis.asymptotics.fluid_limit import fluid
from exacthm.analysis.structure.cube import matrix_A, matrix_L, matrix_Z
from exacthm.numbers.reading import from_sympy
from exacthm.numbers.scalars import Scalar, to_sympy
from exacthm.paper.definitions.quantities import (
    classes,
    distance_law,
    entry,
    full,
    label,
    multiplicities,
    quantity,
    stationary_law,
    time,
    times,
)

_table = cache(lambda build, N: build(N).tolist())
_fluid = cache(lambda: fluid("basic"))


def _at(expression: Any, **values: Scalar) -> Scalar:
    return from_sympy(expression.subs({name: to_sympy(value) for name, value in values.items()}))


@quantity()
def exp(x: Scalar) -> Scalar:
    return from_sympy(sympy.exp(to_sympy(x)))


@quantity()
def bit(x: int, i: int) -> int:
    return x >> (i - 1) & 1 if i >= 1 and x >= 0 else 0


@quantity()
def pattern(N: int, d: int) -> int:
    return 2**d - 1


@quantity()
def same(x: Scalar, y: Scalar) -> int:
    return int(x == y)


@quantity()
def down(N: int, s: int, d: int) -> Scalar:
    return distance_law("basic", N, s, d).get(d - 1, 0)


@quantity()
def up(N: int, s: int, d: int) -> Scalar:
    return distance_law("basic", N, s, d).get(d + 1, 0)


@quantity()
def Q(N: int, d: int, e: int) -> Scalar:
    return distance_law("basic", N, 2, d).get(e, 0)


@quantity()
def QL(N: int, d: int, e: int) -> Scalar:
    return distance_law("lazy", N, 2, d).get(e, 0)


@quantity("P_{#1}(#2,#3)", "an entry of the cube's transition matrix")
def P(N: int, x: int, y: int) -> Scalar:
    return entry("basic", N, x, y)


@quantity("A_{#1}(#2,#3)", "an entry of the cube's adjacency matrix")
def A(N: int, x: int, y: int) -> int:
    return int(_table(matrix_A, N)[x][y])


@quantity()
def Z(N: int, l: int, i: int) -> int:  # noqa: E741
    return int(_table(matrix_Z, N)[l][i]) if N else 1


@quantity()
def L(N: int, i: int, d: int) -> int:
    return 0 if not 0 <= d <= N else int(_table(matrix_L, N)[i][d]) if N else 1


@quantity()
def E(N: int, d: int, i: int, j: int) -> int:
    return int((i ^ j).bit_count() == d)


@quantity()
def R(N: int, l: int, d: int) -> int:  # noqa: E741
    vertices = range(2**N)
    return sum(Z(N, l, i) * Z(N, l, j) for i in vertices for j in vertices if E(N, d, i, j))


@quantity()
def H(N: int, s: int, d: int) -> Scalar:
    return time("basic", N, s, s=s, d=d) if 0 <= d <= N else 0


@quantity("H_{#1}[#2,#3]", "the mean time on the cube from string x to string y")
def Hxy(N: int, x: int, y: int) -> Scalar:
    return times("basic", N)[x].get(y, 0)


@cache
def _fundamental(N: int) -> fmpq_mat:
    size, P = 2**N, full("basic", N)
    ones = fmpq_mat(size, size, [1] * size**2)
    return (P**0 - P + ones / size).inv() * (ones - P**0 * size)


@quantity("G_{#1}[#2,#3]", "an entry of the inverse of (I − P + 1π′) times (J − 2^N I)")
def G(N: int, x: int, y: int) -> Scalar:
    return _fundamental(N)[x, y]


@quantity()
def near(N: int, d: int) -> Scalar:
    return time("basic", N, d=d, within=1)


@quantity()
def revisit(N: int, d: int) -> Scalar:
    sphere = [label(N, x) for x in range(2**N) if x.bit_count() == d]
    return time("basic", N, start=sphere[0], to=sphere, returning=True)


@quantity(r"\pi_{#1}[#2]", "the stationary probability of a string on the cube")
def pi(N: int, x: int) -> Scalar:
    return stationary_law("basic", N)[x]


@quantity("m_{#1}[#2]", "the mean return time to a string on the cube")
def comeback(N: int, x: int) -> Scalar:
    return 1 + sum(P(N, x, y) * Hxy(N, y, x) for y in range(2**N))


@quantity()
def mass(N: int, d: int) -> Scalar:
    return sum(p for x, p in stationary_law("basic", N).items() if x.bit_count() == d)


@quantity()
def settled(N: int, a: int, d: int) -> Scalar:
    if classes("lazy", N)[pattern(N, a)].period != 1:
        raise ArithmeticError("a periodic chain has no limit")
    return sum(p for x, p in stationary_law("lazy", N).items() if x.bit_count() == d)


@quantity()
def law(N: int, n: int, d: int) -> Scalar:
    power = full("basic", N) ** n
    return sum((power[2**N - 1, y] for y in range(2**N) if y.bit_count() == d), fmpq(0))


@quantity()
def multA(N: int, x: Scalar) -> int:
    return multP(N, fmpq(x) / N) if N else int(x == 0)


@quantity()
def multP(N: int, x: Scalar) -> int:
    return multiplicities("basic", N).get(fmpq(x), 0)


@quantity()
def multQ(N: int, x: Scalar) -> int:
    return multiplicities("basic", N, distance=True).get(fmpq(x), 0)


@quantity()
def velocity(x: Scalar) -> Scalar:
    return _at(_fluid().drift, x=x)


@quantity("x(#2; #1)", "the fluid limit at time t, from x")
def flow(x: Scalar, t: Scalar) -> Scalar:
    return _at(_fluid().solution, x0=x, t=t)


@cache
def _density(m: int) -> Any:
    """The density at time t of the fluid limit, from the starting density x^m."""
    x, x0 = sympy.symbols("x x0")
    (origin,) = sympy.solve(_fluid().solution - x, x0)
    return origin**m * origin.diff(x)


@quantity("q_{#1}(#2,#3)", "the density at time t that the fluid limit makes of the density x^m")
def density(m: int, t: Scalar, x: Scalar) -> Scalar:
    return _at(_density(m), t=t, x=x)


@quantity(r"\partial_t q_{#1}(#2,#3)", "its derivative in t")
def density_t(m: int, t: Scalar, x: Scalar) -> Scalar:
    return _at(_density(m).diff("t"), t=t, x=x)


@quantity(r"\partial_x q_{#1}(#2,#3)", "its derivative in x")
def density_x(m: int, t: Scalar, x: Scalar) -> Scalar:
    return _at(_density(m).diff("x"), t=t, x=x)
