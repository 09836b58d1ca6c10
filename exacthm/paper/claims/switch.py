"""Sections 3.1.3 and 3.2.1: switch 1-2."""

from exacthm.paper.claims.algebra import upward
from exacthm.paper.claims.hitting import PROPOSITION_3, delta, step
from exacthm.paper.verifying.claim import apart, asymptotic, claim, lemma, ones, strings
from exacthm.prover.steps import ABSURD, Step, add_up, at_least, by, cases, have, squeeze, use

_WEIGHT = f"{strings('x')}; w == {ones('x')}"
_EVEN = "(1 + (-1)**w)"
_RATIO = "The sign ~ is read as ratio 1, with an error O(1/N) for all distances at once."
_AVERAGED = f"{_RATIO} The time is averaged here over the starts at each distance."
_AS_PRINTED = (
    "One bit flips at the target, as in Definition 11. "
    "N = 1, where it fails too, is left out as degenerate."
)
_ACROSS = f"N >= 2; {strings('x', 'y')}; (-1)**{ones('x')} == 1; (-1)**{ones('y')} == -1"
_EVEN_STRING = f"N >= 2; {strings('x')}; (-1)**{ones('x')} == 1"
_APART = "H(N - 1, 2, pairs({}))"
_TWO_FLIPS = "flip(flip({}, i), j)"
_DETOUR = (
    f"{_APART.format(_TWO_FLIPS.format(0))} + {_APART.format('x')} - "
    f"{_APART.format(_TWO_FLIPS.format('x'))}"
)

_COROLLARY_3 = claim(
    "corollary-3",
    "The stationary law of switch 1-2 is uniform on the strings at even distance from the target.",
    f"pi12(N, 1, x) == {_EVEN}/2**N",
    f"N >= 2; {_WEIGHT}",
    reading=_AS_PRINTED,
    correction="corollary-3/one-bit",
)
_PROPOSITION_11 = claim(
    "proposition-11",
    "The simple walk's mean time to return to distance d is 2^N over N choose d.",
    "revisit(N, d) == 2**N/binomial(N, d)",
    "N >= 1; 0 <= d <= N",
    by(use("section-2.2/stationary"), use("ergodic-theorem")),
)
_REMARK_13 = asymptotic(
    "remark-13",
    "From an even distance, switch 1-2 takes about 2^(N−1) steps, half as many as the simple walk.",
    "Hpairs(N, m)/2**N == 1/2",
    "1 <= m <= N - 1",
    ("4", 4, by(use("prefix-xor"), use("lemma/nearly-all-states", N="N - 1", s=2, d="m"))),
    reading=_RATIO,
)

_VISITS = f"visits12(N, {_TWO_FLIPS.format(0)}, x)"
_UNEQUAL = use("unequal", x="w", y="n")
_NOT_THE_TARGET = [use("no-ones", d="w"), use("lemma/parities-differ", n=0)]
_CHARGED = {"knowing": [use("lemma/target-charged")]}
_COUNTED = add_up("i, 1, N", [(1, "bit(x, i)")], use("bits"), op=">=")
_CYCLE = [use("cycle-formula"), use("two-step-visits", d="w")]
_AT_TARGET = "1/pi12(N, 1, 0) == 2 + 2*Sum((N - m)*H(N - 1, 2, m), (m, 1, N - 1))/N**2"
_DETOURS = f"Sum(Sum({_DETOUR}, (j, 1, N)), (i, 1, N))"
_GAPS = "Sum(Sum(Hpairs(N, m), (m, 1, j - 1)), (j, 1, {}))"


def _over_flips(parts: list[tuple[object, str]], fact: Step) -> Step:
    """Add up a fact about the bits i and j that the first two steps flip."""
    rows = [(factor, f"Sum({body}, (j, 1, N))") for factor, body in parts]
    return add_up("i, 1, N", rows, add_up("j, 1, N", parts, fact))


