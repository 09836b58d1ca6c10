"""The standard lemmas on exp, log, sqrt, powers and harmonic numbers, each with its proof.

Cite one as `use(LOG_AT_MOST.id, x=...)`, and give the plan `LEMMAS`: only what is cited is proved.
A bound has what it bounds on its left. Taylor's bounds on exp are facts of the trusted base.
"""

from exacthm.checker.replay import term_of
from exacthm.prover.builder import Lemma, weighted
from exacthm.prover.steps import (
    ABSURD,
    Proof,
    Step,
    add_up,
    at_least,
    by,
    cases,
    earlier,
    have,
    induction,
    squeeze,
    use,
)

LEMMAS: list[Lemma] = []
_WORDS = {">=": "at least", ">": "above", "==": "equal to", "<=": "at most", "<": "below"}


def _lemma(
    name: str, claim: str, conditions: str, *steps: Step, proof: Proof | None = None
) -> Lemma:
    LEMMAS.append(Lemma.stating(name, claim, conditions, proof or by(*steps)))
    return LEMMAS[-1]


def _weighing(steps: list[Step], *weights: str) -> Step:
    return weighted(steps, [term_of(weight) for weight in weights])


def _order(function: str, domain: str, *steps: Step) -> dict[str, Lemma]:
    """That the function rises, and so keeps each of >=, > and ==."""
    names = {op: f"{function} {_WORDS[op]} {function}" for op in (">=", ">", "==")}
    both_ways = (
        use(names[">="]),
        use(names[">="], x="y", y="x"),
        squeeze(f"{function}(x)", f"{function}(y)"),
    )
    return {
        op: _lemma(
            name,
            f"{function}(x) {op} {function}(y)",
            f"{domain};x {op} y",
            *(both_ways if op == "==" else steps),
        )
        for op, name in names.items()
    }


# The exponential

EXP_ORDER = _order("exp", "", use("exp-sum", x="y", y="x - y"), use("exp-tangent", x="x - y"))
EXP_OF_ZERO = _lemma("exp of 0", "exp(0) == 1", "", use("exp-sum", x=0, y=0))
EXP_OPPOSITE = _lemma("exp of an opposite", "exp(-x) == 1/exp(x)", "", use("exp-sum", y="-x"))
EXP_AT_MOST = _lemma(
    "exp by its reciprocal",
    "exp(x) <= 1/y",
    "y > 0; exp(-x) >= y",
    proof=_weighing([use(EXP_OPPOSITE.id)], "exp(x)/y", "-exp(x)/y"),
)
EXP_BELOW = _lemma(
    "exp strictly by its reciprocal",
    "exp(x) < 1/y",
    "y > 0; exp(-x) > y",
    proof=_weighing([use(EXP_OPPOSITE.id)], "exp(x)/y", "-exp(x)/y"),
)
_AT_THE_MEAN = [
    use("exp-tangent", x="x - y*x"),
    use("exp-tangent", x="-y*x"),
    use("exp-sum", x="y*x", y="x - y*x"),
    use("exp-sum", x="y*x", y="-y*x"),
]
EXP_UNDER_CHORD = _lemma(
    "exp under its chord",
    "exp(y*x) <= 1 - y + y*exp(x)",
    "0 <= y <= 1",
    proof=_weighing(
        _AT_THE_MEAN, "y*exp(y*x)", "0", "(1 - y)*exp(y*x)", "0", "y", "0", "1 - y", "y - 1"
    ),
)
EXP_OVER_CHORD = _lemma(
    "exp beyond its chord",
    "exp(y*x) >= 1 - y + y*exp(x)",
    "y >= 1",
    proof=_weighing([use(EXP_UNDER_CHORD.id, x="y*x", y="1/y")], "y"),
)

# The logarithm

