"""The asymptotic test: the error of a limit or of an O(…) at some sizes, and its trend."""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from flint import arb, ctx

from exacthm.analysis.asymptotics.trends import Verdict, bounded_above, persists, vanishing
from exacthm.checker.terms import Limit, Statement
from exacthm.numbers.syntax import unparse
from exacthm.prover.evaluate import Evaluator, Point, TooLarge, Undefined, enclosure, sign

_PRECISIONS, _SHARP = (256, 4096, 2**17), 1e-18
WORST_FIRST: tuple[Verdict, ...] = ("inconsistent", "undecided", "consistent")


class Spread(NamedTuple):
    """The least and the greatest error among the points of one size."""

    size: int
    low: arb
    high: arb


class Trend(NamedTuple):
    verdict: Verdict
    values: str
    conclusion: str


def errors_at(
    statement: Statement, size: int, points: Sequence[Point], evaluators: Sequence[Evaluator]
) -> Spread:
    """The left side minus the right, over the error term if there is one."""
    errors = [_error(statement, point, evaluators) for point in points]
    with ctx.workprec(_PRECISIONS[0]):
        return Spread(size, reduce(arb.min, errors), reduce(arb.max, errors))


def _error(statement: Statement, point: Point, evaluators: Sequence[Evaluator]) -> arb:
    """By the first evaluator whose balls are narrow enough. The sides may cancel to many digits."""
    (claim,), limit = statement.claims, statement.limit
    terms = [claim.left, claim.right, *([limit.error] if limit and limit.error else [])]
    where = ", ".join(f"{name} = {value}" for name, value in point.items())
    for evaluator in evaluators:
        for precision in _PRECISIONS[: 1 if evaluator.in_balls else None]:
            with suppress(TooLarge), ctx.workprec(precision):
                try:
                    left, right, *scale = (evaluator.ball(term, point) for term in terms)
                except Undefined as error:
                    raise Undefined(f"it has no value at {where}: {error}") from None
                if any(isinstance(side, float) for side in (left, right, *scale)):
                    raise Undefined(f"it has an infinite part at {where}")
                if scale and sign(scale[0]) == 0:
                    if sign(left - right) == 0:
                        return arb(0)
                    raise Undefined(f"the term in O(…) is 0 at {where}, and the error is not")
                found = enclosure(left - right) / abs(enclosure(scale[0] if scale else 1))
                if found.rad() < _SHARP * abs(found.mid()).max(arb(1)):
                    return found
    raise TooLarge


def trend_of(statement: Statement, spreads: Sequence[Spread]) -> Trend:
    """Of a statement with one claim, from at least `FEWEST` sizes."""
    (claim,), limit = statement.claims, statement.limit
    assert limit is not None
    highs, lows = [(s.size, s.high) for s in spreads], [(s.size, -s.low) for s in spreads]
    sides = {"<=": [highs], ">=": [lows]}.get(claim.op, [highs, lows])
    with ctx.workprec(_PRECISIONS[0]):
        if limit.error is not None:
            verdict = min(map(bounded_above, sides), key=WORST_FIRST.index)
            words = {"consistent": "it stays bounded", "inconsistent": "it keeps growing"}
            conclusion = words.get(verdict, "it neither settles nor plainly grows")
        elif limit.diverges:
            away = [(size, -error) for size, error in sides[0]]
            is_growing = persists(away) and away[-1][1] > away[-2][1]
            verdict = "consistent" if is_growing else "undecided"
            conclusion = "it keeps growing" if is_growing else "it is not seen to grow without end"
        else:
            found = [vanishing(highs), vanishing([(s.size, s.low) for s in spreads])]
            verdict, end = min(found, key=lambda pair: WORST_FIRST.index(pair[0]))
            conclusion = {
                "consistent": "it extrapolates to 0"
                + f", within about {_shown(end.rad(), 1)}" * (end.rad() > _SHARP),
                "inconsistent": f"it extrapolates to about {_shown(end)}, and not to 0",
                "undecided": "it is not seen to tend to 0",
            }[verdict]
        return Trend(verdict, _values(limit, claim.op, spreads[-5::2]), conclusion)


def _values(limit: Limit, op: str, spreads: Sequence[Spread]) -> str:
    def worst(one: Spread) -> arb:
        if limit.order:
            return abs(one.low).max(abs(one.high))
        is_low = op == ">=" or (op == "==" and abs(one.low.mid()) > abs(one.high.mid()))
        return one.low if is_low else one.high

    size = limit.variable
    if limit.order:
        name = f"the largest error times {size}" + f"^{limit.order}" * (limit.order > 1)
    elif limit.error is not None:
        name = f"the error over {unparse(limit.error, 3)}"
    else:
        name = "the term" if limit.diverges else "the term minus its limit"
    shown = ", ".join(f"{_shown(worst(one))} at {size} = {one.size}" for one in spreads)
    return f"{name} is {shown}"


def _shown(ball: arb, digits: int = 3) -> str:
    if ball.contains(0):
        return "0"
    is_modest = 1e-300 < abs(ball.mid()) < 1e300
    return f"{float(ball):.{digits}g}" if is_modest else ball.mid().str(digits, radius=False)
