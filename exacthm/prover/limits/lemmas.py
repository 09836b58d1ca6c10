"""The error bounds that an estimate may cite. Only those that are cited get proved."""

from math import factorial

from exacthm.prover.builder import Lemma, adding
from exacthm.prover.elementary import lemmas as standard
from exacthm.prover.inequalities.powers.laws import LAWS
from exacthm.prover.steps import (
    Proof,
    add_up,
    at_least,
    by,
    cases,
    earlier,
    have,
    induction,
    use,
)

LEMMAS = [*LAWS, *standard.LEMMAS]


def _lemma(title: str, claim: str, conditions: str, proof: Proof) -> str:
    LEMMAS.append(Lemma.stating(title, claim, conditions, proof))
    return title


_HALF, _SMALL = "-1/2 <= x; x <= 1/2", "-t <= x; x <= t; t <= 1/2"
_EXP_RISES, _LOG_UNDER, _LOG_OVER = (
    standard.EXP_ORDER[">="].id,
    standard.LOG_AT_MOST.id,
    standard.LOG_AT_LEAST.id,
)

QUOTIENT = _lemma(
    "the size of a quotient",
    "-a/b <= x/y <= a/b",
    "-a <= x; x <= a; b > 0; y >= b",
    by(have("a/y <= a/b")),
)

# Powers and roots

POWERS_RISE = "Powers rise with the exponent"
SIZE_OF_POWER = _lemma(
    "the size of a power",
    "-y**n <= x**n <= y**n",
    "-y <= x; x <= y; n >= 0",
    induction("n", at_least("n", 0, by(), by(earlier(n="n - 1")))),
)
_BY_CONJUGATE = "1/(sqrt(x) + y)", use("sqrt-square")
ROOT_ABOVE = _lemma(
    "a large root", "sqrt(x) >= y", "x >= 0; y > 0; x >= y**2", adding(_BY_CONJUGATE)
)
ROOT_NEAR = _lemma(
    "the error of a root",
    "-t <= sqrt(x) - y <= t",
    "x >= 0; y > 0; t >= 0; -t*y <= x - y**2; x - y**2 <= t*y",
    by(
        have("sqrt(x) - y <= t", proof=adding(("-1/(sqrt(x) + y)", use("sqrt-square")))),
        have("sqrt(x) - y >= -t", proof=adding(_BY_CONJUGATE)),
    ),
)
ROOT_AS_EXP = _lemma(
    "a root as exp",
    "exp(log(x)/2) == sqrt(x)",
    "x > 0",
    by(
        use(standard.LOG_OF_ROOT.id),
        use(standard.EXP_ORDER["=="].id, x="log(x)/2", y="log(sqrt(x))"),
        use("exp-log", x="sqrt(x)"),
    ),
)

# The exponential


def _within(title: str, error: str, order: int, bracket: str) -> str:
    """For an error that `bracket` bounds by twice an even power of x."""
    claim = f"-2*t**{order + 1} <= {error} <= 2*t**{order + 1}"
    return _lemma(title, claim, _SMALL, by(use(bracket), use(SIZE_OF_POWER, y="t", n=order + 1)))


def _taylor(x: str, order: int) -> str:
    return " + ".join(["1", x, *(f"{x}**{k}/{factorial(k)}" for k in range(2, order + 1))])


def _exp_near(order: int) -> str:
    """At an odd order the polynomial is below exp, and so its value at −x bounds 1/exp(x)."""
    near, far, rest = _taylor("x", order), _taylor("(-x)", order), f"x**{order + 1}"
    below = "exp-taylor-below"
    above = (
        have(f"{far} > 0"),
        have(f"exp(-x) >= {far}", use(below, x="-x", n=order)),
        use(standard.EXP_AT_MOST.id, y=far),
        have(f"1/({far}) <= {near} + 2*{rest}"),
    )
    bracket = _lemma(
        f"exp to order {order}",
        f"0 <= exp(x) - ({near}) <= 2*{rest}",
        _HALF,
        by(have(f"exp(x) >= {near}", use(below, n=order)), *above),
    )
    return _within(f"the error of exp at order {order}", f"exp(x) - ({near})", order, bracket)


EXP_NEAR = {order: _exp_near(order) for order in (1, 3)}
EXP_NEAR[0] = _lemma(
    "the error of exp at order 0",
    "-2*t <= exp(x) - 1 <= 2*t",
    _SMALL,
    by(use(EXP_NEAR[1]), have("2*t**2 <= t")),
)
EXP_BEATS_POWERS = _lemma(
    "exp outgrows each power",
    "x**n <= n**n*exp(x)",
    "x > 0; n >= 1",
    adding(
        ("-n**n", use(standard.POWER_AS_EXP.id, x="x/n")),
        ("n**n", use(_EXP_RISES, y="n*log(x/n)")),
        after=(have("n*log(x/n) <= x", use(_LOG_UNDER, x="x/n")),),
    ),
)
GROWTH_BEATS_POWERS = _lemma(
    "geometric growth outruns each power",
    "m**n <= (n*x/(x - 1))**n*x**m",
    "x > 1; m >= 1; n >= 1",
    adding(
        ("(x/(x - 1))**n", use(EXP_BEATS_POWERS, x="m*(x - 1)/x")),
        ("(n*x/(x - 1))**n", use(standard.POWER_AT_LEAST.id, n="m")),
    ),
)

