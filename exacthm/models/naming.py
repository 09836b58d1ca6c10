"""A built-in model, from its name and its parameters."""

import difflib
import inspect
from collections.abc import Collection
from typing import Any

from exacthm.errors import InputError, flag, quoted
from exacthm.models.model import MODELS, Model
from exacthm.models.parameters import Parameters
from exacthm.models.strings import StringModel, letters_of
from exacthm.numbers.reading import read


def named_model(name: str, given: dict[str, Any], example: str | None = None) -> Model:
    """An `example` string supplies N, if that is not given."""
    if name not in MODELS:
        close = difflib.get_close_matches(name[:100], MODELS, 1)
        cure = (
            f"did you mean {close[0]}?" if close else f"use a file, or {', '.join(sorted(MODELS))}"
        )
        raise InputError(f"unknown model {quoted(name)}; {cure}")
    kind = MODELS[name]
    accepted = inspect.signature(kind).parameters
    check_options(name, given, accepted)
    if "N" not in given and example is not None and issubclass(kind, StringModel):
        given["N"] = len(letters_of(example, _alphabet(given)))
    for option, parameter in accepted.items():
        if parameter.default is parameter.empty and option not in given:
            raise InputError(f"{name} needs {flag(option)}")
    return kind(**given)


def check_options(what: str, given: Collection[str], accepted: Collection[str]) -> None:
    for name in given:
        if name in ("from", "from_", "return", "return_"):
            raise InputError("in Python, --from is start= and --return is returning=")
        if name not in accepted:
            raise InputError(
                f"{what} does not take {flag(name)}; it takes {', '.join(map(flag, accepted))}"
            )


def _alphabet(given: dict[str, Any]) -> Any:
    if "split" not in given:
        return read(given.get("s", 2), "s")
    given["split"] = Parameters().numbers("split", given["split"])
    return sum(given["split"])
