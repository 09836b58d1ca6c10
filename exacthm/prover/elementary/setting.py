"""Where a claim is to be proved: the hypotheses, and sample points that weed out false steps."""

import random
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache

from flint import arb, ctx, fmpq

from exacthm.checker.normal_form import Form
from exacthm.checker.scope import SIGNS
from exacthm.checker.terms import free, indexed, minus
from exacthm.numbers.decimals import midpoint
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.elementary.atoms import Algebra
from exacthm.prover.evaluate import Evaluator, Point, TooLarge, Undefined
from exacthm.prover.forms import coefficients
from exacthm.prover.terms import slack

_BITS, _DRAWS, _LONGEST_SUM = 256, 48, 70
_NEGLIGIBLE = fmpq(1, 2**200)
_WHOLE = [fmpq(n) for n in (*range(9), 10, 13, 17, 24, 40, 64, 200, 1000, 10**4, 10**7)]
_REAL = [
    *(fmpq(n, 4) for n in (*range(9), 10, 12, 16, 22, 28, 40, 80, 200, 4000, 4 * 10**6)),
    *(fmpq(1, n) for n in (10, 50, 10**3, 10**6)),
    *(fmpq(n, 20) for n in (18, 19, 21, 22)),
]


class Sample(dict[str, fmpq]):
    """A point that keeps its values of terms, since one claim differs little from the next."""

    @cached_property
    def known(self) -> dict[Node, arb | fmpq]:
        return {}


class _Remembering(Evaluator):
    def value(self, term: Node, point: Point) -> arb | fmpq:
        known = point.known if term.args and isinstance(point, Sample) else {}
        if (value := known.get(term)) is None:
            value = super().value(term, point)
            if isinstance(value, fmpq) and value.q != 1 and value.height_bits() > _BITS:
                value = arb(value)
            known[term] = value
        return value


def ball_at(term: Node, point: Point) -> arb | fmpq:
    with ctx.workprec(_BITS):
        return _Remembering(in_balls=True).value(term, point)


def _sign_at(term: Node, point: Point) -> int | None:
    """None if it is not known. This only guides a search, so what is negligible counts as 0."""
    try:
        value = ball_at(term, point)
    except TooLarge:
        return None
    if value > 0 or value < 0 or isinstance(value, fmpq):
        return (value > 0) - (value < 0)
    is_modest = all(abs(x) <= 10 and x.q <= 10 for x in point.values())
    return 0 if is_modest and abs(value) < _NEGLIGIBLE else None


def _may_hold(claim: Relation, point: Point) -> bool:
    try:
        return _sign_at(minus(claim.left, claim.right), point) in {None, *SIGNS[claim.op]}
    except Undefined:
        return False


