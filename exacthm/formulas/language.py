"""A SymPy expression in the language of certificates."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import sympy
from sympy import Expr

from exacthm.prover.from_sympy import StatementPrinter
from exacthm.symbolic.indices import fresh_index


class _Printer(StatementPrinter):
    """The language has no factorial with a real argument, so those are products."""

    def __init__(self, whole: Expr) -> None:
        super().__init__()
        self.whole = whole

    def _print_Exp1(self, _: object) -> str:
        return "exp(1)"

    def _print_Whole(self, power: Any) -> str:
        return str(self._print(power.args[0]))

    def _print_Pow(self, power: Any, rational: bool = False) -> str:
        if isinstance(power.base, Whole) and power.exp != -1:
            return f"({self._print(power.base)})**{self.parenthesize(power.exp, 100)}"
        return str(super()._print_Pow(power, rational))

    def _print_RisingFactorial(self, run: Any) -> str:
        first, count = run.args
        index = fresh_index([self.whole], "lmqn")
        step = 1 if isinstance(run, sympy.RisingFactorial) else -1
        return str(self._print(sympy.Product(first + step * (index - 1), (index, 1, count))))

    _print_FallingFactorial = _print_RisingFactorial


def _in_parts(power: Expr, units: Sequence[Expr]) -> Expr:
    """The checker takes x**N, x**(-N) and x**(N + i) for unrelated, so all are written by the first."""
    base, exponent = power.args
    if not units and (base.is_number or exponent.as_coeff_Add()[1].is_Symbol):
        return power
    symbols = sorted(set().union(*(part.free_symbols for part in (exponent, *units))), key=str)
    units = [*(unit - unit.as_coeff_Add()[0] for unit in units), *symbols]
    slopes = sympy.Matrix([[part.diff(x) for part in (*units, exponent)] for x in symbols])
    if not all(slope.is_Integer for slope in slopes):
        return power
    solved, pivots = slopes.rref()
    counts = {units[column]: solved[row, -1] for row, column in enumerate(pivots)}
    if not all(n.is_Integer for n in counts.values()):
        return power
    rest = sympy.expand(exponent - sum(n * unit for unit, n in counts.items()))
    return sympy.Mul(base**rest, *(Whole(base**unit) ** n for unit, n in counts.items()))


class Whole(sympy.Function):
    """A power or a product that SymPy must not merge with another."""


def opened(expression: Expr) -> Expr:
    return expression.xreplace({whole: whole.args[0] for whole in expression.atoms(Whole)})


def spelt(expression: Expr, units: Sequence[Expr] = ()) -> str:
    """An exponent is split into multiples of the `units`, and of single symbols."""
    parts = cache(lambda power: _in_parts(power, units))
    split = expression.replace(lambda part: part.is_Pow and not part.exp.is_number, parts)
    return str(_Printer(split).doprint(split))
