"""Give a claim its status: by a counterexample, a proof, a finite check or asymptotic evidence."""

import time
from collections.abc import Sequence
from dataclasses import replace

from exacthm.analysis.asking.isolation import isolated
from exacthm.analysis.claims.ladder import weigh
from exacthm.analysis.claims.patterns import parting
from exacthm.analysis.claims.proofs import certificate_for
from exacthm.analysis.claims.reading import Claim as Claim, read_claim as read_claim
from exacthm.analysis.claims.search import LISTED, SMALL, Clock, Search
from exacthm.analysis.claims.verdict import Guess, Status, Verdict, presentable
from exacthm.errors import InputError, LimitError, NoFormulaError, Rejected
from exacthm.limits import TIME_LIMIT, out_of_time
from exacthm.prover.deadline import OutOfTime, time_limit
from exacthm.prover.decide import Decision
from exacthm.prover.evaluate import Point
from exacthm.wording import worded

# The most seconds for each step that need not go on to the end, however long the time limit.
_FIRST_LOOK, _MAPPING, _REPAIR = 2.0, 3.0, 4.0
_SHARE_FOR_PROOF = 0.65


def judge(claim: Claim, seconds: float = TIME_LIMIT) -> Verdict:
    """Within about `seconds` of processor time. It never raises for lack of time or memory.

    >>> judge(read_claim("2**N >= N**2", "N >= 0")).holds.words
    'for N != 3'
    """
    return _Trial(claim, seconds).verdict()


def proved_or_refuted(claim: Claim, seconds: float) -> Verdict:
    """By the prover alone, so anything else is open. InputError if the conditions contradict."""
    return _decided(claim, _proof_of(claim, Clock(seconds), seconds))


def _decided(claim: Claim, decision: Decision) -> Verdict:
    found, certificate = decision.counterexample, decision.certificate
    status: Status = "proved" if certificate else "refuted" if found else "open"
    return Verdict(
        status, claim.statement, certificate, found, "", decision.reason, claim.quantities
    )


def _proof_of(claim: Claim, clock: Clock, seconds: float) -> Decision:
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
            return _proof_of(claim, self.clock, seconds)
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
        search.run(search.listed(SMALL), clock.left / 2)
        search.run(search.far(), clock.left / 4)
        search.run(search.large(), clock.left * 2 / 3)
        search.run(search.listed(LISTED), clock.left)
        if findings.failed:
            return self._refuted()
        if findings.undefined:
            return replace(self._verdict("open"), reason=self._why_undefined())
        if not findings.held:
            return replace(self._verdict("open"), reason=self._why_untried(decision))
        return replace(self._verdict("checked"), range=search.covered(), obstacle=decision.reason)

    def _why_untried(self, decision: Decision) -> str:
        if self.findings.undecided:
            return "at each point that was tried, its sides are out of reach or too close to part"
        if not self.search.costs:
            return worded(f"before any point was tried, {out_of_time(self.seconds)}")
        return "; ".join(
            filter(None, ["no point was found that meets the conditions", decision.reason])
        )

    def _why_undefined(self) -> str:
        findings = self.findings
        first = self.search.least(findings.undefined)
        lacking = [one.point for one in findings.undefined]
        clauses = parting(findings.held, lacking, self.claim.statement.integers) or []
        if not first.point:
            return f"it has no value: {first.reason}"
        cure = "exclude that by a condition"
        if clauses and all(one.conditions for one in clauses):
            cure = f"add the condition {' and '.join(one.words for one in clauses)}"
        elif clauses:
            words = " and ".join(one.words for one in clauses)
            cure = f"it has one for {words}, so write such a variable as 2*m or 2*m + 1"
        rest = f"; it holds at the {len(findings.held)} other points tried" * bool(findings.held)
        return f"it has no value at {first.where()}: {first.reason}; {cure}{rest}"

    def _refuted(self) -> Verdict:
        """A refutation stands even if the time is spent, so what follows has a little of its own."""
        search, findings = self.search, self.findings
        share = min(self.seconds / 5, _MAPPING) / 4
        self.clock.left = max(self.clock.left, 4 * share)
        search.run(search.listed(LISTED), 2 * share, until_failure=False)
        search.run(search.large()[:9], share, until_failure=False)
        search.narrow(share)
        found = presentable(search.least(findings.failed))
        holds = self._guess() if found.point else None
        return replace(self._verdict("refuted"), counterexample=found, holds=holds)

    def _guess(self) -> Guess:
        findings, size = self.findings, self.search.size
        held: Sequence[Point] = findings.held
        bad = [one.point for one in findings.failed + findings.undefined]
        tried = f"{len(held) + len(bad)} points"
        tried = f"up to {size} = {max(p[size] for p in (*held, *bad))}" if size else tried
        if not held:
            return Guess("at no point tried", (), tried)
        clauses = parting(held, bad, self.claim.statement.integers)
        if clauses is None:
            return Guess(
                f"at {len(held)} of {len(held) + len(bad)} points, in no plain pattern", (), tried
            )
        conditions = tuple(text for one in clauses for text in one.conditions)
        words = "for " + " and ".join(one.words for one in clauses)
        if others := sum(not all(one.test(p) for one in clauses) for p in held):
            tried += f"; it held at {others} other point{'s' * (others > 1)} too"
        if not all(one.conditions for one in clauses):
            return Guess(words, (), tried)
        seconds = min(self.clock.left, _REPAIR)
        decision = (
            self._proof(self.claim.given(conditions), seconds) if seconds > 0.5 else Decision()
        )
        if decision.counterexample is not None:
            return Guess(
                f"at {len(held)} of {len(held) + len(bad)} points, in no plain pattern", (), tried
            )
        return Guess(words, conditions, tried, decision.certificate)

    def _asymptotic(self) -> Verdict:
        decision = self._proof(self.claim, self.seconds / 2)
        if decision.certificate is not None or decision.counterexample is not None:
            return _decided(self.claim, decision)
        agrees, words = weigh(self.claim, max(self.clock.left, self.seconds / 4))
        if not agrees:
            return replace(self._verdict("open"), reason=words)
        return replace(self._verdict("consistent"), range=words, obstacle=decision.reason)