@dataclass(frozen=True)
class Setting:
    names: tuple[str, ...]
    integers: frozenset[str]
    hypotheses: tuple[Relation, ...]

    def given(self, *more: Relation) -> "Setting":
        return _shared(Setting(self.names, self.integers, self.hypotheses + more))

    @cached_property
    def edges(self) -> Mapping[str, list[Node]]:
        """For each variable, the values at which a hypothesis that is linear in it turns."""
        found: dict[str, list[Node]] = {name: [] for name in self.names}
        for hypothesis in self.hypotheses:
            algebra = Algebra(slack(hypothesis))
            for place, name in enumerate(algebra.variables):
                if len(parts := coefficients(algebra.forms[0].top, place)) == 2:
                    edge = algebra.term(Form.of(-parts[0], parts[1]))
                    if name not in free(edge) and edge not in found[name]:
                        found[name].append(edge)
        return found

    @cached_property
    def points(self) -> list[Point]:
        if len(self.names) == 1:
            (name,) = self.names
            values = dict.fromkeys(value for group in self._values(name, {}) for value in group)
            return [point for value in values if self._admits(point := Sample({name: value}), name)]
        dice = random.Random(0)
        drawn = (self._drawn(dice) for _ in range(_DRAWS if self.names else 1))
        return list({str(sorted(p.items())): p for p in drawn if p is not None}.values())

    def _drawn(self, dice: random.Random) -> Point | None:
        point: dict[str, fmpq] = {}
        for name in dice.sample(self.names, len(self.names)):
            at_edges, others = self._values(name, point)
            values = dice.sample(others, len(others)) + at_edges
            if dice.random() < 0.4:
                values = dice.sample(at_edges, len(at_edges)) + values
            value = next((v for v in values if self._admits({**point, name: v}, name)), None)
            if value is None:
                return None
            point[name] = value
        return Sample(point)

    def _values(self, name: str, point: Point) -> tuple[list[fmpq], list[fmpq]]:
        """Those at the edges, and the others."""
        is_whole, edges = name in self.integers, []
        for edge in self.edges[name]:
            if free(edge) <= point.keys():
                with suppress(Undefined, TooLarge):
                    value = ball_at(edge, point)
                    near = value if isinstance(value, fmpq) else rounded(value, 6, False)
                    edges.append(fmpq(near.floor()) if is_whole else near)
        steps = _WHOLE if is_whole else _REAL
        least = fmpq(1) if is_whole else fmpq(1, 1000)
        others = [*steps, *(-step for step in steps)]
        others += [e + side * step for e in edges if e for step in steps[:5] for side in (1, -1)]
        if not is_whole:
            others += [a + (b - a) * fmpq(n, 8) for a in edges for b in edges for n in (1, 3, 4)]
        return [edge + side * least for edge in edges for side in (0, 1, -1)], others

    def _admits(self, point: Point, latest: str) -> bool:
        due = (h for h in self.hypotheses if {latest} <= free(h.left, h.right) <= point.keys())
        return all(_may_hold(hypothesis, point) for hypothesis in due)

    def _affordable(self, term: Node) -> Iterator[Point]:
        has_sum = any(part.kind == "call" and indexed(part) for part in subterms(term))
        for point in list(self.points):
            if not has_sum or all(abs(point[name]) <= _LONGEST_SUM for name in self.integers):
                yield point

    def allows(self, *claims: Relation) -> bool:
        """Whether no sample refutes one."""
        for claim in claims:
            if claim not in self._verdicts:
                self._verdicts[claim] = self._allows(claim)
            if not self._verdicts[claim]:
                return False
        return True

    @cached_property
    def _verdicts(self) -> dict[Relation, bool]:
        return {}

    def _allows(self, claim: Relation) -> bool:
        """A sample that refutes it is the first to be tried next time."""
        varies = free(claim.left, claim.right)
        for point in self._affordable(slack(claim)) if varies else [{}]:
            if not _may_hold(claim, point):
                self.points.sort(key=lambda other: other is not point)
                return False
        return True

    def sign(self, term: Node) -> int:
        """1 or −1 if it never has the other sign, or else 0."""
        zero = Node("number", "0")
        return next(
            (s for s, op in ((1, ">="), (-1, "<=")) if self.allows(Relation(term, op, zero))), 0
        )

    def tightest(self, claim: Relation) -> Point | None:
        """The sample of modest size at which the claim has the least to spare."""
        spare = []
        for point in self._affordable(slack(claim)):
            with suppress(Undefined, TooLarge):
                if all(abs(x) <= 20 and x.q <= 4 for x in point.values()):
                    value = _rational_near(ball_at(slack(claim), point))
                    spare.append((value, sorted(point.items())))
        return dict(min(spare)[1]) if spare else None

    def range_of(self, name: str) -> Sequence[fmpq]:
        return sorted({point[name] for point in self.points})


@lru_cache(maxsize=256)  # so that its points are drawn once
def _shared(setting: Setting) -> Setting:
    return setting


def _rational_near(value: arb | fmpq) -> fmpq:
    """The middle of a ball such as exp(10**6) would be too long to write out."""
    if isinstance(value, fmpq):
        return value
    if not abs(value) < 1 / _NEGLIGIBLE:
        raise TooLarge
    return fmpq(0) if abs(value) < _NEGLIGIBLE else midpoint(value)


def rounded(value: arb | fmpq, places: int, up: bool) -> fmpq:
    scaled = _rational_near(value) * 10**places
    return fmpq(scaled.ceil() if up else scaled.floor(), 10**places)
