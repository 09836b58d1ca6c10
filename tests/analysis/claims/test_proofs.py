"""Proofs of claims about quantities. No counterexample is sought first, so a false one must fail here."""

from itertools import islice

import pytest

from exacthm import InputError, hit
from exacthm.analysis.claims.judging import read_claim
from exacthm.analysis.claims.proofs import certificate_for
from exacthm.analysis.claims.quantities import read_definition
from exacthm.checker.certificate import check_certificate
from exacthm.checker.quantities import read_facts
from exacthm.checker.terms import Statement
from exacthm.coq.kernel import ask_coq
from exacthm.formats.statements import quantified_text
from exacthm.formulas.theorems import statement_latex
from exacthm.prover.counterexamples import judge, trial_points
from exacthm.prover.evaluate import Evaluator
from tests.coq.conftest import space  # noqa: F401

RUIN = "T(N, a) = hit birth-death -N N --up 1/2 --down 1/2 --from a --to 0 --to N"
MORAN = "P(N, r) = reach birth-death -N N --up r/(1+r) --down 1/(1+r) --from 1 --to N --avoid 0"
RLS = "R(N) = hit basic -N N -d N --select onemax"


def ea(rate="1/N", start="-d N", fitness="onemax", head="T(N)"):
    return f"{head} = hit bitwise -N N -p {rate} {start} --select {fitness}"


TRUE = {
    "the first theorem": ("T(N) <= E*N*(1 + log(N))", "N >= 2", ea()),
    "a start in the target": ("T(N, a) <= N**2/4", "0 <= a <= N; N >= 2", RUIN),
    "a shifted argument": ("T(N + 1, a) > T(N, a)", "1 <= a <= N - 1", RUIN),
    "a sum": ("Sum(T(N, a), (a, 1, N - 1)) == (N**3 - N)/6", "N >= 2", RUIN),
    "a quotient": ("T(N + 1, 1)/T(N, 1) > 1", "N >= 2", RUIN),
    "a chance": ("P(N, r) >= 1/N", "N >= 2; r > 1", MORAN),
    "a rate of 1": ("T(N) <= E*N*(1 + log(N))", "N >= 1", ea()),
    "a uniform start": ("T(N) <= 3*N*(1 + log(N))", "N >= 2", ea(start="--from uniform")),
    "any small rate": (
        "T(N, c) <= exp(c)*N*(1 + log(N))/c",
        "N >= 2; 0 < c <= 1",
        ea("c/N", head="T(N, c)"),
    ),
    "a large rate": ("T(N) <= 10*N*(1 + log(N))", "N >= 3", ea("2/N")),
    "a lower bound": ("T(N) >= N*log(N)", "N >= 2", ea()),
    "two walks": ("T(N) >= R(N) - N", "N >= 2", ea(), RLS),
    "a plateau": (
        "T(N) <= E*N**2 + E*N*(1 + log(N))",
        "N >= 3",
        ea(fitness="plateau:2"),
    ),
    "a jump": (
        "T(N, k) <= E*N**k + E*N*(1 + log(N))",
        "2 <= k <= N",
        ea(fitness="jump:k", head="T(N, k)"),
    ),
    "one site from a uniform start": (
        "R(N) <= N*harmonic(N)",
        "N >= 1",
        RLS.replace("-d N", "--from uniform"),
    ),
    "an order": ("T(N) == O(N*log(N))", "", ea()),
    "a limit": ("Limit(P(N, r), N, oo) == 1 - 1/r", "r > 1", MORAN),
}
FALSE = {
    "too low": ("T(N) <= 2*N*(1 + log(N))", "N >= 2", ea()),
    "too high": ("T(N) >= E*N*log(N)", "N >= 2", ea()),
    "at an edge": ("T(N, a) >= N - 1", "0 <= a <= N; N >= 2", RUIN),
    "the wrong side": ("1/T(N) <= 1/(E*N*harmonic(N))", "N >= 2", ea()),
    "a bound as a value": ("T(N) == E*N*harmonic(N)", "N >= 2", ea()),
    "a trap": ("R(N) <= N**3", "N >= 3", RLS.replace("onemax", "jump:2")),
    "a small order": ("T(N) == O(N)", "", ea()),
}


def decided(statement, conditions, *definitions, potential="", seconds=30):
    quantities = list(map(read_definition, definitions))
    claim = read_claim(statement, list(filter(None, conditions.split("; "))), quantities)
    return claim, certificate_for(claim.data, claim.quantities, potential, seconds)


@pytest.mark.sweep(every=6)
@pytest.mark.parametrize("name", TRUE)
def test_a_true_claim_is_proved_from_facts_that_exact_solves_bear_out(name):
    claim, decision = decided(*TRUE[name])
    assert decision.certificate, decision.reason
    assert check_certificate(decision.certificate).claims == claim.statement.claims
    arities = {one.name: len(one.parameters) for one in claim.quantities}
    evaluator = Evaluator({one.name: one.value for one in claim.quantities})
    certificate = decision.certificate
    for _, data in read_facts(certificate["statement"]["quantities"], certificate["facts"])[1]:
        fact = Statement.read(data, arities)
        outcomes = [
            judge(fact, point, evaluator) for point in islice(trial_points(fact, False), 40)
        ]
        assert True in outcomes
        assert all(isinstance(outcome, bool) for outcome in outcomes)


