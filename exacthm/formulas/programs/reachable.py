"""Find an invariant: pieces that hold the start, and that no step leaves.

The guards cut each phase into cells. Each cell that is reached keeps those bounds, from a fixed
list, that all its points so far have met. z3 then looks for a step that leaves, until none does.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from itertools import combinations
from typing import TypeAlias

import sympy

from exacthm.errors import NoFormulaError
from exacthm.formulas.programs.linear import Linear
from exacthm.formulas.programs.pieces import Invariant, Phase, Piece, first_phase, phase_after
from exacthm.formulas.programs.regions import Point, Region, leaves, split
from exacthm.formulas.programs.steps import factors, step
from exacthm.formulas.programs.walk import Condition, Move, Walk

MOST_PIECES = 2000
_NEAR = 4  # a form's first value is taken for its least only if it is so small
_Cell: TypeAlias = tuple[Phase, tuple[int, ...]]


def invariant(walk: Walk, conditions: Region, margin: int) -> Invariant:
    """The states within `margin` of a cut are cells of their own. It may raise a `Fault`."""
    search = _Search(walk, conditions, margin)
    pieces = list(search.pieces())
    found = Invariant(walk, conditions, pieces)
    _mark_lost(found)
    return found


def cuts(walk: Walk) -> Iterator[Linear]:
    """The bounds at which what a step does may change."""
    guards = (guard for guard, _ in (*walk.commands, *walk.cost, *walk.of))
    for condition in (walk.target, walk.avoided, *guards):
        yield from (bound for parts in condition for part in parts for bound in part.bounds)
    for move in (move for move in walk.moves if move.values):
        for form, _ in factors(move.weight.value, walk.integers, walk.names).whole:
            yield from (form, form - 1)


def _forms(walk: Walk) -> Iterator[Linear]:
    """Those that may have a bound: the counters, their sums, and what some steps conserve."""
    counters = list(map(Linear.named, walk.counters))
    shifts = {
        tuple(
            (move.values.get(name, own) - own)
            for name, own in zip(walk.counters, counters, strict=True)
        )
        for move in walk.moves
    }
    rows = sorted(
        {tuple(x.constant for x in row) for row in shifts if not any(x.terms for x in row)}
    )
    gains = [*counters, *(x + y * sign for x, y in combinations(counters, 2) for sign in (1, -1))]
    for some in (rows, *([row] for row in rows if any(row))) if counters and rows else ():
        for vector in sympy.Matrix(some).nullspace():
            scale = sympy.ilcm(1, *(entry.q for entry in vector))
            gains.append(Linear.of(zip(walk.counters, map(int, scale * vector), strict=True)))
    yield from (gain - gain.put(walk.start) for gain in gains)
    yield from (x - y for x, y in combinations(counters, 2))


def _holds(condition: Condition, point: Point) -> bool:
    return any(
        all(all(bound.at(point) >= 0 for bound in bounds) != negated for bounds, negated in parts)
        for parts in condition
    )


class _Search:
    def __init__(self, walk: Walk, conditions: Region, margin: int) -> None:
        self.walk, self.conditions, self.margin = walk, conditions, margin
        self.forms = list(dict.fromkeys(form * sign for form in _forms(walk) for sign in (1, -1)))
        self.all_cuts = list(dict.fromkeys(cuts(walk)))
        if margin:  # a counter that is copied or reflected hands its cuts on
            handed = (
                cut.put(move.values)
                for cut in self.all_cuts
                for move in walk.moves
                if cut.put(move.values).terms != cut.terms
            )
            self.all_cuts = list(dict.fromkeys([*self.all_cuts, *handed, *self.walk.ranges]))
        self.cuts = cache(self._cuts)
        self.floors: dict[_Cell, dict[Linear, int]] = {}
        self.waiting: dict[_Cell, None] = {}

    def _cuts(self, phase: Phase) -> list[list[Linear]]:
        """In runs of parallel ones, each of which implies those before it."""
        fixed = {name: Linear((), value) for name, value in phase}
        runs: dict[Linear, set[int]] = defaultdict(set)
        for cut in (cut.put(fixed).reduced() for cut in self.all_cuts):
            if lead := next(filter(None, map(cut.factor, self.walk.counters)), 0):
                upright = cut if lead > 0 else ~cut
                near = range(upright.constant - self.margin, upright.constant + self.margin + 1)
                runs[Linear(upright.terms)].update(near)
        return [[form + n for n in sorted(ends, reverse=True)] for form, ends in runs.items()]

    def _cell(self, phase: Phase, holds: Callable[[Linear], bool]) -> _Cell:
        return phase, tuple(sum(map(holds, run)) for run in self.cuts(phase))

    def _bounds(self, cell: _Cell) -> list[Linear]:
        found = [form - floor for form, floor in self.floors[cell].items()]
        for run, count in zip(self.cuts(cell[0]), cell[1], strict=True):
            found += run[count - 1 : count] if count else []
            found += [~bound for bound in run[count : count + 1]]
        return found + [bound for bound in self.walk.ranges if not bound.has(self.walk.phases)]

    def _region(self, cell: _Cell) -> Region:
        return Region((*self.conditions.bounds, *self._bounds(cell)), dict(cell[0]))

    def _follow(self, point: Point) -> None:
        """Take it in, and its successors for as long as they teach something."""
        walk, points = self.walk, [point]
        while points:
            point = points.pop()
            is_inside = all(bound.at(point) >= 0 for bound in self.walk.ranges)
            if not (is_inside and self._learn(point)):
                continue
            if not (_holds(walk.target, point) or _holds(walk.avoided, point)):
                enabled = (one for one in walk.commands if _holds(one.guard, point))
                moves = (
                    move for one in enabled for move in one.moves if self._is_made(move, point)
                )
                points += (_after(point, move.values) for move in moves)

    def _is_made(self, move: Move, point: Point) -> bool:
        whole, rest = factors(move.weight.value, self.walk.integers, self.walk.names)
        return rest != 0 and all(form.at(point) for form, _ in whole)

    def _learn(self, point: Point) -> bool:
        phase = tuple((name, point[name]) for name in self.walk.phases)
        cell = self._cell(phase, lambda bound: bound.at(point) >= 0)
        if (old := self.floors.get(cell)) is None:
            if len(self.floors) == MOST_PIECES:
                raise NoFormulaError(f"the program has over {MOST_PIECES} kinds of state")
            values = ((form, form.at(point)) for form in self.forms)
            new = {form: n if n <= _NEAR else 1 for form, n in values if n >= -_NEAR}
        else:
            lowered = ((form, floor, form.at(point)) for form, floor in old.items())
            new = {
                form: floor if n >= floor else min(n, 1)
                for form, floor, n in lowered
                if n >= min(floor, -1)
            }
        if new != old:
            self.floors[cell], self.waiting[cell] = new, None
        return new != old

    def _onward(self, phase: Phase, region: Region) -> list[tuple[Move, _Cell]]:
        found = []
        for move, _, rest in step(self.walk, region).taken:
            if rest != 0 and all(
                region.holds(bound.put(move.values)) for bound in self.walk.ranges
            ):
                holds = partial(_holds_after, region, move.values)
                found.append((move, self._cell(phase_after(phase, move.values), holds)))
        return found

    def _take_in(self, region: Region, values: Mapping[str, Linear], cell: _Cell) -> None:
        """Widen the cell until it holds each state that these values make of the region."""
        if cell not in self.floors:
            self._follow(_after(region.example, values))
        while cell in self.floors:
            bounds = [(form - floor).put(values) for form, floor in self.floors[cell].items()]
            if not bounds or (point := region.outside(*bounds)) is None:
                return
            self._follow(_after(point | {x: n.constant for x, n in region.fixed.items()}, values))

    def pieces(self) -> Iterator[Piece]:
        start, phase = self.walk.start, first_phase(self.walk)

        def first_cell(region: Region) -> _Cell | None:
            is_inside = all(region.holds(bound.put(start)) for bound in self.walk.ranges)
            return self._cell(phase, partial(_holds_after, region, start)) if is_inside else None

        for leaf in leaves(split(self.conditions, first_cell)):
            if leaf.outcome is not None:
                self._take_in(leaf.region, start, leaf.outcome)
        while self.waiting:
            del self.waiting[cell := next(iter(self.waiting))]
            for part in leaves(split(self._region(cell), partial(self._onward, cell[0]))):
                for move, following in part.outcome:
                    self._take_in(part.region, move.values, following)
        for cell in self.floors:
            region = self._region(cell)
            bounds = (bound.reduced() for bound in self._bounds(cell))
            kept = (x for x in bounds if x in self.walk.ranges or region.attains(x))
            yield Piece(cell[0], tuple(dict.fromkeys(kept)))


def _holds_after(region: Region, values: Mapping[str, Linear], bound: Linear) -> bool:
    return region.holds(bound.put(values))


def _after(point: Point, values: Mapping[str, Linear]) -> Point:
    return point | {name: value.at(point) for name, value in values.items()}


def _mark_lost(found: Invariant) -> None:
    """A piece is lost if no run of pieces leads from it to the target."""
    earlier: dict[Piece, set[Piece]] = defaultdict(set)
    waiting = []
    for piece in found.pieces:
        for leaf in found.visits(piece):
            waiting += [piece] if leaf.outcome.step.rule == "target" else []
            for _, following in leaf.outcome.moves:
                earlier[following].add(piece)
    for piece in found.pieces:
        piece.is_lost = True
    while waiting:
        if (piece := waiting.pop()).is_lost:
            piece.is_lost = False
            waiting += earlier[piece]
