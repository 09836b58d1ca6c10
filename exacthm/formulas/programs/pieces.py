"""An invariant in pieces, and the piece that each step leads to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from sympy import Expr

from exacthm.formulas.programs.linear import Linear
from exacthm.formulas.programs.regions import Leaf, Region, Tree, leaves, split
from exacthm.formulas.programs.steps import Fault, Step, Taken, step
from exacthm.formulas.programs.walk import Walk

_THIN = 6  # a formula need not hold beyond a strip so narrow, so its states are taken one by one
Phase: TypeAlias = tuple[tuple[str, int], ...]


@dataclass(eq=False)
class Piece:
    """The states of one phase that meet the bounds. From a lost one the target is never met."""

    phase: Phase
    bounds: tuple[Linear, ...]
    is_lost: bool = False
    values: dict[str, Expr] = field(default_factory=dict)
    rank: tuple[Linear, ...] = ()

    def region(self, conditions: Region) -> Region:
        return Region((*conditions.bounds, *self.bounds), dict(self.phase))


class Visit(NamedTuple):
    """A step, with the piece that each of its moves leads to; None if its weight is 0."""

    step: Step
    following: Sequence[Piece | None] = ()

    @property
    def moves(self) -> list[tuple[Taken, Piece]]:
        pairs = zip(self.step.taken, self.following, strict=True)
        return [(taken, piece) for taken, piece in pairs if piece is not None]


def phase_after(phase: Phase, values: Mapping[str, Linear]) -> Phase:
    before = dict(phase)
    return tuple((name, values[name].at(before) if name in values else n) for name, n in phase)


def first_phase(walk: Walk) -> Phase:
    return tuple((name, walk.start[name].constant) for name in walk.phases)


class Invariant:
    """Pieces, for the constants in `conditions`. They may overlap."""

    def __init__(self, walk: Walk, conditions: Region, pieces: Iterable[Piece]) -> None:
        self.walk, self.conditions, self.pieces = walk, conditions, list(pieces)
        self._of_phase: dict[Phase, list[Piece]] = defaultdict(list)
        self._visits: dict[Piece, list[Leaf[Visit]]] = {}
        for piece in self.pieces:
            self._of_phase[piece.phase].append(piece)

    def start(self, region: Region) -> Piece:
        try:
            return _holding(self._of_phase[first_phase(self.walk)], region, self.walk.start)
        except Fault:
            raise Fault("the start may lie outside its range") from None

    def visit(self, piece: Piece, region: Region) -> Visit:
        for one in self.walk.variables:
            if not all(map(region.holds, one.bounds)):
                raise Fault(f"{one.name} may leave its range, {one.low}..{one.high}")
        found = step(self.walk, region)
        following = [self._following(piece, region, taken) for taken in found.taken]
        for bound in () if piece.is_lost else region.bounds:
            if bound.has(self.walk.counters) and region.implies(-bound + _THIN):
                region.holds(bound - 1)
        return Visit(found, following)

    def _following(self, piece: Piece, region: Region, taken: Taken) -> Piece | None:
        if taken.rest == 0:
            return None
        others = self._of_phase[phase_after(piece.phase, taken.move.values)]
        candidates = (other for other in others if other.is_lost or not piece.is_lost)
        nearest = sorted(candidates, key=lambda other: other is not piece)
        return _holding(nearest, region, taken.move.values)

    def tree(
        self, piece: Piece, check: Callable[[Piece, Region, Visit], object] = lambda *_: None
    ) -> Tree[Visit | Fault]:
        """The piece, split until each step is one thing. `check` may raise a `Fault` too."""

        def examine(region: Region) -> Visit | Fault:
            try:
                check(piece, region, visit := self.visit(piece, region))
            except Fault as fault:
                return fault
            return visit

        return split(piece.region(self.conditions), examine)

    def visits(self, piece: Piece) -> list[Leaf[Visit]]:
        """It raises the first fault."""
        if piece not in self._visits:
            found = []
            for leaf in leaves(self.tree(piece)):
                if isinstance(leaf.outcome, Fault):
                    raise leaf.outcome
                found.append(Leaf(leaf.region, leaf.outcome))
            self._visits[piece] = found
        return self._visits[piece]


def _holding(pieces: Sequence[Piece], region: Region, values: Mapping[str, Linear]) -> Piece:
    """One that holds the state with these values."""
    possible = []
    for piece in pieces:
        bounds = [bound.put(values) for bound in piece.bounds]
        if all(region.known(bound) is not False for bound in bounds):
            if all(map(region.known, bounds)):
                return piece
            possible += bounds
    for bound in possible:
        region.holds(bound)
    raise Fault(f"{' or '.join(values) or 'a variable'} may leave its range")


def descent(piece: Piece, region: Region, visit: Visit) -> tuple[int, int]:
    """A move that lowers the rank, and the first part of the rank that it changes."""
    for number, (taken, there) in enumerate(visit.moves):
        if taken.move.assumed or taken.move.may_vanish:
            continue
        for place, (now, later) in enumerate(zip(piece.rank, there.rank, strict=False)):
            fall = now - later.put(taken.move.values)
            if region.implies(fall - 1):
                return number, place
            if not region.implies(fall, -fall):
                break
    raise Fault("no proof was found that the walk stops")
