"""Statuses of statements whose truth is known, from the search alone unless a test says otherwise."""

import json
from functools import cache

import pytest

from exacthm import prove
from exacthm.analysis.claims import judging
from exacthm.analysis.claims.judging import judge, read_claim
from exacthm.analysis.claims.quantities import Quantity, read_definition
from exacthm.errors import InputError
from exacthm.prover.decide import Decision

LET = {
    "R": "R(N, a) = hit birth-death -N N --up 1/2 --down 1/2 --from a --to 0 --to N",
    "T": "T(N) = hit bitwise -N N -p 1/N -d N --select onemax",
    "U": "U(N) = hit basic -N N -d N --select onemax",
    "M": "M(N, d) = hit power -N N -k 2 -d d",
    "H": "H(N, d) = hit basic -N N -d d",
    "F": "F(N, r) = reach birth-death -N N --up r/(1+r) --down 1/(1+r) --from 1 --to N --avoid 0",
    "G": "G(N) = gap birth-death -N N --up 1/2 --down 1/2",
}
quantity = cache(read_definition)


def claim_of(statement, *conditions):
    named = [quantity(text) for name, text in LET.items() if f"{name}(" in statement]
    return read_claim(statement, conditions, named)


@pytest.fixture
def no_proofs(monkeypatch):
    monkeypatch.setattr(judging, "certificate_for", lambda *_: Decision(reason="none is sought"))


@pytest.mark.sweep(every=12)
@pytest.mark.parametrize(
    ("statement", "conditions", "at", "holds"),
    [
        ("x**2 >= x", [], {"x": "1/2"}, "for x <= 0 or x >= 1"),
        ("2**N > N**2", ["N >= 2"], {"N": "2"}, "for N >= 5"),
        ("(-1)**N*N >= 0", ["N >= 0"], {"N": "1"}, "for even N"),
        ("harmonic(N) <= 7", ["N >= 1"], {"N": "616"}, "for N <= 615"),
        ("1/x >= 2 - x/(1 - x)", ["0 < x < 1"], None, None),
        ("R(N, a) == a*(N - a) + 1", ["1 <= a < N"], {"N": "2", "a": "1"}, "at no point tried"),
        ("R(N, a) > 0", ["1 <= a <= N"], {"N": "1", "a": "1"}, "for a <= N - 1"),
        ("T(N) <= 2*N*(1 + log(N))", ["N >= 2"], {"N": "60"}, "for N <= 59"),
        ("M(N, d)/2**N - 1 <= 1", ["1 <= d <= N", "N >= 2"], {"N": "2", "d": "1"}, "for even d"),
        # The gap is 1 - cos(pi/(N + 1)).
        ("G(N) <= 4.9/(N + 1)**2", ["N >= 1"], {"N": "10"}, "for N <= 9"),
    ],
)
def test_a_counterexample_and_where_the_claim_holds(no_proofs, statement, conditions, at, holds):
    verdict = judge(claim_of(statement, *conditions), 15)
    data = json.loads(verdict.render("json"))
    assert verdict.status == ("refuted" if at else "checked")
    assert data.get("counterexample", {}).get("at") == at
    assert data.get("seems_to_hold", {}).get("range") == holds
    assert holds is None or data["seems_to_hold"]["evidence"] == "guess"


