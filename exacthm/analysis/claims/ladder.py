"""Take a user's limit or O(…) up a ladder of sizes, for as long as the time allows."""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, product
from typing import NamedTuple, TypeAlias

from flint import ctx, fmpq

from exacthm.analysis.asking.isolation import within
from exacthm.analysis.asymptotics.trends import FEWEST, Verdict, vanishing
from exacthm.analysis.claims.asymptotic import WORST_FIRST, Spread, Trend, errors_at, trend_of
from exacthm.analysis.claims.points import Sampler
from exacthm.analysis.claims.reading import Claim
from exacthm.analysis.claims.values import evaluator_of
from exacthm.checker.terms import Limit
from exacthm.errors import LimitError
from exacthm.numbers.syntax import Relation
from exacthm.prover.deadline import OutOfTime
from exacthm.prover.evaluate import TooLarge, Undefined
from exacthm.wording import option

_DOUBLING = [6 * 2**i for i in range(24)]
_FOR_CHAINS = 14  # of those sizes
_CLOSE = (2, 4, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 80)  # for a chain soon out of reach
_FAR = [6 * 2 ** (256 * i) for i in range(2, 7)]  # where a small power has overtaken a logarithm
_MOST_FIXED = 6
_EXCLUDE = "exclude that by a condition"

_Fixed: TypeAlias = tuple[tuple[str, fmpq], ...]


class _Series(NamedTuple):
    """The sizes that lie `offset` past those of the ladder, at one choice of the fixed variables."""

    fixed: _Fixed
    offset: fmpq


_Rung: TypeAlias = dict[_Series, Spread | str]  # a text says why there is no value


class _NoEvidence(Exception):
    """With the reason."""


def weigh(claim: Claim, seconds: float) -> tuple[Verdict, str]:
    """What the evidence says of the claim, and that evidence in words."""
    ladder = _Ladder(claim, seconds)
    rungs = ladder.climb(_DOUBLING[: _FOR_CHAINS if claim.quantities else None], seconds * 2 / 3)
    # The extrapolation wants sizes that double. From close ones it can miss a true limit.
    if is_thin := len(rungs) < FEWEST and ladder.is_cut_short:
        rungs = max(rungs, ladder.climb(_CLOSE, ladder.left), key=len)
    try:
        trends = ladder.trends(rungs)
    except _NoEvidence as error:
        return "undecided", str(error)
    series = min(trends, key=lambda one: WORST_FIRST.index(trends[one].verdict))
    if (trend := trends[series]).verdict != "consistent" and is_thin:
        return "undecided", f"the small sizes in reach do not bear it out: {_told(series, trend)}"
    if trend.verdict == "undecided":
        return "undecided", f"the evidence does not bear it out: {_told(series, trend)}"
    if trend.verdict == "inconsistent":
        return "inconsistent", f"the evidence is against it: {_told(series, trend)}"
    if not claim.quantities:
        with suppress(_NoEvidence):
            for far, late in ladder.trends(ladder.climb(_FAR, ladder.left)).items():
                if late.verdict == ("undecided" if ladder.limit.diverges else "inconsistent"):
                    return (
                        "inconsistent",
                        f"far out, the evidence is against it: {_told(far, late)}",
                    )
    offsets = sorted({one.offset - series.offset for one in trends} - {fmpq(0)})
    choices = dict.fromkeys(one.fixed for one in trends if one.fixed != series.fixed)
    others = {
        "at": ", ".join(f"{ladder.size} + {offset}" for offset in offsets),
        "with": ", with ".join(map(_given, choices)),
    }
    likewise = ", and ".join(f"{word} {listed}" for word, listed in others.items() if listed)
    return "consistent", _told(series, trend) + f"; likewise {likewise}" * bool(likewise)


def _given(fixed: _Fixed) -> str:
    return " and ".join(f"{name} = {value}" for name, value in fixed)


