"""Names for the indices of sums and products."""

from collections.abc import Iterable

import sympy
from sympy import Expr

from exacthm.numbers.scalars import Scalar, symbols_of


def fresh_index(avoid: Iterable[Scalar], names: str = "ijlmnqr") -> Expr:
    """A summation variable that no expression in `avoid` uses freely."""
    taken = {symbol.name for symbol in symbols_of(avoid)}
    candidates = (f"{name}{suffix}" for suffix in ("", *range(1, 99)) for name in names)
    return sympy.Symbol(next(name for name in candidates if name not in taken))
