"""The theorem itself: the chain, the question and the formulas, in words and symbols."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from exacthm.checker.programs import TIME, Condition, ProgramStatement, Reward, Update
from exacthm.checker.terms import Statement, call, number, plus, times, variable
from exacthm.formulas.theorems.algebra import are_equal, has_value, put
from exacthm.formulas.theorems.conditions import (
    Cells,
    Space,
    chained,
    lies_in,
    meet,
    simplified,
    without,
)
from exacthm.formulas.theorems.notation import Notation, display, marks, row, typeset
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.terms import inverse
from exacthm.prover.writing.document import normal
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.formulas import inline, term_latex
from exacthm.prover.writing.lines import LINE, displayed, width
from exacthm.prover.writing.tidying import ONE, ZERO, size, tidy

_MOST_RULES = 12  # with more, the guards stand as written
_MOST_IN_PARAGRAPH = 4
_WIDEST_STATE = 24
_WIDEST_INLINE = 8  # of a weight, which is small in a line of text
SIGNS = {"==": "=", "<=": r"\leq", ">=": r"\geq", "<": "<", ">": ">"}
_TUPLES = {2: "pairs", 3: "triples"}
_MISSABLE = ("probability", "conditional_mean", "conditional_variance")


class _Rule(NamedTuple):
    """A command, as it applies before the chain stops."""

    guard: Condition
    cells: Cells
    updates: Sequence[Update]

    @property
    def moves(self) -> list[Update]:
        """Those that lead to one state are one."""
        weights: dict[tuple[tuple[str, Node], ...], list[Node]] = {}
        for one in self.updates:
            if changes(one) and tidy(one.weight) != ZERO:
                weights.setdefault(tuple(sorted(changes(one).items())), []).append(one.weight)
        return [Update(plus(*own), dict(values), False) for values, own in weights.items()]


def changes(update: Update) -> dict[str, Node]:
    values = {name: tidy(value) for name, value in update.values.items()}
    return {name: value for name, value in values.items() if value != variable(name)}


def as_stated(condition: Condition) -> str:
    parts = [listed(chained(relations)) or "$0 = 0$" for relations in condition]
    return (", or " if any(one[1:] for one in condition) else " or ").join(parts) or r"$0 \neq 0$"


class Model:
    SUBJECT = "Until then the chain"

    def __init__(self, program: ProgramStatement, notation: Notation) -> None:
        self.program, self.notation, self.space = program, notation, Space(program)
        first, *others = (case.conditions for case in program.cases)
        integers = frozenset(program.integers)
        known = [normal(own, integers) for own in others]
        self.shared = [one for one in first if all(normal([one], integers) <= own for own in known)]
        self.states = meet(self.space.ranges, self.space.all_of(self.shared))
        self.stops = self.space.any_of((*program.target, *program.avoided))
        self.going = without(self.states, self.stops)
        self.state = list(map(variable, program.state_names))
        self.is_wide = width(row(self.state)) > _WIDEST_STATE
        self.time = notation.letter("time", "TτUVW")
        self.arrives = rf"{self.time} < \infty"

    @property
    def total(self) -> str:
        return self.time if self.program.cost == TIME else self.notation.letter("cost", "CKAB")

    @property
    def final(self) -> str:
        return self.notation.letter("final value", "YXVW")

    def at(self, letter: str, values: Mapping[str, Node]) -> Node:
        """A function of the state, after these changes."""
        after = (values.get(name.text, name) for name in self.state)
        return call(letter) if self.is_wide else call(letter, *after)

    def quantity(self, name: str) -> str:
        if name == "probability":
            return rf"\Pr({self.arrives})"
        if name == "at_target":
            return rf"\mathrm{{E}}[{self.final}]"
        given = rf" \mid {self.arrives}" if name.startswith("conditional") else ""
        return rf"\mathrm{{{'E' if name.endswith('mean') else 'Var'}}}[{self.total}{given}]"

    def own_conditions(self, case: Statement) -> str:
        return listed(self.space.conditions(case.conditions, self.shared))

    def measured(self, name: str) -> str:
        return f"${self.quantity(name)}$"

    def setting(self) -> Iterator[str]:
        yield from self._constants()
        yield from self._states()
        yield from self._time()
        yield from self.moves()
        yield from self._amounts()

    def theorem(self) -> Iterator[str]:
        yield from self.setting()
        for case in self.program.cases:
            yield from self._claims(case)

    def _constants(self) -> Iterator[str]:
        names, kinds = self.program.constants(), []
        for is_whole, one, many in ((True, "an integer", "integers"), (False, "real", "real")):
            own = [inline(variable(x)) for x in names if (x in self.program.integers) == is_whole]
            if own:
                kinds.append(f"{listed(own)} be {many if own[1:] else one}")
        conditions = listed(self.space.conditions(self.shared))
        if kinds:
            ending = f"{',' if kinds[1:] else ''} with {conditions}." if conditions else "."
            yield f"Let {' and let '.join(kinds)}{ending}"

    def _states(self) -> Iterator[str]:
        variables = self.program.variables
        kind = "continuous-time Markov chain" if self.program.has_rates else "Markov chain"
        ranges, start = listed(self._bounds()), self._start()
        if self.is_wide:
            yield f"The state of a {kind} consists of integers {ranges}."
            yield from [f"It starts {start}."] if start else []
            return
        states = f"{_TUPLES.get(len(variables), 'tuples')} ${row(self.state)}$ of integers with"
        chain = f"{kind} on the {'integers' if len(variables) == 1 else states} {ranges}"
        yield from (f"A {chain}", f"starts {start}.") if start else [f"Consider a {chain}."]

    def _bounds(self) -> list[str]:
        return [
            rf"${term_latex(low)} \leq {term_latex(variable(name))} \leq {term_latex(high)}$"
            for name, low, high, _ in self.program.variables
        ]

    def _start(self) -> str:
        variables = self.program.variables
        if self.is_wide:
            starts = [inline(Relation(variable(one.name), "==", one.start)) for one in variables]
            return f"with {listed(starts)}"
        return f"at ${row(self.state)} = {row([one.start for one in variables])}$"

    def _time(self) -> Iterator[str]:
        program = self.program
        ending = "."
        if program.avoided:
            ending = (
                rf", and let ${self.time} = \infty$ if that never happens or if "
                f"{as_stated(program.avoided)} at an earlier time."
            )
        elif any(claim.left.text in _MISSABLE for case in program.cases for claim in case.claims):
            ending = rf", and let ${self.time} = \infty$ if that never happens."
        yield f"Let ${self.time}$ be the first time at which {as_stated(program.target)}{ending}"

    def moves(self) -> Iterator[str]:
        """Only what the chain does before it stops is said, as nothing else bears on a formula."""
        program = self.program
        rules = [_Rule(guard, self.space.any_of(guard), own) for guard, own in program.commands]
        rules = [rule for rule in rules if meet(rule.cells, self.going)]
        is_shared = self._overlap(rules)
        merged = self._merged(rules) if is_shared else rules
        overlap = is_shared and self._overlap(merged)
        shown = rules if overlap and not program.has_rates else [x for x in merged if x.moves]
        if not shown:
            yield f"{self.SUBJECT} does not move."
        elif general := self._pooled(shown) if overlap else self._general(shown):
            yield from self._rule(f"{self.SUBJECT} moves{self._source}", *general)
        elif len(shown) == 1:
            guard = self.space.words(shown[0].cells, self.going)
            opening = "Until then, if" if program.target else "If"
            yield from self._rule(f"{opening} {guard}, the chain moves", shown[0], False)
            yield "It never leaves any other state."
        else:
            yield f"{self.SUBJECT} moves{self._source} as follows."
            if self.is_wide:
                yield "The assignments of a move are made all at once."
            for rule in shown:
                yield from [""] if len(shown) > _MOST_IN_PARAGRAPH else []
                guard = as_stated(rule.guard)
                if len(rules) <= _MOST_RULES:
                    guard = self.space.words(rule.cells, self.going)
                opening = f"If {guard}, it moves" if guard else "From any state it moves"
                yield from self._rule(opening, rule, False)
            if overlap and program.has_rates:
                yield "Where several of these rules apply, their rates add up."
            elif overlap:
                yield "Where several of these rules apply, each is equally likely to be followed."
            if not lies_in(self.going, [cell for rule in shown for cell in rule.cells], [()]):
                yield "Where none of these rules applies, it stays."
        yield from self._assumptions(rules, is_shared)

    def _overlap(self, rules: Sequence[_Rule]) -> bool:
        return any(meet(meet(a.cells, b.cells), self.going) for a, b in combinations(rules, 2))

    def _merged(self, rules: Sequence[_Rule]) -> list[_Rule]:
        """Rules for the same states as one. In steps that is right only if no others apply there."""
        groups: list[list[_Rule]] = []
        for rule in rules:
            alike = (own for own in groups if self._are_alike(own[0].cells, rule.cells))
            if (group := next(alike, None)) is None:
                groups.append(group := [])
            group.append(rule)
        found = []
        for group in groups:
            count = 1 if self.program.has_rates else len(group)
            updates = [
                one._replace(weight=tidy(times(one.weight, inverse(number(count)))))
                for rule in group
                for one in rule.updates
            ]
            found.append(group[0]._replace(updates=updates))
        return found

    def _are_alike(self, first: Cells, second: Cells) -> bool:
        return lies_in(first, second, self.going) and lies_in(second, first, self.going)

    @property
    def _source(self) -> str:
        return "" if self.is_wide else f" from ${row(self.state)}$"

    def _inside(self, move: Update) -> Cells:
        """The states from which it stays in range."""
        return self.space.all_of(
            Relation(move.values[name], op, limit)
            for name, low, high, _ in self.program.variables
            for op, limit in ((">=", low), ("<=", high))
            if name in move.values
        )

    def _pooled(self, rules: Sequence[_Rule]) -> tuple[_Rule, bool] | None:
        """One rule for all, if each move has a rate and is enabled just where it stays in range."""
        if not self.program.has_rates:
            return None
        is_cut = False
        for rule, move in ((one, move) for one in rules for move in one.moves):
            inside = self._inside(move)
            if not self._are_alike(rule.cells, inside):
                return None
            is_cut |= not lies_in(self.going, inside, [()])
        return _Rule((), [()], [move for rule in rules for move in rule.moves]), is_cut

    def _general(self, rules: Sequence[_Rule]) -> tuple[_Rule, bool] | None:
        """The rule of which the others are what remains at the edges of the range, if there is one;
        and whether it has a move past an edge that a reader must be told to leave out.
        """
        if idle := without(self.going, [cell for rule in rules for cell in rule.cells]):
            rules = [*rules, _Rule((), idle, ())]
        general, is_cut = max(rules, key=lambda rule: len(rule.moves)), False
        for rule in (rule for rule in rules if rule is not general):
            here = meet(rule.cells, self.going)
            fixed, kept = self.space.fixed(here), []
            for move in general.moves:
                if meet(self._inside(move), here):
                    kept.append(move)
                elif not has_value(move.weight, fixed) or put(move.weight, fixed) != ZERO:
                    is_cut = True
            if len(kept) != len(rule.moves) or not all(
                _is_same_move(a, b, fixed) for a, b in zip(kept, rule.moves, strict=True)
            ):
                return None
        return general, is_cut

    def _step(self, move: Update) -> str:
        if self.is_wide:
            pairs = changes(move).items()
            return listed([rf"${term_latex(variable(x))} \gets {term_latex(v)}$" for x, v in pairs])
        return row([changes(move).get(name.text, name) for name in self.state])

    def _rule(self, opening: str, rule: _Rule, is_cut: bool) -> Iterator[str]:
        has_rates, moves = self.program.has_rates, rule.moves
        unit = "at rate" if has_rates else "with probability"
        weights = [typeset(_neat(move.weight)) for move in moves]
        idle = tidy(plus(*(one.weight for one in rule.updates if not changes(one))))
        stays = not has_rates and not are_equal(idle, ZERO)
        mark = "," if stays else "."
        steps = list(map(self._step, moves))
        if not moves:
            yield f"{opening.removesuffix('moves')}stays."
            return
        if len(set(weights)) == 1 < len(moves) and not self.is_wide:
            places = listed([f"${step}$" for step in steps], "or")
            yield f"{opening} to {places}, each {unit} ${weights[0]}${mark}"
        elif self.is_wide or (len(moves) <= 2 and max(map(width, weights)) <= _WIDEST_INLINE):
            leads = [f"by {step}" if self.is_wide else f"to ${step}$" for step in steps]
            if len(moves) == 1 and tidy(moves[0].weight) == ONE and not has_rates:
                said = leads[0]
            else:
                parts = [f"{a} {unit} ${b}$" for a, b in zip(leads, weights, strict=True)]
                said = ", and ".join(parts) if self.is_wide else listed(parts)
            yield f"{opening} {said}{mark}"
        else:
            room = LINE - 22 - max(map(width, steps))
            rows = (
                rf"&\text{{to }} {step} &&\text{{{unit} }} {displayed(weight + end, room)}"
                for step, weight, end in zip(steps, weights, marks(moves, mark), strict=True)
            )
            yield opening
            yield r"\[ \begin{alignedat}{2} " + r" \\ ".join(rows).replace(" &&", r" \quad &&")
            yield r"\end{alignedat} \]"
        if stays:
            also = ", as it does where a move would leave the range" if is_cut else ""
            yield f"and otherwise stays{also}."
        elif is_cut and has_rates:
            yield "A move that would leave the range is not made."
        elif is_cut:
            yield "Where a move would leave the range, it stays instead."

    def _assumptions(self, rules: Sequence[_Rule], is_shared: bool) -> Iterator[str]:
        """If staying takes what the moves leave, all that is assumed is that they leave enough."""
        assumed = [(rule, one) for rule in rules for one in rule.updates if one.assumed]
        if not assumed:
            return
        cells = [cell for rule, _ in assumed for cell in rule.cells]
        is_alone = not (self.program.has_rates or is_shared)
        if is_alone and all(_is_remainder(*pair) for pair in assumed):
            yield f"Suppose that these probabilities sum to at most $1$ {self._each(cells)}."
            return
        for rule, update in assumed:
            yield f"Suppose that {inline(Relation(update.weight, '>=', ZERO))}"
            yield f"{self._each(rule.cells)}."

    def _each(self, cells: Cells) -> str:
        here = meet(cells, self.going)
        if simplified(here, self.states) == [()]:
            return "at each state"
        return f"wherever {self.space.words(here, self.states)}"

    def _reward(self, rewards: Sequence[Reward]) -> str:
        parts = (
            inline(value) if guard == ((),) else f"{inline(value)} if {as_stated(guard)}"
            for guard, value in rewards
        )
        is_partial = all(guard != ((),) for guard, _ in rewards) and len(rewards) == 1
        return (", plus ".join(parts) or "$0$") + (" (and $0$ otherwise)" if is_partial else "")

    def _amounts(self) -> Iterator[str]:
        program, state = self.program, "a state" if self.is_wide else f"${row(self.state)}$"
        if program.cost != TIME:
            unit = "Each unit of time spent at" if program.has_rates else "Each step from"
            yield f"{unit} {state} costs {self._reward(program.cost)}."
            yield f"Let ${self.total}$ be the total cost before time ${self.time}$."
        if any(claim.left.text == "at_target" for case in program.cases for claim in case.claims):
            yield f"Let ${self.final}$ be the value of {self._reward(program.of)} at time ${self.time}$."

    def _claims(self, case: Statement) -> Iterator[str]:
        own = self.own_conditions(case)
        names = {claim.left.text for claim in case.claims}
        # A finite mean of the time says so already.
        is_unsaid = "at_target" in names or self.program.cost != TIME or case.claims[0].op[0] == ">"
        is_sure = names - set(_MISSABLE) and is_unsaid
        opening = f"If {own}, then" if own else "Then"
        yield f"{opening} ${self.arrives}$ almost surely, and" if is_sure else opening
        for (name, op, formula), mark in zip(case.claims, marks(case.claims, "."), strict=True):
            shown = self.notation.plain(_neat(formula))
            yield display(f"{self.quantity(name.text)} {SIGNS[op]} {typeset(shown)}{mark}")


def _neat(term: Node) -> Node:
    """As it is written, unless tidying shortens it or it has a power of a power or a −x + N."""
    pairs = {(part.kind, part.args[0].kind) for part in subterms(term) if part.args}
    return (
        tidy(term) if pairs & {("pow", "pow"), ("add", "neg")} else min(term, tidy(term), key=size)
    )


def _is_same_move(first: Update, second: Update, fixed: Mapping[str, Node]) -> bool:
    return (
        all(
            put(first.values.get(x, variable(x)), fixed)
            == put(second.values.get(x, variable(x)), fixed)
            for x in (*first.values, *second.values)
        )
        and has_value(first.weight, fixed)
        and are_equal(put(first.weight, fixed), put(second.weight, fixed))
    )


def _is_remainder(rule: _Rule, update: Update) -> bool:
    weights = (one.weight for one in (*rule.moves, update))
    return not changes(update) and are_equal(plus(*weights), ONE)
