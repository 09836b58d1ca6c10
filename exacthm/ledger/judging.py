"""From a paper's claims to their records, by our checker and by Coq."""

from __future__ import annotations

import difflib
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING

from exacthm.coq.verdicts import KernelVerdict, weakest
from exacthm.errors import InputError, quoted
from exacthm.ledger.record import Record
from exacthm.ledger.verification import Verification
from exacthm.progress import with_progress

if TYPE_CHECKING:
    from exacthm.coq.kernel import Subject
    from exacthm.coq.workspace import Workspace
    from exacthm.ledger.claim import Claim


def selected(claims: Sequence[Claim], ids: Sequence[object], listing: str) -> list[Claim]:
    """All by default. An id also selects its parts and its correction. `listing` shows the ids."""
    wanted: set[str | None] = set()
    for id in ids:
        found = [claim for claim in claims if claim.is_under(id)]
        if not found:
            close = difflib.get_close_matches(str(id), [claim.id for claim in claims], 1)
            raise InputError(
                f"no claim {quoted(id)}; "
                f"{f'did you mean {close[0]}?' if close else f'{listing} lists them'}"
            )
        wanted |= {name for claim in found for name in (claim.id, claim.correction)}
    return [claim for claim in claims if claim.id in wanted or not ids]


def verified(
    claims: Sequence[Claim],
    judged: Callable[[Claim], Record],
    proofs: Callable[[Record], Sequence[Subject]],
    space: Workspace | None,
) -> Verification:
    """Given a workspace, Coq checks the `proofs` of each record there."""
    records = [judged(claim) for claim in with_progress(claims, len(claims), "verifying")]
    if space is None:
        return Verification(records)
    said = put_to_coq({record.id: proofs(record) for record in records}, space)
    return Verification([replace(one, coq=said.get(one.id)) for one in records], ran_coq=True)


def put_to_coq(
    proofs: Mapping[str, Sequence[Subject]], space: Workspace
) -> dict[str, KernelVerdict]:
    """By id, for those that have a proof. All of a claim's proofs must stand."""
    from exacthm.coq.kernel import ask_coq

    answers = iter(ask_coq(space, [subject for found in proofs.values() for subject in found]))
    return {id: weakest([next(answers) for _ in found]) for id, found in proofs.items() if found}


def coq_if(wanted: bool, seconds: float) -> AbstractContextManager[Workspace | None]:
    """It is opened before any search, so that a missing Coq shows at once."""
    if not wanted:
        return nullcontext()
    from exacthm.coq.workspace import workspace

    return workspace(seconds)
