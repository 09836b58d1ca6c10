"""The facts that an estimate gathers, each true from some size on, and the lemmas made of them.

A witness refers to a fact, or to a lower limit on the size, by a name that no user can spell. Those
get their numbers only when a lemma is put together, from just the facts that it needs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count
from typing import TypeAlias

from flint import fmpq

from exacthm.checker.normal_form import Normaliser, vanishes
from exacthm.checker.replay import Goal, Replay, Step as Replayed, term_of
from exacthm.checker.scope import NOUGHT, Scope
from exacthm.checker.terms import (
    Statement,
    call,
    free,
    instance,
    minus,
    number,
    plus,
    spelled,
    substitute,
    variable,
)
from exacthm.checker.trusted import ARITIES, ASSUMPTIONS
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.builder import Lemma, Unshown, lemmas_of, numbered
from exacthm.prover.deadline import within
from exacthm.prover.forms import factored
from exacthm.prover.inequalities.conditions import data_of, plausible, projected, tightened
from exacthm.prover.limits.lemmas import LEMMAS
from exacthm.prover.limits.signed import NOTHING, UNIT, Signed
from exacthm.prover.search import Search
from exacthm.prover.steps import Step, by, have, use
from exacthm.prover.terms import opposite, sides_of, slack
from exacthm.prover.witnesses import find_witness

Start: TypeAlias = Mapping[Signed, fmpq]  # the size is at least these multiples of fixed terms

_FOR_A_SIDE_CLAIM = 2.0  # seconds


@dataclass(eq=False)
class Fact:
    """A step, with names for its claims and witnesses for what it needs.

    An `early` one needs only a large size, so it may serve to show that a statement is defined.
    """

    step: Step
    names: list[str]
    hints: Sequence[Signed]
    early: bool = False


def _upright(relation: Relation, witness: Node) -> Signed:
    upright = opposite(witness) if relation.op in ("<", "<=") else witness
    return Signed(slack(relation), upright, relation.op in ("<", ">"))


def _total(start: Start) -> Signed:
    return sum(((Signed.of(factor) * unit).tidied() for unit, factor in start.items()), NOTHING)


@dataclass
class Argument:
    """Under the conditions of `setting`, as the variable `size` grows."""

    setting: Statement
    size: str
    lemmas: list[Lemma] = field(default_factory=lambda: list(LEMMAS))
    facts: list[Fact] = field(default_factory=list)
    starts: dict[str, tuple[Signed, fmpq]] = field(default_factory=dict)
    signs: list[Signed] = field(default_factory=list)  # they show that terms are defined

    def __post_init__(self) -> None:
        self.conditions = tightened(self.setting)
        self._serials = count()
        self._searched: dict[Relation, Signed | None] = {}

    def statement(self, name: str) -> Statement:
        if name in ASSUMPTIONS:
            return Statement.read(ASSUMPTIONS[name].data, ARITIES)
        return Statement.read(next(one for one in self.lemmas if one.id == name).statement, ARITIES)

    # Gathering

    def suppose(self, condition: Relation) -> Signed:
        """One more condition, for the lemmas from here on."""
        self.setting = replace(self.setting, conditions=(*self.setting.conditions, condition))
        self.conditions = tightened(self.setting)
        return _upright(condition, call("fact", number(len(self.conditions) - 1)))

    def beyond(self, least: Signed) -> Signed:
        """size − least, for a fixed term."""
        content = abs(factored(Normaliser(least.term).forms[0])[0])
        unit = (least / Signed.of(content)).tidied() if content else UNIT
        alike = (other for other, _ in self.starts.values() if other.term == unit.term)
        self.starts[name := f"_{next(self._serials)}"] = next(alike, unit), content
        return Signed(minus(variable(self.size), least.term), variable(name))

    def _add(
        self, step: Step, claims: Sequence[Relation], hints: Sequence[Signed], early: bool = False
    ) -> list[Signed]:
        names = [f"_{next(self._serials)}" for _ in claims]
        self.facts.append(Fact(step, names, hints, early))
        return [_upright(c, variable(name)) for c, name in zip(claims, names, strict=True)]

    def cite(self, name: str, *hints: Signed, **values: Node) -> list[Signed]:
        """The claims of a lemma. `hints` show its conditions."""
        step = use(name, **{letter: unparse(value) for letter, value in values.items()})
        return self._add(step, [instance(c, values) for c in self.statement(name).claims], hints)

    def is_derived(self, proof: Signed) -> bool:
        """Whether it rests on more than the conditions and a large size."""
        return not free(proof.witness).isdisjoint(n for fact in self.facts for n in fact.names)

    def state(self, claim: Relation, proof: Signed) -> Signed:
        """Make a step of the claim, unless it is one already."""
        witness = proof.witness.args[0] if proof.witness.kind == "neg" else proof.witness
        if witness.kind in ("name", "number"):
            return proof
        return self._add(have(unparse(claim)), [claim], [proof])[0]

    def conclude(self, title: str, claims: Sequence[Relation], *proofs: Signed) -> list[Signed]:
        """Make a lemma of the claims."""
        names = free(*sides_of([*claims, *self.setting.conditions])) | {self.size}
        signs = [sign for sign in self.signs if free(sign.term) <= names]
        lemma, start = self._trimmed(proofs, signs, lambda own: own.lemma(title, claims), False)
        self.lemmas.append(lemma)
        hints = [self.beyond(_total({unit: factor})) for unit, factor in start.items()]
        return self._add(use(lemma.id), claims, hints, early=True)

    def plain(self, claim: Relation) -> Signed | None:
        """What the conditions show at once."""
        witness = find_witness(self.conditions, claim)
        return None if witness is None else _upright(claim, witness)

    def searched(self, claim: Relation, title: str) -> Signed | None:
        """What the rest of the prover shows, from the least size that is needed so far."""
        if claim not in self._searched:
            self._searched[claim] = self.plain(claim) or self._search(claim, title)
        return self._searched[claim]

    def is_plausible(self, *claims: Relation) -> bool:
        return plausible(self._from_least(*claims), *claims)

    def _least(self) -> Signed:
        return Signed.of(max(int(n.ceil()) for unit, n in self.starts.values() if unit == UNIT))

    def _from_least(self, *claims: Relation) -> Statement:
        large = Relation(variable(self.size), ">=", self._least().term)
        return Statement(claims, (*self.setting.conditions, large), self.setting.integers)

    def _search(self, claim: Relation, title: str) -> Signed | None:
        stated = projected(self._from_least(claim))
        certificate = within(
            _FOR_A_SIDE_CLAIM,
            lambda: Search(data_of(stated)).run() if plausible(stated, claim) else None,
        )
        if certificate is None:
            return None
        self.lemmas += lemmas_of(certificate, numbered(title), self.lemmas)
        hints = [self.beyond(self._least())] if self.size in stated.variables() else []
        return self._add(use(self.lemmas[-1].id), [claim], hints, early=True)[0]

    # Putting together

    def limit(self, data: Step, rule: Step, bounds: Sequence[Signed]) -> Lemma:
        """The rule limit, from the claims of a lemma with its explicit bounds."""
        return self._trimmed(bounds, self.signs, lambda own: own.limit(data, rule), True)[0]

    def _trimmed(
        self,
        proofs: Sequence[Signed],
        signs: Sequence[Signed],
        finished: Callable[[_Assembly], Lemma],
        in_one: bool,
    ) -> tuple[Lemma, Start]:
        """A first run finds out which of the signs are needed."""
        finished(first := _Assembly(self, proofs, signs, in_one))
        second = _Assembly(self, proofs, [sign for sign in signs if sign in first.used], in_one)
        return finished(second), second.start


class _Assembly:
    """One proof: the facts on which these witnesses rest, in order, and a start for all of them.

    Each part of the start is a condition of its own, or `in_one` their sum is.
    """

    def __init__(
        self, argument: Argument, proofs: Sequence[Signed], signs: Sequence[Signed], in_one: bool
    ) -> None:
        self.argument, self.proofs, self.signs = argument, proofs, signs
        self.used: set[Signed] = set()
        self.start: dict[Signed, fmpq] = {UNIT: fmpq(1)}
        needed, vital = self._closure([*proofs, *signs]), self._closure(signs)
        self.first = [fact for fact in needed if fact.early and fact in vital]
        self.then = [fact for fact in needed if fact not in self.first]
        self.start[UNIT] = fmpq(self.start[UNIT].ceil())
        self.limits = [self.start] if in_one else [dict([pair]) for pair in self.start.items()]

    def _closure(self, roots: Iterable[Signed]) -> list[Fact]:
        owners = {name: fact for fact in self.argument.facts for name in fact.names}
        seen, waiting = set[str](), list(roots)
        while waiting:
            for name in sorted(free(waiting.pop().witness) - seen):
                seen.add(name)
                waiting += owners[name].hints if name in owners else ()
                if name in self.argument.starts:
                    unit, factor = self.argument.starts[name]
                    self.start[unit] = max(factor, self.start.get(unit, factor))
                    waiting.append(unit)
        return [fact for fact in self.argument.facts if not seen.isdisjoint(fact.names)]

    def resolved(self, witness: Node, known: int) -> Node | None:
        """With numbers for names; or nothing, if it cites more than the first `known` facts."""
        given = len(self.argument.conditions)
        names = [name for fact in (*self.first, *self.then) for name in fact.names]
        values = {}
        for name in free(witness):
            spare = NOTHING
            if name in self.argument.starts:
                unit, factor = self.argument.starts[name]
                place = next(i for i, limit in enumerate(self.limits) if unit in limit)
                spare = _total(self.limits[place] | {unit: self.start[unit] - factor})
            elif name in names:
                place = len(self.limits) + names.index(name)
            else:
                continue
            if given + place >= known or (rest := self.resolved(spare.witness, known)) is None:
                return None
            fact = call("fact", number(given + place))
            values[name] = plus(fact) if spare == NOTHING else plus(fact, rest)
        return substitute(witness, values)

    def lemma(self, title: str, claims: Sequence[Relation]) -> Lemma:
        setting, size = self.argument.setting, variable(self.argument.size)
        large = (Relation(size, ">=", _total(limit).term) for limit in self.limits)
        stated = Statement(tuple(claims), (*setting.conditions, *large), setting.integers)
        return self._finished(numbered(title), data_of(stated), by(*(f.step for f in self.then)))

    def limit(self, data: Step, rule: Step) -> Lemma:
        rest = {"from": unparse(_total(self.start).term), "then": by(*(f.step for f in self.then))}
        return self._finished("statement", data, rule | rest)

    def _finished(self, name: str, data: Step, outline: Step) -> Lemma:
        outline = outline | ({"knowing": [fact.step for fact in self.first]} if self.first else {})
        steps = [fact.step for fact in (*self.first, *self.then)]
        known = {s["name"]: self.argument.statement(s["name"]) for s in steps if "name" in s}
        replay = _Witnessing(Statement.read(data, {}), known, self)
        replay.run(outline)
        return Lemma(name, data, outline, replay.found)


class _Witnessing(Replay):
    """Takes each witness from the hints, and searches only for side conditions."""

    def __init__(
        self, statement: Statement, known: Mapping[str, Statement], assembly: _Assembly
    ) -> None:
        super().__init__(statement, known, [])
        self.assembly, self.found = assembly, list[str]()
        self.hints = {id(fact.step): fact.hints for fact in (*assembly.first, *assembly.then)}
        self.current: Sequence[Signed] = assembly.proofs

    def knowing(self, scope: Scope, proof: Replayed) -> Scope:
        self.current = [hint for fact in self.assembly.first for hint in fact.hints]
        scope, self.current = super().knowing(scope, proof), self.assembly.proofs
        return scope

    def derive(self, scope: Scope, goal: Goal, step: Replayed) -> Sequence[Relation]:
        self.current = self.hints[id(step)]
        derived, self.current = super().derive(scope, goal, step), self.assembly.proofs
        return derived

    def witness(self, scope: Scope, alternatives: Sequence[Relation]) -> Node:
        for method in (self._hinted, self._from_signs, self._from_facts):
            for relation in alternatives:
                if (witness := method(scope, relation)) is not None:
                    self.found.append(spelled(witness))
                    return term_of(self.found[-1])
        raise Unshown(alternatives)

    def _hinted(self, scope: Scope, relation: Relation) -> Node | None:
        if relation in scope.facts:
            return call("fact", number(scope.facts.index(relation)))
        for hint in self.current if relation.op != "==" else ():
            witness = self.assembly.resolved(hint.witness, len(scope.facts))
            if witness is not None and (found := _fitted(hint, witness, relation)) is not None:
                return found
        return None

    def _from_signs(self, scope: Scope, relation: Relation) -> Node | None:
        """From the conditions, and else from as few signs as will do."""
        assembly, known = self.assembly, len(scope.facts)
        conditions = list(scope.facts[: len(assembly.argument.conditions)])
        if (found := find_witness(conditions, relation)) is not None:
            return found
        own = (sign for sign in assembly.signs if free(sign.term) <= scope.is_integer.keys())
        ready = {s: w for s in own if (w := assembly.resolved(s.witness, known)) is not None}
        for sign, witness in ready.items():
            if (found := _fitted(sign, witness, relation)) is not None:
                assembly.used.add(sign)
                return found
        large = assembly.argument.beyond(Signed.of(assembly.start[UNIT]))
        if (late := assembly.resolved(large.witness, known)) is None:
            return None
        for extra in ({large: late}, {large: late} | ready):
            facts = [Relation(sign.term, ">" if sign.strict else ">=", NOUGHT) for sign in extra]
            if (found := find_witness([*conditions, *facts], relation)) is not None:
                places = (call("fact", number(i)) for i in count(len(conditions)))
                return _citing(found, dict(zip(places, extra.items(), strict=False)), assembly.used)
        return None

    def _from_facts(self, scope: Scope, relation: Relation) -> Node | None:
        """For a side condition within a sum, whose index has facts of its own."""
        is_inside = scope.is_integer.keys() - self.statement.variables()
        return find_witness(scope.facts, relation) if is_inside else None


def _citing(witness: Node, signs: Mapping[Node, tuple[Signed, Node]], used: set[Signed]) -> Node:
    if witness in signs:
        used.add(signs[witness][0])
        return signs[witness][1]
    return witness._replace(args=tuple(_citing(part, signs, used) for part in witness.args))


def _fitted(hint: Signed, witness: Node, relation: Relation) -> Node | None:
    left, op, right = relation
    if op == "==" or (op in ("<", ">", "!=") and not hint.strict):
        return None
    with suppress(Rejected):
        if op not in ("<", "<=") and vanishes(minus(minus(left, right), hint.term)):
            return witness
        if op not in (">", ">=") and vanishes(minus(minus(right, left), hint.term)):
            return opposite(witness)
    return None
