"""Certificates within others: what is refused though it may be true, and what `check` shows."""

import json

import pytest

from exacthm import check
from exacthm.checker.certificate import check_certificate
from exacthm.checker.programs import ProgramStatement
from exacthm.checker.quantities import model_statement
from exacthm.checker.trusted import naming
from exacthm.errors import Malformed, Rejected
from exacthm.formats.statements import program_text
from exacthm.prover.steps import by, use
from tests.fuzz.soundness.nested_campaign import completed
from tests.fuzz.soundness.quantity_planted import TWO, about
from tests.fuzz.soundness.string_forger import drift
from tests.fuzz.soundness.string_planted import waiting


def proved(*replacements):
    """That T(p) == 2, with these texts replaced throughout."""
    text = json.dumps(completed(about("T(p) == 2", TWO)))
    for old, new in replacements:
        text = text.replace(old, new)
    return json.loads(text)


def named(name):
    return proved(("T(", f"{name}("), ('"T"', f'"{name}"'))


@pytest.mark.parametrize("name", ["Sum", "harmonic", "log", "fact", "bit", "O", "Limit", "oo"])
def test_a_quantity_may_not_take_a_name_that_has_a_meaning(name):
    with pytest.raises(Malformed, match=f"{name} has a meaning already"):
        check_certificate(named(name))


@pytest.mark.parametrize("name", ["x", "oo"])
def test_a_parameter_is_neither_the_state_nor_infinity(name):
    with pytest.raises(Malformed, match=f"{name} has a meaning in the model of T"):
        check_certificate(proved(('"parameters": ["p"]', f'"parameters": ["{name}"]')))


def test_a_quantity_does_not_look_like_another_name():
    certificate = completed(about("ο(o) == 2", TWO, use("fact", p="o"), head="ο p"))
    with pytest.raises(Rejected, match="looks just like o"):
        check_certificate(certificate)


def test_a_quantity_has_a_value_somewhere():
    draft = about("T(p) < T(p) + 1", waiting("mean == 2", conditions=["1 == 0"]))
    with pytest.raises(Rejected, match="no values that meet its conditions"):
        check_certificate(completed(draft | {"proof": by()}))


def test_what_a_certificate_within_assumes_is_listed():
    certificate = proved()
    certificate["facts"][0]["certificate"]["assumes"].append("bits")
    with pytest.raises(Rejected, match="assumes 'bits', which it omits"):
        check_certificate(certificate)


@pytest.mark.parametrize("version", [1, 3, 4, 6])
def test_only_version_5_has_quantities(version):
    with pytest.raises(Malformed):
        check_certificate(proved() | {"version": version})


def test_a_lemma_has_no_quantities_of_its_own():
    certificate = proved()
    certificate["lemmas"].append(
        {key: certificate[key] for key in ("id", "statement", "proof", "witnesses")}
    )
    with pytest.raises(Malformed, match="unknown key 'quantities'"):
        check_certificate(certificate)


def test_a_quantity_is_forgotten_after_its_certificate():
    check_certificate(certificate := proved())
    del certificate["statement"]["quantities"]
    with pytest.raises(Malformed, match="T takes 4"):
        check_certificate(certificate)


def test_whatever_stops_the_check_of_the_shape_keeps_it_from_coq():
    certificate = proved(("T(", "Sum("))
    del certificate["statement"]["quantities"]
    with naming({"Sum": 1}), pytest.raises(Malformed):
        check_certificate(certificate)


def test_a_program_has_no_infinite_sum():
    stated = waiting("mean == 2", cost="Sum(1/2**k, (k, 1, oo))")["statement"]
    with pytest.raises(Malformed, match="no infinite sum"):
        ProgramStatement.read(stated)
    assert ProgramStatement.read(stated | {"integers": ["oo"]}).constants() == ["oo"]


def test_check_says_what_a_quantity_is_where_it_has_no_value(tmp_path):
    (path := tmp_path / "c.json").write_text(json.dumps(proved()))
    shown = check(path).certificates[0].detail
    assert "where T(p) is the mean time to the target; to x == 0" in shown
    assert shown.endswith("no finite value, its quantity stands for any real number")


def test_the_fall_in_fitness_gets_a_name_of_its_own():
    walk = model_statement(drift("mean <= 4", 0, 4, 4, ratio="fall")["statement"])
    assert "by fall0 is kept with the chance fall**fall0" in program_text(walk)
