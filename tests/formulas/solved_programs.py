"""Small programs with their solutions written out, so that a certificate needs no guesser."""

from functools import cache
from typing import NamedTuple

from exacthm.checker.programs import ProgramStatement, comparison, term
from exacthm.checker.terms import minus
from exacthm.formulas.programs.certifying import Solution, certificate
from exacthm.formulas.programs.flattening import Asked, statement
from exacthm.formulas.programs.linear import linear
from exacthm.formulas.programs.pieces import Invariant, Piece
from exacthm.formulas.programs.regions import Region
from exacthm.formulas.programs.walk import Comparison, Walk, expression
from exacthm.programs import derived
from exacthm.programs.instance import Instance
from exacthm.programs.reading import read_program


class Part(NamedTuple):
    """A piece. With no `values` it is lost."""

    where: str
    values: dict | None
    rank: str = ""
    phase: tuple = ()


class Case(NamedTuple):
    """`point` meets the conditions."""

    claims: str
    conditions: str
    point: dict
    parts: list
    known: tuple = ()


class Solved(NamedTuple):
    header: str
    module: str
    target: str
    cases: list
    question: tuple = ()


def mean(first, **others):
    return {"chance": "1", "first": first, **others}


def everywhere(key, value):
    return ((key, [{"guard": [[]], "value": value}]),)


