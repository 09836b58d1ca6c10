"""Section 2.2: the distance to a fixed string."""

from typing import Any

from exacthm.paper.claims.algebra import upward
from exacthm.paper.verifying.claim import claim, lemma
from exacthm.prover.steps import ABSURD, Step, add_up, by, cases, split, squeeze, use

_LEVEL = "N >= 1; 0 <= d <= N"
_WRONG = "bit(pattern(N, d), i)"
_MODE = "multQ(N, 1 - 2*j/N)"
_LAZY_FAR = by(use("proposition-1/elsewhere"), use("lazy-move"))
_MASTER = "law(N, n + 1, d) == ({})*law(N, n, d - 1) + {}*law(N, n, d + 1)"
_TRANSPORT = "density_t(m, t, x) == (2*x - 1)*density_x(m, t, x)"
_DENSITIES: dict[str, Any] = {"real": "tx", "up_to": {"m": 2}}


def rates(d: str, s: object = 2) -> Step:
    return use("lemma/rates", d=d, s=s)


_PROPOSITION_1 = claim(
    "proposition-1",
    "Under the simple walk, the distance d to the target falls with chance d/N, and rises "
    "otherwise.",
    "Q(N, d, d - 1) == d/N; Q(N, d, d + 1) == (N - d)/N",
    _LEVEL,
    by(use("neighbouring-distances"), rates("d")),
)

