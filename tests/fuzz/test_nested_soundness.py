"""Certificates about strings or with quantities prove nothing false, and each check is needed."""

import os
from functools import cache

import pytest

from tests.coq import test_strings as real
from tests.fuzz.soundness import quantity_planted, string_planted
from tests.fuzz.soundness.chain_planted import plant
from tests.fuzz.soundness.nested_campaign import NestedCampaign, draft_of

SCALE = int(os.environ.get("EXACTHM_FUZZ", "1"))
FORGERIES = string_planted.FORGERIES | quantity_planted.FORGERIES


@cache
def true_drafts():
    any_size = [real.from_uniform(), real.from_above(), real.from_below(), real.by_lumping()]
    return {
        "strings": string_planted.TRUE,
        "any size": list(map(draft_of, any_size)),
        "quantities": quantity_planted.TRUE,
    }


@pytest.mark.slow
def test_the_seeds_are_accepted_and_true():
    campaign = NestedCampaign(0)
    for draft in (one for drafts in true_drafts().values() for one in drafts):
        assert campaign.fault(campaign.passed(draft)["statement"]) is None


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(SCALE))
@pytest.mark.parametrize(
    ("aim", "rounds"), [("strings", 400), ("any size", 60), ("quantities", 300), ("false", 400)]
)
def test_every_accepted_mutant_is_true(aim, rounds, seed):
    drafts = true_drafts() | {"false": [draft for draft, *_ in FORGERIES.values()]}
    campaign = NestedCampaign(seed, {aim: drafts[aim]})
    assert [(str(found), found.certificate) for found in campaign.forgeries(rounds)] == []
    assert aim == "false" or campaign.accepted >= 3


@pytest.mark.sweep(every=12)
@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_passes_just_if_its_check_is_undone(name, monkeypatch):
    (draft, *fault), campaign = FORGERIES[name], NestedCampaign(0)
    assert not campaign.passed(draft)
    plant(monkeypatch, *fault)
    assert campaign.fault(campaign.passed(draft)["statement"])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["too little drift", "other weights", "another claim"])
def test_the_mutants_find_a_planted_fault(name, monkeypatch):
    plant(monkeypatch, *FORGERIES[name][1:])
    assert next(NestedCampaign(0, {"strings": string_planted.TRUE}).forgeries(1000), None)
