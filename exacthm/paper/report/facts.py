"""The facts that certificates take as given: their names, their section, and the trusted base."""

from exacthm.checker.trusted import ASSUMPTIONS, FUNCTIONS
from exacthm.coq.verdicts import PREMISE
from exacthm.formats.pages import Block
from exacthm.ledger.report.contents import REPORT
from exacthm.ledger.report.prose import sentence
from exacthm.paper.report import notation
from exacthm.paper.report.contents import PaperContents, anchor
from exacthm.paper.report.formulas import FORMULAS
from exacthm.paper.report.prose import prose
from exacthm.paper.verifying.finite_check import read

# Each reads well after "by". A fact that is not here goes by its id.
_NAMES = {
    "negative-factorial": "the convention on negative factorials",
    "exp-sum": "the addition law of the exponential",
    "exp-tangent": "the tangent bound on the exponential",
    "exp-convex": "the strict convexity of the exponential",
    "bits": "the definition of a bit",
    "every-distance": "the choice of a string at each distance",
    "basic-move": "the rule of a basic move",
    "neighbouring-distances": "the definition of the distance chain",
    "row-is-a-law": "the bound on a row's total",
    "lazy-move": "the rule of the lazy walk",
    "arrived": "the boundary condition",
    "first-step": "the first-step equation",
    "strong-markov": "the strong Markov property",
    "balance": "detailed balance",
    "total-mass": "the normalisation of a law",
    "ergodic-theorem": "the ergodic theorem",
    "convergence-theorem": "the convergence theorem",
    "chapman-kolmogorov": "the Chapman–Kolmogorov equation",
    "ethier-kurtz": "the theorem of Ethier and Kurtz",
    "point-cube": "the spectrum of a point",
    "kronecker-sum": "the spectrum of a Kronecker sum",
    "regular-graph": "the regularity of the cube",
    "lumping": "the lumping theorem",
    "jacobi-matrix": "the simplicity of a birth-death spectrum",
    "spectral-mapping": "the spectral mapping theorem",
    "empty-string": "the start of the block recursions",
    "Z-blocks": "the recursion for $Z$",
    "L-blocks": "the recursion for $L$",
    "E-blocks": "the recursion for $E$",
    "R-entries": "the definition of $R$",
    "pair-average": "the definition of the average time",
    "lovasz-formula": "the spectral formula for hitting times",
    "exchange-move": "the rule of an exchange",
    "exchange-permutes": "the conservation of the number of ones",
    "prefix-xor": "the passage to prefix sums",
    "symmetric-class": "the uniform law on a symmetric class",
    "unequal": "the definition of the bracket",
    "no-ones": "the count of ones in 0",
    "kac-formula": "Kac's formula",
    "cycle-formula": "the cycle formula",
    "two-steps": "the first two steps from the target",
    "two-step-visits": "the visits of the first two steps",
    "even-stays-even": "the conservation of parity",
    "green-function": "the formula for visits in terms of hitting times",
    "two-class-first-step": "the first-step equation for two classes",
}
# Where the checker's own words lean on the entry before.
_ALONE = {
    "exp-tangent": "The exponential is positive, and not below its tangent at 0.",
    "empty-string": "The matrices Z, L and E for N = 0.",
    "exp-convex": "The exponential touches its tangent at 0 nowhere else.",
}


def _name(name: str) -> str:
    return _NAMES.get(name, f"the fact {name}")


def trusted_link(name: str, words: str) -> str:
    return f"[[trusted-base.md#{anchor(name)}|{words}]]"


def fact_number(name: str, contents: PaperContents) -> str:
    return f"[[{REPORT}#fact-{anchor(name)}|(F{contents.facts.index(name) + 1})]]"


def fact_link(name: str, contents: PaperContents) -> str:
    if name not in contents.facts:
        return trusted_link(name, _name(name))
    return f"{_name(name)} {fact_number(name, contents)}"


def _words(name: str) -> str:
    return prose(_ALONE.get(name, ASSUMPTIONS[name].words))


def _who_trusts(contents: PaperContents) -> str:
    if not contents.has_coq:
        return "Our checker takes them as given."
    return (
        "Our checker takes them as given, but a claim that is closed in Coq does not depend on "
        "that: there each fact that it cites is proved from the definitions of the walks."
    )


def facts_section(contents: PaperContents) -> list[Block]:
    opening = (
        "The proofs above cite these definitions, rates read off a rule, and classical theorems. "
        f"{_who_trusts(contents)} The [[trusted-base.md|trusted base]] has the full list."
    )
    blocks = [
        Block("heading", "Facts that the proofs cite", 2, anchor="facts"),
        Block("paragraph", opening),
    ]
    for number, name in enumerate(contents.facts, 1):
        named = ASSUMPTIONS[name].kind == "classical" and _name(name) not in _words(name).lower()
        lead = f"F{number}." + f" {sentence(_name(name))}" * named
        blocks.append(Block("paragraph", _words(name), lead=lead, anchor=f"fact-{anchor(name)}"))
        blocks += FORMULAS.displayed(read(ASSUMPTIONS[name].data))
    return blocks


def trusted_base(contents: PaperContents) -> list[Block]:
    opening = (
        "A certificate may cite the facts on this page, by name, and nothing else. "
        f"{_who_trusts(contents)} "
        + f"The one fact that Coq too takes as a premise is {PREMISE}. "
        * contents.has_coq
        + "The checker also trusts FLINT's polynomial arithmetic. Tests check each fact on small "
        "cases against the full matrix."
    )
    blocks = [
        Block("title", "The trusted base"),
        Block("paragraph", opening),
        Block("paragraph", f"{notation.WALKS} {notation.CONVENTIONS}"),
        notation.table(FUNCTIONS),
    ]
    for name, fact in ASSUMPTIONS.items():
        blocks += [
            Block("heading", f"{name} ({fact.kind})", 2, anchor=anchor(name)),
            Block("paragraph", _words(name)),
            *FORMULAS.displayed(read(fact.data)),
        ]
    return blocks
