"""The strategies for statements with sums or products."""

from collections.abc import Callable, Iterator

from exacthm.checker.terms import Statement, free
from exacthm.numbers.syntax import unparse
from exacthm.prover.builder import Lemma, Obstacle, Plan
from exacthm.prover.steps import at_least, by, earlier, induction, use
from exacthm.prover.sums.orderings import by_ordering
from exacthm.prover.sums.products import products_in
from exacthm.prover.sums.rearranging import at_once
from exacthm.prover.sums.recurrences import by_induction
from exacthm.prover.sums.statements import lemma_data, names_of, starts_of
from exacthm.prover.sums.summands import depth, is_nested, sums_in
from exacthm.prover.tactics import MAX_ORDER, measure_of
from exacthm.prover.terms import sides_of


def entangled_sums(statement: Statement) -> Iterator[Plan]:
    """For equations that plain induction cannot reach: sums within sums, or with two moving limits."""
    if _is_entangled(statement):
        for name, least in starts_of(statement):  # the plainest proof, if there is one
            step = by(earlier(**{name: f"{name} - 1"}))
            yield Plan(
                induction(measure_of(name, least), at_least(name, unparse(least), by(), step))
            )
        yield from _plans(statement)


def other_sums(statement: Statement) -> Iterator[Plan]:
    """For other statements with a sum or a product."""
    sides = sides_of(statement.claims)
    if (depth(*sides) or any(products_in(*sides))) and not _is_entangled(statement):
        yield from _plans(statement)


def _is_entangled(statement: Statement) -> bool:
    return all(claim.op == "==" for claim in statement.claims) and any(
        depth(s.body) or free(s.low) & free(s.high) for s in sums_in(*sides_of(statement.claims))
    )


def _plans(statement: Statement) -> Iterator[Plan]:
    methods: list[Callable[[Statement], Plan | None]] = [by_induction, by_ordering]
    if any(map(is_nested, sums_in(*sides_of(statement.claims)))):
        methods.reverse()  # a failed search for a recurrence is dear here
    methods.append(_under_fewer_conditions)
    plans = (method(statement) for method in methods)
    if plan := at_once(statement, names_of(statement)) or next(filter(None, plans), None):
        yield plan
    elif all(claim.op == "==" for claim in statement.claims):
        raise Obstacle(f"no recurrence of order {MAX_ORDER} or less was found that both sides obey")


def _under_fewer_conditions(statement: Statement) -> Plan | None:
    """A condition that ties an integer to a real may fail one step down, and so bar induction."""
    names = [free(left, right) for left, _, right in statement.conditions]
    kept = tuple(
        condition
        for condition, own in zip(statement.conditions, names, strict=True)
        if own <= statement.integers or own.isdisjoint(statement.integers)
    )
    wider = Statement(statement.claims, kept, statement.integers)
    plan = by_induction(wider) if kept != statement.conditions else None
    if plan is None:
        return None
    lemma = Lemma("the identity", lemma_data(wider), plan.outline)
    return Plan(by(use(lemma.id)), [*plan.lemmas, lemma])
