"""The commands about the paper."""

from typing import Annotated

import typer

import exacthm
from exacthm.cli.app import command
from exacthm.cli.options import FORMAT
from exacthm.formats.report import Result


@command(example="paper --out build")
def paper(out: Annotated[str, typer.Option(help="The folder to write under.")] = ".") -> None:
    """Derive the paper's tables and write them as LaTeX."""
    for path in exacthm.paper(out):
        print(path)


@command(FORMAT, example="table 1 --format latex")
def table(number: Annotated[str, typer.Argument(help="1 or 1-extended.")]) -> Result:
    """Print one of the paper's tables."""
    return exacthm.table(number)
