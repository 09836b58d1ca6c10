"""A statement is accepted only with a point that meets all its hypotheses."""

import json
import random
from fractions import Fraction

import pytest
from flint import fmpq, fmpq_poly

from exacthm import check, prove
from exacthm.checker.certificate import check_certificate, check_proof
from exacthm.checker.examples import on_constants, require_program_example, with_assumptions
from exacthm.checker.points import real_roots, sign_at
from exacthm.checker.programs import ProgramStatement
from exacthm.checker.replay import term_of
from exacthm.errors import Rejected
from exacthm.formulas.certificates import Draft
from exacthm.formulas.chain_cases import STOCHASTIC
from exacthm.formulas.chain_programs import program_statement
from exacthm.prover.builder import Plan
from exacthm.prover.search import certified
from exacthm.prover.steps import by


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr("exacthm.checker.candidates._MOST_TRIES", 300)


def under(conditions):
    data = {"claim": ["1 == 1"], "for": conditions.split("; "), "integers": ["N", "j", "k"]}
    return certified(data, Plan(by()))


@pytest.mark.parametrize(
    "conditions",
    [
        "N >= 10**30",
        "N == 1000*k + 7; N >= 5000",
        "7*N + 11*k == 1000; N > 0; k > 0",
        "N*k == 391; 1 < N < k",
        "N**2 == j**2 + k**2; 1 <= j <= k",
        "N >= 0; 2**N > 10**30",
        "N >= 1; harmonic(N) > 3",
        "1000*x > 1; 999*x < 1",
        "100.001 > a > b > c > e > f > 100",
        "a*b*c == 1; a + b + c > 100; a < 0",
        "N >= 3; 5 < x**N < 6",
        "x**2 == x + 1; x < 0",
        "x**2 == 2; y**2 == 3; x*y < 0",
        "x**3 == 2; y == x + 1",
        "N >= 2; 0 <= k <= 2**N - 1; Sum(bit(k, j), (j, 1, N)) == 2",
    ],
)
def test_conditions_that_can_be_met(conditions):
    assert check_certificate(under(conditions)).conditions


@pytest.mark.parametrize(
    "conditions",
    [
        "1 == 2",
        "N >= 5; N <= 4",
        "0 < N < 1",
        "1 <= 3*N <= 2",
        "2*N == 2*k + 1",
        "N**2 == 2",
        "x**2 < 0",
        "x < y; y < z; z < x",
        "x**2 == 2; x**4 != 4",
        "x**2 == 2; y**2 == 2; x*y > 2",
        "x**2 == 2; 10**200*(x**3 - 2*x) == 1",
        "N >= 0; 2**N == 3",
        "bit(N, 1) == 2",
        "reach(N, k, k) == 1; N == 2; k == 4",
        "exp(x) < 0",
    ],
)
def test_conditions_that_nothing_meets(conditions):
    with pytest.raises(Rejected, match="may say nothing"):
        check_certificate(under(conditions))


def test_a_certificate_may_give_the_example():
    certificate = under("N**2 == 61*k**2 + 1; k > 0")
    for wrong in [{}, {"N": "1", "k": "0"}, {"N": "1766319049"}, {"N": "31/30", "k": "1/30"}]:
        with pytest.raises(Rejected, match="may say nothing"):
            check_certificate(certificate | {"proof": by() | {"example": wrong}})
    certificate["proof"]["example"] = {"N": "1766319049", "k": "226153980"}
    assert check_certificate(certificate)


def test_a_sign_at_a_root_is_exact():
    root = next(root for root in real_roots(fmpq_poly([-2, 0, 1])) if root.ball > 0)
    texts = ["x**2 - 2", "x**2 - 2 + 1/10**60", "1/x - x/2", "x - 1.4142135623730950488017"]
    assert [sign_at(term_of(text), {"x": root}) for text in texts] == [0, 1, 0, -1]
    with pytest.raises(Rejected):
        sign_at(term_of("x**2 - 2 + 1/10**400"), {"x": root})


@pytest.mark.parametrize(
    ("claim", "conditions"),
    [
        ("N == 7", "2*N == 1"),
        ("N**4 == 4", "N**2 == 2"),
        ("Sum(1/2**j, (j, 0, oo)) == 2", "2*N == 1"),
    ],
)
def test_prove_is_not_content_with_an_empty_theorem(claim, conditions, tmp_path):
    verdict = prove(claim, conditions, out=tmp_path / "c.json")
    assert (verdict.status, verdict.certificate) == ("open", None)
    assert "may say nothing" in verdict.reason and not list(tmp_path.iterdir())


def test_prove_is_content_with_an_irrational_point():
    verdict = prove("x**3 == 2*x + 1", "x**2 == x + 1")
    assert (verdict.status, verdict.reason) == ("proved", "")


