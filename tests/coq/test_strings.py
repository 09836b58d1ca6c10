"""Certificates about strings, against the walk that Coq defines on the strings themselves."""

from functools import cache
from pathlib import Path

import pytest
import sympy

from exacthm import matrix, passage
from exacthm.analysis.asking.open_walks import open_walk
from exacthm.checker.certificate import check_certificate
from exacthm.checker.strings.statement import StringStatement
from exacthm.coq import library
from exacthm.coq.kernel import ask_coq
from exacthm.coq.strings import walk_record
from exacthm.coq.verdicts import KernelVerdict
from exacthm.formulas.programs.drift import bound_certificate
from exacthm.formulas.strings.drift import Potential, Way, drift_certificate
from exacthm.formulas.strings.lumping import averaged, each_start, lumped
from tests.coq.test_definitions import COMPUTING, data, listed
from tests.coq.test_programs import changed

pytestmark = pytest.mark.xdist_group("coq")

ALWAYS = [[]]
ONEMAX = [{"guard": ALWAYS, "value": "N - D"}]
MEND_ONE = [Way(ALWAYS, [("1", "0")])]


def statement(claim="mean == 0", to="D == 0", avoid=(), **walk):
    usual = {"sites": "N", "letters": "2", "mutation": "each site", "rate": "1/N", "distance": "D"}
    return {
        "strings": usual | {"fitness": ONEMAX} | walk,
        "to": [[to]],
        "avoid": list(avoid),
        "integers": ["N"],
        "cases": [{"claim": [claim], "for": ["N >= 2"]}],
    }


@cache
def from_uniform():
    """By averaging, which rests on an upper bound by drift."""
    stated = statement("mean <= N*harmonic(N)/(1 - 1/N)**(N - 1)")
    levels = [{"guard": ALWAYS, "value": "N*harmonic(D)/(1 - 1/N)**(N - 1)"}]
    return averaged(stated, drift_certificate(each_start(stated), Potential(levels, MEND_ONE)))


def from_above():
    return from_uniform()["proof"]["given"]


@cache
def from_below():
    levels = [{"guard": ALWAYS, "value": "N*harmonic(D) - D/2"}]
    stated = statement("mean >= N*harmonic(N) - N/2", start="N")
    return drift_certificate(stated, Potential(levels, MEND_ONE, "N/D - 1/2", "N/D"))


@cache
def by_lumping():
    """On any number of letters."""
    walk = open_walk("lazy", {"N": "N", "d": "d", "s": "s", "select": "onemax"})
    chain = bound_certificate(walk.statement, walk.conditions, "<=", "2*N*(s - 1)*harmonic(d)")
    return lumped(chain, statement(letters="s", mutation="one site", rate="1/2")["strings"])


def test_each_rule_is_closed(space):
    certificates = [from_uniform(), from_below(), by_lumping()]
    for certificate in certificates:
        check_certificate(certificate)
    assert ask_coq(space, certificates) == [KernelVerdict("closed")] * 3


def test_coq_itself_rejects_a_forgery_of_each_kind(space):
    """In several, each lemma still says what the rule asks of it."""
    walk, claim = "statement strings", "statement cases 0 claim 0"
    forgeries = {
        "rate": changed(from_above(), f"{walk} rate", "1/N**2"),
        "ratio": changed(from_above(), f"{walk} ratio", "1"),
        "avoided": changed(from_above(), "statement avoid", [["D == 1"]]),
        "mutation": changed(from_below(), f"{walk} mutation", "one site"),
        "variance": changed(from_below(), claim, "variance == N*harmonic(N) - N/2"),
        "other name": changed(from_below(), "proof cases 0 other", "N"),
        "laziness": changed(by_lumping(), f"{walk} rate", "1"),
        "chain's bound": changed(by_lumping(), claim, "mean <= 0"),
        "start": changed(by_lumping(), f"{walk} start", "N"),
        "average": changed(from_uniform(), claim, "mean <= N"),
        "other walk": changed(from_uniform(), f"{walk} fitness", []),
    }
    for kind, verdict in zip(forgeries, ask_coq(space, list(forgeries.values())), strict=True):
        assert verdict.kernel == "rejected", kind
        assert "the lemmas are not what this program and formula need" in verdict.reason, kind


