"""Guess polynomials whose squares may help to show that another is non-negative."""

from itertools import combinations, product

from flint import fmpq_mpoly

from exacthm.checker.normal_form import RING
from exacthm.prover.forms import coefficients, degrees

_MAX_MONOMIALS = 16


def candidate_squares(polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
    """Completed squares for a quadratic; else sums and differences of two monomials."""
    if polynomial.total_degree() == 2:
        return _completed(polynomial) + _pairs(polynomial)
    return _pairs(polynomial)


def _completed(quadratic: fmpq_mpoly) -> list[fmpq_mpoly]:
    for atom, degree in degrees(quadratic).items():
        if degree == 2 and (lead := coefficients(quadratic, atom)[2].leading_coefficient()) > 0:
            root = quadratic.derivative(atom) / (2 * lead)
            return [root, *_completed(quadratic - lead * root**2)]
    return []


def _pairs(polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
    present = degrees(polynomial)
    if len(present) > 6:
        return []
    monomials = []
    for powers in product(*(range(min(n // 2, 8) + 1) for n in present.values())):
        if 2 * sum(powers) <= polynomial.total_degree():
            exponents = dict(zip(present, powers, strict=True))
            monomials.append(RING.term(1, tuple(exponents.get(i, 0) for i in range(RING.nvars()))))
    monomials = monomials[-_MAX_MONOMIALS:]
    return monomials + [a + sign * b for a, b in combinations(monomials, 2) for sign in (1, -1)]