def ruin(rate, *cases):
    """Fair ruin at a constant rate, given that it is a chain. Each case is its conditions."""
    model = {"N": "N", "up": rate, "down": rate, "from": "a"}
    model |= {"to": ["0", "N"], "avoid": [], "given": [STOCHASTIC]}
    claim = [f"mean == a*(N - a)/(2*({rate}))"]
    stated = [{"claim": claim, "for": ["a >= 1", "a <= N - 1", *case]} for case in cases]
    proof = {
        "lower": {"state": "0", "kind": "target"},
        "upper": {"state": "N", "kind": "target"},
        "near": "lower",
        "scale": {"value": "i", "step": "1", "total": "N"},
        "moments": [
            {"value": "1", "step": "0"},
            {"value": f"i*(N - i)/(2*({rate}))", "step": f"(N - 2*i + 1)/(2*({rate}))"},
        ],
    }
    draft = Draft({"model": model, "integers": ["N", "a"], "cases": stated}, [proof] * len(cases))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("exacthm.formulas.programs.certifying.check_certificate", check_proof)
        return draft.certificate()


@pytest.mark.parametrize(
    ("rate", "cases"),
    [
        ("5", [[]]),
        ("N/12", [["N >= 7"]]),
        ("p", [["p > 1/2"]]),
        ("1/2", [[], ["3 < 2*N", "2*N < 4"]]),
    ],
)
def test_a_chain_that_no_values_give(rate, cases):
    with pytest.raises(Rejected, match="may say nothing"):
        check_certificate(ruin(rate, *cases))


@pytest.mark.parametrize(
    ("rate", "conditions", "failing"),
    [
        ("N/12", [], "N = 7, a = 1"),
        ("500/N", [], "N = 2, a = 1"),
        ("p", ["p >= 1/2", "N >= 10**12"], f"N = {10**12}, a = 1, p = 1"),
        ("1/2", [], None),
    ],
)
def test_check_shows_the_hypothesis_and_where_it_fails(rate, conditions, failing, tmp_path):
    (tmp_path / "c.json").write_text(json.dumps(ruin(rate, conditions)))
    result = check(tmp_path)
    (one,) = json.loads(result.render("json"))["certificates"]
    assert one["accepted"]
    assert "[assumed >= 0]" in one["detail"] and "not proved" in one["detail"]
    assert [f"is negative at {failing}," in note for note in result.notes] == [True] * bool(failing)
    assert ("warning" in one) == bool(failing)


@pytest.mark.parametrize(
    ("up", "down", "target"),
    [
        ("(i + 1)/(2*i + 3)", "i**2/N**2", "2"),  # only from the edge, N = a = 3
        ("p*i", "1/(p*(i + 1))", "0"),  # up + down > 1 at every start
        ("i/3", "2*p", "2"),  # only for small p
        ("1000/N", "p*i", "0"),  # only for large N, and then small p
    ],
)
def test_a_hypothesis_that_is_seldom_met(up, down, target):
    model = {"N": "N", "up": up, "down": down, "from": "a", "to": [target], "avoid": []}
    case = {"claim": ["mean == 1"], "for": [f"{target} < a <= N", "p > 0"]}
    data = {"model": model | {"given": [STOCHASTIC]}, "integers": ["N", "a"], "cases": [case]}
    chain = ProgramStatement.read(program_statement(data))
    require_program_example(chain, chain.cases[0], None)
    with pytest.raises(Rejected, match="may say nothing"):
        require_program_example(chain, chain.cases[0], {"N": fmpq(9), "a": fmpq(3), "p": fmpq(1)})


RATES = {
    "{a}/{c}": lambda i, a, b, c: Fraction(a, c),
    "(i - {a})**2/({b}*{c})": lambda i, a, b, c: Fraction((i - a) ** 2, b * c),
    "{b}/((i - {a})**2 + {c})": lambda i, a, b, c: Fraction(b, (i - a) ** 2 + c),
    "{b}/(4*(i - {a}))": lambda i, a, b, c: Fraction(b, 4 * (i - a)),
    "2**i/({b}*{c})": lambda i, a, b, c: Fraction(2**i, b * c),
}


def test_the_hypothesis_is_judged_as_by_listing_the_states():
    chance, outcomes = random.Random(0), []
    for _ in range(200):
        numbers = {name: chance.randint(1, 12) for name in "abc"}
        size, (up, down) = chance.randint(1, 12), chance.choices(list(RATES), k=2)
        stops = chance.choices(range(size + 2), k=3)
        model = {"N": "N", "up": up.format(**numbers), "down": down.format(**numbers), "from": "0"}
        model |= {"to": [str(stops[0])], "avoid": list(map(str, stops[1:])), "given": [STOCHASTIC]}
        case = {"claim": ["mean == 1"], "for": []}
        chain = ProgramStatement.read(
            program_statement({"model": model, "integers": ["N"], "cases": [case]})
        )
        fits = True
        for i in set(range(size + 1)) - set(stops):
            moves = [up] * (i < size) + [down] * (i > 0)
            if i != numbers["a"] or "{b}/(4*(i - {a}))" not in moves:  # it has no value
                fits &= sum(RATES[move](i, **numbers) for move in moves) <= 1
        point = {"N": fmpq(size)}
        conditions = on_constants(chain, chain.cases[0])
        assert list(with_assumptions(chain, conditions, [point])) == [(point, fits)]
        outcomes.append(fits)
    assert 30 < sum(outcomes) < 170
