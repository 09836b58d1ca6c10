"""A stationary law: it is unique, it balances, and its sums are as stated."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from exacthm.checker.chains.balance import Balance, BalanceProof, SumData
from exacthm.checker.programs import term
from exacthm.checker.terms import (
    Summation,
    call,
    free,
    instance,
    minus,
    plus,
    shifted,
    times,
    variable,
)
from exacthm.formulas.theorems.algebra import are_equal, is_polynomial, put, shortest
from exacthm.formulas.theorems.arguments import TELESCOPING, TERMWISE, Arguments
from exacthm.formulas.theorems.chains.model import ChainModel
from exacthm.formulas.theorems.chains.steps import MOST_EQUATIONS, ChainProof
from exacthm.formulas.theorems.conditions import Cells, meet, partition, simplified
from exacthm.formulas.theorems.equations import added, by_means, display_if, scaled
from exacthm.formulas.theorems.identities import BINOMIAL, GEOMETRIC, classical, follows, neighbours
from exacthm.formulas.theorems.notation import display, equality, marks, row, typeset
from exacthm.formulas.theorems.proof import set_formulas
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.terms import opposite
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.tidying import ONE, ZERO, tidy

_POWER_SERIES = {GEOMETRIC.name, BINOMIAL.name}


class Flow(NamedTuple):
    """Mass that leaves the state or arrives at it, `by` a difference, from the state `source`."""

    is_leaving: bool
    by: tuple[Node, ...]
    weight: Node
    source: tuple[Node, ...]


class Equation(NamedTuple):
    leaving: Sequence[Flow]
    arriving: Sequence[Flow]
    cells: Cells


class ByBalance(ChainProof):
    def __init__(
        self, model: ChainModel, rule: Balance, proof: BalanceProof, arguments: Arguments
    ) -> None:
        super().__init__(model, rule, proof, arguments)
        self.rule, self.proof = rule, proof
        self.flows, self._said = self._flows(), list[str]()

    def shown(self, formula: Node) -> Node:
        return super().shown(self.model.abbreviated(put(formula, self.constants), self.case))

    def method(self) -> Iterator[str]:
        root = row([self.shown(value) for value in self.rule.root.values()])
        yield (
            f"From each state but ${root}$, some possible move {self.lowering(self.rule.rank)}. So "
            f"every state leads to ${root}$, and the balance equations have only one solution "
            "with the sum $1$, which is the stationary law."
        )

    def lines(self) -> Iterator[str]:
        detailed = self._detailed()
        if detailed is None:
            yield "As much mass leaves each state as arrives at it:"
        else:
            yield "The stated law is in detailed balance:"
        yield from self._balances(self._equations(self.flows) if detailed is None else detailed)
        yield from self._sum("The total mass is", self.proof["mass"], ONE)
        if self.rule.formula is not None:
            yield from self._sum("The mean is", self.proof["mean"], self.shown(self.rule.formula))

    def _flows(self) -> list[tuple[Flow, Cells]]:
        """Each, with the states that it leaves or arrives at."""
        found: dict[Flow, Cells] = {}
        state = self.model.state
        for leaf in self.leaves:
            weights: dict[tuple[Node, ...], list[Node]] = {}
            for move in self.moves_of(leaf):
                by = (tidy(minus(move.values.get(x.text, x), x)) for x in state)
                values = self.determined(leaf.cells)
                shift = tuple(put(x, values) if free(x) & set(self.space.names) else x for x in by)
                weights.setdefault(shift, []).append(move.weight)
            for shift, own in weights.items():
                weight, source = tidy(plus(*own)), tuple(map(tidy, map(minus, state, shift)))
                before = self.rule.state(source)
                tests = (instance(test, before) for test in (*self.rule.inside, *leaf.tests))
                arriving = Flow(False, shift, put(weight, before), source)
                found.setdefault(Flow(True, shift, weight, tuple(state)), []).extend(leaf.cells)
                found.setdefault(arriving, []).extend(meet(self.space.all_of(tests), self.states))
        return list(found.items())

    def _equations(self, flows: Sequence[tuple[Flow, Cells]]) -> list[Equation]:
        """Those that fix the fewest names come first."""
        found = []
        for own, cells in partition(self.states, flows):
            leaving, arriving = ([x for x in own if x.is_leaving == one] for one in (True, False))
            cells = meet(simplified(cells, self.states), self.states)
            fixed = self.space.fixed(cells)
            if self._mass(leaving, fixed) != self._mass(arriving, fixed):
                found.append(Equation(leaving, arriving, cells))
        return sorted(found, key=lambda one: len(self.space.determined(one.cells)))

    def _detailed(self) -> list[Equation] | None:
        """The equations for pairs of states, if they hold. On a line the checked ones give them."""
        pairs: dict[tuple[Node, ...], list[tuple[Flow, Cells]]] = {}
        for flow, cells in self.flows:
            towards = flow.by if flow.is_leaving else tuple(tidy(opposite(x)) for x in flow.by)
            if next((x for x in towards if x != ZERO), ZERO).kind != "neg":
                pairs.setdefault(towards, []).append((flow, cells))
        found = [one for flows in pairs.values() for one in self._equations(flows)]
        return found if list(pairs) == [(ONE,)] or all(map(self._holds, found)) else None

    def _filled(self, equation: Equation) -> Iterator[tuple[Node, Node, Cells]]:
        """Its two sides with the law put in, for each choice of the law's formulas."""
        items = []
        for flow in (*equation.leaving, *equation.arriving):
            source = self.rule.state(flow.source)
            for guard, value in self.rule.law or ():
                there = tuple(tuple(instance(x, source) for x in parts) for parts in guard)
                mass = times(put(put(value, self.constants), source), flow.weight)
                items.append(((flow.is_leaving, mass), self.space.any_of(there)))
        for own, cells in partition(equation.cells, items):
            left, right = (plus(*(x for side, x in own if side == one)) for one in (True, False))
            yield left, right, cells

    def _holds(self, equation: Equation) -> bool:
        given = [*self.case.conditions, *self.rule.known]
        integers = [*self.chain.integers, *self.space.names]
        return all(
            follows(
                [Relation(left, "==", right)], [*given, *self.space.relations(cell, [()])], integers
            )
            for left, right, cells in self._filled(equation)
            if not are_equal(put(minus(left, right), self.determined(cells)), ZERO)
            for cell in simplified(cells, [()])
        )

    def _balances(self, equations: Sequence[Equation]) -> Iterator[str]:
        shown = equations[:MOST_EQUATIONS]
        filled = (sides[:2] for one in equations for sides in self._filled(one))
        means = [x for sides in filled for x in neighbours(*sides)][:1]
        means += (x for leaf in self.leaves for x in self.arguments.means(leaf.data["lemma"]))
        ending = ["and likewise at the other states"] if equations[MOST_EQUATIONS:] else []
        ending += [by_means(list(dict.fromkeys(means)))] if means else []
        for (leaving, arriving, cells), mark in zip(
            shown, marks(shown, ".,"[bool(ending)]), strict=True
        ):
            fixed = self.space.fixed(cells)
            sides = (self._mass(flows, fixed) for flows in (leaving, arriving))
            yield from display_if(equality(*sides), self.where(cells, fixed), mark, "for")
        yield from [f"{', '.join(ending)}."] if ending else []

    def _mass(self, flows: Sequence[Flow], fixed: Mapping[str, Node]) -> Node:
        weights: dict[Node, list[Node]] = {}
        for flow in flows:
            law = self.model.law(self.rule.state([put(x, fixed) for x in flow.source]))
            weights.setdefault(law, []).append(flow.weight)
        return added([scaled(put(plus(*own), fixed), law) for law, own in weights.items()])

    def _sum(self, opening: str, data: SumData, value: Node) -> Iterator[str]:
        sums = []
        for block in data["blocks"]:
            nested = self.shown(term(block["value"]))
            for name, ends in reversed(list(zip(self.space.names, block["ranges"], strict=True))):
                low, high = (self.shown(term(end)) for end in ends)
                whole = Summation(nested, name, low, high).term()
                nested = put(nested, {name: low}) if low == high else whole
            sums.append(nested)
        if sums == [value]:
            yield f"{opening} ${typeset(value)}$."
            return
        yield from (opening, display(equality(added(sums), value) + ","))
        yield from [*self._reason(data)] or ["as required." if value == ONE else "as stated."]

    def _reason(self, data: SumData) -> Iterator[str]:
        """A reader could not guess what telescopes, so that is shown unless it is classical."""
        arguments, notation, names = self.arguments, self.model.notation, self.space.names
        if all(is_polynomial(term(block["value"]), names) for block in data["blocks"]):
            return
        means = arguments.means(data["lemma"])
        own = arguments.telescopes(data["lemma"]) if TELESCOPING in means else ()
        telescopes = [(x, g) for x, g in own if not is_polynomial(x.body, [x.name])]
        hard = [
            (x, g)
            for x, g in telescopes
            if classical(x._replace(body=shortest(x.body))) != GEOMETRIC
        ]
        is_moment = all(is_polynomial(one.value, names) for one in self.chain.of)
        whole = self.model.normaliser(self.case)
        if hard and is_moment and not whole and self._said and set(self._said) <= _POWER_SERIES:
            yield f"by differentiating {listed(self._said)}."
            return
        means = [words for words in means if hard or words != TELESCOPING]
        if means == [TERMWISE] and data is self.proof["mass"] and whole:
            means = [f"the definition of ${typeset(self.shown(whole))}$"]
        means += [GEOMETRIC.words(notation)] if telescopes != hard else []
        named = {words.partition(" $")[0]: words for words in means}
        if said := [name if name in self._said else words for name, words in named.items()]:
            yield f"{by_means(said)}."
        self._said = list(named)
        for (body, index, low, high), antidifference in hard:
            letter, k = notation.letter("telescope", "GFUV"), variable(index)
            low, high, antidifference = map(self.shown, (low, high, antidifference))
            step = minus(call(letter, shifted(k, 1)), call(letter, k))
            yield from ("With", *set_formulas([equality(call(letter, k), antidifference)], ","))
            yield from ("what telescopes is", display(equality(self.shown(body), step)))
            yield rf"for ${typeset(low)} \leq {typeset(k)} \leq {typeset(high)}$."
