"""The proof: first-step equations have one solution, and the certificate's formulas are one."""

from collections.abc import Callable, Iterator, Sequence

from exacthm.checker.programs import FUNCTIONS, TIME, comparison
from exacthm.checker.terms import free, minus, times, variable
from exacthm.formulas.theorems.algebra import are_equal, calls, put, shortest
from exacthm.formulas.theorems.arguments import Arguments
from exacthm.formulas.theorems.conditions import Cells, lies_in, meet, simplified, without
from exacthm.formulas.theorems.equations import LETTERS, Check, by_cases, by_means
from exacthm.formulas.theorems.identities import neighbours, why_unequal
from exacthm.formulas.theorems.model import Model, as_stated
from exacthm.formulas.theorems.notation import (
    display,
    equality,
    marks,
    relation_latex,
    row,
    typeset,
)
from exacthm.formulas.theorems.solution import Case, Solution, leaves_of
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.terms import inverse, operands, opposite
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.formulas import inline
from exacthm.prover.writing.lines import LINE, width
from exacthm.prover.writing.tidying import (
    ONE,
    ZERO,
    is_ranged,
    size,
    split,
    summands,
    tidy,
)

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
            texts = [[] if is_long(one) else list(section(one)) for one in self.solutions]
            if all(text == texts[0] for text in texts) and not any(own):
                yield from texts[0]
            else:
                own = [before + text for before, text in zip(own, texts, strict=True)]
        endings = [list(self._ending(solution)) for solution in self.solutions]
        is_shared = len(endings) > 1 and all(text == endings[0] for text in endings)
        for solution, text, ending in zip(self.solutions, own, endings, strict=True):
            yield ""
            if self.model.program.cases[1:] and (
                conditions := self.model.own_conditions(solution.case)
            ):
                yield f"Suppose that {conditions}."
            yield from text
            yield from known_facts(solution, self.arguments)
            yield from self._summary(solution) if is_long(solution) else self._solved(solution)
            yield from self._signs(solution)
            yield from [] if is_shared else ending
        if is_shared and endings[0]:
            first, *rest = endings[0]
            yield from ("", f"In each case {first[0].lower()}{first[1:]}", *rest)

    def _method(self) -> Iterator[str]:
        model, letters, program = self.model, self.letters, self.model.program
        places = [f"at the target, where {as_stated(program.target)}"]
        if program.avoided:
            places.append(f"at the avoided states, where {as_stated(program.avoided)}")
        yield f"Stop the chain {', and '.join(places)}."
        if not letters:
            return
        event = f"; {model.arrives}" if "chance" in letters else ""
        meanings = {
            "chance": lambda: rf"\Pr({model.arrives})",
            "first": lambda: rf"\mathrm{{E}}[{model.total}{event}]",
            "second": lambda: rf"\mathrm{{E}}[{model.total}^2{event}]",
            "final": lambda: rf"\mathrm{{E}}[{model.final}{event}]",
        }
        heads = listed([f"${typeset(model.at(letter, {}))}$" for letter in letters.values()])
        values = listed([f"${meanings[name]()}$" for name in letters])
        state = "a given state" if model.is_wide else f"${row(model.state)}$"
        yield f"Let {heads} be {values} for the chain started at {state}."
        matrix = model.notation.letter("matrix", "QGA" if program.has_rates else "PMA")
        has_cost = program.cost != TIME and "first" in letters
        cost = model.notation.letter("one cost", "cdw") if has_cost else ""
        kind = "generator" if program.has_rates else "transition matrix"
        equations = listed([f"${self._equation(name, matrix, cost)}$" for name in letters])
        yield (
            f"Conditioning on the first {'jump' if program.has_rates else 'step'} gives {equations}"
            f" wherever the chain has not stopped, with ${matrix}$ the {kind}"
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
        of, final = self.model.program.of, ""
        if "final" in self.letters:
            is_plain = len(of) == 1 and of[0].guard == ((),)
            final = typeset(of[0].value) if is_plain else self.model.final
        ends = {"chance": "1", "first": "0", "second": "0", "final": final}
        values = [f"${letter} = {ends[name]}$" for name, letter in self.letters.items()]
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
        if lost := without(meet(solution.lost, states), self.model.stops):
            zeros = " = ".join(self.letters[name] for name in solution.functions)
            yield (
                f"Once {space.words(lost, solution.within)}, the target is never reached; there "
                f"${zeros} = 0$, and we count the chain as stopped."
            )

    def _stopping(self, solution: Solution) -> Iterator[str]:
        is_safe = solution.is_certain and self.model.program.avoided
        stops = "stops almost surely" + (
            " (at the target, as it meets no avoided state)" if is_safe else ""
        )
        if not solution.proof["ranked"]:
            yield (
                f"It is enough to find a finite solution. For then some move lowers "
                f"${self.letters['first']}$ from each state where the chain has not stopped; as the "
                f"states are finitely many, the chain {stops}, and so the solution is unique."
            )
            return
        yield from self._ranks(solution)
        yield f"As the states are finitely many, the chain {stops},"
        if solution.functions:
            yield "so the solution is unique, and it is enough to find one."
        else:
            yield "and it can stop only at the target."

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
            rows = [(row(x), self.model.space.words(c, solution.going)) for x, c in found.items()]
            yield f"{opening} stops it or lowers{ordered and f',{ordered},'} the rank"
            pieces = (f"${rank}$ if {where}" for rank, where in rows)
            shown = by_cases(typeset(variable(letter)), rows, ".")
            yield shown or f"that is {'; '.join(pieces)}."
        else:
            (rank,) = found
            is_direct = all(
                tuple(map(tidy, piece.rank)) == ranks[0] for piece in solution.rule.pieces
            )
            change = f"lowers ${row(rank)}${ordered}" if ordered else rank_change(rank[0], names)
            yield f"{opening} {change if is_direct else f'stops it or {change}'}."

    def _signs(self, solution: Solution) -> Iterator[str]:
        trees = [solution.proof["start"], *(piece["proof"] for piece in solution.proof["pieces"])]
        names = (leaf["lemma"] for tree in trees for leaf, _ in leaves_of(tree))
        if means := list(dict.fromkeys(x for name in names for x in self.arguments.signs(name))):
            weight = "rate" if self.model.program.has_rates else "probability"
            yield f"That each term is defined, and no {weight} negative, follows {by_means(means)}."

    def _solved(self, solution: Solution) -> Iterator[str]:
        if solution.is_certain and "chance" in self.letters:
            yield f"Here ${self.letters['chance']} = 1$."
        for place, function in enumerate(solution.functions):
            check = Check(solution, function, self.arguments)
            yield from check.definition("Next take" if place else "Take")
            yield from check.identities()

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

    def _ending(self, solution: Solution) -> Iterator[str]:
        if not solution.functions:
            return
        if not is_long(solution):
            ends = (leaf for leaf in solution.leaves if leaf.data["rule"] != "step")
            means = [x for leaf in ends for x in self.arguments.means(leaf.data["lemma"])]
            reason = f", {by_means(list(dict.fromkeys(means)))}" if means else ""
            yield f"The boundary values are as required{reason}."
        yield from self._at_start(solution)

    def _at_start(self, solution: Solution) -> Iterator[str]:
        model, claims = self.model, solution.case.claims
        start = {one.name: solution.shown(one.start) for one in model.program.variables}
        leaves = [leaf for leaf, _ in leaves_of(solution.proof["start"])]
        closing = [x for leaf in leaves for x in self.arguments.means(leaf["lemma"])]
        pieces = [solution.rule.pieces[leaf["piece"]] for leaf in leaves]
        piece = max(pieces, key=lambda one: len(free(*one.values.values())))
        there = {name: put(solution.value(piece, name), start) for name in piece.values}
        letters = {name: model.at(letter, start) for name, letter in self.letters.items()}
        letters |= {"chance": ONE} if solution.is_certain else {}
        said, means, is_worked = [], [], False
        for name, _, formula in claims:
            value, claimed = tidy(_read_off(name.text, there)), solution.shown(formula)
            said.append(f"{model.quantity(name.text)} = {typeset(_read_off(name.text, letters))}")
            if not are_equal(value, claimed):
                means += neighbours(value, claimed)
                is_general = all(one.values == piece.values for one in pieces)
                if is_general and width(equality(value, claimed)) <= 2 * LINE and calls(value):
                    said[-1] += f" = {equality(value, claimed)}"
                    is_worked = True
        means = list(dict.fromkeys(closing or means))
        reason = f", {by_means(means)}" if means else ""
        if is_worked:
            yield f"Finally{reason},"
            yield from map(display, map(str.__add__, said, marks(said, ",")))
            yield "as stated."
        else:
            values = "are the stated values" if said[1:] else "is the stated value"
            place = "at the start " if model.is_wide else ""
            yield f"Finally, {place}{listed([f'${latex}$' for latex in said])}, which {values}{reason}."


def known_facts(solution: Case, arguments: Arguments) -> Iterator[str]:
    said: set[str] = set()
    for data in solution.known:
        means = arguments.cited(data["lemma"])
        for left, op, right in _apart(comparison(data["claim"]), solution):
            latex = relation_latex(Relation(left, op, right))
            if latex in said:
                continue
            said.add(latex)
            if op == "!=" and (
                reason := why_unequal(left, right, solution.case, solution.model.program.integers)
            ):
                yield f"Note that ${latex}$, {reason}."
            elif means:
                yield f"B{by_means(means)[1:]} we have"
                yield from set_formulas([latex], ".")
            else:
                yield from ("Note that", *set_formulas([latex], "."))


def is_long(solution: Solution) -> bool:
    return len(solution.rule.pieces) > _MOST_PIECES


def _apart(claim: Relation, solution: Case) -> Iterator[Relation]:
    """Of a product that is not 0, only the factors that are sums need saying."""
    left, right = solution.shown(claim.left), solution.shown(claim.right)
    factors = operands(split(shortest(minus(left, right)))[1], "mul") if claim.op == "!=" else ()
    sums = [factor for factor in factors if factor.kind == "add" or is_ranged(factor)]
    for factor in sums:
        first, *rest = operands(factor, "add")
        if len(rest) == 1 and rest[0].kind == "neg":
            one, other = sorted((first, rest[0].args[0]), key=lambda side: not free(side))
            yield Relation(one, "!=", other)
        else:
            yield Relation(factor, "!=", ZERO)
    if not sums:
        yield Relation(left, claim.op, right)


def set_formulas(formulas: Sequence[str], mark: str) -> Iterator[str]:
    """In the text if all are short, and else displayed."""
    if all(width(latex) <= _WIDEST_INLINE and r"\sum" not in latex for latex in formulas):
        yield listed([f"${latex}$" for latex in formulas]) + mark
    else:
        yield from map(display, map(str.__add__, formulas, marks(formulas, mark)))


def rank_change(rank: Node, names: set[str]) -> str:
    """Constants are left out, so that lowering N − x is raising x."""
    terms = [(c, part) for c, part in summands(rank) if free(part) & names]
    moving = tidy(minus(rank, put(rank, dict.fromkeys(names, ZERO))))
    if all(c < 0 for c, _ in terms):
        return f"raises {inline(tidy(opposite(moving)))}"
    return f"lowers {inline(min(moving, rank, key=size))}"


def _read_off(quantity: str, values: dict[str, Node]) -> Node:
    if quantity in ("probability", "at_target"):
        return values["chance" if quantity == "probability" else "final"]

    def moment(name: str) -> Node:
        is_divided = quantity.startswith("conditional") and values["chance"] != ONE
        return times(values[name], inverse(values["chance"])) if is_divided else values[name]

    if quantity.endswith("mean"):
        return moment("first")
    return minus(moment("second"), Node("pow", args=(moment("first"), Node("number", "2"))))
