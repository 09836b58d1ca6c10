"""Lemmas with no walk in them."""

from exacthm.paper.verifying.claim import lemma
from exacthm.prover.steps import (
    ABSURD,
    Proof,
    Step,
    add_up,
    at_least,
    at_most,
    by,
    earlier,
    have,
    induction,
    use,
)
from exacthm.prover.tactics import directly, from_earlier


def upward(name: str, least: int, *facts: Step, base: Proof = directly) -> Step:
    """Induction from `least`, one step at a time."""
    return induction(
        f"{name} - {least}",
        at_least(name, least, base, by(earlier(**{name: f"{name} - 1"}), *facts)),
    )


def _recurrence(name: str, least: int) -> Step:
    return induction(f"{name} - {least}", at_least(name, least, directly, from_earlier(name, 1)))


_POWERS = "Sum(x**i, (i, 1, k))"
_PASCAL = by(earlier(n="n - 1"), earlier(n="n - 1", d="d - 1"))
_TWO_BACK = by(earlier(w="w - 2"))

CLAIMS = [
    lemma(
        "binomial-theorem",
        "The binomial theorem.",
        "Sum(binomial(N, j)*x**j, (j, 0, N)) == (1 + x)**N",
        "N >= 0",
        _recurrence("N", 0),
        "x",
    ),
    lemma(
        "even-strings",
        "Half of all strings are even.",
        "Sum(binomial(N, j)*(1 + (-1)**j)/2, (j, 0, N)) == 2**(N - 1)",
        "N >= 1",
        _recurrence("N", 1),
    ),
    lemma(
        "geometric",
        "A geometric sum.",
        f"{_POWERS} == x*(1 - x**k)/(1 - x)",
        "k >= 0; x != 1",
        directly,
        "x",
    ),
    lemma(
        "power-beats-line",
        "A power outgrows its exponent.",
        "s**N >= N",
        "s >= 2; N >= 1",
        upward("N", 1),
    ),
    lemma("power-of-two", "A power of 2 is at least 1.", "2**N >= 1", "N >= 0", upward("N", 0)),
    lemma(
        "power-beats-square",
        "A power of 2 outgrows the square of its exponent.",
        "2**N >= N**2",
        "N >= 4",
        upward("N", 4),
    ),
    lemma(
        "inner-binomials",
        "Inside a row of Pascal's triangle, the third entry is the least.",
        "binomial(n, d) >= n*(n - 1)/2",
        "2 <= d <= n - 2",
        induction("n", at_least("d", 2, by(), at_most("d", "n - 2", by(), _PASCAL))),
    ),
    lemma(
        "even-sign",
        "A power of −1 that is not negative is 1.",
        "(-1)**w == 1",
        "w >= 0; (-1)**w >= 0",
        induction("w", at_least("w", 0, by(), at_least("w", 1, ABSURD, _TWO_BACK))),
    ),
    lemma(
        "odd-sign",
        "A power of −1 that is negative is −1.",
        "(-1)**w == -1",
        "w >= 0; (-1)**w < 0",
        induction("w", at_least("w", 0, ABSURD, at_least("w", 1, by(), _TWO_BACK))),
    ),
    lemma(
        "dominated",
        "Powers keep the order of absolute values.",
        "-y**n <= x**n <= y**n",
        "n >= 0; -y <= x <= y",
        upward("n", 0),
        "xy",
    ),
    lemma(
        "shrinking",
        "Powers of a number in [0, 1] stay there.",
        "0 <= x**n <= 1",
        "n >= 0; 0 <= x <= 1",
        upward("n", 0),
        "x",
    ),
    lemma(
        "power-sum-order",
        "Sums of powers keep the order of absolute values.",
        f"{_POWERS} <= Sum(y**i, (i, 1, k))",
        "k >= 0; -y <= x <= y",
        by(add_up("i, 1, k", [(1, "x**i"), (-1, "y**i")], use("lemma/dominated", n="i"), op="<=")),
        "xy",
    ),
    lemma(
        "power-sum-bounds",
        "A sum of falling powers, bounded by its last term and by its first two.",
        f"k*x**k <= {_POWERS} <= x + (k - 1)*x**2",
        "k >= 1; 0 <= x <= 1",
        upward("k", 1, use("lemma/shrinking", n="k - 2")),
        "x",
    ),
    lemma(
        "bonferroni",
        "Partial sums of the binomial theorem bracket a power.",
        "1 - k*x + binomial(k, 2)*x**2 - binomial(k, 3)*x**3 <= (1 - x)**k <= 1 - k*x + binomial(k, 2)*x**2",
        "k >= 2; 0 <= x <= 1",
        upward("k", 2),
        "x",
    ),
    lemma(
        "decay",
        "Bounds on a decaying exponential.",
        "exp(-x) > 0; exp(-x) >= 1 - x; exp(-x) <= 1/(1 + x)",
        "x >= 0",
        by(
            use("exp-tangent", x="-x"),
            have(
                "exp(-x) <= 1/(1 + x)",
                have("exp(-x)*(1 + x) <= exp(-x)*exp(x)", use("exp-tangent")),
                use("exp-sum", y="-x"),
            ),
        ),
        "x",
    ),
    lemma(
        "one-more-factor",
        "How an error grows with one more factor.",
        "0 <= a*u - b*(1 - x) <= c + x**2",
        "0 <= x <= 1; 0 <= b <= 1; 0 <= a - b <= c; 1 - x <= u <= 1; u <= 1 - x + x**2",
        by(
            have("0 <= (a - b)*u"),
            have("(a - b)*u <= c"),
            have("0 <= b*(u - 1 + x)"),
            have("b*(u - 1 + x) <= x**2"),
        ),
        "abx",
    ),
    lemma(
        "compound",
        "Compounding k times is close to the exponential.",
        "0 <= exp(-k*x) - (1 - x)**k <= k*x**2",
        "k >= 0; 0 <= x <= 1",
        upward(
            "k",
            0,
            use("lemma/decay"),
            use("lemma/shrinking", x="1 - x", n="k - 1"),
            use(
                "lemma/one-more-factor",
                a="exp(-(k - 1)*x)",
                b="(1 - x)**(k - 1)",
                c="(k - 1)*x**2",
                u="exp(-x)",
            ),
            use("exp-sum", x="-(k - 1)*x", y="-x"),
            base=by(use("exp-sum", y="x")),
        ),
        "x",
    ),
]
