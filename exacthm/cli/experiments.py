"""The commands that sample, sweep and translate."""

from typing import Annotated, Any

import typer

import exacthm
from exacthm.cli.app import command
from exacthm.cli.options import (
    APPROX,
    CLASSES,
    DIGITS,
    ENCODING,
    FORMAT,
    METHOD,
    MODEL,
    PLOT,
    RECORD,
    START,
    WORKERS,
    ModelName,
)
from exacthm.formats.report import Result
from exacthm.limits import DEFAULT_BUDGET, DEFAULT_RUNS


@command(
    *MODEL, *START, *WORKERS, FORMAT, example="simulate basic -N 10 -d 10 --runs 5000 --seed 1"
)
def simulate(
    model: ModelName,
    runs: Annotated[str, typer.Option(help="Number of walks.")] = str(DEFAULT_RUNS),
    seed: Annotated[str | None, typer.Option(help="Default: a new one, which is shown.")] = None,
    max_steps: Annotated[str | None, typer.Option(help="Censor a run after this many.")] = None,
    budget: Annotated[
        str, typer.Option(help="Refuse more steps than this in all.")
    ] = f"{DEFAULT_BUDGET:.0e}",
    compare: Annotated[bool, typer.Option(help="Also compute the exact mean, if in reach.")] = True,
    **options: Any,
) -> Result:
    """Estimate the hitting time by walking, and compare it with the exact one."""
    return exacthm.simulate(
        model, runs=runs, seed=seed, max_steps=max_steps, budget=budget, compare=compare, **options
    )


@command(
    *MODEL,
    *START,
    *WORKERS,
    METHOD,
    APPROX,
    DIGITS,
    PLOT,
    FORMAT,
    example="sweep multi -N 5..50 -k 1,3,5 -d N --plot times.pdf",
)
def sweep(model: ModelName, **options: Any) -> Result:
    """Hitting times over ranges such as 5..50, 0..1:1/4 or 1,3,5."""
    return exacthm.sweep(model, **options)


@command(CLASSES, RECORD, ENCODING, FORMAT, example="translate GTTCTA --to GAGAAA")
def translate(
    sequence: Annotated[
        str | None, typer.Argument(help="DNA or a FASTA file (default: every codon).")
    ] = None,
    to: Annotated[str | None, typer.Option(help="Also give the distance to this antigen.")] = None,
    **options: Any,
) -> Result:
    """Amino acids, classes, and the shares of silent, missense and nonsense mutations."""
    return exacthm.translate(sequence, to=to, **options)
