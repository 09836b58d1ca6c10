"""A statement about a program: its variables and commands, the question, and the formulas.

docs/certificates.md has the JSON, and Coq's ProgramLanguage.v says what it means.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, NotRequired, Self, TypeAlias, TypedDict

from exacthm.checker.terms import (
    BUILT_IN,
    ENDLESS,
    Statement,
    check_names,
    free,
    is_sum,
    names_in,
    number,
)
from exacthm.errors import Malformed, quoted
from exacthm.numbers.syntax import Node, Relation, parse, parse_relations, subterms, unparse

# Each quantity, and the functions of the state that it is read from.
QUANTITIES = {
    "probability": ("chance",),
    "mean": ("chance", "first"),
    "conditional_mean": ("chance", "first"),
    "variance": ("chance", "first", "second"),
    "conditional_variance": ("chance", "first", "second"),
    "at_target": ("chance", "final"),
}
FUNCTIONS = ("chance", "first", "second", "final")
# For each sign of a claim, how the function `first` must compare with the mean to bear it out.
SIDES = {"==": "==", "<=": ">=", "<": ">=", ">=": "<=", ">": "<="}

# A condition holds if all the comparisons of one of its lists do.
Condition: TypeAlias = tuple[tuple[Relation, ...], ...]
ConditionData: TypeAlias = list[list[str]]
VariableData = TypedDict("VariableData", {"name": str, "from": str, "to": str, "start": str})
CaseData = TypedDict("CaseData", {"claim": list[str], "for": list[str]})


class UpdateData(TypedDict):
    weight: str
    set: dict[str, str]
    assumed: NotRequired[bool]


class CommandData(TypedDict):
    guard: ConditionData
    updates: list[UpdateData]


class RewardData(TypedDict):
    guard: ConditionData
    value: str


class ProgramData(TypedDict):
    rates: bool
    variables: list[VariableData]
    commands: list[CommandData]


class StatementData(TypedDict):
    program: ProgramData
    to: ConditionData
    avoid: ConditionData
    cost: NotRequired[list[RewardData]]
    of: NotRequired[list[RewardData]]
    integers: list[str]
    cases: list[CaseData]


class Variable(NamedTuple):
    name: str
    low: Node
    high: Node
    start: Node


class Update(NamedTuple):
    """If it is `assumed`, the statement takes as given that its weight is not negative."""

    weight: Node
    values: Mapping[str, Node]
    assumed: bool


class Command(NamedTuple):
    guard: Condition
    updates: tuple[Update, ...]


class Reward(NamedTuple):
    guard: Condition
    value: Node


TIME = (Reward(((),), number(1)),)  # the cost, unless another is given


def term(text: str) -> Node:
    return parse(text, BUILT_IN)


def comparison(text: str) -> Relation:
    (only,) = parse_relations(text, BUILT_IN)
    return only


def read_condition(data: ConditionData) -> Condition:
    return tuple(tuple(map(comparison, texts)) for texts in data)


def _command(data: CommandData) -> Command:
    updates = (
        Update(
            term(update["weight"]),
            {name: term(value) for name, value in update["set"].items()},
            update.get("assumed", False),
        )
        for update in data["updates"]
    )
    return Command(read_condition(data["guard"]), tuple(updates))


def read_rewards(data: Sequence[RewardData]) -> tuple[Reward, ...]:
    return tuple(Reward(read_condition(item["guard"]), term(item["value"])) for item in data)


def read_program(data: ProgramData) -> tuple[bool, tuple[Variable, ...], tuple[Command, ...]]:
    variables = (
        Variable(one["name"], term(one["from"]), term(one["to"]), term(one["start"]))
        for one in data["variables"]
    )
    return data["rates"], tuple(variables), tuple(map(_command, data["commands"]))


def is_whole(part: Node, whole: Collection[str]) -> bool:
    """Whether it is plainly an integer: a polynomial in these names."""
    if part.kind in ("add", "mul", "neg"):
        return all(is_whole(inner, whole) for inner in part.args)
    is_numeral = part.kind == "number" and part.text.isdigit()
    return is_numeral or (part.kind == "name" and part.text in whole)


def sides(relations: Sequence[Relation]) -> list[Node]:
    return [side for left, _, right in relations for side in (left, right)]


@dataclass(frozen=True)
class ProgramStatement:
    """In each case, for all constants that meet its conditions, the program is a chain until it
    stops, and each quantity equals its formula. A claim has a quantity's name on the left. A case
    may instead bound the mean from one side.
    """

    has_rates: bool
    variables: tuple[Variable, ...]
    commands: tuple[Command, ...]
    target: Condition
    avoided: Condition
    cost: tuple[Reward, ...]
    of: tuple[Reward, ...]
    integers: tuple[str, ...]  # among the constants
    cases: tuple[Statement, ...]

    @classmethod
    def read(cls, data: StatementData) -> "ProgramStatement":
        integers = data["integers"]
        found = cls(
            *read_program(data["program"]),
            read_condition(data["to"]),
            read_condition(data["avoid"]),
            read_rewards(data["cost"]) if "cost" in data else TIME,
            read_rewards(data.get("of", ())),
            tuple(integers),
            tuple(Statement.read({**case, "integers": integers}, {}) for case in data["cases"]),
        )
        found.check()
        return found

    def check(self) -> None:
        self._check_claims()
        self._check_names()
        self._check_integers()

    def without_cases(self) -> Self:
        return replace(self, cases=())

    @property
    def state_names(self) -> list[str]:
        return [one.name for one in self.variables]

    @property
    def updates(self) -> list[Update]:
        return [update for command in self.commands for update in command.updates]

    @property
    def has_assumptions(self) -> bool:
        return any(update.assumed for update in self.updates)

    def names(self) -> set[str]:
        return names_in(*self._fixed_terms(), *self._state_terms()).union(self.state_names)

    def constants(self) -> list[str]:
        return sorted(free(*self._fixed_terms(), *self._state_terms()) - set(self.state_names))

    def _limits(self) -> list[Node]:
        return [limit for one in self.variables for limit in (one.low, one.high, one.start)]

    def _fixed_terms(self) -> Iterator[Node]:
        yield from self._limits()
        for case in self.cases:
            yield from (claim.right for claim in case.claims)
            yield from sides(case.conditions)

    def _whole_terms(self) -> Iterator[Node]:
        guards = [command.guard for command in self.commands]
        guards += [reward.guard for reward in (*self.cost, *self.of)]
        for condition in (self.target, self.avoided, *guards):
            yield from (side for comparisons in condition for side in sides(comparisons))
        yield from (value for update in self.updates for value in update.values.values())

    def _state_terms(self) -> Iterator[Node]:
        yield from self._whole_terms()
        yield from (update.weight for update in self.updates)
        yield from (reward.value for reward in (*self.cost, *self.of))

    def quantities(self) -> tuple[str, ...]:
        return tuple(QUANTITIES)

    def _check_claims(self) -> None:
        names = self.quantities()
        if not self.cases:
            raise Malformed("statement.cases is empty")
        for left, op, _ in (claim for case in self.cases for claim in case.claims):
            signs = SIDES if left.text == "mean" else ["=="]
            if left.kind != "name" or left.text not in names or op not in signs:
                bound = ", or a bound on the mean" if "mean" in names else ""
                raise Malformed(f"a claim about a program is one of {', '.join(names)} == …{bound}")
        if any(len({SIDES[claim.op] for claim in case.claims}) > 1 for case in self.cases):
            raise Malformed("a case that bounds the mean has only such bounds, all on one side")
        if any(case.has_series() for case in self.cases):
            raise Malformed("a claim about a program has no infinite sum")
        if self.has_assumptions and len(self.variables) != 1:
            raise Malformed("a weight may be assumed only in a program with one variable")

    def _check_names(self) -> None:
        names = self.state_names
        if len(set(names)) < len(names):
            raise Malformed("two of the program's variables have one name")
        if stray := {name for update in self.updates for name in update.values} - set(names):
            raise Malformed(f"an update sets {min(stray)}, which is no variable of the program")
        if moving := free(*self._fixed_terms()).union(self.integers).intersection(names):
            raise Malformed(
                f"{min(moving)} is a variable of the program, so it may not stand in a range, a "
                "start, a formula, a condition or statement.integers"
            )
        # A lemma would read such a sum as infinite, though the statement has oo as a real constant.
        sums = (part for one in self._state_terms() for part in subterms(one) if is_sum(part))
        if ENDLESS.text in free(*sums).difference(self.integers, names):
            raise Malformed("a program has no infinite sum, and no sum with a real named oo")
        check_names(self.names())

    def _check_integers(self) -> None:
        whole = {*self.integers, *self.state_names}
        for part in (*self._limits(), *self._whole_terms()):
            if not is_whole(part, whole):
                raise Malformed(
                    f"{quoted(unparse(part))} is not plainly an integer, that is, a polynomial in "
                    "the variables and statement.integers"
                )
