"""The command verify."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from exacthm.errors import InputError
from exacthm.formats.text_files import is_file
from exacthm.ledger.judging import coq_if, selected, verified
from exacthm.ledger.record import Record as Record
from exacthm.ledger.verification import Verification as Verification
from exacthm.limits import COQ_TIME_LIMIT
from exacthm.paper.verifying.checking import (
    Replayed as Replayed,
    Replays as Replays,
    check as check,
)
from exacthm.wording import option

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


def _is_claims_file(first: object) -> bool:
    """An id of the paper's stays one, even beside a file of that name."""
    if isinstance(first, os.PathLike) or str(first).lower().endswith(".toml"):
        return True
    return is_file(first) and not any(claim.is_under(first) for claim in listed_claims())


def verify(
    *ids: str | os.PathLike[str],
    coq: bool = False,
    out: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
) -> Verification:
    """Check the paper's claims, or those of the claims file that is named first.

    All are checked by default. An id also selects its parts and its correction. With `coq`, Coq
    checks their proofs now. `time_limit` is in seconds, for each of Coq's files (300) and for the
    search on each claim of a file (30). `out` is a folder for a file's report and certificates.

    >>> [(record.id, record.status) for record in verify("equation-14").claims]
    [('equation-14', 'refuted'), ('equation-14/corrected', 'proved')]
    """
    if ids and _is_claims_file(ids[0]):
        from exacthm.ledger.drafts.verifying import verify_file

        return verify_file(ids[0], ids[1:], coq, out, time_limit)
    if any(map(_is_claims_file, ids)):
        raise InputError("a claims file must come before any id")
    if out is not None:
        raise InputError(
            f"{option('out')} goes with a claims file",
            "the command paper writes the built-in paper's report",
        )
    chosen = selected(listed_claims(), ids, "verify alone")
    with coq_if(coq, COQ_TIME_LIMIT if time_limit is None else time_limit) as space:
        return verified(chosen, judged, _proofs, space)
