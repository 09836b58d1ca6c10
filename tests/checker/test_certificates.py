"""The checker accepts the committed certificates, and can fail on each of them."""

import copy
import json
import re
import tarfile
from pathlib import Path

import pytest

from exacthm import InputError, check
from exacthm.checker.certificate import check_certificate
from exacthm.errors import Rejected

FOLDER = Path(__file__).parents[2] / "proofs" / "certificates"
PATHS = sorted(FOLDER.rglob("*.json"))
each_certificate = pytest.mark.parametrize(
    "path", PATHS, ids=lambda path: str(path.relative_to(FOLDER))
)
OPPOSITE = {"==": "!=", "<=": ">", ">=": "<", "<": ">=", ">": "<="}


def test_all_are_accepted():
    result = check(FOLDER)
    assert result.passed
    assert len(result.certificates) == len(PATHS) > 60


def test_certificates_of_the_first_release_are_accepted(tmp_path):
    """The paper's 67, and 47 that `prove` wrote at commit 8f58272, some with colliding indices."""
    with tarfile.open(Path(__file__).parent / "released" / "version-1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    assert [one.accepted for one in check(tmp_path).certificates] == [True] * 114


@pytest.mark.slow
def test_certificates_of_the_second_release_are_accepted(tmp_path):
    """Written at commit d3948f4: formulas, some under a hypothesis, and conditions hard to meet."""
    with tarfile.open(Path(__file__).parent / "released" / "version-2.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    result = check(tmp_path)
    assert [one.accepted for one in result.certificates] == [True] * 35
    assert "f0.json, an assumed weight is negative at N = 7, a = 2," in result.notes[0]


@pytest.mark.parametrize(
    ("version", "claim"),
    [(5, "H(N, t) <= N**2/4 for"), (6, "mean <= N*harmonic(N)/(1 - 1/N)**(N - 1) for")],
)
def test_stored_certificates_that_hold_others_are_accepted(tmp_path, version, claim):
    """One with a quantity of `wright-fisher`, and one about the (1+1) EA from a uniform string."""
    with tarfile.open(Path(__file__).parent / "released" / f"version-{version}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    (only,) = check(tmp_path).certificates
    assert only.accepted
    assert only.detail.startswith(claim)


@pytest.mark.sweep(every=3)
@each_certificate
def test_a_falsified_statement_is_rejected(path):
    certificate = json.loads(path.read_text())
    claim = certificate["statement"]["claim"][0]
    op = re.search("[<>=]=|[<>]", claim)[0]
    for false in [
        claim.replace(op, OPPOSITE[op], 1),
        *([claim.replace("==", "+ 1/1000 ==", 1)] if op == "==" else []),
    ]:
        certificate["statement"]["claim"][0] = false
        with pytest.raises(Rejected):
            check_certificate(certificate)


@pytest.mark.sweep(every=3)
@each_certificate
def test_a_corrupted_step_is_rejected(path):
    original = json.loads(path.read_text())
    corrupted = [original | {"proof": {"rule": "absurd"}}]
    for place in {0, len(original["witnesses"]) - 1} if original["witnesses"] else ():
        corrupted.append(copy.deepcopy(original))
        corrupted[-1]["witnesses"][place] += " + 1"
    corrupted += [original | {"assumes": original["assumes"][1:]}] * bool(original["assumes"])
    corrupted += [original | {"lemmas": original["lemmas"][1:]}] * bool(original["lemmas"])
    for certificate in corrupted:
        with pytest.raises(Rejected):
            check_certificate(certificate)


def forged(claim, conditions, proof, witnesses, integers="N", **more):
    statement = {"claim": [claim], "for": conditions, "integers": list(integers), **more}
    return {
        "format": "exacthm-certificate",
        "version": 1,
        "id": "x",
        "statement": statement,
        "proof": proof,
        "witnesses": witnesses,
        "assumes": [],
        "lemmas": [],
    }


NOTHING = {"rule": "combine", "facts": []}
SELF = {"rule": "use", "name": "induction hypothesis", "with": {}}
FORGERIES = {
    "dividing by zero": forged("x/x == 1", [], NOTHING, ["x", "0"]),
    "circular induction": forged(
        "N <= 0",
        ["N >= 0"],
        {"rule": "induction", "measure": "N", "then": {"rule": "combine", "facts": [SELF]}},
        ["fact(0)", "0", "fact(1)"],
    ),
    "induction with no floor": forged(
        "N == 7", [], {"rule": "induction", "measure": "N", "then": NOTHING}, ["N", "0"]
    ),
    "hypothesis without induction": forged(
        "1 == 2", [], {"rule": "combine", "facts": [SELF]}, ["fact(0)"]
    ),
    "a real taken for an integer": forged("x >= 1", ["x > 0"], NOTHING, ["fact(0)"]),
    "an integer split of a real": forged(
        "x >= 1",
        ["x > 0"],
        {
            "rule": "cases",
            "if": "x <= 0",
            "integers": True,
            "then": {"rule": "absurd"},
            "else": NOTHING,
        },
        ["fact(0) - fact(1)", "fact(1)"],
    ),
    "a square as strictly positive": forged("x**2 > 0", [], NOTHING, ["x**2"]),
    "an odd power as positive": forged("x**3 >= 0", [], NOTHING, ["x**3"]),
    "a weak fact as strict": forged("x > 0", ["x >= 0"], NOTHING, ["fact(0)"]),
    "a sum of non-zeros as non-zero": forged(
        "x + y != 0", ["x != 0", "y != 0"], NOTHING, ["fact(0) + fact(1)"]
    ),
    "a reciprocal factorial as positive": forged("invfact(N) > 0", [], NOTHING, ["invfact(N)"]),
    "a bound that grows": forged(
        "1 == 0",
        ["N >= 1"],
        {"rule": "limit", "bound": "N", "from": "1", "then": NOTHING},
        ["0", "2*fact(0) + 2"],
        limit={"variable": "N", "order": 1, "fixed": ["N"]},
    ),
    "a strict sum over nothing": forged(
        "0 > 0",
        [],
        {
            "rule": "combine",
            "facts": [
                {
                    "rule": "sum",
                    "index": "j",
                    "from": "1",
                    "to": "0",
                    "parts": [["1", "1"]],
                    "op": ">",
                    "telescope": "0",
                    "proof": NOTHING,
                }
            ],
        },
        ["fact(0)"],
    ),
    "an unforced value": forged(
        "N == 0",
        ["N >= 0"],
        {"rule": "pin", "variable": "N", "value": "0", "then": NOTHING},
        ["fact(0)", "fact(0)"],
    ),
    "an invented assumption": forged("1 == 1", [], NOTHING, []) | {"assumes": ["everything"]},
    "a missing key": {"format": "exacthm-certificate", "version": 1},
}


def over(index, low, high, parts=(("1", "1"),), proof=None):
    keys = {"index": index, "from": low, "to": high, "parts": [list(part) for part in parts]}
    return {"rule": "sum", **keys, "op": "==", "telescope": "0", "proof": proof or NOTHING}


def after(*facts):
    return {"rule": "combine", "facts": list(facts)}


def test_a_renamed_index_captures_nothing():
    absurd = {"rule": "absurd"}
    proof = {
        "rule": "cases",
        "if": "Sum(N0, (N, 1, 1)) <= 3/2",
        "then": after(over("N0", "2", "2", proof=absurd)),
        "else": after(over("N0", "0", "0", proof=absurd)),
    }
    witnesses = ["-fact(1) + fact(2) + 1/2", "-fact(2)", "fact(1) - fact(3) + 3/2", "-fact(2)"]
    with pytest.raises(Rejected, match="N0 is not in scope"):
        check_certificate(forged("1 == 2", ["N >= 0"], proof, witnesses))


STRAY = "Sum(N0, (N, 1, 1))"


@pytest.mark.parametrize(
    "proof",
    [
        NOTHING,  # in the witness
        {"rule": "induction", "measure": STRAY, "then": NOTHING},
        {"rule": "pin", "variable": "N", "value": STRAY, "then": NOTHING},
        after({"rule": "have", "claim": f"{STRAY} == 0", "proof": NOTHING}),
        after({"rule": "squeeze", "left": "0", "right": STRAY}),
        after({"rule": "split", "sum": STRAY, "after": "1"}),
        after({"rule": "split", "sum": "Sum(1, (j, 1, 1))", "after": STRAY}),
        after({"rule": "shift", "sum": "Sum(1, (j, 1, 1))", "by": STRAY}),
        after({"rule": "use", "name": "negative-factorial", "with": {"m": STRAY}}),
        after(over("j", STRAY, "1")),
        after(over("N0", "1", "1", [(STRAY, "1")])),
        after(over("j", "1", "1", [("1", STRAY)])),
        after(over("j", "1", "1") | {"telescope": STRAY}),
    ],
)
def test_a_stray_variable_is_rejected_wherever_it_enters(proof):
    certificate = forged("N == N", [], proof, [f"0*{STRAY}"]) | {"assumes": ["negative-factorial"]}
    with pytest.raises(Rejected, match="N0 is not in scope"):
        check_certificate(certificate)


@pytest.mark.parametrize("index", ["j'", " j", "1", "j + 1", 7, None])
def test_an_index_must_be_a_name(index):
    with pytest.raises(Rejected):
        check_certificate(forged("1 == 1", [], after(over(index, "1", "1", [("0", "0")])), []))
    assert check_certificate(forged("1 == 1", [], after(over("j", "1", "1", [("0", "0")])), []))


@pytest.mark.parametrize("name", FORGERIES)
def test_forgeries_are_rejected(name):
    with pytest.raises(Rejected):
        check_certificate(FORGERIES[name])


def test_the_forgeries_are_near_misses():
    assert check_certificate(forged("x/x == 1", ["x != 0"], NOTHING, ["fact(0)", "0"]))
    assert check_certificate(forged("N >= 1", ["N > 0"], NOTHING, ["fact(0)"]))


def test_a_valid_proof_under_another_claims_name_is_rejected(tmp_path):
    (tmp_path / "c.json").write_text(
        json.dumps(forged("1 == 1", [], NOTHING, []) | {"id": "theorem-4"})
    )
    assert "proves another statement" in check(tmp_path).certificates[0].detail


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: text[:200], "truncated"),
        (lambda text: text.replace('"version": 1', '"version": 99'), "version 99, newer"),
        (lambda text: "[1]", "not an exacthm certificate"),
        (lambda text: "[" * 100_000, "not JSON"),
        (lambda text: text.replace('"id"', '"statement": 1, "id"', 1), "same key twice"),
    ],
)
def test_unreadable_files_say_why(tmp_path, change, words):
    (tmp_path / "c.json").write_text(change((FOLDER / "theorem-1.json").read_text()))
    with pytest.raises(InputError, match=words):
        check(tmp_path / "c.json")


def test_a_certificate_may_fill_the_size_limit_but_not_pass_it(monkeypatch):
    file, limit = FOLDER / "theorem-1.json", "exacthm.formats.certificates.MAX_BYTES"
    monkeypatch.setattr(limit, file.stat().st_size)
    assert "accepted" in str(check(file))
    monkeypatch.setattr(limit, file.stat().st_size - 1)
    with pytest.raises(InputError, match="over the limit"):
        check(file)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_other_encodings_are_read(tmp_path, encoding):
    (tmp_path / "c.json").write_text(
        (FOLDER / "theorem-1.json").read_text(), encoding=encoding, newline="\r\n"
    )
    assert check(tmp_path / "c.json").passed
