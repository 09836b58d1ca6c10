"""Hitting times over ranges of parameters."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from flint import fmpq

from exacthm.analysis.answer import Answer
from exacthm.analysis.building import ModelLike, assignments
from exacthm.analysis.hitting import hit
from exacthm.analysis.request import Method
from exacthm.analysis.workers import mapped
from exacthm.errors import InputError, LimitError, flag, quoted
from exacthm.formats.pictures import (
    curve_style,
    new_figure,
    save_figure,
    suffix_of,
)
from exacthm.formats.progress import with_progress
from exacthm.formats.report import Cell, Exact, Report, Result, rounded
from exacthm.numbers.decimals import DEFAULT_DIGITS
from exacthm.numbers.printing import text
from exacthm.numbers.reading import read
from exacthm.numbers.scalars import INFINITY, is_number, to_sympy

SWEPT = (
    "N",
    "s",
    "k",
    "p",
    "ones",
    "at_target",
    "indels",
    "transitions",
    "hot_spots",
    "ratio",
    "d",
    "moves",
    "within",
)
MAX_POINTS = 100_000
_SECONDS_BEFORE_WORKERS = 1.0


@dataclass(frozen=True, repr=False)
class Sweep(Result):
    """Each row has the parameters that were given, and the answer there."""

    rows: list[tuple[dict[str, Any], Answer]]
    notes: tuple[str, ...] = ()

    def report(self) -> Report:
        records: list[dict[str, Cell]] = []
        for point, answer in self.rows:
            cells: dict[str, Cell] = {
                name: int(v) if is_number(v) and v.q == 1 else Exact(v) for name, v in point.items()
            }
            records.append(
                cells
                | ({} if answer.exact is None else {"value": Exact(answer.exact)})
                | {"decimal": rounded(answer.decimal)}
            )
        return Report(
            {"rows": records},
            header=list(records[0]),
            rows=[list(record.values()) for record in records],
        )

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Against the parameter with the most values, one curve for each value of the others."""
        values = {name: {point[name] for point, _ in self.rows} for name in self.rows[0][0]}
        across = max(
            values,
            key=lambda name: len(values[name]) * all(map(is_number, values[name])),
            default=None,
        )
        if (
            across is None
            or not all(map(is_number, values[across]))
            or any(answer.decimal is None for _, answer in self.rows)
        ):
            raise InputError("--plot needs a range, and a number for every parameter")
        if any(abs(value) > 10**300 for value in values[across]):
            raise InputError(f"{flag(across)} is too large to plot")
        curves: dict[str, list[tuple[float, float]]] = {}
        for point, answer in self.rows:
            label = ", ".join(
                f"{name} = {text(v)}"
                for name, v in point.items()
                if name != across and len(values[name]) > 1
            )
            # The logarithm is taken from the digits, since a time may be beyond a float.
            mantissa, _, exponent = str(answer.decimal).partition("e")
            height = (
                math.log10(float(mantissa)) + int(exponent or 0)
                if 0 < float(mantissa) < math.inf
                else math.nan
            )
            curves.setdefault(label, []).append((float(point[across]), height))
        heights = [y for curve in curves.values() for _, y in curve if not math.isnan(y)] or [0.0]
        huge, figure = max(heights) > 300, new_figure()
        axes = figure.subplots()
        for i, (label, curve) in enumerate(curves.items()):
            axes.plot(
                [x for x, _ in curve],
                [y if huge else 10**y for _, y in curve],
                label=label,
                **curve_style(i),
            )
        axes.set(
            xlabel=across, ylabel="log10 of the mean hitting time" if huge else "mean hitting time"
        )
        axes.set_yscale("log" if not huge and max(heights) - min(heights) > 1.5 else "linear")
        if len(curves) > 1:
            axes.legend(fontsize="small")
        save_figure(figure, path)


