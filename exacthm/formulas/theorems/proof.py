"""The proof: first-step equations have one solution, and the certificate's formulas are one."""

from collections.abc import Callable, Iterator, Sequence

from exacthm.checker.programs import FUNCTIONS, QUANTITIES, TIME
from exacthm.checker.terms import free, minus, times
from exacthm.formulas.theorems.algebra import are_equal, put
from exacthm.formulas.theorems.arguments import Arguments
from exacthm.formulas.theorems.conditions import Cells, lies_in, meet, simplified
from exacthm.formulas.theorems.equations import LETTERS, Check, by_means, table
from exacthm.formulas.theorems.identities import neighbours
from exacthm.formulas.theorems.model import Model
from exacthm.formulas.theorems.notation import display, row
from exacthm.formulas.theorems.solution import Solution, leaves_of
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.terms import inverse, opposite
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.formulas import chains, inline, term_latex
from exacthm.prover.writing.lines import width
from exacthm.prover.writing.tidying import ONE, summands, tidy, tidy_relation

_MOST_PIECES = 20  # with more, a table of the solution would fill pages
_MOST_CELLS = 4
_WIDEST_INLINE = 40


class Proof:
    def __init__(self, model: Model, solutions: Sequence[Solution], arguments: Arguments) -> None:
        self.model, self.solutions, self.arguments = model, solutions, arguments
        needed = {name for solution in solutions for name in solution.functions}
        self.letters = {
            name: model.notation.letter(name, LETTERS[name]) for name in FUNCTIONS if name in needed
        }

    def lines(self) -> Iterator[str]:
        """What all cases have in common is said first."""
        sections: list[Callable[[Solution], Iterator[str]]] = [self._invariant, self._stopping]
        own: list[list[str]] = [[] for _ in self.solutions]
        yield from self._method()
        for section in sections:
            texts = [[] if _is_long(one) else list(section(one)) for one in self.solutions]
            if all(text == texts[0] for text in texts) and not any(own):
                yield from texts[0]
            else:
                own = [before + text for before, text in zip(own, texts, strict=True)]
        for solution, text in zip(self.solutions, own, strict=True):
            yield ""
            if self.solutions[1:] and (conditions := self.model.own_conditions(solution.case)):
                yield f"Suppose that {conditions}."
            yield from text
            yield from self._known(solution)
            yield from self._summary(solution) if _is_long(solution) else self._solved(solution)
            yield from self._at_start(solution)

    def _method(self) -> Iterator[str]:
        if not self.letters:
            return
        model, letters, program = self.model, self.letters, self.model.program
        event = f"; {model.arrives}" if "chance" in letters else ""
        meanings = {
            "chance": lambda: rf"\Pr({model.arrives})",
            "first": lambda: rf"\mathrm{{E}}[{model.total}{event}]",
            "second": lambda: rf"\mathrm{{E}}[{model.total}^2{event}]",
            "final": lambda: rf"\mathrm{{E}}[{model.final}{event}]",
        }
        defined = [
            f"${term_latex(model.at(letter, {}))} = {meanings[name]()}$"
            for name, letter in letters.items()
        ]
        state = "a given state" if model.is_wide else f"${row(model.state)}$"
        yield f"For a start at {state}, let {listed(defined)}."
        matrix = model.notation.letter("matrix", "QGA" if program.has_rates else "PMA")
        has_cost = program.cost != TIME and "first" in letters
        cost = model.notation.letter("one cost", "cdw") if has_cost else ""
        kind = "generator" if program.has_rates else "transition matrix"
        equations = listed([f"${self._equation(name, matrix, cost)}$" for name in letters])
        yield (
            f"Conditioning on the first {'jump' if program.has_rates else 'step'} gives {equations}"
            f" wherever the chain has not stopped. Here ${matrix}$ is the {kind}"
            + (f" and ${cost}$ the cost." if cost else ".")
        )
        yield from self._boundary()

    def _equation(self, name: str, matrix: str, cost: str) -> str:
        letters, has_rates = self.letters, self.model.program.has_rates
        own, chance, source = letters[name], letters.get("chance", ""), ""
        if name == "first":
            source = cost + chance or "1"
        elif name == "second":
            source = f"2{cost}{letters['first']}"
            source += "" if has_rates else f" - {(cost and cost + '^2') + chance or 1}"
        if has_rates:
            return f"-{matrix}{own} = {source}" if source else f"{matrix}{own} = 0"
        return f"{own} = {source and source + ' + '}{matrix}{own}"

    def _boundary(self) -> Iterator[str]:
        ends = {"chance": "= 1", "first": "= 0", "second": "= 0"}
        values = [
            f"${letter} {ends.get(name) or f'= {self.model.final}'}$"
            for name, letter in self.letters.items()
        ]
        avoided = f", and at an avoided state ${' = '.join(self.letters.values())} = 0$"
        has_avoided = self.model.program.avoided and "chance" in self.letters
        yield f"At the target {listed(values)}{avoided if has_avoided else ''}."

    def _invariant(self, solution: Solution) -> Iterator[str]:
        space, states, visited = self.model.space, solution.states, solution.visited
        if not lies_in(states, visited, [()]):
            is_short = len(simplified(visited, states)) <= _MOST_CELLS
            where = f"with {space.words(visited, states)}" if is_short else "that are listed below"
            yield (
                f"We need only consider the states {where}: the chain starts among them, and no "
                "move leads out of them before it stops."
            )
        if lost := solution.lost:
            zeros = " = ".join(self.letters[name] for name in solution.functions)
            yield (
                f"Once {space.words(lost, solution.within)}, the target is never reached; there "
                f"${zeros} = 0$, and we count the chain as stopped."
            )

    def _stopping(self, solution: Solution) -> Iterator[str]:
        if not solution.proof["ranked"]:
            mean = self.letters["first"]
            yield (
                f"A finite solution ${mean}$ of its equation is lowered by some move from each "
                "state where the chain has not stopped."
            )
        else:
            yield from self._ranks(solution)
        ending = "As there are finitely many states, the chain stops almost surely"
        if not solution.functions:
            yield f"{ending}, and it can stop only at the target."
            return
        if solution.is_certain and self.model.program.avoided:
            ending += ", and since it can visit no avoided state, at the target"
        if solution.proof["ranked"]:
            yield f"{ending}. So the equations have only one solution, and it is enough to find one."
        else:
            yield (
                f"As there are finitely many states, such a solution shows that {ending[35:]}, and "
                "then it is the only one. So it is enough to find one."
            )

    def _ranks(self, solution: Solution) -> Iterator[str]:
        """Parts that are the same constant for all states decide nothing, and are left out."""
        names = set(self.model.space.names)
        ranks = [tuple(map(tidy, leaf.piece.rank)) for leaf in solution.steps]
        columns = enumerate(zip(*ranks, strict=False))
        idle = {k for k, parts in columns if len(set(parts)) == 1 and not free(parts[0]) & names}
        found: dict[tuple[Node, ...], Cells] = {}
        for leaf, rank in zip(solution.steps, ranks, strict=True):
            kept = tuple(part for k, part in enumerate(rank) if k not in idle)
            found.setdefault(kept, []).extend(leaf.cells)
        opening = "Until the chain stops, there is always a possible move that"
        ordered = " in lexicographic order" if any(rank[1:] for rank in found) else ""
        if not any(found):
            yield f"{opening} stops it."
        elif len(found) > 1:
            letter = self.model.notation.letter("rank", "ρφψ")
            going = meet(solution.within, self.model.going)
            rows = [(row(rank), self.model.space.words(c, going)) for rank, c in found.items()]
            yield f"{opening} stops it or lowers{ordered and f',{ordered},'} the rank"
            yield from table(term_latex(Node("name", letter)), rows, ".")
        else:
            (rank,) = found
            is_direct = all(
                tuple(map(tidy, piece.rank)) == ranks[0] for piece in solution.rule.pieces
            )
            change = f"lowers ${row(rank)}${ordered}" if ordered else _change(rank[0], names)
            yield f"{opening} {change if is_direct else f'stops it or {change}'}."

    def _known(self, solution: Solution) -> Iterator[str]:
        for data, claim in zip(solution.proof["known"], solution.rule.known, strict=True):
            left, op, right = tidy_relation(claim)
            shown = Relation(self.model.notation.plain(left), op, self.model.notation.plain(right))
            if self.arguments.is_plain(data["lemma"]):
                yield f"Note that {inline(shown)}."
            else:
                means = by_means(self.arguments.cited(data["lemma"]))
                yield f"{means.capitalize()[:2]}{means[2:]}, we have"
                yield from _formula(chains([shown])[0], ".")

    def _solved(self, solution: Solution) -> Iterator[str]:
        if solution.is_certain and "chance" in self.letters:
            yield f"Here ${self.letters['chance']} = 1$."
        for place, function in enumerate(solution.functions):
            check = Check(solution, function, self.arguments)
            yield from check.definition("Next take" if place else "Take")
            yield from check.identities()
        if solution.functions:
            ends = (leaf for leaf in solution.leaves if leaf.data["rule"] != "step")
            means = [x for leaf in ends for x in self.arguments.means(leaf.data["lemma"])]
            reason = f", {by_means(list(dict.fromkeys(means)))}" if means else ""
            yield f"The values where the chain stops are as required{reason}."

    def _summary(self, solution: Solution) -> Iterator[str]:
        pieces = zip(solution.rule.pieces, solution.proof["pieces"], strict=True)
        leaves = [leaf for _, data in pieces for leaf, _ in leaves_of(data["proof"])]
        means = list(dict.fromkeys(x for one in leaves for x in self.arguments.means(one["lemma"])))
        yield (
            f"The solution has {len(solution.rule.pieces)} pieces, too many to print. The "
            "certificate lists them, and shows that no move leads out of them, that the chain "
            "stops almost surely, so that the solution is unique, and that the equations hold in "
            f"each of {len(leaves)} cases, {by_means(['algebra', *means])}."
        )

    def _at_start(self, solution: Solution) -> Iterator[str]:
        if not solution.functions:
            return
        model = self.model
        start = {one.name: solution.shown(one.start) for one in model.program.variables}
        leaves = [leaf for leaf, _ in leaves_of(solution.proof["start"])]
        closing = [x for leaf in leaves for x in self.arguments.means(leaf["lemma"])]
        pieces = [solution.rule.pieces[leaf["piece"]] for leaf in leaves]
        piece = max(pieces, key=lambda one: len(free(*one.values.values())))
        there = {name: put(solution.shown(value), start) for name, value in piece.values.items()}
        letters = {name: model.at(letter, start) for name, letter in self.letters.items()}
        letters |= {"chance": ONE} if solution.is_certain else {}
        said, means = [], []
        for name, _, formula in solution.case.claims:
            value, claimed = tidy(_read_off(name.text, there)), solution.shown(formula)
            said.append(
                f"{model.quantity(name.text)} = {term_latex(_read_off(name.text, letters))}"
            )
            if (
                len(QUANTITIES[name.text]) - solution.is_certain == 1
                and not pieces[1:]
                and closing
                and not are_equal(value, claimed)
            ):
                said[-1] += f" = {chains([Relation(value, '==', claimed)])[0]}"
            means += [] if are_equal(value, claimed) else neighbours(value, claimed)
        means = list(dict.fromkeys([*means, *closing]))
        yield "At the start this gives"
        if means and len(said) == 1 and said[0].count(" = ") > 1:
            yield from _formula(said[0], ",")
            yield f"{by_means(means)}."
        else:
            yield f"the stated value{'s' if said[1:] else ''} of"
            yield listed([f"${latex}$" for latex in said]) + (
                f", {by_means(means)}." if means else "."
            )


