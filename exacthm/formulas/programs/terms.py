"""Atoms that know their neighbours, so that H(x + 1) − H(x) and 2**(x + 1)/2**x come out plain."""

from __future__ import annotations

from collections.abc import Mapping
from math import prod

import sympy
from flint import fmpq_mpoly
from sympy import Expr

from exacthm.checker.normal_form import ONE, ZERO, Form
from exacthm.formulas.atoms import Atoms, atoms_in, gathered
from exacthm.formulas.evaluation import Point, outermost
from exacthm.formulas.programs.recurrent import Recurrent
from exacthm.numbers.scalars import binomial
from exacthm.prover.forms import factored, quotient

_NEAR = 30  # atoms whose arguments differ by no more are one
_POWERS = (1, -1, 2, -2, 3, -3)  # of a base that is known already


def _steps(later: Expr, earlier: Expr) -> int | None:
    gap = sympy.expand(later - earlier)
    return int(gap) if gap.is_Integer and abs(gap) <= _NEAR else None


def _between(last: Expr, steps: int) -> list[tuple[Expr, int]]:
    """The indices that a range gains (1) or loses (−1) when its last one moves so far."""
    gained = [(last + n, 1) for n in range(1, steps + 1)]
    return gained + [(last - n, -1) for n in range(-steps)]


