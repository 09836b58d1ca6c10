"""From a solution to a theorem: its conditions, its special cases, and its certificate."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Generic, TypeVar, cast

import sympy
from sympy import Expr

from exacthm.checker.certificate import CHAIN_VERSION
from exacthm.checker.chains import states
from exacthm.checker.chains.rules import RULES
from exacthm.checker.chains.statement import CaseData, ChainStatement, StatementData
from exacthm.checker.obligations import LemmaData
from exacthm.checker.programs import comparison
from exacthm.checker.terms import minus
from exacthm.errors import InputError, NoFormulaError
from exacthm.formulas.chains.space import Examine, Space, tried
from exacthm.formulas.language import spelt
from exacthm.formulas.programs.certifying import Outline, algebra, assume_stays, with_lemmas
from exacthm.formulas.programs.divisors import by_divisors
from exacthm.formulas.programs.regions import Leaf, Region
from exacthm.formulas.programs.signs import weights_range
from exacthm.formulas.programs.steps import Fault, Step, Taken
from exacthm.formulas.programs.verifying import Verifier
from exacthm.formulas.programs.walk import expression
from exacthm.formulas.ranges import Range
from exacthm.formulas.signs import Demand, States, prefer_box, require_signs
from exacthm.numbers.conditions import is_for_each
from exacthm.numbers.syntax import subterms
from exacthm.prover import steps
from exacthm.prover.builder import Plan


class Solution:
    """A claim about the chain on a space, with what its rule of proof needs.

    `at_state` and `on_constants` test it in a region, as an `Examine` does. The same tests find the
    conditions and then write the proof, so the two cannot differ.
    """

    RULE: str
    method = ""  # if the question does not settle it
    notes: tuple[str, ...] = ()

    def __init__(self, space: Space) -> None:
        self.space, self.verifier = space, Verifier(space.walk, [])

    def at_state(self, region: Region, step: Step) -> states.Tree:
        """The rule's own keys of a leaf. It may give `next`, if its routes mean something."""
        raise NotImplementedError

    def on_constants(self, region: Region) -> None:
        """What the formulas need of the integer constants."""

    def other_trees(self) -> Sequence[Examine]:
        """The tests of the states that `keys` makes further trees from."""
        return ()

    def finish(self, known: Range) -> None:
        """The conditions on the weights are known. It may add its own, or shorten a formula."""

    def claims(self) -> CaseData:
        """With no conditions yet, but for those on names of its own."""
        raise NotImplementedError

    def keys(self, writer: Writer) -> Mapping[str, object]:
        """The rule's own keys of the proof."""
        return {}

    def facts(self) -> Sequence[tuple[str, Sequence[Plan]]]:
        """Comparisons of the constants that its lemmas need, each with plans that may prove it."""
        return ()

    def hints(self, needed: LemmaData) -> Iterator[Plan]:
        """More plans for a lemma, to try if algebra fails."""
        return iter(())

    def in_place_of_algebra(self, needed: LemmaData) -> Iterator[Plan]:
        """Plans to try first, once the values that a leaf fixes are put in."""
        return iter(())

    def leaf(self, region: Region) -> states.Tree:
        step = self.space.step(region, self.verifier)
        common = {"commands": step.verdicts["commands"], "next": list(map(route, step.taken))}
        return cast(states.Tree, {**common, **self.at_state(region, step)})


def route(taken: Taken, number: int = 0) -> states.Route:
    return None if taken.rest == 0 else number if taken.move.values else "stay"


Found = TypeVar("Found", bound=Solution)


class Writer(Outline):
    """For the proof of one case, under its `conditions` on the integers."""

    def __init__(self, solution: Solution, conditions: Region, prefix: str) -> None:
        super().__init__(solution.space.walk, prefix, solution.hints)
        self.solution, self.space, self.conditions = solution, solution.space, conditions

    def plans(self, name: str, needed: LemmaData) -> Iterator[Plan]:
        for plan in self.solution.in_place_of_algebra(needed):
            yield Plan(algebra(needed, self.fixed_in(name), plan.outline).outline, plan.lemmas)
        yield from super().plans(name, needed)
        for slope in _slopes(needed, self.space):
            yield algebra(
                needed,
                self.fixed_in(name),
                steps.cases(f"{slope} < 0", steps.by(), steps.by(), False),
            )

    def each_state(self, title: str, examine: Callable[[Region], states.Tree]) -> states.Tree:
        """A fault must lie outside the conditions, though z3 knows only the linear ones."""

        def written(leaf: Leaf[states.Tree | Fault]) -> states.Tree:
            if isinstance(leaf.outcome, Fault) or leaf.region.is_empty:
                return {"rule": "absurd"}
            return {"rule": "state", **leaf.outcome}

        return self.tree(tried(self.space.states(self.conditions), examine), title, written)


def _slopes(needed: LemmaData, space: Space) -> Iterator[str]:
    """A weight that is linear in a counter is least at one end, and its slope's sign says which."""
    for left, op, right in map(comparison, needed["claim"]):
        if op == ">=" and all(part.kind != "call" for part in subterms(minus(left, right))):
            top = sympy.numer(sympy.cancel(expression(minus(left, right))))
            for slope in map(top.diff, space.symbols):
                if slope.free_symbols and not slope.has(*space.symbols):
                    yield spelt(slope)


