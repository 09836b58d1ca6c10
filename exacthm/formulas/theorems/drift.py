"""The proof of a bound on the mean: a potential, its drift at each state, and the drift theorem."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from exacthm.checker.first_step import Piece
from exacthm.checker.programs import TIME
from exacthm.checker.terms import free, minus, number, plus, times
from exacthm.formulas.theorems.algebra import (
    are_equal,
    difference,
    has_value,
    put,
    shortest,
)
from exacthm.formulas.theorems.arguments import Arguments
from exacthm.formulas.theorems.equations import Check, added, by_means, weighted
from exacthm.formulas.theorems.identities import neighbours
from exacthm.formulas.theorems.model import SIGNS, Model, as_stated
from exacthm.formulas.theorems.notation import display, typeset
from exacthm.formulas.theorems.proof import Proof, is_long, known_facts
from exacthm.formulas.theorems.solution import Equation, Solution, leaves_of
from exacthm.numbers.syntax import Node, subterms
from exacthm.prover.terms import operands, opposite, replaced
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.lines import LINE, width
from exacthm.prover.writing.tidying import ZERO, constant, tidy

_MOST_DRIFTS = 8


class Potential(Solution):
    """SymPy's shortest forms may have the factors l − m and i − N, where a reader expects signs."""

    @cached_property
    def _divisors(self) -> list[Node]:
        parts = (x for piece in self.rule.pieces for x in subterms(piece.values["first"]))
        factors = (x for part in parts if part.kind == "inv" for x in operands(part.args[0], "mul"))
        return [tidy(x) for x in dict.fromkeys(factors) if x.kind == "add"]

    def _is_inverted(self, total: Node) -> bool:
        """The certificate's divisors are as they should be. Sizes exceed starts and states."""
        program = self.model.program
        usual = {name: number(100 if name[0].isupper() else 30) for name in program.integers}
        value = constant(put(total, usual | dict.fromkeys(program.state_names, number(10))))
        if value is None:
            return any(tidy(plus(total, own)) == ZERO for own in self._divisors)
        return bool(value < 0)

    def upright(self, term: Node) -> Node:
        factors = (x for part in subterms(term) if part.kind in ("mul", "inv") for x in part.args)
        inverted = (x for x in factors if x.kind == "add" and self._is_inverted(x))
        turned = {x: opposite(tidy(opposite(x))) for x in inverted}
        return tidy(replaced(term, turned)) if turned else term

    def value(self, piece: Piece, function: str) -> Node:
        return self.upright(super().value(piece, function))


