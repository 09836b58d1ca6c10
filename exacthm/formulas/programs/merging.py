"""Join pieces that one formula serves. That shortens a proof, and lets it hold at small sizes."""

from __future__ import annotations

from dataclasses import replace

from exacthm.formulas.programs.linear import Linear
from exacthm.formulas.programs.pieces import Invariant, Piece
from exacthm.formulas.programs.regions import Region, leaves, split
from exacthm.formulas.programs.steps import Fault
from exacthm.formulas.programs.verifying import Verifier

_REACH = 4  # how far a bound may move


def merged(invariant: Invariant, verifier: Verifier) -> Invariant:
    walk, conditions = invariant.walk, invariant.conditions
    regions = {piece: piece.region(conditions) for piece in invariant.pieces}
    pieces = sorted(invariant.pieces, key=lambda one: len(regions[one].equations(walk.counters)))
    vouched = {piece for piece, _ in verifier.vouched}

    def join(wide: Piece, other: Piece) -> Piece | None:
        if (wide.phase, wide.is_lost) != (other.phase, other.is_lost) or {wide, other} & vouched:
            return None
        pairs = ((wide.values[name], other.values[name]) for name in wide.values)
        if not verifier.are_equal(pairs, regions[other]):
            return None
        both = (regions[wide], regions[other])
        moved = (_loosened(bound, both) for bound in (*wide.bounds, *other.bounds))
        joined = replace(wide, bounds=tuple(dict.fromkeys(filter(None, moved))))
        regions[joined] = joined.region(conditions)
        rest = (piece for piece in pieces if piece not in (wide, other))
        return (
            joined
            if _is_sound(
                joined, wide, other, Invariant(walk, conditions, [joined, *rest]), verifier
            )
            else None
        )

    place = 0
    while place < len(pieces):
        for other in pieces[place + 1 :]:
            if (joined := join(pieces[place], other)) is not None:
                pieces[place] = joined
                pieces.remove(other)
                break
        else:
            place += 1
    return Invariant(walk, conditions, pieces)


def _loosened(bound: Linear, regions: tuple[Region, Region]) -> Linear | None:
    looser = (bound + n for n in range(_REACH))
    return next((one for one in looser if all(region.known(one) for region in regions)), None)


def _is_sound(
    joined: Piece, wide: Piece, other: Piece, invariant: Invariant, verifier: Verifier
) -> bool:
    """Only its new states need all the checks."""

    def examine(region: Region) -> bool:
        try:
            verifier.require_defined(joined.values.values(), region)
            if not any(all(map(region.holds, old.bounds)) for old in (wide, other)):
                verifier.check(joined, region, invariant.visit(joined, region))
        except Fault:
            return False
        return True

    return all(leaf.outcome for leaf in leaves(split(joined.region(invariant.conditions), examine)))
