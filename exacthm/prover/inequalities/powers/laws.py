"""What is true of all powers. Bases and exponents are independent here, so induction proves each."""

from exacthm.prover.builder import Lemma, adding
from exacthm.prover.inequalities.bernoulli import truncation
from exacthm.prover.steps import Proof, Step, at_least, by, earlier, induction, use


def _from(least: str, weight: str, *more: tuple[str, Step], first: Proof | None = None) -> Step:
    """Induction on n, whose step adds this multiple of the hypothesis to other facts."""
    step = adding((weight, earlier(n="n - 1")), *more)
    return induction(f"n - ({least})", at_least("n", least, first or by(), step))


BERNOULLI = truncation(1, True)
ADDED_EXPONENTS = Lemma.stating(
    "Adding exponents", "x**(m + n) == x**m*x**n", "x > 0; n >= 0", _from("0", "x")
)
_BASE = Lemma.stating(
    "Powers rise with the base", "a**n >= b**n", "a >= b; b >= 0; n >= 0", _from("0", "a")
)
_TANGENT = Lemma.stating(
    "A power lies above its tangent",
    "a**n >= b**n + n*b**(n - 1)*(a - b)",
    "a >= 0; b >= 0; n >= 1",
    _from("1", "a"),
)
_STRICT_TANGENT = Lemma.stating(
    "A power touches its tangent once",
    "a**n > b**n + n*b**(n - 1)*(a - b)",
    "a >= 0; b > 0; a != b; n >= 2",
    adding(("a", use(_TANGENT.id, n="n - 1"))),
)
_CHORD = Lemma.stating(
    "A power is convex in its exponent",
    "m*(x**n - 1) >= n*(x**m - 1)",
    "x >= 0; m >= 0; n >= m",
    induction(
        "n - m",
        at_least(
            "m",
            0,
            by(),
            at_least(
                "n",
                "m",
                by(),
                adding(
                    ("n/(n - 1)", earlier(n="n - 1")),
                    ("m/(n - 1)", use(_TANGENT.id, a=1, b="x")),
                ),
            ),
        ),
    ),
)

# They compare aⁿ with bⁿ.
OF_TWO_BASES = [
    _BASE,
    Lemma.stating(
        "Powers rise strictly with the base",
        "a**n > b**n",
        "a > b; b >= 0; n >= 1",
        _from("1", "a"),
    ),
    _TANGENT,
    _STRICT_TANGENT,
]
# They compare xᵐ with xⁿ.
OF_TWO_EXPONENTS = [
    Lemma.stating(
        "Powers rise with the exponent", "x**n >= x**m", "x >= 1; n >= m", _from("m", "1")
    ),
    Lemma.stating(
        "Powers rise strictly with the exponent",
        "x**n > x**m",
        "x > 1; n >= m + 1",
        _from("m + 1", "1"),
    ),
    Lemma.stating(
        "Powers fall with the exponent",
        "x**n <= x**m",
        "x >= 0; x <= 1; m >= 0; n >= m",
        _from("m", "1"),
    ),
    Lemma.stating(
        "Powers fall strictly with the exponent",
        "x**n < x**m",
        "x > 0; x < 1; n >= m + 1",
        _from("m + 1", "1"),
    ),
    _CHORD,
    Lemma.stating(
        "A power is strictly convex in its exponent",
        "m*(x**n - 1) > n*(x**m - 1)",
        "x > 0; x != 1; m >= 1; n >= m + 1",
        adding(
            ("n/(n - 1)", use(_CHORD.id, n="n - 1")),
            ("m/(n - 1)", use(_STRICT_TANGENT.id, a=1, b="x")),
        ),
    ),
]
LAWS = [BERNOULLI, ADDED_EXPONENTS, *OF_TWO_BASES, *OF_TWO_EXPONENTS]
