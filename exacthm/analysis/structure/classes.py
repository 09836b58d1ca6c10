"""Communicating classes, periods and stationary laws."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any, Unpack

from exacthm.analysis.asking.answer import condition_cell, condition_data, condition_fact
from exacthm.analysis.asking.as_programs import as_whole_program, with_every_start
from exacthm.analysis.asking.assumptions import assuming
from exacthm.analysis.asking.borrowing import has_own_clock
from exacthm.analysis.asking.building import ModelLike
from exacthm.analysis.asking.evidence import Graded
from exacthm.analysis.asking.listing import chosen_chain
from exacthm.analysis.asking.proofs import Proof
from exacthm.analysis.asking.request import ModelOptions, Request, given_options, model_request
from exacthm.errors import InputError, MissingValue
from exacthm.formats.report import Exact, Report, rounded
from exacthm.formats.text_files import PathLike
from exacthm.limits import TIME_LIMIT, Task
from exacthm.numbers.decimals import DEFAULT_DIGITS, check_digits
from exacthm.numbers.printing import decimal, text
from exacthm.numbers.scalars import Scalar, to_sympy
from exacthm.solvers.chains.chain import components, is_closed, period, restricted
from exacthm.solvers.questions.equilibrium import stationary_law

if TYPE_CHECKING:
    from sympy import Expr

    from exacthm.analysis.formulas.answers import Formulas


@dataclass(frozen=True)
class CommunicatingClass:
    """`period` is None for a single state that the walk never returns to, and in continuous time."""

    states: list[str]
    closed: bool
    period: int | None


@dataclass(frozen=True, repr=False)
class Classification(Graded):
    classes: list[CommunicatingClass]
    conditions: Sequence[Expr] = ()
    notes: tuple[str, ...] = ()

    @property
    def transient(self) -> list[str]:
        return [state for found in self.classes if not found.closed for state in found.states]

    def report(self) -> Report:
        return Report(
            {
                "classes": [asdict(found) for found in self.classes],
                **condition_data(self.conditions),
            },
            facts=[condition_fact(self.conditions)],
            header=["size", "closed", "period", "states"],
            rows=[[len(c.states), c.closed, c.period, _listed(c.states)] for c in self.classes],
        )


def _listed(states: Sequence[str]) -> str:
    """A program's states have spaces in them."""
    return (", " if " & " in states[0] else " ").join(states)


@dataclass(frozen=True, repr=False)
class Stationary(Graded):
    exact: list[dict[str, Scalar]]
    digits: int
    conditions: Sequence[Expr] = ()
    notes: tuple[str, ...] = ()
    proof: Proof | None = field(default=None, compare=False)
    is_compared: bool = True

    @property
    def formula(self) -> Expr:
        raise InputError("these laws are listed state by state", "read .laws")

    @property
    def value(self) -> Expr:
        return self.formula

    @property
    def laws(self) -> list[dict[str, Expr]]:
        """One law for each closed class. Every stationary law is a mixture of these."""
        return [{state: to_sympy(p) for state, p in law.items()} for law in self.exact]

    def report(self) -> Report:
        laws = [{state: Exact(p) for state, p in law.items()} for law in self.exact]
        return Report(
            {"laws": laws, **condition_data(self.conditions)},
            facts=[condition_fact(self.conditions)],
            header=["law", "state", "probability", "decimal"],
            rows=[
                [number, state, Exact(p), rounded(decimal(p, self.digits))]
                for number, law in enumerate(self.exact, 1)
                for state, p in law.items()
            ],
        )


@dataclass(frozen=True, repr=False)
class StationaryFormula(Stationary):
    """The one stationary law. `formula` is the chance of a state that meets `states`."""

    law: Scalar = None
    states: Sequence[Expr] = ()
    method: str = ""

    @property
    def formula(self) -> Expr:
        return to_sympy(self.law)

    @property
    def laws(self) -> list[dict[str, Expr]]:
        raise InputError("the states cannot be listed, as their number is open", "read .formula")

    def report(self) -> Report:
        data = {"formula": Exact(self.law), "states": list(map(text, self.states))}
        facts = [("states", condition_cell(self.states)), condition_fact(self.conditions)]
        return Report(
            {**data, "method": self.method, **condition_data(self.conditions)},
            Exact(self.law),
            [*facts, ("method", self.method)],
        )


