"""The commands verify and check."""

from __future__ import annotations

import difflib
import os
from collections import Counter
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from exacthm.analysis.proving import Verdict
from exacthm.errors import InputError, Rejected, quoted
from exacthm.formats.certificates import read_certificate
from exacthm.formats.progress import with_progress
from exacthm.formats.report import Cell, Report, Result

if TYPE_CHECKING:
    from exacthm.paper.claim import Claim

_DETAILED = 12  # up to this many claims are shown with their statements


@dataclass(frozen=True)
class Record:
    claim: Claim
    verdict: Verdict

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def status(self) -> str:
        return self.verdict.status

    def evidence(self) -> str:
        found = self.verdict.counterexample
        if self.claim.letters and found is not None and found.sides is not None:
            left, right = (chr(int(side)) for side in found.sides)
            return (
                f"at position {found.point['n']}, the paper has {left} and the code gives {right}"
            )
        return self.verdict.evidence()

    def data(self) -> dict[str, Any]:
        claim = self.claim
        extras = {
            "reading": claim.reading,
            "correction": claim.correction if self.status == "refuted" else None,
        }
        return {"id": claim.id, **self.verdict.data(), "words": claim.words} | {
            k: v for k, v in extras.items() if v
        }


@dataclass(frozen=True, repr=False)
class Verification(Result):
    claims: list[Record]

    @property
    def passed(self) -> bool:
        """False if a proof was rejected, or another exact claim is left open."""
        return all(record.status != "open" or record.claim.statistical for record in self.claims)

    def tally(self) -> str:
        counts = Counter(record.status for record in self.claims)
        return ", ".join(
            f"{counts[s]} {s}"
            for s in ("proved", "checked", "consistent", "refuted", "open")
            if counts[s]
        )

    def report(self) -> Report:
        data = [record.data() for record in self.claims]
        facts: list[tuple[str, Cell]] = []
        for record in data if len(data) <= _DETAILED else []:
            facts += [
                (record["id"], record["words"]),
                ("  statement", record["statement"]),
                ("  reading", record.get("reading")),
            ]
            facts.append(
                ("  assumes", ", ".join(record.get("certificate", {}).get("assumes", [])) or None)
            )
        rows = [[record.id, record.status, record.evidence()] for record in self.claims]
        return Report(
            {"claims": data},
            None,
            [*facts, ("total", self.tally())],
            ["id", "status", "evidence"],
            rows,
        )


def listed_claims() -> list[Claim]:
    from exacthm.paper.claims import CLAIMS

    return [claim for claim in CLAIMS.values() if claim.listed]


def judged(claim: Claim) -> Record:
    from exacthm.paper.ledger import judge_claim

    return Record(claim, judge_claim(claim))


def verify(*ids: str) -> Verification:
    """Check the paper's claims, all by default. An id also selects its parts and its correction.

    >>> [(record.id, record.status) for record in verify("equation-14").claims]
    [('equation-14', 'refuted'), ('equation-14/corrected', 'proved')]
    """
    listed = listed_claims()
    wanted: set[str | None] = set()
    for id in ids:
        found = [claim for claim in listed if f"{claim.id}/".startswith(f"{id}/")]
        if not found:
            close = difflib.get_close_matches(str(id), [claim.id for claim in listed], 1)
            raise InputError(
                f"no claim {quoted(id)}; "
                f"{f'did you mean {close[0]}?' if close else 'verify alone lists them'}"
            )
        wanted |= {name for claim in found for name in (claim.id, claim.correction)}
    chosen = [claim for claim in listed if claim.id in wanted or not ids]
    return Verification(list(map(judged, with_progress(chosen, len(chosen), "verifying"))))


@dataclass(frozen=True)
class Replayed:
    """`detail` is the statement proved, or the reason for rejecting."""

    path: str
    accepted: bool
    detail: str
    assumes: list[str]


@dataclass(frozen=True, repr=False)
class Replays(Result):
    certificates: list[Replayed]

    @property
    def passed(self) -> bool:
        return all(one.accepted for one in self.certificates)

    @property
    def notes(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(
            f"{one.path} is rejected: {one.detail}" for one in self.certificates if not one.accepted
        )

    def report(self) -> Report:
        accepted = sum(one.accepted for one in self.certificates)
        rows = [
            [one.path, "accepted" if one.accepted else "rejected", one.detail]
            for one in self.certificates
        ]
        assumed = ", ".join(self.certificates[0].assumes) if len(rows) == 1 else ""
        facts: list[tuple[str, Cell]] = [
            ("assumes", assumed or None),
            ("total", f"{accepted} accepted, {len(rows) - accepted} rejected"),
        ]
        return Report(
            {"certificates": list(map(asdict, self.certificates))},
            None,
            facts,
            ["file", "result", "statement or reason"],
            rows,
        )


def check(path: str | os.PathLike[str]) -> Replays:
    """Replay one certificate, or every .json file under a folder."""
    root = Path(path)
    files = sorted(root.rglob("*.json")) if root.is_dir() else [root]
    if not files:
        raise InputError(f"there is no certificate under {quoted(root, 200)}")
    return Replays([_replay(file) for file in files])


def _replay(file: Path) -> Replayed:
    from exacthm.checker.certificate import check_certificate
    from exacthm.checker.terms import Statement
    from exacthm.checker.trusted import ARITIES
    from exacthm.formats.statements import statement_text
    from exacthm.paper.claims import CLAIMS

    try:
        certificate = read_certificate(file)
        statement = check_certificate(certificate)
        claim = CLAIMS.get(str(certificate.get("id")))
        if claim is not None and (
            claim.proof is None or statement != Statement.read(claim.statement, ARITIES)
        ):
            raise Rejected(f"it is labelled {claim.id}, but proves another statement")
    except InputError as error:
        raise InputError(f"{quoted(file, 200)}: {error}") from None
    except Rejected as error:
        return Replayed(str(file), False, str(error), [])
    integers = [name for name in statement.variables() if name in statement.integers]
    shown = statement_text(statement) + (f" (integers: {', '.join(integers)})" if integers else "")
    return Replayed(str(file), True, shown, list(certificate["assumes"]))
