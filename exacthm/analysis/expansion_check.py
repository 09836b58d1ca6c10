"""Measure an expansion's remainder at growing N, and compare a user's claim with the derived one."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from exacthm.analysis.hitting import declared_reduction, hitting_time
from exacthm.analysis.request import Request
from exacthm.analysis.second import second_eigenvalue
from exacthm.errors import InputError, LimitError, NoFormulaError
from exacthm.formats.pictures import COLOURS, new_figure, save_figure
from exacthm.formats.report import Cell, Exact, Report, Result, Rounded
from exacthm.numbers.printing import text
from exacthm.numbers.scalars import to_sympy
from exacthm.solvers.several_targets import GeodesicProblem

if TYPE_CHECKING:
    from sympy import Expr

    from exacthm.analysis.expansions import Expansion

_SIZES = 7
_LARGEST_TOEPLITZ = 140
_SLACK = 0.3  # how far below the claimed order the last observed one may be


class Measurement(NamedTuple):
    N: int
    remainder: Any  # an mpmath number: |quantity − expansion|/scale
    order: float | None  # how fast it fell since the size before


@dataclass(frozen=True, repr=False)
class Check(Result):
    """right and wrong come from comparing exact coefficients; the others from the numbers alone."""

    order: int
    measurements: list[Measurement]
    verdict: Literal["right", "wrong", "consistent", "inconsistent", "undecided"]
    reason: str
    claim: Expr | None = None

    @property
    def passed(self) -> bool:
        return self.verdict in ("right", "consistent")

    def report(self) -> Report:
        from mpmath import mp

        header = ["N", "remainder", "scaled", "observed_order"]
        rows: list[list[Cell]] = [
            [
                n,
                Rounded(mp.nstr(remainder, 6)),
                Rounded(mp.nstr(remainder * n**self.order, 6)),
                None if order is None else Rounded(f"{order:.3f}"),
            ]
            for n, remainder, order in self.measurements
        ]
        claim = None if self.claim is None else Exact(self.claim)
        data: dict[str, Any] = {
            "verdict": self.verdict,
            "passed": self.passed,
            "reason": self.reason,
            "order": self.order,
            "claim": claim,
        }
        data["rows"] = [dict(zip(header, row, strict=True)) for row in rows]
        facts: list[tuple[str, Cell]] = [
            ("claim", claim),
            ("verdict", f"{self.verdict}: {self.reason}"),
        ]
        return Report(
            data,
            None,
            facts,
            ["N", "remainder", f"remainder*N**{self.order}", "observed order"],
            rows,
        )

    def plot(self, path: str | os.PathLike[str]) -> None:
        points = [(m.N, float(m.remainder)) for m in self.measurements if m.remainder > 0]
        figure = new_figure()
        axes = figure.subplots()
        if points:
            sizes, remainders = zip(*points, strict=True)
            slope = [remainders[0] * (sizes[0] / n) ** self.order for n in sizes]
            axes.loglog(sizes, remainders, "o-", color=COLOURS[0], label="measured")
            axes.loglog(
                sizes, slope, "--", color=COLOURS[1], label=f"claimed slope, $N^{{-{self.order}}}$"
            )
            axes.legend()
        axes.set(xlabel="N", ylabel="|remainder| / scale", title=self.verdict)
        save_figure(figure, path)


def _claimed_terms(claim: Expr, expansion: Expansion, length: int) -> dict[int, Expr] | None:
    """claim/scale by power of 1/N, below 1/N^length; None if it is no such series."""
    import sympy

    from exacthm.symbolic.series import PrecisionLost, series_of

    scaled = sympy.Add(
        *(
            sympy.powsimp(sympy.expand_power_exp(part / expansion.scale))
            for part in sympy.Add.make_args(claim)
        )
    )
    for attempt in (scaled, sympy.expand(scaled)):
        try:
            series = series_of(attempt, expansion.N, length + 8)
            return {i: to_sympy(series[i]) for i in range(min(series.first, 0), length)}
        except (NoFormulaError, PrecisionLost):
            continue
    return None


def _dwarfs(claim: Expr, expansion: Expansion) -> bool:
    inverse = _claimed_terms(expansion.scale**2 / claim, expansion, 1)
    return inverse is not None and all(term == 0 for term in inverse.values())


def claimed_order(claim: Expr, expansion: Expansion, most: int, default: int) -> int:
    """A claim that stops at 1/N^m says that the rest is O(1/N^(m+1))."""
    for exponent in (part.as_base_exp()[1] for part in _powers(claim)):
        if not exponent.is_rational_function(expansion.N):
            raise InputError("--claim has a tower of powers, which is too large to evaluate")
    terms = _claimed_terms(claim, expansion, most + 8)
    if terms is None:
        return 1
    last = max((i for i, term in terms.items() if term != 0), default=0)
    return min(max(last, 0) + 1, most) if last < most + 4 else default


def _powers(expression: Expr) -> set[Expr]:
    import sympy

    return expression.atoms(sympy.Pow, sympy.exp)


def _has_hidden_part(claim: Expr, expansion: Expansion) -> bool:
    """Whether the claim says something at a scale below every power of 1/N."""
    N, scaled = expansion.N, (claim / expansion.scale).expand().powsimp()
    return any(p.is_Pow and p.exp.has(N) and not p.base.has(N) for p in _powers(scaled))


def check_expansion(
    quantity: str,
    request: Request,
    expansion: Expansion,
    parities: dict[Expr, bool],
    claim: Expr | None,
    least: int,
) -> Check:
    import sympy

    N, order = expansion.N, len(expansion.coefficients)
    others = {*request.parameters.symbols(), *(claim.free_symbols if claim is not None else ())} - {
        N
    }
    if others:
        raise InputError(f"--check needs a number for {', '.join(sorted(map(str, others)))}")
    measured = _measure(
        quantity, request, expansion, parities, expansion.value if claim is None else claim, least
    )
    seen = measured[-1].order
    falls = measured[-1].remainder == 0 or (seen is not None and seen >= order - _SLACK)
    terms = None if claim is None else _claimed_terms(claim, expansion, order)
    differences = {
        i: sympy.expand(term - (expansion.coefficients[i] if i >= 0 else 0))
        for i, term in (terms or {}).items()
    }
    if claim is not None and terms is None and _dwarfs(claim, expansion):
        return Check(
            order, measured, "wrong", f"it grows faster than {text(expansion.scale)}", claim
        )
    for i, difference in differences.items():
        if difference.is_zero is False:
            true = expansion.coefficients[i] if i >= 0 else 0
            reason = f"the coefficient of 1/{N}**{i} is {text(true)}, not {text(difference + true)}"
            return Check(order, measured, "wrong", reason, claim)
    agrees = bool(differences) and all(difference == 0 for difference in differences.values())
    if agrees and not _has_hidden_part(claim, expansion):
        return Check(
            order,
            measured,
            "right",
            f"its first {order} coefficient(s) are the derived ones",
            claim,
        )
    if claim is not None and falls and any(m.remainder for m in measured):
        why = "it is not a series in 1/N alone, so it cannot be compared in full; see the table"
        return Check(order, measured, "undecided", why, claim)
    reason = (
        f"the remainder {'falls' if falls else 'does not fall'} like 1/{N}**{order} at these sizes"
    )
    reason += "" if falls else " (--check-from sets larger ones)"
    return Check(order, measured, "consistent" if falls else "inconsistent", reason, claim)


def _measure(
    quantity: str,
    request: Request,
    expansion: Expansion,
    parities: dict[Expr, bool],
    estimate: Expr,
    least: int,
) -> list[Measurement]:
    from mpmath import mp

    N, digits = expansion.N, 4 * len(expansion.coefficients) + 30
    found: list[Measurement] = []
    with mp.workdps(digits + 10):
        for n, sized in _sizes(request, N, parities, least):
            try:
                if quantity == "hit":
                    shown = hitting_time(sized, False, True, digits).decimal
                else:
                    second = second_eigenvalue(sized, False, False, digits)
                    shown = second.decimal if quantity == "second" else second.gap
            except LimitError:
                break
            guess, scale = (
                part.evalf(digits + 10, subs={N: n}) for part in (estimate, expansion.scale)
            )
            if not (guess.is_real and guess.is_finite):
                raise InputError(f"--claim has no real value at {N} = {n}")
            remainder = abs(mp.mpf(shown) - mp.mpf(guess)) / mp.mpf(scale)
            remainder = remainder if remainder > mp.mpf(10) ** (5 - digits) else mp.zero
            order = None
            if found and remainder and found[-1].remainder:
                order = float(
                    mp.log(found[-1].remainder / remainder) / mp.log(mp.mpf(n) / found[-1].N)
                )
            found.append(Measurement(n, remainder, order))
            if len(found) > 1 and n > _LARGEST_TOEPLITZ // 2 and _is_costly(quantity, sized):
                break
    if len(found) < 2:
        raise LimitError(
            "--check found too few sizes N that fit the parameters; use simpler fractions"
        )
    return found


def _is_costly(quantity: str, request: Request) -> bool:
    if quantity != "hit":
        return request.model.modes(request.limits) is None
    reduction = declared_reduction(request)
    return reduction is None or isinstance(reduction.branches[0].problem, GeodesicProblem)


def _sizes(
    request: Request, N: Expr, parities: dict[Expr, bool], least: int
) -> Iterator[tuple[int, Request]]:
    """Sizes that about double, at which every parameter is a valid integer of the right parity."""
    for _ in range(_SIZES):
        for n in range(least, least + 2000):
            if all(value.subs(N, n) % 2 == int(odd) for value, odd in parities.items()):
                try:
                    sized = request.substituted({N.name: n})
                except InputError:
                    continue
                yield n, sized
                least = 2 * n - n % 2 * 2
                break
        else:
            return
