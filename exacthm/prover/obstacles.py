"""Say why a statement stays open: what kind it is, and which step failed."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exacthm.checker.replay import term_of
from exacthm.checker.terms import ELEMENTARY, Statement, free, is_sum, minus
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, subterms
from exacthm.prover.builder import Unshown
from exacthm.prover.steps import Proof

_ALGEBRAIC = "between rational functions"


class Failure(NamedTuple):
    outline: Proof
    error: Rejected


def explained(statement: Statement, obstacles: Sequence[str], failures: Sequence[Failure]) -> str:
    ops = {claim.op for claim in statement.claims}
    noun = "an identity" if ops == {"=="} else "an inequality"
    feature = next(_features(statement))
    steps = list(dict.fromkeys([*obstacles, *_failed_steps(failures)]))[:2]
    if not steps and failures:
        steps = [_without_induction(statement, feature, ops == {"=="})]
    return f"it is {noun} {feature}" + (f": {', and '.join(steps)}" if steps else "")


def _features(statement: Statement) -> Iterator[str]:
    """The hardest first."""
    terms = [term for left, _, right in statement.claims for term in subterms(minus(left, right))]
    calls = {term.text for term in terms if term.kind == "call"}
    powers = [term for term in terms if term.kind == "pow" and free(term.args[1])]
    if any(is_sum(term) and any(map(is_sum, subterms(term.args[0]))) for term in terms):
        yield "with nested sums"
    if named := sorted(calls.intersection(ELEMENTARY)):
        yield f"with {' and '.join(named)}"
    if calls & {"Sum", "harmonic"}:
        yield "with a sum"
    if "Product" in calls:
        yield "with a product"
    if any(free(power.args[0]) & free(power.args[1]) for power in powers):
        yield "with a power whose base moves with its exponent"
    if calls:
        yield "with factorials or binomials"
    if powers:
        yield "with a varying exponent"
    yield _ALGEBRAIC


def _failed_steps(failures: Sequence[Failure]) -> Iterator[str]:
    """The induction that got furthest, and any term that the checker cannot handle."""
    inductions = [
        (term_of(outline["measure"]), error.case)
        for outline, error in failures
        if isinstance(outline, dict)
        and outline["rule"] == "induction"
        and isinstance(error, Unshown)
    ]
    for measure, case in sorted(inductions, key=lambda pair: bool(pair[1]))[:1]:
        name = _induction_variable(measure)
        yield (
            f"the base case {case} of an induction could not be shown"
            if case
            else f"induction on {name} fails at the step from {name} - 1 to {name}"
        )
    if failures and not any(isinstance(error, Unshown) for _, error in failures):
        yield f"a term is out of reach ({failures[0].error})"


def _induction_variable(measure: Node) -> str:
    """The one that raises the measure."""
    pieces = measure.args if measure.kind == "add" else [measure]
    return next(
        (piece.text for piece in pieces if piece.kind == "name"), min(free(measure), default="N")
    )


def _without_induction(statement: Statement, feature: str, is_identity: bool) -> str:
    algebra = (
        "its two sides do not reduce to the same form"
        if is_identity
        else "the difference of its sides was not found to be a combination of squares and of "
        "products of its conditions"
    )
    if feature == _ALGEBRAIC or not statement.integers:
        return algebra
    return f"{algebra}, and no induction got under way; one needs a lower bound on an integer"
