"""The opening of a proof: its idea, read off its structure."""

from collections.abc import Callable, Sequence

from exacthm.checker.replay import SELF, Step, scale_of, term_of
from exacthm.checker.terms import Statement, free, is_elementary, minus, times, variable
from exacthm.checker.trusted import own_names
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.terms import opposite, sides_of, slack
from exacthm.prover.writing.branches import cited_names, is_inductive, only_equations, premises
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.formulas import inline, term_latex, term_width
from exacthm.prover.writing.lines import width
from exacthm.prover.writing.margins import is_evident, margin
from exacthm.prover.writing.outline import Case, derivations, values_of
from exacthm.prover.writing.routine import algebra_between
from exacthm.prover.writing.summing import Summing
from exacthm.prover.writing.tidying import (
    ONE,
    ZERO,
    constant,
    is_linear,
    is_ranged,
    summands,
    tidy,
    tidy_relation,
)
from exacthm.prover.writing.unfolding import is_unfolded

_MOST_NAMED = 3
_WIDEST_ERROR = 40
_WIDEST_SUBJECT = 24


def idea(
    proof: Step, statement: Statement, cases: Sequence[Case], cite: Callable[[str], str]
) -> str:
    possible = [case for case in cases if not case.impossible]
    if inductive := list(filter(is_inductive, possible)):
        method = _method(inductive) or _growth(inductive)
        opening = f"We use {_induction(term_of(proof['measure']), cases)}"
        if method:
            return f"{opening}, and {method}."
        lemmas = "" if is_told_plainly(statement, cases) else _lemmas(inductive, cite)
        return f"{opening}, with {lemmas} for the step." if lemmas else f"{opening}."
    if proof["rule"] == "limit":
        return _explicit_bound(proof, statement)
    if not possible:
        return ""
    argued = [case for case in possible if case.steps]
    if method := _method(argued):
        return f"We {method}."
    if not argued:
        return _without_steps(possible)
    if len(argued) > 1:
        return f"We argue by cases on {listed(_deciding(argued))}."
    if is_told_plainly(statement, cases):
        return ""
    lemmas = _lemmas(argued, cite)
    if is_weakening(argued[0]):
        return f"We weaken the stronger bound of {lemmas}."
    if only_equations(argued):
        if lemmas and len(set(cited_names(argued))) > 1:
            return f"We combine {lemmas}."
        return "We rewrite one side step by step."
    subjects = _subjects(argued[0])
    return (
        f"We work from bounds on {listed(subjects)}." if subjects else "We chain a few estimates."
    )


def is_told_plainly(statement: Statement, cases: Sequence[Case]) -> bool:
    """A run of short lemmas, or of facts about exp, log or a user's quantity, needs no announcing."""
    if any(map(is_unfolded, derivations(cases))):
        return True
    facts = (fact.relation for step in derivations(cases) for fact in step.facts)
    parts = (part for side in sides_of([*statement.claims, *facts]) for part in subterms(side))
    return any(is_elementary(p) or (p.kind == "call" and p.text in own_names()) for p in parts)


def _deciding(cases: Sequence[Case]) -> list[str]:
    names = (
        name
        for case in cases
        for given in premises(case.branch)
        for name in sorted(free(given.left)) or sorted(free(given.right))
    )
    return [inline(variable(name)) for name in dict.fromkeys(names)][:_MOST_NAMED] or ["the range"]


def is_weakening(case: Case) -> bool:
    """Whether one lemma bounds the claim's own sum, with something to spare."""
    if len(case.steps) != 1 or len(case.conclusions) != 1 or case.claims[0].op in ("==", "!="):
        return False
    (step,), found = case.steps, margin(case.conclusions[0])
    own, given = (
        {part for part in subterms(tidy(slack(relation))) if is_ranged(part)}
        for relation in (case.claims[0], step.facts[0].relation)
    )
    return (
        step.rule == "use" and bool(own and own == given and found.weights) and found.rest != ZERO
    )


def _subjects(case: Case) -> list[str]:
    """What the steps estimate, if that is quickly said."""
    steps = [step for step in case.steps if step.rule == "have"] or case.steps
    bounds = (
        tidy_relation(f.relation) for step in steps for f in step.facts if f.relation.op != "=="
    )
    sides = dict.fromkeys(left if free(left) else right for left, _, right in bounds)
    return [inline(side) for side in sides if term_width(side) <= _WIDEST_SUBJECT][:2]


def _without_steps(cases: Sequence[Case]) -> str:
    if only_equations(cases):
        return "This is a direct computation."
    if len(cases) > 1:
        return "We cut the range into pieces, on each of which the sign of the difference is plain."
    if all(map(is_evident, cases[0].conclusions)):
        return "No estimate is needed."
    rests = [margin(shown).rest for shown in cases[0].conclusions]
    if all(constant(rest) is not None for rest in rests):
        return "This is a direct computation."
    if all(map(_is_sum_of_squares, rests)):
        return "The difference of the two sides is a sum of squares."
    return "We write the difference of the two sides so that its sign is plain."


