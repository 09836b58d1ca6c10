"""The drift theorem where each site mutates, so that a step may lead to any distance.

For an upper bound, no move that is kept raises the potential, and a few listed moves lower it by 1
on average. For a lower bound, a move that mends j more sites than it spoils lowers the potential by
at most slope·j + bend·j(j − 1)/2. The number of mended sites is binomial, and at least j.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NotRequired

from exacthm.checker.obligations import Obligation, decided, total
from exacthm.checker.programs import RewardData, is_whole, read_rewards, sides, term
from exacthm.checker.strings.distances import Move, Proof, Rule, Tree
from exacthm.checker.strings.statement import StringStatement
from exacthm.checker.terms import (
    ENDLESS,
    Statement,
    call,
    free,
    minus,
    number,
    plus,
    times,
    variable,
)
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation

_0, _1, _2 = number(0), number(1), number(2)


class DriftProof(Proof):
    """`proof` is about each distance, and `pairs` about it and one more, named `other`."""

    potential: list[RewardData]
    slope: NotRequired[str]
    bend: NotRequired[str]
    other: str
    start: Tree
    proof: Tree
    pairs: Tree


def _power(base: Node, exponent: Node) -> Node:
    return Node("pow", args=(base, exponent))


class Drift(Rule):
    def __init__(self, walk: StringStatement, case: Statement, proof: DriftProof) -> None:
        super().__init__(walk, case)
        if (
            walk.mutation != "each site"
            or walk.is_uniform
            or walk.ratio is not None
            or walk.avoided
        ):
            raise Rejected(
                "the rule drift needs a mutation of each site and a start at a distance, with no "
                "ratio and nothing to avoid"
            )
        kinds = {(left.text, op) for left, op, _ in case.claims}
        if kinds not in ({("mean", "<=")}, {("mean", ">=")}):
            raise Rejected("the rule drift proves mean <= …, or else mean >= …")
        self.proof, self.op = proof, case.claims[0].op
        self.potential = read_rewards(proof["potential"])
        self.slope, self.bend = term(proof.get("slope", "0")), term(proof.get("bend", "0"))
        self.other = variable(proof["other"])
        tests = [side for one in self.potential for parts in one.guard for side in sides(parts)]
        values = [*tests, *(one.value for one in self.potential), self.slope, self.bend]
        if ENDLESS.text in free(*values):
            raise Rejected("a potential has no infinite sum")
        if self.other.text in {*walk.names(), *walk.integers, *free(*values)}:
            raise Rejected(f"the name {self.other.text} for the other distance is in use")

    def obligations(self) -> Iterator[Obligation]:
        yield self.about_constants(self.proof)
        yield from self.for_each([], self.proof["start"], self._at_start)
        yield from self.for_each([self.here.text], self.proof["proof"], self._at_distance)
        yield from self.for_each([self.here.text, self.other.text], self.proof["pairs"], self._pair)

    def _at_start(self, leaf: Tree) -> Iterator[Relation]:
        claims, potential = self.at(self.walk.distance.start, self.potential, leaf["potential"])
        yield from claims
        yield from (Relation(potential, self.op, claim.right) for claim in self.case.claims)

    def _at_distance(self, leaf: Tree) -> Iterator[Relation]:
        claims, potential = self.at(self.here, self.potential, leaf["potential"])
        yield from claims
        if leaf["rule"] == "target":
            yield from self.stopped(leaf)
            yield Relation(_0, self.op, potential)
            return
        yield from decided(self.walk.target, leaf["to"])
        claims, fitness = self.at(self.here, self.walk.fitness, leaf["fitness"])
        yield from claims
        ends, chances, falls = [], [], []
        for move in leaf["moves"]:
            claims, end, chance = self._move(move, fitness)
            further, later = self.at(end, self.potential, move["potential"])
            yield from (*claims, *further)
            ends.append(end)
            chances.append(chance)
            falls.append(times(chance, minus(potential, later)))
        if self.op == "<=":
            yield from (Relation(second, "<", first) for first, second in pairwise(ends))
            yield Relation(total(falls), ">=", _1)
            return
        if len(ends) != 1:
            raise Rejected("a lower bound lists one move, which shows that the walk arrives")
        yield from (Relation(ends[0], "<", self.here), Relation(chances[0], ">", _0))
        yield from (Relation(self.slope, ">=", _0), Relation(self.bend, ">=", _0))
        rate = self.walk.rate
        mended = times(self.here, rate)
        mended_pairs = times(call("binomial", self.here, _2), times(rate, rate))
        yield Relation(plus(times(self.slope, mended), times(self.bend, mended_pairs)), "<=", _1)

    def _move(self, move: Move, fitness: Node) -> tuple[list[Relation], Node, Node]:
        """That it can happen and is kept; the distance where it ends; and its chance."""
        mended, spoilt, rate = term(move["mended"]), term(move["spoilt"]), self.walk.rate
        whole = {*self.walk.integers, self.here.text}
        if not (is_whole(mended, whole) and is_whole(spoilt, whole)):
            raise Rejected("the sites that a move mends or spoils are not plainly a whole number")
        right, flipped = minus(self.sites, self.here), plus(mended, spoilt)
        end = plus(minus(self.here, mended), spoilt)
        claims, later = self.at(end, self.walk.fitness, move["fitness"])
        claims += [Relation(_0, "<=", mended), Relation(mended, "<=", self.here)]
        claims += [Relation(_0, "<=", spoilt), Relation(spoilt, "<=", right)]
        ways = times(call("binomial", self.here, mended), call("binomial", right, spoilt))
        each = times(_power(rate, flipped), _power(minus(_1, rate), minus(self.sites, flipped)))
        return [*claims, Relation(later, ">=", fitness)], end, times(ways, each)

    def _pair(self, leaf: Tree) -> Iterator[Relation]:
        """What a move from here to the other distance may do to the potential."""
        rule = leaf["rule"]
        if rule == "target":
            yield from self.stopped(leaf)
            return
        function = self.walk.fitness if rule == "refused" else self.potential
        claims, now = self.at(self.here, function, leaf["here"])
        further, later = self.at(self.other, function, leaf["other"])
        yield from (*claims, *further)
        if rule == "refused":
            yield Relation(later, "<", now)
        elif rule == "no worse":
            yield Relation(later, self.op, now)
        elif self.op == "<=":
            raise Rejected("a leaf whose rule is nearer belongs to a lower bound")
        else:
            gain = minus(self.here, self.other)
            most = plus(times(self.slope, gain), times(self.bend, call("binomial", gain, _2)))
            yield from (
                Relation(self.other, "<", self.here),
                Relation(minus(now, later), "<=", most),
            )
