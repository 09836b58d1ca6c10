"""A certificate of version 2 is read as one of version 3 that says the same."""

import copy
import json
import tarfile
from fractions import Fraction
from functools import cache
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import pytest

from exacthm import InputError, check
from exacthm.checker.certificate import check_certificate
from exacthm.errors import Malformed, Rejected
from exacthm.formulas.migration import migrated
from exacthm.formulas.programs import certifying
from exacthm.prover.builder import Plan
from exacthm.prover.steps import ABSURD
from tests.formulas.chains import read
from tests.helpers import at

# Written at commit d3948f4. Those named h_… were put together for its rule, and not derived.
ARCHIVE = Path(__file__).parents[1] / "checker" / "released" / "version-2-chains.tar.xz"


@cache
def _texts():
    with tarfile.open(ARCHIVE) as archive:
        return {Path(one.name).stem: archive.extractfile(one).read() for one in archive}


def old(name):
    return json.loads(_texts()[name])


@pytest.fixture(autouse=True)
def no_search(monkeypatch):
    """A migration must not rest on what a search finds in its time."""
    monkeypatch.setattr(certifying, "Search", lambda _: SimpleNamespace(run=lambda: None))


@pytest.mark.sweep(every=9)
@pytest.mark.parametrize("name", _texts())
def test_it_keeps_the_formulas_and_the_lemmas(name):
    before, after = old(name), migrated(old(name))
    assert after["version"] == 3
    assert check_certificate(after).has_assumptions == bool(before["statement"]["model"]["given"])
    assert after["statement"]["cases"] == before["statement"]["cases"]
    assert after["lemmas"][: len(before["lemmas"])] == before["lemmas"]


@pytest.mark.slow
@pytest.mark.parametrize("name", _texts())
def test_the_old_lemmas_are_enough(name, monkeypatch):
    monkeypatch.setattr(certifying, "algebra", lambda *_: Plan(ABSURD))
    cited = json.dumps([lemma["proof"] for lemma in migrated(old(name))["lemmas"]])
    assert all(case["lemmas"][0] in cited for case in old(name)["proof"]["cases"])


def test_the_program_moves_as_the_chain_did():
    model, statement = old("epidemic")["statement"]["model"], migrated(old("epidemic"))["statement"]
    for size, i in ((size, i) for size, i in product((1, 3), range(4)) if i <= size):
        point = {"N": size, "i": i, "p": Fraction(1, 3), "q": Fraction(1, 5)}

        def value(text, point=point):
            return at(read(text), **point)

        def holds(text):
            left, op, right = text.split(" ")
            gap = value(left) - value(right)
            return {"==": gap == 0, "<": gap < 0, ">": gap > 0}[op]

        (command,) = (c for c in statement["program"]["commands"] if all(map(holds, *c["guard"])))
        moves = {value(u["set"].get("i", "i")): value(u["weight"]) for u in command["updates"]}
        steps = {i + 1: value(model["up"]), i - 1: value(model["down"])}
        steps = {state: chance for state, chance in steps.items() if 0 <= state <= size}
        assert moves == steps | {i: 1 - sum(steps.values())}


@pytest.mark.parametrize(
    ("name", "count"),
    [("winning", 0), ("moran", 1), pytest.param("r23", 2, marks=pytest.mark.slow)],
)
def test_only_the_divisors_that_algebra_misses_are_known(name, count):
    assert len(migrated(old(name))["proof"]["cases"][0]["known"]) == count


def test_an_example_is_kept():
    certificate = old("h_pell")
    (case,) = certificate["proof"]["cases"]
    assert migrated(certificate)["proof"]["cases"][0]["example"] == case["example"]
    case["example"]["k"] = "2"
    with pytest.raises(Rejected, match="may say nothing"):
        migrated(certificate)


CASE, MODEL = ("proof", "cases", 0), ("statement", "model")


@pytest.mark.parametrize(
    ("path", "value", "kind", "words"),
    [
        (("statement", "cases", 0, "claim", 0), "probability == a/(N + 1)", Rejected, "not prove"),
        (("statement", "cases", 0, "for", 1), "a <= N + 1", Rejected, "not prove"),
        ((*MODEL, "up"), "1/3", Rejected, "not prove"),
        ((*MODEL, "up"), "2**10**10", Rejected, "too large"),
        ((*MODEL, "up"), "Sum(1/2, (j, 1, 1))", Rejected, "Sum"),
        ((*MODEL, "avoid"), ["1"], Rejected, "not prove"),
        ((*MODEL, "given"), ["N > 9"], Malformed, r"statement.model.given\[0\] must be"),
        ((*MODEL, "to"), [], Malformed, "statement.model.to is empty"),
        ((*MODEL, "from"), "a/2", Malformed, "not plainly an integer"),
        (("lemmas", 0, "statement", "claim", 0), "2 <= a", Rejected, "in 'case 1: states'"),
        (("lemmas", 1, "witnesses"), [], Rejected, "in 'case 1: rates'"),
        (("proof", "cases"), [], Malformed, "proof.cases must have one item"),
        ((*CASE, "lemmas"), [], Malformed, "lemmas must name 11"),
        ((*CASE, "lemmas", 0), "none", Rejected, "cites 'none'"),
        ((*CASE, "moments"), [], Rejected, "the moments that the claims take"),
        ((*CASE, "moments", 0, "value"), "zz", Rejected, "not prove"),
        ((*CASE, "lower", "kind"), "wall", Rejected, "must stop at the near end"),
        ((*CASE, "upper", "state"), "N/2", Rejected, "not plainly an integer"),
        ((*CASE, "scale"), {"value": "i", "step": "1"}, Malformed, "scale.total is missing"),
    ],
)
def test_a_changed_file_is_rejected_with_its_reason(path, value, kind, words):
    certificate = holder = old("winning")
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = copy.deepcopy(value)
    with pytest.raises(kind, match=words):
        migrated(certificate)


def test_check_migrates_it_and_leaves_the_file_alone(tmp_path):
    (path := tmp_path / "c.json").write_bytes(_texts()["h_two"])
    assert check(path).passed and path.read_bytes() == _texts()["h_two"]
    with pytest.raises(InputError, match="version 2"):
        check_certificate(old("h_two"))


@pytest.mark.slow
@pytest.mark.xdist_group("coq")
def test_coq_closes_a_true_one_and_is_not_given_a_false_one(tmp_path):
    (tmp_path / "a.json").write_bytes(_texts()["moran"])
    (tmp_path / "b.json").write_bytes(_texts()["moran"].replace(b"== 1/N", b"== 2/N", 1))
    verdicts = [(one.accepted, one.kernel) for one in check(tmp_path, coq=True).certificates]
    assert verdicts == [(True, "closed"), (False, "rejected")]
