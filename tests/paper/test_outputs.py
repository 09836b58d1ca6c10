import re
from contextlib import nullcontext
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest

import exacthm
from tests.helpers import compile_tex, needs_tex

pytestmark = pytest.mark.xdist_group("paper")  # one process works out the ledger once
ROOT = Path(__file__).parents[2]


def in_this_process(count):
    """So that the simulations are shared with the other tests. CI runs the real pool."""

    def submit(function, *arguments):
        return SimpleNamespace(result=lambda: function(*arguments))

    return nullcontext(SimpleNamespace(submit=submit))


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    out = tmp_path_factory.mktemp("paper")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(import_module("exacthm.paper.outputs"), "process_pool", in_this_process)
        return out, exacthm.paper(out)


def test_committed_files_are_fresh(written):
    out, paths = written
    for path in paths:
        committed = ROOT / path.relative_to(out)
        if path.parent.name == "figures":
            assert path.read_bytes()[:4] == committed.read_bytes()[:4]
        else:
            assert path.read_text() == committed.read_text(), "run make paper"


@needs_tex
def test_tables_compile_and_fit_the_page(written):
    compile_tex(written[0] / "tables", "tables.tex")


@needs_tex
def test_proofs_compile_as_one_document(written):
    compile_tex(written[0] / "proofs", "proofs.tex")


def test_links_between_proof_pages_resolve(written):
    for page in (written[0] / "proofs").rglob("*.md"):
        for link in re.findall(r"\]\(([^)]+\.(?:md|json))\)", page.read_text()):
            assert (page.parent / link).exists(), (page, link)
