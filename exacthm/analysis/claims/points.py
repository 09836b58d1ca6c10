"""The points at which a statement is tried: each variable in turn, in the range that is left to it."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from math import isqrt
from typing import Literal, NamedTuple, TypeAlias

from flint import fmpq

from exacthm.analysis.claims.values import TESTED_ONLY
from exacthm.checker.terms import Statement, free, instance, number
from exacthm.errors import InputError, Rejected
from exacthm.numbers.syntax import Relation, subterms
from exacthm.prover.evaluate import Evaluator, Point, TooLarge, Undefined
from exacthm.prover.tactics import root_points

# From a variable, the values of those before it, and the conditions that it completes.
Choices: TypeAlias = Callable[[str, Point, Sequence[Relation]], Iterable[fmpq]]
# all: every integer, up to some width. edges: the ends and the middle. far: large values too.
# plain: for what is fixed in a limit, which may set in only late just inside an open end.
# wide: for what ranges with the size, nearer to each end and further out as that grows.
Style: TypeAlias = Literal["all", "edges", "far", "plain", "wide"]

_LOWEST, _FAR = -2, 10**4
_WIDTHS = {1: 64, 2: 12, 3: 5}  # by the number of variables beside the size
_UNBOUNDED_WIDTH = 12
_LARGE = (20, 51, 100, 1000)
_TWELFTHS = (3, 4, 8, 9)
_SIMPLE = [
    fmpq(*pair)
    for pair in ((1, 2), (1, 1), (2, 1), (1, 10), (0, 1), (-1, 2), (1, 3), (9, 10), (3, 1), (-1, 1))
]
_MORE = [fmpq(*pair) for pair in ((3, 2), (10, 1), (-2, 1), (1, 100), (100, 1), (-10, 1), (5, 1))]


def grid(
    statement: Statement, names: Sequence[str], choices: Choices, evaluator: Evaluator
) -> Iterator[Point]:
    """The chosen points that meet the conditions, in order."""

    def extend(point: dict[str, fmpq]) -> Iterator[Point]:
        if len(point) == len(names):
            yield point
            return
        name = names[len(point)]
        ready = _completed(statement, name, point)
        for value in choices(name, point, ready):
            if _admits(ready, extended := {**point, name: value}, evaluator):
                yield from extend(extended)

    return extend({})


def _completed(statement: Statement, name: str, point: Point) -> list[Relation]:
    return [
        condition
        for condition in statement.conditions
        if name in (used := free(condition.left, condition.right)) and used <= {*point, name}
    ]


def _admits(conditions: Sequence[Relation], point: Point, evaluator: Evaluator) -> bool:
    """A condition that has no value is a fault of the statement, so its point is kept."""
    try:
        for condition in conditions:
            with suppress(Undefined):
                if not evaluator.holds(condition, point):
                    return False
    except TooLarge:
        return False
    return True


class Span(NamedTuple):
    """An integer's range, where None is no end; and the values at which its conditions turn."""

    low: int | None
    high: int | None
    turns: list[int]

    def first(self, width: int) -> int:
        if self.low is not None:
            return self.low
        return _LOWEST if self.high is None else min(_LOWEST, self.high - width)


