"""Building terms and taking them apart, beyond what the checker needs."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from exacthm.checker.terms import BUILT_IN, E, Summation, free, indexed, instance, minus, variable
from exacthm.numbers.syntax import Node, Relation, parse_relations, unparse

_Ranged = TypeVar("_Ranged", bound=Summation)


def opposite(term: Node) -> Node:
    return Node("neg", args=(term,))


def inverse(term: Node) -> Node:
    return Node("inv", args=(term,))


def operands(term: Node, kind: str) -> tuple[Node, ...]:
    """The terms of an "add" or the factors of a "mul". Anything else is its own only one."""
    return term.args if term.kind == kind else (term,)


def slack(relation: Relation) -> Node:
    """The larger side minus the smaller."""
    left, op, right = relation
    return minus(right, left) if op in ("<", "<=") else minus(left, right)


def sides_of(relations: Iterable[Relation]) -> list[Node]:
    return [side for left, _, right in relations for side in (left, right)]


def replaced(
    term: Node, values: Mapping[Node, Node], is_sealed: Callable[[Node], object] = indexed
) -> Node:
    """With these values for whole subterms, but not inside what is sealed: a sum or a product."""
    if term in values or is_sealed(term):
        return values.get(term, term)
    return term._replace(args=tuple(replaced(part, values, is_sealed) for part in term.args))


def replaced_in(
    claim: Relation, values: Mapping[Node, Node], is_sealed: Callable[[Node], object] = indexed
) -> Relation:
    left, op, right = claim
    return Relation(replaced(left, values, is_sealed), op, replaced(right, values, is_sealed))


def reading_e(texts: Iterable[str], functions: Mapping[str, int] | None = None) -> list[str]:
    """A user's comparisons, with exp(1) for the constant E.

    >>> reading_e(["2 < E < 3", "x>0"])
    ['2 < exp(1)', 'exp(1) < 3', 'x>0']
    """
    found = []
    for text in texts:
        relations = parse_relations(text, {**BUILT_IN, **(functions or {})})
        if "E" in free(*sides_of(relations)):
            found += [unparse(instance(relation, {"E": E})) for relation in relations]
        else:
            found.append(text)
    return found


def with_index(summation: _Ranged, name: str) -> _Ranged:
    """The same sum or product, with another name for its index."""
    return summation._replace(body=summation.at(variable(name)), name=name)
