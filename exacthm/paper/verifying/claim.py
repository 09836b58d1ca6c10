"""Short ways to state the paper's claims."""

import re
from typing import Any

from exacthm.ledger.claim import Claim as Claim, Measure as Measure
from exacthm.prover.steps import Proof, limit

_ALWAYS_INTEGERS = "Nabdeijklmnrstwxyz"


def statement(claims: str, conditions: str = "", real: str = "") -> dict[str, Any]:
    """Claims and conditions are separated by semicolons. Letters are integers unless `real`."""
    parts = [[part.strip() for part in text.split(";") if part] for text in (claims, conditions)]
    names = set(re.findall(r"\b[A-Za-z]\b(?!\()", f"{claims} {conditions}"))
    return {
        "claim": parts[0],
        "for": parts[1],
        "integers": sorted(names & set(_ALWAYS_INTEGERS) - set(real)),
    }


def claim(
    id: str,
    words: str,
    claims: str,
    conditions: str = "",
    proof: Proof | None = None,
    real: str = "",
    **more: Any,
) -> Claim:
    return Claim(id, words, statement(claims, conditions, real), proof, **more)


def lemma(id: str, words: str, claims: str, conditions: str, proof: Proof, real: str = "") -> Claim:
    return claim(f"lemma/{id}", words, claims, conditions, proof, real, listed=False)


def asymptotic(
    id: str,
    words: str,
    claims: str,
    conditions: str,
    proof: tuple[str, int, Proof] | None = None,
    order: int = 1,
    fixed: str = "",
    **more: Any,
) -> Claim:
    """The two sides differ by O(1/N^order). A proof is a constant, the N from which it holds, and why."""
    data = statement(claims, conditions) | {
        "limit": {"variable": "N", "order": order, "fixed": list(fixed)}
    }
    return Claim(id, words, data, None if proof is None else limit(*proof), **more)


def title(id: str) -> str:
    head, _, part = id.partition("/")
    return head.replace("-", " ").capitalize() + (
        f" ({part.replace('-', ' ').replace('/', ', ')})" if part else ""
    )


def about(quantity: str, printed: str) -> str:
    """The quantity rounds to the printed decimal."""
    half = "0." + "0" * len(printed.partition(".")[2]) + "5"
    return f"{printed} - {half} <= {quantity} <= {printed} + {half}"


def ones(string: str, length: str = "N") -> str:
    """The number of ones in a string."""
    return f"Sum(bit({string}, i), (i, 1, {length}))"


def apart(first: str, second: str) -> str:
    """The Hamming distance."""
    x, y = f"bit({first}, i)", f"bit({second}, i)"
    return f"Sum({x} + {y} - 2*{x}*{y}, (i, 1, N))"


def strings(*names: str) -> str:
    return "; ".join(f"0 <= {name} <= 2**N - 1" for name in names)
