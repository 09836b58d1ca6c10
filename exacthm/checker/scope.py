"""What is known at one point of a proof, and how a sign is shown to follow from it.

A witness is an expression whose sign is plain from its shape, such as 2*fact(0)*fact(3) + (x - 1)**2,
where fact(i) stands for the left side minus the right side of the i-th fact. It shows a relation
if it equals that relation's left side minus its right side.

Beyond arithmetic, exp(x) is plainly positive, and exp(w) - 1, log(1 + w) and sqrt(w) have w's sign.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

from exacthm.checker.normal_form import Normaliser, vanishes
from exacthm.checker.terms import (
    PRIME,
    Product,
    call,
    counted,
    free,
    fresh,
    harmonic_sum,
    indexed,
    is_harmonic,
    is_product,
    literal,
    minus,
    number,
    plus,
    shifted,
    spelled,
    substitute,
    variable,
)
from exacthm.checker.trusted import FUNCTIONS
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation

SIGNS = {"==": {0}, "!=": {-1, 1}, ">": {1}, ">=": {0, 1}, "<": {-1}, "<=": {-1, 0}}
ANY = {-1, 0, 1}
NOUGHT = number(0)
DOMAINS = {"log": ">", "sqrt": ">="}  # how the argument must compare with 0


def _factors(term: Node) -> tuple[Node, ...]:
    return term.args if term.kind == "mul" else term.args[:1] if term.kind == "pow" else ()


def _multiplies_product(term: Node) -> bool:
    return is_product(term) or any(map(_multiplies_product, _factors(term)))


def sign_source(witness: Node) -> tuple[Node, Callable[[Node], Node]] | None:
    """The w of exp(w) - 1, log(1 + w) or sqrt(w), and the same shape around another term."""
    one = number(1)
    match witness:
        case ("add", _, (("call", "exp", (inner,)), ("neg", _, (unit,)))) if unit == one:
            return inner, lambda w: minus(call("exp", w), one)
        case ("call", "log", (("add", _, (unit, inner)),)) if unit == one:
            return inner, lambda w: call("log", plus(one, w))
        case ("call", "sqrt", (inner,)):
            return inner, lambda w: call("sqrt", w)
    return None


@dataclass(frozen=True)
class Scope:
    """Every term of every fact is defined. `witness` gives the certificate's next witness."""

    witness: Callable[[Scope, Sequence[Relation]], Node]
    is_integer: dict[str, bool]  # for each variable in scope
    facts: tuple[Relation, ...] = ()
    settled: set[Node | Relation] = field(default_factory=set)  # terms defined, relations shown

    def admitted(self, term: Node) -> Node:
        """The one way in for a certificate's terms: each free name must be a variable in scope."""
        variables = {name.removesuffix(PRIME): variable(name) for name in self.is_integer}
        if stray := free(term) - variables.keys():
            raise Rejected(f"{min(stray)} is not in scope")
        return term if variables.keys() == self.is_integer.keys() else substitute(term, variables)

    def assuming(self, *relations: Relation) -> Scope:
        return replace(
            self,
            facts=self.facts + tuple(map(self._tightened, relations)),
            settled=set(self.settled),
        )

    def _tightened(self, relation: Relation) -> Relation:
        left, op, right = relation
        if op in ("<", ">") and self._is_whole(minus(left, right)):
            return Relation(left, op + "=", shifted(right, 1 if op == ">" else -1))
        return relation

    def _is_whole(self, term: Node) -> bool:
        forms = Normaliser(term)
        degrees = zip(forms.variables, forms.forms[0].top.degrees(), strict=False)
        return forms.is_whole(forms.forms[0]) and all(
            self.is_integer[name] for name, n in degrees if n > 0
        )

    def ranging(self, name: str, low: Node, high: Node) -> Scope:
        """With a new integer variable between two bounds."""
        if name in self.is_integer:
            raise Rejected(f"the index {name} is in use")
        inner = replace(self, is_integer=self.is_integer | {name: True})
        return inner.assuming(
            Relation(variable(name), ">=", low), Relation(variable(name), "<=", high)
        )

    def need(self, *alternatives: Relation) -> None:
        """Require one of these relations, whose terms are defined."""
        for relation in alternatives:
            if relation in self.settled:
                return
            if not free(relation.left, relation.right):
                value = Normaliser(minus(relation.left, relation.right)).forms[0].constant()
                if value is not None and (value > 0) - (value < 0) in SIGNS[relation.op]:
                    return
        term, signs = self._read(self.admitted(self.witness(self, alternatives)))
        for relation in alternatives:
            if signs <= SIGNS[relation.op] and vanishes(
                minus(minus(relation.left, relation.right), term)
            ):
                self.settled.add(relation)
                return
        raise Rejected(f"a witness does not show {' or '.join(map(spelled, alternatives))}")

    def _read(self, witness: Node) -> tuple[Node, set[int]]:
        """The witness with its facts written out, and the signs that it can have."""
        kind, text, args = witness
        if kind == "number":
            return witness, {int(literal(text) > 0)}
        if kind == "call" and text == "fact":
            if not args[0].text.isdigit() or int(args[0].text) >= len(self.facts):
                raise Rejected("a witness cites a fact that does not exist")
            left, op, right = self.facts[int(args[0].text)]
            return counted(minus(left, right)), SIGNS[op]
        if source := sign_source(witness):
            inner, possible = self._read(source[0])
            self.settled.add(inner)
            term = source[1](inner)
            if -1 in possible:  # otherwise it is plainly defined
                self.defined(term)
            return term, (possible - {-1} or {0}) if text == "sqrt" else possible
        if kind in ("name", "tuple") or (kind == "call" and text != "invfact"):
            self.defined(witness)
            return witness, {1} if (kind, text) == ("call", "exp") else ANY
        terms, signs = zip(*map(self._read, args), strict=True)
        term = witness._replace(args=terms)
        self.settled.update(terms)
        if kind == "add":
            possible = set().union(*signs)
            if {-1, 1} <= possible:
                return term, ANY
            return term, possible if all(0 in part for part in signs) else possible - {0}
        if kind == "mul":
            return term, reduce(lambda left, right: {a * b for a in left for b in right}, signs)
        if kind == "neg":
            return term, {-sign for sign in signs[0]}
        if kind == "inv" and 0 not in signs[0]:
            return term, signs[0]
        self.defined(term)
        if kind == "inv":
            return term, signs[0] - {0} or ANY
        if kind == "call":
            return term, {1} if -1 not in signs[0] else {0, 1}
        if args[1].kind == "number" and literal(args[1].text) > 0:
            return term, {sign ** int(literal(args[1].text).p % 2 + 2) for sign in signs[0]}
        return term, signs[0] | {1}

    def defined(self, term: Node) -> None:
        """Require that the term has a value wherever the facts hold."""
        kind, text, args = term
        if kind == "number" or term in self.settled:
            return
        is_stray = kind == "name" and text not in self.is_integer
        if kind in ("tuple", "infinity") or text == "fact" or is_stray:
            raise Rejected(f"{spelled(term)} has no meaning here")
        if is_harmonic(term):
            self.defined(harmonic_sum(term).term())
        elif summation := indexed(term):
            self.span(summation.low, summation.high)
            index = fresh(summation.name, self.is_integer) + PRIME
            self.ranging(index, summation.low, summation.high).defined(
                summation.at(variable(index))
            )
        else:
            for argument in args:
                self.defined(argument)
        if kind == "inv":
            self.nonzero(args[0])
        elif kind == "pow":
            self.integer(args[1])
            self.need(Relation(args[1], ">=", NOUGHT), Relation(args[0], "!=", NOUGHT))
        elif kind == "call" and text in DOMAINS:
            self.need(Relation(args[0], DOMAINS[text], NOUGHT))
        elif kind == "call" and text == "binomial" and args[1].kind == "number":
            self.integer(args[1])
        elif kind == "call" and text in ("binomial", "factorial", "invfact"):
            for argument in args:
                self.integer(argument)
            if text != "invfact":
                self.need(Relation(args[0], ">=", NOUGHT))
        self.settled.add(term)

    def nonzero(self, term: Node) -> None:
        """Require that a defined term is not 0. For a Product, unless a fact says so, no factor is."""
        is_known = any(left == term and 0 not in SIGNS[op] for left, op, _ in self.facts)
        if is_known or not _multiplies_product(term):
            self.need(Relation(term, "!=", NOUGHT))
        elif is_product(term):
            product = Product.of(term)
            self.factors_nonzero(product, fresh(product.name, self.is_integer) + PRIME)
        else:
            for factor in _factors(term):
                self.nonzero(factor)

    def factors_nonzero(self, product: Product, index: str) -> None:
        self.ranging(index, product.low, product.high).nonzero(product.at(variable(index)))

    def span(self, low: Node, high: Node) -> None:
        """Require the bounds of a sum: integers, and at worst an empty range."""
        self.integer(low)
        self.integer(high)
        self.need(Relation(high, ">", shifted(low, -2)))

    def integer(self, term: Node) -> None:
        """Require that the term is defined and an integer."""
        self.defined(term)
        kind, text, args = term
        if self._is_whole(term) or (
            kind == "call" and text in FUNCTIONS and FUNCTIONS[text].is_integer
        ):
            return
        if kind not in ("add", "mul", "neg", "pow"):
            raise Rejected(f"{spelled(term)} is not known to be an integer")
        for argument in args:
            self.integer(argument)
        if kind == "pow":
            self.need(Relation(args[1], ">=", NOUGHT))

    def meaningful(self, *relations: Relation) -> None:
        for left, _, right in relations:
            self.defined(left)
            self.defined(right)
