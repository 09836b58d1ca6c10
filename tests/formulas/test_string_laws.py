"""Means and laws of the distance, certified on the strings themselves."""

import json
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
import sympy

from exacthm import expect, matrix, spectrum, stationary
from exacthm.analysis.formulas.answers import LUMPED
from exacthm.checker.certificate import check_certificate
from exacthm.coq import library
from exacthm.coq.kernel import ask_coq
from exacthm.errors import Rejected
from exacthm.formats.statements import program_text
from exacthm.formulas.theorems import program_latex
from tests.coq.conftest import space  # noqa: F401
from tests.coq.test_programs import changed
from tests.helpers import at

CLIMB = {"select": "onemax", "ratio": "r"}
ASKED = {
    "after": (expect, "basic", {"d": "d", "of": "D", "steps": "t"}),
    "uniform": (expect, "lazy", {"s": "s", "start": "uniform", "of": "D", "steps": "t"}),
    "long run": (expect, "lazy", {"of": "D**2"}),
    "law": (stationary, "basic", {"distance": True, **CLIMB}),
    "one string": (stationary, "basic", {"s": "s"}),
}


def certified(ask, model, options):
    with TemporaryDirectory() as folder:
        answer = ask(model, N="N", certificate=(file := Path(folder, "c.json")), **options)
        return answer, json.loads(file.read_text("utf-8"))


@cache
def asked(name):
    return certified(*ASKED[name])


def proof(name):
    return asked(name)[1]


@pytest.mark.sweep(every=4)
@pytest.mark.parametrize("name", ["after", "uniform", "long run", "law"])
def test_the_certificate_is_about_the_strings(name):
    answer, certificate = asked(name)
    assert "on the strings of N sites" in program_text(check_certificate(certificate))
    assert LUMPED not in answer.notes
    assert "So $D$ is itself a Markov chain." in program_latex(certificate)


@pytest.mark.slow
def test_what_does_not_lift_keeps_a_note():
    assert any("share evenly" in note for note in asked("one string")[0].notes)
    answer, certificate = certified(spectrum, "basic", {})
    assert certificate["version"] == 4
    assert any("not about the strings" in note for note in answer.notes)


@pytest.mark.slow
def test_the_claims_hold_for_the_matrix_of_all_strings():
    def distances(size, letters):
        digits = (
            [x // letters**place % letters for place in range(size)] for x in range(letters**size)
        )
        return [sum(map(bool, own)) for own in digits]

    (case,) = proof("uniform")["statement"]["cases"]
    mean = sympy.sympify(case["claim"][0].partition("==")[2], {"N": sympy.Symbol("N")})
    after = matrix("lazy", N=2, s=3).value ** 3 * sympy.Matrix(distances(2, 3))
    assert at(mean, N=2, s=3, t=3) == sum(after) / 9

    (law,) = stationary("basic", N=3, select="onemax", ratio="1/3", to="000").exact
    (piece,) = proof("law")["statement"]["cases"][0]["law"]
    claimed = sympy.sympify(piece["value"], {"N": sympy.Symbol("N")})
    for distance in range(4):
        mass = sum(p for string, p in law.items() if string.count("1") == distance)
        assert at(claimed, N=3, r="1/3", D=distance) == mass


def without(certificate, key):
    walk = {x: y for x, y in certificate["statement"]["strings"].items() if x != key}
    return changed(certificate, "statement strings", walk)


WALK, CASE, ONE = "statement strings", "statement cases 0", [{"guard": [[]], "value": "1"}]
FORGERIES = {
    "mean": lambda: changed(proof("after"), f"{CASE} claim 0", "after == N/2"),
    "amount": lambda: changed(proof("after"), "statement of", ONE),
    "steps": lambda: changed(proof("after"), "statement steps", "t + 1"),
    "start": lambda: changed(proof("after"), f"{WALK} start", "N"),
    "no start": lambda: without(proof("after"), "start"),
    "rate": lambda: changed(proof("after"), f"{WALK} rate", "1/2"),
    "mutation": lambda: changed(proof("after"), f"{WALK} mutation", "each site"),
    "a start": lambda: changed(proof("uniform"), f"{WALK} start", "0"),
    "letters": lambda: changed(proof("uniform"), f"{WALK} letters", "2"),
    "law": lambda: changed(proof("law"), f"{CASE} law", ONE),
    "ratio": lambda: changed(proof("law"), f"{WALK} ratio", "r**2"),
    "conditions": lambda: changed(proof("law"), f"{CASE} for", ["N >= 1"]),
}


@pytest.mark.sweep(every=12)
@pytest.mark.parametrize("kind", FORGERIES)
def test_a_forgery_is_rejected(kind):
    with pytest.raises(Rejected, match=r"same question|is not what|one site"):
        check_certificate(FORGERIES[kind]())


@pytest.mark.slow
def test_only_means_and_laws_are_lifted_and_only_by_lumping():
    after = proof("after")
    averaging = {"rule": "averaging", "given": after, "cases": [{"lemma": "constants"}]}
    timed = {**after["statement"], "to": [], "avoid": []}
    del timed["of"], timed["steps"]
    timed["cases"] = [{**timed["cases"][0], "claim": ["mean == 0"]}]
    for path, value, cause in [
        (f"{CASE} claim 0", "second == 1 - 2/N", "long_run, after"),
        (f"{CASE} spectrum", ONE, "unknown key 'spectrum'"),
        ("proof", averaging, "only the rule lumping"),
        ("statement", timed, "same question"),
    ]:
        with pytest.raises(Rejected, match=cause):
            check_certificate(changed(after, path, value))


@pytest.mark.slow
@pytest.mark.xdist_group("coq")
def test_coq_closes_them_and_rejects_forgeries_itself(space):  # noqa: F811
    true = [proof(name) for name in ("after", "uniform", "law")]
    forged = [FORGERIES[kind]() for kind in ("mean", "no start", "rate", "a start", "law")]
    verdicts = ask_coq(space, [*true, *forged])
    assert [one.kernel for one in verdicts] == ["closed"] * len(true) + ["rejected"] * len(forged)
    assert all("the lemmas are not what" in one.reason for one in verdicts[len(true) :])


def test_the_meaning_rests_on_no_proof():
    source = library.sources()["ExactHM.Certificates.StringChainLanguage"]
    ours = [module for module in library.required(source) if "HM" in module]
    assert all(module.endswith(("Compatibility", "Definitions", "Language")) for module in ours)
    assert "Proof." not in source
