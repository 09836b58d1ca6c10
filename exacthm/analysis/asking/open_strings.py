"""What `hit` is asked with symbols, as a certificate's statement about a walk on strings."""

from collections.abc import Mapping
from typing import NamedTuple

import sympy

from exacthm.analysis.asking.building import ModelLike, is_birth_death
from exacthm.analysis.asking.request import Request, given_options, hit_request
from exacthm.checker.strings.statement import StatementData, WalkData
from exacthm.checker.terms import fresh
from exacthm.errors import NoFormulaError
from exacthm.formulas.language import spelt
from exacthm.formulas.strings.potentials import Landscape
from exacthm.formulas.strings.walks import described, within
from exacthm.models.builtin.bitwise import Bitwise
from exacthm.models.question import Sphere, Uniform
from exacthm.models.selection import Selected
from exacthm.models.strings import StringModel
from exacthm.numbers.scalars import symbols_of, to_sympy
from exacthm.programs.recognising import is_program


class OpenStrings(NamedTuple):
    """The statement has no case yet. There is a `landscape` if each bit flips, under selection."""

    statement: StatementData
    conditions: list[str]
    landscape: Landscape | None


def walk_of(request: Request, distance: str) -> WalkData | None:
    """With no start. None unless the question is about the distance to one string, and no more."""
    question = request.question
    if question.returning or question.avoid or question.targets[1:]:
        return None
    return (
        described(request.model, distance) if isinstance(question.start, Sphere | Uniform) else None
    )


def open_strings(model: ModelLike, keywords: Mapping[str, object]) -> OpenStrings | None:
    """None for a program or a birth-death chain."""
    if is_program(model) or is_birth_death(model):
        return None
    if "cost" in (given := given_options(keywords)):
        raise NoFormulaError("no bound is proved for a cost on strings")
    request = hit_request(model, {name: x for name, x in given.items() if name != "method"})
    built, question, conditions = request.model, request.question, request.conditions()
    if not isinstance(built, StringModel | Selected):
        raise NoFormulaError("the drift theorem is not applied to this model")
    distance = fresh("D", map(str, symbols_of([*conditions, *built.free_symbols()])))
    if (walk := walk_of(request, distance)) is None or question.until is not None:
        raise NoFormulaError(
            "a bound on strings is proved for basic, lazy and bitwise under a fitness of the "
            "distance, to the strings near one target"
        )
    start = to_sympy(question.start.distance) if isinstance(question.start, Sphere) else None
    if start is not None:
        walk["start"] = spelt(start)
    radius, landscape = to_sympy(question.within), None
    if isinstance(built, Selected) and isinstance(built.base, Bitwise) and built.ratio == 0:
        sites, rate = to_sympy(built.N), to_sympy(built.base.p)
        landscape = Landscape(sites, rate, built.stretches, radius, start, sympy.Symbol(distance))
    elif walk["mutation"] == "each site":
        raise NoFormulaError(
            "a bound for bitwise is proved only under selection that keeps no fall"
        )
    wholes = symbols_of([*request.parameters.wholes, *built.parameters.wholes, start or 0, radius])
    statement: StatementData = {
        "strings": walk,
        "to": within(distance, radius),
        "avoid": [],
        "integers": list(map(str, wholes)),
        "cases": [],
    }
    # A start in the target has the mean 0, which a bound may include.
    if start is not None:
        conditions = [*built.parameters.conditions, start >= 0, start <= to_sympy(built.N)]
    plain = (one for one in conditions if one.free_symbols and not one.has(sympy.Mod))
    return OpenStrings(statement, list(map(spelt, plain)), landscape)
