"""Guess a simple condition that parts the points where a statement holds from those where it fails."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import combinations, groupby
from operator import eq, ge, gt, itemgetter, le, lt, ne
from typing import NamedTuple

from flint import fmpq

from exacthm.prover.evaluate import Point

_TRIMS = 3  # how many values at an end of one range may go, before a second condition is sought
_MOST_POINTS, _MOST_OFFSET = 1500, 4
_COMPARE = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne}


class Clause(NamedTuple):
    """`conditions` say the same as `words`, if the language of statements can."""

    words: str
    conditions: tuple[str, ...]
    test: Callable[[Point], bool]


class _Feature(NamedTuple):
    """A number that a point gives. `left <= right(c)` says that it is at most c."""

    of: Callable[[Point], fmpq]
    left: str
    right: Callable[[fmpq], str]
    is_whole: bool


def parting(
    good: Sequence[Point], bad: Sequence[Point], integers: Collection[str]
) -> list[Clause] | None:
    """One or two clauses that no bad point meets, and as many good ones as may be."""
    if not good or not good[0]:
        return None
    features = list(_features(list(good[0]), integers))
    parities = [_parity(name, odd) for name in good[0] if name in integers for odd in (0, 1)]
    good = good[:: len(good) // _MOST_POINTS + 1]

    def best(good: Sequence[Point], bad: Sequence[Point]) -> tuple[int, list[Clause]]:
        clauses = [clause for feature in features for clause in _runs(feature, good, bad)]
        clauses += (one for one in parities if not any(map(one.test, bad)))
        counted = ((sum(map(one.test, good)), [one]) for one in clauses)
        return max(counted, key=lambda pair: pair[0], default=(0, []))

    count, found = best(good, bad)
    trims = [one for feature in features for one in _trims(feature, [*good, *bad])]
    for first in [*parities, *trims] if count < len(good) * 9 // 10 else []:
        inside, left = (list(filter(first.test, points)) for points in (good, bad))
        if left and len(inside) > count * 9 // 8 + 1:
            more, second = best(inside, left)
            if more > count * 9 // 8 + 1 or (len(found) == 2 and more > count):
                count, found = more, [first, *second]
    return found if count else None


def _features(names: Sequence[str], integers: Collection[str]) -> Iterator[_Feature]:
    for name in names:
        yield _Feature(itemgetter(name), name, str, name in integers)
    for size, name in combinations(names, 2):
        if size in integers and name not in integers:
            yield _product(name, size)
        elif size in integers:
            yield from (_difference(times, name, size, True) for times in (1, 2))
        else:
            yield _difference(1, name, size, False)


def _product(name: str, size: str) -> _Feature:
    return _Feature(lambda point: point[name] * point[size], f"{name}*{size}", str, False)


def _difference(times: int, name: str, size: str, is_whole: bool) -> _Feature:
    return _Feature(
        lambda point: times * point[name] - point[size],
        name if times == 1 else f"{times}*{name}",
        lambda c: f"{size} {'-' if c < 0 else '+'} {abs(c)}" if c else size,
        is_whole,
    )


def _parity(name: str, odd: int) -> Clause:
    words = f"{'odd' if odd else 'even'} {name}"
    return Clause(words, (), lambda point: int(point[name]) % 2 == odd)


def _bounded(feature: _Feature, *ends: tuple[str, fmpq]) -> Clause:
    def test(point: Point) -> bool:
        value = feature.of(point)
        return all(_COMPARE[op](value, end) for op, end in ends)

    conditions = [f"{feature.left} {op} {feature.right(end)}" for op, end in ends]
    before = f"{feature.right(ends[0][1])} {ends[0][0].replace('>', '<')} " * (len(ends) > 1)
    return Clause(before + conditions[-1], tuple(conditions), test)


def _is_plain(feature: _Feature, end: fmpq) -> bool:
    """A large offset, as in 2*k >= N - 31, fits the points by chance."""
    return feature.right is str or abs(end) <= _MOST_OFFSET


def _runs(feature: _Feature, good: Sequence[Point], bad: Sequence[Point]) -> Iterator[Clause]:
    """The longest stretches of its values that no bad point has; and all values but some bad ones."""
    spoilt = set(map(feature.of, bad))
    values = sorted(spoilt.union(map(feature.of, good)))
    runs = [list(run) for is_bad, run in groupby(values, spoilt.__contains__) if not is_bad]

    def end(op: str, inside: fmpq, step: int) -> list[tuple[str, fmpq]]:
        """Between a real value that is good and the next that is bad, the simpler is the end."""
        if not 0 <= (place := values.index(inside) + step) < len(values):
            return []
        is_open = not feature.is_whole and values[place].height_bits() < inside.height_bits()
        return [(op, values[place]) if is_open else (op + "=", inside)]

    for run in sorted(runs, key=len)[:-3:-1] if spoilt else []:
        ends = end(">", run[0], -1) + end("<", run[-1], 1)
        is_single = len(run) == 1 and len(ends) == 2
        if all(_is_plain(feature, value) for _, value in ends):
            yield _bounded(feature, *([("==", run[0])] if is_single else ends))
    if len(runs) != 2 or (runs[0][0], runs[1][-1]) != (values[0], values[-1]):
        return
    if len(spoilt) == 1 and _is_plain(feature, min(spoilt)):
        yield _bounded(feature, ("!=", min(spoilt)))
    elif feature.left in good[0] and feature.right is str:
        (below,), (above,) = end("<", runs[0][-1], 1), end(">", runs[1][0], -1)
        low, high = _bounded(feature, below), _bounded(feature, above)
        op = ">=" if "=" in below[0] and "=" in above[0] else ">"
        outside = "*".join(
            f"({feature.left} - {c})".replace("- -", "+ ") for _, c in (below, above)
        )
        yield Clause(
            f"{low.words} or {high.words}",
            (f"{outside} {op} 0".replace(f"({feature.left} - 0)", feature.left),),
            lambda point: low.test(point) or high.test(point),
        )


def _trims(feature: _Feature, points: Sequence[Point]) -> Iterator[Clause]:
    values = sorted(set(map(feature.of, points)))
    for count in range(1, min(_TRIMS + 1, len(values) - 1)):
        for op, value in ((">=", values[count]), ("<=", values[-1 - count])):
            if _is_plain(feature, value):
                yield _bounded(feature, (op, value))
