"""Bounds by the drift theorem, held against an independent solve of the stated program."""

import copy
import json
import random
from functools import cache

import pytest
import sympy

from exacthm import check
from exacthm.analysis.asking.open_walks import open_walk
from exacthm.checker.certificate import check_certificate
from exacthm.errors import InputError, NoFormulaError, Rejected
from exacthm.formulas.programs.drift import bound_certificate
from exacthm.formulas.theorems import program_latex
from exacthm.programs.reading import read_program
from exacthm.prover.builder import Lemma, lemmas_of
from tests.fuzz.soundness.program_oracle import Meaning, fault, points
from tests.helpers import compile_tex, needs_tex

TWO_SIZES = """dtmc const int N; const int a;
module m x : [-1..N] init a;
 [] x>0 & x<N -> 2/3:(x'=x-2) + 1/3:(x'=x+1);
 [] x=N -> 1:(x'=x-1);
endmodule"""
TANDEM = """ctmc const int N; const double l; const double m;
module q x : [0..N] init N; y : [0..N] init 0;
 [] x<N -> l:(x'=x+1);
 [] x>0 & y<N -> m:(x'=x-1)&(y'=y+1);
 [] y>0 -> m:(y'=y-1);
endmodule"""
STAGES = """dtmc const int N;
module q x : [0..N] init N; y : [0..N] init 0;
 [] x>0 -> x/(2*N):(x'=x-1)&(y'=y+1) + y/(2*N):(y'=y-1) + (1-(x+y)/(2*N)):true;
 [] x=0 -> y/(2*N):(y'=y-1) + (1-y/(2*N)):true;
endmodule"""
MODES = """dtmc const int N;
module m x : [0..N] init N; s : [0..1] init 0;
 [] s=0 & x>0 -> 3/4:(x'=x-1) + 1/4:(s'=1);
 [] s=1 & x>0 & x<N -> 1/4:(x'=x+1) + 3/4:(s'=0);
 [] s=1 & x=N -> 1:(s'=0);
endmodule"""
RESET = """dtmc const int N;
module q x : [0..N] init 0; [] x<N -> 1/2:(x'=x+1) + 1/2:(x'=0); endmodule"""


def line(down, up, start="a", **keywords):
    return open_walk("birth-death", {"N": "N", "down": down, "up": up, "start": start, **keywords})


def program(text, target):
    return open_walk(read_program(text), {"to": target})


def bounded(walk, conditions, op, bound, potential=""):
    return bound_certificate(walk.statement, [*walk.conditions, *conditions], op, bound, potential)


def moran():
    rate = "i*(N - i)/(N*(N + i))"
    return line(rate, f"2*{rate}", to=[0, "N"])


def climb(model="basic", **keywords):
    return open_walk(model, {"N": "N", "d": "d", "select": "onemax", **keywords})


BOUNDS = {
    "bias": (lambda: line("p", "1 - p"), ["p > 1/2"], "<=", "a/(2*p - 1)"),
    "a move that may vanish": (
        lambda: line("1 - p", "p", to=[0, "N"]),
        ["p >= 1/2", "a >= 1", "a <= N - 1"],
        *(">=", "1"),
    ),
    "an even size": (lambda: line("2/3", "1/3"), ["N == 2*a"], "<=", "3*N/2"),
    "wall": (lambda: line("1/2", "1/2"), [], ">=", "a*N"),
    "two sizes": (lambda: program(TWO_SIZES, "x<=0"), ["a >= 1"], "<=", "a + 1"),
    "loss": (lambda: line("i/N", "(1 - i/N)/(2*N)", "N"), [], "<=", "2*N*harmonic(N)"),
    "moran": (moran, ["a >= 1", "a <= N - 1"], "<=", "6*N*(1 + log(N))"),
    "rates": (lambda: line("m*i", "l", rates=True), ["l < m"], "<=", "harmonic(a)/(m - l)"),
    "a free step": (lambda: line("2/3", "1/3", cost="i - 1"), ["a >= 1"], "<=", "3*a**2"),
    "coalescent": (lambda: line("i*(i - 1)/2", 0, "N", to=1, rates=True), ["N >= 2"], "<", "2"),
    "tandem": (lambda: program(TANDEM, "x=0&y=0"), ["N >= 1", "m > 2*l"], "<=", "2*N/(m - 2*l)"),
    "stages": (
        lambda: program(STAGES, "x=0&y=0"),
        ["N >= 1"],
        "<=",
        "4*N*harmonic(2*N)",
        "2*x + y",
    ),
    "weighted": (
        lambda: program(STAGES, "x=0&y=0"),
        ["N >= 1", "c >= 3/2", "c <= 3"],
        *("<=", "6*N*(1 + log(c*N))", "c*x + y"),
    ),
    "logarithm": (climb, [], ">=", "N*log(d + 1)"),
    "modes": (lambda: program(MODES, "x=0"), ["N >= 1"], "<=", "2*N"),
    "reset": (lambda: program(RESET, "x=N"), ["N >= 1"], ">=", "2**N"),
    "levels": (lambda: climb("lazy"), [], "<", "2*N*harmonic(d) + 1"),
    "plateau": (lambda: climb(d="N", select="plateau:2"), [], "<=", "2*N**2"),
    "kept falls": (lambda: climb(ratio="1/N"), ["N >= 2"], "<=", "2*N*harmonic(N)"),
}


