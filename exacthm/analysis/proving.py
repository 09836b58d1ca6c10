"""Users' own statements."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from exacthm.analysis.asking.relation_texts import relation_texts
from exacthm.errors import InputError, LimitError
from exacthm.formats.certificates import certificate_text
from exacthm.formats.files import check_writable, write_atomically
from exacthm.formats.render import render
from exacthm.formats.report import Cell, Format, Report, Result
from exacthm.limits import TIME_LIMIT, check_time_limit, out_of_time
from exacthm.numbers.printing import text
from exacthm.numbers.reading import several
from exacthm.numbers.scalars import Scalar
from exacthm.numbers.syntax import unparse
from exacthm.wording import worded

if TYPE_CHECKING:
    from sympy import Basic

    from exacthm.checker.terms import Statement
    from exacthm.prover.counterexamples import Counterexample

Status: TypeAlias = Literal["proved", "checked", "refuted", "consistent", "open"]
_CONSTANTS = {"zoo", "inf", "nan", "pi", "I", "EulerGamma", "GoldenRatio", "Catalan"}
INTEGERS = ("N", "d", "j", "k", "s")
_OUTCOMES = {
    "proved": "is true",
    "refuted": "is false",
    "checked": "is only checked",
    "consistent": "is only consistent with the evidence",
    "open": "is neither proved nor refuted",
}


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

    def evidence(self, longest: int = 60) -> str:
        """One line on how the status is known. Numbers of over `longest` characters are rounded."""
        if (found := self.counterexample) is not None:
            where = ", ".join(f"{name} = {text(value)}" for name, value in found.point.items())
            sides = (
                _compared(*found.sides, longest)
                if found.sides
                else found.proved or "it has no value"
            )
            return f"at {where}, {sides}" if where else sides
        if self.certificate is not None:
            count = len(self.certificate["assumes"])
            assumed = f" with {count} assumption{'s' * (count > 1)}" if count else ""
            return f"for all values, by a certificate{assumed}"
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

    def render(self, format: Format = "text") -> str:
        """The proof is written out only when LaTeX is asked for."""
        report = Report({}, typeset=self._latex()) if format == "latex" else self.report()
        return render(report, format)

    def _latex(self) -> str:
        """Only a proved statement is set as a theorem. Any other begins with its verdict."""
        from exacthm.formats.latex import escape
        from exacthm.prover.writing.formulas import as_written
        from exacthm.prover.writing.lines import displayed
        from exacthm.prover.writing.theorem import quantifier, theorem_latex

        evidence = escape(self.evidence())
        if self.status == "proved" and self.certificate is not None:
            comment = f"% Proved by exacthm, {evidence}. Needs amsmath, and uses amsthm if loaded."
            return "\n".join([comment, *theorem_latex(self.certificate)])
        scope = quantifier(self.statement)
        return "\n".join(
            [
                rf"\noindent\textbf{{{self.status.capitalize()}.}} The statement that"
                + f", {scope}," * bool(scope),
                *(rf"\[ {displayed(formula)} \]" for formula in as_written(self.statement)[0]),
                f"{_OUTCOMES[self.status]}: {evidence}.",
            ]
        )


def _compared(left: Scalar, right: Scalar, longest: int) -> str:
    from exacthm.prover.evaluate import decimal

    if left == right:
        return f"both sides are {text(left)}, and the statement says that they differ"
    if max(len(text(left)), len(text(right))) <= longest:
        return f"the left side is {text(left)} and the right {text(right)}"
    for digits in range(6, 20):
        if (shown := decimal(left, digits)) != (other := decimal(right, digits)):
            return f"the left side is about {shown} and the right about {other}"
    gap = decimal(left - right, 6)
    return f"both sides are about {decimal(left, 6)}, and the left minus the right is about {gap}"


def prove(
    statement: str | Basic,
    conditions: str | Basic | Iterable[str | Basic] = (),
    *,
    integers: str | Iterable[str] = (),
    out: str | os.PathLike[str] | None = None,
    time_limit: float = TIME_LIMIT,
) -> Verdict:
    """Prove an identity or an inequality for all values that meet the conditions, or refute it.

    N, d, j, k, s and the names in `integers` are integers; other letters are real. `out` receives
    the certificate. The status is "open" if neither succeeds within `time_limit` seconds.
    In a SymPy relation, what a symbol declares of its kind and sign is a part of the statement.

    >>> prove("Sum(binomial(N, j), (j, 0, N)) == 2**N", "N >= 0").status
    'proved'
    """
    from exacthm.analysis.asking.isolation import isolated
    from exacthm.checker.terms import ENDLESS, MISPLACED_INFINITY, Statement
    from exacthm.prover.deadline import OutOfTime
    from exacthm.prover.decide import Decision, decide
    from exacthm.prover.terms import reading_e

    check_time_limit(time_limit)
    if out is not None:
        check_writable(out)
    data, kinds = _as_text(statement, conditions)
    names = [n for part in several(integers) for n in str(part).replace(",", " ").split()]
    data = {key: reading_e(texts) for key, texts in data.items()} | {"integers": []}
    variables = Statement.read(data, {}).variables()
    if ENDLESS.text in variables:
        raise InputError(MISPLACED_INFINITY)
    if constants := sorted(_CONSTANTS.intersection(variables)):
        raise InputError(
            f"{constants[0]} is a constant in SymPy, and statements have no such constants; "
            "for a variable, choose another name"
        )
    kinds |= dict.fromkeys(names, True)
    data["integers"] = [name for name in variables if kinds.get(name, name in INTEGERS)]
    try:
        decision = isolated(lambda: decide(data, time_limit), time_limit)
    except OutOfTime:
        decision = Decision(reason=out_of_time(time_limit))
    except LimitError as error:
        decision = Decision(reason=error.cause)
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
        reason=worded(decision.reason),
    )


def _as_text(statement: Any, conditions: Any) -> tuple[dict[str, Any], dict[str, bool]]:
    """The statement's data, and whether each variable that says so is an integer."""
    given = [c for c in several(conditions) if isinstance(c, str) or c != True]  # noqa: E712
    stated = relation_texts(given)
    if all(isinstance(part, str) for part in (statement, *given)):
        return {"claim": [statement], "for": stated}, {}
    from exacthm.prover.from_sympy import assumptions, relations

    claims = [statement] if isinstance(statement, str) else relations(statement)
    kinds, signs = assumptions([p for p in (statement, *given) if not isinstance(p, str)])
    return {"claim": claims, "for": [*signs, *stated]}, kinds
