import random
from contextlib import suppress
from itertools import islice, product

import pytest
from flint import fmpq

from exacthm import InputError, check, prove
from exacthm.checker.certificate import check_certificate
from exacthm.checker.terms import Statement
from exacthm.errors import Rejected
from exacthm.prover.builder import Lemma, Library
from exacthm.prover.counterexamples import Counterexample, judge
from exacthm.prover.deadline import OutOfTime, time_limit
from exacthm.prover.evaluate import Evaluator
from exacthm.prover.tactics import outlines

TRUE = [
    ("Sum(binomial(N, j), (j, 0, N)) == 2**N", "N >= 0"),
    ("Sum(binomial(N, j)**2, (j, 0, N)) == binomial(2*N,N)", "N >= 0"),
    ("Sum(j*binomial(N, j), (j, 0, N)) == N*2**(N-1)", "N >= 0"),
    ("Sum(j**2*binomial(N, j), (j, 0, N)) == N*(N+1)*2**(N-2)", "N >= 0"),
    ("Sum((-1)**j*binomial(N, j), (j, 0, N)) == 0", "N >= 1"),
    ("Sum(binomial(N, j)*x**j, (j, 0, N)) == (1+x)**N", "N >= 0"),
    ("Sum(binomial(N, j)*x**j*y**(N-j), (j, 0, N)) == (y+x)**N", "N >= 0"),
    ("Sum(binomial(N, j)*binomial(d,k-j), (j, 0, k)) == binomial(N+d,k)", "N >= 0, d>=0, k>=0"),
    ("Sum(binomial(j,k), (j, k, N)) == binomial(N+1,k+1)", "0<=k<=N"),
    ("Sum(binomial(N, j)/(j+1), (j, 0, N)) == (2**(N+1)-1)/(N+1)", "N >= 0"),
    ("Sum(binomial(N,j)/j,(j,1,N)) == Sum((2**j-1)/j,(j,1,N))", "N>=0"),
    (
        "Sum(binomial(N, j)**3, (j, 0, N)) == Sum(binomial(N, j)**2*binomial(2*j,N), (j, 0, N))",
        "N >= 0",
    ),
    ("Sum(binomial(N,j)*(1+(-1)**j)/2,(j,0,N)) == 2**(N-1)", "N>=1"),
    ("Sum(binomial(2*N,2*j),(j,0,N)) == 2**(2*N-1)", "N>=1"),
    ("Sum(1/binomial(N,j),(j,0,N)) == (N+1)/2**(N+1)*Sum(2**j/j,(j,1,N+1))", "N>=0"),
    ("Sum(binomial(2*j,j)*binomial(2*N-2*j,N-j),(j,0,N)) == 4**N", "N>=0"),
    ("Sum((-1)**j*binomial(2*N,j)**3,(j,0,2*N)) == (-1)**N*factorial(3*N)/factorial(N)**3", "N>=0"),
    ("Sum(binomial(N+j,j)/2**j,(j,0,N)) == 2**N", "N>=0"),
    ("Sum((-1)**j*binomial(N,j),(j,0,k)) == (-1)**k*binomial(N-1,k)", "N>=1, k>=0"),
    ("Sum(j**3,(j,1,N)) == (N*(N+1)/2)**2", "N>=0"),
    ("Sum(x**j,(j,0,N)) == (1-x**(N+1))/(1-x)", "N>=0, x!=1"),
    ("Sum(1/j**2,(j,1,N)) <= 2-1/N", "N>=1"),
    ("Sum(j*factorial(j),(j,1,N)) == factorial(N+1)-1", "N>=0"),
    ("(x**2-1)/(x-1) == x+1", "x>1"),
    ("x**2+y**2 >= 2*x*y", ""),
    ("x**2+y**2+z**2 >= x*y+y*z+x*z", ""),
    ("x+1/x >= 2", "x>0"),
    ("x**4-x+1 > 0", ""),
    ("x**6-3*x**3+x+3 > 0", ""),
    ("N**2 >= N", ""),
    ("N**2-1000*N+250001 > 0", ""),
    ("2**N >= N**2", "N>=4"),
    ("2**N > N", "N>=0"),
    ("(1+x)**N >= 1+N*x", "x>=-1, N>=0"),
    ("factorial(N) >= 2**N", "N>=4"),
    ("binomial(N,k) == binomial(N-1,k)+binomial(N-1,k-1)", "N>=1"),
    ("binomial(N,k) == 0", "N>=0, k>N"),
    ("x*(1-x) <= 1/4", ""),
    ("(N-2)/N**2 > 0", "N>=3"),
    ("a/b+b/a >= 2", "a>0, b>0"),
    ("1/(x**2+1) <= 1", ""),
]


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(("statement", "conditions"), TRUE)
def test_true_statements_are_proved(statement, conditions, tmp_path):
    assert (
        prove(
            statement, [conditions] * bool(conditions), out=tmp_path / "c.json", time_limit=600
        ).status
        == "proved"
    )
    assert check(tmp_path / "c.json").passed


