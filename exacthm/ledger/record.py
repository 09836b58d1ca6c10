"""One claim with its verdicts, and what must be said beside them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from exacthm.analysis.proving import Verdict
from exacthm.coq.verdicts import Kernel, KernelVerdict
from exacthm.ledger.errata import Erratum, Severity

if TYPE_CHECKING:
    from exacthm.ledger.claim import Claim

_LONGEST_FRACTION = 15  # characters; a longer one is shown rounded, and is exact in the JSON


@dataclass(frozen=True)
class Record:
    """`verdict` is our own checker's. `coq` is Coq's, where the claim has a proof in Coq."""

    claim: Claim
    verdict: Verdict
    coq: KernelVerdict | None = None
    refuted_parts: tuple[str, ...] = ()
    erratum: Erratum | None = None

    @property
    def kernel(self) -> Kernel | None:
        return None if self.coq is None else self.coq.kernel

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def status(self) -> str:
        return self.verdict.status

    @property
    def severity(self) -> Severity | None:
        """How much it matters that the claim is refuted."""
        return None if self.erratum is None else self.erratum.severity

    @property
    def counted_as(self) -> str:
        """The main id of its statement; or if it is refuted, of its error."""
        return self.erratum.claims[0] if self.erratum else self.claim.same_as or self.id

    def evidence(self) -> str:
        """How the status is known. A clause that is false is never left unsaid."""
        parts = ", ".join(self.refuted_parts)
        many = len(self.refuted_parts)
        clauses = "one clause is" if many == 1 else f"{many} clauses are"
        false = (
            f"also refuted: {parts}"
            if self.status == "refuted"
            else f"but {clauses} refuted: {parts}"
        )
        return "; ".join(filter(None, [self._own_evidence(), self.claim.caveat, parts and false]))

    def _own_evidence(self) -> str:
        found = self.verdict.counterexample
        if found is not None and found.sides is not None and self.claim.letters:
            left, right = (chr(int(side)) for side in found.sides)
            return (
                f"at position {found.point['n']}, the paper has {left} and the code gives {right}"
            )
        if self.kernel == "closed" and self.status in ("checked", "consistent"):
            return f"for all values, by a proof in Coq; here, {self.verdict.evidence()}"
        return self.verdict.evidence(_LONGEST_FRACTION)

    def data(self) -> dict[str, Any]:
        claim, erratum = self.claim, self.erratum
        extras = {
            "reading": claim.reading,
            "argument": claim.argument,
            "caveat": claim.caveat,
            "correction": claim.correction if self.status == "refuted" else None,
            "severity": self.severity,
            "erratum": erratum
            and {
                "id": self.counted_as,
                "summary": erratum.summary,
                "holds": erratum.holds,
                "consequences": erratum.consequences,
                "see": erratum.see,
            },
            "same_as": claim.same_as,
            "refuted_parts": list(self.refuted_parts),
        }
        return {"id": claim.id, **self.verdict.data(), "words": claim.words} | {
            k: v for k, v in extras.items() if v
        }
