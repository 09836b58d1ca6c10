"""From 1 to k basic moves at once (Definitions 12 and 13)."""

from collections.abc import Iterable

from exacthm.errors import InputError
from exacthm.models.isotropic import simple_eigenvalue
from exacthm.models.recipe import ONE_SITE, Do, Recipe, repeated
from exacthm.models.repeated import Repeated
from exacthm.numbers.printing import text
from exacthm.numbers.reading import Value
from exacthm.numbers.scalars import (
    Count,
    Scalar,
    is_expression,
    is_number,
    power,
    ratio,
    to_sympy,
    total,
)


class Multi(Repeated):
    """Make i basic moves with probability `weights[i − 1]`; with `k`, each i ≤ k is as likely."""

    name = "multi"

    def __init__(
        self,
        N: Value,
        k: Value | None = None,
        weights: str | Iterable[Value] | None = None,
        s: Value = 2,
    ) -> None:
        super().__init__(N, s)
        self.weights: list[Scalar] | None = None
        if weights is not None:
            self.weights = self._read_weights(weights)
            self.k = self.parameters.whole("the number of weights", len(self.weights), 1, self.N)
            if k is not None and self.parameters.number("k", k) != self.k:
                raise InputError(f"-k disagrees with the {self.k} weights; give only one of them")
        elif k is None:
            raise InputError("multi needs -k or --weights")
        else:
            self.k = self.parameters.integer("k", k, 1, self.N)
        if self.always_even():
            self.exclude_two_letters()

    def _read_weights(self, given: str | Iterable[Value]) -> list[Scalar]:
        weights = [
            self.parameters.probability(f"weight {i}", weight)
            for i, weight in enumerate(self.parameters.numbers("weights", given), 1)
        ]
        whole = total(weights)
        if is_number(whole) and whole != 1:
            raise InputError(f"the weights sum to {text(whole)}, not 1")
        if not is_number(whole):
            import sympy

            last = max(i for i, weight in enumerate(weights) if not is_number(weight))
            weights[last] = self.parameters.probability(
                "the last weight", weights[last] + 1 - whole
            )
            self.parameters.conditions.append(sympy.Eq(to_sympy(whole), 1))
        return weights

    def recipe(self) -> Recipe:
        counts = range(1, self.k + 1)
        chances = self.weights or [ratio(1, self.k)] * self.k
        return Recipe(Do.CHOOSE, chances, [repeated(ONE_SITE, i) for i in counts])

    def taylor(self, i: int) -> Scalar:
        if i == 0 or (is_number(self.k) and i > self.k):
            return 0
        return ratio(1, self.k) if self.weights is None else self.weights[i - 1]

    def eigenvalue(self, j: Count) -> Scalar:
        simple = simple_eigenvalue(self.N, self.s, j)
        if self.weights is not None:
            return total(weight * simple**i for i, weight in enumerate(self.weights, 1))
        if j == 0:
            return 1
        if is_expression(simple) or not is_number(self.k):
            from exacthm.symbolic.sums import sum_of

            return sum_of(lambda i: to_sympy(simple) ** i, 1, self.k, avoid=[simple]) / self.k
        return simple * (1 - power(simple, self.k)) / ((1 - simple) * self.k)

    def always_even(self) -> bool:
        return self.weights is not None and all(weight == 0 for weight in self.weights[::2])

    def leading_modes(self) -> tuple[tuple[Count, ...], int]:
        # With equal weights a negative λ gives a negative sum. Otherwise θ(λ) ≤ θ(|λ|), and from
        # N = 3 on only λ = −1, on two letters, is further from 0 than λ₂.
        if self.weights is None or all(weight == 0 for weight in self.weights[1::2]):
            return (1,), 1
        more_letters = self.s > 2 if is_number(self.s) else self.always_even()
        return (1,) if more_letters else (1, self.N), 3
