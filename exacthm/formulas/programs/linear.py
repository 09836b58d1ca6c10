"""Linear forms in integers. As a bound, a form says that its value is not negative."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import gcd

import sympy
from sympy import Expr


@dataclass(frozen=True, slots=True, order=True)
class Linear:
    """A name may be a product of constants, as N*N is, which counts as one more unknown."""

    terms: tuple[tuple[str, int], ...] = ()
    constant: int = 0

    @classmethod
    def of(cls, terms: Iterable[tuple[str, int]], constant: int = 0) -> Linear:
        gathered: dict[str, int] = {}
        for name, factor in terms:
            gathered[name] = gathered.get(name, 0) + factor
        return cls(tuple(sorted(pair for pair in gathered.items() if pair[1])), constant)

    @classmethod
    def named(cls, name: str) -> Linear:
        return cls(((name, 1),))

    @property
    def names(self) -> list[str]:
        return [name for name, _ in self.terms]

    def factor(self, name: str) -> int:
        return dict(self.terms).get(name, 0)

    def has(self, names: Collection[str]) -> bool:
        return any(name in names for name, _ in self.terms)

    def __add__(self, other: Linear | int) -> Linear:
        if isinstance(other, int):
            return Linear(self.terms, self.constant + other)
        return Linear.of((*self.terms, *other.terms), self.constant + other.constant)

    def __mul__(self, scale: int) -> Linear:
        terms = tuple((name, factor * scale) for name, factor in self.terms if scale)
        return Linear(terms, self.constant * scale)

    def __neg__(self) -> Linear:
        return self * -1

    def __sub__(self, other: Linear | int) -> Linear:
        return self + -other

    def __invert__(self) -> Linear:
        """The bound that holds just where this one fails."""
        return -self - 1

    def reduced(self) -> Linear:
        """The same bound, with no common factor."""
        common = gcd(*(factor for _, factor in self.terms))
        if common <= 1:
            return self
        terms = tuple((name, factor // common) for name, factor in self.terms)
        return Linear(terms, self.constant // common)

    def put(self, values: Mapping[str, Linear]) -> Linear:
        """All at once."""
        if not self.has(values):
            return self
        terms, constant = [], self.constant
        for name, factor in self.terms:
            if (value := values.get(name)) is None:
                terms.append((name, factor))
            else:
                terms += [(inner, factor * n) for inner, n in value.terms]
                constant += factor * value.constant
        return Linear.of(terms, constant)

    def at(self, point: Mapping[str, int]) -> int:
        return self.constant + sum(factor * point.get(name, 0) for name, factor in self.terms)

    def solved_for(self, name: str) -> Linear:
        """The value of a name with the factor 1 or −1 that makes this 0."""
        return Linear.named(name) - self * self.factor(name)

    @property
    def expr(self) -> Expr:
        return _expression(self)

    def __str__(self) -> str:
        parts = [
            (factor, name if abs(factor) == 1 else f"{abs(factor)}*{name}")
            for name, factor in self.terms
        ]
        if self.constant or not parts:
            parts.append((self.constant, str(abs(self.constant))))
        parts.sort(key=lambda part: part[0] < 0)
        text = "".join(f" {'-' if factor < 0 else '+'} {shown}" for factor, shown in parts)
        return text[3:] if text[1] == "+" else f"-{text[3:]}"

    def sides(self, first: Collection[str] = ()) -> tuple[Linear, str, Linear]:
        """The bound as a comparison, with the names `first` on the left if it has any."""
        left = Linear(tuple(pair for pair in self.terms if pair[0] in first))
        if not left.terms or len({factor > 0 for _, factor in left.terms}) > 1:
            left = Linear(tuple(pair for pair in self.terms if pair[1] > 0) or self.terms)
        if all(factor < 0 for _, factor in left.terms):
            return -left, "<=", self - left
        return left, ">=", left - self


@lru_cache(maxsize=4096)
def _expression(form: Linear) -> Expr:
    terms = (n * sympy.Mul(*map(sympy.Symbol, name.split("*"))) for name, n in form.terms)
    return sympy.Add(*terms, form.constant)


def as_expressions(values: Mapping[str, Linear]) -> dict[Expr, Expr]:
    return {sympy.Symbol(name): value.expr for name, value in values.items()}


def linear(value: Expr, constants: Collection[str], variables: Collection[str]) -> Linear | None:
    """If it has whole factors, and its other parts are a variable or a product of constants."""
    terms, constant = [], 0
    for monomial, factor in sympy.expand(value).as_coefficients_dict().items():
        if not factor.is_Integer:
            return None
        if monomial == 1:
            constant = int(factor)
            continue
        powers = monomial.as_powers_dict().items()
        if not all(base.is_Symbol and n.is_Integer and n > 0 for base, n in powers):
            return None
        names = sorted(base.name for base, n in powers for _ in range(n))
        if not (set(names) <= set(constants) or (len(names) == 1 and names[0] in variables)):
            return None
        terms.append(("*".join(names), int(factor)))
    return Linear.of(terms, constant)
