"""A statement's program and question, in the terms that a search works with."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Expr

from exacthm.checker import programs
from exacthm.checker.normal_form import Normaliser
from exacthm.checker.programs import ProgramStatement
from exacthm.checker.terms import indexed, literal, minus
from exacthm.errors import NoFormulaError, Rejected, quoted
from exacthm.formulas.programs.linear import Linear, linear
from exacthm.formulas.programs.regions import Region
from exacthm.numbers.scalars import to_sympy
from exacthm.numbers.syntax import Node, Relation, subterms, unparse

MOST_PHASES = 64  # values of one variable
# SymPy knows nothing of these, so it leaves them as they were written.
ELEMENTARY = {name: sympy.Function(name) for name in ("exp", "log", "sqrt")}
_OPERATIONS: dict[str, Callable[..., Expr]] = {
    "add": sympy.Add,
    "mul": sympy.Mul,
    "neg": lambda value: -value,
    "inv": lambda value: 1 / value,
    "pow": sympy.Pow,
    "binomial": sympy.binomial,
    "factorial": sympy.factorial,
    "harmonic": sympy.harmonic,
    "tuple": sympy.Tuple,
    "Sum": sympy.Sum,
    "Product": sympy.Product,
    **ELEMENTARY,
}


class Comparison(NamedTuple):
    """It holds where all its bounds do; or if it is `negated`, where one fails."""

    bounds: tuple[Linear, ...]
    negated: bool = False

    @classmethod
    def of(cls, gap: Linear, op: str) -> Comparison:
        bounds = {">=": (gap,), ">": (gap - 1,), "<=": (-gap,), "<": (~gap,)}
        return cls(bounds.get(op, (gap, -gap)), op == "!=")

    def put(self, values: Mapping[str, Linear]) -> Comparison:
        return Comparison(tuple(bound.put(values) for bound in self.bounds), self.negated)


Condition: TypeAlias = tuple[tuple[Comparison, ...], ...]


class Variable(NamedTuple):
    name: str
    low: Linear
    high: Linear
    start: Linear

    @property
    def bounds(self) -> tuple[Linear, Linear]:
        return Linear.named(self.name) - self.low, self.high - Linear.named(self.name)


class Amount(NamedTuple):
    """A weight or a reward. SymPy may cancel what it divides by, so that is kept beside it."""

    value: Expr
    divisors: tuple[Expr, ...]

    def substituted(self, values: Mapping[Expr, Expr]) -> Amount:
        value, *divisors = (part.xreplace(values) for part in (self.value, *self.divisors))
        return Amount(value, tuple(divisors))


class Move(NamedTuple):
    weight: Amount
    values: Mapping[str, Linear]  # of the variables that it changes
    assumed: bool
    may_vanish: bool = False  # for some constants, so that no rank can rest on it


class Command(NamedTuple):
    guard: Condition
    moves: tuple[Move, ...]


class Reward(NamedTuple):
    guard: Condition
    amount: Amount


def expression(term: Node) -> Expr:
    if term.kind == "number":
        return to_sympy(literal(term.text))
    if term.kind == "name":
        return sympy.Symbol(term.text)
    if (operation := _OPERATIONS.get(term.text or term.kind)) is None:
        raise NoFormulaError(f"no formula is known with {quoted(unparse(term))} in the program")
    return operation(*map(expression, term.args))


def _amount(term: Node) -> Amount:
    if ranging := next(filter(indexed, subterms(term)), None):
        raise NoFormulaError(f"no formula is known with {quoted(unparse(ranging))} in the program")
    divisors = (expression(part.args[0]) for part in subterms(term) if part.kind == "inv")
    return Amount(expression(term), tuple(one for one in divisors if one.free_symbols))


@dataclass(frozen=True)
class Walk:
    """`integers` and `reals` are the open constants."""

    has_rates: bool
    variables: tuple[Variable, ...]
    commands: tuple[Command, ...]
    target: Condition
    avoided: Condition
    cost: tuple[Reward, ...]
    of: tuple[Reward, ...]
    integers: tuple[str, ...]
    reals: tuple[str, ...]
    assumed: tuple[Expr, ...] = ()  # the user's conditions on them

    @classmethod
    def of_draft(cls, statement: programs.StatementData) -> Walk:
        """It has no case yet."""
        case: programs.CaseData = {"claim": ["probability == 1"], "for": []}
        return cls.of_statement(ProgramStatement.read({**statement, "cases": [case]}))

    @classmethod
    def of_statement(cls, program: ProgramStatement) -> Walk:
        def whole(value: Expr, written: Node | Relation) -> Linear:
            if (found := linear(value, program.integers, program.state_names)) is None:
                raise NoFormulaError(
                    f"a formula needs guards and updates that are linear in the variables, and "
                    f"{quoted(unparse(written))} is not"
                )
            return found

        def form(term: Node) -> Linear:
            return whole(expression(term), term)

        def comparison(one: Relation) -> Comparison:
            return Comparison.of(whole(expression(one.left) - expression(one.right), one), one.op)

        def condition(own: programs.Condition) -> Condition:
            return tuple(tuple(map(comparison, parts)) for parts in own)

        def move(update: programs.Update) -> Move:
            values = {name: form(value) for name, value in update.values.items()}
            changed = {name: value for name, value in values.items() if value != Linear.named(name)}
            return Move(_amount(update.weight), changed, update.assumed)

        def rewards(own: Sequence[programs.Reward]) -> tuple[Reward, ...]:
            return tuple(Reward(condition(guard), _amount(value)) for guard, value in own)

        return cls(
            program.has_rates,
            tuple(Variable(name, *map(form, limits)) for name, *limits in program.variables),
            tuple(
                Command(condition(guard), tuple(map(move, own))) for guard, own in program.commands
            ),
            condition(program.target),
            condition(program.avoided),
            rewards(program.cost),
            rewards(program.of),
            program.integers,
            tuple(name for name in program.constants() if name not in program.integers),
        )

    def assuming(self, conditions: Iterable[Expr]) -> Walk:
        """Those on its own constants."""
        own = {*self.integers, *self.reals}
        plain = (x.xreplace({y: sympy.Symbol(y.name) for y in x.free_symbols}) for x in conditions)
        return replace(
            self, assumed=tuple(x for x in plain if set(map(str, x.free_symbols)) <= own)
        )

    def doubting(self, moves: Collection[Move]) -> Walk:
        """The weights of these may be 0."""
        commands = (
            Command(guard, tuple(move._replace(may_vanish=move in moves) for move in own))
            for guard, own in self.commands
        )
        return replace(self, commands=tuple(commands))

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(one.name for one in self.variables)

    @property
    def moves(self) -> list[Move]:
        return [move for command in self.commands for move in command.moves]

    @cached_property
    def ranges(self) -> tuple[Linear, ...]:
        return tuple(bound for one in self.variables for bound in one.bounds)

    def values_in(self, region: Region) -> dict[str, Linear]:
        """Those that the region fixes. Counters are solved for before constants."""
        order = (*reversed(self.counters), *reversed(self.integers))
        return region.fixed | region.equations(order)

    @property
    def is_timed(self) -> bool:
        """Whether the cost is the time itself."""
        return self.cost == (Reward(((),), Amount(sympy.S.One, ())),)

    @property
    def start(self) -> dict[str, Linear]:
        return {one.name: one.start for one in self.variables}

    @cached_property
    def phases(self) -> tuple[str, ...]:
        """The variables with a few values, which no counter or constant decides."""
        found = [
            name
            for name, low, high, start in self.variables
            if not (low.terms or high.terms or start.terms) and (high - low).constant < MOST_PHASES
        ]
        while True:
            values = (pair for move in self.moves for pair in move.values.items())
            tied = {name for name, value in values if not set(value.names) <= set(found)}
            if not tied.intersection(found):
                return tuple(found)
            found = [name for name in found if name not in tied]

    @cached_property
    def counters(self) -> tuple[str, ...]:
        return tuple(name for name in self.names if name not in self.phases)

    def pinned(self, constant: Expr, value: Expr) -> Walk:
        """With a value for one constant, which for an integer is a number."""
        whole = {constant.name: Linear((), int(value))} if constant.name in self.integers else {}

        def condition(old: Condition) -> Condition:
            return tuple(tuple(part.put(whole) for part in parts) for parts in old)

        def move(old: Move) -> Move:
            values = {name: form.put(whole) for name, form in old.values.items()}
            return Move(old.weight.substituted({constant: value}), values, old.assumed)

        def rewards(old: Sequence[Reward]) -> tuple[Reward, ...]:
            return tuple(Reward(condition(x), own.substituted({constant: value})) for x, own in old)

        return type(self)(
            self.has_rates,
            tuple(Variable(x, *(form.put(whole) for form in own)) for x, *own in self.variables),
            tuple(Command(condition(x), tuple(map(move, own))) for x, own in self.commands),
            condition(self.target),
            condition(self.avoided),
            rewards(self.cost),
            rewards(self.of),
            tuple(name for name in self.integers if name != constant.name),
            tuple(name for name in self.reals if name != constant.name),
        )


def whole_bounds(walk: Walk, conditions: Iterable[Relation]) -> Iterator[Linear]:
    """From those of the conditions that compare integers."""
    for left, op, right in conditions:
        with suppress(Rejected, NoFormulaError):
            gap = Normaliser(minus(left, right))
            if op != "!=" and gap.is_whole(gap.forms[0]):
                form = linear(expression(minus(left, right)), walk.integers, walk.names)
                yield from () if form is None else Comparison.of(form, op).bounds


class Unphased(Walk):
    @cached_property
    def phases(self) -> tuple[str, ...]:
        """The values are formulas in the state, even if there are few states."""
        return ()
