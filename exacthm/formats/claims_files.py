"""Claims files: their keys and the types of their values. docs/checking-a-paper.md lists them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from exacthm.errors import InputError, LimitError, naming, quoted
from exacthm.formats.text_files import PathLike, read_text
from exacthm.formats.toml_files import toml_table

CLAIMS_VERSION = 1
_OF_A_FILE = ("title", "version", "quantities", "claims")
_OF_A_CLAIM = ("id", "statement", "for", "words", "potential", "integers", "reals")
_ALSO_CALLED = {"conditions": "for", "where": "for", "name": "id", "claim": "statement"}
# In double quotes, TOML reads the start of \beta, \frac, \rho or \theta as a control character.
_LOST_COMMAND = re.compile(r"[\b\f\r][a-z]|\t(?:imes|heta|au|ext|ilde|o\b)")


class Entry(NamedTuple):
    """One claim as it is written."""

    id: str
    statement: str
    conditions: list[str]
    words: str
    potential: str
    integers: list[str]
    reals: list[str]


class ClaimsFile(NamedTuple):
    title: str
    quantities: dict[str, str]
    claims: list[Entry]
    notes: list[str]


@contextmanager
def within(kind: str, name: str) -> Iterator[None]:
    """Put a claim's id, or a quantity's name, before a complaint about it."""
    try:
        yield
    except (InputError, LimitError) as error:
        raise error.within(f"{kind} {quoted(name, 200)}") from None


def read_claims_file(path: PathLike) -> ClaimsFile:
    guesses: list[str] = []
    text = read_text(path, guesses)
    notes = [f"{quoted(path, 200)} is not UTF-8, so it was read as Windows-1252"] * bool(guesses)
    with naming(path):
        table = toml_table(text, CLAIMS_VERSION, Decimal)
        _check_keys(table, _OF_A_FILE)
        title = _words(table, "title") or Path(path).name
        quantities, claims = _quantities(table.get("quantities", {})), _claims(table.get("claims"))
    notes += (
        f"the words of {quoted(claim.id, 200)} have a control character; "
        "for a backslash, put them in single quotes"
        for claim in claims
        if _LOST_COMMAND.search(claim.words)
    )
    return ClaimsFile(title, quantities, claims, notes)


def _check_keys(table: Mapping[str, object], allowed: Sequence[str]) -> None:
    for key in (key for key in table if key not in allowed):
        close = [name for name in allowed if name == _ALSO_CALLED.get(key)]
        close += get_close_matches(key[:100].lower(), allowed, 1)
        cure = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(allowed)}"
        if key in _OF_A_FILE:
            cure = "it goes at the top of the file, before any [table]"
        elif key in _OF_A_CLAIM:
            cure = "it goes under a line [[claims]]"
        raise InputError(f"unknown key {quoted(key)}", cure)


def _text(table: Mapping[str, object], key: str) -> str:
    value = table.get(key, "")
    if not isinstance(value, str):
        raise InputError(f"{key} must be a text in quotes, and is {quoted(value)}")
    return value.strip()


def _words(table: Mapping[str, object], key: str) -> str:
    """A text of several lines is one paragraph."""
    return " ".join(line.strip(" ") for line in _text(table, key).split("\n") if line.strip(" "))


def _texts(table: Mapping[str, object], key: str) -> list[str]:
    value = table.get(key, [])
    items = value if isinstance(value, list) else [value]
    texts = [item.strip() for item in items if isinstance(item, str)]
    if len(texts) < len(items):
        raise InputError(
            f"{key} must be a text in quotes or a list of them, and is {quoted(value)}"
        )
    return list(filter(None, texts))


def _quantities(table: object) -> dict[str, str]:
    if not isinstance(table, dict):
        raise InputError("quantities must be one table", "begin it with a line [quantities]")
    for head, text in table.items():
        with within("quantity", head):
            if head in _OF_A_FILE:
                raise InputError("it goes at the top of the file, before any [table]")
            if not isinstance(text, str):
                raise InputError(
                    f"it must be a text in quotes, and is {quoted(text)}",
                    'write one such as "hit basic -N N -d d"',
                )
    return table


def _claims(tables: object) -> list[Entry]:
    if tables is None or tables == []:
        raise InputError("it has no claims", "begin each with a line [[claims]]")
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError("claims must be a list of tables", "begin each with a line [[claims]]")
    claims: dict[str, Entry] = {}
    for number, table in enumerate(tables, 1):
        id = table.get("id")
        place = quoted(id, 200) if isinstance(id, str) and id.strip() else f"number {number}"
        try:
            claim = _claim(table)
            if claim.id in claims:
                raise InputError("an earlier claim has the same id")
        except InputError as error:
            raise error.within(f"claim {place}") from None
        claims[claim.id] = claim
    return list(claims.values())


def _claim(table: Mapping[str, object]) -> Entry:
    _check_keys(table, _OF_A_CLAIM)
    for key in ("id", "statement"):
        if not _text(table, key):
            raise InputError(f"it has no {key}")
    return Entry(
        _text(table, "id"),
        _words(table, "statement"),
        _texts(table, "for"),
        _words(table, "words"),
        _words(table, "potential"),
        _texts(table, "integers"),
        _texts(table, "reals"),
    )
