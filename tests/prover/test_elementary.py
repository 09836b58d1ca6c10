"""Statements with exp, log, sqrt and E."""

import itertools

import mpmath
import pytest
import sympy
from flint import fmpq

from exacthm import InputError, prove
from exacthm.checker.certificate import check_certificate
from exacthm.checker.terms import Statement
from exacthm.checker.trusted import ASSUMPTIONS, ON_THE_REALS
from exacthm.numbers.syntax import parse, parse_relations
from exacthm.prover.builder import Library
from exacthm.prover.deadline import OutOfTime, time_limit
from exacthm.prover.elementary.lemmas import LEMMAS
from exacthm.prover.elementary.search import by_elementary_bounds
from exacthm.prover.evaluate import Evaluator, TooLarge, Undefined, enclosure
from exacthm.prover.search import Search
from exacthm.prover.writing.unfolding import passing_lemmas
from tests.helpers import compile_tex, needs_tex
from tests.prover.reading import read_proof, records
from tests.prover.textbook import proved

FUNCTIONS = {"exp": 1, "log": 1, "sqrt": 1, "harmonic": 2}
CLIMB = "N*harmonic(N)/(1 - 1/N)**(N - 1)"
# With what makes each one false.
TRUE = [
    ("1 + x <= exp(x)", "", ("<=", "<")),
    ("(1 - 1/N)**(N - 1) >= 1/E", "N >= 2", ("N - 1", "N")),
    ("harmonic(N) <= 1 + log(N)", "N >= 1", ("1 +", "0.99 +")),
    ("harmonic(N) >= log(N) + 1/2", "N >= 1", ("1/2", "0.58")),
    ("harmonic(2*N) - harmonic(N) <= log(2)", "N >= 1", ("log(2)", "0.69")),
    ("log(1 + x) >= x/(1 + x)", "x > -1", (">=", ">")),
    ("log(1 + x) <= x/sqrt(1 + x)", "x >= 0", ("sqrt", "")),
    ("(1 + 1/N)**N <= E <= (1 + 1/N)**(N + 1)", "N >= 1", ("(N + 1)", "(N + 1/3)")),
    ("exp(x) >= 1 + x + x**2/2", "x >= 0", ("/2", "/1.9")),
    ("exp(x) <= 1 + x + x**2", "x <= 1", ("x**2", "x**2/2")),
    ("exp(-x) <= 1 - x/2", "0 <= x <= 1", ("x/2", "0.64*x")),
    ("2.718 < E < 2.719", "", ("2.719", "2.7182818284")),
    ("log(2) < 0.7", "", ("0.7", "0.693")),
    ("x*log(x) >= -1/E", "x > 0", ("E", "2.8")),
    ("sqrt(x**2*y**2) <= (x**2 + y**2)/2", "", ("<=", "<")),
    ("sqrt(2) + sqrt(3) == sqrt(5 + 2*sqrt(6))", "", ("6", "7")),
    ("log(12*x**2) == 2*log(2*x) + log(3)", "x > 0", ("12", "6")),
    ("exp(2*x + y) == exp(x)**2*exp(y)", "", ("x + y", "(x + y)")),
    ("log(x) < log(y)", "0 < x < y", ("<", ">")),
    ("log(x) >= 1", "x >= E", (">= 1", ">= 1.1")),
    ("log(x) >= c", "x >= exp(c)", (">=", ">")),
    ("log(N)**2 <= N", "N >= 1", ("<= N", "<= N/2")),
    ("Sum(1/sqrt(j), (j, 1, N)) <= 2*sqrt(N)", "N >= 0", ("2*", "1.5*")),
    ("Sum(N/(N - j), (j, 0, N - 1)) <= N*log(N) + N", "N >= 1", ("+ N", "+ N/2")),
    ("Sum(exp(-j), (j, 0, N)) <= E/(E - 1)", "N >= 0", ("E/", "2.7/")),
    ("Product(1 - 1/(2*j), (j, 1, N)) <= 1/sqrt(2*N + 1)", "N >= 1", ("2*N", "4*N")),
    ("factorial(N) >= (N/E)**N", "N >= 1", ("N/E", "N/2")),
    ("N**(1/3) <= sqrt(N)", "N >= 1", ("1/3", "2/3")),
    ("2**p <= 1 + p", "0 <= p <= 1", ("2**", "2.1**")),
    ("(1 - 2/N)**(N - 1) >= exp(-3)", "N >= 4", ("-3", "-2")),
    (f"{CLIMB} <= E*N*(1 + log(N))", "N >= 2", ("E*", "2*")),
    (f"{CLIMB} <= 7*N*log(N)", "N >= 2", ("7*", "4*")),
    ("harmonic(N)/(1 - 2/N)**(N - 1) <= E**2*(1 + log(N))", "N >= 4", ("E**2", "7")),
    (f"{CLIMB} <= 3*N**2", "N >= 2", ("3*", "")),
]
each_statement = pytest.mark.parametrize(("claim", "given", "spoiler"), TRUE)


@pytest.mark.sweep(every=11)
@each_statement
def test_it_is_proved_and_each_formula_of_its_written_proof_is_true(claim, given, spoiler):
    certificate = proved(claim, given).certificate
    check_certificate(certificate)
    for record in records(certificate):
        read_proof(*record, passing_lemmas(certificate))


