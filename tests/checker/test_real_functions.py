"""What the checker itself knows of exp, log and sqrt: their domains and their signs."""

import random
from contextlib import nullcontext, suppress

import pytest
from flint import fmpq

from exacthm.checker.certificate import check_certificate
from exacthm.checker.replay import term_of
from exacthm.checker.scope import Scope
from exacthm.checker.versions import version_of
from exacthm.errors import Rejected
from exacthm.formats.statements import statement_text
from exacthm.numbers.syntax import parse_relations
from exacthm.prover.evaluate import Evaluator, TooLarge, sign
from tests.checker.test_certificates import NOTHING, after, forged


def citing(fact, claim, conditions, witnesses, **values):
    proof = after({"rule": "use", "name": fact, "with": values})
    return forged(claim, conditions, proof, witnesses) | {"assumes": [fact]}


# Each is accepted with the first of its two conditions, and is a forgery with the second.
PAIRS = {
    "log of 0": ("log(x) == log(x)", "x > 0", "x >= 0", ["fact(0)", "0"]),
    "root of a negative": ("sqrt(x) == sqrt(x)", "x >= 0", "x != 0", ["fact(0)", "0"]),
    "a root that may be 0": ("sqrt(x) > 0", "x > 0", "x >= 0", ["fact(0)", "sqrt(fact(0))"]),
    "exp below 1": ("exp(x) >= 1", "x >= 0", "x <= 0", ["exp(fact(0)) - 1"]),
    "exp at 1": ("exp(x) > 1", "x > 0", "x >= 0", ["exp(fact(0)) - 1"]),
    "log at 1": ("log(1 + x) > 0", "x > 0", "x >= 0", ["1 + fact(0)", "log(1 + fact(0))"]),
}
FORGERIES = {
    **{name: forged(claim, [bad], NOTHING, own) for name, (claim, _, bad, own) in PAIRS.items()},
    "a log in a witness": forged("0 >= 0*x", ["x < 0"], NOTHING, ["0*log(1 + fact(0))", "1"]),
    "a root in a witness": forged("x >= 0", ["x < 0"], NOTHING, ["sqrt(x)**2", "-fact(0)"]),
    "the square of a root": citing("sqrt-square", "x >= 0", ["x < 0"], ["fact(0)", "fact(1)"]),
    "a log in a condition": forged("x > 0", ["log(x) > 0"], NOTHING, ["x", "x"]),
}


@pytest.mark.parametrize("name", PAIRS)
def test_the_honest_twin_of_a_forgery_is_accepted(name):
    claim, good, _, witnesses = PAIRS[name]
    assert check_certificate(forged(claim, [good], NOTHING, witnesses)).claims


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected(name):
    with pytest.raises(Rejected, match="does not show"):
        check_certificate(FORGERIES[name])


@pytest.mark.parametrize(("condition", "is_met"), [("exp(x) > 5", True), ("exp(x) < x", False)])
def test_a_condition_with_a_function_needs_an_example(condition, is_met):
    with nullcontext() if is_met else pytest.raises(Rejected, match="may say nothing"):
        check_certificate(forged("x == x", [condition], NOTHING, ["0"]))


def test_a_stored_variable_may_have_the_name_of_a_function_or_of_e():
    claim = "E*log + sqrt + exp(1) == sqrt + log*E + exp(1)"
    certificate = forged(claim, [], NOTHING, ["0"])
    statement = check_certificate(certificate)
    assert statement.variables() == ["E", "log", "sqrt"] and statement_text(statement) == claim
    assert version_of([certificate]) == 1


@pytest.mark.parametrize(
    ("claim", "witness"), [("log(2) > 0", "0"), ("exp(x) > 0", "exp(x)"), ("exp(1)**N > 0", "0")]
)
def test_what_version_1_cannot_follow_is_version_5(claim, witness):
    assert version_of([forged(claim, [], NOTHING, [witness])]) == 5


def _witness(dice, depth):
    if not depth:
        return dice.choice(["fact(0)", "fact(1)", "fact(2)", "x", "1", "0", "2"])
    shapes = ["exp({})", "exp({}) - 1", "log(1 + {})", "log({})", "sqrt({})", "-{}", "1/{}"]
    shape = dice.choice([*shapes, "{} + {}", "{}*{}", "{}**2", "{} - 1"])
    return f"({shape.format(*(_witness(dice, dice.randrange(depth)) for _ in range(2)))})"


@pytest.mark.sweep(every=10)
@pytest.mark.parametrize("seed", range(10))
def test_a_random_witness_is_defined_and_has_a_sign_that_is_read_off_it(seed):
    dice, read = random.Random(seed), 0
    facts = [fact for text in ("x > 0", "y <= 0", "y > -1") for fact in parse_relations(text, {})]
    points = [{"x": fmpq(x, 2), "y": fmpq(y, 2)} for x in (1, 2, 5) for y in (0, -1)]

    def offered(scope, alternatives):
        return term_of(dice.choice(["fact(0)", "fact(2)", "-fact(1)", "1 + fact(0)", "1"]))

    for _ in range(300):
        with suppress(Rejected, TooLarge):
            scope = Scope(offered, {"x": False, "y": False}).assuming(*facts)
            term, signs = scope._read(term_of(_witness(dice, 3)))
            assert {sign(Evaluator().value(term, point)) for point in points} <= signs, term
            read += 1
    assert read > 100
