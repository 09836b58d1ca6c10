"""Finite sums in closed form, by a few identities whose ranges of validity are known.

SymPy's `summation` is not used: it ignores poles, and can drop the case of a ratio equal to 1.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import sympy
from sympy import Expr

from exacthm.numbers.scalars import Scalar, fewer_signs, is_zero, to_sympy
from exacthm.symbolic.indices import fresh_index

WRITTEN_OUT = 12  # a sum with at most this many terms is written term by term


class Sum(sympy.Sum):
    """A sum around another whose limits move with its index.

    SymPy's `doit` would first close the inner sum for a symbolic limit, often wrongly. This one
    waits for numbers, and then adds term by term.
    """

    def doit(self, **hints: object) -> Expr:
        *inner, (index, low, high) = self.limits
        if not (low.is_Integer and high.is_Integer):
            return self
        body = Sum(self.function, *inner) if inner else self.function
        return sympy.Add(*(body.subs(index, i).doit() for i in range(low, high + 1)))


def has_moving_limits(expression: Expr) -> bool:
    return bool(expression.has(Sum))


class _Term(NamedTuple):
    """rest(j) · ratio**j · Π binomial(n, j) over `tops`."""

    rest: Expr
    ratio: Expr
    tops: list[Expr]


def sum_of(
    term: Callable[[Expr], Scalar],
    low: Scalar,
    high: Scalar,
    avoid: Iterable[Scalar] = (),
    conditions: list[Expr] | None = None,
    names: str = "ijlmnqr",
) -> Expr:
    """term(low) + … + term(high), for high ≥ low − 1. What cannot be closed stays a `Sum`.

    The index avoids the symbols of `avoid`. A geometric ratio that must not be 1 is added to
    `conditions`.

    >>> N = sympy.Symbol("N")
    >>> sum_of(lambda j: sympy.binomial(N, j) * 2**j, 1, N)
    3**N - 1
    """
    low, high = to_sympy(low), to_sympy(high)
    count = high - low + 1
    if count.is_Integer and count <= WRITTEN_OUT:
        return sympy.Add(*(to_sympy(term(low + i)) for i in range(count)))
    j = fresh_index([low, high, *avoid], names)
    body = to_sympy(term(j))
    needed: list[Expr] = []
    closed, left = sympy.S.Zero, sympy.S.Zero
    hopeless = body.has(sympy.Sum, sympy.Product) or not is_modest(body)
    for part in [None] if hopeless else _parts(body, j):
        pair = None if part is None else _close(part, j, low, high, needed)
        if pair is None:
            return unevaluated(body, j, low, high)
        closed, left = closed + pair[0], left + pair[1]
    if conditions is not None:
        conditions += [condition for condition in needed if condition not in conditions]
    return closed + unevaluated(sympy.factor(left), j, low, high)


class SumScope:
    """For sums within sums. `symbols` are taken, and `conditions` collects what the sums assume."""

    def __init__(self, symbols: Iterable[Expr], conditions: list[Expr]) -> None:
        self.symbols = list(symbols)
        self.conditions = conditions

    def sum(self, term: Callable[[Expr], Scalar], low: Scalar, high: Scalar, names: str) -> Expr:
        def scoped(index: Expr) -> Scalar:
            # An inner sum must not reuse the index of an outer one.
            self.symbols.append(index)
            try:
                return term(index)
            finally:
                self.symbols.pop()

        return sum_of(scoped, low, high, self.symbols, self.conditions, names)

    def closed(self, formula: Expr, nested: bool = True) -> Expr:
        """With each sum closed if it can be. If `nested`, the inner ones are closed first."""
        if not formula.has(sympy.Sum):
            return formula
        if not isinstance(formula, sympy.Sum):
            return formula.func(*(self.closed(part, nested) for part in formula.args))
        *inner, (index, low, high) = formula.limits
        body = sympy.Sum(formula.function, *inner) if inner else formula.function
        scope = SumScope([*self.symbols, *body.atoms(sympy.Symbol)], self.conditions)

        def term(at: Expr) -> Expr:
            here = body.xreplace({index: at})
            return scope.closed(here) if nested else here

        return scope.sum(term, low, high, "ijlmnqr")


def tidy(expression: Expr) -> Expr:
    """Gather the multiples of each power, sum or binomial, and factor what multiplies them."""
    kinds = (sympy.Sum, sympy.Product, sympy.binomial, sympy.factorial)
    hidden: dict[Expr, Expr] = {}

    def hide(node: Expr) -> Expr:
        if isinstance(node, kinds) or (node.is_Pow and not node.exp.is_Integer):
            return hidden.setdefault(node, sympy.Dummy())
        return node.func(*map(hide, node.args)) if node.args else node

    plain = hide(expression)
    if not hidden:
        return fewer_signs(sympy.factor(plain))
    if not plain.is_polynomial(*hidden.values()):
        return expression
    gathered = sympy.Add(
        *(
            fewer_signs(sympy.factor(coefficient))
            * sympy.Mul(*(h**n for h, n in zip(hidden, powers, strict=True)))
            for powers, coefficient in sympy.Poly(plain, *hidden.values()).terms()
        )
    )
    return min(gathered, expression, key=sympy.count_ops)


def is_modest(expression: Expr) -> bool:
    """Whether its powers are small enough to multiply out."""
    return all(
        abs(p.exp) <= 2 * WRITTEN_OUT for p in expression.atoms(sympy.Pow) if p.exp.is_Integer
    )


def unevaluated(body: Expr, j: Expr, low: Expr, high: Expr) -> Expr:
    constant, varying = body.as_independent(j, as_Add=False)
    inner = varying.atoms(sympy.Sum, sympy.Product)
    moving = any(j in sympy.Tuple(*part.limits).free_symbols for part in inner)
    return body if body == 0 else constant * (Sum if moving else sympy.Sum)(varying, (j, low, high))


def _parts(body: Expr, j: Expr) -> list[_Term | None]:
    """Multiply out the sums that hold a power or a binomial in j, and take each product apart."""
    products = [sympy.S.One]
    for factor in sympy.Mul.make_args(body):
        splits = factor.is_Add and not factor.is_rational_function(j)
        products = [p * term for p in products for term in (factor.args if splits else [factor])]
    if products == [body]:
        return [_take_apart(body, j)]
    return [part for product in products for part in _parts(product, j)]


def _take_apart(product: Expr, j: Expr) -> _Term | None:
    rest, ratio, tops = sympy.S.One, sympy.S.One, []
    for factor in sympy.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if factor.is_rational_function(j) or not factor.has(j):
            rest *= factor
        elif not base.has(j) and exponent.is_polynomial(j) and sympy.degree(exponent, j) == 1:
            slope, offset = sympy.Poly(exponent, j).all_coeffs()
            rest, ratio = rest * base**offset, ratio * base**slope
        elif base.func is sympy.binomial and base.args[1] == j and exponent in (1, 2):
            if base.args[0].has(j):
                return None
            tops += [base.args[0]] * exponent
        else:
            return None
    return _Term(rest, ratio, tops)


def _close(
    term: _Term, j: Expr, low: Expr, high: Expr, needed: list[Expr]
) -> tuple[Expr, Expr] | None:
    """A closed part, and a simpler summand that is still to be summed."""
    rest, x, tops = sympy.cancel(term.rest) if term.rest.has(j) else term.rest, *term[1:]
    zero = sympy.S.Zero
    if not tops:
        if rest.is_polynomial(j):
            return _geometric(rest, x, j, low, high, needed), zero
        return None
    if high not in tops or not low.is_Integer or not 0 <= low <= 100:
        return None
    if len(tops) == 1 and low == 1 and not (constant := sympy.cancel(rest * j)).has(j):
        # Integrate the binomial theorem: Σ C(n, j)·x^j/j = Σ ((1 + x)^j − 1)/j.
        grown = sympy.factor(1 + x)
        return zero, constant * ((grown**j if grown != 0 else 0) - 1) / j
    if len(tops) == 1 and rest.is_polynomial(j) and x != -1:
        whole = _binomial_theorem(rest, x, j, high)
    elif len(tops) == 2 and x == 1 and not rest.has(j):
        whole = rest * sympy.binomial(sympy.expand(sum(tops)), high)  # Vandermonde
    else:
        return None
    head = (
        rest.subs(j, i) * x**i * sympy.Mul(*(sympy.ff(n, i) / sympy.factorial(i) for n in tops))
        for i in range(low)
    )
    return whole - sympy.Add(*head), zero


def _binomial_theorem(polynomial: Expr, x: Expr, j: Expr, n: Expr) -> Expr:
    """Σ p(j)·C(n, j)·x^j over 0…n, with p written in falling factorials by its differences."""
    factor, order = sympy.S.Zero, 0
    while polynomial != 0:
        share = sympy.ff(n, order) / sympy.factorial(order) * (x / (1 + x)) ** order
        factor += polynomial.subs(j, 0) * share
        polynomial, order = sympy.expand(polynomial.subs(j, j + 1) - polynomial), order + 1
    return sympy.factor(factor) * sympy.factor(1 + x) ** n


def _geometric(
    polynomial: Expr, x: Expr, j: Expr, low: Expr, high: Expr, needed: list[Expr]
) -> Expr:
    """Σ p(j)·x^j, by finding the polynomial q with x·q(j + 1) − q(j) = p(j)."""
    unit = is_zero(x - 1)
    if not unit and x.free_symbols:
        difference = sympy.numer(sympy.cancel(x - 1))
        needed.append(
            sympy.Ne(-difference if difference.could_extract_minus_sign() else difference, 0)
        )
    # The coefficients are hidden behind plain symbols, so that only j is ever multiplied out.
    given = sympy.Poly(polynomial, j).all_coeffs() if polynomial.has(j) else [polynomial]
    hidden, ratio = [sympy.Dummy() for _ in given], sympy.S.One if unit else sympy.Dummy()
    left, q = sympy.Poly(hidden, j), sympy.S.Zero
    while not left.is_zero:
        degree = left.degree()
        new = left.LC() * (j ** (degree + 1) / (degree + 1) if unit else j**degree / (ratio - 1))
        q += new
        left -= sympy.Poly(ratio * new.subs(j, j + 1) - new, j)
    shown = dict(zip(hidden, given, strict=True)) | ({} if unit else {ratio: x})
    upper, lower = (
        sympy.factor_terms(sympy.together(q.subs(j, end).xreplace(shown)))
        for end in (high + 1, low)
    )
    if polynomial.has(j) or unit:
        return upper * x ** (high + 1) - lower * x**low
    return fewer_signs(sympy.factor(-lower * x**low)) * (1 - x ** (high + 1 - low))
