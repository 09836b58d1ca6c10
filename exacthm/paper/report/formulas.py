"""Statements in the paper's notation for strings."""

import re
from collections.abc import Iterable

from exacthm.checker.terms import Statement, call, variable
from exacthm.formats.statements import Typesetter
from exacthm.ledger.report.formulas import Formulas
from exacthm.numbers.syntax import Node, Relation
from exacthm.paper.definitions.quantities import DESCRIBED
from exacthm.paper.verifying.claim import apart, ones, statement
from exacthm.paper.verifying.finite_check import read

_STRINGS = "lxyz"
_SHORTHAND = {"ones": r"\lvert #1\rvert", "dist": r"\mathrm{dist}(#1,#2)"}


def _term(text: str) -> Node:
    return read(statement(f"{text} == 0")).claims[0].left


def _shorthands() -> dict[Node, Node]:
    """The ledger spells out the number of ones and the distance as sums over the bits."""
    short = {_term(ones(x)): call("ones", variable(x)) for x in _STRINGS}
    pairs = ((x, y) for x in _STRINGS for y in _STRINGS)
    return short | {_term(apart(x, y)): call("dist", variable(x), variable(y)) for x, y in pairs}


_SHORT = _shorthands()


def _shortened(term: Node) -> Node:
    return _SHORT.get(term) or term._replace(args=tuple(map(_shortened, term.args)))


def _among_strings(names: list[str]) -> str:
    return rf"${', '.join(names)} \in \{{0,1\}}^N$"


class _OnStrings(Formulas):
    def __init__(self) -> None:
        super().__init__(Typesetter(DESCRIBED))
        self._setter.templates |= _SHORTHAND

    def shortened(self, relations: Iterable[Relation]) -> tuple[Relation, ...]:
        return tuple(
            Relation(_shortened(left), op, _shortened(right)) for left, op, right in relations
        )

    def conditions(self, stated: Statement) -> list[str]:
        """Strings and parities are named as such, where the ledger has only inequalities and signs."""
        shown: list[str] = []
        strings: list[str] = []
        for condition in super().conditions(stated):
            if string := re.fullmatch(r"\$0 \\leq ([xyz]) \\leq 2\^\{N\} - 1\$", condition):
                place = shown.index(_among_strings(strings)) if strings else len(shown)
                strings.append(string[1])
                shown[place : place + 1] = [_among_strings(strings)]
            elif parity := re.fullmatch(r"\$\(-1\)\^\{([^{}]+)\} = (-?)1\$", condition):
                shown.append(f"${parity[1]}$ {'odd' if parity[2] else 'even'}")
            else:
                shown.append(condition)
        return shown


FORMULAS = _OnStrings()
