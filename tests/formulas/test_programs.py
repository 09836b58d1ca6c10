"""Formulas for programs with open constants: classical values, conditions, proofs and refusals."""

import json
from itertools import product

import pytest
import sympy

import exacthm as hm
from exacthm import InputError, NoFormulaError, check, expect, hit, passage, reach
from tests.formulas.chains import read
from tests.helpers import at

REALS = ("p", "q", "r", "lam", "mu")


def program(constants, variables, commands, kind="dtmc"):
    declared = (f"const {'double' if x in REALS else 'int'} {x};" for x in constants.split())
    return f"{kind} {' '.join(declared)} module m {variables} {commands} endmodule"


def line(constants, moves, start="a", guard="x>0 & x<N"):
    return program(constants, f"x:[0..N] init {start};", f"[] {guard} -> {moves};")


FAIR = line("N a", "1/2:(x'=x+1) + 1/2:(x'=x-1)")
BIASED = "p:(x'=x+1) + 1-p:(x'=x-1)"
STEADY = line("N", "1/2:(x'=x+1) + 1/2:true", 0, "x<N")
EHRENFEST = "(N-x)/N:(x'=x+1) + x/N:(x'=x-1)"
URN = "x/(x+y):(x'=x-1) + y/(x+y):(y'=y-1)"
PAIR = "x:[0..a] init a; y:[0..b] init b;"
THREE = " + ".join(
    f"1/6:({up}'={up}+1)&({down}'={down}-1)" for up, down in product("xyz", repeat=2) if up != down
)
# The command, the program, the question, the value, and the conditions.
CLASSICS = {
    "area": (hit, FAIR, {"to": "x=0|x=N", "cost": "x"}, "a*(N**2 - a**2)/3", "a >= 1, a <= N - 1"),
    "run of heads": (
        hit,
        line("N p", "p:(x'=x+1) + 1-p:(x'=0)", 0, "x<N"),
        {"to": "x=N"},
        "(1/p**N - 1)/(1 - p)",
        "N >= 1, p > 0, p < 1",
    ),
    "three players": (
        hit,
        program(
            "a b c",
            "x:[0..a+b+c] init a; y:[0..a+b+c] init b; z:[0..a+b+c] init c;",
            f"[] x>0 & y>0 & z>0 -> {THREE};",
        ),
        {"to": "x=0|y=0|z=0"},
        "3*a*b*c/(a + b + c)",
        "a >= 1, b >= 1, c >= 1",
    ),
    "ballot": (
        reach,
        program("a b", PAIR, f"[] x>y & y>0 -> {URN};"),
        {"to": "y=0 & x>0"},
        "(a - b)/(a + b)",
        "b >= 1, a >= b",
    ),
    "left in the urn": (
        expect,
        program("a b", PAIR, f"[] x>0 & y>0 -> {URN};"),
        {"to": "x=0|y=0", "of": "x+y"},
        "a/(b + 1) + b/(a + 1)",
        "a >= 1, b >= 1",
    ),
    "matchbox": (
        expect,
        program(
            "N",
            "x:[-1..N] init N; y:[-1..N] init N;",
            "[] x>=0 & y>=0 -> 1/2:(x'=x-1) + 1/2:(y'=y-1);",
        ),
        {"to": "x<0|y<0", "of": "x+y+1"},
        "(2*N + 1)*binomial(2*N, N)/4**N - 1",
        "N >= 0",
    ),
    "occupancy": (
        expect,
        program(
            "N M",
            "t:[0..M]; c:[0..N];",
            "[] t<M -> (N-c)/N:(t'=t+1)&(c'=c+1) + c/N:(t'=t+1);",
        ),
        {"to": "t=M", "of": "c"},
        "N*(1 - (1 - 1/N)**M)",
        "N >= 2, M >= 1",
    ),
    "retries": (
        reach,
        program(
            "N K p",
            "i:[0..N]; t:[0..K];",
            "[] i<N & t<K -> p:(i'=i+1)&(t'=0) + 1-p:(t'=t+1);",
        ),
        {"to": "i=N"},
        "(1 - (1 - p)**K)**N",
        "N >= 1, K >= 1, p > 0, p < 1",
    ),
    "epidemic": (
        hit,
        program("N", "k:[1..N];", "[] k<N -> k*(N-k):(k'=k+1);", "ctmc"),
        {"to": "k=N"},
        "2*harmonic(N - 1)/N",
        "N >= 2",
    ),
    "cube": (hit, line("N", EHRENFEST, 1, "true"), {"to": "x=0"}, "2**N - 1", "N >= 1"),
    "far corner": (
        hit,
        line("N", EHRENFEST, 0, "true"),
        {"to": "x=N"},
        "N*Sum(2**j/j, (j, 1, N))/2",
        "N >= 1",
    ),
    "cycle": (
        hit,
        program(
            "N a",
            "x:[0..N-1] init a;",
            "[] true -> 1/2:(x'=mod(x+1,N)) + 1/2:(x'=mod(x+N-1,N));",
        ),
        {"to": "x=0"},
        "a*(N - a)",
        "a >= 1, a <= N - 1",
    ),
    "from the middle": (
        reach,
        program("N p", "x:[0..2*N] init N;", f"[] x>0 & x<2*N -> {BIASED};"),
        {"to": "x=2*N"},
        "p**N/(p**N + (1 - p)**N)",
        "N >= 1, p > 0, p < 1",
    ),
    "twice as long": (
        reach,
        program("N a", "x:[0..2*N] init a;", "[] true -> 1/2:(x'=x+1) + 1/2:(x'=x-1);"),
        {"to": "x=2*N", "avoid": "x=0"},
        "a/(2*N)",
        "a >= 1, a <= 2*N - 1",
    ),
    "past the end": (
        hit,
        program("N a", "x:[0..2*N] init a;", "[] true -> (x'=min(x+2,2*N));"),
        {"to": "x>=2*N-1"},
        "N - floor((a + 1)/2)",
        "a >= 0, a <= 2*N - 2",
    ),
    "deadlock": (hit, STEADY, {"to": "deadlock"}, "2*N", "N >= 1"),
    "a square": (hit, STEADY, {"to": "x=N", "set": "N=n*n"}, "2*n**2", "n >= 1"),
    "unused start": (hit, FAIR, {"to": "x=0|x=N", "start": "x=1"}, "N - 1", "N >= 2"),
    "cancelled": (
        hit,
        line("N p", "p/p:(x'=x+1)", 0, "x<N"),
        {"to": "x=N"},
        "N",
        "N >= 1, Ne(p, 0)",
    ),
}


