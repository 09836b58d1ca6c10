"""Products and sums over the run of values that one counter of an unknown takes."""

from __future__ import annotations

import sympy
from flint import fmpq
from sympy import Expr

from exacthm.checker.normal_form import ONE, Form
from exacthm.formulas.language import opened
from exacthm.formulas.programs.equations import NoSolution, System, Unknown
from exacthm.formulas.programs.shortening import length, shortened
from exacthm.formulas.programs.terms import Terms
from exacthm.formulas.ranges import Range
from exacthm.formulas.summation import Sums
from exacthm.prover.forms import quotient
from exacthm.symbolic.sums import unevaluated


class Run:
    def __init__(self, system: System, unknown: Unknown, counter: str) -> None:
        self.system, self.unknown, self.terms = system, unknown, system.terms
        self.counter, self.x = counter, sympy.Symbol(counter)

    def product(self, ratio: Form) -> Form:
        """A function whose value at x + 1 is the ratio times that at x."""
        if not (moving := self.terms.moving(ratio, self.x)):
            return self.terms.form(self.terms.expression(ratio) ** self.x)
        if moving != {self.terms.place(self.x)}:
            raise NoSolution
        before = self._end(1) - 1
        sums = self._sums(before, terms := Terms(self.terms.example))
        own = terms.form(self.terms.plain(ratio).xreplace({self.x: before + sums.k}))
        return self.terms.form(self._back(sums, sums.product(own), before))

    def sum(self, term: Form, wall: tuple[int, int]) -> Form:
        """A function that rises by the term at each x but the first. `wall` is as in `System`."""
        terms, x = self.terms, self.x
        varying = terms.varying(term, x)
        if not terms.moving(fall := quotient(terms.put(varying, {x: x - 1}), varying), x):
            return term * terms.form(x) if fall == ONE else quotient(term, ONE - fall)
        summand = terms.plain(varying)
        offsets = (0, -1, 1) if summand.has(sympy.harmonic) else (0,)
        ways = (self._closed(summand, offset) for offset in offsets)
        best = min(ways, key=lambda way: (way.has(sympy.Sum), length(way)))
        if not best.atoms(sympy.Sum) or _depth(best) <= _depth(summand):
            return quotient(term, varying) * terms.form(best)
        return quotient(term, varying) * terms.form(self._left_open(summand, *wall))

    def _closed(self, summand: Expr, offset: int) -> Expr:
        """As far as it closes. Summation by parts needs harmonic numbers at the right `offset`."""
        before, terms = self._end(1), Terms(self.terms.example, keeps_atoms=True)
        sums = self._sums(before, terms)
        own = summand.xreplace({self.x: before + sums.k})
        for one in sorted(own.atoms(sympy.harmonic), key=str):
            if one.has(sums.k) and one.free_symbols <= own.free_symbols:
                terms.form(sympy.harmonic(one.args[0] + offset, *one.args[1:]))
        sums.adopt(form := terms.form(own))
        return self._back(sums, sums.add_up(form, "up to"), before)

    def _left_open(self, summand: Expr, side: int, beyond: int) -> Expr:
        index = self._known().index("jlmnq", summand)

        def size(body: Expr) -> int:
            return length(body.as_independent(index, as_Add=False)[1])

        example = {**self.terms.example, index: self.terms.example.get(self.x, fmpq(1))}
        moved = {n: summand.xreplace({self.x: index + n}) for n in (0, 1, -1)}
        bodies = {n: shortened(body, example, size=size) for n, body in moved.items()}
        n = min(bodies, key=lambda n: size(bodies[n]))
        if side == 1:
            return unevaluated(bodies[n], index, self._end(1) + 1 - beyond - n, self.x - n)
        return -unevaluated(bodies[n], index, self.x + 1 - n, self._end(-1) + beyond - n)

    def _end(self, side: int) -> Expr:
        """The least value for 1, and the greatest for −1."""
        for bound in self.unknown.bounds:
            if bound.factor(self.counter) == side:
                return bound.solved_for(self.counter).expr
        raise NoSolution

    def _known(self) -> Range:
        walk, conditions = self.system.invariant.walk, self.system.invariant.conditions
        outer = (bound for bound in self.unknown.bounds if not bound.has([self.counter]))
        reals = list(map(sympy.Symbol, walk.reals))
        facts = [
            *(x.expr >= 0 for x in (*conditions.bounds, *outer)),
            *(real > 0 for real in reals),
        ]
        names = (*walk.integers, *walk.names, *self.unknown.counters)
        return Range(map(sympy.Symbol, names), reals, facts)

    def _sums(self, before: Expr, terms: Terms) -> Sums:
        """Over the values after `before`."""
        return Sums(self._known(), sympy.expand(self._end(-1) - before), terms)

    def _back(self, sums: Sums, form: Form, before: Expr) -> Expr:
        return opened(sums.expression(form)).xreplace({sums.k: self.x - before})


def _depth(value: Expr) -> int:
    """Of its nested sums."""
    own = len(value.limits) if isinstance(value, sympy.Sum) else 0
    return own + max(map(_depth, value.args), default=0)
