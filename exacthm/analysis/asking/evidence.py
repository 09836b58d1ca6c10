"""How far an answer with symbols has been checked, which every format says."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, TypeAlias

from exacthm.analysis.asking.proofs import Proof
from exacthm.formats.latex import fragment
from exacthm.formats.report import Exact, Format, Report, Result
from exacthm.numbers.algebraic import Algebraic
from exacthm.numbers.printing import latex, text
from exacthm.numbers.scalars import INFINITY, symbols_of

if TYPE_CHECKING:
    from sympy import Expr

Grade: TypeAlias = Literal["proved", "derived", "unchecked", "conjectured"]
WEAKEST_FIRST: tuple[Grade, ...] = ("conjectured", "unchecked", "derived", "proved")


def weakest(grades: Iterable[Grade | None]) -> Grade | None:
    """Plain numbers, which have no grade, do not count."""
    return min(filter(None, grades), key=WEAKEST_FIRST.index, default=None)


@dataclass(frozen=True)
class Sizes:
    """So many points, between these least and greatest values of each constant."""

    count: int
    ranges: dict[str, tuple[int, int]]

    def __str__(self) -> str:
        spans = (
            f"{name} = {low}" if low == high else f"{name} = {low}..{high}"
            for name, (low, high) in self.ranges.items()
        )
        return f"{self.count} value{'s' * (self.count != 1)}, {', '.join(spans)}"


@dataclass(frozen=True)
class Conjecture:
    """What a guess rests on. If it is a recurrence, `initial` has the values that start it."""

    fitted: Sizes
    tested: Sizes
    initial: dict[Expr, Expr] = field(default_factory=dict)

    def added_to(self, report: Report, format: Format | None) -> Report:
        """No format leaves these facts out."""
        data, facts = dict(report.data), {}
        if self.initial:
            data["initial"] = {text(term): Exact(value) for term, value in self.initial.items()}
            facts["initial values"] = ", ".join(
                f"{text(term)} = {text(value)}" for term, value in self.initial.items()
            )
        data |= {"fitted": vars(self.fitted), "tested": vars(self.tested)}
        facts |= {"fitted to": str(self.fitted), "tested on": str(self.tested)}
        if format == "latex":
            lines = [f"% fitted to: {self.fitted}; tested on: {self.tested}"]
            lines.append(fragment(replace(report, facts=())))
            starts = r",\ ".join(f"{latex(t)} = {latex(v)}" for t, v in self.initial.items())
            if starts:
                lines.append(rf"\par ${starts}$" if report.header else rf"\qquad {starts}")
            return replace(report, typeset="\n".join(lines))
        if format == "csv" and report.header:
            rows = [[*row, *facts.values()] for row in report.rows]
            return replace(report, header=[*report.header, *facts], rows=rows)
        return replace(report, data=data, facts=[*report.facts, *facts.items()])


class Graded(Result):
    """A result that may hold symbols."""

    proof: Proof | None = None
    is_compared: bool = True
    conjecture: Conjecture | None = None

    @property
    def evidence(self) -> Grade | None:
        """`proved` by a certificate, `derived` by a general method, or None for plain numbers.

        A formula that could be neither proved nor compared with an exact solve is `unchecked`.
        One that was only fitted to exact values is `conjectured`.
        """
        return self._grade(self.report())

    def _grade(self, report: Report) -> Grade | None:
        if self.conjecture is not None:
            return "conjectured"
        if self.proof is not None and self.proof.certificate is not None:
            return "proved"
        if not self.is_compared:
            return "unchecked"
        return "derived" if "conditions" in report.data or _has_symbols(report.data) else None

    def shown(self, format: Format | None = None) -> Report:
        """In LaTeX, only what is proved is set as a theorem."""
        report = self.report()
        grade = self._grade(report)
        if self.conjecture is not None:
            report = self.conjecture.added_to(report, format)
        elif format == "latex" and self.proof is not None and (theorem := self.proof.latex()):
            report, grade = replace(report, typeset=theorem), "proved"
        if grade is None:
            return report
        facts = [*report.facts, ("evidence", grade)]
        return replace(report, data={**report.data, "evidence": grade}, facts=facts)


def _has_symbols(data: object) -> bool:
    if isinstance(data, dict | list | tuple):
        return any(map(_has_symbols, data.values() if isinstance(data, dict) else data))
    if not isinstance(data, Exact) or data.value is INFINITY or isinstance(data.value, Algebraic):
        return False
    return bool(symbols_of([data.value]))
