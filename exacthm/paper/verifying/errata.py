"""The paper's errors, each once, and how much each matters.

Which claims are false is computed by the ledger. This says how they group, and what follows from them.
"""

from exacthm.ledger.errata import SEVERITIES as SEVERITIES, Erratum as Erratum

_WEIGHTS = "section-3.2.3/optimal-weights"

ERRATA = (
    Erratum(
        "Proposition 9 and Corollary 3: the stationary law of switch 1-2",
        "result",
        ("proposition-9", "proposition-9/accessible", "corollary-3", "equation-16", "table-1"),
        "Definition 11 flips one bit at the target, so the target's neighbours are recurrent too "
        "and the stationary law is not uniform.",
        "Both results hold as printed if two bits flip at the target, which is a small change to "
        "Definition 11. For the rule as printed, the corrections give the recurrent strings and the law.",
        "Equation 16, one cell of Table 1 and the sentence after Definition 11 repeat the law. No "
        "hitting time changes, since it ends at the target: Propositions 12 and 13 stand.",
        (
            "proposition-9/corrected",
            "corollary-3/one-bit",
            "corollary-3/corrected",
            "section-3.1.3/law-at-target",
            "section-3.1.3/law-at-neighbours",
            "section-3.1.3/law-elsewhere",
            "section-3.1.3/nearly-uniform",
        ),
    ),
    Erratum(
        "After Definition 18: two classes of letters",
        "result",
        ("definition-18",),
        "With classes of unequal size, the time to a given target need not be of the order of 2^N.",
        "The claim holds for classes of equal size, and for any split on average over a random target.",
        "Nothing later depends on it.",
        ("definition-18/equal-split", "definition-18/random-target"),
    ),
    Erratum(
        "Section 3.2.3: the best weights",
        "result",
        (_WEIGHTS,),
        "The largest odd power of P is not always the fastest mixture of its first k powers.",
        "The largest odd power makes each positive eigenvalue small, but not each negative one. Still, at "
        "N = 10 it is best or nearly so among the mixtures that reach every string, and it beats "
        "equal weights, as the paper reports.",
        "No numbered result depends on it.",
        (
            f"{_WEIGHTS}/neighbour",
            f"{_WEIGHTS}/even",
            f"{_WEIGHTS}/connected",
            f"{_WEIGHTS}/loss",
            "section-3.2.3/odd-power-faster",
        ),
    ),
    Erratum(
        "Proposition 10: distinct eigenvalues",
        "result",
        ("proposition-10/distinct",),
        "If N and k are both even, some of the N + 1 eigenvalues coincide, and their multiplicities add.",
        "The formulas for the eigenvalues are right for every N and k. The values are distinct if N "
        "or k is odd, as far as we checked.",
        "Nothing later is affected: Equation 19 and Proposition 14 do not need distinct values.",
        (
            "proposition-10",
            "proposition-10/ends",
            "section-3.1.4/coinciding",
            "section-3.1.4/distinct",
        ),
    ),
    Erratum(
        "Section 3.2.3: two mutations against one",
        "range",
        ("section-3.2.3/two-mutations",),
        "From distance 1, allowing one or two mutations is slower than the simple walk.",
        "Allowing two mutations is faster from distance 2 on, for every N ≥ 3. The "
        "paper notes the exception itself where it discusses Figure 3c.",
        "Nothing later depends on it.",
        ("section-3.2.3/two-mutations/neighbour",),
    ),
    Erratum(
        "Equation 14: the bound at N = 3",
        "range",
        ("equation-14",),
        "The bound on the reciprocals of a row of Pascal's triangle fails at N = 3.",
        "The bound holds for every N ≥ 4.",
        "Proposition 3 uses it only for large N, and stands.",
        ("proposition-3", "section-2.3.2/squeeze"),
    ),
    Erratum(
        "Remark 12: the second eigenvalue at N = 2",
        "range",
        ("remark-12",),
        "At N = 2 the two second eigenvalues are equal, so the inequality is not strict.",
        "The inequality is strict for every N ≥ 3.",
        "The rest of the remark concerns large N, and stands.",
    ),
    Erratum(
        "Section 3.2.3: the sums of R",
        "range",
        ("section-3.2.3/sums-of-R",),
        "The formula for even d fails at d = 0.",
        "Both formulas hold for every d ≥ 1, which is probably all that is meant.",
        "Nothing depends on the case d = 0.",
    ),
    Erratum(
        "Theorem 6: a missing reciprocal",
        "misprint",
        ("theorem-6",),
        "The stationary probability is printed as the mean return time m, and should be 1/m.",
        "With the reciprocal it is the classical theorem that the paper cites.",
        "Corollary 3 uses it in its right form.",
    ),
    Erratum(
        "Section 2.3.1: the solution for H",
        "misprint",
        ("section-2.3.1/solution",),
        "The displayed solution for H lacks the term that makes its diagonal zero.",
        "The displayed matrix does solve Equation 5, and differs from H only by a constant in each column.",
        "Theorem 3, which is drawn from it, has the term and is right.",
        ("theorem-3",),
    ),
    Erratum(
        "Equation 2: overlapping cases",
        "misprint",
        ("equation-2",),
        "The last case should be for a change of more than 1; as printed it overlaps the first.",
        "The other three cases are right, and so is the last wherever the distance changes.",
        "Proposition 2 uses the intended matrix, and stands.",
        ("equation-2/rates",),
    ),
    Erratum(
        "Example 1: one codon",
        "misprint",
        ("example-1",),
        "The second codon, GAG, codes for E and not for Q, so its class is 0 and not 1.",
        "Every other entry is right, and so is Table 4.",
        "Nothing later depends on it.",
        ("table-4",),
    ),
    Erratum(
        "Remark 3 and Equation 3: the transport equation",
        "informal",
        ("equation-3", "remark-3/master-equation"),
        "The derivation loses a term 2q, so Equation 3 does not conserve mass.",
        "The paper offers it only as a heuristic, and the equation's characteristics are right.",
        "Remarks 2 and 3 use only the characteristics, and stand.",
        ("remark-2", "remark-3"),
    ),
    Erratum(
        "Section 3.2.3: the far corner",
        "informal",
        ("section-3.2.3/far-corner",),
        "With the largest odd power, distance N − 1 takes longer than distance N only for some N and k.",
        "The sentence reports simulations, and may well be true of all those that were run: it holds "
        "with k = N at both sizes that the text names, 5 and 10.",
        "Nothing later depends on it.",
        ("section-3.2.3/far-corner/named-sizes",),
    ),
    Erratum(
        "Section 3.2.3: the best k for an odd power",
        "informal",
        ("section-3.2.3/best-at-N",),
        "With the largest odd power, k = N is not the fastest at every distance.",
        "The sentence describes Figures 3f and 3g, and may well be true of the distances drawn "
        "there: at N = 10 it fails only at distances 1 and 3.",
        "Nothing later depends on it.",
        ("section-3.2.3/best-at-N/ten", "section-3.2.3/largest-k"),
    ),
)

_BY_CLAIM = {id: erratum for erratum in ERRATA for id in erratum.claims}


def erratum_of(id: str) -> Erratum | None:
    """The error that a refuted claim is part of."""
    return _BY_CLAIM.get(id)
