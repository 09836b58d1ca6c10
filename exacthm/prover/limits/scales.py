"""The scale of growth: products of powers of log log N, log N, √N, N, Nᵏ, bᴺ, exp(cN) and N!."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from flint import fmpq

from exacthm.checker.scope import ANY, NOUGHT, SIGNS
from exacthm.checker.terms import call, free, minus, number, plus, times, variable
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.builder import Obstacle
from exacthm.prover.elementary.lemmas import BY_EXP
from exacthm.prover.evaluate import Evaluator, sign
from exacthm.prover.forms import constant_of, raised
from exacthm.prover.limits import lemmas
from exacthm.prover.limits.argument import Argument
from exacthm.prover.limits.signed import HALF, NOTHING, UNIT, Signed
from exacthm.prover.series.growth import over, tidy
from exacthm.prover.terms import opposite
from exacthm.wording import option

_ONE = number(1)


def power(base: Node, exponent: Node) -> Node:
    return Node("pow", args=(base, exponent))


@dataclass(frozen=True)
class Gauge:
    """A positive term that is baseᴺ, exp(rate·N) or N^degree; or else N!, log N or log log N."""

    term: Node
    base: Node = _ONE
    rate: Node = NOUGHT
    degree: Node = NOUGHT


@dataclass(frozen=True)
class Scale:
    """A product of powers of gauges."""

    powers: tuple[tuple[Gauge, int], ...] = ()

    @classmethod
    def of(cls, gauge: Gauge, exponent: int = 1) -> Scale:
        return cls(((gauge, exponent),)) * cls()

    def __mul__(self, other: Scale) -> Scale:
        total = dict(self.powers)
        for gauge, n in other.powers:
            total[gauge] = total.get(gauge, 0) + n
        return Scale(
            tuple(sorted(((g, n) for g, n in total.items() if n), key=lambda p: p[0].term))
        )

    def __pow__(self, exponent: int) -> Scale:
        return Scale(tuple((gauge, n * exponent) for gauge, n in self.powers if exponent))

    def __truediv__(self, other: Scale) -> Scale:
        return self * other**-1

    def __getitem__(self, gauge: Gauge) -> int:
        return dict(self.powers).get(gauge, 0)

    def term(self, factor: Node = _ONE) -> Node:
        parts = (raised(g.term, n) for g, n in sorted(self.powers, key=lambda pair: pair[1] < 0))
        return times(*([factor] if factor != _ONE or not self.powers else []), *parts)

    def base(self) -> Node:
        return tidy(times(*(raised(gauge.base, n) for gauge, n in self.powers)))

    def degree(self) -> Node:
        return tidy(plus(*(times(number(n), gauge.degree) for gauge, n in self.powers)))

    def rate(self) -> Node:
        """Its exponential part is exp(rate·N). If that is only bᴺ, b − 1 stands in, with that sign."""
        rates = [times(number(n), gauge.rate) for gauge, n in self.powers if gauge.rate != NOUGHT]
        if not rates:
            return minus(self.base(), _ONE)
        if self.base() != _ONE:
            rates.append(call("log", self.base()))
        return tidy(plus(*rates))


@dataclass(frozen=True)
class _Factor:
    """factor ≤ bound, as `gap` shows."""

    factor: Scale
    bound: Signed
    gap: Signed


@dataclass
class Scales:
    """Compares scales, with a proof for large sizes."""

    argument: Argument
    positives: dict[Gauge, Signed] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.n = n = variable(self.argument.size)
        self.past_one = self.argument.beyond(UNIT)
        size = self.past_one + UNIT
        self.size = self.gauge(Gauge(n, degree=_ONE), size.witness)
        root = Gauge(call("sqrt", n), degree=number(fmpq(1, 2)))
        self.root = self.gauge(root, call("sqrt", size.witness))
        above_one = self.argument.beyond(Signed.of(2)) + UNIT
        self.log = self.gauge(Gauge(call("log", n)), call("log", plus(_ONE, above_one.witness)))
        self.factorial = Gauge(call("factorial", n))
        self.log_log = Gauge(call("log", self.log.term))
        (self.square,) = self.argument.cite("sqrt-square", size, x=n)

    def gauge(self, gauge: Gauge, witness: Node) -> Gauge:
        if gauge not in self.positives:
            self.positives[gauge] = Signed(gauge.term, witness, True)
            self.argument.signs.append(self.positives[gauge])
        return gauge

    def rare(self, gauge: Gauge) -> Gauge:
        """N! or log log N, which most statements do without."""
        if gauge == self.factorial:
            return self.gauge(gauge, raised(call("invfact", self.positives[self.size].witness), -1))
        above_one = self._beyond(self.log, Signed.of(2), "lower bound") + UNIT
        return self.gauge(gauge, call("log", plus(_ONE, above_one.witness)))

    def positive(self, scale: Scale) -> Signed:
        result = UNIT
        for gauge, n in scale.powers:
            result *= self.positives[gauge] ** n
        return result

    def order(self, scale: Scale) -> set[int]:
        """What it may do: −1 to fall to 0, 0 to stay level, 1 to grow without bound."""
        possible: set[int] = set()
        first, *last = (number(scale[g]) for g in (self.factorial, self.log, self.log_log))
        for part in (first, scale.rate(), scale.degree(), *last):
            possible = (possible - {0}) | self._signs(part)
            if 0 not in possible:
                break
        return possible

    def _signs(self, term: Node) -> set[int]:
        if (value := constant_of(term)) is not None:
            return {(value > 0) - (value < 0)}
        if not free(term):
            return {sign(Evaluator().value(term, {}))}
        shown = (
            op for op in ("<", ">", "<=", ">=") if self.argument.plain(Relation(term, op, NOUGHT))
        )
        return next((SIGNS[op] for op in shown), ANY)

    def largest(self, scales: list[Scale]) -> Scale:
        for scale in scales:
            if all(self.order(other / scale) <= {-1, 0} for other in scales):
                return scale
        terms = ", ".join(unparse(scale.term()) for scale in dict.fromkeys(scales))
        raise Obstacle(f"which of {terms} grows fastest is not settled by {option('conditions')}")

    def at_most(self, scale: Scale) -> tuple[Signed, Signed]:
        """A fixed bound on a scale that does not grow, and by how much it is above the scale."""
        bound, gap, rest = UNIT, NOTHING, scale
        while rest.powers:
            step = self._step(rest)
            rest /= step.factor
            gap += bound * step.gap * self.positive(rest)
            bound = (bound * step.bound).tidied()
        return bound, gap

    def small(self, factor: Signed, scale: Scale, most: Signed) -> Signed:
        """most − factor·scale, for a scale that falls to 0."""
        if factor == NOTHING:
            return most
        slow = self.size, self.root, self.log, self.log_log
        gauges = (gauge for gauge in slow if 1 not in self.order(scale * Scale.of(gauge)))
        if (gauge := next(gauges, None)) is None:
            raise Obstacle(f"{unparse(scale.term())} is not shown to tend to 0")
        bound, gap = self.at_most(scale * Scale.of(gauge))
        late = self._beyond(gauge, (factor * bound / most).tidied())
        return (most * late + factor * gap) / self.positives[gauge]

    def _beyond(self, gauge: Gauge, least: Signed, title: str = "") -> Signed:
        """gauge − least. With a title it is a lemma."""
        cite, size = self.argument.cite, self.positives[self.size]
        if gauge == self.size:
            return self.argument.beyond(least)
        if gauge in (self.log, self.log_log):
            inner, grown = self.size if gauge == self.log else self.log, call("exp", least.term)
            hints = self.positives[inner], self._beyond(inner, Signed(grown, grown, True))
            (gap,) = cite(BY_EXP[">="].id, *hints, x=inner.term, y=least.term)
            claim = Relation(gauge.term, ">=", least.term)
            return self.argument.conclude(title, [claim], gap)[0] if title else gap
        spare = NOTHING if least.strict else UNIT
        least = (least + spare).tidied()
        late = self.argument.beyond(least**2)
        return cite(lemmas.ROOT_ABOVE, size, least, late, x=self.n, y=least.term)[0] + spare

    def _step(self, scale: Scale) -> _Factor:
        """One factor of the scale that is bounded, and leaves a scale that does not grow."""
        size, root, log = Scale.of(self.size), Scale.of(self.root), Scale.of(self.log)
        whole, halves, logs = scale[self.size], scale[self.root], scale[self.log]
        known = (self.size, self.root, self.log, self.log_log)
        others = Scale(tuple(pair for pair in scale.powers if pair[0] not in known))
        if scale[self.log_log] > 0:
            return self._logs(self.log_log, scale[self.log_log], self.log)
        if any(gauge.degree != NOUGHT and gauge.term.text == "exp" for gauge, _ in others.powers):
            return self._of_real_degree(scale)
        if others.powers:
            return self._fast(others, whole + max(halves, 0) + max(logs, 0))
        if 1 in self.order(scale):
            raise Obstacle(f"{unparse(scale.term())} is not shown to be bounded")
        if logs > 0:
            return self._logs(self.log, logs, self.size if 2 * whole + halves <= -2 else self.root)
        if logs < 0:
            two = Signed.of(2)
            (half,) = self.argument.cite(lemmas.LOG_FROM_TWO, self.argument.beyond(two), x=self.n)
            return _Factor(log**-1, two, two * half / self.positive(log))
        if halves > 0 or (halves < -1 and whole > 0):
            factor = root**2 / size if halves > 0 else size / root**2
            below = self.positive(size if halves > 0 else root**2)
            weight = over(number(-1 if halves > 0 else 1), below.term)
            return _Factor(
                factor, UNIT, Signed.nought(self.square.term, self.square.witness, weight)
            )
        gauge = self.root if halves else self.size if whole else self.log_log
        return _Factor(Scale.of(gauge, -1), UNIT, self._beyond(gauge, UNIT) / self.positives[gauge])

    def _logs(self, log: Gauge, count: int, gauge: Gauge) -> _Factor:
        """log^count ≤ bound·gauge, where log is the logarithm of that gauge or of its square."""
        cite, (inside,) = self.argument.cite, log.term.args
        share, law = (HALF, lemmas.ROOT_AS_EXP) if gauge == self.root else (UNIT, "exp-log")
        part = self.positives[log] * share
        (beaten,) = cite(lemmas.EXP_BEATS_POWERS, part, x=part.term, n=number(count))
        (undone,) = cite(law, x=inside)
        gap = beaten + Signed.nought(undone.term, undone.witness, number(-(count**count)))
        bound = ((Signed.of(count) / share) ** count).tidied()
        factor = Scale.of(log, count) / Scale.of(gauge)
        return _Factor(factor, bound, gap / share**count / self.positives[gauge])

    def of_real_degree(self, degree: Node) -> Gauge:
        term = call("exp", times(degree, self.log.term))
        return self.gauge(Gauge(term, degree=degree), term)

    def _of_real_degree(self, scale: Scale) -> _Factor:
        """The powers of N are gathered into one exp(c·log N), which outgrows those of log N."""
        powers = Scale(tuple(pair for pair in scale.powers if pair[0].degree != NOUGHT))
        fall, logs = tidy(opposite(powers.degree())), scale[self.log]
        rate = self.argument.plain(Relation(fall, ">", NOUGHT))
        if rate and logs > 0:
            single, exponent = (
                Scale.of(self.of_real_degree(fall), -1),
                rate * self.positives[self.log],
            )
            if powers == single:
                values = {"x": exponent.term, "n": number(logs)}
                (gap,) = self.argument.cite(lemmas.EXP_BEATS_POWERS, exponent, **values)
                bound = ((Signed.of(logs) / rate) ** logs).tidied()
                gap = gap / rate**logs * self.positive(single)
                return _Factor(single * Scale.of(self.log, logs), bound, gap)
        else:
            single = Scale()
        if proof := self.argument.searched(Relation(powers.term(), "<=", single.term()), "degrees"):
            return _Factor(powers / single, UNIT, proof / self.positive(single))
        raise Obstacle(f"{unparse(scale.term())} is not shown to be bounded")

    def _fast(self, scale: Scale, degree: int) -> _Factor:
        """For gauges that are exponential, or of a degree that is not a number."""
        if scale[self.factorial] < 0:
            return self._outlasted(scale)
        symbolic = [pair for pair in scale.powers if pair[0].degree != NOUGHT]
        falling = Scale(tuple(pair for pair in scale.powers if pair not in symbolic))
        if len(symbolic) > 1 or any(abs(n) > 1 for _, n in symbolic):
            raise Obstacle(f"{unparse(scale.term())} has too many unknown exponents")
        for gauge, n in symbolic:
            own = Scale.of(gauge)
            if n < 0 or not falling.powers:
                whole = 0 if falling.powers else -n * degree
                return self._ordered(*(own, Scale.of(self.size, whole))[::n])
            exponent = tidy(plus(gauge.degree, number(max(degree, 0))))
            if (spare := self.argument.plain(Relation(exponent, ">=", _ONE))) is None:
                larger = tidy(plus(_ONE, power(gauge.degree, number(2))))
                return self._ordered(own, Scale.of(self.of_degree(larger)))
            exact = Signed(exponent, (spare + UNIT).witness, True)
            return self._outrun(own * Scale.of(self.size, max(degree, 0)), exact, falling)
        count = max(degree, 1)
        return self._outrun(Scale.of(self.size, count), Signed.of(count), falling)

    def _outlasted(self, scale: Scale) -> _Factor:
        """bᴺ/N! ≤ exp(b), with a b so large that what is left falls like 2⁻ᴺ."""
        own = Scale(tuple(pair for pair in scale.powers if pair[0].base != _ONE))
        own *= Scale.of(self.of_base(Signed.of(2)))
        base = self.argument.plain(Relation(own.base(), ">", NOUGHT))
        if base is None:
            raise Obstacle(f"{unparse(own.base())} is not shown to be positive")
        (gap,) = self.argument.cite(lemmas.FACTORIAL_BEATS_GROWTH, base, x=own.base(), n=self.n)
        bound = call("exp", own.base())
        return _Factor(own / Scale.of(self.factorial), Signed(bound, bound, True), gap)

    def of_rate(self, rate: Node) -> Gauge:
        term = call("exp", tidy(times(rate, self.n)))
        return self.gauge(Gauge(term, rate=rate), term)

    def of_base(self, base: Signed) -> Gauge:
        gauge = Gauge(power(base.term, self.n), base=base.term)
        return self.gauge(gauge, power(base.witness, self.n))

    def of_degree(self, degree: Node) -> Gauge:
        size = self.positives[self.size].witness
        return self.gauge(Gauge(power(self.n, degree), degree=degree), power(size, degree))

    def _ordered(self, low: Scale, high: Scale) -> _Factor:
        values = {"x": self.n, "m": low.degree(), "n": high.degree()}
        (gap,) = self.argument.cite(lemmas.POWERS_RISE, self.past_one, **values)
        return _Factor(low / high, UNIT, gap / self.positive(high))

    def _outrun(self, rising: Scale, degree: Signed, falling: Scale) -> _Factor:
        """N^degree times a scale that falls exponentially."""
        cite, plain = self.argument.cite, self.argument.plain
        if all(gauge.rate == NOUGHT for gauge, _ in falling.powers):
            base = (falling**-1).base()
            if (excess := plain(Relation(base, ">", _ONE))) is not None:
                values = {"x": base, "m": self.n, "n": degree.term}
                (gap,) = cite(lemmas.GROWTH_BEATS_POWERS, excess, self.past_one, **values)
                bound = _raised(degree * (excess + UNIT) / excess, degree)
                return _Factor(rising * falling, bound, gap * self.positive(falling))
        elif (rate := self._decay(falling)) is not None:
            if falling != (single := Scale.of(self.of_rate(rate.term), -1)):
                claim = Relation(falling.term(), "<=", single.term())
                if below := self.argument.searched(claim, "exponential decay"):
                    return _Factor(falling / single, UNIT, below / self.positive(single))
            else:
                exponent = rate * self.positives[self.size]
                (gap,) = cite(lemmas.EXP_BEATS_POWERS, exponent, x=exponent.term, n=degree.term)
                gap = gap / _raised(rate, degree) * self.positive(single)
                return _Factor(rising * single, _raised(degree / rate, degree), gap)
        raise Obstacle(f"{unparse(falling.term())} is not shown to tend to 0")

    def _decay(self, falling: Scale) -> Signed | None:
        """A plainly positive rate, at which it falls at least."""
        rate = tidy(opposite(falling.rate()))
        if found := self.argument.plain(Relation(rate, ">", NOUGHT)):
            return replace(found, term=rate)
        return None if free(rate) or self._signs(rate) != {1} else Signed.of(plain_below(rate))


def plain_below(constant: Node) -> fmpq:
    """A power of 2 that is well below a positive constant."""
    least = fmpq(1)
    while not Evaluator().holds(Relation(constant, ">", number(2 * least)), {}):
        least /= 2
    return least


def _raised(base: Signed, exponent: Signed) -> Signed:
    base = base.tidied()
    raised = Signed(power(base.term, exponent.term), power(base.witness, exponent.term), True)
    return raised.tidied() if constant_of(exponent.term) is not None else raised
