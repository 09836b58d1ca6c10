"""What each rule about a whole chain begins with: the states are closed, and a step is a step."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import ClassVar, Literal, NamedTuple, NotRequired, TypeAlias, TypedDict

from exacthm.checker.chains.statement import ChainStatement
from exacthm.checker.obligations import (
    CaseRule,
    KnownData,
    Obligation,
    Verdict,
    decided,
    holds,
    one_each,
    total,
)
from exacthm.checker.programs import Update, comparison, is_whole, sides, term
from exacthm.checker.terms import free, instance, minus, number, substitute, times, variable
from exacthm.errors import Rejected, quoted
from exacthm.numbers.syntax import Node, Relation

_0, _1 = number(0), number(1)

# An update has the weight 0, or changes nothing, or moves. Each rule says what the number means.
Route: TypeAlias = Literal["stay"] | int | None
# A split on `if`, or else a leaf. The rule of the proof says which other keys a leaf has.
Tree = TypedDict(
    "Tree",
    {
        "rule": str,
        "if": str,
        "then": "Tree",
        "else": "Tree",
        "lemma": str,
        "commands": list[Verdict],
        "next": list[Route],
        "law": list[Verdict],
        "of": list[Verdict],
        "spectrum": list[Verdict],
        "leaving": list[Verdict],
        "arriving": list[Verdict],
        "blocks": list[Verdict],
        "descent": list[int],
        "top": bool,
    },
    total=False,
)


class Proof(TypedDict):
    """Each rule adds keys of its own. `lemma` is about the constants."""

    rule: str
    known: list[KnownData]
    lemma: str
    proof: Tree
    example: NotRequired[dict[str, str]]


class Step(NamedTuple):
    """The updates that move, each with its route. With rates, `total_weight` stands at 1."""

    moves: Sequence[tuple[Update, int]]
    total_weight: Node


class Rule(CaseRule):
    """For one case. It proves the `FUNCTION` of the state if it has one, and the `QUANTITY`."""

    FUNCTION: ClassVar[str | None] = None
    QUANTITY: ClassVar[str]

    def __init__(self, chain: ChainStatement, place: int, proof: Proof) -> None:
        super().__init__(chain, chain.cases[place])
        self.chain, self._proof = chain, proof
        self.law, self.spectrum = functions = chain.functions[place]
        self.known = [comparison(one["claim"]) for one in proof["known"]]
        self.require_fixed(sides(self.known), "what is known")
        claimed = [name for name, own in functions._asdict().items() if own is not None]
        quantities = [claim.left.text for claim in self.case.claims]
        fits = quantities == [self.QUANTITY] or (self.FUNCTION is not None and not quantities)
        if not fits or claimed != ([] if self.FUNCTION is None else [self.FUNCTION]):
            raise Rejected(f"the rule {quoted(proof['rule'])} does not prove what this case claims")
        # Else "the law is …; of 2*x" or "eigenvalue == -1; after 2 steps" would mislead a reader.
        if chain.of and quantities not in (["long_run"], ["after"]):
            raise Rejected("statement.of is for a mean, and this case claims none")
        if chain.steps is not None and quantities != ["after"]:
            raise Rejected("statement.steps is for the claim after == …, which this case lacks")
        self.formula = self.case.claims[0].right if quantities else None
        self.inside = [*self.ranges(), *chain.states]
        self.index: list[str] = []  # a further integer that the main tree is about, if any
        self.bounds: list[Relation] = []  # on that index

    def obligations(self) -> Iterator[Obligation]:
        for place, one in enumerate(self._proof["known"]):
            yield Obligation(one, self.stated([self.known[place]], self.known[:place], ()))
        start = self.state([one.start for one in self.chain.variables])
        claims = [*self.among_states(start), *self.on_constants()]
        yield Obligation(self._proof, self.stated(claims, self.known, ()))
        yield from self.each_state(self._proof["proof"], self._leaf, self.bounds, self.index)

    def on_constants(self) -> Iterable[Relation]:
        return ()

    def at_state(self, leaf: Tree, step: Step) -> Iterable[Relation]:
        raise NotImplementedError

    def each_state(
        self,
        tree: Tree,
        claims: Callable[[Tree], Iterable[Relation]],
        bounds: Sequence[Relation] = (),
        index: Sequence[str] = (),
    ) -> Iterator[Obligation]:
        names = [*self.chain.state_names, *index]
        return self.by_cases(tree, claims, [*self.known, *self.inside, *bounds], names)

    def _leaf(self, leaf: Tree) -> Iterator[Relation]:
        chain, enabled = self.chain, []
        verdicts = one_each(leaf["commands"], chain.commands, "command")
        for command, verdict in zip(chain.commands, verdicts, strict=True):
            yield from decided(command.guard, verdict)
            enabled += [command.updates] if holds(verdict) else []
        for own in () if chain.has_rates else enabled:
            yield Relation(total([update.weight for update in own]), "==", _1)
        updates, moves = [update for own in enabled for update in own], []
        for update, route in zip(updates, one_each(leaf["next"], updates, "update"), strict=True):
            weight = update.weight
            if route is None:
                yield Relation(weight, "==", _0)
                continue
            yield Relation(weight, "==", weight) if update.assumed else Relation(weight, ">=", _0)
            if route == "stay":
                yield from self.equal(update.values, {})
            else:
                yield from self.among_states(update.values)
                moves.append((update, route))
        if chain.draws is not None:
            yield from is_chance(chain.draws)
        count = 1 if chain.has_rates else max(len(enabled), 1)
        yield from self.at_state(leaf, Step(moves, number(count)))

    def state(self, terms: Sequence[Node]) -> dict[str, Node]:
        names = self.chain.state_names
        return dict(zip(names, one_each(terms, names, "variable"), strict=True))

    def fixed_state(self, texts: Sequence[str]) -> dict[str, Node]:
        """A state, or a difference of two, that the constants give."""
        terms = list(map(term, texts))
        if not all(is_whole(part, self.chain.integers) for part in terms):
            raise Rejected("a proof's state must be a polynomial in statement.integers")
        return self.state(terms)

    def among_states(self, values: Mapping[str, Node]) -> list[Relation]:
        return [instance(part, values) for part in self.inside]

    def equal(self, first: Mapping[str, Node], second: Mapping[str, Node]) -> Iterator[Relation]:
        """Two states, each as it differs from the present one."""
        for name in self.chain.state_names:
            own = variable(name)
            yield Relation(first.get(name, own), "==", second.get(name, own))

    def maps(self, step: Step, function: Node, image: Node) -> Relation:
        """The transition matrix, or with rates the generator, takes the function to the image."""
        gains = [
            times(update.weight, minus(substitute(function, update.values), function))
            for update, _ in step.moves
        ]
        change = image if self.chain.has_rates else minus(image, function)
        return Relation(total(gains), "==", times(step.total_weight, change))

    def require_fixed(self, terms: Sequence[Node], what: str) -> None:
        if moving := free(*terms).intersection(self.chain.state_names):
            raise Rejected(f"{what} may not mention the variable {min(moving)}")

    def require_commands(self) -> None:
        if self.chain.draws is not None:
            raise Rejected(f"the rule {quoted(self._proof['rule'])} is not for a chain of draws")

    def new_index(self, name: str) -> Node:
        if name in {*self.chain.names(), *self.chain.integers, *free(*sides(self.known))}:
            raise Rejected(f"the proof's index {name} is in use")
        self.index = [name]
        return variable(name)


def is_chance(value: Node) -> list[Relation]:
    return [Relation(_0, "<=", value), Relation(value, "<=", _1)]
