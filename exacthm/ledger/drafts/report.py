"""What the report on a draft has of its own: its wording, its quantities, and its proofs' source."""

import re
from collections.abc import Mapping
from functools import cache

from exacthm.analysis.claims.quantities import Quantity
from exacthm.analysis.claims.reading import arities
from exacthm.checker.terms import Statement, call, variable
from exacthm.checker.trusted import naming
from exacthm.formats.latex import escape
from exacthm.formats.pages import Block, literal
from exacthm.formats.statements import Typesetter
from exacthm.formulas.theorems import statement_latex
from exacthm.formulas.theorems.notation import Notation
from exacthm.ledger.drafts.draft import Draft
from exacthm.ledger.errata import Erratum
from exacthm.ledger.record import Record
from exacthm.ledger.report import report, report_latex
from exacthm.ledger.report.contents import Contents, Wording
from exacthm.ledger.report.formulas import Formulas
from exacthm.ledger.report.index import claims_table
from exacthm.ledger.report.prose import counted, prose, sentence
from exacthm.ledger.report.results import Results
from exacthm.ledger.report.standing import is_proved
from exacthm.ledger.verification import Verification
from exacthm.numbers.syntax import subterms
from exacthm.prover.writing.document import Document
from exacthm.prover.writing.formulas import as_written
from exacthm.prover.writing.theorem import quantifier

_SECTIONS = {
    "proved": "Proved for all values",
    "rejected": "Accepted by our checker, but not by Coq",
    "checked": "Not proved: checked on a finite range",
    "consistent": "Not proved: limits that are consistent with the evidence",
    "open": "Open: neither proved nor refuted",
}
_FORMULAS_ONLY = (
    "Only a claim's formula is tested. That it says what the words beside it say is for the reader "
    "to judge."
)
_ON_ERRATA = (
    "Each error is shown by a counterexample. Where a claim only seems to hold, that is a guess "
    "from the values that were tried, and is not proved."
)
_ON_PROOFS = (
    "A proof is written from the certificate that the checker accepts, and leaves the routine "
    "algebra and the side conditions to it. What is numbered A1, A2 and so on is ours, and stands "
    "before the first claim that needs it."
)
_ON_FACTS = " F1, F2 and so on are facts that the checker takes as given."
# Our numbers are not to be taken for the paper's.
_PREAMBLE = [
    r"\newtheoremstyle{ours}{9pt plus 3pt}{4pt}{\slshape}{}{\bfseries}{.}{.6em}{}",
    r"\theoremstyle{ours}\newtheorem{lemma}{Lemma}\renewcommand{\thelemma}{A\arabic{lemma}}",
    r"\newtheorem{definition}[lemma]{Definition}\newtheorem{proposition}[lemma]{Proposition}",
    r"\newtheorem{assumption}{Assumption}\renewcommand{\theassumption}{F\arabic{assumption}}",
]
_THEOREM = re.compile(r"(.*)\\begin\{theorem\}(?:\[\{.*?\}\])?(.*)\\end\{theorem\}(.*)", re.S)
# A reason may quote the user's text, and `prose` is safe only with words of these characters.
_PLAIN = re.compile(r"(?!--|.*\.json)[A-Za-z0-9,.;:()/=<>≤≥≠≈−+'-]*")
_SIGNS = {"<=": "≤", ">=": "≥", "!=": "≠", "==": "=", "-": "−"}


def _section(record: Record) -> str:
    return "rejected" if record.status == "proved" and not is_proved(record) else record.status


class _Formulas(Formulas):
    def scope(self, stated: Statement) -> str:
        """In the words that a proved claim has."""
        return quantifier(stated, "integers")


class _Contents(Contents):
    def __init__(self, draft: Draft, ledger: Verification, files: Mapping[str, str]) -> None:
        errata = [_erratum(one, files) for one in ledger.claims if one.status == "refuted"]
        outline = {
            heading: ids
            for section, heading in _SECTIONS.items()
            if (ids := [record.id for record in ledger.claims if _section(record) == section])
        }
        super().__init__(ledger, {claim.id: claim for claim in draft.claims}, errata, outline)
        self.formulas = _Formulas(Typesetter({}))
        self.wording = _wording(draft, ledger)

    def title(self, id: str) -> str:
        return literal(id)

    def anchor(self, id: str) -> str:
        return f"claim-{list(self.records).index(id) + 1}"

    def words(self, text: str) -> str:
        return literal(text)

    def prose(self, text: str) -> str:
        words = (_SIGNS.get(word, word) for word in text.split(" "))
        return prose(" ".join(word if _PLAIN.fullmatch(word) else literal(word) for word in words))


