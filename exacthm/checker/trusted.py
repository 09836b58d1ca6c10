"""The trusted base: the quantities that certificates may mention, and all that may be assumed of them.

Released entries never change their meaning, since stored certificates cite them by name. A string
x is the integer with those binary digits. Matrix indices count from 0. Outside its stated range a
quantity is 0.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType
from typing import Any, NamedTuple


class Function(NamedTuple):
    arguments: str
    latex: str  # with #1, #2, … for the arguments
    meaning: str
    is_integer: bool = False


class Assumption(NamedTuple):
    kind: str  # "definition", "rule to rates" or "classical"
    words: str
    data: dict[str, Any]


FUNCTIONS = {
    "exp": Function("x", r"\mathrm{e}^{#1}", "the exponential function"),
    "log": Function("x", r"\log(#1)", "the natural logarithm, of a positive number"),
    "sqrt": Function("x", r"\sqrt{#1}", "the square root, of a number that is not negative"),
    "bit": Function("x i", "{#1}_{#2}", "binary digit i of x, counted from 1 at the right", True),
    "pattern": Function(
        "N d", r"\omega_{#1,#2}", "the string of length N that ends in d ones after zeros", True
    ),
    "down": Function(
        "N s d",
        r"q^{-}_{#1,#2}(#3)",
        "the chance that a basic move on s letters lowers the distance from d",
    ),
    "up": Function("N s d", r"q^{+}_{#1,#2}(#3)", "the chance that it raises the distance from d"),
    "Q": Function(
        "N d e",
        r"q_{#1}(#2,#3)",
        "the chance that a basic move on the cube takes the distance from d to e",
    ),
    "QL": Function("N d e", r"q^{L}_{#1}(#2,#3)", "the same for the lazy walk"),
    "H": Function(
        "N s d", "H_{#1,#2}(#3)", "the mean time of the basic walk on s letters to cover distance d"
    ),
    "near": Function(
        "N d", r"H^{\to 1}_{#1}(#2)", "its mean time on the cube from distance d to distance 1"
    ),
    "revisit": Function(
        "N d", r"H^{+}_{#1}(#2)", "its mean time on the cube to return to distance d"
    ),
    "mass": Function(
        "N d", r"\pi_{#1}(#2)", "the stationary probability of distance d on the cube"
    ),
    "settled": Function(
        "N a d",
        r"\pi^{\infty}_{#1}(#2,#3)",
        "the limit of the lazy walk's chance to be at distance d, from distance a",
    ),
    "law": Function(
        "N n d", r"p_{#1}^{#2}(#3)", "the chance of distance d after n basic moves from distance N"
    ),
    "velocity": Function("x", "b(#1)", "the velocity of the fluid limit of distance/N at x"),
    "multA": Function(
        "N x",
        r"m_{A_{#1}}(#2)",
        "the multiplicity of x as an eigenvalue of the N-cube's adjacency matrix",
    ),
    "multP": Function("N x", r"m_{P_{#1}}(#2)", "the same for its transition matrix"),
    "multQ": Function("N x", r"m_{Q_{#1}}(#2)", "the same for the distance chain"),
    "theta": Function(
        "N k j",
        r"\lambda^{(#2)}_{#3}(#1)",
        "the eigenvalue of the 1-to-k walk on the eigenvectors of the cube's j-th eigenvalue",
    ),
    "Z": Function("N l i", "Z_{#1}(#2,#3)", "an entry of the paper's matrix Z"),
    "L": Function("N i d", "L_{#1}(#2,#3)", "an entry of the paper's matrix L"),
    "R": Function("N l d", "R_{#1}(#2,#3)", "an entry of the paper's matrix R"),
    "E": Function(
        "N d i j", "E^{#2}_{#1}(#3,#4)", "1 if strings i and j are at distance d, else 0"
    ),
    "T": Function(
        "N k i j",
        "T^{(#2)}_{#1}(#3,#4)",
        "the mean time of the 1-to-k walk from string i to string j",
    ),
    "Tbar": Function(
        "N k d", r"\bar T^{(#2)}_{#1}(#3)", "its average over the pairs at distance d"
    ),
    "mu": Function(
        "N k l", r"\mu^{(#2)}_{#1}(#3)", "1 over 1 minus its eigenvalue on column l of Z"
    ),
    "edges": Function(
        "N x", r"\deg_{#1}(#2)", "the number of edges at x in the exchange graph, loops included"
    ),
    "loops": Function("N x", r"\ell_{#1}(#2)", "the number of loops there"),
    "stay": Function(
        "N x", r"P^{\mathrm{ex}}_{#1}(#2,#2)", "the chance that an exchange leaves x as it is"
    ),
    "reach": Function(
        "N x y", r"\rho^{\mathrm{ex}}_{#1}(#2,#3)", "1 if exchanges can lead from x to y, else 0"
    ),
    "Hpairs": Function(
        "N m",
        "H^{(2)}_{#1}(#2)",
        "the mean time of switch 1-2 from a string m two-bit flips from the target",
    ),
    "pi12": Function(
        "N a x",
        r"\bar\pi^{#2}_{#1}(#3)",
        "the stationary probability of x for switch 1-2, with target 0 and a bits flipping there",
    ),
    "same": Function("x y", "[{#1 = #2}]", "1 if the two are equal, else 0"),
    "flip": Function("x i", r"\sigma_{#2}(#1)", "the string x with its bit i flipped"),
    "pairs": Function(
        "x",
        "h^{(2)}(#1)",
        "the fewest flips of two adjacent bits that take an even string x to 0 (Definition 14)",
    ),
    "return12": Function(
        "N",
        "m^{12}_{#1}",
        "the mean time of switch 1-2 to return to the target 0, where one bit flips",
    ),
    "visits12": Function(
        "N x y",
        "v_{#1}(#2,#3)",
        "its mean number of visits to y from x, before it meets the target",
    ),
    "cycle12": Function(
        "N x",
        "c_{#1}(#2)",
        "its mean number of visits to x from the target until it returns, the start included",
    ),
    "Hclass": Function(
        "N a b d",
        "H^{#2,#3}_{#1}(#4)",
        "the mean time to cover two-class distance d, to a target in the class of size a",
    ),
}
ARITIES = {name: len(function.arguments.split()) for name, function in FUNCTIONS.items()}
ASSUMPTIONS: dict[str, Assumption] = {}
_OWN: ContextVar[Mapping[str, int]] = ContextVar("own quantities", default=MappingProxyType({}))


@contextmanager
def naming(own: Mapping[str, int]) -> Iterator[None]:
    """Within it a term may call a user's own quantities, which hide any here of the same name."""
    token = _OWN.set(own)
    try:
        yield
    finally:
        _OWN.reset(token)


