"""What every reader knows of exp, log and sqrt. A proof names it, and neither states nor proves it."""

from collections.abc import Hashable, Sequence
from functools import cache, lru_cache
from itertools import permutations

from exacthm.checker.terms import Statement, instance, is_elementary, is_harmonic, variable
from exacthm.numbers.syntax import subterms
from exacthm.prover.elementary import lemmas
from exacthm.prover.elementary.facts import statements
from exacthm.prover.writing.document import normal
from exacthm.prover.writing.formulas import inline

ALGEBRA = "elementary algebra"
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


def _form(statement: Statement, names: Sequence[str]) -> Hashable:
    """With its variables renamed, in this order."""
    new = {name: variable(f"v{place}") for place, name in enumerate(names)}
    integers = frozenset(new[name].text for name in names if name in statement.integers)
    parts = statement.claims, statement.conditions
    return integers, *(normal((instance(one, new) for one in part), integers) for part in parts)


@cache
def _ids() -> dict[Hashable, str]:
    pairs = reversed(list(statements().items()))
    return {_form(one, names): id for id, one in pairs for names in permutations(one.variables())}


@lru_cache(maxsize=1024)
def _id(statement: Statement) -> str:
    """It is known by what it says, since a certificate's own id proves nothing."""
    parts = (part for side in statement.sides() for part in subterms(side))
    if not any(is_elementary(part) or is_harmonic(part) for part in parts):
        return ""
    return _ids().get(_form(statement, statement.variables()), "")


def is_law(statement: Statement) -> bool:
    return _id(statement) in _IDENTITIES


def in_words(statement: Statement) -> str:
    """Its name, if it is one of them."""
    name = _id(statement)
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
