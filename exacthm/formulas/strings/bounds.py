"""Bounds on the mean time of a walk on strings, each with the search for its certificate."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import sympy
from sympy import Expr

from exacthm.checker.programs import comparison
from exacthm.checker.strings.statement import StatementData
from exacthm.checker.terms import free
from exacthm.formulas.programs.potentials import read_potential
from exacthm.formulas.programs.walk import ELEMENTARY, expression
from exacthm.formulas.strings.drift import Potential, Way, drift_certificate
from exacthm.formulas.strings.lumping import averaged, each_start
from exacthm.formulas.strings.potentials import (
    Candidate,
    Landscape,
    listed_potential,
    lower_potentials,
    scaled_potentials,
    upper_potentials,
)
from exacthm.prover.steps import Step


def string_bounds(
    draft: StatementData, landscape: Landscape, op: str, conditions: Sequence[str], potential: str
) -> Iterator[tuple[StatementData, Callable[[], Step]]]:
    """The statement of each, and what proves it or raises `Rejected`."""
    for candidate in _candidates(draft, landscape, op == "<=", conditions, potential):
        case = {"claim": [f"mean {op} {candidate.bound}"], "for": [*conditions]}
        data: StatementData = {**draft, "cases": [case]}  # type: ignore[list-item]
        yield data, partial(_certificate, data, candidate.potential)


def _certificate(data: StatementData, potential: Potential) -> Step:
    if "start" in data["strings"]:
        return drift_certificate(data, potential)
    return averaged(data, drift_certificate(each_start(data), potential))


def _candidates(
    draft: StatementData,
    landscape: Landscape,
    is_upper: bool,
    conditions: Sequence[str],
    given: str,
) -> Iterator[Candidate]:
    if given:
        yield from scaled_potentials(landscape, _read(given, draft, landscape), is_upper)
    if not is_upper:
        yield from lower_potentials(landscape)
        yield Candidate(Potential([], [Way([[]], [(str(landscape.distance), "0")])], "0", "0"), "0")
        return
    pins = (one for one in map(comparison, conditions) if one.op == "==" and not free(one.right))
    yield from listed_potential(landscape, {expression(a): expression(b) for a, _, b in pins})
    yield from upper_potentials(landscape)


def _read(potential: str, draft: StatementData, landscape: Landscape) -> Expr:
    constants = {*draft["integers"], *map(str, landscape.rate.free_symbols)}
    value = read_potential(potential, [str(landscape.distance)], constants)
    value = value.xreplace(
        {sympy.Symbol(x.name): x for x in (landscape.distance, *landscape.symbols())}
    )
    for name, function in ELEMENTARY.items():
        value = value.replace(function, getattr(sympy, name))
    return value
