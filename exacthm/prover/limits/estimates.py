"""Explicit bounds on a rational function of gauges and of remainders whose size is known.

A *model* of a term is such a function. It has a name for each gauge and each remainder, and is
identical to the term once they are put back, as a remainder is just an atom less its approximation.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from flint import ctx, fmpq_mpoly

from exacthm.checker.normal_form import RING, Form, Normaliser
from exacthm.checker.scope import NOUGHT
from exacthm.checker.terms import free, minus, number, plus, substitute, times, variable
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.builder import Obstacle
from exacthm.prover.evaluate import Evaluator, Point, TooLarge, Undefined
from exacthm.prover.forms import (
    constant_of,
    factored,
    raised,
    simplified,
    term_of_form,
    term_of_polynomial,
)
from exacthm.prover.limits.argument import Argument
from exacthm.prover.limits.lemmas import QUOTIENT
from exacthm.prover.limits.scales import Gauge, Scale, Scales, plain_below
from exacthm.prover.limits.signed import HALF, NOTHING, UNIT, Signed
from exacthm.prover.series.growth import over, tidy
from exacthm.prover.terms import opposite
from exacthm.wording import option

_PLAIN_DIVISOR = 12


class Imprecise(Obstacle):
    """A remainder hides the leading term. Finer approximations may help."""


class Estimate(NamedTuple):
    """|term| ≤ factor·scale, where `upper` is that bound less the term, and `lower` plus it."""

    factor: Signed
    scale: Scale
    upper: Signed
    lower: Signed

    def bound(self) -> Node:
        return self.scale.term(self.factor.term)

    def claims(self, term: Node) -> tuple[Relation, Relation]:
        return Relation(opposite(self.bound()), "<=", term), Relation(term, "<=", self.bound())

    def times(self, other: Estimate) -> Estimate:
        upper = HALF * (self.upper * other.lower + self.lower * other.upper)
        lower = HALF * (self.upper * other.upper + self.lower * other.lower)
        return Estimate(
            (self.factor * other.factor).tidied(), self.scale * other.scale, upper, lower
        )

    def signed(self, sign: int) -> Estimate:
        return self if sign > 0 else self._replace(upper=self.lower, lower=self.upper)


class Floor(NamedTuple):
    """sign·term ≥ factor·scale > 0, by `gap`."""

    sign: int
    factor: Signed
    scale: Scale
    gap: Signed


class _Piece(NamedTuple):
    """One term of a polynomial."""

    weight: Node
    scale: Scale
    remainders: tuple[Estimate, ...]

    def size(self) -> Scale:
        size = self.scale
        for remainder in self.remainders:
            size *= remainder.scale
        return size


@dataclass
class Estimator:
    """`points` meet the conditions. They only suggest what to prove about a fixed term."""

    argument: Argument
    points: Sequence[Point]
    meanings: dict[str, Node] = field(default_factory=dict)
    kinds: dict[str, Gauge | Estimate | Signed] = field(default_factory=dict)
    floors: dict[Node, Floor] = field(default_factory=dict)
    is_early: bool = False  # whether a lower bound must be a lemma, to show that a term is defined

    def __post_init__(self) -> None:
        self.scales = Scales(self.argument)

    def named(self, term: Node, kind: Gauge | Estimate | Signed) -> Node:
        """A gauge, a remainder with its estimate, or the two sides of an equation."""
        for name, meaning in self.meanings.items():
            if meaning == term and type(self.kinds[name]) is type(kind):
                return variable(name)
        name = f"_{len(self.meanings):02}"
        self.meanings[name], self.kinds[name] = term, kind
        return variable(name)

    def model_of(self, scale: Scale) -> Node:
        return times(*(raised(self.named(gauge.term, gauge), n) for gauge, n in scale.powers))

    def meaning(self, model: Node) -> Node:
        return substitute(model, self.meanings)

    def main_part(self, model: Node) -> Node:
        """Without its remainders."""
        rest = {name: NOUGHT for name, kind in self.kinds.items() if not isinstance(kind, Gauge)}
        return tidy(substitute(model, rest))

    # Fixed terms

    def _sampled(self, term: Node) -> set[int]:
        signs = set()
        for point in self.points:
            with suppress(TooLarge, Undefined), ctx.workprec(128):
                value = Evaluator().ball(term, point)
                signs.add((value > 0) - (value < 0))
        return signs

    def fixed_sign(self, term: Node, strict: bool = True) -> tuple[int, Signed] | None:
        """A sign, and the term times it."""
        for sign in {-1, 1} - {-other for other in self._sampled(term)}:
            own = term if sign > 0 else tidy(opposite(term))
            if found := self.argument.plain(Relation(own, ">" if strict else ">=", NOUGHT)):
                return sign, replace(found, term=own).tidied()
        return None

    def _fixed_floor(self, term: Node) -> Floor:
        if found := self.fixed_sign(term):
            return Floor(*found, Scale(), NOTHING)
        if not free(term) and (sign := max(self._sampled(term), default=0)):
            own = tidy(times(number(sign), term))
            least = plain_below(own)
            if gap := self.argument.searched(Relation(own, ">=", number(least)), "a constant"):
                return Floor(sign, Signed.of(least), Scale(), gap)
        raise Obstacle(
            f"that needs the sign of {unparse(term)}, which {option('conditions')} may give"
        )

    def _fixed_size(self, term: Node) -> Estimate:
        if found := self.fixed_sign(term) or self.fixed_sign(term, False):
            return self._exactly(found[1], Scale()).signed(found[0])
        forms = Normaliser(term)
        content, factors = factored(forms.forms[0])
        if abs(content) == 1 and len(factors) == 1 and abs(factors[0][1]) == 1:
            return by_square(term)
        total = self._fixed_size(number(content))
        for factor, n in factors:
            part = raised(term_of_polynomial(factor, forms.atoms), 1 if n > 0 else -1)
            for _ in range(abs(n)):
                total = total.times(self._fixed_size(part))
        return total

    def as_nought(self, weight: Node) -> Signed | None:
        """As exp(−1)·exp(1) − 1 is, though the normal form does not know it."""
        if constant_of(weight) is not None or self._sampled(weight) != {0}:
            return None
        return self.argument.searched(Relation(weight, "==", NOUGHT), "an identity")

    # Polynomials

    def _exactly(self, factor: Signed, scale: Scale) -> Estimate:
        return Estimate(factor, scale, NOTHING, Signed.of(2) * factor * self.scales.positive(scale))

    def _pieces(self, model: Node) -> tuple[list[_Piece], Signed]:
        """The terms of a polynomial, and the rest of it, which equations show to be 0."""
        size, root = (self.model_of(Scale.of(g)) for g in (self.scales.size, self.scales.root))
        forms = Normaliser(model, minus(raised(root, 2), size))
        (whole, square), atoms = forms.forms, forms.atoms
        moving = {
            i: self.kinds[name] for i, name in enumerate(forms.variables) if name in self.kinds
        }
        rest, nought = whole.top, NOTHING

        def vanishing(equation: Signed, factor: fmpq_mpoly) -> Signed:
            weight = self.meaning(term_of_form(Form.of(factor, whole.bottom), atoms))
            return Signed.nought(equation.term, equation.witness, weight) if factor else NOTHING

        for i, kind in moving.items():
            if isinstance(kind, Signed):
                factor, rest = divmod(rest, RING.gen(i))
                nought += vanishing(kind, factor)
        place = forms.variables.index(root.text)
        while rest.degrees()[place] >= 2:
            factor = rest // RING.gen(place) ** 2
            rest, nought = (
                rest - factor * square.top,
                nought + vanishing(self.scales.square, factor),
            )
        groups: dict[tuple[int, ...], fmpq_mpoly] = {}
        for exponents, coefficient in rest.terms():
            key = tuple(int(n) * (i in moving) for i, n in enumerate(exponents))
            fixed = [int(n) * (i not in moving) for i, n in enumerate(exponents)]
            groups[key] = groups.get(key, 0) + RING.term(coefficient, fixed)
        pieces = []
        for key, group in groups.items():
            weight = term_of_form(Form.of(group, whole.bottom), atoms)
            if (equation := self.as_nought(weight)) is not None:
                nought += vanishing(equation, RING.term(1, key) * whole.bottom)
                continue
            scale, remainders = Scale(), []
            for i, kind in moving.items():
                if isinstance(kind, Gauge):
                    scale *= Scale.of(kind, key[i])
                elif isinstance(kind, Estimate):
                    remainders += [kind] * key[i]
            pieces.append(_Piece(weight, scale, tuple(remainders)))
        return pieces, nought

    def widened(self, estimate: Estimate, scale: Scale) -> Estimate:
        """With a scale that grows at least as fast."""
        if estimate.factor == NOTHING:
            return estimate._replace(scale=scale)
        bound, gap = self.scales.at_most(estimate.scale / scale)
        slack = estimate.factor * gap * self.scales.positive(scale)
        factor = (estimate.factor * bound).tidied()
        return Estimate(factor, scale, estimate.upper + slack, estimate.lower + slack)

    def _of_pieces(self, pieces: Sequence[_Piece], nought: Signed) -> Estimate:
        """By the triangle inequality."""
        sizes = [piece.size() for piece in pieces]
        scale = self.scales.largest(sizes) if sizes else Scale.of(self.scales.size, -1)
        factor, upper, lower = NOTHING, nought.negated(), nought
        for piece in pieces:
            own = self._scaled(self._fixed_size(piece.weight), UNIT, piece.scale)
            for remainder in piece.remainders:
                own = own.times(remainder)
            own = self.widened(own, scale)
            factor, upper, lower = factor + own.factor, upper + own.upper, lower + own.lower
        value = constant_of(factor.term)
        if value is not None and value > 1 and value.q > _PLAIN_DIVISOR:  # round it up
            spare = Signed.of(value.ceil() - value)
            slack = spare * self.scales.positive(scale)
            factor, upper, lower = factor + spare, upper + slack, lower + slack
        return Estimate(factor.tidied(), scale, upper, lower)

    def _scaled(self, estimate: Estimate, factor: Signed, scale: Scale) -> Estimate:
        weight = factor * self.scales.positive(scale)
        own = (estimate.factor * factor).tidied()
        return Estimate(
            own, estimate.scale * scale, estimate.upper * weight, estimate.lower * weight
        )

    def _heads(self, pieces: Sequence[_Piece], model: Node, most: int) -> list[_Piece]:
        """The one leading term, and then at `most` so many remainders that may be as large."""
        if not pieces:
            raise Obstacle(f"{unparse(self.meaning(model))} is 0")
        top = self.scales.largest([piece.size() for piece in pieces])
        heads = [p for p in pieces if self.scales.order(p.size() / top) != {-1}]
        heads.sort(key=lambda piece: bool(piece.remainders))
        if heads[0].remainders or not all(p.remainders for p in heads[1:]) or heads[most + 1 :]:
            raise self._unknown(model)
        return heads

    def _unknown(self, model: Node) -> Imprecise:
        return Imprecise(f"how {unparse(self.meaning(simplified(model)))} behaves is not known")

    def _floor(self, model: Node) -> Floor:
        """For a polynomial: the other terms soon take away at most half of the leading one."""
        if model not in self.floors:
            pieces, nought = self._pieces(model)
            head, *rivals = self._heads(pieces, model, len(pieces))
            sign, factor, _, gap = self._fixed_floor(head.weight)
            gap, against = gap * self.scales.positive(head.scale), []
            if rivals:  # as in 2 + (−1)ᴺ
                swing = self.widened(self._of_pieces(rivals, NOTHING), head.scale).signed(sign)
                left = self.fixed_sign(tidy(minus(factor.term, swing.factor.term)))
                if left is None or left[0] < 0:
                    raise self._unknown(model)
                factor, gap = left[1], gap + swing.lower
            for piece in (piece for piece in pieces if piece not in (head, *rivals)):
                helps = not piece.remainders and self.fixed_sign(piece.weight, False)
                if helps and helps[0] == sign:
                    gap += helps[1] * self.scales.positive(piece.scale)
                else:
                    against.append(piece)
            rest = self._of_pieces(against, nought).signed(sign)
            if against:
                factor = (factor * HALF).tidied()
                room = self.scales.small(rest.factor, rest.scale / head.scale, factor)
                gap += room * self.scales.positive(head.scale)
            floor = Floor(sign, factor, head.scale, gap + rest.lower)
            if self.is_early and self.argument.is_derived(floor.gap):
                (gap,) = self.argument.conclude(
                    "lower bound", [self._claim(model, floor)], floor.gap
                )
                floor = floor._replace(gap=gap)
            self.floors[model] = floor
        return self.floors[model]

    def _claim(self, model: Node, floor: Floor) -> Relation:
        term = self.meaning(model if floor.sign > 0 else opposite(model))
        return Relation(term, ">=", floor.scale.term(floor.factor.term))

    # Quotients

    def _factors(self, model: Node) -> tuple[Node, list[tuple[Node, int]]]:
        """Its fixed part, and the powers of polynomials by which that is multiplied."""
        forms = Normaliser(model)
        content, factors = factored(forms.forms[0])
        terms = [(term_of_polynomial(factor, forms.atoms), n) for factor, n in factors]
        moving = [(term, n) for term, n in terms if not free(term).isdisjoint(self.kinds)]
        fixed = (raised(*pair) for pair in terms if pair not in moving)
        return times(number(content), *fixed), moving

    def sign(self, model: Node) -> tuple[int, Signed]:
        """The sign that it has in the end, and the term times it. Later proofs may rely on it."""
        fixed, factors = self._factors(model)
        sign, size = 1, UNIT
        for floor, n in ((self._fixed_floor(fixed), 1), *((self._floor(f), n) for f, n in factors)):
            sign *= floor.sign ** abs(n)
            size *= (floor.gap + floor.factor * self.scales.positive(floor.scale)) ** n
        size = replace(size, term=times(number(sign), self.meaning(model)))
        if size not in self.argument.signs:
            self.argument.signs.append(size)
        return sign, size

    def floor(self, model: Node) -> Floor:
        """As a step of the proof. For a quotient it comes from a bound on the reciprocal."""
        if all(n > 0 for _, n in self._factors(model)[1]):
            floor = self._floor(model)
        else:
            sign, size = self.sign(model)
            factor, scale, upper, _ = self.estimate(raised(model, -1)).signed(sign)
            gap = upper * size / factor / self.scales.positive(scale)
            floor = Floor(sign, (factor**-1).tidied(), scale**-1, gap)
        return floor._replace(gap=self.argument.state(self._claim(model, floor), floor.gap))

    def leading(self, model: Node) -> tuple[Node, Scale]:
        """The model is this multiple of this scale, up to a factor that tends to 1."""
        weight, factors = self._factors(model)
        scale = Scale()
        for factor, n in factors:
            (head,) = self._heads(self._pieces(factor)[0], factor, 0)
            weight, scale = times(weight, raised(head.weight, n)), scale * head.scale**n
        return tidy(weight), scale

    def estimate(self, model: Node) -> Estimate:
        fixed, factors = self._factors(model)
        above = times(fixed, *(raised(factor, n) for factor, n in factors if n > 0))
        result, term = self._of_pieces(*self._pieces(above)), self.meaning(simplified(above))
        divisors = [factor for factor, n in factors for _ in range(-n)]
        for divisor in sorted(divisors, key=lambda divisor: self._floor(divisor).gap != NOTHING):
            floor = self._floor(divisor)
            if floor.gap == NOTHING:
                result = self._scaled(result, floor.factor**-1, floor.scale**-1)
            else:
                result = self._divided(term, self.stated(term, result), divisor)
            result, term = result.signed(floor.sign), over(term, self.meaning(divisor))
        return result

    def _divided(self, term: Node, top: Estimate, divisor: Node) -> Estimate:
        floor = self._floor(divisor)
        claim, least = self._claim(divisor, floor), floor.factor * self.scales.positive(floor.scale)
        hints = top.lower, top.upper, least, self.argument.state(claim, floor.gap)
        self.argument.signs.append(replace(floor.gap + least, term=claim.left))
        values = {"x": term, "a": top.bound(), "y": claim.left, "b": claim.right}
        lower, upper = self.argument.cite(QUOTIENT, *hints, **values)
        return Estimate((top.factor / floor.factor).tidied(), top.scale / floor.scale, upper, lower)

    def stated(self, term: Node, estimate: Estimate, title: str = "") -> Estimate:
        """As a step of the proof, or with a title as a lemma."""
        claims, proofs = estimate.claims(term), (estimate.lower, estimate.upper)
        if title:
            lower, upper = self.argument.conclude(title, claims, *proofs)
        else:
            lower, upper = map(self.argument.state, claims, proofs)
        return estimate._replace(upper=upper, lower=lower)


def by_square(term: Node) -> Estimate:
    """|c| ≤ (1 + c²)/2"""
    above, below = (raised(plus(number(1), c), 2) for c in (opposite(term), term))
    size = HALF * (UNIT + Signed(raised(term, 2), raised(term, 2)))
    return Estimate(size.tidied(), Scale(), *(HALF * Signed(w, w) for w in (above, below)))
