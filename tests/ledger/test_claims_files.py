from pathlib import Path

import pytest

from exacthm import InputError, verify
from exacthm.cli import run
from exacthm.formats.claims_files import Entry, read_claims_file
from exacthm.ledger.drafts import draft

RELEASED = Path(__file__).with_name("released") / "version-1.toml"
GOOD = '[[claims]]\nid = "good"\nstatement = "x**2 >= 0"\n'
NEXT = GOOD + '[[claims]]\nid = "bad"\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_1_is_read_however_it_was_saved(tmp_path, encoding):
    (path := tmp_path / "saved.toml").write_text(RELEASED.read_text(), encoding, newline="\r\n")
    file = read_claims_file(path)
    assert file.title == "Every key of version 1"
    assert list(file.quantities) == ["T(N, a)"]
    assert file.claims == [
        Entry(
            "lemma-1", "Sum(i, (i, 1, m)) == m*(m + 1)/2", ["m >= 0"], "Gauss's sum.", "", ["m"], []
        ),
        Entry("lemma-2", "T(N, a) <= a", ["a >= 1", "a <= N"], "", "i", [], []),
    ]


@pytest.mark.slow
def test_version_1_keeps_its_meaning():
    proved, refuted = verify(RELEASED, time_limit=5).claims
    assert proved.status == "proved"
    assert refuted.verdict.failure()["left"] == "2"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it has no claims"),
        ("version = 2\nnovelty = 1\n" + GOOD, "version '2', and this release reads 1; upgrade"),
        ('titel = "x"\n' + GOOD, "unknown key 'titel'; did you mean title?"),
        ("title = 1.5\n" + GOOD, "title must be a text"),
        (GOOD + 'title = "x"', "claim 'good': unknown key 'title'; it goes at the top"),
        ('[claims]\nid = "x"', "begin each with a line [[claims]]"),
        (GOOD + GOOD, "claim 'good': an earlier claim has the same id"),
        (GOOD + '[[claims]]\nstatement = "1 == 1"', "claim number 2: it has no id"),
        (GOOD + "[[claims]]\nid = 3", "claim number 2: id must be a text"),
        (NEXT, "claim 'bad': it has no statement"),
        (
            NEXT + 'statment = "1 == 1"',
            "claim 'bad': unknown key 'statment'; did you mean statement?",
        ),
        (NEXT + 'conditions = "x > 0"', "did you mean for?"),
        (NEXT + 'statement = "x > 0"\nfor = [1]', "claim 'bad': for must be a text"),
        (NEXT + 'statement = "x +* 1 > 0"', "claim 'bad': "),
        (NEXT + 'statement = "T(N) > 0"', "claim 'bad': "),
        (NEXT + 'words = "\\alpha"', "a backslash needs single quotes"),
        ('[quantities]\n"T(N)" = 3\n' + GOOD, "quantity 'T(N)': it must be a text"),
        ('[quantities]\n"T(N)" = "hit basik -N N"\n' + GOOD, "quantity 'T(N)': "),
        ('[quantities]\nT = "hit basic -N 2 -d 1 --certificate x"\n' + GOOD, "writes no file"),
    ],
)
def test_a_bad_file_is_refused_before_any_search(tmp_path, monkeypatch, capsys, text, message):
    monkeypatch.setattr(draft, "judge", lambda *_: pytest.fail("a search began"))
    (path := tmp_path / "draft.toml").write_text(text)
    assert run(["verify", str(path)]) == 2
    assert message in capsys.readouterr().err


def test_a_latex_command_that_toml_has_eaten_gets_a_note(tmp_path):
    (path := tmp_path / "draft.toml").write_text(GOOD + r'words = "for \beta"')
    assert "single quotes" in read_claims_file(path).notes[0]


@pytest.mark.parametrize(
    ("ids", "options", "message"),
    [
        (["no-such.toml"], {}, "cannot read"),
        (["lemma-1", RELEASED], {}, "must come before"),
        ([RELEASED, "lemma-3"], {}, "did you mean lemma-"),
        (["theorem-4"], {"out": "x"}, "goes with a claims file"),
        ([RELEASED], {"time_limit": 0}, "positive"),
    ],
)
def test_bad_arguments(ids, options, message):
    with pytest.raises(InputError, match=message):
        verify(*ids, **options)
