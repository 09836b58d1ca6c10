from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings, strategies as st

from exacthm import InputError, eigenvectors, matrix, spectrum
from exacthm.numbers.printing import text
from tests.helpers import MODEL_NAMES, parameters


@pytest.mark.parametrize("name", MODEL_NAMES)
@settings(max_examples=25)
@given(data=st.data())
def test_formulas_equal_the_characteristic_polynomial(name, data):
    given = data.draw(parameters(name, 32))
    fast, slow = spectrum(name, **given), spectrum(name, method="direct", **given)
    assert [(e.decimal, e.multiplicity) for e in fast.eigenvalues] == [
        (e.decimal, e.multiplicity) for e in slow.eigenvalues
    ]
    if len(slow.eigenvalues) == 1:
        with pytest.raises(InputError, match="every eigenvalue is 1"):
            spectrum(name, second=True, **given)
    else:
        second = spectrum(name, second=True, **given)
        assert second.decimal == slow.eigenvalues[1].decimal
        assert bool(second.notes) == (slow.eigenvalues[0].multiplicity > 1)


def test_equal_eigenvalues_are_merged():
    assert spectrum("power", N=3, k=2).value == {1: 2, sympy.Rational(1, 9): 6}


def test_irrational_eigenvalues_are_algebraic_and_match_sympy():
    x = sympy.Symbol("x")
    result = spectrum("switch12", N=4)
    polynomial = matrix("switch12", N=4).value.charpoly(x).as_expr()
    assert sum(e.multiplicity for e in result.eigenvalues) == 16
    for item in result.eigenvalues:
        assert not item.value.has(sympy.Float)
        assert (
            sympy.rem(polynomial, sympy.minimal_polynomial(item.value, x) ** item.multiplicity) == 0
        )
        assert abs(complex(item.value.evalf(12)) - complex(item.decimal)) < 1e-10


def test_distance_chain_has_each_eigenvalue_once():
    assert spectrum("basic", N=6, distance=True).value == dict.fromkeys(
        spectrum("basic", N=6).value, 1
    )


@pytest.mark.parametrize(
    ("N", "shown"), [(4, "0.53934466291663"), (6, "0.87170317101440"), (10, "0.98696376280166")]
)
def test_known_second_eigenvalues_of_switch12(N, shown):
    assert spectrum("switch12", N=N, second=True, digits=14).decimal == shown


@pytest.mark.parametrize("at_target", [1, 2])
@pytest.mark.parametrize("N", range(2, 8))
def test_secular_equation_equals_the_full_matrix(N, at_target):
    fast, slow = (
        spectrum("switch12", N=N, at_target=at_target, second=True, method=m, digits=30)
        for m in ("auto", "direct")
    )
    assert (text(fast.exact), fast.decimal, fast.gap) == (text(slow.exact), slow.decimal, slow.gap)


def test_enclosure_at_one_hundred():
    answer = spectrum("switch12", N=100, second=True)
    lower, upper = (Fraction(answer.extras[end].digits) for end in ("lower", "upper"))
    predicted = Fraction(100, 2**99) * (
        1 - Fraction(3, 100) - Fraction(5, 100**2) - Fraction(29, 100**3)
    )
    assert lower < upper < lower + predicted / 10**12
    assert abs((1 - lower) / predicted - 1) < Fraction(1, 10**5)


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("basic", {"N": 3}),
        ("exchange", {"N": 3}),
        ("switch12", {"N": 4}),
        ("basic", {"N": 4, "distance": True}),
    ],
)
@pytest.mark.parametrize("left", [False, True])
def test_eigenvectors(name, model, left):
    P, x = matrix(name, **model).value, sympy.Symbol("x")
    P = P.T if left else P
    for value, basis in eigenvectors(name, left=left, **model).items():
        minimal = sympy.minimal_polynomial(value, x)
        assert len(basis) * sympy.degree(minimal) == len(
            sum((c * P**n for (n,), c in sympy.Poly(minimal).terms()), 0 * P).nullspace()
        )
        for vector in basis:
            assert any(vector)
            residue = (P * vector - value * vector).expand()
            assert all(sympy.rem(entry.subs(value, x), minimal) == 0 for entry in residue if entry)
