"""After a counterexample: its exact sides, and a guess at the range on which the claim holds."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from flint import ctx

from exacthm.analysis.asking.isolation import within
from exacthm.analysis.claims.patterns import Clause, parting
from exacthm.analysis.claims.reading import Claim
from exacthm.analysis.claims.search import LISTED, SMALL, Search
from exacthm.analysis.claims.verdict import NO_PATTERN, NOWHERE, Guess, presentable
from exacthm.errors import LimitError
from exacthm.numbers.scalars import is_expression
from exacthm.prover.counterexamples import Counterexample, judge
from exacthm.prover.deadline import OutOfTime
from exacthm.prover.evaluate import TooLarge, decimal

_TRIES = 4


def survey(search: Search, seconds: float) -> None:
    """Go on past the counterexamples, to see where they lie."""
    search.run(search.far(), seconds / 4, until_failure=False)
    search.run(search.listed(LISTED), seconds / 2, until_failure=False)
    search.run(search.large(1000), seconds / 4, until_failure=False)
    search.narrow(seconds / 4)


def least_counterexample(search: Search, seconds: float) -> Counterexample:
    """One that was found in balls has exact sides too, if they are in reach."""
    found = search.least(search.findings.failed)
    if presentable(found) is not found:
        with suppress(OutOfTime, LimitError, TooLarge):
            exact = within(seconds, partial(judge, search.statement, found.point, search.exact))
            found = exact if isinstance(exact, Counterexample) else found
    if found.sides and found.sides[0] != found.sides[1]:
        terms = found.claim.left, found.claim.right
        with suppress(TooLarge), ctx.workprec(256):  # only a ball gives the digits of a cosine
            left, right = (
                search.balls.value(term, found.point)
                if is_expression(side) and decimal(side, 1) is None
                else side
                for term, side in zip(terms, found.sides, strict=True)
            )
            found = replace(found, sides=(left, right))
    return presentable(found)


def tested_parting(claim: Claim, search: Search, seconds: float) -> list[Clause] | None:
    """A guess is itself tried at its edges, and made afresh if it fails there."""
    findings = search.findings
    for _ in range(_TRIES):
        bad = [one.point for one in findings.failed + findings.undefined]
        clauses = parting(findings.held, bad, claim.statement.integers)
        if clauses is None or not all(one.conditions for one in clauses):
            return clauses
        inside = Search(
            claim.given(text for one in clauses for text in one.conditions), search.clock
        )
        inside.known = findings.tried()
        inside.begin(seconds)
        for rounds in (inside.listed(SMALL), inside.far(), inside.large(1000)):
            inside.run(rounds, seconds / _TRIES / 2)
        findings.add(inside.findings)
        if not (inside.findings.failed or inside.findings.undefined):
            return clauses
    return None


def guess(claim: Claim, search: Search, seconds: float) -> Guess:
    clauses = tested_parting(claim, search, seconds)
    held, size, points = search.findings.held, search.size, search.findings.tried()
    count = len(points) - len(search.findings.undecided)
    tried = f"{count} points"
    if size is not None:
        decided = [*held, *(one.point for one in search.findings.failed)]
        tried = f"up to {size} = {max(point[size] for point in decided)}"
    if not held:
        return Guess(NOWHERE, (), tried)
    others = sum(not all(one.test(point) for one in clauses or ()) for point in held)
    if clauses is None or 2 * others > len(held):  # so few fit a pattern by chance
        return Guess(f"at {len(held)} of {count} points, {NO_PATTERN}", (), tried)
    if others:
        tried += f"; it held at {others} other point{'s' * (others > 1)} too"
    is_stated = all(one.conditions for one in clauses)
    conditions = tuple(text for one in clauses for text in one.conditions if is_stated)
    return Guess(f"for {in_words(clauses)}", conditions, tried)


def in_words(clauses: list[Clause]) -> str:
    return " and ".join(
        f"({one.words})" if clauses[1:] and " or " in one.words else one.words for one in clauses
    )
