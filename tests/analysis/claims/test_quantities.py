"""A quantity's value is held against a formula that is known, and its text is only ever data."""

from pathlib import Path

import pytest
from flint import ctx, fmpq

from exacthm import hit
from exacthm.analysis.claims.judging import read_claim
from exacthm.analysis.claims.quantities import read_definition, read_quantity
from exacthm.errors import InputError
from exacthm.numbers.scalars import INFINITY
from exacthm.prover.evaluate import Undefined

EXAMPLES = Path(__file__).parents[3] / "examples"
FAIR = "birth-death -N N --up 1/2 --down 1/2"
RUIN = f"{FAIR} --from a --to 0 --to N"
HALF = fmpq(1, 2)


def test_a_symbol_in_a_programs_start_is_told_where_to_go(tmp_path):
    (path := tmp_path / "up.prism").write_text(
        "dtmc module m x : [0..3]; [] x<3 -> (x'=x+1); endmodule"
    )
    with pytest.raises(InputError, match="must be an open constant"):
        hit(path, start="x=k", to="x=3")


@pytest.mark.sweep(every=8)
@pytest.mark.parametrize(
    ("definition", "arguments", "value"),
    [
        (f"T(N, a) = hit {RUIN}", (7, 2), 2 * 5),
        ("T(N, d) = hit basic", (5, 1), 2**5 - 1),
        ("T(N, c) = hit basic -N N -d c*N --select onemax", (4, HALF), 4 * (1 + HALF)),
        ("T(N, k) = hit basic -N N -d N --select onemax --until-fitness k", (5, 2), fmpq(9, 4)),
        ("T(n) = hit bitwise -N n -p 1/N -d N --select onemax", (1,), 1),
        ("T(N, d) = hit power -N N -k 2 -d d", (4, 1), INFINITY),
        (f"V(N, a) = passage {RUIN} --variance", (4, 1), 3 * (1 + 9 - 2) // 3),
        (f"V(N, a) = variance {RUIN}", (4, 2), 4 * (4 + 4 - 2) // 3),
        (f"M(N, a, k) = passage {RUIN} --moments k", (4, 1, 2), 8 + 3**2),
        (f"C(N, a) = passage {FAIR} --from a --to N --avoid 0 --conditional", (4, 1), 15 // 3),
        (f"P(N, a, t) = passage {RUIN} --tail t", (3, 1, 4), HALF**4),
        (f"P(N, a, t) = passage {RUIN} --steps t", (3, 1, 5), HALF**5),
        (f"F(N, a) = reach {FAIR} --from a --to N --avoid 0", (7, 2), fmpq(2, 7)),
        ("F(N, a) = reach wright-fisher -N N -p i/N --from a --to N", (5, 2), fmpq(2, 5)),
        ("X(N, t) = expect basic -N N -d N --of D --steps t", (4, 2), 2 + 2 * HALF**2),
        ("P(N, D) = stationary basic -N N", (4, 2), fmpq(1, 16)),
        ("P(N, j) = stationary basic -N N --distance", (4, 2), fmpq(6, 16)),
        (f"P(N) = stationary {FAIR} --at N", (4,), fmpq(1, 5)),
        ("P(N, lambda, mu, x) = stationary queue.prism", (3, 1, 2, 1), fmpq(4, 15)),
        ("P(n, j) = stationary queue.prism --set N=n,lambda=1,mu=2 --at x>=j", (3, 2), fmpq(3, 15)),
        ("T(N, p) = hit streak.prism --to done", (3, HALF), 2**4 - 2),
        ("T(N, p, run) = hit streak.prism --to done", (3, HALF, 1), 2**4 - 2**2),
        ("T(n, a) = hit streak.prism -N n -p 1/2 --from a --to n", (3, 2), 2**4 - 2**3),
        ("L(N) = spectrum basic -N N --second", (5,), fmpq(3, 5)),
        ("G(N) = gap queue.prism --set lambda=1,mu=2", (1,), 3),
        ("T = hit oz.csv --from rain --to snow", (), fmpq(10, 3)),
    ],
)
def test_a_value_and_its_ball(definition, arguments, value):
    quantity = read_definition(definition, EXAMPLES)
    assert quantity.value(*arguments) == value
    ball = quantity.ball(*arguments)
    with ctx.workprec(400):
        assert ball == value or (ball.contains(fmpq(value)) and ball.rad() < 1e-20)


@pytest.mark.slow
def test_files_are_found_from_the_folder_and_bound_by_name(tmp_path):
    (tmp_path / "two.csv").write_text("from,to,p\n0,1,p\n0,0,1-p\n1,2,q\n1,1,1-q\n2,2,1\n")
    (tmp_path / "costs.csv").write_text("state,cost\n0,1\n1,10\n")
    cost = read_quantity("C(p, q, a)", "hit two.csv --from a-1 --to 2 --cost costs.csv", tmp_path)
    assert cost.value(HALF, fmpq(1, 3), 1) == 2 + 30
    assert cost.kinds == {"p": False, "q": False, "a": True}


def test_a_point_outside_the_model_has_no_value():
    with pytest.raises(Undefined, match=r"in T\(3, 4\), '4' is not a state"):
        read_quantity("T(N, a)", f"hit {RUIN}").value(3, 4)


@pytest.mark.slow
def test_a_law_has_no_value_out_of_range_or_where_strings_differ():
    queue = read_quantity("P(N, x)", "stationary queue.prism --set lambda=1,mu=1", EXAMPLES)
    tail = read_quantity("Q(N, j)", "stationary queue.prism --set lambda=1,mu=1 --at x>j", EXAMPLES)
    assert (queue.value(3, 3), tail.value(3, 3)) == (fmpq(1, 4), 0)
    with pytest.raises(Undefined, match="outside the range"):
        queue.value(3, 4)
    strings = read_quantity("P(N, D)", "stationary basic -N N --select leadingones --ratio 1/2")
    with pytest.raises(Undefined, match="differ in their chances"):
        strings.value(3, 1)


@pytest.mark.slow
def test_the_parameters_can_stay_symbols():
    assert str(read_quantity("T(N, a)", f"hit {RUIN}").ask(["a >= 1"]).value) == "a*(N - a)"


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("definition", "complaint"),
    [
        ("T(N) = hit basic -N N -d 1 --certificate x.json", "writes no file"),
        ("T(N) = hit basic -N N -d 1 --format=json", "--format is not allowed"),
        ("T(N) = hit basic -N N -d 1 --approx", "one exact number"),
        ("T(N) = hit basic -N N -d 1 --guess", "never a guess"),
        ("T(N) = graph basic -N N", "begin with hit"),
        ("T(N) = hit basic -N N -d 1 ; ls", "';' is not an option"),
        ("T(N) = hit basic -N N -d '$(ls)'", "not allowed"),
        ("T(N) = hit basic -N N -d 1 --avoid 0", "hit does not take --avoid"),
        ("T(N) = hit basic -N N -d 1 -k 2", "basic does not take -k"),
        ("T(N) = hit basic -N N", "no start is given"),
        ("T(N) = hit bitwise -N N -p c/N -d N", "c is not a parameter"),
        ("T(N) = hit streak.prism --to done", "p is not a parameter"),
        ("T(N, z) = hit basic -N N -d 1", "z is not used"),
        ("T(N, n) = hit basic -N n -d N", "also set to n"),
        ("T(N, a) = hit basic -N N --from a", "use -d"),
        ("T(N, N) = hit basic -N N -d 1", "stands twice"),
        ("exp(N) = hit basic -N N -d 1", "has a meaning already"),
        ("T(2*N) = hit basic -N N -d 1", "is not a name with its parameters"),
        ("T(N) = passage basic -N N -d 1", "choose one"),
        ("T(N) = passage basic -N N -d 1 --variance --tail 3", "two numbers"),
        ("T(N) = stationary basic -N N", "choose a state"),
        ("T(N) = spectrum basic -N N", "add --second"),
        ("T(N) = hit missing.prism --to done", "cannot read"),
    ],
)
def test_a_bad_quantity_is_refused_with_its_cause(definition, complaint):
    with pytest.raises(InputError, match=complaint):
        read_definition(definition, EXAMPLES)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statement", "named", "integers"),
    [
        ("T(N, s, a) >= 0", (), "N a"),
        ("T(N, s, a) >= 0", "s", "N a s"),
        ("T(2*m, k/m, b + 1) >= x**t", (), "b m t"),
        ("T(N, c, 1) <= N**c + Sum(j, (j, 1, u))", (), "N u"),
    ],
)
def test_a_variable_is_an_integer_by_its_use(statement, named, integers):
    quantity = read_quantity("T(n, p, a)", "hit birth-death -N n --up p --down 1-p --from a")
    claim = read_claim(statement, [], [quantity], named)
    assert sorted(claim.statement.integers) == integers.split()
