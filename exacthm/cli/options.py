"""Options that several commands share. Numbers stay text until the API reads them exactly."""

from collections.abc import Callable, Iterable
from inspect import Parameter
from typing import Annotated, Any

import typer

from exacthm.analysis.request import Method
from exacthm.errors import flag
from exacthm.formats.report import Format
from exacthm.models.genetic_code import DEFAULT_CLASSES
from exacthm.models.model import MODELS
from exacthm.numbers.decimals import DEFAULT_DIGITS

PANELS = ("Model", "Start and target", "Output", "Selection", "Files", "DNA", "Work")
_WORDS = {
    "select": ("onemax", "needle", "jump:", "leadingones"),
    "layout": ("matrix", "labelled", "edges"),
}


def completing(words: Iterable[str]) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [word for word in words if word.startswith(incomplete)]

    return complete


ModelName = Annotated[
    str,
    typer.Argument(
        metavar="MODEL",
        help=f"A chain or rule file, or {', '.join(sorted(MODELS))}.",
        autocompletion=completing(sorted(MODELS)),
    ),
]


def option(
    name: str,
    panel: str,
    help: str,
    kind: Any = str | None,
    default: Any = None,
    spelling: str = "",
) -> Parameter:
    declared = typer.Option(
        spelling or flag(name),
        help=help,
        rich_help_panel=panel,
        metavar=" " if kind is bool else None,
        autocompletion=completing(_WORDS[name]) if name in _WORDS else None,
    )
    return Parameter(
        name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, declared]
    )


def switch(name: str, panel: str, help: str) -> Parameter:
    return option(name, panel, help, bool, False)


CLASSES = option("classes", "DNA", f"Amino acids by class (default {DEFAULT_CLASSES}).")
RECORD = option("record", "DNA", "The FASTA record to use. May be repeated.", list[str] | None)
ENCODING = option("encoding", "Files", "The text encoding, where it is not marked or UTF-8.")
WORKERS = (
    option("workers", "Work", "Local cores to use (default: all).", int | None),
    option("scheduler", "Work", "The address of a Dask scheduler to run on."),
)
LIMIT = option("max_states", "Output", "Replace every limit on the number of states.")
SIZE = option("N", "Model", "Length of the strings. In a MODEL, any number may be a symbol.")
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
    option("select", "Selection", "Keep a mutation by onemax, needle, jump:m or leadingones."),
    option("ratio", "Selection", "Keep a fall of n in fitness with probability ratio^n."),
    option(
        "set", "Files", "NAME=VALUE for a symbol in the file. May be repeated.", list[str] | None
    ),
    switch("transpose", "Files", "The matrix's columns sum to 1, not its rows."),
    switch("normalize", "Files", "The entries are weights: divide each row by its sum."),
    option("layout", "Files", "matrix, labelled or edges, where a table has two readings."),
    option("labels", "Files", "Name the states: a,b,c."),
    option("sheet", "Files", "The sheet of a workbook."),
    CLASSES,
    option("indels", "DNA", "Share of steps that insert or delete a codon, such as 0.1."),
    switch("variable_length", "DNA", "Let indels change the length; the best window counts."),
    switch("effective", "DNA", "Count only point mutations that change a class."),
    switch("uniform_inserts", "DNA", "On class strings, insert 0, 1 and - alike, not by codon."),
    option("transitions", "DNA", "Weight of a transition against a transversion."),
    option("hot_spots", "DNA", "Weight of a WRCH or DGYW site against any other."),
    option("mutability", "DNA", "An S5F mutability file."),
    option("substitution", "DNA", "An S5F substitution file."),
    RECORD,
    ENCODING,
    option(
        "to",
        "Start and target",
        "Target (default 1…1), or dna's antigen. Repeat it for a set.",
        list[str] | None,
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
APPROX = switch("approx", "Output", "Certified digits only, for larger sizes.")
ON_DISTANCE = switch("distance", "Model", "Use the chain of distances to the target.")
PLOT = option("plot", "Output", "Draw it to this PDF, SVG or PNG file.")