class Sampler:
    """`names` are in the order in which they are chosen.

    `cuts` has, for each integer, the least value after which a listing of all values was stopped.
    """

    def __init__(self, statement: Statement, names: Sequence[str], evaluator: Evaluator) -> None:
        self.statement, self.names, self.evaluator = statement, names, evaluator
        self.named = {*evaluator.functions, *TESTED_ONLY}
        self.cuts: dict[str, int] = {}

    def points(self, given: Mapping[str, fmpq], style: Style) -> Iterator[Point]:
        """With the given values, and chosen ones for the other variables."""
        others = len(self.names) - len(given)

        def choices(name: str, point: Point, ready: Sequence[Relation]) -> Iterable[fmpq]:
            if name in given:
                return [given[name]]
            if name in self.statement.integers:
                return map(fmpq, self._integers(name, point, style, others))
            return self._reals(name, point, ready, style, others)

        return grid(self.statement, self.names, choices, self.evaluator)

    def span(self, name: str, point: Point) -> Span | None:
        """None if no value is found for it."""
        ready = _completed(self.statement, name, point)
        roots = [int(root) for root in _roots(ready, point, True, self.named)]
        far = _FAR + 2 * max(map(abs, roots), default=0)
        tried = sorted({-far, *range(_LOWEST, 4), far, *(r + i for r in roots for i in range(3))})

        def fits(value: int) -> bool:
            return _admits(ready, {**point, name: fmpq(value)}, self.evaluator)

        fitting, turns = {value: fits(value) for value in tried}, []
        for low, high in pairwise(tried):
            if (is_low := fitting[low]) != fitting[high]:
                while high - low > 1:
                    middle = (low + high) // 2
                    low, high = (middle, high) if fits(middle) == is_low else (low, middle)
                turns.append(low if is_low else high)
        if not any(fitting.values()):
            return None
        return Span(None if fitting[-far] else turns[0], None if fitting[far] else turns[-1], turns)

    def _integers(self, name: str, point: Point, style: Style, others: int) -> list[int]:
        if (span := self.span(name, point)) is None:
            return []
        width = _WIDTHS.get(others, 3)
        width = min(width, _UNBOUNDED_WIDTH) if span.high is None else width
        first, high = span.first(width), span.high
        if style == "all":
            if high is None or high > first + width:
                high = first + width
                self.cuts[name] = min(high, self.cuts.get(name, high))
            return list(range(first, high + 1))
        found = {first, first + 1, *span.turns}
        if high is not None:
            found |= {high - 1, (first + high) // 2} if others < 3 else set()
            if style == "wide" and others == 1:
                found |= {first + (high - first) * n // 12 for n in _TWELFTHS}
                found.add(first + isqrt(high - first))
        elif style == "wide":
            found |= {first + 2, first + self._reach(point)}
        elif style == "far":
            found |= {max(first, 0) + step for step in _LARGE}
        else:
            found |= {first + 2, *(int(abs(value)) for value in list(point.values())[:1])}
        if span.low is None:
            found |= {0, 1, *(-step for step in _LARGE if style == "far")}
        return sorted(found)

    def _reach(self, point: Point) -> int:
        """It outgrows the size, unless it may be a count of steps on a chain."""
        return int(point[self.names[0]]) ** (1 if self.evaluator.functions else 2)

    def _reals(
        self, name: str, point: Point, ready: Sequence[Relation], style: Style, others: int
    ) -> list[fmpq]:
        def fits(value: fmpq) -> bool:
            return _admits(ready, {**point, name: value}, self.evaluator)

        def ends_of(one: Relation) -> list[fmpq]:
            return _roots([one], point, False, self.named) or _turns(
                sorted(_SIMPLE + _MORE),
                lambda x: _admits([one], {**point, name: x}, self.evaluator),
            )

        ends = sorted({end for one in ready for end in ends_of(one)})
        room = min([fmpq(1), *(high - low for low, high in pairwise(ends))])
        shares = [fmpq(1, 2)]
        if others == 1 and style not in ("edges", "plain"):
            parts = 64 if len(self.names) == 1 else 4
            shares += (fmpq(i, parts) for i in range(1, parts))
        between = [low + (high - low) * t for t in shares for low, high in pairwise(ends)]
        usual = [*_SIMPLE, *_MORE, *(end + step for step in _SIMPLE[:3] for end in ends)]
        usual += (end - step for step in _SIMPLE[:3] for end in ends)
        if len(self.names) == 1:
            usual += (fmpq(i, 8) for i in range(-40, 41))
        count = 3 if style not in ("all", "far") or others > 2 else 6 if others == 2 else 12
        if len(self.names) == others and others <= 2 and not self.evaluator.functions:
            count = len(usual)
        simple = list(filter(fits, dict.fromkeys(usual)))[:count]
        if style == "plain":
            return list(dict.fromkeys([*ends, *simple, *between, fmpq(0), fmpq(-1, 2)]))
        nearness, sizes = ([100, 10**6], [*_LARGE[::3]]) if style == "far" else ([100], [])
        if style == "wide":
            nearness, sizes = [100, int(point[self.names[0]]) ** 3], [self._reach(point)]
        inside = [end + side * room / n for n in nearness for end in ends for side in (1, -1)]
        large = [fmpq(side * n) for n in sizes for side in (1, -1)]
        small = [fmpq(side, n) for n in nearness for side in (1, -1)] * (style == "far")
        return list(dict.fromkeys([*ends, *simple, *between, *inside, *large, *small]))


def _roots(
    conditions: Sequence[Relation], point: Point, whole: bool, named: Container[str]
) -> list[fmpq]:
    values, found = {name: number(value) for name, value in point.items()}, set()
    for condition in conditions:
        if any(
            part.text in named
            for side in (condition.left, condition.right)
            for part in subterms(side)
        ):
            continue
        with suppress(Rejected, InputError):
            near = root_points([own := instance(condition, values)], whole)
            (name,) = free(own.left, own.right)
            is_root = partial(_admits, [own._replace(op="==")], evaluator=Evaluator())
            found.update([x for x in near if not whole and is_root({name: x})] or near)
    return sorted(found)


def _turns(values: Sequence[fmpq], fits: Callable[[fmpq], bool]) -> list[fmpq]:
    """Near each end of a range that no polynomial bounds, on its inner side."""
    found = []
    for low, high in pairwise(values):
        if (is_low := fits(low)) != fits(high):
            for _ in range(10):
                middle = (low + high) / 2
                low, high = (middle, high) if fits(middle) == is_low else (low, middle)
            found.append(low if is_low else high)
    return found
