"""A function's formulas, and the identities that say that they solve its equations."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from exacthm.checker.terms import call, free, minus, number, plus, shifted, times, variable
from exacthm.formulas.theorems.algebra import are_equal, difference, has_value, put, shortest
from exacthm.formulas.theorems.arguments import Arguments
from exacthm.formulas.theorems.conditions import Cells, meet
from exacthm.formulas.theorems.identities import neighbours
from exacthm.formulas.theorems.notation import display, equality, marks, typeset
from exacthm.formulas.theorems.solution import Equation, Solution, agrees
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.terms import inverse, operands, opposite
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.formulas import TIMES
from exacthm.prover.writing.lines import LINE, displayed, width
from exacthm.prover.writing.tidying import ONE, ZERO, gap, is_ranged, split, tidy

LETTERS = {"chance": "hfgu", "first": "tuvw", "second": "svwu", "final": "gfuv"}
_WIDEST_INLINE = 44
_WIDEST_IDENTITY = 7 * LINE // 2
_MOST_EQUATIONS = 8


def by_means(means: Sequence[str]) -> str:
    if len(means) > 1 and any(" and " in one or ", " in one for one in means):
        return f"by {', by '.join(means[:-1])}, and by {means[-1]}"
    return f"by {listed(means)}"


def _length(condition: str) -> int:
    return width(re.sub(" and | or ", "xxxx", condition.replace("$", "")))


def by_cases(head: str, rows: Sequence[tuple[str, str]], mark: str) -> str | None:
    """A display of formulas with their conditions, if it fits the page."""
    values, conditions = zip(*rows, strict=True)
    if width(head) + max(map(width, values)) + max(map(_length, conditions)) + 9 > LINE:
        return None
    lines = (
        rf"\displaystyle {value} & \text{{if {where}{end}}}"
        for (value, where), end in zip(rows, marks(rows, mark), strict=True)
    )
    return rf"\[ {head} = \begin{{cases}} " + r" \\[1.5ex] ".join(lines) + r" \end{cases} \]"


def display_if(latex: str, where: str, mark: str, word: str = "if") -> Iterator[str]:
    if not where:
        yield display(latex + mark)
    elif width(latex) + _length(where) + 6 <= LINE:
        yield rf"\[ {displayed(latex)} \quad \text{{{word} {where}{mark}}} \]"
    else:
        yield from (display(latex), f"{word} {where}{mark}")


def scaled(weight: Node, value: Node) -> Node:
    """The two are shown apart, with any sign in front."""
    if weight == ONE or value == ZERO:
        return value
    if value.kind == "neg":
        return _opposite(scaled(weight, value.args[0]))
    return weight if value == ONE else call(TIMES, weight, value)


def weighted(weights: Sequence[Node], values: Sequence[Node]) -> list[Node]:
    """Terms with the same weight share it, if there are more than two."""
    if len(set(weights)) == 1 and len(values) > 2:
        return [scaled(weights[0], added(values))]
    return list(map(scaled, weights, values))


def added(terms: Sequence[Node]) -> Node:
    kept = [term for term in terms if term != ZERO]
    return plus(*sorted(kept, key=lambda term: term.kind == "neg"))


class _Sides(NamedTuple):
    left: Node
    right: Node

    @property
    def latex(self) -> str:
        return equality(*self)

    @property
    def opened(self) -> tuple[Node, Node]:
        return opened(self.left), opened(self.right)


class _Shown(NamedTuple):
    """An equation in the functions' letters, and with the formulas put in, times `scale`."""

    stated: _Sides
    filled: _Sides
    scale: Node = ONE


