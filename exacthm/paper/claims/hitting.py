"""Section 2.3: hitting times of the simple walk."""

from exacthm.paper.claims.algebra import upward
from exacthm.paper.claims.distance import rates
from exacthm.paper.verifying.claim import Claim, asymptotic, claim, lemma, ones, strings
from exacthm.prover.steps import (
    Step,
    add_up,
    at_least,
    at_most,
    by,
    cases,
    earlier,
    have,
    induction,
    shift,
    split,
    use,
)

_PAIR = f"N >= 1; {strings('x', 'y')}"
_ALL = "(j, 0, 2**N - 1)"
_TAIL = "Sum(binomial(N, j)*(s - 1)**j, (j, {} + 1, N))/(binomial(N - 1, {})*(s - 1)**{})"
_PRINTED = "(Sum(binomial(N, {0} + j), (j, 1, N - 1 - {0})) + 1)/binomial(N - 1, {0})"
_RECIPROCALS = "Sum(1/binomial(N - 1, d), (d, {}, N - 1))"
_INNER_TERMS = "2/(N - 1) + (N - 4)*2/((N - 1)*(N - 2))"
_PASCAL_BOUND = f"{_RECIPROCALS.format(0)} <= 2 + {_INNER_TERMS}"
RATIO_ONE = (
    "The limit is read with an error O(1/N), for all distances at once; d = αN is a special case."
)


def delta(d: str, s: object = "s") -> str:
    """Δ(d), for a d written as a number, or as a letter plus a number."""
    name, _, offset = d.partition(" + ")
    before = (
        str(int(d) - 1)
        if d.isdigit()
        else {"": f"{d} - 1", "1": name}.get(offset) or f"{name} + {int(offset) - 1}"
    )
    return f"(H(N, {s}, {d}) - H(N, {s}, {before}))"


def step(d: object, s: object = "s") -> Step:
    return use("lemma/first-step", d=d, s=s)


def downward(last: Step, *facts: Step) -> Step:
    """Induction from d = N − 1 down."""
    return induction("N - 1 - d", at_most("d", "N - 1", last, by(*facts, earlier(d="d + 1"))))


_THEOREM_3 = claim(
    "theorem-3",
    "The simple walk's hitting time from one string to another is a sum over its eigenvalues.",
    f"Hxy(N, x, y) == Sum((Z(N, y, j)**2 - Z(N, x, j)*Z(N, y, j))/(1 - (1 - 2*{ones('j')}/N)), "
    "(j, 1, 2**N - 1))",
    _PAIR,
    reading="Written with the columns of Z, which are the orthonormal eigenvectors times the "
    "square root of 2^N.",
)
_THEOREM_4 = claim(
    "theorem-4",
    "The simple walk's mean time to cover distance d is a double sum of ratios of binomial "
    "coefficients.",
    f"H(N, 2, d) == Sum({_PRINTED.format('i')}, (i, 0, d - 1))",
    "N >= 1; 0 <= d <= N",
    upward("d", 0, use("equation-11", d="d - 1"), base=by(use("arrived", s=2))),
)
_THEOREM_5 = claim(
    "theorem-5",
    "On s letters, the simple walk's mean time to cover distance d is a double sum of ratios of "
    "binomial terms.",
    f"H(N, s, d) == Sum({_TAIL.format(*'iii')}, (i, 0, d - 1))",
    "N >= 1; s >= 2; 0 <= d <= N",
    upward("d", 0, use("lemma/increment", d="d - 1"), base=by(use("arrived"))),
)


def _ratio_to_one(
    id: str, words: str, s: str, reading: str = RATIO_ONE, same_as: str | None = None
) -> Claim:
    conditions = "1 <= d <= N" + ("; s >= 2" if s == "s" else "")
    proof = by(use("lemma/nearly-all-states", s=s))
    ratio = f"H(N, {s}, d)/{s}**N == 1"
    return asymptotic(
        id, words, ratio, conditions, ("5", 3, proof), reading=reading, same_as=same_as
    )


PROPOSITION_3 = _ratio_to_one(
    "proposition-3", "The simple walk's hitting time is about 2^N: H(αN)/2^N tends to 1.", "2"
)

