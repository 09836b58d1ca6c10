"""Sums over the states k = 1…m, closed as far as they close.

A summand is a rational function of k, times powers of products, times earlier sums. Gosper's
algorithm splits the first two into a difference and a remainder, and summation by parts takes
care of the earlier sums. A remainder 1/(k + c)ⁿ is a harmonic number; any other is a new sum.
Every result has a value at each k from 1 to m.
"""

from collections.abc import Callable, Iterator
from math import prod
from typing import Literal, NamedTuple

import sympy
from flint import fmpq, fmpq_mpoly
from sympy import Expr

from exacthm.checker.normal_form import ONE, ZERO, Form
from exacthm.formulas.atoms import (
    Atoms,
    Monomial,
    atoms_in,
    form_of,
    gathered,
    is_long,
    put_in,
    shortest,
)
from exacthm.formulas.language import Whole, opened
from exacthm.formulas.products import closed_product, shift_between, with_binomials_filled
from exacthm.formulas.ranges import Range
from exacthm.prover.forms import coefficients, degrees, factored, quotient
from exacthm.prover.telescoping import gosper
from exacthm.symbolic.sums import unevaluated

_MOST_STATES = 12  # of the example by which signs are chosen
_K = 0  # the atom of the state
Span = Literal["up to", "before", "onward"]


class _Sum(NamedTuple):
    """`rise` is its value at k less that at k − 1. It equals `other` + `offset` too."""

    rise: Form
    other: Expr | None = None
    offset: Form = ZERO


