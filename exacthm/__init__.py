"""Exact, symbolic and proved answers about random walks on strings."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from exacthm.analysis.answer import Answer as Answer
    from exacthm.analysis.best_weights import optimize as optimize
    from exacthm.analysis.classes import classify as classify, stationary as stationary
    from exacthm.analysis.convergence import mixing as mixing
    from exacthm.analysis.cube import (
        matrix_A as matrix_A,
        matrix_L as matrix_L,
        matrix_R as matrix_R,
        matrix_Z as matrix_Z,
    )
    from exacthm.analysis.expansions import expand as expand
    from exacthm.analysis.exporting import export as export
    from exacthm.analysis.first_passage import (
        generating_function as generating_function,
        passage as passage,
    )
    from exacthm.analysis.fluid_limit import fluid as fluid
    from exacthm.analysis.hitting import hit as hit
    from exacthm.analysis.matrices import (
        deltas as deltas,
        graph as graph,
        hitting_times as hitting_times,
        matrix as matrix,
    )
    from exacthm.analysis.own_models import load as load, rule as rule
    from exacthm.analysis.proving import prove as prove
    from exacthm.analysis.simulation import simulate as simulate, trajectory as trajectory
    from exacthm.analysis.spectra import eigenvectors as eigenvectors, spectrum as spectrum
    from exacthm.analysis.sweeps import sweep as sweep
    from exacthm.analysis.translation import translate as translate
    from exacthm.errors import (
        ExactHMError as ExactHMError,
        InputError as InputError,
        LimitError as LimitError,
        NoFormulaError as NoFormulaError,
    )
    from exacthm.models.selection import OfDistance as OfDistance
    from exacthm.paper.outputs import figure as figure, paper as paper, table as table
    from exacthm.paper.verification import check as check, verify as verify

# A name is imported on first use, so that one question does not wait for all the others.
_HOMES = {
    "analysis.answer": ["Answer"],
    "analysis.best_weights": ["optimize"],
    "analysis.classes": ["classify", "stationary"],
    "analysis.convergence": ["mixing"],
    "analysis.cube": ["matrix_A", "matrix_L", "matrix_R", "matrix_Z"],
    "analysis.expansions": ["expand"],
    "analysis.exporting": ["export"],
    "analysis.first_passage": ["generating_function", "passage"],
    "analysis.fluid_limit": ["fluid"],
    "analysis.hitting": ["hit"],
    "analysis.matrices": ["deltas", "graph", "hitting_times", "matrix"],
    "analysis.own_models": ["load", "rule"],
    "analysis.proving": ["prove"],
    "analysis.simulation": ["simulate", "trajectory"],
    "analysis.spectra": ["eigenvectors", "spectrum"],
    "analysis.sweeps": ["sweep"],
    "analysis.translation": ["translate"],
    "errors": ["ExactHMError", "InputError", "LimitError", "NoFormulaError"],
    "models.selection": ["OfDistance"],
    "paper.outputs": ["figure", "paper", "table"],
    "paper.verification": ["check", "verify"],
}

if not TYPE_CHECKING:
    __all__ = sorted(name for names in _HOMES.values() for name in names)
    # `paper` is a function, as in the command line. `from exacthm.paper.… import` still works.
    import_module("exacthm.paper")
    del globals()["paper"]

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"exacthm.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'exacthm' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