@dataclass
class Case(Generic[Found]):
    """`nonzero` are divisors that the conditions keep from 0, with the proof of that."""

    solution: Found
    integers: Region
    known: Range
    assumes_stays: bool
    nonzero: Sequence[tuple[Expr, Plan]]

    @property
    def pinned(self) -> Mapping[Expr, Expr]:
        return self.solution.space.pinned

    def stated(self) -> CaseData:
        # With b = 2/a put in, no weight may be left to say that a is not 0.
        nonzero = (sympy.Ne(sympy.denom(value), 0) for value in self.pinned.values())
        conditions = [*self.known.stated(), *(x for x in nonzero if not self.known.implies(x))]
        conditions += (sympy.Eq(*pair) for pair in self.pinned.items())
        claims, common = self.solution.claims(), (x for x in conditions if not is_for_each(x))
        return claims | {"for": [*map(spelt, common), *claims["for"]]}

    def proof(self, writer: Writer) -> states.Proof:
        facts = [(f"{spelt(divisor)} != 0", [plan]) for divisor, plan in self.nonzero]
        for form in sorted(self.solution.verifier.whole_divisors):
            # 2*N - 3 has both signs, and only rounding shows that it is not 0.
            is_odd = self.integers.narrowed(form, -form).is_empty and not form.has(
                writer.walk.names
            )
            if is_odd and self.integers.known(form) is None:
                facts.append((f"{form} != 0", []))
        found = {
            "rule": self.solution.RULE,
            "known": writer.known([*facts, *self.solution.facts()]),
            "lemma": writer.lemma("start", self.integers),
            "proof": writer.each_state("step", self.solution.leaf),
        }
        return cast(states.Proof, {**found, **self.solution.keys(writer)})


@dataclass
class Theorem(Generic[Found]):
    """Under the conditions, the first of the `special` cases applies whose values the constants
    have, or else the general one.
    """

    conditions: Range
    general: Case[Found]
    special: Sequence[Case[Found]]

    @property
    def cases(self) -> list[Case[Found]]:
        return [self.general, *self.special]

    def joined(self, formula: Callable[[Found], Expr]) -> Expr:
        """One expression for all cases."""
        general, ways = formula(self.general.solution), list[tuple[Expr, Expr]]()
        for case in self.special:
            pair = formula(case.solution), general.xreplace(case.pinned)
            if ways or not case.solution.verifier.are_equal([pair], Region([])):
                ways.append((pair[0], sympy.And(*(sympy.Eq(*x) for x in case.pinned.items()))))
        return sympy.Piecewise(*ways, (general, True))

    def statement(self) -> StatementData:
        statement = deepcopy(self.general.solution.space.statement)
        statement["cases"] = [case.stated() for case in self.cases]
        if self.general.assumes_stays:
            assume_stays(statement["program"])
        return statement

    def certificate(self) -> steps.Step:
        """The checker has accepted it. It raises `Rejected` if a step finds no proof."""
        statement = self.statement()
        chain, proofs, needed = ChainStatement.of_data(statement), [], []
        for place, case in enumerate(self.cases):
            prefix = f"case {place + 1}: " if self.special else ""
            writer = Writer(case.solution, case.integers, prefix)
            proofs.append(case.proof(writer))
            rule = RULES[case.solution.RULE](chain, place, proofs[-1])
            needed += [(one, writer) for one in rule.obligations()]
        head = {"version": CHAIN_VERSION, "id": "formula", "statement": statement}
        return with_lemmas(head | {"proof": {"rule": "each state", "cases": proofs}}, needed)


def theorem(space: Space, solve: Callable[[Space], Found]) -> Theorem[Found]:
    """`solve` finds a solution at generic sizes, or raises a `Fault` that says why it does not."""
    try:
        solution = solve(space)
        tests = [solution.leaf, *solution.other_trees()]
        integers = space.conditions(tests, solution.on_constants)
        solution.verifier.divisors.clear()  # only those under the conditions count
        for region, test in [(space.states(integers), test) for test in tests]:
            tried(region, test)
        tried(integers, solution.on_constants)
        known, assumes = weights_range(space.invariant(integers))
    except Fault as fault:
        raise NoFormulaError(f"no formula was found: {fault}", "give numbers") from None
    _require_draws(space, known)
    prefer_box(known)
    solution.finish(known)

    def pinned(constant: Expr, value: Expr) -> tuple[Range, list[Case[Found]]]:
        there = theorem(space.with_value(constant, value), solve)
        return there.conditions, [*there.special, there.general]

    shown, nonzero, special = by_divisors(solution.verifier.divisors, known, pinned)
    return Theorem(shown, Case(solution, integers, known, assumes, nonzero), special)


def _require_draws(space: Space, known: Range) -> None:
    if space.draws is None:
        return
    ((name, low, high, _),) = space.walk.variables
    run = States(sympy.Symbol(name), low.expr, high.expr)
    demands = [
        Demand(space.draws, run, False, "the chance of a draw is negative"),
        Demand(1 - space.draws, run, False, "the chance of a draw is more than 1"),
    ]
    try:
        require_signs(known, demands, high.expr)
    except InputError as error:
        raise NoFormulaError(error.cause, "give numbers") from None
