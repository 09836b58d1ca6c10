# The public names. Editors read this list, and so does `__init__.py`.

from .analysis.asking.answer import Answer as Answer
from .analysis.asking.own_models import load as load, rule as rule
from .analysis.asymptotics.expansions import expand as expand
from .analysis.asymptotics.fluid_limit import fluid as fluid
from .analysis.catalogue import list_models as list_models
from .analysis.comparison import compare as compare
from .analysis.guessing import guess as guess
from .analysis.optimization import optimize as optimize
from .analysis.proving import prove as prove
from .analysis.queries.querying import query as query
from .analysis.structure.classes import classify as classify, stationary as stationary
from .analysis.structure.convergence import mixing as mixing
from .analysis.structure.cube import (
    matrix_A as matrix_A,
    matrix_L as matrix_L,
    matrix_R as matrix_R,
    matrix_Z as matrix_Z,
)
from .analysis.structure.exporting import export as export
from .analysis.structure.fundamental import fundamental as fundamental
from .analysis.structure.matrices import (
    deltas as deltas,
    graph as graph,
    hitting_times as hitting_times,
    matrix as matrix,
)
from .analysis.structure.spectra import (
    eigenvectors as eigenvectors,
    spectrum as spectrum,
)
from .analysis.times.expectation import expect as expect
from .analysis.times.first_passage import (
    generating_function as generating_function,
    passage as passage,
)
from .analysis.times.hitting import hit as hit
from .analysis.times.reaching import reach as reach
from .analysis.times.simulation import simulate as simulate, trajectory as trajectory
from .analysis.times.sweeps import sweep as sweep
from .analysis.translation import translate as translate
from .errors import (
    ExactHMError as ExactHMError,
    InputError as InputError,
    LimitError as LimitError,
    NoFormulaError as NoFormulaError,
)
from .models.fitness import OfDistance as OfDistance
from .paper.outputs import figure as figure, paper as paper, table as table
from .paper.verifying.checking import check as check
from .paper.verifying.verification import verify as verify
