"""A chain given by its rows."""

from __future__ import annotations

import difflib
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from exacthm.errors import InputError, quoted
from exacthm.limits import Limits, Task
from exacthm.models.model import Law, Model
from exacthm.models.question import Question, Sphere, State
from exacthm.numbers.rational_function import rational_function
from exacthm.numbers.reading import substitute
from exacthm.numbers.region import Region
from exacthm.numbers.scalars import Scalar, is_number, ratio
from exacthm.solvers.chain import Row, distances, merged, transposed
from exacthm.solvers.general import packed, reduce_rows
from exacthm.solvers.problem import Reduction

_LISTED, _COMPARED = 8, 5000


@dataclass(repr=False, eq=False)
class ExplicitChain(Model):
    """A state is its row's number. The distance is the least number of steps.

    `groups` names sets of states. The default targets are the absorbing states.
    """

    title: str
    labels: list[str]
    rows: list[Row]
    region: Region = field(default_factory=Region)
    groups: Mapping[str, Sequence[int]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    has_quick_gap = False

    def __post_init__(self) -> None:
        super().__init__()
        self.N = len(self.rows) - 1
        self.parameters.conditions = self.region.conditions()
        self.index = {label: i for i, label in enumerate(self.labels)}
        self._arrays = packed(self.rows)
        self._gaps: dict[tuple[State, ...], dict[int, int]] = {}

    def __repr__(self) -> str:
        return self.title

    def free_symbols(self) -> list[Scalar]:
        return self.region.symbols

    def substituted(self, values: Mapping[str, Scalar]) -> ExplicitChain:
        rows = [
            merged((j, rational_function(substitute(p, values))) for j, p in row.items())
            for row in self.rows
        ]
        symbolic = (p for row in rows for p in row.values() if not is_number(p))
        return replace(self, rows=rows, region=Region.of(symbolic))

    def moves(self, state: State, targets: Sequence[State]) -> Law:
        return (((end,), p) for end, p in self.rows[state[0]].items())

    def states(self, limits: Limits, task: Task) -> list[State]:
        if task is not Task.LIST:  # they are listed already
            limits.check(task, len(self.rows))
        return [(i,) for i in range(len(self.rows))]

    def distance(self, first: State, second: State) -> int:
        return self.gap(first, [second])

    def gap(self, state: State, targets: Sequence[State]) -> int:
        """One more than any distance, if no target can be reached."""
        return self.gaps([state], targets)[0]

    def gaps(self, states: Sequence[State], targets: Sequence[State]) -> list[int]:
        key = tuple(self.targets(targets))
        if key not in self._gaps:
            self._gaps[key] = distances(transposed(self.rows), (i for (i,) in key))
        known = self._gaps[key]
        return [known.get(i, self.N + 1) for (i,) in states]

    @cached_property
    def absorbing(self) -> tuple[State, ...]:
        return tuple((i,) for i, row in enumerate(self.rows) if len(row) == 1 and i in row)

    def targets(self, given: Sequence[State]) -> Sequence[State]:
        if not (given or self.absorbing):
            raise InputError(f"give a target with --to; the states are {self._some(self.labels)}")
        return given or self.absorbing

    def default_target(self) -> State:
        return self.targets(())[0]

    def absorbing_note(self) -> str:
        names = [self.label(state) for state in self.targets(())]
        return f"with no --to, the targets are the absorbing states: {self._some(names)}"

    def label(self, state: State) -> str:
        return self.labels[state[0]]

    def parse(self, label: str) -> State:
        first, *others = self.parse_set(label)
        if others:
            raise InputError(
                f"{quoted(label)} names {len(others) + 1} states; give one to start at"
            )
        return first

    def parse_set(self, label: str) -> list[State]:
        for spelling in (label, normal_label(label)):
            if spelling in self.index:
                return [(self.index[spelling],)]
        if self.groups.get(label):
            return [(i,) for i in self.groups[label]]
        known = [*(name for name, group in self.groups.items() if group), *self.labels[:_COMPARED]]
        close = difflib.get_close_matches(label[:100], known, 1, 0.75)
        cure = f"did you mean {quoted(close[0])}?" if close else f"it has {self._some(known)}"
        raise InputError(f"unknown state {quoted(label)} in {self.title}; {cure}")

    def _some(self, names: Sequence[str]) -> str:
        return ", ".join(map(quoted, names[:_LISTED])) + ", …" * (len(names) > _LISTED)

    def reduce(self, question: Question, limits: Limits) -> Reduction | None:
        start = question.start
        if question.within != 0 or isinstance(start, Sphere):
            return None
        size = len(self.rows)
        law = (
            {start[0]: 1}
            if isinstance(start, tuple)
            else dict.fromkeys(range(size), ratio(1, size))
        )
        targets = [i for (i,) in self.targets(question.targets)]
        return reduce_rows(self.rows, law, targets, question.returning, self._arrays)


def normal_label(label: str) -> str:
    """Without padding, and with accents spelt one way."""
    return label.strip() if label.isascii() else unicodedata.normalize("NFC", label.strip())
