"""A statement about a walk on strings that never stops: a mean, or the law of the distance.

docs/certificates.md has the JSON, and Coq's StringChainLanguage.v says what it means.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import cast

from exacthm.checker.chains import statement as chains
from exacthm.checker.programs import term
from exacthm.checker.strings import statement as strings
from exacthm.numbers.syntax import unparse


@dataclass(frozen=True)
class StringChain(strings.StringStatement, chains.ChainStatement):
    """`after` is the mean of `of` after the steps. There is a stationary law on the strings, and
    under each one `of` has the mean `long_run`, and the distance has the `law`.
    """

    @classmethod
    def of_data(cls, data: Mapping[str, object]) -> "StringChain":
        walk = cast(strings.WalkData, data["strings"])
        ends = {"from": "0", "to": walk["sites"], "start": walk.get("start", "0")}
        program = {"rates": False, "variables": [{"name": walk["distance"], **ends}]}
        own = {**data, "program": {**program, "commands": []}, "states": []}
        chain = chains.ChainStatement.of_data(cast(chains.StatementData, own))
        found = cls(**vars(chain), **strings.read_walk(walk))
        found.check()
        return found

    def quantities(self) -> tuple[str, ...]:
        return "long_run", "after"

    def of_distances(self) -> chains.ChainStatement:
        """The same claims about a chain that has no commands yet."""
        own = {one.name: getattr(self, one.name) for one in fields(chains.ChainStatement)}
        chain = chains.ChainStatement(**own)
        if self.steps is None or not self.is_uniform:
            return chain
        return replace(chain, drawn_start=term(wrong_site(unparse(self.letters))))


def wrong_site(letters: str) -> str:
    """The chance of one, in a uniform string."""
    return f"1 - 1/{letters}" if letters.isalnum() else f"1 - 1/({letters})"


def is_endless(data: Mapping[str, object]) -> bool:
    return data.keys().isdisjoint(("to", "avoid"))


def string_statement(data: Mapping[str, object]) -> strings.StringStatement:
    if is_endless(data):
        return StringChain.of_data(data)
    return strings.StringStatement.of_data(cast(strings.StatementData, data))