class Sums:
    def __init__(self, known: Range, last: Expr, atoms: Atoms | None = None) -> None:
        """Any `atoms` that are given must be empty."""
        self.known, self.last, self.k = known, last, known.index("kκ", last)
        small = known.points(last >= 3, last <= _MOST_STATES)
        self.atoms = atoms or Atoms(next(small, {}))
        self.atoms.example = {**self.atoms.example, self.k: fmpq(2)}
        self.state = self.atoms.atom(self.k)
        self.inside = (self.k >= 1, self.k <= last)
        self.closing = True  # or else each sum is left as it comes
        self._products: dict[int, Form] = {}  # each one's value at k + 1, over that at k
        self._sums: dict[int, _Sum] = {}
        self._poles = [self.state.top, self.atoms.form(last + 1 - self.k).top]

    def product(self, ratio: Form) -> Form:
        """ratio(1)…ratio(k − 1), for a ratio that is positive below m."""
        if self.known.implies(self.last <= 1):
            return ONE
        below = (self.k >= 1, self.k <= self.last - 1)
        rational, rest, growth = closed_product(
            self.atoms, ratio, self.known, lambda factor: self._positive(factor, below)
        )
        self._note_divisors(rational)
        self._note_divisors(rational**-1)
        if growth == ONE:
            return rational
        self._products[self.atoms.place(Whole(rest))] = growth
        return rational * self.atoms.atom(Whole(rest))

    def adopt(self, form: Form) -> None:
        """Learn how its sums and products step. The atoms must relate neighbouring values."""
        for atom in sorted(self.atoms.opaque(form) - {*self._sums, *self._products}):
            meaning, own = self.atoms.meanings[atom], form_of(((atom, 1),))
            if isinstance(meaning, sympy.Sum | sympy.harmonic) and meaning.has(self.k):
                rise = own - self.atoms.form(meaning.xreplace({self.k: self.k - 1}))
                self._sums[atom] = _Sum(rise)
                self.adopt(rise)
            elif meaning.has(self.k):
                later = self.atoms.form(meaning.xreplace({self.k: self.k + 1}))
                self._products[atom] = quotient(later, own)

    def at(self, form: Form, state: Expr) -> Form:
        values = {
            atom: self.atoms.form(opened(self.atoms.meanings[atom]).xreplace({self.k: state}))
            for atom in atoms_in(form)
            if self.atoms.meanings[atom].has(self.k)
        }
        return put_in(form, values)

    def expression(self, form: Form) -> Expr:
        """Each sum stops where that makes the whole shortest."""
        meanings = list(self.atoms.meanings)
        best = opened(self.atoms.expression(form))
        for atom in () if is_long(form) else sorted(atoms_in(form) & self._sums.keys()):
            _, other, offset = self._sums[atom]
            if other is None or atoms_in(offset) & self._sums.keys():
                continue
            moved = put_in(form, {atom: form_of(((atom, 1),)) + offset})
            before, self.atoms.meanings[atom] = self.atoms.meanings[atom], other
            if shortest(best, tried := opened(self.atoms.expression(moved))) is best:
                self.atoms.meanings[atom] = before
            else:
                best, form = tried, moved
        self.atoms.meanings[:] = meanings
        return best

    def add_up(self, term: Form, span: Span) -> Form:
        """Over 1…k, 1…k − 1 or k…m."""
        if not self.closing and term != ZERO:
            return self._left_open(term, span)
        primitive, left = self._primitive(term, span)
        closed = term - sum((factor * body for factor, body in left), ZERO)
        if span == "onward":
            whole = self.at(primitive, self.last) - primitive + closed
        else:
            whole = primitive + self.at(closed - primitive, sympy.S.One)
            whole -= closed if span == "before" else ZERO
        return sum((factor * self._left_open(body, span) for factor, body in left), whole)

    def _primitive(self, term: Form, span: Span) -> tuple[Form, list[tuple[Form, Form]]]:
        """A function that rises by the term at each k, but for the multiples of bodies listed."""
        primitive = ZERO
        left: list[tuple[Form, Form]] = []
        while parts := gathered(term, atoms_in(term) & {*self._sums, *self._products}):
            # By parts, a product of sums leaves only products of fewer or earlier sums.
            monomial = max(parts, key=lambda monomial: self._of_sums(monomial)[::-1])
            found = self._by_parts(parts[monomial], monomial, span)
            rise = ZERO if found is None else found - self._earlier(found)
            if found is None or not self._is_finite(rise):
                left += self._bodies(parts[monomial], monomial)
                term -= parts[monomial] * form_of(monomial)
            else:
                self._note_divisors(found)
                primitive, term = primitive + found, term - rise
        return primitive, left

    def _of_sums(self, monomial: Monomial) -> Monomial:
        return tuple(pair for pair in monomial if pair[0] not in self._products)

    def _by_parts(self, coefficient: Form, monomial: Monomial, span: Span) -> Form | None:
        """A function whose rise has this term, and otherwise only simpler ones."""
        growth = prod((self._products.get(atom, ONE) ** n for atom, n in monomial), start=ONE)
        remainders = [] if _K in atoms_in(growth) else list(self._remainders(coefficient))
        solved = gosper(growth, [*remainders, coefficient], _K)
        if solved is None or solved[0][-1] == ZERO:
            return None
        *shares, primitive = (
            quotient(part, solved[0][-1]) for part in (*solved[0][:-1], solved[1])
        )
        pairs = [(ZERO - share, rest) for share, rest in zip(shares, remainders, strict=True)]
        primitive += coefficient - sum((share * rest for share, rest in pairs), ZERO)
        if not self._is_finite(primitive):
            return None
        sums = (
            share * self._summed(rest, monomial, span) for share, rest in pairs if share != ZERO
        )
        return sum(sums, primitive * form_of(monomial))

    def _remainders(self, coefficient: Form) -> Iterator[Form]:
        """Partial fractions, with the poles that differ by an integer moved to one of them."""
        orders: dict[int, int] = {}
        for factor, n in factored(coefficient)[1]:
            if n < 0 and _K in degrees(factor):
                pole = self._positive(factor, self.inside)
                alike = (
                    i for i, old in enumerate(self._poles) if shift_between(old, pole) is not None
                )
                if (place := next(alike, len(self._poles))) == len(self._poles):
                    self._poles.append(pole)
                orders[place] = max(orders.get(place, 0), -n)
        for place, order in orders.items():
            for n in range(1, order + 1):
                for power in range(degrees(self._poles[place])[_K]):
                    yield self.state**power * Form.of(self._poles[place]) ** -n

    def _summed(self, remainder: Form, monomial: Monomial, span: Span) -> Form:
        """A function whose rise is remainder·monomial, or that and simpler terms."""
        sums = self._of_sums(monomial)
        if len(sums) == 1:
            ((atom, n),) = sums
            alone = remainder * quotient(form_of(monomial), form_of(sums))
            if (share := quotient(alone, self._sums[atom].rise).constant()) is not None:
                return Form.of(share / (n + 1)) * form_of(((atom, n + 1),))
        body = remainder * form_of(monomial)
        for atom, known in self._sums.items():
            if (share := quotient(body, known.rise).constant()) is not None:
                return Form.of(share) * form_of(((atom, 1),))
        if not monomial and (harmonic := self._harmonic(remainder)) is not None:
            return harmonic
        if span == "onward":
            factor, whole = self._written(body, self.k + 1, self.last)
            rise, other = ZERO - quotient(body, factor), self._written(body, self.k, self.last)[1]
            return ZERO - factor * self._new(whole, _Sum(rise, other, rise))
        factor, whole = self._written(body, sympy.S.One, self.k)
        rise, other = quotient(body, factor), self._written(body, sympy.S.One, self.k - 1)[1]
        return factor * self._new(whole, _Sum(rise, other, rise))

    def _harmonic(self, remainder: Form) -> Form | None:
        ((factor, n), *others) = factored(remainder)[1]
        if others or len(parts := coefficients(factor, _K)) != 2 or not parts[1].is_one():
            return None
        pole = self._positive(factor, self.inside)
        offset, slope = map(self.atoms.polynomial, coefficients(pole, _K))
        if not self.known.is_whole(offset) or not self.known.implies(
            slope * self.k + offset > 0, *self.inside
        ):
            return None
        rise = self.atoms.form(slope) * Form.of(pole) ** n
        last, other = (offset + self.k, -1) if slope == 1 else (offset - self.k - 1, 1)
        order = [-n] * (n != -1)
        known = _Sum(rise, sympy.harmonic(last + other, *order), rise)
        return quotient(remainder, rise) * self._new(sympy.harmonic(last, *order), known)

    def _bodies(self, coefficient: Form, monomial: Monomial) -> Iterator[tuple[Form, Form]]:
        """As multiples of summands that hold no constant sum or power."""
        for constants, part in gathered(
            coefficient, self.atoms.opaque(Form.of(coefficient.top))
        ).items():
            varying = (Form.of(f) ** n for f, n in factored(part)[1] if _K in degrees(f))
            body = prod(varying, start=ONE)
            yield quotient(part, body) * form_of(constants), body * form_of(monomial)

    def _left_open(self, body: Form, span: Span) -> Form:
        one = sympy.S.One
        ends = {"up to": (one, self.k), "before": (one, self.k - 1), "onward": (self.k, self.last)}
        factor, whole = self._written(body, *ends[span])
        rise = quotient(body if span == "up to" else self._earlier(body), factor)
        return factor * self._new(whole, _Sum(ZERO - rise if span == "onward" else rise))

    def _written(self, body: Form, low: Expr, high: Expr) -> tuple[Form, Expr]:
        """A sum, after the constant that comes out of it."""
        summand = with_binomials_filled(self.expression(body), self.k)
        index = self.known.index("jlmnq", summand, self.k)
        written = unevaluated(summand.xreplace({self.k: index}), index, low, high)
        factors = sympy.Mul.make_args(written)
        whole = next(f for f in factors if isinstance(f, sympy.Sum) and f.limits[-1][0] == index)
        return self.atoms.form(written / whole), whole

    def _new(self, meaning: Expr, known: _Sum) -> Form:
        atom = self.atoms.place(meaning)
        self._sums.setdefault(atom, known)
        return form_of(((atom, 1),))

    def _earlier(self, form: Form) -> Form:
        """Its value at k − 1."""
        values = {_K: self.state - ONE}
        for atom, growth in self._products.items():
            values[atom] = quotient(form_of(((atom, 1),)), put_in(growth, {_K: values[_K]}))
        values |= {atom: form_of(((atom, 1),)) - known.rise for atom, known in self._sums.items()}
        return put_in(form, values)

    def _positive(self, factor: fmpq_mpoly, given: tuple[Expr, Expr]) -> fmpq_mpoly:
        return -factor if self.known.implies(self.atoms.polynomial(factor) < 0, *given) else factor

    def _below(self, form: Form, wanted: Callable[[bool], bool]) -> Iterator[Expr]:
        """The plain factors of its denominator, by whether they hold k."""
        for factor, _ in form.bottom.factor()[1]:
            if not self.atoms.opaque(Form.of(factor)) and wanted(_K in degrees(factor)):
                yield self.atoms.polynomial(factor)

    def _is_finite(self, form: Form) -> bool:
        poles = self._below(form, bool)
        return all(self.known.implies(sympy.Ne(pole, 0), *self.inside) for pole in poles)

    def _note_divisors(self, form: Form) -> None:
        for factor in self._below(form, lambda varies: not varies):
            self.known.divide_by(factor)
