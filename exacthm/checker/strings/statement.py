"""A statement about mutation and selection on strings, with a target that is a set of distances.

docs/certificates.md has the JSON, and Coq's StringLanguage.v says what it means.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NotRequired, TypeAlias, TypedDict

from exacthm.checker.programs import (
    TIME,
    CaseData,
    ConditionData,
    ProgramStatement,
    Reward,
    RewardData,
    Variable,
    read_condition,
    read_rewards,
    sides,
    term,
)
from exacthm.checker.terms import ENDLESS, Statement, number
from exacthm.errors import Malformed
from exacthm.numbers.syntax import Node

Mutation: TypeAlias = Literal["one site", "each site"]


class WalkData(TypedDict):
    sites: str
    letters: str
    mutation: Mutation
    rate: str
    distance: str
    fitness: list[RewardData]
    ratio: NotRequired[str]
    start: NotRequired[str]


class StatementData(TypedDict):
    strings: WalkData
    to: ConditionData
    avoid: ConditionData
    integers: list[str]
    cases: list[CaseData]


class _Walk(TypedDict):
    letters: Node
    mutation: Mutation
    rate: Node
    fitness: tuple[Reward, ...]
    ratio: Node | None
    is_uniform: bool


def read_walk(walk: WalkData) -> _Walk:
    return {
        "letters": term(walk["letters"]),
        "mutation": walk["mutation"],
        "rate": term(walk["rate"]),
        "fitness": read_rewards(walk["fitness"]),
        "ratio": term(walk["ratio"]) if "ratio" in walk else None,
        "is_uniform": "start" not in walk,
    }


@dataclass(frozen=True)
class StringStatement(ProgramStatement):
    """Its one variable is the distance to a fixed string, from 0 to the number of sites.

    With the chance `rate`, one uniform site, or each site by itself, takes a uniform other letter.
    If that lowers the fitness by n, it is kept with the chance ratio^n, or with no ratio never.
    The start is any string at the variable's first value, or if `is_uniform` a uniform one.
    """

    letters: Node
    mutation: Mutation
    rate: Node
    fitness: tuple[Reward, ...]
    ratio: Node | None
    is_uniform: bool

    @classmethod
    def of_data(cls, data: StatementData) -> "StringStatement":
        walk, integers = data["strings"], data["integers"]
        start = term(walk.get("start", "0"))
        found = cls(
            has_rates=False,
            variables=(Variable(walk["distance"], number(0), term(walk["sites"]), start),),
            commands=(),
            target=read_condition(data["to"]),
            avoided=read_condition(data["avoid"]),
            cost=TIME,
            of=(),
            integers=tuple(integers),
            cases=tuple(Statement.read({**c, "integers": integers}, {}) for c in data["cases"]),
            **read_walk(walk),
        )
        found.check()
        return found

    @property
    def distance(self) -> Variable:
        return self.variables[0]

    @property
    def chances(self) -> list[Node]:
        return [self.rate] if self.ratio is None else [self.rate, self.ratio]

    def _limits(self) -> list[Node]:
        return [*super()._limits(), self.letters]

    def _fixed_terms(self) -> Iterator[Node]:
        yield from super()._fixed_terms()
        yield from self.chances

    def _whole_terms(self) -> Iterator[Node]:
        yield from super()._whole_terms()
        for guard, value in self.fitness:
            yield from (side for comparisons in guard for side in sides(comparisons))
            yield value

    def quantities(self) -> tuple[str, ...]:
        return tuple(name for name in super().quantities() if name != "at_target")

    def check(self) -> None:
        super().check()
        if len(set(self.integers)) < len(self.integers):
            raise Malformed("statement.integers has one name twice")
        if ENDLESS.text in self.names():
            raise Malformed("a statement about strings has no infinite sum, and no name oo")
        if self.mutation == "each site" and self.letters != number(2):
            raise Malformed("where each site mutates, there are 2 letters")
