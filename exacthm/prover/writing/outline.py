"""Replay a proof, and keep what each step gives and which facts each witness cites."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from exacthm.checker.replay import Goal, Replay, Step, term_of
from exacthm.checker.scope import NOUGHT, Scope
from exacthm.checker.terms import Statement, free, instance, minus, plus, variable
from exacthm.numbers.syntax import Node, Relation, subterms


@dataclass(eq=False)
class Fact:
    """What a step gives. Conditions and the ranges of indices are not facts in this sense."""

    relation: Relation


@dataclass(eq=False)
class Shown:
    """`cited` holds what each fact(i) of the witness says there, and its origin if it is derived."""

    relation: Relation
    witness: Node
    cited: dict[int, tuple[Relation, Fact | None]]
    known: tuple[Relation, ...] = ()  # everything that holds there
    conditions: tuple[Relation, ...] = ()  # the part of that which no step gave

    def facts(self) -> list[Fact]:
        return [fact for _, fact in self.cited.values() if fact is not None]


@dataclass(eq=False)
class Derivation:
    """`needs` are a lemma's conditions other than ranges, or the two halves of a squeeze."""

    step: Step
    facts: list[Fact]
    needs: list[Shown]
    cases: list[Case]
    values: dict[str, Node] = field(
        default_factory=dict
    )  # of a use, for each of the lemma's variables

    @property
    def rule(self) -> str:
        return str(self.step["rule"])


class Branch(NamedTuple):
    """The way to a case. `needs` show that the pinned values are forced."""

    conditions: tuple[Relation, ...] = ()
    pins: tuple[tuple[str, Node], ...] = ()
    needs: tuple[Shown, ...] = ()


@dataclass(eq=False)
class Case:
    """A leaf of the tree of cases."""

    branch: Branch
    claims: tuple[Relation, ...]
    steps: list[Derivation] = field(default_factory=list)
    conclusions: list[Shown] = field(default_factory=list)
    impossible: bool = False


def outline(record: Step, statement: Statement, known: Mapping[str, Statement]) -> list[Case]:
    recorder = _Recorder(statement, known, record["witnesses"])
    recorder.run(record["proof"])
    return recorder.cases


def derivations(cases: Sequence[Case]) -> Iterator[Derivation]:
    """All the steps, at any depth."""
    for case in cases:
        for step in case.steps:
            yield step
            yield from derivations(step.cases)


def values_of(step: Derivation) -> dict[str, Node]:
    """What a use puts for the lemma's variables, where that is not the variable itself."""
    return {name: value for name, value in step.values.items() if value != variable(name)}


def _cited(witness: Node) -> set[int]:
    if witness.kind == "call" and witness.text == "fact":
        return {int(witness.args[0].text)}
    return set().union(*map(_cited, witness.args))


def _is_range(condition: Relation, lemma: Statement) -> bool:
    """A bound on integers, such as i ≤ 2^N − 1, is a side condition that a reader checks alone."""
    sides = plus(condition.left, condition.right)
    return free(sides) <= lemma.integers and all(part.kind != "call" for part in subterms(sides))


class _Recorder(Replay):
    def __init__(
        self, statement: Statement, known: Mapping[str, Statement], witnesses: Sequence[str]
    ) -> None:
        super().__init__(statement, known, witnesses)
        self.cases: list[Case] = []
        self.branch, self.rule = Branch(), ""  # the way here, and the rule that led here
        self.outer_facts = len(statement.conditions)
        self.origins: dict[int, Fact] = {}
        self.shown: dict[Relation, Shown] = {}

    def witness(self, scope: Scope, alternatives: Sequence[Relation]) -> Node:
        witness = super().witness(scope, alternatives)
        cited = {i: (scope.facts[i], self.origins.get(i)) for i in sorted(_cited(witness))}
        conditions = tuple(fact for i, fact in enumerate(scope.facts) if i not in self.origins)
        self.shown[alternatives[0]] = Shown(
            alternatives[0], witness, cited, scope.facts, conditions
        )
        return witness

    def knowing(self, scope: Scope, proof: Step) -> Scope:
        """These facts are told first, and then count as conditions."""
        scope = super().knowing(scope, proof)
        self.outer_facts = len(scope.facts)
        return scope

    def _why(self, relation: Relation) -> Shown:
        """A comparison of numbers needs no witness, so its own difference stands in."""
        return self.shown.get(relation) or Shown(relation, minus(relation.left, relation.right), {})

    def prove(self, scope: Scope, goal: Goal, proof: Step) -> None:
        before = self.branch, self.rule, self.outer_facts, dict(self.origins)
        self.branch = self._entered(scope)
        self.rule, self.outer_facts = proof["rule"], len(scope.facts)
        if self.rule == "pin":
            pin = proof["variable"], term_of(proof["value"])
            self.branch = self.branch._replace(pins=(*self.branch.pins, pin))
        if self.rule in ("combine", "absurd"):
            self.cases.append(Case(self.branch, goal.claims, impossible=self.rule == "absurd"))
        super().prove(scope, goal, proof)
        if proof["rule"] == "absurd":
            self.cases[-1].conclusions.append(self._why(Relation(NOUGHT, "!=", NOUGHT)))
        self.branch, self.rule, self.outer_facts, self.origins = before

    def _entered(self, scope: Scope) -> Branch:
        branch = self.branch
        if self.rule == "pin":
            name, value = branch.pins[-1]
            forced = (self._why(Relation(Node("name", name), op, value)) for op in ("<=", ">="))
            conditions = tuple(instance(given, {name: value}) for given in branch.conditions)
            return branch._replace(conditions=conditions, needs=(*branch.needs, *forced))
        if self.rule != "cases":
            return branch
        return branch._replace(conditions=branch.conditions + scope.facts[self.outer_facts :])

    def derive(self, scope: Scope, goal: Goal, step: Step) -> Sequence[Relation]:
        before = self.cases, self.branch, self.rule, self.outer_facts
        self.cases, self.branch, self.rule = [], Branch(), step["rule"]
        self.outer_facts = len(scope.facts)
        relations = super().derive(scope, goal, step)
        needs = list(map(self._why, self._needs(step, relations)))
        derivation = Derivation(step, list(map(Fact, relations)), needs, self.cases)
        if step["rule"] == "use":
            names = (*step["with"], *self.known[step["name"]].variables())
            derivation.values = {name: term_of(step["with"].get(name, name)) for name in names}
        self.cases, self.branch, self.rule, self.outer_facts = before
        self.cases[-1].steps.append(derivation)
        self.origins.update(enumerate(derivation.facts, len(scope.facts)))
        return relations

    def _needs(self, step: Step, given: Sequence[Relation]) -> list[Relation]:
        if step["rule"] == "squeeze":
            return [given[0]._replace(op=op) for op in ("<=", ">=")]
        if step["rule"] != "use":
            return []
        values = {name: term_of(text) for name, text in step["with"].items()}
        lemma = self.known[step["name"]]
        return [instance(c, values) for c in lemma.conditions if not _is_range(c, lemma)]

    def conclude(self, scope: Scope, goal: Goal) -> None:
        super().conclude(scope, goal)
        self.cases[-1].conclusions += map(self._why, goal.claims)
