"""Decide a limit or an O(…). No finite range bears on one, so it is refuted only by another limit."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product
from typing import Any

from exacthm.checker.normal_form import Normaliser, vanishes
from exacthm.checker.scope import NOUGHT
from exacthm.checker.terms import (
    Limit,
    Statement,
    free,
    instance,
    minus,
    number,
    plus,
    substitute,
    times,
    variable,
)
from exacthm.errors import InputError, Rejected
from exacthm.limits import out_of_time
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.counterexamples import Counterexample
from exacthm.prover.deadline import OutOfTime, time_limit
from exacthm.prover.evaluate import Evaluator, Point, TooLarge, Undefined, decimal
from exacthm.prover.forms import raised
from exacthm.prover.inequalities.conditions import data_of, samples
from exacthm.prover.limits.plans import Attempt, Contrary, at_some_order, limit_certificate
from exacthm.prover.series.growth import over, tidy
from exacthm.prover.terms import sides_of
from exacthm.wording import option

AGAINST = ", which speaks against it"
_POINTS, _PATHS, _DIGITS = 6, 12, 8
_NO_WAY = (Rejected, InputError, TooLarge, Undefined)  # a term may outgrow the parser, too


def decide_limit(
    data: dict[str, Any], seconds: float
) -> tuple[dict[str, Any] | None, Counterexample | None, str]:
    """A certificate, or a counterexample, or neither and why."""
    reason = out_of_time(seconds)
    try:
        with time_limit(seconds / 2):
            return limit_certificate(data), None, ""
    except _NO_WAY as error:
        reason = str(error) or "a constant in it is out of reach"
        if reason.endswith("to be an integer"):
            reason += f"; name it with {option('integers')}"
        if isinstance(error, Contrary):
            reason += AGAINST
    except OutOfTime:
        pass
    with suppress(OutOfTime), time_limit(seconds / 2):
        if found := _refutation(Statement.read(data, {})):
            return None, found, ""
    return None, None, reason


def _refutation(statement: Statement) -> Counterexample | None:
    limit, (claim, *others) = statement.limit, statement.claims
    if limit is None or limit.order or others:
        return None
    values = dict.fromkeys(
        tuple(point[name] for name in limit.fixed) for point in samples(statement)
    )
    for path, fixed in product(islice(_paths(statement, limit), _PATHS), islice(values, _POINTS)):
        point = dict(zip(limit.fixed, fixed, strict=True))
        with suppress(*_NO_WAY):
            if proved := _contradiction(_restricted(statement, limit, point, path)):
                along = " and ".join(f"{unparse(term)} for {name}" for name, term in path.items())
                return Counterexample(
                    point, claim, None, proved=f"with {along}, " * bool(path) + proved
                )
    return None


def _paths(statement: Statement, limit: Limit) -> Iterator[dict[str, Node]]:
    """Terms in the size for the variables that range with it; then even and odd sizes apart."""
    size = variable(limit.variable)
    names = [name for name in statement.variables() if name not in (limit.variable, *limit.fixed)]
    edges = sides_of(statement.conditions)
    edges = [edge for edge in edges if free(edge) <= {size.text} and _is_whole(edge)]
    for choice in product(dict.fromkeys([*edges, number(1), size]), repeat=len(names)):
        yield dict(zip(names, choice, strict=True))
    twice = times(number(2), size)
    for step in (twice, plus(twice, number(1))):
        yield {size.text: step} | dict.fromkeys(names, size)


def _is_whole(term: Node) -> bool:
    forms = Normaliser(term)
    return forms.is_whole(forms.forms[0])


def _restricted(
    statement: Statement, limit: Limit, point: Point, path: Mapping[str, Node]
) -> Statement:
    """A special case, whose only variable is the size. That is an integer, as any path needs."""
    values = {name: number(value) for name, value in point.items()} | dict(path)
    conditions = [instance(condition, values) for condition in statement.conditions]
    if not all(Evaluator().holds(c, {}) for c in conditions if not free(c.left, c.right)):
        raise Rejected("the conditions fail there")
    return Statement(
        tuple(instance(claim, values) for claim in statement.claims),
        tuple(c for c in conditions if free(c.left, c.right)),
        frozenset([limit.variable]),
        limit._replace(fixed=(), error=limit.error and substitute(limit.error, values)),
    )


def _prove(case: Statement, claim: Relation, **manner: str) -> None:
    assert case.limit is not None
    size = variable(case.limit.variable)
    if size.text not in free(claim.left):
        claim = claim._replace(left=plus(claim.left, times(NOUGHT, size)))
    data = data_of(replace(case, claims=(claim,)))
    limit_certificate(data | {"limit": {"variable": size.text, "fixed": [], **manner}})


def _true_limit(case: Statement, term: Node) -> Node | int:
    """A proved limit: its value, or the sign of its infinity."""

    def guess(attempt: Attempt) -> Node | int:
        model, estimator = attempt.model(term), attempt.estimator
        if attempt.scales.order(estimator.estimate(model).scale) == {-1}:
            return NOUGHT
        if attempt.scales.order(estimator.estimate(raised(model, -1)).scale) == {-1}:
            return estimator.sign(model)[0]
        return estimator.leading(model)[0]

    found = at_some_order(case, guess)
    if isinstance(found, int):
        _prove(case, Relation(term, ">=" if found > 0 else "<=", NOUGHT), gap="diverges")
    else:
        _prove(case, Relation(term, "==", found), gap="vanishes")
    return found


def _contradiction(case: Statement) -> str:
    """What is proved against it, if anything."""
    (claim,), limit = case.claims, case.limit
    assert limit is not None
    if limit.error:
        return _outgrown(case, claim, limit.error)
    is_value = not free(claim.right) and not limit.diverges
    found = _true_limit(case, claim.left if is_value else _gap(claim))
    if isinstance(found, int):
        agrees = limit.diverges and (found > 0) == (claim.op == ">=")
        return "" if agrees else f"the limit is proved to be {'-' * (found < 0)}oo"
    claimed = claim.right if is_value else NOUGHT
    if not limit.diverges and Evaluator().holds(Relation(found, "==", claimed), {}):
        return ""
    other = "" if limit.diverges else f", and not {_shown(claimed)}"
    return f"the limit is proved to be {_shown(found)}{other}"


def _gap(claim: Relation) -> Node:
    return claim.left if claim.right == NOUGHT else minus(claim.left, claim.right)


def _outgrown(case: Statement, claim: Relation, error: Node) -> str:
    """The error term is at most a multiple of a positive scale, which the gap leaves behind."""
    scale = at_some_order(case, lambda own: own.estimator.estimate(own.model(error)).scale).term()
    found = _true_limit(case, over(_gap(claim), scale))
    if not isinstance(found, int) or claim.op == (">=" if found > 0 else "<="):
        return ""
    if vanishes(error):
        return "the term in O(…) is 0, and the sides are proved to differ from some size on"
    divided = f", divided by {unparse(scale)}," * (scale != number(1))
    words = f"the left side minus the right{divided} is proved to tend to {'-' * (found < 0)}oo"
    if not free(tidy(over(error, scale))):
        return words
    _prove(case, Relation(error, "==", NOUGHT), error=unparse(scale))
    return f"{words}, while {unparse(error)} is O({unparse(scale)})"


def _shown(term: Node) -> str:
    value = Evaluator().value(term, {})
    is_rational = Normaliser(term).forms[0].constant() is not None
    return str(value) if is_rational else f"{value} (about {decimal(value, _DIGITS)})"
