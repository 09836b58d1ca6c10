"""Try a statement size by size, for as long as the time allows."""

import re
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from flint import ctx, fmpq

from exacthm.analysis.asking.isolation import isolated
from exacthm.analysis.claims.finite import CLOSE_DIGITS, Findings, range_text
from exacthm.analysis.claims.points import Sampler, Style
from exacthm.analysis.claims.reading import Claim
from exacthm.analysis.claims.values import evaluator_of
from exacthm.errors import LimitError
from exacthm.prover.counterexamples import Counterexample
from exacthm.prover.deadline import OutOfTime, time_limit
from exacthm.prover.evaluate import Evaluator, Point

SMALL, LISTED = 10, 60  # how many sizes are tried in full before a proof is sought, and after
_LADDER = (16, 25, 50, 51, 100, 101, 200, 500, 1000, 3000, 10**4, 10**5)
_BEYOND = (2 * 10**4, 10**6, 10**9, 10**20, 10**100)  # for a statement that needs no chain
_EXACT_UP_TO = 40  # past this size, balls are tried first
_MOST_EMPTY = 300  # sizes that may be passed over in search of the first with a point
_BATCH_SECONDS, _PRECISION = 0.5, 256


class Round(NamedTuple):
    """The points of one size; or all the points, if the statement has no integer."""

    size: int | None
    style: Style


@dataclass
class Clock:
    """The processor time that is left. Work in other processes is charged to it."""

    left: float


class _Batch(NamedTuple):
    findings: Findings
    costs: dict[Round, float]  # of the rounds that were finished
    cuts: dict[str, int]
    seconds: float
    is_late: bool


