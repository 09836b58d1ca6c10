"""Potentials for the drift theorem where each bit flips. None is trusted."""

from collections.abc import Iterator, Mapping, Sequence
from math import comb
from typing import NamedTuple

import sympy
from sympy import Expr

from exacthm.checker.programs import ConditionData, RewardData
from exacthm.formulas.language import Whole, spelt
from exacthm.formulas.strings.drift import Potential, Way
from exacthm.formulas.strings.walks import compared
from exacthm.numbers.scalars import symbols_of, to_sympy
from exacthm.solvers.structured.sized import Stretch

_LARGE = 10**6
_MOST_LISTED = 12  # distances that each get a move, or a value, of their own
_MEND, _SPOIL = [("1", "0")], [("0", "1")]


class Level(NamedTuple):
    """The distances from `low` to `high`, on which the fitness is linear."""

    low: Expr
    high: Expr
    stretch: Stretch


class Candidate(NamedTuple):
    """`bound` is the potential at the start, or if that is uniform, its greatest value."""

    potential: Potential
    bound: str


class Landscape(NamedTuple):
    """The target is the distances up to `radius`. With no `start` it is uniform."""

    sites: Expr
    rate: Expr
    stretches: Sequence[Stretch]
    radius: Expr
    start: Expr | None
    distance: Expr

    def symbols(self) -> list[Expr]:
        ends = (one.high for one in self.stretches)
        return symbols_of([self.sites, self.rate, self.radius, self.start or 0, *ends])

    def typical(self, value: Expr) -> Expr:
        """For a large N. A wrong order of the levels costs only a proof."""
        sizes = dict.fromkeys(self.sites.free_symbols, _LARGE)
        starts = dict.fromkeys(sympy.S(self.start or 0).free_symbols, _LARGE // 3)
        return value.subs(starts | sizes).subs(dict.fromkeys(value.free_symbols, 1000))

    def levels(self) -> list[Level]:
        """The fittest first."""
        highs = [to_sympy(one.high) for one in self.stretches]
        lows = [self.radius, *(high + 1 for high in highs)]
        found = map(Level, lows, highs, self.stretches)
        return sorted(
            (level for level in found if self.typical(level.high - level.low) >= 0),
            key=lambda level: -max(self.fitness(level.low), self.fitness(level.high)),
        )

    def fitness(self, distance: Expr) -> Expr:
        own = (one for one in self.stretches if self.typical(to_sympy(one.high) - distance) >= 0)
        return self.typical(to_sympy(next(own, self.stretches[-1]).at(distance)))

    def between(self, low: Expr, high: Expr) -> ConditionData:
        if low == high:
            return [[compared(self.distance, "==", low)]]
        above = [compared(self.distance, ">=", low)] if low != 0 else []
        return [above + ([compared(self.distance, "<=", high)] if high != self.sites else [])]

    def wait(self, flips: Expr) -> Expr:
        """The mean time until just these bits flip."""
        return 1 / (self.rate**flips * Whole((1 - self.rate) ** (self.sites - flips)))

    def leap(self, flips: Expr, scale: Expr) -> Expr:
        """A bound on that wait, in the terms of the one for a single bit."""
        is_exact = scale == self.wait(sympy.S.One)
        return self.wait(flips) if is_exact else scale * (1 / self.rate) ** (flips - 1)

    def estimates(self, scale: Expr, *leaps: Expr) -> list[str]:
        """Why the scale bounds the wait for one given bit, and for so many."""
        if scale == self.wait(sympy.S.One):
            return []
        stays, least = spelt(1 - self.rate), f"1/({spelt(scale * self.rate)})"
        return [f"({stays})**({spelt(self.sites - flips)}) >= {least}" for flips in (1, *leaps)]

    def scales(self) -> list[Expr]:
        """Bounds on the wait for one given bit. For a rate c/N up to 1/N, the usual one is first."""
        c, exact = sympy.cancel(self.rate * self.sites), self.wait(sympy.S.One)
        if c.free_symbols & self.sites.free_symbols or (c.is_number and c > 1):
            return [exact]
        return [sympy.exp(c) / self.rate, exact]


def upper_potentials(landscape: Landscape) -> Iterator[Candidate]:
    return (_by_levels(landscape, scale) for scale in landscape.scales())


def _by_levels(landscape: Landscape, scale: Expr) -> Candidate:
    """The sum of the waits to leave each fitness level that is as fit as this one."""
    here, sites, harmonic = landscape.distance, landscape.sites, sympy.harmonic
    pieces: list[RewardData] = []
    ways: list[Way] = []
    leaps: list[Expr] = []
    ahead = bound = sympy.S.Zero
    for low, high, stretch in landscape.levels():
        guard, worst = landscape.between(low, high), high
        if stretch.slope > 0:
            value, worst = scale * (harmonic(sites - here) - harmonic(sites - high - 1)), low
            ways.append(Way(guard, _SPOIL))
        elif low == landscape.radius:
            value = scale * (harmonic(here) - harmonic(low)) if stretch.slope else sympy.S.Zero
        elif stretch.slope == 0:
            value = landscape.leap(high, scale)
            ways += _leaps(landscape, low, high)
            leaps.append(high)
        elif landscape.fitness(low - 1) > landscape.fitness(low):
            value = scale * (harmonic(here) - harmonic(low - 1))
        else:  # a local optimum
            value = landscape.leap(low, scale) + scale * (harmonic(here) - harmonic(low))
            ways += _leaps(landscape, low, low)
            leaps.append(low)
        value += ahead
        pieces += [{"guard": guard, "value": spelt(value)}] if value != 0 else []
        ahead = value.subs(here, worst)
        start = landscape.start
        if start is None:
            bound = ahead
        elif landscape.typical(start - low) >= 0 and landscape.typical(high - start) >= 0:
            bound = value.subs(here, start)
    ways.append(Way([[]], _MEND))
    estimates = landscape.estimates(scale, *leaps)
    return Candidate(Potential(pieces, ways, estimates=estimates), spelt(bound))


def _leaps(landscape: Landscape, low: Expr, high: Expr) -> list[Way]:
    """Straight to the distance 0."""
    if (high - low).is_Integer and high - low < _MOST_LISTED:
        each = (low + step for step in range(high - low + 1))
        return [Way(landscape.between(one, one), [(spelt(one), "0")]) for one in each]
    return [Way(landscape.between(low, high), [(spelt(landscape.distance), "0")])]


def lower_potentials(landscape: Landscape) -> Iterator[Candidate]:
    """A harmonic number, less what the moves that mend several bits may gain."""
    here, rate, radius = landscape.distance, landscape.rate, landscape.radius
    slowed = sympy.factor(1 / (rate + (landscape.sites - 1) * rate**2 / 2))
    for scale, toll in ((1 / rate, sympy.S.Half), (slowed, sympy.S.Zero)):
        value = scale * sympy.harmonic(here) - toll * here
        value -= value.subs(here, radius)
        yield from _from_below(landscape, value, scale / here - toll, scale / here)


def _from_below(landscape: Landscape, value: Expr, slope: Expr, bend: Expr) -> Iterator[Candidate]:
    if landscape.start is not None:
        pieces: list[RewardData] = [{"guard": [[]], "value": spelt(value)}]
        potential = Potential(pieces, [Way([[]], _MEND)], spelt(slope), spelt(bend))
        yield Candidate(potential, spelt(value.subs(landscape.distance, landscape.start)))


def scaled_potentials(landscape: Landscape, given: Expr, is_upper: bool) -> Iterator[Candidate]:
    """A user's own, as it stands and then divided by its drift at each end of the range."""
    here, first = landscape.distance, landscape.radius + 1
    given -= given.subs(here, landscape.radius)
    fall = sympy.simplify(given - given.subs(here, here - 1))
    if not is_upper:
        yield from _from_below(landscape, given, fall, fall)
        return
    drifts = (sympy.simplify((here * fall).subs(here, end)) for end in (first, landscape.sites))
    scales = landscape.scales()
    factors = [scale / drift for drift in drifts if drift != 0 for scale in scales]
    start = landscape.sites if landscape.start is None else landscape.start
    for factor in dict.fromkeys([sympy.S.One, *factors]):
        guard = landscape.between(landscape.radius, landscape.sites)
        pieces: list[RewardData] = [{"guard": guard, "value": spelt(factor * given)}]
        bound = spelt((factor * given).subs(here, start))
        yield Candidate(
            Potential(pieces, [Way([[]], _MEND)], estimates=landscape.estimates(scales[0])), bound
        )


def listed_potential(landscape: Landscape, values: Mapping[Expr, Expr]) -> Iterator[Candidate]:
    """For one small N: the mean times if each better distance is reached by its likeliest move."""
    sites, rate, radius = (
        x.subs(values) for x in (landscape.sites, landscape.rate, landscape.radius)
    )
    if not (sites.is_Integer and sites <= _MOST_LISTED and rate.is_Rational and radius.is_Integer):
        return
    stretches = [
        Stretch(to_sympy(high).subs(values), to_sympy(base).subs(values), slope)
        for high, base, slope in landscape.stretches
    ]
    small, size = landscape._replace(sites=sites, stretches=stretches), int(sites)
    fitness = {distance: small.fitness(sympy.S(distance)) for distance in range(size + 1)}
    times = dict.fromkeys(range(radius + 1), sympy.S.Zero)
    ways = []
    for here in sorted(fitness.keys() - times.keys(), key=lambda one: -fitness[one]):
        better = sorted((end for end in times if fitness[end] >= fitness[here]), reverse=True)
        moves = {end: _likeliest(size, rate, here, end) for end in better}
        if (leaving := sum(chance for chance, _, _ in moves.values())) == 0:
            return
        mean = (1 + sum(chance * times[end] for end, (chance, _, _) in moves.items())) / leaving
        times[here] = max([mean, *(times[end] for end in better)])
        counts = [(str(mended), str(spoilt)) for _, mended, spoilt in moves.values()]
        ways.append(Way([[f"{landscape.distance} == {here}"]], counts))
    pieces: list[RewardData] = [
        {"guard": [[f"{landscape.distance} == {one}"]], "value": str(time)}
        for one, time in sorted(times.items())
        if time
    ]
    start = None if landscape.start is None else landscape.start.subs(values)
    bound = times.get(start, max(times.values())) if start is not None else max(times.values())
    yield Candidate(Potential(pieces, ways), str(bound))


def _likeliest(sites: int, rate: Expr, here: int, end: int) -> tuple[Expr, int, int]:
    """The chance of a move from here to the end, and how many bits it mends and spoils."""
    moves = ((mended, end - here + mended) for mended in range(here + 1))
    return max(
        (
            comb(here, k) * comb(sites - here, m) * rate ** (k + m) * (1 - rate) ** (sites - k - m),
            k,
            m,
        )
        for k, m in moves
        if 0 <= m <= sites - here
    )
