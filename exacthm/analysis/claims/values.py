"""The values of terms that name users' quantities, of which a mean may be infinite, or pi, sin or cos."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import arb, fmpq

from exacthm.analysis.claims.quantities import Quantity
from exacthm.checker.scope import SIGNS
from exacthm.checker.terms import ELEMENTARY
from exacthm.numbers.ball_expressions import CONSTANTS
from exacthm.numbers.scalars import INFINITY, Scalar, to_sympy
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.evaluate import Evaluator, Point, TooLarge, Undefined, sign

MINUS_INFINITY: Scalar = -math.inf  # a marker, as INFINITY is
# With their arities. A claim may name them, and is then tested, but no certificate can hold them.
TESTED_ONLY = {"pi": 0, "EulerGamma": 0, "sin": 1, "cos": 1}


@dataclass(frozen=True)
class _Circular(Evaluator):
    """An exact value is a SymPy number, which shows two sides equal only if they cancel."""

    def value(self, term: Node, point: Point) -> Scalar:
        kind, name, arguments = term
        if kind != "call" or name not in TESTED_ONLY or name in self.functions:
            return super().value(term, point)
        parts = [self.value(argument, point) for argument in arguments]
        if any(part is INFINITY for part in parts):
            raise Undefined(f"{unparse(term)} has an infinite part")
        if self.in_balls:
            return getattr(arb(parts[0]), name)() if parts else CONSTANTS[name]()
        import sympy

        found = getattr(sympy, name)
        found = found(to_sympy(parts[0])) if parts else found
        return fmpq(found.p, found.q) if found.is_Rational else found

    def holds(self, relation: Relation, point: Point) -> bool:
        try:
            return super().holds(relation, point)
        except TooLarge:  # a quantity that is an exact cosine gives no ball, but may cancel
            if self.in_balls or not self.functions:
                raise
            return self._compares(relation, point)


@dataclass(frozen=True)
class Extended(Evaluator):
    """A side such as T(N)/N - 1 is infinite if T(N) is. inf - inf and 0*inf have no value."""

    def _finite(self) -> Evaluator:
        return _Circular(self.functions, self.in_balls)

    def value(self, term: Node, point: Point) -> Scalar:
        try:
            return self._finite().value(term, point)
        except Undefined:
            if not (end := self._end(term, point)):
                raise
            return INFINITY if end > 0 else MINUS_INFINITY

    def holds(self, relation: Relation, point: Point) -> bool:
        try:
            return self._finite().holds(relation, point)
        except Undefined:
            left, right = self._end(relation.left, point), self._end(relation.right, point)
            if not (left or right):
                raise
            return (left > right) - (left < right) in SIGNS[relation.op]

    def _end(self, term: Node, point: Point) -> int:
        """The sign of its infinite value, or 0 for a finite one."""
        try:
            return int(self._finite().value(term, point) is INFINITY)
        except Undefined:
            if term.kind == "call" and term.text not in ELEMENTARY:
                raise
            ends = [self._end(part, point) for part in term.args]
            if any(ends) and (end := self._combined(term, ends, point)):
                return end
            raise

    def _combined(self, term: Node, ends: list[int], point: Point) -> int:
        if term.kind == "add":
            return sum(set(ends))
        if term.kind == "neg":
            return -ends[0]
        signs = [
            end or sign(self._finite().value(part, point))
            for part, end in zip(term.args, ends, strict=True)
        ]
        if term.kind == "mul":
            return math.prod(signs)
        return int(term.kind != "inv" and ends[0] > 0 and min(signs) > 0)


def evaluator_of(quantities: Sequence[Quantity], in_balls: bool = False) -> Evaluator:
    """`in_balls`, each quantity is a certified ball, which is quicker for a large chain."""
    if not quantities:
        return _Circular(in_balls=in_balls)
    found = Extended({one.name: one.ball if in_balls else one.value for one in quantities})
    return replace(found, in_balls=in_balls)
