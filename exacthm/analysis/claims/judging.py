"""Give a claim its status: by a counterexample, a proof, a finite check or asymptotic evidence."""

import time
from dataclasses import replace

from exacthm.analysis.asking.isolation import isolated
from exacthm.analysis.claims.ladder import caution, weigh
from exacthm.analysis.claims.patterns import Clause
from exacthm.analysis.claims.proofs import certificate_for
from exacthm.analysis.claims.reading import Claim as Claim, read_claim as read_claim
from exacthm.analysis.claims.refuting import (
    guess,
    in_words,
    least_counterexample,
    survey,
    tested_parting,
)
from exacthm.analysis.claims.search import LISTED, SMALL, Clock, Search
from exacthm.analysis.claims.verdict import Status, Verdict
from exacthm.errors import InputError, LimitError, NoFormulaError, Rejected
from exacthm.limits import TIME_LIMIT, out_of_time
from exacthm.prover.deadline import OutOfTime, time_limit
from exacthm.prover.decide import Decision
from exacthm.prover.limits.verdicts import AGAINST
from exacthm.wording import worded

# The most seconds for each step that need not go on to the end, however long the time limit.
_FIRST_LOOK, _MAPPING, _REPAIR = 2.0, 1.0, 4.0
_SHARE_FOR_PROOF = 0.65


def judge(claim: Claim, seconds: float = TIME_LIMIT) -> Verdict:
    """Within about `seconds` of processor time. It never raises for lack of time or memory.

    >>> judge(read_claim("2**N >= N**2", "0 <= N <= 3")).holds.words
    'for N <= 2'
    """
    return _Trial(claim, seconds).verdict()


def proved_or_refuted(claim: Claim, seconds: float) -> Verdict:
    """By the prover alone, so anything else is open. InputError if the conditions contradict."""
    if claim.tested_only():
        return judge(claim, seconds)
    return _decided(claim, _proof_of(claim, Clock(seconds), seconds))


def _decided(claim: Claim, decision: Decision) -> Verdict:
    found, certificate = decision.counterexample, decision.certificate
    status: Status = "proved" if certificate else "refuted" if found else "open"
    return Verdict(
        status, claim.statement, certificate, found, "", decision.reason, claim.quantities
    )


def _proof_of(claim: Claim, clock: Clock, seconds: float) -> Decision:
    if named := claim.tested_only():
        return Decision(reason=f"no certificate can hold {named[0]}")

    def timed() -> tuple[Decision, float]:
        began = time.thread_time()
        try:
            with time_limit(
                seconds + 0.25
            ):  # the search may stop by itself, and say how far it came
                found = certificate_for(claim.data, claim.quantities, claim.potential, seconds)
        except OutOfTime:
            found = Decision(reason=out_of_time(seconds))
        except (NoFormulaError, Rejected) as error:
            found = Decision(reason=error.cause)
        return found, time.thread_time() - began

    try:
        decision, spent = isolated(timed, seconds)
    except OutOfTime:
        decision, spent = Decision(reason=out_of_time(seconds)), seconds
    except LimitError as error:
        decision, spent = Decision(reason=error.cause), seconds / 2
    clock.left -= spent
    return replace(decision, reason=worded(decision.reason))


