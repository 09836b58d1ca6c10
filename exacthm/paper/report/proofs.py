"""A claim's proof for a reader: from its certificate, or else from the Coq source."""

from exacthm.checker.trusted import ASSUMPTIONS
from exacthm.formats.pages import Block
from exacthm.ledger.report.standing import in_coq_alone
from exacthm.paper.report import coq_comments
from exacthm.paper.report.contents import PaperContents, cited_by, original
from exacthm.paper.report.facts import fact_link, fact_number
from exacthm.paper.verifying.ledger import library
from exacthm.prover.writing import written_proof


class Proofs:
    """Writes each proof once, for the report and for the claim's own page."""

    def __init__(self, contents: PaperContents) -> None:
        self._contents = contents
        self._written: dict[str, list[Block]] = {}

    def of(self, id: str, clause: str = "") -> list[Block]:
        """Nothing, for a claim that has no proof of its own."""
        contents, suffix = self._contents, f" of {clause}" * bool(clause)
        if original(id) != id or contents.is_refuted(id):
            return []
        if contents.is_certified(id):
            return [Block("proof", f"Proof{suffix}", inside=self._from_certificate(id))]
        if contents.records[id].claim.proof is not None or not coq_comments.has_theorem(id):
            return []
        confirmed = in_coq_alone(contents.records[id])
        head = (
            f"Proof{suffix}, as in Coq"
            if confirmed
            else f"Sketch{suffix}, not confirmed by machine"
        )
        return [Block("proof", head, inside=coq_comments.proof_in_words(id))]

    def _from_certificate(self, id: str) -> list[Block]:
        if id not in self._written:
            lemmas = library()
            known = lemmas.statements
            blocks = written_proof(lemmas.record(id), known[id], known, self._cite)
            for name in cited_by(id):
                if name in self._contents.facts:
                    blocks = _named_once(
                        blocks, self._cite(name), fact_number(name, self._contents)
                    )
            self._written[id] = blocks
        return self._written[id]

    def _cite(self, name: str) -> str:
        if name in ASSUMPTIONS:
            return fact_link(name, self._contents)
        return self._contents.link(original(name))


def _named_once(blocks: list[Block], full: str, short: str) -> list[Block]:
    """After its first mention, a fact goes by its number."""
    changed, named = [], False
    for block in blocks:
        before, first, after = ("", "", block.text) if named else block.text.partition(full)
        named |= bool(first)
        changed.append(block._replace(text=before + first + after.replace(full, short)))
    return changed
