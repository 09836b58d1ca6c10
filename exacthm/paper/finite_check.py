"""Check a claim at every small value that it admits."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from flint import arb, ctx, fmpq

from exacthm.checker.terms import Statement, free
from exacthm.paper import biology_quantities, cube_quantities, rule_quantities  # noqa: F401 (they register)
from exacthm.paper.quantities import DESCRIBED, FULL_MATRIX, VALUES
from exacthm.prover.counterexamples import Counterexample, judge
from exacthm.prover.evaluate import Evaluator, Point, enclosure

EVALUATOR = Evaluator(VALUES)
_ORDER = "Nskabdtn"  # sizes come first, since they bound the rest
_STOPS = {"s": 3, "a": 3, "b": 3, "n": 4}
_STRINGS = "xyzijl"
_REALS = [
    fmpq(n, d) for n, d in [(0, 1), (1, 10), (1, 3), (1, 2), (1, 1), (2, 1), (-1, 2), (-1, 1)]
]
_LIMIT_SIZES = (8, 16, 32)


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

    def extend(point: dict[str, fmpq]) -> Iterator[Point]:
        if len(point) == len(names):
            yield point
            return
        name = names[len(point)]
        ready = [
            c
            for c in statement.conditions
            if name in (used := free(c.left, c.right)) and used <= {*point, name}
        ]
        N = max(int(point.get("N", 3)), 1)
        stop = stops.get(name, 2**N if name in _STRINGS else N + 2)
        values = (
            _REALS
            if name not in statement.integers
            else [fmpq(size)]
            if size and name == "N"
            else map(fmpq, range(-2, stop + 1))
        )
        for value in values:
            extended = {**point, name: value}
            if all(EVALUATOR.holds(condition, extended) for condition in ready):
                yield from extend(extended)

    return extend({})


def check_finitely(statement: Statement, stops: Mapping[str, int]) -> Evidence:
    if statement.limit is not None:
        return _check_limit(
            statement, statement.limit.order, dict.fromkeys(statement.limit.fixed, 4)
        )
    seen: list[Point] = []
    for point in points(statement, stops):
        outcome = judge(statement, point, EVALUATOR)
        if isinstance(outcome, Counterexample):
            return Evidence(False, "", outcome)
        seen += [point] * outcome
    if not seen:
        return Evidence(False, "no value meets the conditions")
    spans = {name: (min(p[name] for p in seen), max(p[name] for p in seen)) for name in seen[0]}
    shown = [
        f"{name} = {low}"
        if low == high
        else f"{low} ≤ {name} ≤ {high}"
        if name in statement.integers
        else f"samples of {name}"
        for name, (low, high) in spans.items()
    ]
    reduced = (
        "N" in spans
        and 2 ** int(spans["N"][1]) > FULL_MATRIX
        and any(f"'{name}'" in str(statement) for name in ("Tbar", "Tpower", "Tleast", "H", "H12"))
    )
    note = f"; past {FULL_MATRIX} states by the exact reductions" if reduced else ""
    return Evidence(
        True,
        f"{', '.join(shown) or 'no variables'} ({len(seen)} case{'s' * (len(seen) > 1)}{note})",
    )


def _check_limit(statement: Statement, order: int, stops: Mapping[str, int]) -> Evidence:
    """No finite range decides a limit. This asks only that the scaled error has stopped growing."""
    worst = []
    with ctx.workprec(200):
        for size in _LIMIT_SIZES:
            error = arb(0)
            for point in points(statement, stops, size):
                for left, _, right in statement.claims:
                    error = error.max(
                        abs(enclosure(EVALUATOR.value(left, point) - EVALUATOR.value(right, point)))
                    )
            worst.append(error * size**order)
        agrees = bool(worst[-1] > 0 and 2 * worst[-1] < 3 * worst[-2])
    shown = ", ".join(
        f"{float(error):.3g} at N = {size}" for size, error in zip(_LIMIT_SIZES, worst, strict=True)
    )
    return Evidence(
        agrees, f"the largest error times N{f'^{order}' if order > 1 else ''} is {shown}"
    )
