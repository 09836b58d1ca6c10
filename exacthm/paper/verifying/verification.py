"""The command verify."""

from __future__ import annotations

from typing import TYPE_CHECKING

from exacthm.ledger.judging import coq_if, selected, verified
from exacthm.ledger.record import Record as Record
from exacthm.ledger.verification import Verification as Verification
from exacthm.limits import COQ_TIME_LIMIT
from exacthm.paper.verifying.checking import (
    Replayed as Replayed,
    Replays as Replays,
    check as check,
)

if TYPE_CHECKING:
    from exacthm.coq.kernel import Subject
    from exacthm.ledger.claim import Claim


def listed_claims() -> list[Claim]:
    from exacthm.paper.claims import CLAIMS

    return [claim for claim in CLAIMS.values() if claim.listed]


def judged(claim: Claim) -> Record:
    from exacthm.paper.verifying.errata import erratum_of
    from exacthm.paper.verifying.kernel_record import recorded
    from exacthm.paper.verifying.ledger import judge_claim, refuted_parts

    verdict = judge_claim(claim)
    erratum = erratum_of(claim.id) if verdict.status == "refuted" else None
    return Record(claim, verdict, recorded(claim), refuted_parts(claim), erratum)


def _proofs(record: Record) -> list[Subject]:
    from exacthm.paper.verifying.kernel_run import subjects

    return subjects(record.claim)


def verify(*ids: str, coq: bool = False, time_limit: float = COQ_TIME_LIMIT) -> Verification:
    """Check the paper's claims, all by default. An id also selects its parts and its correction.

    With `coq`, Coq checks their proofs now, within `time_limit` seconds a file.

    >>> [(record.id, record.status) for record in verify("equation-14").claims]
    [('equation-14', 'refuted'), ('equation-14/corrected', 'proved')]
    """
    chosen = selected(listed_claims(), ids, "verify alone")
    with coq_if(coq, time_limit) as space:
        return verified(chosen, judged, _proofs, space)