HEADER = """
From Coq Require Import String.
From mathcomp Require Import all_ssreflect.
From ExactHM Require Import Certificates.Language Certificates.ProgramLanguage.
From ExactHM Require Import Certificates.StringLanguage.
Local Open Scope string_scope.
"""
TWINS = Path(__file__).with_name("ComputingStrings.v").read_text("utf-8")
# The strings, the lemma that lists their letters, and the letter 1.
ALPHABETS = {2: ("binary", "two_listed", "true"), 3: ("ternary", "three_listed", "Some true")}
CLIMB = [{"guard": ALWAYS, "value": "-D"}]
JUMP = [
    {"guard": [["D == 0"], ["D >= 2"]], "value": "5 - D"},
    {"guard": [["D == 1"]], "value": "1"},
]
ONE_SITE, HALF = {"mutation": "one site", "rate": "1"}, {"ratio": "1/2"}
# Our model with its keywords, and the walk that should be the same.
WALKS = [
    ("basic", {"N": 3}, ONE_SITE | {"fitness": []}),
    ("basic", {"N": 3, "select": "jump:2", **HALF}, ONE_SITE | HALF | {"fitness": JUMP}),
    ("lazy", {"N": 2, "s": 3, "select": "onemax"}, ONE_SITE | {"rate": "1/2"}),
    ("bitwise", {"N": 3, "p": "1/3", "select": "jump:2"}, {"rate": "1/3", "fitness": JUMP}),
    ("bitwise", {"N": 2, "p": "1/3", "select": "onemax", **HALF}, HALF | {"rate": "1/3"}),
]


def computed(coq, walks, goals):
    """The walks are named walk0, walk1 and so on."""
    records = (walk_record(StringStatement.of_data(walk)) for walk in walks)
    named = (f"Definition walk{place} := {record}." for place, record in enumerate(records))
    return coq(
        "\n".join([HEADER, *named, "Local Close Scope string_scope.", COMPUTING, TWINS, *goals])
    )


def test_the_definitions_give_our_matrices_and_law(coq):
    walks, goals = [], []
    for place, (model, keywords, walk) in enumerate(WALKS):
        size, letters = keywords["N"], keywords.get("s", 2)
        walks.append(statement(sites=str(size), letters=str(letters), **{"fitness": CLIMB} | walk))
        alphabet, is_listed, best = ALPHABETS[letters]
        goal, states = f"[tuple of {listed([best] * size)}]", f"({alphabet} {size})"
        steps = f"table (string_step no_quantity walk{place} no_constant {goal}) {states} {states}"
        proof = f"apply: (table_by (step_twinE _ {goal} {is_listed} isT)); vm_compute"
        ours = matrix(model, **keywords).value
        goals.append(f"Goal {steps} = {data(ours)}. Proof. by {proof}. Qed.")
    wrong = data(ours + sympy.SparseMatrix(4, 4, {(1, 0): sympy.Rational(1, 9)}))
    goals.append(f"Goal {steps} = {wrong}. Proof. Fail by {proof}. Abort.")

    pmf = passage("bitwise", N=2, p="1/3", start="01", to="11", avoid="00", steps=3).pmf
    walks.append(statement(sites="2", rate="1/3", fitness=[], avoid=[["D == 2"]]))
    law = (
        f"table (arrival_from walk{len(WALKS)} {goal}) [:: [tuple false; true]] (iota 0 {len(pmf)})"
    )
    proof = f"apply: (table_by (arrival_twinE _ {goal} two_listed isT)); vm_compute"
    goals.append(f"Goal {law} = {data(sympy.Matrix([pmf]))}. Proof. by {proof}. Qed.")
    outcome = computed(coq, walks, goals)
    assert outcome.ok, outcome.output


def test_the_meaning_rests_on_no_proof():
    source = library.sources()["ExactHM.Certificates.StringLanguage"]
    ours = {
        module.removeprefix("ExactHM.") for module in library.required(source) if "HM" in module
    }
    languages = {"Certificates.Language", "Certificates.ProgramLanguage"}
    assert ours == {"Compatibility", "Definitions", *languages}
    assert "Proof." not in source
