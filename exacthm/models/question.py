"""A hitting question: where the walk starts, and what counts as arriving."""

from dataclasses import dataclass
from typing import TypeAlias

from exacthm.numbers.scalars import Count, is_number

State: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Sphere:
    """A uniform start among the states at this distance from the nearest target."""

    distance: Count


@dataclass(frozen=True)
class Moves:
    """A start this many moves away. Only a symbolic count stays so; a number becomes a state."""

    count: Count


@dataclass(frozen=True)
class Uniform:
    """A uniform start among all states."""


Start: TypeAlias = State | Sphere | Moves | Uniform


@dataclass(frozen=True)
class Question:
    """No targets means the model's default, which need then never be written out."""

    start: Start
    targets: tuple[State, ...] = ()
    within: Count = 0
    returning: bool = False

    @property
    def has_symbols(self) -> bool:
        counts = vars(self.start).values() if isinstance(self.start, Sphere | Moves) else ()
        return not all(map(is_number, [self.within, *counts]))
