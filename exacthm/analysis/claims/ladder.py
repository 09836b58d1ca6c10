"""Take a user's limit or O(…) up a ladder of sizes, for as long as the time allows."""

import time
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeAlias

from flint import ctx, fmpq

from exacthm.analysis.asking.isolation import within
from exacthm.analysis.asymptotics.trends import FEWEST, vanishing
from exacthm.analysis.claims.asymptotic import WORST_FIRST, Spread, errors_at, trend_of
from exacthm.analysis.claims.points import Sampler
from exacthm.analysis.claims.reading import Claim
from exacthm.analysis.claims.values import evaluator_of
from exacthm.checker.terms import Limit
from exacthm.errors import LimitError
from exacthm.numbers.syntax import Relation
from exacthm.prover.deadline import OutOfTime
from exacthm.prover.evaluate import TooLarge, Undefined

_DOUBLING = [6 * 2**i for i in range(24)]
_FOR_CHAINS = 14  # of those sizes
_CLOSE = (
    2,
    4,
    6,
    8,
    10,
    12,
    16,
    20,
    24,
    32,
    40,
    48,
    64,
    80,
)  # for a chain that is soon out of reach
_MOST_FIXED, _EXACT_UP_TO = 6, 40


class _Series(NamedTuple):
    """Even and odd sizes are kept apart, and so is each choice of the fixed variables."""

    odd: int
    fixed: tuple[tuple[str, fmpq], ...]


_Rung: TypeAlias = dict[_Series, Spread | str]  # a text says why there is no value


def weigh(claim: Claim, seconds: float) -> tuple[bool, str]:
    """Whether the evidence is for the claim, and that evidence in words."""
    ladder = _Ladder(claim, seconds)
    rungs = ladder.climb(_DOUBLING[: _FOR_CHAINS if claim.quantities else None], seconds * 2 / 3)
    if len(rungs) < FEWEST and ladder.is_cut_short:
        rungs = max(rungs, ladder.climb(_CLOSE, ladder.left), key=len)
    if not rungs:
        if ladder.is_cut_short:
            return False, "no size was in reach, so there is no evidence"
        return False, "no large size was found that meets the conditions"
    trends = []
    for series, last in rungs[-1].items():
        if isinstance(last, str):
            return False, f"{last}; exclude that by a condition" if "no value" in last else last
        spreads: list[Spread] = []
        for found in (rung.get(series) for rung in rungs):
            spreads = [*spreads, found] if isinstance(found, Spread) else []
        if len(spreads) < FEWEST:
            return False, (
                f"evidence needs {FEWEST} sizes, and those in reach end at {ladder.size} = {last.size}"
            )
        trends.append((trend_of(claim.statement, spreads), series))
    trend, series = min(trends, key=lambda pair: WORST_FIRST.index(pair[0].verdict))
    given = ", ".join(f"{name} = {value}" for name, value in series.fixed)
    words = f"with {given}, " * bool(given) + f"{trend.values}; {trend.conclusion}"
    if trend.verdict != "consistent":
        against = "is against it" if trend.verdict == "inconsistent" else "does not bear it out"
        return False, f"the evidence {against}: {words}"
    others = [f"odd {ladder.size}"] * (len({one.odd for _, one in trends}) > 1)
    count = len({one.fixed for _, one in trends}) - 1
    others += [f"{count} more choice{'s' * (count > 1)} of what is fixed"] * (count > 0)
    return True, words + f"; likewise for {' and '.join(others)}" * bool(others)


def caution(claim: Claim, seconds: float) -> str:
    """A bound that is a little too low fails only far out. Its two sides may show that it will."""
    statement, names = claim.statement, claim.order()
    if not claim.quantities or not names or names[0] not in statement.integers:
        return ""
    size, (clause, *others) = names[0], statement.claims
    if others or clause.op in ("==", "!="):
        return ""
    small, large = (clause.left, clause.right)[:: 1 if "<" in clause.op else -1]
    limit = Limit(size, 0, (), large)
    scaled = replace(statement, claims=(Relation(small, "<=", large),), limit=limit)
    rungs = _Ladder(replace(claim, statement=scaled), seconds).climb(_DOUBLING[:10], seconds)
    spreads = [rung.get(_Series(0, ())) for rung in rungs[-FEWEST - 2 :]]
    gaps = [(one.size, one.high) for one in spreads if isinstance(one, Spread)]
    if len(gaps) < max(len(spreads), FEWEST):
        return ""
    with ctx.workprec(256):
        end = vanishing(gaps)[1]
    if not (end > 0 and gaps[-1][1] > gaps[-2][1]):
        return ""
    return (
        f"but it may well fail for larger {size}, as the side that should be less extrapolates to "
        f"about {float(1 + end):.3g} times the other"
    )


class _Ladder:
    def __init__(self, claim: Claim, seconds: float) -> None:
        self.statement, self.left = claim.statement, seconds
        assert self.statement.limit is not None
        self.size, self.fixed = self.statement.limit.variable, self.statement.limit.fixed
        self.exact = evaluator_of(claim.quantities)
        self.balls = [evaluator_of(claim.quantities, True)] * bool(claim.quantities)
        self.sampler = Sampler(self.statement, claim.order(), self.exact)
        self.series: list[_Series] = []
        self.is_cut_short = False

    def climb(self, sizes: Iterable[int], seconds: float) -> list[_Rung]:
        rungs, ends, costs = [], self.left - seconds, [1.0]
        for size in sizes:
            try:
                rung, cost = within(max(self.left - ends, 0), partial(self._rung, size))
            except (OutOfTime, LimitError):
                self.left, self.is_cut_short = ends, True
                break
            self.left -= cost
            if rung is None:
                self.is_cut_short = True
                break
            self.series = self.series or list(rung)
            rungs += [rung] * bool(rung)
            costs.append(max(cost, 1e-3))
            if costs[-1] * min(max(costs[-1] / costs[-2], 1), 32) > self.left - ends:
                self.is_cut_short = True
                break
        return rungs

    def _rung(self, even: int) -> tuple[_Rung | None, float]:
        began = time.thread_time()
        rung: _Rung = {}
        evaluators = [*self.balls, self.exact] if even > _EXACT_UP_TO else [self.exact, *self.balls]
        for series in self.series or self._choose(even):
            size = even + series.odd
            given = {self.size: fmpq(size), **dict(series.fixed)}
            try:
                if points := list(self.sampler.points(given, "edges")):
                    rung[series] = errors_at(self.statement, size, points, evaluators)
            except Undefined as error:
                rung[series] = str(error)
            except TooLarge:
                return None, time.thread_time() - began
        return rung, time.thread_time() - began

    def _choose(self, even: int) -> list[_Series]:
        """Plain values, if there are any: near an end of its range, a limit may set in only late."""
        found: list[_Series] = []
        for odd in (0, 1):
            points = self.sampler.points({self.size: fmpq(even + odd)}, "edges")
            every = list(dict.fromkeys(tuple((x, p[x]) for x in self.fixed) for p in points))
            plain = [one for one in every if all(value.q <= 10 for _, value in one)] or every
            chosen = plain[:: -(-len(plain) // _MOST_FIXED) or 1]
            shared = [one.fixed for one in found if one.fixed in every]
            found += [_Series(odd, one) for one in shared or chosen]
        return found
