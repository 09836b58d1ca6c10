"""Proofs of claims about laws, means and spectra. No counterexample is sought first."""

from pathlib import Path

import pytest

from exacthm.analysis.claims.offers import Offers
from exacthm.analysis.claims.quantities import read_definition
from exacthm.checker.certificate import check_certificate
from exacthm.coq.kernel import ask_coq
from exacthm.errors import Rejected
from exacthm.formulas.quantities.facts import Need
from exacthm.formulas.theorems import statement_latex
from tests.analysis.claims.test_proofs import decided
from tests.coq.conftest import space  # noqa: F401
from tests.coq.test_programs import changed

QUEUE = f"'{Path(__file__).parents[3] / 'examples' / 'queue.prism'}' --set lambda=1,mu=2"
LINE = "birth-death -N N --up 1/4 --down 1/2"
URNS = "birth-death -N N --up (N-i)/(2*N) --down i/(2*N)"
MACHINES = "birth-death -N N --up N-i --down 2*i --rates"
FAIR = "birth-death -N N --up 1/2 --down 1/2"
LAW = f"pi(N, i) = stationary {LINE}"
STATES = "N >= 1; 0 <= i <= N"
TRUE = {
    "a uniform law": ("pi(N, i) == 1/(N + 1)", STATES, f"pi(N, i) = stationary {FAIR}"),
    "a falling law": ("pi(N, i + 1) < pi(N, i)", "N >= 1; 0 <= i < N", LAW),
    "one state": ("pi(N, 0) >= 1/2", "N >= 1", LAW),
    "a sum": ("Sum(i*pi(N, i), (i, 0, N)) <= 1", "N >= 1", LAW),
    "a limit": ("Limit(pi(N, 0), N, oo) == 1/2", "", LAW),
    "a limit with a load": (
        "Limit(pi(N, r, 0), N, oo) == 1 - r",
        "0 < r < 1",
        "pi(N, r, i) = stationary birth-death -N N --up r --down 1 --rates",
    ),
    "a label": ("B(N) <= 1/2**N", "N >= 1", f"B(N) = stationary {QUEUE} --at full"),
    "a tail": ("G(N, k) <= 1/2**k", "0 <= k <= N", f"G(N, k) = stationary {QUEUE} --at x>=k"),
    "a distance": (
        "P(N, r, 0) == 1/(1 + r)**N",
        "N >= 1; 0 < r < 1",
        "P(N, r, D) = stationary basic -N N --distance --select onemax --ratio r",
    ),
    "a fixed budget": (
        "X(N, t) <= N*exp(-t/N)",
        "N >= 2; t >= 0",
        "X(N, t) = expect basic -N N -d N --select onemax --of D --steps t",
    ),
    "a mean at the target": (
        "M(N, a) == a*N",
        "0 <= a <= N; N >= 2",
        f"M(N, a) = expect {FAIR} --of i**2 --from a --to 0 --to N",
    ),
    "a gap": ("G(N) == 1/N", "N >= 1", f"G(N) = spectrum {URNS} --gap"),
    "a gap with rates": ("G(N) == 3", "N >= 1", f"G(N) = spectrum {MACHINES} --gap"),
    "a step into the target": (
        "P(N, a + 1) > P(N, a)",
        "0 <= a < N; N >= 2",
        f"P(N, a) = reach {FAIR} --from a --to N --avoid 0",
    ),
    "a sure arrival": (
        "C(N) == N*(N + 1)",
        "N >= 1",
        f"C(N) = passage {FAIR} --from 0 --to N --conditional",
    ),
}
FALSE = {
    "a rising law": ("pi(N, i + 1) > pi(N, i)", "N >= 1; 0 <= i < N", LAW),
    "beyond the states": ("pi(N, i) > 0", "N >= 1; 0 <= i <= N + 1", LAW),
    "a sum": ("Sum(i*pi(N, i), (i, 0, N)) <= 9/10", "N >= 1", LAW),
    "a string as its distance": (
        "P(N, D) == binomial(N, D)/2**N",
        "N >= 1; 0 <= D <= N",
        "P(N, D) = stationary lazy -N N",
    ),
    "a gap from 1": ("G(N) == 4", "N >= 1", f"G(N) = spectrum {MACHINES} --gap"),
}
MIRRORS = """dtmc const int N; module m x : [0..N]; [] x=0 -> (x'=1); [] x=N & N>0 -> (x'=N-1);
[] x>0 & x<N -> 1/2 : (x'=x+1) + 1/2 : (x'=x-1); endmodule"""