def points(answer, value):
    """Small ones that meet the conditions, with 1/2 among the chances."""
    names = sorted({x.name for part in (value, *answer.conditions) for x in part.free_symbols})
    ranges = (map(sympy.S, ("1/3", "1/2")) if x in REALS else range(5) for x in names)
    grid = (dict(zip(names, values, strict=True)) for values in product(*ranges))
    found = [point for point in grid if all(at(one, **point) for one in answer.conditions)]
    assert len(found) >= 3
    return found


@pytest.mark.sweep(every=9)
@pytest.mark.parametrize("name", CLASSICS)
def test_a_classical_value_is_proved(name, tmp_path):
    ask, text, question, value, conditions = CLASSICS[name]
    answer = ask(text, certificate=tmp_path / "proof.json", **question)
    assert answer.evidence == "proved" and check(tmp_path / "proof.json").passed
    assert ", ".join(map(str, answer.conditions)) == conditions
    for point in points(answer, read(value)):
        assert at(answer.value, **point) == at(read(value), **point)


@pytest.mark.slow
def test_a_divisor_that_may_vanish_has_a_case_of_its_own():
    text = line("N a p", BIASED)
    answer = hit(text, to="x=0|x=N")
    assert answer.value.args[0] == (read("a*(N - a)"), sympy.Eq(read("p"), sympy.S.Half))
    for point in points(answer, answer.value):
        assert at(answer.value, **point) == hit(text, to="x=0|x=N", set=point).value


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "to"),
    [
        (FAIR, "x=N"),
        (program("N lam", "k:[1..N];", "[] k<N -> lam*k:(k'=k+1);", "ctmc"), "k=N"),
        (line("N", "(N-x)/N:(x'=x+1) + x/N:true", 0, "x<N"), "x=N"),
    ],
)
def test_moments_equal_exact_solves_and_hold_no_sum(text, to):
    law = passage(text, to=to)
    assert law.evidence == "proved" and not law.conditional_variance.has(sympy.Sum)
    for point in points(law, law.conditional_variance):
        solved = passage(text, to=to, set=point)
        for name in ("probability", "mean", "variance", "conditional_mean", "conditional_variance"):
            assert at(getattr(law, name), **point) == getattr(solved, name)


@pytest.mark.slow
def test_irrational_roots_give_sums_of_binomials():
    text = line("N", "1/2:(x'=x+1) + 1/2:(x'=max(x-2,0))", 0, "x<N")
    answer = hit(text, to="x=N")
    assert [at(answer.value, N=n) for n in range(1, 13)] == [
        hit(text, to="x=N", N=n).value for n in range(1, 13)
    ]


