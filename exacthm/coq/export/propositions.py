"""Propositions, as nodes of the same trees as terms, so that substitution works on both.

`requirements` and `sense` mirror `needs` and `makes_sense` in Certificates/Reading.v.
"""

from collections.abc import Iterable

from exacthm.checker.scope import DOMAINS, NOUGHT
from exacthm.checker.terms import (
    Statement,
    Summation,
    call,
    harmonic_sum,
    indexed,
    is_harmonic,
    literal,
    minus,
    number,
    plus,
    variable,
)
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.terms import inverse, sides_of

HOLE = variable("?")  # the place in a proposition at which an equation rewrites; no input spells it
UNIT = number(1)


def power(base: Node, exponent: Node) -> Node:
    return Node("pow", args=(base, exponent))


def unfolded(term: Node) -> Node:
    """A decimal, factorial or harmonic number as what it is in Coq. Any other term is itself."""
    if is_harmonic(term):
        return harmonic_sum(term).term()
    if term.kind == "number":
        return number(literal(term.text))
    if term.kind == "call" and term.text == "factorial":
        return inverse(call("invfact", *term.args))
    return term


def numeral(term: Node) -> int | None:
    """The value of a literal that is a whole number."""
    term = unfolded(term)
    return int(literal(term.text)) if term.kind == "number" else None


def signed(op: str, term: Node) -> Node:
    """The term compares so with 0."""
    return Node("signed", op, (term,))


def compared(relation: Relation) -> Node:
    return signed(relation.op, minus(relation.left, relation.right))


def against_nought(op: str, term: Node) -> Node:
    """What `signed` says, in the form in which a certificate shows it."""
    return compared(Relation(term, op, NOUGHT))


def nonzero(term: Node) -> Node:
    return signed("!=", term)


def integer(term: Node) -> Node:
    return Node("integer", args=(term,))


def raisable(base: Node, exponent: Node) -> Node:
    """The exponent is not negative, or the base is not 0."""
    return Node("raisable", args=(base, exponent))


def equal(left: Node, right: Node) -> Node:
    return Node("equal", args=(left, right))


def spans(low: Node, high: Node) -> Node:
    return signed(">=", plus(minus(high, low), UNIT))


def all_of(propositions: Iterable[Node]) -> Node:
    return Node("all", args=tuple(propositions))


def summable(summation: Summation) -> Node:
    """The summand's requirements hold throughout the range. It also records the sum or product."""
    throughout = Summation(all_of(requirements(summation.body)), *summation[1:])
    return Node("summable", args=(summation.term(), throughout.term()))


def requirements(*terms: Node) -> list[Node]:
    """What it takes for the terms to be defined, inner parts first."""
    return [requirement for term in terms for requirement in _requirements(term)]


def _requirements(term: Node) -> list[Node]:
    kind, text, args = term = term if term.text == "factorial" else unfolded(term)
    if summation := indexed(term):
        _, _, low, high = summation
        own = [integer(low), integer(high), spans(low, high), summable(summation)]
        return requirements(low, high) + own
    own = []
    if kind == "inv":
        own = [nonzero(args[0])]
    elif kind == "pow":
        own = [integer(args[1]), raisable(*args)]
    elif kind == "call" and text in DOMAINS:
        own = [signed(DOMAINS[text], args[0])]
    elif kind == "call" and text == "invfact":
        own = [integer(args[0])]
    elif kind == "call" and (
        text == "factorial" or (text == "binomial" and numeral(args[1]) is None)
    ):
        own = [*map(integer, args), signed(">=", args[0])]
    return requirements(*args) + own


def meaningful(*relations: Relation) -> Node:
    return all_of(requirements(*sides_of(relations)))


def sense(statement: Statement) -> Node:
    """Each condition is defined, and implies the rest; in the end the claims are defined."""
    rest = meaningful(*statement.claims)
    for condition in reversed(statement.conditions):
        onward = Node("implies", args=(compared(condition), rest))
        rest = Node("and", args=(meaningful(condition), onward))
    return rest
