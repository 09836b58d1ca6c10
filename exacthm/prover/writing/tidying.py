"""Clear away what substitution leaves behind, such as (d + 1) − 1, 1·x or a sum of one term.

A tidied term keeps its shape otherwise, and has the same value wherever the original has one.
"""

from contextlib import suppress
from functools import lru_cache
from math import comb, factorial

from flint import fmpq

from exacthm.checker.effort import NODE, spend
from exacthm.checker.normal_form import Normaliser
from exacthm.checker.terms import (
    PRIME,
    call,
    free,
    indexed,
    is_elementary,
    literal,
    minus,
    number,
    plus,
    substitute,
    times,
    variable,
)
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.forms import term_of_form
from exacthm.prover.terms import inverse, operands, opposite

ZERO, ONE = number(0), number(1)
_MINUS_ONE = number(-1)
_VALUES = {
    call("log", ONE): ZERO,
    call("log", call("exp", ONE)): ONE,
    call("exp", ZERO): ONE,
    call("exp", _MINUS_ONE): inverse(call("exp", ONE)),
}
_MOST_BITS = 40  # a larger power or factorial reads better unevaluated
_LARGEST_FACTORIAL = 12
Terms = list[tuple[fmpq, Node]]


def power(base: Node, exponent: Node) -> Node:
    return base if exponent == ONE else Node("pow", args=(base, exponent))


def size(term: Node) -> int:
    """How much there is to read. Letters count for more than digits, and factorials for most."""
    weights = {"name": 3, "neg": 1, "call": 4}
    return sum(
        weights.get(part.kind, 2) + len(part.text) // 3 * (part.kind == "number")
        for part in subterms(term)
    )


@lru_cache(maxsize=16_384)
def shape(term: Node) -> Node:
    """The same for terms that differ only in the order of terms or factors, or in an index's name."""
    if ranging := indexed(term):
        index = variable(f"{sum(map(is_ranged, subterms(term)))}{PRIME}")
        term = ranging._replace(body=tidy(ranging.at(index)), name=index.text).term()
    args = tuple(map(shape, term.args))
    return term._replace(args=tuple(sorted(args)) if term.kind in ("add", "mul") else args)


def is_ranged(term: Node) -> bool:
    """A sum or a product over an index."""
    return term.kind == "call" and len(term.args) == 2 and term.args[1].kind == "tuple"


def constant(term: Node) -> fmpq | None:
    """The value of a tidy term, if it is a plain number."""
    coefficient, rest = split(term)
    return coefficient if rest == ONE else None


def gap(first: Node, second: Node) -> int | None:
    """first − second, if that is a fixed integer."""
    return _whole(_collected(_terms(tidy(minus(first, second)), fmpq(1), deep=True)))


def _whole(terms: Terms) -> int | None:
    if not terms:
        return 0
    return int(terms[0][0]) if [t for _, t in terms] == [ONE] and terms[0][0].q == 1 else None


def split(term: Node) -> tuple[fmpq, Node]:
    """A tidy term as a number times the rest."""
    if term.kind == "neg":
        coefficient, rest = split(term.args[0])
        return -coefficient, rest
    coefficient, kept = fmpq(1), []
    for factor in operands(term, "mul"):
        if factor.kind == "number":
            coefficient *= literal(factor.text)
        elif factor.kind == "inv" and factor.args[0].kind == "number" and factor.args[0] != ZERO:
            coefficient /= literal(factor.args[0].text)
        else:
            kept.append(factor)
    return coefficient, times(*kept)


def _scaled(coefficient: fmpq, rest: Node) -> Node:
    if coefficient == 0 or rest == ONE:
        return number(coefficient)
    factors = operands(rest, "mul")
    product = times(
        *[number(abs(coefficient.p))] * (abs(coefficient.p) != 1),
        *(factor for factor in factors if factor.kind != "inv"),
        *[inverse(number(coefficient.q))] * (coefficient.q != 1),
        *(factor for factor in factors if factor.kind == "inv"),
    )
    return opposite(product) if coefficient < 0 else product


def summands(term: Node) -> Terms:
    """The terms of a tidy sum, each with its coefficient."""
    return [split(part) for part in operands(term, "add") if part != ZERO]


def is_linear(term: Node) -> bool:
    return all(t == ONE or t.kind == "name" for _, t in _terms(term, fmpq(1), deep=True))


@lru_cache(maxsize=16_384)
def tidy(term: Node) -> Node:
    spend(NODE * (1 + len(term.args)))
    if term.kind in ("number", "name"):
        return term
    if term.kind == "add":
        return _sum(plus(*map(_summand, term.args)))
    if term.kind in ("mul", "neg", "inv", "pow"):
        return _Product(term).term()
    term = term._replace(args=tuple(map(_argument, term.args)))
    if is_ranged(term):
        return _written_out(term)
    if is_elementary(term):
        term = call(term.text, cancelled(*term.args))
        return _VALUES.get(term, term)
    return _evaluated(term) if term.kind == "call" else term


