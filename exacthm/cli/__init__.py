"""The command line: flags in, a rendered answer out."""

import os
from collections.abc import Sequence

import typer

from exacthm.cli import experiments, paper, questions  # noqa: F401  (importing them registers their commands)
from exacthm.cli.app import app_for, say
from exacthm.errors import ExactHMError
from exacthm.formats import progress

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED = 2, 70, 130
_MEANT = {
    "-n": "-N",
    "--N": "-N",
    "--start": "--from",
    "--target": "--to",
    "--returning": "--return",
}


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status. Every failure is one line."""
    try:
        with progress.reassuring():
            words = list(arguments) or ["--help"]
            if words[1:] == ["-h"]:  # `prove` would take it for a statement
                words[1] = "--help"
            return app_for(words[0])(words, prog_name="exacthm", standalone_mode=False) or 0
    except ExactHMError as error:
        say("error", str(error))
    except typer.TyperException as error:
        message = " ".join(error.format_message().split()).replace("Value error, ", "")
        if (meant := _MEANT.get(getattr(error, "option_name", ""))) is not None:
            message = f"{message.partition(' (')[0]}; did you mean {meant}?"
        say("error", f"{message} (see --help)")
    except MemoryError:
        say("error", "out of memory; ask for a smaller size")
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except Exception as error:
        if os.environ.get("EXACTHM_TRACEBACK"):
            raise
        say("internal error", f"{error!r:.200}; set EXACTHM_TRACEBACK=1 to see where")
        return INTERNAL_ERROR
    return BAD_INPUT
