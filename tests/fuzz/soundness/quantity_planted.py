"""For each check on quantities: a false statement that only it rejects, and a fault that undoes it."""

from exacthm.checker.quantities import model_of
from exacthm.prover.steps import by, use
from tests.fuzz.soundness.chain_forger import command, eigenfunction, induction, triangular
from tests.fuzz.soundness.chain_planted import HALVE, STILL
from tests.fuzz.soundness.string_forger import averaging, drift, lumping_of, of_chain
from tests.fuzz.soundness.string_planted import CLIMBING, FADING, SWAPPING, waiting

_P = {"sample": {"p": "1/2"}, "conditions": ["p > 0", "p < 1"]}
WAITING = waiting("mean == 1/p", "p", **_P)
TWO = waiting("mean == 2")


def about(claim, given, *steps, head="T p", measure="mean", conditions=(), integers="", **more):
    """`head` has the name and the parameters. By default the proof cites the one fact."""
    name, *parameters = head.split()
    quantity = {"name": name, "parameters": parameters, "measure": measure, **more}
    statement = {"claim": [claim], "for": list(conditions), "integers": list(integers)}
    return {
        "statement": statement | {"quantities": [quantity]},
        "proof": by(*steps or [use("fact")]),
        "facts": [{"quantity": name, "ids": ["fact"], "certificate": given}],
    }


def _stated(draft, **keys):
    return draft | {"statement": draft["statement"] | keys}


def _assuming(draft):
    """Its stay is assumed not to be negative."""
    ((_, stay),) = (one["updates"] for one in draft["statement"]["program"]["commands"])
    stay["assumed"] = True
    return draft


_BOTH = waiting("mean == 3", "1/3", seconds=(0, 15))
_BOTH["statement"]["cases"][0]["claim"].append("variance == 6")
_DYING = of_chain(
    triangular(
        [command("2*x: 0")],
        "-2*x",
        second=("-2", "1", [0]),
        rates=True,
        lies={"second 0": {"top": True}},
    )
)
# For each: the draft, the module, a text in it, and what replaces that text.
FORGERIES = {
    "a fact about another model": (
        about("T(p) == 2", TWO, model=model_of(_BOTH["statement"])),
        *("quantities", 'model_of(certificate["statement"]) != data["model"]', "False"),
    ),
    "a fact about another measure": (
        about("T(p) == 6", _BOTH),
        *("quantities", "if claim.left.text == ", "if claim.left.text or "),
    ),
    "a fact outside its conditions": (
        about("T(2) == 1/2", WAITING, use("fact", p="2")),
        *("quantities", "list(map(written, case.conditions))", "[]"),
    ),
    "a fact about integers, at a real": (
        about("T(p) == 2", _stated(TWO, integers=["p"])),
        *("quantities", "list(proved.integers)", "[]"),
    ),
    "a bound for a formula": (
        about("T(p) == 3", waiting("mean <= 3")),
        *("quantities", "_replace(left=value)", '_replace(left=value, op="==")'),
    ),
    "a constant that is no parameter": (
        about("T(a) == 3", WAITING, use("fact", p="1/3"), head="T a"),
        *("quantities", "{*proved.constants(), *proved.integers}", "set()"),
    ),
    "one of several eigenvalues": (
        about("T(p) == 1", of_chain(eigenfunction(HALVE, "eigenvalue == 1")), measure="eigenvalue"),
        *("quantities", ' - {"eigenvalue"}', ""),
    ),
    "an assumed weight": (
        about(
            "T(2) == 1/2",
            _assuming(waiting("mean == 1/p", "p", sample={"p": 1}, conditions=["p > 0"])),
            use("fact", p="2"),
        ),
        *("quantities", "proved.has_assumptions", "False"),
    ),
    "a quantity taken for an integer": (
        about(
            "Sum(1, (k, bit(p, a), bit(p, a))) == 1", waiting("mean == 3/2", "2/3"), head="bit p a"
        ),
        *("shape", "text in RESERVED", "False"),
    ),
    "a fact of the paper": (
        about("H(1, 2, 0) == 0", TWO, use("arrived", N="1", s="2"), head="H N s a"),
        *("quantities", "for name in assumes", "for name in ()"),
    ),
    "a condition that only the paper's quantity meets": (
        about(
            *("1 == 0", TWO, use("fact", N="2", a="0", p="0")),
            head="reach N a p",
            conditions=["reach(2, 0, 0) == 1"],
        ),
        *("quantities", "part.text in quantities", "False"),
    ),
    "the eigenvalue for its gap": (
        about("T(p) == 3/4", FADING, measure="gap"),
        *("quantities", "if self.measure == GAP", "if False"),
    ),
    "a gap below 1, with rates": (
        about("T(p) == 3", _DYING, measure="gap"),
        *("quantities", "0 if proved.has_rates else 1", "1"),
    ),
    "a fact with no proof": (
        about("T(p) == 3", waiting("mean == 3") | {"cheats": True}),
        *("certificate", 'for fact in certificate["facts"]', "for fact in ()"),
    ),
}
TRUE = [
    about("T(p) == 2", TWO),
    about("p*T(p) == 1", WAITING, conditions=_P["conditions"]),
    about("T(1/2) < T(1/3)", WAITING, use("fact", p="1/2"), use("fact", p="1/3")),
    about("T(p) <= 7", _BOTH, measure="variance"),
    about("T(p) >= 1", of_chain(induction(STILL, "x", "x", "1")), measure="after"),
    about("H(N, s, a) > 5", lumping_of(CLIMBING), head="H N s a"),
    about("T(p) == 1/4", FADING, measure="gap"),
    about("T(p) == 2", _DYING, measure="gap"),
    about("T(p) < 1", lumping_of(SWAPPING, rate="1", fitness=[]), measure="long_run"),
    about("T(p) <= 5", averaging("mean <= 4", 0, 4, 4)),
    about("T(N) >= 1", drift("mean >= 1", 0, 1, 1, slope="1"), head="T N", integers="N"),
]