LOG_OF_ONE = _lemma("log of 1", "log(1) == 0", "", use("log-product", x=1, y=1))
LOG_RECIPROCAL = _lemma(
    "log of a reciprocal", "log(1/x) == -log(x)", "x > 0", use("log-power", n=-1)
)
LOG_AT_MOST = _lemma(
    "log under its tangent",
    "log(x) <= x - 1",
    "x > 0",
    use("exp-tangent", x="log(x)"),
    use("exp-log"),
)
LOG_AT_LEAST = _lemma(
    "log over a hyperbola",
    "log(x) >= 1 - 1/x",
    "x > 0",
    use(LOG_AT_MOST.id, x="1/x"),
    use(LOG_RECIPROCAL.id),
)
_STRICTLY = by(use("exp-convex", x="log(x)"), use("exp-log"))
LOG_BELOW = _lemma(
    "log strictly under its tangent",
    "log(x) < x - 1",
    "x > 0; x != 1",
    proof=cases("x < 1", _STRICTLY, cases("x <= 1", ABSURD, _STRICTLY, False), False),
)
LOG_ABOVE = _lemma(
    "log strictly over a hyperbola",
    "log(x) > 1 - 1/x",
    "x > 0; x != 1",
    use(LOG_BELOW.id, x="1/x"),
    use(LOG_RECIPROCAL.id),
)
LOG_ORDER = _order(
    "log", "y > 0", use(LOG_AT_LEAST.id, x="x/y"), use("log-product", x="y", y="x/y")
)
_EXP_MIDPOINT = _lemma(
    "exp by the midpoint",
    "(2 + x)*exp(-x) >= 2 - x",
    "0 <= x <= 2",
    proof=_weighing([use("exp-taylor-below", x="-x", n=5)], "2 + x"),
)
_NEAR_ONE = _weighing(
    [use(_EXP_MIDPOINT.id, x="log(x)"), use(EXP_OPPOSITE.id, x="log(x)"), use("exp-log")],
    "x/(x + 1)",
    "-(2 + log(x))*x/(x + 1)",
    "(2 + log(x))/((x + 1)*exp(log(x)))",
)
# These two are tight to the third order at 1.
LOG_MIDPOINT = _lemma(
    "log by the midpoint",
    "log(x) >= 2*(x - 1)/(x + 1)",
    "x >= 1",
    proof=cases("log(x) <= 2", _NEAR_ONE, by(), False),
)
LOG_TRAPEZOID = _lemma(
    "log by the trapezoid",
    "log(x) <= (x - 1/x)/2",
    "x >= 1",
    have("exp((x - 1/x)/2) >= x", use("exp-taylor-below", x="(x - 1/x)/2", n=2)),
    use(LOG_ORDER[">="].id, x="exp((x - 1/x)/2)", y="x"),
    use("log-exp", x="(x - 1/x)/2"),
)
LOG_OF_ROOT = _lemma(
    "log of a root",
    "log(sqrt(x)) == log(x)/2",
    "x > 0",
    have(
        "log(sqrt(x)**2) == log(x)",
        use("sqrt-square"),
        use(LOG_ORDER["=="].id, x="sqrt(x)**2", y="x"),
    ),
    use("log-power", x="sqrt(x)", n=2),
)
LOG_UNDER_ROOT = _lemma(
    "log under a root",
    "log(x) <= 2*(log(y) + sqrt(x)/y - 1)",
    "x > 0; y > 0",
    use(LOG_AT_MOST.id, x="sqrt(x)/y"),
    use("log-product", x="y", y="sqrt(x)/y"),
    use(LOG_OF_ROOT.id),
)

# Undoing a function on both sides

BY_LOGS = {
    op: _lemma(
        f"{_WORDS[op]} by logarithms",
        f"x {op} y",
        f"x > 0; y > 0; log(x) {op} log(y)",
        use(EXP_ORDER[op].id, x="log(x)", y="log(y)"),
        use("exp-log"),
        use("exp-log", x="y"),
    )
    for op in EXP_ORDER
}
BY_EXP = {
    op: _lemma(
        f"log {word} a number",
        f"log(x) {op} y",
        f"x > 0; x {op} exp(y)",
        use(LOG_ORDER[op].id, y="exp(y)")
        if op in LOG_ORDER
        else use(LOG_ORDER[op.replace("<", ">")].id, x="exp(y)", y="x"),
        use("log-exp", x="y"),
    )
    for op, word in _WORDS.items()
}
BY_SQUARES = {
    op: _lemma(
        f"{_WORDS[op]} by squares",
        f"x {op} y",
        f"x >= 0; y >= 0; x**2 {op} y**2",
        proof=cases("x < y" if op == ">=" else "x <= y", ABSURD, by(), False),
    )
    for op in (">=", ">")
}
BY_SQUARES["=="] = _lemma(
    "equal by squares",
    "x == y",
    "x >= 0; y >= 0; x**2 == y**2",
    use(BY_SQUARES[">="].id),
    use(BY_SQUARES[">="].id, x="y", y="x"),
    squeeze("x", "y"),
)

# Powers

