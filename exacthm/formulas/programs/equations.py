"""The first-step equations of an invariant's pieces, as equations in unknown functions.

A guesser proposes, for one counter, a few functions of it that span each unknown. Comparing their
coefficients leaves equations in the other counters. With none left, it is linear algebra.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Expr

from exacthm.checker.normal_form import ONE, ZERO, Form
from exacthm.formulas.atoms import Monomial, gathered
from exacthm.formulas.programs.elimination import Row, solved, triangular
from exacthm.formulas.programs.linear import Linear, as_expressions
from exacthm.formulas.programs.pieces import Invariant, Piece, Visit
from exacthm.formulas.programs.regions import Region, essential
from exacthm.formulas.programs.terms import Terms
from exacthm.formulas.programs.walk import Walk
from exacthm.prover.forms import lcm, quotient


class NoSolution(Exception):
    """A guess has failed. Any message says what a formula would need."""


@dataclass(eq=False)
class Unknown:
    """A function of the `counters`, where they meet the bounds."""

    counters: tuple[str, ...]
    find_bounds: Callable[[], Sequence[Linear]]

    @cached_property
    def bounds(self) -> Sequence[Linear]:
        return self.find_bounds()


Use: TypeAlias = tuple[Unknown, tuple[Linear, ...]]  # an unknown at these arguments


class Equation(NamedTuple):
    """The terms add up to 0, whatever the `counters`. The key None stands for 1."""

    counters: tuple[str, ...]
    terms: dict[Use | None, Form]


class System(NamedTuple):
    """`wall` is the side that an inner sum starts from, 1 for below, and how far beyond a piece."""

    equations: Sequence[Equation]
    unknowns: Sequence[Unknown]
    terms: Terms
    invariant: Invariant
    wall: tuple[int, int] = (1, 0)


Spans: TypeAlias = Mapping[Unknown, Sequence[Expr]]


class Coordinates(NamedTuple):
    """The counters in the order that they are solved for. `sums` defines any new ones.

    Where every counter is free, the unknown is the function times the `denominator`.
    """

    order: tuple[str, ...]
    sums: Mapping[str, Linear] = {}
    denominator: Expr = sympy.S.One

    def below(self, unknown: Unknown) -> Expr:
        return self.denominator if unknown.counters == self.order else sympy.S.One

    def chart(self, walk: Walk, region: Region) -> tuple[tuple[str, ...], dict[str, Linear]]:
        """The coordinates that are free in the region, and the values of the others."""
        gaps = (Linear.named(name) - value for name, value in self.sums.items())
        region = region.narrowed(*(gap * sign for gap in gaps for sign in (1, -1)))
        replaced = (name for name in walk.counters if name not in self.order)
        values = region.equations([*replaced, *self.order])
        return tuple(name for name in self.order if name not in values), values

    def after(self, name: str, values: Mapping[str, Linear]) -> Linear:
        return self.sums.get(name, Linear.named(name)).put(values)


def source(walk: Walk, function: str, piece: Piece, visit: Visit) -> Expr:
    """As in the checker's rule: the value at a stop, or else what a step adds."""
    rule, earned, commands = visit.step.rule, visit.step.earned, len(visit.step.totals)
    if rule != "step":
        ends = {"chance": sympy.S.One, "final": earned} if rule == "target" else {}
        return ends.get(function, sympy.S.Zero)
    if function in ("chance", "final"):
        return sympy.S.Zero
    chance = piece.values["chance"]
    added = earned * (chance if function == "first" else 2 * piece.values["first"])
    if walk.has_rates:
        return added
    return commands * (added - earned**2 * chance if function == "second" else added)


def first_step_system(
    invariant: Invariant,
    function: str,
    coordinates: Coordinates,
    terms: Terms,
    pieces: Sequence[Piece],
) -> System:
    """It has an unknown for each of these pieces, in order. They lead to no other but lost ones."""
    walk, conditions = invariant.walk, invariant.conditions

    def unknown(piece: Piece) -> Unknown:
        free, values = coordinates.chart(walk, piece.region(conditions))
        return Unknown(free, lambda: essential((x.put(values) for x in piece.bounds), conditions))

    unknowns, equations = {piece: unknown(piece) for piece in pieces}, []
    for piece in pieces:
        for leaf in invariant.visits(piece):
            free, values = coordinates.chart(walk, leaf.region)
            values, visit = values | leaf.region.fixed, leaf.outcome
            there = as_expressions(values)

            def use(
                one: Piece, changes: Mapping[str, Linear], at: Mapping[str, Linear] = values
            ) -> Use:
                own = unknowns[one]
                return own, tuple(coordinates.after(x, changes).put(at) for x in own.counters)

            here = use(piece, {})
            own: dict[Use | None, Form] = {here: ZERO if visit.moves else ONE}
            own[None] = terms.form(-source(walk, function, piece, visit).xreplace(there))
            for taken, following in visit.moves:
                weight = terms.form(taken.weight.xreplace(there))
                own[here] += weight
                if not following.is_lost:
                    later = use(following, taken.move.values)
                    own[later] = own.get(later, ZERO) - weight
            for key in filter(None, own) if coordinates.denominator != 1 else ():
                at = as_expressions(dict(zip(key[0].counters, key[1], strict=True)))
                own[key] *= terms.form(1 / coordinates.below(key[0]).xreplace(at))
            equations.append(Equation(free, own))
    return System(equations, list(unknowns.values()), terms, invariant)


