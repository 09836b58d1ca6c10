"""Coq's verdict is Coq's own."""

import copy
import json
from functools import partial
from pathlib import Path

import pytest

from exacthm import InputError, check, prove, verify
from exacthm.checker.terms import Statement
from exacthm.cli import run
from exacthm.coq import library, linking
from exacthm.coq.export import proof_text
from exacthm.coq.kernel import ask_coq, audited
from exacthm.coq.statements import definition
from exacthm.coq.verdicts import KernelVerdict
from exacthm.paper.verifying.ledger import library as lemmas
from tests.checker.test_certificates import NOTHING, after, forged, over
from tests.prover.textbook import TRUE, proved

pytestmark = pytest.mark.xdist_group("coq")
SUM = "Sum(binomial(N, j), (j, 0, N)) == 2**N"
ABSURD = {"rule": "absurd"}
ONE_IS_TWO = forged(
    "1 == 2",
    ["N >= 0"],
    {
        "rule": "cases",
        "if": "Sum(N0, (N, 1, 1)) <= 3/2",
        "then": after(over("N0", "2", "2", proof=ABSURD)),
        "else": after(over("N0", "0", "0", proof=ABSURD)),
    },
    ["-fact(1) + fact(2) + 1/2", "-fact(2)", "fact(1) - fact(3) + 3/2", "-fact(2)"],
)
EMPTY_LIMIT = forged(
    "2**N == 0",
    ["N >= 0", "N <= 100"],
    {"rule": "limit", "bound": "1", "from": "101", "then": ABSURD},
    ["-fact(1) + fact(2) + 1"],
    limit={"variable": "N", "order": 5, "fixed": []},
)


@pytest.fixture(autouse=True)
def no_remembered_exports():
    yield
    linking._proof.cache_clear()


def tampered(certificate, **changes):
    return copy.deepcopy(certificate) | {"statement": certificate["statement"] | changes}


def forged_limits():
    """Sound proofs, each under a stronger statement."""
    vanishing = prove("Limit(1/N, N, oo) == 0").certificate
    bounded, one_sided = (prove(text).certificate for text in ("N == O(N)", "-N <= O(1)"))
    about_n = {"variable": "N", "fixed": []}
    return [
        tampered(vanishing, claim=["1/N >= 0"], limit=about_n | {"gap": "diverges"}),
        tampered(bounded, limit=about_n | {"error": "1"}),
        tampered(one_sided, claim=["-N == 0"]),
    ]


def test_the_whole_library_compiles(space):
    space.compile(library.sources())
    assert all(space.outcomes[module].ok for module in library.sources())


def test_the_papers_certificates_assume_what_they_are_known_to(space):
    """One of each kind: about the walks, from the premise, and about the reals."""
    ids = ("theorem-4", "remark-2", "remark-12/limit-ends")
    walks, fluid, real = ask_coq(space, [lemmas().certificate(id) for id in ids])
    assert walks == KernelVerdict("closed")
    assert fluid == KernelVerdict("premises", ("ethier-kurtz",))
    assert (real.kernel, len(real.axioms)) == ("closed", 5)


def test_a_users_proof_is_closed_and_its_files_are_kept(space, tmp_path, capsys):
    # Names that mean something to Coq or to the exported file.
    prove("Qed**2 + forall**2 + λ**2 >= 2*Qed*forall", out=tmp_path / "c.json")
    out = tmp_path / "coq"
    assert (
        run(["check", str(tmp_path / "c.json"), "--coq", "--out", str(out), "--format", "json"])
        == 0
    )
    (one,) = json.loads(capsys.readouterr().out)["certificates"]
    assert (one["accepted"], one["kernel"]) == (True, "closed")
    (stated,) = out.glob("Exported/Certificate_*.v")
    assert '"Qed" ^ 2 + "forall" ^ 2 + "λ" ^ 2 >= 2 * "Qed" * "forall"' in stated.read_text()
    listed = (out / "_CoqProject").read_text().splitlines()[2:]
    assert sorted(listed) == sorted(str(p.relative_to(out)) for p in out.rglob("*.v"))


def test_each_kind_of_textbook_proof_is_closed(space):
    chosen = [kind[0] for kind in TRUE.values()] + [TRUE["harmonic numbers and products"][-1]]
    verdicts = ask_coq(space, [proved(*pair).certificate for pair in chosen])
    assert verdicts == [KernelVerdict("closed")] * len(chosen)


