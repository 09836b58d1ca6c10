"""A certificate proves the formula that is shown without one."""

import pytest

from exacthm import check, hit, passage, reach
from tests.helpers import at

N_D = {"N": "N", "d": "d"}
URN = {"N": "N", "up": "p*(N - i)/N", "down": "q*i/N"}
SQUARES = {"N": "N", "up": "(N - i)**2/N**2", "down": "i**2/N**2"}
QUESTIONS = [
    *((hit, "basic", {"N": "N", "d": d}) for d in (1, 3, 8, "d", "N - 1", "N")),
    *((hit, "lazy", {"N": "N", "s": "s", "d": d}) for d in (2, "d")),
    (hit, "basic", {"N": 5, "d": "d"}),
    (hit, "basic", {**N_D, "within": "r"}),
    (hit, "basic", {"N": "N", "d": 2, "within": 1}),
    (hit, "basic", {**N_D, "returning": True}),
    (hit, "basic", {**N_D, "select": "onemax", "ratio": "p"}),
    (hit, "two-class", {**N_D, "split": "a,b"}),
    *((hit, "exchange", {"N": "N", "ones": "w", "moves": m}) for m in (1, "m")),
    (hit, "exchange", {"N": "N", "ones": 2, "moves": "m"}),
    (hit, "block", {"N": "N", "k": "k", "moves": "m"}),
    (hit, "switch12", {"N": "N", "moves": "m"}),
    (hit, "birth-death", {**SQUARES, "d": 1}),
    (hit, "birth-death", {**URN, "start": "a", "to": "b"}),
    (hit, "birth-death", {**URN, "N": 4, "d": 2}),
    (hit, "basic", {"N": "N", "s": 3, "d": "N"}),
    (hit, "two-class", {"N": "N", "d": 2, "split": "1,2"}),
    (hit, "birth-death", {**URN, "d": 1}),
    (passage, "basic", {"N": "N", "d": 1}),
    (passage, "basic", N_D),
    (passage, "birth-death", {"N": 3, "up": "p", "down": "q", "d": 2}),
    (reach, "birth-death", {"N": 4, "up": "p", "down": "q", "start": 2, "to": 4, "avoid": 0}),
]


def formulas(answer):
    names = ("probability", "mean", "variance") if hasattr(answer, "mean") else ("value",)
    return [str(getattr(answer, name)) for name in names]


@pytest.mark.sweep(every=40)
@pytest.mark.parametrize(
    ("ask", "model", "question"), QUESTIONS, ids=lambda x: getattr(x, "__name__", str(x))
)
def test_a_certificate_does_not_change_the_formula(tmp_path, ask, model, question):
    proved = ask(model, certificate=tmp_path / "proof.json", **question)
    assert formulas(proved) == formulas(ask(model, **question))
    (replayed,) = check(tmp_path / "proof.json").certificates
    assert replayed.accepted


@pytest.mark.slow
def test_the_short_formula_is_the_one_that_is_proved(tmp_path):
    hit("basic", N="N", d="N", certificate=tmp_path / "proof.json")
    (replayed,) = check(tmp_path / "proof.json").certificates
    assert "mean == N*Sum(2**j/j, (j, 1, N))/2 " in replayed.detail


@pytest.mark.slow
def test_exchange_has_its_formula_where_most_bits_are_ones():
    answer, point = hit("exchange", N="N", ones="w", moves="m"), {"N": 7, "w": 5, "m": 2}
    assert all(at(condition, **point) for condition in answer.conditions)
    solved = hit("exchange", N=7, ones=5, moves=2, method="direct")
    assert at(answer.value, **point) == solved.value


@pytest.mark.slow
@pytest.mark.parametrize(
    "rates",
    [("2**(-i - 1)", "1/2"), ("0", "2**(-i)"), ("2**(-i)/3", "2**(-i)/2"), ("2**(-N)", "i/(2*N)")],
    ids=str,
)
@pytest.mark.parametrize(
    "start",
    [{"d": 3}, {"d": 3, "within": 1}, {"start": "uniform"}, {"returning": True}],
    ids=str,
)
def test_rates_with_powers(rates, start):
    question = {"up": rates[0], "down": rates[1], **start}
    formula = hit("birth-death", N="N", **question).value
    assert at(formula, N=5) == hit("birth-death", N=5, method="direct", **question).value
