"""What is known of one statement, as text, JSON and LaTeX."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from flint import arb

from exacthm.formats.render import render
from exacthm.formats.report import Cell, Format, Report, Result
from exacthm.numbers.printing import text
from exacthm.numbers.scalars import Scalar, is_expression, is_number
from exacthm.numbers.syntax import unparse

if TYPE_CHECKING:
    from exacthm.analysis.claims.quantities import Quantity
    from exacthm.checker.terms import Statement
    from exacthm.prover.counterexamples import Counterexample

Status: TypeAlias = Literal["proved", "checked", "refuted", "consistent", "open"]
NOWHERE, NO_PATTERN = "at no point tried", "in no plain pattern"
_OUTCOMES = {
    "proved": "is true",
    "refuted": "is false",
    "checked": "is only checked",
    "consistent": "is only consistent with the evidence",
    "open": "is neither proved nor refuted",
}


class Guess(NamedTuple):
    """Where a refuted statement seems to hold. With a `certificate`, it is proved there.

    `conditions` say what `words` do, if a statement can: it cannot say "for even N".
    """

    words: str
    conditions: tuple[str, ...]
    tried: str
    certificate: dict[str, Any] | None = None

    def sentence(self) -> str:
        if self.certificate is not None:
            return f"it holds {self.words}, by a certificate"
        if self.words == NOWHERE:
            return f"it held {NOWHERE} ({self.tried})"
        if self.words.endswith(NO_PATTERN):  # how many held says only which points were tried
            return f"it holds at some points, {NO_PATTERN} (tried {self.tried})"
        return f"it seems to hold {self.words} (a guess; tried {self.tried})"

    def data(self) -> dict[str, object]:
        return {
            "range": self.words,
            "for": list(self.conditions),
            "tried": self.tried,
            "evidence": "guess" if self.certificate is None else "proved",
        } | ({} if self.certificate is None else {"certificate": self.certificate})


@dataclass(frozen=True, repr=False)
class Verdict(Result):
    """What is known of one statement, and the evidence.

    `obstacle` says why a statement that is only checked or consistent has no proof. One that
    `is_doubted` is not refuted, but its values or its leading term speak against it.
    """

    status: Status
    statement: Statement
    certificate: dict[str, Any] | None = None
    counterexample: Counterexample | None = None
    range: str = ""
    reason: str = ""
    quantities: tuple[Quantity, ...] = ()
    holds: Guess | None = None
    obstacle: str = ""
    is_doubted: bool = False

    @property
    def passed(self) -> bool:
        return self.status == "proved"

    def failure(self) -> dict[str, Any] | None:
        """The counterexample as text: where, which claim, and its two sides."""
        found = self.counterexample
        if found is None:
            return None
        left, right = map(text, found.sides) if found.sides else found.rounded or (None, None)
        values = {name: text(value) for name, value in found.point.items()}
        claim = unparse(found.claim).replace("()", "")
        return {"at": values, "claim": claim, "left": left, "right": right}

    def evidence(self, longest: int = 60) -> str:
        """One line on how the status is known. Numbers of over `longest` characters are rounded."""
        if (found := self.counterexample) is not None:
            sides = (
                _compared(*found.sides, longest)
                if found.sides
                else found.proved or "it has no value"
            )
            line = f"at {found.where()}, {sides}" if found.point else sides
            return line if self.holds is None else f"{line}; {self.holds.sentence()}"
        if self.certificate is not None:
            from exacthm.checker.trusted import ON_THE_REALS

            # What is true of exp, log and sqrt is no assumption about the user's model.
            count = len(set(self.certificate.get("assumes", ())).difference(ON_THE_REALS))
            assumed = f" with {count} assumption{'s' * (count > 1)}" if count else ""
            return f"for all values, by a certificate{assumed}"
        return self.reason or self.range

    def data(self) -> dict[str, Any]:
        from exacthm.formats.statements import statement_text

        optional = {
            "quantities": {one.head: one.text for one in self.quantities},
            "certificate": self.certificate,
            "counterexample": self.failure(),
            "seems_to_hold": self.holds and self.holds.data(),
            "range": self.range,
            "reason": self.reason,
            "obstacle": self.obstacle,
            "doubted": self.is_doubted,
        }
        shown = {
            "status": self.status,
            "statement": statement_text(self.statement).replace("()", ""),
            "integers": sorted(self.statement.integers),
        }
        return shown | {key: value for key, value in optional.items() if value}

    def report(self) -> Report:
        data, integers = self.data(), self.statement.integers
        reals = [name for name in self.statement.variables() if name not in integers]
        facts: list[tuple[str, Cell]] = [
            ("statement", data["statement"]),
            *(("where", f"{one.head} = {one.text}") for one in self.quantities),
            ("integers", ", ".join(sorted(integers)) or None),
            ("reals", ", ".join(reals) or None),
            ("evidence" if self.status != "open" else "reason", self.evidence()),
            ("no proof", self.obstacle or None),
        ]
        return Report(data, self.status, facts)

    def render(self, format: Format = "text") -> str:
        """The proof is written out only when LaTeX is asked for."""
        report = Report({}, typeset=self._latex()) if format == "latex" else self.report()
        return render(report, format)

    def definitions(self) -> list[str]:
        """In LaTeX, a paragraph for each quantity. The user's text stays text."""
        from exacthm.checker.terms import call, variable
        from exacthm.formats.latex import escape
        from exacthm.prover.writing.formulas import inline

        return [
            rf"\noindent Let {inline(call(one.name, *map(variable, one.written)))} be the value "
            rf"of \texttt{{{escape(one.text).replace('--', '-{}-')}}}.\par"
            for one in self.quantities
        ]

    def _latex(self) -> str:
        from exacthm.checker.trusted import naming

        with naming({one.name: len(one.written) for one in self.quantities}):
            return self._typeset()

    def _typeset(self) -> str:
        """Only a proved statement is set as a theorem. Any other begins with its verdict."""
        from exacthm.formats.latex import escape
        from exacthm.formulas.theorems import statement_latex
        from exacthm.formulas.theorems.notation import Notation
        from exacthm.prover.writing.formulas import as_written
        from exacthm.prover.writing.lines import displayed
        from exacthm.prover.writing.theorem import quantifier

        evidence = escape(self.evidence())
        if self.status == "proved" and self.certificate is not None:
            comment = f"% Proved by exacthm, {evidence}. Needs amsmath, and uses amsthm if loaded."
            return "\n".join([comment, *statement_latex(self.certificate)])
        scope = quantifier(self.statement)
        lines = [
            *self.definitions(),
            rf"\noindent\textbf{{{self.status.capitalize()}.}} The statement that"
            + f", {scope}," * bool(scope),
            *(rf"\[ {displayed(formula)} \]" for formula in as_written(self.statement)[0]),
            f"{_OUTCOMES[self.status]}: {evidence}.",
        ]
        harmonic = Notation(self.statement.variables()).harmonic(lines)
        return "\n".join([*lines, harmonic] if harmonic else lines)


