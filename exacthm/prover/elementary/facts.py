"""An instance of a lemma, read as a rule that puts one term in the place of another."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from exacthm.checker.terms import Statement, instance, number, spelled
from exacthm.checker.trusted import ASSUMPTIONS, ON_THE_REALS
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.builder import Lemma
from exacthm.prover.elementary.lemmas import LEMMAS
from exacthm.prover.steps import Step, use


class Fact(NamedTuple):
    """`new` replaces `old`. Without a `step` that cites a lemma, the relation has to be proved."""

    old: Node
    new: Node
    relations: tuple[Relation, ...]  # all that the step gives; the first is the one that counts
    conditions: tuple[Relation, ...] = ()
    step: Step | None = None

    @property
    def op(self) -> str:
        return self.relations[0].op

    def backwards(self) -> "Fact":
        return self._replace(old=self.new, new=self.old)


@cache
def statements() -> Mapping[str, Statement]:
    data = {name: ASSUMPTIONS[name].data for name in ON_THE_REALS}
    data |= {lemma.id: lemma.statement for lemma in LEMMAS}
    return {name: Statement.read(each, {}) for name, each in data.items()}


def cited(lemma: Lemma | str, **given: Node | int) -> Fact:
    name = lemma if isinstance(lemma, str) else lemma.id
    values = {v: number(value) if isinstance(value, int) else value for v, value in given.items()}
    claims, conditions = (
        tuple(instance(relation, values) for relation in relations)
        for relations in (statements()[name].claims, statements()[name].conditions)
    )
    step = use(name, **{v: spelled(value) for v, value in values.items()})
    return Fact(claims[0].left, claims[0].right, claims, conditions, step)


def claimed(old: Node, op: str, new: Node) -> Fact:
    return Fact(old, new, (Relation(old, op, new),))
