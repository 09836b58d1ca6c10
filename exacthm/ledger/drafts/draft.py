"""A claims file, read whole before any search, and the judging of each claim on its own."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from exacthm.analysis.claims.judging import judge
from exacthm.analysis.claims.quantities import Quantity, read_quantity
from exacthm.analysis.claims.reading import Claim as ReadClaim, read_claim
from exacthm.analysis.claims.verdict import Verdict
from exacthm.errors import ExactHMError, InputError, LimitError, naming, quoted
from exacthm.formats.claims_files import read_claims_file, within
from exacthm.formats.text_files import PathLike
from exacthm.ledger.claim import Claim
from exacthm.ledger.record import Record

_MOST_FAULTS = 10


def _taken(names: Sequence[str]) -> str:
    kind = "are taken to be integers" if names[1:] else "is taken to be an integer"
    return f"{', '.join(names)} {kind}" if names else ""


def _check_kinds(read: ReadClaim, integers: Sequence[str], reals: Sequence[str]) -> None:
    named = " ".join([*integers, *reals]).replace(",", " ").split()
    if unknown := [name for name in named if name not in read.statement.variables()]:
        raise InputError(
            f"{quoted(unknown[0])} is given a kind, but is not a variable of the claim"
        )
    if len(set(named)) < len(named):
        raise InputError("a variable is given a kind twice")


class Draft:
    """The file's faults are raised here together, each with the claim or the quantity that has it."""

    def __init__(self, path: PathLike) -> None:
        file = read_claims_file(path)
        self.title, self.notes = file.title, file.notes
        self.quantities: list[Quantity] = []
        self.claims: list[Claim] = []
        self._read: dict[str, ReadClaim] = {}
        self._faults: list[InputError | LimitError] = []
        for head, text in file.quantities.items():
            with self._noting():
                self._define(read_quantity(head, text, Path(path).parent))
        unread = {head.partition("(")[0].strip() for head in file.quantities}
        unread -= {one.name for one in self.quantities}
        for id, statement, conditions, words, potential, integers, reals in file.claims:
            if unread.intersection(re.findall(r"\w+", " ".join([statement, *conditions]))):
                continue  # its fault would only repeat the quantity's
            with self._noting(), within("claim", id):
                read = read_claim(
                    statement, conditions, self.quantities, integers, potential, reals=reals
                )
                _check_kinds(read, integers, reals)
                self._read[id] = read
                self.claims.append(Claim(id, words, read.data, caveat=_taken(read.guessed)))
        with naming(path):
            if self._faults[1:]:
                listed = (f"({n}) {one}" for n, one in enumerate(self._faults[:_MOST_FAULTS], 1))
                raise InputError(f"{len(self._faults)} faults: {' '.join(listed)}")
            if self._faults:
                raise self._faults[0]

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except (InputError, LimitError) as error:
            self._faults.append(error)

    def _define(self, quantity: Quantity) -> None:
        if any(quantity.name == earlier.name for earlier in self.quantities):
            raise InputError(
                f"the quantity {quoted(quantity.head)}: {quantity.name} is defined twice"
            )
        self.quantities.append(quantity)

    def judged(self, claim: Claim, seconds: float) -> Record:
        """Whatever goes wrong leaves this claim open, and the others are still judged."""
        read = self._read[claim.id]
        try:
            return Record(claim, judge(read, seconds))
        except ExactHMError as error:
            reason = str(error)
        except Exception as error:
            reason = f"a fault in exacthm stopped the search ({type(error).__name__}: {error})"
        return Record(
            claim, Verdict("open", read.statement, reason=reason, quantities=read.quantities)
        )
