"""The whole law of a hitting time."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar, Unpack

from flint import fmpq, fmpz

from exacthm.analysis.answer import Answer, condition_data, condition_fact
from exacthm.analysis.building import ModelLike
from exacthm.analysis.hitting import reduced
from exacthm.analysis.listing import lumped_reduction
from exacthm.analysis.request import (
    HitOptions,
    Method,
    Request,
    hit_request,
    is_direct,
    read_count,
    read_level,
)
from exacthm.errors import InputError, NoFormulaError
from exacthm.formats.report import Cell, Exact, Report, Result, rounded
from exacthm.numbers.decimals import DEFAULT_DIGITS, certified_decimal, check_digits
from exacthm.numbers.printing import decimal, text
from exacthm.numbers.rational_function import rational_function
from exacthm.numbers.reading import Value
from exacthm.numbers.scalars import INFINITY, Scalar, to_sympy, total
from exacthm.solvers import transient
from exacthm.solvers.absorption import Absorption
from exacthm.solvers.problem import Reduction

if TYPE_CHECKING:
    from sympy import Expr

MAX_MOMENTS = 100
Found = TypeVar("Found")


@dataclass(frozen=True, repr=False)
class Passage(Result):
    """The law of the hitting time T. The properties are SymPy objects; `exact` is FLINT's."""

    exact: dict[str, Any]
    tail: Answer | None
    method: str
    digits: int
    conditions: Sequence[Expr] = ()
    notes: tuple[str, ...] = ()

    def _get(self, name: str) -> Any:
        return _mapped(to_sympy, self.exact.get(name))

    @property
    def probability(self) -> Expr:
        """P(T < ∞)."""
        return self._get("probability")

    @property
    def mean(self) -> Expr:
        return self._get("mean")

    @property
    def variance(self) -> Expr:
        return self._get("variance")

    @property
    def conditional_mean(self) -> Expr | None:
        """E[T | T < ∞]; None if the target is never hit."""
        return self._get("conditional_mean")

    @property
    def conditional_variance(self) -> Expr | None:
        return self._get("conditional_variance")

    @property
    def moments(self) -> list[Expr] | None:
        """E[T], E[T²], …"""
        return self._get("moments")

    @property
    def conditional_moments(self) -> list[Expr] | None:
        return self._get("conditional_moments")

    @property
    def pmf(self) -> list[Expr] | None:
        """P(T = 0), P(T = 1), …"""
        return self._get("pmf")

    @property
    def quantiles(self) -> dict[str, Expr] | None:
        """For each level q, the least t with P(T ≤ t) ≥ q."""
        return self._get("quantiles")

    def report(self) -> Report:
        data = {name: _mapped(Exact, value) for name, value in self.exact.items()}
        named = [
            (name.replace("_", " "), v)
            for name, v in self.exact.items()
            if not isinstance(v, list | dict)
        ]
        for name, pattern, first in (
            ("moments", "E[T^{}]", 1),
            ("conditional_moments", "E[T^{} | T < inf]", 1),
            ("pmf", "P(T = {})", 0),
        ):
            named += [
                (pattern.format(i), v) for i, v in enumerate(self.exact.get(name) or [], first)
            ]
        named += [(f"quantile {level}", t) for level, t in self.exact.get("quantiles", {}).items()]
        rows: list[list[Cell]] = [
            [name, Exact(v), rounded(decimal(v, self.digits))] for name, v in named if v is not None
        ]
        if self.tail is not None:
            value = None if self.tail.exact is None else Exact(self.tail.exact)
            data["tail"] = {"value": value, "decimal": rounded(self.tail.decimal)}
            rows.append([f"P(T > {self.tail.extras['steps']})", *data["tail"].values()])
        data |= {"method": self.method, **condition_data(self.conditions)}
        facts = [condition_fact(self.conditions), ("method", self.method)]
        return Report(data, facts=facts, header=["quantity", "value", "decimal"], rows=rows)


