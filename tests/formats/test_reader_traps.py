"""Inputs that look right and once gave a wrong answer in silence."""

from itertools import product

import pytest

import exacthm as hm
from exacthm import InputError
from exacthm.checker.terms import Statement
from exacthm.formats.statements import statement_text


@pytest.mark.parametrize(("cell", "message"), [("1,835755", "3 cells"), ('"1,836"', "thousands")])
def test_commas_in_a_mutability(tmp_path, cell, message):
    rows = (f"{''.join(fivemer)},{cell}" for fivemer in product("ACGT", repeat=5))
    (tmp_path / "m.csv").write_text("\n".join(["Fivemer,Mutability", *rows]))
    with pytest.raises(InputError, match=message):
        hm.hit("dna", start="GTT", to="GAG", mutability=tmp_path / "m.csv")


def test_record_names(tmp_path):
    (tmp_path / "a.fa").write_text(">chr14:1-3\nGTT\n")
    assert hm.translate(f"{tmp_path / 'a.fa'}:chr14:1-3").amino_acids == "V"
    with pytest.raises(InputError, match="no file has the record"):
        hm.translate(tmp_path / "a.fa", record="other")


def test_weights_beyond_doubles():
    with pytest.raises(InputError, match="too far apart"):
        hm.simulate("dna", start="GTT", to="GAG", hot_spots="1e400", max_steps=9, compare=False)


@pytest.mark.parametrize("statement", ["(0,5)*2 == 1", "1/2**oo == 0", "I > 3"])
def test_what_a_statement_cannot_mean_is_not_refuted(statement):
    with pytest.raises(InputError):
        hm.prove(statement)


def test_a_proof_that_may_be_vacuous_says_so():
    verdict = hm.prove("N == 7", "2*N == 1")
    assert verdict.status == "open" and "may say nothing" in verdict.evidence()


def test_a_limit_is_shown_whole():
    limit = {"variable": "N", "order": 1, "fixed": ["d"]}
    data = {"claim": ["d/N == 0", "1/N == 0"], "for": [], "integers": [], "limit": limit}
    shown = statement_text(Statement.read(data, {}))
    assert shown == "d/N == 0 + O(1/N), 1/N == 0 + O(1/N), with d fixed"
