"""The rule lumping: where one site mutates, the distance is the chain of a given program."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace

from exacthm.checker.obligations import Obligation, decided, holds, one_each, total
from exacthm.checker.programs import ProgramStatement, Update
from exacthm.checker.strings.distances import Neighbour, Proof, Rule, Tree
from exacthm.checker.strings.endless import StringChain
from exacthm.checker.strings.statement import StringStatement
from exacthm.checker.terms import Statement, minus, number, plus, times
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation

_0, _1 = number(0), number(1)


class LumpingProof(Proof):
    proof: Tree


def require_same_question(walk: StringStatement, chain: ProgramStatement) -> None:
    if walk.mutation != "one site" or (walk.is_uniform and not isinstance(walk, StringChain)):
        raise Rejected("the rule lumping needs a mutation of one site, and a start at a distance")
    question = ProgramStatement(**{x.name: getattr(walk, x.name) for x in fields(ProgramStatement)})
    if isinstance(walk, StringChain):
        question = walk.of_distances()
    if chain.has_assumptions or replace(chain, commands=()) != question:
        raise Rejected("its chain's certificate does not answer the same question of the distance")


class Lumping(Rule):
    def __init__(self, walk: StringStatement, case: Statement, chain: ProgramStatement) -> None:
        super().__init__(walk, case)
        self.commands = chain.commands

    def obligations(self, proof: LumpingProof) -> Iterator[Obligation]:
        yield self.about_constants(proof)
        yield from self.for_each([self.here.text], proof["proof"], self._leaf)

    def _leaf(self, leaf: Tree) -> Iterator[Relation]:
        if leaf["rule"] != "step":
            yield from self.stopped(leaf)
            return
        enabled = []
        verdicts = one_each(leaf["commands"], self.commands, "command")
        for command, verdict in zip(self.commands, verdicts, strict=True):
            yield from decided(command.guard, verdict)
            enabled += [command.updates] if holds(verdict) else []
        if len(enabled) != 1:
            raise Rejected("the rule lumping needs just one enabled command at each distance")
        yield from self._step(leaf, enabled[0])

    def _step(self, leaf: Tree, updates: Sequence[Update]) -> Iterator[Relation]:
        """`next` has each update's change of the distance, or None if its weight is 0."""
        weights: dict[int, list[Node]] = {-1: [], 0: [], 1: []}
        yield Relation(total([update.weight for update in updates]), "==", _1)
        for update, change in zip(updates, one_each(leaf["next"], updates, "update"), strict=True):
            if change is None:
                yield Relation(update.weight, "==", _0)
                continue
            if change not in weights:
                raise Rejected("one site changes the distance by -1, 0 or 1")
            weights[change].append(update.weight)
            new = update.values.get(self.here.text, self.here)
            yield Relation(new, "==", plus(self.here, number(change)))
        claims, fitness = self.at(self.here, self.walk.fitness, leaf["fitness"])
        yield from claims
        # Of the sites·(letters − 1) mutations, each wrong site has one that mends it.
        others = minus(self.walk.letters, _1)
        counts = {-1: self.here, 1: times(minus(self.sites, self.here), others)}
        for change, neighbour in ((-1, leaf["down"]), (1, leaf["up"])):
            claims, kept = self._kept(fitness, change, neighbour)
            yield from claims
            scaled = times(total(weights[change]), times(self.sites, others))
            yield Relation(scaled, "==", times(times(self.walk.rate, counts[change]), kept))

    def _kept(
        self, fitness: Node, change: int, neighbour: Neighbour
    ) -> tuple[list[Relation], Node]:
        """The chance that selection keeps this change, with what bears it out."""
        there = plus(self.here, number(change))
        claims, other = self.at(there, self.walk.fitness, neighbour["fitness"])
        if neighbour["kept"]:
            return [*claims, Relation(other, ">=", fitness)], _1
        ratio = self.walk.ratio
        chance = _0 if ratio is None else Node("pow", args=(ratio, minus(fitness, other)))
        return [*claims, Relation(other, "<", fitness)], chance
