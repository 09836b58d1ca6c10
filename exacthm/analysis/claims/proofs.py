"""Find the certificate of a statement, which may name users' own quantities."""

from collections.abc import Sequence
from typing import Any

from exacthm.analysis.claims.quantities import Quantity
from exacthm.prover.decide import Decision, decide


def certificate_for(
    data: dict[str, Any], quantities: Sequence[Quantity], potential: str, seconds: float
) -> Decision:
    """`quantities` are those that the statement names."""
    return Decision() if quantities else decide(data, seconds)
