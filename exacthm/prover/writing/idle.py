"""A lemma need not range over a variable that neither its claims nor its proof mention."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from exacthm.checker.terms import Statement, free, plus, shifted, variable
from exacthm.formats.pages import Block
from exacthm.numbers.syntax import Relation
from exacthm.prover.terms import sides_of, slack
from exacthm.prover.writing.formulas import term_latex
from exacthm.prover.writing.shortening import balanced
from exacthm.prover.writing.tidying import ZERO, constant, is_linear, summands, tidy


def without_idle(lemma: Statement, proof: Sequence[Block]) -> Statement:
    maths = " ".join(
        block.text if block.kind == "display" else " ".join(block.text.split("$")[1::2])
        for block in proof
    )
    for name in sorted(set(lemma.variables()) - free(*sides_of(lemma.claims))):
        if not re.search(rf"(?<![A-Za-z\\]){re.escape(term_latex(variable(name)))}", maths):
            lemma = _without(name, lemma)
    return lemma


def _without(name: str, lemma: Statement) -> Statement:
    """Under the conditions for such a value to exist, where Fourier's elimination is exact."""
    kept, bounds = [], {1: list[Relation](), -1: list[Relation]()}
    is_whole = name in lemma.integers
    for condition in lemma.conditions:
        room = tidy(slack(condition))
        if name not in free(condition.left, condition.right):
            kept.append(condition)
            continue
        factors = {term: c for c, term in summands(room)}
        is_exact = not is_whole or (
            free(room) <= lemma.integers and all(c.q == 1 for c in factors.values())
        )
        sign = factors.get(variable(name), 0)
        if condition.op in ("==", "!=") or sign not in (1, -1) or not is_linear(room):
            return lemma
        if not is_exact or any(term.kind == "add" for term in factors):
            return lemma
        op = condition.op.replace("<", ">")
        room, op = (shifted(room, -1), ">=") if is_whole and op == ">" else (room, op)
        bounds[int(sign)].append(Relation(room, op, ZERO))
    for low, high in product(bounds[1], bounds[-1]):
        op = ">=" if low.op == high.op == ">=" else ">"
        if free(room := tidy(plus(low.left, high.left))):
            kept.append(balanced(Relation(room, op, ZERO)))
        elif (constant(room) or 0) <= 0:
            return lemma
    return replace(lemma, conditions=tuple(dict.fromkeys(kept)))