def sweep(
    model: ModelLike,
    *,
    plot: str | os.PathLike[str] | None = None,
    method: Method = "auto",
    approx: bool = False,
    digits: int = DEFAULT_DIGITS,
    workers: int | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Sweep:
    """`hit` at every combination of values. A range is "5..50", "0..1:1/4", "1,3,5" or an iterable.

    Combinations that are not valid, such as k > N, are left out with a note.

    >>> [answer.value for _, answer in sweep("basic", N="1..4", d="N").rows]
    [1, 4, 10, 64/3]
    """
    if plot is not None:
        suffix_of(plot)
    ranges = {
        name: _values(name, options.pop(name)) for name in SWEPT if options.get(name) is not None
    }
    named = assignments(options.pop("set", None))
    ranges |= {name: _values(name, given) for name, given in named.items()}
    if math.prod(map(len, ranges.values())) > MAX_POINTS:
        raise LimitError(f"a sweep may have at most {MAX_POINTS} points")
    points = [dict(zip(ranges, values, strict=True)) for values in product(*ranges.values())]
    shared = model, list(named), options | {"method": method, "approx": approx, "digits": digits}
    outcomes = list(
        with_progress(_outcomes(shared, points, workers, scheduler), len(points), "sweeping")
    )
    faults = [outcome for outcome in outcomes if isinstance(outcome, InputError)]
    rows = [
        (point, _received(answer))
        for point, answer in zip(points, outcomes, strict=True)
        if isinstance(answer, Answer)
    ]
    if not rows:
        raise faults[0]
    notes = (
        (f"{len(faults)} of {len(points)} points were left out; the first because {faults[0]}",)
        if faults
        else ()
    )
    result = Sweep(
        rows, tuple(dict.fromkeys([*notes, *(note for _, answer in rows for note in answer.notes)]))
    )
    if plot is not None:
        result.plot(plot)
    return result


def _outcomes(
    shared: Any, points: list[dict[str, Any]], workers: int | None, scheduler: str | None
) -> Iterator[Answer | InputError]:
    """Starting processes takes a second, so a short sweep does without."""
    began, done = time.monotonic(), 0
    while (
        scheduler is None
        and workers is None
        and done < len(points)
        and time.monotonic() - began < _SECONDS_BEFORE_WORKERS
    ):
        yield _at_point(shared, points[done])
        done += 1
    yield from mapped(
        _at_point, shared, [(point,) for point in points[done:]], workers, scheduler, threads=False
    )


def _at_point(shared: Any, point: dict[str, Any]) -> Answer | InputError:
    model, named, options = shared
    flags = {name: value for name, value in point.items() if name not in named}
    flags |= {"set": {name: point[name] for name in named}} if named else {}
    try:
        answer = hit(model, **options | flags)
    except InputError as error:
        return error
    travels = answer.exact is None or answer.exact is INFINITY or is_number(answer.exact)
    return answer if travels else replace(answer, exact=to_sympy(answer.exact))


def _received(answer: Answer) -> Answer:
    """Infinity is a marker, and a copy from another process is not the same object."""
    return replace(answer, exact=INFINITY) if isinstance(answer.exact, float) else answer


def _values(name: str, given: Any) -> list[Any]:
    if not isinstance(given, str):
        values = [
            read(value, flag(name)) for value in (given if isinstance(given, Iterable) else [given])
        ]
    else:
        values = [
            value
            for part in given.split(",")
            for value in (_span(name, part) if ".." in part else [read(part, flag(name))])
        ]
    if not values:
        raise InputError(f"{flag(name)} {quoted(given)} is an empty range")
    return values


def _span(name: str, part: str) -> list[fmpq]:
    ends, _, stride = part.partition(":")
    low, high, step = (read(piece, flag(name)) for piece in (*ends.split("..", 1), stride or "1"))
    if not all(map(is_number, (low, high, step))) or step <= 0:
        raise InputError(
            f"{flag(name)} {quoted(part)}: a range has numbers for ends, and a positive step; points "
            f"past N are left out"
        )
    if not stride and (low.q, high.q) != (1, 1):
        raise InputError(f"{flag(name)} {quoted(part)} needs a step, as in 0.1..0.5:0.1")
    if (high - low) / step >= MAX_POINTS:
        raise LimitError(f"a sweep may have at most {MAX_POINTS} points")
    return [low + i * step for i in range(int(((high - low) / step).floor()) + 1)]
