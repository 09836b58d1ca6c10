"""Mean hitting times."""

from __future__ import annotations

from dataclasses import replace
from decimal import Context, Decimal
from typing import TYPE_CHECKING, Unpack

from flint import arb, ctx

from exacthm.analysis.answer import Answer
from exacthm.analysis.building import ModelLike
from exacthm.analysis.listing import listed, lumped_reduction
from exacthm.analysis.request import HitOptions, Method, Request, hit_request, is_direct
from exacthm.errors import InputError, LimitError, NoFormulaError
from exacthm.formats.report import Cell, Rounded
from exacthm.limits import Task
from exacthm.models.explicit import ExplicitChain
from exacthm.models.isotropic import KRAWTCHOUK
from exacthm.models.question import Sphere, Uniform
from exacthm.numbers.decimals import DEFAULT_DIGITS, certified_decimal, check_digits
from exacthm.numbers.parity import by_parity, parity_condition
from exacthm.numbers.printing import decimal
from exacthm.numbers.reading import from_sympy, substitute
from exacthm.numbers.scalars import INFINITY, Scalar, symbols_of
from exacthm.solvers.absorption import Absorption
from exacthm.solvers.general import BY_COMPONENTS, ChainProblem
from exacthm.solvers.hamming import SchemeProblem
from exacthm.solvers.problem import Arrived, Equilibrium, Level, Reduction

if TYPE_CHECKING:
    from sympy import Expr


_EVALF = "if you paste this into SymPy, use evalf: its doit can get such nested sums wrong"


def hit(
    model: ModelLike,
    *,
    method: Method = "auto",
    approx: bool = False,
    digits: int = DEFAULT_DIGITS,
    **options: Unpack[HitOptions],
) -> Answer:
    """The mean number of steps to reach the target; `inf` if it may be missed.

    Parameters
    ----------
    model
        A name such as "basic", with its parameters as keywords; a chain or rule file; a matrix, a
        graph or a function from a state to its moves; or what `load` or `rule` returns.
    method
        "direct" solves the full matrix, with every reduction off.
    approx
        Give only `digits` certified digits, which reaches much larger N.
    **options
        The start: `d`, `start` (a string or "uniform") or `moves`. The target: `to` (one string
        or several) and `within`. `returning` counts from step 1. Any number may be a symbol.

    Examples
    --------
    >>> hit("basic", N=10, d=10).value
    74752/63
    >>> hit("basic", N="N", s="s", d=1).value
    s**N - 1
    """
    return hitting_time(
        hit_request(model, options), is_direct(method), approx, check_digits(digits)
    )


def hitting_time(request: Request, direct: bool, approx: bool, digits: int) -> Answer:
    if approx and (request.model.free_symbols() or request.parameters.has_symbolic_count):
        raise InputError("--approx needs a number for every parameter")
    if request.parameters.has_symbolic_count and not direct:
        return _formula(request, digits)
    reduction, limits = reduced(request, direct), request.limits
    notes = request.notes + reduction.notes
    if approx and (shown := _certified(reduction, request, digits)) is not None:
        method = reduction.method.replace(BY_COMPONENTS, "a checked guess") + ", in ball arithmetic"
        listed_chain = isinstance(reduction.branches[0].problem, ChainProblem)
        return Answer(
            None, shown, method, (), notes, _around(shown, digits) if listed_chain else {}
        )
    try:
        value = reduction.mean(limits)
    except LimitError as error:
        message = str(error).replace(", or use --approx", "") if approx else str(error)
        raise LimitError(message + request.model.beyond_reach) from None
    shown = decimal(value, digits)
    return Answer(None if approx else value, shown, reduction.method, _range(request, value), notes)


def _around(shown: str, digits: int) -> dict[str, Cell]:
    """Bounds one unit in the last place from a correctly rounded decimal."""
    context, middle = Context(prec=digits), Decimal(shown)
    lower, upper = (format(side(middle), "g") for side in (context.next_minus, context.next_plus))
    return {"lower": Rounded(lower), "upper": Rounded(upper)}


