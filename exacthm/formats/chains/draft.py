"""A chain as it was written, and the checks that make it a model."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from exacthm.errors import InputError, quoted
from exacthm.limits import Limits, Task
from exacthm.models.explicit import ExplicitChain, normal_label
from exacthm.models.laws import Laws, NotStochastic
from exacthm.numbers.region import Region
from exacthm.numbers.scalars import Scalar
from exacthm.solvers.chain import Row, merged

_MARGINS = ("all", "sum", "total", "grand total")
NUMBERED = "the states have no labels, so they are numbered from 0"
UNWEIGHTED = "the edges have no weights, so each edge out of a state is taken to be as likely"


@dataclass(frozen=True)
class Reading:
    """What the user said about how to read a chain."""

    limits: Limits = field(default_factory=Limits)
    values: Mapping[str, Scalar] = field(default_factory=dict)
    transpose: bool = False
    normalize: bool = False
    layout: str | None = None
    labels: Sequence[str] | None = None
    sheet: str | None = None
    encoding: str | None = None


@dataclass
class Draft:
    """State i moves to ends[i][k] with the probability written in cells[i][k]."""

    labels: list[str]
    ends: list[list[int]]
    cells: list[list[Hashable]]
    notes: list[str] = field(default_factory=list)
    groups: dict[str, list[int]] = field(default_factory=dict)
    numbered: bool = False  # whether the labels are only the rows' numbers
    unweighted: bool = False

    @classmethod
    def empty(cls, size: int, limits: Limits, first: int = 0) -> Draft:
        limits.check(Task.CHAIN, size)
        labels = [str(first + i) for i in range(size)]
        return cls(labels, [[] for _ in labels], [[] for _ in labels], numbered=True)

    @classmethod
    def of_edges(
        cls, edges: Iterable[Sequence[Any]], limits: Limits, states: Iterable[str] = ()
    ) -> Draft:
        """From (label, label, cell). States come in the order of `states`, then of their rows."""
        moves: dict[str, tuple[list[str], list[Hashable]]] = {
            label: ([], []) for label in distinct(states)
        }
        for source, end, cell in edges:
            if source not in moves:
                moves[source] = [], []
                limits.check(Task.CHAIN, len(moves))
            ends, cells = moves[source]
            ends.append(end)
            cells.append(cell)
        index = {label: i for i, label in enumerate(moves)}
        numbers = []
        for source, (ends, _) in moves.items():
            try:
                numbers.append([index[end] for end in ends])
            except KeyError as error:
                raise InputError(
                    f"row {quoted(source)} leads to the unknown state {quoted(error.args[0])}, "
                    "which has no moves; an absorbing state moves to itself"
                ) from None
        return cls(list(moves), numbers, [cells for _, cells in moves.values()])

    @classmethod
    def of_matrix(
        cls,
        cells: Sequence[Sequence[Hashable]],
        limits: Limits,
        down: Sequence[str] | None = None,
        across: Sequence[str] | None = None,
    ) -> Draft:
        """`down` labels the rows and `across` the columns, which may be in another order."""
        draft = cls.empty(len(cells), limits)
        columns: Sequence[int] = range(len(cells))
        if down is not None or across is not None:
            draft.labels, draft.numbered = distinct(across if down is None else down), False  # type: ignore[arg-type]
        if down is not None and across is not None:
            columns = _columns(draft.labels, distinct(across))
        if len(draft.labels) != len(cells):
            raise InputError(f"it has {len(draft.labels)} labels for {len(cells)} rows")
        for label, row, ends, kept in zip(
            draft.labels, cells, draft.ends, draft.cells, strict=True
        ):
            if len(row) != len(cells):
                raise InputError(
                    f"row {quoted(label)} has {len(row)} entries, but there are {len(cells)} rows"
                )
            for end, cell in zip(columns, row, strict=True):
                if cell not in ("0", "", "0.0", "0/1"):
                    ends.append(end)
                    kept.append(cell)
        return draft

    def transposed(self) -> Draft:
        turned = replace(self, ends=[[] for _ in self.ends], cells=[[] for _ in self.ends])
        for source, (ends, cells) in enumerate(zip(self.ends, self.cells, strict=True)):
            for end, cell in zip(ends, cells, strict=True):
                turned.ends[end].append(source)
                turned.cells[end].append(cell)
        return turned

    def checked(self, title: str, reading: Reading) -> ExplicitChain:
        if not self.labels:
            raise InputError("it has no states")
        labels = self.labels if reading.labels is None else distinct(reading.labels)
        if len(labels) != len(self.labels):
            raise InputError(f"--labels gives {len(labels)} labels for {len(self.labels)} states")
        if reading.normalize and labels[-1].lower() in _MARGINS:
            raise InputError(
                f"row {quoted(labels[-1])} looks like totals; remove it, or rename it with --labels"
            )
        draft = self.transposed() if reading.transpose else self
        names = [f"{'column' if reading.transpose else 'row'} {quoted(x)}" for x in labels]
        laws = Laws(reading.values, reading.normalize or self.unweighted)
        try:
            values = laws.read(draft.cells, names)
        except NotStochastic as error:
            raise InputError(f"{error}{draft._cure(reading, names, error.whole)}") from None
        if unused := sorted(reading.values.keys() - laws.used):
            raise InputError(f"it has no symbol {quoted(unused[0])} to give a value to")
        notes = [*self.notes, *[UNWEIGHTED] * self.unweighted, *laws.notes()]
        rows = list(map(_row, draft.ends, values))
        return ExplicitChain(
            title, labels, rows, Region.of(laws.symbolic), self.groups, tuple(notes)
        )

    def _cure(self, reading: Reading, names: list[str], whole: Scalar) -> str:
        with suppress(InputError):
            Laws(reading.values).read(self.transposed().cells, names)
            if reading.transpose:
                return "; its rows sum to 1, so leave out --transpose"
            return "; its columns sum to 1, so give --transpose"
        if whole == 0:
            return "; an absorbing state moves to itself"
        return "; if these are weights, give --normalize"


def _row(ends: list[int], law: list[Scalar]) -> Row:
    row = dict(zip(ends, law, strict=True))
    return row if len(row) == len(ends) and all(law) else merged(zip(ends, law, strict=True))


def distinct(labels: Iterable[str]) -> list[str]:
    seen: dict[str, None] = {}
    for label in map(normal_label, labels):
        if not label:
            raise InputError(f"state {len(seen) + 1} has an empty label")
        if label in seen:
            raise InputError(f"the label {quoted(label)} is repeated")
        seen[label] = None
    return list(seen)


def _columns(down: list[str], across: list[str]) -> Sequence[int]:
    index = {label: i for i, label in enumerate(down)}
    # R names the columns V1, V2, …, or makes identifiers of the labels.
    by_r = [f"V{i}" for i in range(1, len(down) + 1)], list(map(_as_in_r, down))
    if across in by_r and index.keys() != set(across):
        return range(len(down))
    folded = {label.casefold(): i for i, label in enumerate(down)}
    if len(folded) == len(down) and sorted(folded) == sorted(x.casefold() for x in across):
        return [folded[label.casefold()] for label in across]
    for label in across:
        if label not in index:
            raise InputError(f"column {quoted(label)} is an unknown state: no row has that label")
    if missing := index.keys() - across:
        raise InputError(
            f"row {quoted(min(missing))} is an unknown state: no column has that label"
        )
    return [index[label] for label in across]


def _as_in_r(label: str) -> str:
    return "X" * (not label[0].isalpha()) + re.sub(r"\W", ".", label)
