"""The claims that the report has not stated, one to a line."""

from collections.abc import Iterable

from exacthm.formats.pages import Block, literal
from exacthm.formats.statements import statement_text
from exacthm.ledger.record import Record
from exacthm.ledger.report.contents import Contents
from exacthm.ledger.report.errata import stated_in_errata
from exacthm.ledger.report.prose import run_on
from exacthm.ledger.report.standing import (
    caveat,
)

_STATUSES = (
    "Proved: true for all values, by a certificate. Checked: exactly true on a finite range. "
    "Consistent: a limit or a statistical statement that the evidence does not contradict. (The "
    "other two statuses are refuted, by an exact counterexample, and open; the errata have those.)"
)
_IN_COQ = "Coq says “closed” of what it proves for all values with no premise."
_PAGES = (
    "Every claim and lemma has a page in the folder claims, with its formula, the range of its "
    "finite check and any proof."
)


def index_section(contents: Contents) -> list[Block]:
    stated = stated_in_errata(contents) | set(contents.in_results)
    others = [record for record in contents.records.values() if record.id not in stated]
    if not others:
        return []
    repeats = [
        _repeat(record.id, contents)
        for record in others
        if contents.original(record.id) != record.id
    ]
    return [
        Block("heading", "Index of the other claims", 2, anchor="index"),
        Block("paragraph", run_on(_STATUSES, _IN_COQ * contents.has_coq, _PAGES)),
        claims_table((record for record in others if not record.claim.same_as), contents),
        Block("paragraph", "; ".join(repeats) + ".", lead="Repeats."),
    ]


def claims_table(records: Iterable[Record], contents: Contents) -> Block:
    rows = [["Place", "Claim", "Status", "Coq"], *(_row(record, contents) for record in records)]
    return Block("table", rows=[row if contents.has_coq else row[:-1] for row in rows])


def _row(record: Record, contents: Contents) -> list[str]:
    but, words = caveat(record.id, contents), contents.words(record.claim.words)
    words = words or literal(statement_text(record.verdict.statement), code=True)
    return [
        contents.page_link(record.id, contents.title(contents.family(record.id))),
        run_on(words, but and f"This is {record.status}{but}."),
        "in part" if contents.false_parts(record.id) else record.status,
        record.kernel or "",
    ]


def _repeat(id: str, contents: Contents) -> str:
    errata = "".join(f", and false ({contents.erratum_link(e)})" for e in contents.errata_on([id]))
    said = f"{contents.page_link(id)} is {contents.link(contents.original(id))}{errata}"
    return said + caveat(id, contents).replace(";", ":", 1) * bool(errata)
