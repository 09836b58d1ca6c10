"""The time before a wall as a double sum, written as the paper writes it.

This is for summands that `Sums` cannot close: those with a binomial, and those with a power in a
rate. The step down to state i is the tail of the stationary law beyond i, over the flow there.
"""

from math import prod

import sympy
from sympy import Expr

from exacthm.formulas.corridors import Corridor
from exacthm.formulas.products import with_binomials_filled
from exacthm.formulas.ranges import Range
from exacthm.formulas.signs import Demand, States, holds_throughout
from exacthm.formulas.summation import Sums
from exacthm.symbolic.sums import unevaluated


class DoubleSums:
    """Arguments and results are functions of `k`, the number of steps from the near end.

    With `fixed_limits`, an inner sum whose terms vanish past its top keeps its limits still, so
    that the printed text is safe to paste into SymPy: see `symbolic.sums.Sum`.
    """

    def __init__(self, corridor: Corridor, known: Range, k: Expr, fixed_limits: bool) -> None:
        self.known, self.k, self.fixed_limits = known, k, fixed_limits
        # The binomials are those of the whole line, so the states past the near end count too.
        self.skipped = _past_near_end(corridor, known)
        self.top = corridor.length + self.skipped
        state = corridor.state(k - self.skipped)
        self.toward, away = (r.subs(corridor.i, state) for r in (corridor.toward, corridor.away))
        self.factor = None if away == 0 else self._product(away / self.toward)

    @property
    def is_binomial(self) -> bool:
        """Whether the summing factor has binomials above the line, and no factorial."""
        assert self.factor is not None
        above, below = sympy.fraction(self.factor)
        has_others = below.has(sympy.binomial) or self.factor.has(sympy.factorial)
        return bool(above.has(sympy.binomial) and not has_others)

    def _product(self, ratio: Expr) -> Expr:
        """ratio(1)…ratio(k − 1)."""
        k, sums = self.k, Sums(self.known, self.top)
        factors = sympy.Mul.make_args(sympy.factor(ratio))
        rational = prod((f for f in factors if f.is_rational_function()), start=sympy.S.One)
        others = prod((f for f in factors if not f.is_rational_function()), start=sympy.S.One)
        constant, varying = others.as_independent(k, as_Add=False)
        closed = sums.expression(sums.product(sums.atoms.form(rational))) * constant ** (k - 1)
        if varying == 1:
            return closed
        n = self.known.index("nq", k)
        return closed * sympy.Product(varying.xreplace({k: n}), (n, 1, k - 1))

    def solve(self, source: Expr) -> tuple[Expr, Expr]:
        """The solution that is 0 at the near end, and its step."""
        k = self.k
        source = source.xreplace({k: k - self.skipped})
        if self.factor is None:
            j = self.known.index("jlmnq", source, k)
            step = source / self.toward
            value = unevaluated(step.xreplace({k: j}), j, self.skipped + 1, k)
        else:
            j = self.known.index("jlmnq", source, self.factor, k)
            i = self.known.index("lmnq", source, self.factor, k, j)
            step = self._step_to(i, j, source, self.factor)
            value = unevaluated(step, i, self.skipped, k - 1)
            step = step.xreplace({i: k - 1})
        return value.xreplace({k: k + self.skipped}), step.xreplace({k: k + self.skipped})

    def _step_to(self, i: Expr, j: Expr, source: Expr, factor: Expr) -> Expr:
        k = self.k
        weight = with_binomials_filled(factor / sympy.factor(self.toward), k)
        above, x, mass = _taken_apart(weight, k)
        below, y, flow = _taken_apart(factor, k)
        mass *= source
        # With a number for the top, the prover does not see that the further terms are 0.
        if self.fixed_limits and not self.top.is_number and _vanishes_past(mass, k, self.top):
            state, first = i + j, sympy.S.One
        else:
            state, first = j, i + 1
        tail = unevaluated((x**k * mass).xreplace({k: state}), j, first, self.top)
        return sympy.factor(above / below / y) * tail / y**i / flow.xreplace({k: i + 1})


def _past_near_end(corridor: Corridor, known: Range) -> Expr:
    """The steps from the near end to the edge of the line, or 0 if a rate may vanish on them."""
    edge = sympy.S.Zero if corridor.rising else corridor.size
    ends = (edge + 1, corridor.near.state) if corridor.rising else (corridor.near.state, edge - 1)
    rates = (corridor.up, corridor.down)
    demands = (Demand(rate, States(corridor.i, *ends), True, "") for rate in rates)
    goes_on = corridor.is_rational and all(holds_throughout(known, demand) for demand in demands)
    return -corridor.steps(edge) if goes_on else sympy.S.Zero


def _taken_apart(product: Expr, k: Expr) -> tuple[Expr, Expr, Expr]:
    """As constant·ratio**k·rest."""
    constant = ratio = rest = sympy.S.One
    for factor in sympy.Mul.make_args(product):
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        if not factor.has(k):
            constant *= factor
        elif not base.has(k) and (slope := exponent.diff(k)).is_Integer:
            constant, ratio = constant * base ** exponent.subs(k, 0), ratio * base**slope
        else:
            rest *= factor
    return constant, sympy.factor(ratio), rest


def _vanishes_past(mass: Expr, k: Expr, top: Expr) -> bool:
    """It has the factor binomial(top, k), and no other that may lack a value past the top."""
    powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(mass)]
    binomials = [base for base, _ in powers if isinstance(base, sympy.binomial)]
    return sympy.binomial(top, k) in binomials and all(
        n.is_positive and (base in binomials or base.is_polynomial(k)) for base, n in powers
    )
