"""How large a request may be before it is refused. docs/limits.md explains each figure."""

from dataclasses import dataclass
from enum import Enum

from exacthm.errors import InputError, LimitError


class Task(Enum):
    """A kind of work, and the number of states that it takes on by default."""

    BIRTH_DEATH = "a birth-death chain", 2_000_000
    CHAIN = "a chain from a file or an object", 2_000_000
    FOURIER = "a Fourier transform", 1_048_576
    SPECTRAL_SUM = "a sum over the spectrum", 50_000
    SPECTRUM = "listing a spectrum", 20_001
    LIST = "listing states", 65_536
    SOLVE = "an exact linear solve", 4_096
    MATRIX = "a full matrix", 2_048
    GRAPH = "a graph", 4_096
    PICTURE = "a picture", 128
    CHARPOLY = "a characteristic polynomial", 256
    POWERS = "powers of a matrix", 256
    TABLE = "the table of all hitting times", 256
    DISTANCES = "a dense chain of distances", 512
    TARGETS = "a set of targets", 512
    SYMBOLIC_SPECTRUM = "a spectrum with symbols", 24
    SYMBOLIC = "a solve with symbols", 256

    def __init__(self, description: str, default: int) -> None:
        self.description = description
        self.default = default


MOVES_PER_STATE = 64
BITS_PER_STATE = 2_000
MAX_STEPS = 10_000
TIME_LIMIT = 30.0  # seconds of search for a proof
DEFAULT_RUNS = 1000
DEFAULT_BUDGET = 10**11  # simulated steps


@dataclass(frozen=True)
class Limits:
    """The defaults of `Task`, or one figure from the user that replaces them all."""

    max_states: int | None = None
    brief: bool = False  # a quarter of each default, for an answer that was not asked for

    def __post_init__(self) -> None:
        if self.max_states is not None and (
            not isinstance(self.max_states, int) or self.max_states < 1
        ):
            raise InputError("--max-states must be a positive integer")

    def of(self, task: Task) -> int:
        if self.max_states is not None:
            return self.max_states
        return task.default // 4 if self.brief else task.default

    def allows(self, task: Task, states: int) -> bool:
        return states <= self.of(task)

    def check(self, task: Task, states: int, cure: str = "") -> None:
        if not self.allows(task, states):
            raise self._refusal(task, _brief(states), cure)

    def check_power(self, task: Task, base: int, exponent: int, cure: str = "") -> None:
        """Check base**exponent states, without forming a power that is itself too large."""
        if exponent > self.of(task).bit_length() or not self.allows(task, base**exponent):
            raise self._refusal(task, f"{_brief(base)}^{_brief(exponent)}", cure)

    def check_moves(self, moves: int) -> None:
        most = MOVES_PER_STATE * self._at_least_default(Task.LIST)
        if moves > most:
            raise LimitError(
                f"listing needs up to {_brief(moves)} moves, over the limit of {most}; "
                f"raise it with --max-states ({MOVES_PER_STATE} moves for each state allowed)"
            )

    def check_bits(self, bits: int) -> None:
        most = BITS_PER_STATE * self._at_least_default(Task.SPECTRAL_SUM)
        if bits > most:
            raise LimitError(
                f"the exact answer may need {_brief(bits)} bits, over the limit of {most}; raise it "
                f"with --max-states ({BITS_PER_STATE} bits for each state allowed), or use --approx"
            )

    def check_steps(self, steps: int) -> None:
        if steps > self.max_steps:
            raise LimitError(
                f"{_brief(steps)} exact steps are over the limit of {self.max_steps}; "
                "raise it with --max-states (one step for each state allowed)"
            )

    @property
    def max_steps(self) -> int:
        return max(self.max_states or 0, MAX_STEPS)

    def _at_least_default(self, task: Task) -> int:
        return self.of(task) if self.brief else max(self.of(task), task.default)

    def _refusal(self, task: Task, states: str, cure: str) -> LimitError:
        return LimitError(
            f"{states} states are over the limit of {self.of(task)} for {task.description}; "
            f"raise it with --max-states{', or ' + cure if cure else ''}"
        )


def _brief(count: int) -> str:
    return str(count) if count < 10**18 else f"about 2^{count.bit_length() - 1}"
