"""What every reader knows of exp, log and sqrt. A proof names it, and neither states nor proves it."""

from exacthm.checker.terms import Statement
from exacthm.prover.elementary import lemmas
from exacthm.prover.elementary.facts import statements
from exacthm.prover.writing.formulas import inline

_IDENTITIES = (
    *("exp-sum", "exp-log", "log-exp", "log-product", "log-power", "sqrt-square"),
    *(lemma.id for lemma in (lemmas.EXP_OF_ZERO, lemmas.EXP_OPPOSITE, lemmas.EXP_MULTIPLE)),
    *(lemma.id for lemma in (lemmas.LOG_OF_ONE, lemmas.LOG_RECIPROCAL, lemmas.LOG_OF_ROOT)),
    lemmas.POWER_AS_EXP.id,
)
_INEQUALITIES = (
    *("exp-tangent", "exp-convex"),
    *(lemma.id for lemma in (lemmas.LOG_AT_MOST, lemmas.LOG_BELOW)),
    *(lemma.id for lemma in (lemmas.LOG_AT_LEAST, lemmas.LOG_ABOVE)),
)
_MONOTONE = {
    "the harmonic numbers": [lemmas.HARMONIC_ORDER],
    "the exponential": [*lemmas.EXP_ORDER.values()],
    "the logarithm": [
        *lemmas.LOG_ORDER.values(),
        *lemmas.BY_LOGS.values(),
        *lemmas.BY_EXP.values(),
    ],
    "the square root": [*lemmas.BY_SQUARES.values()],
    "the reciprocal": [lemmas.EXP_AT_MOST, lemmas.EXP_BELOW],
}


def in_words(statement: Statement) -> str:
    """Its name, if it is one of them. It is known by what it says, since an id proves nothing."""
    name = next((name for name, own in statements().items() if own == statement), "")
    if name in _IDENTITIES:
        return f"the identity {inline(statement.claims[0])}"
    if name in _INEQUALITIES:
        return f"the inequality {inline(statement.claims[0])}"
    if name in (lemmas.EXP_UNDER_CHORD.id, lemmas.EXP_OVER_CHORD.id):
        return "the convexity of the exponential"
    if name.startswith("exp-taylor"):
        return "Taylor's theorem"
    rising = (what for what, group in _MONOTONE.items() if any(one.id == name for one in group))
    return next((f"the monotonicity of {what}" for what in rising), "")
