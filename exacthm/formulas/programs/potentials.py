"""The shapes that a potential may have. A wrong guess costs only time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, combinations_with_replacement
from typing import TypeAlias

import sympy
from sympy import Expr, harmonic

from exacthm.checker.programs import term
from exacthm.checker.terms import free
from exacthm.errors import InputError
from exacthm.formulas.evaluation import value_at
from exacthm.formulas.programs.linear import Linear, as_expressions, linear
from exacthm.formulas.programs.samples import Going, Potential, Sample
from exacthm.formulas.programs.walk import ELEMENTARY, expression
from exacthm.symbolic.indices import fresh_index

_ALIASES = ("D", "d", "i", "x")  # of the only variable, in a user's potential
Span: TypeAlias = Sequence[Expr]  # the potential is sought among the sums of their multiples
_MOST_UNKNOWNS = 24
_ONE = sympy.S.One


def _bases(bound: Expr | None) -> Iterator[Expr]:
    """An exponential bound names the ratio that it has in mind."""
    for power in sorted(() if bound is None else bound.atoms(sympy.Pow), key=str):
        yield from () if power.exp.is_number else (1 / power.base, power.base)


class Shapes:
    """Each is 0 at the target. `sample` is a large one."""

    def __init__(self, steps: Sequence[Going], sample: Sample) -> None:
        self.steps, self.sample, self.walk = steps, sample, sample.walk
        self.pieces = list(dict.fromkeys(going.piece for going in steps))
        self.counters = list(map(sympy.Symbol, self.walk.counters))
        gaps = (-x for parts in self.walk.target for part in parts for x in part.bounds)
        self.distances = self._never_negative([x.reduced() for x in gaps])
        ends = self._never_negative(self.walk.ranges)
        self.walls = [end for end in ends if end not in self.distances]

    def _never_negative(self, forms: Sequence[Linear]) -> list[Expr]:
        own = (x for x in dict.fromkeys(forms) if x.has(self.walk.counters))
        return [x.expr for x in own if all(going.region.implies(x) for going in self.steps)]

    def everywhere(self, span: Span) -> list[Potential]:
        return [dict.fromkeys(self.pieces, shape) for shape in span]

    def given(self, potential: Expr) -> Iterator[Sequence[Potential]]:
        """The user's, up to a scale and a constant; then as a distance with a variable drift."""
        names = list(map(sympy.Symbol, self.walk.names))
        moving = potential.as_independent(*names, as_Add=True)[1]
        plain = sympy.factor_terms(moving).as_independent(*names, as_Add=False)[1]
        # Of an integer, the harmonic number has the drift that the logarithm nearly has.
        discrete = moving.replace(ELEMENTARY["log"], self._logarithm)
        spans: list[Span] = [[discrete], [potential], [moving], [discrete, _ONE], [moving, _ONE]]
        for whole in (potential, plain):
            if (form := linear(whole, self.walk.integers, self.walk.names)) is not None:
                own = [form.expr, *(x for x in self.distances if (x / whole).is_number)]
                own += (x for x in self.distances if not sympy.expand(x - whole).has(*names))
                spans += ([shape] for x in own for shape in (x, *self._of_distance(x)))
        for span in dict.fromkeys(map(tuple, spans)):
            yield self.everywhere(span)

    def _logarithm(self, value: Expr) -> Expr:
        is_whole = linear(value, self.walk.integers, self.walk.names) is not None
        return (
            harmonic(value) if is_whole and value.has(*self.counters) else ELEMENTARY["log"](value)
        )

    def found(self, bound: Expr | None) -> Iterator[Sequence[Potential]]:
        """The simplest first. Later the factors may differ from piece to piece."""
        spans = list(dict.fromkeys(tuple(span) for span in self._spans(bound) if span))
        yield from map(self.everywhere, spans)
        phases = list(dict.fromkeys(piece.phase for piece in self.pieces))
        by_phase = [[x for x in self.pieces if x.phase == phase] for phase in phases]
        by_piece = [[piece] for piece in self.pieces]
        squares = [*self.counters, *self._products()]
        rich = [self.counters, squares, *([harmonic(x), *squares] for x in self.distances[:1])]
        for groups in (by_phase, by_piece) if by_phase != by_piece else (by_piece,):
            if 1 < len(groups) <= _MOST_UNKNOWNS:
                offsets = [dict.fromkeys(group, _ONE) for group in groups]
                yield from ([*self.everywhere(x), *offsets] for x in spans if _ONE not in x)
            for span in rich:
                if 1 < len(groups) * (len(span) + 1) <= _MOST_UNKNOWNS:
                    yield [dict.fromkeys(group, x) for x in (_ONE, *span) for group in groups]

    def _products(self) -> list[Expr]:
        return [x * y for x, y in combinations_with_replacement(self.counters, 2)]

    def _spans(self, bound: Expr | None) -> Iterator[Span]:
        distances, total = self.distances, sympy.Add(*self.distances)
        distances = (
            [*distances, total] if distances[1:] and total.has(*self.counters) else distances
        )
        yield from ([x] for x in distances)
        yield self.distances
        yield [_ONE]
        yield from ([shape] for x in distances for shape in self._of_distance(x))
        yield from ([x * y] for x, y in combinations(self.distances, 2))
        yield from self._of_bound(bound)
        yield self.counters
        yield [*self.counters, _ONE]
        for x in distances:
            yield [x, x**2]
            for ratio in dict.fromkeys([*self._ratios(x), *_bases(bound)]):
                yield from (
                    [1 - ratio**x],
                    [x, 1 - ratio**x],
                    [ratio**x, _ONE],
                    [x, ratio**x, _ONE],
                )
            yield [harmonic(x), _ONE]
            yield [harmonic(x), x]
            yield [1 / x, _ONE]
        yield [*map(harmonic, self.distances), *self.distances[:1], _ONE]
        yield [*self.counters, *self._products(), _ONE]

    def _of_bound(self, bound: Expr | None) -> Iterator[Span]:
        """The bound, as a function of the state where it is one of the start."""
        values = {}
        for name, start in self.walk.start.items():
            own = [x for x in start.names if abs(start.factor(x)) == 1 and "*" not in x]
            if constant := max(own, key=str.islower, default=None):
                values[constant] = (start - Linear.named(name)).solved_for(constant)
        if bound is not None and (moved := bound.xreplace(as_expressions(values))) != bound:
            yield [moved]

    def _changes(self, distance: Expr) -> Iterator[list[tuple[Expr, Expr]]]:
        """For each kind of step at many states: each move's weight, and the fall of the distance."""
        for going in self.steps:
            if sum(spot.going is going for spot in self.sample.spots) > 3:
                falls = (sympy.expand(distance - distance.xreplace(x)) for _, x, _ in going.moves)
                yield [(move[0], fall) for move, fall in zip(going.moves, falls, strict=True)]

    def _ratios(self, distance: Expr) -> Iterator[Expr]:
        """Where the weights are constant: ratio**distance has no drift under steps of 1, and a
        constant one if the other moves go back to one state.
        """
        for moves in self._changes(distance):
            down = sympy.Add(*(weight for weight, fall in moves if fall.is_positive))
            up = sympy.Add(*(weight for weight, fall in moves if fall.is_negative))
            back = sympy.Add(*(weight for weight, fall in moves if not fall.is_number))
            if down != 0 and not any(x.has(*self.counters) for x in (down, up, back)):
                yield from [sympy.factor(down / up)] if up not in (0, down) else []
                yield from [sympy.factor(down / (down + back))] if back != 0 else []

    def _of_distance(self, distance: Expr) -> Iterator[Expr]:
        """For a multiplicative drift, a variable one, fitness levels, and a drift that fades."""
        yield harmonic(distance)
        own = [x for x in self.counters if distance.has(x)]
        if len(own) != 1 or abs(distance.coeff(own[0])) != 1:
            return
        index = fresh_index([distance, *self.counters, *self.sample.constants], "kjm")
        at_index = {own[0]: own[0] + (index - distance) * distance.coeff(own[0])}
        for going_moves in self._changes(distance):
            drift = sympy.Add(*(weight * fall for weight, fall in going_moves))
            leaving = sympy.Add(*(weight for weight, fall in going_moves if fall.is_positive))
            for speed in (sympy.factor(x.xreplace(at_index)) for x in (drift, leaving)):
                if speed.has(index) and not speed.has(*self.counters):
                    yield self._summed(1 / speed.as_independent(index)[1], index, distance)
        for other in (*self.distances, *self.walls):
            if not (width := sympy.expand(distance + other)).has(*self.counters):
                yield harmonic(distance) + harmonic(width) - harmonic(other)
                if (
                    other in self.distances
                ):  # an entropy, for a fair walk that is slow near its ends
                    yield sum(x * (harmonic(width) - harmonic(x)) for x in (distance, other))

    def _summed(self, term: Expr, index: Expr, last: Expr) -> Expr:
        """From 1. It is in harmonic numbers, if the term's poles are integers."""
        with suppress(sympy.PolynomialError, ArithmeticError, NotImplementedError):
            parts = sympy.Add.make_args(sympy.apart(term, index))
            total = sympy.Add(*(self._closed(part, index, last) for part in parts))
            forms = sympy.factor_terms(total), self.sample.tidy(total)
            return min(forms, key=sympy.count_ops).as_independent(*self.counters, as_Add=False)[1]
        return sympy.Sum(term, (index, 1, last))

    def _closed(self, part: Expr, index: Expr, last: Expr) -> Expr:
        if part.is_polynomial(index):
            return sympy.summation(part, (index, 1, last))
        factor, moving = sympy.factor(part).as_independent(index, as_Add=False)
        base, power = moving.as_base_exp()
        slope = base.diff(index)
        offset = sympy.expand(base / slope - index)
        if linear(offset, self.walk.integers, ()) is None or not power.is_Integer or power > 0:
            raise NotImplementedError
        order = () if power == -1 else (-power,)
        if value_at(offset, self.sample.constants) >= 0:
            whole = harmonic(last + offset, *order) - harmonic(offset, *order)
            return factor * slope**power * whole
        whole = harmonic(-offset - 1, *order) - harmonic(-offset - 1 - last, *order)
        return factor * (-slope) ** power * whole


def read_potential(text: str, names: Sequence[str], constants: Iterable[str]) -> Expr:
    """A user's, in the variables with these names."""
    given, known = term(text), {*names, *constants}
    aliases = {x: names[0] for x in _ALIASES if len(names) == 1 and x not in known}
    cure = f"write it in {', '.join(names)}"
    if stray := free(given) - known - aliases.keys():
        raise InputError(
            f"the potential has {min(stray)}, which is no variable or constant of the model", cure
        )
    if not free(given) & {*names, *aliases}:
        raise InputError("the potential is the same at all states", cure)
    return expression(given).xreplace({sympy.Symbol(x): sympy.Symbol(aliases[x]) for x in aliases})
