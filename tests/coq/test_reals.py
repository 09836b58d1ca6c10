"""Theorems with exp, log and sqrt are about Coq's own real functions."""

from functools import partial

import pytest

from exacthm.coq import linking
from exacthm.coq.export import proof_text
from exacthm.coq.kernel import ask_coq
from tests.checker.test_certificates import NOTHING, forged
from tests.checker.test_real_functions import FORGERIES
from tests.prover.test_elementary import CLIMB
from tests.prover.textbook import proved

pytestmark = pytest.mark.xdist_group("coq")


def test_proofs_are_closed_on_the_axioms_of_the_reals(space):
    statements = [
        (f"{CLIMB} <= 7*N*log(N)", "N >= 2"),
        ("sqrt(x)/(1 - exp(-x)) > log(1/(1 + x))", "x > 0"),
        ("(N/E)**N > 0", "N >= 1"),  # which cites no fact
    ]
    verdicts = ask_coq(space, [proved(*pair).certificate for pair in statements])
    assert [(one.kernel, bool(one.axioms)) for one in verdicts] == [("closed", True)] * 3


def test_coq_itself_rejects_a_term_outside_its_domain(space, monkeypatch):
    monkeypatch.setattr(linking, "proof_text", partial(proof_text, credulous=True))
    names = ("log of 0", "root of a negative", "exp at 1")
    honest = forged("log(x) == log(x)", ["x > 0"], NOTHING, ["fact(0)", "0"])
    try:
        verdicts = ask_coq(space, [honest, *(FORGERIES[name] for name in names)])
    finally:
        linking._proof.cache_clear()
    assert [one.kernel for one in verdicts] == ["closed", "rejected", "rejected", "rejected"]