def _told(series: _Series, trend: Trend) -> str:
    given = f"with {_given(series.fixed)}, " * bool(series.fixed)
    return f"{given}{trend.values}; {trend.conclusion}"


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
    spreads = [rung.get(_Series((), fmpq(0))) for rung in rungs[-FEWEST - 2 :]]
    gaps = [(int(one.size), one.high) for one in spreads if isinstance(one, Spread)]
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
        self.limit, self.size = self.statement.limit, self.statement.limit.variable
        exact = evaluator_of(claim.quantities)
        self.evaluators = [evaluator_of(claim.quantities, True)] * bool(claim.quantities) + [exact]
        self.sampler = Sampler(self.statement, claim.order(), exact)
        self.choices: list[_Fixed] = []
        # A size in each residue class, the first that meets the conditions. Chains afford two classes.
        period = 2 if claim.quantities else 4
        self.offsets = [[fmpq(n + period * i) for i in range(3)] for n in range(period)]
        if self.size not in self.statement.integers:
            self.offsets[-1] = [fmpq(8, 7)]
        self.is_cut_short = False

    def climb(self, sizes: Iterable[int], seconds: float) -> list[_Rung]:
        """From the first size that meets the conditions."""
        rungs: list[_Rung] = []
        ends, costs = self.left - seconds, [1.0]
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
            self.choices = self.choices or list(dict.fromkeys(one.fixed for one in rung))
            rungs += [rung] * bool(rung or rungs)
            costs.append(max(cost, 1e-3))
            if costs[-1] * min(max(costs[-1] / costs[-2], 1), 32) > self.left - ends:
                self.is_cut_short = True
                break
        return rungs

    def trends(self, rungs: list[_Rung]) -> dict[_Series, Trend]:
        if not rungs and self.is_cut_short:
            raise _NoEvidence("no size was in reach, so there is no evidence")
        if not (rungs and rungs[-1]):
            raise _NoEvidence("the large sizes that were tried do not meet the conditions")
        kept = {one.fixed for one in rungs[-1]}
        if lost := [one for one in self.choices if one not in kept]:
            raise _NoEvidence(
                f"in a limit the other variables are fixed, and with {_given(lost[0])} the "
                f"conditions fail as {self.size} grows; to let one move, give it by an equation"
            )
        trends = {}
        for series, last in rungs[-1].items():
            if isinstance(last, str):
                raise _NoEvidence(last)
            spreads: list[Spread] = []
            for found in (rung.get(series) for rung in rungs):
                spreads = [*spreads, found] if isinstance(found, Spread) else []
            if len(spreads) < FEWEST:
                raise _NoEvidence(
                    f"evidence needs {FEWEST} sizes in a row, and those in reach end at "
                    f"{self.size} = {last.size}"
                )
            trends[series] = trend_of(self.statement, spreads)
        return trends

    def _rung(self, base: int) -> tuple[_Rung | None, float]:
        began = time.thread_time()
        rung: _Rung = {}
        for fixed, offsets in product(self.choices or self._choose(base), self.offsets):
            for offset in offsets:
                series, size = _Series(fixed, offset), base + offset
                try:
                    points = list(self.sampler.points({self.size: size, **dict(fixed)}, "wide"))
                    if not points:
                        continue
                    rung[series] = errors_at(self.statement, size, points, self.evaluators)
                except Undefined as error:
                    is_real = size.q > 1 and "not an integer" in str(error)
                    cure = f"name {self.size} with {option('integers')}" if is_real else _EXCLUDE
                    rung[series] = str(error) + f"; {cure}" * ("no value" in str(error))
                except TooLarge:
                    return None, time.thread_time() - began
                break
        return rung, time.thread_time() - began

    def _choose(self, base: int) -> list[_Fixed]:
        if not self.limit.fixed:
            return [()]
        sizes = ({self.size: base + offset} for offset in chain(*self.offsets))
        points = next(filter(None, (list(self.sampler.points(n, "plain")) for n in sizes)), [])
        every = list(dict.fromkeys(tuple((x, p[x]) for x in self.limit.fixed) for p in points))
        return every[:: -(-len(every) // _MOST_FIXED) or 1]
