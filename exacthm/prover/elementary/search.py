"""Replace atoms by bounds on the side that is needed, until algebra can finish.

Samples weed out the moves that leave a false claim. A move that leaves easier atoms is free, and any
other is paid from a budget, which rises until a proof is found.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

from exacthm.checker.terms import Statement, free, is_elementary, is_harmonic
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.builder import Lemma, Obstacle, Plan
from exacthm.prover.elementary import signs
from exacthm.prover.elementary.goals import RECURRENT, Goal, Move, Place, Prover
from exacthm.prover.elementary.inverting import by_inverses
from exacthm.prover.elementary.laws import rewritten
from exacthm.prover.elementary.lemmas import LEMMAS
from exacthm.prover.elementary.replacing import by_bounds, replacing
from exacthm.prover.elementary.setting import Setting
from exacthm.prover.elementary.splitting import by_cases, by_inductions, by_small_cases
from exacthm.prover.inequalities.conditions import data_of
from exacthm.prover.steps import Step, by, use
from exacthm.prover.terms import slack

_LARGEST_BUDGET = 4
_FEW_CASES, _MANY_CASES = (1, 3), (10, 32)  # tried before the moves that cost, and after them


def by_elementary_bounds(statement: Statement) -> Iterator[Plan]:
    """For what no other method reaches: exp, log or sqrt, or a harmonic number beside a power."""
    if _is_own(statement):
        yield from _plans(statement)


def through_logarithms(statement: Statement) -> Iterator[Plan]:
    """The last resort for an inequality with a harmonic number, or with a power of a variable."""
    parts = _parts(statement)
    is_suited = any(is_harmonic(p) or (p.kind == "pow" and all(map(free, p.args))) for p in parts)
    is_inequality = all(claim.op != "==" for claim in statement.claims)
    if is_suited and is_inequality and not _is_own(statement):
        with suppress(Obstacle):
            yield from _plans(statement)


def _is_own(statement: Statement) -> bool:
    parts = _parts(statement)
    is_mixed = any(map(is_harmonic, parts)) and any(map(_is_moving_power, parts))
    return any(map(is_elementary, parts)) or (is_mixed and statement.claims[0].op != "==")


def _is_moving_power(term: Node) -> bool:
    return term.kind == "pow" and bool(free(term.args[0]) & free(term.args[1]))


def _parts(statement: Statement) -> list[Node]:
    return [part for side in statement.sides() for part in subterms(side)]


def _plans(statement: Statement) -> Iterator[Plan]:
    if statement.limit is not None or statement.has_series():
        return
    prover = _prover_for(statement)
    blank = Setting(tuple(statement.variables()), statement.integers, ())
    place = Place.of(blank.given(*statement.conditions))
    parts = [
        Lemma(f"part ({i})", data_of(replace(statement, claims=(c,))), _proof(prover, place, c))
        for i, c in enumerate(statement.claims, 1)
    ]
    known = [*LEMMAS, *prover.lemmas]
    if len(parts) > 1:
        yield Plan(by(*(use(part.id) for part in parts)), [*known, *parts])
        return
    for lemma in (*known, *parts):  # a lemma that only repeats the statement is not cited
        if lemma.statement == parts[0].statement:
            yield Plan(lemma.outline, known)


@lru_cache(maxsize=16)
def _prover_for(statement: Statement) -> Prover:
    return Prover(_moves)


def _proof(prover: Prover, place: Place, claim: Relation) -> Step:
    for budget in range(_LARGEST_BUDGET + 1):
        with suppress(Rejected):
            return prover.prove(place, claim, budget, may_split=True)
    raise Obstacle("the standard bounds on its functions do not reduce it to algebra")


def _moves(goal: Goal) -> Iterator[Move]:
    if signs.looks_plain(goal):
        yield partial(signs.by_algebra, goal)
    may_split = goal.may_split and goal.budget > 0
    if may_split:
        yield from by_small_cases(goal, _FEW_CASES)
    if goal.op == "!=":
        yield partial(signs.by_strict_sign, goal)
    elif steps := rewritten(goal.setting, goal.claim, fully=False):
        yield partial(replacing, goal, steps, 0)
    elif signs.has_factors(goal):
        yield partial(signs.by_factors, goal)
    else:
        yield from _choices(goal)
    if may_split:
        yield from by_small_cases(goal, _MANY_CASES[: goal.budget])
        yield from by_cases(goal)


def _choices(goal: Goal) -> Iterator[Move]:
    may_cancel = goal.varying or len(goal.atoms) > 1
    if may_cancel and (steps := rewritten(goal.setting, goal.claim, fully=True)):
        is_identity = goal.op == "==" and goal.varying
        yield partial(replacing, goal, steps, 0 if is_identity else goal.cost(steps[-1][1]))
    if goal.op != "==":
        yield from by_bounds(goal)
    yield from by_inverses(goal)
    yield from by_inductions(goal)
    has_sums = any(atom.kind in RECURRENT for atom in goal.atoms)
    if has_sums and not any(map(is_elementary, subterms(slack(goal.claim)))):
        yield partial(signs.by_other_methods, goal)
