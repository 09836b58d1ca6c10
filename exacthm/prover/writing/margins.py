"""Why an inequality holds: its witness in real terms."""

from contextlib import suppress
from typing import NamedTuple

from exacthm.checker.normal_form import Normaliser, vanishes
from exacthm.checker.terms import PRIME, free, minus, plus, substitute, times, variable
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node
from exacthm.prover.forms import term_of_form
from exacthm.prover.terms import opposite, slack
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.formulas import inline
from exacthm.prover.writing.outline import Fact, Shown
from exacthm.prover.writing.shortening import factorised, shortest, with_binomials
from exacthm.prover.writing.signs import has_sign, least_values, with_plain_sign
from exacthm.prover.writing.tidying import (
    ONE,
    ZERO,
    constant,
    is_linear,
    is_ranged,
    size,
    tidy,
    tidy_relation,
)

_STRICT = ("<", ">")
_LARGEST_SHOWN = 90


class Margin(NamedTuple):
    """The larger side minus the smaller is Σ weight·slack + rest, given the equations cited.

    A fact's slack is its own larger side minus its smaller. Weights and rest are not negative.
    """

    weights: dict[Fact, Node]
    rest: Node
    shifts: str = ""  # the rest's factors have positive coefficients in powers of these
    is_rest_positive: bool = False  # if so, it is the rest that makes the claim strict


def margin(shown: Shown) -> Margin:
    """With no weights if the witness multiplies the derived inequalities together."""
    brackets = _Brackets()
    whole = brackets.witness(shown)
    unknowns = {
        fact: _slack_name(i)
        for i, (relation, fact) in shown.cited.items()
        if fact is not None and relation.op not in ("==", "!=") and _slack_name(i) in free(whole)
    }
    if unknowns and shown.relation.op != "!=" and (weights := _weights(whole, unknowns, brackets)):
        nothing = dict.fromkeys(unknowns.values(), ZERO)
        rest, shifts = _plainest(substitute(whole, nothing), brackets, shown)
        strict = [fact for r, fact in shown.cited.values() if fact in weights and r.op in _STRICT]
        if shown.relation.op not in _STRICT or rest == ZERO:
            return Margin(weights, rest, shifts)
        if not strict or any(constant(weights[fact]) for fact in strict if fact):
            return Margin(weights, rest, shifts, is_rest_positive=not strict)
    return Margin({}, *_plainest(whole, brackets, shown))


def link_signs(op: str, found: Margin) -> tuple[str, str]:
    """How a chain of two links shares out `op`: to the rest's sign, and to the facts."""
    if not found.weights:
        return op, "=="
    return (op, op[0] + "=") if found.is_rest_positive else (op[0] + "=", op)


def moved(side: Node, rest: Node, is_up: bool) -> Node:
    """The side plus or minus the rest, which stays in one piece."""
    terms = side.args if side.kind == "add" else () if side == ZERO else (side,)
    return plus(*terms, rest if is_up else rest.args[0] if rest.kind == "neg" else opposite(rest))


def is_plain(shown: Shown) -> bool:
    """Whether it is enough to substitute equations, and to add inequalities or scale one."""
    if shown.relation.op == "==":
        return True
    found = margin(shown)
    weights = list(found.weights.values())
    is_scaled = len(weights) == 1 and constant(weights[0]) is not None
    return found.rest == ZERO and (is_scaled or all(weight == ONE for weight in weights))


def is_evident(shown: Shown) -> bool:
    """Whether it needs no step, and the difference is linear or a product with plain signs."""
    if shown.facts() or shown.relation.op == "==":
        return False
    difference, is_sign = tidy(slack(shown.relation)), ZERO in tidy_relation(shown.relation)
    return is_linear(difference) or (is_sign and with_plain_sign(difference, {}) is not None)


def needs_no_fact(shown: Shown) -> bool:
    """Whether it compares rational functions, and the ranges of the variables are enough."""
    op, least = shown.relation.op, least_values(shown.conditions)
    if op in ("==", "!=") or any(r.op == "==" for r, _ in shown.cited.values()):
        return False
    return any(has_sign(way, least, op in _STRICT) for way in factorised(slack(shown.relation)))