CLAIMS = [
    lemma(
        "rates",
        "The rates of the distance, on s letters.",
        "down(N, s, d) == d/(N*(s - 1)); up(N, s, d) == (N - d)/N",
        f"{_LEVEL}; s >= 2",
        by(
            use("every-distance"),
            use("basic-move", x="pattern(N, d)"),
            add_up("i, 1, N", [("N*(s - 1)", f"{_WRONG}/(N*(s - 1))"), (-1, _WRONG)]),
            add_up("i, 1, N", [("N", f"(1 - {_WRONG})/N"), (1, _WRONG)], telescope="i"),
        ),
    ),
    _PROPOSITION_1,
    claim(
        "proposition-1/elsewhere",
        "Under the simple walk, the distance moves by 1 and in no other way.",
        "Q(N, d, e) == 0",
        f"{_LEVEL}; e != d - 1; e != d + 1",
        by(use("proposition-1"), use("row-is-a-law"), squeeze("Q(N, d, e)", "0")),
    ),
    _PROPOSITION_1.also("equation-1"),
    lemma(
        "balance",
        "Balance fixes the stationary law up to a factor.",
        "mass(N, d) == mass(N, 0)*binomial(N, d)",
        _LEVEL,
        upward("d", 0, use("balance"), rates("d"), rates("d - 1")),
    ),
    claim(
        "section-2.2/stationary",
        "Under the simple walk, the distance's stationary law is binomial.",
        "mass(N, d) == binomial(N, d)/2**N",
        _LEVEL,
        by(
            add_up(
                "j, 0, N",
                [(1, "mass(N, j)"), ("-mass(N, 0)", "binomial(N, j)")],
                use("lemma/balance", d="j"),
            ),
            use("lemma/binomial-theorem", x=1),
            use("total-mass"),
            use("lemma/balance"),
        ),
    ),
    claim(
        "section-2.2/reversible",
        "The chain of distances is reversible with respect to the binomial law.",
        "binomial(N, d)*Q(N, d, d + 1) == binomial(N, d + 1)*Q(N, d + 1, d)",
        "0 <= d <= N - 1",
        by(use("proposition-1"), use("proposition-1", d="d + 1")),
    ),
    claim(
        "equation-2",
        "The lazy walk's distance changes by exactly 1 at each step.",
        "QL(N, d, e) == 0",
        f"{_LEVEL}; 0 <= e <= N; (e - d)**2 != 1",
        reading="This is the equation's last case as printed. "
        "It overlaps the first, which gives 1/2 for staying.",
        correction="equation-2/corrected",
    ),
    claim(
        "equation-2/corrected",
        "The lazy walk's distance never changes by more than 1.",
        "QL(N, d, e) == 0",
        f"{_LEVEL}; 0 <= e <= N; (e - d)**2 > 1",
        cases("e < d - 1", _LAZY_FAR, cases("e <= d + 1", ABSURD, _LAZY_FAR)),
    ),
    claim(
        "equation-2/rates",
        "The lazy walk's distance stays with chance 1/2, and otherwise moves as in Proposition 1.",
        "QL(N, d, d) == 1/2; QL(N, d, d - 1) == d/(2*N); QL(N, d, d + 1) == (N - d)/(2*N)",
        _LEVEL,
        by(
            use("proposition-1"),
            use("proposition-1/elsewhere", e="d"),
            use("lazy-move", e="d - 1"),
            use("lazy-move", e="d + 1"),
        ),
    ),
    claim(
        "proposition-2",
        "For the lazy walk, though not for the plain one, the distance converges in law to the "
        "binomial from any start.",
        "settled(N, a, d) == binomial(N, d)/2**N",
        f"{_LEVEL}; 0 <= a <= N",
        by(use("convergence-theorem"), use("section-2.2/stationary")),
        reading="The paper adds the loops just before the proposition, and its formula has them, so "
        "this is no error of its own.",
        caveat="for the lazy walk only, and false for the plain one",
        up_to={"a": 5},
    ),
    claim(
        "proposition-2/plain",
        "Without the loops there is no such limit: the plain walk's distance changes parity at every step.",
        "law(N, n, d)*(1 - (-1)**(N + n + d)) == 0",
        f"{_LEVEL}; n >= 0",
        up_to={"n": 8},
    ),
    claim(
        "theorem-2",
        "The chain of distances has the simple walk's N + 1 distinct eigenvalues, each once.",
        "multQ(N, 1 - 2*m/N) == 1",
        "N >= 1; 0 <= m <= N",
        by(
            use("corollary-1/complete"),
            use("lumping", x=1, y="2/N", n="N"),
            split(f"Sum({_MODE}, (j, 0, N))", "m"),
            add_up(
                "j, 0, m - 1",
                [(1, _MODE)],
                use("jacobi-matrix", x="1 - 2*j/N"),
                op="<=",
                telescope="j",
            ),
            add_up(
                "j, m + 1, N",
                [(1, _MODE)],
                use("jacobi-matrix", x="1 - 2*j/N"),
                op="<=",
                telescope="j",
            ),
            use("jacobi-matrix", x="1 - 2*m/N"),
            squeeze("multQ(N, 1 - 2*m/N)", "1"),
        ),
    ),
    claim(
        "remark-2",
        "The rescaled distance converges to the flow with velocity 1 − 2x.",
        "velocity(d/N) == 1 - 2*d/N",
        _LEVEL,
        by(use("ethier-kurtz"), rates("d")),
    ),
    claim(
        "remark-3",
        "The fluid limit approaches 1/2 exponentially fast, and stays there if it starts there.",
        "flow(x, t) == 1/2 + (x - 1/2)*exp(-2*t)",
        "0 <= x <= 1; t >= 0",
        real="tx",
        argument="The right side starts at x, and its derivative in t is the velocity of Remark 2.",
    ),
    claim(
        "remark-3/mean",
        "From distance N, the mean distance after n steps is N(1 + (1 − 2/N)^n)/2, so it nears N/2 "
        "exponentially fast.",
        "Sum(d*law(N, n, d), (d, 0, N)) == N*(1 + (1 - 2/N)**n)/2",
        "N >= 3; n >= 0",
    ),
    claim(
        "remark-3/master-equation",
        "In the paper's heuristic, the law of x = d/N steps forward with the weights 1 − x and x.",
        _MASTER.format("1 - d/N", "d/N"),
        "n >= 0; 1 <= d <= N - 1",
        correction="remark-3/master-equation/corrected",
    ),
    claim(
        "remark-3/master-equation/corrected",
        "The law of x = d/N steps forward with the weights 1 − x and x taken at the points that the "
        "walk comes from.",
        _MASTER.format("1 - (d - 1)/N", "(d + 1)/N"),
        "n >= 0; 1 <= d <= N - 1",
        by(use("chapman-kolmogorov"), rates("d - 1"), rates("d + 1")),
    ),
    claim(
        "equation-3",
        "The density of the fluid limit obeys the transport equation of the paper's heuristic.",
        _TRANSPORT,
        "m >= 0; t >= 0; 0 <= x <= 1",
        reading="Tested on the densities that the flow of Remark 2 makes of the monomials.",
        correction="equation-3/corrected",
        **_DENSITIES,
    ),
    claim(
        "equation-3/corrected",
        "The density of the fluid limit obeys the transport equation with a further term 2q, which "
        "keeps the mass constant.",
        f"{_TRANSPORT} + 2*density(m, t, x)",
        "m >= 0; t >= 0; 0 <= x <= 1",
        argument="This is the continuity equation for the velocity 1 − 2x, written out by the "
        "product rule.",
        **_DENSITIES,
    ),
]
