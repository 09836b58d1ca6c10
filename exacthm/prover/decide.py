"""Prove a user's statement, refute it, or say that it is open."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from exacthm.checker.examples import require_example
from exacthm.checker.terms import Statement
from exacthm.errors import InputError, Rejected
from exacthm.limits import out_of_time
from exacthm.numbers.syntax import unparse
from exacthm.prover.builder import Plan
from exacthm.prover.counterexamples import Counterexample, judge, trial_points
from exacthm.prover.deadline import OutOfTime, time_limit
from exacthm.prover.elementary.real_powers import with_whole_exponents
from exacthm.prover.evaluate import Evaluator, TooLarge
from exacthm.prover.limits.verdicts import decide_limit
from exacthm.prover.search import Search, certified, is_proved
from exacthm.prover.series.verdicts import decide_series
from exacthm.prover.steps import ABSURD, by
from exacthm.prover.terms import sides_of

_RULES = "exponents and limits must be integers, and divisors not 0"
_VACUOUS = (
    "it follows from its conditions, but no values that meet them are known, so it may say nothing"
)


@dataclass(frozen=True)
class Decision:
    """At most one of `certificate` and `counterexample`; with neither, `reason` says why not."""

    certificate: dict[str, Any] | None = None
    counterexample: Counterexample | None = None
    reason: str = ""


def _require_consistent(data: dict[str, Any]) -> None:
    if is_proved({**data, "claim": ["0 == 1"]}, Plan(ABSURD)):
        raise InputError("the conditions contradict each other, so they would prove anything")


class _Attempt:
    def __init__(self, data: dict[str, Any]) -> None:
        self.data, self.statement = with_whole_exponents(data), Statement.read(data, {})
        self.search = Search(self.data)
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

    def prove(self) -> Decision:
        if not self.held:
            _require_consistent(self.data)
        sides = [unparse(side) for side in sides_of(self.search.statement.claims)]
        try:
            trivial = {**self.data, "claim": [f"{side} == {side}" for side in sides]}
            certified(trivial, Plan(by()), divisors=True)
        except Rejected as error:
            return Decision(reason=f"its terms may be undefined or out of reach ({error})")
        if (certificate := self.search.run()) is not None:
            return Decision(certificate)
        return Decision(reason=self.search.obstacle())


def decide(data: dict[str, Any], seconds: float) -> Decision:
    decision = _searched(data, seconds)
    if decision.certificate is not None:
        try:
            require_example(Statement.read(decision.certificate["statement"], {}), None)
        except Rejected:
            return Decision(reason=_VACUOUS)
    return decision


def _searched(data: dict[str, Any], seconds: float) -> Decision:
    attempt = _Attempt(data)
    if attempt.statement.has_series():
        _require_consistent(data)
        return Decision(*decide_series(data, seconds))
    if attempt.statement.limit is not None:
        _require_consistent({key: value for key, value in attempt.data.items() if key != "limit"})
        return Decision(*decide_limit(attempt.data, seconds))
    with suppress(OutOfTime), time_limit(seconds / 4):
        if found := attempt.refute(False):
            return Decision(counterexample=found)
    if attempt.undefined is not None:
        rules = "" if attempt.undefined.point else f"; {_RULES}"
        return Decision(reason=attempt.undefined.why_undefined() + rules)
    try:
        with time_limit(seconds / 2):
            decision = attempt.prove()
    except OutOfTime:
        decision = Decision(reason=f"{attempt.search.obstacle()}; {out_of_time(seconds)}")
    if decision.certificate is not None:
        return decision
    with suppress(OutOfTime), time_limit(seconds / 4):
        if found := attempt.refute(True):
            return Decision(counterexample=found)
    if not attempt.held:
        return Decision(reason=f"{decision.reason}; no point was found at which to try it")
    return Decision(
        reason=f"{decision.reason}; it holds at the {attempt.held} points tried, which is no proof"
    )