def proof(name):
    claim, decision = decided(*TRUE[name])
    assert decision.certificate, decision.reason
    assert check_certificate(decision.certificate).claims == claim.statement.claims
    return decision.certificate


@pytest.mark.sweep(every=15)
@pytest.mark.parametrize("name", TRUE)
def test_a_true_claim_is_proved_and_written(name):
    written = "".join(statement_latex(proof(name)))
    assert r"\begin{definition}" in written and r"\begin{theorem}" in written


@pytest.mark.slow
@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_has_no_proof(name):
    assert decided(*FALSE[name], seconds=4)[1].certificate is None


@pytest.mark.slow
def test_each_piece_of_a_law_has_its_own_fact(tmp_path):
    (file := tmp_path / "mirrors.prism").write_text(MIRRORS)
    law = f"pi(N, x) = stationary '{file}'"
    certificate = decided("pi(N, 0) + pi(N, N) == pi(N, 1)", "N >= 2", law)[1].certificate
    assert len(certificate["facts"]) == 3
    assert "We show that\nits only stationary law is" in "\n".join(statement_latex(certificate))
    assert decided("Sum(x*pi(N, x), (x, 0, N)) == N/2", "N >= 2", law)[1].certificate
    assert decided("pi(N, x) == 1/N", "N >= 2; 0 <= x < N", law, seconds=4)[1].certificate is None


@pytest.mark.slow
def test_a_transient_state_has_the_chance_nought(tmp_path):
    entry = "[] x=1 -> 1/2 : (x'=2) + 1/2 : true; [] x=N & N>1 -> 1/2 : (x'=N-1) + 1/2 : true;"
    text = MIRRORS.replace("[] x=N & N>0 -> (x'=N-1);", entry).replace("x>0 &", "x>1 &")
    (file := tmp_path / "entered.prism").write_text(text)
    law = f"pi(N, x) = stationary '{file}'"
    certificate = decided("pi(N, x) <= 1/N", "N >= 3; 0 <= x <= N", law)[1].certificate
    cases = (fact["certificate"]["statement"]["cases"] for fact in certificate["facts"])
    assert sorted(case["claim"][0] for (case,) in cases) == ["long_run == 0", "long_run == 1/N"]


@pytest.mark.slow
def test_a_spectrum_of_distances_proves_nothing_about_the_strings():
    decision = decided("L(N) == 1 - 2/N", "N >= 2", "L(N) = spectrum basic -N N --second")[1]
    assert "not about the strings" in decision.reason


def test_a_certificate_about_another_number_is_not_offered(monkeypatch):
    own, other = (read_definition(f"L(N) = spectrum {x} --second") for x in (URNS, MACHINES))
    ask = type(own).ask
    monkeypatch.setattr(type(own), "ask", lambda _, *given, **more: ask(other, *given, **more))
    offers = Offers(own, "", 10)
    assert not list(offers.formulas(Need("==", ())))
    assert "about another number" in offers.obstacles[-1]


@pytest.mark.slow
def test_a_gap_is_not_taken_for_another_measure():
    gap, budget = proof("a gap"), proof("a fixed budget")
    measure = "statement quantities 0 measure"
    for forged in (changed(gap, measure, "second"), changed(budget, measure, "gap")):
        with pytest.raises(Rejected):
            check_certificate(forged)


@pytest.mark.slow
@pytest.mark.xdist_group("coq")
def test_coq_closes_them(space):  # noqa: F811
    true = list(map(proof, ["a sum", "a distance", "a gap"]))
    forged = changed(true[-1], "statement quantities 0 measure", "second")
    kernels = [verdict.kernel for verdict in ask_coq(space, [*true, forged])]
    assert kernels == ["closed"] * len(true) + ["rejected"]
