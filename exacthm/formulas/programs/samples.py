"""A walk at some values of its constants, where a potential is tried before its proof is sought."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from itertools import combinations, islice, product
from typing import NamedTuple, TypeAlias

import sympy
from flint import arb, ctx, fmpq
from sympy import Expr

from exacthm.errors import NoFormulaError, Rejected
from exacthm.formulas.evaluation import Point, value_at
from exacthm.formulas.programs.linear import as_expressions
from exacthm.formulas.programs.pieces import Invariant, Piece, Visit, first_phase
from exacthm.formulas.programs.regions import Region, essential
from exacthm.formulas.programs.terms import Terms
from exacthm.formulas.programs.walk import ELEMENTARY
from exacthm.formulas.ranges import Range
from exacthm.numbers.decimals import midpoint
from exacthm.prover.deadline import poll

Potential: TypeAlias = Mapping[Piece, Expr]  # 0 in a piece that it leaves out
State: TypeAlias = Mapping[Expr, Expr]  # in the constants
_BITS = 200
ROUNDING = fmpq(1, 2 ** (_BITS // 2))  # what `nearly` may be off by
_LARGE, _HUGE = 23, 1200
_SMALL_POINTS = 12


@lru_cache(maxsize=4096)
def _without_functions(value: Expr) -> tuple[Expr, dict[Expr, Expr]]:
    names = {call: sympy.Dummy() for call in value.atoms(*ELEMENTARY.values())}
    return value.xreplace(names), names


def nearly(value: Expr, point: Point) -> fmpq:
    """Exact, but that exp, log and sqrt are rounded. ArithmeticError if there is no value."""
    plain, names = _without_functions(value)
    rounded = {}
    for call, name in names.items():
        if not call.free_symbols <= point.keys():
            raise ArithmeticError(f"{call} is within a sum")
        with ctx.workprec(_BITS):
            ball = getattr(arb(nearly(call.args[0], point)), call.name)()
        if not ball.is_finite() or abs(ball) > arb(2) ** 100_000:
            raise ArithmeticError(f"{call} has no value")
        rounded[name] = midpoint(ball)
    found: fmpq = value_at(plain, {**point, **rounded} if rounded else point)
    return found


def points_of(known: Range) -> tuple[list[Point], list[Point]]:
    """Some at which the integers are as large as they may be, and some at the edges."""
    hard = [one for one in known.conditions if one.has(*ELEMENTARY.values())]
    plain = Range(known.integers, known.reals, (x for x in known.conditions if x not in hard))

    def is_admitted(point: Point) -> bool:
        with suppress(ArithmeticError):
            return all(nearly(one, point) for one in hard)
        return False

    def some(count: int, *more: Expr) -> list[Point]:
        return list(islice(filter(is_admitted, plain.points(*more)), count))

    def at_least(least: int, names: Sequence[Expr]) -> list[Expr]:
        sizes: list[Expr] = []
        for name in names:
            sizes += [name >= least] if some(1, *sizes, name >= least) else []
        return sizes

    def beyond(least: int, count: int) -> list[Point]:
        sizes = at_least(least, names)
        roomy = (x.gts - x.lts >= 4 for x in plain.conditions if _compares_sizes(x, known))
        return some(count, *sizes, *roomy) or some(count, *sizes)

    names = sorted(known.integers, key=lambda x: x.name.islower())  # sizes before starts
    large = [*beyond(_LARGE, 4), *beyond(_HUGE, 1)]
    least = [name <= 1 + n for name in known.integers for n in range(3)]
    small = [*filter(is_admitted, plain.edges()), *some(_SMALL_POINTS)]
    small += (point for bound in least for point in some(2, bound))
    huge = at_least(_HUGE, names[:1])
    small += filter(is_admitted, plain.edges(*huge))
    small += (point for name in names[1:] for point in some(1, *huge, name >= 5, name <= 9))
    distinct = {tuple(point.values()): point for point in small if point not in large}
    return large, list(distinct.values())


def _compares_sizes(condition: Expr, known: Range) -> bool:
    return hasattr(condition, "gts") and len(condition.free_symbols & set(known.integers)) > 1


class Going:
    """A region of a piece in which the walk takes one kind of step."""

    def __init__(self, invariant: Invariant, piece: Piece, region: Region, visit: Visit) -> None:
        self.walk, self.conditions = invariant.walk, invariant.conditions
        self.piece, self.region, self.visit = piece, region, visit
        self.phase = as_expressions(region.fixed)
        commands = 1 if self.walk.has_rates else len(visit.step.totals)
        self.source = commands * visit.step.earned  # what the drift is compared with
        self.moves = [
            (taken.weight, as_expressions(taken.move.values), there) for taken, there in visit.moves
        ]

    def drift(self, potential: Potential) -> Expr:
        def value(piece: Piece) -> Expr:
            return potential.get(piece, sympy.S.Zero)

        falls = (w * (value(self.piece) - value(x).xreplace(own)) for w, own, x in self.moves)
        return sympy.Add(*falls).xreplace(self.phase)

    @cached_property
    def corners(self) -> list[State]:
        """Where as many of its bounds meet as there are counters. They may lie outside it."""
        counters = list(map(sympy.Symbol, self.walk.counters))
        own = (bound for bound in self.region.bounds if bound.has(self.walk.counters))
        found: list[State] = []
        for bounds in combinations(essential(own, self.conditions), len(counters)):
            rows = sympy.Matrix([[one.factor(x.name) for x in counters] for one in bounds])
            if not counters:
                return [self.phase]
            if rows.det() != 0:
                rests = sympy.Matrix([one.expr for one in bounds]) - rows * sympy.Matrix(counters)
                values = map(sympy.expand, rows.inv() * -rests)
                corner = {**self.phase, **dict(zip(counters, values, strict=True))}
                found += [corner] if corner not in found else []
        return found

    def holds(self, point: Point) -> bool:
        if any(point[sympy.Symbol(name)].q != 1 for name in self.walk.names):
            return False
        return all(value_at(bound.expr, point) >= 0 for bound in self.region.bounds)


class Spot(NamedTuple):
    """A state in numbers. `formula` is the same in the constants, if that is known."""

    going: Going
    point: Point
    formula: State | None


class Sample:
    """The start, and some of the states, for these `constants`."""

    def __init__(self, invariant: Invariant, steps: Sequence[Going], constants: Point) -> None:
        self.walk, self.constants = invariant.walk, constants
        self.start = self._at(as_expressions(self.walk.start))
        own = (piece for piece in invariant.pieces if piece.phase == first_phase(self.walk))
        self.first = next(
            x for x in own if all(value_at(bound.expr, self.start) >= 0 for bound in x.bounds)
        )
        self.spots = [spot for going in steps for spot in self._spots(going)]
        self._value = cache(lambda value, state: nearly(value, {**constants, **dict(state)}))

    def _at(self, state: State, point: Point | None = None) -> Point:
        point = point or self.constants
        return {**point, **{name: value_at(value, point) for name, value in state.items()}}

    def _spots(self, going: Going) -> Iterator[Spot]:
        """The corners, the states halfway between them, and a grid."""
        corners = [corner for corner in going.corners if going.holds(self._at(corner))]
        middles = ({x: (a[x] + b[x]) / 2 for x in a} for a, b in combinations(corners, 2))
        seen = []
        for state in (*corners, *middles):
            if (point := self._at(state)) not in seen and going.holds(point):
                seen.append(point)
                yield Spot(going, point, state)
        counters = list(map(sympy.Symbol, self.walk.counters))
        phase = self._at(going.phase)
        for values in product(*(self._grid(x, seen) for x in counters)):
            point = {**phase, **dict(zip(counters, map(fmpq, values), strict=True))}
            if point not in seen and going.holds(point):
                yield Spot(going, point, None)

    def _grid(self, counter: Expr, corners: Sequence[Point]) -> list[int]:
        (own,) = (one for one in self.walk.variables if one.name == counter.name)
        ends = [x[counter] for x in corners] or [value_at(x.expr, self.constants) for x in own[1:3]]
        low, high = int(min(ends)), int(max(ends))
        near, parts = (4, 8) if len(self.walk.counters) == 1 else (2, 2)
        found = {x for n in range(near) for x in (low + n, high - n)}
        found |= {low + (high - low) * n // parts for n in range(parts)}
        return sorted(x for x in found if low <= x <= high)

    def value(self, potential: Potential, piece: Piece, point: Point) -> fmpq:
        state = tuple((x, point[x]) for x in map(sympy.Symbol, self.walk.names))
        return self._value(potential.get(piece, sympy.S.Zero), state)

    def tidy(self, value: Expr) -> Expr:
        """Neighbouring sums cancel, and each factor is positive here."""
        with suppress(ArithmeticError, KeyError, NoFormulaError, Rejected):
            terms = Terms(self.start)
            return terms.expression(terms.form(value))
        return value

    def at_start(self, potential: Potential) -> fmpq:
        return self.value(potential, self.first, self.start)

    def drift(self, potential: Potential, spot: Spot) -> fmpq:
        poll()
        going, point, _ = spot
        here, total = self.value(potential, going.piece, point), fmpq(0)
        for weight, values, there in going.moves:
            if values:
                after = self.value(potential, there, self._at(values, point))
                total += nearly(weight, point) * (here - after)
        return total


def shown(point: Point) -> str:
    return ", ".join(f"{name} = {value}" for name, value in point.items())
