"""A certified ball around a mean time, in a chain that is too large to solve exactly.

Floats only guess. If a guess x leaves an exact residual |1 − (I − P)x| ≤ ε < 1 in every state, the
true times lie between x/(1 + ε) and x/(1 − ε), because (I − P)⁻¹ has no negative entry.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq
from scipy.sparse import csc_array
from scipy.sparse.linalg import gmres, splu

from exacthm.numbers.scalars import common_denominator, total
from exacthm.solvers.chain import Row, Rows
from exacthm.solvers.linear import identity_minus

_GUESS_BITS, _LEAST_GAIN = 60, 4
_TOLERANCE, _RESTART, _RESTARTS = 1e-7, 100, 3


def enclose_time(rows: Rows, start: Row) -> arb | None:
    """start·x for x = 1 + P x; None if doubles are too coarse to guess it."""
    system = identity_minus(rows)
    guess = _guesser(system)
    scales = [int(common_denominator(row.values())) for row in system]
    whole = [
        [(j, int(entry * scale)) for j, entry in row.items()]
        for row, scale in zip(system, scales, strict=True)
    ]
    # The guess is times/2^places, and its residual in state i is residual[i]/(scales[i]·2^places).
    times, places, residual, accuracy = [0] * len(rows), 0, scales, 0
    while accuracy < ctx.prec - _GUESS_BITS // 2:
        scaled = np.array(
            [(r << accuracy) / (scale << places) for r, scale in zip(residual, scales, strict=True)]
        )
        correction = np.ldexp(guess(scaled), _GUESS_BITS)
        if not np.isfinite(correction).all():
            return None
        shift, places = accuracy + _GUESS_BITS - places, accuracy + _GUESS_BITS
        times = [(t << shift) + int(c) for t, c in zip(times, correction.tolist(), strict=True)]
        residual = [
            (scale << places) - sum(entry * times[j] for j, entry in row)
            for row, scale in zip(whole, scales, strict=True)
        ]
        worst = max(abs(r) // scale for r, scale in zip(residual, scales, strict=True)) + 1
        before, accuracy = accuracy, places - worst.bit_length()
        if accuracy < before + _LEAST_GAIN:
            return None
    middle = total(mass * times[state] for state, mass in start.items()) / 2**places
    error = fmpq(1, 2**accuracy)
    return arb(middle / (1 + error)).union(arb(middle / (1 - error)))


def _guesser(system: Rows) -> Callable[[Any], Any]:
    """Krylov steps suit a chain that mixes fast, and a sparse LU suits the rest."""
    entries = [(i, j, float(entry)) for i, row in enumerate(system) for j, entry in row.items()]
    down, across, values = zip(*entries, strict=True)
    matrix = csc_array((values, (down, across)), shape=(len(system), len(system)))
    factors = cache(lambda: splu(matrix))

    def guess(right: Any) -> Any:
        with np.errstate(all="ignore"):
            if not factors.cache_info().currsize:
                found, failed = gmres(
                    matrix, right, rtol=_TOLERANCE, restart=_RESTART, maxiter=_RESTARTS
                )
                if not failed:
                    return found
            try:
                return factors().solve(right)
            except RuntimeError:  # singular, as far as doubles can tell
                return np.full(len(right), np.nan)

    return guess