@assuming
def classify(
    model: ModelLike, *, distance: bool = False, **options: Unpack[ModelOptions]
) -> Classification:
    """The communicating classes, in order of their first states.

    >>> classify("switch12", N=3, at_target=2).transient
    ['000', '011', '101', '110']
    """
    request = model_request(model, options, continuous=True)
    chain = chosen_chain(request, distance, Task.LIST)
    classes = [
        CommunicatingClass(
            [chain.labels[i] for i in members],
            is_closed(chain.rows, members),
            period(chain.rows, members) if request.model.pace is None else None,
        )
        for members in sorted(components(chain.rows))
    ]
    return Classification(classes, request.conditions(), request.notes)


@assuming
def stationary(
    model: ModelLike,
    *,
    distance: bool = False,
    certificate: PathLike | None = None,
    time_limit: float = TIME_LIMIT,
    digits: int = DEFAULT_DIGITS,
    **options: Unpack[ModelOptions],
) -> Stationary:
    """One stationary law for each closed class, with zeros left out; or a formula in N.

    Parameters
    ----------
    distance
        The law of the distance D. Without it, a formula is the chance of one string at that distance.
    certificate
        Prove the law, and write its certificate here.
    time_limit
        As in `hit`.

    Examples
    --------
    >>> stationary("basic", N=2, distance=True).laws
    [{'0': 1/4, '1': 1/2, '2': 1/4}]
    >>> stationary("basic", N="N", distance=True).formula
    binomial(N, D)/2**N
    """
    given, digits = given_options(options), check_digits(digits)
    request, solved = law_request(model, given), None
    if request is not None and not request.parameters.has_symbolic_count:
        solved = _listed_laws(request, distance and not has_own_clock(model, given), digits)
        if has_own_clock(model, given):
            laws = [{x.partition("=")[2]: p for x, p in law.items()} for law in solved.exact]
            solved = replace(solved, exact=laws)
        if certificate is None:
            return solved
    from exacthm.analysis.structure.law_formulas import LawQuestion

    def solver(model: ModelLike, **keywords: Any) -> list[dict[str, Scalar]]:
        return stationary(model, **keywords).exact

    found = LawQuestion(model, given, request, distance, solver).formulas(certificate, time_limit)
    if solved is not None:  # a certificate must not change how the answer is written
        return replace(solved, conditions=found.conditions, proof=found.proof)
    return _of_formulas(found, digits)


def law_request(model: ModelLike, options: Mapping[str, object]) -> Request | None:
    """None for a program with open constants."""
    with suppress(MissingValue):
        if has_own_clock(model, options):
            model, options = with_every_start(*as_whole_program(model, options))
        return model_request(model, options, continuous=True)
    return None


def _listed_laws(request: Request, distance: bool, digits: int) -> Stationary:
    chain = chosen_chain(request, distance, Task.LIST)
    laws, periods = [], set()
    for members in sorted(components(chain.rows)):
        if is_closed(chain.rows, members):
            masses = stationary_law(restricted(chain.rows, members), request.limits)
            laws.append({chain.labels[i]: p for i, p in zip(members, masses, strict=True)})
            periods.add(period(chain.rows, members))
    notes = _period_notes(filter(None, periods)) if request.model.pace is None else ()
    return Stationary(laws, digits, request.conditions(), request.notes + notes)


def _period_notes(periods: Iterable[int]) -> tuple[str, ...]:
    """0 is a period that may change with the size."""
    return tuple(
        f"a closed class has period {n}, so its law is a time average and not a limit"
        if n
        else "the chain never stays, so it may be periodic, and its law only a time average"
        for n in sorted(periods)
        if n != 1
    )


def _of_formulas(found: Formulas, digits: int) -> Stationary:
    values, method, conditions, notes, proof, is_compared = found
    if "law" in values:
        notes += _period_notes([int(values["period"])])
        law, states = values["law"], list(values["states"])
        return StationaryFormula(
            [], digits, conditions, notes, proof, is_compared, law, states, method
        )
    laws: list[dict[str, Scalar]] = [{label: 1} for label in values]
    return Stationary(laws, digits, conditions, notes, None, is_compared)
