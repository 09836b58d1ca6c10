"""Terms as rational functions, in which each power with a varying exponent is one more unknown.

The checker's normal form has such unknowns too, but it factors a base and so loses its sign.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import prod
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_mpoly

from exacthm.checker.normal_form import ONE, RING, Form
from exacthm.checker.scope import SIGNS
from exacthm.checker.terms import free, minus, number, substitute, variable
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.evaluate import Evaluator, Point, TooLarge, Undefined
from exacthm.prover.forms import degrees
from exacthm.prover.inequalities.rational import Variables
from exacthm.prover.terms import replaced

Monomial: TypeAlias = tuple[int, ...]  # how often each unknown power is a factor


class Power(NamedTuple):
    """base^(varying + offset)."""

    base: Form
    varying: Form
    offset: int


def varying_powers(*terms: Node) -> list[Node]:
    found = (t for term in terms for t in subterms(term) if t.kind == "pow" and free(t.args[1]))
    return list(dict.fromkeys(found))


def is_algebraic(term: Node) -> bool:
    """It has no sum or function, and no varying power inside another."""
    inner = (part for power in varying_powers(term) for part in power.args)
    return all(t.kind != "call" for t in subterms(term)) and not varying_powers(*inner)


def power_of(variables: Variables, term: Node) -> Power:
    base, exponent = map(variables.form, term.args)
    if base is None or exponent is None or not exponent.bottom.is_one():
        raise Rejected("a power is not one of rational functions")
    offset = exponent.top(*[0] * RING.nvars())
    return Power(base, exponent - Form.of(offset), int(offset))


class Unknowns:
    """The unknown powers of some terms, and their values at sample points."""

    def __init__(self, names: Sequence[str], terms: Sequence[Node], points: list[Point]) -> None:
        self.plain = Variables(names)
        self.written = {term: power_of(self.plain, term) for term in varying_powers(*terms)}
        self.powers: list[Power] = []
        self.spellings: list[Node] = []  # of their bases
        for term, (base, varying, _) in self.written.items():
            if not varying.top.is_zero() and self._monomial(base, varying) is None:
                self.powers.append(Power(base, varying, min(self.offsets(varying))))
                self.spellings.append(term.args[0])
        # These names come after every variable's, which keep their places.
        self.marks = [f"\uffff{i:02}" for i in range(len(self.powers))]
        self.all = Variables([*names, *self.marks])
        self.terms = [
            Node("pow", args=(base, self.exponent(power.varying, power.offset)))
            for base, power in zip(self.spellings, self.powers, strict=True)
        ]
        self._rows = list(self._values(points))
        self._signs: dict[str, list[int]] = {}
        self._plausible: dict[Relation, bool] = {}

    def offsets(self, varying: Form) -> list[int]:
        return [power.offset for power in self.written.values() if power.varying == varying]

    def exponent(self, varying: Form, offset: int) -> Node:
        return self.plain.term(varying + Form.of(offset))

    def _unknown(self, place: int) -> Form:
        return Form.of(RING.gen(len(self.plain.names) + place))

    def _monomial(self, base: Form, varying: Form) -> Form | None:
        """The power of this base at the least offset, if the unknowns or two of them give it."""
        own = [
            (p.base, self._unknown(i)) for i, p in enumerate(self.powers) if p.varying == varying
        ]
        own += [(b**-1, unknown**-1) for b, unknown in own if not b.top.is_zero()]
        pairs = [(a * b, u * v) for a, u in own for b, v in own]
        return next((value for b, value in [(ONE, ONE), *own, *pairs] if b == base), None)

    def form(self, term: Node) -> Form | None:
        values = {}
        for found in varying_powers(term):
            base, varying, offset = power_of(self.plain, found)
            if varying.top.is_zero():
                values[found] = Node("pow", args=(found.args[0], number(offset)))
            elif (value := self._monomial(base, varying)) is None or not self.offsets(varying):
                return None
            else:
                values[found] = self.all.term(value * base ** (offset - min(self.offsets(varying))))
        return self.all.form(replaced(term, values))

    def term(self, form: Form) -> Node:
        return substitute(self.all.term(form), dict(zip(self.marks, self.terms, strict=True)))

    def is_plain(self, polynomial: fmpq_mpoly) -> bool:
        return all(place < len(self.plain.names) for place in degrees(polynomial))

    def collected(self, polynomial: fmpq_mpoly) -> dict[Monomial, fmpq_mpoly]:
        """The coefficient of each product of powers."""
        count = len(self.plain.names)
        found: dict[Monomial, fmpq_mpoly] = {}
        for exponents, c in polynomial.terms():
            monomial = tuple(map(int, exponents[count : count + len(self.powers)]))
            term = RING.term(c, (*exponents[:count], *[0] * (RING.nvars() - count)))
            found[monomial] = found.get(monomial, 0) + term
        return found

    def product(self, monomial: Monomial) -> Form:
        return prod((self._unknown(i) ** n for i, n in enumerate(monomial)), start=ONE)

    def _values(self, points: list[Point]) -> Iterator[list[fmpq]]:
        for point in points:
            with suppress(Undefined, TooLarge):
                terms = [*map(variable, self.plain.names), *self.terms]
                values = [Evaluator().rational(term, point) for term in terms]
                yield values + [fmpq(0)] * (RING.nvars() - len(values))

    def signs(self, form: Form) -> set[int]:
        """Those that it has at the sample points. They prove nothing, but rule out false steps."""
        pairs = zip(self._sampled(form.top), self._sampled(form.bottom), strict=True)
        return {top * bottom for top, bottom in pairs if bottom}

    def may_hold(self, relation: Relation) -> bool:
        if relation not in self._plausible:
            form = self.form(minus(relation.left, relation.right))
            self._plausible[relation] = form is not None and self.signs(form) <= SIGNS[relation.op]
        return self._plausible[relation]

    def _sampled(self, polynomial: fmpq_mpoly) -> list[int]:
        if (key := str(polynomial)) not in self._signs:
            values = (polynomial(*row) for row in self._rows)
            self._signs[key] = [(value > 0) - (value < 0) for value in values]
        return self._signs[key]
