"""A certificate as a theorem with its proof, in LaTeX."""

from collections.abc import Mapping
from typing import Any

from exacthm.checker.certificate import has_quantities
from exacthm.checker.terms import Statement
from exacthm.checker.trusted import arities
from exacthm.formulas.theorems.models import Theorem, notation_for
from exacthm.formulas.theorems.notation import Notation
from exacthm.formulas.theorems.quantities import quantity_latex
from exacthm.prover.writing.document import Document
from exacthm.prover.writing.theorem import guards, theorem_latex


def program_latex(certificate: Mapping[str, Any]) -> str:
    """For a certificate about a model that the checker accepts."""
    theorem = Theorem(certificate, notation_for([certificate]))
    stated, proof = list(theorem.model.theorem()), theorem.proof()
    kinds, lemmas = theorem.lemmas()
    if harmonic := theorem.notation.harmonic([*stated, *proof]):
        (stated if theorem.notation.harmonic(stated) else proof).append(harmonic)
    lines = [
        "% Proved by exacthm, by a certificate. Needs amsmath, and uses amsthm if loaded.",
        *guards(["theorem", *kinds]),
        *lemmas,
        r"\begin{theorem}\sloppy",
        *stated,
        r"\end{theorem}",
        r"\begin{proof}\sloppy",
        *proof,
        r"\end{proof}",
    ]
    return theorem.notation.finished("\n".join(lines))


def statement_latex(certificate: Mapping[str, Any], document: Document | None = None) -> list[str]:
    """For an ordinary statement, which may name a user's quantities."""
    document = document or Document()
    if has_quantities(certificate):
        return quantity_latex(certificate, document)
    names = Statement.read(certificate["statement"], arities()).variables()
    return Notation(names, (), document).introduced(theorem_latex(certificate, document))
