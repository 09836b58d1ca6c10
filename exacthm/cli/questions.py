"""The commands that ask about one model."""

from typing import Annotated, Any, Literal

import typer

import exacthm
from exacthm.cli.app import command, say
from exacthm.cli.options import (
    ALPHABET,
    APPROX,
    DIGITS,
    DISTANCE,
    FORMAT,
    LIMIT,
    METHOD,
    MODEL,
    ON_DISTANCE,
    PLOT,
    SIZE,
    START,
    STEP,
    ModelName,
)
from exacthm.errors import InputError
from exacthm.formats.report import Result


@command(*MODEL, *START, METHOD, APPROX, DIGITS, FORMAT, example="hit basic -N 10 -d 10")
def hit(model: ModelName, **options: Any) -> Result:
    """Mean number of steps to reach the target."""
    return exacthm.hit(model, **options)


@command(*MODEL, *START, METHOD, DIGITS, FORMAT, example="passage basic -N 4 -d 4 --quantile 1/2")
def passage(
    model: ModelName,
    steps: Annotated[str | None, typer.Option(help="Also P(T = t) for t up to this.")] = None,
    moments: Annotated[str | None, typer.Option(help="Also this many moments.")] = None,
    tail: Annotated[str | None, typer.Option(help="Also P(T > t) for this t.")] = None,
    quantile: Annotated[
        list[str] | None, typer.Option(help="Also this quantile. May be repeated.")
    ] = None,
    **options: Any,
) -> Result:
    """Law of the hitting time T: probability, mean, variance and more."""
    return exacthm.passage(
        model, steps=steps, moments=moments, tail=tail, quantile=quantile or (), **options
    )


@command(*MODEL, ON_DISTANCE, METHOD, DIGITS, FORMAT, example="spectrum multi -N N -k k --second")
def spectrum(
    model: ModelName,
    second: Annotated[
        bool, typer.Option("--second", help="Only the next eigenvalue after 1.")
    ] = False,
    **options: Any,
) -> Result:
    """Distinct eigenvalues, with multiplicities."""
    return exacthm.spectrum(model, second=second, **options)


@command(*MODEL, ON_DISTANCE, DIGITS, FORMAT, example="stationary switch12 -N 3")
def stationary(model: ModelName, **options: Any) -> Result:
    """One stationary law for each closed class."""
    return exacthm.stationary(model, **options)


@command(*MODEL, ON_DISTANCE, FORMAT, example="classify block -N 4 -k 2")
def classify(model: ModelName, **options: Any) -> Result:
    """Communicating classes, transient states and periods."""
    return exacthm.classify(model, **options)


@command(*MODEL, ON_DISTANCE, FORMAT, example="matrix basic -N 3 --distance")
def matrix(model: ModelName, **options: Any) -> Result:
    """The transition matrix."""
    return exacthm.matrix(model, **options)


@command(*MODEL, ON_DISTANCE, example="graph switch12 -N 3 --out walk.svg")
def graph(
    model: ModelName,
    out: Annotated[str, typer.Option(help="A .graphml, .dot, .svg, .pdf or .png file.")],
    **options: Any,
) -> None:
    """Write the transition graph, as data or as a picture."""
    for note in exacthm.graph(model, out=out, **options).graph["notes"]:
        say("note", note)
    say("wrote", out)


@command(*MODEL, *START, FORMAT, example="export basic -N 4 -d 4 --out walk.pm")
def export(
    model: ModelName,
    out: Annotated[str, typer.Option(help="A .pm file (exact), or a .tra file.")],
    **options: Any,
) -> Result:
    """Write the chain and the question for PRISM or Storm."""
    return exacthm.export(model, out=out, **options)


@command(*MODEL, METHOD, APPROX, DIGITS, PLOT, FORMAT, example="mixing lazy -N 100 --epsilon 1/4")
def mixing(
    model: ModelName,
    steps: Annotated[
        str | None, typer.Option(help="Give the distance after this many steps.")
    ] = None,
    epsilon: Annotated[
        str | None, typer.Option(help="Give the time to come this close (default 1/4).")
    ] = None,
    **options: Any,
) -> Result:
    """Worst-start total-variation distance, or the mixing time."""
    return exacthm.mixing(model, steps=steps, epsilon=epsilon, **options)


@command(*MODEL, *START, PLOT, FORMAT, example="expand hit basic -d N --order 5 --check")
def expand(
    quantity: Annotated[
        Literal["hit", "second", "gap"], typer.Argument(help="A hitting time, λ₂, or 1 − λ₂.")
    ],
    model: ModelName,
    order: Annotated[int | None, typer.Option(help="Number of coefficients (default 3).")] = None,
    parity: Annotated[
        Literal["odd", "even"], typer.Option(help="Of d or k, where it matters.")
    ] = "odd",
    check: Annotated[
        bool, typer.Option("--check", help="Measure the remainder at growing N.")
    ] = False,
    check_from: Annotated[str, typer.Option(help="The first N of that check.")] = "16",
    claim: Annotated[str | None, typer.Option(help="Check this expansion of your own.")] = None,
    **options: Any,
) -> Result:
    """Exact coefficients of an expansion as N → ∞."""
    if quantity != "hit":
        given = [start.name for start in START if options.pop(start.name)]
        if given:
            raise InputError(f"expand {quantity} takes no start or distance")
    return exacthm.expand(
        quantity,
        model,
        order=order,
        parity=parity,
        check=check,
        check_from=check_from,
        claim=claim,
        **options,
    )


@command(*MODEL, FORMAT, example="fluid basic")
def fluid(model: ModelName, **options: Any) -> Result:
    """Fluid limit of the distance, and its diffusion correction."""
    return exacthm.fluid(model, **options)


@command(SIZE, STEP, DISTANCE, ALPHABET, LIMIT, DIGITS, FORMAT, example="optimize -N 4 -k 3 -d 1")
def optimize(**options: Any) -> Result:
    """The weights of multi that minimise the hitting time."""
    return exacthm.optimize(**options)
