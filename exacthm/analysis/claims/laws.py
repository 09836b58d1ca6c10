"""The chance of one state, or of some, under a chain's only stationary law."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from exacthm.analysis.asking.request import model_request
from exacthm.analysis.claims.binding import Binding
from exacthm.errors import InputError, quoted
from exacthm.models.model import Model
from exacthm.numbers.reading import read
from exacthm.numbers.scalars import Scalar, is_number, total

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
        return total(law.get(model.label(one), 0) for one in model.parse_set(state))
    distance, strings = _level(state, keywords), list(map(model.parse, law))
    gaps = model.gaps(strings, request.question.targets)
    chances = [p for p, gap in zip(law.values(), gaps, strict=True) if gap == distance]
    if len(set(chances)) > 1:
        raise InputError(
            f"the strings at distance {distance} differ in their chances", "add --distance"
        )
    return chances[0] if chances else 0


def _level(state: str, keywords: Mapping[str, object]) -> int:
    size = read(str(keywords.get("N", "N")), "N")
    level = read(str(size) if state == "N" else state, "--at")
    if not is_number(level) or level.q != 1 or level < 0 or (is_number(size) and level > size):
        raise InputError(f"{quoted(state)} is not a state; they are 0 to {size}")
    return int(level)