CLAIMS = [
    claim(
        "definition-8",
        "The simple walk's matrix of hitting times is symmetric, with a zero diagonal.",
        "Hxy(N, x, y) == Hxy(N, y, x); Hxy(N, x, x) == 0",
        _PAIR,
    ),
    claim(
        "equation-4",
        "The simple walk's hitting times obey the first-step equation.",
        f"Hxy(N, x, y) == 1 + Sum(A(N, x, j)*Hxy(N, j, y), {_ALL})/N",
        f"{_PAIR}; x != y",
    ),
    claim(
        "equation-5",
        "The matrix H of hitting times solves (I − P)H = J − 2^N I.",
        f"Hxy(N, x, y) - Sum(P(N, x, j)*Hxy(N, j, y), {_ALL}) == 1 - 2**N*same(x, y)",
        _PAIR,
    ),
    claim(
        "section-2.3.1/solution",
        "The matrix of hitting times is the solution of Equation 5 that the displayed inverse gives.",
        "Hxy(N, x, y) == G(N, x, y)",
        _PAIR,
        correction="section-2.3.1/solution/corrected",
    ),
    claim(
        "section-2.3.1/solution/corrected",
        "The matrix of hitting times is the displayed solution of Equation 5, once each column is "
        "shifted to make the diagonal zero.",
        "Hxy(N, x, y) == G(N, x, y) - G(N, y, y)",
        _PAIR,
    ),
    _THEOREM_3,
    _THEOREM_3.also("equation-6"),
    claim(
        "remark-4",
        "The first step from distance d goes to d + 1 with chance (N − d)/N, and otherwise to d − 1.",
        "Q(N, d, d + 1) == (N - d)/N; Q(N, d, d - 1) == d/N",
        "N >= 1; 0 <= d <= N",
        by(use("proposition-1")),
        same_as="proposition-1",
    ),
    lemma(
        "first-step",
        "The Δ recursion, on s letters.",
        f"d*{delta('d')} == N*(s - 1) + (s - 1)*(N - d)*{delta('d + 1')}",
        "s >= 2; 1 <= d <= N",
        by(rates("d", "s"), use("first-step")),
    ),
    lemma(
        "increment",
        "The increments of H on s letters, in closed form.",
        f"{delta('d + 1')} == {_TAIL.format(*'ddd')}",
        "s >= 2; 0 <= d <= N - 1",
        downward(by(step("N")), step("d + 1")),
    ),
    lemma(
        "neighbour",
        "The time from a neighbour.",
        "H(N, s, 1) == s**N - 1; H(N, s, 0) == 0",
        "N >= 1; s >= 2",
        by(use("arrived"), use("lemma/increment", d=0), use("lemma/binomial-theorem", x="s - 1")),
    ),
    claim(
        "equation-7",
        "The time H(d) to cover distance d obeys the first-step equation.",
        "H(N, 2, d) == 1 + (N - d)/N*H(N, 2, d + 1) + d/N*H(N, 2, d - 1)",
        "1 <= d <= N",
        by(step("d", 2)),
    ),
    claim(
        "equation-8",
        "The time to cover a distance starts from H(0) = 0 and H(1) = 2^N − 1.",
        "H(N, 2, 0) == 0; H(N, 2, 1) == 2**N - 1; H(N, 2, 1) == Sum(binomial(N, j), (j, 0, N)) - 1",
        "N >= 1",
        by(use("lemma/neighbour", s=2), use("lemma/binomial-theorem", x=1)),
    ),
    claim(
        "equation-9",
        "The increments Δ(d) = H(d) − H(d − 1) obey a recursion of first order.",
        f"{delta('d + 1', 2)} == d/(N - d)*{delta('d', 2)} - N/(N - d)",
        "1 <= d <= N - 1",
        by(step("d", 2)),
    ),
    _THEOREM_4,
    _THEOREM_4.also("equation-10"),
    claim(
        "equation-11",
        "Each increment H(d + 1) − H(d) is a sum of ratios of binomial coefficients.",
        f"{delta('d + 1', 2)} == {_PRINTED.format('d')}",
        "0 <= d <= N - 1",
        by(use("lemma/increment", s=2), shift("Sum(binomial(N, j), (j, d + 1, N - 1))", "d")),
    ),
    claim(
        "equation-12",
        "Two steps of the recursion give the increment Δ(d + 1) from Δ(d − 1).",
        f"{delta('d + 1', 2)} == d*(d - 1)*{delta('d - 1', 2)}/((N - d)*(N - (d - 1))) - N*(d/((N "
        "- d)*(N - (d - 1))) + 1/(N - d))",
        "2 <= d <= N - 1",
        by(step("d", 2), step("d - 1", 2)),
    ),
    lemma(
        "positive-increment",
        "Each increment is positive.",
        f"{delta('d + 1')} > 0",
        "s >= 2; 0 <= d <= N - 1",
        downward(by(step("N")), step("d + 1")),
    ),
    lemma(
        "concave",
        "The increments fall.",
        f"{delta('d')} >= {delta('d + 1')}",
        "s >= 2; 1 <= d <= N - 1",
        downward(
            by(step("N"), step("N - 1")),
            use("lemma/positive-increment"),
            have(
                f"d*({delta('d')} - {delta('d + 1')}) == s*{delta('d + 1')} + (s - 1)*(N - d - "
                f"1)*({delta('d + 1')} - {delta('d + 2')})",
                step("d"),
                step("d + 1"),
            ),
        ),
    ),
    claim(
        "section-2.3.2/increasing",
        "The simple walk's hitting time increases with the distance.",
        "H(N, 2, d + 1) > H(N, 2, d)",
        "0 <= d <= N - 1",
        by(use("lemma/positive-increment", s=2)),
    ),
    claim(
        "section-2.3.2/concave",
        "The simple walk's hitting time is concave in the distance.",
        "H(N, 2, d) - H(N, 2, d - 1) >= H(N, 2, d + 1) - H(N, 2, d)",
        "1 <= d <= N - 1",
        by(use("lemma/concave", s=2)),
        reading="The paper cites Proposition 4 for this; Theorem 4 seems to be meant.",
    ),
    lemma(
        "chord",
        "Past a, H lies between its value there and its tangent there.",
        f"H(N, s, a) <= H(N, s, d) <= H(N, s, a) + (d - a)*{delta('a + 1')}; "
        f"{delta('d')} <= {delta('a + 1')}",
        "s >= 2; a >= 0; a + 1 <= d <= N",
        induction(
            "d",
            at_least(
                "d",
                "a + 1",
                by(use("lemma/positive-increment", d="a")),
                by(
                    earlier(d="d - 1"),
                    use("lemma/concave", d="d - 1"),
                    use("lemma/positive-increment", d="d - 1"),
                ),
            ),
        ),
    ),
    lemma(
        "tangent",
        "At any distance from 1 on, H is below the far end of its tangent at a.",
        f"H(N, s, d) <= H(N, s, a) + (N - a)*{delta('a + 1')}",
        "s >= 2; 1 <= a <= N - 1; 1 <= d <= N",
        cases(
            "d < a",
            by(use("lemma/positive-increment", d="a"), use("lemma/chord", a="d", d="a")),
            at_least(
                "d",
                "a",
                by(use("lemma/positive-increment", d="a")),
                by(use("lemma/positive-increment", d="a"), use("lemma/chord")),
            ),
        ),
    ),
    lemma(
        "next-increments",
        "The second and third increments are small beside the first.",
        f"0 < {delta('2')} <= s**N/(N - 1); 0 < {delta('3')} <= 2*s**N/((N - 1)*(N - 2))",
        "s >= 2; N >= 3",
        by(
            *(use("lemma/positive-increment", d=d) for d in (1, 2)),
            have(f"{delta('2')} <= s**N/(N - 1)", use("lemma/neighbour"), step(1)),
            have(f"{delta('3')} <= 2*{delta('2')}/(N - 2)", step(2)),
        ),
    ),
    lemma(
        "nearly-all-states",
        "Every hitting time is within a share 5/N of the number of states.",
        "-5 <= N*(H(N, s, d)/s**N - 1) <= 5",
        "s >= 2; N >= 3; 1 <= d <= N",
        by(
            have(
                "H(N, s, d) >= s**N - 1",
                proof=at_least(
                    "d",
                    1,
                    by(use("lemma/neighbour")),
                    by(use("lemma/neighbour"), use("lemma/chord", a=1)),
                ),
            ),
            have(
                "H(N, s, d) <= s**N + 3*s**N/(N - 1)",
                use("lemma/tangent", a=2),
                use("lemma/neighbour"),
                use("lemma/next-increments"),
            ),
            have("N*(H(N, s, d)/s**N - 1) <= 5"),
            use("lemma/power-beats-line"),
        ),
    ),
    lemma(
        "between",
        "Every hitting time on the cube lies between that from a neighbour and the tangent at 2.",
        "2**N - 1 <= H(N, 2, d) <= (N + 2)*(2**N - 1 - N)/(N - 1)",
        "N >= 3; 1 <= d <= N",
        by(
            have(
                "H(N, 2, d) >= 2**N - 1",
                proof=at_least(
                    "d",
                    1,
                    by(use("lemma/neighbour", s=2)),
                    by(use("lemma/neighbour", s=2), use("lemma/chord", s=2, a=1)),
                ),
            ),
            use("lemma/tangent", s=2, a=2),
            use("lemma/neighbour", s=2),
            step(1, 2),
            step(2, 2),
        ),
    ),
    claim(
        "remark-5",
        "At α = 0 the ratio H(αN)/2^N is 0.",
        "H(N, 2, 0)/2**N == 0",
        "N >= 1",
        by(use("arrived", s=2)),
    ),
    _ratio_to_one(
        "remark-6",
        "Whatever the distance, other than 0, the simple walk's hitting time is about 2^N.",
        "2",
        "The sign ~ is read as ratio 1, which is the stronger reading.",
        same_as="proposition-3",
    ),
    PROPOSITION_3,
    _ratio_to_one(
        "equation-13", "The limit of H(αN)/2^N exists, and is 1.", "2", same_as="proposition-3"
    ),
    claim(
        "equation-14",
        "The reciprocals of row N − 1 of Pascal's triangle sum to at most "
        "2 + 2/(N − 1) + 2(N − 4)/((N − 1)(N − 2)).",
        _PASCAL_BOUND,
        "N >= 3",
        reading="No range is printed; the right side has a value from N = 3 on.",
        correction="equation-14/corrected",
    ),
    claim(
        "equation-14/corrected",
        "From N = 4 on, the reciprocals of row N − 1 of Pascal's triangle sum to at most "
        "2 + 2/(N − 1) + 2(N − 4)/((N − 1)(N − 2)).",
        _PASCAL_BOUND,
        "N >= 4",
        by(
            split(_RECIPROCALS.format(0), "1"),
            split(_RECIPROCALS.format(2), "N - 3"),
            add_up(
                "d, 2, N - 3",
                [(1, "1/binomial(N - 1, d)")],
                use("lemma/inner-binomials", n="N - 1"),
                op="<=",
                telescope="2*d/((N - 1)*(N - 2))",
            ),
        ),
        up_to={"N": 12},
    ),
    claim(
        "section-2.3.2/squeeze",
        "The two bounds on H(d)/2^N that end the proof of Proposition 3 hold, even at N = 3.",
        f"1 - 1/2**N <= H(N, 2, d)/2**N <= 1 + {_INNER_TERMS} + (2 + {_INNER_TERMS})/2**N",
        "N >= 3; 1 <= d <= N",
        by(
            use("lemma/between"),
            have(
                f"(N + 2)*(2**N - 1 - N)/(N - 1) <= 2**N*(1 + {_INNER_TERMS}) + 2 + {_INNER_TERMS}",
                proof=at_least("N", 3, by(), at_least("N", 4, by(), at_least("N", 5, by(), by()))),
            ),
        ),
        up_to={"N": 12},
    ),
    _ratio_to_one(
        "proposition-4",
        "On s letters, the simple walk's hitting time is of the order of s^N.",
        "s",
        "Order of magnitude is read as ratio 1, which is the stronger reading.",
        same_as="proposition-5",
    ),
    _THEOREM_5,
    _THEOREM_5.also("equation-15"),
    _ratio_to_one(
        "proposition-5",
        "On s letters, the simple walk's hitting time is about s^N: H(αN)/s^N tends to 1.",
        "s",
    ),
]
