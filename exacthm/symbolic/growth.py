"""Expand any formula as N → ∞: powers, logarithms, factorials, harmonic numbers and sums.

Each part is exp(exponent) × (a series in 1/N), where log N may stand in the coefficients and the
exponent is a combination of N·log N, N and log N. Of two parts in a sum, one that is exponentially
smaller is dropped. A root such as 1/√N enters the coefficients only in the last sum, since a
quotient could not tell their sizes. docs/methods.md says why each step is sound.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import product
from operator import add, mul
from typing import NamedTuple

import sympy
from flint import fmpq
from sympy import Expr, S

from exacthm.errors import NoFormulaError
from exacthm.numbers.parity import is_odd
from exacthm.numbers.rational_function import rational_function
from exacthm.numbers.scalars import Scalar, fewer_signs, to_sympy
from exacthm.symbolic.large import for_large, sign_under
from exacthm.symbolic.series import NEGLIGIBLE, PrecisionLost, Series
from exacthm.symbolic.sum_shapes import Average, Geometric, Shape, shapes_of, to_infinity

_SPARE_TERMS = (0, 3, 8)
_NO_SERIES = "it is not a series in whole powers of 1/N"


class _UnlikePowers(NoFormulaError):
    """Two parts of a sum differ by a power of N that is not whole."""


class Part(NamedTuple):
    """series · exp(factorial·N·log N + rate·N) · N^power, and times (−1)^N if `alternates`."""

    series: Series
    factorial: Expr = S.Zero
    rate: Expr = S.Zero
    power: Expr = S.Zero
    alternates: bool = False

    @property
    def is_zero(self) -> bool:
        return self.series.first >= NEGLIGIBLE.first // 2


class Growth:
    """`known` holds of the other symbols. `conditions` collects what the steps assume besides."""

    def __init__(self, N: Expr, known: Sequence[Expr] = ()) -> None:
        self.N, self.log = N, sympy.log(N)
        self.known = [for_large(condition, N) for condition in known]
        self.conditions: list[Expr] = []
        self.length = 1

    def expand(self, formula: Expr, order: int) -> tuple[Expr, Series]:
        """The scale, and `order` terms of the series that multiplies it."""
        for spare in _SPARE_TERMS:
            self.length = order + spare
            try:
                part = self._merged(self._parts(formula))
            except PrecisionLost:
                continue
            if part.is_zero:
                raise NoFormulaError("it is 0")
            if part.alternates:
                raise NoFormulaError("its leading term alternates with N")
            if len(part.series.terms) >= order:
                return self._scale(part), part.series.cut(part.series.first + order)
        raise NoFormulaError("it vanishes to every order tried")

    def _parts(self, value: Expr) -> list[Part]:
        """They add up to the value. It is multiplied out only if it is not one part."""
        try:
            return [self._part(value)]
        except _UnlikePowers:
            if isinstance(value, sympy.Piecewise):
                return self._parts(self._generic_case(value))
            if value.is_Add:
                return [part for term in value.args for part in self._parts(term)]
            if value.is_Mul:
                factors = list(map(self._parts, value.args))
            elif value.is_Pow and value.exp.is_Integer and value.exp > 0:
                factors = [self._parts(value.base)] * int(value.exp)
            else:
                raise
        return [reduce(self._times, chosen) for chosen in product(*factors)]

    def _merged(self, parts: list[Part]) -> Part:
        """Their sum, on the scale of the largest. The others bring a root of 1/N."""
        if len(parts) == 1:
            return parts[0]
        parts = self._largest(parts)
        powers = list(dict.fromkeys(part.power for part in parts))
        if not all((power - powers[0]).is_Rational for power in powers):
            raise NoFormulaError(_NO_SERIES)
        sums = [self._sum([part for part in parts if part.power == power]) for power in powers]
        lead = max(sums, key=lambda part: part.power - powers[0] - part.series.first)

        def rescaled(part: Part) -> Part:
            root = (lead.power - part.power) % 1
            series = part.series * rational_function(self.N**-root)
            return _whole_powers(part._replace(series=series, power=part.power + root))

        return self._sum(list(map(rescaled, sums)))

    def _scale(self, part: Part) -> Expr:
        base = sympy.factor(sympy.exp(part.rate))
        is_inverse = sympy.numer(base) in (1, -1)
        exponential = (1 / base) ** -self.N if is_inverse else fewer_signs(base) ** self.N
        return exponential * self.N ** (part.factorial * self.N + part.power)

    def _constant(self, value: Expr) -> Series:
        return Series.constant(_coefficient(value), self.length)

    def _part(self, value: Expr) -> Part:
        if value.has(sympy.oo) and not value.has(sympy.Sum, sympy.Piecewise):
            raise NoFormulaError("it is infinite")
        if isinstance(value, sympy.Piecewise):
            return self._part(self._generic_case(value))
        if not value.has(self.N) and not value.has(sympy.Piecewise):
            return Part(self._constant(value))
        if value == self.N:
            return Part(Series.of(-1, [1] + [0] * (self.length - 1)))
        if value.is_Add:
            return self._sum(list(map(self._part, value.args)))
        if value.is_Mul:
            return reduce(self._times, map(self._part, value.args))
        if value.is_Pow or value.func is sympy.exp:
            return self._power(*value.as_base_exp())
        if value.func is sympy.log:
            return Part(self._log(self._part(value.args[0])))
        if value.func is sympy.harmonic:
            return self._harmonic(*value.args)
        if value.func is sympy.gamma:
            return self._gamma(value.args[0])
        if value.func in (sympy.factorial, sympy.binomial, sympy.rf, sympy.ff):
            return self._part(self._as_gammas(value))
        if isinstance(value, sympy.Sum):
            return self._summation(value)
        raise NoFormulaError(f"{value.func.__name__} of N has no expansion here")

    def _generic_case(self, cases: sympy.Piecewise) -> Expr:
        """The case that holds for large N, and for all but special values of the other symbols."""
        for value, condition in cases.args:
            if self._holds(condition):
                return value
        raise NoFormulaError("its formula does not cover large N")

    def _holds(self, condition: Expr) -> bool:
        if isinstance(condition, sympy.And | sympy.Or):
            return (all if isinstance(condition, sympy.And) else any)(
                map(self._holds, condition.args)
            )
        if isinstance(condition, sympy.Eq | sympy.Ne):
            if isinstance(condition.lhs, sympy.Mod) and condition.lhs.args[1] == 2:
                equal = is_odd(condition.lhs.args[0]) == (condition.rhs == 1)
                return equal == isinstance(condition, sympy.Eq)
            if not condition.has(sympy.Mod):
                gap = sympy.numer(sympy.together(condition.lhs - condition.rhs)).as_poly(self.N)
                if gap is not None:
                    apart = sympy.Ne(*condition.args) if gap.degree() < 1 else sympy.Ne(gap.LC(), 0)
                    self.conditions += [apart] * (apart is not S.true)
                    return isinstance(condition, sympy.Ne)
        elif (large := for_large(condition, self.N)) in (S.true, S.false):
            return bool(large)
        raise NoFormulaError(f"it depends on whether {condition}", "give numbers")

    def _times(self, left: Part, right: Part) -> Part:
        exponents = (sympy.expand(a + b) for a, b in zip(left[1:4], right[1:4], strict=True))
        factorial, rate, power = exponents
        series = left.series * right.series
        return _whole_powers(
            Part(series, factorial, rate, power, left.alternates != right.alternates)
        )

    def _largest(self, parts: list[Part]) -> list[Part]:
        """Without those that are exponentially smaller than another."""
        parts = [part for part in parts if not part.is_zero]
        return [p for p in parts if not any(self._order(other, p) == 1 for other in parts)]

    def _sum(self, parts: list[Part]) -> Part:
        if not (largest := self._largest(parts)):
            return Part(NEGLIGIBLE)
        first = largest[0]
        for other in largest[1:]:
            if self._order(first, other) is None:
                ratio = sympy.factor(sympy.exp(first.rate - other.rate))
                raise NoFormulaError(f"it depends on whether {ratio} is above 1", "give numbers")
            if (other.power, other.alternates) != (first.power, first.alternates):
                raise _UnlikePowers(_NO_SERIES)
        return first._replace(series=self._cleaned(sum((p.series for p in largest), NEGLIGIBLE)))

    def _order(self, left: Part, right: Part) -> int | None:
        """1 if the left is exponentially larger, −1 if smaller, and 0 if neither."""
        if left.factorial != right.factorial:
            return sign_under(left.factorial - right.factorial, self.known)
        if left.rate == right.rate:
            return 0
        return sign_under(sympy.exp(left.rate - right.rate) - 1, self.known)

    def _cleaned(self, series: Series) -> Series:
        """FLINT takes sqrt(2) for a variable, and so may miss that a leading term is 0."""
        while series.terms and _is_hidden_zero(to_sympy(series.terms[0])):
            series = Series.of(series.first + 1, list(series.terms[1:]))
        return series

    def _power(self, base: Expr, exponent: Expr) -> Part:
        inner = self._part(base)
        if exponent.is_Integer:
            if inner.is_zero and exponent > 0:
                return inner
            factorial, rate, power = (sympy.expand(x * exponent) for x in inner[1:4])
            series = inner.series.power(fmpq(int(exponent)))
            alternates = inner.alternates and exponent.is_odd
            return _whole_powers(Part(series, factorial, rate, power, alternates))
        if inner.is_zero and for_large(exponent > 0, self.N) is S.true:
            return inner
        if self._lead_sign(inner) == -1:
            return self._times(self._sign_power(exponent), self._power(-base, exponent))
        return self._exp(self._plain(self._part(exponent)) * self._log(inner))

    def _sign_power(self, exponent: Expr) -> Part:
        offset, slope = sympy.expand(exponent).as_independent(self.N, as_Add=True)
        if not (offset.is_Integer and (slope / self.N).is_Integer):
            raise NoFormulaError(f"it has a negative number to the power {exponent}")
        return Part(self._constant(S.NegativeOne**offset), alternates=(slope / self.N).is_odd)

    def _lead_sign(self, part: Part) -> int | None:
        if not part.series.terms:
            raise PrecisionLost
        return sign_under(to_sympy(part.series.terms[0]), self.known)

    def _plain(self, part: Part) -> Series:
        if part.factorial == part.rate == part.power == 0 and not part.alternates:
            return part.series
        if self._order(part, Part(NEGLIGIBLE)) == -1:
            return Series(self.length, ())
        raise NoFormulaError(_NO_SERIES)

    def _log(self, part: Part) -> Series:
        sign, series = self._lead_sign(part), part.series
        lead = to_sympy(series.terms[0])
        if part.alternates or sign == -1 or lead.has(self.N):
            raise NoFormulaError("it has a logarithm that is not a series in log N and 1/N")
        if sign is None:
            self.conditions.append(lead > 0)
        linear = self._constant(part.factorial * self.log + part.rate) * self._part(self.N).series
        constant = self._constant((part.power - series.first) * self.log + _log_of(lead))
        return linear + constant + (Series(0, series.terms) / series.terms[0]).log()

    def _exp(self, series: Series) -> Part:
        if series.first < -1:
            if not series.terms:
                raise PrecisionLost
            raise NoFormulaError("it changes faster than any power of N**N")
        (factorial, rate), (power, constant) = (self._in_log(series[i]) for i in (-1, 0))
        rest = Series.of(1, [series[i] for i in range(1, min(series.end, self.length))])
        terms = rest.exp(self.length) * _coefficient(sympy.exp(constant))
        return _whole_powers(Part(terms, factorial, rate, power))

    def _in_log(self, coefficient: Scalar) -> tuple[Expr, Expr]:
        """a and b in a·log N + b."""
        value = sympy.expand(to_sympy(coefficient))
        slope, rest = value.coeff(self.log, 1), value.coeff(self.log, 0)
        if slope.has(self.N) or rest.has(self.N) or sympy.expand(slope * self.log + rest) != value:
            raise NoFormulaError("it has a power of log N in an exponent")
        return slope, rest

    def _growing(self, argument: Expr) -> Part:
        part = self._part(argument)
        sign, series = self._lead_sign(part), self._plain(part)
        if series.first >= 0 or sign == -1:
            raise NoFormulaError(f"{argument} must be fixed, or grow with N")
        if sign is None:
            self.conditions.append(to_sympy(series.terms[0]) > 0)
        return part

    def _tail(self, x: Series, coefficients: dict[int, Expr]) -> Series:
        """Σ coefficients[k]/x^k, where the terms left out are of a higher order than all these."""
        terms = [
            x.power(fmpq(-k)) * rational_function(c) for k, c in coefficients.items() if c != 0
        ]
        return sum(terms, NEGLIGIBLE).cut(max(coefficients) + 1)

    def _harmonic(self, argument: Expr, order: Expr = S.One) -> Part:
        """By the Euler–Maclaurin formula."""
        if not (order.is_Integer and order >= 1):
            raise NoFormulaError("a harmonic number's order must be a positive integer")
        x, m = self._growing(argument), int(order)
        coefficients = {m: S.Half} | {
            m + k - 1: -sympy.bernoulli(k) * sympy.rf(m, k - 1) / sympy.factorial(k)
            for k in range(2, self.length + 2)
        }
        if m == 1:
            head = self._log(x) + self._constant(S.EulerGamma)
        else:
            head, coefficients[m - 1] = self._constant(sympy.zeta(m)), sympy.Rational(1, 1 - m)
        return Part(head + self._tail(x.series, coefficients))

    def _as_gammas(self, value: Expr) -> Expr:
        if value.func is sympy.binomial and sympy.expand(value.args[0] - value.args[1]).is_Integer:
            value = sympy.binomial(value.args[0], sympy.expand(value.args[0] - value.args[1]))
        if len(value.args) == 2 and value.args[1].is_Integer:
            return sympy.expand_func(value)
        top, count = value.args[0], value.args[-1]
        gamma = sympy.gamma
        if value.func is sympy.factorial:
            return gamma(top + 1)
        if value.func is sympy.rf:
            return gamma(top + count) / gamma(top)
        falling = gamma(top + 1) / gamma(sympy.expand(top - count) + 1)
        return falling / gamma(count + 1) if value.func is sympy.binomial else falling

    def _gamma(self, argument: Expr) -> Part:
        """By Stirling's series."""
        x = self._growing(argument)
        coefficients = {
            k - 1: sympy.bernoulli(k) / (k * (k - 1)) for k in range(2, self.length + 2)
        }
        head = (x.series - fmpq(1, 2)) * self._log(x) - x.series
        root = Part(self._constant(sympy.sqrt(2 * sympy.pi)))
        return self._times(root, self._exp(head + self._tail(x.series, coefficients)))

    def _summation(self, summation: sympy.Sum) -> Part:
        _, low, high = summation.limits[-1]
        if (high - low).has(self.N):
            self._growing(high - low)
        return self._sum(list(map(self._shape, shapes_of(summation, self.N, self.known))))

    def _shape(self, shape: Shape) -> Part:
        if isinstance(shape, Average):
            return self._average(shape)
        return self._geometric(shape) if isinstance(shape, Geometric) else self._part(shape)

    def _inner(self, value: Expr) -> Series:
        """A series whose coefficients hold a sum's index, of which nothing is to be assumed."""
        inner = Growth(self.N, self.known)
        inner.length = self.length
        return inner._plain(inner._part(value))

    def _average(self, shape: Average) -> Part:
        """Taylor's series around the mean. The k-th central moment of the share is O(1/N^(k/2))."""
        share, q = sympy.Dummy(positive=True), sympy.Dummy()
        series = self._inner(shape.function.subs(shape.index, share * shape.trials))
        moments = [S.One, S.Zero]
        for k in range(1, 2 * len(series.terms)):
            following = q * (1 - q) * (moments[k].diff(q) + k * moments[k - 1]) / shape.trials
            moments.append(sympy.expand(following))
        weights = [self._part(moment.subs(q, shape.chance)).series for moment in moments]
        found = Series(series.end, ())
        for power, term in enumerate(series.terms, series.first):
            taylor = to_sympy(term)
            for k in range(2 * (series.end - power) - 1):
                if (there := taylor.subs(share, shape.chance)).has(sympy.zoo, sympy.nan):
                    raise NoFormulaError("it has a sum with a pole among its largest terms")
                lead = self._constant(there) * weights[k]
                found += Series(lead.first + power, lead.terms)
                taylor = sympy.expand(taylor.diff(share) / (k + 1))
        return self._times(self._part(shape.factor), Part(found))

    def _geometric(self, shape: Geometric) -> Part:
        """The terms die out long before the index nears N, so each order is summed to infinity."""
        series = self._inner(shape.rational)
        sums = [to_infinity(to_sympy(term), shape.ratio, shape.index) for term in series.terms]
        terms = [_coefficient(value) for value in sums]
        return self._times(self._part(shape.factor), Part(Series.of(series.first, terms)))


