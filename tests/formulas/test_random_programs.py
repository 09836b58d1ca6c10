"""A random program's formula equals an exact solve at each small point that meets its conditions."""

import os

import pytest
import sympy
from flint import fmpq

from benchmarks.exact_walks import INFINITE, NoChain
from benchmarks.random_programs import Command, Question, Variable, question
from benchmarks.trials import FAULT, PROVED, compared, trial

SEEDS = range(16 * int(os.environ.get("EXACTHM_FUZZ", "1")))
N, p = sympy.symbols("N p")
STEPS = [Command("true", [("p", {"x": "x+1"}), ("1-p", {"x": "x-1"})])]
RUIN = Question(
    False, [Variable("x", "0", "N", "1")], STEPS, "reach", {"to": "x=N", "avoid": "x=0"}
)
BIASED = (1 - (1 - p) / p) / (1 - ((1 - p) / p) ** N)


@pytest.mark.slow
def test_no_formula_is_wrong_and_many_are_proved():
    trials = {seed: trial(question(seed), 2) for seed in SEEDS}
    faulty = (seed for seed in SEEDS if trials[seed].outcome == FAULT)
    assert [f"seed {seed}: {trials[seed].detail}\n{question(seed)}" for seed in faulty] == []
    assert sum(one.outcome == PROVED for one in trials.values()) > len(SEEDS) / 4


def test_the_oracle_gives_the_moments_of_a_fair_game():
    point = {"N": fmpq(5), "p": fmpq(1, 2)}
    won = RUIN.exact(point)
    assert (won["probability"], won["mean"], won["conditional_mean"]) == (fmpq(1, 5), INFINITE, 8)
    options = {"to": "x=0 | x=N", "of": "x*x"}
    ended = Question(False, RUIN.variables, STEPS, "passage", options).exact(point)
    assert (ended["mean"], ended["variance"], ended["at_target"]) == (4, 20, 5)


def test_the_oracle_adds_up_exponential_stays():
    falling = [Command("true", [("x", {"x": "x-1"})])]
    asked = Question(True, [Variable("x", "0", "N", "N")], falling, "passage", {"to": "x=0"})
    found = asked.exact({"N": fmpq(2)})
    assert (found["mean"], found["variance"]) == (fmpq(3, 2), fmpq(5, 4))


@pytest.mark.parametrize(
    ("conditions", "where"),
    [
        ([N >= 1, p > 0, p < 1], "'p': 1/2"),
        ([N >= 0, p > 0, p < 1, sympy.Ne(2 * p, 1)], "out of range"),
        ([N >= 1, p > 0, sympy.Ne(2 * p, 1)], "negative"),
    ],
)
def test_a_missing_condition_is_noticed(conditions, where):
    with pytest.raises((ArithmeticError, NoChain), match=where):
        compared(RUIN, {"probability": BIASED}, conditions)


def test_a_right_formula_passes_and_a_wrong_one_does_not():
    conditions = [N >= 1, p > 0, p <= 1, sympy.Ne(2 * p, 1)]
    assert compared(RUIN, {"probability": BIASED}, conditions) == 18
    with pytest.raises(ArithmeticError, match="the probability is"):
        compared(RUIN, {"probability": BIASED.subs(N, N + 1)}, conditions)
