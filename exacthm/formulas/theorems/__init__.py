"""A certificate about a program as a theorem with its proof, in LaTeX."""

import re
from collections.abc import Mapping
from typing import Any

from exacthm.checker.certificate import CHAIN_VERSION
from exacthm.checker.chains.statement import ChainStatement
from exacthm.checker.programs import ProgramStatement, term
from exacthm.checker.terms import names_in
from exacthm.formulas.theorems.arguments import Arguments
from exacthm.formulas.theorems.chains import chain_theorem
from exacthm.formulas.theorems.drift import Drift, Potential
from exacthm.formulas.theorems.model import Model
from exacthm.formulas.theorems.notation import Notation
from exacthm.formulas.theorems.proof import Proof
from exacthm.formulas.theorems.solution import Solution
from exacthm.prover.writing.theorem import guards


def program_latex(certificate: Mapping[str, Any]) -> str:
    """For a certificate that the checker accepts."""
    is_chain, cases = certificate["version"] == CHAIN_VERSION, certificate["proof"]["cases"]
    program = (ChainStatement.of_data if is_chain else ProgramStatement.read)(
        certificate["statement"]
    )
    pieces = (one for case in cases for one in case.get("pieces", ()))
    values = (x for one in pieces for x in one.get("values", {}).values())
    notation = Notation(
        {*program.constants(), *program.state_names}, program.names() | names_in(*map(term, values))
    )
    arguments = Arguments(certificate, notation)
    if isinstance(program, ChainStatement):
        theorem, proof = chain_theorem(program, cases, arguments)
    else:
        model = Model(program, notation)
        theorem = list(model.theorem())
        pairs = list(zip(program.cases, cases, strict=True))
        exact = [Solution(model, case, own) for case, own in pairs if case.claims[0].op == "=="]
        bounds = [Potential(model, case, own) for case, own in pairs if case.claims[0].op != "=="]
        parts = [Proof(model, exact, arguments)] if exact else []
        parts += (Drift(model, one, arguments) for one in bounds)
        proof = [line for part in parts for line in ("", *part.lines())][1:]
    kinds, lemmas = arguments.stated()
    if harmonic := _harmonic([*theorem, *proof], notation):
        (theorem if _harmonic(theorem, notation) else proof).append(harmonic)
    lines = [
        "% Proved by exacthm, by a certificate. Needs amsmath, and uses amsthm if loaded.",
        *guards(["theorem", *kinds]),
        *lemmas,
        r"\begin{theorem}\sloppy",
        *theorem,
        r"\end{theorem}",
        r"\begin{proof}\sloppy",
        *proof,
        r"\end{proof}",
    ]
    return notation.finished("\n".join(lines))


def _harmonic(lines: list[str], notation: Notation) -> str:
    """The definition of the harmonic numbers, if these lines have any."""
    if "H_{" not in (text := " ".join(lines)):
        return ""
    j, n = notation.dummy, notation.letter("classical 1", "nuvw")
    words = rf"Here $H_{{{n}}} = \sum_{{{j}=1}}^{{{n}}} 1/{j}$"
    if not re.search(r"\}\^\{\([0-9]+\)\}", text):
        return f"{words}."
    m = notation.letter("classical 2", "muvw")
    return rf"{words} and $H_{{{n}}}^{{({m})}} = \sum_{{{j}=1}}^{{{n}}} 1/{j}^{{{m}}}$."
