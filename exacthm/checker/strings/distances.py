"""What the rules about strings share: lemmas about the constants, and about each distance."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NotRequired, TypedDict

from exacthm.checker.obligations import (
    CaseRule,
    Obligation,
    Verdict,
    decided,
    earned,
)
from exacthm.checker.programs import Reward
from exacthm.checker.strings.statement import StringStatement
from exacthm.checker.terms import Statement, instance, number, substitute, variable
from exacthm.numbers.syntax import Node, Relation

_0, _1, _2 = number(0), number(1), number(2)


class Neighbour(TypedDict):
    """The distance one less or one more, and whether a step there is sure to be kept."""

    fitness: list[Verdict]
    kept: bool


class Move(TypedDict):
    """So many wrong sites and right ones flip. The verdicts are at the distance that results."""

    mended: str
    spoilt: str
    fitness: list[Verdict]
    potential: list[Verdict]


# A split on `if`, or else a leaf. The leaf's `rule` says which other keys it has.
Tree = TypedDict(
    "Tree",
    {
        "rule": str,
        "if": str,
        "then": "Tree",
        "else": "Tree",
        "lemma": str,
        "by": int,
        "to": list[int],
        "commands": list[Verdict],
        "next": list[int | None],
        "fitness": list[Verdict],
        "potential": list[Verdict],
        "down": Neighbour,
        "up": Neighbour,
        "moves": list[Move],
        "here": list[Verdict],
        "other": list[Verdict],
    },
    total=False,
)


class Proof(TypedDict):
    """Each rule adds keys of its own. `lemma` is about the constants."""

    lemma: str
    example: NotRequired[dict[str, str]]


class Rule(CaseRule):
    """For one case."""

    def __init__(self, walk: StringStatement, case: Statement) -> None:
        super().__init__(walk, case)
        self.walk = walk
        self.here, self.sites = variable(walk.distance.name), walk.distance.high

    def about_constants(self, proof: Proof) -> Obligation:
        """There is such a walk, and such a start."""
        walk = self.walk
        claims = [Relation(self.sites, ">=", _1), Relation(walk.letters, ">=", _2)]
        for chance in walk.chances:
            claims += [Relation(_0, "<=", chance), Relation(chance, "<=", _1)]
        return Obligation(
            proof, self.stated([*claims, *self.in_range(walk.distance.start)], [], [])
        )

    def in_range(self, distance: Node) -> list[Relation]:
        return [Relation(_0, "<=", distance), Relation(distance, "<=", self.sites)]

    def for_each(
        self, names: Sequence[str], tree: Tree, claims: Callable[[Tree], Iterable[Relation]]
    ) -> Iterator[Obligation]:
        """Each of the names stands for any distance."""
        given = [bound for name in names for bound in self.in_range(variable(name))]
        return self.by_cases(tree, claims, given, names)

    def stopped(self, leaf: Tree) -> list[Relation]:
        """For a leaf whose rule is target or avoided: the list of comparisons `by` which it is."""
        return decided(
            self.walk.target if leaf["rule"] == "target" else self.walk.avoided, leaf["by"]
        )

    def at(
        self, distance: Node, function: Sequence[Reward], verdicts: Sequence[Verdict]
    ) -> tuple[list[Relation], Node]:
        """A function of the distance, there: what bears out the verdicts, and its value."""
        claims, value = earned(function, verdicts)
        there = {self.here.text: distance}
        return [instance(claim, there) for claim in claims], substitute(value, there)
