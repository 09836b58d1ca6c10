"""How each tool is asked. A function here prepares, untimed, and returns the call to time."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.problems import PROBLEMS, Problem

Call = Callable[[], Any]
STORM_METHODS = ("TOPOLOGICAL", "EIGEN", "ELIMINATION", "NATIVE")
_FOLDER = tempfile.TemporaryDirectory()


def exacthm_rule(problem: str, size: int) -> Call:
    from exacthm import hit

    if problem == "switch12":
        return lambda: hit("switch12", start="0" * size).exact
    return lambda: hit("basic", N=size, d=size // 2).exact


def exacthm_chain(problem: str, size: int) -> Call:
    from exacthm import hit, load

    rows, start, target = PROBLEMS[problem](size)
    chain = load(dict(enumerate(rows)))
    return lambda: hit(chain, start=start, to=target).exact


def exacthm_file(problem: str, size: int) -> Call:
    from exacthm import hit

    rows, start, target = PROBLEMS[problem](size)
    path = Path(_FOLDER.name) / "chain.csv"
    path.write_text("".join(f"{i},{j},{p}\n" for i, row in enumerate(rows) for j, p in row.items()))
    return lambda: hit(path, start=start, to=target).exact


def flint_dense(problem: str, size: int) -> Call:
    from flint import fmpq, fmpq_mat

    rows, start, target = PROBLEMS[problem](size)
    matrix = fmpq_mat(len(rows), len(rows))
    for i, row in enumerate(rows):
        matrix[i, i] = 1
        for j, p in row.items() if i != target else ():
            matrix[i, j] -= fmpq(p.numerator, p.denominator)
    right = fmpq_mat(len(rows), 1, [int(i != target) for i in range(len(rows))])
    return lambda: matrix.solve(right)[start, 0]


def storm(problem: str, size: int, method: str, lump: bool = False, read: bool = False) -> Call:
    import stormpy

    path = _storm_file(PROBLEMS[problem](size))
    query = stormpy.parse_property('R=? [ F "target" ]')
    environment = stormpy.environments.exact()
    kind = getattr(stormpy.environments.EquationSolverType, method)
    environment.solver().set_linear_equation_solver_type(kind)
    # Its bisimulation needs the rational-function type.
    build = stormpy.build_model_from_drn[stormpy.RationalFunction if lump else stormpy.Rational]
    built = None if read else build(path)

    def solve() -> Any:
        model = build(path) if read else built
        if lump:
            model = stormpy.transformations.perform_bisimulation(model, query)
        result = stormpy.model_checking(
            model, query, only_initial_states=True, environment=environment
        )
        found = result[model.initial_states[0]]
        return getattr(found, "value", found)

    return solve


def _storm_file(problem: Problem) -> Path:
    size = len(problem.rows)
    lines = ["@type: DTMC", "@parameters", "", "@reward_models", "steps"]
    lines += ["@nr_states", str(size), "@nr_choices", str(size), "@model"]
    for state, row in enumerate(problem.rows):
        marks = " init" * (state == problem.start) + " target" * (state == problem.target)
        lines += [f"state {state} [1]{marks}", "\taction 0 [0]"]
        lines += [f"\t\t{end} : {row[end]}" for end in sorted(row)]
    path = Path(_FOLDER.name) / "chain.drn"
    path.write_text("\n".join([*lines, ""]))
    return path


def _absorbing_matrix(problem: Problem) -> list[list[Any]]:
    rows = [{i: 1} if i == problem.target else row for i, row in enumerate(problem.rows)]
    return [[row.get(j, 0) for j in range(len(rows))] for row in rows]


def sympy_chain(problem: str, size: int) -> Call:
    import sympy
    from sympy.stats import DiscreteMarkovChain

    given = PROBLEMS[problem](size)
    chain = DiscreteMarkovChain("X", trans_probs=sympy.Matrix(_absorbing_matrix(given)))
    row = given.start - (given.start > given.target)
    sympy.core.cache.clear_cache()
    return lambda: sum(chain.fundamental_matrix()[row, :])


def pydtmc_chain(problem: str, size: int) -> Call:
    import numpy as np
    from pydtmc import MarkovChain

    given = PROBLEMS[problem](size)
    chain = MarkovChain(np.array(_absorbing_matrix(given), float))
    return lambda: float(chain.hitting_times([given.target])[given.start])


def exacthm_sampler(problem: str, size: int, workers: int) -> Call:
    """Like the next, it returns the number of steps taken."""
    from exacthm import simulate

    runs = 600_000 if size >= 10 else 10
    return lambda: int(
        simulate("basic", N=size, d=size, runs=runs, seed=1, workers=workers).samples.sum()
    )


def quantecon_sampler(problem: str, size: int) -> Call:
    import numpy as np
    from quantecon import MarkovChain
    from scipy.sparse import csr_matrix

    rows, start, _ = PROBLEMS[problem](size)
    matrix = np.array([[row.get(j, 0) for j in range(len(rows))] for row in rows], float)
    chain, steps = MarkovChain(csr_matrix(matrix)), 20_000_000 if size >= 10 else 10
    return lambda: len(chain.simulate_indices(steps, init=start, random_state=1))


TOOLS: dict[str, Callable[..., Call]] = {
    "exacthm": exacthm_rule,
    "exacthm chain": exacthm_chain,
    "exacthm file": exacthm_file,
    "exacthm one core": partial(exacthm_sampler, workers=1),
    "exacthm two cores": partial(exacthm_sampler, workers=2),
    "FLINT dense": flint_dense,
    "Storm": storm,
    "Storm bisimulation": partial(storm, lump=True),
    "Storm bisimulation file": partial(storm, lump=True, read=True),
    "SymPy": sympy_chain,
    "PyDTMC": pydtmc_chain,
    "QuantEcon": quantecon_sampler,
}
