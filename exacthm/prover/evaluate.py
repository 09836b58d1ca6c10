"""Evaluate terms and statements at a point, exactly. This does not use the checker's normal forms."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from flint import arb, ctx, fmpq, fmpz

from exacthm.checker.points import BALLS, rational_value
from exacthm.checker.scope import DOMAINS, SIGNS
from exacthm.checker.terms import (
    ELEMENTARY,
    ENDLESS,
    harmonic_sum,
    indexed,
    is_harmonic,
    is_sum,
    literal,
)
from exacthm.errors import LimitError
from exacthm.numbers import printing
from exacthm.numbers.decimals import certified_decimal
from exacthm.numbers.scalars import INFINITY, Scalar, is_expression, is_number, to_sympy
from exacthm.numbers.syntax import Node, Relation, unparse

if TYPE_CHECKING:
    from sympy import Expr

Point = Mapping[str, fmpq]
_MAX_BITS, _MAX_TERMS = 4_000_000, 20_000
_MANY_BITS, _MANY_TERMS = 10_000, 500  # from here on a ball is much quicker
_PRECISIONS, _FACTORED_BITS = (96, 512, 4096), 120


class Undefined(Exception):
    """The term has no value at this point."""


class TooLarge(Exception):
    """The value is out of reach, so the point decides nothing."""


class _Unsettled(TooLarge):
    """A ball is too wide to tell."""


@dataclass(frozen=True)
class Evaluator:
    """Values are `fmpq`, or SymPy numbers built from exp, log and roots.

    `functions` gives the named quantities. A positive number may be raised to any real power.
    """

    functions: Mapping[str, Callable[..., Scalar]] = field(default_factory=dict)
    in_balls: bool = False  # whether what is not rational is an `arb`, at the working precision

    def value(self, term: Node, point: Point) -> Scalar:
        kind, text, args = term
        if kind == "name":
            return point[text]
        if kind == "number":
            return literal(text)
        if term == ENDLESS:  # a partial sum would decide nothing
            raise TooLarge
        if is_harmonic(term):
            if (last := _integer(self.value(args[0], point), args[0])) < 0:
                raise Undefined(f"it takes harmonic of {unparse(args[0])}, which is negative")
            if self.in_balls and last > _MANY_TERMS and not args[1:]:
                return arb(last + 1).digamma() + arb.const_euler()
            _within(last, _MAX_TERMS)
            return self.value(harmonic_sum(term).term(), point) if args[1:] else fmpq.harmonic(last)
        if ranging := indexed(term):
            body, index, *ends = ranging
            low, high = (_integer(self.value(end, point), end) for end in ends)
            if high < low - 1:
                raise Undefined(f"the {text.lower()} over {index} runs from {low} down to {high}")
            _within(high - low, _MAX_TERMS)
            each = (self.value(body, {**point, index: fmpq(i)}) for i in range(low, high + 1))
            return _sum(list(each)) if is_sum(term) else _product(each)
        parts = [self.value(argument, point) for argument in args]
        if (kind != "call" or text in ELEMENTARY) and any(part is INFINITY for part in parts):
            raise Undefined(f"{unparse(term)} has an infinite part")
        if kind == "add":
            return _sum(parts)
        if kind == "mul":
            return _plain(math.prod(parts))
        if kind == "neg":
            return -parts[0]
        if kind in ("inv", "pow"):
            return self._power(parts[0], fmpq(-1) if kind == "inv" else parts[1], term)
        if text in ELEMENTARY:
            if text in DOMAINS and sign(parts[0]) not in SIGNS[DOMAINS[text]]:
                fault = "0" if sign(parts[0]) == 0 else "negative"
                raise Undefined(f"it takes {text} of {unparse(args[0])}, which is {fault}")
            return self._elementary(text, parts[0])
        if any(isinstance(part, arb) for part in parts):
            raise _Unsettled
        if text in self.functions:
            if not all(map(is_number, parts)):
                raise TooLarge
            result = self.functions[text](*(int(part) if part.q == 1 else part for part in parts))
            if is_number(result):
                return fmpq(result)
            return enclosure(result) if self.in_balls and is_expression(result) else result
        return _combinatorial(text, parts, args)

    def _power(self, base: Scalar, exponent: Scalar, term: Node) -> Scalar:
        is_whole = is_number(exponent) and exponent.q == 1
        if (not is_whole or exponent < 0) and sign(base) == 0:
            if sign(exponent) < 0:
                raise Undefined(f"it divides by {unparse(term.args[0])}, which is 0")
            return fmpq(sign(exponent) == 0)
        if not is_whole and sign(base) > 0:
            if is_number(exponent) and exponent.q == 2:
                return self._power(self._elementary("sqrt", base), 2 * exponent, term)
            return self._elementary("exp", exponent * self._elementary("log", base))
        count = _integer(exponent, term.args[-1])
        if is_number(base):
            bits = max(base.height_bits() - 1, 0) * abs(count)
            if self.in_balls and bits > _MANY_BITS:
                return arb(base) ** count
            _within(bits, _MAX_BITS)
            count = count % 2 + 2 if base in (0, 1, -1) and count else count
        elif not self.in_balls:
            _within(abs(count), _MAX_TERMS)
        return _plain(base**count)

    def _elementary(self, name: str, argument: Scalar) -> Scalar:
        if is_number(argument) and (known := rational_value(name, argument)) is not None:
            return known
        if self.in_balls:
            return BALLS[name](arb(argument))
        import sympy

        if name == "exp" and not abs(enclosure(argument)) < _MAX_BITS:
            raise TooLarge  # SymPy would multiply out exp(n*log(2))
        return _plain(getattr(sympy, name)(to_sympy(argument)))

    def rational(self, term: Node, point: Point) -> fmpq:
        """For a method that can do nothing with another value."""
        if not is_number(value := self.value(term, point)):
            raise TooLarge
        return fmpq(value)

    def ball(self, term: Node, point: Point) -> Scalar:
        """Its value if that is plainly rational, or else an `arb` at the working precision."""
        return replace(self, in_balls=True).value(term, point)

    def holds(self, relation: Relation, point: Point) -> bool:
        """Balls are quick, but never show that two sides are equal."""
        with suppress(_Unsettled), ctx.workprec(_PRECISIONS[0]):
            return replace(self, in_balls=True)._compares(relation, point)
        return self._compares(relation, point)

    def _compares(self, relation: Relation, point: Point) -> bool:
        left, right = self.value(relation.left, point), self.value(relation.right, point)
        if left is INFINITY or right is INFINITY:
            return (left is INFINITY) - (right is INFINITY) in SIGNS[relation.op]
        return sign(left - right) in SIGNS[relation.op]


def _plain(value: Scalar) -> Scalar:
    return fmpq(value.p, value.q) if is_expression(value) and value.is_Rational else value


def _sum(parts: list[Scalar]) -> Scalar:
    return _plain(sum(parts, fmpq(0)))


def _integer(value: Scalar, term: Node) -> int:
    if isinstance(value, arb):
        raise _Unsettled
    if is_expression(value):
        nearest = fmpq(enclosure(value + fmpq(1, 2)).mid().floor().unique_fmpz() or 0)
        value = nearest if sign(value - nearest) == 0 else value
    if not is_number(value) or value.q != 1:
        raise Undefined(f"{unparse(term)} is not an integer")
    return int(value)


def _within(size: int, most: int) -> None:
    if size > most:
        raise TooLarge


def _product(factors: Iterable[Scalar]) -> Scalar:
    result = fmpq(1)
    for factor in factors:
        result *= factor
        _within(result.height_bits() if is_number(result) else 0, _MAX_BITS)
    return result


def _combinatorial(name: str, parts: list[Scalar], args: tuple[Node, ...]) -> fmpq:
    count = _integer(parts[-1], args[-1])
    _within(count, _MAX_TERMS)
    if count < 0:
        if name == "factorial":
            raise Undefined(f"it takes the factorial of {unparse(args[0])}, which is negative")
        return fmpq(0)
    if name != "binomial":
        return fmpq(math.factorial(count)) ** (1 if name == "factorial" else -1)
    if not is_number(top := parts[0]):
        raise TooLarge
    _within(count * top.height_bits(), _MAX_BITS)
    if top.q == 1 and top >= 0:
        return fmpq(math.comb(int(top), count))
    return math.prod((top - i for i in range(count)), start=fmpq(1)) / fmpz(math.factorial(count))


def enclosure(value: Scalar) -> arb:
    """A ball around a rational number, or around a SymPy number built from exp, log and roots."""
    if is_number(value) or isinstance(value, arb):
        return arb(value)
    if value.is_Rational:
        return arb(fmpq(value.p, value.q))
    parts = [enclosure(part) for part in value.args]
    if value.is_Add or value.is_Mul:
        return sum(parts, arb(0)) if value.is_Add else math.prod(parts, start=arb(1))
    if value.is_Pow:
        return parts[0] ** parts[1]
    if (name := type(value).__name__) == "Exp1":
        return arb.const_e()
    if name not in BALLS:
        raise TooLarge
    return BALLS[name](parts[0])


def sign(value: Scalar) -> int:
    """It raises `TooLarge` for a value that is neither seen to be 0 nor told apart from it."""
    if is_number(value):
        return bool(value > 0) - bool(value < 0)
    if isinstance(value, arb):
        if value > 0 or value < 0:
            return 1 if value > 0 else -1
        raise _Unsettled
    value = to_sympy(value)
    for precision in _PRECISIONS:
        with suppress(_Unsettled), ctx.workprec(precision):
            return sign(enclosure(value))
        if precision == _PRECISIONS[1] and _vanishes(value):
            return 0
    raise TooLarge


def _vanishes(value: Expr) -> bool:
    """By multiplying out, with the logarithm of a rational number in those of its primes."""
    import sympy

    def in_primes(argument: Expr) -> Expr:
        if not argument.is_Rational or fmpq(argument.p, argument.q).height_bits() > _FACTORED_BITS:
            return sympy.log(argument)
        powers = [*fmpz(argument.p).factor(), *((p, -n) for p, n in fmpz(argument.q).factor())]
        return sympy.Add(*(int(n) * sympy.log(int(p)) for p, n in powers))

    return bool(value.expand().replace(sympy.log, in_primes).as_numer_denom()[0].expand() == 0)


def decimal(value: Scalar, digits: int) -> str | None:
    """The correctly rounded decimal of a value of the evaluator."""
    if is_expression(value) and not value.is_Rational:
        with suppress(LimitError, TooLarge):
            return certified_decimal(lambda: enclosure(value), digits)
    return printing.decimal(_plain(value), digits)
