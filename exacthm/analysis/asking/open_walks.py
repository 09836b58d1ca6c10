"""What `hit` is asked with symbols, as a certificate's statement about a program."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import sympy
from sympy import Expr

from exacthm.analysis.asking.as_programs import as_program
from exacthm.analysis.asking.building import ModelLike, is_birth_death
from exacthm.analysis.asking.open_chains import line_of, state_amount, state_symbol
from exacthm.analysis.asking.open_programs import OpenProgram
from exacthm.analysis.asking.reductions import declared_reduction
from exacthm.analysis.asking.request import Request, given_options, hit_request
from exacthm.checker.programs import StatementData
from exacthm.errors import NoFormulaError
from exacthm.formulas.chain_programs import line_program
from exacthm.formulas.corridors import rates_of
from exacthm.formulas.landscapes.layout import Layout
from exacthm.formulas.landscapes.program import Distances
from exacthm.formulas.language import spelt
from exacthm.formulas.programs.flattening import statement
from exacthm.formulas.programs.walk import Walk
from exacthm.formulas.ranges import Range
from exacthm.models.birth_death_program import start_level
from exacthm.models.builtin.birth_death import BirthDeath
from exacthm.models.question import Sphere
from exacthm.models.selection import Selected
from exacthm.models.strings import StringModel
from exacthm.numbers.conditions import is_for_each, without_minus
from exacthm.numbers.scalars import Scalar, fewer_signs, symbols_of, to_sympy
from exacthm.programs.recognising import is_program
from exacthm.solvers.problem import Level
from exacthm.solvers.structured.sized import Climb
from exacthm.wording import option

_OF_SEARCH = ("certificate", "guess", "time_limit", "method", "approx", "digits")


class OpenWalk(NamedTuple):
    """The statement has no case yet. Without the `conditions`, the model is no chain."""

    statement: StatementData
    conditions: list[str]


def open_walk(model: ModelLike, keywords: Mapping[str, object]) -> OpenWalk:
    """A walk on strings gives its chain of distances. NoFormulaError if there is no such program."""
    given = {name: x for name, x in given_options(keywords).items() if name not in _OF_SEARCH}
    if is_birth_death(model) and given.get("rates"):
        model, given = as_program(model, given)
    if is_program(model):
        asked = OpenProgram.of(model, given)
        found, conditions = statement(asked.instance, asked.question), list(asked.assumed)
    else:
        cost = given.pop("cost", None)
        request = hit_request(model, given)
        found, conditions = _of_request(request)
        if cost is not None:
            value = spelt(state_amount(cost, request, given, "cost"))
            found["cost"] = [{"guard": [[]], "value": value}]
    known = Range(map(sympy.Symbol, found["integers"]), symbols_of(conditions), conditions)
    for condition in _needed(Walk.of_draft(found)):
        known.reals += condition.free_symbols - set(known.symbols)
        known.conditions += [] if known.implies(condition) else [condition]
    plain = (one for one in known.conditions if not (is_for_each(one) or one.has(sympy.Mod)))
    return OpenWalk(found, [spelt(one) for one in plain if one.free_symbols])


def _needed(walk: Walk) -> Iterator[Expr]:
    """The start is in range, and no weight that is the same at all states is negative."""
    for bound in walk.ranges:
        yield without_minus(sympy.Ge, bound.put(walk.start).expr)
    for weight in (move.weight.value for move in walk.moves):
        if weight.free_symbols and not weight.has(*map(sympy.Symbol, walk.names)):
            yield without_minus(sympy.Ge, weight)


def _of_request(request: Request) -> tuple[StatementData, list[Expr]]:
    model, question = request.model, request.question
    if question.returning or not isinstance(model, BirthDeath | StringModel):
        asked = "a return time" if question.returning else repr(model)
        raise NoFormulaError(f"{asked} cannot be stated as a program", "give numbers")
    if isinstance(model, Selected) and (found := _of_climb(request)) is not None:
        return found
    state, line, near = state_symbol(request), line_of(request), question.within
    if isinstance(model, BirthDeath):
        start, stops = start_level(model, question), model.targets(question.targets)
        targets = [_around(state, level, near) for (level,) in stops]
    else:
        start, targets = _distance(request), [[f"{state} <= {_text(near)}"]]
    if start is None:
        raise NoFormulaError("a program needs one start", f"give one by {option('start')}")
    up, down = (spelt(fewer_signs(rate)) for rate in rates_of(line, state))
    program = line_program(state.name, _text(model.N), _text(start), (down, up))
    counts = [*request.parameters.wholes, start]
    integers = [x.name for x in symbols_of(counts)]
    draft: StatementData = {
        "program": program,
        "to": targets,
        "avoid": [],
        "integers": integers,
        "cases": [],
    }
    return draft, request.conditions()


def _of_climb(request: Request) -> tuple[StatementData, list[Expr]] | None:
    """Under a fitness whose stretches each have their own rates."""
    reduction = declared_reduction(request)
    climb = reduction.branches[0].problem if reduction is not None else None
    if not (isinstance(climb, Climb) and climb.line and isinstance(climb.start, Level)):
        return None
    integers = symbols_of(request.parameters.wholes)
    known = Range(integers, request.model.free_symbols(), request.conditions())
    found = Distances(climb, Layout(climb, known)).statement(to_sympy(climb.start.level), ())
    return found, known.conditions


def _distance(request: Request) -> Scalar | None:
    start, targets = request.question.start, request.question.targets
    if targets[1:] or not isinstance(start, Sphere | tuple):
        return None
    return start.distance if isinstance(start, Sphere) else request.model.gap(start, targets)


def _around(state: Expr, level: Scalar, radius: Scalar) -> list[str]:
    if radius == 0:
        return [f"{state} == {_text(level)}"]
    return [f"{state} >= {_text(level - radius)}", f"{state} <= {_text(level + radius)}"]


def _text(value: Scalar) -> str:
    return spelt(to_sympy(value))
