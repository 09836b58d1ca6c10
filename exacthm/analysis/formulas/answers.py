"""The formulas that answer one question, with their conditions and their certificate."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import NamedTuple

import sympy
from sympy import Expr

from exacthm.analysis.asking.isolation import within
from exacthm.analysis.asking.open_strings import walk_of
from exacthm.analysis.asking.proofs import Proof
from exacthm.analysis.asking.request import Request
from exacthm.analysis.formulas.cases import Asked, Case
from exacthm.analysis.formulas.comparison import is_compared
from exacthm.analysis.formulas.short_chains import blaming_the_rates, why_tiny
from exacthm.checker.programs import QUANTITIES
from exacthm.checker.versions import STRINGS_VERSION
from exacthm.errors import ExactHMError, InputError, LimitError, NoFormulaError, Rejected
from exacthm.formats.certificates import certificate_text
from exacthm.formats.files import check_writable, write_atomically
from exacthm.formulas.certificates import Draft, Part
from exacthm.formulas.ranges import Range
from exacthm.formulas.strings.lumping import lumped
from exacthm.limits import check_time_limit
from exacthm.models.fitness import NEEDLE
from exacthm.models.question import Sphere
from exacthm.models.selection import Selected
from exacthm.numbers.conditions import essential, is_for_each, without_minus
from exacthm.numbers.reading import from_sympy
from exacthm.numbers.satisfiability import is_satisfiable
from exacthm.numbers.scalars import INFINITY, Scalar
from exacthm.prover.deadline import OutOfTime, time_limit
from exacthm.prover.steps import Step
from exacthm.solvers.structured.sized import Climb, Segment
from exacthm.symbolic.sums import has_moving_limits
from exacthm.wording import option, setting

_EVALF = "if you paste this into SymPy, use evalf: its doit can get such nested sums wrong"
UNCOMPARED = (
    "it was not compared with an exact solve: no values that meet the conditions were found that "
    "are small enough"
)
_UNASKED_SECONDS = 5  # for each case of a proof that was not asked for
LUMPED = "the proof is about the birth-death chain that this question reduces to"


class Formulas(NamedTuple):
    values: dict[str, Scalar]
    method: str
    conditions: list[Expr]
    notes: tuple[str, ...]
    proof: Proof | None
    is_compared: bool


def formulas(
    request: Request, names: Sequence[str], out: str | os.PathLike[str] | None, seconds: float
) -> Formulas:
    """For these quantities of `passage`. `out` receives the certificate."""
    found = searched(partial(_formulas, request, names, out is not None, seconds), out, seconds)
    if found.proof is None and _is_proved_unasked(request):

        def prove() -> Step:
            return _certified(request, _asked(names).cases(request), names)[1]

        return found._replace(proof=proof_on_demand(prove, seconds))
    return found


def searched(
    search: Callable[[], Formulas], out: str | os.PathLike[str] | None, seconds: float
) -> Formulas:
    """In a process of its own. `out` receives the certificate."""
    check_time_limit(seconds)
    if out is not None:
        check_writable(out)
    try:
        found = within(seconds, search)
    except OutOfTime:
        raise LimitError(
            f"the search for a {'formula' if out is None else 'formula and its proof'} met its "
            f"limit of {seconds:g} s",
            f"raise it with {option('time_limit')}, or give numbers",
        ) from None
    if out is not None and found.proof is not None and found.proof.certificate is not None:
        write_atomically(out, certificate_text(found.proof.certificate))
    return found


def _formulas(request: Request, names: Sequence[str], proving: bool, seconds: float) -> Formulas:
    """This runs in a process of its own, so it writes no file."""
    began = time.thread_time()
    with blaming_the_rates(request):
        cases, certificate = _asked(names).cases(request), None
    if proving:
        cases, certificate = _certified(request, cases, names)
    compared = [is_compared(case, _quantities(case, names)) for case in cases]
    if not any(compared) and request.model.has_own_rates and not any(map(_is_met, cases)):
        raise NoFormulaError("no values were found at which the rates make a chain", "give numbers")
    if not any(compared) and all(_is_impossible(case.known) for case in cases):
        raise NoFormulaError(
            "no values meet the conditions of the formula that was found", "give numbers"
        )
    values = {name: _joined(cases, name) for name in names}
    general = [case for case in cases if not case.pinned]
    known = general[-1].known
    conditions = [condition for case in general for condition in case.known.conditions]
    if certificate is None and _is_proved_unasked(request):
        certificate = unasked_proof(lambda: _certified(request, cases, names)[1], began + seconds)
    is_about_a_program = certificate is not None and certificate["version"] != STRINGS_VERSION
    notes = [
        *request.notes,
        *general[-1].reduction.notes,
        *[_EVALF]
        * any(value is not None and has_moving_limits(value) for value in values.values()),
        *why_tiny(request, known),
        *[UNCOMPARED] * (not all(compared)),
        *[LUMPED] * (is_about_a_program and not request.model.has_own_rates),
        *(general[-1].theorem.notes if proving and general[-1].theorem else ()),
    ]
    return Formulas(
        {name: exact(value) for name, value in values.items()},
        general[-1].reduction.method,
        Range(known.integers, known.reals, conditions).stated()
        if general[-1].solved or isinstance(general[-1].reduction.branches[0].problem, Climb)
        else essential(conditions),
        tuple(dict.fromkeys(notes)),
        None if certificate is None else Proof(certificate),
        all(compared),
    )


def _is_proved_unasked(request: Request) -> bool:
    """A certificate is then about the model's own chain, or its distances under selection."""
    model, start = request.model, request.question.start
    if isinstance(model, Selected):
        is_climb = bool(model.stretches) and model.fitness != NEEDLE and model.ratio != 1
        return is_climb and isinstance(start, Sphere) and model.base.line() is not None
    return model.has_own_rates and isinstance(start, tuple)


