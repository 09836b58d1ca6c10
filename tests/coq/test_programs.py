"""Certificates about programs, against the chain that Coq defines from the commands."""

import json
from dataclasses import replace
from functools import cache, reduce
from operator import getitem

import pytest

from exacthm import check, passage
from exacthm.checker.certificate import FORMAT, PROGRAM_VERSION, check_certificate
from exacthm.checker.first_step import FirstStep
from exacthm.checker.programs import ProgramStatement, comparison
from exacthm.coq import library
from exacthm.coq.kernel import ask_coq
from exacthm.coq.programs import program_definition
from exacthm.coq.verdicts import KernelVerdict
from exacthm.prover.builder import Lemma, Library
from exacthm.prover.steps import ABSURD, by, pin

pytestmark = pytest.mark.xdist_group("coq")

ALWAYS = [[]]
NONE = {"rule": "absurd"}  # no state gets to this leaf


def variable(name, high, start):
    return {"name": name, "from": "0", "to": high, "start": start}


def update(weight, **values):
    return {"weight": weight, "set": values}


def command(guard, *updates):
    return {"guard": guard, "updates": list(updates)}


def split(test, then, otherwise):
    return {"rule": "cases", "if": test, "then": then, "else": otherwise}


def start(piece):
    return {"rule": "start", "piece": piece}


def target(of=()):
    return {"rule": "target", "to": 0, "of": list(of)}


def step(commands, following, avoid=(), cost=(0,), **descent):
    verdicts = {"to": [0], "avoid": list(avoid), "commands": commands, "cost": list(cost)}
    return {"rule": "step", **verdicts, "next": following, **descent}


def case(claims, conditions, pieces, first, known=(), ranked=True):
    facts = [{"claim": claim} for claim in known]
    proof = {"known": facts, "ranked": ranked, "pieces": pieces, "start": first}
    return {"claim": claims, "for": conditions}, proof


def outline(needed):
    """Algebra, with the values put in that a piece fixes."""
    if needed["claim"] == ["0 != 0"]:
        return ABSURD
    given = needed["for"]
    fixed = [text.split(" == ") for text in given if " == " in text]
    fixed += [("i", end) for end in ("0", "N") if {f"i >= {end}", f"i <= {end}"} <= set(given)]
    return reduce(lambda proof, pair: pin(*pair, proof), fixed, by())


def certified(variables, commands, question, integers, *cases, rates=False, rule=FirstStep):
    statement = {
        "program": {"rates": rates, "variables": variables, "commands": commands},
        "avoid": [],
        **question,
        "integers": integers,
        "cases": [claims for claims, _ in cases],
    }
    program, lemmas = ProgramStatement.read(statement), []
    proofs = json.loads(json.dumps([proof for _, proof in cases]))  # so that no leaf is shared
    for claims, proof in zip(program.cases, proofs, strict=True):
        for leaf, needed in rule(program, claims, proof).obligations():
            leaf["lemma"] = f"step {len(lemmas)}"
            lemmas.append(Lemma(leaf["lemma"], needed, outline(needed)))
    return {
        "format": FORMAT,
        "version": PROGRAM_VERSION,
        "id": "program",
        "statement": statement,
        "proof": {"rule": "first step", "cases": proofs},
        "assumes": [],
        "lemmas": [Library(lemmas).record(lemma.id) for lemma in lemmas],
    }


@cache
def ruin():
    """With ranks, a known fact, an avoided state, and two commands that are enabled at once."""
    moving = step([0, 0], [0, 0], [0], descent=[1, 1])
    ruined = {"rule": "avoided", "to": [0], "avoid": 0}
    everywhere = {
        "where": ["i >= 0", "i <= N"],
        "values": {"chance": "i/N", "first": "i*(N**2 - i**2)/(3*N)"},
        "rank": ["0", "i"],
        "proof": split("i < N", split("i > 0", moving, ruined), split("i > N", NONE, target())),
    }
    claims = ["probability == a/N", "conditional_mean == (N**2 - a**2)/3"]
    return certified(
        [variable("i", "N", "a")],
        [command([["i < N"]], update("1", i="i + 1")), command(ALWAYS, update("1", i="i - 1"))],
        {"to": [["i == N"]], "avoid": [["i == 0"]]},
        ["N", "a"],
        case(claims, ["a >= 1", "a <= N - 1"], [everywhere], start(0), known=["N >= 2"]),
    )


