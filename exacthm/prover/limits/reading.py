"""From a user's `Limit(…) == value` or `… + O(…)` to a statement's data."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from exacthm.checker.terms import (
    BUILT_IN,
    ENDLESS,
    Statement,
    free,
    instance,
    number,
    plus,
    substitute,
    variable,
)
from exacthm.errors import InputError
from exacthm.numbers.syntax import Node, Relation, parse_relations, subterms, unparse
from exacthm.prover.terms import operands, opposite, reading_e, sides_of

_ASYMPTOTIC = {"Limit": 3, "O": 1}
_INFINITY = variable(ENDLESS.text)
_SIDES = {_INFINITY: ">=", opposite(_INFINITY): "<="}
_A_LIMIT = "write a limit as Limit(term, N, oo) == value"


def statement_data(
    text: str,
    conditions: Sequence[str],
    integers: Collection[str],
    functions: Mapping[str, int] | None = None,
) -> dict[str, Any]:
    """The data for `Statement.read`, with the key "limit" if the text has a Limit or an O.

    `integers` may hold names that do not occur. `functions` has the arities of further functions.

    >>> statement_data("(N + 1)**2 == N**2 + O(N)", [], ["N", "d"])["limit"]
    {'variable': 'N', 'error': 'N', 'fixed': []}
    """
    known = {**BUILT_IN, **(functions or {})}
    texts, conditions = reading_e([text], _ASYMPTOTIC | known), reading_e(conditions, known)
    claims = [claim for each in texts for claim in parse_relations(each, _ASYMPTOTIC | known)]
    data: dict[str, Any] = {"claim": texts, "for": conditions, "integers": []}
    marks = [mark for claim in claims for mark in _marks(claim, known)]
    if marks:
        if len(marks) > 1 or len(claims) > 1:
            raise InputError("a statement with a Limit or an O is one comparison, with one of them")
        given = [relation for each in conditions for relation in parse_relations(each, known)]
        data |= _asymptotic(claims[0], marks[0], given, integers)
    names = Statement.read(data, functions or {}).variables()
    return data | {"integers": [name for name in names if name in integers]}


def _marks(claim: Relation, known: Collection[str]) -> list[Node]:
    parts = (*subterms(claim.left), *subterms(claim.right))
    return [part for part in parts if part.kind == "call" and part.text not in known]


def _asymptotic(
    claim: Relation, mark: Node, conditions: Sequence[Relation], integers: Collection[str]
) -> dict[str, Any]:
    if mark.text == "Limit":
        claim, size, gap = _limit(claim, mark)
        errors = []
    else:
        claim, errors = _without_error(claim, mark), [mark.args[0]]
        size = _size(mark.args[0], free(claim.left, claim.right), integers)
    conditions = list(conditions)
    while (found := _definition(conditions, size, integers)) is not None:
        place, values = found
        del conditions[place]
        claim, errors = instance(claim, values), [substitute(e, values) for e in errors]
        conditions = [instance(condition, values) for condition in conditions]
    if any(_divides_by(size, condition) for condition in conditions):
        least = Relation(variable(size), ">=", number(1))
        conditions = [least, *(condition for condition in conditions if condition != least)]
    names = free(*errors, *sides_of([claim, *conditions]))
    if ENDLESS.text in names:
        raise InputError("oo may only be where a Limit's variable goes, or the value of that Limit")
    if size not in names:
        raise InputError(f"{size} does not occur in the term whose limit is taken")
    moving = _tied(size, [c for c in conditions if errors or c.op == "=="])
    if not errors and (stray := moving & free(claim.right)):
        raise InputError(f"the value of a limit cannot depend on {min(stray)}", _A_LIMIT)
    manner = {"error": unparse(errors[0])} if errors else {"gap": gap}
    return {
        "claim": [unparse(claim)],
        "for": [unparse(condition) for condition in conditions],
        "limit": {"variable": size, **manner, "fixed": sorted(names - moving)},
    }


def _limit(claim: Relation, mark: Node) -> tuple[Relation, str, str]:
    """The claim without its Limit, the variable, and what the gap between its sides does."""
    term, size, end = mark.args
    if mark not in (claim.left, claim.right):
        raise InputError("a Limit must be one whole side of the statement", _A_LIMIT)
    if size.kind != "name" or end != _INFINITY:
        raise InputError(
            "a limit is taken as a variable tends to oo",
            f"{_A_LIMIT}; for x near 0, put 1/t for x",
        )
    if claim.op != "==":
        raise InputError(
            f"a Limit cannot be compared by {claim.op}, as that leaves open whether it exists",
            "state its value with ==, and compare that value",
        )
    value = claim.right if mark == claim.left else claim.left
    if value in _SIDES:
        return Relation(term, _SIDES[value], number(0)), size.text, "diverges"
    return Relation(term, "==", value), size.text, "vanishes"


def _without_error(claim: Relation, mark: Node) -> Relation:
    left, op, right = claim
    *rest, last = operands(right, "add")
    if last not in (mark, opposite(mark)):
        raise InputError("O(…) may only end a statement, as in f == g + O(1/N) or f == O(N)")
    if op not in ("==", "<=", ">="):
        raise InputError(f"a statement with O(…) compares by ==, <= or >=, and not by {op}")
    return Relation(left, op, plus(*rest))


def _size(error: Node, others: set[str], integers: Collection[str]) -> str:
    """N; or else the one integer, or the one variable, in the O term or else in the claim."""
    if "N" in free(error) | others:
        return "N"
    names = free(error) or others
    for choice in (names.intersection(integers), names):
        if len(choice) == 1:
            return min(choice)
    raise InputError("it is not clear which variable grows in O(…)", "call that variable N")


def _definition(
    conditions: Sequence[Relation], size: str, integers: Collection[str]
) -> tuple[int, dict[str, Node]] | None:
    """A condition such as r == 1 + s/N, which gives a real variable as a term in the size."""
    for place, (left, op, right) in enumerate(conditions):
        for name, value in ((left, right), (right, left)):
            is_real = name.kind == "name" and name.text not in (size, *integers)
            if op == "==" and is_real and size in free(value) and name.text not in free(value):
                return place, {name.text: value}
    return None


def _divides_by(size: str, condition: Relation) -> bool:
    parts = (*subterms(condition.left), *subterms(condition.right))
    return any(part.kind == "inv" and size in free(part) for part in parts)


def _tied(size: str, conditions: Sequence[Relation]) -> set[str]:
    """The size, and the variables that a chain of these conditions links to it."""
    groups, tied = [free(left, right) for left, _, right in conditions], {size}
    for _ in groups:
        tied = tied.union(*(group for group in groups if group & tied))
    return tied
