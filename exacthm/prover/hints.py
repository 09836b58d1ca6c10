"""A witness from a hint: the multiples of the latest facts that a method knows it needs."""

from collections.abc import Sequence

from exacthm.checker.normal_form import vanishes
from exacthm.checker.scope import NOUGHT, SIGNS
from exacthm.checker.terms import call, free, minus, number, plus, times
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.witnesses import find_witness


def _upright(term: Node, op: str) -> Node:
    return Node("neg", args=(term,)) if op in ("<", "<=") else term


def _without_equations(facts: Sequence[Relation]) -> list[Relation]:
    """The others keep their places."""
    return [Relation(NOUGHT, "==", NOUGHT) if fact.op == "==" else fact for fact in facts]


def _sign(facts: Sequence[Relation], goal: Relation) -> Node | None:
    """A search that solves p == q for p forgets the sign of a p that it divides by."""
    return find_witness(facts, goal) or find_witness(_without_equations(facts), goal)


def weighted_witness(
    facts: Sequence[Relation], goal: Relation, weights: Sequence[Node]
) -> Node | None:
    """Search only for the signs of the weights, and of what the weighted facts leave over.

    An equation may have any weight. A goal with != is a multiple of the last fact, a strict one.
    """
    first = len(facts) - len(weights)
    if goal.op == "!=":
        return _nonzero_multiple(facts, goal, weights[-1]) or find_witness(facts, goal)
    rest, parts = _upright(minus(goal.left, goal.right), goal.op), []
    wants_strict = goal.op in ("<", ">")
    for index, weight in enumerate(weights, first):
        if vanishes(weight):
            continue
        left, op, right = facts[index]
        if op == "==":
            parts.append(times(weight, call("fact", number(index))))
            rest = minus(rest, times(weight, minus(left, right)))
            continue
        sign = None
        if wants_strict and op in ("<", ">"):
            sign = _sign(facts[:first], Relation(weight, ">", NOUGHT))
            wants_strict = sign is None
        if (sign := sign or _sign(facts[:first], Relation(weight, ">=", NOUGHT))) is None:
            return None
        fact = _upright(call("fact", number(index)), op)
        parts.append(fact if sign == number(1) else times(sign, fact))
        rest = minus(rest, times(weight, _upright(minus(left, right), op)))
    if goal.op == "==" and not vanishes(rest):
        return find_witness(facts, goal)
    if wants_strict or not vanishes(rest):
        left_over = Relation(rest, ">" if wants_strict else ">=", NOUGHT)
        if (sign := _sign(facts[:first], left_over)) is None:
            # A strict comparison of integers is known in its tightened form, with 1 to spare.
            return find_witness(facts, goal)
        parts.append(sign)
    return _upright(plus(*parts), goal.op)


def _nonzero_multiple(facts: Sequence[Relation], goal: Relation, weight: Node) -> Node | None:
    left, op, right = facts[-1]
    rest = minus(minus(goal.left, goal.right), times(weight, minus(left, right)))
    if op not in ("<", ">") or not vanishes(rest):
        return None
    sign = _sign(facts[:-1], Relation(weight, "!=", NOUGHT))
    return sign and times(sign, call("fact", number(len(facts) - 1)))


def witness_apart(facts: Sequence[Relation], goal: Relation, derived: int) -> Node | None:
    """Beside the equations that a hint has `derived`, from this place on, which mislead a search."""
    gap = minus(goal.left, goal.right)
    for index, (left, op, right) in enumerate(facts if goal.op in ("==", "!=") else ()):
        if SIGNS[op] <= SIGNS[goal.op] and vanishes(minus(minus(left, right), gap)):
            return call("fact", number(index))
    others = [*facts[:derived], *_without_equations(facts[derived:])]
    return _sign(others, goal) or find_witness(facts, goal)


def by_threshold(facts: Sequence[Relation], goal: Relation) -> Node | None:
    """N ≥ a from N ≥ a + b + …, a sum of terms that are each not negative, as a limit's start is."""
    for index, (left, op, right) in enumerate(facts if goal.op == ">=" else ()):
        if (left, op, left.kind, right.kind) != (goal.left, ">=", "name", "add"):
            continue
        rest = _summands(right)
        lacking = [part for part in _summands(goal.right) if not _taken_from(rest, part)]
        numbers = [part for part in rest if not free(part)]
        parts = [minus(plus(*numbers), plus(*lacking)), *(part for part in rest if free(part))]
        signs = [find_witness(facts[:index], Relation(part, ">=", NOUGHT)) for part in parts]
        if None not in signs:
            return plus(call("fact", number(index)), *filter(None, signs))
    return None


def _summands(term: Node) -> list[Node]:
    return [x for part in term.args for x in _summands(part)] if term.kind == "add" else [term]


def _taken_from(terms: list[Node], term: Node) -> bool:
    if free(term) and term in terms:
        terms.remove(term)
        return True
    return False