FACTORIAL_BEATS_GROWTH = _lemma(
    "a term of the exponential series",
    "x**n/factorial(n) <= exp(x)",
    "x > 0; n >= 0",
    by(use("exp-taylor-below"), add_up("k, 0, n - 1", [(1, "x**k*invfact(k)")], op=">=")),
)

# The logarithm, factorials and harmonic numbers

LOG_FROM_TWO = _lemma("log from 2 on", "log(x) >= 1/2", "x >= 2", by(use(_LOG_OVER)))


def _log_polynomial(x: str, order: int) -> str:
    return x + "".join(f" {'-+'[k % 2]} {x}**{k}/{k}" for k in range(2, order + 1))


def _log_near(order: int) -> str:
    """The polynomial is above log(1 + x) as its exp is above 1 + x, and likewise from below."""
    near, rest = _log_polynomial("x", order), f"x**{order + 1}"
    far = f"2*{rest} - ({near})"
    by_exp = [
        (
            have(
                f"exp({power}) >= {least}",
                proof=adding(("1", use("exp-taylor-below", x=power, n=order))),
            ),
            use(standard.BY_EXP["<="].id, x=least, y=power),
        )
        for power, least in ((near, "1 + x"), (far, "1/(1 + x)"))
    ]
    bracket = _lemma(
        f"log to order {order}",
        f"-2*{rest} <= log(1 + x) - ({near}) <= 0",
        _HALF,
        by(*by_exp[0], *by_exp[1], use(standard.LOG_RECIPROCAL.id, x="1 + x")),
    )
    return _within(f"the error of log at order {order}", f"log(1 + x) - ({near})", order, bracket)


LOG_NEAR = {order: _log_near(order) for order in (1, 3)}
LOG_OF_FACTORIAL = _lemma(
    "log of a factorial",
    "0 <= log(factorial(n)) - (n*log(n) - n + 1) <= log(n)",
    "n >= 1",
    induction(
        "n - 1",
        at_least(
            "n",
            1,
            by(use(standard.LOG_OF_ONE.id)),
            by(
                earlier(n="n - 1"),
                use("log-product", x="n", y="factorial(n - 1)"),
                use("log-product", x="n - 1", y="n/(n - 1)"),
                have("(n - 1)*log(n/(n - 1)) <= 1", use(_LOG_UNDER, x="n/(n - 1)")),
                have("n*log(n/(n - 1)) >= 1", use(_LOG_OVER, x="n/(n - 1)")),
            ),
        ),
    ),
)
HARMONIC_NEAR = _lemma(
    "harmonic numbers and log",
    "-1 <= harmonic(n) - log(n) <= 1",
    "n >= 1",
    by(
        use(standard.HARMONIC_AT_MOST.id),
        use(standard.HARMONIC_AT_LEAST.id),
        use(standard.LOG_ORDER[">="].id, x="n + 1", y="n"),
    ),
)
HARMONIC_ABOVE = _lemma(
    "harmonic numbers exceed log",
    "-3/8 <= harmonic(n) - log(n) - 5/8 <= 3/8",
    "n >= 1",
    by(
        use(standard.HARMONIC_AT_MOST.id),
        use(standard.HARMONIC_GAP_AT_LEAST.id, m=1),
        use(standard.LOG_ORDER[">="].id, x="n + 1", y="n"),
        use(standard.LOG_TRAPEZOID.id, x=2),
    ),
)
_EXCESS = "harmonic(n) - log(n) - (harmonic(m) - log(m))"
_EXCESS_FALLS = _lemma(
    "harmonic numbers keep pace with log",
    f"-1/m <= {_EXCESS} <= 0",
    "m >= 1; n >= m",
    by(
        use(standard.HARMONIC_GAP_AT_MOST.id),
        use(standard.HARMONIC_GAP_AT_LEAST.id),
        use(standard.LOG_ORDER[">="].id, x="n + 1", y="n"),
        use("log-product", x="m", y="(m + 1)/m"),
        use(_LOG_UNDER, x="(m + 1)/m"),
    ),
)
_BOTH = have("1/m >= 0"), have("1/n >= 0")
EXCESS_SETTLES = _lemma(
    "the excess of harmonic numbers settles",
    f"-(1/m + 1/n) <= {_EXCESS} <= 1/m + 1/n",
    "m >= 1; n >= 1",
    cases("m <= n", by(use(_EXCESS_FALLS), *_BOTH), by(use(_EXCESS_FALLS, m="n", n="m"), *_BOTH)),
)
