"""The paper's numbered results: their notation, our lemmas, and what only Coq states."""

from exacthm.checker.trusted import ASSUMPTIONS
from exacthm.formats.pages import Block
from exacthm.ledger.report.contents import REPORT
from exacthm.ledger.report.prose import Untold, run_on
from exacthm.ledger.report.results import Results, sources
from exacthm.ledger.report.standing import caveat, in_coq_alone, standing
from exacthm.paper.report import coq_comments, notation
from exacthm.paper.report.contents import PaperContents, anchor, family, page_link, statement_of
from exacthm.paper.report.proofs import Proofs
from exacthm.paper.verifying.claim import title
from exacthm.paper.verifying.finite_check import read

_OPENING = (
    "The results keep the paper's numbers and order, and are restated in our words. A lemma is "
    "ours unless it names a place in the paper. Unless it says otherwise, a proof is written from "
    "the certificate that the checker accepts, and leaves the routine algebra and the side "
    "conditions to it. F1, F2 and so on are "
    f"the [[{REPORT}#facts|facts]] listed after the results."
)
_AS_IN_COQ = "A proof “as in Coq” is a summary: Coq checked the proof itself, not these words."
_ELEMENTARY = "These have certificates too, but need no proof here."


class PaperResults(Results):
    contents: PaperContents

    def __init__(self, contents: PaperContents, proofs: Proofs) -> None:
        super().__init__(contents)
        self._proofs = proofs

    def opening(self) -> list[Block]:
        contents = self.contents
        facts = [read(ASSUMPTIONS[name].data) for name in contents.facts]
        shown = [id for id in contents.in_results if not self._is_stated_as_in_coq(id)]
        return [
            Block("heading", "The numbered results", 2, anchor="results"),
            Block("paragraph", run_on(_OPENING, _AS_IN_COQ * contents.has_coq)),
            Block("heading", "Notation", 3),
            Block("paragraph", f"The [[{REPORT}#conventions|conventions]] of the errata apply."),
            notation.table(notation.symbols([*map(statement_of, shown), *facts])),
            Block("heading", "Elementary lemmas", 3),
            Block("paragraph", _ELEMENTARY),
            *map(self._lemma, contents.elementary),
        ]

    def lemmas(self, result: str) -> list[Block]:
        needed = self.contents.lemmas[result]
        return [block for id in needed for block in (self._lemma(id), *self._proofs.of(id))]

    def proof(self, id: str) -> list[Block]:
        return self._proofs.of(id, self.contents.letter(id))

    def stated(self, id: str, untold: Untold) -> list[Block]:
        if not self._is_stated_as_in_coq(id):
            return super().stated(id, untold)
        first, *rest = coq_comments.stated_in_words(id)
        return [first._replace(text=run_on(self.label(id), first.text)), *rest]

    def _is_stated_as_in_coq(self, id: str) -> bool:
        """What only Coq proves is given as Coq has it, which may say more than the finite check."""
        return id in self.contents.records and in_coq_alone(self.contents.records[id])

    def _lemma(self, id: str) -> Block:
        """One of ours, or a step of the paper's that has no number as a result."""
        contents = self.contents
        inside, origin = self.stated(id, Untold(contents.words)), ""
        if record := contents.records.get(id):
            origin = f"(the paper's {title(family(id))}; {standing(record)}{caveat(id, contents)})"
            inside += sources([id], contents)
        lead = page_link(id, contents.name(id))
        return Block("statement", origin, 4, lead=lead, anchor=anchor(id), inside=inside)
