"""The plans that rest on the laws of powers: directly, by cases on the bases, or by induction."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from exacthm.checker.normal_form import ONE, Form
from exacthm.checker.replay import Goal
from exacthm.checker.scope import Scope
from exacthm.checker.terms import Statement, free, instance, shifted, variable
from exacthm.numbers.syntax import Relation, unparse
from exacthm.prover.builder import Plan
from exacthm.prover.inequalities.conditions import samples, tightened
from exacthm.prover.inequalities.powers.exponents import in_simpler_powers
from exacthm.prover.inequalities.powers.instances import fact_of
from exacthm.prover.inequalities.powers.laws import LAWS
from exacthm.prover.inequalities.powers.signs import Signs
from exacthm.prover.inequalities.powers.unknowns import (
    Unknowns,
    is_algebraic,
    varying_powers,
)
from exacthm.prover.steps import (
    ABSURD,
    Proof,
    Step,
    Tactic,
    at_least,
    by,
    cases,
    earlier,
    have,
    induction,
)
from exacthm.prover.tactics import lower_bounds, measure_of
from exacthm.prover.terms import slack

_MAX_SPLITS = 2
Hypothesis = tuple[Step, Relation]


def by_laws_of_powers(statement: Statement) -> Iterator[Plan]:
    gap, *others = map(slack, statement.claims)
    if not others and varying_powers(gap) and is_algebraic(gap):
        yield from (Plan(outline, LAWS) for outline in _outlines(statement))


def _outlines(statement: Statement) -> Iterator[Proof]:
    yield from_laws()
    (claim,), conditions = statement.claims, tightened(statement)
    if claim.op == "==":
        return
    exponents = free(*(power.args[1] for power in varying_powers(slack(claim))))
    starts = [(v, least) for v in sorted(exponents) for least in lower_bounds(v, conditions)]
    for name, least in starts:
        yield at_least(name, unparse(least), from_laws(), from_laws())
    for name, least in starts if claim.op != "!=" else ():
        if all(name not in free(power.args[0]) for power in varying_powers(slack(claim))):
            before = shifted(variable(name), -1)
            step = from_laws(
                [(earlier(**{name: unparse(before)}), instance(claim, {name: before}))]
            )
            yield induction(
                measure_of(name, least), at_least(name, unparse(least), from_laws(), step)
            )


def from_laws(hypotheses: Sequence[Hypothesis] = (), splits: int = _MAX_SPLITS) -> Tactic:
    """For one claim, in a plan that has the `LAWS` among its lemmas."""

    def tactic(scope: Scope, goal: Goal) -> Iterator[Proof]:
        (claim,) = goal.claims
        known = [fact for fact in scope.facts if is_algebraic(slack(fact))]
        integers = frozenset(name for name, is_integer in scope.is_integer.items() if is_integer)
        setting = Statement(goal.claims, tuple(known), integers)
        terms = [slack(each) for each in (claim, *(h for _, h in hypotheses), *known)]
        unknowns = Unknowns(setting.variables(), terms, samples(setting))
        if claim.op != "!=":
            yield from in_simpler_powers(claim, known, from_laws())
        gap = unknowns.form(terms[0])
        if claim.op == "==" or gap is None or unknowns.is_plain(gap.top * gap.bottom):
            yield from (by(), ABSURD)
            return
        given = [
            (have(unparse(fact)), fact)
            for fact in known
            if fact.op not in ("==", "!=") and varying_powers(slack(fact))
        ]
        offered = [fact for pair in (*hypotheses, *given) for fact in fact_of(unknowns, *pair)]
        if claim.op != "!=":
            if proof := Signs(unknowns, known, offered).proof(gap, claim.op in ("<", ">")):
                yield proof
        elif len(signs := unknowns.signs(gap)) == 1:
            sharper = claim._replace(op=">" if 1 in signs else "<")
            yield by(have(unparse(sharper), proof=from_laws(hypotheses, 0)))
        if splits:
            yield from _by_bases(unknowns, from_laws(hypotheses, splits - 1))

    return tactic


def _by_bases(unknowns: Unknowns, each: Tactic) -> Iterator[Proof]:
    """Cases on which of two bases is the larger, where 1 counts as a base."""
    for a, b in combinations([*(power.base for power in unknowns.powers), ONE], 2):
        if not {-1, 1} <= (signs := unknowns.signs(a - b)):
            continue
        left, right = (unparse(unknowns.term(side)) for side in (a, b))
        if not (a - b).bottom.is_constant():
            left, right = unparse(unknowns.term(Form.of((a - b).top))), "0"
        beyond = each if 0 in signs else cases(f"{left} <= {right}", ABSURD, each, False)
        yield cases(f"{left} < {right}", each, beyond, False)
        return
