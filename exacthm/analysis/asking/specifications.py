"""A model and its options in one piece of text, such as "power -k 3"."""

import shlex
from collections.abc import Iterable, Sequence
from typing import Any

from exacthm.analysis.asking.options import MAX_STATES, START, TO, every_model_option
from exacthm.declarations import Kind, Option
from exacthm.errors import InputError, quoted
from exacthm.formats.text_files import is_file
from exacthm.wording import flag


def read_specification(text: str) -> tuple[str, dict[str, Any]]:
    """The MODEL, and its options as keywords. A file's whole name needs no quotes of its own.

    >>> read_specification("power -k 3 --from=uniform")
    ('power', {'k': '3', 'start': 'uniform'})
    """
    return read_words([text] if is_file(text) else split_words(text))


def split_words(text: str) -> list[str]:
    """As a shell would split it, but nothing is expanded."""
    try:
        return shlex.split(text)
    except ValueError as error:
        raise InputError(f"it cannot be split into words: {str(error).lower()}") from None


def read_words(words: Sequence[str], more: Iterable[Option] = ()) -> tuple[str, dict[str, Any]]:
    """`more` are the options of a question, beside those of a model and its start."""
    if not words or words[0].startswith("-"):
        raise InputError("it must begin with a model's name or a file")
    options = (*every_model_option(), *START, TO, MAX_STATES, *more)
    known = {flag(one.name): one for one in options}
    found: dict[str, list[Any]] = {}
    rest = iter(words[1:])
    for word in rest:
        spelling, attached = _split(word)
        if spelling not in known:
            raise InputError(f"{quoted(word)} is not an option of a model or of its start")
        one = known[spelling]
        if one.kind is Kind.SWITCH and attached is not None:
            raise InputError(f"{spelling} takes no value")
        value = one.kind is Kind.SWITCH or (next(rest, None) if attached is None else attached)
        if value is None:
            raise InputError(f"{spelling} needs a value")
        if one.name in found and one.kind is not Kind.TEXTS:
            raise InputError(f"{spelling} is given twice", "give it once")
        found.setdefault(one.name, []).append(value)
    return words[0], {name: v[0] if len(v) == 1 else v for name, v in found.items()}


def _split(word: str) -> tuple[str, str | None]:
    """A flag, and the value that is joined to it."""
    if word.startswith("--"):
        spelling, equals, value = word.partition("=")
        return spelling, value if equals else None
    return word[:2], word[2:] or None
