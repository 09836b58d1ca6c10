"""What the report states where, and by what name it refers to each thing."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from exacthm.checker.terms import Statement
from exacthm.formats.pages import Block
from exacthm.ledger.claim import Claim
from exacthm.ledger.errata import Erratum
from exacthm.ledger.record import Record
from exacthm.ledger.report.formulas import Formulas
from exacthm.ledger.verification import Verification

REPORT = "README.md"


class Wording(NamedTuple):
    """What each paper's report says in its own way, in a block's markup."""

    title: str
    opening: str
    results: str  # such as "the paper's 24 theorems"
    scope: str  # what was examined; {} is the number of statements that are not refuted
    finite_checks: str  # what they did
    without_coq: str
    errata: Sequence[Block]  # before the first erratum


class Contents(ABC):
    """The plan of a report. `outline` has the paper's results, by section.

    `clauses` are the parts of each result that are not refuted. `in_results` has them all, after the
    `numbered` lemmas.
    """

    wording: Wording
    formulas: Formulas

    def __init__(
        self,
        ledger: Verification,
        claims: Mapping[str, Claim],
        errata: Sequence[Erratum],
        outline: Mapping[str, Sequence[str]],
    ) -> None:
        self.records = {record.id: record for record in ledger.claims}
        self.has_coq = any(record.coq is not None for record in ledger.claims)
        self.claims, self.errata, self.outline = claims, errata, outline
        self.results = list(chain(*outline.values()))
        self.clauses = {
            result: [id for id in (result, *self.parts(result)) if not self.is_refuted(id)]
            for result in self.results
        }
        self.numbered: list[str] = []

    @abstractmethod
    def title(self, id: str) -> str: ...

    @abstractmethod
    def anchor(self, id: str) -> str: ...

    @abstractmethod
    def words(self, text: str) -> str:
        """A claim's own words, in a block's markup."""

    @abstractmethod
    def prose(self, text: str) -> str:
        """Our words on the evidence, in a block's markup."""

    def family(self, id: str) -> str:
        """The result that it is a clause of."""
        return id

    def parts(self, id: str) -> list[str]:
        return []

    def page_link(self, id: str, words: str = "") -> str:
        """To the claim's own page, if it has one."""
        return words or self.title(id)

    def statement_of(self, id: str) -> Statement:
        return self.records[id].verdict.statement

    def checked_range(self, record: Record) -> str:
        return record.verdict.range

    def glossary(self) -> Callable[[Statement], list[Block]]:
        """It explains each symbol at its first use, unless the report defines them all at once."""
        return lambda statement: []

    @property
    def in_results(self) -> list[str]:
        return list(chain(self.numbered, *self.clauses.values()))

    def original(self, id: str) -> str:
        return self.claims[id].same_as or id

    def is_refuted(self, id: str) -> bool:
        return id in self.records and self.records[id].status == "refuted"

    def distinct(self) -> list[Record]:
        """One record for each statement that is not refuted."""
        return [r for r in self.records.values() if not r.claim.same_as and r.status != "refuted"]

    def false_parts(self, id: str) -> list[str]:
        return list(filter(self.is_refuted, self.parts(id)))

    def letter(self, id: str) -> str:
        """The (a) or (b) of a clause, if its result has several."""
        clauses = self.clauses.get(self.family(id), [])
        return f"({chr(ord('a') + clauses.index(id))})" if len(clauses) > 1 else ""

    def name(self, id: str) -> str:
        """Of a clause or a lemma that is among the results."""
        if id in self.numbered:
            return f"Lemma {self.numbered.index(id) + 1}"
        return self.title(self.family(id)) + self.letter(id)

    def link(self, id: str) -> str:
        """To where the report proves it, or else to its own page."""
        if id not in self.in_results:
            return self.page_link(id)
        place = id if id in self.numbered else self.family(id)
        return f"[[{REPORT}#{self.anchor(place)}|{self.name(id)}]]"

    def number(self, erratum: Erratum) -> int:
        return self.errata.index(erratum) + 1

    def erratum_link(self, erratum: Erratum, words: str = "") -> str:
        number = self.number(erratum)
        return f"[[{REPORT}#erratum-{number}|{words or f'Erratum {number}'}]]"

    def errata_on(self, ids: list[str]) -> list[Erratum]:
        return [erratum for erratum in self.errata if {*erratum.claims} & {*ids}]
