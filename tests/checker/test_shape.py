"""A malformed field is rejected by name, whichever field it is."""

import json
import re
from pathlib import Path

import pytest

from exacthm import check, prove
from exacthm.checker.certificate import check_certificate
from exacthm.errors import Malformed, Rejected
from exacthm.prover.builder import Plan
from exacthm.prover.search import certified
from exacthm.prover.steps import by, multiply

ROOT = Path(__file__).parents[2]
PATHS = [
    ROOT / "examples" / "ruin.json",
    *sorted((ROOT / "proofs" / "certificates").rglob("*.json")),
]
OPTIONAL = {
    "integers",
    "limit",
    "knowing",
    "example",
    "direction",
    "below",
    "above",
    "margin",
    "values",
    "rank",
}
LABELS = {"id", "name", "assumes", "lemma"}
VERDICTS = {
    "to",
    "avoid",
    "commands",
    "cost",
    "next",
}  # a number is one of the kinds that they take
WRONG_KINDS = [None, True, 7, 1.5, "x y", [[None]], {"?": None}]
WITH_OTHER_RULES = [
    ("Sum(1/2**j, (j, 0, oo)) < 3", ()),
    ("Sum(1/2**j, (j, 0, oo)) == 2", ()),
]
GONE = object()


def fields(value, path=(), kind=()):
    """The path of each field, and its kind: its key and rule, and those of what holds it."""
    items = value.items() if isinstance(value, dict) else enumerate(value)
    rule = value.get("rule") if isinstance(value, dict) else None
    for key, item in items:
        own = (rule, key) if rule else (*kind, key if isinstance(key, str) else type(item))
        if kind[-1:] != ("with",) or key == min(value):
            yield (*path, key), ("use", "with", "x") if kind[-1:] == ("with",) else own
        if isinstance(item, dict | list):
            yield from fields(item, (*path, key), own)


@pytest.fixture(scope="module")
def every_kind_of_field():
    """Each in the shortest certificate that has it."""
    proved = [prove(*statement).certificate for statement in WITH_OTHER_RULES]
    claim = "Product(j, (j, 1, N)) <= Product(j + 1, (j, 1, N))"
    step = multiply(("j", "1", "N"), "j", "<=", bound="j + 1")
    proved.append(
        certified({"claim": [claim], "for": ["N >= 0"], "integers": ["N"]}, Plan(by(step)))
    )
    texts = [*(path.read_text() for path in PATHS), *map(json.dumps, proved)]
    found = {}
    for text in sorted(texts, key=len):
        for path, kind in fields(json.loads(text)):
            found.setdefault(kind, (text, path))
    rules = {kind[0] for kind in found if kind[-1] == "rule"}
    assert len(rules) == 19, rules
    return list(found.values())


def changed(text, path, value):
    certificate = holder = json.loads(text)
    for key in path[:-1]:
        holder = holder[key]
    old = holder[path[-1]] if isinstance(holder, list) else holder.get(path[-1])
    if value is GONE:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return certificate, old


def spelt(path):
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in path)[1:]


def reason(certificate):
    try:
        check_certificate(certificate)
    except Rejected as error:
        assert not re.search(r"Error|cannot follow|\n", str(error)), str(error)
        return str(error)
    return ""


def test_a_field_of_the_wrong_kind_is_named(every_kind_of_field):
    for text, path in every_kind_of_field:
        for wrong in WRONG_KINDS if path[0] not in ("format", "version") else ():
            certificate, old = changed(text, path, wrong)
            is_label = LABELS & set(path[-2:]) and type(old) is str
            is_verdict = "pieces" in path and VERDICTS & {*path[-2:]} and type(wrong) is int
            if is_verdict or (path[-2:-1] == ("next",) and wrong is None):
                continue
            if type(wrong) is not type(old) or (type(old) in (str, list, dict) and not is_label):
                assert spelt(path) in reason(certificate), (path, wrong)


def test_a_missing_field_is_named(every_kind_of_field):
    for text, path in every_kind_of_field:
        if path[0] not in ("format", "version"):
            why = reason(changed(text, path, GONE)[0])
            is_needed = isinstance(path[-1], str) and path[-2:-1] not in [("with",), ("set",)]
            assert not is_needed or path[-1] in why or path[-1] in OPTIONAL, (path, why)


def test_another_fields_text_gets_a_reason_in_words(every_kind_of_field):
    texts = ["0", "zz", "N >= 0", "0 < N < 9", "Sum(j, 2)", "(1, 2)", "1e999999", "fact(N)", "wall"]
    reasons = {
        reason(changed(text, path, other)[0])
        for text, path in every_kind_of_field
        for other in texts
        if path[0] not in ("format", "version") and type(changed(text, path, 0)[1]) is str
    }
    assert len(reasons) > 100


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (
            ("lemmas", 0, "proof", "facts"),
            [{"rule": "guess"}],
            "lemmas[0].proof.facts[0].rule must",
        ),
        (("statement", "integers"), ["N", "a", "b); variance == 0"], "statement.integers[2]"),
        (("statement", "integers"), ["N", "a "], "'a ' is not a name"),
        (("statement", "note"), "variance == 0", "statement has the unknown key 'note'"),
        (("statement", "cases"), [], "statement.cases is empty"),
        (
            ("statement", "program", "variables", 0, "start"),
            "a/2",
            "'a/2' is not plainly an integer",
        ),
        (("proof", "cases"), [], "proof.cases must have one item"),
        (("proof", "cases", 0, "start", "rule"), "step", "proof.cases[0].start.rule must be"),
    ],
)
def test_the_reason_says_what_is_wrong(path, value, words):
    with pytest.raises(Malformed, match=re.escape(words)):
        check_certificate(changed(PATHS[0].read_text(), path, value)[0])


def test_text_beside_the_statement_is_never_shown(tmp_path):
    certificate = json.loads(PATHS[0].read_text()) | {"id": "so 1 == 2", "note": "so 1 == 2"}
    (tmp_path / "c.json").write_text(json.dumps(certificate))
    result = check(tmp_path)
    assert result.passed
    assert all("1 == 2" not in result.render(form) for form in ("text", "json", "csv", "latex"))


@pytest.mark.slow
def test_coq_is_not_given_a_malformed_certificate(tmp_path):
    certificate = changed(PATHS[0].read_text(), ("statement", "integers"), ["N", "a", "so 1 == 2"])
    (tmp_path / "c.json").write_text(json.dumps(certificate[0]))
    (one,) = check(tmp_path / "c.json", coq=True, out=tmp_path / "out").certificates
    assert (one.accepted, one.kernel) == (False, "rejected")
    assert not any("1 == 2" in file.read_text() for file in tmp_path.rglob("*.v"))