@pytest.mark.slow
@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_has_no_proof(name):
    _, decision = decided(*FALSE[name], seconds=6)
    assert decision.certificate is None
    assert decision.reason


def test_the_first_theorem_is_about_the_strings_and_reads_as_in_a_course():
    certificate = decided(*TRUE["the first theorem"])[1].certificate
    assert "on the strings of N sites" in quantified_text(check_certificate(certificate))
    written = "\n".join(statement_latex(certificate))
    assert "each bit flips independently" in written
    assert "We use the drift theorem" in written
    assert written.count(r"\begin{lemma}") == 2
    assert r"= \mathrm{e}\,\Bigl(1 - \frac{1}{N}\Bigr)^{N - 1} \geq 1" in written


def test_a_potential_is_scaled_to_a_drift_of_one():
    _, decision = decided("T(N) <= E*N**2", "N >= 2", ea(), potential="D")
    (case,) = decision.certificate["facts"][0]["certificate"]["proof"]["cases"]
    assert [piece["value"] for piece in case["potential"]] == ["exp(1)*D*N"]


@pytest.mark.parametrize(
    ("model", "options"),
    [
        ("basic", {"d": "d", "select": "onemax"}),
        ("lazy", {"d": "d", "s": "s"}),
        pytest.param("basic", {"d": 3, "select": "plateau:3"}, marks=pytest.mark.slow),
        pytest.param("lazy", {"d": 2, "select": "twomax"}, marks=pytest.mark.slow),
        pytest.param("basic", {"d": "d", "select": "onemax", "ratio": "r"}, marks=pytest.mark.slow),
    ],
)
def test_a_formula_for_one_site_is_certified_on_the_strings(model, options, tmp_path):
    answer = hit(model, N="N", certificate=tmp_path / "proof.json", **options)
    assert answer.proof.certificate["proof"]["rule"] == "lumping"
    assert not any("reduces to" in note for note in answer.notes)


@pytest.mark.slow
@pytest.mark.xdist_group("coq")
def test_coq_closes_them_and_rejects_a_bound_that_its_facts_do_not_give(space):  # noqa: F811
    names = ["the first theorem", "a start in the target", "two walks", "a limit"]
    true = [decided(*TRUE[name])[1].certificate for name in names]
    forged = {
        **true[0],
        "statement": {**true[0]["statement"], "claim": ["T(N) <= 2*N*(1 + log(N))"]},
    }
    kernels = [verdict.kernel for verdict in ask_coq(space, [*true, forged])]
    assert kernels == ["closed"] * len(true) + ["rejected"]


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("flags", "true"),
    [("-s 3 -d s", "2*N*harmonic(s)"), ("-d s", "N*harmonic(s)"), ("-s s -d 1", "(s - 1)*N")],
)
def test_a_parameter_with_the_name_of_a_flag_is_not_read_as_that_flag(flags, true):
    definition = f"T(N, s) = hit basic -N N {flags} --select onemax"
    assert decided(f"T(N, s) == {true}", "2 <= s <= N", definition)[1].certificate
    for false in ("11*N/3", "3*N/2"):  # the means from the distances 3 and 2
        assert not decided(f"T(N, s) == {false}", "2 <= s <= N", definition, seconds=3)[
            1
        ].certificate


@pytest.mark.sweep(every=2)
def test_a_false_limit_is_refuted_by_the_formula_where_that_holds():
    found = decided("Limit(P(N, r), N, oo) == 1 - 1/r", "r > 0", MORAN)[1].counterexample
    assert 0 < found.point["r"] < 1
    assert "proved to be 0" in found.proved


@pytest.mark.parametrize(
    ("statement", "conditions", "integers"),
    [
        ("E**t >= 1 + (E - 1)*t", "t >= 0", ""),
        ("(1 + x)**y >= 1 + x*y", "x > 0; y > 0", ""),
        ("2**x >= 1 + x", "x >= 0", ""),
        ("x**t == x", "1/2 <= t <= 3/2; x > 0", ""),
        ("N**k <= N", "N >= 1; 0 <= k <= 1", "N"),
        ("1 - exp(-2*s) >= s", "s >= 0", ""),
        ("(1 - x)**t <= 1", "0 <= x <= 1; t >= 2", "t"),
        ("binomial(n, m) <= 2**n", "0 <= m <= n", "mn"),
    ],
)
def test_only_a_usual_letter_is_taken_for_an_integer(statement, conditions, integers):
    claim = read_claim(statement, conditions.split("; "))
    assert claim.statement.integers == set(integers)
    assert set(claim.guessed) == set(integers) - set("Nm")


def test_a_constant_that_is_set_from_its_namesake_may_not_be_named_again(tmp_path):
    program = tmp_path / "count.prism"
    program.write_text("dtmc const int N; module m x:[0..N]; [] x<N -> (x'=x+1); endmodule")
    with pytest.raises(InputError, match="N is a parameter, and is also set to 2"):
        read_definition(f"T(N) = hit {program} --set N=2*N --to x=N")
    assert read_definition(f"T(n) = hit {program} --set N=2*n --to x=N").value(3) == 6
