"""Gaussian elimination on linear recurrences: Euclid's algorithm takes the place of division."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Generic, TypeAlias, TypeVar

from exacthm.checker.normal_form import ONE, ZERO, Form
from exacthm.prover.forms import quotient

Function = TypeVar("Function", bound=Hashable)
Shift: TypeAlias = Callable[[Form, int], Form]
Mixture: TypeAlias = dict[Hashable, Form]  # a sum of multiples of constants, which the keys name


def added(total: dict[Function, Form], key: Function, form: Form) -> None:
    if (value := total.pop(key, ZERO) + form) != ZERO:
        total[key] = value


@dataclass(eq=False)
class Row(Generic[Function]):
    """Σ factor·function(x + shift), and the sources, add up to 0."""

    factors: dict[Function, dict[int, Form]]
    sources: Mixture

    def order(self, function: Function) -> int:
        return max(self.factors[function]) - min(self.factors[function])

    def size(self) -> int:
        return sum(
            len(x.top) + len(x.bottom) for own in self.factors.values() for x in own.values()
        )

    def reduce(self, pivot: Row[Function], function: Function, shift: Shift) -> None:
        """Until its order in the function is less than the pivot's."""
        while function in self.factors and self.order(function) >= pivot.order(function):
            top, own_top = max(pivot.factors[function]), max(self.factors[function])
            by = own_top - top
            lead = shift(pivot.factors[function][top], by)
            scale = ZERO - quotient(self.factors[function][own_top], lead)
            for other, factors in pivot.factors.items():
                own = self.factors.setdefault(other, {})
                for place, factor in factors.items():
                    added(own, place + by, scale * shift(factor, by))
                if not own:
                    del self.factors[other]
            for key, source in pivot.sources.items():
                added(self.sources, key, scale * shift(source, by))


def triangular(
    rows: Sequence[Row[Function]], shift: Shift
) -> tuple[list[tuple[Function, Row[Function]]], list[Row[Function]]]:
    """Rows, each with a function that no later one has; and those left with sources alone."""
    users: dict[Function, dict[Row[Function], None]] = defaultdict(dict)
    for row in rows:
        for function in row.factors:
            users[function][row] = None

    def cost(function: Function) -> tuple[int, int]:
        own = [(row.order(function), len(row.factors)) for row in users[function]]
        order, length = min(own, default=(0, 0))
        return order, (len(own) - 1) * (length - 1)

    serial, pivots = count(), []
    waiting = [(cost(function), next(serial), function) for function in users]
    heapq.heapify(waiting)
    while waiting:
        expected, _, function = heapq.heappop(waiting)
        if (now := cost(function)) > expected:
            heapq.heappush(waiting, (now, next(serial), function))
            continue
        while own := list(users[function]):
            pivot = min(own, key=lambda row: (row.order(function), row.size()))
            for row in own:
                if row is not pivot or not own[1:]:
                    for other in row.factors:
                        del users[other][row]
                if row is not pivot:
                    row.reduce(pivot, function, shift)
                    for other in row.factors:
                        users[other][row] = None
            if not own[1:]:
                pivots.append((function, pivot))
    return pivots, [row for row in rows if row.sources and not row.factors]


def solved(
    pivots: Sequence[tuple[Function, Row[Function]]],
    shift: Shift,
    solve: Callable[[Function, Sequence[Form], Mixture], Mixture],
) -> Mapping[Function, Mixture]:
    """`solve` finds f from the factors of f(x), f(x + 1), … and their total.

    A function that no row determines is a constant of its own.
    """
    values: dict[Function, Mixture] = {}
    for function, row in reversed(pivots):
        own = row.factors[function]
        first, total = min(own), {key: ZERO - source for key, source in row.sources.items()}
        for other, factors in row.factors.items():
            if other is function:
                continue
            for key, value in values.setdefault(other, {other: ONE}).items():
                for place, factor in factors.items():
                    added(total, key, ZERO - factor * shift(value, place))
        operator = [shift(own.get(place, ZERO), -first) for place in range(first, max(own) + 1)]
        values[function] = solve(
            function, operator, {k: shift(x, -first) for k, x in total.items()}
        )
    return values
