"""Two counters that each move one way, by one: count the visits from a state to where it leaves.

Where all paths between two states are equally likely, the chance of a visit is a binomial times
that of one path. The solution is a polynomial that solves the equation inside, and a sum over each
edge that corrects it there.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr

from exacthm.checker.normal_form import ONE, Form
from exacthm.formulas.language import spelt
from exacthm.formulas.programs.equations import (
    Equation,
    NoSolution,
    System,
    Unknown,
    Use,
    solutions,
    source,
)
from exacthm.formulas.programs.guessers.polynomials import polynomials
from exacthm.formulas.programs.linear import Linear
from exacthm.formulas.programs.pieces import Invariant, Piece
from exacthm.formulas.programs.terms import Terms
from exacthm.prover.builder import Plan
from exacthm.prover.steps import add_up, by, pin
from exacthm.symbolic.indices import fresh_index


class Axis(NamedTuple):
    """A counter, which moves by `step` with this weight. From `last` it leads to `beyond`."""

    counter: Expr
    step: int
    weight: Expr
    last: Expr
    beyond: Piece


class Quadrant(NamedTuple):
    piece: Piece
    axes: tuple[Axis, Axis]


def quadrant(invariant: Invariant) -> Quadrant | None:
    """A piece with two such moves throughout, that no other piece leads to."""
    entered = {
        there
        for piece in invariant.pieces
        for leaf in invariant.visits(piece)
        for _, there in leaf.outcome.moves
        if there is not piece
    }
    for piece in invariant.pieces:
        if not piece.is_lost and piece not in entered and (axes := _axes(invariant, piece)):
            return Quadrant(piece, axes)
    return None


def _axes(invariant: Invariant, piece: Piece) -> tuple[Axis, Axis] | None:
    visits = [leaf.outcome for leaf in invariant.visits(piece)]
    if any(visit.step != visits[0].step for visit in visits):
        return None
    found = []
    for place, (move, weight, _) in enumerate(visits[0].step.taken):
        if not move.values:
            continue
        (name, value), *others = move.values.items()
        change = value - Linear.named(name)
        ends = [bound for bound in piece.bounds if bound.factor(name) * change.constant < 0]
        ends = [x for x in ends if not x.has(set(invariant.walk.names) - {name})]
        exits = {visit.following[place] for visit in visits} - {piece}
        if others or change.terms or abs(change.constant) != 1 or not ends or len(exits) != 1:
            return None
        if (beyond := exits.pop()) is None:
            return None
        last = ends[0].solved_for(name).expr
        found.append(Axis(sympy.Symbol(name), change.constant, weight, last, beyond))
    is_two = len(found) == 2 and found[0].counter != found[1].counter
    return (found[0], found[1]) if is_two else None


def by_visits(
    invariant: Invariant, found: Quadrant, function: str, others: Mapping[Piece, Expr]
) -> tuple[Expr, list[Plan]]:
    """With plans for its leaves. `others` has the function on the other pieces."""
    piece, axes = found
    total = axes[0].weight + axes[1].weight
    first, second = (axis._replace(weight=sympy.factor(axis.weight / total)) for axis in axes)
    around = (x.weight * _stepped(y.weight, x) for x, y in ((first, second), (second, first)))
    if sympy.cancel(next(around) - next(around)) != 0:
        raise NoSolution
    added = source(invariant.walk, function, piece, invariant.visits(piece)[0].outcome) / total
    inside = _polynomial(invariant, (first, second), added)
    names = (*invariant.walk.names, *invariant.walk.integers, *invariant.walk.reals)
    taken = [
        *map(sympy.Symbol, names),
        *(x for v in others.values() for x in v.atoms(sympy.Symbol)),
    ]
    inner = fresh_index(taken, "nqlm")
    index = fresh_index([*taken, inner], "jlmn")

    def edge(out: Axis, along: Axis) -> _Edge:
        across, up = (out.last - out.counter) * out.step, (index - along.counter) * along.step
        on_edge = {out.counter: out.last, along.counter: index}
        path = _path(out, across, {}, inner) * _path(along, up, {out.counter: out.last}, inner)
        gap = _stepped(others.get(out.beyond, sympy.S.Zero) - inside, out)
        leaving = sympy.factor((out.weight * gap).xreplace(on_edge))
        term = sympy.binomial(sympy.expand(across + up), sympy.expand(up)) * path * leaving
        return _Edge(out, along, index, sympy.powsimp(term))

    edges = [one for one in (edge(first, second), edge(second, first)) if one.term != 0]
    sums = (sympy.Sum(one.term, one.limits(one.along.counter)) for one in edges)
    return inside + sympy.Add(*sums), [_plan(edges, ends) for ends in ([], [first], [second])]


class _Edge(NamedTuple):
    """The term is for leaving by `out`, where `along` has the value of the index."""

    out: Axis
    along: Axis
    running: Expr
    term: Expr

    def limits(self, start: Expr) -> tuple[Expr, Expr, Expr]:
        low, high = (start, self.along.last)[:: self.along.step]
        return self.running, low, high


def _plan(edges: Sequence[_Edge], ends: Sequence[Axis]) -> Plan:
    """Pascal's rule, term by term, where the counters of `ends` are at their last values."""
    there = {axis.counter: axis.last for axis in ends}
    facts = []
    for edge in (one for one in edges if one.along not in ends):
        moves = (axis for axis in (edge.out, edge.along) if axis not in ends)
        parts = [(-axis.weight, _stepped(edge.term, axis)) for axis in moves]
        texts = [
            [spelt(x.xreplace(there)) for x in part] for part in [(sympy.S.One, edge.term), *parts]
        ]
        limits = edge.limits(edge.along.counter + edge.along.step)
        facts.append(add_up(list(map(spelt, limits)), [(factor, term) for factor, term in texts]))
    outline = by(*facts)
    for counter, value in there.items():
        outline = pin(counter.name, spelt(value), outline)
    return Plan(outline)


def _stepped(value: Expr, axis: Axis) -> Expr:
    return value.xreplace({axis.counter: axis.counter + axis.step})


def _path(axis: Axis, steps: Expr, at: Mapping[Expr, Expr], index: Expr) -> Expr:
    """The chance of so many steps in a row."""
    weight = axis.weight.xreplace(at)
    if not weight.has(axis.counter):
        return weight ** sympy.expand(steps)
    each = weight.xreplace({axis.counter: axis.counter + axis.step * index})
    return sympy.Product(each, (index, 0, sympy.expand(steps) - 1))


def _polynomial(invariant: Invariant, axes: Sequence[Axis], added: Expr) -> Expr:
    names, terms = tuple(axis.counter.name for axis in axes), Terms({})
    unknown, here = Unknown(names, tuple), tuple(map(Linear.named, names))
    equation: dict[Use | None, Form] = {None: terms.form(-added), (unknown, here): ONE}
    for place, axis in enumerate(axes):
        there = tuple(form + axis.step * (n == place) for n, form in enumerate(here))
        equation[unknown, there] = terms.form(-axis.weight)
    system = System([Equation(names, equation)], [unknown], terms, invariant)
    for found in solutions(system, names, polynomials):
        return found[unknown]
    raise NoSolution