@pytest.mark.parametrize(
    ("statement", "condition", "where"),
    [
        ("Sum((-1)**j*binomial(N, j), (j, 0, N)) == 0", "N >= 0", {"N": 0}),
        ("x**2 >= x", "x > 0", {"x": fmpq(1, 2)}),
        ("N < 5000", "N >= 0", {"N": 5000}),
        ("(N - 1000000)**2 > 0", "N >= 0", {"N": 10**6}),
    ],
)
def test_false_statements_get_a_counterexample(statement, condition, where):
    verdict = prove(statement, condition, time_limit=600)
    assert (verdict.status, dict(verdict.counterexample.point)) == ("refuted", where)


@pytest.mark.parametrize(
    ("statement", "conditions", "words"),
    [
        ("x/x == 1", [], "divides by x"),
        ("1/(N - 1234567) != 0", ["N >= 0"], "1234567"),
        ("Sum(j, (j, 0, n)) == n*(n + 1)/2", ["n >= 0"], "integers="),
        ("binomial(N, 2000) == 0", ["N >= 0", "N <= 1999", "x**2 == 2"], ""),
    ],
)
def test_open_is_not_proved(statement, conditions, words):
    verdict = prove(statement, conditions, time_limit=600)
    assert (verdict.status, verdict.passed) == ("open", False)
    assert words in verdict.reason


def test_the_time_limit_stops_the_search():
    assert "limit" in prove(*TRUE[0], time_limit=1e-9).reason


@pytest.mark.parametrize(
    ("statement", "conditions", "words"),
    [
        ("1 == 2", ["x > 1", "x < 0"], "contradict"),
        ("x = 1", [], "=="),
        ("x + 1", [], "compares nothing"),
        ("open(x) == 1", [], "not a function"),
        ("Sum(j, 3) == 1", [], "Sum"),
    ],
)
def test_bad_statements(statement, conditions, words):
    with pytest.raises(InputError, match=words):
        prove(statement, conditions)


def variants(generator):
    """True statements with one small change, which mostly makes them false, often only at an edge."""
    while True:
        statement, conditions = generator.choice([pair for pair in TRUE if "**3" not in pair[0]])
        text = f"{statement};{conditions}"
        swaps = [
            ("N", "(N+1)"),
            ("1", "2"),
            ("1", "0"),
            ("0", "-1"),
            ("4", "3"),
            ("+", "-"),
            (">=", ">"),
            ("<=", "<"),
            ("!=", ">="),
            ("==", "<="),
        ]
        old, new = generator.choice(swaps)
        places = [i for i in range(len(text)) if text.startswith(old, i)]
        if places:
            place = generator.choice(places)
            claim, given = (text[:place] + new + text[place + len(old) :]).split(";")
            yield {
                "claim": [claim],
                "for": [c for c in given.split(", ") if c],
                "integers": list("Ndjk"),
            }


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_no_false_statement_is_proved(seed):
    """The search for counterexamples is bypassed, so only the checker stands in the way."""
    for data in islice(filter(is_false, variants(random.Random(seed))), 12):
        with suppress(OutOfTime), time_limit(5):
            for outline in islice(outlines(Statement.read(data, {})), 5):
                with suppress(Rejected):
                    check_certificate(Library([Lemma("x", data, outline)]).certificate("x"))
                    pytest.fail(f"proved {data}")


def is_false(data):
    statement = Statement.read(data, {})
    names = statement.variables()
    grids = [
        range(-2, 6) if name in statement.integers else [-1, 0, fmpq(1, 2), 1, 3] for name in names
    ]
    points = (dict(zip(names, map(fmpq, values), strict=True)) for values in product(*grids))
    return any(isinstance(judge(statement, point, Evaluator()), Counterexample) for point in points)


def test_a_witness_that_divides_by_its_own_goal_is_no_crash():
    verdict = prove(
        "0 == a*(N - a)", ["a >= 0", "a <= N", "N >= 2", "1 > a"], integers="a", time_limit=2
    )
    assert verdict.status in ("proved", "open")


def test_a_root_of_a_negative_number_is_not_blamed_on_a_variable_s_kind():
    assert "exclude that" in prove("(x**3)**(1/3) == x").reason


def test_a_refuted_statement_defines_its_harmonic_numbers():
    assert "Here $H_{n}" in prove("harmonic(N) <= 2", "N >= 1").render("latex")
