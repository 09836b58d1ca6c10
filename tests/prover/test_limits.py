"""Limits and O(…) are proved by explicit bounds, and refuted only by other limits."""

import pytest
from flint import arb, ctx, fmpq

from exacthm import check, prove
from exacthm.checker.certificate import check_certificate
from exacthm.checker.terms import Statement
from exacthm.prover.decide import decide
from exacthm.prover.evaluate import Evaluator
from exacthm.prover.limits.reading import statement_data

FIXATION = "Limit(N*(1 - 1/r)/(1 - 1/r**N), N, oo) == {0}/(1 - exp(-{0})); {0} > 0; r == 1 + {0}/N"
TRUE = [
    "Limit((2*N**2 + 1)/(N**2 - 3*N), N, oo) == 2",
    "Limit((1 - 1/N)**N, N, oo) == 1/E",
    FIXATION.format("s"),
    FIXATION.format("x"),
    "Limit((1 + x/N)**N, N, oo) == exp(x)",
    "Limit(N**k/2**N, N, oo) == 0",
    "Limit(r**N, N, oo) == 0; 0 < r < 1",
    "Limit((1 - 1/r)/(1 - 1/r**N), N, oo) == 1 - 1/r; r > 1",
    "Limit(log(N)/N, N, oo) == 0",
    "Limit(harmonic(N)/log(N), N, oo) == 1",
    "Limit(harmonic(2*N) - harmonic(N), N, oo) == log(2)",
    "Limit(sqrt(N + 1) - sqrt(N), N, oo) == 0",
    "Limit(N*log(1 + 1/N), N, oo) == 1",
    "Limit(N*(1 - exp(-1/N)), N, oo) == 1",
    "Limit(N*(E - (1 + 1/N)**N), N, oo) == E/2",
    "Limit(Sum(j**2, (j, 1, N))/N**3, N, oo) == 1/3",
    "Limit(Sum(r**j, (j, 0, N)), N, oo) == 1/(1 - r); -1 < r < 1",
    "Limit(y*exp(-y), y, oo) == 0",
    "Limit(x**N/factorial(N), N, oo) == 0",
    "Limit(log(log(N))/log(N), N, oo) == 0",
    "Limit(Product(1 - 1/j**2, (j, 2, N)), N, oo) == 1/2",
    "Limit((N + 1)**N/N**N, N, oo) == E",
    "Limit((2**N + exp(N))/exp(N), N, oo) == 1",
    "Limit(log(N)/N**c, N, oo) == 0; c > 0",
    "Limit((1 - 1/N)**(N/2), N, oo) == 1/sqrt(E)",
    "Limit(1/(2 + (-1)**N)/N, N, oo) == 0",
    "log(factorial(N)) == N*log(N) + O(N)",
    "N*sqrt(N) == O(N**(3/2))",
    "N == O((N**2 + 1)/(3 - N))",
    "Limit(harmonic(N), N, oo) == oo",
    "Limit(N - N**2, N, oo) == -oo",
    "harmonic(N) == log(N) + O(1)",
    "Sum(N/(N - j), (j, 0, N - 1)) == N*log(N) + O(N)",
    "(1 - 1/N)**N == 1/E + O(1/N)",
    "(N + 1)**2 == N**2 + O(N)",
    "a*(N - a) == O(N**2); 1 <= a <= N - 1",
    "N - N**2 <= O(1)",
]
FALSE = [
    ("Limit((1 - 1/N)**N, N, oo) == 1/2", "be exp(-1) (about 0.36787944), and not 1/2"),
    ("Limit((1 + x/N)**N, N, oo) == 1 + x", "be E (about 2.7182818), and not 2"),
    ("Limit(r**N, N, oo) == 0; r > 0", "be 1, and not 0"),
    ("Limit(harmonic(N), N, oo) == 5", "be oo"),
    ("Limit(N/(N + 1), N, oo) == oo", "be 1"),
    ("Limit((-1)**N, N, oo) == 1", "with 2*N + 1 for N, the limit is proved to be -1"),
    ("Limit(1/N + 1/10**30, N, oo) == 0", "and not 0"),
    ("(1 - 1/N)**N == 1/E + O(1/N**2)", "divided by 1/N**2, is proved to tend to -oo"),
    ("harmonic(N) == log(N) + O(1/N)", "divided by 1/N, is proved to tend to oo"),
    ("a*(N - a) == O(N); 1 <= a <= N - 1", "with 2*N for N and N for a"),
    ("N**2 <= O(N + 1)", "while N + 1 is O(N)"),
]
OPEN = [
    ("Limit(1/N, N, oo) == 0; N <= 5", "arbitrarily large"),
    ("Limit(log(1 - N), N, oo) == 0", "negative for large N"),
    ("Limit(Sum(1/j**2, (j, 1, N)), N, oo) == 1.644934", "not known"),
]


def decided(text):
    claim, *conditions = text.split("; ")
    return decide(statement_data(claim, conditions, ["N", "a", "k", "s"]), 30)


@pytest.mark.sweep(every=18)
@pytest.mark.parametrize("text", TRUE)
def test_a_true_limit_is_proved_by_one_explicit_lemma(text):
    certificate = decided(text).certificate
    assert check_certificate(certificate).limit is not None
    assert [step["name"] for step in certificate["proof"]["then"]["facts"]] == ["explicit bound"]


@pytest.mark.sweep(every=6)
@pytest.mark.parametrize(("text", "why"), FALSE)
def test_a_false_limit_is_refuted_by_the_true_one(text, why):
    assert why in decided(text).counterexample.proved


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(("text", "why"), OPEN)
def test_an_open_limit_says_why(text, why):
    decision = decided(text)
    assert decision.certificate is decision.counterexample is None
    assert why in decision.reason


def test_the_explicit_bound_holds_where_it_is_said_to():
    lemma = decided("(1 - 1/N)**N == 1/E + O(1/N)").certificate["lemmas"][-1]
    bound = Statement.read(lemma["statement"], {}).claims[1].right
    for n in (4, 5, 50, 10**6):
        with ctx.workprec(200):
            error = abs(arb(1 - fmpq(1, n)) ** n - arb(-1).exp())
            assert error < Evaluator().ball(bound, {"N": fmpq(n)}) < 20 * error


@pytest.mark.slow
@pytest.mark.xdist_group("coq")
@pytest.mark.parametrize("text", [FIXATION.format("s"), "N*harmonic(N) == N*log(N) + O(N)"])
def test_coq_closes_what_prove_writes(text, tmp_path):
    claim, *conditions = text.split("; ")
    verdict = prove(claim, conditions, out=tmp_path / "limit.json")
    assert r"\begin{theorem}" in verdict.render("latex")
    assert "too long to print" not in verdict.render("latex")
    assert check(tmp_path / "limit.json", coq=True).passed