class Terms(Atoms):
    def __init__(self, example: Point, keeps_atoms: bool = False) -> None:
        super().__init__(example)
        self.keeps_atoms = keeps_atoms
        self._forms: dict[Expr, Form] = {}
        self._bases: list[tuple[Form, Expr]] = []

    def form(self, value: Expr) -> Form:
        if value not in self._forms:
            self._forms[value] = self._new_form(value)
        return self._forms[value]

    def _new_form(self, value: Expr) -> Form:
        if value in (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            raise ZeroDivisionError
        if isinstance(value, sympy.RisingFactorial | sympy.FallingFactorial):
            (first, count), index = value.args, self._index(value)
            sign = 1 if isinstance(value, sympy.RisingFactorial) else -1
            return self.form(sympy.Product(first + sign * (index - 1), (index, 1, count)))
        if isinstance(value, Recurrent):
            return self._recurrent(*value.args)
        if isinstance(value, sympy.factorial):
            return self._factorials(value, [(value.args[0], 1)])
        if isinstance(value, sympy.binomial) and not value.args[1].is_Integer:
            top, bottom = map(sympy.expand, value.args)
            if isinstance(plain := binomial(top, bottom), sympy.binomial):
                return self._factorials(plain, [(top, 1), (bottom, -1), (top - bottom, -1)])
        return super().form(value)

    def _harmonic(self, value: Expr) -> Form:
        """H(x) has a value wherever H(x − 2) has, so it is the better atom."""
        offset, rest = value.args[0].as_coeff_Add()
        if offset < 0 and not self.keeps_atoms:
            super()._harmonic(sympy.harmonic(rest, *value.args[1:]))
        return super()._harmonic(value)

    def _recurrent(self, n: Expr, *factors: Expr) -> Form:
        """In terms of as many neighbours as there are factors, from the first that was met."""
        own = (
            x.args[0] for x in self.meanings if isinstance(x, Recurrent) and x.args[1:] == factors
        )
        steps = next((x for x in (_steps(n, first) for first in own) if x is not None), 0)
        order = len(factors)
        if n.is_Integer and -order < n <= 0:
            return ONE if n == 0 else ZERO
        if not n.is_Integer and 0 <= steps < order:
            return self.atom(Recurrent(n, *factors))
        is_later = n > 0 if n.is_Integer else steps > 0
        last = n if is_later else n + order
        terms = (c * Recurrent(last - i, *factors) for i, c in enumerate(factors, 1))
        if is_later:
            return self.form(sympy.Add(*terms))
        return self.form((Recurrent(last, *factors) - sympy.Add(*list(terms)[:-1])) / factors[-1])

    def _index(self, value: Expr) -> Expr:
        taken = {symbol.name for symbol in (*self.example, *value.atoms(sympy.Symbol))}
        names = ("n", "q", *(f"n{place}" for place in range(len(taken))))
        return sympy.Symbol(next(name for name in names if name not in taken))

    def _factorials(self, value: Expr, parts: list[tuple[Expr, int]]) -> Form:
        """A factorial or a binomial, which is the product of these powers of factorials."""
        for known in (one for one in self.meanings if one.func is value.func):
            olds = (*known.args, known.args[0] - known.args[-1])
            steps = [_steps(new, old) for (new, _), old in zip(parts, olds, strict=False)]
            if None not in steps:
                factors = (
                    self.form(index) ** (power * sign)
                    for (_, power), old, n in zip(parts, olds, steps, strict=False)
                    for index, sign in _between(old, n or 0)
                )
                return prod(factors, start=self.atom(known))
        return self.atom(value)

    def _power(self, base: Expr, exponent: Expr) -> Form:
        if exponent.is_number or (form := self.form(base)) == ONE:
            return super()._power(base, exponent) if exponent.is_number else ONE
        if form == ZERO:
            raise ZeroDivisionError
        for known, meaning in self._bases:
            if n := next((n for n in _POWERS if known**n == form), 0):
                base, exponent = meaning, n * exponent
                break
        else:
            if form.top.is_constant() and not form.bottom.is_constant():
                form, base, exponent = form**-1, self.in_factors(form**-1), -exponent
            elif base.is_Rational and (abs(base.p) == 1 or abs(base.p) > base.q > 1):
                form, base, exponent = form**-1, 1 / base, -exponent
            self._bases.append((form, base))
        if base == -1:
            parts = sympy.expand(exponent).as_coefficients_dict().items()
            exponent = sympy.Add(*(n % 2 * part for part, n in parts))
        return super()._power(base, exponent)

    def _ranged(self, whole: Expr) -> Form:
        body, index, low, high = outermost(whole)
        is_sum = isinstance(whole, sympy.Sum)
        if (count := _steps(high + 1, low)) is not None and count < 0:
            raise ZeroDivisionError
        for known in () if count is not None else list(self.meanings):
            if not isinstance(known, sympy.Sum if is_sum else sympy.Product):
                continue
            own_body, own, first, last = outermost(known)
            below, above = _steps(low, first), _steps(high, last)
            if below is None or above is None or own_body.xreplace({own: index}) != body:
                continue
            changes = [*_between(last, above), *((i, -n) for i, n in _between(first - 1, below))]
            parts = [(self.form(body.xreplace({index: i})), n) for i, n in changes]
            if is_sum:
                return sum((part * Form.of(n) for part, n in parts), self.atom(known))
            return prod((part**n for part, n in parts), start=self.atom(known))
        return super()._ranged(whole)

    def _is_negative(self, factor: Expr) -> bool:
        """The example is too large for its sums to be added up."""
        return not factor.has(sympy.Sum) and super()._is_negative(factor)

    def moving(self, form: Form, symbol: Expr) -> set[int]:
        """Its atoms that change with the symbol."""
        return {atom for atom in atoms_in(form) if symbol in self.meanings[atom].free_symbols}

    def varying(self, form: Form, symbol: Expr) -> Form:
        """Its factors that change with the symbol."""
        parts = (Form.of(factor) ** n for factor, n in factored(form)[1])
        return prod((part for part in parts if self.moving(part, symbol)), start=ONE)

    def put(self, form: Form, values: Mapping[Expr, Expr]) -> Form:
        """With these values for symbols, all at once."""
        moving = {atom for symbol in values for atom in self.moving(form, symbol)}
        images = {atom: self.form(self.meanings[atom].xreplace(values)) for atom in moving}

        def image(polynomial: fmpq_mpoly) -> Form:
            terms = gathered(Form.of(polynomial), moving).items()
            return sum((prod((images[a] ** n for a, n in own), start=c) for own, c in terms), ZERO)

        return quotient(image(form.top), image(form.bottom)) if moving else form

    def plain(self, form: Form) -> Expr:
        """Quickly, and not for reading."""
        return self.polynomial(form.top) / self.polynomial(form.bottom)

    def tidy(self, value: Expr) -> Expr:
        """Twice, since SymPy may merge powers that were apart."""
        return self.expression(self.form(self.plain(self.form(value))))
