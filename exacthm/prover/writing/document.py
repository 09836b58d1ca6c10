"""What one document has stated so far, so that a later proof cites it and does not say it again."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from exacthm.checker.terms import Statement, free, shifted
from exacthm.numbers.syntax import Relation
from exacthm.prover.terms import slack
from exacthm.prover.writing.tidying import ONE, shape, summands, tidy


def normal(relations: Iterable[Relation], integers: frozenset[str]) -> frozenset[Hashable]:
    """The same for a ≥ 1, 1 ≤ a and 0 < a, if a is an integer."""
    found = set()
    for relation in relations:
        term, op = tidy(slack(relation)), relation.op.replace("<", ">")
        is_whole = all(c.q == 1 and (t == ONE or t.kind == "name") for c, t in summands(term))
        if op == ">" and is_whole and free(term) <= integers:
            term, op = tidy(shifted(term, -1)), ">="
        found.add((shape(term), op))
    return frozenset(found)


@dataclass
class Document:
    """`theorem` is how later proofs may refer to the theorem that is being written."""

    theorem: str = ""
    stated: list[tuple[Statement, str]] = field(default_factory=list)  # with its reference
    defined: list[tuple[str, Statement]] = field(default_factory=list)  # with its range

    def going_on(self, theorem: str) -> "Document":
        return Document(theorem, [*self.stated], [*self.defined])

    def reference(self, wanted: Statement) -> str:
        """To one that has the same claims, under no more conditions. It is empty if there is none."""
        claims = normal(wanted.claims, frozenset())
        found = (
            reference
            for had, reference in self.stated
            if normal(had.claims, frozenset()) == claims and _covers(had, wanted)
        )
        return next(found, "")

    def is_new(
        self, definition: str, conditions: Sequence[Relation] = (), integers: Iterable[str] = ()
    ) -> bool:
        """Once asked, it counts as given."""
        wanted = Statement((), tuple(conditions), frozenset(integers))
        if any(words == definition and _covers(had, wanted) for words, had in self.defined):
            return False
        self.defined.append((definition, wanted))
        return True


def _covers(had: Statement, wanted: Statement) -> bool:
    integers = frozenset(wanted.integers)
    are_whole = integers.issuperset(set(had.integers).intersection(had.variables()))
    return are_whole and normal(had.conditions, integers) <= normal(wanted.conditions, integers)
