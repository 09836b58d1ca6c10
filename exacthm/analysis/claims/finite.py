"""The finite check: a statement tried exactly at some points, and the range that they cover."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from flint import arb

from exacthm.checker.terms import Statement
from exacthm.numbers.syntax import Relation
from exacthm.prover.counterexamples import Counterexample, judge
from exacthm.prover.evaluate import Evaluator, Point, TooLarge, Undefined, enclosure

CLOSE_DIGITS = 25


@dataclass
class Findings:
    """In the order of trial. Where the statement is `undefined` it neither holds nor fails.

    `close` are those among `held` at which two sides only agree to `CLOSE_DIGITS` digits.
    """

    held: list[Point] = field(default_factory=list)
    failed: list[Counterexample] = field(default_factory=list)
    undefined: list[Counterexample] = field(default_factory=list)
    undecided: list[Point] = field(default_factory=list)
    close: list[Point] = field(default_factory=list)

    def tried(self) -> list[Point]:
        return [*self.held, *(one.point for one in self.failed + self.undefined), *self.undecided]

    def add(self, other: "Findings") -> None:
        for name, found in vars(other).items():
            getattr(self, name).extend(found)

    def test(
        self,
        statement: Statement,
        points: Iterable[Point],
        evaluators: Sequence[Evaluator],
        until_failure: bool = True,
    ) -> "Findings":
        """At each point, by the first evaluator that can decide it."""
        for point in points:
            outcome = _outcome(statement, point, evaluators)
            if outcome is None and any(_is_close(statement, point, one) for one in evaluators):
                self.held.append(point)
                self.close.append(point)
            elif outcome is None:
                self.undecided.append(point)
            elif not isinstance(outcome, Counterexample):
                self.held += [point] * outcome
            elif outcome.sides is None:
                self.undefined.append(outcome)
            else:
                self.failed.append(outcome)
                if until_failure:
                    break
        return self


def _outcome(
    statement: Statement, point: Point, evaluators: Sequence[Evaluator]
) -> Counterexample | bool | None:
    for evaluator in evaluators:
        try:
            return judge(statement, point, evaluator)
        except TooLarge:
            continue
    return None


def _is_close(statement: Statement, point: Point, balls: Evaluator) -> bool:
    """Each claim holds, or would if two sides that narrow balls cannot part were equal."""

    def agrees(claim: Relation) -> bool:
        with suppress(TooLarge):
            return balls.holds(claim, point)
        left, right = (enclosure(balls.value(side, point)) for side in (claim.left, claim.right))
        is_narrow = abs(left - right) * 10**CLOSE_DIGITS < abs(left).max(arb(1))
        return claim.op in ("==", "<=", ">=") and is_narrow

    with suppress(TooLarge, Undefined):
        return (
            balls.in_balls
            and all(balls.holds(condition, point) for condition in statement.conditions)
            and all(map(agrees, statement.claims))
        )
    return False


def range_text(
    seen: Sequence[Point], listed: Collection[str], note: str = "", is_exact: bool = True
) -> str:
    """Each `listed` variable took all the values between its ends that the conditions admit.

    >>> range_text([{"N": n, "p": -n} for n in (1, 2, 3)], ["N"])
    '1 ≤ N ≤ 3, samples of p (3 cases)'
    """
    if not seen[0]:
        return "these very numbers" + ", computed exactly" * is_exact
    spans = {name: (min(p[name] for p in seen), max(p[name] for p in seen)) for name in seen[0]}
    shown = [
        f"{name} = {low}"
        if low == high
        else f"{low} ≤ {name} ≤ {high}"
        if name in listed
        else f"samples of {name}"
        for name, (low, high) in spans.items()
    ]
    return f"{', '.join(shown)} ({len(seen)} case{'s' * (len(seen) > 1)}{note})"
