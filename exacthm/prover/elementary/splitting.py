"""Moves that split the range: into cases, into small values and the rest, or by induction."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product

from exacthm.checker.normal_form import ONE, Form
from exacthm.checker.scope import NOUGHT
from exacthm.checker.terms import (
    Statement,
    free,
    instance,
    number,
    shifted,
    spelled,
    variable,
)
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.builder import Lemma, numbered, settled, weighted
from exacthm.prover.elementary.atoms import POWER, Algebra
from exacthm.prover.elementary.goals import RECURRENT, DeadEnd, Goal, Move, Place, not_negative
from exacthm.prover.elementary.inverting import solved
from exacthm.prover.elementary.setting import Setting
from exacthm.prover.forms import coefficients, quotient
from exacthm.prover.inequalities.conditions import data_of
from exacthm.prover.steps import ABSURD, Step, at_least, cases, earlier, induction, pin, use
from exacthm.prover.tactics import lower_bounds, measure_of
from exacthm.prover.terms import slack

_TIGHT_AT = {"exp": 0, "log": 1, POWER: 0}  # the argument at which the standard bounds change
_ONE = number(1)


def by_inductions(goal: Goal) -> Iterator[Move]:
    if any(atom.kind in RECURRENT for atom in goal.algebra.within(goal.form)):
        for name in sorted(goal.setting.integers.intersection(goal.algebra.variables)):
            for least in lower_bounds(name, goal.place.scope.facts)[:1]:
                yield partial(_induction, goal, name, least)


def _induction(goal: Goal, name: str, least: Node) -> Step:
    """What the claim has to spare is at least a multiple of what it had. This becomes a lemma."""
    setting, before = goal.setting, {name: shifted(variable(name), -1)}
    start = Place.of(setting)
    start.scope.meaningful(goal.claim)
    later = start.given(Relation(variable(name), ">=", shifted(least, 1)))
    algebra = Algebra(slack(instance(goal.claim, before)), slack(goal.claim))
    (then, now), rate = algebra.forms, _rate(algebra)
    rise = algebra.balanced(now - rate * then, "==" if goal.op == "==" else ">=")
    if not later.setting.allows(rise):
        raise DeadEnd
    argument = goal.argument(2 * goal.cost(rise, later.setting))
    argument.place = later
    argument.need(*(instance(hypothesis, before) for hypothesis in setting.hypotheses))
    if goal.op != "==":
        argument.need(not_negative(algebra.term(rate), goal.op == ">"))
    argument.show(rise)
    step = weighted([*argument.steps, earlier(**{name: f"{name} - 1"})], [_ONE, algebra.term(rate)])
    first = _at(goal, start, name, least)
    outline = induction(measure_of(name, least), at_least(name, spelled(least), first, step))
    data = data_of(Statement((goal.claim,), setting.hypotheses, setting.integers))
    goal.prover.add(lemma := Lemma(numbered("by induction"), data, outline))
    return weighted([use(lemma.id)], [_ONE])


def _rate(algebra: Algebra) -> Form:
    """The multiple of the first form that cancels a product in the second, or else 1."""
    for atom in algebra.atoms_of(algebra.forms[1]):
        parts = [(coefficients(form.top, atom.place), form.bottom) for form in algebra.forms]
        if atom.kind == "product" and all(len(tops) == 2 for tops, _ in parts):
            then, now = (Form.of(tops[1], bottom) for tops, bottom in parts)
            return quotient(now, then)
    return ONE


def _at(goal: Goal, place: Place, name: str, value: Node) -> Step:
    """A proof for one value of a variable."""
    setting, values = place.setting, {name: value}
    others = Setting(tuple(n for n in setting.names if n != name), setting.integers - {name}, ())
    hypotheses = (instance(hypothesis, values) for hypothesis in setting.hypotheses)
    facts = tuple(instance(fact, values) for fact in place.scope.facts)
    there = Place(
        others.given(*(hypothesis for hypothesis in hypotheses if free(slack(hypothesis)))),
        replace(place.scope, facts=facts, settled=set()),
    )
    return goal.prover.prove(there, instance(goal.claim, values), goal.budget, may_split=True)


def by_small_cases(goal: Goal, counts: Iterable[int]) -> Iterator[Move]:
    """So many of the least values one by one, since a bound is often too crude only there."""
    for count, name in product(counts, goal.algebra.variables):
        if name in goal.setting.integers and len(values := goal.setting.range_of(name)) > 1:
            yield partial(_small_cases, goal, name, int(values[0]), count)


def by_cases(goal: Goal) -> Iterator[Move]:
    for name in goal.algebra.variables:
        if len(values := goal.setting.range_of(name)) == 1:
            yield partial(_pinning, goal, name, number(values[0]))
    for cut in dict.fromkeys(_cuts(goal)):
        if not (goal.setting.allows(cut) or goal.setting.allows(cut._replace(op=">"))):
            yield partial(_cutting, goal, cut)


def _cuts(goal: Goal) -> Iterator[Relation]:
    for atom in goal.atoms:
        if atom.kind in _TIGHT_AT and not free(atom.term.args[0]) <= goal.setting.integers:
            yield Relation(atom.term.args[0], "<=", number(_TIGHT_AT[atom.kind]))
        if atom.kind == "sqrt" and (found := solved(goal, atom)):
            yield Relation(goal.algebra.term(found.other), "<=", NOUGHT)
    point = goal.setting.tightest(goal.claim) or {}
    for name in sorted(point.keys() & set(goal.algebra.variables) - goal.setting.integers):
        for value in (point[name], 0, 1, 2, 4, -1):
            yield Relation(variable(name), "<=", number(value))


def _pinning(goal: Goal, name: str, value: Node) -> Step:
    for op in ("<=", ">="):
        goal.place.scope.need(Relation(variable(name), op, value))
    return pin(name, spelled(value), _at(goal, goal.place, name, value))


def _small_cases(goal: Goal, name: str, least: int, count: int) -> Step:
    goal.place.scope.need(Relation(variable(name), ">=", number(least)))
    count = min(count, int(goal.setting.range_of(name)[-1]) - least + 1)
    beyond = goal.place.given(Relation(variable(name), ">=", number(least + count)))
    if beyond.setting.points:
        proof = goal.prover.prove(beyond, goal.claim, goal.budget - 1)
    else:
        proof = settled(beyond.scope, [goal.claim], ABSURD)
    for value in reversed(range(least, least + count)):
        proof = at_least(name, value, _at(goal, goal.place, name, number(value)), proof)
    return proof


def _cutting(goal: Goal, cut: Relation) -> Step:
    then, otherwise = (
        goal.prover.prove(goal.place.given(side), goal.claim, goal.budget - 1, may_split=True)
        for side in (cut, cut._replace(op=">"))
    )
    return cases(spelled(cut), then, otherwise, integers=False)