@pytest.mark.slow
def test_a_check_gives_its_range_and_warns_of_a_bound_that_is_closing(no_proofs):
    # U(N) is N times the harmonic number, so this fails from about N = 10^18 on.
    low, right = (judge(claim_of(f"U(N) <= N*(1 + {c}*log(N))", "N >= 1"), 9) for c in (0.99, 1))
    assert low.status == right.status == "checked"
    assert right.range.startswith("1 ≤ N ≤ 60 (60 cases), and N = 100, 101, 200, 500, 1000")
    assert "may well fail" in low.range and "fail" not in right.range


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statement", "conditions", "words"),
    [
        ("R(N, a) <= N**2/4", ["a >= 1", "N >= 1"], "add the condition a <= N"),
        ("1/b >= 0", ["b >= 0"], "add the condition b > 0"),
        ("H(N, N/2) >= 1", ["N >= 2"], "it has one for even N"),
        ("M(N, 1) - M(N, 1) <= 1", ["N >= 2"], "infinite part"),
        ("H(N, d) >= 0", ["N < d < 1", "N >= 1"], "no point was found"),
    ],
)
def test_a_point_with_no_value_is_no_pass(no_proofs, statement, conditions, words):
    verdict = judge(claim_of(statement, *conditions), 2)
    assert verdict.status == "open" and words in verdict.reason


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statement", "conditions", "status", "words"),
    [
        ("G(N) == 1 - cos(pi/(N + 1))", ["N >= 1"], "checked", "1 ≤ N ≤"),
        ("G(N) == 2*sin(pi/(2*N + 2))**2", ["N >= 1"], "checked", "are not shown to be equal"),
        ("G(N) == 2*sin(pi/(2*N))**2", ["N >= 1"], "refuted", "the left side is 1 and the right 2"),
        ("G(N) < 1 - cos(pi/(N + 1))", ["N >= 1"], "refuted", "both sides are 1"),
        ("U(N) == N*log(N) + EulerGamma*N + O(1)", [], "consistent", "is 0.5 at N"),
        ("Limit(G(N)*N**2, N, oo) == pi**2/2", [], "consistent", "extrapolates to 0"),
        ("sin(x) >= 2*x/pi", ["0 <= x <= pi/2"], "checked", "samples of x"),
        ("sin(x) >= 2*x/3", ["0 <= x <= pi/2"], "refuted", "the left side is about"),
        ("pi == 22/7", [], "refuted", "is about 3.1415927 and the right 22/7"),
        ("sin(1)**2 + cos(1)**2 < 1", [], "open", "too close to part"),
        ("1/sin(x) >= 1", ["0 <= x <= 1"], "open", "add the condition x > 0"),
    ],
)
def test_pi_sin_and_cos_are_tested(statement, conditions, status, words):
    verdict = judge(claim_of(statement, *conditions), 2)
    assert verdict.status == status and words in verdict.evidence()


@pytest.mark.slow
def test_a_quantity_may_be_called_pi():
    let = "pi(N, k) = stationary birth-death -N N --up 1/2 --down 1/2 --at k"
    assert prove("pi(3, 1) == 1/3", let=let).failure()["left"] == "1/4"
    assert prove("sin(x) <= x", "x >= 0", time_limit=2).status == "checked"


@pytest.mark.slow
def test_no_range_is_guessed_from_a_minority_of_the_points_that_held():
    guess = judge(claim_of("sin(2*N) >= 0", "N >= 1"), 4).holds
    assert guess.words.endswith("in no plain pattern") and not guess.conditions


@pytest.mark.slow
def test_a_guess_looks_far_along_each_variable(no_proofs):
    tail = read_definition("P(n, t) = passage basic -N n --select onemax -d n --tail t")
    claim = read_claim("P(n, t) <= n*exp(-5*t/(4*n))", ["n >= 20", "t >= 0"], [tail])
    guess = judge(claim, 10).holds
    assert "t <" in guess.words or "seems" not in guess.sentence()


@pytest.mark.slow
def test_a_counterexample_counts_beside_points_with_no_value(no_proofs):
    assert judge(claim_of("R(N, a) <= 2*N", "a >= 1"), 4).status == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statement", "conditions", "is_true"),
    [
        ("Limit((-1)**N, N, oo) == 1", [], False),
        ("Limit(1/log(N), N, oo) == 0", [], True),
        ("Limit(1/log(N) + 1/100, N, oo) == 0", [], False),
        ("Limit(harmonic(N) - log(N), N, oo) == 0.577", [], False),
        ("Limit((1 + s/N)**N, N, oo) == exp(s)", ["s > 0"], True),
        ("Limit(log(N), N, oo) == oo", [], True),
        ("Limit(1 - 1/log(N), N, oo) == oo", [], False),
        ("log(log(N)) == O(1)", [], False),
        ("log(N)**3 == O(sqrt(N))", [], True),
        ("1/(N - 6) == O(1/N)", [], True),
        ("U(N) == N*log(N) + O(N)", [], True),
        ("U(N) <= 0.9*N*log(N) + O(N)", [], False),
        ("U(N) <= 2*N*log(N) + O(N)", [], True),
        ("H(N, d) == 2**N + O(2**N/N)", ["1 <= d <= N"], True),
        ("H(N, d) == 2**N + O(2**N/N**2)", ["1 <= d <= N"], False),
        ("M(N, 1) == O(2**N)", [], False),
        ("1/x == O(N)", ["0 < x < 1/N"], False),
        ("1/x == O(N**2)", ["1/N**2 < x < 1/N"], True),
        ("k == O(N)", ["k >= N"], False),
        ("N/(1 + (3*k - N)**2) == O(1)", ["1 <= k <= N"], False),
        ("Limit((-1)**N, N, oo) == 1", ["N == 3*k"], False),
        ("Limit((-1)**N, N, oo) == 1", ["N == 4*k"], True),
        ("Limit((-1)**N, N, oo) == -1", ["N >= 7"], False),
        ("Limit((-1)**binomial(N, 2), N, oo) == 1", [], False),
        ("N**(1/10) == O(log(N)**3)", [], False),
        ("Limit(log(N)**3/N**(1/100), N, oo) == oo", [], False),
        # Below r = 1 the limit is 0.
        ("Limit(F(N, r), N, oo) == 1 - 1/r", ["r >= 999/1000"], False),
        ("Limit(F(N, r), N, oo) == 1 - 1/r", ["r > 1"], True),
    ],
)
def test_asymptotic_evidence(no_proofs, statement, conditions, is_true):
    verdict = judge(claim_of(statement, *conditions), 2)
    assert verdict.status == ("consistent" if is_true else "open")
    assert " at N " in verdict.evidence()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statement", "conditions", "status", "words"),
    [
        ("k*(N - k) == O(N**2)", ["0 <= k <= N"], "consistent", "the worst of 10 samples of k"),
        ("Limit(x**N, N, oo) == 0", ["0 < x < 1"], "consistent", "with x = 1/10, with x = 1/3"),
        ("Limit(N*x, N, oo) == 0", ["0 <= x <= 1/N"], "open", "the other variables are fixed"),
        ("Limit(1/N, N, oo) == 0", ["N <= 100"], "open", "do not meet the conditions"),
        ("Limit((-1)**(2*x), x, oo) == 1", [], "open", "2*x is not an integer"),
    ],
)
def test_asymptotic_evidence_says_what_was_tried(no_proofs, statement, conditions, status, words):
    verdict = judge(read_claim(statement, conditions, by_use=False), 3)
    assert verdict.status == status and words in verdict.evidence()


