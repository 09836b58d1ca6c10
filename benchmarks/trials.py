"""Ask for a random program's formula, and hold it against exact solves on a grid of constants."""

import math
import operator
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

import sympy
from flint import fmpq
from sympy import Expr

import exacthm
from benchmarks.exact_walks import INFINITE, NoChain
from benchmarks.measure import DIFFERS
from benchmarks.random_programs import QUANTITY, REALS, Point, Question, question

PROVED, DERIVED, REFUSED, LATE, FAULT = "proved", "derived", "refused", "out of time", "fault"
HEADINGS = "Programs", "Asked", "Answered", "Proved", "Out of time", "Exact solves", ""
_SIZES = [fmpq(n) for n in range(-1, 7)]
# Both sides of each likely edge, and the values at which two roots of a recurrence meet.
_WEIGHTS = [fmpq(x) for x in ("-1/2", "0", "1/3", "1/2", "2/3", "1", "2")]
_OPERATIONS = {
    sympy.Add: lambda *terms: sum(terms),
    sympy.Mul: lambda *factors: math.prod(factors),
    sympy.Pow: lambda base, exponent: base ** int(exponent) if exponent.q == 1 else None,
    sympy.And: lambda *parts: all(parts),
    sympy.Or: lambda *parts: any(parts),
    sympy.Eq: operator.eq,
    sympy.Ne: operator.ne,
    sympy.Lt: operator.lt,
    sympy.Le: operator.le,
    sympy.Gt: operator.gt,
    sympy.Ge: operator.ge,
}


class Trial(NamedTuple):
    """`points` is the number at which the formula was right."""

    outcome: str
    detail: str
    points: int = 0


def value(formula: Expr, point: Point) -> fmpq | str | bool | None:
    """It raises ArithmeticError where a part has no value."""
    if formula.is_Symbol:
        return point[formula.name]
    if formula.is_Rational:
        return fmpq(formula.p, formula.q)
    if formula in (sympy.true, sympy.false, sympy.oo, sympy.nan):
        return {sympy.true: True, sympy.false: False, sympy.oo: INFINITE}.get(formula)
    if isinstance(formula, sympy.Piecewise):
        return value(next(part for part, case in formula.args if value(case, point)), point)
    if isinstance(formula, sympy.Sum | sympy.Product):
        *inner, (index, first, last) = formula.limits
        body = formula.func(formula.function, *inner) if inner else formula.function
        low, high = int(value(first, point)), int(value(last, point))
        if high < low - 1:
            raise ArithmeticError(f"the limits of {formula} are reversed")
        terms = [value(body, {**point, index.name: fmpq(k)}) for k in range(low, high + 1)]
        is_sum = isinstance(formula, sympy.Sum)
        return sum(terms, fmpq(0)) if is_sum else math.prod(terms, start=fmpq(1))
    parts = [value(part, point) for part in formula.args]
    if formula.func in _OPERATIONS and (found := _OPERATIONS[formula.func](*parts)) is not None:
        return found
    number = formula.func(*(sympy.Rational(str(part)) for part in parts))
    if not number.is_Rational:
        raise ArithmeticError(f"{formula} is {number}")
    return value(number, point)


def _admitted(names: Sequence[str], conditions: Sequence[Expr]) -> Iterator[Point]:
    sizes = _SIZES if len(names) <= 3 else _SIZES[:6]
    for values in product(*(_WEIGHTS if name in REALS else sizes for name in names)):
        point = dict(zip(names, values, strict=True))
        try:
            if all(value(condition, point) for condition in conditions):
                yield point
        except ArithmeticError:
            continue


def compared(asked: Question, formulas: Mapping[str, Expr], conditions: Sequence[Expr]) -> int:
    """At how many points. It raises ArithmeticError or NoChain at the first that is wrong."""
    count = 0
    for point in _admitted(asked.constants(), conditions):
        try:
            exact = asked.exact(point)
            for name, formula in formulas.items():
                if (stated := value(formula, point)) != exact[name]:
                    raise ArithmeticError(f"the {name} is {exact[name]}, not {stated}")
        except (ArithmeticError, NoChain) as error:
            raise type(error)(f"at {point}: {error}") from None
        count += 1
    return count


def _expression(exact: object) -> Expr:
    """From a formula, a number, infinity or None."""
    if isinstance(exact, sympy.Basic):
        return exact
    return {"None": sympy.nan, "inf": sympy.oo}.get(str(exact)) or sympy.Rational(str(exact))


def trial(asked: Question, seconds: float) -> Trial:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "random.prism")).write_text(asked.program())
        try:
            answer = getattr(exacthm, asked.command)(path, **asked.options, time_limit=seconds)
        except exacthm.ExactHMError as error:
            if "please report" in str(error) or isinstance(error, exacthm.InputError):
                return Trial(FAULT, str(error))
            is_late = any("time_limit" in advice for advice in error.settings)
            return Trial(LATE if is_late else REFUSED, error.cause)
        except Exception as error:
            return Trial(FAULT, "\n".join([repr(error), *getattr(error, "__notes__", ())]))
    exact = answer.exact if asked.command == "passage" else {QUANTITY[asked.command]: answer.exact}
    formulas = {name: _expression(one) for name, one in exact.items()}
    stated = f"{formulas} for {answer.conditions}"
    try:
        points = compared(asked, formulas, answer.conditions)
    except (ArithmeticError, NoChain) as error:
        return Trial(FAULT, f"{error}; {answer.evidence}: {stated}")
    # Conditions that leave out every small size are as bad as a refusal.
    return Trial(answer.evidence if points else REFUSED, stated, points)


def shares(seeds: range, seconds: float) -> Iterator[Sequence[str]]:
    """For each number of counters, and for all. The last cell names the seeds with a fault."""
    kinds: dict[str, dict[int, Trial]] = defaultdict(dict)
    for seed in seeds:
        asked = question(seed)
        kind = "Two counters" if any(one.name == "y" for one in asked.variables) else "One counter"
        kinds[kind][seed] = kinds["Total"][seed] = trial(asked, seconds)
    for kind in sorted(kinds, key=["One counter", "Two counters", "Total"].index):
        trials = kinds[kind]
        counts = Counter(one.outcome for one in trials.values())
        parts = counts[PROVED] + counts[DERIVED], counts[PROVED], counts[LATE]
        faulty = [str(seed) for seed, one in trials.items() if one.outcome == FAULT]
        yield (
            kind,
            str(len(trials)),
            *(f"{part} ({part / len(trials):.0%})" for part in parts),
            f"{sum(one.points for one in trials.values()):,}",
            f"{DIFFERS} or fails at seeds {', '.join(faulty)}" if faulty else "",
        )
