"""The checker accepts nothing false, and the fuzzer that says so can find faults."""

import os

import pytest

from tests.fuzz.soundness.campaign import Campaign
from tests.fuzz.soundness.planted import (
    IN_FIRST_STEP,
    ONE_FOR_EACH_RULE,
    RARER,
    checker_module,
    fuzz_with,
)
from tests.fuzz.soundness.program_campaign import AIMS, ProgramCampaign

SCALE = int(os.environ.get("EXACTHM_FUZZ", "1"))
FAULTS = ONE_FOR_EACH_RULE | (RARER if SCALE > 1 else {})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(SCALE))
def test_every_accepted_statement_is_true(seed):
    campaign = Campaign(seed)
    assert [(str(found), found.certificate) for found in campaign.forgeries(700)] == []
    if seed == 0:
        assert set(campaign.rules) >= ONE_FOR_EACH_RULE.keys() - {"definedness", "witness"}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(SCALE))
@pytest.mark.parametrize(("aims", "rounds"), [(AIMS, 700), (["mutant"], 300)])
def test_every_accepted_statement_about_a_program_is_true(aims, rounds, seed):
    campaign = ProgramCampaign(seed, aims)
    assert [(str(found), found.certificate) for found in campaign.forgeries(rounds)] == []
    assert campaign.accepted >= 15


def test_each_fault_has_one_place_in_the_checker():
    about_programs = (faults for _, faults in IN_FIRST_STEP.values())
    for faults in (*(ONE_FOR_EACH_RULE | RARER).values(), *about_programs):
        for module, right, _ in faults:
            assert checker_module(module).read_text(encoding="utf-8").count(right) == 1, right


@pytest.mark.slow
@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_found(name, tmp_path):
    run = fuzz_with(FAULTS[name], tmp_path, 10_000)
    assert run.returncode == 3, run.stderr


@pytest.mark.slow
@pytest.mark.parametrize("name", IN_FIRST_STEP)
def test_a_fault_planted_in_the_first_step_rule_is_found(name, tmp_path):
    aim, faults = IN_FIRST_STEP[name]
    run = fuzz_with(faults, tmp_path, 5000, aim)
    assert run.returncode == 3, run.stderr
