"""A function's formulas, and the identities that say that they solve its equations."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce

from exacthm.checker.terms import call, free, minus, number, plus, shifted, times
from exacthm.formulas.theorems.algebra import difference, has_value, put, shortest
from exacthm.formulas.theorems.arguments import Arguments
from exacthm.formulas.theorems.conditions import Cells
from exacthm.formulas.theorems.identities import neighbours
from exacthm.formulas.theorems.notation import display
from exacthm.formulas.theorems.solution import Equation, Solution
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.terms import inverse, operands, opposite
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.formulas import TIMES, chains, term_latex
from exacthm.prover.writing.lines import LINE, displayed, width
from exacthm.prover.writing.tidying import ONE, ZERO, gap, is_ranged, split, tidy

LETTERS = {"chance": "hfgu", "first": "tuvw", "second": "svwu", "final": "gfuv"}
_WIDEST_INLINE = 44
_WIDEST_IDENTITY = 3 * LINE
_MOST_EQUATIONS = 8


def by_means(means: Sequence[str]) -> str:
    if len(means) > 1 and any(" and " in one for one in means):
        return f"by {', by '.join(means[:-1])}, and by {means[-1]}"
    return f"by {listed(means)}"


def table(head: str, rows: Sequence[tuple[str, str]], mark: str) -> Iterator[str]:
    """Each formula with its condition. Long ones cannot share a line."""
    if len(rows) == 1:
        yield display(f"{head} = {rows[0][0]}{mark}")
        return
    marks = [*[","] * len(rows[1:]), mark]
    widths = [
        max(width(part.replace(" and ", "xxxx")) for part in own) for own in zip(*rows, strict=True)
    ]
    if width(head) + sum(widths) + 10 <= LINE:
        lines = (
            rf"\displaystyle {value} & \text{{if {where}{end}}}"
            for (value, where), end in zip(rows, marks, strict=True)
        )
        yield rf"\[ {head} = \begin{{cases}} " + r" \\[1ex] ".join(lines) + r" \end{cases} \]"
        return
    for (value, where), end in zip(rows, marks, strict=True):
        if width(f"{head} = {value}") <= _WIDEST_INLINE // 2:
            yield f"${head} = {value}$ if {where}{end}"
        else:
            yield rf"\[ {displayed(f'{head} = {value}')} \] if {where}{end}"


def _scaled(weight: Node, value: Node) -> Node:
    """The two are shown apart, with any sign in front."""
    if weight == ONE or value == ZERO:
        return value
    if value.kind == "neg":
        return opposite(_scaled(weight, value.args[0]))
    return weight if value == ONE else call(TIMES, weight, value)


def _weighted(pairs: Sequence[tuple[Node, Node]]) -> list[Node]:
    """Terms with the same weight share it, if there are more than two."""
    weights = {weight for weight, _ in pairs}
    if len(weights) == 1 and len(pairs) > 2:
        return [_scaled(weights.pop(), _total([value for _, value in pairs]))]
    return [_scaled(*pair) for pair in pairs]


def _total(terms: Sequence[Node]) -> Node:
    kept = [term for term in terms if term != ZERO]
    return plus(*sorted(kept, key=lambda term: term.kind == "neg"))


def _latex(left: Node, right: Node) -> str:
    return chains([Relation(left, "==", right)])[0]


class Check:
    """Of one function, in one case."""

    def __init__(self, solution: Solution, function: str, arguments: Arguments) -> None:
        self.solution, self.function, self.arguments = solution, function, arguments
        self.model = solution.model
        self.letter = self._letter(function)
        self.formulas = solution.table(function)
        self.equations = solution.equations(function)
        self.general = next(iter(self.formulas))
        self.rise = self._rise()

    def _letter(self, function: str) -> str:
        return self.model.notation.letter(function, LETTERS[function])

    def _where(self, cells: Cells) -> str:
        return self.model.space.words(cells, self.solution.within)

    def _rise(self) -> Node | None:
        """F(x) − F(x − 1), where that is the natural unknown: the walk moves by 1, both ways."""
        state, first = self.model.state, self.equations[:1]
        if len(state) > 1 or not first or not self._is_by_rises(first[0]) or first[0].fixed:
            return None
        is_summed = any(map(is_ranged, subterms(self.general)))
        if len(first[0].moves) != 2 or (first[0].is_whole and not is_summed):
            return None
        return difference(self.general, put(self.general, {state[0].text: shifted(state[0], -1)}))

    def _is_by_rises(self, equation: Equation) -> bool:
        x = self.model.state[0]
        return equation.own[self.function] == self.general and all(
            gap(move.values[x.text], x) in (1, -1) and move.following == self.general
            for move in equation.moves
        )

    def definition(self, opening: str) -> Iterator[str]:
        head = term_latex(self.model.at(self.letter, {}))
        rows = [(term_latex(value), self._where(cells)) for value, cells in self.formulas.items()]
        yield opening
        yield from table(head, rows, ",."[self.rise is None])
        if self.rise is not None:
            x = self.model.state[0]
            before = self.model.at(self.letter, {x.text: tidy(shifted(x, -1))})
            step = minus(self.model.at(self.letter, {}), before)
            yield "whose differences are" if len(rows) == 1 else "with, in the first case,"
            yield display(f"{_latex(self._delta(x), step)} = {term_latex(self.rise)}.")

    def _delta(self, state: Node) -> Node:
        return call(f"Δ{self.letter}" if self.solution.functions[1:] else "Δ", state)

    def identities(self) -> Iterator[str]:
        for place, equation in enumerate(self.equations[:_MOST_EQUATIONS]):
            where = self._where(equation.cells) if self.equations[1:] or place == 0 else ""
            yield from self._identity(equation, f"For {where} the" if where else "The")
        if rest := self.equations[_MOST_EQUATIONS:]:
            means = [x for one in rest for x in self._means(one, *self._sides(one, True))]
            yield f"The other {len(rest)} kinds of state are checked in the same way"
            yield f"{by_means(list(dict.fromkeys(means)) or ['algebra'])}."

    def _means(self, equation: Equation, left: Node, right: Node) -> list[str]:
        lemmas = (x for leaf in equation.leaves for x in self.arguments.means(leaf.data["lemma"]))
        return list(dict.fromkeys([*neighbours(_opened(left), _opened(right)), *lemmas]))

    def _identity(self, equation: Equation, opening: str) -> Iterator[str]:
        left, right = self._sides(equation, True)
        means, identity = self._means(equation, left, right), _latex(left, right)
        holds = f"holds {by_means(means)}." if means else "is an identity."
        is_evident = tidy(_opened(left)) == tidy(_opened(right)) and not means
        is_shown = width(identity) <= _WIDEST_IDENTITY and not self._is_balance(equation)
        if is_evident and equation is not self.equations[0]:
            is_shown = False
        if not is_shown and not means:
            holds = "holds." if is_evident else "holds by algebra."
        stated = "" if self.model.is_wide else _latex(*self._sides(equation, False))
        if width(stated) > _WIDEST_INLINE or (not is_shown and equation is self.equations[0]):
            yield f"{opening} equation is" if stated else f"{opening} equation"
            yield display(stated + ",") if stated else ""
            if not is_shown:
                yield f"which {holds}" if stated else holds
                return
            yield "that is,"
        else:
            yield f"{opening} equation" + (f" ${stated}$" if stated else "")
            yield "reads" if is_shown else holds
        if is_shown:
            yield display(identity + ",")
            yield f"which {holds}"

    def _is_balance(self, equation: Equation) -> bool:
        """Whether it only says that two neighbouring differences are in proportion."""
        return (
            self.rise is not None
            and self.function in ("chance", "final")
            and len(equation.moves) == 2
            and self._is_by_rises(equation)
        )

    def _sides(self, equation: Equation, is_filled: bool) -> tuple[Node, Node]:
        """With the formulas put in, or else with the functions' letters."""
        fixed = dict(equation.fixed)

        def value(name: str, formula: Node, values: Mapping[str, Node]) -> Node:
            if is_filled or (name == "chance" and self.solution.is_certain):
                return put(put(formula, values), fixed)
            after = fixed | {x: put(new, fixed) for x, new in values.items()}
            return self.model.at(self._letter(name), after)

        own = {name: value(name, formula, {}) for name, formula in equation.own.items()}
        source, here = self._source(put(equation.cost, fixed), own), own[self.function]
        weights = [put(move.weight, fixed) for move in equation.moves]
        after = [value(self.function, move.following, move.values) for move in equation.moves]
        falls = self._falls(equation, is_filled)
        if falls is None and equation.is_whole:
            if is_filled and (unit := self._unit([here, *after])) != ONE:
                here, source, *after = (
                    tidy(times(x, inverse(unit))) for x in (here, source, *after)
                )
            return here, _total([source, *_weighted(list(zip(weights, after, strict=True)))])
        if falls is None:
            falls = [difference(here, x) if is_filled else minus(here, x) for x in after]
        if self._is_balance(equation):
            weights = _in_proportion(*weights)
            up, down = sorted(map(_scaled, weights, falls), key=lambda term: term.kind != "neg")
            if up.kind == "neg":
                return down, up.args[0]
        return _total(_weighted(list(zip(weights, falls, strict=True)))), source

    def _falls(self, equation: Equation, is_filled: bool) -> list[Node] | None:
        """How much the function falls along each move, in terms of its differences."""
        if self.rise is None or not self._is_by_rises(equation):
            return None
        x, found = self.model.state[0], []
        for move in equation.moves:
            is_up = gap(move.values[x.text], x) == 1
            upper = put(move.values[x.text] if is_up else x, equation.fixed)
            if not has_value(self.rise, {x.text: upper}):
                return None
            rise = put(self.rise, {x.text: upper}) if is_filled else self._delta(upper)
            found.append(opposite(rise) if is_up else rise)
        return found

    def _source(self, cost: Node, own: Mapping[str, Node]) -> Node:
        if self.function in ("chance", "final"):
            return ZERO
        if self.function == "first":
            return tidy(times(cost, own["chance"]))
        twice = tidy(times(number(2), cost, own["first"]))
        if self.model.program.has_rates:
            return twice
        return minus(twice, tidy(times(cost, cost, own["chance"])))

    def _unit(self, values: Sequence[Node]) -> Node:
        """A constant that divides each of the values, and would only clutter the identity."""
        factors = (set(operands(split(value)[1], "mul")) for value in values if value != ZERO)
        common = reduce(set.intersection, factors, set(operands(split(values[0])[1], "mul")))
        below = [x for x in common if x.kind == "inv" and not free(x) & set(self.model.space.names)]
        return tidy(times(*sorted(below)))


def _in_proportion(first: Node, second: Node) -> list[Node]:
    """Two weights, without their common factor."""
    coefficient, rest = split(shortest(times(first, inverse(second))))
    factors = operands(rest, "mul")
    above = times(number(coefficient.p), *(x for x in factors if x.kind != "inv"))
    below = times(number(coefficient.q), *(x.args[0] for x in factors if x.kind == "inv"))
    return [tidy(above), tidy(below)]


def _opened(term: Node) -> Node:
    """With ordinary products for those that are shown apart."""
    term = term._replace(args=tuple(map(_opened, term.args)))
    return times(*term.args) if term[:2] == ("call", TIMES) else term
