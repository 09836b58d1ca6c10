"""A stationary chance is the long-run mean of an indicator, so the rule balance proves it."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

import sympy
from sympy import Expr

from exacthm.checker.chains.statement import StatementData
from exacthm.checker.programs import comparison, term
from exacthm.errors import NoFormulaError
from exacthm.formulas.chains import long_run
from exacthm.formulas.chains.cases import Theorem, theorem
from exacthm.formulas.chains.space import Space, linear_bounds
from exacthm.formulas.chains.stationary import StationaryLaw
from exacthm.formulas.programs.linear import Linear
from exacthm.formulas.programs.regions import Region
from exacthm.formulas.programs.steps import Fault
from exacthm.formulas.programs.walk import expression

_MOST_PIECES = 12


def chances(
    draft: StatementData, given: Sequence[Expr], has_all_states: bool
) -> Iterator[Theorem[StationaryLaw]]:
    """The draft's `of` is the indicator. A formula holds where the state lies in one piece of the
    law, so each theorem is followed by those for the integers that it leaves out.
    """
    given = [*given, *_in_range(draft)]
    integers = draft["integers"]
    whole = Region([*map(Linear.named, integers), *linear_bounds(given, integers)])

    def solved(bounds: Sequence[Linear]) -> Theorem[StationaryLaw]:
        own = [*given, *(bound.expr >= 0 for bound in bounds)]
        found = theorem(Space.of(draft, own, has_all_states), _only_law)
        if floors := [x for x in _floors(found.general.integers) if x not in bounds]:
            return solved([*bounds, *floors])
        return found

    def left_out(bounds: Sequence[Linear], found: Theorem[StationaryLaw]) -> Iterator[list[Linear]]:
        needed = [
            x for x in found.general.integers.bounds if not whole.narrowed(*bounds).implies(x)
        ]
        for place, bound in enumerate(needed):
            if not whole.narrowed(*(rest := [*bounds, *needed[:place], ~bound])).is_empty:
                yield rest

    yield (first := solved([]))
    waiting = deque(left_out([], first))
    for _ in range(_MOST_PIECES):
        if not waiting:
            return
        with suppress(NoFormulaError):
            yield (found := solved(bounds := waiting.popleft()))
            waiting += left_out(bounds, found)


def _floors(conditions: Region) -> Iterator[Linear]:
    """A witness cannot round, so N >= 2 must be said where i + N >= 3 and i <= N only imply it."""
    for bound in conditions.bounds:
        if bound.terms[1:] and all(factor > 0 for _, factor in bound.terms):
            for size in map(Linear.named, bound.names):
                floors = (size - n for n in range(-bound.constant, 0, -1))
                yield from islice(filter(conditions.implies, floors), 1)


def _in_range(draft: StatementData) -> Iterator[Expr]:
    """Each value that the indicator asks of a variable."""
    ranges = {one["name"]: (one["from"], one["to"]) for one in draft["program"]["variables"]}
    guards = [guard for reward in draft["of"] for guard in reward["guard"]]
    for left, op, right in map(comparison, guards[0] if len(guards) == 1 else ()):
        value = expression(right)
        if op == "==" and left.text in ranges and not value.has(*sympy.symbols(list(ranges))):
            low, high = (expression(term(end)) for end in ranges[left.text])
            yield from (x for x in (value >= low, value <= high) if x.free_symbols)


def _only_law(space: Space) -> StationaryLaw:
    if not isinstance(found := long_run.law(space), StationaryLaw):
        raise Fault("there are several stationary laws")
    return found
