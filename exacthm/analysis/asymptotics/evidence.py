"""Test "quantity = claim + O(error)" on certified values, with no expansion of our own."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq

from exacthm.analysis.asking.isolation import within
from exacthm.analysis.asymptotics.family import Family
from exacthm.analysis.asymptotics.trends import FEWEST, Verdict, is_bounded, persists
from exacthm.errors import InputError, LimitError, quoted
from exacthm.formats import latex
from exacthm.formats.pictures import COLOURS, new_figure, save_figure
from exacthm.formats.report import Cell, Report, Result, Rounded
from exacthm.limits import out_of_time
from exacthm.numbers.ball_expressions import CONSTANTS, FUNCTIONS, around, ball_of, is_rounded
from exacthm.numbers.reading import Value
from exacthm.numbers.scalars import is_number
from exacthm.numbers.syntax import Node, parse, subterms, unparse
from exacthm.prover.deadline import OutOfTime
from exacthm.wording import option, worded

E_NOTE = "e was read as Euler's number, 2.718…"
_BASIS = "certified values at these sizes; this is evidence, not proof"
_USUAL, _MOST = 9, 13  # numbers of sizes
_ROUNDED_FROM = 5  # significant digits
_SPARE_DIGITS, _MOST_DIGITS = 20, 50_000
_NOISE = 1e-12  # of a scaled error
_BLUR = 2e-4  # the share of the scaled errors that a claim's rounded constants may hide


class Point(NamedTuple):
    N: int
    value: str  # correctly rounded
    difference: arb  # quantity − claim
    scaled: arb  # the same over the error term


@dataclass(frozen=True, repr=False)
class Evidence(Result):
    """Only a consistent claim passes."""

    claim: str
    error: str
    rows: list[Point]
    verdict: Verdict
    reason: str
    notes: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return self.verdict == "consistent"

    def report(self) -> Report:
        changes = [None, *(b.scaled - a.scaled for a, b in pairwise(self.rows))]
        rows: list[list[Cell]] = [
            [p.N, Rounded(p.value), _shown(p.difference), _shown(p.scaled), _shown(change)]
            for p, change in zip(self.rows, changes[: len(self.rows)], strict=True)
        ]
        keys = ["N", "value", "difference", "scaled", "change"]
        data: dict[str, Any] = {
            "claim": self.claim,
            "error": self.error,
            "verdict": self.verdict,
            "passed": self.passed,
            "reason": self.reason,
            "basis": _BASIS,
            "rows": [dict(zip(keys, row, strict=True)) for row in rows],
        }
        facts = [
            ("claim", f"{self.claim} + O({self.error})"),
            ("verdict", f"{self.verdict}: {self.reason}"),
            ("basis", _BASIS),
        ]
        header = ["N", "value", "value - claim", "scaled error", "its change"]
        caption = " ".join(latex.escape(f"{name.title()}: {words}.") for name, words in facts)
        typeset = latex.table(latex.cell_table(header, rows), caption, "")
        return Report(data, None, facts, header, rows, typeset)

    def plot(self, path: str | os.PathLike[str]) -> None:
        figure = new_figure()
        axes = figure.subplots()
        sizes, scaled = [p.N for p in self.rows], [float(p.scaled) for p in self.rows]
        axes.semilogx(sizes, scaled, "o-", color=COLOURS[0])
        axes.set(xlabel="N", ylabel="(value - claim) / error", title=self.verdict)
        save_figure(figure, path)


def _shown(ball: arb | None) -> Cell:
    """Up to six digits, and none that the ball leaves in doubt."""
    if ball is None:
        return None
    if ball.contains(0):
        return Rounded("0")
    digits = max(1, min(6, int(ball.rel_accuracy_bits() * math.log10(2))))
    return Rounded(ball.mid().str(digits, radius=False))


def weigh_claim(
    family: Family, claim: Value, error: Value, least: int, odd: bool, seconds: float
) -> Evidence:
    formulas = {"claim": _parsed(claim, "claim"), "error": _parsed(error, "error")}
    notes: list[str] = []
    points: list[Point] = []
    verdict: Verdict = "undecided"
    reason = "too few sizes N fit the parameters"
    left, costs = seconds, [math.inf]
    for n, sized in family.sizes(least, lambda n: n % 2 == odd):
        values = _parameters(sized, n)
        names = _names(formulas, values, notes)
        try:
            point, cost = within(left, partial(_timed, sized, n, formulas, names))
        except OutOfTime:
            notes.append(worded(f"before {family.name} = {n}, {out_of_time(seconds)}"))
            break
        except LimitError as refusal:
            if not points:
                raise
            notes.append(f"the sizes stop before {family.name} = {n}: {refusal}")
            break
        if point is None:
            verdict, reason = "inconsistent", f"the true value is infinite at {family.name} = {n}"
            break
        if _is_blurred(point, points):
            notes.append(f"from {family.name} = {n} on, the claim's decimals are too short to test")
            break
        points.append(point)
        verdict, reason = _judged(points)
        if len(points) >= (_MOST if verdict == "undecided" else _USUAL):
            break
        costs.append(max(cost, 1e-3))
        if costs[-1] * min(max(costs[-1] / costs[-2], 4), 32) > (left := left - cost):
            notes.append(
                worded(f"the sizes stop at {n} for lack of time; {option('time_limit')} gives more")
            )
            break
    if not points and verdict == "undecided" and notes:
        reason = "no size could be tested"
    if verdict == "consistent" and _oscillates(formulas["claim"], names, family.name):
        verdict, reason = "undecided", "the claim oscillates, and these sizes have one parity"
    if any(is_rounded(node, _ROUNDED_FROM) for node in subterms(formulas["claim"])):
        notes.append(f"decimals of {_ROUNDED_FROM} digits or more were taken as rounded")
    stated = map(unparse, formulas.values())
    return Evidence(
        next(stated), next(stated), points, verdict, reason, tuple(dict.fromkeys(notes))
    )


def _parsed(expression: Value, name: str) -> Node:
    try:
        node = parse(str(expression), FUNCTIONS | ({"O": 1} if name == "error" else {}))
    except InputError as error:
        raise error.within(option(name)) from None
    node = node.args[0] if node.text == "O" and node.args else node
    if any(part.kind == "tuple" or (part.args and part.text == "O") for part in subterms(node)):
        raise InputError(f"{option(name)} must be one expression")
    return node


def _parameters(sized: Family, n: int) -> dict[str, fmpq]:
    """The numbers that a claim may name."""
    if free := sorted(map(str, sized.symbols())):
        raise InputError(f"{option('error')} needs a number for {', '.join(free)}")
    values = {**sized.values(), sized.name: n}
    return {name: fmpq(value) for name, value in values.items() if is_number(value)}


def _names(
    formulas: Mapping[str, Node], values: dict[str, fmpq], notes: list[str]
) -> dict[str, fmpq | str]:
    """What each name stands for: a parameter's value, or a constant's name."""
    known: dict[str, fmpq | str] = {"e": "E", **{name: name for name in CONSTANTS}, **values}
    for what, formula in formulas.items():
        for name in (node.text for node in subterms(formula) if node.kind == "name"):
            if name not in known:
                raise InputError(
                    f"{option(what)} has the unknown name {quoted(name)}",
                    f"use a number, a parameter, or {', '.join(CONSTANTS)}",
                )
            notes += [E_NOTE] * (name == "e" and name not in values)
    return known


def _ball(formula: Node, names: Mapping[str, fmpq | str], rounded_from: int | None = None) -> arb:
    values = {key: CONSTANTS[v]() if isinstance(v, str) else arb(v) for key, v in names.items()}
    return ball_of(formula, values, rounded_from)


def _oscillates(claim: Node, names: Mapping[str, fmpq | str], size: str) -> bool:
    """A power of a negative number has no real value between the integers."""
    between = {**names, size: fmpq(names[size]) + fmpq(1, 7)}
    return not _ball(claim, between).is_finite()


def _timed(
    sized: Family, n: int, formulas: Mapping[str, Node], names: Mapping[str, fmpq | str]
) -> tuple[Point | None, float]:
    began = time.thread_time()
    return _measured(sized, n, formulas, names), time.thread_time() - began


def _measured(
    sized: Family, n: int, formulas: Mapping[str, Node], names: Mapping[str, fmpq | str]
) -> Point | None:
    with ctx.workprec(256):
        claim, error = (_ball(formula, names) for formula in formulas.values())
        for what, ball in (("claim", claim), ("error", error)):
            if not ball.is_finite():
                raise InputError(f"{option(what)} has no real value at {sized.name} = {n}")
        if error.contains(0):
            raise InputError(f"{option('error')} is 0 at {sized.name} = {n}")
        needed = (abs(claim / error).upper() + 1).log_base(10)
    if not needed < _MOST_DIGITS:
        raise LimitError(f"the error term is over {_MOST_DIGITS} digits below the claim")
    digits = int(float(needed)) + _SPARE_DIGITS
    shown = sized.certified(digits)
    if shown == "inf":
        return None
    with ctx.workprec(256 + 4 * digits):
        value = around(shown, digits)
        difference = value - _ball(formulas["claim"], names, _ROUNDED_FROM)
        scaled = difference / abs(_ball(formulas["error"], names))
    return Point(n, value.mid().str(12, radius=False), difference, scaled)


def _is_blurred(point: Point, earlier: Sequence[Point]) -> bool:
    largest = max(abs(p.scaled.mid()) for p in (*earlier, point))
    return not point.scaled.rad() < _BLUR * largest + _NOISE


def _judged(points: Sequence[Point]) -> tuple[Verdict, str]:
    if len(points) < FEWEST:
        return "undecided", f"a verdict needs {FEWEST} sizes"
    errors = [(p.N, p.scaled) for p in points]
    if is_bounded(errors):
        return "consistent", "the scaled error settles as N doubles"
    first, second, third = (abs(p.scaled) for p in points[-3:])
    if persists(errors) and third > second > first:
        return "inconsistent", "the scaled error keeps growing as N doubles"
    larger = f"{option('check_from')} sets larger sizes"
    return "undecided", worded(f"the scaled error neither settles nor grows ({larger})")
