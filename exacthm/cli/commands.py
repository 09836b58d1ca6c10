"""The commands, and the options that are their own. Numbers stay text until the API reads them."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

import exacthm
from exacthm.analysis.asking.options import CONDITIONS, MAX_STATES, RECORD
from exacthm.declarations import REQUIRED, Kind, Option
from exacthm.formats.chains.reading import ENCODING
from exacthm.formats.controls import printable
from exacthm.formats.report import Result
from exacthm.limits import COQ_TIME_LIMIT, DEFAULT_BUDGET, DEFAULT_RUNS, TIME_LIMIT
from exacthm.models.fitness import UNTIL
from exacthm.models.naming import all_models
from exacthm.numbers.decimals import DEFAULT_DIGITS


class Argument(NamedTuple):
    name: str
    help: str
    words: Callable[[], Iterable[str]] = tuple  # which complete
    many: Literal["one", "optional", "any"] = "one"


class Printed(NamedTuple):
    """The outcome of a command that has no result to render."""

    text: str = ""
    messages: Sequence[tuple[str, str]] = ()


class Command(NamedTuple):
    """It calls `run`, or else the function of its name.

    `about` says whether it takes a model's options, and a start too. `with_any_model` is what
    the example adds to a model's own; without it the example is always the command's.
    """

    name: str
    help: str
    example: str
    arguments: Sequence[Argument]
    options: Sequence[Option]
    about: Literal["", "model", "start"] = ""
    with_any_model: str | None = None
    run: Callable[..., Result | Printed] | None = None


def _claim_ids() -> list[str]:
    from exacthm.paper.verifying.verification import listed_claims

    return [claim.id for claim in listed_claims()]


def _tables() -> list[str]:
    from exacthm.paper.outputs import TABLES

    return TABLES


def _figures() -> list[str]:
    from exacthm.paper.tables.figures import FIGURES

    return list(FIGURES)


def _graph(model: str, out: str, **options: Any) -> Printed:
    notes = exacthm.graph(model, out=out, **options).graph["notes"]
    return Printed(messages=[*(("note", note) for note in notes), ("wrote", out)])


def _paper(out: str = ".", **options: Any) -> Printed:
    counts = Counter(path.parts[len(Path(out).parts)] for path in exacthm.paper(out, **options))
    lines = (f"{printable(str(Path(out, folder)))}: {n} files" for folder, n in counts.items())
    return Printed("\n".join(lines))


def _figure(number: str, out: str | None = None, **options: Any) -> Printed:
    from exacthm.formats.files import write_files
    from exacthm.formats.pictures import figure_bytes

    drawn = exacthm.figure(number, out=out, **options)
    if out is None:
        write_files({Path(out := f"figure{number}.pdf"): figure_bytes(drawn, ".pdf")})
    return Printed(messages=[("wrote", out)])


def _number(name: str, help: str, default: Any = None) -> Option:
    return Option(name, Kind.NUMBER, help, default)


def _switch(name: str, help: str) -> Option:
    return Option(name, Kind.SWITCH, help, False)


MODEL = Argument(
    "model", "A name that exacthm models lists, a program, or a chain or rule file.", all_models
)
FORMAT = Option("format", Kind.TEXT, "Output.", "text", choices=("text", "json", "latex", "csv"))
_DIGITS = Option("digits", Kind.INTEGER, "Significant digits of a decimal.", DEFAULT_DIGITS)
_METHOD = Option("method", Kind.TEXT, "direct: no reductions.", "auto", choices=("auto", "direct"))
_APPROX = _switch("approx", "Certified digits only, for larger sizes.")
_AVOID = Option("avoid", Kind.TEXTS, "A walk that comes here first has missed. May be repeated.")
_COST = Option("cost", Kind.TEXT, "A step's cost: a term in i or D, a file or a reward.")
_TIME_LIMIT = Option("time_limit", Kind.SECONDS, "Seconds for a formula and its proof.", TIME_LIMIT)
_CERTIFICATE = Option(
    "certificate", Kind.FILE, "Prove the formula, and write its certificate here."
)
_GUESSED = (
    CONDITIONS,
    _switch("guess", "If no formula is derived, fit one to exact values."),
    _TIME_LIMIT,
)
_PROVED = (_CERTIFICATE, *_GUESSED)
_ON_DISTANCE = _switch("distance", "Use the chain of distances to the target.")
_PLOT = Option("plot", Kind.FILE, "Draw it to this PDF, SVG or PNG file.")
_WORKERS = (
    Option("workers", Kind.INTEGER, "Local cores to use (default: all)."),
    Option("scheduler", Kind.TEXT, "The address of a Dask scheduler to run on."),
)
_SEED = _number("seed", "For what is simulated.", 0)
_COQ = _switch("coq", "Have Coq check the proofs too.")

_ALL = [
    Command(
        "models",
        "List the built-in models.",
        "models",
        [],
        [FORMAT],
        run=lambda: exacthm.list_models(),
    ),
    Command(
        "hit",
        "Mean number of steps to reach the target.",
        "hit basic -N 10 -d 10",
        [MODEL],
        [_COST, *_PROVED, _METHOD, _APPROX, _DIGITS, FORMAT],
        "start",
        "",
    ),
    Command(
        "reach",
        "Probability of ever reaching the target.",
        "reach basic --from 001 --avoid 000",
        [MODEL],
        [_AVOID, *_PROVED, _METHOD, _APPROX, _DIGITS, FORMAT],
        "start",
        "",
    ),
    Command(
        "passage",
        "Law of the hitting time T: probability, mean, variance and more.",
        "passage basic -N 4 -d 4 --quantile 1/2",
        [MODEL],
        [
            _AVOID,
            _number("steps", "Also P(T = t) for t up to this."),
            _number("moments", "Also this many moments."),
            _number("tail", "Also P(T > t) for this t."),
            Option("quantile", Kind.TEXTS, "Also this quantile. May be repeated."),
            *(*_PROVED, _METHOD, _APPROX, _DIGITS, FORMAT),
        ],
        "start",
        "--steps 3",
    ),
    Command(
        "expect",
        "Mean of an expression: in the long run, after some steps, or at the target.",
        "expect basic -N 10 --of D**2",
        [MODEL],
        [
            Option("of", Kind.TEXT, "What to average: as for --cost. A label is 1 where it holds."),
            _number("steps", "The mean after this many steps, which may be a symbol."),
            *(*_PROVED, _APPROX, _DIGITS, FORMAT),
        ],
        "start",
        "--of D",
    ),
    Command(
        "query",
        "Answer a property in PRISM's syntax, or a file of them.",
        "query basic -N 3 --from 000 'P=? [ F<=3 \"111\" ]'",
        [MODEL, Argument("property", "Such as 'P=? [ F x=0 ]', or a file of properties.")],
        [
            Option("name", Kind.TEXT, "Answer only the file's property of this name."),
            Option("start", Kind.TEXT, "Answer at this state, not at the initial one."),
            *(_DIGITS, CONDITIONS, FORMAT),
        ],
        "model",
    ),
    Command(
        "spectrum",
        "Distinct eigenvalues, with multiplicities.",
        "spectrum multi -N N -k k --second",
        [MODEL],
        [
            _switch("second", "Only the next eigenvalue after 1."),
            *(_ON_DISTANCE, *(one for one in _PROVED if one.name != "guess")),
            *(_METHOD, _APPROX, _DIGITS, FORMAT),
        ],
        "model",
        "--second",
    ),
    Command(
        "stationary",
        "One stationary law for each closed class, or a formula in N.",
        "stationary switch12 -N 3",
        [MODEL],
        [_ON_DISTANCE, _CERTIFICATE, _TIME_LIMIT, _DIGITS, CONDITIONS, FORMAT],
        "model",
        "",
    ),
    Command(
        "classify",
        "Communicating classes, transient states and periods.",
        "classify block -N 4 -k 2",
        [MODEL],
        [_ON_DISTANCE, CONDITIONS, FORMAT],
        "model",
        "",
    ),
    Command(
        "matrix",
        "The transition matrix.",
        "matrix basic -N 3 --distance",
        [MODEL],
        [_ON_DISTANCE, CONDITIONS, FORMAT],
        "model",
        "",
    ),
    Command(
        "fundamental",
        "Expected visits before the target, or with none, Kemeny's constant.",
        "fundamental basic -N 2 --to 11",
        [MODEL],
        [_ON_DISTANCE, CONDITIONS, FORMAT],
        "model",
    ),
    Command(
        "graph",
        "Write the transition graph, as data or as a picture.",
        "graph switch12 -N 3 --out walk.svg",
        [MODEL],
        [
            Option("out", Kind.FILE, "A .graphml, .dot, .svg, .pdf or .png file.", REQUIRED),
            _ON_DISTANCE,
        ],
        "model",
        "--out walk.graphml",
        _graph,
    ),
    Command(
        "export",
        "Write the chain and the question for PRISM or Storm.",
        "export basic -N 4 -d 4 --out walk.pm",
        [MODEL],
        [Option("out", Kind.FILE, "A .pm or .drn file (exact), or a .tra file.", REQUIRED), FORMAT],
        "start",
        "--out walk.pm",
    ),
    Command(
        "mixing",
        "Worst-start total-variation distance, or the mixing time.",
        "mixing lazy -N 100 --epsilon 1/4",
        [MODEL],
        [
            _number("steps", "Give the distance after this many steps."),
            _number("epsilon", "Or give the time to come this close.", "1/4"),
            *(_METHOD, _APPROX, _DIGITS, _PLOT, FORMAT),
        ],
        "model",
    ),
    Command(
        "expand",
        "Exact coefficients of an expansion for large N.",
        "expand hit basic -d N --order 5 --check",
        [
            Argument(
                "quantity",
                "hit, reach, variance, second (λ₂) or gap (1 − λ₂).",
                lambda: ("hit", "reach", "variance", "second", "gap"),
            ),
            MODEL,
        ],
        [
            _COST,
            _AVOID,
            Option("order", Kind.INTEGER, "Number of coefficients.", 3),
            Option(
                "parity", Kind.TEXT, "Of d or k, where it matters.", "odd", choices=("odd", "even")
            ),
            _switch("check", "Measure the remainder at growing N."),
            _number("check_from", "The first N of that check.", 16),
            _number("claim", "Check this expansion of your own."),
            _number("error", "Test by certified values that the claim is right to O of this."),
            Option("time_limit", Kind.SECONDS, "Seconds of processor time (with --error, 30)."),
            *(_PLOT, CONDITIONS, FORMAT),
        ],
        "start",
    ),
    Command(
        "fluid",
        "Fluid limit of the distance, and its diffusion correction.",
        "fluid basic",
        [MODEL],
        [CONDITIONS, FORMAT],
        "model",
    ),
    Command(
        "optimize",
        "The value of a free parameter that minimises the hitting time, and its limit in N.",
        "optimize bitwise -N 20 --select leadingones --from uniform",
        [
            MODEL._replace(
                help="With one symbol. Left out: the best weights of multi, for -N, -k, -d and -s.",
                many="optional",
            )
        ],
        [_DIGITS, CONDITIONS, FORMAT],
        "start",
    ),
    Command(
        "simulate",
        "Estimate the hitting time by walking, and compare it with the exact one.",
        "simulate basic -N 10 -d 10 --runs 5000 --seed 1",
        [MODEL],
        [
            _number("runs", "Number of walks.", DEFAULT_RUNS),
            _number("seed", "By default a new one, which is shown."),
            _number("max_steps", "Censor a run after this many."),
            _number("budget", "Refuse more steps than this in all.", f"{DEFAULT_BUDGET:.0e}"),
            Option("compare", Kind.SWITCH, "Also compute the exact mean, if in reach.", True),
            *(*_WORKERS, FORMAT),
        ],
        "start",
        "--seed 1",
    ),
    Command(
        "sweep",
        "Hitting times over ranges such as 5..50, 0..1:1/4 or 1,3,5.",
        "sweep multi -N 5..50 -k 1,3,5 -d N --plot times.pdf",
        [MODEL],
        [*_WORKERS, _METHOD, _APPROX, _DIGITS, _PLOT, FORMAT],
        "start",
    ),
    Command(
        "compare",
        "A table of models: hitting time, stationary probability and second eigenvalue.",
        'compare lazy "Three flips: power -k 3" --format latex',
        [
            Argument(
                "models",
                "Each '[NAME:] MODEL OPTIONS', in quotes.",
                all_models,
                "any",
            )
        ],
        [
            _number("N", "For the models that give none.", "N"),
            _number("d", "The distance, for the models that give no start.", "d"),
            Option("start", Kind.TEXT, "Or start them here.", words=("uniform",)),
            *(UNTIL, MAX_STATES, CONDITIONS, FORMAT),
        ],
    ),
    Command(
        "translate",
        "Amino acids, classes, and the shares of silent, missense and nonsense mutations.",
        "translate GTTCTA --to GAGAAA",
        [Argument("sequence", "DNA or a FASTA file (default: every codon).", many="optional")],
        [
            Option("to", Kind.TEXT, "Also give the distance to this antigen."),
            Option("classes", Kind.TEXT, "Amino acids by class, as for dna."),
            *(RECORD, ENCODING, FORMAT),
        ],
    ),
    Command(
        "paper",
        "Make the paper's tables and figures, verify its claims, and write them out.",
        "paper --out build",
        [],
        [Option("out", Kind.FILE, "The folder to write under.", "."), _SEED],
        run=_paper,
    ),
    Command(
        "table",
        "Print one of the paper's tables.",
        "table 1 --format latex",
        [Argument("number", "1 to 7, or 1-extended.", _tables)],
        [_SEED, FORMAT],
    ),
    Command(
        "figure",
        "Write one of the paper's figures.",
        "figure 3a --out times.pdf",
        [Argument("number", "1 to 4, or a panel 3a to 3g.", _figures)],
        [Option("out", Kind.FILE, "A PDF, SVG or PNG file.", "figureN.pdf"), _SEED],
        run=_figure,
    ),
    Command(
        "verify",
        "Which claims are true, and how that is known: the paper's, or a file's.",
        "verify theorem-4 remark-12",
        [
            Argument(
                "id",
                "Claims, such as theorem-4 (default: all). Name a .toml file first for your own.",
                _claim_ids,
                "any",
            )
        ],
        [
            _COQ,
            Option("out", Kind.FILE, "For a claims file: write its report and certificates here."),
            Option(
                "time_limit",
                Kind.SECONDS,
                f"Seconds for each claim of a file ({TIME_LIMIT:g}), or Coq file ({COQ_TIME_LIMIT:g}).",
            ),
            FORMAT,
        ],
    ),
    Command(
        "prove",
        "Prove or refute a statement of your own.",
        'prove "Sum(binomial(N, j), (j, 0, N)) == 2**N" --for "N >= 0"',
        [Argument("statement", "An identity or inequality, written as in SymPy.")],
        [
            Option("conditions", Kind.TEXTS, "A condition. May be repeated."),
            Option(
                "integers", Kind.TEXTS, "A variable that is an integer, besides N, d, j, k and s."
            ),
            Option(
                "let", Kind.TEXTS, "'T(N, a) = hit MODEL FLAGS' names a quantity. May be repeated."
            ),
            Option("potential", Kind.TEXT, "A function of the state, for a drift argument."),
            Option("out", Kind.FILE, "Write the certificate to this file."),
            Option("time_limit", Kind.SECONDS, "Seconds of processor time to search.", TIME_LIMIT),
            FORMAT,
        ],
    ),
    Command(
        "check",
        "Replay certificates.",
        "check proofs/certificates",
        [Argument("path", "A certificate, or a folder of them.")],
        [
            _COQ,
            Option(
                "time_limit", Kind.SECONDS, "With --coq: seconds for each file.", COQ_TIME_LIMIT
            ),
            Option("out", Kind.FILE, "With --coq: keep the Coq files here."),
            FORMAT,
        ],
    ),
]
COMMANDS = {command.name: command for command in _ALL}
