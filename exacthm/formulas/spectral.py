"""Hitting times in the Hamming scheme, as sums over its spectrum."""

from collections.abc import Callable
from functools import cache

import sympy
from sympy import Expr

from exacthm.errors import NoFormulaError
from exacthm.formulas.laws import Law
from exacthm.formulas.ranges import Range
from exacthm.numbers.parity import is_odd
from exacthm.numbers.scalars import fewer_signs, is_number, to_sympy
from exacthm.solvers.problem import Level
from exacthm.solvers.structured.hamming import SchemeProblem
from exacthm.symbolic.sums import WRITTEN_OUT, SumScope, is_modest
from exacthm.wording import option

MAX_RADIUS = 12


def shortfall(sums: SumScope, n: Expr, s: Expr, j: Expr, d: Expr) -> Expr:
    """K_j(0) − K_j(d), for the Krawtchouk polynomials K."""
    home = sympy.binomial(n, j) * (s - 1) ** j
    if d == n:
        return sympy.binomial(n, j) * ((s - 1) ** j - (-1) ** j)
    if d.is_Integer and d <= WRITTEN_OUT:
        return home * sympy.factor(1 - _shape(n, s, j, int(d)))

    def term(i: Expr) -> Expr:
        return (-1) ** i * (s - 1) ** (j - i) * sympy.binomial(d, i) * sympy.binomial(n - d, j - i)

    return home - sums.sum(term, 0, d, "ilmn")


def _shape(n: Expr, s: Expr, j: Expr, d: int) -> Expr:
    """K_j(d)/K_j(0)."""
    return sympy.Add(
        *(
            (s / (1 - s)) ** i * sympy.binomial(d, i) * sympy.ff(j, i) / sympy.ff(n, i)
            for i in range(d + 1)
        )
    )


class Spectral:
    """Theorem 3 with equal eigenvalues gathered, and the same for the variance and for a ball."""

    def __init__(self, problem: SchemeProblem, sums: SumScope, known: Range) -> None:
        self.problem, self.scheme, self.sums, self.known = problem, problem.scheme, sums, known
        self.n, self.s = to_sympy(self.scheme.size), to_sympy(self.scheme.letters)
        self.classes = 2 if self.scheme.keeps_parity() else 1
        start = problem.start
        self.level = to_sympy(start.level) if isinstance(start, Level) else None
        self.delay = int(problem.returning and self.level is None)

    def law(self, count: int) -> Law:
        if self.problem.radius != 0:
            return self._to_ball(count)
        if self.level == 0 and not self.problem.returning:
            return Law.settled(True)
        if self.classes == 2 and self.level is not None and is_odd(self.problem.start.level):  # type: ignore[union-attr]
            return Law.settled(False)
        chance = sympy.Rational(1, self.classes if self.level is None else 1)
        if count == 1:
            return Law(chance)
        mean = self.s**self.n / self.classes if self.level == 0 else self._over_gaps(self._apart)
        return Law(chance, mean + self.delay, self._variance(mean) if count > 2 else None)

    def _home(self, j: Expr) -> Expr:
        return to_sympy(self.scheme.sphere(j))

    def _apart(self, j: Expr) -> Expr:
        if self.level is None:
            return self._home(j)
        return shortfall(self.sums, self.n, self.s, j, self.level)

    def _over_gaps(self, numerator: Callable[[Expr], Expr], power: int = 1) -> Expr:
        """Σ numerator(j)/(1 − θ_j)^power, for one class of strings."""

        def term(j: Expr) -> Expr:
            gap = 1 - to_sympy(self.scheme.eigenvalue(j))
            if not (gap.is_rational_function() and is_modest(gap)):
                return numerator(j) / gap**power
            gap = min(gap, sympy.factor(gap), key=sympy.count_ops)
            return fewer_signs(numerator(j) / gap**power)

        return self.sums.sum(term, 1, self.n + 1 - self.classes, "jlmn") / self.classes

    def _variance(self, mean: Expr) -> Expr:
        """From the second derivative of G_z(start)/G_z(target) at z = 1."""
        uniform = self._over_gaps(self._home)
        if self.level == 0:
            return mean * (2 * uniform + 1 - mean)
        return 2 * self._over_gaps(self._apart, 2) + mean * (2 * uniform - 1 - mean)

    def _to_ball(self, count: int) -> Law:
        radius = self.problem.radius
        if not is_number(radius) or radius > MAX_RADIUS:
            raise NoFormulaError(
                "this rule's formula for a ball has one unknown for each radius inside it",
                f"give {option('within')} a number up to {MAX_RADIUS}",
            )
        if count == 1:
            return Law(sympy.S.One)
        is_inside = self.level is not None and self.level.is_Integer and self.level <= radius
        if count > 2 or is_inside:
            what = "return time" if is_inside else "variance of the time"
            raise NoFormulaError(
                f"this rule has no formula for the {what} to a ball", "give numbers"
            )
        if self.level is None:
            self.known.require(self.n >= radius + 1, "every start is in the target")
            parities = list(range(self.classes))
        else:
            parities = [int(self.classes == 2 and is_odd(self.problem.start.level))]  # type: ignore[union-attr]
        times = [self._to_spheres(range(first, radius + 1, self.classes)) for first in parities]
        return Law(sympy.S.One, sympy.Add(*times) / len(times) + self.delay)

    def _to_spheres(self, radii: range) -> Expr:
        """The time to the first sphere, less the multiples of the others' potentials that make it
        0 on them too; by Cramer's rule."""

        def shape(j: Expr, radius: int) -> Expr:
            return _shape(self.n, self.s, j, radius)

        @cache
        def entry(row: int | None, column: int | None) -> Expr:
            def numerator(j: Expr) -> Expr:
                first, home = shape(j, radii[0]), self._home(j)
                across = sympy.factor(first - (0 if column is None else shape(j, column)))
                if row is None:
                    return across * (self._apart(j) - home * sympy.factor(1 - first))
                return home * across * sympy.factor(first - shape(j, row))

            return self._over_gaps(numerator)

        others = list(radii[1:])
        if len(others) < 2:
            corrections = (entry(None, r) * entry(r, None) / entry(r, r) for r in others)
            return entry(None, None) - sympy.Add(*corrections)
        above, below = (
            sympy.Determinant(sympy.ImmutableMatrix([[entry(a, b) for b in side] for a in side]))
            for side in ([*others, None], others)
        )
        return above / below
