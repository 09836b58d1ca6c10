"""Certificates of formulas: accepted when true, and rejected when anything is changed."""

import copy
import json
import random
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import pytest

from exacthm import InputError, NoFormulaError, check, hit, passage, reach
from exacthm.checker.certificate import check_certificate
from exacthm.errors import Rejected
from exacthm.formulas.certificates import Draft
from exacthm.formulas.programs import certifying
from tests.formulas.chains import FAIR, MORAN, NEUTRAL, read, solved
from tests.helpers import at, compile_tex, needs_tex

RUIN = {**FAIR, "start": "a", "to": [0, "N"]}
QUESTIONS = {
    "ruin": (passage, "birth-death", RUIN),
    "winning": (passage, "birth-death", {**RUIN, "to": "N", "avoid": 0}),
    "biased": (reach, "birth-death", {**RUIN, "up": "p", "down": "q", "to": "N", "avoid": 0}),
    "moran": (reach, "birth-death", {**MORAN, "start": 1, "to": "N"}),
    "neutral": (hit, "birth-death", {**NEUTRAL, "start": "a", "to": [0, "N"]}),
    "coupons": (passage, "birth-death", {"N": "N", "up": 0, "down": "i/N", "start": "N"}),
    "upward": (hit, "birth-death", {**FAIR, "start": "a", "to": "N"}),
    "uphill": (hit, "birth-death", {"N": "N", "up": "p", "down": "q", "start": "a", "to": "N"}),
    "epidemic": (hit, "birth-death", {"N": "N", "up": "p*i*(N - i)/N**2", "down": "q*i/N", "d": 1}),
    "cube": (hit, "basic", {"N": "N", "d": 1}),
    "onemax": (hit, "basic", {"N": "N", "s": "s", "d": "d", "select": "onemax"}),
}


@pytest.fixture(scope="module")
def proved(tmp_path_factory):
    folder, answers = tmp_path_factory.mktemp("proved"), {}

    def answer(name):
        ask, model, question = QUESTIONS[name]
        if name not in answers:
            answers[name] = ask(model, certificate=folder / f"{name}.json", **question)
        return answers[name], folder / f"{name}.json"

    return answer


@pytest.mark.sweep(every=4)
@pytest.mark.parametrize("name", QUESTIONS)
def test_check_accepts_it(proved, name):
    (replayed,) = check(proved(name)[1]).certificates
    is_on_strings = QUESTIONS[name][1] in ("basic", "lazy")
    model = "; on the strings of N sites" if is_on_strings else "; in the dtmc; i : [0 .. N] init "
    assert replayed.accepted and model in replayed.detail
    assert json.loads(proved(name)[1].read_text())["version"] == (6 if is_on_strings else 3)


def test_check_prints_the_model_and_the_formula():
    (replayed,) = check(Path(__file__).parents[2] / "examples" / "ruin.json").certificates
    assert replayed.detail == (
        "mean == a*(N - a) for a >= 1, a <= N - 1; to i == 0 | i == N; in the dtmc; "
        "i : [0 .. N] init a; "
        "[] i == 0 & i < N -> 1/2 : (i' = i + 1) + (1 - 1/2) : true; "
        "[] i > 0 & i < N -> 1/2 : (i' = i + 1) + 1/2 : (i' = i - 1) + (1 - 1/2 - 1/2) : true; "
        "[] i > 0 & i == N -> 1/2 : (i' = i - 1) + (1 - 1/2) : true (integers: N, a)"
    )


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("everywhere", [False, True])
@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("ruin", "1/2", "1/3"),
        ("ruin", "a*(N - a)", "a*(N + a)"),
        ("ruin", "a <= N - 1", "a <= N + 1"),
        ("moran", "1 - 1/r)", "1 - 2/r)"),
        ("moran", "r != 1", "r != 2"),
        ("biased", "p + q <= 1", "p + q <= 2"),
        ("coupons", "i/N", "i/(2*N)"),
    ],
)
def test_a_changed_certificate_is_rejected(proved, name, old, new, everywhere):
    text = proved(name)[1].read_text()
    changed = json.loads(text.replace(old, new))
    assert changed["statement"] != json.loads(text)["statement"]
    with pytest.raises(Rejected):
        check_certificate(
            changed if everywhere else json.loads(text) | {"statement": changed["statement"]}
        )