class _Trial:
    def __init__(self, claim: Claim, seconds: float) -> None:
        self.claim, self.seconds, self.clock = claim, seconds, Clock(seconds)
        self.search = Search(claim, self.clock)
        self.findings = self.search.findings

    def _verdict(self, status: Status) -> Verdict:
        return Verdict(status, self.claim.statement, quantities=self.claim.quantities)

    def _proof(self, claim: Claim, seconds: float) -> Decision:
        try:
            return _proof_of(claim, self.clock, max(seconds, 0))
        except InputError as error:
            return Decision(reason=error.cause)

    def verdict(self) -> Verdict:
        if self.claim.statement.has_series():  # no partial sum decides anything
            return _decided(self.claim, self._proof(self.claim, self.seconds))
        if self.claim.statement.limit is not None:
            return self._asymptotic()
        search, findings, clock = self.search, self.findings, self.clock
        search.begin(self.seconds / 4)
        search.run(search.listed(SMALL), min(self.seconds / 5, 2 * _FIRST_LOOK))
        for rounds in (search.large(), search.far()):
            search.run(rounds, min(self.seconds / 16, _FIRST_LOOK / 2))
        decision = Decision()
        if not (findings.failed or findings.undefined):
            decision = self._proof(self.claim, clock.left * _SHARE_FOR_PROOF)
            if decision.certificate is not None:
                return _decided(self.claim, decision)
        if decision.counterexample is not None:
            findings.failed.append(decision.counterexample)
        clock.left = min(clock.left, self.seconds / 3) if not findings.failed else clock.left
        search.run(search.listed(SMALL), clock.left / 2)
        search.run(search.far(), clock.left / 4)
        search.run(search.large(), clock.left * 2 / 3)
        search.run(search.listed(LISTED), clock.left)
        if findings.undefined and not findings.failed:
            clauses = tested_parting(self.claim, search, self._spare())
            if not findings.failed:
                return replace(self._verdict("open"), reason=self._why_undefined(clauses or []))
        if findings.failed:
            return self._refuted()
        if not findings.held:
            return replace(self._verdict("open"), reason=self._why_untried(decision))
        doubt = caution(self.claim, self._spare())
        covered = "; ".join(filter(None, [search.covered(), doubt]))
        checked = replace(self._verdict("checked"), range=covered, obstacle=decision.reason)
        return replace(checked, is_doubted=bool(doubt))

    def _why_untried(self, decision: Decision) -> str:
        if self.findings.undecided:
            return "at each point that was tried, its sides are out of reach or too close to part"
        if not self.search.costs:
            return worded(f"before any point was tried, {out_of_time(self.seconds)}")
        return "; ".join(
            filter(None, ["no point was found that meets the conditions", decision.reason])
        )

    def _why_undefined(self, clauses: list[Clause]) -> str:
        findings = self.findings
        first = self.search.least(findings.undefined)
        if not first.point:
            return f"it has no value: {first.reason}"
        cure = "exclude that by a condition"
        if clauses and all(one.conditions for one in clauses):
            cure = f"add the condition {' and '.join(text for one in clauses for text in one.conditions)}"
        elif clauses:
            cure = f"it has one for {in_words(clauses)}, so write such a variable as 2*m or 2*m + 1"
        rest = f"; it holds at the {len(findings.held)} other points tried" * bool(findings.held)
        return f"it has no value at {first.where()}: {first.reason}; {cure}{rest}"

    def _spare(self) -> float:
        """Seconds for each step that follows a finding. They are had even if the time is spent."""
        seconds = min(self.seconds / 10, _MAPPING)
        self.clock.left = max(self.clock.left, 3 * seconds)
        return seconds

    def _refuted(self) -> Verdict:
        seconds, holds = self._spare(), None
        if self.claim.statement.variables():
            survey(self.search, 2 * seconds)
            holds = guess(self.claim, self.search, seconds)
        if holds and holds.conditions and (left := min(self.clock.left, _REPAIR)) > 0.5:
            decision = self._proof(self.claim.given(holds.conditions), left)
            holds = holds._replace(certificate=decision.certificate)
            if (later := decision.counterexample) is not None:
                holds = holds._replace(
                    conditions=(), words=f"{holds.words}, but not at {later.where()}"
                )
        found = least_counterexample(self.search, seconds / 2)
        return replace(self._verdict("refuted"), counterexample=found, holds=holds)

    def _asymptotic(self) -> Verdict:
        decision = self._proof(self.claim, self.seconds / 2)
        if decision.certificate is not None or decision.counterexample is not None:
            return _decided(self.claim, decision)
        if decision.reason.endswith(AGAINST):
            return replace(self._verdict("open"), reason=decision.reason, is_doubted=True)
        trend, words = weigh(self.claim, max(self.clock.left, self.seconds / 4))
        if trend != "consistent":
            is_doubted = trend == "inconsistent"
            return replace(self._verdict("open"), reason=worded(words), is_doubted=is_doubted)
        return replace(self._verdict("consistent"), range=words, obstacle=decision.reason)
