"""Compare a formula with an exact solve at small sizes, before anyone sees it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from sympy import Expr

from exacthm.analysis.asking.reductions import first_that_can, reduced
from exacthm.analysis.asking.request import Request
from exacthm.analysis.formulas.cases import Case, range_of
from exacthm.errors import InputError, LimitError, NoFormulaError
from exacthm.formulas.evaluation import Point, value_at
from exacthm.formulas.ranges import Range
from exacthm.models.model import Model
from exacthm.models.strings import StringModel
from exacthm.numbers.printing import text
from exacthm.numbers.scalars import Scalar, to_sympy
from exacthm.prover.deadline import OutOfTime, time_limit
from exacthm.solvers.questions.moments import summary

_POINTS, _TRIES = 2, 60  # with room to move
_ROOMY = 4
_MOST_LISTED = 130  # states, for a solve that uses no reduction
_MOST_EIGENVALUES = 40
_SECONDS = 5


def is_compared(case: Case, formulas: Mapping[str, Expr]) -> bool:
    """False if no point is in reach."""

    def difference(point: Point) -> str | None:
        solved = _solved(case.request.substituted(_by_name(point)), formulas)
        wrong = (
            name for name, value in formulas.items() if value_or_none(value, point) != solved[name]
        )
        return next(wrong, None)

    return agrees(case.known, to_sympy(case.request.model.N), case.parities, difference)


def is_spectrum_compared(
    request: Request, conditions: Sequence[Expr], difference: Callable[[Point, Request], str | None]
) -> bool:
    """`difference` gets the request with numbers put in, if the model is small enough to list.

    `conditions` are any beyond the request's own.
    """

    def at(point: Point) -> str | None:
        model = request.model.substituted(_by_name(point))
        if not _is_listed(model, _MOST_EIGENVALUES):
            raise LimitError()
        return difference(point, replace(request, model=model, parameters=model.parameters))

    known = range_of(request, Range((), (), conditions))
    return agrees(known, to_sympy(request.model.N), (), at)


def agrees(
    known: Range, size: Expr, more: Sequence[Expr], difference: Callable[[Point], str | None]
) -> bool:
    """At the edge of each condition, and inside them. `difference` names a quantity that is wrong.

    That is an error, and so is a point that the conditions admit and the model does not.
    """

    def compared_at(points: Iterable[Point]) -> Iterator[Point]:
        for point in points:
            where = ", ".join(f"{symbol} = {text(x)}" for symbol, x in point.items())
            try:
                name = difference(point)
            except LimitError:
                continue
            except InputError as error:
                raise _failure(
                    f"the conditions derived admit {where}, where {error.cause}"
                ) from None
            if name is not None:
                raise _failure(
                    f"the formula derived for the {name.replace('_', ' ')} fails at {where}"
                )
            yield point

    count = 0
    roomy = [size >= _ROOMY] * bool(size.free_symbols)
    with suppress(OutOfTime), time_limit(_SECONDS):
        for _ in compared_at(known.edges(*more)):
            count += 1
        for _ in islice(compared_at(islice(known.points(*more, *roomy), _TRIES)), _POINTS):
            count += 1
    return count > 0


def _by_name(point: Point) -> dict[str, Scalar]:
    return {symbol.name: value for symbol, value in point.items()}


def value_or_none(formula: Expr, point: Point) -> Scalar:
    try:
        return value_at(formula, point)
    except ArithmeticError:
        return None


def _is_listed(model: Model, most: int) -> bool:
    return bool(most > model.N and (not isinstance(model, StringModel) or model.s**model.N < most))


def _failure(cause: str) -> NoFormulaError:
    return NoFormulaError(cause, "give numbers, and please report this")


def _solved(request: Request, formulas: Mapping[str, Expr]) -> Mapping[str, Scalar]:
    limits, direct = request.limits, _is_listed(request.model, _MOST_LISTED)
    if list(formulas) == ["mean"]:
        return {"mean": reduced(request, direct).mean(limits)}
    moments, _ = first_that_can(request, direct, lambda way: way.moments(3, limits))
    return summary(moments, None)
