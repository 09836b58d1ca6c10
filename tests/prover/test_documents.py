"""A written proof says each thing once, and a lemma that is tidied says no more than was proved."""

import pytest

from exacthm import prove
from exacthm.checker.terms import Statement
from exacthm.formats.pages import Block
from exacthm.formats.statements import Typesetter
from exacthm.formulas.theorems import statement_latex
from exacthm.prover.writing.document import Document
from exacthm.prover.writing.idle import without_idle

FAIR = "W(N, a) = hit birth-death -N N --up 1/2 --down 1/2 --from a --to 0 --to N"


def lemma(claim, conditions, integers="a b z"):
    return Statement.read({"claim": [claim], "for": conditions, "integers": integers.split()}, {})


def test_only_a_lemma_that_says_as_much_is_cited():
    document = Document(stated=[(lemma("a*a >= a", ["a >= 1"]), "Lemma 1")])
    assert document.reference(lemma("a <= a*a", ["0 < a", "a <= b"])) == "Lemma 1"
    assert not document.reference(lemma("a*a >= a", ["a >= 0"]))
    assert not document.reference(lemma("a*a > a", ["a >= 1"]))
    assert not document.reference(lemma("a*a >= a", ["a >= 1"], integers=""))


@pytest.mark.parametrize(
    ("given", "integers", "left"),
    [
        (["0 < z", "z < a"], "a z", r"a \geq 2"),
        (["0 < z", "z < a"], "a", "a > 0"),
        (["1 <= z", "z <= 2*a - 3"], "a z", r"2\,a \geq 4"),
    ],
)
def test_an_idle_variable_leaves_just_the_conditions_for_it_to_exist(given, integers, left):
    tidied = without_idle(lemma("a >= 1", given, integers), [])
    assert Typesetter().relations(tidied.conditions) == [left]


def test_a_variable_stays_if_the_proof_names_it_or_it_cannot_be_eliminated():
    given = lemma("a >= 2", ["0 < z", "z < a"])
    assert without_idle(given, [Block("paragraph", "As $z > 0$.")]) == given
    even = lemma("a != 1", ["a <= 2*z", "2*z <= a"])
    assert without_idle(even, []) == even


def test_a_limit_is_one_proof_and_harmonic_numbers_are_defined():
    assert "lemma}" not in prove("Limit(2*(N - 1)/N, N, oo) == 2").render("latex")
    assert prove("harmonic(N) <= N", ["N >= 1"]).render("latex").count("Below, $H_") == 1


@pytest.mark.slow
def test_a_later_claim_cites_the_theorem_that_gave_its_formula():
    document, written = Document(), []
    for claim in ("W(N, a) == a*(N - a)", "W(N, a) <= N**2/4"):
        document = document.going_on(f"Theorem {len(written) + 1}")
        certificate = prove(claim, ["1 <= a <= N - 1"], let=[FAIR]).certificate
        written.append("\n".join(statement_latex(certificate, document)))
    first, second = written
    assert first.count(r"\begin{proof}") == 1 and r"\begin{definition}" in first
    assert "By Theorem 1," in second and r"\begin{definition}" not in second