# The stationary law with one bit flipping at the target, as Definition 11 prints it.
_TRUE_LAW = [
    lemma(
        "gaps",
        "Among n sites, n − m pairs are m apart.",
        f"{_GAPS.format('n')} == Sum((n - m)*H(N - 1, 2, m), (m, 1, n - 1))",
        "N >= 2; 1 <= n <= N",
        upward(
            "n",
            1,
            add_up(
                "m, 1, n - 1",
                [
                    (1, "Hpairs(N, m)"),
                    (1, "(n - 1 - m)*H(N - 1, 2, m)"),
                    (-1, "(n - m)*H(N - 1, 2, m)"),
                ],
                use("prefix-xor"),
            ),
            base=by(),
        ),
    ),
    lemma(
        "parities-differ",
        "An even number is not an odd one.",
        "same(w, n) == 0",
        "(-1)**w != (-1)**n",
        cases("w < n", by(_UNEQUAL), at_least("w", "n", ABSURD, by(_UNEQUAL))),
    ),
    lemma(
        "target-charged",
        "The target has some stationary probability.",
        "pi12(N, 1, 0) != 0",
        "N >= 2",
        cases(
            "pi12(N, 1, 0) < 0",
            by(),
            cases(
                "pi12(N, 1, 0) <= 0",
                by(use("kac-formula"), squeeze("pi12(N, 1, 0)", "0")),
                by(),
                integers=False,
            ),
            integers=False,
        ),
    ),
    lemma(
        "even-law",
        "The stationary probability of an even string, beside the target's.",
        f"pi12(N, 1, x) == pi12(N, 1, 0)*(same(x, 0) + {_DETOURS}/(N**2*2**(N - 1)))",
        f"N >= 2; {_WEIGHT}; (-1)**w == 1",
        by(
            *_CYCLE,
            use("lemma/parities-differ", n=1),
            _over_flips([("2**(N - 1)", _VISITS), (-1, _DETOUR)], use("green-function", d="w")),
        ),
    ),
    claim(
        "section-3.1.3/law-at-target",
        "Under Definition 11 as printed, the reciprocal of the target's stationary probability is "
        "2 plus a weighted sum of the times H of Theorem 4 in dimension N − 1.",
        _AT_TARGET,
        "N >= 2",
        by(use("kac-formula"), use("two-steps"), use("lemma/gaps", n="N")) | _CHARGED,
        up_to={"N": 9},
    ),
    claim(
        "section-3.1.3/law-at-neighbours",
        "Under Definition 11 as printed, each neighbour of the target has 1/N of the target's "
        "stationary probability, and the other odd strings have none. So the law is uniform on no set.",
        "pi12(N, 1, x) == same(w, 1)*pi12(N, 1, 0)/N",
        f"N >= 2; {_WEIGHT}; (-1)**w == -1",
        by(
            *_CYCLE,
            *_NOT_THE_TARGET,
            _over_flips([(1, _VISITS)], use("even-stays-even", d="w")),
        ),
        up_to={"N": 7},
    ),
    claim(
        "section-3.1.3/law-elsewhere",
        "Under Definition 11 as printed, the stationary probability of any other even string is the "
        "target's, times the mean number of visits to it between returns. That is a sum of the times "
        "H of Theorem 4.",
        f"pi12(N, 1, x) == pi12(N, 1, 0)/(N**2*2**(N - 1))*{_DETOURS}",
        f"N >= 2; {_WEIGHT}; (-1)**w == 1; x != 0",
        by(use("lemma/even-law"), use("unequal", y=0)),
        up_to={"N": 7},
    ),
    claim(
        "section-3.1.3/nearly-uniform",
        "Under Definition 11 as printed, each even string's stationary probability is within a "
        "share 2/N of the 1/2^(N−1) of Corollary 3.",
        "-2/N <= 2**(N - 1)*pi12(N, 1, x) - 1 <= 2/N",
        _EVEN_STRING,
        up_to={"N": 9},
    ),
]

