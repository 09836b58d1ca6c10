"""Decimals, algebraic numbers and rational functions."""

import sys
from decimal import ROUND_HALF_UP, Context, Decimal

import sympy
from flint import arb, ctx, fmpq, fmpq_poly, fmpz
from hypothesis import example, given, settings, strategies as st

from exacthm.numbers.algebraic import roots_of
from exacthm.numbers.decimals import ball_decimal, rational_decimal
from exacthm.numbers.printing import decimal, latex, text
from exacthm.numbers.rational_function import rational_function
from exacthm.numbers.scalars import to_sympy

near_ties = st.sampled_from([5, 95, 995, 9949, 9995, 99951, 1000, 10001])


@settings(max_examples=1000)
@given(
    st.integers(-(10**30), 10**30) | near_ties,
    st.integers(1, 10**30) | st.sampled_from([1, 10, 10**9]),
    st.integers(1, 8),
)
def test_rounding_agrees_with_the_decimal_module(top, bottom, digits):
    expected = Context(digits, ROUND_HALF_UP).divide(top, bottom)
    assert Decimal(rational_decimal(fmpq(top, bottom), digits)) == expected
    with ctx.workprec(300):
        shown = ball_decimal(arb(fmpq(top, bottom)), digits)
    is_tie = (Context(99).divide(top, bottom).normalize(Context(99)).as_tuple().digits)[
        digits:
    ] == (5,)
    assert (is_tie and shown is None) or Decimal(shown) == expected


def test_a_wide_ball_gives_no_digits():
    assert ball_decimal(arb("1.25 +/- 0.01"), 2) is None
    assert ball_decimal(arb("0 +/- 0.01"), 2) is None


def test_huge_integers_print_without_touching_the_interpreters_limit():
    limit, huge = sys.get_int_max_str_digits(), fmpz(10) ** 5000
    assert "0" * 5000 in text(to_sympy(huge) * sympy.Symbol("p"))
    assert "0" * 5000 in latex(to_sympy(huge) * sympy.Symbol("p"))
    assert sys.get_int_max_str_digits() == limit


@settings(max_examples=40)
@given(st.lists(st.integers(-9, 9), min_size=3, max_size=8).filter(lambda c: c[-1]))
@example([1, 0, 3, 0, 1])  # roots on SymPy's first cut
@example([1024, 0, 0, 16, 0, 1])  # SymPy rescales this one
def test_each_root_is_the_one_that_sympy_means(coefficients):
    for root, _ in roots_of([(fmpq_poly(coefficients), 1)]):
        scale, value = to_sympy(root).as_coeff_Mul()
        near = value.eval_approx(12) if isinstance(value, sympy.CRootOf) else value.evalf(12)
        assert abs(complex(scale * near) - complex(decimal(root, 12))) < 1e-8


def test_rational_functions_cancel_across_variables():
    p, q = (rational_function(symbol) for symbol in sympy.symbols("p q"))
    assert (p**2 - q**2) / (p - q) - q == p
    assert hash((p * q) / q) == hash(p)
    assert (p / (1 + p) + 1 / (1 + p)) == fmpq(1)
