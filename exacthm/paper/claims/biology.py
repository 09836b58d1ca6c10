"""Section 4: the statements that are mathematics."""

from exacthm.paper.claim import claim, lemma
from exacthm.paper.claims.hitting import downward
from exacthm.prover.steps import by, use

_CLASSES = "a >= 1; b >= 1"
_STEP = "two-class-first-step"

CLAIMS = [
    claim(
        "example-1",
        "The 23 codons translate to the printed amino acids.",
        "printed_acid(n) == acid(n)",
        "1 <= n <= 23",
        correction="example-1/corrected",
        up_to={"n": 23},
        letters=True,
    ),
    claim(
        "example-1/corrected",
        "The second codon, GAG, codes for E as Table 4 says, which is in class 0. "
        "All other entries are right.",
        "(1 - same(n, 2))*(printed_acid(n) - acid(n)) == 0; acid_class(n) == printed_class(n) - same(n, 2)",
        "1 <= n <= 23",
        up_to={"n": 23},
    ),
    claim(
        "remark-15",
        "Three letters are the fewest that can name 21 things with 4 nucleotides.",
        "4**2 < 21 <= 4**3",
        "",
        by(),
    ),
    claim(
        "definition-18",
        "With two classes of letters, the hitting time has the same order of magnitude as on two letters.",
        "growth(a, b) == 2",
        f"{_CLASSES}; a + b >= 3",
        reading="The same order is read weakly: only the base of the exponential growth must be 2.",
        correction="definition-18/corrected",
        up_to={"a": 2, "b": 2},
    ),
    lemma(
        "two-class-increment",
        "The two-class Δ recursion, solved.",
        "Hclass(N, a, b, d + 1) - Hclass(N, a, b, d) == (a + b - 1)/b*Sum(binomial(N, "
        "j)*(b/a)**j, (j, d + 1, N))/(binomial(N - 1, d)*(b/a)**d)",
        f"{_CLASSES}; 0 <= d <= N - 1",
        downward(by(use(_STEP, d="N")), use(_STEP, d="d + 1")),
    ),
    claim(
        "definition-18/corrected",
        "For a target in the class of size a the base is (a + b)/a, which is 2 only for an equal split.",
        "Hclass(N, a, b, 1) == (a + b - 1)/b*(((a + b)/a)**N - 1)",
        f"N >= 1; {_CLASSES}",
        by(
            use("lemma/two-class-increment", d=0),
            use("lemma/binomial-theorem", x="b/a"),
            use(_STEP, d=1),
        ),
        up_to={"N": 3, "a": 2, "b": 2},
    ),
]
