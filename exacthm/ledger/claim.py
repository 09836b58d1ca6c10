"""A claim holds a statement and perhaps a proof's outline, but never a status."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from exacthm.prover.steps import Proof, by, use


class Measure(NamedTuple):
    """What a statistical claim's evidence quotes: a quantity at some rows of a table."""

    words: str
    quantity: str
    table: int
    rows: Sequence[int]


@dataclass(frozen=True)
class Claim:
    """`statement` is the one source of the claim's LaTeX, its finite check and its proof goal."""

    id: str
    words: str
    statement: dict[str, Any]
    proof: Proof | None = None
    reading: str = ""  # how an ambiguous phrase was read
    correction: str | None = None  # the claim that holds instead, should this one fail
    up_to: Mapping[str, int] = field(default_factory=dict)  # where the finite check stops
    measure: Measure | None = None  # for a claim about samples
    letters: bool = False  # its values are character codes
    listed: bool = True  # False for a lemma that only serves other proofs
    same_as: str | None = None  # the claim that this one repeats
    argument: str = ""  # why a claim with no proof holds for all N; no machine checks this
    caveat: str = ""  # what must be said wherever its verdict is
    figure_size: int | None = None  # the N of the figure that it describes, which is tried first

    @property
    def statistical(self) -> bool:
        return self.measure is not None

    def is_under(self, id: object) -> bool:
        """Whether it has this id, or is a part of the claim that has."""
        return f"{self.id}/".startswith(f"{id}/")

    def also(self, id: str) -> "Claim":
        """The same statement under another number."""
        direct = by(use(self.id)) if self.proof is not None else None
        proof = self.proof if "limit" in self.statement else direct
        return replace(self, id=id, proof=proof, same_as=self.same_as or self.id)
