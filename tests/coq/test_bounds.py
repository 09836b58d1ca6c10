"""Bounds on a mean, against the chain that Coq defines from the commands."""

import pytest

from exacthm.coq.kernel import ask_coq
from exacthm.coq.verdicts import KernelVerdict
from tests.formulas.test_drift import certificate
from tests.fuzz.soundness.bound_planted import FORGERIES
from tests.fuzz.soundness.chain_planted import plant
from tests.fuzz.soundness.program_campaign import ProgramCampaign

pytestmark = pytest.mark.xdist_group("coq")


def test_true_bounds_are_closed(space):
    names = ["bias", "wall", "rates", "logarithm"]
    *algebraic, logarithmic = ask_coq(space, list(map(certificate, names)))
    assert algebraic == [KernelVerdict("closed")] * 3
    assert (logarithmic.kernel, logarithmic.premises) == ("closed", ())  # it has the reals' axioms


@pytest.mark.parametrize(
    "name",
    ["both sides", "a bound and a variance", "a lower bound with no rank", "too little drift"],
)
def test_coq_rejects_what_a_faulty_checker_accepts(space, name, monkeypatch):
    draft, *fault = FORGERIES[name]
    plant(monkeypatch, *fault)
    (verdict,) = ask_coq(space, [ProgramCampaign(0).passed(draft)])
    assert verdict.kernel == "rejected"
    assert "the lemmas are not what this program and formula need" in verdict.reason
