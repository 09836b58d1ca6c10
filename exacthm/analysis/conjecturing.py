"""Compute exact values at growing sizes, until something fits them or the time is up."""

import math
import time
from collections import Counter
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations, count, pairwise, permutations, product
from typing import NamedTuple, TypeAlias

import sympy
from flint import fmpq
from sympy import Expr

from exacthm.analysis.asking.evidence import Conjecture, Sizes
from exacthm.errors import ExactHMError, InputError, LimitError, NoFormulaError
from exacthm.formulas.fitting.relations import Element, Point
from exacthm.formulas.fitting.search import (
    MOST_IRREGULAR,
    Fit,
    fit,
    forms,
    from_on,
    in_order,
    is_tested_enough,
)
from exacthm.formulas.fitting.terms import evaluated
from exacthm.numbers.scalars import INFINITY, Scalar, symbols_of
from exacthm.prover.deadline import OutOfTime, poll, time_limit
from exacthm.wording import option

MAX_SIZES = 3
_STAGES = {1: (40, 80, 160), 2: (120, 300, 700), 3: (220, 560, 1200)}  # values before each try
_EARLY_VALUES, _EARLY_SECONDS = 10, 3.0  # slow values are tried sooner
_FOR_LAST_TRY = 0.25  # of the time
_MOST_FAILURES = {1: 60, 2: 400, 3: 800}  # in a row

Quantities: TypeAlias = Mapping[str, Scalar]  # by name; None where one is not defined


class Guess(NamedTuple):
    formulas: dict[str, Scalar]
    conditions: list[Expr]
    conjecture: Conjecture
    notes: list[str]


def conjectured(ask: Callable[[Point], Quantities], names: Sequence[str], seconds: float) -> Guess:
    """`ask` raises InputError at a size that is not valid, and LimitError at one that is too large."""
    if len(names) > MAX_SIZES:
        raise NoFormulaError(
            f"a guess takes up to {MAX_SIZES} open integers, not {', '.join(names)}",
            f"give a number for {', '.join(names[MAX_SIZES:])}, or for as many of the others",
        )
    table = _Table(ask, [sympy.Symbol(name) for name in names])
    ends, spare = time.thread_time() + seconds, _FOR_LAST_TRY * seconds
    try:
        for _ in table.growing(ends - spare, seconds):
            with time_limit(max(ends - time.thread_time(), spare)):
                if (found := table.guess()) is not None:
                    return found
    except OutOfTime:
        poll()
        table.is_late = True
    raise table.refusal(seconds)


def _expected(took: Sequence[float]) -> float:
    """The time of the next value. One slow value alone may only have loaded a library."""
    if len(took) < 3 or min(took[-3:]) <= 0:
        return 0
    return took[-1] * min(took[-1] / took[-2], took[-2] / took[-3])


def _points(variables: int) -> Iterator[Point]:
    """Of positive integers, by their sum."""
    for whole in count(variables):
        for cuts in combinations(range(1, whole), variables - 1):
            yield tuple(high - low for low, high in pairwise((0, *cuts, whole)))


