"""A program, with values for its constants."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from exacthm.errors import InputError, MissingValue, quoted
from exacthm.numbers.rational_function import rational_function
from exacthm.numbers.scalars import Scalar, is_number
from exacthm.programs.evaluation import (
    RATIONAL,
    Evaluator,
    Valuation,
    evaluator,
    folded,
    shown,
    whole,
)
from exacthm.programs.expressions import (
    FALSE,
    Apply,
    Expression,
    Literal,
    Name,
    Type,
    apply,
    names_in,
)
from exacthm.programs.program import Action, Program, at_line
from exacthm.wording import setting


@dataclass(frozen=True, eq=False)
class Instance:
    """A constant with no number in `values` is open: a symbol, which only weights and rewards may hold."""

    program: Program
    values: Mapping[str, Scalar] = field(default_factory=dict)

    def __reduce__(self) -> tuple[type, tuple[Program, Mapping[str, Scalar]]]:
        return Instance, (self.program, self.values)

    @cached_property
    def places(self) -> dict[str, int]:
        return {variable.name: i for i, variable in enumerate(self.program.variables)}

    @cached_property
    def _constants(self) -> dict[str, Expression]:
        found: dict[str, Expression] = {}
        for one in self.program.constants:
            if one.value is not None:
                with at_line(one.line):
                    found[one.name] = folded(one.value, found)
            elif one.name in self.values and is_number(self.values[one.name]):
                found[one.name] = Literal(self.values[one.name])
        return found

    def folded(self, expression: Expression) -> Expression:
        return folded(expression, self._constants)

    def open_in(self, expressions: Iterable[Expression]) -> list[str]:
        """Of expressions that are folded."""
        if len(self._constants) == len(self.program.constants):
            return []
        names = {name for expression in expressions for name in names_in(expression)}
        return [one.name for one in self.program.constants if one.name in names]

    def require_numbers(
        self, fixed: Iterable[Expression], weights: Iterable[Expression] = ()
    ) -> None:
        if missing := self.open_in([*fixed, *(x for w in weights for x in _not_rational(w))]):
            values = ",".join(f"{name}=VALUE" for name in missing[:20])
            raise MissingValue(
                f"there is no value for the constant{'s' * (len(missing) > 1)} "
                + ", ".join(map(quoted, missing[:20])),
                f"give {setting(set=values)}",
            )

    def evaluator(self, expression: Expression) -> Evaluator:
        """Of an expression that is folded."""
        symbols = {name: self._symbol(name) for name in self.open_in([expression])}
        return evaluator(expression, self.places, symbols)

    def _symbol(self, name: str) -> Scalar:
        import sympy

        return rational_function(self.values.get(name, sympy.Symbol(name)))

    def number(self, expression: Expression) -> Scalar:
        """Of an expression with no variable."""
        self.require_numbers([expression := self.folded(expression)])
        return self.evaluator(expression)(())

    @cached_property
    def actions(self) -> list[Action]:
        """Folded, and without the commands that are never enabled."""
        found = []
        for name, parts in self.program.actions:
            commands = ((one.rewritten(self.folded) for one in part) for part in parts)
            live = tuple(tuple(one for one in part if one.guard != FALSE) for part in commands)
            if all(live):
                found.append(Action(name, live))
        return found

    @cached_property
    def weights(self) -> list[Expression]:
        commands = (one for _, parts in self.actions for part in parts for one in part)
        return [update.weight for one in commands for update in one.updates]

    @cached_property
    def ranges(self) -> list[tuple[int, int]]:
        """The least and the greatest value of each variable. Every missing constant is named here."""
        fixed = [self.folded(self.initial)]
        for variable in self.program.variables:
            fixed += self.folded(variable.low), self.folded(variable.high)
        for command in (one for _, parts in self.actions for part in parts for one in part):
            fixed += command.guard, *(v for x in command.updates for _, v in x.assignments)
        self.require_numbers(fixed, self.weights)
        found = []
        for variable in self.program.variables:
            name = quoted(variable.name)
            with at_line(variable.line):
                low, high, first = (
                    whole(self.number(value), f"a value of {name}")
                    for value in (variable.low, variable.high, variable.initial or variable.low)
                )
                span = f"{shown(low)}..{shown(high)}"
                if low > high:
                    raise InputError(f"the range of {name} is {span}, which is empty")
                if not low <= first <= high:
                    raise InputError(f"{name} begins at {shown(first)}, outside its range {span}")
            found.append((low, high))
        return found

    def check(self) -> None:
        """Raise the faults that show before any state is found."""
        _ = self.ranges

    @property
    def initial(self) -> Expression:
        if self.program.initial is not None:
            return self.program.initial.value
        firsts = (
            apply("=", Name(x.name), x.initial or (FALSE if x.type is Type.BOOL else x.low))
            for x in self.program.variables
        )
        return apply("&", *firsts)

    @cached_property
    def _spellings(self) -> list[tuple[str, bool]]:
        return [(x.name, x.type is Type.BOOL) for x in self.program.variables]

    def label(self, state: Valuation) -> str:
        """The condition that only this state meets."""
        pairs = zip(self._spellings, state, strict=True)
        values = (
            f"{name}={('false', 'true')[value] if is_bool else shown(value)}"
            for (name, is_bool), value in pairs
        )
        return " & ".join(values) or "true"


def _not_rational(weight: Expression) -> Iterator[Expression]:
    """The parts that cannot be worked out with a symbol in them."""
    if not isinstance(weight, Apply):
        return
    for place, operand in enumerate(weight.operands):
        is_value = weight.operator == "?" and (place % 2 or place == len(weight.operands) - 1)
        if is_value or weight.operator in RATIONAL or (weight.operator, place) == ("pow", 0):
            yield from _not_rational(operand)
        else:
            yield operand