class Drift(Proof):
    """Of one case."""

    def __init__(self, model: Model, solution: Potential, arguments: Arguments) -> None:
        super().__init__(model, [solution], arguments)
        self.solution, self.letter = solution, self.letters["first"]
        self.is_upper = solution.rule.signs["first"] == ">="
        self.sign = SIGNS[solution.rule.signs["first"]]
        self.delta = model.notation.letter("drift", "δεη")

    def lines(self) -> Iterator[str]:
        solution = self.solution
        if self.model.program.cases[1:] and (own := self.model.own_conditions(solution.case)):
            yield f"Suppose that {own}."
        yield f"Stop the chain at the target, where {as_stated(self.model.program.target)}."
        yield from known_facts(solution, self.arguments)
        if is_long(solution) or not solution.is_certain:
            yield from self._in_short()
            return
        yield from self._invariant(solution)
        yield from self._potential()
        yield from self._drifts()
        yield ""
        yield from self._theorem()
        yield from self._from_start()

    def _in_short(self) -> Iterator[str]:
        yield (
            f"The certificate gives a potential in {len(self.solution.rule.pieces)} pieces, and shows "
            "that no move leads out of them, that the target is certain, and that the potential's "
            f"drift is at {'least' if self.is_upper else 'most'} the cost at each state. The bound "
            "follows by the drift theorem."
        )

    def _potential(self) -> Iterator[str]:
        solution, model, letter = self.solution, self.model, self.letter
        check = Check(solution, "first", self.arguments)
        check.rise = None  # each fall is written out with the drift
        yield "We use the drift theorem."
        yield from check.definition("As the potential take")
        ends = [leaf for leaf in solution.leaves if leaf.data["rule"] != "step"]
        if not solution.serves(ZERO, "first", ends):
            rows = dict.fromkeys(put(solution.value(x.piece, "first"), x.fixed) for x in ends)
            values = listed([f"${typeset(x)}$" for x in rows], "or")
            yield f"At the target it is {values}, so there ${letter} {self.sign} 0$."
        elif solution.serves(check.general, "first", solution.leaves):
            yield "It is $0$ at the target."
        else:
            yield "At the target let it be $0$."
        meaning = f"the mean fall of ${letter}$ in one step"
        if model.program.has_rates:
            meaning = f"the sum, over the moves, of the rate times the fall of ${letter}$"
        yield f"Its drift ${typeset(model.at(self.delta, {}))}$ is {meaning}."

    def _drifts(self) -> Iterator[str]:
        equations = self.solution.equations("first")
        for equation in equations[:_MOST_DRIFTS]:
            yield from self._drift(equation)
        if rest := equations[_MOST_DRIFTS:]:
            means = self._reasons([x.data["lemma"] for one in rest for x in one.leaves])
            yield f"At the remaining states it is so {by_means(means or ['algebra of the same kind'])}."

    def _drift(self, equation: Equation) -> Iterator[str]:
        fixed, weights = equation.fixed, equation.weights
        here = put(equation.own["first"], fixed)
        afters = [put(put(move.following, move.values), fixed) for move in equation.moves]
        falls = [self.solution.upright(difference(here, after)) for after in afters]
        total = self.solution.upright(shortest(plus(*map(times, weights, falls))))
        cost = put(equation.cost, fixed)
        is_exact = are_equal(total, cost)
        steps = [typeset(added(weighted(weights, falls))), typeset(cost if is_exact else total)]
        steps = [x for x in dict.fromkeys(steps) if width(x) <= 3 * LINE]
        chain = " = ".join([typeset(self.model.at(self.delta, fixed)), *steps])
        chain += "" if is_exact else f" {self.sign} {typeset(cost)}"
        raw = plus(*(times(w, minus(here, x)) for w, x in zip(weights, afters, strict=True)))
        means = neighbours(raw, cost) + self._reasons([x.data["lemma"] for x in equation.leaves])
        where = self.model.space.words(equation.cells, self.solution.going)
        yield f"For {where}," if where else "Until the chain stops,"
        yield display(chain + ("," if means else "."))
        yield from [f"{by_means(means)}."] if means else []

    def _reasons(self, lemmas: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(x for name in lemmas for x in self.arguments.inequalities(name)))

    def _theorem(self) -> Iterator[str]:
        model, solution = self.model, self.solution
        cost = "$1$" if model.program.cost == TIME else "the cost"
        yield f"So the drift is at {'least' if self.is_upper else 'most'} {cost} until the chain stops."
        if solution.proof["ranked"]:
            yield from self._ranks(solution)
        else:
            yield f"It is positive, so there is always a possible move that lowers ${self.letter}$."
        yield "As the states are finitely many, the target is certain, and"
        yield rf"$\mathrm{{E}}[{model.time}]$ is finite."
        verb = "Integrating the drift" if model.program.has_rates else "Adding up the drifts"
        yield f"{verb} until time ${model.time}$ gives"

    def _from_start(self) -> Iterator[str]:
        model, solution = self.model, self.solution
        start = {one.name: solution.shown(one.start) for one in model.program.variables}
        leaves = [leaf for leaf, _ in leaves_of(solution.proof["start"])]
        pieces = [solution.rule.pieces[leaf["piece"]] for leaf in leaves]
        values = list(dict.fromkeys(solution.value(piece, "first") for piece in pieces))
        general = max(values, key=lambda value: len(free(value)))
        towards = SIGNS["<=" if self.is_upper else ">="]
        chain = f"{model.quantity('mean')} {towards} {typeset(model.at(self.letter, start))}"
        at_start = put(general, start)
        others = [piece for piece in pieces if solution.value(piece, "first") != general]
        own = [leaf for leaf in solution.leaves if any(leaf.piece is piece for piece in others)]
        is_known = has_value(general, start) and solution.serves(general, "first", own)
        chain += f" = {typeset(solution.upright(shortest(at_start)))}" if is_known else ""
        means = self._reasons([leaf["lemma"] for leaf in leaves])
        for place, (_, op, formula) in enumerate(solution.case.claims):
            claimed = solution.shown(formula)
            if place:
                yield from (display(chain + ","), "and likewise")
                chain = model.quantity("mean")
            if place or not (is_known and are_equal(at_start, claimed)):
                chain += f" {SIGNS[op]} {typeset(tidy(claimed))}"
        yield display(chain + ("," if means else "."))
        yield f"{by_means(means)}." if means else "That is the stated bound."
