"""Each check that a bound on the mean needs: a false bound passes just if the check is undone."""

import pytest

from tests.fuzz.soundness.bound_planted import FORGERIES, forgery
from tests.fuzz.soundness.chain_planted import plant
from tests.fuzz.soundness.program_campaign import ProgramCampaign


@pytest.mark.parametrize(
    "draft",
    [
        forgery(["mean <= 4", "mean < 5"], "4", "1"),
        forgery(["mean <= 2"], "2", ranked=False),
        forgery(["mean >= 1", "mean > 0"], "1", "-1/2"),
        forgery(["mean <= -1"], "-1", cost="-1"),
    ],
)
def test_a_true_bound_is_accepted(draft):
    campaign = ProgramCampaign(0)
    assert campaign.fault(campaign.passed(draft)["statement"]) is None


@pytest.mark.parametrize("name", FORGERIES)
def test_a_false_bound_passes_just_if_its_check_is_undone(name, monkeypatch):
    (draft, *fault), campaign = FORGERIES[name], ProgramCampaign(0)
    assert campaign.fault(draft[0])
    assert not campaign.passed(draft)
    plant(monkeypatch, *fault)
    assert campaign.passed(draft)
