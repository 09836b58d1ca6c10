"""The results in the outline's order, each after the lemmas that it is the first to need."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from exacthm.formats.pages import Block
from exacthm.ledger.record import Record
from exacthm.ledger.report.contents import Contents
from exacthm.ledger.report.prose import Untold, run_on, sentence
from exacthm.ledger.report.standing import (
    caveat,
    evidence,
    in_coq_alone,
    is_proved,
    standing,
    standing_with_range,
)
from exacthm.prover.writing.draft import listed

_IN_COQ = "proved in Coq"


class Results(ABC):
    """Each paper has its own source for the lemmas and the proofs."""

    def __init__(self, contents: Contents) -> None:
        self.contents = contents

    @abstractmethod
    def opening(self) -> list[Block]: ...

    @abstractmethod
    def lemmas(self, result: str) -> list[Block]:
        """Those that it is the first to need, with their proofs."""

    @abstractmethod
    def proof(self, id: str) -> list[Block]: ...

    def blocks(self) -> list[Block]:
        blocks = self.opening()
        for section, results in self.contents.outline.items():
            blocks.append(Block("heading", section, 3))
            for result in results:
                blocks += [*self.lemmas(result), self._result(result)]
                for id in self.contents.clauses[result]:
                    blocks += self.proof(id)
        return blocks

    def _result(self, result: str) -> Block:
        """A false clause is stated in its erratum, and here only its correction."""
        contents = self.contents
        clauses, untold = contents.clauses[result], Untold(contents.words)
        inside = [block for id in clauses for block in self.stated(id, untold)]
        return Block(
            "statement",
            f"({headline(result, contents)})",
            4,
            lead=contents.page_link(result),
            anchor=contents.anchor(result),
            inside=[*inside, *sources(clauses, contents)],
        )

    def label(self, id: str) -> str:
        contents, letter = self.contents, self.contents.letter(id)
        label = letter and contents.page_link(id, letter)
        if letter and id.endswith("/corrected") and not contents.is_refuted(contents.family(id)):
            label += " Corrected:"
        return label

    def stated(self, id: str, untold: Untold) -> list[Block]:
        contents, claim = self.contents, self.contents.claims[id]
        words = run_on(self.label(id), contents.words(claim.words))
        if claim.same_as:
            reading = untold(claim.reading) * (not contents.letter(id))
            same = f"This is {contents.link(claim.same_as)}."
            return [Block("paragraph", run_on(words, reading, same))]
        return [Block("paragraph", run_on(words, untold(claim.reading))), *self.formula(id)]

    def formula(self, id: str) -> list[Block]:
        return self.contents.formulas.displayed(self.contents.statement_of(id))


def headline(result: str, contents: Contents) -> str:
    """The verdict on a whole result, which names every clause that falls short of it."""
    main = contents.records[result]
    words = standing(main) + caveat(result, contents)
    if contents.is_refuted(result):
        errata = contents.errata_on([result, *contents.parts(result)])
        words += f": {listed([contents.erratum_link(erratum) for erratum in errata])}"
        if main.claim.correction:
            main = contents.records[main.claim.correction]
            words += f"; as corrected here, {standing(main)}"
    weaker = [
        id
        for id in contents.clauses[result]
        if id != main.id and not is_proved(contents.records[id])
    ]
    grouped = _grouped(weaker, contents, standing)
    return words + "".join(f"; {letters} {verdict}" for verdict, letters in grouped.items())


def _grouped(ids: list[str], contents: Contents, say: Callable[[Record], str]) -> dict[str, str]:
    """The letters of the clauses, by what is said of them."""
    groups: dict[str, list[str]] = {}
    for id in ids:
        groups.setdefault(say(contents.records[id]), []).append(contents.letter(id))
    return {words: listed(letters) for words, letters in groups.items()}


def sources(ids: list[str], contents: Contents) -> list[Block]:
    """What vouches for each clause, and where else the paper prints it."""
    grouped = _grouped(ids, contents, lambda record: _vouched(record, contents))
    lines = [
        sentence(words) if len(grouped) == 1 else f"For {letters}: {words}."
        for words, letters in grouped.items()
        if len(grouped) > 1 or words != _IN_COQ  # which the headline says
    ]
    repeats = [
        id
        for id in contents.records
        if contents.original(id) in ids and id not in contents.in_results
    ]
    if places := [contents.page_link(id, contents.title(contents.family(id))) for id in repeats]:
        lines.append(f"The paper repeats it in {listed(places)}.")
    return [Block("note", " ".join(lines))] * bool(lines)


def _vouched(record: Record, contents: Contents) -> str:
    if in_coq_alone(record):
        return _IN_COQ
    own = {"proved": "certificate accepted", "checked": standing_with_range(record, contents)}
    words = own.get(record.status) or evidence(record, contents)
    if record.coq is None:
        return words
    closed = record.kernel == "closed"
    return f"{words}, and {_IN_COQ}" if closed else f"{words}; in Coq, {record.coq.words()}"
