"""Keep a list of conditions short."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sympy import Expr

_MOST_COMPARED = 24


def essential(conditions: Iterable[Expr]) -> list[Expr]:
    """Drop each inequality that is the sum of up to three others and something non-negative."""
    kept = [condition for condition in dict.fromkeys(conditions) if condition != True]  # noqa: E712
    if len(kept) > _MOST_COMPARED:
        return kept
    slack = {c: (c.gts - c.lts).expand() for c in kept if hasattr(c, "gts")}
    for condition in list(slack):
        others = [c for c in slack if c != condition]
        groups = (group for size in (1, 2, 3) for group in combinations(others, size))
        if any(_implies(group, condition, slack) for group in groups):
            kept.remove(condition)
            del slack[condition]
    return kept


def _implies(group: tuple[Expr, ...], condition: Expr, slack: dict[Expr, Expr]) -> bool:
    spare = slack[condition] - sum(slack[member] for member in group)
    strict = [relation.rel_op in ("<", ">") for relation in (condition, *group)]
    return bool(
        spare.is_Rational and (spare > 0 or (spare == 0 and (not strict[0] or any(strict[1:]))))
    )
