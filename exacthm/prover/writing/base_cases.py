"""Cases at single values that need no argument, told in one sentence."""

from collections.abc import Callable, Sequence
from itertools import groupby, pairwise

from exacthm.numbers.syntax import Relation
from exacthm.prover.terms import slack
from exacthm.prover.writing.branches import cited_names, is_inductive, label, only_cites, premises
from exacthm.prover.writing.draft import Draft, Formulas, Piece, formula, joined, listed
from exacthm.prover.writing.formulas import chains, inline, term_latex
from exacthm.prover.writing.lines import width
from exacthm.prover.writing.margins import is_plain
from exacthm.prover.writing.outline import Branch, Case
from exacthm.prover.writing.pruning import is_numerical
from exacthm.prover.writing.routine import common_value
from exacthm.prover.writing.shortening import shortest
from exacthm.prover.writing.tidying import ZERO, gap, is_linear, tidy

_WIDEST_READINGS = 60
_MOST_LISTED = 3


def tell_base_cases(draft: Draft, cases: Sequence[Case], cite: Callable[[str], str]) -> list[Case]:
    """Returns the other cases."""
    if computed := list(filter(_is_computed, cases)):
        draft.say(*_computed(computed), ".")
    left = []
    others = (case for case in cases if case not in computed)
    for pins, group in groupby(others, lambda case: case.branch.pins[:1]):
        members = list(group)
        if pins and all(map(_is_cited, members)):
            where = label(members[0].branch if len(members) == 1 else _common(members))
            names = listed(list(map(cite, cited_names(members))))
            draft.say(f"For {where} this follows from {names or 'a computation'}.")
        else:
            left += members
    return left


def _common(cases: Sequence[Case]) -> Branch:
    first = cases[0].branch
    shared = (c for c in first.conditions if all(c in case.branch.conditions for case in cases))
    return Branch(tuple(shared), first.pins[:1])


def _is_cited(case: Case) -> bool:
    return only_cites(case) and not is_inductive(case) and all(map(is_plain, case.conclusions))


def _is_computed(case: Case) -> bool:
    """Whether putting in the pinned values leaves only identities, and comparisons that are
    linear or numerical.
    """
    if case.branch.pins and all(map(is_numerical, case.claims)):
        return True
    return (
        bool(case.branch.pins)
        and not case.steps
        and all(
            not shown.facts() and is_linear(shortest(slack(shown.relation)))
            for shown in case.conclusions
        )
    )


def _computed(cases: Sequence[Case]) -> list[Piece]:
    claims = [claim for case in cases for claim in case.claims]
    is_short, where = len(cases) <= _MOST_LISTED, _where(cases)
    if all(shortest(slack(claim)) == ZERO for claim in claims):
        values = [inline(value) for value in map(common_value, claims) if value]
        if not (is_short and len(values) == len(claims) == len(cases)):
            return [f"For {where} the two sides are equal"]
        if len(set(values)) == 1:
            return [f"For {where} both sides equal {values[0]}"]
        each = (f"{v} for {label(case.branch)}" for v, case in zip(values, cases, strict=True))
        return [f"Both sides equal {listed(list(each))}"]
    readings = list(map(_reading, cases))
    relations = [relation for reading in readings for relation, _ in reading.items]
    if is_short and sum(map(width, chains(relations))) <= _WIDEST_READINGS:
        return [f"For {where} this reads ", *joined([[reading] for reading in readings])]
    return [f"For {where} this is a direct computation"]


def _reading(case: Case) -> Formulas:
    claims = (Relation(shortest(left), op, shortest(right)) for left, op, right in case.claims)
    return formula(*claims)._replace(given=premises(case.branch))


def _where(cases: Sequence[Case]) -> str:
    labels = [label(case.branch) for case in cases]
    if any(text.count("$") != 2 for text in labels):
        return ", and for ".join(labels) + ","
    names, values = zip(*(case.branch.pins[0] for case in cases), strict=True)
    is_run = len(set(names)) == 1 and all(gap(b, a) == 1 for a, b in pairwise(values))
    if len(cases) <= _MOST_LISTED or not is_run:
        return listed(labels)
    return rf"{labels[0][:-1]}, \dots, {term_latex(tidy(values[-1]))}$"
