"""Find a rank that some move lowers from each state, so that the walk surely stops.

Work back from where it has stopped. A rank has three parts, compared in order: the round in which
its piece was settled; some counters, with signs; and the steps until those next fall.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cache
from itertools import permutations, product

from exacthm.formulas.programs.linear import Linear
from exacthm.formulas.programs.pieces import Invariant, Piece
from exacthm.formulas.programs.steps import Fault

_MOST_COUNTERS = 3


def set_ranks(invariant: Invariant) -> None:
    steps = {
        piece: [leaf for leaf in invariant.visits(piece) if leaf.outcome.step.rule == "step"]
        for piece in invariant.pieces
        if not piece.is_lost
    }
    counters = list(map(Linear.named, invariant.walk.counters))
    orders = [
        tuple(counter * sign for counter, sign in zip(some, signs, strict=True))
        for size in range(min(len(counters), _MOST_COUNTERS) + 1)
        for some in permutations(counters, size)
        for signs in product((1, -1), repeat=size)
    ]

    @cache
    def ways(piece: Piece, order: Sequence[Linear]) -> list[list[tuple[Piece, int]]]:
        """For each leaf, where its moves lead, with −1 if they lower the order and 0 if they keep it."""
        found = []
        for leaf in steps[piece]:
            own = []
            for taken, there in leaf.outcome.moves:
                if taken.move.may_vanish:
                    continue
                falls = (part - part.put(taken.move.values) for part in order)
                first = next((x for x in falls if not leaf.region.implies(x, -x)), None)
                own.append(
                    (there, 0 if first is None else -1 if leaf.region.known(first - 1) else 1)
                )
            found.append(own)
        return found

    def led_out(
        left: Collection[Piece], hoped: Collection[Piece], order: Sequence[Linear]
    ) -> dict[Piece, int]:
        """Those of the hoped pieces that lead out, or lower the order, and in how many steps."""
        found: dict[Piece, int] = {}

        def helps(there: Piece, change: int) -> bool:
            return there not in left or there in {-1: hoped, 0: found, 1: ()}[change]

        def is_ready(piece: Piece) -> bool:
            return all(any(helps(*move) for move in own) for own in ways(piece, order))

        while ready := [piece for piece in hoped if piece not in found and is_ready(piece)]:
            found |= dict.fromkeys(ready, max(found.values(), default=-1) + 1)
        return found

    def depths(left: Collection[Piece], order: Sequence[Linear]) -> dict[Piece, int]:
        """For the most pieces, of those left, that this order settles."""
        hoped = left
        while len(found := led_out(left, hoped, order)) < len(hoped):
            hoped = found
        return found

    for piece in invariant.pieces:
        piece.rank = (Linear(),)
    left, level = dict.fromkeys(piece for piece in steps if steps[piece]), 0
    while left:
        order, best = orders[0], depths(left, orders[0])
        for other in orders[1:]:
            if len(best) < len(left) and len(found := depths(left, other)) > len(best):
                order, best = other, found
        if not best:
            raise Fault("no proof was found that the walk stops")
        level += 1
        for piece, depth in best.items():
            last = [Linear((), depth)] if any(best.values()) else []
            piece.rank = (Linear((), level), *order, *last)
            del left[piece]
    if all(piece.rank[0].constant == 1 for piece in invariant.pieces):
        for piece in invariant.pieces:
            piece.rank = piece.rank[1:]