def _summand(term: Node) -> Node:
    """A subtracted bracket keeps its inside, for `_terms` to open or not."""
    inside = tidy(term.args[0]) if term.kind == "neg" else term
    return opposite(inside) if inside.kind == "add" and term.kind == "neg" else tidy(term)


def cancelled(term: Node) -> Node:
    """A rational function in lowest terms, if it has fractions within fractions or is long."""
    with suppress(Rejected):
        forms = Normaliser(term)
        if forms.is_plain(forms.forms[0].top * forms.forms[0].bottom):
            short = _argument(term_of_form(forms.forms[0], forms.atoms))
            divisors = (part.args[0] for part in subterms(term) if part.kind == "inv")
            is_nested = any(part.kind == "inv" for each in divisors for part in subterms(each))
            return short if is_nested or 3 * size(short) <= 2 * size(term) else term
    return term


def _argument(term: Node) -> Node:
    """2N − 2, and not 2(N − 1)."""
    term = tidy(term)
    return _sum(term) if is_linear(term) else term


def _is_increment(term: Node) -> bool:
    """f(a) − f(b), which reads as one quantity."""
    terms = summands(term)
    heads = {rest[:2] if rest.kind == "call" and not is_ranged(rest) else None for _, rest in terms}
    return [c for c, _ in terms] == [1, -1] and len(heads) == 1 and None not in heads


def tidy_relation(relation: Relation) -> Relation:
    return Relation(tidy(relation.left), relation.op, tidy(relation.right))


def _terms(term: Node, scale: fmpq, deep: bool) -> Terms:
    """With `deep`, all brackets are opened, even if a number multiplies them."""
    found: Terms = []
    for coefficient, rest in summands(term):
        if rest.kind == "add" and (deep or (abs(coefficient) == 1 and not _is_increment(rest))):
            found += _terms(rest, scale * coefficient, deep)
        else:
            found.append((scale * coefficient, rest))
    return found


def _collected(terms: Terms) -> Terms:
    totals: dict[Node, fmpq] = {}
    for coefficient, rest in terms:
        totals[rest] = totals.get(rest, fmpq(0)) + coefficient
    return [(coefficient, rest) for rest, coefficient in totals.items() if coefficient != 0]


def _sum(term: Node) -> Node:
    terms = _collected(_terms(term, fmpq(1), deep=False))
    opened = _collected(_terms(term, fmpq(1), deep=True))
    if is_linear(term):
        terms = sorted(opened, key=lambda pair: (pair[1] == ONE, pair[1].text))
    elif len(opened) <= len(terms):
        terms = opened
    leader = next((pair for pair in terms if pair[0] > 0), None)
    if leader is not None:
        terms.sort(key=lambda pair: pair is not leader)
    return plus(*(_rescaled(*pair) for pair in terms))


def _rescaled(coefficient: fmpq, rest: Node) -> Node:
    """2^N + 2^N is 2^(N + 1)."""
    term = _scaled(coefficient, rest)
    return tidy(term) if rest.kind == "pow" and rest.args[0].kind == "number" else term