def _compared(left: Scalar, right: Scalar, longest: int) -> str:
    from exacthm.prover.evaluate import decimal

    if left == right:
        return f"both sides are {text(left)}, and the statement says that they differ"
    is_short = max(len(text(left)), len(text(right))) <= longest

    def side(value: Scalar, about: str | None) -> str:
        if not is_short:
            return f"about {about}"
        return text(value) + f" (about {about})" * is_expression(value)

    for digits in range(6, 20) if not is_short or any(map(is_expression, (left, right))) else ():
        shown, other = decimal(left, digits), decimal(right, digits)
        if _differ(shown, other):
            return f"the left side is {side(left, shown)} and the right {side(right, other)}"
    if is_short:
        return f"the left side is {text(left)} and the right {text(right)}"
    gap = decimal(left - right, 6)
    return f"both sides are about {decimal(left, 6)}, and the left minus the right is about {gap}"


def _differ(first: str | None, second: str | None) -> bool:
    """10.0000 and 10 do not."""
    try:
        return Decimal(str(first)) != Decimal(str(second))
    except ArithmeticError:
        return first != second


def presentable(found: Counterexample) -> Counterexample:
    """A side that is a ball or infinite has no exact digits, so words stand for the two."""
    if found.sides is None or not any(isinstance(side, arb | float) for side in found.sides):
        return found
    left, right = next(
        (pair for n in range(8, 26) if _differ(*(pair := _rounded(found.sides, n)))),
        _rounded(found.sides, 8),
    )
    first, second = (
        {"inf": "infinite", "-inf": "minus infinity"}.get(shown)
        or (text(side) if is_number(side) and len(text(side)) <= len(shown) else f"about {shown}")
        for shown, side in zip((left, right), found.sides, strict=True)
    )
    words = f"the left side is {first} and the right {second}"
    return replace(found, sides=None, proved=words, rounded=(left, right))


def _rounded(sides: tuple[Scalar, Scalar], digits: int) -> tuple[str, ...]:
    from exacthm.prover.evaluate import decimal

    def rounded(side: Scalar) -> str:
        if isinstance(side, arb):
            return side.str(digits, radius=False)
        return str(side) if isinstance(side, float) else str(decimal(side, digits))

    return tuple(map(rounded, sides))