def _mapped(function: Callable[[Scalar], Any], value: Any) -> Any:
    if isinstance(value, dict):
        return {key: function(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(function, value))
    return None if value is None else function(value)


def passage(
    model: ModelLike,
    *,
    steps: Value | None = None,
    moments: Value | None = None,
    tail: Value | None = None,
    quantile: Value | Iterable[Value] = (),
    method: Method = "auto",
    digits: int = DEFAULT_DIGITS,
    **options: Unpack[HitOptions],
) -> Passage:
    """The chance of hitting the target, and the mean and variance of the time T.

    `steps` adds P(T = t) up to that t, `moments` that many moments, `tail` P(T > t), and
    `quantile` the time for each level. The start and target are as in `hit`.

    >>> passage("basic", N=4, d=4).variance
    2944/9
    """
    request, direct = hit_request(model, options), is_direct(method)
    check_digits(digits)
    levels = [
        read_level(level, "a quantile", closed=True)
        for level in (
            quantile
            if isinstance(quantile, Iterable) and not isinstance(quantile, str)
            else [quantile]
        )
    ]
    order = 2 if moments is None else read_count(moments, "--moments", 1, MAX_MOMENTS)
    last, after = (
        None if t is None else read_count(t, what, 0)
        for t, what in ((steps, "--steps"), (tail, "--tail"))
    )
    limits = request.limits
    limits.check_steps(last or 0)
    binomial_moments, reduction = _first_that_can(
        request, direct, lambda way: way.moments(max(order, 2) + 1, limits)
    )
    exact = _summary(binomial_moments, None if moments is None else order)

    @cache
    def chain() -> Absorption:
        return _first_that_can(request, direct, lambda way: way.absorption(limits))[0]

    if last is not None:
        exact["pmf"] = transient.pmf(chain(), last, limits)
    if levels:
        if request.model.free_symbols():
            raise InputError("quantiles need a number for every parameter")
        scale = int(fmpq(exact["conditional_mean"] or 0).ceil().bit_length())
        exact["quantiles"] = {
            text(q): transient.quantile(chain(), q, exact["probability"], scale, limits)
            for q in levels
        }
    beyond = None if after is None else _tail(chain(), after, request, digits)
    return Passage(
        exact,
        beyond,
        reduction.method,
        digits,
        request.conditions(),
        request.notes + reduction.notes,
    )


def _first_that_can(
    request: Request, direct: bool, ask: Callable[[Reduction], Found | None]
) -> tuple[Found, Reduction]:
    """Some reductions give the mean alone; the listed chain then gives the rest."""
    if request.parameters.has_symbolic_count:
        raise NoFormulaError("past the mean there is no formula in N, k or d; give numbers")
    reduction = reduced(request, direct)
    found = ask(reduction)
    if found is None:
        reduction = lumped_reduction(request)
        found = ask(reduction)
    assert found is not None
    return found, reduction


def _summary(binomial_moments: list[Scalar], order: int | None) -> dict[str, Any]:
    probability = binomial_moments[0] + fmpq(0)
    count = len(binomial_moments)
    given_hit = None
    if probability != 0:
        given_hit = [
            total(
                fmpz.stirling_s2(n, k) * math.factorial(k) * binomial_moments[k]
                for k in range(n + 1)
            )
            / probability
            for n in range(1, count)
        ]
    spread = given_hit[1] - given_hit[0] ** 2 if given_hit else None
    plain = given_hit if given_hit and probability == 1 else [INFINITY] * count
    summary = {
        "probability": probability,
        "mean": plain[0],
        "conditional_mean": given_hit[0] if given_hit else None,
        "variance": spread if probability == 1 else INFINITY,
        "conditional_variance": spread,
    }
    if order is not None:
        summary["moments"] = plain[:order]
        if probability != 1:
            summary["conditional_moments"] = given_hit and given_hit[:order]
    return summary


def _tail(chain: Absorption, steps: int, request: Request, digits: int) -> Answer:
    limits = request.limits
    if steps <= limits.max_steps or request.model.free_symbols():
        value = 1 - transient.cdf(chain, steps, limits)
        return Answer(value, decimal(value, digits), "exact steps", extras={"steps": steps})
    shown = certified_decimal(lambda: transient.tail_ball(chain, steps, limits), digits)
    return Answer(None, shown, "repeated squaring, in ball arithmetic", extras={"steps": steps})


def generating_function(
    model: ModelLike, *, variable: str = "z", **options: Unpack[HitOptions]
) -> Expr:
    """E[z^T; T < ∞], as a reduced rational function of z.

    >>> generating_function("basic", N=2, d=2)
    z**2/(2 - z**2)
    """
    import sympy

    request = hit_request(model, options)
    if variable in map(str, request.model.free_symbols()):
        raise InputError(f"{variable} is a parameter already; choose another variable")
    chain, _ = _first_that_can(request, False, lambda way: way.absorption(request.limits))
    return to_sympy(
        chain.generating_function(rational_function(sympy.Symbol(variable)), request.limits)
    )
