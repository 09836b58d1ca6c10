"""The chance of one state, or of some, under a chain's only stationary law."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from exacthm.analysis.asking.programs import any_of
from exacthm.analysis.asking.request import model_request
from exacthm.analysis.claims.binding import Binding
from exacthm.errors import InputError, quoted
from exacthm.limits import Task
from exacthm.models.model import Model
from exacthm.models.program_chain import ProgramChain
from exacthm.numbers.reading import read
from exacthm.numbers.scalars import Scalar, is_number, total
from exacthm.programs.conditions import narrowed
from exacthm.wording import option

if TYPE_CHECKING:
    from exacthm.analysis.structure.classes import Stationary


def chance_at(answer: Stationary, binding: Binding, keywords: Mapping[str, object]) -> Scalar:
    """On strings, a number is a distance. As in the command's formula, it is then the chance of one
    string at that distance, unless the law is that of the distance.
    """
    if len(answer.exact) != 1:
        raise InputError(
            f"the chain has {len(answer.exact)} stationary laws"
            if answer.exact
            else "it has a symbol",
            "for the one that a start leads to, use expect",
        )
    (law,), state = answer.exact, str(keywords["at"])
    is_parameter = any(use.names for use in binding.uses if use.keyword == "at")
    if "distance" in keywords or (binding.kind and not binding.is_on_strings):
        return law.get(str(_level(state, keywords)), 0)
    request = model_request(binding.model, {**keywords, "at": None}, continuous=True)
    model: Model = request.model
    if not (binding.is_on_strings and is_parameter):
        states = model.parse_set(state)
        if not states and _is_out_of_range(model, state):
            raise InputError(f"{quoted(state)} is outside the range of a variable")
        return total(law.get(model.label(one), 0) for one in states)
    distance, strings = _level(state, keywords), model.states(request.limits, Task.LIST)
    gaps = model.gaps(strings, request.question.targets)
    chances = [
        law.get(model.label(x), 0) for x, gap in zip(strings, gaps, strict=True) if gap == distance
    ]
    if len(set(chances)) > 1:
        raise InputError(
            f"the strings at distance {distance} differ in their chances",
            f"add {option('distance')}",
        )
    return chances[0] if chances else 0


def _is_out_of_range(model: Model, state: str) -> bool:
    """A state in range that is never reached has the chance 0, and so has a condition such as x > N."""
    if not isinstance(model, ProgramChain) or re.search("[<>!|]", state):
        return False
    return not all(narrowed(any_of([state], model.instance), model.instance))


def _level(state: str, keywords: Mapping[str, object]) -> int:
    size = read(str(keywords.get("N", "N")), "N")
    level = read(str(size) if state == "N" else state, "--at")
    if not is_number(level) or level.q != 1 or level < 0 or (is_number(size) and level > size):
        raise InputError(f"{quoted(state)} is not a state; they are 0 to {size}")
    return int(level)
