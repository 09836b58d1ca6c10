"""Each model's matrix, against the paper's definition written again entry by entry."""

from itertools import product

import pytest
import sympy
from hypothesis import given, settings, strategies as st
from sympy import Rational

from exacthm import matrix
from tests.helpers import MODEL_NAMES, letters_of, parameters


def defined(name, given):
    N, s = given["N"], letters_of(given)
    strings = list(product(range(s), repeat=N))

    def table(entry):
        return sympy.Matrix(
            [[entry(x, [i for i in range(N) if x[i] != y[i]]) for y in strings] for x in strings]
        )

    def block(changed, k):
        consecutive = len(changed) == k and (k == 0 or changed[-1] - changed[0] == k - 1)
        return int(consecutive) * (Rational(1, N - k + 1) if k else 1)

    def swap(x, changed):
        if changed:
            return Rational(
                int(len(changed) == 2 and x[changed[0]] != x[changed[1]]), N * (N - 1) // 2
            )
        return Rational((N - sum(x)) ** 2 - (N - sum(x) ** 2), N * (N - 1))  # Corollary 2

    P = table(lambda x, changed: Rational(int(len(changed) == 1), N * (s - 1)))
    if name in ("basic", "two-class"):
        return P
    if name == "lazy":
        return (P + sympy.eye(len(strings))) / 2
    if name == "power":
        return P ** given["k"]
    if name == "multi":
        weights = given.get("weights") or [Rational(1, given["k"])] * given["k"]
        return sum((Rational(a) * P**i for i, a in enumerate(weights, 1)), 0 * P)
    if name == "exchange":
        return table(swap)
    if name == "bitwise":
        p = Rational(given["p"].replace("N", str(N)))
        return table(lambda x, changed: p ** len(changed) * (1 - p) ** (N - len(changed)))
    sizes = given.get("sizes") or (
        [given["k"]] * (N + 1) if name == "block" else [given["at_target"], 1] + [2] * N
    )
    return table(lambda x, changed: block(changed, sizes[x.count(0)]))


@pytest.mark.parametrize("name", MODEL_NAMES)
@settings(max_examples=15)
@given(data=st.data())
def test_matrix_is_the_definition(name, data):
    given = data.draw(parameters(name, 27))
    result = matrix(name, **given)
    assert result.value == defined(name, given)
    assert result.states == sorted(result.states)


def test_large_alphabets_use_commas():
    assert matrix("basic", s=11, to="10,0").states[-2:] == ["10,9", "10,10"]
