"""A built-in model, as a certificate about strings describes it."""

import sympy
from sympy import Expr

from exacthm.checker.programs import ConditionData, RewardData
from exacthm.checker.strings.statement import WalkData
from exacthm.formulas.language import spelt
from exacthm.models.builtin.basic import Basic
from exacthm.models.builtin.bitwise import Bitwise
from exacthm.models.builtin.lazy import Lazy
from exacthm.models.model import Model
from exacthm.models.selection import Selected
from exacthm.numbers.reading import from_sympy
from exacthm.numbers.roots import rational_root
from exacthm.numbers.scalars import to_sympy


def described(model: Model, distance: str) -> WalkData | None:
    """With no start. None unless it is basic, lazy or bitwise, under a named fitness of the distance."""
    base = model.base if isinstance(model, Selected) else model
    # A subclass may move in any other way.
    if not isinstance(base, Basic | Bitwise) or type(base) not in (Basic, Lazy, Bitwise):
        return None
    rate = base.p if isinstance(base, Bitwise) else sympy.S.Half if type(base) is Lazy else 1
    walk: WalkData = {
        "sites": spelt(to_sympy(base.N)),
        "letters": spelt(to_sympy(base.s)),
        "mutation": "each site" if isinstance(base, Bitwise) else "one site",
        "rate": spelt(to_sympy(rate)),
        "distance": distance,
        "fitness": [],
    }
    return _selected(walk, model) if isinstance(model, Selected) else walk


def _selected(walk: WalkData, model: Selected) -> WalkData | None:
    """A fitness is whole there, so one with halves is doubled, and its ratio is a root."""
    if not model.stretches:
        return None
    distance = sympy.Symbol(walk["distance"])
    values = [to_sympy(one.at(distance)) for one in model.stretches]
    scale = sympy.lcm([sympy.denom(sympy.together(value)) for value in values])
    highs = [to_sympy(one.high) for one in model.stretches[:-1]]
    fitness: list[RewardData] = []
    for place, value in enumerate(values):
        above = [compared(distance, ">", high) for high in highs[place - 1 : place]]
        below = [compared(distance, "<=", high) for high in highs[place : place + 1]]
        fitness.append({"guard": [above + below], "value": spelt(sympy.expand(scale * value))})
    if model.ratio == 0:
        return {**walk, "fitness": fitness}
    root = rational_root(from_sympy(to_sympy(model.ratio)), int(scale))
    return None if root is None else {**walk, "fitness": fitness, "ratio": spelt(to_sympy(root))}


def compared(distance: Expr, op: str, level: Expr) -> str:
    """With no fraction."""
    scale = sympy.denom(sympy.together(level))
    return f"{spelt(scale * distance)} {op} {spelt(sympy.expand(scale * level))}"


def within(distance: str, radius: Expr) -> ConditionData:
    return [[compared(sympy.Symbol(distance), "<=" if radius != 0 else "==", radius)]]
