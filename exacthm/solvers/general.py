"""Find the structure of a chain that declares none."""

from __future__ import annotations

from dataclasses import dataclass

from exacthm.limits import Limits
from exacthm.numbers.scalars import Scalar
from exacthm.solvers.absorption import TARGET, Absorption
from exacthm.solvers.birth_death import Line, LineProblem, Spread
from exacthm.solvers.chain import distances, transposed
from exacthm.solvers.linear import is_numeric
from exacthm.solvers.problem import Problem, Reduction


@dataclass(frozen=True)
class ChainProblem(Problem):
    chain: Absorption
    direct: bool = False

    def mean(self, limits: Limits) -> Scalar:
        return self.chain.mean(limits, self.direct)

    def absorption(self, limits: Limits) -> Absorption:
        return self.chain


def reduce_chain(chain: Absorption) -> Reduction:
    """Keep the reachable part, lump it, and see whether what is left is a birth-death chain."""
    small = chain.reduced()
    method = f"lumping to {len(small.rows)} state{'s' if len(small.rows) > 1 else ''}, then "
    if (problem := _as_line(small)) is not None:
        return Reduction.of(method + "the birth-death recursion", problem)
    return Reduction.of(method + "an exact solve by components", ChainProblem(small))


def _as_line(chain: Absorption) -> LineProblem | None:
    level = distances(transposed(chain.rows), [TARGET])
    size = len(chain.rows) - 1
    if max(level.values()) != size or size == 0 or not is_numeric(chain.rows):
        return None
    if any(level[j] > level[i] + 1 for i, row in enumerate(chain.rows) for j in row):
        return None
    rows = [{level[j]: p for j, p in chain.rows[state].items()} for state in level]
    line = Line.of_rows(rows)
    start = {level[state]: mass for state, mass in chain.start.items()}
    return line.problem(Spread.of(start))
