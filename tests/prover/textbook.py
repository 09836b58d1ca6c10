"""Textbook statements by kind: (statement, conditions). Each false one is near a true one."""

from functools import cache

from exacthm import prove


@cache
def proved(statement, conditions):
    verdict = prove(statement, [conditions] * bool(conditions), time_limit=600)
    assert verdict.status == "proved", verdict.evidence()
    return verdict


def krawtchouk(degree, at, index="i"):
    i = index
    return (
        f"Sum((-1)**{i}*binomial({at}, {i})*binomial(N - {at}, {degree} - {i}), ({i}, 0, {degree}))"
    )


MORAN = "(1 - 1/r)/(1 - 1/r**N)"
RUIN = "(1 - r**d)/(1 - r**N)"
BLOCKING = "(1 - r)*r**k/(1 - r**(k + 1))"

TRUE = {
    "ratios": [
        ("binomial(2*N, N) <= 4**N", "N >= 0"),
        ("binomial(2*N, N) >= 4**N/(2*N + 1)", "N >= 0"),
        ("binomial(2*N, N)**2*(3*N + 1) <= 16**N", "N >= 0"),
        ("binomial(3*N, N) <= (27/4)**N", "N >= 0"),
        ("factorial(2*N) < 4**N*factorial(N)**2", "N >= 1"),
        ("factorial(N) > 3**N", "N >= 7"),
        ("3**N > N**3 + 2**N", "N >= 4"),
    ],
    "tails": [
        ("Sum(1/j**2, (j, 1, N)) < 2", "N >= 1"),
        ("Sum(1/j**2, (j, 1, N)) < 5/3", "N >= 1"),
        ("Sum(1/j**3, (j, 1, N)) < 5/4", "N >= 1"),
        ("Sum(1/factorial(j), (j, 0, N)) < 3", "N >= 0"),
        ("Sum(1/(j*2**j), (j, 1, N)) < 7/10", "N >= 1"),
        ("Sum(1/(j**2 + 1), (j, 1, N)) < 6/5", "N >= 1"),
    ],
    "one term": [
        ("binomial(N, k) <= 2**N", "0 <= k <= N"),
        ("binomial(N, k)**2 <= binomial(2*N, N)", "0 <= k <= N"),
        ("binomial(N, k)*2**k <= 3**N", "0 <= k <= N"),
        ("binomial(N, k)*p**k*(1 - p)**(N - k) <= 1", "0 <= k <= N, 0 <= p <= 1"),
        ("binomial(2*N, k) <= binomial(2*N, N)", "0 <= k <= 2*N"),
    ],
    "moving bases": [
        ("2 <= (1 + 1/N)**N < 3", "N >= 1"),
        ("(1 + 1/N)**(N + 1) > 2", "N >= 1"),
        ("(1 - 1/N)**N < 1/2", "N >= 1"),
        ("(1 - 1/N)**N >= 1/4", "N >= 2"),
        ("(1 + 2/N)**N < 9", "N >= 1"),
        ("(1 + 1/N)**N <= (1 + 1/(N + 1))**(N + 1)", "N >= 1"),
        ("factorial(N) <= N**N", "N >= 1"),
    ],
    "moving limits": [
        ("Sum((-1)**(j + 1)/j, (j, 1, 2*N)) == Sum(1/j, (j, N + 1, 2*N))", "N >= 0"),
        ("Sum(j, (j, N, 2*N)) == 3*N*(N + 1)/2", "N >= 0"),
        ("Sum(1/j, (j, N + 1, 2*N)) >= 1/2", "N >= 1"),
        ("Sum(1/j, (j, N + 1, 2*N)) < 3/4", "N >= 1"),
        ("Sum(1/j, (j, N + 1, 3*N + 1)) > 1", "N >= 1"),
        ("Sum(1/((2*j - 1)*2*j), (j, 1, N)) == Sum(1/(N + j), (j, 1, N))", "N >= 0"),
    ],
    "nested": [
        (f"Sum({krawtchouk('k', 'd')}, (k, 0, N)) == 0", "1 <= d <= N"),
        (f"Sum(binomial(N, d)*{krawtchouk('k', 'd')}, (d, 0, N)) == 0", "1 <= k <= N"),
        (
            f"Sum({krawtchouk('k', 'd')}*x**k, (k, 0, N)) == (1 - x)**d*(1 + x)**(N - d)",
            "0 <= d <= N",
        ),
        (
            f"Sum(binomial(N, d)*{krawtchouk('k', 'd')}*{krawtchouk('j', 'd', 'm')}, (d, 0, N)) == 0",
            "0 <= j < k <= N",
        ),
        (
            f"Sum(binomial(N, d)*{krawtchouk('k', 'd')}**2, (d, 0, N)) == 2**N*binomial(N, k)",
            "0 <= k <= N",
        ),
        ("Sum(Sum(binomial(N, j), (j, 0, k)), (k, 0, N)) == (N + 2)*2**(N - 1)", "N >= 0"),
        ("Sum(Sum(binomial(N, k)*binomial(k, j), (j, 0, k)), (k, 0, N)) == 3**N", "N >= 0"),
        ("Sum(Sum(j*k, (j, 1, k)), (k, 1, N)) == N*(N + 1)*(N + 2)*(3*N + 1)/24", "N >= 0"),
    ],
    "series": [
        ("Sum(1/2**j, (j, 0, oo)) == 2", ""),
        ("Sum(j/2**j, (j, 1, oo)) == 2", ""),
        ("Sum(1/(j*(j + 1)), (j, 1, oo)) == 1", ""),
        ("Sum(x**j, (j, 0, oo)) == 1/(1 - x)", "-1 < x < 1"),
        ("Sum(j*p*(1 - p)**(j - 1), (j, 1, oo)) == 1/p", "0 < p < 1"),
        ("Sum((-1/3)**j, (j, 0, oo)) == 3/4", ""),
        ("Sum(j/factorial(j + 1), (j, 1, oo)) == 1", ""),
        ("Sum(1/j**2, (j, 1, oo)) < 2", ""),
        ("Sum(1/2**j, (j, N, oo)) == 2/2**N", "N >= 0"),
        ("Sum(binomial(N, j), (j, 0, oo)) == 2**N", "N >= 0"),
    ],
    "harmonic numbers and products": [
        ("Sum(harmonic(j), (j, 1, N)) == (N + 1)*harmonic(N) - N", "N >= 0"),
        ("Sum(j*harmonic(j), (j, 1, N)) == N*(N + 1)*harmonic(N + 1)/2 - N*(N + 1)/4", "N >= 0"),
        ("Sum(harmonic(j)/j, (j, 1, N)) == (harmonic(N)**2 + harmonic(N, 2))/2", "N >= 0"),
        ("Sum((-1)**(j + 1)*binomial(N, j)/j, (j, 1, N)) == harmonic(N)", "N >= 0"),
        ("harmonic(2*N) - harmonic(N) >= 1/2", "N >= 1"),
        ("harmonic(N) <= N", "N >= 0"),
        ("Product(1 + 1/j, (j, 1, N)) == N + 1", "N >= 0"),
        ("Product(1 - 1/j**2, (j, 2, N)) == (N + 1)/(2*N)", "N >= 1"),
        ("Product(2*j - 1, (j, 1, N)) == factorial(2*N)/(2**N*factorial(N))", "N >= 0"),
        ("Product((2*j - 1)/(2*j), (j, 1, N))**2 <= 1/(3*N + 1)", "N >= 0"),
        ("Product(1 + 1/j**3, (j, 1, N)) < 3", "N >= 1"),
    ],
    "quotients of powers": [
        (f"{MORAN} >= 1/N", "r > 1, N >= 1"),
        (f"(1 - 1/r)/(1 - 1/r**(N + 1)) < {MORAN}", "r > 1, N >= 1"),
        (f"{MORAN} < 1", "r > 0, r != 1, N >= 2"),
        ("(1 - r**(-d))/(1 - r**(-N)) > d/N", "r > 1, 1 <= d < N"),
        (f"0 <= {RUIN} <= 1", "r > 0, r != 1, 0 <= d <= N, N >= 1"),
        ("(p**N - q**d*p**(N - d))/(p**N - q**N) <= 1", "p > q, q > 0, 0 <= d <= N, N >= 1"),
        ("p/(1 - (1 - p)**N) >= 1/N", "0 < p <= 1, N >= 1"),
        (f"{BLOCKING} <= 1/(k + 1)", "0 < r < 1, k >= 0"),
        ("r/(1 - r) - (k + 1)*r**(k + 1)/(1 - r**(k + 1)) <= k/2", "0 < r < 1, k >= 0"),
        ("r**(N - d)*r**d == r**N", "r > 0, 0 <= d <= N"),
        ("1/Sum(r**j, (j, 0, N - 1)) <= 1", "r > 0, N >= 1"),
    ],
    "the peak of a power": [
        ("x*(1 - x)**(k - 1) <= (1/k)*(1 - 1/k)**(k - 1)", "0 <= x <= 1, k >= 2"),
        ("x**k*(1 - x) <= k**k/(k + 1)**(k + 1)", "0 <= x <= 1, k >= 1"),
    ],
}

