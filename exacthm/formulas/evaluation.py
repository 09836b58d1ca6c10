"""The exact value of a formula, by adding up its sums term by term."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

import sympy
from flint import fmpq, fmpq_mat, fmpz
from sympy import Expr

from exacthm.numbers.scalars import INFINITY, total

Point: TypeAlias = Mapping[Expr, fmpq]


def value_at(formula: Expr, point: Point) -> Any:
    """A number, INFINITY or a truth value. It raises ArithmeticError where there is none."""
    if formula.is_Symbol:
        return point[formula]
    if formula.is_Rational:
        return fmpq(formula.p, formula.q)
    if formula in (sympy.nan, sympy.zoo):
        raise ZeroDivisionError
    if isinstance(formula, sympy.Sum | sympy.Product):
        return _ranged(formula, tuple((name, point[name]) for name in _free(formula)))
    if isinstance(formula, sympy.Piecewise):
        return value_at(next(part for part, case in formula.args if value_at(case, point)), point)
    if isinstance(formula, sympy.Determinant):
        return fmpq_mat([[value_at(x, point) for x in row] for row in formula.arg.tolist()]).det()
    arguments = [value_at(argument, point) for argument in formula.args]
    return _OPERATIONS[type(formula)](*arguments)


def outermost(whole: Expr) -> tuple[Expr, Expr, Expr, Expr]:
    """The body, index and ends of a sum or a product. SymPy keeps nested ones as one."""
    *inner, (index, low, high) = whole.limits
    return whole.func(whole.function, *inner) if inner else whole.function, index, low, high


@lru_cache(maxsize=1024)
def _free(formula: Expr) -> tuple[Expr, ...]:
    return tuple(formula.free_symbols)


@lru_cache(maxsize=20_000)  # an inner sum comes round again for each outer term
def _ranged(whole: Expr, values: tuple[tuple[Expr, fmpq], ...]) -> fmpq:
    point = dict(values)
    body, index, low, high = outermost(whole)
    first = value_at(low, point)
    count = _natural(value_at(high, point) - first + 1)
    terms = (value_at(body, point | {index: first + n}) for n in range(count))
    return total(terms) if isinstance(whole, sympy.Sum) else math.prod(terms, start=fmpq(1))


def _whole(value: fmpq) -> int:
    if value.q != 1:
        raise ArithmeticError(f"{value} is not an integer")
    return int(value.p)


def _natural(value: fmpq) -> int:
    if value < 0:
        raise ArithmeticError(f"{value} is negative")
    return _whole(value)


def _run(first: fmpq, step: int, count: fmpq) -> fmpq:
    return math.prod((first + step * n for n in range(_natural(count))), start=fmpq(1))


def _binomial(top: fmpq, bottom: fmpq) -> fmpq:
    if isinstance(top, fmpq) and top.q == 1 and min(top, bottom) >= 0:
        return fmpq(fmpz.bin_uiui(_whole(top), _whole(bottom)))
    return _run(top, -1, bottom) / _run(bottom, -1, bottom) if bottom >= 0 else fmpq(0)


def _harmonic(last: fmpq, order: fmpq | int = 1) -> fmpq:
    if order == 1:
        return fmpq.harmonic(_natural(last))
    return total(fmpq(1, n) ** int(order) for n in range(1, _natural(last) + 1))


_OPERATIONS: dict[type, Callable[..., Any]] = {
    sympy.Add: lambda *terms: sum(terms),
    sympy.Mul: lambda *factors: math.prod(factors),
    sympy.Pow: lambda base, exponent: base ** _whole(exponent),
    sympy.Mod: lambda value, modulus: value - (value / modulus).floor() * modulus,
    sympy.floor: lambda value: fmpq(value.floor()),
    sympy.Abs: abs,
    sympy.Max: max,
    sympy.Min: min,
    sympy.binomial: _binomial,
    sympy.factorial: lambda n: _run(n, -1, n),
    sympy.RisingFactorial: lambda first, count: _run(first, 1, count),
    sympy.FallingFactorial: lambda first, count: _run(first, -1, count),
    sympy.harmonic: _harmonic,
    sympy.And: lambda *parts: all(parts),
    sympy.Or: lambda *parts: any(parts),
    sympy.Eq: operator.eq,
    sympy.Ne: operator.ne,
    sympy.Lt: operator.lt,
    sympy.Le: operator.le,
    sympy.Gt: operator.gt,
    sympy.Ge: operator.ge,
    type(sympy.true): lambda: True,
    type(sympy.false): lambda: False,
    type(sympy.oo): lambda: INFINITY,
}
