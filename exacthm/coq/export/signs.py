"""Reads the sign of a witness off its shape, as Certificates/Signs.v does, and proves it."""

from collections.abc import Set
from functools import reduce
from typing import NamedTuple

from exacthm.checker.scope import ANY, DOMAINS, SIGNS, sign_source
from exacthm.checker.terms import plus, times
from exacthm.coq.export.context import Context, sign_name
from exacthm.coq.export.expressions import COMPUTED, Expression, binary
from exacthm.coq.export.propositions import (
    HOLE,
    UNIT,
    compared,
    integer,
    nonzero,
    numeral,
    power,
    signed,
    unfolded,
)
from exacthm.numbers.syntax import Node
from exacthm.prover.terms import inverse, operands, opposite

_KNOWN = "quantity", "integral"  # the first arguments of a law in Certificates/Whole.v


class Signed(NamedTuple):
    """A proof that the term has one of these signs."""

    term: Node
    signs: Set[int]
    proof: Expression

    @property
    def name(self) -> str:
        return sign_name(self.signs)


def shown(context: Context, proposition: Node, witness: Node) -> Expression:
    """A proof of a sign, from a witness that is equal to the term."""
    found = read(context, witness)
    proof = widened(context, found, proposition.text)
    return context.carried(signed(proposition.text, HOLE), found.term, proposition.args[0], proof)


def widened(context: Context, found: Signed, op: str) -> Expression:
    if found.signs == SIGNS[op]:
        return found.proof
    wanted = sign_name(SIGNS[op])
    return context.lemma("signed_within", found.name, wanted, found.term, COMPUTED, found.proof)


def both(context: Context, first: Signed, second: Signed) -> Signed:
    """Two readings of one term, together."""
    proof = context.lemma(
        "signed_both", first.name, second.name, first.term, first.proof, second.proof
    )
    return Signed(first.term, first.signs & second.signs, proof)


def read(context: Context, witness: Node) -> Signed:
    """Besides fact(i), a witness may hold any provable sign, which stands for its term."""
    kind, text, args = unfolded(witness) if witness.kind == "number" else witness
    if kind == "signed":
        return Signed(args[0], SIGNS[text], context.prove(witness))
    if kind == "number":
        return Signed(witness, {int(text != "0")}, context.lemma("signed_num", binary(text)))
    if kind == "call" and text == "fact":
        return read(context, compared(context.facts[int(args[0].text)]))
    if source := sign_source(witness):
        inner = read(context, source[0])
        return _elementary(context, source[1](inner.term), inner)
    if kind == "call" and text == "exp":
        return Signed(witness, {1}, context.lemma("exp_positive", *_KNOWN, *args))
    if kind == "name" or (kind == "call" and text != "invfact"):
        return Signed(witness, ANY, context.lemma("signed_any", witness))
    parts = [read(context, argument) for argument in args]
    if kind in ("add", "mul"):
        combine = _sum if kind == "add" else _product
        whole = reduce(lambda left, right: combine(context, left, right), parts)
        return whole._replace(term=Node(kind, args=tuple(part.term for part in parts)))
    if kind == "pow":
        return _power(context, parts[0], parts[1].term)
    return {"neg": _opposite, "inv": _inverse, "call": _invfact}[kind](context, parts[0])


def _binary(context: Context, lemma: str, left: Signed, right: Signed) -> Expression:
    return context.lemma(
        lemma, left.name, right.name, left.term, right.term, left.proof, right.proof
    )


def _sum(context: Context, left: Signed, right: Signed) -> Signed:
    signs = (left.signs | right.signs) - {0}
    if any(-sign in right.signs for sign in left.signs):
        signs |= {0}
    term = plus(*operands(left.term, "add"), right.term)
    return Signed(term, signs, _binary(context, "signed_add", left, right))


def _product(context: Context, left: Signed, right: Signed) -> Signed:
    signs = {a * b for a in left.signs for b in right.signs} | ({0} & {*left.signs, *right.signs})
    term = times(*operands(left.term, "mul"), right.term)
    return Signed(term, signs, _binary(context, "signed_mul", left, right))


def _opposite(context: Context, inner: Signed) -> Signed:
    proof = context.lemma("signed_opp", inner.name, inner.term, inner.proof)
    return Signed(opposite(inner.term), {-sign for sign in inner.signs}, proof)


def _inverse(context: Context, inner: Signed) -> Signed:
    if 0 in inner.signs:
        inner = both(context, inner, read(context, nonzero(inner.term)))
    else:
        context.learn(nonzero(inner.term), widened(context, inner, "!="))
    proof = context.lemma("signed_inv", inner.name, inner.term, inner.proof)
    return Signed(inverse(inner.term), inner.signs, proof)


def _elementary(context: Context, term: Node, inner: Signed) -> Signed:
    """exp(w) - 1, log(1 + w) or sqrt(w), from a reading of w."""
    name = term.text or "exp"
    domain = [signed(DOMAINS[name], term.args[0])] if name in DOMAINS else []
    if domain and -1 not in inner.signs:
        argument = _sum(context, read(context, UNIT), inner) if name == "log" else inner
        context.learn(domain[0], widened(context, argument, DOMAINS[name]))
    if name == "sqrt":
        inner = both(context, inner, read(context, domain[0]))
    proof = context.lemma(f"signed_{name}", *_KNOWN, inner.name, inner.term, inner.proof, *domain)
    return Signed(term, inner.signs, proof)


def _invfact(context: Context, inner: Signed) -> Signed:
    term = Node("call", "invfact", (inner.term,))
    if -1 in inner.signs:
        return Signed(term, {0, 1}, context.lemma("invfact_nonnegative", inner.term))
    natural = integer(inner.term), widened(context, inner, ">=")
    return Signed(term, {1}, context.lemma("invfact_positive", inner.term, *natural))


def _power(context: Context, base: Signed, exponent: Node) -> Signed:
    term = power(base.term, exponent)
    if count := numeral(exponent):
        proof = context.lemma("signed_raised", base.name, base.term, count, base.proof)
        return Signed(term, base.signs if count % 2 else set(map(abs, base.signs)), proof)
    proof = context.lemma("signed_power", base.name, base.term, exponent, base.proof)
    return Signed(term, base.signs | {1}, proof)