class _Product:
    """A number times powers. m! is kept as invfact(m) to the power −1."""

    def __init__(self, term: Node) -> None:
        self.coefficient = fmpq(1)
        self.exponents: dict[Node, list[tuple[int, Node]]] = {}
        self._gather(term, 1)

    def _gather(self, term: Node, count: int, is_tidy: bool = False) -> None:
        kind, text, args = term
        if kind in ("mul", "neg", "inv"):
            self.coefficient *= -1 if kind == "neg" and count % 2 else 1
            for factor in args:
                self._gather(factor, -count if kind == "inv" else count, is_tidy)
        elif kind == "pow":
            self._gather_power(tidy(args[0]), tidy(args[1]), count)
        elif not is_tidy:
            self._gather(tidy(term), count, is_tidy=True)
        elif kind == "number" and _is_small(literal(text), count):
            self.coefficient *= literal(text) ** count
        elif kind == "add" and all(c < 0 for c, _ in summands(term)):
            self._gather(opposite(plus(*(_scaled(-c, t) for c, t in summands(term)))), count)
        elif kind == "call" and text == "factorial":
            self.exponents.setdefault(call("invfact", *args), []).append((-count, ONE))
        else:
            self.exponents.setdefault(term, []).append((count, ONE))

    def _gather_power(self, base: Node, exponent: Node, count: int) -> None:
        fixed = _whole(summands(exponent))
        if fixed == 0 or base == ONE:
            return
        if fixed is not None and (base.kind != "mul" or abs(fixed) == 1 or split(base)[1] == ONE):
            self._gather(base, count * fixed, is_tidy=True)
        else:
            self.exponents.setdefault(base, []).append((count, exponent))

    def _absorb_signs(self) -> None:
        """(−1)^(2n + 2) is 1, and (−1)^n·(p − 1)^n is (1 − p)^n."""
        pairs = self.exponents.pop(_MINUS_ONE)
        total = tidy(plus(*(times(number(count), e) for count, e in pairs)))
        if is_linear(total):
            odd = (_scaled(c, t) for c, t in summands(total) if c.q != 1 or c.p % 2)
            total = tidy(plus(*odd))
        for base, exponents in self.exponents.items():
            steps = gap(exponents[0][1], total) if len(exponents) == 1 else None
            is_difference = base.kind == "add" and any(c < 0 for c, _ in summands(base))
            if is_difference and steps is not None and exponents[0][0] == 1 and free(total):
                self.coefficient *= (-1) ** (steps % 2)
                turned = _sum(plus(*(_scaled(-c, t) for c, t in summands(base))))
                self.exponents.setdefault(turned, []).extend(self.exponents.pop(base))
                return
        if (fixed := _whole(summands(total))) is None:
            self.exponents = {_MINUS_ONE: [(1, total)], **self.exponents}
        else:
            self.coefficient *= (-1) ** (fixed % 2)

    def term(self) -> Node:
        if _MINUS_ONE in self.exponents:
            self._absorb_signs()
        for base, exponents in self.exponents.items():
            for step in (1, -1) if base.kind == "number" and base != ZERO else ():
                if abs(self.coefficient) == literal(base.text) ** step:  # 2·2^N is 2^(N + 1)
                    self.coefficient /= abs(self.coefficient)
                    exponents.append((step, ONE))
        factors = [self._factor(base, exponents) for base, exponents in self.exponents.items()]
        factors = sorted((factor for factor in factors if factor != ONE), key=_rank)
        if self.coefficient == -1 and len(factors) == 1 and factors[0].kind == "add":
            return _sum(plus(*(_scaled(-c, t) for c, t in summands(factors[0]))))
        return _scaled(self.coefficient, times(*factors))

    def _factor(self, base: Node, exponents: list[tuple[int, Node]]) -> Node:
        if exponents == [(1, ONE)]:
            return base
        total = tidy(plus(*(times(number(count), e) for count, e in exponents)))
        fixed = _whole(summands(total))
        below = all(count < 0 for count, _ in exponents) if fixed is None else fixed < 0
        if fixed == 0:
            return ONE
        if not below:
            return power(base, total)
        if base.kind == "call" and base.text == "invfact":
            return power(call("factorial", *base.args), tidy(opposite(total)))
        return inverse(power(base, tidy(opposite(total))))


def _is_small(value: fmpq, count: int) -> bool:
    if value == 0:
        return count > 0
    return abs(count) == 1 or value.height_bits() * abs(count) <= _MOST_BITS


def _rank(factor: Node) -> tuple[int, str]:
    """Letters come first, in order, and sums last, where they need no brackets."""
    if is_elementary(factor) and not free(factor):  # a constant, such as e
        return -1, ""
    if any(map(is_ranged, subterms(factor))):
        return 3, ""
    if any(part.kind == "call" for part in subterms(factor)):
        return 2, ""
    letter = factor.args[0] if factor.kind == "inv" else factor
    if letter.kind == "pow" and letter.args[1].kind == "number":
        letter = letter.args[0]
    return (0, letter.text) if letter.kind == "name" else (1, "")


def _written_out(term: Node) -> Node:
    body, (index, low, high) = term.args[0], term.args[1].args
    length = gap(high, low)
    if length is None or not -1 <= length <= 1 or term.text not in ("Sum", "Product"):
        return ZERO if term.text == "Sum" and body == ZERO else term
    each = (substitute(body, {index.text: end}) for end in (low, high)[: length + 1])
    return tidy((plus if term.text == "Sum" else times)(*each))


def _evaluated(term: Node) -> Node:
    """Factorials and binomials at the edges of their range."""
    last = gap(term.args[-1], ZERO) if term.text in ("factorial", "invfact", "binomial") else None
    if term.text == "harmonic":
        return term if gap(term.args[0], ZERO) not in (0, 1) else term.args[0]
    if term.text == "binomial":
        top, rest = gap(term.args[0], ZERO), gap(*term.args)
        if last is not None and top is not None and 0 <= last <= top <= _MOST_BITS:
            return number(comb(top, last))
        if last is None and rest is not None and rest <= 1:
            last = rest  # with a varying lower index the upper one is not negative
        if last is not None and (last < 0 or (top is not None and 0 <= top < last)):
            return ZERO
        return ONE if last == 0 else term.args[0] if last == 1 else term
    if last is None or last > _LARGEST_FACTORIAL:
        return term
    if last < 0:
        return ZERO if term.text == "invfact" else term
    return number(fmpq(factorial(last)) ** (1 if term.text == "factorial" else -1))
