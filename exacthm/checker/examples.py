"""A statement says nothing unless some point meets all its hypotheses. This requires such a point.

A certificate may give it. Otherwise candidates are tried, and each is checked like a given one.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise

from exacthm.checker.assumed import assumptions_hold
from exacthm.checker.candidates import candidates
from exacthm.checker.chains import STOCHASTIC, ChainStatement, at
from exacthm.checker.effort import allowance
from exacthm.checker.normal_form import DivisionByZero
from exacthm.checker.points import RealPoint, Valued, meets, sign_at
from exacthm.checker.programs import ProgramStatement
from exacthm.checker.terms import PRIME, Statement, minus, number, plus, substitute, times, variable
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation

_ONE, _T = number(1), variable("t" + PRIME)


def unmet(hypotheses: str) -> Rejected:
    return Rejected(
        f"no values that meet {hypotheses} are known, so it may say nothing",
        'if there are some, give them as the proof\'s "example"',
    )


@allowance()
def require_example(statement: Statement, given: RealPoint | None) -> None:
    points = candidates(statement) if given is None else [given]
    if statement.conditions and not any(meets(statement, point) for point in points):
        raise unmet("its conditions")


@allowance()
def require_chain_example(chain: ChainStatement, case: Statement, given: RealPoint | None) -> None:
    """The case's lemmas show all else that the rates must meet."""
    own = conditions_of(chain, case)
    if not chain.given_stochastic:
        require_example(own, given)
        return
    hint = Relation(at(plus(chain.up, chain.down), chain.start), "<=", _ONE)
    points = candidates(own, hint) if given is None else [given]
    if not any(fits for _, fits in judged(chain, own, points)):
        raise unmet(f"its conditions and the given {STOCHASTIC} at each state")


@allowance()
def require_program_example(
    program: ProgramStatement, case: Statement, given: RealPoint | None
) -> None:
    own = on_constants(program, case)
    if not program.has_assumptions:
        require_example(own, given)
        return
    start = {one.name: one.start for one in program.variables}
    weight = next(update.weight for update in program.updates if update.assumed)
    hint = Relation(substitute(weight, start), ">=", number(0))
    points = candidates(own, hint) if given is None else [given]
    if not any(holds for _, holds in with_assumptions(program, own, points)):
        raise unmet("its conditions and what it assumes of the weights")


def on_constants(program: ProgramStatement, case: Statement) -> Statement:
    """The case's conditions, on all the constants of the program."""
    names = program.constants()
    claims = tuple(Relation(variable(name), "==", variable(name)) for name in names)
    return Statement(claims, case.conditions, frozenset(program.integers).intersection(names))


def with_assumptions(
    program: ProgramStatement, conditions: Statement, points: Iterable[RealPoint]
) -> Iterator[tuple[RealPoint, bool]]:
    """Those that meet the conditions, with whether the assumptions hold, if that is decided."""
    for point in points:
        with suppress(Rejected):
            if meets(conditions, point):
                yield point, assumptions_hold(program, point)


def conditions_of(chain: ChainStatement, case: Statement) -> Statement:
    """The case's conditions, on all the variables of the chain."""
    names = chain.variables()
    claims = tuple(Relation(variable(name), "==", variable(name)) for name in names)
    return Statement(claims, case.conditions, frozenset(chain.integers).intersection(names))


def judged(
    chain: ChainStatement, conditions: Statement, points: Iterable[RealPoint]
) -> Iterator[tuple[RealPoint, bool]]:
    """Those that meet the conditions, with whether up + down ≤ 1 there, if that is decided."""
    for point in points:
        with suppress(Rejected):
            if meets(conditions, point):
                yield point, _rates_fit(chain, point)


def _rates_fit(chain: ChainStatement, point: RealPoint) -> bool:
    """At each state where the walk does not stop. No step leads out of 0…N."""
    forms = Valued(point, chain.size, *chain.targets, *chain.avoided).forms
    size, *stops = (int(form.constant() or 0) for form in forms)
    edges = {0: chain.up, size: chain.down}
    fences = sorted({0, size, *(stop for stop in stops if 0 < stop < size)})
    return all(
        _at_most_one(rate, state, state, point)
        for state, rate in edges.items()
        if state not in stops
    ) and all(
        _at_most_one(plus(chain.up, chain.down), low + 1, high - 1, point)
        for low, high in pairwise(fences)
        if low + 1 < high
    )


def _at_most_one(rate: Node, first: int, last: int, point: RealPoint) -> bool:
    """At these states and those between. Where a rate has no value, the theorem lets it be any."""
    excess = minus(rate, _ONE)
    if first == last:
        with suppress(DivisionByZero):
            return sign_at(at(excess, number(first)), point) <= 0
        return True
    # As t runs up from 0, this runs through all the states.
    share = times(_T, Node("inv", args=(plus(_ONE, _T),)))
    state = plus(number(first), times(number(last + 1 - first), share))
    with suppress(Rejected):
        forms = Valued(point, at(excess, state), _T)
        product = forms.forms[0].top * forms.forms[0].bottom
        if len(forms.atoms) == 1 and all(c < 0 for c in product.coeffs()):
            return True
    middle = (first + last) // 2
    return all(_at_most_one(rate, *half, point) for half in ((first, middle), (middle + 1, last)))
