"""Labels and rewards, each as one expression in the variables."""

from exacthm.programs.expressions import (
    ZERO,
    Expression,
    Label,
    Literal,
    Name,
    apply,
    indicator,
    rewritten,
    substituted,
)
from exacthm.programs.instance import Instance
from exacthm.programs.program import Action, Command, Rewards
from exacthm.programs.scope import unknown


def labels(instance: Instance) -> dict[str, Expression]:
    found = {label.name: label.value for label in instance.program.labels}
    return found | {"init": instance.initial, "deadlock": _deadlock(instance)}


def _deadlock(instance: Instance) -> Expression:
    """A rate with a symbol is never 0, so the symbols are put in as values, and need no numbers."""
    flow = _flow(instance)
    names = instance.open_in([flow]) if instance.program.has_rates else []
    symbols = {name: Literal(instance.evaluator(Name(name))(())) for name in names}
    return apply("=", substituted(flow, symbols), ZERO)


def without_labels(
    expression: Expression, known: dict[str, Expression], keeps_others: bool = False
) -> Expression:
    def written_out(leaf: Name | Label) -> Expression:
        if isinstance(leaf, Label) and leaf.name in known:
            return known[leaf.name]
        if isinstance(leaf, Label) and not keeps_others:
            raise unknown("label", leaf.name, known)
        return leaf

    return rewritten(expression, written_out)


def reward(rewards: Rewards, instance: Instance, of_moves: bool) -> Expression:
    """Of a state; and if `of_moves`, of its move on average, or with rates of a unit of time's."""
    actions, has_rates = {one.name: one for one in instance.actions}, instance.program.has_rates
    share = [apply("/", _flow(instance))] if of_moves and not has_rates else []
    terms = []
    for item in rewards.items:
        if item.action is None:
            terms.append(apply("?", item.guard, item.value, ZERO))
        elif of_moves and (action := actions.get(item.action)):
            earned = apply("*", item.value, _flow_of(action, has_rates), *share)
            terms.append(apply("?", apply("&", _is_enabled(action), item.guard), earned, ZERO))
    return apply("+", *terms)


def _is_enabled(action: Action) -> Expression:
    return apply("&", *(apply("|", *(one.guard for one in part)) for part in action.parts))


def _flow(instance: Instance) -> Expression:
    return apply("+", *(_flow_of(one, instance.program.has_rates) for one in instance.actions))


def _flow_of(action: Action, has_rates: bool) -> Expression:
    """The number of ways to take it; with rates, their sum."""

    def of_command(command: Command) -> Expression:
        if not has_rates:
            return indicator(command.guard)
        rate = apply("+", *(update.weight for update in command.updates))
        return apply("?", command.guard, rate, ZERO)

    flow = apply("*", *(apply("+", *map(of_command, part)) for part in action.parts))
    return flow if len(action.parts) == 1 else apply("?", _is_enabled(action), flow, ZERO)
