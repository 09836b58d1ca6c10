"""The value of a property at some states of a listed chain."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress

from exacthm.errors import InputError, naming
from exacthm.limits import Limits
from exacthm.models.explicit import ExplicitChain
from exacthm.models.program_chain import ProgramChain
from exacthm.numbers.rational_function import rational_function
from exacthm.numbers.scalars import INFINITY, Scalar, is_number, ratio, total
from exacthm.programs import derived
from exacthm.programs.evaluation import RATIONAL, applied, folded, shown, whole
from exacthm.programs.expressions import (
    FALSE,
    TRUE,
    Apply,
    Expression,
    Label,
    Literal,
    apply,
    indicator,
)
from exacthm.programs.program import at_line
from exacthm.programs.properties import Asked, Filter, Measure, Unsupported, is_about_walks
from exacthm.programs.scope import unknown
from exacthm.solvers.chains.chain import Rows
from exacthm.solvers.chains.continuous import per_time
from exacthm.solvers.pipeline.pruning import Price
from exacthm.solvers.questions import each_start, transient
from exacthm.wording import option

_ORDERED = ("<", "<=", ">", ">=", "=", "!=", "min", "max")


class Checker:
    """Its expressions are folded. `methods` gathers how the measures were found."""

    def __init__(self, chain: ExplicitChain, limits: Limits) -> None:
        self.chain, self.limits = chain, limits
        self.everywhere = range(len(chain.rows))
        self.methods: dict[str, None] = {}

    def values(self, node: Expression, states: Sequence[int]) -> Sequence[Scalar]:
        if not states:
            return []
        if isinstance(node, Literal):
            return [node.value] * len(states)
        if isinstance(self.chain, ProgramChain) and not is_about_walks(node):
            return self.chain.values(node, states)
        if isinstance(node, Label):
            holding = set(self.holding(node))
            return [state in holding for state in states]
        if isinstance(node, Measure):
            return self._measured(node, states)
        if isinstance(node, Filter):
            chosen = self.values(node.operands[0], self.holding(node.operands[1]))
            return [_filtered(node.operator, chosen)] * len(states)
        assert isinstance(node, Apply)
        if node.operator in ("?", "&", "|"):
            return self._by_cases(_as_cases(node), states)
        columns = [self.values(operand, states) for operand in node.operands]
        return [_applied(node.operator, row) for row in zip(*columns, strict=True)]

    def _by_cases(self, operands: Sequence[Expression], states: Sequence[int]) -> list[Scalar]:
        """Each value is found only where it is chosen, so a condition can guard a division."""
        found: dict[int, Scalar] = {}
        left = list(states)
        for condition, value in zip(
            [*operands[:-1:2], TRUE], [*operands[1::2], operands[-1]], strict=True
        ):
            chosen = list(compress(left, self.values(condition, left)))
            found.update(zip(chosen, self.values(value, chosen), strict=True))
            left = [state for state in left if state not in found]
        return [found[state] for state in states]

    def holding(self, condition: Expression) -> list[int]:
        if isinstance(self.chain, ProgramChain) and not is_about_walks(condition):
            return self.chain.holding(condition)
        if not isinstance(condition, Label):
            return list(compress(self.everywhere, self.values(condition, self.everywhere)))
        if condition.name in self.chain.groups:
            return list(self.chain.groups[condition.name])
        return [state for (state,) in self.chain.parse_set(condition.name)]

    def _measured(self, measure: Measure, starts: Sequence[int]) -> Sequence[Scalar]:
        rows, limits, pace = self.chain.rows, self.limits, self.chain.pace
        conditions, steps = measure.conditions, list(map(_steps, measure.bounds))
        is_stepped = bool(steps) or measure.operator == Asked.NEXT
        self.methods["exact steps" if is_stepped else "an exact solve"] = None
        match Asked(measure.operator):
            case Asked.UNTIL | Asked.UNTIL_AFTER | Asked.UNTIL_BETWEEN:
                return self._until(conditions[0], conditions[1], steps, starts)
            case Asked.NEXT:
                prices = self.values(indicator(conditions[0]), self.everywhere)
                return transient.means_at(rows, starts, prices, range(1, 2), limits)
            case Asked.SHARE:
                price = self._price(indicator(conditions[0]))
                return each_start.long_run_means(rows, starts, price, limits)
            case Asked.REWARD_RATE:
                return each_start.long_run_means(rows, starts, self._reward(measure), limits)
            case Asked.REWARD_AT:
                prices = self._reward(measure)(self.everywhere)
                return transient.means_at(
                    rows, starts, prices, range(steps[0], steps[0] + 1), limits
                )
            case Asked.REWARD_WITHIN:
                prices = self._reward(measure)(self.everywhere)
                return transient.means_at(rows, starts, prices, range(steps[0]), limits)
            case Asked.TIME | Asked.REWARD_UNTIL:
                cost = None if measure.operator == Asked.TIME else self._reward(measure)
                found = each_start.costs(rows, starts, self.holding(conditions[0]), cost, limits)
                if cost and any(one is INFINITY for one in found):
                    _refuse_negative(cost(self.holding(apply("!", conditions[0]))))
                return found if pace is None else [per_time(one, pace) for one in found]

    def _until(
        self, hold: Expression, goal: Expression, steps: Sequence[int], starts: Sequence[int]
    ) -> Sequence[Scalar]:
        """`steps` has the first step at which the goal counts, and the last, if there are such."""
        rows, limits, first = self.chain.rows, self.limits, steps[0] if steps else 0
        targets, failing = set(self.holding(goal)), set(self.holding(folded(apply("!", hold), {})))
        later = self.everywhere if first else starts
        if len(steps) < 2:
            found = each_start.chances(rows, later, targets, failing - targets, limits)
        elif steps[1] < first:
            raise InputError(f"the steps from {first} to {steps[1]} are none")
        else:
            arrived = [int(state in targets) for state in self.everywhere]
            times = range(steps[1] - first + 1)
            found = transient.means_at(
                _ending(rows, targets | failing), later, arrived, times, limits
            )
        if not first:
            return found
        return transient.means_at(
            _ending(rows, failing), starts, found, range(first, first + 1), limits
        )

    def _price(self, expression: Expression) -> Price:
        return lambda states: self.values(expression, states)

    def _reward(self, measure: Measure) -> Price:
        chain, is_instant = self.chain, measure.operator == Asked.REWARD_AT
        if not isinstance(chain, ProgramChain):
            if is_instant:
                raise Unsupported(
                    "I= is supported only for a program, which keeps the rewards for moves apart"
                )
            reward = chain.rewards[structure_name(measure.rewards, list(chain.rewards))]
            return lambda states: [rational_function(reward[state]) for state in states]
        named = {one.name: one for one in chain.instance.program.rewards}
        rewards = named[structure_name(measure.rewards, list(named))]
        earned = chain.instance.folded(derived.reward(rewards, chain.instance, not is_instant))
        chain.instance.require_numbers([], [earned])

        def price(states: Sequence[int]) -> Sequence[Scalar]:
            with naming(chain.title), at_line(rewards.line):
                return self.values(earned, states)

        return price


def _as_cases(node: Apply) -> Sequence[Expression]:
    """The operands of a `?` that means the same."""
    if node.operator == "?":
        return node.operands
    *others, last = node.operands
    cases = ((one, TRUE) if node.operator == "|" else (apply("!", one), FALSE) for one in others)
    return [*(operand for case in cases for operand in case), last]


def _ending(rows: Rows, states: set[int]) -> Rows:
    return [{} if state in states else row for state, row in enumerate(rows)]


def structure_name(asked: str | int, names: list[str]) -> str:
    if isinstance(asked, str):
        if asked not in names:
            raise unknown("reward structure", asked, names)
        return asked
    if not 1 <= asked <= len(names):
        raise InputError(f"it needs reward structure {asked}, and the model has {len(names)}")
    return names[asked - 1]


def _steps(bound: Expression) -> int:
    if not isinstance(bound, Literal):
        raise InputError("a bound on steps has no value")
    if bound.value < 0:
        raise InputError(f"a bound allows {shown(bound.value)} steps, which is negative")
    return whole(bound.value, "a bound on steps")


def _refuse_negative(costs: Sequence[Scalar]) -> None:
    if any(is_number(cost) and cost < 0 for cost in costs):
        raise InputError(
            "the target may be missed and some rewards are negative, so the total has no mean"
        )


def _applied(operator: str, values: Sequence[Scalar]) -> Scalar:
    """As `evaluation.applied`, where a value may also be infinite or have symbols."""
    if all(map(is_number, values)):
        return applied(operator, values)
    finite = [value for value in values if value is not INFINITY]
    if len(finite) == len(values) and operator in RATIONAL:
        return applied(operator, values)
    if operator in ("min", "max") and are_equal(values):
        return values[0]
    if not all(map(is_number, finite)):
        raise InputError(
            f"{operator} needs numbers", f"give the symbols values with {option('set')}"
        )
    if operator == "+":
        return INFINITY
    if operator not in _ORDERED:
        raise InputError(f"a value is infinite, so {operator} cannot take it")
    above = max(finite, default=0) + 1
    found = applied(operator, [above if value is INFINITY else value for value in values])
    return INFINITY if found is above else found


def are_equal(values: Sequence[Scalar]) -> bool:
    first = values[0]
    if any(value is INFINITY for value in values):
        return all(value is INFINITY for value in values)
    return all(value == first for value in values)


def _filtered(operator: str, values: Sequence[Scalar]) -> Scalar:
    if operator in ("forall", "exists"):
        return all(values) if operator == "forall" else any(values)
    if operator == "count":
        return sum(map(bool, values))
    if operator == "state" and len(values) != 1:
        raise InputError(f"the filter is for one state, and {len(values)} meet it")
    if not values and operator != "sum":
        raise InputError("no reachable state meets the filter")
    if operator == "state":
        return values[0]
    if operator in ("min", "max"):
        return _applied(operator, list(values))
    if any(value is INFINITY for value in values):
        return INFINITY
    return total(values) if operator == "sum" else ratio(total(values), len(values))
