"""What a statement's conditions say about its integer variables, and points that meet them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice, product
from typing import Any

from exacthm.checker.normal_form import ONE, Form
from exacthm.checker.scope import Scope
from exacthm.checker.terms import Statement, free, minus, number, plus, variable
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.counterexamples import trial_points
from exacthm.prover.evaluate import Evaluator, Point, TooLarge, Undefined
from exacthm.prover.forms import coefficients
from exacthm.prover.inequalities.rational import Variables, negated
from exacthm.prover.terms import sides_of
from exacthm.prover.witnesses import find_witness

_SAMPLES = 100


def data_of(statement: Statement) -> dict[str, Any]:
    return {
        "claim": list(map(unparse, statement.claims)),
        "for": list(map(unparse, statement.conditions)),
        "integers": sorted(statement.integers.intersection(statement.variables())),
    }


def tightened(statement: Statement) -> Sequence[Relation]:
    """The conditions, with n > 0 as n ≥ 1."""
    kinds = {name: name in statement.integers for name in statement.variables()}
    return Scope(lambda *_: number(0), kinds).assuming(*statement.conditions).facts


def limits(
    variables: Variables, name: str, conditions: Iterable[Relation]
) -> tuple[list[Node], list[Node]]:
    """The terms that the conditions put below an integer variable, and above it."""
    below, above = [], []
    for left, op, right in conditions:
        form = variables.form(minus(left, right) if op == ">=" else minus(right, left))
        if op not in ("<=", ">=") or form is None or not form.bottom.is_one():
            continue
        rest, *slope = coefficients(form.top, variables.names.index(name)) or [form.top]
        if all(c.q == 1 for c in rest.coeffs()):
            below += [variables.term(negated(Form.of(rest)))] if slope == [ONE.top] else []
            above += [variables.term(Form.of(rest))] if slope == [-ONE.top] else []
    return below, above


def projected(statement: Statement) -> Statement:
    """With what its conditions imply for the variables of its claims, and no more."""
    kept = free(*sides_of(statement.claims))
    variables, conditions = Variables(statement.variables()), list(tightened(statement))
    for name in sorted(set(variables.names) - kept):
        below, above = limits(variables, name, conditions)
        conditions = [c for c in conditions if name not in free(c.left, c.right)]
        conditions += [Relation(high, ">=", low) for low, high in product(below, above)]
    conditions = [_simplest(variables, condition) for condition in dict.fromkeys(conditions)]
    for condition in conditions[::-1]:
        others = list(conditions)
        others.remove(condition)
        if variables.form(minus(condition.left, condition.right)) is not None:
            conditions = others if find_witness(others, condition) else conditions
    return Statement(statement.claims, tuple(conditions), statement.integers & kept)


def _simplest(variables: Variables, condition: Relation) -> Relation:
    """n − 1 ≥ 1 as n ≥ 2."""
    left, op, right = condition
    for name in free(left, right) if len(free(left, right)) == 1 and op in ("<=", ">=") else ():
        for ends, way in zip(limits(variables, name, [condition]), (">=", "<="), strict=True):
            if ends:
                return Relation(variable(name), way, ends[0])
    return Relation(variables.tidied(left), op, variables.tidied(right))


def plausible(statement: Statement, *claims: Relation) -> bool:
    """Whether these hold at small points that meet the conditions. It weeds out false steps."""
    return all(_holds(claim, point) for point in samples(statement) for claim in claims)


def samples(statement: Statement) -> list[Point]:
    """Small points that meet its conditions."""
    blank = Relation(plus(*map(variable, statement.variables())), "==", number(0))
    return _samples(replace(statement, claims=(blank,)))


@lru_cache(maxsize=256)
def _samples(statement: Statement) -> list[Point]:
    allowed = (
        point
        for point in trial_points(statement, False)
        if all(_holds(condition, point) for condition in statement.conditions)
    )
    return list(islice(allowed, _SAMPLES))


def _holds(relation: Relation, point: Point) -> bool:
    try:
        return Evaluator().holds(relation, point)
    except TooLarge:
        return True
    except Undefined:
        return False
