"""Exact, symbolic and proved answers about random walks on strings."""

from exacthm.analysis.answer import Answer
from exacthm.analysis.best_weights import optimize
from exacthm.analysis.classes import classify, stationary
from exacthm.analysis.convergence import mixing
from exacthm.analysis.cube import matrix_A, matrix_L, matrix_R, matrix_Z
from exacthm.analysis.expansions import expand
from exacthm.analysis.exporting import export
from exacthm.analysis.first_passage import generating_function, passage
from exacthm.analysis.fluid_limit import fluid
from exacthm.analysis.hitting import hit
from exacthm.analysis.matrices import deltas, graph, hitting_times, matrix
from exacthm.analysis.own_models import load, rule
from exacthm.analysis.proving import prove
from exacthm.analysis.simulation import simulate, trajectory
from exacthm.analysis.spectra import eigenvectors, spectrum
from exacthm.analysis.sweeps import sweep
from exacthm.analysis.translation import translate
from exacthm.errors import ExactHMError, InputError, LimitError, NoFormulaError
from exacthm.models.selection import OfDistance

# As in the command line, `paper` is a function. `from exacthm.paper.… import` still works.
from exacthm.paper.outputs import figure, paper, table
from exacthm.paper.verification import check, verify

__all__ = [
    "Answer",
    "ExactHMError",
    "InputError",
    "LimitError",
    "NoFormulaError",
    "OfDistance",
    "check",
    "classify",
    "deltas",
    "eigenvectors",
    "expand",
    "export",
    "figure",
    "fluid",
    "generating_function",
    "graph",
    "hit",
    "hitting_times",
    "load",
    "matrix",
    "matrix_A",
    "matrix_L",
    "matrix_R",
    "matrix_Z",
    "mixing",
    "optimize",
    "paper",
    "passage",
    "prove",
    "rule",
    "simulate",
    "spectrum",
    "stationary",
    "sweep",
    "table",
    "trajectory",
    "translate",
    "verify",
]
