"""Moves that need no bound: algebra, and the signs of factors."""

from contextlib import suppress
from math import prod

from exacthm.checker.normal_form import ONE, Form, vanishes
from exacthm.checker.scope import NOUGHT
from exacthm.checker.terms import Statement, minus, number, spelled
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Relation
from exacthm.prover.builder import weighted
from exacthm.prover.elementary.goals import DeadEnd, Goal, not_negative
from exacthm.prover.elementary.lemmas import HARMONIC_SIGN
from exacthm.prover.forms import factored, quotient
from exacthm.prover.inequalities.subproofs import BASIC, subproof
from exacthm.prover.steps import Step, use
from exacthm.prover.tactics import by_roots
from exacthm.prover.terms import slack


def looks_plain(goal: Goal) -> bool:
    """A search for a witness is slow to fail, so it is kept for where it may succeed."""
    if goal.op == "==" or not goal.atoms:
        return True
    if any(vanishes(minus(slack(fact), slack(goal.claim))) for fact in goal.place.scope.facts):
        return True
    if len(goal.atoms) == 1 and len(goal.form.top) <= 2:
        return True
    groups = (Form.of(group, goal.form.bottom) for group in goal.algebra.groups(goal.form.top))
    return goal.setting.allows(*(not_negative(goal.algebra.term(group)) for group in groups))


def by_algebra(goal: Goal) -> Step:
    harmonic = [atom for atom in goal.atoms if atom.kind == "harmonic" and goal.op != "=="]
    signs = [use(HARMONIC_SIGN.id, n=spelled(atom.term.args[0])) for atom in harmonic]
    with suppress(Rejected):
        return goal.argument().conclude(goal.claim, signs)
    if goal.atoms or len(goal.algebra.variables) != 1:
        raise DeadEnd
    return goal.prover.settle(goal.place, goal.claim, by_roots(goal.algebra.variables[0]))


def by_other_methods(goal: Goal) -> Step:
    """For what is left when no exp, log or sqrt is."""
    goal.argument(1)
    setting = Statement((goal.claim,), goal.setting.hypotheses, goal.setting.integers)
    if (found := subproof(setting, goal.claim, "estimate", BASIC)) is None:
        raise DeadEnd
    for lemma in found.lemmas:
        goal.prover.add(lemma)
    return weighted([found.step], [number(1)])


def by_strict_sign(goal: Goal) -> Step:
    """For a claim with !=."""
    argument, sign = goal.argument(), goal.sign(goal.form)
    argument.show(goal.claim._replace(op=">" if sign > 0 else "<"))
    return argument.conclude(goal.claim, (), [number(1)])


def has_factors(goal: Goal) -> bool:
    """Whether its atoms stand in several factors, or in one that is a power or a divisor."""
    own = [(factor, n) for factor, n in factored(goal.form)[1] if goal.algebra.atoms(factor)]
    above = [(factor, n) for factor, n in own if n > 0]
    if len(above) != 1 or above[0][1] > 1:
        return bool(own)
    # A bound may go straight into a divisor that is one atom, as a reader would put it.
    is_direct = NOUGHT not in goal.claim and all(
        (goal.algebra.lone_atom(factor) is None) == (n > 0) for factor, n in own
    )
    return len(own) > 1 and not is_direct


def by_factors(goal: Goal) -> Step:
    """Each factor that keeps its sign by itself, and the others together."""
    argument, algebra, mixed = goal.argument(), goal.algebra, []
    for factor, n in factored(goal.form)[1]:
        form, op = Form.of(factor), ">" if n < 0 else goal.op
        if goal.op == "==":
            if goal.setting.allows(algebra.balanced(form, "==")):
                mixed.append(form)
        elif not (sign := goal.sign(form)):
            mixed += [form] * (n % 2)
        elif algebra.atoms(factor) and (n % 2 or goal.op == ">"):
            argument.need(algebra.balanced(form * Form.of(sign), op))
    if not mixed:
        return argument.conclude(goal.claim)
    rest = prod(mixed, start=ONE)
    if not (sign := goal.sign(rest)):
        raise DeadEnd
    rest *= Form.of(sign)
    if len(mixed) == 1:
        argument.show(algebra.balanced(rest, goal.op))
    else:
        argument.show(Relation(algebra.term(rest), goal.op, NOUGHT))
    return argument.conclude(goal.claim, (), [algebra.term(quotient(goal.form, rest))])
