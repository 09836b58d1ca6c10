"""What certified values at growing sizes suggest: that they are bounded, or that they tend to 0.

A sequence is bounded if its changes, one for each doubling of N, have a finite sum. Raabe's test
asks that they shrink faster than 1/log N. An error term that lacks a factor log N gives changes
that do not shrink at all. All of this is evidence, and none of it proof.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, TypeAlias

from flint import arb

Verdict: TypeAlias = Literal["consistent", "inconsistent", "undecided"]
Errors: TypeAlias = Sequence[tuple[int, arb]]  # each with its size

FEWEST = 5  # sizes
_SUMMABLE, _UNSUMMABLE = 1.4, 0.6  # changes like 1/log(N)^x have a finite sum for x > 1


def is_bounded(errors: Errors) -> bool:
    # Richardson's step takes out a part like 1/N, and leaves a sequence bounded or not as it was.
    smoothed = [(n, (n * late - m * early) / (n - m)) for (m, early), (n, late) in pairwise(errors)]
    return _fades(errors) or _settles(errors) or (len(smoothed) >= FEWEST and _settles(smoothed))


def persists(errors: Errors) -> bool:
    """Its changes keep their sign, and shrink too slowly to have a finite sum."""
    return all(a * b > 0 and abs(b) * g**_UNSUMMABLE > abs(a) for a, b, g in _changes(errors))


def bounded_above(errors: Errors) -> Verdict:
    changes = _changes(errors)
    before, last = changes[-1][:2]
    if is_bounded(errors):
        return "consistent"
    if before < 0 and last < 0 and not (abs(last) < abs(before) and _is_turning(changes)):
        return "consistent"
    if last > 0 and persists(errors):
        return "inconsistent" if errors[-1][1] > 0 else "undecided"
    # It may rise as slowly as -1/log(log(N)) does, and never pass 0.
    is_slowing = all(b > 0 and b * growth < a for a, b, growth in changes)
    return "consistent" if is_slowing and errors[-1][1] < 0 else "undecided"


def vanishing(gaps: Errors) -> tuple[Verdict, arb]:
    """With the limit that they extrapolate to. Its radius is an estimate, and no bound."""
    if all(gap.contains(0) for _, gap in gaps[-2:]):
        return "consistent", arb(0)
    in_logs = [
        (n, (math.log(n) * late - math.log(m) * early) / math.log(n / m))
        for (m, early), (n, late) in pairwise(gaps)
    ]
    ways = [gaps, in_logs, _aitken(gaps), _aitken(in_logs), _aitken(_aitken(gaps)), _wynn(gaps)]
    limit = min((_last(way) for way in ways if len(way) > 2), key=lambda ball: ball.rad())
    if not limit.contains(0):
        return "inconsistent", limit
    (_, before), (_, last) = gaps[-2:]
    is_sharp = not abs(last) > abs(before) and limit.rad() < abs(last) * 0.75
    return "consistent" if is_sharp or _fades(gaps) else "undecided", limit


def _aitken(values: Errors) -> Errors:
    """It takes out a part like a power of N. Only its last unbroken stretch is of use."""
    found: list[tuple[int, arb]] = []
    for (_, a), (_, b), (n, c) in zip(values, values[1:], values[2:], strict=False):
        is_shrinking = abs(c - b) < abs(b - a)
        found = [*found, (n, c - (c - b) ** 2 / (c - 2 * b + a))] if is_shrinking else []
    return found


def _wynn(values: Errors) -> Errors:
    """His rho step takes out a part like 1/(c + log N)."""
    found: list[tuple[int, arb]] = []
    for (k, a), (m, b), (n, c) in zip(values, values[1:], values[2:], strict=False):
        end = b + math.log(n / k) / (math.log(n / m) / (c - b) - math.log(m / k) / (b - a))
        found = [*found, (n, end)] if abs(c - b) < abs(b - a) and end.is_finite() else []
    return found


def _last(values: Errors) -> arb:
    """The last value, with room for the changes that are still to come."""
    (_, a), (_, b), (n, c) = values[-3:]
    before, last = abs(b - a).upper(), abs(c - b).upper()
    # Changes like 1/log(N)^1.4 add up to 2.5 log2(N) times the last.
    room = 2 * before if last < 0.7 * before else 2.5 * math.log2(n) * before.max(last)
    return c + arb(0, 1) * room


def _fades(errors: Errors) -> bool:
    last = [scaled for _, scaled in errors[-FEWEST:]]
    return all(abs(b) < abs(a) * 0.8 and a * b > 0 for a, b in pairwise(last))


def _changes(errors: Errors) -> list[tuple[arb, arb, float]]:
    """The last few changes by log N, each with the next, and the factor by which log N grew."""
    slopes = [
        ((late - early) / math.log(n / m), math.log(m * n))
        for (m, early), (n, late) in pairwise(errors[-FEWEST:])
    ]
    return [(a, b, later / earlier) for (a, earlier), (b, later) in pairwise(slopes)]


def _settles(errors: Errors) -> bool:
    """What the narrow balls cannot tell from a shrinking change counts as one."""
    changes = _changes(errors)
    if any(a * b < 0 or abs(b) * growth**_SUMMABLE > abs(a) for a, b, growth in changes):
        return False
    return not _is_turning(changes)


def _is_turning(changes: Sequence[tuple[arb, arb, float]]) -> bool:
    """Changes that shrink ever faster, though not all at once, are on their way through 0."""
    first, second, third = map(abs, (*changes[-2][:2], changes[-1][1]))
    return bool(third * first < second * second * 0.95 and third > second * 1e-3)
