"""A certificate has only whole exponents. Any other is written with sqrt, or with exp and log."""

from collections.abc import Set
from contextlib import suppress
from typing import Any

from exacthm.checker.normal_form import Normaliser
from exacthm.checker.terms import Statement, call, free, indexed, number, times
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.forms import simplified


def with_whole_exponents(data: dict[str, Any]) -> dict[str, Any]:
    """The same statement, wherever the bases are positive.

    >>> with_whole_exponents({"claim": ["x**(3/2) <= 2**x"], "for": [], "integers": []})["claim"]
    ['sqrt(x)**3 <= exp(x*log(2))']
    """
    statement, changed = Statement.read(data, {}), {}
    for key, relations in (("claim", statement.claims), ("for", statement.conditions)):
        new = tuple(
            Relation(_written(left, statement.integers), op, _written(right, statement.integers))
            for left, op, right in relations
        )
        if new != relations:
            changed[key] = list(map(unparse, new))
    limit = statement.limit
    if (
        limit
        and limit.error
        and (error := _written(limit.error, statement.integers)) != limit.error
    ):
        return data | changed | {"limit": data["limit"] | {"error": unparse(error)}}
    return data | changed


def _written(term: Node, integers: Set[str]) -> Node:
    inner = {*integers, ranging.name} if (ranging := indexed(term)) else integers
    term = term._replace(args=tuple(_written(part, inner) for part in term.args))
    if term.kind != "pow" or _may_be_whole(term.args[1], integers):
        return term
    base, exponent = term.args
    if base[:2] == ("call", "exp"):
        return call("exp", simplified(times(*base.args, exponent)))
    if not free(exponent) and _may_be_whole(double := times(number(2), exponent), integers):
        root, count = call("sqrt", base), simplified(double)
        return root if count == number(1) else Node("pow", args=(root, count))
    return call("exp", times(exponent, call("log", base)))


def _may_be_whole(exponent: Node, integers: Set[str]) -> bool:
    """What is neither a rational function nor has exp, log or sqrt is left to the checker."""
    with suppress(Rejected):
        forms = Normaliser(exponent)
        if all(kind in ("variable", "function") for kind, _ in forms.atoms):
            return forms.is_whole(forms.forms[0]) and free(exponent) <= integers
    return True
