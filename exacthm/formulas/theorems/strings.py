"""A theorem about a walk on strings, and its proof by lumping, drift or averaging."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from exacthm.checker.obligations import cited_in, negated
from exacthm.checker.programs import Reward, comparison, read_rewards, term
from exacthm.checker.strings.distances import Move, Tree
from exacthm.checker.strings.drift import DriftProof
from exacthm.checker.strings.statement import StringStatement
from exacthm.checker.terms import Statement, call, minus, number, plus, substitute, times, variable
from exacthm.formulas.theorems.arguments import Arguments
from exacthm.formulas.theorems.chains.model import ChainModel
from exacthm.formulas.theorems.conditions import meet, partition
from exacthm.formulas.theorems.equations import by_cases, display_if
from exacthm.formulas.theorems.model import SIGNS, Model
from exacthm.formulas.theorems.notation import Notation, display, equality, marks, typeset
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.terms import inverse
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.formulas import TIMES, inline
from exacthm.prover.writing.shortening import shortest
from exacthm.prover.writing.tidying import ONE, ZERO, power, size, tidy


class StringModel(Model):
    def __init__(self, walk: StringStatement, notation: Notation) -> None:
        super().__init__(walk, notation)
        self.walk, self.here = walk, variable(walk.distance.name)
        self.sites = walk.distance.high
        self.is_binary = walk.letters == number(2)
        self.site = "bit" if self.is_binary else "site"

    def fitness_at(self, distance: Node) -> Node:
        return call(self.notation.letter("fitness", "fFφ"), distance)

    def _states(self) -> Iterator[str]:
        walk, sites = self.walk, inline(self.sites)
        strings = f"length {sites} over {inline(walk.letters)} letters"
        if self.is_binary:
            strings = f"{sites} bits"
        yield f"Fix a string of {strings},"
        yield f"and let {inline(self.here)} be the Hamming distance to it."
        yield from self._first_string()

    def _first_string(self) -> Iterator[str]:
        walk = self.walk
        if walk.is_uniform:
            yield "A walk starts at a uniformly random string."
        else:
            start = Relation(self.here, "==", walk.distance.start)
            yield f"A walk starts at any string with {inline(start)}."

    def moves(self) -> Iterator[str]:
        walk = self.walk
        changes = "flips" if self.is_binary else "takes a uniformly chosen other letter"
        rate = inline(walk.rate)
        if walk.mutation == "each site":
            yield f"In each step, each bit flips independently with probability {rate}."
        else:
            chance = "" if tidy(walk.rate) == ONE else f" with probability {rate},"
            yield f"In each step,{chance} a uniformly chosen {self.site} {changes}."
        if not walk.fitness:
            return
        yield "The result replaces the string unless it has a lower fitness, which is"
        yield from self.function(self.fitness_at(self.here), walk.fitness)
        if walk.ratio is not None:
            fall = variable(self.notation.letter("fall", "kmnu"))
            kept = inline(power(walk.ratio, fall))
            yield f"If that is lower by {inline(fall)}, it still does so with probability {kept}."

    def function(self, head: Node, pieces: Sequence[Reward]) -> Iterator[str]:
        """It is the sum of the pieces whose guards hold."""
        rows = [
            (typeset(tidy(plus(*values))), self.space.words(cells, self.states))
            for values, cells in partition(
                self.states, [(x, self.space.any_of(own)) for own, x in pieces]
            )
        ]
        if rows[1:] and (shown := by_cases(typeset(head), rows, ".")):
            yield shown
            return
        for (value, where), end in zip(rows, marks(rows, "."), strict=True):
            yield from display_if(f"{typeset(head)} = {value}", where, end)


class StringChainModel(StringModel, ChainModel):
    LAW = "the walk has a stationary law, and under each the law of the distance is"
    UNDER_IT, UNDER_THE_LAW = "under each", "a stationary law"

    def _first_string(self) -> Iterator[str]:
        if self.chain.steps is not None or not self.walk.is_uniform:
            yield from super()._first_string()

    def lumping(self) -> Iterator[str]:
        here = inline(self.here)
        if any(law is not None for law, _ in self.chain.functions):
            yield "The strings are finitely many, so they have a stationary law."
            yield f"Each such law gives {here} a stationary law of its own chain."
        if self.chain.steps is not None and self.walk.is_uniform:
            wrong = minus(ONE, inverse(self.walk.letters))
            yield f"At the start {here} is {self.trials(wrong)}."


def by_lumping(model: StringModel, chain: Model) -> Iterator[str]:
    walk, here, sites = model.walk, model.here, model.sites
    down = times(walk.rate, here, inverse(times(sites, minus(walk.letters, ONE))))
    up = times(walk.rate, minus(sites, here), inverse(sites))
    yield f"A mutation lowers {inline(here)} by $1$ with probability ${typeset(tidy(down))}$,"
    yield f"and raises it by $1$ with probability ${typeset(tidy(up))}$,"
    yield f"whichever {inline(here)} {model.site}s are wrong."
    if walk.fitness:
        yield f"Selection too depends only on {inline(here)}."
    yield f"So {inline(here)} is itself a Markov chain."
    if isinstance(model, StringChainModel):
        yield from model.lumping()
    else:
        yield f"We follow it up to the time ${model.time}$."
    yield from chain.moves()
    yield ""


def by_averaging(model: StringModel, each: StringStatement) -> Iterator[str]:
    yield f"The mean of ${model.time}$ is an average of its means from the single strings."
    yield f"So it is enough to prove the bound for a start at any distance {inline(each.distance.start)}."
    yield ""


def _steps(tree: Tree, tests: Sequence[Relation] = ()) -> Iterator[tuple[Tree, Sequence[Relation]]]:
    if tree["rule"] == "cases":
        test = comparison(tree["if"])
        yield from _steps(tree["then"], [*tests, test])
        yield from _steps(tree["else"], [*tests, negated(test)])
    elif tree["rule"] == "step":
        yield tree, tests


class ByDrift:
    """For one case."""

    def __init__(
        self, model: StringModel, case: Statement, proof: DriftProof, arguments: Arguments
    ) -> None:
        self.model, self.case, self.proof, self.arguments = model, case, proof, arguments
        self.letter = model.notation.letter("potential", "gGψ")
        self.pieces, self.op = read_rewards(proof["potential"]), case.claims[0].op

    def at(self, distance: Node) -> Node:
        return call(self.letter, tidy(distance))

    def lines(self) -> Iterator[str]:
        model, potential = self.model, f"${self.letter}$"
        if not self.pieces:
            yield from self._arrives()
            yield "A time is not negative."
            return
        yield "We use the drift theorem, with the potential"
        yield from model.function(self.at(model.here), self.pieces)
        yield from self._from_above() if self.op == "<=" else self._from_below()
        side = "negative" if self.op == "<=" else "positive"
        start = typeset(self.at(model.walk.distance.start))
        yield f"As {potential} is not {side} at the target, the drift theorem gives"
        bound = rf"$\mathrm{{E}}[{model.time}] {SIGNS[self.op]} {start}$"
        yield f"{bound}, and so the stated bound{self._used(self.proof['start'])}."

    def _used(self, tree: Tree) -> str:
        """The lemmas that its leaves rest on, where algebra is not enough."""
        names = (name for leaf in cited_in(tree) for name in self.arguments.inequalities(leaf))
        return f" (by {listed(found)})" if (found := list(dict.fromkeys(names))) else ""

    def _from_above(self) -> Iterator[str]:
        model = self.model
        yield f"A string that is no less fit has no greater potential{self._used(self.proof['pairs'])},"
        yield f"so no step raises ${self.letter}$."
        for leaf, tests in _steps(self.proof["proof"]):
            cells = meet(model.going, model.space.all_of(tests))
            where = model.space.words(cells, model.states)
            falls = [plus(*(self._fall(move, self._named) for move in leaf["moves"]))]
            if (value := self._value()) is not None:
                filled = (self._fall(move, partial(self._filled, value)) for move in leaf["moves"])
                short = tidy(plus(*(times(*x.args) for x in filled)))
                falls += [short] * (size(short) < size(falls[0]) and short != ONE)
            which = listed([self._flips(move) for move in leaf["moves"]], "or")
            yield f"{'If' if where else 'Always'} {where}, a step that flips {which} is kept."
            yield f"So the mean fall of ${self.letter}$ in one step is at least"
            yield display(rf"{equality(*falls)} \geq 1{'' if self._used(leaf) else '.'}")
            yield from [f"{self._used(leaf).strip()}."] if self._used(leaf) else []

    def _flips(self, move: Move) -> str:
        mended, spoilt = (tidy(term(text)) for text in (move["mended"], move["spoilt"]))
        counts = {"wrong": mended, "right": spoilt}
        parts = [
            f"one {kind} bit" if count == ONE else f"{inline(count)} {kind} bits"
            for kind, count in counts.items()
            if count != ZERO
        ]
        return f"just {listed(parts)}"

    def _value(self) -> Node | None:
        """The potential, if one formula gives it at every distance."""
        model = self.model
        rows = list(
            partition(model.states, [(x, model.space.any_of(own)) for own, x in self.pieces])
        )
        return plus(*rows[0][0]) if len(rows) == 1 else None

    def _named(self, after: Node) -> Node:
        return minus(self.at(self.model.here), self.at(after))

    def _filled(self, value: Node, after: Node) -> Node:
        return shortest(minus(value, substitute(value, {self.model.here.text: tidy(after)})))

    def _fall(self, move: Move, drop: Callable[[Node], Node]) -> Node:
        """The chance of the move, times the `drop` of the potential to the distance after it."""
        here, sites, rate = self.model.here, self.model.sites, self.model.walk.rate
        mended, spoilt = term(move["mended"]), term(move["spoilt"])
        flipped = tidy(plus(mended, spoilt))
        ways = (
            among if count == ONE else call("binomial", among, count)
            for among, count in ((here, mended), (minus(sites, here), spoilt))
            if count not in (ZERO, among)
        )
        flips = rate if flipped == ONE else power(rate, flipped)
        stays = power(minus(ONE, rate), tidy(minus(sites, flipped)))
        fall = drop(plus(minus(here, mended), spoilt))
        return call(TIMES, *ways, flips, stays, fall)

    def _arrives(self) -> Iterator[str]:
        yield "Until the walk stops, a step that lowers the distance is possible, so it stops almost surely."

    def _from_below(self) -> Iterator[str]:
        model, here = self.model, self.model.here
        gain = variable(model.notation.letter("gain", "jkmu"))
        mended = variable(model.notation.letter("mended", "KMXY"))
        slope, bend = (
            tidy(term(x)) for x in (self.proof.get("slope", "0"), self.proof.get("bend", "0"))
        )
        rate, two = model.walk.rate, number(2)

        def most(first: Node, second: Node) -> str:
            return typeset(plus(call(TIMES, slope, first), call(TIMES, bend, second)))

        yield from self._arrives()
        yield f"A step that is kept, and lowers {inline(here)} by {inline(gain)},"
        yield f"lowers ${self.letter}$ by at most"
        yield display(most(gain, call("binomial", gain, two)))
        yield f"{self._used(self.proof['pairs']).strip()} and no other step that is kept lowers it.".strip()
        yield f"Both factors are not negative, and {inline(gain)} is at most the number {inline(mended)}"
        yield f"of wrong bits that flip, which is binomial with {inline(here)} trials."
        yield f"So the mean fall of ${self.letter}$ in one step is at most"
        pairs = call(TIMES, call("binomial", here, two), power(rate, two))
        yield display(rf"{most(call(TIMES, here, rate), pairs)} \leq 1.")
