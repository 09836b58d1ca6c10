"""Fits are compared with the sequence itself, by SymPy, far beyond the values that they saw."""

import random
from fractions import Fraction
from itertools import product
from math import comb, factorial

import pytest
import sympy
from sympy import Eq, Function, Sum, binomial, harmonic, symbols

from exacthm.formulas.fitting.search import fit
from exacthm.numbers.rational_function import rational_function

N, p, q, a, b, c = symbols("N p q a b c")
f = Function("f")


def fitted(sequence, count=40, step=1):
    sizes = range(1, 1 + count * step, step)
    return fit({(n,): rational_function(sympy.S(sequence(n))) for n in sizes}, [N], step=step)


def at(formula, n):
    return formula.subs(N, n).doit()


CLOSED = [
    N**3 - N,
    sympy.S.Zero,
    (N**2 + 1) / ((N + 2) * (2 * N - 1)),
    N * 2**N - (-1) ** N + 3**-N / (N + 1),
    binomial(2 * N, N) / (N + 1),
    2 * N * (1 - binomial(2 * N, N) / 4**N),
    binomial(4 * N, N),
    sympy.factorial(N) + 1,
    N**2 * harmonic(N, 2) - N * harmonic(N),
    N * harmonic(2 * N) - N * harmonic(N) / 2,
    N * 2**N / (3**N - 2**N),
    (p**-N - 1) / (1 - p),
    q * p**N / (1 - q + q * p**N),
    binomial(N + p, N),
]


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize("formula", CLOSED, ids=str)
def test_closed_forms(formula):
    found = fitted(lambda n: sympy.expand_func(at(formula, n)))
    assert (found.least, found.initial, found.formula.has(Sum)) == ((1,), {}, False)
    assert 2 * len(found.fitted) <= 40
    real = {p: sympy.Rational(2, 7), q: sympy.Rational(3, 11)}
    assert at(found.formula.subs(real), 77) == at(formula.subs(real), 77)


def test_a_harmonic_number_is_shifted_where_that_is_shorter():
    assert fitted(lambda n: 2 * harmonic(n - 1)).formula == 2 * harmonic(N - 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "sequence",
    [
        lambda n: Fraction(n, 2) * sum(Fraction(2**j, j) for j in range(1, n + 1)),
        lambda n: sum(Fraction(1, comb(n, k)) for k in range(n + 1)),
        lambda n: sum(map(factorial, range(n))),
        sympy.subfactorial,
    ],
)
def test_single_sums(sequence):
    found = fitted(sequence).formula
    assert found.has(Sum)
    assert all(at(found, n) == sequence(n) for n in (1, 2, 55))


@pytest.mark.slow
def test_a_recurrence_comes_with_its_initial_values():
    found = fitted(lambda n: sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)))
    apery = (
        (N + 2) ** 3 * f(N + 2)
        - (2 * N + 3) * (17 * N**2 + 51 * N + 39) * f(N + 1)
        + (N + 1) ** 3 * f(N)
    )
    assert (found.formula.lhs - apery).expand() == found.formula.rhs == 0
    assert found.initial == {f(1): 5, f(2): 73}


@pytest.mark.sweep(every=6)
@pytest.mark.parametrize("first", [2, 4, 9])
@pytest.mark.parametrize("regular", [lambda n: n * n + 2**n, sympy.fibonacci])
def test_irregular_first_values_become_a_condition(regular, first):
    found = fitted(lambda n: regular(n) if n >= first else -7)
    assert found.least == (first,)
    assert found.initial in ({}, {f(n): regular(n) for n in (first, first + 1)})


@pytest.mark.slow
def test_every_other_size():
    assert fitted(lambda n: 3 ** (n // 2), step=2).formula.subs(N, 101) == 3**50
    found = fitted(lambda n: sympy.fibonacci(n // 2 + 1), step=2)
    assert found.formula == Eq(f(N + 4) - f(N + 2) - f(N), 0)
    assert found.initial == {f(1): 1, f(3): 1}


def test_a_fit_is_tested_on_as_many_values_again():
    assert fitted(lambda n: n**5 + 1, count=11) is None
    assert fitted(lambda n: n**5 + 1, count=12).formula.expand() == N**5 + 1


@pytest.mark.slow
@pytest.mark.parametrize("wrong", [15, 25, 39, 40])
@pytest.mark.parametrize("sequence", [lambda n: n * n, lambda n: 2**n, sympy.fibonacci])
def test_one_wrong_value_spoils_a_fit(sequence, wrong):
    assert fitted(lambda n: sequence(n) + (n == wrong)) is None


@pytest.mark.slow
@pytest.mark.parametrize(
    "sequence",
    [
        sympy.prime,
        sympy.functions.combinatorial.numbers.partition,
        sympy.bell,
        lambda n: n**n,
        lambda n: int(sympy.isprime(n)),
        int.bit_length,
        lambda n: min(n, 20),
    ],
)
@pytest.mark.parametrize("count", [40, 80])
def test_what_has_no_such_form_is_not_fitted(sequence, count):
    assert fitted(sequence, count) is None


@pytest.mark.slow
@pytest.mark.parametrize("formula", [3 * a * b * c / (a + b + c), b / (a + 1) + c * harmonic(a)])
def test_several_variables(formula):
    points = (point for point in product(range(1, 11), repeat=3) if sum(point) <= 12)
    values = {x: rational_function(formula.subs(zip((a, b, c), x, strict=True))) for x in points}
    assert (fit(values, [a, b, c]).formula - formula).cancel() == 0


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_random_sums_of_terms(seed):
    draw = random.Random(seed)
    terms = [1, (-1) ** N, 2**N, sympy.Rational(-2, 3) ** N, harmonic(N), binomial(2 * N, N)]
    formula = sum(
        (draw.randint(1, 9) + draw.randint(-3, 3) * N) * term for term in draw.sample(terms, 2)
    ) / (N + draw.randint(0, 3))
    found = fitted(lambda n: at(formula, n), count=80)
    assert not found.initial
    assert at(found.formula, 101) == at(formula, 101)