@pytest.mark.sweep(every=11)
@each_statement
def test_a_false_statement_beside_it_is_refuted(claim, given, spoiler):
    assert prove(claim.replace(*spoiler, 1), [given] * bool(given)).status == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize("claim", ["log(x) <= x - 1 - 1/10**9", "exp(x) >= 1 + x + x**2"])
def test_no_proof_rests_on_the_samples(claim, monkeypatch):
    monkeypatch.setattr("exacthm.prover.elementary.setting.Setting.allows", lambda *_: True)
    monkeypatch.setattr("exacthm.prover.search.STRATEGIES", [by_elementary_bounds])
    search = Search({"claim": [claim], "for": ["x > 0"], "integers": []})
    with pytest.raises(OutOfTime), time_limit(2):
        assert search.run() is None
        raise OutOfTime


@pytest.mark.slow
def test_every_standard_lemma_has_a_proof():
    library = Library(LEMMAS)
    for lemma in LEMMAS:
        assert check_certificate(library.certificate(lemma.id)).claims


@pytest.mark.parametrize("name", ON_THE_REALS)
def test_each_fact_of_the_trusted_base_holds_at_small_points(name):
    fact, tried = Statement.read(ASSUMPTIONS[name].data, {}), 0
    reals = [fmpq(-3, 2), fmpq(0), fmpq(1, 3), fmpq(2)]
    ranges = (map(fmpq, range(-1, 4)) if n in fact.integers else reals for n in fact.variables())
    for values in itertools.product(*ranges):
        point = dict(zip(fact.variables(), values, strict=True))
        if all(Evaluator().holds(condition, point) for condition in fact.conditions):
            assert all(Evaluator().holds(claim, point) for claim in fact.claims), point
            tried += 1
    assert tried >= 2


def holds(text, **point):
    (claim,) = parse_relations(text, FUNCTIONS)
    return Evaluator().holds(claim, {name: fmpq(value) for name, value in point.items()})


def test_a_value_agrees_with_mpmath():
    term = parse("x**(1/3)*log(1 + sqrt(x))/exp(x)**2 + harmonic(4)", FUNCTIONS)
    with mpmath.workdps(30):
        x = mpmath.mpf(5) / 2
        wanted = mpmath.cbrt(x) * mpmath.log(1 + mpmath.sqrt(x)) / mpmath.exp(2 * x)
    for evaluate in (Evaluator().value, Evaluator().ball):
        found = enclosure(evaluate(term, {"x": fmpq(5, 2)})) - fmpq(25, 12)
        assert float(found) == pytest.approx(float(wanted), rel=1e-10)


def test_sides_that_are_equal_or_very_close_are_told_apart():
    assert holds("log(12) == 2*log(2) + log(3)") and not holds("log(6) > log(2) + log(3)")
    assert holds("1 + exp(-1000) > 1") and holds("(1 - 1/N)**N < 1/exp(1)", N=10**9)
    assert holds("harmonic(N) == harmonic(N - 1) + 1/N", N=600)


@pytest.mark.parametrize("op", ["==", "!=", "<", ">="])
def test_what_is_undecided_neither_holds_nor_fails(op):
    with pytest.raises(TooLarge):
        holds(f"sqrt(5 + 2*sqrt(6)) {op} sqrt(2) + sqrt(3)")


@pytest.mark.parametrize(
    "term", ["log(0)", "sqrt(1 - exp(1))", "1/(log(4) - 2*log(2))", "(-1)**(1/2)"]
)
def test_a_term_outside_its_domain_has_no_value(term):
    with pytest.raises(Undefined):
        holds(f"{term} >= 0")


def test_a_statement_without_a_value_is_open():
    verdict = prove("log(x) <= x")
    assert verdict.status == "open" and "log of x, which is 0" in verdict.reason


def test_e_is_the_constant_and_is_shown_by_its_name():
    verdict = prove("E**2 > 7")
    assert verdict.certificate["statement"]["claim"] == ["exp(1)**2 > 7"]
    assert verdict.data()["statement"] == "E**2 > 7"
    assert "E (about 2.71828)" in prove("E > 3").evidence()


def test_sympy_has_the_same_constant_and_no_symbol_of_its_name():
    x = sympy.Symbol("x", positive=True)
    assert prove(sympy.log(x) <= x / sympy.E).status == "proved"
    with pytest.raises(InputError, match="another name"):
        prove(sympy.Symbol("E") > 2)


def test_a_written_proof_names_what_is_well_known_and_proves_the_rest():
    latex = proved(f"{CLIMB} <= E*N*(1 + log(N))", "N >= 2").render("latex")
    assert latex.count(r"\begin{lemma}") == 1 and "assumption" not in latex.lower()
    assert r"H_{n} \leq 1 + \log(n)" in latex and "induction on $n$" in latex


@pytest.mark.slow
@needs_tex
def test_the_written_proofs_compile(tmp_path):
    body = "\n\n".join(proved(claim, given).render("latex") for claim, given, _ in TRUE)
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}"
        f"\n{body}\n\\end{{document}}"
    )
    compile_tex(tmp_path, "a.tex")