def arities() -> dict[str, int]:
    return {**ARITIES, **_OWN.get()}


def own_names() -> Collection[str]:
    return _OWN.get().keys()


def _assume(
    name: str, kind: str, words: str, claims: str, conditions: str = "", real: str = ""
) -> None:
    """Claims and conditions are separated by semicolons. Variables are integers unless `real`."""
    claim, condition = (
        [part.strip() for part in text.split(";") if part] for text in (claims, conditions)
    )
    letters = set(re.findall(r"\b[A-Za-z]\b(?!\()", f"{claims} {conditions}"))
    integers = sorted(letters - set(real))
    ASSUMPTIONS[name] = Assumption(
        kind, words, {"claim": claim, "for": condition, "integers": integers}
    )


_DEFINITION, _RULE, _CLASSICAL = "definition", "rule to rates", "classical"
_ONES = "Sum(bit(x, i), (i, 1, N))"
_LEVEL = "N >= 1; 0 <= d <= N"
_HALVES = "N >= 0; 0 <= a <= 1; 0 <= b <= 1; 0 <= i <= 2**N - 1"
_PAIRS = "Sum(Sum({}, (i, 1, j - 1)), (j, 1, N))"
_WEIGHED = f"N >= 2; 0 <= x <= 2**N - 1; d == {_ONES}"
_VISITS = "visits12(N, flip(flip(0, i), j), x)"

