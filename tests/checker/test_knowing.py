"""Lemmas that are cited before the claims are required to be defined."""

from copy import deepcopy

import pytest

from exacthm import check
from exacthm.checker.certificate import check_certificate
from exacthm.checker.replay import SELF
from exacthm.checker.terms import Statement
from exacthm.errors import Malformed, Rejected
from exacthm.formats.certificates import certificate_text
from exacthm.prover.builder import Plan
from exacthm.prover.inequalities.powers.laws import LAWS
from exacthm.prover.inequalities.powers.plans import from_laws
from exacthm.prover.limits.reading import statement_data
from exacthm.prover.search import Search, certified
from exacthm.prover.steps import by, have, limit, use

CONDITIONS = ["r > 1", "N >= 1"]


@pytest.fixture(scope="module")
def honest():
    return Search({"claim": ["1/(r**N - 1) > 0"], "for": CONDITIONS, "integers": ["N"]}).run()


def forged(certificate, conditions=CONDITIONS, **keys):
    copy = deepcopy(certificate)
    copy["statement"]["for"] = conditions
    copy["proof"].update(keys)
    return copy


def test_a_lemma_shows_that_a_divisor_is_not_zero(honest):
    assert check_certificate(honest) == Statement.read(honest["statement"], {})
    assert honest["version"] == 5
    assert [step["name"] for step in honest["proof"]["knowing"]] == ["sign of a divisor"]


def test_a_plain_divisor_keeps_the_first_version():
    data = {"claim": ["1/r**N > 0"], "for": CONDITIONS, "integers": ["N"]}
    certificate = certified(data, Plan(by()), divisors=True)
    assert certificate["version"] == 1 and "knowing" not in certificate["proof"]


@pytest.mark.parametrize("conditions", [["r >= 1", "N >= 1"], ["r > 1", "N >= 0"]])
def test_the_lemma_s_conditions_must_be_met(honest, conditions):
    with pytest.raises(Rejected, match="does not show"):
        check_certificate(forged(honest, conditions))


@pytest.mark.parametrize(
    "steps",
    [
        [],
        [use("sign of a divisor", N="N + 1")],
        [use("sign of a divisor", r="1 + 1/(r**N - 1)")],
        [use("statement")],
    ],
)
def test_the_claims_must_still_be_defined(honest, steps):
    with pytest.raises(Rejected):
        check_certificate(forged(honest, knowing=steps))


def test_the_induction_hypothesis_is_not_yet_known(honest):
    copy = deepcopy(honest)
    copy["proof"] = {"rule": "induction", "measure": "N", "then": by(), "knowing": [use(SELF)]}
    with pytest.raises(Rejected, match="not a statement that may be used"):
        check_certificate(copy)


def test_it_only_cites_and_only_at_the_top(honest):
    with pytest.raises(Malformed):
        check_certificate(forged(honest, knowing=[have("r > 1")]))
    with pytest.raises(Malformed):
        check_certificate(forged(honest, facts=[have("r > 1", proof=honest["proof"])]))


def bounded_from(start):
    data = statement_data("(1 - 1/r)/(1 - 1/r**N) <= O(1)", ["r > 1"], ["N"])
    return certified(data, Plan(limit("1", start, from_laws()), LAWS), divisors=True)


def test_a_limit_cites_them_for_large_sizes_only():
    certificate = bounded_from(1)
    assert certificate["proof"]["knowing"]
    certificate["proof"]["from"] = "0"
    with pytest.raises(Rejected, match="does not show"):
        check_certificate(certificate)


@pytest.mark.slow
@pytest.mark.xdist_group("coq")
def test_coq_closes_a_limit_that_cites_them(tmp_path):
    (path := tmp_path / "c.json").write_text(certificate_text(bounded_from(1)))
    assert check(path, coq=True).passed
