import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from exacthm import InputError, check, verify
from exacthm.cli import run
from exacthm.formats.pages import Block, literal, markdown
from exacthm.ledger.drafts import draft, report
from exacthm.ledger.drafts.folder import file_names

pytestmark = pytest.mark.slow

EXAMPLE = Path(__file__).parents[2] / "examples" / "draft.toml"
TRUE, FALSE, UNDEFINED = "(x + 1)**2 >= 4*x", "1 + 1 == 3", "1/(1 - 1) == 1"
HOSTILE = '100% \\input{x} $a$ [[b|c]] }} *) "q" \x1b[31m 漢 \\end{statement} -- #_^~&\\'


def claims_file(folder, statements, title="A draft", words=""):
    lines = [f"title = {json.dumps(title)}"]
    for id, statement in statements.items():
        keys = {"id": id, "statement": statement, "words": words}
        lines += ["[[claims]]", *(f"{key} = {json.dumps(text)}" for key, text in keys.items())]
    (path := folder / "draft.toml").write_text("\n".join(lines))
    return path


def files(folder):
    found = (path for path in folder.rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def assert_compiles(folder):
    if not shutil.which("pdflatex"):
        pytest.skip("no pdflatex")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "proofs.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1000:]
    assert "Overfull" not in done.stdout


@pytest.mark.parametrize(("statement", "status"), [(TRUE, 0), (FALSE, 0), (UNDEFINED, 1)])
def test_only_an_open_claim_fails_the_command(tmp_path, statement, status):
    assert run(["verify", str(claims_file(tmp_path, {"a": statement}))]) == status


def test_page_one_says_what_the_evidence_is_against(tmp_path):
    statements = {"false": "Limit(10**4*cos(1/N), N, oo) == pi", "true": "sin(x) <= 1"}
    ledger = verify(claims_file(tmp_path, statements), out=tmp_path / "out", time_limit=2)
    assert [one.data().get("doubted") for one in ledger.claims] == [True, None]
    text = (tmp_path / "out" / "proofs.tex").read_text()
    holds, wrong = re.search(r"What holds(.*)What is wrong(.*)How it was", text, re.S).groups()
    assert "true" in holds and "false" not in holds
    assert "speaks against" in wrong and "false" in wrong and "true" not in wrong
    assert r"$1 \cdot 10^{4}$" in text
    assert_compiles(tmp_path / "out")


def test_a_long_file_still_says_why_there_is_no_proof(tmp_path):
    ledger = verify(claims_file(tmp_path, {f"c{n}": f"pi < {n}" for n in range(4, 17)}))
    assert ledger.render().count("no certificate can hold pi") == 13


def test_all_faults_are_listed_at_once(tmp_path):
    path = claims_file(tmp_path, {"a": "tan(x) > 0", "b": "T(N) > 0", "c": TRUE, "d": "x >"})
    path.write_text(path.read_text() + '\n[quantities]\n"T(N)" = "hit bassic -N N"')
    with pytest.raises(InputError, match=r"3 faults: .*'T\(N\)'.*claim 'a'.*claim 'd'") as found:
        verify(path)
    assert str(found.value).count("T(N)") == 1


def test_the_papers_ids_bring_nothing_with_them(tmp_path):
    path = claims_file(tmp_path, {"theorem-4": TRUE, "equation-14": FALSE})
    data = json.loads(verify(path, out=tmp_path / "out").render("json"))
    assert data.keys() >= json.loads(verify("equation-14").render("json")).keys()
    proved, refuted = data["claims"]
    assert (proved["status"], proved["recorded_kernel"]) == ("proved", None)
    assert refuted["status"] == "refuted"
    assert not refuted.keys() & {"erratum", "severity", "correction"}
    assert check(tmp_path / "out" / "certificates").passed


def test_a_crash_leaves_one_claim_open(tmp_path, monkeypatch):
    judge = draft.judge
    monkeypatch.setattr(
        draft, "judge", lambda claim, s: judge(claim, s) if claim.statement.variables() else 1 / 0
    )
    crashed, proved = verify(claims_file(tmp_path, {"a": FALSE, "b": TRUE})).claims
    assert (crashed.status, proved.status) == ("open", "proved")
    assert "ZeroDivisionError" in crashed.evidence()


def test_a_proof_that_cannot_be_written_leaves_the_report(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "statement_latex", lambda *_: 1 / 0)
    verify(claims_file(tmp_path, {"a": TRUE}), out=tmp_path)
    assert "ZeroDivisionError" in (tmp_path / "proofs.tex").read_text()


def test_an_id_selects_a_claim_and_the_report_says_so(tmp_path):
    found = verify(claims_file(tmp_path, {"a": FALSE, "b": TRUE}), "b", out=tmp_path)
    assert [record.id for record in found.claims] == ["b"]
    assert "chosen from the file's 2" in (tmp_path / "proofs.tex").read_text()


def test_users_text_stays_text(tmp_path):
    statements = {f"../{HOSTILE}": TRUE, HOSTILE: FALSE, f"a{HOSTILE}": UNDEFINED}
    found = verify(claims_file(tmp_path, statements, HOSTILE, HOSTILE), out=tmp_path / "out")
    written = files(tmp_path)
    assert len(written) == 3
    assert sum(name.startswith("out/certificates/") for name in written) == 1
    for shown in (*map(found.render, ("text", "latex", "csv")), written["out/proofs.tex"].decode()):
        assert "\x1b" not in shown
    assert rb"\input" not in written["out/proofs.tex"]
    assert_compiles(tmp_path / "out")
    assert markdown([Block("paragraph", literal("$a$ <b>"))], "x").endswith("\\$a\\$ \\<b\\>\n")


def test_file_names_differ_on_any_disk():
    ids = ["a", "A", "a/b", "a-b", "A-B", "..", ".", "con", "NUL.x", "é", "è", "x" * 300, "c:\\d"]
    names = list(file_names(ids).values())
    assert len({name.casefold() for name in names}) == len(ids)
    assert all(re.fullmatch(r"(?!con\.|nul\.)[a-z0-9][a-z0-9+.-]{,99}", name) for name in names)


def test_a_refuted_claims_smaller_range_has_its_certificate_apart(tmp_path):
    path = claims_file(tmp_path, {"a": "N**2 >= N + 1"})
    path.write_text(path.read_text() + '\nfor = "N >= 0"')
    verify(path, out=(out := tmp_path / "out"), time_limit=10)
    assert set(files(out)) == {"proofs.tex", "corrected/a.json"}
    (replayed,) = check(out / "corrected").certificates
    assert replayed.accepted and "N >= 2" in replayed.detail


def test_no_certificate_of_an_earlier_run_is_left(tmp_path):
    out = tmp_path / "out"
    verify(claims_file(tmp_path, {"a": TRUE, "b": TRUE, "c": TRUE}), out=out)
    (out / "certificates" / "mine.json").write_text("{}")
    verify(claims_file(tmp_path, {"a": FALSE, "c": TRUE}), out=out)
    assert set(files(out)) == {"proofs.tex", "certificates/c.json", "certificates/mine.json"}


@pytest.mark.parametrize("name", ["proofs.tex", "certificates/a.json"])
def test_a_file_that_was_edited_stops_the_run_before_any_search(tmp_path, monkeypatch, name):
    verify(claims_file(tmp_path, {"a": TRUE}), out=(out := tmp_path / "out"))
    (out / name).write_text("mine")
    before = files(out)
    monkeypatch.setattr(draft, "judge", lambda *_: pytest.fail("a search began"))
    with pytest.raises(InputError, match="was changed"):
        verify(claims_file(tmp_path, {"b": TRUE}), out=out)
    assert files(out) == before


def test_the_claims_file_is_never_replaced(tmp_path):
    path = claims_file(tmp_path, {"a": TRUE}).rename(tmp_path / "proofs.tex")
    with pytest.raises(InputError, match="an input"):
        verify(path, out=tmp_path)


@pytest.mark.parametrize("failing", range(1, 5))
def test_a_failure_while_writing_changes_nothing(tmp_path, monkeypatch, failing):
    verify(claims_file(tmp_path, {"a": TRUE}), out=(out := tmp_path / "out"))
    before, replace, calls = files(out), os.replace, []

    def flaky(*paths):
        calls.append(paths)
        if len(calls) == failing:
            raise OSError(28, "No space left on device")
        replace(*paths)

    monkeypatch.setattr(os, "replace", flaky)
    with pytest.raises(InputError, match="No space"):
        verify(claims_file(tmp_path, {"b": TRUE}), out=out)
    assert files(out) == before


@pytest.mark.skipif(not shutil.which("coqc"), reason="no Coq")
def test_coq_judges_each_certificate_and_its_files_are_kept(tmp_path):
    path, out = claims_file(tmp_path, {'a *) "': TRUE, "theorem-4": FALSE}), tmp_path / "out"
    data = json.loads(verify(path, coq=True, out=out).render("json"))
    assert [claim["kernel"] for claim in data["claims"]] == ["closed", None]
    assert "_CoqProject" in files(out)
    verify(path, out=out)
    assert {Path(name).suffix for name in files(out)} == {".tex", ".json"}


def test_the_example(tmp_path):
    records = {one.id: one for one in verify(EXAMPLE, out=tmp_path, time_limit=10).claims}
    refuted = {id: one.verdict.failure() for id, one in records.items() if one.status == "refuted"}
    assert {id: failure["at"] for id, failure in refuted.items()} == {
        "remark-3": {"N": "4", "a": "1"},
        "corollary-8": {"N": "2"},
        "remark-12": {"N": "5"},
    }
    others = {id: one.status for id, one in records.items() if id not in refuted}
    assert {others.pop(id) for id in ("corollary-7", "corollary-10")} <= {"proved", "consistent"}
    assert set(others.values()) == {"proved"}
    assert check(tmp_path / "certificates").passed
    text = (tmp_path / "proofs.tex").read_text()
    labels = re.findall(r"\\label\{(.*?)\}", text)
    assert len(set(labels)) == len(labels)
    assert set(re.findall(r"\\ref\{(.*?)\}", text)) <= set(labels)
    assert text.count("Write $\\mathit{Duration}") == 1  # two claims rest on its formula
    assert text.index("Erratum~3") < text.index(r"\begin{statement}")
    assert_compiles(tmp_path)
