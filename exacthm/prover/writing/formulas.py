"""Terms and relations as LaTeX, arranged to be read and to break across lines."""

import re
from collections.abc import Sequence

from exacthm.checker.terms import BUILT_IN, Statement, call, times, variable
from exacthm.checker.trusted import FUNCTIONS, own_names
from exacthm.formats.statements import Typesetter
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.terms import inverse, opposite
from exacthm.prover.writing.lines import DIGIT_GAP, TALL, width
from exacthm.prover.writing.tidying import ONE, is_ranged

TIMES = "·"  # names a product whose factors are shown apart
SLASH = "/"  # names a quotient that is shown on one line
_WIDEST_NUMERATOR = 36
_WIDEST_DENOMINATOR = 48
_LONGEST_NUMBER = 40


class _Setter(Typesetter):
    def _bare(self, node: Node) -> tuple[str, int]:
        kind, text, args = node
        if node[:2] == ("call", TIMES):
            return self._times(*args)
        if node[:2] == ("call", SLASH):
            return "/".join(map(self.term, args)), 0
        if kind == "call" and text not in (*self.templates, *BUILT_IN, *own_names()):
            letter = r"\Delta" if text[0] == "Δ" else text[0]
            head = letter + f"_{{{text[1:]}}}" * bool(text[1:])
            arguments = f"({', '.join(map(self.term, args))})" * bool(args)
            return head + arguments, super()._bare(ONE)[1]
        shown, binding = super()._bare(node)
        if kind == "number" and len(text) > _LONGEST_NUMBER and text.isdigit():
            return DIGIT_GAP.join(re.findall(".{1,10}", text)), binding
        if kind == "pow" and is_ranged(args[0]):
            return rf"\bigl({self.term(args[0])}\bigr)^{{{self.term(args[1])}}}", binding
        if kind == "pow" and args[0][:2] == ("call", "factorial"):
            return f"({self.term(args[0])})^{{{self.term(args[1])}}}", binding
        if kind == "pow" and args[0].kind == "call" and "^" not in (base := self.term(args[0])):
            is_subscripted = args[0].text in ("bit", "harmonic", "binomial")
            return (f"{base}^{{{self.term(args[1])}}}" if is_subscripted else shown), binding
        if node[:2] == ("call", "bit") and args[0].kind != "name":
            return f"({self.term(args[0])})_{{{self.term(args[1])}}}", binding
        if kind == "call" and text in FUNCTIONS:
            shown = re.sub(r"\(([^()]*\\frac[^()]*)\)$", r"\\bigl(\1\\bigr)", shown)
        return shown, binding

    def _times(self, *factors: Node) -> tuple[str, int]:
        if len(factors) == 1:
            return self._bare(factors[0])
        binding = super()._bare(times(variable("a"), variable("b")))[1]
        return r" \cdot ".join(self.term(factor, binding) for factor in factors), binding


_SETTER = _Setter()


def term_width(term: Node) -> int:
    return width(term_latex(term))


def _arranged(term: Node, only_if_wide: bool = False) -> Node:
    """Factorials go below the line, and what is tall or wide stands beside a fraction."""
    term = term._replace(args=tuple(_arranged(part, only_if_wide) for part in term.args))
    if term.kind == "call" and term.text == "invfact":
        return inverse(call("factorial", *term.args))
    if term.kind == "inv" and width(_SETTER.term(term)) > _WIDEST_DENOMINATOR:
        return _reciprocal(term.args[0])
    if only_if_wide and width(_SETTER.term(term)) <= _WIDEST_DENOMINATOR:
        return term
    if term.kind == "pow" and term.args[0].kind == "inv" and term.args[1].kind == "number":
        return inverse(term._replace(args=(term.args[0].args[0], term.args[1])))
    below = [f for f in term.args if f.kind == "inv"] if term.kind == "mul" else []
    if not below:
        return term
    above = [factor for factor in term.args if factor.kind != "inv"]
    if width(_SETTER.term(times(*below))) > _WIDEST_DENOMINATOR:
        return times(*above, _reciprocal(times(*(factor.args[0] for factor in below))))
    beside = [factor for factor in above if _stands_beside(factor)]
    if _stands_beside(times(*(factor for factor in above if factor not in beside))):
        beside = above
    below.sort(key=lambda f: (f.args[0].kind != "number", "!" in _SETTER.term(f)))
    return times(times(ONE, *(f for f in above if f not in beside), *below), *beside)


def _reciprocal(term: Node) -> Node:
    return Node("pow", args=(term, opposite(ONE)))


def _stands_beside(factor: Node) -> bool:
    latex = _SETTER.term(factor)
    return bool(re.search(TALL, latex)) or width(latex) > _WIDEST_NUMERATOR


def _sides_arranged(relations: Sequence[Relation], only_if_wide: bool) -> tuple[Relation, ...]:
    return tuple(
        Relation(_arranged(left, only_if_wide), op, _arranged(right, only_if_wide))
        for left, op, right in relations
    )


def term_latex(term: Node) -> str:
    return _SETTER.term(_arranged(term))


def chains(relations: Sequence[Relation]) -> list[str]:
    return _SETTER.relations(_sides_arranged(relations, only_if_wide=False))


def inline(item: Node | Relation) -> str:
    return f"${chains([item])[0] if isinstance(item, Relation) else term_latex(item)}$"


def inline_chains(relations: Sequence[Relation]) -> list[str]:
    return [f"${latex}$" for latex in chains(relations)]


def as_written(statement: Statement) -> tuple[list[str], list[str]]:
    """Its claims and its conditions. Only a fraction that is too wide for a line changes shape."""
    claims = _sides_arranged(statement.claims, only_if_wide=True)
    return (
        _SETTER.claims(Statement(claims, (), statement.integers, statement.limit)),
        _SETTER.relations(_sides_arranged(statement.conditions, only_if_wide=True)),
    )