def _is_impossible(known: Range) -> bool:
    return is_satisfiable(known.conditions, known.integers) is False


def _is_met(case: Case) -> bool:
    return next(case.known.points(), None) is not None


def _quantities(case: Case, names: Sequence[str]) -> dict[str, Expr]:
    found = {name: case.law.quantity(name) for name in names}
    return {name: value for name, value in found.items() if value is not None}


def exact(value: Expr | None) -> Scalar:
    if value is None or value is sympy.oo:
        return None if value is None else INFINITY
    return value if value.free_symbols else from_sympy(value.doit())


def _joined(cases: Sequence[Case], name: str) -> Expr | None:
    """One expression for all cases. A case that agrees with the last is left out."""
    last, pieces = cases[-1].law.quantity(name), []
    for case in cases[:-1]:
        value = case.law.quantity(name)
        if case.pinned and last is not None and value is not None:
            there = last.subs([pin.args for pin in case.pinned])
            if there.is_rational_function() and sympy.cancel(there - value) == 0:
                continue
        pieces.append((value, sympy.And(*case.parities, *case.pinned)))
    if all(value == last for value, _ in pieces):
        return last
    # A mean given a hit has no value in a case that has no hit.
    ways = (
        (sympy.nan if value is None else value, case) for value, case in [*pieces, (last, True)]
    )
    return sympy.Piecewise(*ways)


def _draft(cases: Sequence[Case], names: Sequence[str]) -> Draft:
    general, parts = cases[-1], []
    if any(condition.has(sympy.Mod) for condition in general.known.conditions):
        raise NoFormulaError(
            "a certificate needs states that are plainly integers",
            f"for a half, give {setting(N='2*n')}",
        )
    # A certificate has no condition for each state. It may take up + down ≤ 1 as given.
    stated = [condition for condition in general.known.stated() if not is_for_each(condition)]
    for case in cases:
        if len(case.solved) != 1 or case.parities:
            raise NoFormulaError(
                "the walk has arrived or never does, so there is nothing to certify"
            )
        is_sure = case.law.probability == 1
        claims = {
            name: value
            for name, value in _quantities(case, names).items()
            if value is not sympy.oo and not (is_sure and name.startswith("conditional"))
        }
        if not claims:
            raise NoFormulaError(
                "the target may be missed, so there is no mean to certify", "use reach or passage"
            )
        nonzero = [without_minus(sympy.Ne, divisor) for divisor in case.known.divisors]
        parts.append(Part([*stated, *case.pinned, *nonzero], claims, case.solved[0], case.closings))
    segment = general.reduction.branches[0].problem
    assert isinstance(segment, Segment)
    return Draft.of(segment, general.known.integers, parts[::-1])


@contextmanager
def advising_numbers(cure: str) -> Iterator[None]:
    """A refusal from the search gets the model's own way to give numbers."""
    try:
        yield
    except NoFormulaError as error:
        if error.cure in ("", "give numbers"):
            raise NoFormulaError(error.cause, cure) from None
        raise


def proof_on_demand(prove: Callable[[], Step], seconds: float) -> Proof:
    """It is sought, in a process of its own, only if a theorem is wanted."""

    def search() -> Step | None:
        with suppress(ExactHMError, OutOfTime):
            return within(seconds, prove)
        return None

    return Proof(None, search)


def _asked(names: Sequence[str]) -> Asked:
    return Asked(max(len(QUANTITIES[name]) for name in names), list(names) == ["mean"])


def _certified(
    request: Request, cases: list[Case], names: Sequence[str]
) -> tuple[list[Case], Step]:
    """The same formulas, under the conditions that their proof needs, and that proof."""
    if len(cases) == 1 and (stated := cases[0].theorem) is not None:
        chain = required_proof(lambda: stated.theorem.certificate(names))
    else:
        cases = [case.on_one_segment() for case in cases]
        chain = required_proof(lambda: _draft(cases, names).certificate())
    return cases, _on_strings(request, chain)


def _on_strings(request: Request, chain: Step) -> Step:
    """The same theorem about the strings themselves, if their lumping can be proved too."""
    name = chain["statement"]["program"]["variables"][0]["name"]
    if isinstance(request.question.start, Sphere) and (walk := walk_of(request, name)) is not None:
        with suppress(Rejected, NoFormulaError):
            return lumped(chain, walk)
    return chain


def required_proof(prove: Callable[[], Step]) -> Step:
    try:
        return prove()
    except (Rejected, InputError) as error:  # a term may be too long to read back
        raise NoFormulaError(
            f"the formula was derived, but no proof was found ({error})",
            f"leave out {option('certificate')}",
        ) from None


def unasked_proof(prove: Callable[[], Step], deadline: float, cases: int = 1) -> Step | None:
    """It may take half of the processor time that is left."""
    spare = min((deadline - time.thread_time()) / 2, _UNASKED_SECONDS * cases)
    with suppress(ExactHMError, OutOfTime), time_limit(spare):
        return prove()
    return None
