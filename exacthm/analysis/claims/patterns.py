"""Guess a simple condition that parts the points where a statement holds from those where it fails."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import combinations, groupby
from typing import NamedTuple

from flint import fmpq

from exacthm.prover.evaluate import Point

_TRIMS = 3  # how many values at an end of one range may go, before a second condition is sought
_MOST_POINTS = 1500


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
        yield _Feature(lambda point, x=name: point[x], name, str, name in integers)
    for size, name in combinations(names, 2):
        is_whole = size in integers and name in integers
        if size in integers and not is_whole:
            yield _Feature(
                lambda point, x=name, n=size: point[x] * point[n], f"{name}*{size}", str, False
            )
            continue
        for times in (1, 2) if is_whole else (1,):
            yield _Feature(
                lambda point, x=name, n=size, times=times: times * point[x] - point[n],
                f"2*{name}" if times == 2 else name,
                lambda c, n=size: f"{n} {'-' if c < 0 else '+'} {abs(c)}" if c else n,
                is_whole,
            )


def _parity(name: str, odd: int) -> Clause:
    words = f"{'odd' if odd else 'even'} {name}"
    return Clause(words, (), lambda point: int(point[name]) % 2 == odd)


def _between(feature: _Feature, low: fmpq | None, high: fmpq | None) -> Clause:
    def test(point: Point) -> bool:
        value = feature.of(point)
        return (low is None or low <= value) and (high is None or value <= high)

    ends = [("==", low)] if low == high else [(">=", low), ("<=", high)]
    conditions = [f"{feature.left} {op} {feature.right(c)}" for op, c in ends if c is not None]
    words = f"{feature.right(low)} <= {conditions[1]}" if conditions[1:] else conditions[0]
    return Clause(words, tuple(conditions), test)


def _runs(feature: _Feature, good: Sequence[Point], bad: Sequence[Point]) -> Iterator[Clause]:
    """The longest stretch of its values that no bad point has; and all values but a bad one."""
    spoilt = set(map(feature.of, bad))
    values = sorted(spoilt.union(map(feature.of, good)))
    runs = [list(run) for is_bad, run in groupby(values, spoilt.__contains__) if not is_bad]
    for run in sorted(runs, key=len)[:-3:-1] if spoilt else []:
        low, high = (None if run[end] == values[end] else run[end] for end in (0, -1))
        yield _between(feature, *((run[0],) * 2 if len(run) == 1 and low is None else (low, high)))
    if len(spoilt) == 1 and len(runs) == 2:
        (value,) = spoilt
        words = f"{feature.left} != {feature.right(value)}"
        yield Clause(words, (words,), lambda point: feature.of(point) != value)


def _trims(feature: _Feature, points: Sequence[Point]) -> Iterator[Clause]:
    values = sorted(set(map(feature.of, points)))
    for count in range(1, min(_TRIMS + 1, len(values) - 1)):
        yield _between(feature, values[count], None)
        yield _between(feature, None, values[-1 - count])
