"""A claims file, read whole before any search, and the judging of each claim on its own."""

from collections.abc import Sequence
from pathlib import Path

from exacthm.analysis.claims.judging import judge
from exacthm.analysis.claims.quantities import Quantity, read_quantity
from exacthm.analysis.claims.reading import Claim as ReadClaim, read_claim
from exacthm.analysis.claims.verdict import Verdict
from exacthm.errors import ExactHMError, InputError, naming, quoted
from exacthm.formats.claims_files import read_claims_file, within
from exacthm.formats.text_files import PathLike
from exacthm.ledger.claim import Claim
from exacthm.ledger.record import Record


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
    """A fault in the file is raised here, with the claim or the quantity that has it."""

    def __init__(self, path: PathLike) -> None:
        file = read_claims_file(path)
        self.title, self.notes = file.title, file.notes
        self.quantities: list[Quantity] = []
        self.claims: list[Claim] = []
        self._read: dict[str, ReadClaim] = {}
        with naming(path):
            for head, text in file.quantities.items():
                with within("quantity", head):
                    self._define(read_quantity(head, text, Path(path).parent))
            for id, statement, conditions, words, potential, integers, reals in file.claims:
                with within("claim", id):
                    read = read_claim(
                        statement, conditions, self.quantities, integers, potential, reals=reals
                    )
                    _check_kinds(read, integers, reals)
                self._read[id] = read
                self.claims.append(Claim(id, words, read.data, caveat=_taken(read.guessed)))

    def _define(self, quantity: Quantity) -> None:
        if any(quantity.name == earlier.name for earlier in self.quantities):
            raise InputError(f"{quantity.name} is defined twice")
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
