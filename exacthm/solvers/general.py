"""Find the structure of a chain that declares none."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from flint import arb

from exacthm.limits import Limits
from exacthm.numbers.scalars import Scalar
from exacthm.solvers.absorption import TARGET, Absorption
from exacthm.solvers.birth_death import Line, LineProblem, Spread
from exacthm.solvers.chain import Row, Rows, step
from exacthm.solvers.linear import is_numeric
from exacthm.solvers.lumping import lumped, quotient
from exacthm.solvers.problem import Problem, Reduction

BY_COMPONENTS = "an exact solve by components"
_LEAST_ENCLOSED = 100  # states; a smaller chain is quicker to solve exactly
_LEAST_FOR_ARRAYS = 100_000  # moves; fewer do not repay importing SciPy


@dataclass(frozen=True)
class ChainProblem(Problem):
    chain: Absorption
    direct: bool = False

    def mean(self, limits: Limits) -> Scalar:
        return self.chain.mean(limits, self.direct)

    def enclose(self, limits: Limits) -> arb | None:
        if self.direct or len(self.chain.rows) < _LEAST_ENCLOSED:
            return None
        from exacthm.solvers.enclosure import enclose_time

        part = self.chain.transient_part()
        return enclose_time(*part) if part and part[1] else None

    def absorption(self, limits: Limits) -> Absorption:
        return self.chain


def packed(rows: Rows) -> Any:
    """A large chain's rows as arrays; None if they are few, or do not fit."""
    if sum(map(len, rows)) < _LEAST_FOR_ARRAYS:
        return None
    from exacthm.solvers.array_lumping import in_integers

    return in_integers(rows)


def reduce_rows(
    rows: Rows, start: Row, targets: Collection[int], returning: bool, arrays: Any = None
) -> Reduction:
    """`reduce_chain`, with a quicker first lumping for a large chain. `arrays` is `packed(rows)`."""
    first_step = step(start, rows) if returning else {}
    arrays = packed(rows) if arrays is None else arrays
    if targets and arrays is not None:
        from exacthm.solvers.array_lumping import array_blocks

        if (block_of := array_blocks(arrays, targets)) is not None:
            rows, targets = quotient(rows, block_of), [TARGET]
            start, first_step = lumped(start, block_of), lumped(first_step, block_of)
    if returning:
        rows, start = [*rows, first_step], {len(rows): 1}
    return reduce_chain(Absorption.of(rows, start, targets, False))


def reduce_chain(chain: Absorption) -> Reduction:
    """Keep the reachable part, lump it, and see whether what is left is a birth-death chain."""
    small = chain.reduced()
    method = f"lumping to {len(small.rows)} state{'s' if len(small.rows) > 1 else ''}, then "
    if (problem := _as_line(small)) is not None:
        return Reduction.of(method + "the birth-death recursion", problem)
    return Reduction.of(method + BY_COMPONENTS, ChainProblem(small))


def _as_line(chain: Absorption) -> LineProblem | None:
    level, size = chain.levels, len(chain.rows) - 1
    if max(level.values()) != size or size == 0 or not is_numeric(chain.rows):
        return None
    rows = [{level[j]: p for j, p in chain.rows[state].items()} for state in level]
    if any(max(row) > i + 1 for i, row in enumerate(rows)):
        return None
    line = Line.of_rows(rows)
    start = {level[state]: mass for state, mass in chain.start.items()}
    return line.problem(Spread.of(start))
