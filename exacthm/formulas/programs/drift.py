"""A certificate for a bound on a program's mean, by the drift theorem.

A potential is guessed and scaled, then tried at samples. Only one that passes goes to the prover.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

import sympy
from flint import fmpq
from sympy import Expr

from exacthm.checker.programs import SIDES, ProgramStatement, StatementData, term
from exacthm.errors import NoFormulaError, Rejected, quoted
from exacthm.formulas.programs import certifying
from exacthm.formulas.programs.inequalities import Inequalities
from exacthm.formulas.programs.linear import Linear, as_expressions
from exacthm.formulas.programs.pieces import Invariant, Piece
from exacthm.formulas.programs.potentials import Shapes, read_potential
from exacthm.formulas.programs.ranks import set_ranks
from exacthm.formulas.programs.reachable import invariant as reachable
from exacthm.formulas.programs.regions import Region, essential, leaves, split
from exacthm.formulas.programs.samples import (
    ROUNDING,
    Going,
    Potential,
    Sample,
    Spot,
    nearly,
    points_of,
    shown,
)
from exacthm.formulas.programs.scaling import combined, scaled
from exacthm.formulas.programs.spelling import written
from exacthm.formulas.programs.steps import Fault
from exacthm.formulas.programs.walk import (
    ELEMENTARY,
    Move,
    Unphased,
    Walk,
    expression,
    whole_bounds,
)
from exacthm.formulas.ranges import Range
from exacthm.numbers.printing import decimal
from exacthm.prover.steps import Step

_STRETCHES = tuple(map(sympy.Rational, ("9/8", "5/4", "3/2", "2", "3", "4")))
_MOST_PROOFS = 4  # so many potentials go to the prover
_MOST_SMALL = 3  # so many small values of a constant may each have a potential of their own
_MOST_SPLITS = 2
_LARGEST = 45  # operations in a potential; the prover is slow on a larger one, and seldom succeeds


class Found(NamedTuple):
    """Pieces whose `first` is a potential that passes at the samples, and the bound that it gives."""

    pieces: Sequence[Piece]
    bound: Expr


def bound_certificate(
    statement: StatementData,
    conditions: Sequence[str],
    op: str,
    bound: str | None,
    potential: str = "",
) -> Step:
    """Its one case is `mean op bound`. With no bound, it has the best that a potential gives.

    It raises `Rejected` with the reason if none is found, and `InputError` for a bad potential.
    """
    if SIDES.get(op, "==") == "==":
        raise Rejected(f"a drift argument gives a bound, and {quoted(op)} is none")

    def stated(claimed: str) -> StatementData:
        return {**statement, "cases": [{"claim": [f"mean {op} {claimed}"], "for": [*conditions]}]}

    program = ProgramStatement.read(stated(bound or "0"))
    failure = None
    try:
        names, constants = program.state_names, program.constants()
        given = read_potential(potential, names, constants) if potential.strip() else None
        search = _Search.of(program, given)
        points = [sample.constants for sample in search.samples]
        inequalities = Inequalities(search.walk, program.cases[0].conditions, points)
        for found in islice(search.run(expression(term(bound)) if bound else None), _MOST_PROOFS):
            solution = search.solution(found.pieces, inequalities.plans)
            try:
                return certifying.certificate(stated(bound or written(found.bound)), [solution])
            except Rejected as error:
                values = dict.fromkeys(x["first"] for x in solution.written.values())
                own = " or ".join(text for text in values if text != "0")
                failure = failure or f"the potential {own} seems to serve, but {error}"
    except (Fault, NoFormulaError) as error:
        raise Rejected(failure or str(error)) from None
    raise Rejected(failure or search.obstacle())


def _size(potential: Potential) -> int:
    return max((sympy.count_ops(value) for value in set(potential.values())), default=0)


def _names(potentials: Sequence[Potential]) -> set[Expr]:
    return {name for one in potentials for value in one.values() for name in value.free_symbols}


class _Search:
    """For the constants that meet the conditions in `known`, whose linear ones are in `region`."""

    def __init__(
        self, walk: Walk, known: Range, region: Region, is_upper: bool, given: Expr | None
    ) -> None:
        self.walk, self.known, self.is_upper, self.given = walk, known, is_upper, given
        self.sign = 1 if is_upper else -1
        large, small = points_of(known)
        if not large:
            raise Rejected("no values were found that meet the conditions")
        self.invariant = invariant = reachable(walk, region, 0)
        for leaf in leaves(split(region, invariant.start)):
            if leaf.outcome.is_lost:
                raise Rejected("the target is never met, for some values that meet the conditions")
        if any(piece.is_lost for piece in invariant.pieces):
            raise Rejected("the walk may come to a state from which the target is never met")
        self.steps = [
            Going(invariant, piece, leaf.region, leaf.outcome)
            for piece in invariant.pieces
            for leaf in invariant.visits(piece)
            if leaf.outcome.step.rule == "step"
        ]
        self.samples = [Sample(invariant, self.steps, point) for point in (*large, *small)]
        self.large = self.samples[: len(large)]
        self.may_vanish = list(self._vanishing_moves())
        self.nearest: tuple[Expr, Sample] | None = None  # a bound that holds, and where it is weak
        self.exception: tuple[Expr, Sample] | None = None  # one that is enough, and where it fails

    @classmethod
    def of(cls, program: ProgramStatement, given: Expr | None) -> _Search:
        walk = (Walk if program.variables[1:] else Unphased).of_statement(program)
        (case,) = program.cases
        conditions = (sympy.Rel(expression(x), expression(y), op) for x, op, y in case.conditions)
        known = Range(map(sympy.Symbol, walk.integers), map(sympy.Symbol, walk.reals), conditions)
        region = Region(whole_bounds(walk, case.conditions))
        return cls(walk, known, region, SIDES[case.claims[0].op] == ">=", given)

    def _spots(self) -> Iterator[tuple[Sample, Spot]]:
        return ((sample, spot) for sample in self.samples for spot in sample.spots)

    def _vanishing_moves(self) -> Iterator[Move]:
        """It raises `Rejected` if the conditions do not make a chain."""
        for _, (going, point, _) in self._spots():
            for taken, _ in going.visit.moves:
                try:
                    weight = nearly(taken.weight, point)
                except ArithmeticError:
                    raise Rejected(
                        f"{written(taken.weight)} has no value at {shown(point)}"
                    ) from None
                if weight < 0:
                    name = "rate" if self.walk.has_rates else "chance"
                    raise Rejected(
                        f"the {name} {written(taken.weight)} is negative at {shown(point)}, which "
                        "the conditions allow"
                    )
                yield from [taken.move] if weight == 0 else []

    def run(self, bound: Expr | None, splits: int = _MOST_SPLITS) -> Iterator[Found]:
        """Those that serve as they are come first, and then those that fail at small sizes."""
        candidates = self._candidates(bound)
        if bound is None:
            candidates = iter(sorted(candidates, key=self._weakness))
        partial = []
        for potential in candidates:
            at_start = self._at_start(potential)
            claimed = at_start if bound is None else bound
            if not all(self._is_within(potential, claimed, x) for x in self.large):
                weak = next(x for x in self.large if not self._is_within(potential, claimed, x))
                if self.nearest is None or self._is_within(potential, self.nearest[0], weak):
                    self.nearest = at_start, weak
            elif not (
                failed := [x for x in self.samples if not self._serves(potential, claimed, x)]
            ):
                yield Found(self._pieces(potential), claimed)
            elif splits:
                partial.append((potential, claimed, failed))
                self.exception = self.exception or (at_start, failed[0])
        for potential, claimed, failed in partial[:_MOST_PROOFS]:
            yield from islice(self._by_cases(potential, claimed, failed, splits - 1), 1)

    def _candidates(self, bound: Expr | None) -> Iterator[Potential]:
        """Each has the drift that it needs at the large samples."""
        if not self.steps or (bound is not None and not self.is_upper):
            yield {}
        seen = []
        for potential in self._guesses(bound):
            if potential not in seen and _size(potential) <= _LARGEST:
                seen.append(potential)
                yield from self._stretched(potential)

    def _guesses(self, bound: Expr | None) -> Iterator[Potential]:
        """Those that are hard to prove are put off: long ones, and those with a sum or more names."""
        shapes, later = Shapes(self.steps, self.large[0]), list[Potential]()
        for span in shapes.found(bound) if self.given is None else shapes.given(self.given):
            if not (found := self._scaled(span)):
                continue
            has_sum = any(value.has(sympy.Sum) for shape in span for value in shape.values())
            for potential in (*self._up_to(bound, span), *found):
                is_long = _size(potential) > max(map(_size, found))
                if has_sum or is_long or _names([potential]) - _names(found):
                    later.append(potential)
                else:
                    yield potential
        if self.given is not None and self.is_upper:
            yield from self._multiplicative(shapes.everywhere([self.given])[0])
        yield from later

    def _up_to(self, bound: Expr | None, span: Sequence[Potential]) -> Iterator[Potential]:
        """One shape, with all the room that the bound leaves."""
        if bound is None or span[1:] or (at_start := self._at_start(span[0])) == 0:
            return
        scales = [bound / at_start]
        if isinstance(at_start, sympy.harmonic):  # it stands for a logarithm too
            growing = sorted(bound.atoms(sympy.harmonic, ELEMENTARY["log"]), key=str)
            scales += (sympy.expand_mul(bound).coeff(one) for one in growing)
        for scale in map(sympy.factor, scales):
            if scale != 0 and not scale.atoms(sympy.Function, sympy.Sum):
                yield combined([self.large[0].tidy(scale)], span)

    def _multiplicative(self, given: Potential) -> Iterator[Potential]:
        """If g falls by the share 1/c of itself, then c·(1 + log(g/least)) falls by 1."""
        sample = self.large[0]
        if not given or (found := scaled([given], sample, True, given)) is None:
            return
        corners = (spot for spot in sample.spots if spot.formula is not None)
        going, _, lowest = min(corners, key=lambda x: sample.value(given, x.going.piece, x.point))
        value = given[going.piece]
        if value.has(ELEMENTARY["log"]):
            return
        logarithm = ELEMENTARY["log"](value / value.xreplace(lowest))
        scale = sympy.cancel(found[going.piece] / value)
        yield dict.fromkeys(given, scale * (1 + logarithm))

    def _scaled(self, span: Sequence[Potential]) -> list[Potential]:
        found: list[Potential] = []
        for sample in self.large:
            if found and self._slack(found[-1], sample) >= 1:
                continue
            if (potential := scaled(span, sample, self.is_upper)) is None:
                break
            if potential not in found:
                found.append(potential)
        if found[1:] and self.is_upper:  # which is the larger depends on the constants
            found.append(combined([1, 1], found[:2]))
        return found

    def _stretched(self, potential: Potential) -> Iterator[Potential]:
        """Its drift may be worst at a state that is no corner. No factor helps if that grows with N."""
        slack = fmpq(1)
        for sample in self.large:
            own = self._slack(potential, sample)
            if own <= 0 or (sample is self.large[-1] and own < slack * fmpq(3, 4)):
                return
            slack = min(slack, own)
        if slack >= 1:
            yield potential
        else:
            enough = (x for x in _STRETCHES if slack * x.p > x.q * fmpq(21, 20))
            yield from (combined([x**self.sign], [potential]) for x in islice(enough, 1))

    def _slack(self, potential: Potential, sample: Sample) -> fmpq:
        """1 if the drift is as it should be; or else what share it is of that, at the worst state."""
        worst = fmpq(1)
        try:
            for spot in sample.spots:
                drift, needed = sample.drift(potential, spot), nearly(spot.going.source, spot.point)
                if self.sign * (drift - needed) < -ROUNDING:
                    if min(drift, needed) <= 0:
                        return fmpq(0)
                    worst = min(worst, (drift / needed) ** self.sign)
        except ArithmeticError:
            return fmpq(0)
        return worst

    def _is_within(self, potential: Potential, bound: Expr, sample: Sample) -> bool:
        try:
            gap = nearly(bound, sample.constants) - sample.at_start(potential)
        except ArithmeticError:
            return False
        return bool(self.sign * gap >= -ROUNDING)

    def _serves(self, potential: Potential, bound: Expr, sample: Sample) -> bool:
        return self._is_within(potential, bound, sample) and self._slack(potential, sample) >= 1

    def _at_start(self, potential: Potential) -> Expr:
        own = potential.get(self.large[0].first, sympy.S.Zero)
        return own.xreplace(as_expressions(self.walk.start))

    def _weakness(self, potential: Potential) -> fmpq:
        return self.sign * self.large[-1].at_start(potential)

    def _pieces(self, potential: Potential, *bounds: Linear) -> list[Piece]:
        """Within these further bounds on the constants."""
        region = self.invariant.conditions.narrowed(*bounds)
        fixed = as_expressions(region.equations(self.walk.integers)) if bounds else {}
        return [
            replace(
                piece,
                bounds=(*bounds, *essential(piece.bounds, region)),
                values={"first": potential.get(piece, sympy.S.Zero).xreplace(fixed)},
            )
            for piece in self.invariant.pieces
            if not piece.region(region).is_empty
        ]

    def _by_cases(
        self, potential: Potential, bound: Expr, failed: Sequence[Sample], splits: int
    ) -> Iterator[Found]:
        """Each small value of one constant has a potential of its own."""
        for count, name in product(range(1, _MOST_SMALL + 1), self.known.integers):
            size, region = Linear.named(name.name), self.invariant.conditions
            least = int(min(sample.constants[name] for sample in self.samples))
            beyond = size - least - count
            if not region.implies(size - least) or region.narrowed(beyond).is_empty:
                continue
            if any(sample.constants[name] >= least + count for sample in failed):
                continue
            pieces = self._pieces(potential, beyond)
            for value in range(least, least + count):
                bounds = size - value, -size + value
                known = self.known.copy()
                known.conditions.append(sympy.Eq(name, value))
                search = _Search(self.walk, known, region.narrowed(*bounds), self.is_upper, None)
                if (own := next(search.run(bound, splits), None)) is None:
                    return
                pieces += (replace(x, bounds=(*bounds, *x.bounds)) for x in own.pieces)
            yield Found(pieces, bound)

    def solution(self, pieces: Sequence[Piece], hints: certifying.Hints) -> certifying.Solution:
        """An upper bound needs no rank if each step costs something."""
        is_free = any(nearly(spot.going.source, spot.point) <= 0 for _, spot in self._spots())
        is_ranked = is_free or not self.is_upper
        walk = self.walk.doubting(self.may_vanish)
        invariant = Invariant(walk, self.invariant.conditions, pieces)
        if is_ranked:
            set_ranks(invariant)
        values = {x: {"chance": "1", "first": written(x.values["first"])} for x in pieces}
        return certifying.Solution(invariant, values, is_ranked, hints=hints)

    def obstacle(self) -> str:
        sign = "<=" if self.is_upper else ">="
        if self.exception is not None:
            bound, sample = self.exception
            return (
                f"a potential gives mean {sign} {written(bound)} at some values, but none that "
                f"serves was found for {shown(sample.constants)}"
            )
        if self.nearest is not None and self.nearest[0] != 0:
            bound, sample = self.nearest
            whose = "the best potential that was found" if self.given is None else "the potential"
            at = f" at {shown(sample.constants)}" if sample.constants else ""
            return (
                f"{whose} gives only mean {sign} {written(bound)}, which "
                f"is weaker than the bound{at}"
            )
        if self.given is None:
            return "no potential was found among the linear, quadratic and harmonic ones; give one"
        own = dict.fromkeys((going.piece for going in self.steps), self.given)
        everywhere = dict.fromkeys(self.invariant.pieces, self.given)
        drifts = []
        for sample, spot in self._spots():
            try:
                sample.drift(own, spot)
            except ArithmeticError:
                return f"the potential has no value at or next to {shown(spot.point)}"
            try:
                drifts.append((sample.drift(everywhere, spot), spot.point))
            except ArithmeticError:  # it needs no value at the target
                drifts.append((sample.drift(own, spot), spot.point))
        drift, point = min(drifts, key=lambda pair: self.sign * pair[0])
        return (
            f"the potential's drift, its mean fall in one step, is {decimal(drift, 4)} at "
            f"{shown(point)}; no scale was found that makes it at {'least' if self.is_upper else 'most'} "
            "a step's cost at all states"
        )
