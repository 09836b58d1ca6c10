"""Words for the algebra that the checker does unasked, and that a proof need not spell out."""

from collections.abc import Sequence
from itertools import combinations, pairwise, product

from exacthm.checker.terms import call, free, indexed, is_sum, plus, shifted, variable
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.terms import operands, sides_of
from exacthm.prover.writing.formulas import TIMES, term_width
from exacthm.prover.writing.shortening import shortest
from exacthm.prover.writing.tidying import gap, is_ranged, tidy

_WIDEST_VALUE = 30
_MOST_END_TERMS = 3


def _parts(relations: Sequence[Relation]) -> list[Node]:
    return [part for side in sides_of(relations) for part in subterms(side)]


def algebra_between(claims: Sequence[Relation], given: Sequence[Relation]) -> str:
    """A phrase for what a reader might miss on the way from the tidy facts to the tidy claims."""
    wanted, had = set(_parts(claims)), set(_parts(given))
    for first, second in combinations(filter(is_ranged, wanted ^ had), 2):
        if _differ_by_end_terms(first, second):
            return f"splitting off end {'terms' if first.text == 'Sum' else 'factors'}"
    new, old = (
        {part.text for part in side if part.kind == "call"} for side in (wanted - had, had - wanted)
    )
    is_summed = not given or any(part.text in ("harmonic", "Sum") for part in had)
    if "harmonic" in new | old and is_summed and any(part.text == "harmonic" for part in wanted):
        return "writing out the harmonic numbers"
    is_polynomial = all(p.args[1].kind == "number" for p in wanted if p[:2] == ("call", "binomial"))
    if "binomial" in new and old & {"binomial", "invfact"} and not is_polynomial:
        return "writing binomials as factorials"
    return ""


def _differ_by_end_terms(one: Node, other: Node) -> bool:
    first, second = indexed(one), indexed(other)
    if first is None or second is None or one.text != other.text:
        return False
    steps = gap(first.low, second.low), gap(first.high, second.high)
    return tidy(first.at(variable(second.name))) == second.body and None not in steps and any(steps)


def with_end_terms(claim: Relation, known: Relation) -> list[Relation]:
    """The chain from a sum or a product to its value, given that of one with fewer last terms."""
    for (whole, _, value), (part, _, before) in product(_both_ways(claim), _both_ways(known)):
        long, short = indexed(whole), indexed(part)
        if not (long and short and _differ_by_end_terms(whole, part)) or long.low != short.low:
            continue
        ends = [
            tidy(long.at(shifted(short.high, i + 1)))
            for i in range(gap(long.high, short.high) or 0)
        ]
        if 0 < len(ends) <= _MOST_END_TERMS:
            join = _added if is_sum(whole) else _multiplied
            sides = whole, join(part, *ends), join(before, *ends), value
            return [Relation(a, "==", b) for a, b in pairwise(sides) if a != b]
    return []


def _both_ways(equation: Relation) -> list[Relation]:
    left, op, right = equation
    return [equation, Relation(right, op, left)] if op == "==" else []


def _multiplied(product: Node, *ends: Node) -> Node:
    return call(TIMES, *ends, product)


def _added(*terms: Node) -> Node:
    return plus(*(part for term in terms for part in operands(term, "add")))


def computation(claims: Sequence[Relation]) -> str:
    """How identities that need no fact are checked, as the opening of a sentence."""
    names = {part.text for part in _parts(claims) if part.kind == "call"}
    if (algebra := algebra_between(claims, [])).startswith("splitting"):
        return algebra.capitalize()
    if names & {"Sum", "Product", "harmonic"}:
        return "Comparing term by term"
    if names & {"binomial", "factorial", "invfact"}:
        return "Writing everything in factorials and cancelling"
    divides = any(part.kind == "inv" and free(part) for part in _parts(claims))
    return "Expanding over a common denominator" if divides else "Expanding"


def common_value(claim: Relation) -> Node | None:
    """What both sides of an identity come to, if that is short."""
    value = min(map(shortest, (claim.left, claim.right)), key=term_width)
    return value if term_width(value) <= _WIDEST_VALUE else None
