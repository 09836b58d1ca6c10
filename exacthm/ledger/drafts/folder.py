"""The folder of a draft's report: proofs.tex, the certificates, and Coq's files."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from exacthm.coq.library import ROOT
from exacthm.coq.workspace import EXPORTED, PROJECT, Workspace
from exacthm.formats.certificates import certificate_text
from exacthm.formats.files import RECORD, check_ours, check_writable, write_files, written_in
from exacthm.ledger.drafts.draft import Draft
from exacthm.ledger.drafts.report import draft_latex
from exacthm.ledger.verification import Verification

_DOCUMENT, _CERTIFICATES, _CORRECTED = "proofs.tex", "certificates", "corrected"
_PLAIN = re.compile(r"[a-z0-9][a-z0-9._-]{0,79}")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?")  # to Windows


def file_names(ids: Sequence[str]) -> dict[str, str]:
    """An id in lower case, if that is a plain name and no other's. Else it ends in a digest.

    >>> list(file_names(["Lemma-1", "../x", "a", "A"]).values())
    ['lemma-1.json', 'x+d6b96a97d147.json', 'a.json', 'a+559aead08264.json']
    """
    uses = Counter(id.lower() for id in ids)

    def stem(id: str) -> str:
        name = id.lower()
        if (
            _PLAIN.fullmatch(name)
            and not _DEVICE.fullmatch(name)
            and (uses[name] == 1 or id == name)
        ):
            return name
        letters = "-".join(re.findall("[a-z0-9]+", name))[:60] or "claim"
        return f"{letters}+{hashlib.sha256(id.encode()).hexdigest()[:12]}"

    return {id: f"{stem(id)}.json" for id in ids}


class Folder:
    """A file in the way is refused at once, before any search."""

    def __init__(self, out: Path, draft: Draft) -> None:
        self._out, self._draft = out, draft
        self._names = file_names([claim.id for claim in draft.claims])
        check_writable(out / _DOCUMENT)
        check_ours([out / _DOCUMENT, *self._replaced()])

    def _replaced(self) -> Iterator[Path]:
        """What an earlier run left, and what could be taken for a certificate of this one."""
        out = self._out
        yield from (out / _CERTIFICATES / name for name in self._names.values())
        yield from (path for path in written_in(out) if path.name == PROJECT)
        for root in (_CERTIFICATES, _CORRECTED, EXPORTED, ROOT):
            for record in (out / root).rglob(RECORD):
                yield from written_in(record.parent)

    def write(self, ledger: Verification, space: Workspace | None) -> None:
        """A refuted claim may be proved on a smaller range. That certificate is kept apart."""
        files, paths = {}, {}
        for record in ledger.claims:
            holds = record.verdict.holds
            folder, proved = (_CORRECTED, holds) if holds else (_CERTIFICATES, record.verdict)
            if proved.certificate is not None:
                paths[record.id] = f"{folder}/{self._names[record.id]}"
                files[self._out / paths[record.id]] = certificate_text(proved.certificate)
        files[self._out / _DOCUMENT] = draft_latex(self._draft, ledger, paths)
        if space is not None and space.outcomes:
            files |= space.used(self._out)
        write_files(files, stale=self._replaced())
