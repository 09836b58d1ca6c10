"""The letters of a theorem: the user's names, and ours, which must differ from them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property
from string import ascii_letters

from exacthm.checker.terms import call, free, fresh, indexed, names_in, shifted, times, variable
from exacthm.checker.trusted import FUNCTIONS
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.terms import inverse, operands, opposite, with_index
from exacthm.prover.writing.document import Document
from exacthm.prover.writing.formulas import SLASH, chains, term_latex
from exacthm.prover.writing.lines import displayed
from exacthm.prover.writing.tidying import ONE, power, tidy

_GREEK = {
    unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda"): letter
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_SUBSCRIPTED = re.compile(r"([A-Za-z]+?|[α-ω])(?:_([A-Za-z0-9]+)|([0-9]+))")
_RESERVED = {*FUNCTIONS, *"oOeP"}  # the typesetter's own, and what a reader would mistake
_INDICES = "jklmniuvw"


def display(latex: str) -> str:
    return rf"\[ {displayed(latex)} \]"


def marks(items: Sequence[object], last: str) -> list[str]:
    """What follows each item of a list."""
    return [*[","] * len(items[1:]), last]


def typeset(term: Node) -> str:
    """A dot between factors is kept only where a number or a fraction follows."""
    return re.sub(r" \\cdot (?![0-9]|\\frac)", r"\\,", term_latex(_flattened(term)))


def equality(*sides: Node) -> str:
    return " = ".join(map(typeset, sides))


def relation_latex(relation: Relation) -> str:
    return chains([Relation(_flattened(relation.left), relation.op, _flattened(relation.right))])[0]


def _flattened(term: Node, is_in_fraction: bool = False) -> Node:
    """With p^(−N) and (q/p)^N, so that fewer fractions stand within fractions."""
    is_fraction = term.kind == "mul" and any(part.kind == "inv" for part in term.args)
    inside = is_fraction or (is_in_fraction and term.kind == "inv")
    parts = tuple(_flattened(part, inside) for part in term.args)
    if term.kind == "add":
        parts = tuple(_as_power(part, is_in_fraction) for part in parts)
    if term.kind == "pow" and free(parts[1]):
        parts = (_slashed(parts[0]), parts[1])
    if is_fraction:
        return times(*_absorbed(parts))
    return term._replace(args=parts)


def _absorbed(factors: Sequence[Node]) -> Sequence[Node]:
    """3·2^N/2 is 3·2^(N − 1)."""
    for place, factor in enumerate(factors):
        if factor.kind == "pow" and factor.args[0].kind == "number" and free(factor):
            base, exponent = factor.args
            if inverse(base) in factors:
                kept = [
                    *factors[:place],
                    power(base, tidy(shifted(exponent, -1))),
                    *factors[place + 1 :],
                ]
                kept.remove(inverse(base))
                return kept
    return factors


def _slashed(base: Node) -> Node:
    base = tidy(base)
    *above, last = operands(base.args[0] if base.kind == "neg" else base, "mul")
    if last.kind != "inv" or last.args[0].args or any(part.args for part in above):
        return base
    top = opposite(times(*above)) if base.kind == "neg" else times(*above)
    return call(SLASH, top, last.args[0])


def _as_power(term: Node, is_in_fraction: bool) -> Node:
    if term.kind == "neg":
        return opposite(_as_power(term.args[0], is_in_fraction))
    *above, last = operands(term, "mul")
    if above not in ([], [ONE]) or last.kind != "inv":
        return term
    (below,) = last.args
    base, exponent = below.args if below.kind == "pow" else (below, ONE)
    if free(exponent) or (is_in_fraction and base.kind == "name"):
        return power(base, tidy(opposite(exponent)))
    return term


def row(terms: Sequence[Node]) -> str:
    """A tuple, or its only part."""
    shown = ", ".join(map(term_latex, terms))
    return shown if len(terms) == 1 else f"({shown})"


def _usual(name: str) -> str:
    """lambda is a Greek letter, and s_ab and x1 have subscripts."""
    parts = _SUBSCRIPTED.fullmatch(name)
    if parts and len(_GREEK.get(parts[1], parts[1])) == 1:
        stem, below = parts[1], parts[2] or parts[3]
    else:
        stem, below = name, ""
    shown = term_latex(variable(_GREEK.get(stem, stem)))
    if not below:
        return shown
    return f"{shown}_{{{below if below.isdigit() else _usual(below)}}}"


class Notation:
    """`names` are the user's, and `indices` those of the sums in the proof."""

    def __init__(
        self, names: Iterable[str], indices: Iterable[str] = (), document: Document | None = None
    ) -> None:
        self.names = set(names)
        stems = {parts[1] for name in self.names if (parts := _SUBSCRIPTED.fullmatch(name))}
        self._users = {*self.names, *stems}
        self.taken = {*self._users, *indices}
        self.taken |= {_GREEK[name] for name in self.taken if name in _GREEK}
        self._hides_harmonic = "H" in self.taken
        self._letters: dict[str, str] = {}
        self.document = document or Document()

    def letter(self, meaning: str, wishes: str) -> str:
        """The same each time for one meaning. The first wish may be a reserved letter."""
        if meaning not in self._letters:
            others = (c for c in wishes[1:] + ascii_letters if c not in _RESERVED)
            unused = (c for c in (wishes[0], *others) if c not in self.taken)
            self._letters[meaning] = next(unused, None) or fresh(wishes[0], self.taken)
            self.taken.add(self._letters[meaning])
        return self._letters[meaning]

    @cached_property
    def dummy(self) -> str:
        """For a sum that has no part in the proof's own, so it may share an index with them."""
        is_free = "j" not in self._users and "j" not in self._letters.values()
        self.taken.add("j")
        return "j" if is_free else self.index(0)

    def index(self, place: int) -> str:
        return self.letter(f"index {place}", _INDICES)

    def plain(self, term: Node, depth: int = 0) -> Node:
        """An index that hides a user's name, or is no single letter, is renamed."""
        if (ranging := indexed(term)) is None:
            return term._replace(args=tuple(self.plain(part, depth) for part in term.args))
        if ranging.name in self.names or len(ranging.name) > 1:
            while self.index(depth) in names_in(term):
                depth += 1
            ranging = with_index(ranging, self.index(depth))
        body, low, high = (self.plain(x, depth + 1) for x in (ranging.body, *ranging[2:]))
        return ranging._replace(body=body, low=low, high=high).term()

    def harmonic(self, lines: Sequence[str]) -> str:
        """The definition of the harmonic numbers, if these lines have any."""
        text = " ".join(lines)
        has_orders = bool(re.search(r"\}\^\{\([0-9]+\)\}", text))
        symbol = f"harmonic {self._hides_harmonic}"
        if "H_{" not in text or not self.document.is_new(symbol + " of any order" * has_orders):
            return ""
        self.document.is_new(symbol)
        j, n = self.dummy, self.letter("classical 1", "nuvw")
        words = rf"Here $H_{{{n}}} = \sum_{{{j}=1}}^{{{n}}} 1/{j}$"
        if not has_orders:
            return f"{words}."
        m = self.letter("classical 2", "muvw")
        return rf"{words} and $H_{{{n}}}^{{({m})}} = \sum_{{{j}=1}}^{{{n}}} 1/{j}^{{{m}}}$."

    def introduced(self, lines: Sequence[str]) -> list[str]:
        """Finished, and after the definition of the harmonic numbers if they need it."""
        opening = self.harmonic(lines).replace("Here", "Below,")
        return self.finished("\n".join([*[opening] * bool(opening), *lines])).split("\n")

    def finished(self, latex: str) -> str:
        """With each name in its usual form, unless two would then look alike."""
        if self._hides_harmonic:
            latex = latex.replace("H_{", r"\mathcal{H}_{")
        forms = {term_latex(variable(name)): _usual(name) for name in self.names}
        for written, usual in forms.items():
            if written != usual and list(forms.values()).count(usual) == 1:
                latex = latex.replace(written, usual)
        for letter in set(self._letters.values()) & set(_GREEK.values()):  # as a function's name
            latex = latex.replace(letter, term_latex(variable(letter)))
        return latex
