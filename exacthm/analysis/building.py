"""From what a caller names as MODEL, and its parameters, to a `Model`."""

import difflib
import inspect
from collections.abc import Collection
from typing import Any, NamedTuple, TypeAlias

from exacthm.errors import InputError, flag, quoted
from exacthm.formats.text_files import PathLike
from exacthm.models.dna import Dna
from exacthm.models.model import MODELS, Model
from exacthm.models.parameters import Parameters
from exacthm.models.strings import StringModel, letters_of
from exacthm.numbers.reading import read

ModelLike: TypeAlias = str | Model


class Built(NamedTuple):
    """A model, with the labels of the start and the targets for it to parse."""

    model: Model
    start: str | None
    targets: list[str]


def build_model(
    model: ModelLike, given: dict[str, Any], start: PathLike | None, targets: list[PathLike]
) -> Built:
    if isinstance(model, str) and model == Dna.name:
        return _receptor(given, start, targets)
    label, labels = None if start is None else str(start), list(map(str, targets))
    if isinstance(model, Model):
        if given:
            raise InputError(f"{model!r} is already built, so it takes no {', '.join(given)}")
        return Built(model, label, labels)
    return Built(_named(model, given, labels if label is None else [label]), label, labels)


def _named(name: str, given: dict[str, Any], strings: list[str]) -> Model:
    if name not in MODELS:
        close = difflib.get_close_matches(str(name), MODELS, 1)
        cure = f"did you mean {close[0]}?" if close else f"use {', '.join(sorted(MODELS))}"
        raise InputError(f"unknown model {quoted(name)}; {cure}")
    kind = MODELS[name]
    accepted = inspect.signature(kind).parameters
    _check_options(name, given, accepted)
    if "N" not in given and strings and issubclass(kind, StringModel):
        given["N"] = len(letters_of(strings[0], _alphabet(given)))
    for option, parameter in accepted.items():
        if parameter.default is parameter.empty and option not in given:
            raise InputError(f"{name} needs {flag(option)}")
    return kind(**given)


def _check_options(what: str, given: Collection[str], accepted: Collection[str]) -> None:
    for name in given:
        if name not in accepted:
            raise InputError(
                f"{what} does not take {flag(name)}; it takes {', '.join(map(flag, accepted))}"
            )


def _alphabet(given: dict[str, Any]) -> Any:
    if "split" not in given:
        return read(given.get("s", 2), "s")
    given["split"] = Parameters().numbers("split", given["split"])
    return sum(given["split"])


def _receptor(given: dict[str, Any], receptor: PathLike | None, antigens: list[PathLike]) -> Built:
    """The antigen is a part of the model, and either sequence may come from a file."""
    from exacthm.formats.s5f import read_mutability, read_substitution
    from exacthm.formats.sequences import read_sequence

    _check_options(
        "dna", given, [*list(inspect.signature(Dna).parameters)[1:], "record", "encoding"]
    )
    if len(antigens) != 1:
        raise InputError("dna needs one antigen: --to SEQUENCE or --to FILE")
    notes: list[str] = []
    record, encoding = given.pop("record", ()), given.pop("encoding", None)
    for name, reader in (("mutability", read_mutability), ("substitution", read_substitution)):
        if name in given:
            given[name] = reader(given[name], notes, encoding)
    model = Dna(read_sequence(antigens[0], record, notes, encoding), **given)
    letters = None if receptor is None else read_sequence(receptor, record, notes, encoding)
    model.notes = tuple(dict.fromkeys(notes))
    return Built(model, letters, [])