def _whole_powers(part: Part) -> Part:
    """Leave in `power` only what the series cannot hold."""
    whole = int(sympy.floor(part.power.as_coeff_Add()[0]))
    series = Series(part.series.first - whole, part.series.terms)
    return part._replace(series=series, power=part.power - whole)


def _log_of(positive: Expr) -> Expr:
    """Over primes and irreducible factors, so that equal logarithms look the same."""
    number, rest = sympy.factor(positive).as_coeff_Mul()
    if number < 0 or (not rest.is_positive and len(sympy.Mul.make_args(rest)) > 1):
        return sympy.log(positive)
    primes = sympy.factorrat(number, limit=10**4)
    return sympy.Add(*(n * sympy.log(p) for p, n in primes.items())) + sympy.expand_log(
        sympy.log(rest)
    )


def _coefficient(value: Expr) -> Scalar:
    """For FLINT, which takes what is not rational for a variable: exp(−2·c) is one of exp(c)."""
    if value.is_Add or value.is_Mul:
        return reduce(add if value.is_Add else mul, map(_coefficient, value.args))
    if value.is_Pow and value.exp.is_Integer:
        return _coefficient(value.base) ** int(value.exp)
    if value.func is sympy.log and value.args[0].is_Rational and value.args[0] > 0:
        return rational_function(_log_of(value.args[0]))
    if value.func is not sympy.exp:
        return rational_function(value)
    terms = (term.as_coeff_Mul() for term in sympy.Add.make_args(sympy.expand(value.args[0])))
    return reduce(mul, (rational_function(sympy.exp(rest / n.q)) ** n.p for n, rest in terms))


def _is_hidden_zero(value: Expr) -> bool:
    return bool(sympy.expand(sympy.numer(sympy.together(value))) == 0)
