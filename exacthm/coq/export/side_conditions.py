"""Proves what a step needs and the certificate leaves unsaid, from what is at hand."""

from exacthm.checker.scope import SIGNS
from exacthm.checker.terms import Summation, free, indexed, number, spelled
from exacthm.coq.export.context import Context, sign_name
from exacthm.coq.export.equations import equation
from exacthm.coq.export.expressions import Expression, binary
from exacthm.coq.export.polynomials import expanded
from exacthm.coq.export.propositions import (
    HOLE,
    against_nought,
    integer,
    nonzero,
    numeral,
    signed,
    unfolded,
)
from exacthm.coq.export.signs import shown
from exacthm.coq.export.sums import inside
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.forms import constant_of
from exacthm.prover.witnesses import find_witness

INTEGRAL = ("bit", "pattern")  # in the order of whole_quantities in Certificates/Whole.v


def derive(context: Context, proposition: Node) -> Expression:
    """The proposition is about terms that are defined, and has no proof yet."""
    kind, op, args = proposition
    if kind == "equal":
        return equation(context, *args)
    if kind == "integer":
        return _integer(context, unfolded(args[0]))
    if kind == "raisable":
        return _raisable(context, *args)
    if kind == "signed":
        return _sign(context, op, args[0])
    # A sum's requirements, where what is known of its summand is spelled otherwise.
    throughout = Summation.of(args[1])
    inner, index = inside(context, throughout, indexed(args[0]) or throughout)
    return context.discharge(inner, inner.prove(throughout.at(index)))


def _integer(context: Context, term: Node) -> Expression:
    kind, text, args = term
    if kind == "number":
        return context.lemma("integer_num", binary(text))
    if kind == "call" and text in INTEGRAL:
        bit, pattern = (integer(term._replace(text=name)) for name in INTEGRAL)
        promise = context.lemma("whole_digits", "quantity", "integral", *args)
        return context.halves(bit, pattern, promise)[INTEGRAL.index(text)]
    if not _is_built_of_integers(context, term):
        polynomial = expanded(term)
        if polynomial is not None and _is_built_of_integers(context, polynomial):
            proof = context.prove(integer(polynomial))
            return context.carried(integer(HOLE), polynomial, term, proof)
    if kind == "neg":
        return context.lemma("integer_opp", *args, integer(args[0]))
    if kind == "pow":
        return context.lemma("integer_power", *args, *map(integer, args), signed(">=", args[1]))
    if kind not in ("add", "mul"):
        return context.missing(f"{spelled(term)} is not known to be an integer")
    proof = context.prove(integer(args[0]))
    for i, part in enumerate(args[1:], 1):
        before = term._replace(args=args[:i])
        proof = context.lemma(f"integer_{kind}", before, part, proof, integer(part))
    return proof


def _is_built_of_integers(context: Context, term: Node) -> bool:
    kind, text, args = unfolded(term)
    if kind == "number" or (kind == "call" and text in INTEGRAL) or context.find(integer(term)):
        return True
    if kind == "pow" and numeral(args[1]) is None and not _is_at_hand(context, ">=", args[1]):
        return False
    return kind in ("add", "mul", "neg", "pow") and all(
        _is_built_of_integers(context, part) for part in args
    )


def _is_at_hand(context: Context, op: str, term: Node) -> bool:
    return bool(context.find(signed(op, term)) or context.find(against_nought(op, term)))


def _raisable(context: Context, base: Node, exponent: Node) -> Expression:
    value = None if free(exponent) else constant_of(exponent)
    if (value is not None and value >= 0) or _is_at_hand(context, ">=", exponent):
        return context.lemma("raisable_exponent", base, exponent, signed(">=", exponent))
    return context.lemma("raisable_base", base, exponent, nonzero(base))


def _sign(context: Context, op: str, term: Node) -> Expression:
    proposition = signed(op, term)
    if numeral(term) is not None:
        return shown(context, proposition, term)
    if proof := context.find(against_nought(op, term)):
        return context.lemma("signed_minus_zero", sign_name(SIGNS[op]), term, proof)
    witness = (_nonzero_by_shape(unfolded(term)) if op == "!=" else None) or _search(
        context, op, term
    )
    if witness is None:
        return context.missing(f"no proof of {spelled(term)} {op} 0 is found")
    return shown(context, proposition, witness)


def _nonzero_by_shape(term: Node) -> Node | None:
    kind, text, args = term
    if kind in ("mul", "neg", "inv"):
        return term._replace(args=tuple(map(nonzero, args)))
    if kind == "pow" and numeral(args[1]) != 0:
        return term._replace(args=(nonzero(args[0]), args[1]))
    if kind == "call" and text == "invfact":
        return term._replace(args=(signed(">=", args[0]),))
    return None


def _search(context: Context, op: str, term: Node) -> Node | None:
    if (value := constant_of(term)) is not None:
        return number(value)
    return find_witness(context.facts, Relation(term, op, number(0)))
