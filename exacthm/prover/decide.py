"""Prove a user's statement, refute it, or say that it is open."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from exacthm.checker.certificate import check_certificate
from exacthm.checker.terms import Statement
from exacthm.errors import InputError, Rejected
from exacthm.numbers.syntax import unparse
from exacthm.prover.builder import Lemma, Library
from exacthm.prover.counterexamples import Counterexample, judge, trial_points
from exacthm.prover.deadline import OutOfTime, time_limit
from exacthm.prover.evaluate import Evaluator, TooLarge
from exacthm.prover.steps import ABSURD, Proof, by
from exacthm.prover.tactics import outlines

_VACUOUS = "but no values that meet the conditions were found, so it may say nothing"


@dataclass(frozen=True)
class Decision:
    """At most one of `certificate` and `counterexample`; with neither, `reason` says why not."""

    certificate: dict[str, Any] | None = None
    counterexample: Counterexample | None = None
    reason: str = ""


class _Attempt:
    def __init__(self, data: dict[str, Any]) -> None:
        self.data, self.statement = data, Statement.read(data, {})
        self.held = 0
        self.undefined: Counterexample | None = None

    def refute(self, thorough: bool) -> Counterexample | None:
        for point in trial_points(self.statement, thorough):
            with suppress(TooLarge):
                outcome = judge(self.statement, point, Evaluator())
                if not isinstance(outcome, Counterexample):
                    self.held += outcome
                elif outcome.sides is not None:
                    return outcome
                else:
                    self.undefined = self.undefined or outcome
        return None

    def certificate(self, outline: Proof, data: dict[str, Any] | None = None) -> dict[str, Any]:
        certificate = Library([Lemma("statement", "", data or self.data, outline)]).certificate(
            "statement"
        )
        check_certificate(certificate)
        return certificate

    def prove(self) -> Decision:
        with suppress(Rejected):
            if not self.held:
                self.certificate(ABSURD, {**self.data, "claim": ["0 == 1"]})
                raise InputError(
                    "the conditions contradict each other, so they would prove anything"
                )
        sides = [
            unparse(side) for left, _, right in self.statement.claims for side in (left, right)
        ]
        try:
            self.certificate(by(), {**self.data, "claim": [f"{side} == {side}" for side in sides]})
        except Rejected as error:
            return Decision(reason=f"its terms may be undefined or out of reach ({error})")
        with suppress(Rejected):
            for outline in outlines(self.statement):
                with suppress(Rejected):
                    return Decision(self.certificate(outline), reason="" if self.held else _VACUOUS)
        return Decision(reason="no proof was found")


def decide(data: dict[str, Any], seconds: float) -> Decision:
    attempt = _Attempt(data)
    decision = Decision(
        reason=f"the search stopped at its limit of {seconds:g} s (see --time-limit)"
    )
    with suppress(OutOfTime), time_limit(seconds / 4):
        if found := attempt.refute(False):
            return Decision(counterexample=found)
    if attempt.undefined is not None:
        where = ", ".join(f"{name} = {value}" for name, value in attempt.undefined.point.items())
        cure = (
            "name it with --integer"
            if "not an integer" in attempt.undefined.reason
            else "exclude that with --for"
        )
        cure = cure if where else "exponents and limits must be integers, and divisors not 0"
        return Decision(
            reason=f"it has no value{' at ' + where if where else ''}: {attempt.undefined.reason}; {cure}"
        )
    with suppress(OutOfTime), time_limit(seconds / 2):
        decision = attempt.prove()
    if decision.certificate is not None:
        return decision
    with suppress(OutOfTime), time_limit(seconds / 4):
        if found := attempt.refute(True):
            return Decision(counterexample=found)
    return Decision(
        reason=f"{decision.reason}; it holds at the {attempt.held} points tried, which is no proof"
    )
