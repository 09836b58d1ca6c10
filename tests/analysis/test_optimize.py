from itertools import product

import pytest
from sympy import Rational

from exacthm import hit, optimize


@pytest.mark.parametrize(
    ("N", "k", "s"), [(1, 1, 2), (2, 2, 2), (3, 3, 2), (4, 3, 2), (4, 4, 2), (6, 4, 2), (3, 3, 3)]
)
def test_no_weights_on_a_grid_beat_the_bound(N, k, s):
    grid = [
        [Rational(c, 6) for c in counts]
        for counts in product(range(7), repeat=k)
        if sum(counts) == 6
    ]
    for d in range(1, N + 1):
        best = optimize(N=N, k=k, d=d, s=s)
        assert (
            best.value == hit("multi", N=N, s=s, d=d, weights=best.weights, method="direct").value
        )
        assert best.lower_bound <= min(hit("multi", N=N, s=s, d=d, weights=w).value for w in grid)
        assert 0 <= best.value - best.lower_bound < Rational(1, 10**12)


def test_the_largest_odd_power_is_not_always_best():
    mixed, even = optimize(N=4, k=3, d=1), optimize(N=4, k=3, d=2)
    assert mixed.value < hit("multi", N=4, d=1, weights="1/2,0,1/2").value < Rational(307, 21)
    assert not mixed.certified
    assert "best found" in mixed.render()
    assert (even.value, even.certified) == (Rational(28, 3), True)
