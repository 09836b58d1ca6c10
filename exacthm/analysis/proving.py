"""Users' own statements."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from exacthm.errors import InputError
from exacthm.formats.certificates import certificate_text
from exacthm.formats.files import write_atomically
from exacthm.formats.report import Cell, Report, Result
from exacthm.limits import TIME_LIMIT
from exacthm.numbers.printing import text
from exacthm.numbers.syntax import unparse

if TYPE_CHECKING:
    from exacthm.checker.terms import Statement
    from exacthm.prover.counterexamples import Counterexample

Status: TypeAlias = Literal["proved", "checked", "refuted", "consistent", "open"]
_CONSTANTS = {"oo", "zoo", "inf", "nan", "pi", "E", "I", "EulerGamma", "GoldenRatio", "Catalan"}
INTEGERS = ("N", "d", "j", "k", "s")


@dataclass(frozen=True, repr=False)
class Verdict(Result):
    """What is known of one statement, and the evidence."""

    status: Status
    statement: Statement
    certificate: dict[str, Any] | None = None
    counterexample: Counterexample | None = None
    range: str = ""
    reason: str = ""

    @property
    def passed(self) -> bool:
        return self.status == "proved"

    def failure(self) -> dict[str, Any] | None:
        """The counterexample as text: where, which claim, and its two sides."""
        found = self.counterexample
        if found is None:
            return None
        left, right = map(text, found.sides) if found.sides else (None, None)
        values = {name: text(value) for name, value in found.point.items()}
        return {"at": values, "claim": unparse(found.claim), "left": left, "right": right}

    def evidence(self) -> str:
        """One line on how the status is known."""
        if (failure := self.failure()) is not None:
            where = ", ".join(f"{name} = {value}" for name, value in failure["at"].items())
            sides = (
                "it has no value"
                if failure["left"] is None
                else f"the left side is {failure['left']} and the right {failure['right']}"
            )
            if failure["left"] is not None and failure["left"] == failure["right"]:
                sides = f"both sides are {failure['left']}, and the statement says that they differ"
            return f"at {where}, {sides}" if where else sides
        if self.certificate is not None:
            count = len(self.certificate["assumes"])
            assumed = f" with {count} assumption{'s' * (count > 1)}" if count else ""
            return f"for all values, by a certificate{assumed}{self.reason and '; ' + self.reason}"
        return self.reason or self.range

    def data(self) -> dict[str, Any]:
        from exacthm.formats.statements import statement_text

        optional = {
            "certificate": self.certificate,
            "counterexample": self.failure(),
            "range": self.range,
            "reason": self.reason,
        }
        shown = {
            "status": self.status,
            "statement": statement_text(self.statement),
            "integers": sorted(self.statement.integers),
        }
        return shown | {key: value for key, value in optional.items() if value}

    def report(self) -> Report:
        data, integers = self.data(), self.statement.integers
        reals = [name for name in self.statement.variables() if name not in integers]
        facts: list[tuple[str, Cell]] = [
            ("statement", data["statement"]),
            ("integers", ", ".join(sorted(integers)) or None),
            ("reals", ", ".join(reals) or None),
            ("evidence" if self.status != "open" else "reason", self.evidence()),
        ]
        return Report(data, self.status, facts)


def prove(
    statement: str,
    conditions: str | Iterable[str] = (),
    *,
    integers: str | Iterable[str] = (),
    out: str | os.PathLike[str] | None = None,
    time_limit: float = TIME_LIMIT,
) -> Verdict:
    """Prove an identity or an inequality for all values that meet the conditions, or refute it.

    N, d, j, k, s and the names in `integers` are integers; other letters are real. `out` receives
    the certificate. The status is "open" if neither succeeds within `time_limit` seconds.

    >>> prove("Sum(binomial(N, j), (j, 0, N)) == 2**N", "N >= 0").status
    'proved'
    """
    from exacthm.checker.terms import Statement
    from exacthm.prover.decide import decide

    if not 0 < time_limit < 1e9:
        raise InputError("--time-limit must be a positive number of seconds")
    given = [conditions] if isinstance(conditions, str) else list(conditions)
    if not all(isinstance(part, str) for part in (statement, *given)):
        raise InputError("a statement and its conditions are text")
    names = [
        n
        for part in ([integers] if isinstance(integers, str) else integers)
        for n in part.replace(",", " ").split()
    ]
    data = {
        "claim": [statement],
        "for": [part for condition in given for part in _separate(condition)],
        "integers": [],
    }
    variables = Statement.read(data, {}).variables()
    if constants := sorted(_CONSTANTS.intersection(variables)):
        raise InputError(
            f"{constants[0]} is a constant in SymPy, and statements have no such constants; "
            "for a variable, choose another name"
        )
    data["integers"] = [name for name in variables if name in (*INTEGERS, *names)]
    decision = decide(data, time_limit)
    if decision.certificate is not None and out is not None:
        write_atomically(out, certificate_text(decision.certificate))
    status: Status = (
        "proved" if decision.certificate else "refuted" if decision.counterexample else "open"
    )
    return Verdict(
        status,
        Statement.read(data, {}),
        decision.certificate,
        decision.counterexample,
        reason=decision.reason,
    )


def _separate(conditions: str) -> list[str]:
    """Split at the commas that are outside all brackets."""
    parts, depth = [""], 0
    for character in conditions:
        depth += (character == "(") - (character == ")")
        if character == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts]
