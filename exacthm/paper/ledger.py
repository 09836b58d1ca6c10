"""Work out each claim's status. Nothing is read from disk, and no status is stored."""

import json
from functools import cache
from typing import Any

from exacthm.analysis.proving import Verdict
from exacthm.checker.certificate import check_certificate
from exacthm.errors import Rejected
from exacthm.numbers.syntax import unparse
from exacthm.paper.claim import Claim
from exacthm.paper.claims import CLAIMS
from exacthm.paper.finite_check import Evidence, check_finitely, read
from exacthm.prover.builder import Lemma, Library
from exacthm.prover.counterexamples import Counterexample


def library_of(claims: list[Claim]) -> Library:
    return Library(
        [Lemma(c.id, c.words, c.statement, c.proof) for c in claims if c.proof is not None]
    )


@cache
def library() -> Library:
    return library_of(list(CLAIMS.values()))


@cache
def _evidence(everything: str) -> Evidence:
    statement, stops = json.loads(everything)
    return check_finitely(read(statement), stops)


def judge_claim(claim: Claim, lemmas: Library | None = None) -> Verdict:
    statement, evidence = (
        read(claim.statement),
        _evidence(json.dumps([claim.statement, dict(claim.up_to)])),
    )
    if evidence.counterexample is not None and claim.statistical:
        return Verdict("open", statement, reason=_not_reproduced(evidence.counterexample))
    if evidence.counterexample is not None:
        return Verdict("refuted", statement, counterexample=evidence.counterexample)
    if not evidence.agrees:
        return Verdict("open", statement, reason=evidence.range)
    if claim.proof is not None:
        try:
            certificate: dict[str, Any] = (lemmas or library()).certificate(claim.id)
            if check_certificate(certificate) != statement:
                raise Rejected("it proves another statement")
        except Rejected as error:
            return Verdict(
                "open", statement, range=evidence.range, reason=f"its proof was rejected: {error}"
            )
        return Verdict("proved", statement, certificate, range=evidence.range)
    decisive = statement.limit is None and not claim.statistical
    return Verdict("checked" if decisive else "consistent", statement, range=evidence.range)


def _not_reproduced(found: Counterexample) -> str:
    """A sample is no exact counterexample, so it leaves the claim open."""
    sides = " against ".join(f"{float(side):g}" for side in found.sides or ())
    where = "".join(f" at {name} = {value}" for name, value in found.point.items())
    return f"not reproduced{where}: {unparse(found.claim)} fails, with {sides}"