def _range(request: Request, value: Scalar) -> list[Expr]:
    """The conditions. Where an entry of a chain vanishes, the formula is tried afresh."""
    chain = request.model
    if not isinstance(chain, ExplicitChain) or not chain.region.ends():
        return request.conditions()
    (symbol,) = chain.region.symbols

    def holds_at(end: Expr) -> bool:
        values = {symbol.name: from_sympy(end)}
        try:
            mean = reduced(replace(request, model=chain.substituted(values))).mean(request.limits)
            return bool(mean == (value if value is INFINITY else substitute(value, values)))
        except InputError:
            return False

    return chain.region.conditions(filter(holds_at, chain.region.ends()))


def reduced(request: Request, direct: bool = False) -> Reduction:
    """The smallest problem that is known to have the hitting time asked for."""
    if direct:
        chain, start, targets = listed(request, Task.SOLVE)
        whole = Absorption.of(chain.rows, start, targets, request.question.returning)
        problem = ChainProblem(whole, direct=True)
        return Reduction.of("direct solve of the full matrix", problem)
    return declared_reduction(request) or lumped_reduction(request)


def declared_reduction(request: Request) -> Reduction | None:
    question, start = request.question, request.question.start
    gap = None
    if isinstance(start, tuple) and request.model.has_quick_gap:
        gap = request.model.gap(start, question.targets)
    elif isinstance(start, Sphere) and len(question.targets) <= 1:
        gap = start.distance
    if gap is not None and not question.returning:
        outside = gap - question.within
        if not symbols_of([outside]) and outside <= 0:
            return Reduction.of("the start is in the target", Arrived())
    return request.model.reduce(question, request.limits)


def _certified(reduction: Reduction, request: Request, digits: int) -> str | None:
    limits = request.limits
    with ctx.workprec(64 + 4 * digits):
        first = [reduction.enclose(limits)]
    if first[0] is None:
        return None

    def enclose() -> arb:
        ball = first.pop() if first else reduction.enclose(limits)
        return arb(reduction.mean(limits)) if ball is None else ball

    return certified_decimal(enclose, digits, lambda: reduction.mean(limits))


def _formula(request: Request, digits: int) -> Answer:
    import sympy

    from exacthm.symbolic.closed_forms import Derivation
    from exacthm.symbolic.sums import has_moving_limits

    derivation = Derivation(request.parameters.symbols())

    def derive() -> tuple[Expr, Reduction]:
        reduction = declared_reduction(request)
        if reduction is None:
            raise NoFormulaError("no closed form is known for this question; give numbers")
        found = [(derivation.mean(way), way) for way in (reduction, *_by_spectrum(request))]
        return min(found, key=lambda pair: sympy.count_ops(pair[0]))

    cases = by_parity(derive)
    value, reduction = cases[-1][1]
    if any(result[0] != value for _, result in cases):
        pieces = [(result[0], parity_condition(assumed)) for assumed, result in cases[:-1]]
        value = sympy.Piecewise(*pieces, (value, True))
    exact = (
        INFINITY if value is sympy.oo else value if value.free_symbols else from_sympy(value.doit())
    )
    conditions = request.conditions(*derivation.conditions)
    notes = request.notes + reduction.notes + (_EVALF,) * has_moving_limits(value)
    return Answer(exact, decimal(exact, digits), reduction.method, conditions, notes)


def _by_spectrum(request: Request) -> list[Reduction]:
    """From the far corner or a uniform start, the spectrum may give a single sum for a double."""
    question, model = request.question, request.model
    scheme = model.scheme()
    if scheme is None or not model.is_hamming or model.line() is None or question.within != 0:
        return []
    if question.start not in (Uniform(), Sphere(model.N)) or question.targets:
        return []
    start = Equilibrium() if question.start == Uniform() else Level(model.N)
    return [Reduction.of(KRAWTCHOUK, SchemeProblem(scheme, start, 0, question.returning))]
