"""Any text as a statement or a certificate gives a result or one of our errors."""

import json
import os
import random
from contextlib import suppress
from pathlib import Path

import pytest

from exacthm import ExactHMError, check, prove
from exacthm.checker.terms import Statement
from exacthm.formats.statements import Typesetter, statement_text
from tests.fuzz.soundness.mutator import true_certificates

SEEDS = range(int(os.environ.get("EXACTHM_FUZZ", "1")))
FOLDER = Path(__file__).parents[2] / "proofs" / "certificates"
SIGNS = "+ - * / ** ^ ( ( ) ) , == <= < != ' λ − \0 ²"
CALLS = "Sum( Sum(j,(j,1,N)) (j,0,400) binomial( factorial( invfact( fact( fact(0) Sum fact"
WORDS = f"N x j 0 1 2 400 1e99999 .5 {SIGNS} {CALLS}".split(" ")
VALUES = [None, True, 0, -1, 1.5, 10**30, "", "N", "j'", "1/0", [], [[]], ["N"], {}, {"rule": "x"}]


def garbled(text, rng):
    for _ in range(rng.randint(1, 2)):
        place = rng.randint(0, len(text))
        text = text[:place] + rng.choice(["", *WORDS]) + text[place + rng.randint(0, 2) :]
    return text


def damage(tree, rng):
    key = rng.choice(list(tree) if isinstance(tree, dict) else range(len(tree)))
    if isinstance(tree[key], dict | list) and tree[key] and rng.random() < 0.85:
        damage(tree[key], rng)
    elif isinstance(tree[key], str) and rng.random() < 0.5:
        tree[key] = garbled(tree[key], rng)
    elif rng.random() < 0.8:
        tree[key] = rng.choice(VALUES)
    else:
        del tree[key]


@pytest.mark.parametrize("seed", SEEDS)
def test_statements(seed):
    rng, read = random.Random(seed), 0
    samples = ["Sum(binomial(N, j)*x**j, (j, 0, N)) == (1 + x)**N", "0 < 1/factorial(N) <= 2**-N"]
    for _ in range(1500):
        text = garbled(rng.choice(samples), rng)
        try:
            statement = Statement.read({"claim": [text], "for": [], "integers": []}, {})
        except ExactHMError:
            continue
        read += 1
        shown = statement_text(statement)
        assert Typesetter().claims(statement)
        if read % 25 == 0:
            with suppress(ExactHMError):
                assert prove(text, "N >= 0", time_limit=0.2).data()["statement"].startswith(shown)
    assert read > 50


@pytest.mark.parametrize("seed", SEEDS)
def test_certificates(seed, tmp_path):
    rng, outcomes = random.Random(seed), set()
    texts = [path.read_text() for path in sorted(FOLDER.rglob("*.json"))]
    for _ in range(400):
        certificate = json.loads(rng.choice(texts))
        damage(certificate, rng)
        text = json.dumps(certificate)
        (tmp_path / "c.json").write_text(garbled(text, rng) if rng.random() < 0.1 else text)
        try:
            result = check(tmp_path / "c.json")
            outcomes.add(result.passed)
            assert result.render() and json.loads(result.render("json"))
        except ExactHMError:
            outcomes.add(None)
    assert outcomes >= {False, None}


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_certificates_about_programs(seed, tmp_path):
    rng, path, rejected = random.Random(seed), tmp_path / "c.json", 0
    for _ in range(600):
        certificate = json.loads(rng.choice(true_certificates()))
        damage(rng.choice([certificate, certificate["statement"], certificate["proof"]]), rng)
        path.write_text(json.dumps(certificate))
        try:
            result = check(path)
            rejected += not result.passed
            said = result.render()
            assert json.loads(result.render("json")) and result.render("latex")
        except ExactHMError as error:
            said = str(error)
        assert "cannot follow" not in said  # that is a crash, which the checker caught
    assert rejected > 100
