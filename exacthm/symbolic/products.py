"""Products of a rational function, written with powers and binomials."""

from collections.abc import Callable, Iterable

import sympy
from sympy import Expr

from exacthm.numbers.scalars import Scalar, symbols_of, to_sympy

_SMALL_SHIFT = 8


def fresh_index(avoid: Iterable[Scalar], names: str = "ijlmnqr") -> Expr:
    """A summation variable that no expression in `avoid` uses freely."""
    taken = {symbol.name for symbol in symbols_of(avoid)}
    candidates = (f"{name}{suffix}" for suffix in ("", *range(1, 99)) for name in names)
    return sympy.Symbol(next(name for name in candidates if name not in taken))


def product_up_to(factor: Callable[[Expr], Scalar], top: Scalar) -> Expr:
    """factor(1)·…·factor(top), for an integer top ≥ 0.

    >>> N, j = sympy.symbols("N j")
    >>> product_up_to(lambda l: 2 * (N - l + 1) / l, j)
    2**j*binomial(N, j)
    """
    top, dummy = to_sympy(top), sympy.Dummy()
    term = sympy.factor(to_sympy(factor(dummy)))
    if top.is_Integer:
        return sympy.factor(sympy.Mul(*(term.subs(dummy, i) for i in range(1, top + 1))))
    base, result = sympy.S.One, sympy.S.One
    for part in sympy.Mul.make_args(term):
        piece, exponent = part.as_base_exp()
        if not part.has(dummy):
            base *= part
        elif exponent.is_Integer and piece.is_polynomial(dummy) and sympy.degree(piece, dummy) == 1:
            slope, offset = sympy.Poly(piece, dummy).all_coeffs()
            sign, closed = _rising(sympy.cancel(offset / slope), top)
            base *= (sign * slope) ** exponent
            result *= closed**exponent
        else:
            index = fresh_index([part, top], "lmn")
            result *= sympy.Product(part.subs(dummy, index), (index, 1, top))
    return sympy.factor(base) ** top * result


def _rising(shift: Expr, top: Expr) -> tuple[int, Expr]:
    """(1 + shift)…(top + shift), as sign**top times the expression returned."""
    if shift.is_Integer and 0 <= shift <= _SMALL_SHIFT:
        extra = sympy.Mul(*((top + i) for i in range(1, shift + 1))) / sympy.factorial(shift)
        return 1, sympy.factorial(top) * extra
    constant, variable = shift.as_coeff_Add()
    if (variable or constant).could_extract_minus_sign():
        return -1, sympy.factorial(top) * sympy.binomial(-shift - 1, top)
    return 1, sympy.factorial(top) * sympy.binomial(top + shift, top)