@dataclass
class _Table:
    ask: Callable[[Point], Quantities]
    variables: list[Expr]
    rows: dict[Point, Quantities] = field(default_factory=dict)
    invalid: dict[Point, InputError] = field(default_factory=dict)
    too_large: LimitError | None = None
    is_late: bool = False
    unfitted: str = ""

    def growing(self, ends: float, seconds: float) -> Iterator[None]:
        """Add rows, and pause wherever a fit is worth trying."""
        stages, failures = _STAGES[len(self.variables)], 0
        tried, tried_at = 0, time.thread_time()
        took: list[float] = []
        for point in _points(len(self.variables)):
            began = time.thread_time()
            # One call into FLINT cannot be stopped, so a value far out of reach is not begun.
            self.is_late = began >= ends or _expected(took) > seconds
            if self.is_late or not self._added(point, ends - began):
                break
            failures = failures + 1 if point in self.invalid else 0
            if failures > _MOST_FAILURES[len(point)]:
                break
            if failures:
                continue
            now, size = time.thread_time(), len(self.rows)
            took.append(now - began)
            if size in stages or (size >= _EARLY_VALUES and now - tried_at > _EARLY_SECONDS):
                yield
                tried, tried_at = size, time.thread_time()
            if size == stages[-1]:
                break
        if len(self.rows) > tried:
            yield

    def _added(self, point: Point, seconds: float) -> bool:
        try:
            with time_limit(seconds):
                self.rows[point] = self.ask(point)
        except InputError as error:
            self.invalid[point] = error
        except LimitError as error:
            self.too_large = error.within(f"at {self._named(point)}")
        except OutOfTime:
            poll()
            self.is_late = True
        return self.too_large is None and not self.is_late

    def guess(self) -> Guess | None:
        fits: dict[str, Fit] = {}
        for name in self.rows[in_order(self.rows)[-1]]:
            if (found := self._fit(name) or self._fit_quotient(name, fits)) is None:
                self.unfitted = name
                return None
            fits[name] = found
        least = tuple(max(lows) for lows in zip(*(f.least for f in fits.values()), strict=True))
        used = in_order([point for found in fits.values() for point in found.fitted])
        rows = from_on(tuple(min(column) for column in zip(*used, strict=True)), self.rows)
        fitted, later = rows[: (end := rows.index(used[-1]) + 1)], rows[end:]
        points = from_on(least, self.rows)
        tested = from_on(least, later)
        if not is_tested_enough(len(fitted), len(tested)):
            return None
        initial = {term: x for found in fits.values() for term, x in found.initial.items()}
        conjecture = Conjecture(self._sizes(fitted), self._sizes(tested), initial)
        formulas = {name: found.formula for name, found in fits.items()}
        conditions, notes = self._region(least, points)
        return Guess(formulas, conditions, conjecture, notes)

    def _fit(self, name: str) -> Fit | None:
        """A quantity that is infinite or undefined at the last size must stay so, to be fitted."""
        last = self.rows[in_order(self.rows)[-1]][name]
        if _is_finite(last):
            return self._regular(self._finite(name), name)
        alike = {point: fmpq(0) for point, row in self.rows.items() if row.get(name) is last}
        found = self._regular(alike, name)
        return found and Fit(last, found.least, found.fitted)

    def _fit_quotient(self, name: str, fits: Mapping[str, Fit]) -> Fit | None:
        """A later moment may have a power of the chance below it, or of a mean's denominator."""
        closed = (x.formula for x in fits.values() if _is_finite(x.formula) and not x.initial)
        earlier = next((x for x in closed if not x.is_rational_function()), None)
        if earlier is None:
            return None
        below = sympy.denom(earlier)
        for scale in dict.fromkeys([earlier, earlier**2, below, below**2]):
            scaled = {}
            for point, value in self._finite(name).items():
                with suppress(ArithmeticError):  # which leaves a gap
                    if (factor := evaluated(scale, self.variables, point)) != 0:
                        scaled[point] = value * factor
            if (above := self._regular(scaled, name)) is not None and not above.initial:
                return replace(above, formula=above.formula / scale)
        return None

    def _finite(self, name: str) -> dict[Point, Element]:
        return {point: row[name] for point, row in self.rows.items() if _is_finite(row.get(name))}

    def _regular(self, values: Mapping[Point, Element], name: str) -> Fit | None:
        """Only the first few sizes may lack a value."""
        first, gaps = [min(column) for column in zip(*self.rows, strict=True)], self._gaps(values)
        corners = (
            tuple(low + skip for low, skip in zip(first, skips, strict=True))
            for skips in in_order(list(product(range(MOST_IRREGULAR + 1), repeat=len(first))))
        )
        corner = next((corner for corner in corners if not from_on(corner, gaps)), None)
        if corner is None or not values:
            return None
        taken = {symbol.name for symbol in (*self.variables, *symbols_of([values[max(values)]]))}
        while name in taken:
            name += "_"
        regular = {point: values[point] for point in from_on(corner, values)}
        return fit(regular, self.variables, name, self._step())

    def _step(self) -> int:
        """Of one size, only every second or third value may be valid."""
        first, *later = (point[0] for point in self.rows)
        return math.gcd(*(n - first for n in later)) or 1 if len(self.variables) == 1 else 1

    def _gaps(self, present: Container[Point]) -> list[Point]:
        points = list(self.rows)
        if len(self.variables) == 1:
            points = [(n,) for n in range(points[0][0], points[-1][0] + 1, self._step())]
        return [point for point in points if point not in present]

    def _region(self, least: Point, points: list[Point]) -> tuple[list[Expr], list[str]]:
        """Lower bounds, and whatever other simple conditions keep out sizes that are not valid."""
        conditions = [x >= low for x, low in zip(self.variables, least, strict=True)]
        outside = from_on(least, self.invalid)
        if (step := self._step()) > 1:
            conditions.append(sympy.Eq(sympy.Mod(self.variables[0], step), least[0] % step))
            outside = [point for point in outside if (point[0] - least[0]) % step == 0]
        for i, j in permutations(range(len(least)), 2):
            most = max(point[i] - point[j] for point in points)
            if any(point[i] - point[j] == most + 1 for point in outside):
                conditions.append(self.variables[i] <= self.variables[j] + most)
                outside = [point for point in outside if point[i] - point[j] <= most]
        for i, x in enumerate(self.variables):
            most = max(point[i] for point in points)
            if sum(point[i] > most for point in outside) > MOST_IRREGULAR:
                conditions.append(x <= most)
                outside = [point for point in outside if point[i] <= most]
        notes = [
            f"the guess is only for sizes that have a value; at {self._named(point)}: "
            + self.invalid[point].cause
            for point in outside[:1]
        ]
        return conditions, notes

    def _sizes(self, points: Sequence[Point]) -> Sizes:
        columns = zip(self.variables, zip(*points, strict=True), strict=True)
        return Sizes(len(points), {x.name: (min(column), max(column)) for x, column in columns})

    def _named(self, point: Point) -> str:
        return ", ".join(f"{x} = {n}" for x, n in zip(self.variables, point, strict=True))

    def refusal(self, seconds: float) -> ExactHMError:
        if not self.rows and self.too_large is not None:
            return self.too_large
        if not self.rows and len(self.invalid) > MOST_IRREGULAR:
            times = Counter(map(str, self.invalid.values()))
            point, error = max(self.invalid.items(), key=lambda item: times[str(item[1])])
            return error if times[str(error)] > 1 else error.within(f"at {self._named(point)}")
        which = (
            f" of {self.unfitted}" if self.unfitted and len(self.rows[max(self.rows)]) > 1 else ""
        )
        values = self._sizes(list(self.rows)) if self.rows else "0 values"
        cause = f"no guess{which} fits: computed {values}, and tried {forms(len(self.variables))}"
        *others, last = self.variables
        cure = f"give a number for {' or '.join(map(str, self.variables))}"
        finite = self._finite(self.unfitted)
        if finite and (gaps := in_order(self._gaps(finite))[MOST_IRREGULAR:]):
            cause += f"; there is no finite value at {self._named(gaps[0])}"
            if not others:
                cure = f"if that is by parity, put 2*m or 2*m + 1 for {last}"
        elif self.too_large is not None:
            cause += f"; {self.too_large.cause}"
            cure = f"for more values raise {option('max_states')}, or {cure}"
        elif self.is_late:
            cause += f"; it stopped at its limit of {seconds:g} s"
            cure = f"raise it with {option('time_limit')}, or {cure}"
        return NoFormulaError(cause, cure)


def _is_finite(value: Scalar) -> bool:
    return value is not None and value is not INFINITY
