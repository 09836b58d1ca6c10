"""The command verify, on a claims file."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from exacthm.coq.kernel import Subject
from exacthm.formats.inputs import keeping_inputs
from exacthm.formats.text_files import PathLike
from exacthm.ledger.drafts.draft import Draft
from exacthm.ledger.drafts.folder import Folder
from exacthm.ledger.judging import coq_if, selected, verified
from exacthm.ledger.record import Record
from exacthm.ledger.verification import Verification
from exacthm.limits import COQ_TIME_LIMIT, TIME_LIMIT, check_time_limit


def _certificates(record: Record) -> list[Subject]:
    """Never a theorem of the library, whatever the claim's id."""
    return [] if record.verdict.certificate is None else [record.verdict.certificate]


@keeping_inputs()
def verify_file(
    path: PathLike, ids: Sequence[object], coq: bool, out: PathLike | None, seconds: float | None
) -> Verification:
    """`seconds` is for each claim's search, and for each of Coq's files."""
    if seconds is not None:
        check_time_limit(seconds)
    draft = Draft(path)
    claims = selected(draft.claims, ids, "the file")
    folder = None if out is None else Folder(Path(out), draft)
    with coq_if(coq, seconds or COQ_TIME_LIMIT) as space:
        judged = partial(draft.judged, seconds=seconds or TIME_LIMIT)
        ledger = verified(claims, judged, _certificates, space)
        if folder is not None:
            folder.write(ledger, space)
    return replace(ledger, title=draft.title, remarks=tuple(draft.notes))
