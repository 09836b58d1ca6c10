"""Ways to write a term so that a reader can see its sign."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import islice, product

from exacthm.checker.normal_form import Normaliser
from exacthm.checker.terms import free, minus, number, plus, substitute, variable
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.forms import term_of_polynomial
from exacthm.prover.terms import slack
from exacthm.prover.writing.tidying import ONE, ZERO, constant, is_linear, size, summands, tidy

_MOST_ORIGINS = 64
Least = Mapping[str, Node]  # a number that each variable is known to reach


def flipped(relation: Relation) -> Relation:
    return Relation(relation.right, relation.op.translate(str.maketrans("<>", "><")), relation.left)


@lru_cache(maxsize=64)
def least_values(known: tuple[Relation, ...]) -> Least:
    bounds = []
    for relation in known:
        terms = summands(tidy(slack(relation))) if relation.op not in ("==", "!=") else []
        letters = [(c, term) for c, term in terms if term != ONE]
        if len(letters) == 1 and letters[0][0] == 1 and letters[0][1].kind == "name":
            value = tidy(minus(letters[0][1], slack(relation)))
            bounds.append((constant(value) or 0, letters[0][1].text, value))
    return {name: value for _, name, value in sorted(bounds)}


def with_plain_sign(term: Node, least: Least) -> Node | None:
    """For a term of known sign. Each bracket is linear, or is rewritten with positive coefficients."""
    if term.kind == "add" and not is_linear(term):
        return _from_least_values(term, least)
    if term.kind in ("call", "add") or _is_even_power(term):
        return term
    inner = [with_plain_sign(part, least) for part in term.args]
    return term._replace(args=tuple(part for part in inner if part)) if all(inner) else None


def _is_even_power(term: Node) -> bool:
    return term.kind == "pow" and constant(term.args[1]) in (2, 4, 6, 8)


def has_sign(term: Node, least: Least, strictly: bool = False) -> bool:
    """Whether the least values alone show that a factorised quotient is defined, and not negative."""
    if term.kind == "mul":
        return all(has_sign(factor, least, strictly) for factor in term.args)
    if term.kind == "inv":
        return has_sign(term.args[0], least, strictly=True)
    if term.kind == "pow":
        return term.args[1].kind == "number" and has_sign(term.args[0], least, strictly)
    if _from_least_values(term, least) is None:
        return term == ZERO and not strictly
    return not strictly or bool(constant(tidy(substitute(term, least))))


def _from_least_values(term: Node, least: Least) -> Node | None:
    """A polynomial in the distances of its variables from some origin, with positive coefficients."""
    names = sorted(free(term))
    is_polynomial = all(
        part.kind not in ("call", "inv") and (part.kind != "pow" or part.args[1].kind == "number")
        for part in subterms(term)
    )
    if not (is_polynomial and least.keys() >= set(names)) or term == ZERO:
        return None
    ways = []
    for origin in islice(product(*(_origins(least[name]) for name in names)), _MOST_ORIGINS):
        pairs = list(zip(names, origin, strict=True))
        forms = Normaliser(substitute(term, {n: plus(variable(n), v) for n, v in pairs}))
        top = forms.forms[0].top
        if forms.forms[0].bottom.is_one() and all(c > 0 for c in top.coeffs()):
            back = {name: tidy(minus(variable(name), value)) for name, value in pairs}
            ways.append(substitute(tidy(term_of_polynomial(top, forms.atoms)), back))
    return min(ways, key=size, default=None)


def _origins(least: Node) -> list[Node]:
    """A smaller origin often leaves fewer terms."""
    return [least, *(number(n) for n in range(4) if n < (constant(least) or 0))]
