"""Write rᴺ⁻ᵃ as rᴺ/rᵃ, and r⁻ᴺ as 1/rᴺ. To the checker each is a power unrelated to the others."""

from collections.abc import Iterator, Mapping, Sequence

from exacthm.checker.normal_form import RING, Form
from exacthm.checker.scope import NOUGHT
from exacthm.checker.terms import free, minus, number, plus, times
from exacthm.numbers.syntax import Node, Relation, subterms, unparse
from exacthm.prover.builder import weighted
from exacthm.prover.forms import constant_of, raised
from exacthm.prover.inequalities.powers.laws import ADDED_EXPONENTS
from exacthm.prover.inequalities.powers.unknowns import power_of, varying_powers
from exacthm.prover.inequalities.rational import Variables
from exacthm.prover.steps import Proof, Step, have, use
from exacthm.prover.terms import inverse, opposite, replaced, replaced_in, slack
from exacthm.prover.witnesses import find_witness

_MAX_MULTIPLE = 4  # of a variable in an exponent


def in_simpler_powers(claim: Relation, known: Sequence[Relation], proof: Proof) -> Iterator[Step]:
    """`proof` shows the claim once it is rewritten, and that its new divisors are not 0."""
    gap, variables = slack(claim), Variables(free(claim.left, claim.right))
    powers = {term: power_of(variables, term) for term in varying_powers(gap)}
    values: dict[Node, Node] = {}
    equations = []
    for term, (base, varying, offset) in powers.items():
        parts = [(variables.term(Form.of(RING.term(1, m))), int(c)) for m, c in varying.top.terms()]
        counts = [count for _, count in parts]
        is_alone = all(other.varying == varying or other.base != base for other in powers.values())
        if counts == [1] or (is_alone and counts != [-1]):
            continue
        needs = [Relation(part, ">=", NOUGHT) for part, _ in parts]
        needs.append(Relation(term.args[0], ">", NOUGHT))
        if all(abs(c) <= _MAX_MULTIPLE for c in counts) and all(
            find_witness(known, r) for r in needs
        ):
            factors = [raised(term._replace(args=(term.args[0], part)), c) for part, c in parts]
            values[term] = times(*[raised(term.args[0], offset)] * bool(offset), *factors)
            equation = unparse(Relation(term, "==", values[term]))
            equations.append(have(equation, *_peeled(variables, term, parts)))
    if not values:
        return
    divisors = dict.fromkeys(t.args[0] for t in subterms(gap) if t.kind == "inv")
    changed = [new for old in reversed(divisors) if (new := replaced(old, values)) != old]
    simpler = replaced_in(claim, values)
    claims = [*(Relation(divisor, "!=", NOUGHT) for divisor in changed), simpler]
    weights = [number(1), *(_slope(gap, power, values) for power in values)]
    yield weighted([*(have(unparse(c), proof=proof) for c in claims), *equations], {claim: weights})


def _peeled(variables: Variables, power: Node, parts: list[tuple[Node, int]]) -> Iterator[Step]:
    """Take the parts out of the exponent one at a time."""
    base, exponent = power.args
    for part, count in parts:
        for _ in range(abs(count)):
            rest = variables.tidied(minus(exponent, part) if count > 0 else plus(exponent, part))
            if free(rest) or count < 0:
                lower = unparse(rest if count > 0 else exponent)
                yield use(ADDED_EXPONENTS.id, x=unparse(base), m=lower, n=unparse(part))
            exponent = rest


def _slope(term: Node, power: Node, values: Mapping[Node, Node]) -> Node:
    """A term less its rewriting is the sum of these slopes, each times a power less its value.

    They divide only by what the term or its rewriting does.
    """
    if term == power or power not in subterms(term):
        return number(int(term == power))
    kind, _, args = term
    slopes = [_slope(part, power, values) for part in args]
    new = [replaced(part, values) for part in args]
    if kind == "mul":
        places = (i for i, slope in enumerate(slopes) if slope != NOUGHT)
        return plus(*(times(*new[:i], slopes[i], *args[i + 1 :]) for i in places))
    if kind == "inv":
        return opposite(times(slopes[0], term, inverse(new[0])))
    if kind == "pow":
        count = int(constant_of(args[1]) or 0)
        product = times(*[args[0] if count > 0 else inverse(args[0])] * abs(count))
        return _slope(product, power, values)
    return term._replace(args=tuple(slopes))
