"""Put the paper's claims to Coq. Run as a module, this is `make kernel`."""

import sys

from exacthm.coq import library
from exacthm.coq.kernel import Subject, ask_coq, audited
from exacthm.coq.statements import identifier
from exacthm.coq.verdicts import KernelVerdict
from exacthm.coq.workspace import workspace
from exacthm.errors import ExactHMError
from exacthm.formats.files import write_atomically
from exacthm.formats.progress import reassuring
from exacthm.ledger.judging import put_to_coq
from exacthm.limits import COQ_TIME_LIMIT
from exacthm.paper.claims import CLAIMS
from exacthm.paper.verifying import kernel_record
from exacthm.paper.verifying.claim import Claim
from exacthm.paper.verifying.ledger import library as lemmas

# The statements of Statements.v that are about the definitions, and no claim of the paper.
FOUNDATIONS = ("walks_are_chains", "first_step_analysis", "nothing_is_empty")
_MEANINGS = (
    "From ExactHM Require Certificates.Meanings.\nDefinition theorem := Meanings.meanings.\n"
)


def subjects(claim: Claim) -> list[Subject]:
    """Its theorem in the library, and its certificate."""
    name = identifier(claim.id)
    found: list[Subject] = [name] if library.is_stated(name) else []
    return found if claim.proof is None else [*found, lemmas().certificate(claim.id)]


def _faults() -> list[str]:
    """Check everything. The record is written only if nothing is rejected."""
    claims = [claim for claim in CLAIMS.values() if claim.listed]
    with workspace(COQ_TIME_LIMIT) as space:
        space.compile(library.sources())
        verdicts = put_to_coq({claim.id: subjects(claim) for claim in claims}, space)
        foundations = dict(zip(FOUNDATIONS, ask_coq(space, FOUNDATIONS), strict=True))
        foundations |= audited(space, [space.add("Meanings", _MEANINGS)])
        outcomes = [*space.outcomes.values(), space.recheck()]
    faults = [outcome.output for outcome in outcomes if not outcome.ok]
    faults += [f"{id}: {v.reason}" for id, v in verdicts.items() if v.kernel == "rejected"]
    faults += [f"{id}: {v.data()}" for id, v in foundations.items() if v != KernelVerdict("closed")]
    if not faults:
        judged = [claim for claim in claims if claim.id in verdicts]
        text = kernel_record.record_text(space.coq.version, judged, verdicts)
        write_atomically(kernel_record.PATH, text)
        for id, verdict in verdicts.items():
            print(f"{id}: {verdict.words()}")
    return faults


def main() -> int:
    try:
        with reassuring():
            faults = _faults()
    except ExactHMError as error:
        faults = [str(error)]
    for fault in dict.fromkeys(faults):
        print(f"error: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
