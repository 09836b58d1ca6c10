"""TOML with a format version, as rule files and claims files are."""

import re
import tomllib
from collections.abc import Callable
from typing import Any

from exacthm.errors import InputError, LimitError, quoted
from exacthm.formats.controls import printable

MAX_NESTING, MAX_INTEGER_BITS = 100, 14_000
# The parser takes quadratic time and memory over a key such as a.a.a…
_DEEP_KEY = re.compile(
    rf"""(?:^|[\[{{,])(?:[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.){{{MAX_NESTING}}}""",
    re.MULTILINE,
)


def toml_table(text: str, newest: int, decimals: Callable[[str], object]) -> dict[str, Any]:
    """Less its version, which is 1 if it has none. `decimals` reads those, so no float is made."""
    text = re.sub("[\xa0\u2007\u202f]", " ", text)  # no-break spaces, from a page that was copied
    if _DEEP_KEY.search(text):
        raise LimitError("it is nested too deeply")
    try:
        table = tomllib.loads(text, parse_float=decimals)
    except ValueError as error:
        raise InputError(f"it is not TOML: {_fault(error, text)}") from None
    except RecursionError:
        raise LimitError("it is nested too deeply") from None
    _check_values(table)
    version = table.pop("version", 1)
    if str(version) not in map(str, range(1, newest + 1)):
        raise InputError(
            f"it has format version {quoted(version)}, and this release reads {newest}",
            "upgrade exacthm" if type(version) is int and version > newest else "",
        )
    return table


def _fault(error: ValueError, text: str) -> str:
    place = re.search(r"at line ([0-9]+), column [0-9]+\)$", str(error))
    if place is None:
        return printable(str(error).partition(";")[0][:200])
    line = text.split("\n")[int(place[1]) - 1]
    cure = '; a fraction or an expression needs quotes, as in "1/3"' * ("=" in line or "/" in line)
    if "\\" in line:
        cure = "; a text with a backslash needs single quotes"
    elif re.search("[“”‘’]", line):
        cure = "; a text needs quotes, and straight ones"
    return f"{printable(str(error)[-200:])}, in {quoted(line, 60)}{cure}"


def _check_values(value: Any, depth: int = 0) -> None:
    """Python could not even print these in a complaint."""
    if depth > MAX_NESTING:
        raise LimitError("it is nested too deeply")
    if isinstance(value, int) and value.bit_length() > MAX_INTEGER_BITS:
        raise LimitError(f"an integer with no quotes may have at most {MAX_INTEGER_BITS} bits")
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            _check_values(item, depth + 1)
