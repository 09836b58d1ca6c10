"""The Typer application, and how a function becomes one of its commands."""

import copy
import inspect
import os
import sys
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from exacthm.cli.options import PANELS
from exacthm.errors import InputError
from exacthm.formats.render import printable
from exacthm.formats.report import Result

app = typer.Typer(
    help="Exact, symbolic and proved answers about random walks on strings.",
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

CLOSED_PIPE = 141
Command = Callable[..., Result | None]


def app_for(name: str) -> typer.Typer:
    """With that command alone, if it is one: Typer takes longer to set up all than most to answer."""
    chosen = [c for c in app.registered_commands if c.callback and c.callback.__name__ == name]
    single = copy.copy(app)
    groups = [f"exacthm.cli.{module}" for module in ("questions", "experiments", "paper")]
    single.registered_commands = chosen or sorted(
        app.registered_commands, key=lambda command: groups.index(command.callback.__module__)
    )
    return single


def say(kind: str, message: str) -> None:
    print(f"{kind}: {printable(message)}", file=sys.stderr)


def _write(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError as error:
        # Python would try the same write again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise typer.Exit(CLOSED_PIPE) from None
        raise InputError(f"cannot write the result: {error.strerror}") from None


def _panel(parameter: inspect.Parameter) -> int:
    return PANELS.index(parameter.annotation.__metadata__[0].rich_help_panel)


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"exacthm {version('exacthm')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, help="Show the version.")
    ] = False,
) -> None: ...


def command(
    *shared: inspect.Parameter, example: str, free_text: bool = False
) -> Callable[[Command], Command]:
    """Register a command. The `shared` options reach it as keywords, and its result is printed."""

    def register(function: Command) -> Command:
        @wraps(function)
        def run(format: Any = "text", **arguments: Any) -> None:
            result = function(**arguments)
            if result is None:
                return
            for note in result.notes:
                say("note", note)
            _write(result.render(format))
            if not result.passed:
                raise typer.Exit(1)

        own = [
            p for p in inspect.signature(function).parameters.values() if p.kind != p.VAR_KEYWORD
        ]
        run.__signature__ = inspect.Signature([*own, *sorted(shared, key=_panel)])  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in [*own, *shared]}
        # A statement may begin with a minus sign.
        settings = (
            {"ignore_unknown_options": True, "help_option_names": ["--help"]} if free_text else {}
        )
        app.command(epilog=f"Example: exacthm {example}", context_settings=settings)(run)
        return function

    return register