@pytest.mark.slow
def test_a_size_with_states_of_its_own_is_a_case_or_is_left_out(tmp_path):
    """The last step goes by a flag of the first one, which is set only where N is 1."""
    commands = (
        "[] x=0 -> (x'=1)&(first'=true); [] x>0 & x<N -> (x'=x+1)&(first'=false);"
        "[] x=N & !first -> (done'=true); [] x=N & first -> {};"
    )
    variables = "x:[0..N]; first:bool; done:bool;"
    slower = program("N", variables, commands.format("1/2:(done'=true) + 1/2:true"))
    assert hit(slower, to="done").conditions == [read("N") >= 2]
    alike = program("N", variables, commands.format("(done'=true)"))
    answer = hit(alike, to="done", certificate=tmp_path / "proof.json")
    assert (answer.value, answer.conditions) == (read("N + 1"), [read("N") >= 1])
    assert len(json.loads((tmp_path / "proof.json").read_text())["statement"]["cases"]) == 2


@pytest.mark.slow
def test_a_certificate_does_not_change_the_answer(tmp_path):
    text = CLASSICS["run of heads"][1]
    for given in ({}, {"N": 3}):
        plain = hit(text, to="x=N", **given)
        proved = hit(text, to="x=N", certificate=tmp_path / f"{len(given)}.json", **given)
        assert (proved.value, proved.evidence) == (plain.value, "proved")


@pytest.mark.slow
def test_birth_death_takes_a_cost_and_rates():
    fair = {"N": "N", "up": "1/2", "down": "1/2", "start": "a", "to": [0, "N"]}
    assert sympy.expand(hit("birth-death", cost="i", **fair).value) == read("a*N**2/3 - a**3/3")
    assert expect("birth-death", of="i**2", **fair).value == read("a*N")
    deaths = {"up": 0, "down": "mu*i", "rates": True}
    assert hit("birth-death", N="N", start="N", **deaths).value == read("harmonic(N)/mu")
    assert hit("birth-death", N=2, start=2, up=2, down=3, rates=True).value == sympy.S("8/9")


@pytest.mark.slow
def test_a_target_that_may_be_missed_has_no_finite_mean(tmp_path):
    answer = hit(FAIR, to="x=N")
    assert answer.value == sympy.oo and (read("a") <= read("N - 1")) in answer.conditions
    with pytest.raises(NoFormulaError, match="may be missed"):
        hit(FAIR, to="x=N", certificate=tmp_path / "proof.json")
    with pytest.raises(NoFormulaError, match="only with the chance a/N"):
        expect(FAIR, to="x=N", of="x")
    assert not list(tmp_path.iterdir())


UNEVEN = "[] x<N -> 1/2:(x'=x+1); [] x<N -> 3/2:(x'=x+1);"
REFUSED = [
    (STEADY, {"to": "x*x>=N"}, "linear in the variables"),
    (STEADY, {"to": "x*(N-9)/(N-9)=N"}, "linear in the variables"),
    (STEADY, {"to": "x=N", "cost": "floor(x/2)"}, "under floor"),
    (STEADY, {"to": "x=N", "cost": "pow(4,x/2)"}, "whole exponents"),
    (STEADY, {"to": "x=N", "start": "uniform"}, "one start"),
    (STEADY, {"to": "x=N", "returning": True}, "no formula with returning"),
    (STEADY, {}, "needs to="),
    (line("N", "(x'=x+2)", 0, "x<N"), {"to": "x>=N"}, "may leave its range"),
    (program("N", "x:[0..N];", UNEVEN), {"to": "x=N"}, "may not sum to 1"),
    (line("N p", "(x'=x+1)", 0, "x<N"), {"to": "x=N", "cost": "(x*x-p*p)/(x-p)"}, "divides by"),
    (program("inf", "x:[0..inf];", "[] x<inf -> (x'=x+1);"), {"to": "x=inf"}, "name 'inf'"),
]


@pytest.mark.sweep(every=4)
@pytest.mark.parametrize(("text", "question", "cause"), REFUSED)
def test_a_refusal_names_its_cause_and_the_guess(text, question, cause):
    with pytest.raises(NoFormulaError, match=cause) as refusal:
        hit(text, **question)
    assert "guess" in refusal.value.cure


def test_what_needs_the_states_still_asks_for_numbers():
    for ask, more in ((hit, {"approx": True}), (hit, {"method": "direct"}), (hm.simulate, {})):
        with pytest.raises(InputError, match="no value for the constant 'N'"):
            ask(STEADY, to="x=N", **more)


def test_targets_may_come_from_an_iterator():
    assert hit(FAIR, to=iter(["x=0", "x=N"])).value == read("a*(N - a)")
    fair = {"N": 4, "up": "1/2", "down": "1/2", "start": 1}
    assert hit("birth-death", to=iter([0, 4]), cost="i", **fair).value == 5
