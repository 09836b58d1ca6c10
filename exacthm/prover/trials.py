"""Try a step or a proof in a scope, before it goes into a plan."""

from collections.abc import Mapping, Sequence

from exacthm.checker.replay import Goal, Replay, term_of
from exacthm.checker.scope import Scope
from exacthm.checker.terms import Statement, spelled
from exacthm.checker.trusted import ARITIES, ASSUMPTIONS
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.builder import Unshown
from exacthm.prover.steps import Step
from exacthm.prover.witnesses import find_witness

NEGATIVE = "negative-factorial"
_ZERO_RULE = Statement.read(ASSUMPTIONS[NEGATIVE].data, ARITIES)


def _witness(scope: Scope, alternatives: Sequence[Relation]) -> Node:
    for relation in alternatives:
        if (witness := find_witness(scope.facts, relation)) is not None:
            return term_of(spelled(witness))  # as a certificate has it, with no primed index
    raise Unshown(alternatives)


def searching_scope(is_integer: Mapping[str, bool], facts: Sequence[Relation]) -> Scope:
    """A scope that finds its own witnesses, and keeps none."""
    return Scope(_witness, dict(is_integer)).assuming(*facts)


def shown(scope: Scope, left: Node, op: str, right: Node) -> bool:
    return find_witness(scope.facts, Relation(left, op, right)) is not None


def derived(scope: Scope, step: Step) -> Sequence[Relation]:
    """The facts that the step gives, or none if it fails."""
    try:
        return Replay(_ZERO_RULE, {NEGATIVE: _ZERO_RULE}, []).derive(scope, Goal(()), step)
    except Rejected:
        return ()


def proves(scope: Scope, claims: Sequence[Relation], proof: Step) -> bool:
    try:
        Replay(_ZERO_RULE, {NEGATIVE: _ZERO_RULE}, []).prove(scope, Goal(tuple(claims)), proof)
    except Rejected:
        return False
    return True