FALSE = [
    ("binomial(2*N, N) < 4**N", "N >= 0"),
    ("binomial(2*N, N) <= (39/10)**N", "N >= 0"),
    ("binomial(2*N, N)**2*(3*N + 1) >= 15**N*(N + 1)", "N >= 0"),
    ("factorial(N) > 3**N", "N >= 6"),
    ("Sum(1/j**2, (j, 1, N)) < 8/5", "N >= 1"),
    ("Sum(1/j**2, (j, 1, N)) < 16449/10000", "N >= 1"),
    ("Sum(1/j, (j, 1, N)) < 100", "N >= 1"),
    ("Sum(1/factorial(j), (j, 0, N)) < 2718/1000", "N >= 0"),
    ("binomial(N, k) < 2**N", "0 <= k <= N"),
    ("binomial(N, k) <= 2**(N - 1)", "0 <= k <= N"),
    ("binomial(N, k)*p**k*(1 - p)**(N - k) <= 1", "0 <= k <= N, p >= 0"),
    ("2 < (1 + 1/N)**N < 3", "N >= 1"),
    ("(1 + 1/N)**N < 2718/1000", "N >= 1"),
    ("(1 - 1/N)**N < 1/3", "N >= 1"),
    ("Sum((-1)**(j + 1)/j, (j, 1, 2*N)) == Sum(1/j, (j, N, 2*N))", "N >= 1"),
    ("Sum(1/j, (j, N + 1, 2*N)) < 693/1000", "N >= 1"),
    (f"Sum({krawtchouk('k', 'd')}, (k, 0, N)) == 0", "0 <= d <= N"),
    (
        f"Sum(binomial(N, d)*{krawtchouk('k', 'd')}*{krawtchouk('j', 'd', 'm')}, (d, 0, N)) == 0",
        "0 <= j <= k <= N",
    ),
    ("Sum(1/2**j, (j, 1, oo)) == 2", ""),
    ("Sum(1/2**j, (j, 0, oo)) < 2", ""),
    ("Sum(1/j**2, (j, 1, oo)) < 8/5", ""),
    ("Sum(harmonic(j), (j, 1, N)) == (N + 1)*harmonic(N + 1) - N", "N >= 0"),
    ("Product(1 + 1/j, (j, 1, N)) == N", "N >= 1"),
    ("Product(1 + 1/j, (j, 1, N)) < 1000", "N >= 1"),
    (f"{MORAN} > 1/N", "r > 1, N >= 1"),
    (f"{MORAN} >= 1/N", "r > 1, N >= 0"),
    (f"{RUIN} >= d/N", "r > 0, r != 1, 0 <= d <= N, N >= 1"),
    ("1/(r**N - 1) != 0", "r != 1, N >= 1"),
    ("x*(1 - x)**(k - 1) < (1/k)*(1 - 1/k)**(k - 1)", "0 <= x <= 1, k >= 2"),
]

DIVERGENT = [
    ("Sum(2**j, (j, 0, oo)) == -1", ""),
    ("Sum((-1)**j, (j, 0, oo)) == 1/2", ""),
    ("Sum(1/j, (j, 1, oo)) > 0", ""),
    ("Sum(j, (j, 1, oo)) == -1/12", ""),
    ("Sum(1/j, (j, 1, oo)) - Sum(1/(j + 1), (j, 1, oo)) == 1", ""),
    ("0*Sum(1/j, (j, 1, oo)) == 0", ""),
    ("Sum(x**j, (j, 0, oo)) == 1/(1 - x)", "x != 1"),
    ("Sum(x**j, (j, 0, oo)) == 1/(1 - x)", "-1 <= x < 1"),
]
