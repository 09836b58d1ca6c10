"""A statement as displayed formulas, with the range of its variables."""

import re
from collections.abc import Iterable
from dataclasses import replace

from exacthm.checker.terms import Statement, variable
from exacthm.formats.pages import Block
from exacthm.formats.statements import Typesetter
from exacthm.numbers.syntax import Relation
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.lines import displayed as broken, width

_LINE = 84  # letters, as `width` counts them


class Formulas:
    """A paper with a notation of its own overrides `shortened` and `conditions`."""

    def __init__(self, setter: Typesetter) -> None:
        self._setter = setter

    def shortened(self, relations: Iterable[Relation]) -> tuple[Relation, ...]:
        return tuple(relations)

    def conditions(self, stated: Statement) -> list[str]:
        return [f"${one}$" for one in self._setter.relations(self.shortened(stated.conditions))]

    def inline(self, relation: Relation) -> str:
        return f"${self._setter.relations(self.shortened([relation]))[0]}$"

    def displayed(self, stated: Statement) -> list[Block]:
        """Short formulas share a line, and so do short conditions."""
        short = replace(stated, claims=self.shortened(stated.claims), conditions=())
        lines: list[str] = []
        for formula in self._setter.claims(short):
            if lines and width(joined := rf"{lines[-1]}, \qquad {formula}") < _LINE:
                lines[-1] = joined
            else:
                lines.append(formula)
        beside = self.scope(stated)
        words = re.sub(
            r"\$([^$]+)\$|([^$]+)", lambda part: part[1] or rf"\textrm{{{part[2]}}}", beside
        )
        fits = len(lines) == 1 and width(rf"{lines[0]} \qquad {words}") < _LINE
        lines = [broken(line, _LINE) for line in lines]
        if beside and fits:
            return [Block("display", rf"{lines[0]} \qquad {words}.")]
        rows = r", \\ ".join(lines) + "." * (not beside)
        display = rows if len(lines) == 1 else rf"\begin{{gathered}} {rows} \end{{gathered}}"
        return [Block("display", display), *[Block("paragraph", f"{beside}.")] * bool(beside)]

    def scope(self, stated: Statement) -> str:
        """Such as "for $N \\geq 1$, with real $x$". It is empty if nothing needs saying."""
        reals = [name for name in stated.variables() if name not in stated.integers]
        conditions = self.conditions(stated)
        parts = [f"for {', '.join(conditions)}"] * bool(conditions)
        if reals:
            parts.append(f"{'with' if conditions else 'for'} real {self._letters(reals)}")
        if stated.limit is not None and stated.limit.fixed:
            parts.append(f"at fixed {self._letters(stated.limit.fixed)}")
        return ", ".join(parts)

    def _letters(self, names: Iterable[str]) -> str:
        return listed([f"${self._setter.term(variable(name))}$" for name in names])