CLAIMS = [
    claim(
        "section-3.1.3/connected",
        "Switch 1-2 keeps the graph connected, in that every string leads to the target.",
        "leads(N, 1, x, 0) == 1",
        f"N >= 2; {strings('x')}",
        reading="The graph has one-way edges. The paper's concern is that the target can be reached, "
        "and it says itself in Proposition 9 that not every string leads to every other.",
        up_to={"N": 7},
    ),
    claim(
        "section-3.1.3/one-way",
        "Switch 1-2 is not strongly connected for N above 2: the target leads to no string at odd "
        "distance above 1.",
        f"leads(N, 1, 0, x) == {_EVEN}/2 + same(w, 1)",
        f"N >= 2; {_WEIGHT}",
        up_to={"N": 7},
    ),
    claim(
        "remark-10",
        "Under blocks of 2, two strings are in one component exactly when their distance is even.",
        f"linked(N, 2, x, y) == (1 + (-1)**{apart('x', 'y')})/2",
        f"N >= 2; {strings('x', 'y')}",
    ),
    claim(
        "section-3.1.3/from-one",
        "From distance 1, switch 1-2 arrives with chance 1/N, and otherwise goes to distance 2.",
        f"P12(N, x, 0) == 1/N; Sum(P12(N, x, j)*same({ones('j')}, 2), (j, 0, 2**N - 1)) == (N - 1)/N",
        f"N >= 1; {strings('x')}; {ones('x')} == 1",
    ),
    claim(
        "section-3.1.3/parity",
        "Beyond distance 1, a step of switch 1-2 keeps the parity of the distance. So from an odd "
        "distance the walk must come to distance 1 before it arrives.",
        f"P12(N, x, y)*(1 - (-1)**({ones('x')} + {ones('y')})) == 0",
        f"N >= 2; {strings('x', 'y')}; {ones('x')} >= 2",
    ),
    claim(
        "proposition-9",
        "Under switch 1-2, the strings at even distance from the target are recurrent, and the others "
        "transient.",
        f"recurrent(N, 1, x) == {_EVEN}/2",
        f"N >= 2; {_WEIGHT}",
        reading=f"{_AS_PRINTED} The two sets are the even and the odd strings, as in the paper's proof.",
        correction="proposition-9/corrected",
    ),
    claim(
        "proposition-9/corrected",
        "Under switch 1-2, the recurrent strings are those at even distance if two bits flip at the "
        "target. If one does, its N neighbours are recurrent too.",
        f"recurrent(N, 2, x) == {_EVEN}/2; recurrent(N, 1, x) == {_EVEN}/2 + same(w, 1)",
        f"N >= 2; {_WEIGHT}",
    ),
    claim(
        "proposition-9/accessible",
        "Under switch 1-2 the even strings can be reached from the odd ones, but not conversely.",
        "leads(N, 1, y, x) == 1; leads(N, 1, x, y) == 0",
        _ACROSS,
        reading="One bit flips at the target, as in Definition 11.",
        correction="proposition-9/accessible/corrected",
    ),
    claim(
        "proposition-9/accessible/corrected",
        "Under switch 1-2 every odd string leads to every even one. An even string leads to no odd "
        "one if two bits flip at the target, and only to the target's neighbours if one does.",
        "leads(N, 1, y, x) == 1; leads(N, 2, y, x) == 1; leads(N, 2, x, y) == 0; "
        f"leads(N, 1, x, y) == same({ones('y')}, 1)",
        _ACROSS,
    ),
    claim(
        "theorem-6",
        "A recurrent state's stationary probability is its mean return time.",
        "pi(N, x) == comeback(N, x)",
        f"N >= 1; {strings('x')}",
        reading="Tested on the simple walk, with the return time counted from step 1.",
        correction="theorem-6/corrected",
    ),
    claim(
        "theorem-6/corrected",
        "A recurrent state's stationary probability is the reciprocal of its mean return time.",
        "pi(N, x) == 1/comeback(N, x)",
        f"N >= 1; {strings('x')}",
    ),
    _COROLLARY_3,
    claim(
        "corollary-3/one-bit",
        "With one bit flipping at the target, as Definition 11 is printed, switch 1-2 has one "
        "stationary law. Each neighbour of the target has 1/N of the target's probability, and the "
        "other odd strings have none. That of an even string is a sum of the times H of Theorem 4.",
        f"{_AT_TARGET}; pi12(N, 1, x) == pi12(N, 1, 0)*(same(x, 0) + same(w, 1)/N + "
        f"{_EVEN}/2*{_DETOURS}/(N**2*2**(N - 1)))",
        f"N >= 2; {_WEIGHT}",
        cases(
            "(-1)**w < 0",
            by(
                _COUNTED,
                use("lemma/odd-sign"),
                use("section-3.1.3/law-at-target"),
                use("section-3.1.3/law-at-neighbours"),
                *_NOT_THE_TARGET,
            ),
            by(
                _COUNTED,
                use("lemma/even-sign"),
                use("section-3.1.3/law-at-target"),
                use("lemma/even-law"),
                use("lemma/parities-differ", n=1),
            ),
            integers=False,
        )
        | _CHARGED,
    ),
    claim(
        "corollary-3/corrected",
        "If two bits flip at the target, the stationary law of switch 1-2 is uniform on the strings "
        "at even distance.",
        f"pi12(N, 2, x) == {_EVEN}/2**N",
        f"N >= 2; {_WEIGHT}",
        by(use("lemma/even-strings"), use("symmetric-class", d="w")),
    ),
    _COROLLARY_3.also("equation-16"),
    *_TRUE_LAW,
    claim(
        "definition-14",
        "From an even string, switch 1-2 takes as long as the simple walk in dimension N − 1, with "
        "distance counted in flips of two adjacent bits.",
        "Hpairs(N, m) == H(N - 1, 2, m)",
        "N >= 2; 0 <= m <= N - 1",
    ),
    _REMARK_13,
    _PROPOSITION_11,
    _PROPOSITION_11.also("equation-20"),
    asymptotic(
        "equation-21",
        "The simple walk comes to distance 1 in about 2^N/N steps.",
        "N*near(N, d)/2**N == 1",
        "2 <= d <= N",
        (
            "23",
            4,
            by(
                have(
                    "N*(N*near(N, d)/2**N - 1) <= 23",
                    have(
                        "near(N, d) <= 2**N/(N - 1) + 8*2**N/((N - 1)*(N - 2))",
                        have(f"(N - 3)*{delta('4', 2)} <= 3*{delta('3', 2)}", step(3, 2)),
                        have(
                            f"near(N, d) <= {delta('2', 2)} + 4*{delta('3', 2)}",
                            use("lemma/tangent", s=2, a=3),
                            use("strong-markov"),
                        ),
                        use("lemma/next-increments", s=2),
                    ),
                ),
                have(
                    "near(N, d) >= (2**N - 1 - N)/(N - 1)",
                    have(
                        f"near(N, d) >= {delta('2', 2)}",
                        proof=at_least(
                            "d",
                            2,
                            by(use("strong-markov", d=2)),
                            by(use("strong-markov"), use("lemma/chord", s=2, a=2)),
                        ),
                    ),
                    use("lemma/neighbour", s=2),
                    step(1, 2),
                ),
                use("lemma/power-beats-square"),
            ),
        ),
        reading=_RATIO + " The start is taken beyond distance 1; from 0 or 1 the time is 1 or 0.",
    ),
    asymptotic(
        "proposition-12",
        "From an odd distance above 1, switch 1-2 comes to distance 1 in about 2^(N−1)/N steps.",
        "N*near12(N, 2*t + 1)/2**(N - 1) == 1",
        "t >= 1; 2*t + 1 <= N",
        reading=_AVERAGED,
    ),
    asymptotic(
        "proposition-13",
        "Switch 1-2 takes about half as long as the simple walk, which takes about 2^N.",
        "H12(N, d)/H(N, 2, d) == 1/2; H(N, 2, d)/2**N == 1",
        "1 <= d <= N",
        reading=_AVERAGED,
    ),
    PROPOSITION_3.also("proposition-13/basic"),
    _REMARK_13.also("proposition-13/even"),
    asymptotic(
        "proposition-13/odd",
        "From an odd distance, switch 1-2 takes about 2^(N−1) steps.",
        "H12(N, 2*t + 1)/2**(N - 1) == 1",
        "t >= 0; 2*t + 1 <= N",
        reading=_AVERAGED,
    ),
    asymptotic(
        "section-3.2.1/random-start",
        "From a uniform start, switch 1-2 takes about 2^(N−1) + 2^(N−2)/N steps, as in the proof of "
        "Proposition 13.",
        "Sum(binomial(N, d)*H12(N, d), (d, 0, N))/2**N/((2**(N - 1)/N + 2**(N - 1))/2 + 2**(N - 1)/2) == 1",
        "N >= 2",
        reading="The sign ~ is read as ratio 1, so the term in 1/N is not tested.",
    ),
    claim(
        "remark-14",
        "Under blocks of 2, the start 0…0 is in the component of the target 1…1 for N = 10, and not "
        "for N = 11.",
        "linked(N, 2, 0, 2**N - 1) == same(N, 10)",
        "10 <= N <= 11",
        up_to={"N": 11},
    ),
]
