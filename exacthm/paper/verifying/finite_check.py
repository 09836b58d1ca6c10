"""The points at which a claim of the paper is checked, and with which quantities."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from flint import fmpq

from exacthm.analysis.claims.asymptotic import errors_at, trend_of
from exacthm.analysis.claims.finite import Findings, range_text
from exacthm.analysis.claims.points import grid
from exacthm.checker.terms import Statement
from exacthm.numbers.syntax import unparse
from exacthm.paper.definitions import (  # noqa: F401 (they register)
    biology_quantities,
    cube_quantities,
    rule_quantities,
    switch_quantities,
    table_quantities,
)
from exacthm.paper.definitions.quantities import DESCRIBED, FULL_MATRIX, VALUES
from exacthm.prover.counterexamples import Counterexample
from exacthm.prover.evaluate import Evaluator, Point

EVALUATOR = Evaluator(VALUES)
_ORDER = "Nskabdtn"  # sizes come first, since they bound the rest
_STOPS = {"s": 3, "a": 3, "b": 3, "n": 4}
_STRINGS = "xyzijl"
_REALS = [
    fmpq(n, d) for n, d in [(0, 1), (1, 10), (1, 3), (1, 2), (1, 1), (2, 1), (-1, 2), (-1, 1)]
]
_LIMIT_SIZES = (16, 24, 32, 40, 48)
_REDUCIBLE = ("Tbar", "Tpower", "Tleast", "H", "H12", "Var", "eigenvalues")


@dataclass(frozen=True)
class Evidence:
    """`agrees` is false if there is a counterexample, no case at all, or a limit that seems to fail."""

    agrees: bool
    range: str
    counterexample: Counterexample | None = None


def read(data: Mapping[str, object]) -> Statement:
    return Statement.read(
        data, {name: len(function.arguments.split()) for name, function in DESCRIBED.items()}
    )


def points(
    statement: Statement, stops: Mapping[str, int], size: int | None = None
) -> Iterator[Point]:
    """In order, from below the smallest values that the conditions admit. `size` fixes N."""
    names = sorted(statement.variables(), key=lambda name: (_ORDER + name).index(name))
    # Two strings make 4^N pairs, so such claims stop sooner.
    strings = len(statement.integers & set(_STRINGS))
    stops = {**_STOPS, "N": 4 if strings > 1 or "s" in names else 5, **stops}

    def choices(name: str, point: Point, _: object) -> Iterable[fmpq]:
        if name not in statement.integers:
            return _REALS
        if size and name == "N":
            return [fmpq(size)]
        N = max(int(point.get("N", 3)), 1)
        return map(fmpq, range(-2, stops.get(name, 2**N if name in _STRINGS else N + 2) + 1))

    return grid(statement, names, choices, EVALUATOR)


def check_finitely(
    statement: Statement, stops: Mapping[str, int], first_size: int | None = None
) -> Evidence:
    """The counterexample is the smallest, or the smallest with N = `first_size` if there is one."""
    found = Findings()
    if first_size:
        found.test(statement, points(statement, stops, first_size), [EVALUATOR])
    if statement.limit is None and not (found.failed or found.undefined):
        found = Findings().test(statement, points(statement, stops), [EVALUATOR])
    if wrong := found.undefined + found.failed:
        return Evidence(False, "", wrong[0])
    if statement.limit is not None:
        return _check_limit(statement, dict.fromkeys(statement.limit.fixed, 4))
    if found.undecided:
        return Evidence(False, "at some points it could not be decided")
    if not found.held:
        return Evidence(False, "no value meets the conditions")
    largest = max(int(point.get("N", 0)) for point in found.held)
    reduced = 2**largest > FULL_MATRIX and any(f"'{x}'" in str(statement) for x in _REDUCIBLE)
    note = f"; past {FULL_MATRIX} states by the exact reductions" if reduced else ""
    return Evidence(True, range_text(found.held, statement.integers, note))


def _check_limit(statement: Statement, stops: Mapping[str, int]) -> Evidence:
    places = {size: list(points(statement, stops, size)) for size in _LIMIT_SIZES}
    agrees, findings = True, []
    for clause in statement.claims:
        own = replace(statement, claims=(clause,))
        trend = trend_of(own, [errors_at(own, n, places[n], [EVALUATOR]) for n in _LIMIT_SIZES])
        agrees &= trend.verdict == "consistent"
        findings.append(f"for {unparse(clause)}, " * (len(statement.claims) > 1) + trend.values)
    return Evidence(agrees, "; ".join(findings))
