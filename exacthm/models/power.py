"""Exactly k basic moves at once: P^k."""

from exacthm.models.isotropic import simple_eigenvalue
from exacthm.models.recipe import ONE_SITE, Recipe, repeated
from exacthm.models.repeated import Repeated
from exacthm.numbers.parity import is_odd
from exacthm.numbers.reading import Value
from exacthm.numbers.scalars import Count, Scalar, is_number, power


class Power(Repeated):
    """Make k independent basic moves."""

    name = "power"

    def __init__(self, N: Value, k: Value, s: Value = 2) -> None:
        super().__init__(N, s)
        self.k = self.parameters.integer("k", k, 1, self.N)
        if not is_number(self.k) or self.always_even():
            self.exclude_two_letters()

    def recipe(self) -> Recipe:
        return repeated(ONE_SITE, self.k)

    def taylor(self, i: int) -> Scalar:
        return int(i == self.k)

    def eigenvalue(self, j: Count) -> Scalar:
        return power(simple_eigenvalue(self.N, self.s, j), self.k)

    def always_even(self) -> bool:
        return not is_odd(self.k)

    def leading_modes(self) -> tuple[tuple[Count, ...], int]:
        if not is_number(self.k):
            return (1,), 3
        return (1, self.N) if self.keeps_parity() else (1,), 1 if self.k % 2 else 3
