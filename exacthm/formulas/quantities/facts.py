"""What may be proved of one quantity, and how that applies where a statement calls it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

from exacthm.checker.quantities import Quantity, model_of, model_statement
from exacthm.checker.terms import Statement, free, instance, minus, number, substitute, variable
from exacthm.checker.trusted import arities, own_names
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.builder import Plan
from exacthm.prover.forms import constant_of
from exacthm.prover.inequalities.conditions import data_of, tightened
from exacthm.prover.search import is_proved
from exacthm.prover.steps import Step, by, squeeze
from exacthm.prover.writing.tidying import tidy_relation


@dataclass(eq=False)
class Offer:
    """A statement about the quantity's model. Its proof is sought only once it is of use."""

    measure: str
    statement: Mapping[str, object]
    prove: Callable[[], Step]

    @classmethod
    def proved(cls, measure: str, certificate: Step) -> "Offer":
        return cls(measure, certificate["statement"], lambda: certificate)

    @cached_property
    def certificate(self) -> Step:
        return self.prove()

    @property
    def model(self) -> dict[str, object]:
        return model_of(self.statement)


class Need(NamedTuple):
    """All in the quantity's parameters. `bound` is what the claim itself compares it with, if anything."""

    op: str
    conditions: tuple[Relation, ...]
    bound: Node | None = None


Source: TypeAlias = Callable[[Need], Iterable[Offer]]


class Fact(NamedTuple):
    """One case of an offer, as an ordinary statement."""

    offer: Offer
    place: int
    statement: Statement


@dataclass
class Subject:
    """A quantity, with one source of offers: of formulas, or else of bounds."""

    name: str
    parameters: tuple[str, ...]
    sizes: tuple[str, ...]
    source: Source
    is_exact: bool
    _offers: dict[Need, tuple[list[Offer], Iterator[Offer]]] = field(default_factory=dict)

    def offers(self, need: Need) -> Iterator[Offer]:
        """Each is sought once. A formula that was found for other conditions may serve again."""
        if self.is_exact:
            yield from (offer for found, _ in list(self._offers.values()) for offer in found)
        found, rest = self._offers.setdefault(need, ([], iter(self.source(need))))
        if not self.is_exact:
            yield from found
        for offer in rest:
            found.append(offer)
            yield offer

    def facts(self, offer: Offer) -> list[Fact]:
        proved = model_statement(offer.statement)
        quantity = Quantity(self.name, self.parameters, offer.measure, proved)
        stated = (Statement.read(data, arities()) for data in quantity.facts(proved))
        return [Fact(offer, place, one) for place, one in enumerate(stated)]

    def arguments(self, call: Node) -> dict[str, Node]:
        return dict(zip(self.parameters, call.args, strict=True))

    def need(self, call: Node, op: str, given: Statement) -> Need:
        """The conditions of the claim, as far as they can be said of the parameters at this call."""
        arguments = self.arguments(call)
        renamed: dict[str, Node] = {}
        conditions: list[Relation] = []
        for name, value in sorted(arguments.items(), key=lambda pair: pair[1].kind != "name"):
            new = sorted(free(value) - renamed.keys())
            if not new and not calls_in(value) and self.is_exact:
                # An equation would be written into the model, which would then be another.
                there = substitute(value, renamed)
                conditions += (Relation(variable(name), op, there) for op in ("<=", ">="))
            elif value.kind == "name":
                renamed.setdefault(value.text, variable(name))
            elif len(new) == 1 and (shift := constant_of(minus(value, variable(new[0])))):
                renamed[new[0]] = minus(variable(name), number(shift))
        for condition in given.conditions:
            names = free(condition.left, condition.right)
            if names <= renamed.keys():
                conditions.append(instance(condition, renamed))
            elif names <= arguments.keys() and follows(given, instance(condition, arguments)):
                conditions.append(condition)
        ((left, _, right),) = given.claims
        other = right if left == call else left if right == call else None
        is_plain = len(renamed) == len(arguments) and not self.is_exact
        if other is None or not is_plain or not free(other) <= renamed.keys() or calls_in(other):
            return Need(op, tuple(conditions))
        return Need(op, tuple(conditions), substitute(other, renamed))


def calls_in(*terms: Node) -> list[Node]:
    """Those of the user's quantities, the outermost alone."""
    found: list[Node] = []
    for term in terms:
        found += (
            [term] if term.kind == "call" and term.text in own_names() else calls_in(*term.args)
        )
    return list(dict.fromkeys(found))


def showing(given: Statement, relation: Relation) -> list[Step] | None:
    """The steps, if any are needed, after which algebra shows it from the conditions."""
    both_ways = [squeeze(unparse(relation.left), unparse(relation.right))]
    data = data_of(replace(given, claims=(relation,), limit=None))
    for steps in ([], both_ways) if relation.op == "==" else ([],):
        if is_proved(data, Plan(by(*steps))):
            return steps
    return None


def follows(given: Statement, relation: Relation) -> bool:
    return showing(given, relation) is not None


def needed(conditions: Sequence[str], integers: Iterable[str]) -> list[str]:
    """Without those that follow from the rest. The last go first."""
    data = {"claim": ["0 == 0"], "for": conditions, "integers": [*integers]}
    given = Statement.read(data, {})
    kept = list(dict.fromkeys(tightened(given)))
    for condition in reversed(list(kept)):
        others = tuple(one for one in kept if one != condition)
        if condition.op != "==" and follows(replace(given, conditions=others), condition):
            kept.remove(condition)
    return [unparse(tidy_relation(one)) for one in kept]