def _slack_name(place: int) -> str:
    return f"slack{place}{PRIME}"


class _Brackets:
    """Names for the quantities of known sign, so that tidying does not open them."""

    def __init__(self) -> None:
        self.values: dict[str, Node] = {}

    def witness(self, shown: Shown) -> Node:
        def written(term: Node) -> Node:
            if term.kind != "call" or term.text != "fact":
                term = term._replace(args=tuple(map(written, term.args)))
                return self._divisor(term) if term.kind in ("inv", "pow", "call") else term
            relation, _ = shown.cited[place := int(term.args[0].text)]
            if relation.op == "==":
                return ZERO
            self.values[name := _slack_name(place)] = tidy(slack(relation))
            return opposite(variable(name)) if relation.op in ("<", "<=") else variable(name)

        whole = written(shown.witness)
        return opposite(whole) if shown.relation.op in ("<", "<=") else whole

    def _divisor(self, term: Node) -> Node:
        """The witness spells out 2^N in facts to show its sign, which a reader sees at once."""
        if term.kind == "pow" and constant(tidy(term.args[1])) is not None:
            return term
        if is_ranged(term) or not free(term) & self.values.keys():
            return term
        plain = term._replace(args=tuple(shortest(self.opened(part)) for part in term.args))
        is_plain = term.kind != "inv" or with_plain_sign(plain.args[0], {}) is not None
        return plain if is_plain else term

    def opened(self, term: Node) -> Node:
        return substitute(term, self.values)

    def shown(self, term: Node) -> Node:
        return self.opened(tidy(self._collected(tidy(term))))

    def _collected(self, term: Node) -> Node:
        """(N − 4) + 3 is better read as N − 1, and then stays a bracket."""
        if is_ranged(term):
            return term
        if term.kind == "pow":  # an exponent stays open, so that it may be added to another
            base, exponent = term.args
            return term._replace(args=(self._collected(base), tidy(self.opened(exponent))))
        value = tidy(self.opened(term))
        if term.kind not in ("add", "name") or not is_linear(value):
            return term._replace(args=tuple(map(self._collected, term.args)))
        if value.kind != "add":
            return value
        name = next((n for n, v in self.values.items() if v == value), None)
        self.values[name := name or f"sum{len(self.values)}{PRIME}"] = value
        return variable(name)


def _weights(
    whole: Node, unknowns: dict[Fact, str], brackets: _Brackets
) -> dict[Fact, Node] | None:
    """None unless the witness is linear in these slacks."""
    nothing = dict.fromkeys(unknowns.values(), ZERO)
    with suppress(Rejected):
        rest, weights = substitute(whole, nothing), {}
        for fact, name in unknowns.items():
            forms = Normaliser(minus(substitute(whole, nothing | {name: ONE}), rest))
            weights[fact] = term_of_form(forms.forms[0], forms.atoms)
        total = plus(rest, *(times(weights[f], variable(name)) for f, name in unknowns.items()))
        if vanishes(minus(whole, total)):
            short = {fact: shortest(brackets.opened(weight)) for fact, weight in weights.items()}
            return {fact: weight for fact, weight in short.items() if weight != ZERO}
    return None


def _plainest(term: Node, brackets: _Brackets, shown: Shown) -> tuple[Node, str]:
    """As the witness has it, or factorised if the sign of each factor can still be read off.

    The words, if any, say how to see a sign that would take too long to show.
    """
    least = least_values(shown.conditions)
    ways = [brackets.shown(term)]
    for way in (way for way in factorised(brackets.opened(term)) if way.kind != "neg"):
        if plain := with_plain_sign(way := with_binomials(way), least):
            ways.insert(0, plain)
            shifts = [
                tidy(minus(variable(name), least[name]))
                for name in sorted(free(way) & least.keys())
            ]
            if plain != way and min(map(size, ways)) > max(_LARGEST_SHOWN, size(way) + 10):
                return way, listed(list(map(inline, shifts)))
    return min(ways, key=size), ""
