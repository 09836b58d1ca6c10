"""The formulas of a step that compares terms and adds up."""

from collections.abc import Iterable
from math import gcd, lcm
from typing import NamedTuple

from flint import fmpq

from exacthm.checker.replay import term_of
from exacthm.checker.terms import (
    Summation,
    free,
    is_sum,
    minus,
    number,
    plus,
    shifted,
    times,
    variable,
)
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.terms import sides_of
from exacthm.prover.writing.outline import Case, Derivation
from exacthm.prover.writing.shortening import balanced, shortest
from exacthm.prover.writing.tidying import ZERO, gap, split, tidy

_FARTHEST = 4  # the most terms by which a sum is completed


class Summing(NamedTuple):
    """Σ factor·body op G(name + 1) − G(name), for each value from low to high."""

    name: str
    low: Node
    high: Node
    parts: list[tuple[Node, Node]]
    op: str
    telescope: Node

    @classmethod
    def of(cls, derivation: Derivation) -> "Summing":
        """An equation is scaled so that its factors have no common or fractional number."""
        step = derivation.step
        parts = [(tidy(term_of(factor)), term_of(body)) for factor, body in step["parts"]]
        numbers = [split(factor)[0] for factor, _ in parts if factor != ZERO]
        scale = number(1)
        op = step["op"]
        if op != "==" and numbers and all(n < 0 for n in numbers):
            scale, op = number(-1), ">=" if op == "<=" else "<="
        if numbers and step["op"] == "==":
            common = fmpq(gcd(*(int(n.p) for n in numbers)), lcm(*(int(n.q) for n in numbers)))
            scale = number((1 if numbers[0] > 0 else -1) / common)
        return cls(
            step["index"],
            tidy(term_of(step["from"])),
            tidy(term_of(step["to"])),
            [(tidy(times(scale, factor)), tidy(body)) for factor, body in parts],
            op,
            shortest(times(scale, term_of(step["telescope"]))),
        )

    def _sum(self, body: Node) -> Summation:
        return Summation(body, self.name, self.low, self.high)

    def rise(self) -> Node:
        following = self._sum(self.telescope).at(shifted(variable(self.name), 1))
        return shortest(minus(following, self.telescope))

    def telescopes(self) -> bool:
        """A constant rise is only a constant term."""
        return self.name in free(self.rise())

    def is_recurrence(self) -> bool:
        """Sums of rational terms that differ by a telescoping one are only shifted."""
        parts = (part for _, body in self.parts for part in subterms(body))
        is_rational = not any(
            p.kind == "call" or (p.kind == "pow" and free(p.args[1])) for p in parts
        )
        return len(self.parts) > 1 and self.telescopes() and not is_rational

    def terms(self) -> Node:
        return tidy(plus(*(times(factor, body) for factor, body in self.parts)))

    def termwise(self) -> Relation:
        return balanced(Relation(self.terms(), self.op, self.rise()))

    def total(self, wanted: Iterable[Node] = ()) -> tuple[Relation, bool]:
        """The sums compared, and whether any was completed to one of the `wanted` sums."""
        longer = [Summation.of(term) for term in map(tidy, wanted) if is_sum(term)]
        ends = self._sum(self.telescope)
        right = [minus(ends.at(shifted(self.high, 1)), ends.at(self.low))]
        left = []
        for factor, body in self.parts:
            own = self._sum(body)
            whole = next((other for other in longer if _extends(other, own)), own)
            left.append(times(factor, whole.term()))
            extra = range(gap(whole.high, own.high) or 0)
            right += [times(factor, own.at(shifted(own.high, i + 1))) for i in extra]
        return balanced(Relation(plus(*left), self.op, shortest(plus(*right)))), len(right) > 1


def _extends(whole: Summation, own: Summation) -> bool:
    return whole[:3] == own[:3] and gap(whole.high, own.high) in range(_FARTHEST + 1)


def sums_beside(case: Case) -> list[Node]:
    """The sums in a case's claims, and in the lemmas that it uses."""
    uses = (fact.relation for step in case.steps if step.rule == "use" for fact in step.facts)
    return _outer_sums(*sides_of([*case.claims, *uses]))


def _outer_sums(*terms: Node) -> list[Node]:
    """A sum inside another need not be defined outside it."""
    inner = (part for term in terms if term.kind != "call" for part in _outer_sums(*term.args))
    return [*filter(is_sum, terms), *inner]
