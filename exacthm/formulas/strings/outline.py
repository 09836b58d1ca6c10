"""The trees of a proof about strings, which split the distances until each guard is decided."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import cast

from exacthm.checker import programs
from exacthm.checker.obligations import Verdict
from exacthm.checker.strings.distances import Tree
from exacthm.checker.strings.rules import StringProof, obligations
from exacthm.checker.strings.statement import StringStatement
from exacthm.checker.terms import number
from exacthm.checker.versions import STRINGS_VERSION
from exacthm.errors import Rejected
from exacthm.formulas.programs.certifying import Hints, Outline, with_lemmas
from exacthm.formulas.programs.linear import Linear, linear
from exacthm.formulas.programs.regions import Region, split
from exacthm.formulas.programs.steps import verdict
from exacthm.formulas.programs.walk import Condition, Unphased, expression, whole_bounds
from exacthm.numbers.syntax import Node
from exacthm.prover.steps import Step


class StringOutline(Outline):
    """For one case."""

    def __init__(
        self, walk: StringStatement, place: int, hints: Hints = lambda _: iter(())
    ) -> None:
        prefix = f"case {place + 1}: " if walk.cases[1:] else ""
        super().__init__(Unphased.of_statement(walk), prefix, hints)
        self.statement = walk
        self.distance = self.walk.variables[0]
        self.here = Linear.named(self.distance.name)
        given = whole_bounds(self.walk, walk.cases[place].conditions)
        self.constants = Region([self.distance.high - 1, *given])

    def guards(self, conditions: Iterable[programs.Condition]) -> list[Condition]:
        rewards = tuple(programs.Reward(one, number(0)) for one in conditions)
        return [one.guard for one in Unphased.of_statement(replace(self.statement, of=rewards)).of]

    def form(self, term: Node) -> Linear:
        found = linear(expression(term), self.walk.integers, self.walk.names)
        if found is None:
            raise Rejected("the fitness is not linear in the distance")
        return found

    def verdicts(
        self, region: Region, function: Sequence[programs.Reward], distance: Linear
    ) -> list[Verdict]:
        there = {self.distance.name: distance}
        return [
            verdict(region, tuple(tuple(part.put(there) for part in parts) for parts in guard))
            for guard in self.guards(one.guard for one in function)
        ]

    def fitness(self, region: Region, distance: Linear) -> tuple[list[Verdict], Linear]:
        stretches = self.statement.fitness
        verdicts = self.verdicts(region, stretches, distance)
        met = (one for one, own in zip(stretches, verdicts, strict=True) if isinstance(own, int))
        value = sum((self.form(one.value) for one in met), Linear())
        return verdicts, value.put({self.distance.name: distance})

    def stop(self, region: Region) -> Tree | None:
        """The leaf for distances at which the walk stops."""
        for rule, condition in (("target", self.walk.target), ("avoided", self.walk.avoided)):
            if isinstance(place := verdict(region, condition), int):
                return {"rule": rule, "by": place}
        return None

    def each(self, title: str, names: Sequence[str], leaf: Callable[[Region], Tree]) -> Tree:
        """Each of the names stands for any distance."""
        forms = map(Linear.named, names)
        ranges = [bound for form in forms for bound in (form, self.distance.high - form)]

        def examined(region: Region) -> Tree:
            return {"rule": "absurd"} if region.is_empty else leaf(region)

        tree = split(self.constants.narrowed(*ranges), examined)
        return self.tree(tree, title, lambda found: found.outcome)


def certificate(
    data: Mapping[str, object],
    proof: StringProof,
    outlines: Sequence[StringOutline],
    given: object = None,
) -> Step:
    """`given` is the statement of the certificate that the proof rests on."""
    owners = {name: outline for outline in outlines for name in outline.own_plans}
    needed = ((one, owners[str(one.leaf["lemma"])]) for one in obligations(data, proof, given))
    inner = cast(Mapping[str, list[str]], proof.get("given", {"assumes": []}))
    head = {"version": STRINGS_VERSION, "id": "formula", "statement": data, "proof": proof}
    return with_lemmas(head, needed, (), inner["assumes"])
