"""The theorem itself: a chain with no target, and its law, its spectrum or a mean."""

from collections.abc import Iterator, Mapping, Sequence

from exacthm.checker.chains.statement import ChainStatement
from exacthm.checker.programs import Reward
from exacthm.checker.quantities import GAP
from exacthm.checker.terms import Statement, call, free, number, plus, substitute, times, variable
from exacthm.formulas.theorems.algebra import unsigned
from exacthm.formulas.theorems.conditions import Cells, chained, lies_in, meet, partition
from exacthm.formulas.theorems.equations import by_cases, display_if
from exacthm.formulas.theorems.model import Model, as_stated
from exacthm.formulas.theorems.notation import Notation, display, equality, marks, typeset
from exacthm.formulas.theorems.proof import set_formulas
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.terms import operands, opposite, replaced
from exacthm.prover.writing.formulas import inline
from exacthm.prover.writing.tidying import ONE, ZERO, is_ranged, shape, tidy


class ChainModel(Model):
    SUBJECT = "It"
    LAW, UNDER_IT, UNDER_THE_LAW = (
        "its only stationary law is",
        "under it",
        "its only stationary law",
    )

    def __init__(self, chain: ChainStatement, notation: Notation) -> None:
        super().__init__(chain, notation)
        self.chain = chain
        self.states = self.going = meet(self.states, self.space.all_of(chain.states))
        self.kind = "generator" if chain.has_rates else "transition matrix"

    @property
    def matrix(self) -> str:
        return self.notation.letter("matrix", "QGA" if self.chain.has_rates else "PMA")

    @property
    def degree(self) -> Node:
        return variable(self.notation.letter("degree", "jkml"))

    def at(self, letter: str, values: Mapping[str, Node]) -> Node:
        return call(letter, *(values.get(name.text, name) for name in self.state))

    def law(self, values: Mapping[str, Node]) -> Node:
        return self.at(self.notation.letter("law", "πνρ"), values)

    def eigenvalue(self, values: Mapping[str, Node]) -> Node:
        """On a line they are numbered by a subscript."""
        letter = self.notation.letter("eigenvalue", "λθβ")
        if self.state[1:]:
            return self.at(letter, values)
        return call(letter + typeset(values.get(self.state[0].text, self.state[0])))

    def after(self, steps: Node) -> str:
        return f"{self.final}_{{{typeset(steps)}}}"

    def trials(self, chance: Node) -> str:
        size = inline(self.chain.variables[0].high)
        return (
            f"the number of successes in {size} independent trials, each with probability "
            f"${typeset(tidy(chance))}$"
        )

    def _bounds(self) -> list[str]:
        return [*super()._bounds(), *chained(self.chain.states)]

    def _start(self) -> str:
        """It is said where it matters, or else accounts for a constant."""
        chain = self.chain
        if chain.drawn_start is not None:
            return f"at {self.trials(chain.drawn_start)}"
        ends = free(*(end for one in chain.variables for end in (one.low, one.high)))
        is_named = free(*(one.start for one in chain.variables)) - ends
        return super()._start() if chain.steps is not None or is_named else ""

    def _time(self) -> Iterator[str]:
        yield from ()

    def moves(self) -> Iterator[str]:
        if self.chain.draws is None:
            yield from super().moves()
        else:
            yield f"It moves{self._source} to {self.trials(self.chain.draws)}."

    def _amounts(self) -> Iterator[str]:
        if (steps := self.chain.steps) is not None:
            event, when = self._event(), f"after {inline(steps)} steps"
            value = f"the value of {self._reward(self.chain.of)} {when}"
            own = f"$1$ if {event} {when}, and $0$ otherwise" if event else value
            yield f"Let ${self.after(steps)}$ be {own}."

    def _claims(self, case: Statement) -> Iterator[str]:
        chain, own = self.chain, self.own_conditions(case)
        yield f"If {own}, then" if own else "Then"
        yield from self._functions(case, "," if case.claims else ".")
        for name, _, formula in case.claims:
            shown = self._shown(formula, case)
            if name.text == "after" and chain.steps is not None:
                yield display(rf"\mathrm{{E}}[{self.after(chain.steps)}] = {shown}.")
                continue
            yield {
                "long_run": f"and {self.UNDER_IT} {self._mean()} is",
                "second": f"and the largest of them below ${int(not chain.has_rates)}$ is",
            }[name.text]
            yield from set_formulas([shown], ".")

    def _functions(self, case: Statement, mark: str) -> Iterator[str]:
        law, spectrum = self.chain.functions[self.chain.cases.index(case)]
        if law is not None:
            yield self.LAW
            whole = self.normaliser(case)
            yield from self._function(self.law({}), law, case, "," if whole else mark)
            if whole:
                sides = self.abbreviated(whole, case), self.notation.plain(whole)
                yield from ("where", display(equality(*sides) + mark))
        elif spectrum is not None:
            yield from self._spectrum(spectrum, case, mark)

    def beyond_the_measure(self) -> Iterator[str]:
        """A fact about one number rests on a law or a spectrum, which its proof must state first."""
        for case, functions in zip(self.chain.cases, self.chain.functions, strict=True):
            own = self.own_conditions(case)
            opening = f"If {own}, we show that" if own else "We show that"
            if functions.law is not None or functions.spectrum is not None:
                yield from (opening, *self._functions(case, "."))

    def measured(self, name: str) -> str:
        if name == "after" and self.chain.steps is not None:
            return rf"$\mathrm{{E}}[{self.after(self.chain.steps)}]$"
        if name == "long_run":
            return f"{self._mean()} under {self.UNDER_THE_LAW}"
        top = f"${int(not self.chain.has_rates)}$"
        second = f"the largest eigenvalue of its {self.kind} below {top}"
        gap = f"minus {second}" if self.chain.has_rates else f"$1$ minus {second}"
        return gap if name == GAP else second

    def normaliser(self, case: Statement) -> Node | None:
        """A divisor of the whole law that is long enough to get a letter."""
        law = self.chain.functions[self.chain.cases.index(case)].law or ()
        factors = [operands(tidy(one.value), "mul") for one in law]
        for factor in factors[0] if factors else ():
            is_common = factor.kind == "inv" and all(factor in own for own in factors)
            is_long = any(map(is_ranged, subterms(factor)))
            if is_common and is_long and not free(factor).intersection(self.space.names):
                return factor.args[0]
        return None

    def abbreviated(self, formula: Node, case: Statement) -> Node:
        if (whole := self.normaliser(case)) is None:
            return formula
        letter = variable(self.notation.letter("normaliser", "ZCKA"))
        return tidy(
            replaced(formula, {x: letter for x in subterms(formula) if shape(x) == shape(whole)})
        )

    def _shown(self, formula: Node, case: Statement) -> str:
        return typeset(self.notation.plain(unsigned(self.abbreviated(tidy(formula), case))))

    def upright(self, term: Node, cells: Cells) -> Node:
        """With no factor that is plainly negative on these states, as j − N − 1 would be."""
        if term.kind == "call" or not term.args:
            return term
        parts = [self.upright(part, cells) for part in term.args]
        for place, part in enumerate(parts if term.kind == "mul" else ()):
            if part.kind == "add" and lies_in(
                cells, self.space.all_of([Relation(part, "<=", ZERO)]), [()]
            ):
                parts[place] = times(number(-1), tidy(opposite(part)))
        if term.kind == "pow":
            parts[0] = unsigned(parts[0])
        return tidy(term._replace(args=tuple(parts)))

    def _event(self) -> str:
        """The condition, if what is averaged is its indicator."""
        of = self.chain.of
        return as_stated(of[0].guard) if [x.value for x in of] == [ONE] and all(of[0].guard) else ""

    def _mean(self) -> str:
        if event := self._event():
            return f"the probability that {event}"
        return f"the mean of {self._reward(self.chain.of)}"

    def _spectrum(self, spectrum: Sequence[Reward], case: Statement, mark: str) -> Iterator[str]:
        opening = f"the eigenvalues of its {self.kind}, counted with multiplicity, are"
        (name, low, high, _), *others = self.chain.variables
        if others or self.chain.states or [one.guard for one in spectrum] != [((),)]:
            yield f"{opening} these, one for each state:"
            yield from self._function(self.eigenvalue({}), spectrum, case, mark)
            return
        at = {name: self.degree}
        value = self.notation.plain(
            substitute(self.upright(tidy(spectrum[0].value), self.states), at)
        )
        where = rf"${typeset(low)} \leq {typeset(self.degree)} \leq {typeset(high)}$"
        yield opening
        yield from display_if(
            f"{typeset(self.eigenvalue(at))} = {typeset(value)}", where, mark, "for"
        )

    def _function(
        self, head: Node, rewards: Sequence[Reward], case: Statement, mark: str
    ) -> Iterator[str]:
        states = meet(self.states, self.space.all_of(case.conditions))
        parts = partition(states, [(value, self.space.any_of(x)) for x, value in rewards])
        pieces = [(self._shown(plus(*values), case), cells) for values, cells in parts]
        merged = {x: [c for y, cells in pieces if x == y for c in cells] for x, _ in pieces}
        for own in (merged.items(), pieces):
            rows = [(value, self.space.words(cells, states)) for value, cells in own]
            if rows[1:] and (shown := by_cases(typeset(head), rows, mark)):
                yield shown
                return
        for (value, where), end in zip(rows, marks(rows, mark), strict=True):
            yield from display_if(f"{typeset(head)} = {value}", where, end)