def _erratum(record: Record, files: Mapping[str, str]) -> Erratum:
    """How much it matters, and what depends on it, is for the reader to say."""
    summary, holds = sentence(record.evidence()), record.verdict.holds
    where = "" if holds is None else sentence(holds.sentence())
    if record.id in files:
        where += f" It is the file {files[record.id]}, which was not put to Coq."
    return Erratum(record.id, None, (record.id,), summary, where, "")


def _wording(draft: Draft, ledger: Verification) -> Wording:
    chosen = f"the {counted(len(ledger.claims), 'claim')}"
    if len(ledger.claims) < len(draft.claims):
        chosen += f" chosen from the file's {len(draft.claims)}"
    return Wording(
        title=literal(draft.title),
        opening=f"A report on this paper's claims, generated by the program exacthm. {_FORMULAS_ONLY}",
        results=chosen,
        scope="We looked first for a counterexample to each claim, and then for a proof.",
        finite_checks="try a claim at small values, and at the edges of its range.",
        without_coq="had no proof to check." if ledger.ran_coq else "was not run.",
        errata=[Block("paragraph", _ON_ERRATA)],
    )


class _Results(Results):
    """A proved claim is stated in the words of its proof's writer."""

    def __init__(self, contents: Contents, files: Mapping[str, str], document: Document) -> None:
        super().__init__(contents)
        self._files, self._written, self._document = files, cache(self._write), document

    def _write(self, id: str) -> tuple[str, ...]:
        """As LaTeX: the lemmas, the statement and the proof."""
        if (certificate := self.contents.records[id].verdict.certificate) is None:
            return "", "", ""
        document = self._document.going_on(rf"\textbf{{{escape(id)}}}")
        try:
            whole = "\n".join(statement_latex(certificate, document))
        except Exception as error:  # one proof must not cost the whole report
            fault = escape(f"{type(error).__name__}: {error}")
            return "", "", f"A fault in exacthm kept this proof from being written out ({fault})."
        self._document = document
        return parts.groups() if (parts := _THEOREM.fullmatch(whole)) else ("", "", whole)

    def opening(self) -> list[Block]:
        heading = "The other claims" if self.contents.errata else "The claims"
        has_proofs = any(one.verdict.certificate for one in self.contents.records.values())
        has_facts = any(
            r"\begin{assumption}" in self._written(id)[0] for id in self.contents.results
        )
        words = _ON_PROOFS + _ON_FACTS * has_facts
        return [Block("heading", heading, 2), *[Block("paragraph", words)] * has_proofs]

    def lemmas(self, result: str) -> list[Block]:
        needed = self._written(result)[0]
        if not re.search(r"^\\begin", needed, re.M):
            return [Block("latex", needed)]
        return [Block("heading", f"Toward {literal(result)}", 4), Block("latex", needed)]

    def formula(self, id: str) -> list[Block]:
        stated = self._written(id)[1].strip()
        return [Block("latex", stated)] if stated else super().formula(id)

    def proof(self, id: str) -> list[Block]:
        verdict = self.contents.records[id].verdict
        if verdict.certificate is None:
            why = f"Why there is no proof: {self.contents.prose(verdict.obstacle)}"
            return [Block("note", sentence(why))] if verdict.obstacle else []
        where = f"The certificate is {literal(self._files[id], code=True)}."
        return [Block("latex", self._written(id)[2]), Block("note", where)]


def _defined(quantity: Quantity) -> list[str]:
    name, parameters = quantity.name, map(variable, quantity.written)
    symbol = Typesetter({}).term(call(name, *parameters) if quantity.parameters else variable(name))
    return [f"${symbol}$", literal(" ".join(quantity.text.split()), code=True)]


def draft_latex(draft: Draft, ledger: Verification, files: Mapping[str, str]) -> str:
    """`files` has the path of each claim's certificate."""
    with naming(arities(draft.quantities)):
        return report_latex(_blocks(draft, ledger, files), _PREAMBLE)


def _blocks(draft: Draft, ledger: Verification, files: Mapping[str, str]) -> list[Block]:
    contents = _Contents(draft, ledger, files)
    before = [Block("heading", "Each claim", 2), claims_table(ledger.claims, contents)]
    statements = [record.verdict.statement for record in ledger.claims]
    calls = {part.text for one in statements for side in one.sides() for part in subterms(side)}
    if named := [one for one in draft.quantities if one.name in calls]:
        rows = [["Symbol", "The command of exacthm that gives it"], *map(_defined, named)]
        before += [Block("heading", "The quantities", 2), Block("table", rows=rows)]
    document, claims = Document(), [x for one in statements for x in as_written(one)[0]]
    if harmonic := Notation((), (), document).harmonic(claims):
        before.append(Block("latex", harmonic.replace("Here", "Throughout,")))
    return report(_Results(contents, files, document), before)
