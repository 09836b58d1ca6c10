"""Expansions as N → ∞."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack

from exacthm.analysis.answer import condition_data, condition_fact
from exacthm.analysis.building import ModelLike
from exacthm.analysis.expansion_check import Check, check_expansion, claimed_order
from exacthm.analysis.hitting import declared_reduction
from exacthm.analysis.request import (
    HitOptions,
    Request,
    hit_request,
    model_request,
    read_count,
    size_symbol,
    with_symbolic_size,
)
from exacthm.analysis.second import second_by_formula
from exacthm.errors import InputError, NoFormulaError, quoted
from exacthm.formats.pictures import suffix_of
from exacthm.formats.report import Exact, Report, Result
from exacthm.numbers.conditions import essential
from exacthm.numbers.parity import by_parity, parity_condition
from exacthm.numbers.reading import Value, read
from exacthm.numbers.scalars import fewer_signs, symbols_of, to_sympy
from exacthm.solvers.birth_death import Urn

if TYPE_CHECKING:
    from sympy import Expr

Quantity: TypeAlias = Literal["hit", "second", "gap"]
MAX_ORDER = 40
DEFAULT_ORDER = 3


@dataclass(frozen=True, repr=False)
class Expansion(Result):
    """quantity = scale·(Σ coefficients[i]/N^i + O(1/N^n)), with n coefficients."""

    N: Expr
    scale: Expr
    coefficients: list[Expr]
    conditions: Sequence[Expr] = ()
    notes: tuple[str, ...] = ()
    check: Check | None = None

    @property
    def value(self) -> Expr:
        """The truncated expansion."""
        return self.scale * sum(c / self.N**i for i, c in enumerate(self.coefficients))

    @property
    def passed(self) -> bool:
        return self.check is None or self.check.passed

    def _sympy_(self) -> Expr:
        return self.value

    def report(self) -> Report:
        data: dict[str, Any] = {
            "scale": Exact(self.scale),
            "coefficients": list(map(Exact, self.coefficients)),
            **condition_data(self.conditions),
        }
        facts = [
            ("relative error", f"O(1/{self.N}**{len(self.coefficients)})"),
            condition_fact(self.conditions),
        ]
        if self.check is None:
            return Report(data, Exact(self.value), facts)
        table = self.check.report()
        return Report(
            data | {"check": table.data},
            Exact(self.value),
            [*facts, *table.facts],
            table.header,
            table.rows,
        )


def expand(
    quantity: Quantity,
    model: ModelLike,
    *,
    order: int | None = None,
    parity: Literal["odd", "even"] = "odd",
    check: bool = False,
    check_from: Value = 16,
    claim: Value | None = None,
    plot: str | os.PathLike[str] | None = None,
    **options: Unpack[HitOptions],
) -> Expansion:
    """The first `order` coefficients of a hitting time, of λ₂ ("second"), or of 1 − λ₂ ("gap").

    d and k may be fixed or linear in N. Where their parity matters, `parity` chooses. `check`
    measures the remainder at growing N from `check_from` on, for this expansion or for a `claim` of your own.

    >>> expand("hit", "basic", d="N", order=5).coefficients
    [1, 1, 3, 13, 75]
    """
    if quantity not in ("hit", "second", "gap") or parity not in ("odd", "even"):
        raise InputError(
            f"cannot expand {quoted(quantity)} for {quoted(parity)} sizes; "
            "use hit, second or gap, and odd or even"
        )
    given = with_symbolic_size(model, options)
    request = hit_request(model, given) if quantity == "hit" else model_request(model, given)
    N = size_symbol(request)
    if plot is not None:
        suffix_of(plot)
    guess = None if claim is None else to_sympy(read(claim, "--claim", functions=True))
    if guess is not None:
        guess = guess.xreplace({s: N for s in guess.free_symbols if s.name == N.name})
    terms = DEFAULT_ORDER if order is None else read_count(order, "--order", 1, MAX_ORDER)

    def derive(count: int) -> tuple[Expansion, dict[Expr, bool]]:
        return _for_parity(quantity, request, N, count, parity == "odd")

    if not (check or guess is not None or plot is not None):
        return derive(terms)[0]
    if guess is not None:
        claimed = claimed_order(guess, derive(1)[0], MAX_ORDER, DEFAULT_ORDER)
        terms = claimed if order is None else terms
    expansion, parities = derive(terms)
    outcome = check_expansion(
        quantity, request, expansion, parities, guess, read_count(check_from, "--check-from", 4)
    )
    if plot is not None:
        outcome.plot(plot)
    return replace(expansion, check=outcome)


def _for_parity(
    quantity: Quantity, request: Request, N: Expr, order: int, odd: bool
) -> tuple[Expansion, dict[Expr, bool]]:
    def attempt() -> Expansion | NoFormulaError:
        try:
            return _derive(quantity, request, N, order)
        except NoFormulaError as error:
            return error

    cases = by_parity(attempt)
    assumed, chosen = next(
        case for case in cases if all(value == odd for value in case[0].values())
    )
    if isinstance(chosen, NoFormulaError):
        which = (
            f" for {'odd' if odd else 'even'} {' and '.join(map(str, assumed))} (see --parity)"
            if assumed
            else ""
        )
        raise NoFormulaError(f"no expansion{which}: {chosen}")
    if all(isinstance(other, Expansion) and other.value == chosen.value for _, other in cases):
        return chosen, assumed
    note = f"the expansion depends on parity; --parity {'even' if odd else 'odd'} gives the other"
    return replace(
        chosen, conditions=[*chosen.conditions, parity_condition(assumed)], notes=(note,)
    ), assumed


def _derive(quantity: Quantity, request: Request, N: Expr, order: int) -> Expansion:
    import sympy

    from exacthm.symbolic.asymptotics import Expander
    from exacthm.symbolic.series import Series, series_of, to_length

    model, scale = request.model, sympy.S.One
    notes: tuple[str, ...] = ()
    conditions: list[Expr] = []
    if quantity == "hit":
        reduction = declared_reduction(request)
        if reduction is None:
            raise NoFormulaError("none is known for this question")
        expander = Expander(N, order)
        scale, series = expander.mean(reduction)
        conditions = expander.conditions
    elif (modes := model.modes(request.limits)) is not None:
        second = to_sympy(second_by_formula(request, modes)[0])
        series = to_length(
            lambda n: series_of(1 - second if quantity == "gap" else second, N, n), order
        )
    elif (killed := model.second((), request.limits)) is None:
        raise NoFormulaError("none is known for this λ₂")
    elif quantity == "gap":
        # The gap is exponentially small, so the secular equation may be read at γ = 0.
        scale, series = (
            2**-killed.dimension,
            Expander(N, order).path_capacity(Urn.cube(killed.dimension)),
        )
    else:
        series = Series.constant(1, order)
        notes = ("the gap is smaller than any power of 1/N; expand gap gives it",)
    if len(series.terms) < order:
        raise NoFormulaError(
            "it is 0, or smaller than any power of 1/N" if not series.terms else "terms cancel"
        )
    coefficients = [fewer_signs(to_sympy(term)) for term in series.terms[:order]]
    conditions += [
        count.diff(N) > 0 for count in request.parameters.counts if N in symbols_of([count])
    ]
    needed = essential(_for_large(condition, N) for condition in request.conditions(*conditions))
    if False in needed:
        raise InputError("the parameters are not valid for large N")
    return Expansion(N, scale / N**series.first, coefficients, needed, request.notes + notes)


def _for_large(condition: Expr, N: Expr) -> Expr:
    """What a condition asks of the other symbols as N → ∞."""
    if not condition.has(N) or not hasattr(condition, "gts"):
        return condition
    slack = (condition.gts - condition.lts).together()
    top, bottom = (part.as_poly(N) for part in slack.as_numer_denom())
    if top is None or bottom is None:
        return condition
    lead = top.LC() / bottom.LC()
    return lead > 0 if condition.rel_op in ("<", ">") else lead >= 0
