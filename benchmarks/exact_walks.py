"""The moments of a small walk, by dense exact solves. It shares no code with exacthm."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, TypeVar

from flint import fmpq, fmpq_mat

State = TypeVar("State", bound=Hashable)
INFINITE = "infinite"
Quantities = dict[str, fmpq | str | None]


class NoChain(Exception):
    """At these constants the program has a fault."""


class Visit(NamedTuple):
    """A state. `amount` is what counts at a target, and elsewhere the cost of a unit of time.

    A state that is no target and has no moves is a miss.
    """

    is_target: bool
    amount: fmpq
    moves: Sequence[tuple[fmpq, Hashable]] = ()


def explored(start: State, visit: Callable[[State], Visit]) -> dict[Hashable, Visit]:
    found: dict[Hashable, Visit] = {}
    waiting = [start]
    while waiting:
        if (state := waiting.pop()) not in found:
            found[state] = own = visit(state)
            if any(weight < 0 for weight, _ in own.moves):
                raise NoChain(f"a weight is negative at {state}")
            waiting += [there for weight, there in own.moves if weight != 0]
    return found


def _going(visits: dict[Hashable, Visit]) -> list[Hashable]:
    """The states that are no targets, but lead to one."""
    leading = {state for state, own in visits.items() if own.is_target}
    while more := [
        state
        for state, own in visits.items()
        if state not in leading and any(w != 0 and there in leading for w, there in own.moves)
    ]:
        leading.update(more)
    return [state for state, own in visits.items() if state in leading and not own.is_target]


def quantities(start: State, visit: Callable[[State], Visit], has_rates: bool) -> Quantities:
    """None is the value of a quantity that has none."""
    visits = explored(start, visit)
    going = _going(visits)
    places = {state: place for place, state in enumerate(going)}
    speed = {state: sum(weight for weight, _ in visits[state].moves) for state in going}
    stay = {state: visits[state].amount / (speed[state] if has_rates else 1) for state in going}
    matrix = fmpq_mat(len(going), len(going))
    for state, row in places.items():
        matrix[row, row] = 1
        for weight, there in visits[state].moves:
            if there in places:
                matrix[row, places[there]] -= weight / speed[state]

    def after(values: dict[Hashable, fmpq], state: Hashable) -> fmpq:
        terms = (weight * values.get(there, 0) for weight, there in visits[state].moves)
        return sum(terms, fmpq(0)) / speed[state]

    def solved(ends: dict[Hashable, fmpq], gains: Sequence[fmpq]) -> dict[Hashable, fmpq]:
        column = [gain + after(ends, state) for gain, state in zip(gains, going, strict=True)]
        values = matrix.solve(fmpq_mat(len(going), 1, column)).entries() if going else []
        return dict.fromkeys(visits, fmpq(0)) | ends | dict(zip(going, values, strict=True))

    amounts = {state: own.amount for state, own in visits.items() if own.is_target}
    nothing, spread = [fmpq(0)] * len(going), 2 if has_rates else 1  # a stay's mean square
    chances = solved(dict.fromkeys(amounts, fmpq(1)), nothing)
    firsts = solved({}, [stay[x] * chances[x] for x in going])
    gains = [stay[x] * (spread * stay[x] * chances[x] + 2 * after(firsts, x)) for x in going]
    chance, first, second = chances[start], firsts[start], solved({}, gains)[start]
    mean = first / chance if chance else None
    variance = second / chance - (first / chance) ** 2 if chance else None
    return {
        "probability": chance,
        "mean": mean if chance == 1 else INFINITE,
        "variance": variance if chance == 1 else INFINITE,
        "conditional_mean": mean,
        "conditional_variance": variance,
        "at_target": solved(amounts, nothing)[start] if chance == 1 else None,
    }
