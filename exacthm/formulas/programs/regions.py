"""Sets of integer points that meet linear bounds, and their splitting into cases.

z3 answers the questions. It is not trusted: the checker proves again all that a proof needs.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeAlias, TypeVar

import z3

from exacthm.formulas.programs.linear import Linear

Point: TypeAlias = dict[str, int]
Outcome = TypeVar("Outcome")


class Undecided(Exception):
    """A bound holds in a part of the region alone."""

    def __init__(self, bound: Linear) -> None:
        self.bound = bound


class _Solver(threading.local):
    def __init__(self) -> None:
        self.context = z3.Context()
        self.solver = z3.SimpleSolver(ctx=self.context)
        self.unknowns: dict[str, z3.ArithRef] = {}
        self.formulas: dict[Linear, z3.BoolRef] = {}

    def point(self, bounds: Iterable[Linear], one_of: Sequence[Linear] = ()) -> Point | None:
        solver, bounds = self.solver, list(bounds)
        solver.pop(solver.num_scopes())  # a time limit may have cut the last call short
        solver.push()
        formulas = list(map(self._formula, bounds))
        if one_of:
            formulas.append(z3.Or(*map(self._formula, one_of)))
        for formula in formulas:
            z3.Z3_solver_assert(self.context.ref(), solver.solver, formula.ast)
        if solver.check() == z3.unsat:
            return None
        model, names = solver.model(), {x for bound in (*bounds, *one_of) for x in bound.names}
        return {x: int(model.eval(self.unknowns[x], True).as_string()) for x in sorted(names)}

    def _formula(self, bound: Linear) -> z3.BoolRef:
        if bound not in self.formulas:
            value = z3.IntVal(bound.constant, self.context)
            for name, factor in bound.terms:
                value += factor * self.unknowns.setdefault(name, z3.Int(name, self.context))
            self.formulas[bound] = value >= 0
        return self.formulas[bound]


_SOLVER = _Solver()


class Region:
    """The points that have these `fixed` values, and meet the bounds."""

    def __init__(self, bounds: Iterable[Linear], fixed: Mapping[str, int] | None = None) -> None:
        self.fixed = {name: Linear((), value) for name, value in (fixed or {}).items()}
        self.bounds = tuple(dict.fromkeys(map(self._plain, bounds)))
        self._known: dict[Linear, bool | None] = {}
        self._seen: list[Point] = []

    def _plain(self, bound: Linear) -> Linear:
        return bound.put(self.fixed).reduced()

    def narrowed(self, *bounds: Linear) -> Region:
        found = Region((*self.bounds, *map(self._plain, bounds)))
        found.fixed = self.fixed
        found._known = {bound: known for bound, known in self._known.items() if known is not None}
        found._seen = [p for p in self._seen if all(bound.at(p) >= 0 for bound in found.bounds)]
        return found

    @cached_property
    def is_empty(self) -> bool:
        return not self._seen and self.outside() is None

    @property
    def example(self) -> Point:
        """It must not be empty."""
        assert not self.is_empty
        return self._seen[0] | {name: value.constant for name, value in self.fixed.items()}

    def outside(self, *bounds: Linear) -> Point | None:
        """A point of the region where one of the bounds fails; with none given, any point."""
        failures = [~self._plain(bound) for bound in bounds]
        for point in self._seen if bounds else ():
            if any(failure.at(point) >= 0 for failure in failures):
                return point
        if bounds and all(self._is_plainly_met(~failure) for failure in failures):
            return None
        if (found := _SOLVER.point(self.bounds, failures)) is not None:
            self._seen.append(found)
        return found

    def _is_plainly_met(self, bound: Linear) -> bool:
        if not bound.terms:
            return bound.constant >= 0
        return any(
            own.terms == bound.terms and own.constant <= bound.constant for own in self.bounds
        )

    def implies(self, *bounds: Linear) -> bool:
        return not bounds or self.outside(*bounds) is None

    def known(self, bound: Linear) -> bool | None:
        """Whether it holds throughout or fails throughout, if either."""
        if not (bound := self._plain(bound)).terms:
            return bound.constant >= 0
        if bound not in self._known:
            holds = self.implies(bound)
            self._known[bound] = holds if holds or self.implies(~bound) else None
        return self._known[bound]

    def holds(self, bound: Linear) -> bool:
        """It raises `Undecided` if the region has to be split."""
        if (known := self.known(bound)) is None:
            raise Undecided(self._plain(bound))
        return known

    def sign(self, form: Linear) -> int:
        return 1 if self.holds(form - 1) else -1 if self.holds(~form) else 0

    def attains(self, bound: Linear) -> bool:
        """Whether a bound that holds is met with equality somewhere."""
        return not self.implies(bound - 1)

    def equations(self, order: Sequence[str]) -> dict[str, Linear]:
        """Values for the names that the others determine. The earliest in `order` go first."""
        values: dict[str, Linear] = {}
        for bound in self.bounds:
            if (rest := bound.put(values).reduced()).terms and self.implies(-bound):
                name = next((name for name in order if abs(rest.factor(name)) == 1), None)
                if name is not None:
                    value = {name: rest.solved_for(name)}
                    values = {other: old.put(value) for other, old in values.items()} | value
        return values


def essential(bounds: Iterable[Linear], within: Region) -> tuple[Linear, ...]:
    """Without those that follow from the rest. The longest are dropped first."""
    kept = sorted(set(bounds), key=lambda bound: (len(bound.terms), bound))
    for bound in reversed(list(kept)):
        others = [other for other in kept if other != bound]
        if within.narrowed(*others).implies(bound):
            kept = others
    return tuple(kept)


@dataclass(frozen=True)
class Leaf(Generic[Outcome]):
    region: Region
    outcome: Outcome


@dataclass(frozen=True)
class Split(Generic[Outcome]):
    bound: Linear
    met: Tree[Outcome]
    unmet: Tree[Outcome]


Tree: TypeAlias = Leaf[Outcome] | Split[Outcome]


def split(region: Region, examine: Callable[[Region], Outcome]) -> Tree[Outcome]:
    """Until `examine` finds nothing undecided."""
    try:
        return Leaf(region, examine(region))
    except Undecided as undecided:
        bound = undecided.bound
    return Split(bound, *(split(region.narrowed(side), examine) for side in (bound, ~bound)))


def leaves(tree: Tree[Outcome]) -> Iterator[Leaf[Outcome]]:
    if isinstance(tree, Leaf):
        yield tree
    else:
        yield from leaves(tree.met)
        yield from leaves(tree.unmet)
