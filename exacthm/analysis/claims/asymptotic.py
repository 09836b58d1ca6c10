"""The asymptotic test: the error of a limit or of an O(…) at some sizes, and its trend."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from flint import arb, ctx, fmpq

from exacthm.analysis.asymptotics.trends import Errors, Verdict, bounded_above, persists, vanishing
from exacthm.checker.terms import Statement
from exacthm.formats.statements import uniform_in
from exacthm.numbers.syntax import unparse
from exacthm.prover.evaluate import Evaluator, Point, TooLarge, Undefined, enclosure, sign

_PRECISIONS, _SHARP = (256, 4096, 2**17), 1e-18
WORST_FIRST: tuple[Verdict, ...] = ("inconsistent", "undecided", "consistent")


class Spread(NamedTuple):
    """The least and the greatest error among the points of one size."""

    size: int | fmpq
    low: arb
    high: arb
    points: int


class Trend(NamedTuple):
    verdict: Verdict
    values: str
    conclusion: str


def errors_at(
    statement: Statement, size: int | fmpq, points: Sequence[Point], evaluators: Sequence[Evaluator]
) -> Spread:
    """The left side minus the right, over the error term if there is one."""
    errors = [_error(statement, point, evaluators) for point in points]
    with ctx.workprec(_PRECISIONS[0]):
        return Spread(size, reduce(arb.min, errors), reduce(arb.max, errors), len(errors))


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
    highs = [(int(one.size), one.high) for one in spreads]
    lows = [(int(one.size), -one.low) for one in spreads]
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
            found = [vanishing(highs), vanishing([(size, -error) for size, error in lows])]
            verdict, end = min(found, key=lambda pair: WORST_FIRST.index(pair[0]))
            if verdict == "consistent" and any(_levels_off(side, end) for side in sides):
                verdict = "undecided"
            conclusion = {
                "consistent": "it extrapolates to 0"
                + f", within about {_shown(end.rad(), 1)}" * (end.rad() > _SHARP),
                "inconsistent": f"it extrapolates to about {_shown(end)}, and not to 0",
                "undecided": "it is not seen to tend to 0",
            }[verdict]
        return Trend(verdict, _values(statement, spreads[-5::2]), conclusion)


def _levels_off(gaps: Errors, end: arb) -> bool:
    """As c + 1/N does: it falls like an ever lower power, and `end` is too wide to rule out c."""
    slopes = [(b / a).log() / math.log(n / m) for (m, a), (n, b) in pairwise(gaps[-4:])]
    first, second = (late - early for early, late in pairwise(slopes))
    return bool(second > first > 0 and end.rad() > abs(gaps[-1][1]) / 10)


def _values(statement: Statement, spreads: Sequence[Spread]) -> str:
    limit, op = statement.limit, statement.claims[0].op
    assert limit is not None

    def worst(one: Spread) -> arb:
        if limit.order:
            return abs(one.low).max(abs(one.high))
        is_low = op == ">=" or (op == "==" and abs(one.low.mid()) > abs(one.high.mid()))
        return one.low if is_low else one.high

    size = limit.variable
    if limit.order:
        name = f"the largest error times {size}" + f"^{limit.order}" * (limit.order > 1)
    elif limit.error is not None:
        name = f"the error over {unparse(limit.error, 3)}".replace("()", "")
    else:
        name = "the term" if limit.diverges else "the term minus its limit"
    if not limit.order and (count := spreads[-1].points) > 1:
        name += f", at the worst of {count} samples of {' and '.join(uniform_in(statement))},"
    shown = ", ".join(f"{_shown(worst(one))} at {size} {_size(one.size)}" for one in spreads)
    return f"{name} is {shown}"


def _size(size: int | fmpq) -> str:
    return f"= {size}" if size < 10**12 else f"near 10^{round(math.log10(int(size)))}"


def _shown(ball: arb, digits: int = 3) -> str:
    if ball.contains(0):
        return "0"
    is_modest = 1e-300 < abs(ball.mid()) < 1e300
    return f"{float(ball):.{digits}g}" if is_modest else ball.mid().str(digits, radius=False)
