"""What a formula says of a hitting time."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy
from sympy import Expr

from exacthm.symbolic.sums import tidy


class Law(NamedTuple):
    """The chance of a hit, and the mean and variance given one. None: not asked for, or no hit."""

    probability: Expr
    mean: Expr | None = None
    variance: Expr | None = None

    @classmethod
    def settled(cls, arrived: bool) -> "Law":
        return cls(sympy.S.One, sympy.S.Zero, sympy.S.Zero) if arrived else cls(sympy.S.Zero)

    @classmethod
    def of_moments(cls, moments: Sequence[Expr]) -> "Law":
        """From E[T^k; hit]."""
        chance = tidy(moments[0])
        if chance == 0 or len(moments) == 1:
            return cls(chance)
        mean = tidy(moments[1] / chance)
        return cls(chance, mean, tidy(moments[2] / chance - mean**2) if moments[2:] else None)

    def moments(self, count: int, delay: int = 0) -> list[Expr]:
        """E[(T + delay)^k; hit]."""
        mean = (self.mean or sympy.S.Zero) + delay
        given = [sympy.S.One, mean, (self.variance or 0) + mean**2]
        return [self.probability * moment for moment in given[:count]]

    def quantity(self, name: str) -> Expr | None:
        """By its name in `passage`."""
        if name == "probability":
            return self.probability
        if name.startswith("conditional") or self.probability == 1:
            return self.mean if name.endswith("mean") else self.variance
        return sympy.oo
