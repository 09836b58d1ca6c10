"""Bound a term between two that tend to 0 by their shape: sums of c·nᵏ·rⁿ.

The constants are guessed from samples. Each guess becomes a lemma, so a wrong one only fails.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from flint import fmpq

from exacthm.checker.normal_form import Form, Normaliser, vanishes
from exacthm.checker.scope import NOUGHT
from exacthm.checker.series import Part, fading_at
from exacthm.checker.terms import (
    Statement,
    free,
    minus,
    number,
    shifted,
    substitute,
    times,
    variable,
)
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.evaluate import Evaluator, Point, TooLarge, Undefined
from exacthm.prover.forms import (
    constant_of,
    factored,
    quotient,
    raised,
    term_of_form,
    term_of_polynomial,
)
from exacthm.prover.series.growth import Sequences, over, tidy
from exacthm.prover.witnesses import find_witness
from exacthm.wording import option

Facts: TypeAlias = tuple[Relation, ...]  # the claims of one lemma

_SAMPLES, _GRID = 24, 2520


class Unbounded(Rejected):
    """The term does not fall fast enough."""


class Bracket(NamedTuple):
    """Fading terms below and above, and the facts about terms that this rests on."""

    below: tuple[Part, ...] = ()
    above: tuple[Part, ...] = ()
    facts: tuple[Facts, ...] = ()

    def joined(self, other: "Bracket") -> "Bracket":
        return Bracket(self.below + other.below, self.above + other.above, self.facts + other.facts)


def _rounded(value: fmpq, up: bool, digits: int) -> fmpq:
    """Outwards, to about so many binary digits, unless it is as short already."""
    if value.height_bits() <= digits:
        return value
    grid = fmpq(2) ** (digits + value.q.bit_length() - abs(value.p).bit_length())
    return ((value * grid).ceil() if up else (value * grid).floor()) / grid


@dataclass(frozen=True)
class Estimator(Sequences):
    """For an index from `start` on, under a statement's conditions, which `points` meet."""

    statement: Statement
    start: int
    points: Sequence[Point] = field(compare=False)

    def exactly(self, piece: Node) -> Bracket | None:
        """The piece as a fading term, if it is one."""
        growth = self.growth(piece)
        if growth is None or growth.ratio is None or growth.degree is None:
            return None
        sides = self.rational(self._without_powers(piece))
        if sides is None or any(constant_of(c) != 0 for c in sides[1][:-1]):
            return None
        top, bottom = sides
        parts = tuple(
            Part(tidy(over(c, bottom[-1])), n + 1 - len(bottom), growth.ratio)
            for n, c in enumerate(top)
            if constant_of(c) != 0
        )
        if not all(self.shows(c) for part in parts for c in part.conditions()):
            raise Unbounded(self._why_not(growth.ratio))
        # The normal form does not know that x**(2*n) is (x**2)**n, so that takes a lemma.
        is_plain = vanishes(minus(piece, fading_at(parts, variable(self.index))))
        return Bracket(
            parts, parts, () if is_plain else tuple((law,) for law in self._power_laws(piece))
        )

    def _without_powers(self, term: Node) -> Node:
        """With 0 for the index in each exponent."""
        if term.kind == "pow" and self.index in free(term.args[1]):
            return term._replace(
                args=(term.args[0], substitute(term.args[1], {self.index: NOUGHT}))
            )
        return term._replace(args=tuple(map(self._without_powers, term.args)))

    def _power_laws(self, term: Node) -> Iterator[Relation]:
        if term.kind == "pow" and self.index in free(term.args[1]):
            geometric = Part(self._without_powers(term), 0, tidy(over(self.moved(term, 1), term)))
            yield Relation(term, "==", tidy(geometric.at(variable(self.index))))
        else:
            yield from (law for part in term.args for law in self._power_laws(part))

    def _why_not(self, ratio: Node) -> str:
        if not free(ratio):
            return "its terms do not tend to 0"
        return (
            f"that needs -1 < {unparse(ratio)} < 1, which is not shown (see {option('conditions')})"
        )

    def shows(self, relation: Relation) -> bool:
        return find_witness(self.statement.conditions, relation) is not None

    def values(self, piece: Node) -> Bracket:
        """below(n) ≤ piece(n) ≤ above(n)"""
        return self.exactly(piece) or self._bracket(piece, False, False)

    def steps(self, piece: Node, tight: bool = True) -> Bracket:
        """below(n + 1) − below(n) ≤ piece(n + 1) ≤ above(n + 1) − above(n)"""
        term, growth = tidy(self.moved(piece, 1)), self.growth(piece)
        alternates = growth and growth.ratio == number(-1) and (growth.degree or 0) < 0
        if alternates and (sides := self.rational(self._without_powers(piece))):
            # The partial sums of an alternating series swing by half a term around their limit.
            lead = tidy(over(sides[0][-1], times(number(2), sides[1][-1])))
            swing = (Part(lead, len(sides[0]) - len(sides[1]), number(-1)),)
            rest = tidy(minus(term, self._rise(swing)))
            exact = Bracket(swing, swing)
            return (
                exact if constant_of(rest) == 0 else exact.joined(self._bracket(rest, True, tight))
            )
        return self._bracket(term, True, tight)

    def _rise(self, parts: Sequence[Part]) -> Node:
        now = variable(self.index)
        return minus(fading_at(parts, shifted(now, 1)), fading_at(parts, now))

    def _bracket(self, term: Node, as_step: bool, tight: bool) -> Bracket:
        """A bracket that is not `tight` has 0 for one side, and a round number in the other."""
        shape, to_nought = self._shape(term, as_step)
        unit = tidy(self._rise([shape]) if as_step else shape.at(variable(self.index)))
        scale, varying = self._without_scale(over(term, unit))
        sampled, unit = list(self._sampled(varying)), times(scale, unit)
        if not sampled:
            raise Rejected("no value of its terms is known")
        digits = 3 + 2 * self.start.bit_length() if tight else 1
        low, high = _rounded(min(sampled), False, digits), _rounded(max(sampled), True, digits)
        if low < 0 < high:
            low, high = min(low, -high), max(high, -low)
        elif to_nought or not tight or free(varying) - {self.index}:
            low, high = min(low, fmpq(0)), max(high, fmpq(0))
        ends = [tidy(times(number(low), unit)), term, tidy(times(number(high), unit))]
        below, above = (
            (shape._replace(factor=tidy(times(scale, number(weight), shape.factor))),)
            * bool(weight)
            for weight in (low, high)
        )
        return Bracket(below, above, (tuple(Relation(a, "<=", b) for a, b in pairwise(ends)),))

    def _without_scale(self, term: Node) -> tuple[Node, Node]:
        """The factors that are free of the index and not negative, and the rest."""
        forms = Normaliser(term)
        scale = Form.of(1)
        for factor, count in factored(forms.forms[0])[1]:
            written = term_of_polynomial(factor, forms.atoms)
            for sign in () if self.index in free(written) else (1, -1):
                if self.shows(Relation(raised(times(number(sign), written), count), ">=", NOUGHT)):
                    scale *= Form.of(factor * sign) ** count
                    break
        rest = quotient(forms.forms[0], scale)
        return term_of_form(scale, forms.atoms), term_of_form(rest, forms.atoms)

    def _shape(self, term: Node, as_step: bool) -> tuple[Part, bool]:
        """A part whose value or step is positive, and whether the term may be far smaller."""
        growth, sign = self.growth(term), number(-1 if as_step else 1)
        if growth and growth.ratio is None:
            raise Unbounded("its terms do not tend to 0")
        ratio = constant_of(growth.ratio) if growth and growth.ratio else None
        if growth and growth.ratio and ratio is None:
            shape = Part(sign, 0, growth.ratio)
            if not all(map(self.shows, shape.conditions())):
                raise Unbounded(self._why_not(growth.ratio))
            gap = minus(number(1), growth.ratio)
            return shape._replace(factor=over(sign, gap) if as_step else sign), True
        if ratio is not None and abs(ratio) > 1:
            raise Unbounded("its terms do not tend to 0")
        if growth and growth.degree is not None and ratio in (1, -1):
            if growth.degree >= 0:
                raise Unbounded("its terms do not tend to 0")
            degree = int(growth.degree.ceil()) + as_step
            if degree >= 0:
                raise Unbounded(growth.divergence() or "its tail is not of order 1/n or less")
            return Part(sign, degree, number(1)), self.rational(term) is None
        ratios = [*map(abs, self._sampled(over(self.moved(term, 1), term)))] or [fmpq(1)]
        if ratio is None:  # as for 1/(2**n + 1): guess a simple limit of the ratios
            largest = fmpq((ratios[-1] * _GRID + fmpq(1, 2)).floor(), _GRID)
        else:
            largest = _rounded(max(*ratios, abs(ratio)), True, 5)
        if not 0 < largest < 1:
            raise Rejected("no number below 1 was found that bounds the ratio of its terms")
        return Part(sign, 0, number(largest)), True

    def _sampled(self, term: Node) -> Iterator[fmpq]:
        far = (10**3, 10**6, 10**12) if self.rational(term) else (4 * self.start + 100,)
        for point in self.points if free(term) - {self.index} else [{}]:
            for n in (*range(self.start, self.start + _SAMPLES), *far):
                try:
                    yield Evaluator().rational(term, {**point, self.index: fmpq(n)})
                except (TooLarge, Undefined):
                    continue
