"""Moves that undo a function on both sides: by logarithms, by exponentials or by squares."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from exacthm.checker.normal_form import RING, ZERO, Form
from exacthm.numbers.syntax import Node
from exacthm.prover.elementary import lemmas
from exacthm.prover.elementary.atoms import POWER, Algebra, Atom
from exacthm.prover.elementary.facts import Fact, cited
from exacthm.prover.elementary.goals import DIFFICULTY, DeadEnd, Goal, Move, not_negative
from exacthm.prover.forms import coefficients, quotient
from exacthm.prover.steps import Step
from exacthm.prover.terms import slack


class Solved(NamedTuple):
    """A goal as factor·atom^degree op other, with a positive factor."""

    factor: Form
    degree: int
    op: str
    other: Form


def solved(goal: Goal, atom: Atom) -> Solved | None:
    rest, *parts = coefficients(goal.form.top, atom.place) or [goal.form.top]
    if not parts or any(not part.is_zero() for part in parts[:-1]):
        return None
    above, below = goal.sign(Form.of(parts[-1])), goal.sign(Form.of(goal.form.bottom))
    if not (above and below):
        return None
    op = goal.op if above == below else goal.op.replace(">", "<")
    return Solved(Form.of(parts[-1] * above), len(parts), op, Form.of(-rest * above))


def by_inverses(goal: Goal) -> Iterator[Move]:
    for atom in goal.varying or goal.atoms:
        if found := solved(goal, atom):
            yield from (partial(_citing, goal, fact) for fact in _inverses(goal, atom, found))


def _inverses(goal: Goal, atom: Atom, found: Solved) -> Iterator[Fact]:
    factor, degree, op, other = found
    own, value = Form.of(RING.gen(atom.place)) ** degree, quotient(other, factor)
    term = goal.algebra.term

    def in_order(*sides: Form) -> dict[str, Node]:
        return dict(zip("yx" if "<" in op else "xy", map(term, sides), strict=True))

    if atom.kind == "sqrt":
        yield cited(lemmas.BY_SQUARES[goal.op], **in_order(factor * own, other))
    # Inside a function, no bound would reach a hard atom; a logarithm frees only a factor.
    is_hard = any(inner.kind in DIFFICULTY for inner in goal.algebra.atoms_of(value))
    is_monomial = len(goal.algebra.groups(value.top * value.bottom)) == 1
    if atom.kind == "log" and degree == 1 and not is_hard:
        yield cited(lemmas.BY_EXP[op], x=atom.term.args[0], y=term(value))
    varies = any(inner in goal.varying for inner in goal.algebra.atoms_of(value))
    if other == ZERO or (not is_monomial and (is_hard or (varies and atom.kind == POWER))):
        return
    if atom.kind == "exp" and degree == 1 and "<" in op:
        lemma = lemmas.EXP_BELOW if op == "<" else lemmas.EXP_AT_MOST
        yield cited(lemma, x=atom.term.args[0], y=term(value**-1))
    if atom.kind in ("exp", POWER):
        yield cited(lemmas.BY_LOGS[goal.op], **in_order(own, value))
    if atom.kind == "invfact":
        yield cited(lemmas.BY_LOGS[goal.op], **in_order(value**-1, own**-1))


def _citing(goal: Goal, fact: Fact) -> Step:
    """The claim is a multiple of what a lemma gives. The lemma's last condition is what is left."""
    if fact.step is None or not goal.setting.allows(*fact.conditions):
        raise DeadEnd
    *domain, premise = fact.conditions
    argument = goal.argument(goal.cost(premise, goal.setting))
    algebra = Algebra(slack(goal.claim), slack(fact.relations[0]))
    weight = algebra.term(quotient(*algebra.forms))
    argument.need(*domain)
    if goal.op != "==":
        argument.need(not_negative(weight, goal.op == ">"))
    argument.need(Algebra(slack(premise)).tidied(premise))
    return argument.conclude(goal.claim, [fact.step], [weight])
