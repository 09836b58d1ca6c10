"""The sentences that draw claims from the facts before them."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from exacthm.numbers.syntax import Relation
from exacthm.prover.terms import slack
from exacthm.prover.writing.draft import Draft, Formulas, Piece, formula, listed
from exacthm.prover.writing.formulas import inline
from exacthm.prover.writing.inequality import tell_inequality
from exacthm.prover.writing.margins import is_evident, is_plain
from exacthm.prover.writing.outline import Fact, Shown
from exacthm.prover.writing.routine import algebra_between, common_value, computation
from exacthm.prover.writing.tidying import ZERO, gap, tidy, tidy_relation

THE_CLAIM = "the claim"


class Grounds(NamedTuple):
    """The facts that need no number, and a phrase for any steps that were not written out."""

    near: Collection[Fact] = ()
    unsaid: str = ""
    is_brief: bool = False  # the goal is to be stated in one piece, without the algebra


def conclude(draft: Draft, conclusions: Sequence[Shown], grounds: Grounds, goal: Piece) -> None:
    """The `goal` is formulas to state, or else the name of what was stated before."""
    plain = [shown for shown in conclusions if is_plain(shown)]
    others = [shown for shown in conclusions if shown not in plain]
    if grounds.is_brief and isinstance(goal, Formulas):
        _briefly(draft, conclusions, grounds, goal)
    elif not others:
        _follows(draft, plain, grounds, goal)
    elif len(conclusions) == 1:
        tell_inequality(draft, others[0], grounds.near, _algebra(others, grounds), goal)
    elif all(map(is_evident, others)) and not any(shown.facts() for shown in plain):
        draft.say("Plainly ", goal if isinstance(goal, Formulas) else _claims(conclusions), ".")
    else:
        for shown in others:
            how = _algebra([shown], grounds)
            tell_inequality(draft, shown, grounds.near, how, _claims([shown]))
        if new := [shown for shown in plain if not is_immediate(shown)]:
            _follows(draft, new, grounds._replace(near=()), _claims(new))
        if len(new) < len(plain):
            draft.say("The rest is immediate.")
        if goal != THE_CLAIM:
            draft.say("So we have ", goal, ".")


def _briefly(draft: Draft, conclusions: Sequence[Shown], grounds: Grounds, goal: Formulas) -> None:
    facts = [fact for shown in conclusions for fact in shown.facts()]
    if not facts:
        draft.say("A direct computation gives ", goal, ".")
    elif _are_stated(draft, goal, facts):
        return
    elif far := [fact for fact in facts if fact not in grounds.near]:
        draft.say("With ", *draft.references(far), " we get ", goal, ".")
    else:
        draft.say("Hence ", goal, _algebra(conclusions, grounds, goal), ".")


def _are_stated(draft: Draft, goal: Formulas, facts: Sequence[Fact]) -> bool:
    latest = [fact.relation for fact in facts if fact in draft.latest]
    return all(any(_same(wanted, had) for had in latest) for wanted, _ in goal.items)


def _claims(conclusions: Sequence[Shown]) -> Formulas:
    return formula(*(tidy_relation(shown.relation) for shown in conclusions))


def twin(shown: Shown) -> Fact | None:
    """The fact that says the same."""
    facts = shown.facts()
    return facts[0] if len(facts) == 1 and _same(facts[0].relation, shown.relation) else None


def _same(first: Relation, second: Relation) -> bool:
    kinds = [relation.op.replace("<", ">") for relation in (first, second)]
    return kinds[0] == kinds[1] and gap(slack(first), slack(second)) == 0


def is_immediate(shown: Shown) -> bool:
    return twin(shown) is not None or tidy(slack(shown.relation)) == ZERO


def _algebra(conclusions: Sequence[Shown], grounds: Grounds, goal: Formulas | None = None) -> str:
    """Such as ", after splitting off end terms"."""
    claims = [relation for relation, _ in (goal or _claims(conclusions)).items]
    cited = [pair for shown in conclusions for pair in shown.cited.values()]
    given = [tidy_relation(fact.relation) for _, fact in cited if fact]
    conditions = (tidy_relation(r) for r, fact in cited if not fact and r.op == "==")
    equations = dict.fromkeys(inline(r) for r in conditions if r.left != r.right)
    steps = list(filter(None, [grounds.unsaid, algebra_between(claims, given) if given else ""]))
    after = f", after {listed(steps)}" * bool(steps)
    return after + f", since {listed(list(equations))}" * bool(equations)


def _follows(draft: Draft, conclusions: Sequence[Shown], grounds: Grounds, goal: Piece) -> None:
    facts = list(dict.fromkeys(fact for shown in conclusions for fact in shown.facts()))
    far = [fact for fact in facts if fact not in grounds.near]
    how = _algebra(conclusions, grounds)
    twins = [twin(shown) for shown in conclusions]
    if not facts:
        _compute(draft, conclusions, goal, how)
    elif set(facts) <= set(draft.latest):
        if not isinstance(goal, Formulas):
            ending = (", which is ", goal) if all(twins) else (", and ", goal, " follows", how)
            draft.go_on(*ending, ".")
        elif all(twins) and len(goal.items) == len(twins):
            pairs = zip(goal.items, twins, strict=True)
            draft.aliases |= {own: same for (_, own), same in pairs if own and same}
            draft.latest += [own for _, own in goal.items]
        elif len(facts) == 1 and not how and goal.items[0][0].op == "==" and goal.items[0][1]:
            draft.aliases[goal.items[0][1]] = facts[0]  # the same equation, rearranged
            draft.latest.append(goal.items[0][1])
        else:
            draft.go_on(", so ", goal, how, ".")
    elif far:
        lead = "From " if len(far) == len(facts) else "Together with "
        draft.say(lead, *draft.references(far), " we get ", goal, how, ".")
    elif goal == THE_CLAIM:
        draft.say("The claim follows", how, ".")
    else:
        draft.say("Hence ", goal, how, ".")


def _compute(draft: Draft, conclusions: Sequence[Shown], goal: Piece, how: str) -> None:
    claims = [tidy_relation(shown.relation) for shown in conclusions]
    is_single = len(claims) == 1 and not how and not isinstance(goal, Formulas)
    value = common_value(claims[0]) if is_single else None
    if any(shown.cited for shown in conclusions if shown.relation.op != "==") and not how:
        draft.say("Plainly ", goal if isinstance(goal, Formulas) else formula(*claims), ".")
    elif value is None:
        draft.say(f"{computation(claims)} gives ", goal, how, ".")
    else:
        draft.say(f"{computation(claims)}, we find that both sides equal {inline(value)}.")