class Search:
    """Each batch of rounds has a process of its own, so one that is ended loses nothing earlier."""

    def __init__(self, claim: Claim, clock: Clock) -> None:
        self.statement, self.clock = claim.statement, clock
        self.exact, self.balls = (evaluator_of(claim.quantities, x) for x in (False, True))
        self.has_quantities = bool(claim.quantities)
        self.is_tested_only = bool(claim.tested_only())
        names = claim.order()
        self.sampler = Sampler(self.statement, names, self.exact)
        self.size = names[0] if names and names[0] in self.statement.integers else None
        self.findings = Findings()
        self.known: list[Point] = []  # from another search
        self.is_careful = False
        self.stuck: set[Round] = set()  # whose process had to be ended
        self.costs: dict[Round, float] = {}
        self.first = 0
        self.last: int | None = None

    def begin(self, seconds: float) -> None:
        """Find the least size that has a point."""
        with suppress(OutOfTime, LimitError):
            self.first, self.last = isolated(partial(self._sizes, seconds), seconds)

    def _sizes(self, seconds: float) -> tuple[int, int | None]:
        with time_limit(seconds):
            if self.size is None or (span := self.sampler.span(self.size, {})) is None:
                return 0, None
            first = span.first(LISTED)
            sizes = range(first, first + _MOST_EMPTY)
            return next(
                (n for n in sizes if any(self._points(Round(n, "edges")))), first
            ), span.high

    def listed(self, count: int) -> list[Round]:
        if self.size is None:
            return [Round(None, "all")]
        last = max(self.first + count - 1, count if self.first > -count else self.first)
        return self._rounds(range(self.first, last + 1), "all")

    def far(self) -> list[Round]:
        """Small sizes, with large values of the other variables."""
        if self.size is None:
            return [Round(None, "far")]
        return self._rounds([self.first + step for step in (0, 1, 2, 5)], "far")

    def large(self, most: int | None = None) -> list[Round]:
        if self.size is None:
            return []
        ladder = _LADDER if self.has_quantities else _LADDER + _BEYOND
        sizes = {n for n in ladder if most is None or n <= most} | {
            2 * abs(self.first),
            10 * abs(self.first),
        }
        sizes |= set() if self.last is None else {self.last - 1, self.last}
        return self._rounds(sorted(n for n in sizes if n > self.first + SMALL), "edges")

    def _rounds(self, sizes: Sequence[int], style: Style) -> list[Round]:
        return [Round(n, style) for n in sizes if self.last is None or n <= self.last]

    def run(self, rounds: Sequence[Round], seconds: float, until_failure: bool = True) -> None:
        """In order, until one is too slow."""
        left = min(seconds, self.clock.left)
        while left > 0 and not (until_failure and self.findings.failed):
            if (waiting := self._waiting(rounds, self.costs, left)) == []:
                return
            try:
                batch = isolated(partial(self._batch, rounds, left, until_failure), left)
            except (OutOfTime, LimitError):
                self.clock.left -= left
                if self.is_careful:
                    self.stuck.add(waiting[0])
                    return
                # What that batch had found is quickly found again, with a process for each round.
                self.is_careful, left = True, _BATCH_SECONDS
                continue
            self.findings.add(batch.findings)
            self.costs |= batch.costs
            self.sampler.cuts = batch.cuts
            left, self.clock.left = left - batch.seconds, self.clock.left - batch.seconds
            if batch.is_late or waiting[0] not in self.costs:
                return

    def _waiting(
        self, rounds: Sequence[Round], costs: dict[Round, float], seconds: float
    ) -> list[Round]:
        """None, if the next would not fit the time even at a cost in proportion to its size."""
        waiting = [one for one in rounds if one not in costs]
        if waiting and waiting[0] in self.stuck:
            return []
        done = rounds[: rounds.index(waiting[0])] if waiting else []
        if len(done) > 1 and done[-1].size and waiting[0].style == "edges":
            growth = (waiting[0].size or 0) / done[-1].size
            if costs[done[-1]] > 0.05 and costs[done[-1]] * min(growth, 100) ** 2 > seconds:
                return []
        return waiting

    def _batch(self, rounds: Sequence[Round], seconds: float, until_failure: bool) -> _Batch:
        found, began, is_late = Findings(), time.thread_time(), False
        costs: dict[Round, float] = {}
        known = {frozenset(point.items()) for point in (*self.known, *self.findings.tried())}
        try:
            with time_limit(seconds), ctx.workprec(_PRECISION):
                while (spent := time.thread_time() - began) < _BATCH_SECONDS:
                    if not (waiting := self._waiting(rounds, self.costs | costs, seconds - spent)):
                        break
                    one = waiting[0]
                    points = (p for p in self._points(one) if frozenset(p.items()) not in known)
                    found.test(self.statement, points, self._evaluators(one), until_failure)
                    if until_failure and found.failed:
                        break
                    costs[one] = time.thread_time() - began - spent
                    if self.is_careful:
                        break
        except (OutOfTime, MemoryError):
            is_late = True
        return _Batch(found, costs, self.sampler.cuts, time.thread_time() - began, is_late)

    def _evaluators(self, one: Round) -> list[Evaluator]:
        """Balls are quicker for a large chain, but never show that two sides are equal."""
        if not (self.has_quantities or self.is_tested_only):
            return [self.exact]
        is_equation = any(claim.op == "==" for claim in self.statement.claims)
        if (one.size or 0) > _EXACT_UP_TO and not is_equation:
            return [self.balls, self.exact]
        return [self.exact, self.balls]

    def _points(self, one: Round) -> Iterator[Point]:
        given = {} if self.size is None or one.size is None else {self.size: fmpq(one.size)}
        return self.sampler.points(given, one.style)

    def narrow(self, seconds: float) -> None:
        """Bisect between each two neighbouring sizes of which only one has a counterexample."""
        ends = self.clock.left - seconds
        while self.size is not None and self.clock.left > ends:
            failing = {int(one.point[self.size]) for one in self.findings.failed}
            sizes = sorted(failing | {int(point[self.size]) for point in self.findings.held})
            middles = [
                Round((low + high) // 2, "edges")
                for low, high in pairwise(sizes)
                if high - low > 1 and (low in failing) != (high in failing)
            ]
            if not middles or len(middles) > 2 or middles[0] in self.costs:
                return
            self.run(middles[:1], self.clock.left - ends, until_failure=False)
            if middles[0] not in self.costs:
                return

    def least(self, found: Sequence[Counterexample]) -> Counterexample:
        """The first that was met at the size nearest to 0."""
        return min(found, key=lambda one: abs(one.point[self.size]) if self.size else 0)

    def covered(self) -> str:
        """The range of the finite check."""
        held, size = self.findings.held, self.size
        if size is None:
            return range_text(held, (), is_exact=not self.findings.close) + self._undecided()
        last = self.first
        unsure = {int(point[size]) for point in self.findings.undecided}
        while Round(last, "all") in self.costs and last not in unsure:
            last += 1
        full = [point for point in held if point[size] < last and not self._is_past_cut(point)]
        sizes = sorted({int(point[size]) for point in held if point[size] >= last})
        shown = ", ".join(map(str, sizes if len(sizes) < 12 else [*sizes[:2], "…", *sizes[-6:]]))
        shown = re.sub(r"\b1(0{5,})\b", lambda found: f"10^{len(found[1])}", shown)
        samples = "samples at " * (len(self.sampler.names) > 1) + f"{size} = {shown}"
        parts = [range_text(full, self.statement.integers)] if full else []
        return ", and ".join(parts + [samples] * bool(sizes)) + self._undecided()

    def _is_past_cut(self, point: Point) -> bool:
        return any(point[name] > cut for name, cut in self.sampler.cuts.items())

    def _undecided(self) -> str:
        close, count = len(self.findings.close), len(self.findings.undecided)
        where = f"at {close} of these points " * (len(self.findings.held) > 1)
        notes = f"; {where}the sides agree to {CLOSE_DIGITS} digits, and are not shown to be equal"
        notes *= bool(close)
        return notes + f"; at {count} more it could not be decided" * bool(count and not self.size)
