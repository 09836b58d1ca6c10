"""Options that several commands share. Numbers stay text until the API reads them exactly."""

from inspect import Parameter
from typing import Annotated, Any

import typer

from exacthm.analysis.request import Method, flag
from exacthm.formats.report import Format
from exacthm.models.model import MODELS
from exacthm.numbers.decimals import DEFAULT_DIGITS

ModelName = Annotated[
    str, typer.Argument(metavar="MODEL", help=f"One of {', '.join(sorted(MODELS))}.")
]


def option(
    name: str,
    panel: str,
    help: str,
    kind: Any = str | None,
    default: Any = None,
    spelling: str = "",
) -> Parameter:
    declared = typer.Option(spelling or flag(name), help=help, rich_help_panel=panel)
    return Parameter(
        name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, declared]
    )


LIMIT = option("max_states", "Output", "Replace every limit on the number of states.", int | None)
SIZE = option("N", "Model", "Length of the strings. Like any number, it may be a symbol.")
ALPHABET = option("s", "Model", "Number of letters (default 2).")
STEP = option("k", "Model", "Block size, or number of basic moves.")
DISTANCE = option("d", "Start and target", "Start at this distance (an average over such starts).")
MODEL = (
    SIZE,
    ALPHABET,
    STEP,
    option("p", "Model", "bitwise: chance that a bit flips, such as 1/N."),
    option("weights", "Model", "multi: chances a1,a2,… of 1, 2, … moves."),
    option("sizes", "Model", "adaptive: block sizes f(0),…,f(N)."),
    option("split", "Model", "two-class: the class sizes a,b."),
    option("at_target", "Model", "switch12: block size at the target, 1 (default) or 2."),
    option("ones", "Model", "exchange: number of ones in the default target."),
    option("down", "Model", "birth-death: chance of a step down from state i."),
    option("up", "Model", "birth-death: chance of a step up from state i."),
    option(
        "to", "Start and target", "Target (default 1…1). Repeat it for a set.", list[str] | None
    ),
    LIMIT,
)
START = (
    DISTANCE,
    option("start", "Start and target", "Start at this state, or 'uniform'.", spelling="--from"),
    option("moves", "Start and target", "block, exchange, switch12: start this many moves away."),
    option("within", "Start and target", "Arrive on coming within this distance."),
    option("returning", "Start and target", "Count from step 1.", bool, False, "--return"),
)
FORMAT = option("format", "Output", "How to print the result.", Format, "text")
DIGITS = option("digits", "Output", "Significant digits of a decimal.", int, DEFAULT_DIGITS)
METHOD = option("method", "Output", "'direct' turns every reduction off.", Method, "auto")
APPROX = option("approx", "Output", "Certified digits only, for larger sizes.", bool, False)
ON_DISTANCE = option("distance", "Model", "Use the chain of distances to the target.", bool, False)
PLOT = option("plot", "Output", "Draw it to this PDF, SVG or PNG file.")