@cache
def certificate(name):
    walk, *rest = BOUNDS[name]
    return bounded(walk(), *rest)


@pytest.mark.slow
@pytest.mark.parametrize("name", BOUNDS)
def test_a_bound_is_proved_and_true(name):
    statement, (_, _, op, bound, *_) = certificate(name)["statement"], BOUNDS[name]
    assert [case["claim"] for case in statement["cases"]] == [[f"mean {op} {bound}"]]
    meaning, (case,) = Meaning(statement), statement["cases"]
    admitted = points(meaning.constants(case), statement["integers"], case["for"])
    assert admitted
    for point in random.Random(0).sample(admitted, min(len(admitted), 12)):
        mean = sympy.Rational(str(meaning.quantities(point)["mean"]))
        assert sympy.Rel(mean, sympy.sympify(bound, {x: sympy.S(n) for x, n in point.items()}), op)
    assert "drift theorem" in program_latex(certificate(name))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("potential", "op", "best"), [("5*x + 3", "<=", "a + 1"), ("x/N - 7", ">=", "a")]
)
def test_a_potential_is_taken_up_to_its_scale_and_a_constant(potential, op, best):
    found = bounded(program(TWO_SIZES, "x<=0"), ["a >= 1"], op, None, potential)
    assert found["statement"]["cases"][0]["claim"] == [f"mean {op} {best}"]


@pytest.mark.slow
def test_a_distance_serves_as_a_multiplicative_potential():
    found = bounded(climb(), [], "<=", None, "x")
    assert found["statement"]["cases"][0]["claim"] == ["mean <= N*harmonic(d)"]


@pytest.mark.slow
def test_a_small_value_has_a_potential_of_its_own():
    """The general one divides by a."""
    walk = line("1 - 1/(2*N)", "1/(2*N)")
    found = bounded(walk, [], "<=", "a + 2", "i")
    assert fault(found["statement"], random.Random(0)) is None
    assert any("a == 0" in piece["where"] for piece in found["proof"]["cases"][0]["pieces"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("walk", "conditions", "bound", "potential", "reason"),
    [
        (("p", "1 - p"), ["p > 1/2"], "a", "i", r"gives only mean <= a/\(2\*p - 1\)"),
        (("1/3", "2/3"), [], "9**N", "i", r"drift, .* is -0.3333 at .* i = \d"),
        (("p*i", "1/2"), ["p > 0"], "N", "", "is negative at"),
        (("i*(N - i)/N**2",) * 2, ["a >= 1"], "N**3", "", "never met"),
        (("2/3", "1/3"), ["a > N"], "N", "", "no values were found"),
    ],
)
def test_a_refusal_names_its_cause(walk, conditions, bound, potential, reason):
    with pytest.raises(Rejected, match=reason):
        bounded(line(*walk), conditions, "<=", bound, potential)


@pytest.mark.parametrize(("potential", "cause"), [("y", "has y"), ("N", "same at all states")])
def test_a_bad_potential_is_an_error(potential, cause):
    with pytest.raises(InputError, match=cause):
        bounded(line("2/3", "1/3"), [], "<=", "3*a", potential)


def test_a_renamed_lemma_takes_no_id_that_is_in_use():
    """The leaves of one proof bring many lemmas with one title."""

    def record(name, claim):
        return {"id": name, "statement": {"claim": [claim]}, "proof": {}, "witnesses": []}

    taken = [Lemma("bound", {"claim": ["1 > 0"]}, {}), Lemma("bound (4)", {"claim": ["2 > 0"]}, {})]
    added = lemmas_of(
        record("own", "4 > 0") | {"lemmas": [record("bound", "3 > 0")]}, "leaf", taken
    )
    assert [lemma.statement["claim"] for lemma in added] == [["3 > 0"], ["4 > 0"]]


def test_a_uniform_start_is_no_program():
    with pytest.raises(NoFormulaError, match="one start"):
        open_walk("basic", {"N": "N", "start": "uniform"})


def test_a_bound_reads_as_a_theorem(tmp_path):
    latex = program_latex(certificate("bias"))
    assert r"\mathrm{E}[T] \leq \frac{a}{2\,p - 1}" in latex
    assert r"\delta(N) = p \cdot \frac{1}{2\,p - 1} = \frac{p}{2\,p - 1} \geq 1" in latex
    (path := tmp_path / "bound.json").write_text(json.dumps(certificate("bias")))
    assert "mean <= a/(2*p - 1)" in check(path).render("text")


@pytest.mark.parametrize("op", [">=", "==", "<"])
def test_a_certificate_serves_no_other_sign(op):
    forged = copy.deepcopy(certificate("bias"))
    forged["statement"]["cases"][0]["claim"] = [f"mean {op} a/(2*p - 1)"]
    with pytest.raises(Rejected):
        check_certificate(forged)


@needs_tex
@pytest.mark.slow
def test_the_proofs_compile(tmp_path):
    body = (program_latex(certificate(name)) for name in BOUNDS)
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "all.tex").write_text("\n\n".join([preamble, *body, r"\end{document}"]))
    compile_tex(tmp_path, "all.tex")