def test_coq_itself_rejects_forgeries(space, monkeypatch):
    """With every check of ours switched off, each gets as far as Coq."""
    monkeypatch.setattr(linking, "proof_text", partial(proof_text, credulous=True))
    honest = prove(SUM, "N >= 0").certificate
    forgeries = [
        tampered(honest, claim=[SUM.replace("2**N", "3**N")]),
        forged("x/x == 1", [], NOTHING, ["x", "0"]),
        forged("0/x == 0", [], NOTHING, ["x", "0"]),  # true of Coq's division
        forged("x >= 1", ["x > 0"], NOTHING, ["fact(0)"]),
        ONE_IS_TWO,
        EMPTY_LIMIT,
        *forged_limits(),
        tampered(
            proved(*TRUE["quotients of powers"][0]).certificate, **{"for": ["r >= 1", "N >= 1"]}
        ),
        tampered(proved(*TRUE["series"][3]).certificate, **{"for": ["-1 <= x < 1"]}),
    ]
    control, *verdicts = ask_coq(space, [honest, *forgeries])
    assert control == KernelVerdict("closed")
    for verdict in verdicts:
        assert verdict.kernel == "rejected"
        assert verdict.reason.startswith("Exported/Proof_")


def test_a_proof_of_something_else_is_rejected(space, monkeypatch):
    """The exporter is not trusted: here it hands over a sound proof of another statement."""
    honest = prove(SUM, "N >= 0").certificate
    monkeypatch.setattr(linking, "proof_text", lambda *_: proof_text(honest, {}))
    (verdict,) = ask_coq(space, [tampered(honest, **{"for": []})])
    assert verdict.kernel == "rejected"
    assert verdict.reason.startswith("Exported/Certificate_")


def test_an_admitted_step_is_a_premise(space):
    modules = [
        space.add("Test", "Theorem theorem : True. Proof. exact I. Qed.\n"),
        space.add("Test", "Theorem theorem : False. Admitted.\n"),
    ]
    verdicts = audited(space, modules)
    assert [verdicts[module].kernel for module in modules] == ["closed", "premises"]


def test_the_meaning_of_a_statement_keeps_its_promises(coq):
    """Proved by hand, so that no exporter is involved."""
    data = {"claim": ["0/x == 0"], "for": [], "integers": []}
    limit = Statement.read(EMPTY_LIMIT["statement"], {})
    assert coq(f"""
From Coq Require Import String.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Certificates.Language.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope string_scope.
{definition("dividing", Statement.read(data, {}))}
{definition("bounded", limit)}
Goal forall (R : archiRealFieldType) q, ~ @holds R q dividing.
Proof. by move=> R q /(_ (fun=> 0%R) I) [[[[_ [_]]]]]; rewrite /= eqxx. Qed.
Goal forall (R : archiRealFieldType) q, ~ @holds R q bounded.
Proof.
move=> R q [_ [[p admitted] /(_ p admitted) [/(_ 101%:R%R) [far [[_ [_ [small _]]] _] large] _]]].
by have := le_trans large small; rewrite /= -pmulrn ler_nat.
Qed.
""").ok


def test_verify_runs_coq(space):
    claims = json.loads(verify("proposition-8", "remark-14", coq=True).render("json"))["claims"]
    assert {c["id"]: c["kernel"] for c in claims} == {"proposition-8": "closed", "remark-14": None}


def test_a_false_statement_in_the_library_is_never_accepted(space, monkeypatch):
    source = library.sources()["ExactHM.Statements"]
    false = source.replace("P x x = 0", "P x x = 1")
    assert false != source
    monkeypatch.setitem(library.sources(), "ExactHM.Statements", false)
    with pytest.raises(InputError, match=r"cannot build the library \(ExactHM/Paper/"):
        verify("proposition-8", coq=True)


def test_running_out_of_time_is_no_pass(space, tmp_path):
    prove(SUM, "N >= 0", out=tmp_path / "c.json")
    result = check(tmp_path, coq=True, time_limit=0.01)
    assert (result.certificates[0].kernel, result.passed) == ("rejected", False)
    assert "time_limit=" in result.notes[0]


@pytest.mark.parametrize("command", ["verify theorem-4", "check {}"])
def test_without_coq_one_line_says_how_to_get_it(command, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    certificate = Path(__file__).parents[2] / "proofs" / "certificates" / "theorem-4.json"
    assert run([*(word.format(certificate) for word in command.split()), "--coq"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "apt-get install coq" in line


def test_out_needs_coq(tmp_path, capsys):
    assert run(["check", str(tmp_path), "--out", str(tmp_path)]) == 2
    assert "--coq" in capsys.readouterr().err
