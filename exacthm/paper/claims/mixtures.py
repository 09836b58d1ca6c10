"""Section 3.1.4: from 1 to k mutations, and their eigenvalues."""

from exacthm.paper.verifying.claim import apart, asymptotic, claim, lemma, strings
from exacthm.prover.steps import Step, add_up, at_least, at_most, by, have, pin, use

_RANGE = "1 <= k <= N"
_PAIR = f"{_RANGE}; {strings('x', 'y')}"
_MODE = "(1 - 2*(j - 1)/N)"
_SECOND = "1 - 2/N"
_MODES = f"{_RANGE}; 1 <= j <= N + 1"
_EXPANSION = by(use("lemma/second-order"))


def _mapped(j: object, k: str = "k") -> Step:
    return use("spectral-mapping", j=j, k=k)


_BOUNDS = use("lemma/power-sum-bounds", x=_SECOND)

CLAIMS = [
    claim(
        "equation-17",
        "The 1-to-k walk's matrix is the mixture of the first k powers of P.",
        "Pmulti(N, k, x, y) == Sum(Ppower(N, i, x, y), (i, 1, k))/k",
        _PAIR,
        reading="With the equal weights of Definition 13.",
    ),
    claim(
        "section-3.1.4/stationary",
        "The one stationary law of the 1-to-k walk is uniform.",
        "piK(N, k, x) == 2**(-N)",
        f"{_RANGE}; {strings('x')}",
    ),
    claim(
        "remark-11",
        "A step of the 1-to-k walk covers a distance of at most k.",
        "Pmulti(N, k, x, y) == 0",
        f"{_PAIR}; {apart('x', 'y')} > k",
    ),
    claim(
        "remark-11/loops",
        "For k of 2 or more, a step of the 1-to-k walk may change nothing.",
        "Pmulti(N, k, x, x) > 0",
        f"2 <= k <= N; {strings('x')}",
    ),
    claim(
        "equation-18",
        "The 1-to-k walk has the eigenvectors of P, and each eigenvalue is the mean of the first k "
        "powers of that of P.",
        f"theta(N, k, j) == Sum({_MODE}**i, (i, 1, k))/k",
        _MODES,
    ),
    lemma(
        "mixed-eigenvalue",
        "The mean of the powers in Equation 18, as a geometric sum; the last eigenvalue is included.",
        f"theta(N, k, j) == {_MODE}/k*(1 - {_MODE}**k)/(1 - {_MODE})",
        f"{_RANGE}; 2 <= j <= N + 1",
        by(_mapped("j"), use("lemma/geometric", x=_MODE)),
    ),
    claim(
        "proposition-10",
        "Each inner eigenvalue λ of the simple walk gives the 1-to-k walk the eigenvalue λ(1 − "
        "λ^k)/(k(1 − λ)).",
        f"theta(N, k, j) == {_MODE}/k*(1 - {_MODE}**k)/(1 - {_MODE})",
        f"{_RANGE}; 2 <= j <= N",
        by(use("lemma/mixed-eigenvalue")),
    ),
    claim(
        "proposition-10/ends",
        "The 1-to-k walk's first eigenvalue is 1, and its last is 0 for even k and −1/k for odd k.",
        "theta(N, k, 1) == 1; theta(N, k, N + 1) == ((-1)**k - 1)/(2*k)",
        _RANGE,
        by(
            _mapped(1),
            add_up("i, 1, k", [(1, "1")], telescope="i"),
            use("lemma/mixed-eigenvalue", j="N + 1"),
        ),
    ),
    claim(
        "proposition-10/distinct",
        "The 1-to-k walk's N + 1 eigenvalues are distinct, and the j-th has multiplicity N choose j − "
        "1.",
        "multK(N, k, theta(N, k, j)) == binomial(N, j - 1)",
        _MODES,
        correction="proposition-10/distinct/corrected",
    ),
    claim(
        "proposition-10/distinct/corrected",
        "Where eigenvalues of the 1-to-k walk coincide, their multiplicities N choose j − 1 add.",
        "multK(N, k, theta(N, k, j)) == Sum(same(theta(N, k, m), theta(N, k, j))*binomial(N, m - "
        "1), (m, 1, N + 1))",
        _MODES,
    ),
    claim(
        "section-3.1.4/distinct",
        "The 1-to-k walk has N + 1 distinct eigenvalues if N or k is odd.",
        "eigenvalues(N, k) == N + 1",
        f"{_RANGE}; (-1)**N + (-1)**k < 2",
        up_to={"N": 12},
    ),
    claim(
        "section-3.1.4/coinciding",
        "If N and k are both even, the 1-to-k walk's middle and last eigenvalues are both 0.",
        "theta(2*n, 2*t, n + 1) == 0; theta(2*n, 2*t, 2*n + 1) == 0",
        "1 <= t <= n",
        by(
            use("lemma/mixed-eigenvalue", N="2*n", k="2*t", j="n + 1"),
            use("proposition-10/ends", N="2*n", k="2*t"),
        ),
        up_to={"n": 3},
    ),
    claim(
        "equation-19",
        "The 1-to-k walk's second eigenvalue is (N − 2)(1 − (1 − 2/N)^k)/(2k).",
        f"theta(N, k, 2) == (N - 2)/(2*k)*(1 - ({_SECOND})**k)",
        _RANGE,
        by(use("lemma/mixed-eigenvalue", j=2)),
    ),
    claim(
        "equation-19/second-largest",
        "The eigenvalue of Equation 19 is the 1-to-k walk's largest below 1.",
        "theta(N, k, j) <= theta(N, k, 2) < 1",
        f"{_RANGE}; 2 <= j <= N + 1",
        at_least(
            "N",
            1,
            pin("k", 1, pin("j", 2, by(use("spectral-mapping", N=1, k=1, j=2)))),
            by(
                have("theta(N, k, 2) < 1", _mapped(2), _BOUNDS),
                have(
                    "theta(N, k, j) <= theta(N, k, 2)",
                    proof=at_most(
                        "j",
                        "N + 1",
                        by(
                            have("theta(N, k, 2) >= 0", _mapped(2), _BOUNDS),
                            use("proposition-10/ends"),
                            use("lemma/dominated", x=-1, y=1, n="k"),
                        ),
                        by(
                            _mapped("j"),
                            _mapped(2),
                            use("lemma/power-sum-order", x=_MODE, y=_SECOND),
                        ),
                    ),
                ),
            ),
        ),
    ),
    claim(
        "remark-12",
        "For k of 2 or more, the 1-to-k walk's second eigenvalue is below that of the simple walk.",
        f"{_SECOND} > theta(N, k, 2)",
        "2 <= k <= N",
        correction="remark-12/corrected",
    ),
    claim(
        "remark-12/corrected",
        "From N = 3 on and for k of 2 or more, the 1-to-k walk's second eigenvalue is below that of "
        "the simple walk by at least (N − 2)/N².",
        f"{_SECOND} - theta(N, k, 2) >= (N - 2)/N**2 > 0",
        "N >= 3; 2 <= k <= N",
        by(_mapped(2), _BOUNDS),
    ),
    claim(
        "remark-12/decreasing",
        "The 1-to-k walk's second eigenvalue falls as k grows.",
        "theta(N, k + 1, 2) < theta(N, k, 2)",
        "N >= 3; 1 <= k <= N - 1",
        by(_mapped(2), _mapped(2, "k + 1"), _BOUNDS),
        reading="Strictly, for N of at least 3; at N = 2 it is 0 for both k.",
    ),
    claim(
        "remark-12/difference",
        "The second eigenvalues of the simple walk and the 1-to-2 walk differ by (N − 2)/N².",
        f"{_SECOND} - theta(N, 2, 2) == (N - 2)/(4*N**2)*(4*N - N**2 + (N - 2)**2) == (N - 2)/N**2",
        "N >= 2",
        by(_mapped(2, "2")),
    ),
    lemma(
        "second-order",
        "The second eigenvalue to second order.",
        "0 <= N**2*(theta(N, k, 2) - (N - 2)/N + (N - 2)*(k - 1)/N**2) <= k**2",
        f"N >= 2; {_RANGE}",
        at_least(
            "k", 1, by(_mapped(2, "1")), by(use("equation-19"), use("lemma/bonferroni", x="2/N"))
        ),
    ),
    asymptotic(
        "remark-12/expansion",
        "For fixed k, the 1-to-k walk's second eigenvalue is 1 − (k + 1)/N + O(1/N²).",
        "theta(N, k, 2) == (N - 2)/N - (N - 2)*(k - 1)/N**2",
        _RANGE,
        ("k**2", 2, _EXPANSION),
        2,
        "k",
    ),
    asymptotic(
        "remark-12/gap",
        "For fixed k, the 1-to-k walk's spectral gap is (k + 1)/N + O(1/N²).",
        "1 - theta(N, k, 2) == 2/N + (N - 2)*(k - 1)/N**2",
        _RANGE,
        ("k**2", 2, _EXPANSION),
        2,
        "k",
    ),
    asymptotic(
        "remark-12/proportional",
        "For k = αN, the 1-to-k walk's second eigenvalue tends to (1 − exp(−2α))/(2α).",
        "theta(N, k, 2) == (1 - exp(-2*k/N))/(2*k/N)",
        _RANGE,
        (
            "2",
            2,
            by(use("equation-19"), use("lemma/compound", x="2/N"), use("lemma/decay", x="2*k/N")),
        ),
        reading="With α = k/N, and an error O(1/N) for all k at once.",
    ),
    claim(
        "remark-12/limit-decreasing",
        "The second eigenvalue's limit for k = αN falls as α grows.",
        "(1 - exp(-2*a))/(2*a) > (1 - exp(-2*b))/(2*b)",
        "0 < a < b <= 1",
        by(
            use("exp-tangent", x="-2*a"),
            have(
                "exp(-2*a)*(1 + 2*a) < 1",
                have("exp(-2*a)*(1 + 2*a) < exp(-2*a)*exp(2*a)", use("exp-convex", x="2*a")),
                use("exp-sum", x="2*a", y="-2*a"),
            ),
            have(
                "exp(-2*b) >= exp(-2*a)*(1 + 2*a - 2*b)",
                use("exp-tangent", x="2*a - 2*b"),
                use("exp-sum", x="-2*a", y="2*a - 2*b"),
            ),
        ),
        "ab",
    ),
    claim(
        "remark-12/limit-ends",
        "The second eigenvalue's limit for k = αN tends to 1 as α tends to 0, and at α = 1 leaves a "
        "gap of 1/2 + 1/(2e²).",
        "1 - 2*a <= (1 - exp(-2*a))/(2*a) <= 1; 1 - (1 - exp(-2))/2 == 1/2 + exp(-2)/2",
        "0 < a <= 1",
        by(use("lemma/decay", x="2*a")),
        "a",
    ),
]
