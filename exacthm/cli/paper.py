"""The commands about the paper."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

import exacthm
from exacthm.cli.app import command, say
from exacthm.cli.options import FORMAT
from exacthm.formats.report import Result
from exacthm.limits import TIME_LIMIT

Seed = Annotated[str, typer.Option(help="For what is simulated.")]


@command(example="paper --out build")
def paper(
    out: Annotated[str, typer.Option(help="The folder to write under.")] = ".", seed: Seed = "0"
) -> None:
    """Make the paper's tables and figures, verify its claims, and write them out."""
    counts = Counter(path.parts[len(Path(out).parts)] for path in exacthm.paper(out, seed=seed))
    for folder, count in counts.items():
        print(f"{Path(out, folder)}: {count} files")


@command(FORMAT, example="table 1 --format latex")
def table(
    number: Annotated[str, typer.Argument(help="1 to 7, or 1-extended.")], seed: Seed = "0"
) -> Result:
    """Print one of the paper's tables."""
    return exacthm.table(number, seed=seed)


@command(example="figure 3a --out times.pdf")
def figure(
    number: Annotated[str, typer.Argument(help="1 to 4, or a panel 3a to 3g.")],
    out: Annotated[
        str | None, typer.Option(help="A PDF, SVG or PNG file (default: figureN.pdf).")
    ] = None,
    seed: Seed = "0",
) -> None:
    """Write one of the paper's figures."""
    path = f"figure{number}.pdf" if out is None else out
    exacthm.figure(number, out=path, seed=seed)
    say("wrote", path)


@command(FORMAT, example="verify theorem-4 remark-12")
def verify(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="ID", help="Claims, such as theorem-4 (default: all)."),
    ] = None,
) -> Result:
    """Which of the paper's statements are true, and how that is known."""
    return exacthm.verify(*ids or ())


@command(
    FORMAT, example='prove "Sum(binomial(N, j), (j, 0, N)) == 2**N" --for "N >= 0"', free_text=True
)
def prove(
    statement: Annotated[
        str, typer.Argument(help="An identity or inequality, written as in SymPy.")
    ],
    conditions: Annotated[
        list[str] | None, typer.Option("--for", help="A condition. May be repeated.")
    ] = None,
    integer: Annotated[
        list[str] | None,
        typer.Option(help="A variable that is an integer, besides N, d, j, k and s."),
    ] = None,
    out: Annotated[str | None, typer.Option(help="Write the certificate to this file.")] = None,
    time_limit: Annotated[float, typer.Option(help="Seconds to search.")] = TIME_LIMIT,
) -> Result:
    """Prove or refute a statement of your own."""
    return exacthm.prove(
        statement, conditions or (), integers=integer or (), out=out, time_limit=time_limit
    )


@command(FORMAT, example="check proofs/certificates")
def check(
    path: Annotated[str, typer.Argument(help="A certificate, or a folder of them.")],
) -> Result:
    """Replay certificates."""
    return exacthm.check(path)
