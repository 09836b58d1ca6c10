"""An error of a paper, and how much it matters."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Severity: TypeAlias = Literal["result", "range", "misprint", "informal"]

SEVERITIES: dict[Severity, str] = {
    "result": "a conclusion is false",
    "range": "true but for the smallest values",
    "misprint": "the intent is plain",
    "informal": "a heuristic or a loose sentence",
}


@dataclass(frozen=True)
class Erratum:
    """One error. Each text reads alone, and its numbers are those of the claims that it names."""

    title: str
    severity: Severity | None  # None where no one has weighed it
    claims: tuple[str, ...]  # the refuted ids that are this error, the main one first
    summary: str
    holds: str  # where the printed claim does hold
    consequences: str  # whether any later result depends on it
    see: tuple[str, ...] = ()  # claims that back those sentences, or answer the question
