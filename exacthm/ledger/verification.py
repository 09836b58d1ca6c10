"""The records of a paper's claims, and how they are shown."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from exacthm.coq.verdicts import tally
from exacthm.formats import latex
from exacthm.formats.render import render
from exacthm.formats.report import Cell, Format, Report, Result
from exacthm.ledger.errata import SEVERITIES, Severity
from exacthm.ledger.record import Record

_DETAILED = 12  # up to this many of the paper's claims are shown with their statements
_STATUSES = ("proved", "checked", "consistent", "refuted", "open")
_SHARES = {"id": 21, "status": 13, "kernel": 11, "severity": 12, "counted as": 18}  # percent
_ROWS_A_PIECE = 6


@dataclass(frozen=True, repr=False)
class Verification(Result):
    """Unless `ran_coq`, Coq's verdicts are those recorded by `make kernel`.

    A user's file has a `title`, and there may be `remarks` on how it was read.
    """

    claims: list[Record]
    ran_coq: bool = False
    title: str = ""
    remarks: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        """False if a proof was rejected, or another exact claim is left open."""
        return all(
            (record.status != "open" or record.claim.statistical) and record.kernel != "rejected"
            for record in self.claims
        )

    @property
    def notes(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.remarks + tuple(
            f"Coq does not accept {record.id}: {record.coq.reason}"
            for record in self.claims
            if record.coq is not None and record.coq.reason
        )

    def _kernel_data(self, record: Record) -> dict[str, Any]:
        if not self.ran_coq:
            return {"recorded_kernel": record.kernel}
        return {"kernel": None} if record.coq is None else record.coq.data()

    def distinct(self, status: str) -> int:
        """How many different statements have this status; or for `refuted`, different errors."""
        return len({record.counted_as for record in self.claims if record.status == status})

    def tally(self) -> str:
        """The records of each status, and in brackets what they come to without repeats."""
        counts = Counter(record.status for record in self.claims)

        def counted(status: str) -> str:
            distinct = self.distinct(status)
            noun = ("error" if status == "refuted" else "statement") + "s" * (distinct > 1)
            repeats = f" ({distinct} distinct {noun})" if distinct < counts[status] else ""
            return f"{counts[status]} {status}{repeats}"

        return ", ".join(counted(status) for status in _STATUSES if counts[status])

    def severities(self) -> dict[Severity, int]:
        """How many different errors there are of each severity, the gravest first."""
        errors = {record.erratum for record in self.claims if record.erratum}
        return {kind: sum(error.severity == kind for error in errors) for kind in SEVERITIES}

    def _columns(self) -> dict[str, list[str]]:
        records = self.claims
        columns: dict[str, list[str]] = {
            "id": [one.id for one in records],
            "status": [one.status for one in records],
            "kernel": ["" if one.coq is None else one.coq.words() for one in records],
            "severity": [one.severity or "" for one in records],
            "counted as": [one.counted_as * (one.counted_as != one.id) for one in records],
            "evidence": [one.evidence() for one in records],
        }
        return {name: cells for name, cells in columns.items() if self.ran_coq or name != "kernel"}

    def report(self) -> Report:
        data = [record.data() | self._kernel_data(record) for record in self.claims]
        columns = self._columns()
        if self.title:  # no one has weighed or grouped its errors
            del columns["severity"], columns["counted as"]
        header, rows = list(columns), _rows(columns)
        errors = ", ".join(f"{n} {kind}" for kind, n in self.severities().items() if n)
        in_coq = tally(record.coq for record in self.claims)
        facts: list[tuple[str, Cell]] = [
            *(_details(data) if self.title or len(data) <= _DETAILED else ()),
            ("total", self.tally()),
            ("errors by severity", errors or None),
            ("kernel" if self.ran_coq else "in Coq, as recorded", in_coq or None),
        ]
        distinct = {status: self.distinct(status) for status in _STATUSES}
        return Report(
            {"claims": data, "distinct": distinct, "severities": self.severities()}
            | ({"title": self.title} if self.title else {}),
            None,
            facts,
            header,
            rows,
            _typeset(header, rows),
        )

    def render(self, format: Format = "text") -> str:
        """Programs read CSV by position, so there the columns after `evidence` are the newer ones."""
        report = self.report()
        if format == "csv":
            columns = self._columns()
            columns = {name: columns[name] for name in ("id", "status", "evidence")} | columns
            report = replace(report, header=list(columns), rows=_rows(columns))
        return render(report, format)


def _rows(columns: dict[str, list[str]]) -> list[list[str]]:
    return [list(row) for row in zip(*columns.values(), strict=True)]


def _details(records: list[dict[str, Any]]) -> Iterator[tuple[str, Cell]]:
    """An erratum is told once, under the first of its claims."""
    told = []
    for record in records:
        yield record["id"], record["words"] or record["status"]
        yield from ((f"  {key}", record.get(key)) for key in ("statement", "reading", "argument"))
        yield "  no proof", record.get("obstacle")
        yield "  assumes", ", ".join(record.get("certificate", {}).get("assumes", [])) or None
        if (erratum := record.get("erratum")) and erratum not in told:
            told.append(erratum)
            yield "  severity", f"{record['severity']} ({SEVERITIES[record['severity']]})"
            yield "  error", erratum["summary"]
            yield "  what holds", erratum["holds"]
            yield "  what depends on it", erratum["consequences"]
            yield "  see", ", ".join(erratum["see"]) or None


def _typeset(header: list[str], rows: list[list[str]]) -> str:
    """Cells wrap, and a long table comes in pieces, so that nothing runs off the page."""
    shares = [_SHARES[name] for name in header[:-1]]
    shares.append(100 - sum(shares))
    widths = (rf"p{{\dimexpr{share / 100}\linewidth-2\tabcolsep\relax}}" for share in shares)
    columns = "".join(widths)
    cells = [[_wrapping(cell) for cell in row] for row in rows]
    pieces = (
        latex.tabular(columns, header, cells[start : start + _ROWS_A_PIECE])
        for start in range(0, len(cells), _ROWS_A_PIECE)
    )
    opening = r"{\footnotesize\setlength{\tabcolsep}{3pt}\setlength{\parindent}{0pt}\par"
    return "\n".join([opening, "\n\\par\\medskip\n".join(pieces), r"\par}"])


def _wrapping(cell: str) -> str:
    words = re.sub(r"/(?=[a-z]{2})", r"/\\allowbreak{}", latex.escape(cell))
    return words and rf"\rightskip=0pt plus 1fil\relax {words}"