@cache
def decay():
    """With rates and no ranks. The cost of each stay is exponential, with mean 1/r."""
    values = {"chance": "1", "first": "i/r", "second": "i*(i + 1)/r**2"}
    moving = split("i >= 2", *(step([0], [piece], cost=[0, [0]]) for piece in (0, 1)))
    pieces = [
        {"where": ["i >= 1", "i <= N"], "values": values, "proof": moving},
        {"where": ["i >= 0", "i <= 0"], "values": values, "proof": target()},
    ]
    cost = [{"guard": ALWAYS, "value": "i"}, {"guard": [["i < 0"]], "value": "1/i"}]
    claims = ["mean == N/r", "variance == N/r**2"]
    return certified(
        [variable("i", "N", "N")],
        [command(ALWAYS, update("r*i", i="i - 1"))],
        {"to": [["i <= 0"]], "cost": cost},
        ["N"],
        case(claims, ["N >= 1", "r > 0"], pieces, start(0), ranked=False),
        rates=True,
    )


@cache
def climb():
    """With an assumed weight and a cost. The sum's index is the start's name; -i becomes -(2*k)."""
    values = {
        "chance": "1",
        "first": "c*(-i + N)/p + 0*Sum(i*k, (k, 1, 1))",
        "second": "c**2*(N - i)*(N - i + 1 - p)/p**2",
    }
    moving = split("i < N", step([0], [0, 0]), target())
    claims = ["mean == c*(N - 2*k)/p", "variance == c**2*(N - 2*k)*(1 - p)/p**2"]
    pieces = [{"where": ["i >= 0", "i <= N"], "values": values, "proof": moving}]
    return certified(
        [variable("i", "N", "2*k")],
        [command(ALWAYS, update("p", i="i + 1"), update("1 - p") | {"assumed": True})],
        {"to": [["i >= N"]], "cost": [{"guard": ALWAYS, "value": "c"}]},
        ["N", "k"],
        case(claims, ["k >= 0", "2*k <= N", "p > 0", "c > 0"], pieces, start(0), ranked=False),
    )


def at(x, y, proof, rank, **values):
    piece = {"where": [f"x == {x}", f"y == {y}"], "rank": [rank], "proof": proof}
    return piece | ({"values": values} if values else {})


def swapping(*cases, rule=FirstStep):
    """From (0, 1), swap the two with chance p, or else stick at (0, 0). One weight is 0."""
    updates = update("p", x="y", y="x"), update("1 - p", y="0"), update("0", x="7")
    return certified(
        [variable("x", "1", "0"), variable("y", "1", "1")],
        [command([["y == 1"]], *updates)],
        {"to": [["x == 1"]], "of": [{"guard": ALWAYS, "value": "3*x + y"}]},
        [],
        *cases,
        rule=rule,
    )


@cache
def swap():
    """In two cases: one with a piece that is lost, and one that surely arrives."""
    risky = [
        at(0, 1, step([0], [1, 2, None], descent=[0, 0]), "1", chance="p", first="p", second="p"),
        at(1, 0, target([0]), "0", chance="1", first="0", second="0"),
        at(0, 0, step([[0]], []), "0"),
    ]
    sure = [
        at(0, 1, step([0], [1, None, None], descent=[0, 0]), "1", chance="1", final="3"),
        at(1, 0, target([0]), "0", chance="1", final="3"),
    ]
    return swapping(
        case(
            ["probability == p", "conditional_variance == 0"], ["p > 0", "p < 1"], risky, start(0)
        ),
        case(["at_target == 3"], ["p == 1"], sure, start(0)),
    )


def test_true_formulas_are_closed(space):
    certificates = [ruin(), decay(), climb(), swap()]
    for certificate in certificates:
        check_certificate(certificate)
    assert ask_coq(space, certificates) == [KernelVerdict("closed")] * 4


def test_check_asks_coq(space, tmp_path):
    path = tmp_path / "decay.json"
    path.write_text(json.dumps(decay()))
    (one,) = json.loads(check(path, coq=True).render("json"))["certificates"]
    assert (one["accepted"], one["kernel"]) == (True, "closed")


def changed(certificate, path, value):
    """`path` leads to one field, as in "statement cases 0 for"."""
    certificate = json.loads(json.dumps(certificate))
    *way, last = (int(key) if key.isdigit() else key for key in path.split())
    reduce(getitem, way, certificate)[last] = value
    return certificate


