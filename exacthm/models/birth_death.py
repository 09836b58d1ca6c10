"""A birth-death chain with the user's own rates."""

import re
from collections.abc import Sequence
from functools import cache

from exacthm.errors import InputError, quoted
from exacthm.limits import Limits, Task
from exacthm.models.isotropic import BIRTH_DEATH
from exacthm.models.model import Law, Model
from exacthm.models.question import Question, Sphere, State
from exacthm.numbers.reading import Value, substitute
from exacthm.numbers.scalars import Count, Scalar, is_number, ratio, symbols_of
from exacthm.solvers.birth_death import Line, Spread
from exacthm.solvers.problem import Level, Reduction

LEVEL = "i"


class BirthDeath(Model):
    """States 0…N, with target 0. `down` and `up` are probabilities, as expressions in the state i.

    The chain never steps below 0 or above N, whatever the expressions give there.
    """

    name = "birth-death"

    def __init__(self, N: Value, down: Value, up: Value) -> None:
        super().__init__()
        self.N = self.parameters.integer("N", N, 1)
        if LEVEL in map(str, symbols_of([self.N])):
            raise InputError(f"{LEVEL} names the state; choose another symbol for N")
        self.rates = {
            "down": self.parameters.number("down", down),
            "up": self.parameters.number("up", up),
        }
        if "d" in map(str, symbols_of(self.rates.values())):
            raise InputError(f"write the rates in the state {LEVEL}; d is the starting distance")
        for name, rate in self.rates.items():
            if is_number(rate):
                self.parameters.probability(name, rate)
        self._at = cache(self._checked_rates)
        if not is_number(self.N):
            self.parameters.require(
                self._rate("down", 1) + self._rate("up", 1), 1, "down + up is more than 1"
            )
            self.parameters.require(self._rate("down", self.N), 1, "down is more than 1 at state N")
            self.notes = (
                "holds where down(i) > 0 for i ≥ 1, up(i) > 0 for 0 < i < N, and down + up ≤ 1",
            )

    def free_symbols(self) -> list[Scalar]:
        return [symbol for symbol in super().free_symbols() if symbol.name != LEVEL]

    def _checked_rates(self, level: int) -> tuple[Scalar, Scalar]:
        down, up = (
            self.parameters.probability(f"{name}({level})", self._put_in(name, level))
            if level != edge
            else 0
            for name, edge in zip(self.rates, (0, self.N), strict=True)
        )
        self.parameters.probability(f"the chance of staying at {level}", 1 - down - up)
        return down, up

    def _rate(self, name: str, level: Count) -> Scalar:
        if is_number(level) and is_number(self.N):
            return self._at(level)[name == "up"]
        return self._put_in(name, level)

    def _put_in(self, name: str, level: Count) -> Scalar:
        try:
            return substitute(self.rates[name], {LEVEL: level})
        except InputError as error:
            raise InputError(f"{name} at state {level}: {error}") from None

    def _line(self) -> Line:
        return Line(self.N, lambda i: self._rate("down", i), lambda i: self._rate("up", i), 1)

    def moves(self, state: State, targets: Sequence[State]) -> Law:
        (level,) = state
        down, up = self._at(level)
        law = [((level - 1,), down), (state, 1 - down - up), ((level + 1,), up)]
        return [(end, p) for end, p in law if p != 0]

    def states(self, limits: Limits, task: Task) -> list[State]:
        if not is_number(self.N):
            raise InputError("this needs the states themselves: give a number for N")
        limits.check(task, self.N + 1)
        return [(level,) for level in range(self.N + 1)]

    def distance(self, first: State, second: State) -> int:
        return abs(first[0] - second[0])

    def default_target(self) -> State:
        return (0,)

    def label(self, state: State) -> str:
        return str(state[0])

    def parse(self, label: str) -> State:
        if not (is_number(self.N) and re.fullmatch("[0-9]{1,100}", label) and int(label) <= self.N):
            raise InputError(f"{quoted(label)} is not a state; they are 0 to {self.N}")
        return (int(label),)

    def line(self, targets: Sequence[State] = ()) -> Line | None:
        return self._line() if tuple(targets) in ((), ((0,),)) else None

    def reduce(self, question: Question, limits: Limits) -> Reduction | None:
        line, start = self.line(question.targets), question.start
        if line is None:
            return None
        if is_number(self.N):
            for (level,) in self.states(limits, Task.BIRTH_DEATH):
                self._at(level)  # a bad rate is an error even where this start never goes
        law: Level | Spread = Spread(lambda _: ratio(1, self.N + 1), 0, self.N)
        if isinstance(start, Sphere | tuple):
            law = Level(start.distance if isinstance(start, Sphere) else start[0])
        return Reduction.of(BIRTH_DEATH, line.problem(law, question.returning, question.within))
