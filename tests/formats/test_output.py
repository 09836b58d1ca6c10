import os

import pytest

from exacthm import InputError, passage
from exacthm.formats import latex
from exacthm.formats.files import write_atomically
from exacthm.formats.render import render
from exacthm.formats.report import Report
from tests.helpers import compile_tex, needs_tex

NASTY = ["=cmd()", r"\input{x} $_^#%&~", "\x1b[31m", "[1]", "λ → 雨"]


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    path = write_atomically(tmp_path / "a.tex", "old")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        write_atomically(path, "new")
    assert [p.read_text() for p in tmp_path.iterdir()] == ["old"]


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to("real")
    write_atomically(tmp_path / "link", "new")
    assert (tmp_path / "real").read_text() == "new"


def test_labels_stay_text():
    report = Report({}, header=["label"], rows=[[label] for label in NASTY])
    assert "\x1b" not in render(report, "text")
    assert "\n'=cmd()" in render(report, "csv")
    assert r"\input" not in render(report, "latex") + latex.notebook(report)


@needs_tex
def test_latex_output_compiles(tmp_path):
    parts = [
        render(Report({}, header=["label"], rows=[[label] for label in NASTY]), "latex"),
        "",
        passage("basic", N=3, d=1, moments=3).render("latex"),
    ]
    (tmp_path / "a.tex").write_text(latex.document(parts))
    compile_tex(tmp_path, "a.tex")
