"""A model for each kind of term: an approximation in gauges, plus a remainder with a proved bound."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import accumulate
from math import factorial
from operator import mul

from flint import fmpq

from exacthm.checker.normal_form import Normaliser, vanishes
from exacthm.checker.points import rational_value
from exacthm.checker.scope import NOUGHT
from exacthm.checker.terms import (
    Summation,
    call,
    free,
    indexed,
    is_harmonic,
    is_sum,
    minus,
    number,
    plus,
    shifted,
    substitute,
    times,
)
from exacthm.numbers.syntax import Node, Relation, subterms, unparse
from exacthm.prover.builder import Obstacle
from exacthm.prover.elementary import lemmas as standard
from exacthm.prover.forms import constant_of, factored, raised, scaled, term_of_polynomial
from exacthm.prover.limits import lemmas
from exacthm.prover.limits.closing import closed_form
from exacthm.prover.limits.estimates import Estimate, Estimator, Imprecise, by_square
from exacthm.prover.limits.scales import Gauge, Scale, power
from exacthm.prover.limits.signed import HALF, NOTHING, UNIT, Signed
from exacthm.prover.series.growth import Sequences, over, tidy
from exacthm.prover.terms import opposite
from exacthm.wording import option

ORDERS = sorted(lemmas.EXP_NEAR)  # of the Taylor polynomials, to be tried in turn
_ONE, _TWO = number(1), Signed.of(2)


@dataclass
class Modeller:
    """The variables in `moving` are the size and those that range with it."""

    estimator: Estimator
    moving: Collection[str]
    order: int
    models: dict[Node, Node] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.argument, self.scales = self.estimator.argument, self.estimator.scales
        self.n = self.scales.n
        for gauge in (self.scales.size, self.scales.root, self.scales.log):
            self.models[gauge.term] = self.estimator.named(gauge.term, gauge)

    def is_fixed(self, term: Node) -> bool:
        return free(term).isdisjoint(self.moving)

    def require_defined(self, term: Node) -> None:
        """Find the signs on which its having a value rests, where the size is large."""
        kind, text, args = term
        summation = indexed(term)
        for part in summation[2:] if summation else args:
            self.require_defined(part)
        watched = []
        if summation:
            watched = [shifted(minus(summation.high, summation.low), 2)]
        elif kind == "inv" or (kind == "call" and text != "exp"):
            watched = [args[0]]
        elif kind == "pow" and constant_of(args[1]) is None:
            watched = [part for part in args if not self.is_fixed(part)]
        elif kind == "pow" and (constant_of(args[1]) or 0) < 0:
            watched = [args[0]]
        for part in watched:
            try:
                self.estimator.sign(self.model(part))
            except Imprecise:
                if self.order < ORDERS[-1] and free(part) & set(self.moving) == {self.n.text}:
                    raise
            except Obstacle:
                pass  # the conditions may show it

    def model(self, term: Node) -> Node:
        if self.is_fixed(term):
            return term
        if term not in self.models:
            self.models[term] = self._new(term)
        return self.models[term]

    def _new(self, term: Node) -> Node:
        kind, text, args = term
        is_ranging = free(term).intersection(self.moving) != {self.n.text}
        if kind == "mul" and (merged := self._merged(args)) != term:
            return self._equal(term, merged, "a law of powers")
        if kind in ("add", "mul", "neg") or (kind == "inv" and not is_ranging):
            return term._replace(args=tuple(map(self.model, args)))
        if kind == "pow" and (count := constant_of(args[1])) is not None:
            return raised(self.model(raised(args[0], -1 if count < 0 else 1)), abs(int(count)))
        if kind == "call" and text == "binomial" and constant_of(args[1]) is not None:
            return self.model(tidy(term))
        if is_ranging:
            return self._bounded(term)
        if kind == "pow" and (unit := [n for n in (1, -1) if vanishes(shifted(term, -n))]):
            return number(*unit)
        if kind == "pow":
            return self._power(*args)
        if is_harmonic(term) and args[1:] in ((), (_ONE,)):
            return self._harmonic(args[0])
        if term in (self.scales.factorial.term, self.scales.log_log.term):
            return self.estimator.model_of(Scale.of(self.scales.rare(Gauge(term))))
        if kind == "call" and text in ("factorial", "invfact"):
            ratio = tidy(
                times(term, raised(self.scales.factorial.term, -1 if text == "factorial" else 1))
            )
            if Sequences(self.n.text).rational(ratio):
                first = raised(self.scales.factorial.term, 1 if text == "factorial" else -1)
                return self.model(times(ratio, first))
        if kind == "call" and text == "log" and args[0][:2] == ("call", "factorial"):
            return self._log_factorial(*args[0].args)
        if kind == "call" and text in ("exp", "log", "sqrt"):
            return {"exp": self._exp, "log": self._log, "sqrt": self._sqrt}[text](args[0])
        if is_sum(term) and vanishes(minus(term, call("harmonic", Summation.of(term).high))):
            return self.model(call("harmonic", Summation.of(term).high))
        if (parts := indexed(term)) and (closed := closed_form(parts)) is not None:
            self.require_defined(closed)
            return self._equal(term, closed, "closed form")
        return self._bounded(term)

    def _merged(self, factors: tuple[Node, ...]) -> Node:
        """With (N + 1)ᴺ/Nᴺ as one power, since neither has a scale of its own."""
        bases: dict[Node, list[Node]] = {}
        others = []
        for factor in factors:
            own = factor.args[0] if factor.kind == "inv" else factor
            if own.kind == "pow" and not any(map(self.is_fixed, own.args)):
                bases.setdefault(own.args[1], []).append(
                    raised(own.args[0], 1 if own is factor else -1)
                )
            else:
                others.append(factor)
        if all(len(group) == 1 for group in bases.values()):
            return Node("mul", args=factors)
        return times(*others, *(power(tidy(times(*group)), n) for n, group in bases.items()))

    # Remainders

    def _nought(self, equation: Signed) -> Node:
        return self.estimator.named(equation.term, equation)

    def _by(self, name: str, *hints: Signed, **values: Node) -> Node:
        """The left side of a lemma's equation less its right."""
        return self._nought(self.argument.cite(name, *hints, **values)[0])

    def _equal(self, term: Node, other: Node, title: str) -> Node:
        if vanishes(minus(term, other)):
            return self.model(other)
        if (equation := self.argument.searched(Relation(term, "==", other), title)) is None:
            raise Obstacle(f"{unparse(term)} == {unparse(other)} is not proved")
        return plus(self.model(other), self._nought(equation))

    def _positive(self, term: Node) -> Signed:
        sign, size = self.estimator.sign(self.model(term))
        if sign < 0:
            raise Obstacle(f"{unparse(term)} is negative for large {self.n.text}")
        return size

    def _remainder(self, term: Node, factor: Signed, scale: Scale, sides: list[Signed]) -> Node:
        return self.estimator.named(term, Estimate(factor.tidied(), scale, sides[1], sides[0]))

    def _near(self, name: str, order: int, small: Node, atom: Node, close: Node) -> Node:
        """The remainder of exp or log, by a lemma for |x| ≤ t ≤ 1/2."""
        estimate = self.estimator.estimate(self.model(small))
        if self.argument.is_derived(estimate.upper + estimate.lower):
            estimate = self.estimator.stated(small, estimate)
        if self.scales.order(estimate.scale) != {-1}:
            raise Imprecise(f"{unparse(small)} is not shown to tend to 0")
        room = self.scales.small(estimate.factor, estimate.scale, HALF)
        hints = estimate.lower, estimate.upper, room
        sides = self.argument.cite(name, *hints, x=small, t=estimate.bound())
        factor, scale = _TWO * estimate.factor ** (order + 1), estimate.scale ** (order + 1)
        return self._remainder(minus(atom, close), factor, scale, sides)

    def _bounded(self, term: Node) -> Node:
        """For any other term, the least of a few bounds that the rest of the prover can show."""
        size, log = Scale.of(self.scales.size), Scale.of(self.scales.log)
        for scale in (size**-1, Scale(), log, size, size * log, size**2):
            for factor in (UNIT, _TWO, Signed.of(4)):
                low, high = Estimate(factor, scale, NOTHING, NOTHING).claims(term)
                if not self.argument.is_plausible(low, high):
                    continue
                upper = self.argument.searched(high, "upper bound")
                if upper and (
                    above := self.argument.searched(Relation(term, ">=", NOUGHT), "sign")
                ):
                    lower = above + factor * self.scales.positive(scale)
                    return self._remainder(term, factor, scale, [lower, upper])
                if upper and (below := self.argument.searched(low, "lower bound")):
                    return self._remainder(term, factor, scale, [below, upper])
        raise Obstacle(f"the growth of {unparse(term)} is not known")

    # Functions

    def _exp(self, exponent: Node) -> Node:
        whole = call("exp", exponent)
        match Sequences(self.n.text).rational(exponent):
            case ([constant, slope], [below]):
                return self._exp_of_line(tidy(over(slope, below)), tidy(over(constant, below)))
        if self.is_fixed(degree := _neat(over(exponent, self.scales.log.term))):
            return self.estimator.model_of(Scale.of(self.scales.of_real_degree(degree)))
        model, centre = self.model(exponent), NOUGHT
        if self.scales.order(self.estimator.estimate(model).scale) != {-1}:
            weight, scale = self.estimator.leading(model)
            if scale.powers:
                return self._far(whole)
            centre = weight
        small = _neat(minus(exponent, centre)) if centre != NOUGHT else exponent
        weights = [fmpq(1, factorial(k)) for k in range(1, self.order + 1)]
        close = plus(_ONE, _polynomial(small, weights))
        near = self._near(lemmas.EXP_NEAR[self.order], self.order, small, call("exp", small), close)
        own = plus(self.model(close), near)
        if centre == NOUGHT:
            return own
        return plus(times(call("exp", centre), own), self._by("exp-sum", x=centre, y=small))

    def _exp_of_line(self, slope: Node, constant: Node) -> Node:
        """exp(slope·N + constant), by a gauge that grows."""
        if (found := self.estimator.fixed_sign(slope)) is None:
            raise Obstacle(f"that needs the sign of {unparse(slope)} (see {option('conditions')})")
        rates = [gauge.rate for gauge in self.scales.positives if gauge.rate != NOUGHT]
        ratios = ((rate, constant_of(over(slope, rate))) for rate in rates)
        whole = ((rate, int(n)) for rate, n in ratios if n is not None and n.q == 1)
        rate, count = next(whole, (found[1].term, found[0]))
        gauge = self.scales.of_rate(rate)
        model = self.estimator.model_of(Scale.of(gauge, count))
        if count != 1:
            model = plus(
                model, self._by(standard.EXP_MULTIPLE.id, n=number(count), x=gauge.term.args[0])
            )
        if constant_of(constant) == 0:
            return model
        sum_law = self._by("exp-sum", x=constant, y=tidy(times(slope, self.n)))
        return plus(times(call("exp", constant), model), sum_law)

    def _far(self, whole: Node) -> Node:
        """exp(−u) ≤ (n/u)ⁿ, for a u that grows."""
        (exponent,) = whole.args
        sign, size = self.estimator.sign(self.model(exponent))
        if sign > 0:
            raise Obstacle(f"the growth of {unparse(whole)} is not known")
        count = 2 * self.order + 1
        cite, grown = self.argument.cite, _neat(opposite(exponent))
        (beaten,) = cite(lemmas.EXP_BEATS_POWERS, size, x=grown, n=number(count))
        (undone,) = cite(standard.EXP_OPPOSITE.id, x=grown)
        above = over(number(count**count), raised(grown, count))
        gap = beaten / size**count / Signed(call("exp", grown), call("exp", grown), True)
        gap += Signed.nought(undone.term, undone.witness, number(-1))
        factor, scale, upper, _ = self.estimator.estimate(self.model(above))
        lower = Signed(whole, whole) + factor * self.scales.positive(scale)
        return self._remainder(whole, factor, scale, [lower, upper + gap])

    def _log(self, argument: Node) -> Node:
        size = self._positive(argument)
        weight, scale = self.estimator.leading(self.model(argument))
        head = scale.term(weight)
        ratio = _neat(over(argument, head)) if head != _ONE else argument
        if ratio == _ONE:
            return self._log_of_scale(weight, scale)
        own = self._log_near_one(ratio)
        if head == _ONE:
            return own
        hints = self._positive(head), self._positive(ratio), size
        law = self._by("log-product", *hints, x=head, y=ratio)
        return plus(self._log_of_scale(weight, scale), own, law)

    def _log_near_one(self, ratio: Node) -> Node:
        small, order = _neat(minus(ratio, _ONE)), max(self.order, 1)
        close = _polynomial(small, [fmpq((-1) ** (k + 1), k) for k in range(1, order + 1)])
        near = self._near(lemmas.LOG_NEAR[order], order, small, call("log", ratio), close)
        return plus(self.model(close), near)

    def _log_of_scale(self, weight: Node, scale: Scale) -> Node:
        if not scale.powers:
            return call("log", weight)
        gauge, count = scale.powers[0]
        own = Scale.of(gauge, count)
        base, positive = gauge.term, self.scales.positives[gauge]
        if weight != _ONE or own != scale:
            rest = (scale / own).term(weight)
            hints = self._positive(rest), self.scales.positive(own)
            law = self._by("log-product", *hints, x=rest, y=own.term())
            return plus(self._log_of_scale(weight, scale / own), self._log_of_scale(_ONE, own), law)
        if count != 1:
            law = self._by("log-power", positive, x=base, n=number(count))
            return plus(times(number(count), self._log_of_scale(_ONE, Scale.of(gauge))), law)
        if gauge == self.scales.size:
            return self.model(self.scales.log.term)
        if gauge == self.scales.root:
            half = over(self.model(self.scales.log.term), number(2))
            return plus(half, self._by(standard.LOG_OF_ROOT.id, x=self.n))
        if base.kind == "pow":
            law = self._by("log-power", x=base.args[0], n=base.args[1])
            return plus(self.model(times(base.args[1], call("log", base.args[0]))), law)
        if gauge.rate != NOUGHT:
            return plus(self.model(base.args[0]), self._by("log-exp", x=base.args[0]))
        if gauge in (self.scales.log, self.scales.factorial):
            return self.model(call("log", base))
        raise Obstacle(f"the growth of log({unparse(base)}) is not known")

    def _log_factorial(self, last: Node) -> Node:
        log, above = call("log", last), self._positive(minus(last, _ONE))
        close = plus(times(last, log), opposite(last), _ONE)
        lower, upper = self.argument.cite(lemmas.LOG_OF_FACTORIAL, above, n=last)
        factor, scale, room, _ = self.estimator.estimate(self.model(log))
        sides = [lower + factor * self.scales.positive(scale), upper + room]
        rest = minus(call("log", call("factorial", last)), close)
        return plus(self.model(close), self._remainder(rest, factor, scale, sides))

    def _sqrt(self, square: Node) -> Node:
        size = self._positive(square)
        weight, scale = self.estimator.leading(self.model(square))
        odd = Scale(tuple((gauge, 1) for gauge, n in scale.powers if n % 2))
        if odd not in (Scale(), Scale.of(self.scales.size)):
            raise Obstacle(f"the growth of sqrt({unparse(square)}) is not known")
        half = Scale(tuple((gauge, n // 2) for gauge, n in scale.powers))
        half *= Scale.of(self.scales.root, len(odd.powers))
        root = _root(weight)
        small = _neat(minus(over(square, scale.term(weight)), _ONE))
        weights = accumulate(((fmpq(3, 2) - k) / k for k in range(1, self.order + 1)), mul)
        close = _neat(times(half.term(root), plus(_ONE, _polynomial(small, weights))))
        positive, model = self._positive(close), self.model(close)
        miss = self.estimator.estimate(over(minus(self.model(square), raised(model, 2)), model))
        bound = miss.factor * self.scales.positive(miss.scale)
        hints = size, positive, bound, miss.lower * positive, miss.upper * positive
        sides = self.argument.cite(lemmas.ROOT_NEAR, *hints, x=square, y=close, t=miss.bound())
        rest = self._remainder(minus(call("sqrt", square), close), miss.factor, miss.scale, sides)
        return plus(model, rest)

    def _harmonic(self, last: Node) -> Node:
        whole, log = call("harmonic", last), call("log", last)
        if last != self.n and constant_of(minus(last, self.n)) is not None:
            first = call("harmonic", self.n)
            return plus(self.model(first), self.model(tidy(minus(whole, first))))
        above = self._positive(minus(last, _ONE)) if last != self.n else self.scales.past_one
        if last == self.n and self.order:
            sides = self.argument.cite(lemmas.HARMONIC_ABOVE, above, n=last)
            close = plus(log, number(fmpq(5, 8)))
            rest = self._remainder(minus(whole, close), Signed.of(fmpq(3, 8)), Scale(), sides)
            return plus(self.model(close), rest)
        if not self.order:
            sides = self.argument.cite(lemmas.HARMONIC_NEAR, above, n=last)
            return plus(self.model(log), self._remainder(minus(whole, log), UNIT, Scale(), sides))
        excess = minus(call("harmonic", self.n), self.scales.log.term)
        sides = self.argument.cite(lemmas.EXCESS_SETTLES, above, m=self.n, n=last)
        spread = self.estimator.estimate(self.model(plus(raised(self.n, -1), raised(last, -1))))
        sides = [side + spread.upper for side in sides]
        rest = self._remainder(minus(minus(whole, log), excess), spread.factor, spread.scale, sides)
        return plus(self.model(log), self.model(excess), rest)

    # Powers

    def _power(self, base: Node, exponent: Node) -> Node:
        whole = power(base, exponent)
        if self.is_fixed(base):
            return self._geometric(base, exponent)
        weight, scale = self.estimator.leading(self.model(base))
        if scale.powers and (
            not self.is_fixed(exponent) or len(scale.powers) > 1 or not scale[self.scales.size]
        ):
            return self._bounded(whole)
        if base == self.n:
            return self._of_degree(exponent)
        if (head := scale.term(weight)) != _ONE:
            degree = tidy(times(number(scale[self.scales.size]), exponent))
            parts = [] if weight == _ONE else [power(weight, exponent)]
            if scale.powers:
                parts.append(power(self.n, degree))
            if (ratio := tidy(over(base, head))) != _ONE:
                parts.append(power(ratio, exponent))
            return self._equal(whole, times(*parts), "a law of powers")
        law = self._by(standard.POWER_AS_EXP.id, self._positive(base), x=base, n=exponent)
        model = plus(self.model(call("exp", times(exponent, call("log", base)))), law)
        main = self.estimator.main_part(model)
        rest = minus(whole, self.estimator.meaning(main))
        estimate = self.estimator.estimate(minus(model, main))
        rest = whole if main == NOUGHT else rest
        return plus(
            main, self.estimator.named(rest, self.estimator.stated(rest, estimate, "estimate"))
        )

    def _of_degree(self, degree: Node) -> Node:
        """Exponents that differ by a number share a gauge."""
        offset = constant_of(substitute(degree, dict.fromkeys(free(degree), NOUGHT))) or fmpq(0)
        gauge = self.scales.of_degree(tidy(minus(degree, number(offset))))
        return self.estimator.model_of(Scale.of(gauge) * Scale.of(self.scales.size, int(offset)))

    def _geometric(self, base: Node, exponent: Node) -> Node:
        whole = power(base, exponent)
        slope = constant_of(
            minus(substitute(exponent, {self.n.text: shifted(self.n, 1)}), exponent)
        )
        if slope is None:
            law = self._by(standard.POWER_AS_EXP.id, self._positive(base), x=base, n=exponent)
            return plus(self.model(call("exp", times(exponent, call("log", base)))), law)
        found = self.estimator.fixed_sign(base)
        if found is None or found[0] < 0:
            return self._swinging(base, exponent, found)
        offset = tidy(substitute(exponent, {self.n.text: NOUGHT}))
        if exponent != self.n:
            parts = raised(power(base, self.n), int(slope)), power(base, offset)
            return self._equal(whole, times(*parts), "a law of powers")
        scale = Scale()
        for factor, count in self._positive_factors(found[1]):
            scale *= Scale.of(self.scales.of_base(factor), count)
        return self.estimator.model_of(scale)

    def _positive_factors(self, base: Signed) -> list[tuple[Signed, int]]:
        """As the normal form splits a base, so that 4ᴺ is the square of 2ᴺ."""
        forms = Normaliser(base.term)
        content, factors = factored(forms.forms[0])
        primes = [*abs(content).p.factor(), *((p, -n) for p, n in content.q.factor())]
        found = [(Signed.of(int(prime)), int(n)) for prime, n in primes]
        for factor, n in factors:
            if (own := self.estimator.fixed_sign(term_of_polynomial(factor, forms.atoms))) is None:
                return [(base, 1)]
            found.append((own[1], n))
        return found

    def _swinging(self, base: Node, exponent: Node, signed: tuple[int, Signed] | None) -> Node:
        """A base that may be negative is no larger in size than one that is positive."""
        size = self.estimator.estimate(base) if signed else by_square(base)
        bound, whole = power(size.factor.term, exponent), power(base, exponent)
        hints = size.lower, size.upper, self._positive(exponent)
        sides = self.argument.cite(
            lemmas.SIZE_OF_POWER, *hints, x=base, y=size.factor.term, n=exponent
        )
        spread = self.estimator.estimate(self.model(bound))
        return self._remainder(
            whole, spread.factor, spread.scale, [s + spread.upper for s in sides]
        )


def _neat(term: Node) -> Node:
    """The normal form would part (1 + 1/N)ᴺ into two powers that have no scale."""
    has_power = any(part.kind == "pow" and all(map(free, part.args)) for part in subterms(term))
    return term if has_power else tidy(term)


def _polynomial(x: Node, weights: Iterable[fmpq]) -> Node:
    """With these coefficients from the first power on."""
    return plus(*(scaled(weight, raised(x, k)) for k, weight in enumerate(weights, 1)))


def _root(square: Node) -> Node:
    root = rational_value("sqrt", constant_of(square))
    return number(root) if root else call("sqrt", square)
