"""Section 3.2.3: what the paper reads off its figures, and says of the best weights."""

from typing import Any

from exacthm.paper.claim import Claim, apart, claim, strings
from exacthm.paper.claims.spectral_times import ZL
from exacthm.prover.steps import add_up, by, use

_TEN = {"N": 10}
_INNER_ROWS = (
    "Sum(R(N, l, d), (l, 0, 2**N - 1)) - R(N, 0, d) - R(N, 2**N - 1, d) == -(1 + "
    "(-1)**d)*2**N*binomial(N, d)"
)
_GENERAL = "The sentence is read as a statement about every N."


def _about(quantity: str, printed: str) -> str:
    """The quantity rounds to the printed decimal."""
    half = "0." + "0" * len(printed.partition(".")[2]) + "5"
    return f"{printed} - {half} <= {quantity} <= {printed} + {half}"


def _section(
    name: str, words: str, claims: str, conditions: str, corrected: bool = False, **more: Any
) -> Claim:
    id = f"section-3.2.3/{name}"
    return claim(
        id, words, claims, conditions, correction=f"{id}/corrected" if corrected else None, **more
    )


_RANGES = [(1, "1023", "1186.5"), (5, "1028.1", "1068.6"), (10, "1025.6", "1044.8")]
_EXTREMES = [(5, "1043.25", "1177.60"), (10, "1044.82", "1186.54")]

CLAIMS = [
    _section(
        "ranges",
        "For N = 10 the time ranges over the printed intervals, for k = 1, 5 and 10.",
        "; ".join(
            f"{_about(f'Tleast(N, {k})', low)}; {_about(f'Tmost(N, {k})', high)}"
            for k, low, high in _RANGES
        ),
        "N == 10",
        up_to=_TEN,
    ),
    _section(
        "narrower",
        "The range over d narrows as k grows.",
        "Tmost(N, k + 1) - Tleast(N, k + 1) < Tmost(N, k) - Tleast(N, k)",
        "N == 10; 1 <= k <= N - 1",
        up_to=_TEN,
    ),
    _section(
        "largest-k",
        "Except at d = 1, the largest k is best.",
        "Tbar(N, N, d) <= Tbar(N, k, d)",
        "2 <= d <= N; 1 <= k <= N",
        reading=_GENERAL,
        up_to=_TEN,
    ),
    _section(
        "extremes",
        "For N = 10 and d = 5 or 10, the least and greatest times over k are the printed ones.",
        "; ".join(
            f"{_about(f'Tbar(N, N, {d})', low)}; {_about(f'Tbar(N, 1, {d})', high)}; "
            f"Tbar(N, N, {d}) <= Tbar(N, k, {d}) <= Tbar(N, 1, {d})"
            for d, low, high in _EXTREMES
        ),
        "N == 10; 1 <= k <= N",
        up_to=_TEN,
    ),
    _section(
        "oscillation",
        "For N = 5 and d = 1, the time rises at each even k and falls at each odd k.",
        "(-1)**k*(Tbar(N, k, 1) - Tbar(N, k - 1, 1)) > 0",
        "N == 5; 2 <= k <= N",
    ),
    _section(
        "optimal-weights",
        "For k above 2, no mixture of the first k powers of P beats the largest odd power.",
        "Tpower(N, odd(k), d) <= Teither(N, i, j, d)",
        "3 <= k <= N; 1 <= d <= N; 1 <= i <= j <= k",
        True,
        reading="Tested against single powers and even mixtures of two.",
    ),
    _section(
        "optimal-weights/corrected",
        "No weights are best at every distance; the command optimize finds them. "
        "For the N = 10 of the figures, that power is best at odd distances from 5 on.",
        "Tpower(N, odd(k), 2*t + 1) == Tbound(N, k, 2*t + 1)",
        "N == 10; 3 <= k <= N; t >= 2; 2*t + 1 <= N",
        up_to=_TEN,
    ),
    _section(
        "even-powers",
        "An even power of P never changes the parity of the number of ones.",
        f"joined(N, 2*t, x, y) == (1 + (-1)**{apart('x', 'y')})/2",
        f"t >= 1; 2*t <= N; {strings('x', 'y')}",
    ),
    _section(
        "one-mutation",
        "For k = 1 both walks are the simple walk.",
        "Tbar(N, 1, d) == Tpower(N, odd(1), d) == H(N, 2, d)",
        "N >= 1; 0 <= d <= N",
    ),
    _section(
        "two-mutations",
        "For k = 2 the even mixture is faster than P.",
        "Tbar(N, 2, d) < Tpower(N, odd(2), d)",
        "N >= 2; 1 <= d <= N",
        True,
    ),
    _section(
        "two-mutations/corrected",
        "It is faster from distance 2 on, for N of 3 or more.",
        "Tbar(N, 2, d) < Tpower(N, odd(2), d)",
        "N >= 3; 2 <= d <= N",
        up_to=_TEN,
    ),
    _section(
        "odd-power-faster",
        "For k above 2, the largest odd power is faster than the even mixture.",
        "Tpower(N, odd(k), d) < Tbar(N, k, d)",
        "3 <= k <= N; 1 <= d <= N",
        reading=_GENERAL,
        up_to=_TEN,
    ),
    _section(
        "sums-of-R",
        "The inner rows of R sum to 0 at odd d, and to −2·2^N·C(N, d) at even d.",
        _INNER_ROWS,
        "N >= 1; 0 <= d <= N",
        True,
    ),
    _section(
        "sums-of-R/corrected",
        "They do, except at d = 0.",
        _INNER_ROWS,
        "1 <= d <= N",
        proof=by(
            use("lemma/power-of-two"),
            use("lemma/ZL-columns"),
            use("negative-factorial", m="-d"),
            use("proposition-15", l=0),
            use("proposition-15", l="2**N - 1"),
            add_up("l, 0, 2**N - 1", [(1, "R(N, l, d)"), (-1, ZL("l"))], use("proposition-15")),
        ),
    ),
    _section(
        "softening",
        "The time of the largest odd power swings less as d grows.",
        "(Tpower(N, odd(k), d + 1) - Tpower(N, odd(k), d))**2 <= (Tpower(N, odd(k), 2) - "
        "Tpower(N, odd(k), 1))**2",
        "3 <= k <= N; 2 <= d <= N - 1",
        reading="No later step is larger than the one from d = 1 to 2. The steps do not shrink one by one.",
        up_to=_TEN,
    ),
    _section(
        "far-corner",
        "With the largest odd power, distance N − 1 takes longer than distance N.",
        "Tpower(N, odd(k), N - 1) > Tpower(N, odd(k), N)",
        "3 <= k <= N",
        True,
        reading=_GENERAL,
    ),
    _section(
        "far-corner/corrected",
        "That depends on N and k. For N = 10 it holds exactly when k is at least 7.",
        "(2*k - 13)*(Tpower(N, odd(k), N - 1) - Tpower(N, odd(k), N)) > 0",
        "N == 10; 3 <= k <= N",
        up_to=_TEN,
    ),
    _section(
        "best-at-N",
        "For the largest odd power too, k = N is best.",
        "Tpower(N, odd(N), d) <= Tpower(N, odd(k), d)",
        "1 <= k <= N; 1 <= d <= N",
        True,
        reading=_GENERAL,
    ),
    _section(
        "best-at-N/corrected",
        "It is best at even distances. At distances 1 and 3 a smaller k can win.",
        "Tpower(N, odd(N), 2*t) <= Tpower(N, odd(k), 2*t)",
        "1 <= k <= N; t >= 1; 2*t <= N",
        up_to=_TEN,
    ),
]