RUIN = "x : [0..N] init a; [] x>0 & x<N -> 1/2 : (x'=x+1) + 1/2 : (x'=x-1);"
PROBED = "(1 - q + q*p**N)"
SOLVED = {
    "ruin": Solved(
        "dtmc const int N; const int a;",
        RUIN,
        "x=0 | x=N",
        [
            Case(
                "mean == a*(N**2 - a**2)/3",
                "a >= 1, N >= a + 1, N >= 1",
                {"N": 5, "a": 2},
                [Part("x >= 0, x <= N", mean("x*(N**2 - x**2)/3"))],
            )
        ],
        everywhere("cost", "x"),
    ),
    "winning": Solved(
        "dtmc const int N; const int a;",
        RUIN,
        "x=N",
        [
            Case(
                "conditional_mean == (N**2 - a**2)/3; "
                "conditional_variance == 2*(N**2 - a**2)*(N**2 + a**2 - 5)/45",
                "a >= 1, a <= N",
                {"N": 5, "a": 2},
                [
                    Part(
                        "x >= 0, x <= N",
                        {
                            "chance": "x/N",
                            "first": "x*(N**2 - x**2)/(3*N)",
                            "second": "x*(N**2 - x**2)*(7*N**2 - 3*x**2 - 10)/(45*N)",
                        },
                        "x",
                    )
                ],
            )
        ],
        (("avoid", [["x == 0"]]),),
    ),
    "heads": Solved(
        "dtmc const int N; const double p;",
        "run : [0..N] init 0; [] run<N -> p : (run'=run+1) + 1-p : (run'=0);",
        "run=N",
        [
            Case(
                "mean == (1/p**N - 1)/(1 - p)",
                "N >= 1, p > 0, p <= 1, p != 1",
                {"N": 4, "p": "1/3"},
                [Part("run >= 0, run <= N", mean("(1/p**N - 1/p**run)/(1 - p)"), "N - run")],
            ),
            Case(
                "mean == N",
                "N >= 1, p > 0, p == 1",
                {"N": 4, "p": 1},
                [Part("run >= 0, run <= N", mean("N - run"), "N - run")],
            ),
        ],
    ),
    "players": Solved(
        "dtmc const int a; const int b; const int c;",
        "x : [0..a+b+c] init a; y : [0..a+b+c] init b; z : [0..a+b+c] init c;"
        + "".join(
            f"[] x>0 & y>0 & z>0 -> 1/2 : ({u}'={u}+1)&({v}'={v}-1) + 1/2 : ({u}'={u}-1)&({v}'={v}+1);"
            for u, v in ("xy", "xz", "yz")
        ),
        "x=0 | y=0 | z=0",
        [
            Case(
                "mean == 3*a*b*c/(a + b + c)",
                "a >= 1, b >= 1, c >= 1",
                {"a": 1, "b": 2, "c": 2},
                [
                    Part(
                        "x >= 0, y >= 0, z >= 0, x + y + z == a + b + c",
                        mean("3*x*y*z/(a + b + c)"),
                    )
                ],
            )
        ],
    ),
    "pills": Solved(
        "dtmc const int m; const int n;",
        "large : [0..m] init m; small : [0..m+n] init n;"
        "[] large>0 & small>0 -> large/(large+small) : (large'=large-1)&(small'=small+1)"
        " + small/(large+small) : (small'=small-1);"
        "[] large>0 & small=0 -> (large'=large-1)&(small'=1);",
        "large=0",
        [
            Case(
                "at_target == n/(m + 1) + harmonic(m)",
                "m >= 1, n >= 0",
                {"m": 3, "n": 1},
                [
                    Part(
                        "large >= 0, large <= m, small >= 0, large + small <= m + n",
                        {"chance": "1", "final": "small/(large + 1) + harmonic(large)"},
                        "large",
                    )
                ],
            )
        ],
        everywhere("of", "small"),
    ),
    "probes": Solved(
        "dtmc const int N; const double p; const double q;",
        "phase : [0..3] init 0; sent : [0..N] init 0;"
        "[] phase=0 -> q : (phase'=1) + 1-q : (phase'=2);"
        "[] phase=1 & sent<N -> p : (sent'=sent+1) + 1-p : (phase'=0)&(sent'=0);"
        "[] phase=1 & sent=N -> (phase'=3);",
        "phase=3",
        [
            Case(
                f"probability == q*p**N/{PROBED}",
                "N >= 1, p > 0, p < 1, q > 0, q < 1",
                {"N": 3, "p": "1/3", "q": "2/5"},
                [
                    Part("sent == 0", {"chance": f"q*p**N/{PROBED}"}, "1, 0", (("phase", 0),)),
                    Part(
                        "sent >= 0, sent <= N",
                        {"chance": f"(q*p**N + (1 - q)*p**N/p**sent)/{PROBED}"},
                        "1, N - sent",
                        (("phase", 1),),
                    ),
                    Part("sent == 0", None, "0, 0", (("phase", 2),)),
                    Part("sent == N", {"chance": "1"}, "0, 0", (("phase", 3),)),
                ],
            )
        ],
    ),
    "lollipop": Solved(
        "dtmc const int m; const int k;",
        "x : [-1..k] init -1; [] x=-1 -> 1/(m-1) : (x'=0) + (m-2)/(m-1) : true;"
        "[] x=0 -> 1/m : (x'=1) + (m-1)/m : (x'=-1);"
        "[] x>0 & x<k -> 1/2 : (x'=x+1) + 1/2 : (x'=x-1);",
        "x=k",
        [
            Case(
                "mean == m - 1 + k*m*(m - 1) + k**2",
                "m >= 2, k >= 1",
                {"m": 4, "k": 3},
                [
                    Part("x >= 0, x <= k", mean("(k - x)*m*(m - 1) + k**2 - x**2")),
                    Part("x == -1", mean("m - 1 + k*m*(m - 1) + k**2")),
                ],
            )
        ],
    ),
    # Its names are those that the writer would like for itself.
    "deaths": Solved(
        "ctmc const int T; const double lambda; const double H; const double s_ab;",
        "t : [0..T] init T; [] t>0 -> lambda*H*t : (t'=t-1); [] t>0 -> s_ab*t : (t'=t-1);",
        "t=0",
        [
            Case(
                "mean == harmonic(T)/(lambda*H + s_ab); "
                "variance == harmonic(T, 2)/(lambda*H + s_ab)**2",
                "T >= 0, lambda > 0, H > 0, s_ab > 0",
                {"T": 3, "lambda": 2, "H": 3, "s_ab": 5},
                [
                    Part(
                        "t >= 0, t <= T",
                        mean(
                            "harmonic(t)/(lambda*H + s_ab)",
                            second="(harmonic(t)**2 + harmonic(t, 2))/(lambda*H + s_ab)**2",
                        ),
                        "t",
                    )
                ],
            )
        ],
    ),
    "queue": Solved(
        "ctmc const int N; const double mu;",
        "x : [0..N] init 0; [] x<N -> mu : (x'=x+1); [] x>0 -> mu : (x'=x-1);",
        "x=N",
        [
            Case(
                "mean == N*(N + 1)/(2*mu)",
                "N >= 1, mu > 0",
                {"N": 4, "mu": 3},
                [Part("x >= 0, x <= N", mean("(N*(N + 1) - x*(x + 1))/(2*mu)"))],
            )
        ],
    ),
}
# A countdown that pays the term of a sum at each step, and the closed form of that sum.
for _name, _cost, _total in (
    ("geometric", "3**x", "3*(3**N - 1)/2"),
    ("binomial", "binomial(N, x)*2**x", "3**N - 1"),
    ("vandermonde", "binomial(N, x)**2", "binomial(2*N, N) - 1"),
    ("telescope", "1/(x*(x + 1))", "N/(N + 1)"),
):
    SOLVED[_name] = Solved(
        "dtmc const int N;",
        "x : [0..N] init N; [] x>0 -> (x'=x-1);",
        "x=0",
        [
            Case(
                f"mean == {_total}",
                "N >= 1",
                {"N": 4},
                [Part("x >= 0, x <= N", mean(f"Sum({_cost.replace('x', 'j')}, (j, 1, x))"), "x")],
            )
        ],
        everywhere("cost", _cost),
    )


def _solution(walk, case):
    def form(node):
        return linear(expression(node), walk.integers, walk.names)

    def bounds(texts):
        for left, op, right in map(comparison, texts.split(", ")):
            if (gap := form(minus(left, right))) is not None:
                yield from Comparison.of(gap, op).bounds

    pieces = {}
    for where, values, rank, phase in case.parts:
        parts = tuple(form(term(text)) for text in rank.split(", ") if text)
        pieces[Piece(phase, tuple(bounds(where)), values is None, rank=parts)] = values
    invariant = Invariant(walk, Region(bounds(case.conditions)), pieces)
    return Solution(invariant, pieces, any(piece.rank for piece in pieces), case.known)


def certified(solved):
    header, module, target, cases, question = solved
    instance = Instance(
        read_program(f'{header} module all {module} endmodule label "to" = {target};')
    )
    data = statement(instance, Asked(instance.folded(derived.labels(instance)["to"])))
    data |= dict(question)
    data["cases"] = [
        {"claim": x.claims.split("; "), "for": x.conditions.split(", ")} for x in cases
    ]
    walk = Walk.of_statement(ProgramStatement.read(data))
    return certificate(data, [_solution(walk, case) for case in cases])


@cache
def certificate_of(name):
    return certified(SOLVED[name])