@pytest.mark.slow
def test_a_leading_term_outweighs_the_values(monkeypatch):
    # The power overtakes the logarithm only past every size that is tried.
    monkeypatch.setattr("exacthm.prover.limits.verdicts._refutation", lambda _: None)
    verdict = prove("N**x == O(log(N))", "0 < x < 1/10**9")
    assert verdict.status == "open" and "speaks against it" in verdict.reason


@pytest.mark.slow
def test_an_error_term_of_nought_is_named():
    assert "the term in O(…) is 0" in prove("k**2 + 1 == O(k*N)", "0 <= k <= 1").evidence()


@pytest.mark.slow
def test_what_was_found_is_kept_when_a_solve_never_ends(no_proofs, monkeypatch):
    claim, value = claim_of("U(N) >= N", "N >= 1"), Quantity.value

    def stuck(self, size):
        return value(self, size) if size < 5 else sum(range(10**12))  # one long call into C

    monkeypatch.setattr(Quantity, "value", stuck)
    verdict = judge(claim, 1.5)
    assert verdict.status == "checked" and verdict.range.startswith("1 ≤ N ≤ 4 (4 cases)")


@pytest.mark.slow
@pytest.mark.parametrize("statement", ["T(N) >= N", "T(N) == O(N**2)"])
def test_no_time_is_no_error(statement):
    assert judge(claim_of(statement, "N >= 1"), 1e-6).status in ("open", "checked")


@pytest.mark.slow
def test_a_guessed_range_is_proved_if_it_can_be():
    verdict = judge(claim_of("2**N > N**2", "N >= 2"))
    assert verdict.holds.certificate["statement"]["for"] == ["N >= 2", "N >= 5"]
    assert "seems" not in verdict.evidence()


@pytest.mark.slow
def test_prove_shows_a_definition_as_text(tmp_path):
    chain = tmp_path / "50%_of & all.csv"
    chain.write_text("from,to,p\na,b,1/2\na,a,1/2\nb,b,1\n")
    verdict = prove("T == 3", let={"T": f"hit '{chain}' --from a --to b"})
    assert (verdict.failure()["left"], verdict.data()["statement"]) == ("2", "T == 3")
    assert chain.name in verdict.render() and r"50\%\_of \& all" in verdict.render("latex")


@pytest.mark.parametrize(
    ("statement", "keywords", "complaint"),
    [
        ("U(N, 1) > 0", {}, "U takes 1 argument"),
        ("U > 0", {}, "lacks its arguments"),
        ("U(N) > 0", {"potential": "D +"}, "the potential"),
        ("N > 0", {"potential": "D"}, "names none"),
    ],
)
def test_bad_input_is_refused_before_any_search(statement, keywords, complaint):
    with pytest.raises(InputError, match=complaint):
        read_claim(statement, [], [quantity(LET["U"])], **keywords)
