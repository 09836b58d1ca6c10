"""Look for a point at which a statement fails."""

import random
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product

from flint import fmpq

from exacthm.checker.terms import Statement, free
from exacthm.errors import Rejected
from exacthm.numbers.scalars import Scalar
from exacthm.numbers.syntax import Relation
from exacthm.prover.evaluate import Evaluator, Point, TooLarge, Undefined
from exacthm.prover.tactics import root_points
from exacthm.wording import option

_WHOLE = [0, 1, 2, 3, 4, 5, -1, 6, -2, 7, 8, -3, 9, 10, 11, 12]
_REAL = [
    fmpq(0),
    fmpq(1),
    fmpq(1, 2),
    fmpq(2),
    fmpq(-1),
    fmpq(1, 3),
    fmpq(3),
    fmpq(-1, 2),
    fmpq(3, 2),
    fmpq(-2),
    fmpq(9, 10),
    fmpq(1, 100),
]


@dataclass(frozen=True)
class Counterexample:
    """At `point`, `claim` fails with these two sides; or it has no value, for `reason`."""

    point: Point
    claim: Relation
    sides: tuple[Scalar, Scalar] | None
    reason: str = ""
    proved: str = ""  # where the sides have values that are not known exactly: what was proved
    rounded: tuple[str, str] | None = None  # and their certified digits, if there are any

    def where(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.point.items())

    def why_undefined(self) -> str:
        if not self.point:
            return f"it has no value: {self.reason}"
        term, is_fraction, _ = self.reason.partition(" is not an integer")
        is_real = is_fraction and self.point.keys() & set(re.findall(r"\w+", term))
        cure = (
            f"name it with {option('integers')}"
            if is_real
            else f"exclude that with {option('conditions')}"
        )
        return f"it has no value at {self.where()}: {self.reason}; {cure}"


def judge(statement: Statement, point: Point, evaluator: Evaluator) -> Counterexample | bool:
    """True if the statement holds there, and False if its conditions do not."""
    relation = statement.claims[0]
    try:
        for relation in statement.conditions:
            if not evaluator.holds(relation, point):
                return False
        for relation in statement.claims:
            if not evaluator.holds(relation, point):
                sides = (
                    evaluator.value(relation.left, point),
                    evaluator.value(relation.right, point),
                )
                return Counterexample(point, relation, sides)
    except Undefined as error:
        return Counterexample(point, relation, None, str(error))
    return True


def trial_points(statement: Statement, thorough: bool) -> Iterator[Point]:
    """Small values first. `thorough` goes on to roots, large values and random ones."""
    names = statement.variables()
    values = [_values(statement, name) for name in names]
    if not thorough:
        shells = (
            places
            for size in range(max(map(len, values), default=1))
            for places in product(*(range(min(size + 1, len(v))) for v in values))
            if max(places, default=0) == size
        )
        for places in islice(shells, 1500):
            yield {name: v[i] for name, v, i in zip(names, values, places, strict=True)}
        return
    if len(names) == 1:
        whole = names[0] in statement.integers
        with suppress(Rejected):
            roots = root_points(statement.claims + statement.conditions, whole)
            yield from ({names[0]: root + side} for root in roots for side in (0, 1, 2, -1))
        yield from ({names[0]: fmpq(n)} for n in range(13, 130))
    generator = random.Random(0)
    for size in range(4, 400) if names else []:
        for _ in range(8 if size < 60 else 1):
            yield {name: _random(generator, size, name in statement.integers) for name in names}


def _values(statement: Statement, name: str) -> Sequence[fmpq]:
    """Small numbers, after those at the edge of a condition on this variable alone."""
    whole = name in statement.integers
    own = [c for c in statement.conditions if free(c.left, c.right) == {name}]
    small = list(map(fmpq, _WHOLE)) if whole else _REAL
    edges: list[fmpq] = []
    with suppress(Rejected):
        edges = root_points(own, whole)
    between = [] if whole else [(a + b) / 2 for a in edges for b in edges]
    near = [edge + step for step in small for edge in edges]

    def allowed(value: fmpq) -> bool:
        try:
            return all(Evaluator().holds(condition, {name: value}) for condition in own)
        except (Undefined, TooLarge):
            return True

    found = list(filter(allowed, dict.fromkeys([*small, *near, *between])))[:24]
    return (
        sorted(found, key=lambda value: (abs(value), value < 0))
        if whole and found
        else found or small
    )


def _random(generator: random.Random, size: int, whole: bool) -> fmpq:
    bound = 2 ** generator.randint(1, max(size // 6, 3))
    top = generator.randint(-bound if generator.random() < 0.3 else 0, bound)
    return fmpq(top, 1 if whole else generator.randint(1, bound))
