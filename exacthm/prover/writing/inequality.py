"""The sentence that draws one inequality from the facts before it."""

from collections.abc import Collection

from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.terms import opposite, slack
from exacthm.prover.writing.draft import Draft, Formulas, Piece, formula, joined, listed
from exacthm.prover.writing.formulas import inline, term_latex, term_width
from exacthm.prover.writing.lines import LINE
from exacthm.prover.writing.margins import Margin, is_evident, link_signs, margin, moved
from exacthm.prover.writing.outline import Fact, Shown
from exacthm.prover.writing.ratios import by_ratio
from exacthm.prover.writing.tidying import ONE, ZERO, constant, shape, tidy, tidy_relation

_WIDEST_REST = 1.6 * LINE
_WIDEST_REPEATED_SIDE = 36
_WIDEST_WEIGHT = 30


def tell_inequality(
    draft: Draft, shown: Shown, near: Collection[Fact], how: str, goal: Piece
) -> None:
    """`near` are the facts that need no number, and `how` is the algebra on the way."""
    found = margin(shown)
    lead = _lead(draft, shown, found, near)
    claim = goal if isinstance(goal, Formulas) else formula(tidy_relation(shown.relation))
    relation, fact = claim.items[0]
    if is_evident(shown) and not how:
        draft.say("Plainly ", claim, ".")
    elif found.rest == ZERO or (found.weights and constant(found.rest) is not None):
        draft.say(*lead, goal, how, ".")
    elif (
        shape(tidy(slack(relation))) == shape(tidy(found.rest))
        and ZERO in relation
        and not found.shifts
    ):
        draft.say(*lead, claim, how, ".")
    elif term_width(found.rest) > _WIDEST_REST * (2 if found.shifts else 1):
        remark = _built_from(shown, found)
        if shown.facts() or claim is goal:
            draft.say(*lead, goal, how, f", since {remark}.")
        else:
            draft.say(f"{remark[0].upper()}{remark[1:]}.")
    elif len(shown.facts()) == len(found.weights) == 1 and (
        ratio := by_ratio(shown, relation, found)
    ):
        since: list[Piece] = [", since ", formula(*ratio.reason)] if ratio.reason else []
        far = draft.references(each for each in shown.facts() if each not in near)
        chain = Formulas([(link, fact) for link in ratio.chain], stressed=True)
        draft.say(*(["By ", *far, ", "] if far else ["Hence "]), chain, *since, ".")
        draft.latest = [fact]
    else:
        is_last = claim is not goal
        links = _chain(relation, found, as_difference=is_last and not shown.facts())
        chain = Formulas([(link, fact) for link in links], is_last or claim.stressed)
        draft.say(*lead, chain, how, ".")
        if found.shifts:
            draft.say(
                f"Here each polynomial has positive coefficients in powers of {found.shifts}."
            )
            draft.latest = [fact]


def _chain(relation: Relation, found: Margin, as_difference: bool) -> list[Relation]:
    """Such as a ≥ b + rest ≥ b. If both sides are long, it is their difference that is bounded."""
    left, op, right = relation
    rest = found.rest
    if as_difference or op == "!=" or min(map(term_width, (left, right))) > _WIDEST_REPEATED_SIDE:
        left, op, right = tidy(slack(relation)), op.replace("<", ">"), ZERO
    by_sign, by_facts = link_signs(op, found)
    if right == ZERO and constant(rest) is not None:
        return [Relation(left, by_facts, opposite(rest) if "<" in op else rest)]
    if right != ZERO and (left == ZERO or term_width(right) > 2 * term_width(left) + 10):
        middle = moved(left, rest, is_up="<" in op)
        return [Relation(left, by_sign, middle), Relation(middle, by_facts, right)]
    middle = moved(right, rest, is_up="<" not in op)
    return [Relation(left, by_facts, middle), Relation(middle, by_sign, right)]


def _times(weight: Node) -> str:
    return f"$({term_latex(weight)})$" if weight.kind == "add" else inline(weight)


def _lead(draft: Draft, shown: Shown, found: Margin, near: Collection[Fact]) -> list[Piece]:
    """The words before the inequality: which facts give it, and with what weights."""
    weights = dict(sorted(found.weights.items(), key=lambda pair: pair[1] != ONE))
    others = [fact for fact in shown.facts() if fact not in weights]
    far = [fact for fact in others if fact not in near]
    if all(weight == ONE for weight in weights.values()):
        far += [fact for fact in weights if fact not in near]
        if not far:
            return ["Hence " if shown.facts() else "We have "]
        opening = "From " if len(far) == len(shown.facts()) else "Together with "
        return [opening, *draft.references(far), " we get "]
    using: list[Piece] = [" and using ", *draft.references(far)] if far else []
    if not far and any(fact.relation.op == "==" for fact in others):
        using = [" and substituting"]
    if len(weights) == 1:
        ((fact, weight),) = weights.items()
        which = ["this"] if draft.latest == [fact] else draft.references([fact])
        is_wide = term_width(weight) > _WIDEST_WEIGHT or "!" in term_latex(weight)
        factor = "a suitable non-negative factor" if is_wide else inline(weight)
        return ["Multiplying ", *which, f" by {factor}", *using, ", we get "]
    terms: list[list[Piece]] = [
        [f"{_times(weight)} times " * (weight != ONE), *draft.references([fact])]
        for fact, weight in weights.items()
    ]
    return ["Adding ", *joined(terms), *([","] if using else []), *using, ", we get "]


def _built_from(shown: Shown, found: Margin) -> str:
    """For an identity that is too long to print."""
    slacks = [
        inline(tidy(slack(relation)))
        for relation, fact in shown.cited.values()
        if relation.op not in ("==", "!=") and fact not in found.weights
    ]
    what = "what remains" if found.weights else "the difference of the two sides"
    if slacks and all(map(_is_polynomial_part, subterms(shown.witness))):
        return f"{what} is a polynomial in {listed(slacks)} with positive coefficients"
    pieces = listed(["squares", "positive numbers", *slacks])
    return f"the certificate builds {what} by sums, products and quotients from {pieces}"


def _is_polynomial_part(part: Node) -> bool:
    if part.kind == "inv":
        return part.args[0].kind == "number"
    if part.kind == "pow":  # the square of a difference would hide a negative coefficient
        return part.args[1].kind == "number" and all(p.kind != "add" for p in subterms(part))
    return part.kind in ("add", "mul", "neg", "number") or part[:2] == ("call", "fact")