_assume(
    "negative-factorial",
    _DEFINITION,
    "1/m! is 0 at a negative integer.",
    "invfact(m) == 0",
    "m <= -1",
)
_assume(
    "exp-sum",
    _CLASSICAL,
    "The exponential turns sums into products.",
    "exp(x + y) == exp(x)*exp(y); exp(0) == 1",
    real="xy",
)
_assume(
    "exp-tangent",
    _CLASSICAL,
    "It is positive, and not below its tangent at 0.",
    "exp(x) >= 1 + x; exp(x) > 0",
    real="x",
)
_assume(
    "exp-convex", _CLASSICAL, "It touches that tangent only at 0.", "exp(x) > 1 + x", "x != 0", "x"
)
for _side, _op in (("below", ">="), ("above", "<=")):
    _assume(
        f"exp-taylor-{_side}",
        _CLASSICAL,
        f"Its Taylor polynomial is {_side} it where the next term has the right sign.",
        f"exp(x) {_op} Sum(x**k*invfact(k), (k, 0, n))",
        f"n >= 0; x**(n + 1) {_op} 0",
        "x",
    )
_assume("exp-log", _CLASSICAL, "It undoes the logarithm.", "exp(log(x)) == x", "x > 0", "x")
_assume("log-exp", _CLASSICAL, "The logarithm undoes it.", "log(exp(x)) == x", real="x")
_assume(
    "log-product",
    _CLASSICAL,
    "The logarithm turns products into sums.",
    "log(x*y) == log(x) + log(y)",
    "x > 0; y > 0",
    "xy",
)
_assume(
    "log-power",
    _CLASSICAL,
    "It turns a power into a multiple.",
    "log(x**n) == n*log(x)",
    "x > 0",
    "x",
)
_assume("sqrt-square", _CLASSICAL, "Squaring undoes the root.", "sqrt(x)**2 == x", "x >= 0", "x")
ON_THE_REALS = [name for name in ASSUMPTIONS if name.startswith(("exp-", "log-", "sqrt-"))]
_assume("bits", _DEFINITION, "A bit is 0 or 1.", "bit(x, i)**2 == bit(x, i); 0 <= bit(x, i) <= 1")
_assume(
    "every-distance",
    _DEFINITION,
    "Some string has any given number of ones.",
    "Sum(bit(pattern(N, d), i), (i, 1, N)) == d; 0 <= pattern(N, d) <= 2**N - 1",
    _LEVEL,
)
_assume(
    "basic-move",
    _RULE,
    "Definitions 5 and 17, site by site. Let x mark the wrong sites. Each site is chosen with chance 1/N; "
    "a wrong one is mended by one of the s − 1 other letters, and a right one is spoilt by all.",
    "down(N, s, d) == Sum(bit(x, i)/(N*(s - 1)), (i, 1, N)); "
    "up(N, s, d) == Sum((1 - bit(x, i))/N, (i, 1, N))",
    f"N >= 1; s >= 2; 0 <= x <= 2**N - 1; d == {_ONES}",
)
_assume(
    "neighbouring-distances",
    _DEFINITION,
    "Names for the entries of Q beside its diagonal.",
    "Q(N, d, d - 1) == down(N, 2, d); Q(N, d, d + 1) == up(N, 2, d)",
    _LEVEL,
)
_assume(
    "row-is-a-law",
    _DEFINITION,
    "Three entries of a row of Q are non-negative and sum to at most 1.",
    "0 <= Q(N, d, e) <= 1 - Q(N, d, d - 1) - Q(N, d, d + 1)",
    f"{_LEVEL}; e != d - 1; e != d + 1",
)
_assume(
    "lazy-move",
    _RULE,
    "The lazy walk moves half the time.",
    "QL(N, d, e) == Q(N, d, e)/2; QL(N, d, d) == (1 + Q(N, d, d))/2",
    f"{_LEVEL}; e != d",
)
_assume(
    "arrived",
    _DEFINITION,
    "A hitting time counts from step 0.",
    "H(N, s, 0) == 0",
    "N >= 1; s >= 2",
)
_assume(
    "first-step",
    _CLASSICAL,
    "Mean hitting times in a finite irreducible chain are finite, and obey the first-step equation.",
    "down(N, s, d)*(H(N, s, d) - H(N, s, d - 1)) == 1 + up(N, s, d)*(H(N, s, d + 1) - H(N, s, d))",
    "s >= 2; 1 <= d <= N",
)
_assume(
    "strong-markov",
    _CLASSICAL,
    "A walk that skips no distance passes 1 on its way to 0.",
    "H(N, 2, d) == near(N, d) + H(N, 2, 1)",
    "1 <= d <= N",
)
_assume(
    "balance",
    _CLASSICAL,
    "The stationary law of a birth-death chain balances the flow across each edge.",
    "mass(N, d)*down(N, 2, d) == mass(N, d - 1)*up(N, 2, d - 1)",
    "1 <= d <= N",
)
_assume("total-mass", _DEFINITION, "A law sums to 1.", "Sum(mass(N, d), (d, 0, N)) == 1", "N >= 1")
_assume(
    "ergodic-theorem",
    _CLASSICAL,
    "A mean return time is 1 over the stationary probability.",
    "revisit(N, d)*mass(N, d) == 1",
    _LEVEL,
)
_assume(
    "convergence-theorem",
    _CLASSICAL,
    "The lazy version of an irreducible chain converges to its stationary law.",
    "settled(N, a, d) == mass(N, d)",
    f"{_LEVEL}; 0 <= a <= N",
)
_assume(
    "chapman-kolmogorov",
    _CLASSICAL,
    "The law after one more step. On the cube the distance always changes.",
    "law(N, n + 1, d) == law(N, n, d - 1)*up(N, 2, d - 1) + law(N, n, d + 1)*down(N, 2, d + 1)",
    "n >= 0; 1 <= d <= N - 1",
)
_assume(
    "ethier-kurtz",
    _CLASSICAL,
    "When the rates are Lipschitz functions of d/N, the rescaled chain converges in probability, "
    "uniformly on "
    "bounded times, to the flow whose velocity is the mean step.",
    "velocity(d/N) == up(N, 2, d) - down(N, 2, d)",
    _LEVEL,
)
_assume(
    "point-cube",
    _DEFINITION,
    "The 0-cube's adjacency matrix is (0).",
    "multA(0, x) == 0; multA(0, 0) == 1",
    "x != 0",
    "x",
)
_assume(
    "kronecker-sum",
    _CLASSICAL,
    "The next cube is the Cartesian product with an edge, whose eigenvalues are 1 and −1; "
    "the eigenvalues of a Kronecker sum are the sums of eigenvalues.",
    "multA(N + 1, x) == multA(N, x - 1) + multA(N, x + 1)",
    "N >= 0",
    "x",
)
_assume(
    "regular-graph",
    _RULE,
    "The cube is N-regular, so P = A/N.",
    "multP(N, x) == multA(N, N*x)",
    "N >= 1",
    "x",
)
_assume(
    "lumping",
    _CLASSICAL,
    "Every eigenvalue of a lumped chain is one of the full chain: values that exhaust the "
    "spectrum of P exhaust that of Q.",
    "Sum(multQ(N, x - m*y), (m, 0, n)) == N + 1",
    "N >= 1; n >= 0; y > 0; Sum(multP(N, x - m*y), (m, 0, n)) == 2**N",
    "xy",
)
_assume(
    "jacobi-matrix",
    _CLASSICAL,
    "An irreducible birth-death chain has simple eigenvalues.",
    "multQ(N, x) <= 1",
    "N >= 1",
    "x",
)
_assume(
    "spectral-mapping",
    _CLASSICAL,
    "A polynomial in P acts on an eigenvector as that polynomial in its eigenvalue; "
    "Corollary 1 names the eigenvalue.",
    "theta(N, k, j) == Sum((1 - 2*(j - 1)/N)**i, (i, 1, k))/k",
    "1 <= k <= N; 1 <= j <= N + 1",
)
_assume(
    "empty-string",
    _DEFINITION,
    "Z, L and E for N = 0.",
    "Z(0, 0, 0) == 1; L(0, 0, d) == binomial(0, d); E(0, d, 0, 0) == binomial(0, d)",
)
_assume(
    "Z-blocks",
    _DEFINITION,
    "The block recursion for Z (Section 2.1).",
    "Z(N + 1, a*2**N + l, b*2**N + i) == (1 - 2*a*b)*Z(N, l, i)",
    f"{_HALVES}; 0 <= l <= 2**N - 1",
)
_assume(
    "L-blocks",
    _DEFINITION,
    "The block recursion for L (Proposition 15).",
    "L(N + 1, a*2**N + i, d) == 2*L(N, i, d - a)",
    _HALVES.replace(" 0 <= b <= 1;", ""),
)
_assume(
    "E-blocks",
    _DEFINITION,
    "The Hamming distance, one leading bit at a time.",
    "E(N + 1, d, a*2**N + i, b*2**N + j) == E(N, d - (a - b)**2, i, j)",
    f"{_HALVES}; 0 <= j <= 2**N - 1",
)
_assume(
    "R-entries",
    _DEFINITION,
    "R sums products of entries of Z over the pairs at distance d (Section 3.2.2).",
    "R(N, l, d) == Sum(Z(N, l, i)*Sum(E(N, d, i, j)*Z(N, l, j), (j, 0, 2**N - 1)), (i, 0, 2**N - 1))",
    f"{_LEVEL}; 0 <= l <= 2**N - 1",
)
_assume(
    "pair-average",
    _DEFINITION,
    "The first equality of Equation 22.",
    "Tbar(N, k, d) == Sum(Sum(E(N, d, i, j)*T(N, k, i, j), (j, 0, 2**N - 1)), (i, 0, 2**N - "
    "1))/(2**N*binomial(N, d))",
    f"{_LEVEL}; 1 <= k <= N",
)
_assume(
    "lovasz-formula",
    _CLASSICAL,
    "The spectral formula for hitting times on a regular graph, with the eigenvectors of Section 2.1.",
    "T(N, k, i, j) == Sum(mu(N, k, l)*(Z(N, l, j)**2 - Z(N, l, i)*Z(N, l, j)), (l, 1, 2**N - 1))",
    "1 <= k <= N; 0 <= i <= 2**N - 1; 0 <= j <= 2**N - 1",
)
_assume(
    "exchange-move",
    _RULE,
    "Definition 9: each pair of sites is an edge, all are as likely, and an edge is a loop when "
    "its two bits agree.",
    f"edges(N, x) == {_PAIRS.format(1)}; "
    f"loops(N, x) == {_PAIRS.format('bit(x, i)*bit(x, j) + (1 - bit(x, i))*(1 - bit(x, j))')}; "
    "stay(N, x)*edges(N, x) == loops(N, x)",
    "N >= 2; 0 <= x <= 2**N - 1",
)
_assume(
    "exchange-permutes",
    _RULE,
    "Exchanges permute the bits, which leaves their sum as it is.",
    f"{_ONES} == Sum(bit(y, i), (i, 1, N))",
    "N >= 2; 0 <= x <= 2**N - 1; 0 <= y <= 2**N - 1; reach(N, x, y) == 1",
)
_assume(
    "prefix-xor",
    _RULE,
    "Prefix sums mod 2 turn flips of two adjacent bits into single flips on N − 1 sites.",
    "Hpairs(N, m) == H(N - 1, 2, m)",
    "N >= 2; 0 <= m <= N - 1",
)
_assume(
    "symmetric-class",
    _CLASSICAL,
    "If two bits flip at the target too, the one closed class is the even strings, which are "
    "counted here by their number "
    "of ones. Its matrix is symmetric, so its stationary law is uniform.",
    "pi12(N, 2, x)*Sum(binomial(N, j)*(1 + (-1)**j)/2, (j, 0, N)) == (1 + (-1)**d)/2",
    f"N >= 2; 0 <= x <= 2**N - 1; d == {_ONES}",
)
_assume("unequal", _DEFINITION, "A false equation counts 0.", "same(x, y) == 0", "x != y")
_assume(
    "no-ones",
    _DEFINITION,
    "The only string without a one is 0.",
    "same(x, 0) == same(d, 0)",
    _WEIGHED,
)
_assume(
    "kac-formula",
    _CLASSICAL,
    "The stationary probability of a state to which all others lead is 1 over its mean return time.",
    "pi12(N, 1, 0)*return12(N) == 1",
    "N >= 2",
)
_assume(
    "cycle-formula",
    _CLASSICAL,
    "A stationary law is proportional to the mean numbers of visits between two returns to a state.",
    "pi12(N, 1, x) == pi12(N, 1, 0)*cycle12(N, x)",
    "N >= 2; 0 <= x <= 2**N - 1",
)
_assume(
    "two-steps",
    _RULE,
    "Definition 11: from the target, each of the first two steps flips one uniform bit. The same "
    "bit twice is a return; bits j − m and j, in either order, are m flips of adjacent pairs.",
    "return12(N) == 2 + 2*Sum(Sum(Hpairs(N, m), (m, 1, j - 1)), (j, 1, N))/N**2",
    "N >= 2",
)
_assume(
    "two-step-visits",
    _RULE,
    "Definition 11: a cycle starts at the target, goes to a uniform neighbour, and flips one more "
    "uniform bit.",
    f"cycle12(N, x) == same(x, 0) + same(d, 1)/N + Sum(Sum({_VISITS}, (j, 1, N)), (i, 1, N))/N**2",
    _WEIGHED,
)
_assume(
    "even-stays-even",
    _RULE,
    "Flips of two bits keep the distance even, so from an even string no odd one is visited "
    "before the target.",
    f"{_VISITS} == 0",
    f"{_WEIGHED}; (-1)**d == -1; 1 <= i <= N; 1 <= j <= N",
)
_assume(
    "green-function",
    _CLASSICAL,
    "The mean number of visits to x from u before 0 is the stationary probability of x times a "
    "detour: the time from u to 0, plus that from 0 to x, less that from u to x. Here the chain is "
    "the cube of dimension N − 1 that the even strings form.",
    f"2**(N - 1)*{_VISITS} == H(N - 1, 2, pairs(flip(flip(0, i), j))) + H(N - 1, 2, pairs(x)) - "
    "H(N - 1, 2, pairs(flip(flip(x, i), j)))",
    f"{_WEIGHED}; (-1)**d == 1; 1 <= i <= N; 1 <= j <= N",
)
_assume(
    "two-class-first-step",
    _RULE,
    "Definition 18 under basic moves: a wrong site is mended by a letters, and a right one spoilt "
    "by b. This is the first-step equation.",
    "a*d*(Hclass(N, a, b, d) - Hclass(N, a, b, d - 1)) == N*(a + b - 1) + b*(N - d)*(Hclass(N, a, "
    "b, d + 1) - Hclass(N, a, b, d)); Hclass(N, a, b, 0) == 0",
    "a >= 1; b >= 1; 1 <= d <= N",
)
