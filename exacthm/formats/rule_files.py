"""Rule files: TOML with a format version. docs/rules.md lists the keys."""

import tomllib
from typing import Any

from exacthm.errors import InputError, LimitError, quoted

RULE_VERSION = 1
MAX_RULE_CHARACTERS = 100_000_000


def rule_table(text: str) -> dict[str, Any]:
    """A decimal stays text, so that it is read exactly. A file with no version is of version 1."""
    if len(text) > MAX_RULE_CHARACTERS:
        raise LimitError(f"a rule file may have at most {MAX_RULE_CHARACTERS} characters")
    try:
        table = tomllib.loads(text, parse_float=lambda digits: digits.replace("_", ""))
    except ValueError as error:
        raise InputError(f'it is not TOML: {error}; a fraction needs quotes, as in "1/3"') from None
    except RecursionError:
        raise LimitError("it is nested too deeply") from None
    version = table.pop("version", 1)
    if str(version) != str(RULE_VERSION):
        raise InputError(
            f"it has format version {quoted(version)}, and this release reads {RULE_VERSION}"
        )
    return table
