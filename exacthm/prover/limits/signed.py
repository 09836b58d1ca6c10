"""Terms that carry a witness of their sign, so that a long estimate needs no search."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from exacthm.checker.terms import number, plus, times
from exacthm.numbers.syntax import Node
from exacthm.prover.forms import constant_of, raised
from exacthm.prover.series.growth import tidy
from exacthm.prover.terms import operands


def _product(*factors: Node) -> Node:
    return times(*(part for f in factors for part in operands(f, "mul") if part != number(1)))


@dataclass(frozen=True)
class Signed:
    """`term` is not negative, or is positive if `strict`. `witness` equals it, and shows that."""

    term: Node
    witness: Node
    strict: bool = False

    @classmethod
    def of(cls, value: int | fmpq) -> Signed:
        return cls(number(value), number(value), value > 0)

    @classmethod
    def nought(cls, term: Node, witness: Node, factor: Node) -> Signed:
        """Any multiple of a term that an equation shows to be 0."""
        return cls(_product(factor, term), _product(factor, witness))

    def negated(self) -> Signed:
        """Of a term that equations show to be 0."""
        return self if self == NOTHING else Signed.nought(self.term, self.witness, number(-1))

    def __add__(self, other: Signed) -> Signed:
        if NOTHING in (self, other):
            return other if self == NOTHING else self
        terms, witnesses = plus(self.term, other.term), plus(self.witness, other.witness)
        return Signed(terms, witnesses, self.strict or other.strict)

    def __mul__(self, other: Signed) -> Signed:
        if NOTHING in (self, other):
            return NOTHING
        terms, witnesses = _product(self.term, other.term), _product(self.witness, other.witness)
        return Signed(terms, witnesses, self.strict and other.strict)

    def __truediv__(self, other: Signed) -> Signed:
        return self * other**-1

    def __pow__(self, exponent: int) -> Signed:
        if exponent == 0 or self == UNIT:
            return UNIT
        return Signed(raised(self.term, exponent), raised(self.witness, exponent), self.strict)

    def tidied(self) -> Signed:
        value = constant_of(self.term)
        return (
            Signed(tidy(self.term), self.witness, self.strict)
            if value is None
            else Signed.of(value)
        )


NOTHING, UNIT, HALF = Signed.of(0), Signed.of(1), Signed.of(fmpq(1, 2))
