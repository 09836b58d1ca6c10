"""From a walk to its formulas, their conditions, and the solution that proves them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import sympy
from sympy import Expr

from exacthm.checker.normal_form import Form
from exacthm.checker.programs import FUNCTIONS, QUANTITIES
from exacthm.errors import NoFormulaError, Rejected
from exacthm.formulas.programs import guessing
from exacthm.formulas.programs.equations import NoSolution
from exacthm.formulas.programs.guessers.visits import by_visits, quadrant
from exacthm.formulas.programs.merging import merged
from exacthm.formulas.programs.pieces import Invariant, Piece, Visit, descent
from exacthm.formulas.programs.ranks import set_ranks
from exacthm.formulas.programs.reachable import invariant as reachable
from exacthm.formulas.programs.recurrent import Recurrent, as_sums
from exacthm.formulas.programs.regions import Region, essential, leaves, split
from exacthm.formulas.programs.shortening import shortened
from exacthm.formulas.programs.sizes import generic_sizes, natural_numbers, shutting_out
from exacthm.formulas.programs.steps import Fault, step, stops_at_start
from exacthm.formulas.programs.terms import Terms
from exacthm.formulas.programs.verifying import Verifier, value_after
from exacthm.formulas.programs.walk import Walk
from exacthm.prover.builder import Plan

_MARGINS = (0, 1, 2)
_FIRST_TURN, _LAST_TURN = 1.5, 6  # seconds for one attempt


class Solved(NamedTuple):
    """`formulas` has the probability, and each quantity asked for that is finite.

    They hold under the invariant's conditions, where the weights have their signs and no divisor
    is 0. Each divisor comes with the region where it is used. `plans` may prove a leaf that algebra
    does not.
    """

    invariant: Invariant
    formulas: Mapping[str, Expr]
    is_ranked: bool
    divisors: Sequence[tuple[Expr, Region]]
    plans: Sequence[Plan]


def solved(walk: Walk, quantities: Sequence[str]) -> Solved:
    first, obstacle, seconds = _generic(walk), "", _FIRST_TURN
    invariant = cache(lambda margin: reachable(walk, first.conditions, margin) if margin else first)
    while True:
        guesser = guessing.Guesser(seconds)
        for margin in _MARGINS if walk.counters else (0,):
            try:
                return _Search(invariant(margin), quantities, guesser).run()
            except (NoSolution, Fault) as error:
                obstacle = obstacle or str(error)
        if not guesser.has_given_up or (seconds := 4 * seconds) > _LAST_TURN:
            break
    counters = " and ".join(walk.counters)
    raise NoFormulaError(
        "no formula was found: "
        + (obstacle or f"no polynomial, power, product or sum in {counters} solves the equations"),
        "give numbers",
    )


def _generic(walk: Walk) -> Invariant:
    """For the first order of the constants in which there is a chain, and a way to the target."""
    found: list[Invariant] = []
    faults = []
    for conditions in generic_sizes(walk):
        try:
            one = reachable(walk, conditions, 0)
            starts = [leaf.outcome for leaf in leaves(split(conditions, one.start))]
        except Fault as fault:
            faults.append(fault)
            continue
        if not starts[0].is_lost and not is_stopped(walk, conditions):
            return one
        found.append(one)
    if not found:
        raise NoFormulaError(
            f"no formula: where the constants are large, {faults[0]}", "give numbers"
        )
    return found[0]


def is_stopped(walk: Walk, conditions: Region) -> bool:
    """Whether the walk stops at its start, for some of these constants."""
    return any(
        leaf.outcome for leaf in leaves(split(conditions, lambda r: stops_at_start(walk, r)))
    )


def _invalid_stops(invariant: Invariant) -> Iterator[Region]:
    """Where a move from a stop leaves a range. The walk never makes it, but PRISM would refuse."""
    walk = invariant.walk
    endless = replace(walk, target=(), avoided=(), cost=())

    def is_invalid(region: Region) -> bool:
        try:
            moves = step(endless, region).taken if step(walk, region).rule != "step" else ()
        except Fault:
            return True
        made = (move for move, _, rest in moves if rest != 0)
        return not all(region.holds(x.put(move.values)) for move in made for x in walk.ranges)

    for piece in invariant.pieces:
        own = leaves(split(piece.region(invariant.conditions), is_invalid))
        yield from (leaf.region for leaf in own if leaf.outcome)


def _distinct(divisors: Sequence[tuple[Expr, Region]]) -> Iterator[tuple[Expr, Region]]:
    """One determinant may be written in several ways, by the terms of its recurrence."""
    terms, seen = Terms({}), []
    for value, region in divisors:
        if value.has(Recurrent):
            factors = [
                str(x) for x, _ in terms.form(value).top.factor()[1] if terms.opaque(Form.of(x))
            ]
            if factors in seen:
                continue
            seen.append(factors)
        yield value, region


class _Search:
    def __init__(
        self, invariant: Invariant, quantities: Sequence[str], guesser: guessing.Guesser
    ) -> None:
        self.guesser, self.plans = guesser, list[Plan]()
        self.invariant, self.walk, self.quantities = invariant, invariant.walk, quantities
        self.verifier = Verifier(self.walk, [])
        self.at_start: dict[str, Expr] = {}
        self.tidied: dict[Expr, Expr] = {}
        self.is_ranked = True
        self.has_moved = not is_stopped(self.walk, invariant.conditions)

    def run(self) -> Solved:
        for piece in self.invariant.pieces:
            piece.values.clear()
        self._solve("chance")
        is_sure, asked = self.at_start["chance"] == 1, ["probability"]
        if self.at_start["chance"] != 0:
            asked += (x for x in self.quantities if x.startswith("conditional") != is_sure)
        needed = {function for name in asked for function in QUANTITIES[name]}
        for function in (name for name in FUNCTIONS[1:] if name in needed):
            self._solve(function)
        formulas = {name: self._formula(name) for name in asked}
        is_timed = self.walk.is_timed and "first" in needed
        self.is_ranked = not is_timed or any(piece.is_lost for piece in self.invariant.pieces)
        pieces = self._merged().pieces
        conditions = self._conditions(pieces, formulas)
        pruned = {x: replace(x, bounds=essential(x.bounds, conditions)) for x in pieces}
        final = Invariant(self.walk, conditions, pruned.values())
        self.verifier.vouched = {(pruned[x], name) for x, name in self.verifier.vouched}
        self.verifier.divisors.clear()
        for _, fault in self._faults(final, formulas):
            raise fault
        walk = self.walk
        taken = list(map(sympy.Symbol, (*walk.names, *walk.integers, *walk.reals)))
        for piece in final.pieces:
            piece.values = {name: as_sums(value, taken) for name, value in piece.values.items()}
        formulas = {name: as_sums(formula, taken) for name, formula in formulas.items()}
        divisors = [
            (as_sums(value, taken), own) for value, own in _distinct(self.verifier.divisors)
        ]
        return Solved(final, formulas, self.is_ranked, divisors, self.plans)

    def _conditions(self, pieces: Sequence[Piece], formulas: Mapping[str, Expr]) -> Region:
        generic = self.invariant.conditions
        loose = Invariant(self.walk, natural_numbers(self.walk), pieces)

        def is_generic(region: Region) -> bool:
            return not region.narrowed(*generic.bounds).is_empty

        faults = list(self._faults(loose, formulas))
        if fault := next((fault for region, fault in faults if is_generic(region)), None):
            raise fault
        faulty = [region for region, _ in faults]
        faulty += (region for region in _invalid_stops(loose) if not is_generic(region))
        if (conditions := shutting_out(self.walk, generic, faulty)) is None:
            raise Fault("no conditions were found under which the solution holds")
        return conditions

    def _solve(self, function: str) -> None:
        invariant = self.invariant
        pieces = [piece for piece in invariant.pieces if not piece.is_lost]
        if function == "chance" and len(pieces) == len(invariant.pieces):
            values = dict.fromkeys(pieces, sympy.S.One)
        else:
            values = self._guessed(function, pieces)
        for piece, value in values.items():
            piece.values[function] = value
        self.verifier.functions = [*self.verifier.functions, function]
        start = next(leaves(split(invariant.conditions, invariant.start))).outcome
        self.at_start[function] = self._tidy(value_after(start, function, self.walk.start))

    def _guessed(self, function: str, pieces: Sequence[Piece]) -> dict[Piece, Expr]:
        invariant = self.invariant
        try:
            found = self.guesser.solve(invariant, function, pieces)
        except NoSolution:
            is_early = self.guesser.has_given_up and self.guesser.seconds < _LAST_TURN
            if is_early or (corner := quadrant(invariant)) is None:
                raise
            found = self.guesser.solve(
                invariant, function, [x for x in pieces if x is not corner.piece]
            )
            found = {piece: self._tidy(value, piece) for piece, value in found.items()}
            self.verifier.vouched.add((corner.piece, function))
            value, self.plans = by_visits(invariant, corner, function, found)
            return found | {corner.piece: value}
        return {piece: self._tidy(value, piece) for piece, value in found.items()}

    def _tidy(self, value: Expr, piece: Piece | None = None) -> Expr:
        conditions = self.invariant.conditions
        region = conditions if piece is None else piece.region(conditions)
        is_defined = partial(Verifier(self.walk, []).is_defined, region=region)
        if value in self.tidied and is_defined(self.tidied[value]):
            return self.tidied[value]
        try:
            self.tidied[value] = shortened(
                value, guessing.example(self.invariant, piece), is_defined
            )
            return self.tidied[value]
        except (ZeroDivisionError, Rejected):
            raise Fault("the solution that was found has no value at the start") from None

    def _formula(self, quantity: str) -> Expr:
        if quantity in ("probability", "at_target"):
            return self.at_start[QUANTITIES[quantity][-1]]
        mean = self.at_start["first"] / self.at_start["chance"]
        if quantity.endswith("mean"):
            return self._tidy(mean)
        return self._tidy(self.at_start["second"] / self.at_start["chance"] - mean**2)

    def _merged(self) -> Invariant:
        """Joined pieces may have no rank, where the first ones have."""
        found = merged(self.invariant, self.verifier)
        if not self.is_ranked:
            return found
        with suppress(Fault):
            set_ranks(found)
            return found
        set_ranks(self.invariant)
        return self.invariant

    def _faults(
        self, invariant: Invariant, formulas: Mapping[str, Expr]
    ) -> Iterator[tuple[Region, Fault]]:
        def at_start(region: Region) -> Fault | None:
            try:
                self._check_start(invariant, region, formulas)
            except Fault as fault:
                return fault
            return None

        for start in leaves(split(invariant.conditions, at_start)):
            if start.outcome is not None:
                yield start.region, start.outcome
        for piece in invariant.pieces:
            for leaf in leaves(invariant.tree(piece, self._check)):
                if isinstance(leaf.outcome, Fault) and not leaf.region.is_empty:
                    yield leaf.region, leaf.outcome

    def _check(self, piece: Piece, region: Region, visit: Visit) -> None:
        self.verifier.check(piece, region, visit)
        if self.is_ranked and visit.step.rule == "step" and not piece.is_lost:
            descent(piece, region, visit)

    def _check_start(
        self, invariant: Invariant, region: Region, formulas: Mapping[str, Expr]
    ) -> None:
        if self.has_moved and stops_at_start(self.walk, region):
            raise Fault("the walk may have stopped at its start")
        piece = invariant.start(region)
        self.verifier.require_defined(formulas.values(), region)
        own = (
            (value_after(piece, x, self.walk.start), value) for x, value in self.at_start.items()
        )
        if not self.verifier.are_equal(own, region):
            raise Fault("the formula depends on which piece holds the start")
