"""Section 4: the statements that are mathematics."""

from exacthm.paper.claims.algebra import upward
from exacthm.paper.claims.hitting import delta, downward, step
from exacthm.paper.verifying.claim import about, claim, lemma
from exacthm.prover.steps import by, use

_CLASSES = "a >= 1; b >= 1"
_STEP = "two-class-first-step"
_CODON, _CODONS = "1 <= n <= 61", {"m": 61, "n": 61}
_RECEPTORS = {"N": 3, "x": 26, "y": 26}
_OWN_SHARES = {"silent": "24.4", "nonsense": "4.2", "missense": "71.4"}
_QUOTED = (
    "The paper quotes its shares from the literature, as estimates for real hypermutation. They are "
    "not claims about the code, so the difference is no error."
)


def _overall(share: str) -> str:
    """Each sense codon counts once."""
    return f"Sum({share}(n), (n, 1, 61))/61"


CLAIMS = [
    claim(
        "section-4.3/missense",
        "The paper uses “missense” in two senses. Of the code's 549 substitutions, 392 change the "
        "amino acid, and 218 change its class and so may affect the binding.",
        f"{_overall('missense')} == 392/549; {_overall('reclassed')} == 218/549",
        reading="Section 4.3 defines missense by a change of amino acid, but also calls a change "
        "silent if it keeps the binding properties, and says that a missense one affects the affinity. "
        "We use the first sense. Where Section 4.3.1 says that binary strings show no missense "
        "mutations, those that keep the class seem to be meant.",
    ),
    claim(
        "section-4.3/shares",
        "Of the code's substitutions, {silent} percent are silent, {nonsense} nonsense and {missense} "
        "missense. The paper quotes 53, 28 and 19 percent for hypermutation.".format(**_OWN_SHARES),
        "; ".join(about(f"100*{_overall(kind)}", percent) for kind, percent in _OWN_SHARES.items()),
        reading=_QUOTED,
    ),
    claim(
        "section-4.3/shares/any-sequence",
        "Under uniform substitutions a codon has at most 4/9 "
        "silent, at most 2/9 nonsense, and at least 4/9 missense ones. So the quoted shares "
        "cannot come from that model, whatever the sequence.",
        "silent(n) <= 4/9 < 0.53; nonsense(n) <= 2/9 < 0.28; missense(n) >= 4/9 > 0.19",
        _CODON,
        reading=_QUOTED,
        up_to=_CODONS,
    ),
    claim(
        "section-4.3/effects",
        "Of the 218 substitutions that change a class, 66 are the class switches that the paper "
        "lists. The other 152 go to or from a hydrophobic amino acid.",
        f"{_overall('switched')} == 66/549; {_overall('reclassed')} - {_overall('switched')} == 152/549",
        reading="With our classes, which extend those of Example 1: 1 is R K W T Q H, and 0 is D E S C N Y.",
    ),
    claim(
        "assumption-1/stop",
        "Drawing again after a stop codon gives the site a uniform letter among those that make no stop.",
        "redrawn(m, n) == substitution(m, n)",
        f"1 <= m <= 61; {_CODON}",
        reading="The site is kept, and the rejected draw is not a step. The letters rejected earlier "
        "stay out; letting them back in gives the same law.",
        up_to=_CODONS,
    ),
    claim(
        "assumption-1/stay",
        "A site may draw its own letter, so a step leaves the DNA as it is with a chance from 1/4 to 1/3.",
        "1/4 <= substitution(n, n) <= 1/3",
        _CODON,
        reading="The letter is drawn from all four, as Section 4.3 prints it.",
        up_to=_CODONS,
    ),
    claim(
        "assumption-1/transitions",
        "The transitions are A ↔ G and T ↔ C, while A ↔ T is a transversion.",
        "transition(1, 3) == 1; transition(4, 2) == 1; transition(1, 4) == 0",
        reading="Assumption 1 calls A ↔ T and T ↔ C the commonest substitutions, and Section 4.3 says "
        "that transitions dominate, so A ↔ G may be meant. The model uses neither.",
    ),
    claim(
        "example-1",
        "The 23 codons of Example 1 translate to the printed amino acids.",
        "printed_acid(n) == acid(n)",
        "1 <= n <= 23",
        correction="example-1/corrected",
        up_to={"n": 23},
        letters=True,
    ),
    claim(
        "example-1/corrected",
        "In Example 1 the second codon, GAG, codes for E as Table 4 says, which is in class 0. All "
        "other entries are right.",
        "(1 - same(n, 2))*(printed_acid(n) - acid(n)) == 0; acid_class(n) == printed_class(n) - same(n, 2)",
        "1 <= n <= 23",
        up_to={"n": 23},
    ),
    claim(
        "remark-15",
        "With 4 nucleotides, a codon needs three letters to name 20 amino acids and a stop.",
        "4**2 < 21 <= 4**3",
        "",
        by(),
    ),
    claim(
        "definition-16/bounds",
        "The distance of Definition 16 is at most N, and at least the number of sites at which "
        "either string is hydrophobic.",
        "hydrophobic(N, x, y) <= binding(N, x, y) <= N",
        "N >= 1; 0 <= x <= 3**N - 1; 0 <= y <= 3**N - 1",
        up_to=_RECEPTORS,
    ),
    claim(
        "definition-16/optimum",
        "The best affinity to an antigen is N less the number of its hydrophobic sites.",
        "N - closest(N, y) == N - hydrophobic(N, y, y)",
        "N >= 1; 0 <= y <= 3**N - 1",
        up_to=_RECEPTORS,
    ),
    claim(
        "section-4.3.1/faster",
        "Mutating the classes directly is faster than mutating the DNA, from any codon that does not "
        "yet bind a one-codon antigen.",
        "codon_time(n, a) > class_time(n, a)",
        f"0 <= a <= 1; {_CODON}; class_time(n, a) > 0",
        reading="Tested on one codon. Table 5 compares the two on longer strings, by simulation.",
        up_to=_CODONS,
    ),
    lemma(
        "more-letters",
        "One more letter raises each increment.",
        f"{delta('d + 1', 's + 1')} > {delta('d + 1')}",
        "s >= 2; 0 <= d <= N - 1",
        downward(
            by(step("N"), step("N", "s + 1")),
            use("lemma/positive-increment", d="d + 1"),
            step("d + 1"),
            step("d + 1", "s + 1"),
        ),
    ),
    claim(
        "section-4.4/more-classes",
        "With one more class of amino acids, the hitting time is longer at every distance.",
        "H(N, s + 1, d) > H(N, s, d)",
        "s >= 2; 1 <= d <= N",
        upward(
            "d",
            1,
            use("lemma/more-letters", d="d - 1"),
            base=by(use("lemma/more-letters", d=0), use("arrived"), use("arrived", s="s + 1")),
        ),
        up_to={"N": 8, "s": 4},
    ),
    claim(
        "section-4.4/variance",
        "The hitting time has a much larger variance on three letters than on two: at N = d = 10, "
        "over 2800 times as large.",
        "Var(10, 3, 10) > 2800*Var(10, 2, 10)",
    ),
    claim(
        "section-4.4/variance/every-distance",
        "At every distance, the hitting time has a larger variance on three letters than on two.",
        "Var(N, 3, d) > Var(N, 2, d)",
        "1 <= d <= N",
        up_to={"N": 10},
    ),
    claim(
        "definition-18",
        "With the letters split into any two classes, the hitting time has the same order of "
        "magnitude as on two letters.",
        "growth(a, b) == 2",
        f"{_CLASSES}; a + b >= 3",
        reading="The same order is read weakly: only the base of the exponential growth must be 2. "
        "The moves are those of Definition 17, and the target's letters are all in the first class.",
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
        "With classes of a and b letters and a target in the first, the time grows as ((a + b)/a)^N, "
        "which is 2^N only for an equal split.",
        "Hclass(N, a, b, 1) == (a + b - 1)/b*(((a + b)/a)**N - 1)",
        f"N >= 1; {_CLASSES}",
        by(
            use("lemma/two-class-increment", d=0),
            use("lemma/binomial-theorem", x="b/a"),
            use(_STEP, d=1),
        ),
        up_to={"N": 3, "a": 2, "b": 2},
    ),
    claim(
        "definition-18/equal-split",
        "With two classes of a letters each, the hitting time is 2 − 1/a times that on two letters.",
        "Hclass(N, a, a, d) == (2 - 1/a)*H(N, 2, d)",
        "N >= 1; a >= 1; 0 <= d <= N",
        upward(
            "d",
            0,
            use("lemma/two-class-increment", b="a", d="d - 1"),
            use("lemma/increment", s=2, d="d - 1"),
            base=by(use(_STEP, b="a", d=1), use("arrived", s=2)),
        ),
        up_to={"N": 3},
    ),
    claim(
        "definition-18/random-target",
        "Averaged over a uniform start and a uniform target, the two-class time is 2 − 2/s times "
        "that on two letters, for any split of the s letters.",
        "Hrandom(N, a, b) == (2 - 2/(a + b))*Sum(binomial(N, d)*H(N, 2, d), (d, 0, N))/2**N",
        f"N >= 1; {_CLASSES}",
        up_to={"N": 3, "a": 2},
    ),
]
