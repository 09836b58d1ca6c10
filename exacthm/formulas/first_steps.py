"""Solve a birth-death chain's first-step equations, for any rational rates.

Count the states k = 1…m from an end where the walk stops. With D(k) = f(k) − f(k − 1), each moment
solves toward(k)·D(k) − away(k)·D(k + 1) = source(k). Times the summing factor, that is one sum for
D and one more for f.
"""

from typing import NamedTuple

import sympy
from sympy import Expr

from exacthm.checker.normal_form import ONE, ZERO, Form
from exacthm.formulas.atoms import atoms_in, gathered, harmonic_parts, is_long, put_in, shortest
from exacthm.formulas.corridors import Corridor
from exacthm.formulas.double_sums import DoubleSums
from exacthm.formulas.laws import Law
from exacthm.formulas.ranges import Range
from exacthm.formulas.summation import Sums
from exacthm.numbers.scalars import to_sympy
from exacthm.prover.forms import quotient
from exacthm.solvers.problem import Level
from exacthm.solvers.structured.sized import Binomial, Even
from exacthm.symbolic.sums import unevaluated


class Solution(NamedTuple):
    value: Form
    step: Form


class Moments:
    """E[T^k; hit] for k < count, from each state. Between two stops `scale` is harmonic.

    Sums are closed only in the first `closed` of them. `fixed_limits` is as in `DoubleSums`.
    """

    def __init__(
        self, corridor: Corridor, known: Range, count: int, closed: int, fixed_limits: bool = False
    ) -> None:
        self.corridor, self.known = corridor, known
        self.sums = sums = Sums(known, corridor.length)
        self.toward, self.away = (
            sums.atoms.form(rate.subs(corridor.i, corridor.state(sums.k)))
            for rate in (corridor.toward, corridor.away)
        )
        self.factor = ZERO
        if corridor.is_rational and self.away != ZERO:
            self.factor = sums.product(quotient(self.away, self.toward))
        self.double_sums = self._double_sums(fixed_limits) if count > 1 else None
        near, far = (Form.of(int(end.kind == "target")) for end in (corridor.near, corridor.far))
        chance = Solution(near, ZERO)
        if not corridor.walled:
            self.scale = self._summed(self.factor**-1)
            self.total = self._beyond(self.scale, ZERO)
            share = quotient(far - near, self.total)
            chance = Solution(near + share * self.scale.value, share * self.scale.step)
        self.solutions = [chance]
        if count > 1:
            sums.closing = closed > 1
            self.solutions.append(self._solved(chance.value))
        if count > 2:
            sums.closing = closed > 2
            self.solutions.append(self._solved(Form.of(2) * self.solutions[1].value - chance.value))

    def _double_sums(self, fixed_limits: bool) -> DoubleSums | None:
        """For rates with powers, and for binomials up to a wall that do not telescope."""
        corridor, sums = self.corridor, self.sums
        if not corridor.is_rational:
            return DoubleSums(corridor, self.known, sums.k, fixed_limits)
        if not (corridor.walled and sums.expression(self.factor).has(sympy.binomial)):
            return None
        found = DoubleSums(corridor, self.known, sums.k, fixed_limits)
        if not found.is_binomial:
            return None
        tail = sums.add_up(quotient(self.factor, self.toward), "onward")
        return found if sums.expression(tail).has(sympy.Sum) else None

    def _summed(self, step: Form) -> Solution:
        return Solution(self.sums.add_up(step, "up to"), step)

    def _beyond(self, solution: Solution, source: Form) -> Form:
        """The value at the far stop that the last state's equation asks for."""
        onward = quotient(self.toward * solution.step - source, self.away)
        return self.sums.at(solution.value + onward, self.corridor.length)

    def _solved(self, source: Form) -> Solution:
        """The solution that is 0 where the walk stops."""
        if self.double_sums is not None:
            parts = self.double_sums.solve(self.sums.expression(source))
            return Solution(*map(self.sums.atoms.form, parts))
        if self.away == ZERO:
            return self._summed(quotient(source, self.toward))
        flow = quotient(source * self.factor, self.toward)
        if self.corridor.walled:
            return self._summed(quotient(self.sums.add_up(flow, "onward"), self.factor))
        some = self._summed(ZERO - quotient(self.sums.add_up(flow, "before"), self.factor))
        share = quotient(self._beyond(some, source), self.total)
        return Solution(some.value - share * self.scale.value, some.step - share * self.scale.step)

    def in_state(self, form: Form) -> Expr:
        """As a function of the chain's own state."""
        steps = self.corridor.steps(self.corridor.i)
        return self.shortened(form).xreplace({self.sums.k: steps})

    def law(self, start: Level | Even | Binomial) -> Law:
        if isinstance(start, Binomial):
            return Law.of_moments(
                [sympy.S.One, *(self._binomial(f, start) for f in self.solutions[1:])]
            )
        if isinstance(start, Even):
            return self._law_of(self._averages())
        corridor, sums = self.corridor, self.sums
        steps = sympy.S.One if corridor.length == 1 else corridor.steps(to_sympy(start.level))
        if self.double_sums is not None and self.solutions[2:] and steps != 1:
            # Written out term by term, a variance from a few steps away would fill a page.
            chance, mean, square = (solution.value for solution in self.solutions)
            variance = self.shortened(square - mean**2).xreplace({sums.k: steps})
            return self._law_of([chance, sums.at(mean, steps)])._replace(variance=variance)
        return self._law_of([sums.at(solution.value, steps) for solution in self.solutions])

    def _law_of(self, values: list[Form]) -> Law:
        chance, *others = values
        means = [quotient(other, chance) for other in others]
        spreads = [square - means[0] ** 2 for square in means[1:]]
        return Law(self._chance(chance), *map(self.shortened, [*means[:1], *spreads]))

    def _averages(self) -> list[Form]:
        corridor, sums = self.corridor, self.sums
        totals = [self._total(solution) for solution in self.solutions]
        arrived = (corridor.lower.state + 1) * int(corridor.lower.kind == "target")
        totals[0] += sums.atoms.form(arrived + int(corridor.upper.kind == "target"))
        return [quotient(whole, sums.atoms.form(corridor.size + 1)) for whole in totals]

    def _total(self, solution: Solution) -> Form:
        """Over all states. `Sums` cannot add up a double sum, so its steps are counted instead."""
        sums, k, last = self.sums, self.sums.k, self.corridor.length
        if self.double_sums is None or solution.step == ZERO:
            return sums.at(sums.add_up(solution.value, "up to"), last)
        term = (last + 1 - k) * sums.expression(solution.step)
        w = self.known.index("wjl", term)
        return sums.atoms.form(unevaluated(term.xreplace({k: w + 1}), w, sympy.S.Zero, last - 1))

    def _binomial(self, solution: Solution, start: Binomial) -> Expr:
        """One more site raises the average of f by the average of k·D(k)/n, over n sites."""
        corridor, k, x = self.corridor, self.sums.k, to_sympy(start.chance)
        size, rise = corridor.size, self.sums.expression(solution.step * self.sums.state)
        if corridor.near.state != 0 or not rise.is_polynomial(k):
            value = self.in_state(solution.value)
            w = self.known.index("wjl", value)
            weight = (
                sympy.binomial(size, w)
                * sympy.cancel(x / (1 - x)) ** w
                * sympy.factor(1 - x) ** size
            )
            summand = weight * value.xreplace({corridor.i: w})
            return unevaluated(summand, w, corridor.near.state + 1, size)
        sums = Sums(self.known, size)
        none_wrong = sums.product(sums.atoms.form(1 - x)) * sums.atoms.form(1 - x)
        average, order = ZERO - sums.atoms.form(rise.subs(k, 0)) * none_wrong, 0
        while rise != 0:
            falling = sympy.ff(sums.k, order) / sympy.factorial(order)
            average += sums.atoms.form(rise.subs(k, 0) * x**order * falling)
            rise, order = sympy.expand(rise.subs(k, k + 1) - rise), order + 1
        return sums.expression(sums.at(sums.add_up(quotient(average, sums.state), "up to"), size))

    def mean_in_equilibrium(self, wrong: Expr) -> Expr:
        """For an urn in which each site is `wrong` with this chance.

        It is Σ D(k)·P(start ≥ k), and that tail is D(k) times the stationary flow down from k.
        """
        corridor = self.corridor
        state, size = corridor.i, corridor.size
        step = self.in_state(self.solutions[1].step)
        i, odds = self.known.index("lmnq", step), sympy.cancel(wrong / (1 - wrong))
        flow = odds**i * odds * corridor.down.subs(state, size) * sympy.binomial(size - 1, i)
        term = sympy.powsimp(flow * step.xreplace({state: i + 1}) ** 2, combine="exp")
        return unevaluated(term, i, corridor.near.state, size - 1) / sympy.factor(1 + odds) ** size

    def _chance(self, chance: Form) -> Expr:
        """With a geometric scale, over a denominator of the form 1 − xᴺ."""
        atoms = self.sums.atoms
        opaque = set() if self.corridor.walled else atoms.opaque(self.total)
        if len(opaque) == 1 and atoms.meanings[min(opaque)].is_Pow and atoms.opaque(chance):
            below = quotient(self.total, gathered(self.total, opaque).get((), self.total))
            above = chance * below
            if below != ONE and not atoms.opaque(
                Form.of(above.bottom / above.bottom.term_content())
            ):
                top = atoms.in_terms(above)
                top = top if atoms.opaque(above) else shortest(sympy.expand(top), top)
                return top / atoms.in_terms(below)
        return self.shortened(chance)

    def shortened(self, form: Form) -> Expr:
        """Each harmonic number stops where that makes the whole shortest."""
        atoms = self.sums.atoms
        meanings, best = list(atoms.meanings), self.sums.expression(form)
        for atom in () if is_long(form) else sorted(atoms_in(form)):
            is_constant = not meanings[atom].has(self.sums.k)
            is_movable = is_constant and isinstance(meanings[atom], sympy.harmonic)
            for step in (1, -1, 1, -1) if is_movable else ():
                before = atoms.meanings[atom]
                last, order = harmonic_parts(before)
                if not self.known.implies(last + step >= 0):
                    continue
                between = atoms.form(step / (last + max(step, 0)) ** order)
                moved = put_in(form, {atom: atoms.atom(before) - between})
                atoms.meanings[atom] = sympy.harmonic(last + step, *before.args[1:])
                if shortest(best, tried := self.sums.expression(moved)) is best:
                    atoms.meanings[atom] = before
                else:
                    best, form = tried, moved
        atoms.meanings[: len(meanings)] = meanings
        return best
