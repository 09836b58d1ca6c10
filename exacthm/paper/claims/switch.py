"""Sections 3.1.3 and 3.2.1: switch 1-2."""

from exacthm.paper.claim import apart, asymptotic, claim, ones, strings
from exacthm.paper.claims.hitting import delta, step
from exacthm.prover.steps import at_least, by, have, use

_WEIGHT = f"{strings('x')}; w == {ones('x')}"
_EVEN = "(1 + (-1)**w)"
_RATIO = "The sign ~ is read as ratio 1, with an error O(1/N) for all distances at once."

_COROLLARY_3 = claim(
    "corollary-3",
    "The stationary law is uniform on the strings at even distance from the target.",
    f"pi12(N, 1, x) == {_EVEN}/2**N",
    f"N >= 2; {_WEIGHT}",
    reading="One bit flips at the target, as in Definition 11. "
    "N = 1, where it fails too, is left out as degenerate.",
    correction="corollary-3/corrected",
)
_PROPOSITION_11 = claim(
    "proposition-11",
    "The mean time to return to distance d.",
    "revisit(N, d) == 2**N/binomial(N, d)",
    "N >= 1; 0 <= d <= N",
    by(use("section-2.2/stationary"), use("ergodic-theorem")),
)

CLAIMS = [
    claim(
        "remark-10",
        "Under blocks of 2, two strings are in one component exactly when their distance is even.",
        f"linked(N, 2, x, y) == (1 + (-1)**{apart('x', 'y')})/2",
        f"N >= 2; {strings('x', 'y')}",
    ),
    claim(
        "section-3.1.3/from-one",
        "From distance 1 the walk arrives with chance 1/N, and otherwise goes to distance 2.",
        f"P12(N, x, 0) == 1/N; Sum(P12(N, x, j)*same({ones('j')}, 2), (j, 0, 2**N - 1)) == (N - 1)/N",
        f"N >= 1; {strings('x')}; {ones('x')} == 1",
    ),
    claim(
        "proposition-9",
        "The strings at even distance from the target are recurrent, and the others transient.",
        f"recurrent(N, 1, x) == {_EVEN}/2",
        f"N >= 2; {_WEIGHT}",
        reading="One bit flips at the target, as in Definition 11. "
        "N = 1, where it fails too, is left out as degenerate.",
        correction="proposition-9/corrected",
    ),
    claim(
        "proposition-9/corrected",
        "That holds if two bits flip at the target. With one, its N neighbours are recurrent too.",
        f"recurrent(N, 2, x) == {_EVEN}/2; recurrent(N, 1, x) == {_EVEN}/2 + same(w, 1)",
        f"N >= 2; {_WEIGHT}",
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
        "It is the reciprocal. This is the ergodic theorem, which other proofs here assume.",
        "pi(N, x) == 1/comeback(N, x)",
        f"N >= 1; {strings('x')}",
    ),
    _COROLLARY_3,
    claim(
        "corollary-3/corrected",
        "That holds if two bits flip at the target. Table 1 needs the same change.",
        f"pi12(N, 2, x) == {_EVEN}/2**N",
        f"N >= 2; {_WEIGHT}",
        by(use("lemma/even-strings"), use("symmetric-class", d="w")),
    ),
    _COROLLARY_3.also("equation-16"),
    asymptotic(
        "remark-13",
        "From an even distance, the time is about half that of the simple walk.",
        "Hpairs(N, m)/2**N == 1/2",
        "1 <= m <= N - 1",
        ("4", 4, by(use("prefix-xor"), use("lemma/nearly-all-states", N="N - 1", s=2, d="m"))),
        reading=_RATIO,
    ),
    _PROPOSITION_11,
    _PROPOSITION_11.also("equation-20"),
    asymptotic(
        "equation-21",
        "The time to come to distance 1 is about 2^N/N.",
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
        reading=_RATIO,
    ),
    asymptotic(
        "proposition-13",
        "Switch 1-2 takes about half as long as the simple walk, which takes about 2^N.",
        "H12(N, d)/H(N, 2, d) == 1/2; H(N, 2, d)/2**N == 1",
        "1 <= d <= N",
        reading=_RATIO,
    ),
    claim(
        "remark-14",
        "The start 0…0 is in the target's component for N = 10, and not for N = 11.",
        "linked(N, 2, 0, 2**N - 1) == same(N, 10)",
        "10 <= N <= 11",
        up_to={"N": 11},
    ),
]
