"""A statement about a program on a closed set of states, with no target.

docs/certificates.md has the JSON, and Coq's ChainLanguage.v says what it means.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, NotRequired, Self, TypedDict

from exacthm.checker.programs import (
    ProgramData,
    ProgramStatement,
    Reward,
    RewardData,
    comparison,
    read_program,
    read_rewards,
    sides,
    term,
)
from exacthm.checker.terms import ENDLESS, Statement, number
from exacthm.errors import Malformed
from exacthm.numbers.syntax import Node, Relation

QUANTITIES = ("long_run", "second", "eigenvalue", "after")

CaseData = TypedDict(
    "CaseData",
    {
        "claim": list[str],
        "for": list[str],
        "law": NotRequired[list[RewardData]],
        "spectrum": NotRequired[list[RewardData]],
    },
)


class StatementData(TypedDict):
    program: ProgramData
    draws: NotRequired[str]
    drawn_start: NotRequired[str]
    states: list[str]
    of: NotRequired[list[RewardData]]
    steps: NotRequired[str]
    integers: list[str]
    cases: list[CaseData]


class Functions(NamedTuple):
    """What a case claims at each state: its stationary chance, and one eigenvalue for it."""

    law: tuple[Reward, ...] | None
    spectrum: tuple[Reward, ...] | None


@dataclass(frozen=True)
class ChainStatement(ProgramStatement):
    """In each case the states are closed and hold the start, and the claims are about their chain.

    The states are those in range that meet `states`. With `draws` there is one variable on 0…n and
    no command: the next state counts the successes in n draws with that chance. With `drawn_start`
    the start is such a count.
    """

    states: tuple[Relation, ...]
    draws: Node | None
    drawn_start: Node | None
    steps: Node | None
    functions: tuple[Functions, ...]  # for each case

    @classmethod
    def of_data(cls, data: StatementData) -> "ChainStatement":
        integers, cases = data["integers"], data["cases"]
        optional = data.get("draws"), data.get("drawn_start"), data.get("steps")
        draws, drawn_start, steps = (None if text is None else term(text) for text in optional)
        found = cls(
            *read_program(data["program"]),
            target=(),
            avoided=(),
            cost=(),
            of=read_rewards(data.get("of", ())),
            integers=tuple(integers),
            cases=tuple(_case(case, integers) for case in cases),
            states=tuple(map(comparison, data["states"])),
            draws=draws,
            drawn_start=drawn_start,
            steps=steps,
            functions=tuple(map(_functions, cases)),
        )
        found.check()
        return found

    def without_cases(self) -> Self:
        return replace(self, cases=(), functions=())

    def _rewards(self) -> list[Reward]:
        return [one for own in self.functions for rewards in own for one in rewards or ()]

    def _limits(self) -> list[Node]:
        return [*super()._limits(), *([] if self.steps is None else [self.steps])]

    def _fixed_terms(self) -> Iterator[Node]:
        yield from super()._fixed_terms()
        yield from [] if self.drawn_start is None else [self.drawn_start]

    def _whole_terms(self) -> Iterator[Node]:
        yield from super()._whole_terms()
        yield from sides(self.states)
        for guard, _ in self._rewards():
            yield from (side for comparisons in guard for side in sides(comparisons))

    def _state_terms(self) -> Iterator[Node]:
        yield from super()._state_terms()
        yield from (reward.value for reward in self._rewards())
        yield from [] if self.draws is None else [self.draws]

    def quantities(self) -> tuple[str, ...]:
        return QUANTITIES

    def check(self) -> None:
        super().check()
        if len(set(self.integers)) < len(self.integers):
            raise Malformed("statement.integers has one name twice")
        # A lemma would read a sum up to it as infinite, though the statement has it as a constant.
        if ENDLESS.text in set(self.constants()).difference(self.integers):
            raise Malformed("a statement about a chain has no infinite sum, and no real named oo")
        if (self.draws, self.drawn_start) != (None, None):
            counts = len(self.variables) == 1 and self.variables[0].low == number(0)
            if not counts or self.states or self.has_rates:
                raise Malformed("draws need one variable from 0, all its states, and no rates")
        if self.draws is not None and self.commands:
            raise Malformed("a chain of draws has no commands")
        if self.steps is not None and self.has_rates:
            raise Malformed("a chain with rates takes no steps")
        if self.drawn_start is not None and self.steps is None:
            raise Malformed("statement.drawn_start is for a mean after some steps")


def _case(data: CaseData, integers: list[str]) -> Statement:
    """It may claim only a law or a spectrum, which a `Statement` cannot hold."""
    found = Statement.read({**data, "claim": data["claim"] or ["0 == 0"], "integers": integers}, {})
    return found if data["claim"] else replace(found, claims=())


def _functions(data: CaseData) -> Functions:
    given = data.get("law"), data.get("spectrum")
    return Functions(*(None if one is None else read_rewards(one) for one in given))