POWER_AS_EXP = _lemma(
    "a power as exp",
    "x**n == exp(n*log(x))",
    "x > 0",
    use("log-power"),
    use(EXP_ORDER["=="].id, x="log(x**n)", y="n*log(x)"),
    use("exp-log", x="x**n"),
)
EXP_MULTIPLE = _lemma(
    "exp of a multiple",
    "exp(n*x) == exp(x)**n",
    "",
    use("log-exp"),
    use(EXP_ORDER["=="].id, x="n*x", y="n*log(exp(x))"),
    use(POWER_AS_EXP.id, x="exp(x)"),
)
POWER_AT_LEAST = _lemma(
    "a power over exp",
    "x**n >= exp(n*(1 - 1/x))",
    "x > 0; n >= 0",
    use(LOG_AT_LEAST.id),
    use(EXP_ORDER[">="].id, x="n*log(x)", y="n*(1 - 1/x)"),
    use(POWER_AS_EXP.id),
)
POWER_TRAPEZOID = _lemma(
    "a power by the trapezoid",
    "x**n >= exp(n*(x - 1/x)/2)",
    "0 < x <= 1; n >= 0",
    use(LOG_TRAPEZOID.id, x="1/x"),
    use(LOG_RECIPROCAL.id),
    use(EXP_ORDER[">="].id, x="n*log(x)", y="n*(x - 1/x)/2"),
    use(POWER_AS_EXP.id),
)
POWER_AT_MOST = _lemma(
    "a power under exp",
    "x**n <= exp(n*(x - 1))",
    "x >= 0; n >= 0",
    proof=induction(
        "n",
        at_least(
            "n",
            0,
            by(use(EXP_OF_ZERO.id)),
            by(
                earlier(n="n - 1"),
                use("exp-tangent", x="x - 1"),
                use("exp-sum", x="(n - 1)*(x - 1)", y="x - 1"),
            ),
        ),
    ),
)
BERNOULLI = _lemma(
    "a power over its tangent",
    "x**n >= 1 + n*(x - 1)",
    "x >= 0; n >= 0",
    proof=induction("n", at_least("n", 0, by(), by(earlier(n="n - 1")))),
)

# Harmonic numbers


def _harmonic(
    name: str, claim: str, conditions: str, least: str, first: Proof, *steps: Step
) -> Lemma:
    proof = at_least("n", least, first, by(earlier(n="n - 1"), *steps))
    return _lemma(name, claim, conditions, proof=induction(f"n - {least}", proof))


def _log_step(bound: Lemma, top: str, bottom: str) -> tuple[Step, Step]:
    ratio = f"({top})/({bottom})"
    return use(bound.id, x=ratio), use("log-product", x=bottom, y=ratio)


_AT_ONE = by(use(LOG_OF_ONE.id))
HARMONIC_ORDER = _harmonic(
    "harmonic numbers rise", "harmonic(n) >= harmonic(m)", "0 <= m <= n", "m", by()
)
HARMONIC_SIGN = _lemma(
    "harmonic numbers are not negative",
    "harmonic(n) >= 0",
    "n >= 0",
    add_up("i, 1, n", [(1, "1/i")], op=">="),
)
HARMONIC_AT_MOST = _harmonic(
    "a harmonic number under log",
    "harmonic(n) <= 1 + log(n)",
    "n >= 1",
    "1",
    _AT_ONE,
    *_log_step(LOG_AT_LEAST, "n", "n - 1"),
)
HARMONIC_AT_LEAST = _harmonic(
    "a harmonic number over log",
    "harmonic(n) >= log(n + 1)",
    "n >= 0",
    "0",
    _AT_ONE,
    *_log_step(LOG_AT_MOST, "n + 1", "n"),
)
HARMONIC_GAP_AT_MOST = _harmonic(
    "a harmonic gap under log",
    "harmonic(n) <= harmonic(m) + log(n) - log(m)",
    "1 <= m <= n",
    "m",
    by(),
    *_log_step(LOG_AT_LEAST, "n", "n - 1"),
)
HARMONIC_GAP_AT_LEAST = _harmonic(
    "a harmonic gap over log",
    "harmonic(n) >= harmonic(m) + log(n + 1) - log(m + 1)",
    "0 <= m <= n",
    "m",
    by(),
    *_log_step(LOG_AT_MOST, "n + 1", "n"),
)
HARMONIC_UP = _harmonic(
    "a harmonic sum",
    "Sum(1/(k + i), (i, m, n)) == harmonic(k + n) - harmonic(k + m - 1)",
    "k + m >= 1; n >= m - 1",
    "(m - 1)",
    by(),
)
HARMONIC_DOWN = _harmonic(
    "a harmonic sum, backwards",
    "Sum(1/(k - i), (i, m, n)) == harmonic(k - m) - harmonic(k - n - 1)",
    "m - 1 <= n <= k - 1",
    "(m - 1)",
    by(),
)