EDITS = {
    "up": ["1/3", "1", "0", "i/N"],
    "down": ["1/4", "1", "0", "i/N"],
    "from": ["1", "N", "0", "a + 1"],
    "to": [["0"], ["N"], ["0", "N"], ["0", "2"], ["N", "N - 1"]],
    "avoid": [[], ["0"], ["N"], ["1"], ["N - 1"]],
    "N": ["N + 1", "N - 1"],
}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["winning", "upward", "coupons"])
def test_the_rule_proves_no_false_statement(name, monkeypatch, tmp_path):
    """The model or an end is changed, and every lemma is then proved afresh."""
    drafts, certificate = [], Draft.certificate
    with monkeypatch.context() as patch:
        patch.setattr("exacthm.analysis.formulas.answers.within", lambda _, work: work())
        patch.setattr(
            Draft, "certificate", lambda draft: drafts.append(draft) or certificate(draft)
        )
        ask, model, question = QUESTIONS[name]
        ask(model, certificate=tmp_path / "proof.json", **question)
    monkeypatch.setattr(certifying, "Search", lambda _: SimpleNamespace(run=lambda: None))
    chance, outcomes = random.Random(0), []
    for _ in range(40):
        statement, cases = copy.deepcopy(drafts[-1])
        key = chance.choice(list(EDITS))
        statement["model"][key] = chance.choice(EDITS[key])
        if chance.random() < 0.4:
            end = cases[0][chance.choice(["lower", "upper"])]
            end |= {"kind": chance.choice(["target", "avoided", "trap"])}
        try:
            Draft(statement, cases).certificate()
        except (Rejected, KeyError):
            outcomes.append(False)
            continue
        outcomes.append(True)
        question = statement["model"] | {"start": statement["model"]["from"]}
        (case,) = statement["cases"]
        for point in ({"N": n, "a": a} for n, a in product(range(1, 5), range(4))):
            if all(at(read(condition), **point) for condition in case["for"]):
                truth = solved(question, point)
                for quantity, formula in (claim.split(" == ") for claim in case["claim"]):
                    assert at(read(formula), **point) == truth[quantity], statement
    assert set(outcomes) == {True, False}


@pytest.mark.slow
@needs_tex
def test_the_theorems_compile_and_fit(proved, tmp_path):
    body = "\n\n".join(proved(name)[0].render("latex") for name in QUESTIONS)
    assert body.count(r"\begin{proof}") == len(QUESTIONS)
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}\n")
    compile_tex(tmp_path, "all.tex")


def test_a_start_by_its_state_gives_a_theorem_with_no_file():
    assert r"\mathrm{E}[T] = a\,(N - a)" in hit("birth-death", **RUIN).render("latex")
    assert "theorem" not in hit("birth-death", **FAIR, d="d").render("latex")


@pytest.mark.parametrize(
    ("model", "question", "cause"),
    [
        ("basic", {"N": 4, "d": 2}, "is for a formula in N"),
        ("multi", {"N": "N", "k": 2, "d": "d"}, "one start in a birth-death chain"),
        ("birth-death", {**NEUTRAL, "start": 1}, "may be missed"),
        ("birth-death", {**RUIN, "start": "N/2"}, "plainly integers"),
        ("birth-death", {**RUIN, "approx": True}, "exact mean"),
    ],
)
def test_no_file_is_written_without_a_proof(tmp_path, model, question, cause):
    with pytest.raises((InputError, NoFormulaError), match=cause):
        hit(model, certificate=tmp_path / "proof.json", **question)
    assert not list(tmp_path.iterdir())
