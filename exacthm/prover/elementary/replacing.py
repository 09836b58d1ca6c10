"""Moves that put a bound, or an equal term, in the place of an atom."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from exacthm.checker.normal_form import ZERO, Form
from exacthm.checker.scope import NOUGHT
from exacthm.checker.terms import number, spelled, variable
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.builder import weighted
from exacthm.prover.elementary.atoms import POWER, Algebra, Atom, is_atomic, put_in
from exacthm.prover.elementary.bounds import Ladder, decimals, ladders, taylor
from exacthm.prover.elementary.facts import claimed
from exacthm.prover.elementary.goals import DeadEnd, Goal, Move, not_negative
from exacthm.prover.elementary.laws import Rewriting
from exacthm.prover.forms import coefficients, quotient
from exacthm.prover.steps import Step, have
from exacthm.prover.terms import opposite, slack

_RUNGS = 2  # that are tried of one ladder
_GROWTH = 25  # in nodes; a claim that grows by more has slow algebra
_ONE = number(1)


def by_bounds(goal: Goal) -> Iterator[Move]:
    for term, ladder in chain(_by_atoms(goal), _by_hypotheses(goal)):
        yield from islice(_climbing(goal, term, ladder), _RUNGS)


def _by_atoms(goal: Goal) -> Iterator[tuple[Node, Ladder]]:
    """Constants come last, so that they are not rounded where they would cancel."""
    first = [atom for atom in goal.varying if atom.kind in (POWER, "harmonic")]
    for atom in first or goal.varying:
        yield from ((atom.term, one) for one in ladders(goal.setting, goal.claim, atom, goal.atoms))
    for atom in [] if goal.varying else goal.atoms[:1]:
        yield from ((atom.term, ladder) for ladder in _of_constant(goal, atom))


def _of_constant(goal: Goal, atom: Atom) -> Iterator[Ladder]:
    """It is rounded, unless the claim is just that rounding."""
    is_alone = len(goal.atoms) == 1 and not goal.algebra.variables
    if not is_alone or len(coefficients(goal.form.top, atom.place)) != 2:
        yield from decimals(atom.term)
    elif atom.kind == "exp" and goal.algebra.argument(atom).constant() is not None:
        yield from taylor(atom.term.args[0])


def _by_hypotheses(goal: Goal) -> Iterator[tuple[Node, Ladder]]:
    """A hypothesis with an atom in it bounds whatever it is linear in."""
    for hypothesis in goal.setting.hypotheses:
        if hypothesis.op == "!=" or not any(map(is_atomic, subterms(slack(hypothesis)))):
            continue
        algebra = Algebra(slack(hypothesis))
        unknowns = [*enumerate(map(variable, algebra.variables))]
        unknowns += [(atom.place, atom.term) for atom in algebra.atoms_of(algebra.forms[0])]
        for place, term in unknowns:
            if len(parts := coefficients(algebra.forms[0].top, place)) == 2:
                edge = algebra.term(Form.of(-parts[0], parts[1]))
                ops = ("==",) if hypothesis.op == "==" else (">", "<", ">=", "<=")
                yield term, [[claimed(term, op, edge)] for op in ops]


def _size(claim: Relation) -> int:
    return sum(1 for _ in subterms(slack(claim)))


def _climbing(goal: Goal, term: Node, ladder: Ladder) -> Iterator[Move]:
    """The bounds that leave a claim which, at the samples, is true and no weaker."""
    start = goal.algebra.tidied(goal.claim)
    if put_in(start, {term: NOUGHT}) == start:
        return
    for first, *others in ladder:
        steps, rest = [], start
        needs: list[Relation] = []
        for fact in (first._replace(old=term), *others):
            if fact.op in ("<", ">"):
                rest = rest._replace(op=rest.op[0] + "=")
            rest = put_in(rest, {fact.old: fact.new})
            steps.append((fact, rest))
            needs += fact.conditions if fact.step else fact.relations
        if goal.setting.allows(rest, *needs, Relation(slack(start), ">=", slack(rest))):
            is_exact = all(fact.op == "==" for fact, _ in steps)
            is_long = _size(rest) > _size(start) + _GROWTH
            yield partial(replacing, goal, steps, max(goal.cost(rest), is_exact, is_long))


def replacing(goal: Goal, steps: Rewriting, cost: int) -> Step:
    """The claim is what is left after the steps, plus a multiple of each of their facts."""
    argument = goal.argument(cost)
    facts, claims = [fact for fact, _ in steps], [goal.claim, *(claim for _, claim in steps)]
    algebra = Algebra(*map(slack, claims), *(slack(fact.relations[0]) for fact in facts))
    gaps, own = algebra.forms[: len(claims)], algebra.forms[len(claims) :]
    weights, signs = [], []
    for i, fact in enumerate(facts):
        change = gaps[i] - gaps[i + 1]
        weight = NOUGHT if change == ZERO else algebra.term(quotient(change, own[i]))
        weights += [weight, *[NOUGHT] * (len(fact.relations) - 1)]
        if fact.op != "==":
            signs.append(not_negative(weight, claims[i].op != claims[i + 1].op))
    is_circular = facts[0].step is None and gaps[0] == own[0]
    if is_circular or not goal.setting.allows(*signs):
        raise DeadEnd
    argument.need(*(condition for fact in facts for condition in fact.conditions), *signs)
    needed, rest = len(argument.steps), Algebra(slack(claims[-1])).tidied(claims[-1])
    is_done = gaps[-1] == ZERO and rest.op not in ("<", ">")
    if not is_done:
        argument.show(rest)
    for fact in facts:
        if fact.step is None:
            argument.show(fact.relations[0])
    uses = [fact.step for fact in facts if fact.step]
    proof = argument.conclude(goal.claim, uses, weights if is_done else [_ONE, *weights])
    with suppress(Rejected):
        return proof if is_done else _as_chain(goal, proof, needed, rest)
    return proof


def _as_chain(goal: Goal, proof: Step, place: int, rest: Relation) -> Step:
    """If only one side changed: first that link, and then the links that show the `rest`.

    A reader can follow a chain forwards. The step at `place` is the one that shows the rest.
    """
    (left, op, right), steps = goal.algebra.tidied(goal.claim), list(proof["facts"])
    way = op if op != rest.op or op == "==" else op[0] + "="
    if right == rest.right:
        link = Relation(left, way, rest.left)
    elif left == rest.left:
        link = Relation(rest.right, way, right)
    else:
        raise DeadEnd
    last, weights = steps.pop(place), list(proof["weights"][1:])
    if goal.op != "==" and goal.setting.allows(link._replace(op="==")):
        link = link._replace(op="==")
        weights = [opposite(weight) for weight in weights] if "<" in op else weights
    links = [have(spelled(link), proof=weighted(steps, weights))]
    signs = [number(-1 if link.op == "==" and "<" in op else 1)]
    if last["proof"] in goal.prover.chains:
        links, signs = links + last["proof"]["facts"], signs + list(last["proof"]["weights"])
    else:
        links, signs = [*links, last], [*signs, _ONE]
    whole = weighted(links, signs)
    goal.prover.settle(goal.place, goal.claim, whole)
    goal.prover.chains.append(whole)
    return whole
