"""Terms as quotients of polynomials in atoms. Equal forms mean equal values, where both are defined.

Only these identities are used, and none divides by anything that `Scope.defined` has not shown
to be non-zero:

    invfact(m) = (m + 1)·invfact(m + 1)              for every integer m
    m! = 1/invfact(m)                                for m ≥ 0
    binomial(n, k) = n!·invfact(k)·invfact(n − k)    for n ≥ 0; a polynomial for a constant k
    (ab)^e = a^e·b^e,  b^(e + 1) = b·b^e,  (−1)^(2e) = 1
    a sum is a sum over a range with one end moved, plus or minus the terms between
    a product is a product over a part of its range, times the other factors
    harmonic(n, m) is the sum of 1/i^m from 1 to n
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import factorial, prod
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from exacthm.checker.effort import NODE, allowance, spend
from exacthm.checker.terms import (
    Product,
    Summation,
    free,
    fresh,
    harmonic_sum,
    literal,
    minus,
    shifted,
    variable,
)
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node

RING = fmpq_mpoly_ctx.get(("a", 40), "lex")
_UNIT = RING.constant(1)
MAX_STEPS = 400  # the longest shift, written-out sum or power of a non-constant
MAX_SIZE = 1_000_000  # the most bits in a power of a number, or terms in a polynomial
MAX_DEGREE = 2000


class DivisionByZero(Rejected):
    pass


def _words(polynomial: fmpq_mpoly) -> int:
    """About the room that its coefficients take."""
    return sum(1 + c.height_bits() // 512 for c in polynomial.coeffs())


def _product(first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
    if first.is_one() or second.is_one():
        return second if first.is_one() else first
    _bounded(len(first) * len(second), MAX_SIZE)
    _bounded(int(first.total_degree() + second.total_degree()), MAX_DEGREE)
    spend(NODE + _words(first) * _words(second))
    return first * second


def _dense(polynomial: fmpq_mpoly) -> int:
    """A gcd works on dense images, so a high degree costs even with few terms."""
    return _words(polynomial) * (1 + int(polynomial.total_degree()) // 16)


def _factors(polynomial: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    spend(_dense(polynomial) * int(polynomial.total_degree()) ** 2 // 16)
    return polynomial.factor()


@dataclass(frozen=True)
class Form:
    """top/bottom in lowest terms."""

    top: fmpq_mpoly
    bottom: fmpq_mpoly

    @classmethod
    def of(cls, top: Any, bottom: Any = 1) -> Form:
        top, bottom = _UNIT * top, _UNIT * bottom
        if bottom.is_one():
            return cls(top, bottom)
        if bottom.is_zero():
            raise DivisionByZero("division by zero")
        spend(_dense(top) + _dense(bottom))
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return cls(top / common, bottom / common)

    def __add__(self, other: Form) -> Form:
        coefficients = [*self.top.coeffs(), *other.top.coeffs()]
        spend(sum(1 + (c.height_bits() // 1024) ** 2 for c in coefficients))
        top = _product(self.top, other.bottom) + _product(other.top, self.bottom)
        return Form.of(top, _product(self.bottom, other.bottom))

    def __sub__(self, other: Form) -> Form:
        return self + Form(-other.top, other.bottom)

    def __mul__(self, other: Form) -> Form:
        return Form.of(_product(self.top, other.top), _product(self.bottom, other.bottom))

    def __pow__(self, exponent: int) -> Form:
        value = self.constant()
        if value is not None and value != 0:
            spend(abs(_bounded((value.height_bits() - 1) * exponent, MAX_SIZE)) // 8)
            return Form.of(value ** (exponent if abs(value) != 1 else exponent % 2))
        base = self if exponent >= 0 else Form.of(self.bottom, self.top)
        return prod([base] * _bounded(abs(exponent)), start=ONE)

    def constant(self) -> fmpq | None:
        is_constant = self.top.is_constant() and self.bottom.is_constant()
        return sum(self.top.coeffs(), fmpq(0)) if is_constant else None


ZERO, ONE = Form.of(0), Form.of(1)


def _bounded(size: int, most: int = MAX_STEPS) -> int:
    if abs(size) > most:
        raise Rejected("a term is too large to expand")
    return size


class Atom(NamedTuple):
    """A variable, invfact, power, function, sum or product; `key` tells those of one kind apart."""

    kind: str
    key: Any


class Normaliser:
    """The forms of several terms, over one set of atoms."""

    @allowance()
    def __init__(self, *terms: Node) -> None:
        self.variables = sorted(free(*terms))
        # Factorials and powers that differ by a constant share one atom, at the extreme offset.
        self.offsets: dict[str, int] = {}
        # Likewise a product is written in terms of the shortest that lies within it.
        self.products: list[Product] = []
        while True:
            before = dict(self.offsets), len(self.products)
            self.atoms: list[Atom] = []
            self.seen: dict[Node, Form] = {}
            for name in self.variables:
                self._atom("variable", name)
            self.forms = [self._form(term) for term in terms]
            if (self.offsets, len(self.products)) == before:
                return

    def is_zero(self, form: Form) -> bool:
        top = form.top
        for i, (kind, key) in enumerate(self.atoms):
            if kind == "power" and key[0] == -1:
                top %= RING.gen(i) ** 2 - 1
        return top.is_zero()

    def is_plain(self, polynomial: fmpq_mpoly) -> bool:
        return polynomial.is_zero() or not any(polynomial.degrees()[len(self.variables) :])

    def is_base(self, polynomial: fmpq_mpoly) -> bool:
        """Whether it is plain but for factors exp(x), which are never 0."""
        for i, (kind, key) in enumerate(self.atoms):
            if kind == "function" and key[0] == "exp":
                polynomial = polynomial // RING.gen(i) ** min(
                    (int(powers[i]) for powers in polynomial.monoms()), default=0
                )
        return self.is_plain(polynomial)

    def is_whole(self, form: Form) -> bool:
        """Whether this is a polynomial in the variables alone, with integer coefficients."""
        return (
            form.bottom.is_one()
            and self.is_plain(form.top)
            and all(c.q == 1 for c in form.top.coeffs())
        )

    def _atom(self, kind: str, key: Any) -> Form:
        if Atom(kind, key) not in self.atoms:
            _bounded(len(self.atoms) + 1, RING.nvars())
            self.atoms.append(Atom(kind, key))
        return Form.of(RING.gen(self.atoms.index(Atom(kind, key))))

    def _form(self, term: Node) -> Form:
        if term not in self.seen:
            self.seen[term] = self._new_form(term)
        return self.seen[term]

    def _new_form(self, term: Node) -> Form:
        kind, text, args = term
        spend(10 * NODE)
        if kind == "number":
            return Form.of(literal(text))
        if kind == "name":
            return self._atom("variable", text)
        if text == "Sum":
            return self._sum(Summation.of(term))
        if text == "harmonic":
            return self._sum(harmonic_sum(term))
        if text == "Product":
            return self._long_product(Product.of(term))
        parts = [self._form(argument) for argument in args]
        if kind == "add":
            return sum(parts, ZERO)
        if kind == "mul":
            return prod(parts, start=ONE)
        if kind == "neg":
            return ZERO - parts[0]
        if kind == "inv":
            return parts[0] ** -1
        if kind == "pow":
            return self._power(parts[0], parts[1])
        if text in ("invfact", "factorial"):
            return self._invfact(parts[0]) ** (1 if text == "invfact" else -1)
        if text == "binomial":
            n, k = parts
            if (count := k.constant()) is not None:
                return prod(
                    (n - Form.of(i) for i in range(_bounded(int(count)))), start=self._invfact(k)
                )
            return self._invfact(k) * self._invfact(n - k) * self._invfact(n) ** -1
        return self._quantity(text, parts)

    def _quantity(self, name: str, arguments: list[Form]) -> Form:
        return self._atom("function", (name, arguments))

    def _split(self, form: Form) -> tuple[fmpq_mpoly, int]:
        """An exponent or a factorial's argument, as its varying part and its constant."""
        if not self.is_whole(form):
            raise Rejected("an exponent or a factorial's argument is not an integer polynomial")
        offset = form.top(*[0] * RING.nvars())
        return form.top - offset, int(offset)

    def _invfact(self, argument: Form) -> Form:
        varying, offset = self._split(argument)
        if varying.is_zero():
            spend(10 * max(offset, 0))
            return Form.of(1, factorial(_bounded(offset, MAX_SIZE // 20))) if offset >= 0 else ZERO
        name = f"{varying}!"
        highest = self.offsets[name] = max(offset, self.offsets.get(name, offset))
        rising = (Form.of(varying + offset + i + 1) for i in range(_bounded(highest - offset)))
        return prod(rising, start=self._atom("invfact", varying + highest))

    def _power(self, base: Form, exponent: Form) -> Form:
        varying, offset = self._split(exponent)
        if varying.is_zero():
            return base**offset
        if not (self.is_base(base.top) and self.is_base(base.bottom)):
            raise Rejected("a base under a varying exponent is not a rational function")
        (above, tops), (below, bottoms) = _factors(base.top), _factors(base.bottom)
        content = above / below
        factors = [*tops, *((f, -n) for f, n in bottoms)] if content else [(base.top, 1)]
        result = ONE
        if content:
            _bounded(content.height_bits(), 100)
            primes: list[Any] = [
                *content.p.factor(),
                *((p, -n) for p, n in content.q.factor()),
                (-1, content < 0),
            ]
            result = Form.of(content) ** offset
            for prime, n in primes:
                for monomial, c in varying.terms() if n else []:
                    result *= self._atom("power", (int(prime), RING.term(1, monomial))) ** int(
                        c * int(n)
                    )
        for factor, n in factors:
            name = f"({factor})^({varying})"
            lowest = self.offsets[name] = min(offset, self.offsets.get(name, offset))
            atom = self._atom("power", (factor, varying + lowest))
            result *= (atom * Form.of(factor) ** (offset - lowest)) ** int(n)
        return result

    def _sum(self, new: Summation) -> Form:
        if (length := self._steps(new.high, new.low)) is not None:
            return self._terms(new, new.low, range(length + 1))
        for kind, old in list(self.atoms):
            if kind != "sum":
                continue
            below, above = self._steps(old.low, new.low), self._steps(new.high, old.high)
            if (
                below is not None
                and above is not None
                and 0 in (below, above)
                and same_body(old, new)
            ):
                gained = self._terms(new, new.low, range(below)) + self._terms(
                    new, old.high, range(1, above + 1)
                )
                lost = self._terms(old, old.low, range(-below)) + self._terms(
                    old, new.high, range(1, 1 - above)
                )
                return self._atom("sum", old) + gained - lost
        return self._atom("sum", new)

    def _long_product(self, new: Product) -> Form:
        if (length := self._steps(new.high, new.low)) is not None:
            return self._factors(new, new.low, range(length + 1))
        if new not in self.products:
            self.products.append(new)
        old, below, above = shortest_within(new, list(self.products), self._steps)
        before = self._factors(new, new.low, range(below))
        after = self._factors(new, old.high, range(1, above + 1))
        return before * self._atom("product", old) * after

    def _factors(self, product: Product, start: Node, steps: range) -> Form:
        return prod((self._form(product.at(shifted(start, i))) for i in steps), start=ONE)

    def _steps(self, to: Node, start: Node) -> int | None:
        difference = self._form(minus(to, start)).constant()
        return None if difference is None or abs(difference) > MAX_STEPS else int(difference)

    def _terms(self, summation: Summation, start: Node, steps: range) -> Form:
        return sum((self._form(summation.at(shifted(start, i))) for i in steps), ZERO)


def shortest_within(
    new: Product, known: Sequence[Product], steps: Callable[[Node, Node], int | None]
) -> tuple[Product, int, int]:
    """With how many more factors `new`, which is among the known, has before it and after it."""
    within = []
    for old in known:
        spend(10 * NODE)
        below, above = steps(old.low, new.low), steps(new.high, old.high)
        if (
            below is not None
            and above is not None
            and min(below, above) >= 0
            and same_body(old, new)
        ):
            within.append((old, below, above))
    return max(within, key=lambda found: found[1] + found[2])


@lru_cache(maxsize=4096)
def same_body(first: Summation, second: Summation) -> bool:
    index = variable(fresh("i", free(first.body, second.body)))
    return vanishes(minus(first.at(index), second.at(index)))


@lru_cache(maxsize=16_384)
def vanishes(term: Node) -> bool:
    normaliser = Normaliser(term)
    return normaliser.is_zero(normaliser.forms[0])
