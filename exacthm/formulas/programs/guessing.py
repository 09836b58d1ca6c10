"""Try the guessers on one function of an invariant, in each order of the counters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice, permutations

import sympy
from flint import fmpq
from sympy import Expr, Symbol

from exacthm.errors import LimitError, Rejected
from exacthm.formulas.evaluation import Point
from exacthm.formulas.programs.equations import (
    Coordinates,
    NoSolution,
    Spans,
    System,
    first_step_system,
    solutions,
)
from exacthm.formulas.programs.guessers.polynomials import polynomials
from exacthm.formulas.programs.guessers.recurrences import is_levelled, recurrences
from exacthm.formulas.programs.linear import Linear, as_expressions
from exacthm.formulas.programs.pieces import Invariant, Piece
from exacthm.formulas.programs.reachable import cuts
from exacthm.formulas.programs.steps import factors
from exacthm.formulas.programs.terms import Terms
from exacthm.formulas.programs.verifying import Verifier
from exacthm.formulas.programs.walk import Walk
from exacthm.prover.deadline import OutOfTime, poll, time_limit

_MOST_ORDERS = 6
_PIECES_PER_TURN = 20
_WALLS = ((1, 1), (1, 2), (-1, 0), (-1, 1))
_FAILURES = (NoSolution, ZeroDivisionError, LimitError, Rejected)  # the last two: it is too large
_SUM = "t'"  # the name of a new coordinate, which no program can spell


def example(invariant: Invariant, piece: Piece | None = None) -> Point:
    """Values by which to choose the signs of a formula's factors."""
    walk, conditions = invariant.walk, invariant.conditions
    whole = (conditions if piece is None else piece.region(conditions)).example
    found = {Symbol(name): fmpq(whole.get(name, 1)) for name in (*walk.integers, *walk.names)}
    return found | {Symbol(name): fmpq(1, 3 + 2 * n) for n, name in enumerate(walk.reals)}


def _coordinates(walk: Walk) -> Iterator[Coordinates]:
    """A counter that moves one way only is a level, and is best solved for last."""

    def is_level(form: Linear) -> bool:
        changes = [form.put(move.values) - form for move in walk.moves]
        signs = {change.constant > 0 for change in changes if change.constant}
        return len(signs) <= 1 and not any(change.terms for change in changes)

    latest_first = walk.counters[::-1]
    counters = sorted(latest_first, key=lambda name: is_level(Linear.named(name)))
    yield from map(Coordinates, islice(permutations(counters), _MOST_ORDERS))
    own = (Linear(tuple(x for x in cut.terms if x[0] in counters)) for cut in cuts(walk))
    for form in dict.fromkeys(max(x, -x).reduced() for x in own if x.terms[1:]):
        for replaced in (name for name in counters if abs(form.factor(name)) == 1):
            kept = [name for name in counters if name != replaced]
            order = (*kept, _SUM) if is_level(form) else (_SUM, *kept)
            yield Coordinates(order, {_SUM: form})


def _denominators(walk: Walk) -> Iterator[Expr]:
    """What the weights divide by, if that holds several counters; and its neighbours too."""
    own = (factors(move.weight.value, walk.integers, walk.names).whole for move in walk.moves)
    for form in dict.fromkeys(form for whole in own for form, power in whole if power < 0):
        if len(set(form.names).intersection(walk.counters)) > 1 and not form.has(walk.phases):
            yield from (form.expr, form.expr * (form.expr - 1), form.expr * (form.expr + 1))


class Guesser:
    """It gives each attempt some `seconds`, and more for many pieces."""

    def __init__(self, seconds: float) -> None:
        self.seconds, self.has_given_up = seconds, False
        self.obstacles: list[str] = []

    def solve(
        self, invariant: Invariant, function: str, pieces: Sequence[Piece]
    ) -> dict[Piece, Expr]:
        """On pieces that lead to no other but lost ones."""
        walk = invariant.walk
        rational = (Coordinates(walk.counters, {}, below) for below in _denominators(walk))
        for coordinates in (*rational, *_coordinates(walk)):
            try:
                with time_limit(self.seconds * (1 + len(pieces) / _PIECES_PER_TURN)):
                    found = self._attempt(invariant, function, pieces, coordinates)
            except OutOfTime:
                poll()  # it may be the caller's limit that was met
                self.has_given_up = True
            except _FAILURES:
                continue
            else:
                return self._shortest(invariant, function, found, coordinates)
        raise NoSolution(*self.obstacles[:1])

    def _attempt(
        self,
        invariant: Invariant,
        function: str,
        pieces: Sequence[Piece],
        coordinates: Coordinates,
        wall: tuple[int, int] = (1, 0),
    ) -> dict[Piece, Expr]:
        system = first_step_system(
            invariant, function, coordinates, Terms(example(invariant)), pieces
        )
        guess = self._spans if coordinates.denominator == 1 else _low_polynomials
        for found in solutions(system._replace(wall=wall), coordinates.order, guess):
            sums = as_expressions(coordinates.sums)
            pairs = zip(pieces, system.unknowns, strict=True)
            return {x: found[own].xreplace(sums) / coordinates.below(own) for x, own in pairs}
        raise NoSolution

    def _shortest(
        self,
        invariant: Invariant,
        function: str,
        found: dict[Piece, Expr],
        coordinates: Coordinates,
    ) -> dict[Piece, Expr]:
        """Sums that do not close may cancel, if they start from a wall."""
        ways, verifier = [found], Verifier(invariant.walk, [])
        for wall in _WALLS if any(value.has(sympy.Sum) for value in found.values()) else ():
            with suppress(*_FAILURES, OutOfTime), time_limit(self.seconds):
                other = self._attempt(invariant, function, list(found), coordinates, wall)
                regions = (piece.region(invariant.conditions) for piece in other)
                if all(map(verifier.is_defined, other.values(), regions)):
                    ways.append(other)
            poll()
        return min(ways, key=_size)

    def _spans(self, system: System, counter: str) -> Iterator[Spans]:
        if not any(counter in unknown.counters for unknown in system.unknowns):
            yield {}
            return
        guessers = [recurrences, polynomials]
        for guesser in guessers[::-1] if is_levelled(system, counter) else guessers:
            try:
                yield from guesser(system, counter)
            except NoSolution as error:
                self.obstacles += error.args
            except (ZeroDivisionError, Rejected):
                continue


def _low_polynomials(system: System, counter: str) -> Iterator[Spans]:
    return islice(polynomials(system, counter), 1, 2)


def _size(values: Mapping[Piece, Expr]) -> tuple[int, int]:
    """First, how many different sums there are."""
    sums = {whole for value in values.values() for whole in value.atoms(sympy.Sum)}
    return len(sums), sum(map(sympy.count_ops, values.values()))