class Check:
    """Of one function, in one case."""

    def __init__(self, solution: Solution, function: str, arguments: Arguments) -> None:
        self.solution, self.function, self.arguments = solution, function, arguments
        self.model, self.space = solution.model, solution.model.space
        self.letter = self._letter(function)
        self.formulas = solution.table(function)
        self.equations = solution.equations(function)
        self.general = next(iter(self.formulas), ZERO)
        self.rise = self._rise()

    def _letter(self, function: str) -> str:
        return self.model.notation.letter(function, LETTERS[function])

    def _where(self, cells: Cells) -> str:
        return self.space.words(cells, self.solution.within)

    def _before(self) -> dict[str, Node]:
        return {x.text: tidy(shifted(x, -1)) for x in self.model.state}

    def _rise(self) -> Node | None:
        """F(x) − F(x − 1), where that is the natural unknown: the walk moves by 1, both ways."""
        if self.model.state[1:] or len(self.formulas) != 1 or len(self.equations[0].moves) != 2:
            return None
        first, is_summed = self.equations[0], any(map(is_ranged, subterms(self.general)))
        if first.fixed or not self._is_by_rises(first) or (first.is_whole and not is_summed):
            return None
        rise = difference(self.general, put(self.general, self._before()))
        return rise if is_summed or width(typeset(rise)) <= _WIDEST_INLINE else None

    def _is_by_rises(self, equation: Equation) -> bool:
        (x,) = self.model.state
        return all(
            gap(values[x.text], x) in (1, -1)
            and agrees(put(self.general, values), put(there, values), equation.fixed)
            for _, values, there in equation.moves
        )

    def definition(self, verb: str) -> Iterator[str]:
        """Where no formula is given the chain has stopped, and the value is known."""
        head, mark = self.model.at(self.letter, {}), ".,"[self.rise is not None]
        if self.solution.serves(self.general, self.function, self.solution.leaves):
            yield from (verb, self._set(equality(head, self.general), mark))
        elif self.formulas:
            yield from self._table(f"{verb}, where the chain has not stopped,", mark)
        if self.rise is not None:
            earlier = put(self.general, self._before())
            means = neighbours(self.general, earlier)
            step = minus(head, self.model.at(self.letter, self._before()))
            yield f"whose differences, {by_means(means)}, are" if means else "whose differences are"
            yield self._set(equality(self._delta(self.model.state[0]), step, self.rise), ".")

    def _set(self, latex: str, mark: str) -> str:
        """A linear function needs no display."""
        is_linear = self.rise is not None and self.model.state[0].text not in free(self.rise)
        is_short = is_linear and width(latex) <= _WIDEST_INLINE
        return f"${latex}${mark}" if is_short else display(latex + mark)

    def _table(self, opening: str, mark: str) -> Iterator[str]:
        """A formula for the states with some values fixed has those as its arguments."""
        going, rows = self.solution.going, []
        for formula, leaves in self.formulas.items():
            cells = [cell for leaf in leaves if leaf.data["rule"] == "step" for cell in leaf.cells]
            fixed = {x: v for x, v in self.space.fixed(cells).items() if x in self.space.names}
            fixed = {} if self.model.is_wide else fixed
            there = self.space.all_of(Relation(variable(x), "==", v) for x, v in fixed.items())
            where = self.space.words(cells, meet(going, there))
            rows.append((self.model.at(self.letter, fixed), put(formula, fixed), where))
        yield opening
        if rows[1:] and len({head for head, _, _ in rows}) == 1:
            lines = [(typeset(value), where) for _, value, where in rows]
            if shown := by_cases(typeset(rows[0][0]), lines, mark):
                yield shown
                return
        for (head, value, where), end in zip(rows, marks(rows, mark), strict=True):
            yield from display_if(equality(head, value), where, end)

    def _delta(self, state: Node) -> Node:
        return call(f"Δ{self.letter}" if self.solution.functions[1:] else "Δ", state)

    def identities(self) -> Iterator[str]:
        earlier: list[str] = []
        last: list[str] = []
        for equation in self.equations[:_MOST_EQUATIONS]:
            where, shown = self._where(equation.cells), self._shown(equation)
            means = self._means(equation, shown)
            is_named = self._is_balance(equation) and equation is self.equations[0]
            which = "first-step " * is_named + "equation"
            yield f"For {where} the {which}" if where else f"The {which}"
            if shown.filled.latex in earlier:
                yield (
                    "gives the same identity."
                    if shown.filled.latex == earlier[-1]
                    else "gives an identity above."
                )
                continue
            reason = "for the same reason" if means and means == last else ""
            yield from self._identity(equation, shown, self._holds(equation, shown, means, reason))
            earlier.append(shown.filled.latex)
            last = means
        if rest := self.equations[_MOST_EQUATIONS:]:
            means = [x for one in rest for x in self._means(one, self._shown(one))]
            yield "At the remaining states it holds"
            yield f"{by_means(list(dict.fromkeys(means)) or ['algebra of the same kind'])}."

    def _means(self, equation: Equation, shown: _Shown) -> list[str]:
        """Simplifying a fall may have used an identity already."""
        by_rises = self._falls(equation, True) is not None
        sides = shown.filled.opened if by_rises else self._unsimplified(equation)
        lemmas = (x for leaf in equation.leaves for x in self.arguments.means(leaf.data["lemma"]))
        return list(dict.fromkeys([*neighbours(*sides), *lemmas]))

    def _holds(self, equation: Equation, shown: _Shown, means: Sequence[str], reason: str) -> str:
        if means:
            return f"holds {reason or by_means(means)}"
        if are_equal(*shown.filled.opened):
            return "holds identically"
        equations = self.space.equations(equation.cells)
        return f"holds since {listed(equations)}" if equations else "holds by direct computation"

    def _identity(self, equation: Equation, shown: _Shown, holds: str) -> Iterator[str]:
        """The first is displayed in any case; a later one only if there is something to see."""
        is_first, identity = equation is self.equations[0], shown.filled.latex
        stated = "" if self.model.is_wide else shown.stated.latex
        left, right = shown.filled.opened
        is_evident = self._is_balance(equation) or (not is_first and tidy(left) == tidy(right))
        if is_evident or width(identity) > _WIDEST_IDENTITY:
            if stated and (is_first or width(stated) > _WIDEST_INLINE):
                verb = "reduces to" if self._is_balance(equation) else "is"
                yield from (verb, self._set(stated, ","), f"which {holds}.")
            else:
                holds = holds.replace("identically", "too")
                yield f"${stated}$ {holds}." if stated else f"{holds}."
            return
        factor = "" if shown.scale == ONE else f", times ${typeset(shown.scale)}$,"
        if width(stated) > _WIDEST_INLINE and is_first:
            yield from (
                "is",
                display(stated + "."),
                f"With the formula put in{factor or ','} it reads",
            )
        elif stated and width(stated) <= _WIDEST_INLINE:
            yield f"${stated}${factor} reads"
        else:
            yield f"times ${typeset(shown.scale)}$ reads" if factor else "reads"
        yield from (display(identity + ","), f"which {holds}.")

    def _is_balance(self, equation: Equation) -> bool:
        """Whether it only says that two neighbouring differences are in proportion."""
        is_free = self.function in ("chance", "final") and len(equation.moves) == 2
        return is_free and self._falls(equation, True) is not None

    def _terms(self, equation: Equation, is_filled: bool) -> tuple[Node, Node, list[Node]]:
        """The function's value here, what the step adds, and its value after each move."""
        fixed = dict(equation.fixed)

        def value(name: str, formula: Node, values: Mapping[str, Node]) -> Node:
            if is_filled or (name == "chance" and self.solution.is_certain):
                return put(put(formula, values), fixed)
            after = fixed | {x: put(new, fixed) for x, new in values.items()}
            return self.model.at(self._letter(name), after)

        own = {name: value(name, formula, {}) for name, formula in equation.own.items()}
        after = [value(self.function, move.following, move.values) for move in equation.moves]
        return own[self.function], self._source(put(equation.cost, fixed), own), after

    def _unsimplified(self, equation: Equation) -> tuple[Node, Node]:
        here, source, after = self._terms(equation, True)
        pairs = zip(equation.weights, after, strict=True)
        return plus(*(times(weight, minus(here, x)) for weight, x in pairs)), source

    def _shown(self, equation: Equation) -> _Shown:
        """As an average over the moves; or by the falls along them, if it must be or is shorter."""
        if equation.is_whole and self._falls(equation, True) is None:
            here, _, after = self._terms(equation, True)
            scale = self._scale([here, *after])
            filled = self._averaged(equation, scale)
            if not self._is_shorter_by_falls(equation, width(filled.latex)):
                return _Shown(self._averaged(equation, None), filled, scale)
        return _Shown(self._by_falls(equation, False), self._by_falls(equation, True))

    def _is_shorter_by_falls(self, equation: Equation, length: int) -> bool:
        """The falls of a very long formula would take long to simplify, and still not fit."""
        if not equation.moves[1:] or not LINE < length <= 2 * _WIDEST_IDENTITY:
            return False
        other = width(self._by_falls(equation, True).latex)
        return length > 2 * other or length > _WIDEST_IDENTITY >= other

    def _averaged(self, equation: Equation, scale: Node | None) -> _Sides:
        """With no `scale` it is in the functions' letters."""
        here, source, after = self._terms(equation, scale is not None)
        if scale is not None and scale != ONE:
            here, *after = (tidy(times(x, scale)) for x in (here, *after))
            source = plus(*(tidy(times(x, scale)) for x in operands(source, "add")))
        return _Sides(here, added([source, *weighted(equation.weights, after)]))

    def _by_falls(self, equation: Equation, is_filled: bool) -> _Sides:
        here, source, after = self._terms(equation, is_filled)
        falls = self._falls(equation, is_filled)
        if falls is None:
            falls = [difference(here, x) if is_filled else minus(here, x) for x in after]
        elif self._is_balance(equation):
            first, second = map(scaled, _in_proportion(*equation.weights), falls)
            up, down = (first, second) if first.kind == "neg" else (second, first)
            return _Sides(down, _opposite(up))
        return _Sides(added(weighted(equation.weights, falls)), source)

    def _falls(self, equation: Equation, is_filled: bool) -> list[Node] | None:
        """How much the function falls along each move, in terms of its differences."""
        if self.rise is None or not self._is_by_rises(equation):
            return None
        x, found = self.model.state[0], []
        for move in equation.moves:
            is_up = gap(move.values[x.text], x) == 1
            upper = put(move.values[x.text] if is_up else x, equation.fixed)
            if not has_value(self.rise, {**equation.fixed, x.text: upper}):
                return None
            rise = (
                put(self.rise, {**equation.fixed, x.text: upper})
                if is_filled
                else self._delta(upper)
            )
            found.append(_opposite(rise) if is_up else rise)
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

    def _scale(self, values: Sequence[Node]) -> Node:
        """A constant denominator of all the values, which would only clutter the identity."""
        factors = (
            operands(x.args[0] if x.kind == "neg" else x, "mul") for x in values if x != ZERO
        )
        first, *others = [*factors] or [()]
        common = (x for x in first if x.kind == "inv" and all(x in own for own in others))
        return tidy(times(*(x.args[0] for x in common if not free(x) & set(self.space.names))))


def _opposite(term: Node) -> Node:
    return term.args[0] if term.kind == "neg" else opposite(term)


def _in_proportion(first: Node, second: Node) -> list[Node]:
    """Two weights, without their common factor."""
    coefficient, rest = split(shortest(times(first, inverse(second))))
    factors = operands(rest, "mul")
    above = times(number(coefficient.p), *(x for x in factors if x.kind != "inv"))
    below = times(number(coefficient.q), *(x.args[0] for x in factors if x.kind == "inv"))
    return [tidy(above), tidy(below)]


def opened(term: Node) -> Node:
    """With ordinary products for those that are shown apart."""
    term = term._replace(args=tuple(map(opened, term.args)))
    return times(*term.args) if term[:2] == ("call", TIMES) else term