def solutions(
    system: System, order: Sequence[str], guess: Callable[[System, str], Iterator[Spans]]
) -> Iterator[dict[Unknown, Expr]]:
    if not order:
        if (constants := _constants(system)) is not None:
            yield constants
        return
    for spans in guess(system, order[0]):
        try:
            smaller, parts = _compared(system, order[0], spans)
        except (NoSolution, ZeroDivisionError):
            continue
        for found in solutions(smaller, order[1:], guess):
            yield {
                unknown: sympy.Add(*(shape * found[part] for shape, part in own))
                for unknown, own in parts.items()
            }


def _constants(system: System) -> dict[Unknown, Expr] | None:
    rows = [
        Row(
            {use[0]: {0: factor} for use, factor in terms.items() if use and factor != ZERO},
            {None: terms[None]} if terms.get(None, ZERO) != ZERO else {},
        )
        for _, terms in system.equations
    ]
    pivots, rest = triangular(rows, lambda form, _: form)
    if rest:
        return None
    values = solved(
        pivots,
        lambda form, _: form,
        lambda _, factors, sources: {key: quotient(x, factors[0]) for key, x in sources.items()},
    )
    return {x: system.terms.plain(values.get(x, {}).get(None, ZERO)) for x in system.unknowns}


def _compared(
    system: System, counter: str, spans: Spans
) -> tuple[System, dict[Unknown, list[tuple[Expr, Unknown]]]]:
    """The equations for the coefficients; and each unknown's functions, with their coefficients."""
    terms, symbol = system.terms, sympy.Symbol(counter)
    parts: dict[Unknown, list[tuple[Expr, Unknown]]] = {}
    for unknown in system.unknowns:
        if counter not in unknown.counters:
            parts[unknown] = [(sympy.S.One, unknown)]
            continue
        shadow = Unknown(unknown.counters[1:], _projection(unknown, system.invariant.conditions))
        parts[unknown] = [
            (shape, Unknown(shadow.counters, partial(getattr, shadow, "bounds")))
            for shape in spans[unknown]
        ]
    equations = []
    for counters, old in system.equations:
        new: dict[Use | None, Form] = {None: old.get(None, ZERO)}
        for use, factor in old.items():
            if use is None or factor == ZERO:
                continue
            unknown, arguments = use
            there = as_expressions(dict(zip(unknown.counters, arguments, strict=True)))
            others = arguments[counter in unknown.counters :]
            if any(argument.has([counter]) for argument in others):
                raise NoSolution
            for shape, part in parts[unknown]:
                value = factor * terms.form(shape.xreplace(there))
                new[part, others] = new.get((part, others), ZERO) + value
        rest = tuple(name for name in counters if name != counter)
        equations += [Equation(rest, own) for own in _coefficients(new, terms, symbol)]
    unknowns = [part for own in parts.values() for _, part in own]
    return system._replace(equations=equations, unknowns=unknowns), parts


def _coefficients(
    equation: Mapping[Use | None, Form], terms: Terms, symbol: Expr
) -> list[dict[Use | None, Form]]:
    """One equation for each product of the atoms that change with the symbol."""
    forms = {use: form for use, form in equation.items() if form != ZERO}
    moving = {atom for form in forms.values() for atom in terms.moving(form, symbol)}
    if not moving:
        return [forms] if forms else []
    common = Form.of(lcm(*(form.bottom for form in forms.values())))
    found: dict[Monomial, dict[Use | None, Form]] = {}
    for use, form in forms.items():
        for monomial, factor in gathered(form * common, moving).items():
            found.setdefault(monomial, {})[use] = factor
    return list(found.values())


def _projection(unknown: Unknown, conditions: Region) -> Callable[[], Sequence[Linear]]:
    """Its bounds without its first counter, by Fourier and Motzkin's elimination."""

    def bounds() -> Sequence[Linear]:
        name = unknown.counters[0]
        below, level, above = (
            [x for x in unknown.bounds if (x.factor(name) > 0) - (x.factor(name) < 0) == sign]
            for sign in (1, 0, -1)
        )
        joined = (y * x.factor(name) - x * y.factor(name) for x, y in product(below, above))
        return essential([*level, *(x.reduced() for x in joined)], conditions)

    return bounds
