"""The library's sources, its record, and the reading of Coq's output. None of this runs Coq."""

import json
import re
from dataclasses import replace

import pytest

from exacthm import verify
from exacthm.checker.trusted import ASSUMPTIONS, FUNCTIONS
from exacthm.coq import library, linking
from exacthm.coq.statements import identifier, stated_facts
from exacthm.coq.verdicts import KernelVerdict, weakest
from exacthm.paper.claims import CLAIMS
from exacthm.paper.report import coq_comments
from exacthm.paper.verifying import kernel_record
from exacthm.paper.verifying.kernel_run import FOUNDATIONS

NUMBERED = [
    claim for claim in CLAIMS.values() if re.match("theorem|corollary|proposition", claim.id)
]
RECORD = json.loads(kernel_record.PATH.read_text())["claims"]


def without_comments(text):
    """They nest, so the innermost go first."""
    shorter = re.sub(r"\(\*(?:(?!\(\*).)*?\*\)", "", text, flags=re.S)
    return text if shorter == text else without_comments(shorter)


def test_the_facts_are_stated_as_the_checker_has_them():
    assert library.sources()["ExactHM.Facts.Stated"] == stated_facts()


@pytest.mark.parametrize("name", ASSUMPTIONS)
def test_each_fact_has_a_proof(name):
    module, _ = linking._fact(name)
    assert (module == "ExactHM.Facts.Premises") == (name == "ethier-kurtz")


def test_each_quantity_is_defined():
    source = library.sources()["ExactHM.Certificates.Quantities"]
    assert set(re.findall(r'"(\w+)"', source)) == set(FUNCTIONS)


def test_nothing_is_assumed_but_the_one_premise():
    assuming = re.compile(
        r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|bypass_check|Unset \w+ Checking)\b"
    )
    both = {m: t + library.sources_for(2)[m] for m, t in library.sources_for(1).items()}
    code = {m: without_comments(t) for m, t in both.items()}
    assert [m for m, text in code.items() if assuming.search(text)] == ["ExactHM.Facts.Premises"]
    assert not any("ExactHM.Facts.Premises" in library.required(text) for text in code.values())


def test_the_statements_rest_on_the_definitions_alone():
    def ours(name):
        return [m for m in library.required(library.sources()[name]) if m.startswith("ExactHM")]

    assert ours("ExactHM.Statements") == [library.COMPATIBILITY, "ExactHM.Definitions"]
    assert ours("ExactHM.Definitions") == [library.COMPATIBILITY]
    assert ours(library.COMPATIBILITY) == []


@pytest.mark.parametrize("major", [1, 2])
def test_one_file_differs_between_the_versions_of_mathcomp(major):
    chosen = library.sources_for(major)
    code = without_comments(chosen.pop(library.COMPATIBILITY))
    assert ("Canonical" in code, "HB.instance" in code) == (major == 1, major == 2)
    assert chosen.items() < library.sources().items()


def test_every_part_of_the_24_results_is_stated_and_closed():
    """Or, where it is false as printed, its correction."""
    assert len({claim.id.partition("/")[0] for claim in NUMBERED}) == 24
    wanted = {claim.correction or claim.id for claim in NUMBERED}
    stated = re.findall(r"^Definition (\w+) :=", library.sources()["ExactHM.Statements"], re.M)
    # A clause that repeats another claim is closed by its certificate.
    repeats = {id for id in wanted if "/" in id and CLAIMS[id].same_as}
    assert set(stated) >= {*map(identifier, wanted - repeats), *FOUNDATIONS}
    assert set(stated) <= {*map(identifier, CLAIMS), *FOUNDATIONS}
    for id in wanted:
        assert kernel_record.recorded(CLAIMS[id]) == KernelVerdict("closed"), "run make kernel"


def test_each_statement_has_its_proof_and_its_words():
    """The report quotes the comments of what has no certificate."""
    for claim in CLAIMS.values():
        if coq_comments.has_theorem(claim.id):
            assert library.home_of(identifier(claim.id), "Paper"), claim.id
            if claim.proof is None and claim.same_as is None:
                assert coq_comments.stated_in_words(claim.id)
                assert coq_comments.proof_in_words(claim.id)


def test_only_remark_2_has_a_premise_and_only_exp_needs_the_reals():
    assert {id: e["premises"] for id, e in RECORD.items() if e["kernel"] != "closed"} == {
        "remark-2": ["ethier-kurtz"]
    }
    assert all("exp(" in str(CLAIMS[id].statement) for id, e in RECORD.items() if "axioms" in e)
    assert RECORD.keys() >= {c.id for c in CLAIMS.values() if c.listed and c.proof is not None}


def test_a_changed_statement_has_no_recorded_status():
    claim = CLAIMS["theorem-4"]
    assert kernel_record.recorded(claim) is not None
    changed = replace(claim, statement=claim.statement | {"for": ["N >= 0"]})
    assert kernel_record.recorded(changed) is None


def test_a_changed_library_leaves_no_recorded_status(monkeypatch):
    def shown():
        kernel_record._entries.cache_clear()
        return json.loads(verify("equation-1").render("json"))["claims"][0]["recorded_kernel"]

    with monkeypatch.context() as patch:
        patch.setitem(library.sources(), "ExactHM.Definitions", "(* another *)")
        assert shown() is None
    assert shown() == "closed"


@pytest.mark.parametrize(
    ("printed", "data"),
    [
        ("Closed under the global context\n", {"kernel": "closed"}),
        (
            "Axioms:\nClassical_Prop.classic : forall P : Prop,\n  P \\/ ~ P\n",
            {"kernel": "closed", "axioms": ["Classical_Prop.classic"]},
        ),
        (
            "Axioms:\nProof_1.classic\n  : False\n",
            {"kernel": "premises", "premises": ["Proof_1.classic"]},
        ),
        ("Axioms:\nloop is assumed to be guarded.\n", {"kernel": "premises", "premises": ["loop"]}),
    ],
)
def test_assumptions_are_read(printed, data):
    assert KernelVerdict.read(printed).data() == data


@pytest.mark.parametrize("printed", ["", "Axioms:\n", "x\nClosed under the global context"])
def test_other_output_is_never_a_pass(printed):
    assert KernelVerdict.read(printed).kernel == "rejected"


def test_a_claim_is_as_weak_as_its_weakest_proof():
    closed, open_, rejected = map(KernelVerdict, ("closed", "premises", "rejected"))
    assert weakest([closed, open_]) == open_
    assert weakest([open_, rejected, closed]) == rejected
