"""The format versions of a certificate. Each statement is written in the oldest that can hold it."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

from exacthm.checker.terms import Statement, free
from exacthm.checker.trusted import arities
from exacthm.numbers.syntax import Node, subterms

FORMAT = "exacthm-certificate"
VERSION = 1  # an ordinary statement, which every release reads
PROGRAM_VERSION = 3  # a statement about a program
CHAIN_VERSION = 4  # one about a whole chain
WIDER_VERSION = 5  # an ordinary statement that version 1 cannot express
STRINGS_VERSION = 6  # one about a walk on strings
MODEL_VERSIONS = (PROGRAM_VERSION, CHAIN_VERSION, STRINGS_VERSION)
NEWEST = STRINGS_VERSION


def version_of(records: Iterable[Mapping[str, Any]]) -> int:
    """That of an ordinary statement, from its own record and those of its lemmas."""
    return WIDER_VERSION if any(map(_is_wider, records)) else VERSION


def _is_wider(record: Mapping[str, Any]) -> bool:
    """Version 1 has exp, but not its sign in a witness, its powers or its Taylor polynomials."""
    if "knowing" in record["proof"]:
        return True
    text = json.dumps([record["statement"], record["proof"], record["witnesses"]])
    if re.search(r"\b(log|sqrt) *\(|exp-taylor", text) or re.search(
        r"\bexp *\(", str(record["witnesses"])
    ):
        return True
    statement = Statement.read(record["statement"], arities())
    if statement.limit and not statement.limit.order:
        return True
    return any(_is_power_of_exp(part) for side in statement.sides() for part in subterms(side))


def _is_power_of_exp(term: Node) -> bool:
    if term.kind != "pow" or not free(term.args[1]):
        return False
    return any(part[:2] == ("call", "exp") for part in subterms(term.args[0]))
