"""Build the steps of a proof. The prover supplies the witnesses."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

from exacthm.checker.replay import SELF, Goal
from exacthm.checker.scope import Scope

Step: TypeAlias = dict[str, Any]
Tactic: TypeAlias = Callable[[Scope, Goal], Iterable["Proof"]]  # proofs to try, in order
Proof: TypeAlias = Step | Tactic

ABSURD: Step = {"rule": "absurd"}


def by(*facts: Step) -> Step:
    """Derive these facts, then combine them."""
    return {"rule": "combine", "facts": list(facts)}


def use(name: str, /, **values: object) -> Step:
    return {"rule": "use", "name": name, "with": {v: str(value) for v, value in values.items()}}


def earlier(**values: object) -> Step:
    """The induction hypothesis."""
    return use(SELF, **values)


def have(claim: str, *facts: Step, proof: Proof | None = None) -> Step:
    return {"rule": "have", "claim": claim, "proof": proof or by(*facts)}


def squeeze(left: str, right: str) -> Step:
    return {"rule": "squeeze", "left": left, "right": right}


def add_up(
    span: str | Sequence[str],
    parts: Iterable[tuple[object, str]],
    *facts: Step,
    op: str = "==",
    telescope: str = "0",
    proof: Proof | None = None,
) -> Step:
    """Sum Σ factor·body op Δ(telescope) over a span written "index, first, last"."""
    index, low, high = (
        part.strip() for part in (span.split(",") if isinstance(span, str) else span)
    )
    return {
        "rule": "sum",
        "index": index,
        "from": low,
        "to": high,
        "parts": [[str(factor), body] for factor, body in parts],
        "op": op,
        "telescope": telescope,
        "proof": proof or by(*facts),
    }


def multiply(
    span: Sequence[str], factor: str, op: str, proof: Proof | None = None, bound: str = ""
) -> Step:
    """Product(factor) op 0 for >, >= and !=; for <=, that it is at most Product(bound)."""
    index, low, high = span
    step = {"rule": "product", "index": index, "from": low, "to": high, "factor": factor, "op": op}
    return step | ({"bound": bound} if bound else {}) | {"proof": proof or by()}


def split(summation: str, after: str) -> Step:
    return {"rule": "split", "sum": summation, "after": after}


def shift(summation: str, amount: str) -> Step:
    return {"rule": "shift", "sum": summation, "by": amount}


def swap(summation: str) -> Step:
    return {"rule": "swap", "sum": summation}


def cases(condition: str, then: Proof, otherwise: Proof, integers: bool = True) -> Step:
    return {"rule": "cases", "if": condition, "integers": integers, "then": then, "else": otherwise}


def pin(name: str, value: object, then: Proof) -> Step:
    return {"rule": "pin", "variable": name, "value": str(value), "then": then}


def at_least(name: str, value: object, there: Proof, beyond: Proof) -> Step:
    """An integer is at its least value, or beyond it."""
    return cases(f"{name} <= {value}", pin(name, value, there), beyond)


def at_most(name: str, value: object, there: Proof, before: Proof) -> Step:
    return cases(f"{name} < {value}", before, pin(name, value, there))


def induction(measure: str, then: Proof) -> Step:
    return {"rule": "induction", "measure": measure, "then": then}


def limit(bound: str, start: object, then: Proof) -> Step:
    return {"rule": "limit", "bound": bound, "from": str(start), "then": then}