def _is_long(solution: Solution) -> bool:
    return len(solution.rule.pieces) > _MOST_PIECES


def _formula(latex: str, mark: str) -> Iterator[str]:
    is_short = width(latex) <= _WIDEST_INLINE and r"\sum" not in latex
    yield f"${latex}${mark}" if is_short else display(latex + mark)


def _change(rank: Node, names: set[str]) -> str:
    """Constants are left out, so that lowering N − x is raising x."""
    terms = [(c, part) for c, part in summands(rank) if free(part) & names]
    moving = tidy(minus(rank, put(rank, dict.fromkeys(names, tidy(minus(ONE, ONE))))))
    if all(c < 0 for c, _ in terms):
        return f"raises {inline(tidy(opposite(moving)))}"
    return f"lowers {inline(moving)}"


def _read_off(quantity: str, values: dict[str, Node]) -> Node:
    if quantity in ("probability", "at_target"):
        return values["chance" if quantity == "probability" else "final"]

    def moment(name: str) -> Node:
        is_divided = quantity.startswith("conditional") and values["chance"] != ONE
        return times(values[name], inverse(values["chance"])) if is_divided else values[name]

    if quantity.endswith("mean"):
        return moment("first")
    return minus(moment("second"), Node("pow", args=(moment("first"), Node("number", "2"))))
