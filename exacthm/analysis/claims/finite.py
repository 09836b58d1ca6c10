"""The finite check: a statement tried exactly at some points, and the range that they cover."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from exacthm.checker.terms import Statement
from exacthm.prover.counterexamples import Counterexample, judge
from exacthm.prover.evaluate import Evaluator, Point, TooLarge


@dataclass
class Findings:
    """In the order of trial. Where the statement is `undefined` it neither holds nor fails."""

    held: list[Point] = field(default_factory=list)
    failed: list[Counterexample] = field(default_factory=list)
    undefined: list[Counterexample] = field(default_factory=list)
    undecided: list[Point] = field(default_factory=list)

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
            if outcome is None:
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


def range_text(seen: Sequence[Point], listed: Collection[str], note: str = "") -> str:
    """Each `listed` variable took all the values between its ends that the conditions admit.

    >>> range_text([{"N": n, "p": -n} for n in (1, 2, 3)], ["N"])
    '1 ≤ N ≤ 3, samples of p (3 cases)'
    """
    if not seen[0]:
        return "these very numbers, computed exactly"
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
