"""Rule files. docs/rules.md lists the keys."""

from typing import Any

from exacthm.errors import LimitError
from exacthm.formats.toml_files import toml_table

RULE_VERSION = 1
MAX_RULE_CHARACTERS = 100_000_000


def rule_table(text: str) -> dict[str, Any]:
    """A decimal stays text, so that it is read exactly."""
    if len(text) > MAX_RULE_CHARACTERS:
        raise LimitError(f"a rule file may have at most {MAX_RULE_CHARACTERS} characters")
    return toml_table(text, RULE_VERSION, lambda digits: digits.replace("_", ""))
