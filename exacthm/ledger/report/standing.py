"""How firmly a claim is known, in words. Coq is named only where a fresh record speaks."""

import re
from dataclasses import replace
from decimal import Context

from exacthm.ledger.record import Record
from exacthm.ledger.report.contents import Contents
from exacthm.prover.writing.draft import listed

_WORDS = {
    "proved": "proved",
    "checked": "checked on a finite range",
    "consistent": "consistent with the evidence",
    "refuted": "false as printed",
    "open": "open",
}


def in_coq_alone(record: Record) -> bool:
    return record.kernel == "closed" and record.status in ("checked", "consistent")


def is_proved(record: Record) -> bool:
    return (record.status == "proved" and record.kernel != "rejected") or in_coq_alone(record)


def standing(record: Record) -> str:
    """Of this very statement, whatever its other clauses."""
    if record.status == "open" and record.claim.statistical:
        return "not reproduced"
    words = "proved in Coq" if in_coq_alone(record) else _WORDS[record.status]
    return words + ", but rejected by Coq" * (record.kernel == "rejected")


def standing_with_range(record: Record, contents: Contents) -> str:
    """As `standing`, but it names the finite range."""
    if standing(record) != _WORDS["checked"]:
        return standing(record)
    spans = contents.checked_range(record)
    return f"checked for {contents.prose(spans)}" if spans else "checked"


def caveat(id: str, contents: Contents) -> str:
    """What must follow any verdict on a claim, so that it hides no condition and no false clause."""
    record = contents.records[id]
    words = ""
    if proviso := record.claim.caveat:
        words = f"{',' if proviso.startswith('for ') else ';'} {contents.prose(proviso)}"
    if (parts := contents.false_parts(id)) and record.status != "refuted":
        links = listed([contents.erratum_link(erratum) for erratum in contents.errata_on(parts)])
        clauses = "one clause is" if len(parts) == 1 else f"{len(parts)} clauses are"
        words += f", but {clauses} false: {links}"
    return words


def evidence(record: Record, contents: Contents) -> str:
    """The ledger's own evidence, which owes nothing to Coq or to other clauses."""
    alone = Record(replace(record.claim, caveat=""), replace(record.verdict, holds=None))
    found = record.verdict.counterexample
    if found is None or record.claim.letters:
        return contents.prose(alone.evidence())
    words = contents.prose(re.sub(r"(\d+)/(\d\d+)", _with_decimal, alone.evidence()))
    several = len(record.verdict.statement.claims) > 1
    return f"{contents.formulas.inline(found.claim)} fails: {words}" if several else words


def _with_decimal(fraction: re.Match[str]) -> str:
    """So that a reader sees which side is the greater. A long fraction gives way to it."""
    decimal = Context(prec=6).divide(int(fraction[1]), int(fraction[2]))
    return f"{fraction[0]} ≈ {decimal:f}" if len(fraction[0]) < 14 else f"about {decimal:f}"