def _is_sum_of_squares(term: Node) -> bool:
    return all(
        c > 0 and (t == ONE or (t.kind == "pow" and (constant(t.args[1]) or 1) in (2, 4, 6, 8)))
        for c, t in summands(term)
    )


def _induction(measure: Node, cases: Sequence[Case]) -> str:
    """A measure such as N − 1 − d, of which only d moves, is a downward induction on d."""
    measure = tidy(measure)
    uses = (s for s in derivations(cases) if s.rule == "use" and s.step["name"] == SELF)
    moving = {name for use in uses for name in values_of(use)} & free(measure)
    if len(moving) == 1 and is_linear(measure):
        name = variable(moving.pop())
        is_downward = any(c < 0 and term == name for c, term in summands(measure))
        return f"{'downward ' * is_downward}induction on {inline(name)}"
    return f"induction on {inline(measure)}"


def _method(cases: Sequence[Case]) -> str:
    """What is done with sums and products in these cases, as a predicate."""
    steps = list(derivations(cases))
    sums = [Summing.of(step) for step in steps if step.rule == "sum"]
    rules = {step.rule for step in steps}
    if any(s.is_recurrence() and s.op == "==" for s in sums):
        return "find a recurrence for the sum by Zeilberger's method"
    if telescoping := [s for s in sums if s.telescopes()]:
        is_exact = all(s.op == "==" for s in telescoping)
        return "make the sum telescope" if is_exact else "compare with a telescoping sum"
    if "swap" in rules:
        return "exchange the order of summation"
    if any(s.op != "==" for s in sums):
        is_lone = not any(is_ranged(p) for c in cases for r in c.claims for p in subterms(slack(r)))
        if "split" in rules and is_lone and all(s.telescope == ZERO for s in sums):
            return "bound one term by a whole sum"
        if "split" in rules:
            return "split the sum, and bound the terms of its parts"
        return "bound the sum term by term"
    if "split" in rules:
        return "split the sum in two"
    if any(step.rule == "product" and step.step["op"] == "<=" for step in steps):
        return "bound the product factor by factor"
    return (
        "work term by term" if any(cited_names(s.cases) for s in steps if s.rule == "sum") else ""
    )


def _growth(cases: Sequence[Case]) -> str:
    """What the step of an induction does, if it needs no lemma."""
    if cited_names(cases) != [SELF]:
        return ""
    claims = [tidy_relation(claim) for case in cases for claim in case.claims]
    given = [tidy_relation(f.relation) for step in derivations(cases) for f in step.facts]
    if (algebra := algebra_between(claims, given)).startswith("splitting"):
        return algebra.replace("splitting", "split")
    if algebra.endswith("harmonic numbers"):
        return "split off end terms"
    return "" if only_equations(cases) else "compare how the two sides grow"


def _lemmas(cases: Sequence[Case], cite: Callable[[str], str]) -> str:
    """Nothing, if they are too many to take in."""
    names = list(dict.fromkeys(cite(name) for name in cited_names(cases) if name != SELF))
    return listed(names) if len(names) <= _MOST_NAMED else ""


def _explicit_bound(proof: Step, statement: Statement) -> str:
    limit = statement.limit
    assert limit is not None
    bound = tidy(term_of(proof["bound" if limit.error else "epsilon"]))
    start = inline(Relation(variable(limit.variable), ">=", tidy(term_of(proof["from"]))))
    slack = term_latex(tidy(times(bound, limit.error)) if limit.error else bound)
    if limit.order:
        slack = rf"\frac{{{term_latex(bound)}}}{{{term_latex(tidy(*scale_of(limit)))}}}"
    (left, op, right), *others = statement.claims
    error = term_latex(tidy(minus(left, right)))
    below = (op == "<=") == limit.diverges
    if others or width(error) > _WIDEST_ERROR:
        side = "below" if below else "above"
        if op == "==":
            shown = f"the two sides differ by at most ${slack}$"
        elif limit.diverges:
            shown = f"the term is {'below $-' if below else 'above $'}{slack}$"
        else:
            shown = f"the left side is at most ${slack}$ {side} the right"
    elif op == "==":
        shown = rf"$\bigl|{error}\bigr| \leq {slack}$"
    else:
        edge = times(bound, limit.error) if limit.error else bound
        shown = inline(
            Relation(tidy(minus(left, right)), op, tidy(opposite(edge) if below else edge))
        )
    if limit.error is None:
        return f"Let ${slack} > 0$. We show that {shown} for {start}."
    return f"We prove an explicit bound: {shown} for {start}."
