"""What sets a case apart, and which cases can be told together."""

from collections.abc import Sequence

from exacthm.checker.replay import SELF
from exacthm.checker.terms import free, minus, plus, variable
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.terms import slack
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.formulas import inline, inline_chains
from exacthm.prover.writing.margins import margin
from exacthm.prover.writing.outline import Branch, Case, Fact, derivations, values_of
from exacthm.prover.writing.signs import flipped
from exacthm.prover.writing.tidying import constant, gap, is_linear, tidy, tidy_relation


def label(branch: Branch) -> str:
    """Such as "$N = 0$ with $m < 0$". It is empty if there is only one case."""
    given, count = premises(branch), len(branch.pins)
    groups = (listed(inline_chains(group)) for group in (given[:count], given[count:]))
    return " with ".join(filter(None, groups))


def premises(branch: Branch) -> tuple[Relation, ...]:
    """The pinned values, then the conditions that no later one implies."""
    pins = [Relation(variable(name), "==", tidy(value)) for name, value in branch.pins]
    conditions = [_solved(c) for c in map(tidy_relation, branch.conditions) if free(tidy(slack(c)))]
    kept = [
        condition
        for place, condition in enumerate(conditions)
        if not any(implies(later, condition) for later in conditions[place + 1 :])
    ]
    if len(kept) == 2 and kept[0].left == kept[1].left and kept[0].op[0] != kept[1].op[0]:
        lower, upper = sorted(kept, key=lambda condition: condition.op[0] == "<")
        kept = [flipped(lower), upper]
    return (*pins, *kept)


def _solved(condition: Relation) -> Relation:
    """n − 2 ≥ 3 as n ≥ 5."""
    left, op, right = flipped(condition) if constant(condition.left) is not None else condition
    for name in map(variable, free(left) if constant(right) is not None else ()):
        if gap(left, name) is not None:
            return Relation(name, op, tidy(plus(right, minus(name, left))))
    return Relation(left, op, right)


def implies(first: Relation, second: Relation) -> bool:
    if {first.op, second.op} & {"==", "!="}:
        return False
    spare = constant(tidy(minus(slack(second), slack(first))))
    return spare is not None and (spare > 0 or (spare == 0 and first.op in ("<", ">")))


def cited_names(cases: Sequence[Case]) -> list[str]:
    return list(dict.fromkeys(s.step["name"] for s in derivations(cases) if s.rule == "use"))


def is_inductive(case: Case) -> bool:
    return SELF in cited_names([case])


def only_equations(cases: Sequence[Case]) -> bool:
    inner = [case for step in derivations(cases) for case in step.cases]
    return all(claim.op == "==" for case in (*cases, *inner) for claim in case.claims)


def only_cites(case: Case) -> bool:
    return all(step.rule == "use" for step in case.steps)


def alike(first: Case, second: Case) -> bool:
    """Whether one identity serves both, or the same rules and lemmas prove equations in both."""

    def shape(case: Case) -> list[tuple[str, object]]:
        return [(s.rule, s.step.get("name", s.step.get("telescope"))) for s in derivations([case])]

    if not (first.steps or second.steps):
        return _argument(first) == _argument(second)
    return only_equations([first, second]) and shape(first) == shape(second)


def _argument(case: Case) -> list[tuple[Relation, Node, list[Fact]]]:
    return [(shown.relation, margin(shown).rest, shown.facts()) for shown in case.conclusions]


def same_way(model: Case, others: Sequence[Case], is_rest: bool) -> str:
    """The sentence for cases that are `alike` to one that was written out."""

    def changes(case: Case) -> list[tuple[Node, Node]]:
        uses = (step for step in case.steps if step.step.get("name") == SELF)
        pairs = ((variable(n), tidy(v)) for use in uses for n, v in values_of(use).items())
        return [(name, value) for name, value in pairs if name != value]

    new = dict.fromkeys(p for case in others for p in changes(case) if p not in changes(model))
    values = listed([f"{inline(value)} for {inline(name)}" for name, value in new])
    hypothesis = f", with {values} in the induction hypothesis" * bool(new)
    if len(others) == 1:
        return f"The case {label(others[0].branch)} goes the same way{hypothesis}."
    if is_rest:
        return f"The other cases go the same way{hypothesis}{' as needed' * bool(new)}."
    where = "; ".join(label(case.branch) for case in others)
    return f"These cases go the same way{hypothesis}{' as needed' * bool(new)}: {where}."


def is_plainly_impossible(case: Case) -> bool:
    (shown,) = case.conclusions
    return not shown.facts() and all(is_linear(tidy(slack(r))) for r, _ in shown.cited.values())
