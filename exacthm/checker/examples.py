"""A statement says nothing unless some point meets all its hypotheses. This requires such a point.

A certificate may give it. Otherwise candidates are tried, and each is checked like a given one.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from exacthm.checker.assumed import assumptions_hold
from exacthm.checker.candidates import candidates
from exacthm.checker.effort import allowance
from exacthm.checker.points import RealPoint, meets
from exacthm.checker.programs import ProgramStatement
from exacthm.checker.terms import Statement, number, substitute, variable
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Relation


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
def require_program_example(
    program: ProgramStatement, case: Statement, given: RealPoint | None
) -> None:
    own = on_constants(program, case)
    if not program.has_assumptions:
        require_example(own, given)
        return
    start = {one.name: one.start for one in program.variables}
    weights = (update.weight for update in program.updates if update.assumed)
    hints = (Relation(substitute(weight, start), ">=", number(0)) for weight in weights)
    points = candidates(own, *hints) if given is None else [given]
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