class Credulous(FirstStep):
    """It lets a step lead from a piece with no values to one that has them."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.pieces = [piece._replace(is_lost=True) for piece in self.pieces]


def never_arriving():
    """Its lemmas are true, and its claim is false."""
    pieces = [at(0, 1, step([0], [1, None, None]), "1"), at(1, 0, target([0]), "0", chance="1")]
    return swapping(case(["probability == 0"], ["p == 1"], pieces, start(0)), rule=Credulous)


def test_coq_itself_rejects_a_forgery_of_each_kind(space):
    program, piece = "statement program", "proof cases 0 pieces 0"
    forgeries = {
        "range": changed(ruin(), f"{program} variables 0 to", "N - 1"),
        "start": changed(ruin(), f"{program} variables 0 start", "a + 1"),
        "guard": changed(ruin(), f"{program} commands 0 guard", [["i < N - 1"]]),
        "update": changed(ruin(), f"{program} commands 0 updates 0 set", {"i": "i + 2"}),
        "target": changed(ruin(), "statement to", [["i == N"], ["i == 1"]]),
        "avoided": changed(ruin(), "statement avoid", []),
        "rank": changed(ruin(), f"{piece} rank", ["0", "0"]),
        "known": changed(ruin(), "proof cases 0 known 0 claim", "N >= 3"),
        "sum of weights": changed(decay(), f"{program} rates", False),
        "cost": changed(decay(), "statement cost 0 value", "1"),
        "assumption": changed(climb(), f"{program} commands 0 updates 1 assumed", False),
        "formula": changed(climb(), "statement cases 0 claim 1", "variance == 0"),
        "weight of 0": changed(swap(), f"{program} commands 0 updates 2 weight", "p"),
        "prize": changed(swap(), "statement of 0 value", "x"),
        "lost piece": never_arriving(),
    }
    for kind, verdict in zip(forgeries, ask_coq(space, list(forgeries.values())), strict=True):
        assert verdict.kernel == "rejected", kind
        assert "the lemmas are not what this program and formula need" in verdict.reason, kind


def test_a_lemma_that_is_missing_does_not_export(space):
    (verdict,) = ask_coq(space, [ruin() | {"lemmas": ruin()["lemmas"][1:]}])
    assert verdict.reason == "it does not export: it cites 'step 0' without proving it"


HEADER = """
From Coq Require Import String.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Certificates.Language Certificates.ProgramLanguage.
Local Open Scope string_scope.
"""


def test_coq_refuses_a_guard_that_divides(coq):
    program = ProgramStatement.read(ruin()["statement"])
    dividing = replace(program, target=((comparison("1/i == 0"),),))
    lines = [
        HEADER,
        program_definition("plain", program),
        program_definition("dividing", dividing),
        "Definition formed s := well_formed (program_of s) (integer_names s).",
        "Goal formed plain && ~~ formed dividing. Proof. by vm_compute. Qed.",
    ]
    outcome = coq("\n".join(lines))
    assert outcome.ok, outcome.output


RACE = """
dtmc
module race
  x : [0..3] init 1;
  y : [0..3] init 0;
  [] x < 3 -> 1/(x + 2) : (x' = x + 1) + (x + 1)/(x + 2) : (x' = y) & (y' = x);
  [] y < 3 & x > 0 -> (y' = y + 1);
endmodule
"""


def test_coq_computes_our_law_of_the_time(coq, tmp_path):
    """Two commands may be enabled at once, and one assigns two variables at once."""
    (path := tmp_path / "race.prism").write_text(RACE)
    pmf = passage(path, to="x = 3", avoid="y = 3", steps=5).pmf
    assert len(set(pmf)) > 3
    jump = update("1/(x + 2)", x="x + 1"), update("(x + 1)/(x + 2)", x="y", y="x")
    commands = [command([["x < 3"]], *jump), command([["y < 3", "x > 0"]], update("1", y="y + 1"))]
    variables = [variable("x", "3", "1"), variable("y", "3", "0")]
    statement = {
        "program": {"rates": False, "variables": variables, "commands": commands},
        "to": [["x == 3"]],
        "avoid": [["y == 3"]],
        "integers": [],
        "cases": [{"claim": ["probability == 0"], "for": []}],
    }
    ours = "; ".join(f"fracq (Posz {chance.p}, Posz {chance.q})" for chance in pmf)
    lines = [
        HEADER,
        program_definition("race", ProgramStatement.read(statement)),
        "Local Open Scope ring_scope.",
        "Definition law t := let: (none, P, p) := (fun _ _ => 0 : rat, program_of race, fun=> 0) in",
        "  arriving none P p (fun _ _ => 1) t (start none P p).",
        f"Goal mkseq law {len(pmf)} == [:: {ours}].",
        "Proof. by rewrite /law /arriving /total_weight unlock; vm_compute. Qed.",
    ]
    outcome = coq("\n".join(lines))
    assert outcome.ok, outcome.output


def test_the_meaning_rests_on_no_proof():
    source = library.sources()["ExactHM.Certificates.ProgramLanguage"]
    ours = [module for module in library.required(source) if module.startswith("ExactHM")]
    assert ours == [library.COMPATIBILITY, "ExactHM.Definitions", "ExactHM.Certificates.Language"]
    assert "Proof." not in source
