"""The errors, gravest first, and the claims that stay open."""

from exacthm.formats.pages import Block
from exacthm.ledger.claim import Claim
from exacthm.ledger.errata import Erratum
from exacthm.ledger.record import Record
from exacthm.ledger.report.contents import Contents
from exacthm.ledger.report.prose import Untold, run_on, sentence
from exacthm.ledger.report.standing import caveat, evidence, standing_with_range
from exacthm.prover.writing.draft import listed

_SAMPLES = "A sample is no exact counterexample, so these are not counted as errors."
_UNCHECKED = "Why, by an argument that no machine has checked."


def corrections(erratum: Erratum, contents: Contents) -> list[str]:
    fixes = (contents.claims[id].correction for id in erratum.claims)
    return list(dict.fromkeys(filter(None, fixes)))


def _findings(erratum: Erratum, contents: Contents) -> list[str]:
    """What else we found on the matter. A whole claim of the paper's keeps its own place."""
    fixes = corrections(erratum, contents)
    return [id for id in erratum.see if contents.family(id) != id and id not in fixes]


def left_open(contents: Contents) -> list[Record]:
    """But for those that have their place among the results."""
    placed = contents.in_results
    return [one for one in contents.distinct() if one.status == "open" and one.id not in placed]


def stated_in_errata(contents: Contents) -> set[str]:
    ids: set[str] = set()
    for erratum in contents.errata:
        ids |= {*erratum.claims, *corrections(erratum, contents), *_findings(erratum, contents)}
    ids |= {id for record in left_open(contents) for id in (record.id, *contents.parts(record.id))}
    return {id for id in ids if contents.original(id) == id}


def _is_numerical(record: Record, printed: Claim) -> bool:
    """Whether it only reports a computation, for a figure or at one size."""
    fixed = any(condition.startswith("N ==") for condition in record.claim.statement["for"])
    return fixed or printed.figure_size is not None


class Errata:
    """The entries under headings of this `level`. They need nothing that comes later."""

    def __init__(self, contents: Contents, level: int) -> None:
        self._contents, self._level, self._explain = contents, level, contents.glossary()

    def blocks(self) -> list[Block]:
        blocks = list(self._contents.wording.errata)
        for erratum in self._contents.errata:
            blocks += self._entry(erratum)
        return blocks + self._left_open()

    def _entry(self, erratum: Erratum) -> list[Block]:
        contents, untold = self._contents, Untold(self._contents.words)
        number, fixes = contents.number(erratum), corrections(erratum, contents)
        heading = f"Erratum {number}. {contents.words(erratum.title)}"
        blocks = [Block("heading", heading, self._level, anchor=f"erratum-{number}")]
        if erratum.severity:
            lead = f"Severity: {erratum.severity}."
            blocks.append(Block("paragraph", contents.prose(erratum.summary), lead=lead))
        for id in erratum.claims:
            if contents.original(id) == id and contents.is_refuted(id):
                blocks += self._as_printed(contents.records[id], untold)
        sequel = {"Where it holds.": erratum.holds, "What depends on it.": erratum.consequences}
        blocks += [
            Block("paragraph", contents.prose(it), lead=lead) for lead, it in sequel.items() if it
        ]
        for id in fixes:
            blocks += self._correction(contents.records[id], erratum, untold)
        for id in _findings(erratum, contents):
            if id not in contents.in_results:
                blocks += self._finding(contents.records[id])
        return blocks

    def _formula(self, id: str) -> list[Block]:
        stated = self._contents.statement_of(id)
        return [*self._contents.formulas.displayed(stated), *self._explain(stated)]

    def _as_printed(self, record: Record, untold: Untold) -> list[Block]:
        contents, claim = self._contents, record.claim
        words = run_on(contents.words(claim.words), untold(claim.reading))
        lead = f"As printed in {contents.page_link(claim.id, contents.title(contents.family(claim.id)))}."
        return [
            Block("paragraph", words, lead=lead),
            *([] if claim.letters else self._formula(claim.id)),  # it compares character codes
            Block("paragraph", sentence(evidence(record, contents)), lead="Counterexample."),
        ]

    def _correction(self, record: Record, erratum: Erratum, untold: Untold) -> list[Block]:
        contents = self._contents
        id, stated = record.id, contents.statement_of(record.id)
        printed = next(
            contents.claims[i] for i in erratum.claims if contents.claims[i].correction == id
        )
        words = run_on(contents.words(record.claim.words), untold(record.claim.reading))
        formula: list[Block] = []
        if id in contents.in_results:
            words += f" See {contents.link(id)}."
        elif stated.claims == contents.statement_of(printed.id).claims:
            words = f"The formula above holds {contents.formulas.scope(stated)}."
        elif not (printed.letters or _is_numerical(record, printed)):  # else words say it better
            formula = self._formula(id)
        lead = contents.page_link(id, "Correction")
        return [Block("paragraph", f"({self._verdict(record)}). {words}", lead=lead), *formula]

    def _verdict(self, record: Record) -> str:
        return standing_with_range(record, self._contents) + caveat(record.id, self._contents)

    def _finding(self, record: Record, reading: str = "") -> list[Block]:
        """One that has an argument is given in full, and any other in a line."""
        contents = self._contents
        claim, verdict = record.claim, self._verdict(record)
        if not claim.argument:
            linked = contents.page_link(claim.id, standing_with_range(record, contents))
            verdict = linked + caveat(claim.id, contents)
            return [
                Block("item", run_on(f"{contents.words(claim.words)[:-1]} ({verdict}).", reading))
            ]
        lead = contents.page_link(claim.id, "Moreover")
        return [
            Block("paragraph", f"({verdict}). {contents.words(claim.words)}", lead=lead),
            *self._formula(claim.id),
            Block("note", f"{_UNCHECKED} {contents.words(claim.argument)}"),
        ]

    def _left_open(self) -> list[Block]:
        contents, untold = self._contents, Untold(self._contents.words)
        records = left_open(contents)
        blocks = [Block("heading", "Left open", self._level, anchor="open")] * bool(records)
        if sampled := [contents.title(record.id) for record in records if record.claim.statistical]:
            blocks.append(
                Block("paragraph", f"We could not reproduce {listed(sampled)}. {_SAMPLES}")
            )
        for record in records:
            claim = record.claim
            tested = f"We tested this: {contents.words(claim.words[0].lower() + claim.words[1:])}"
            outcome = sentence(evidence(record, contents) + caveat(claim.id, contents))
            words = run_on(tested, untold(claim.reading), outcome)
            blocks.append(Block("paragraph", words, lead=f"{contents.page_link(claim.id)}."))
            for part in contents.parts(claim.id):
                blocks += self._finding(
                    contents.records[part], untold(contents.claims[part].reading)
                )
        return blocks
