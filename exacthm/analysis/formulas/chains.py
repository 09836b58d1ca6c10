"""The formulas that answer one question about a whole chain, with their proof."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Generic

import sympy
from sympy import Expr

from exacthm.analysis.asking.open_chains import OpenChain
from exacthm.analysis.asking.proofs import Proof
from exacthm.analysis.formulas.answers import (
    LUMPED,
    UNCOMPARED,
    Formulas,
    advising_numbers,
    exact,
    proof_on_demand,
    required_proof,
    searched,
    unasked_proof,
)
from exacthm.analysis.formulas.comparison import agrees, value_or_none
from exacthm.checker.versions import STRINGS_VERSION
from exacthm.errors import NoFormulaError, Rejected
from exacthm.formats.text_files import PathLike
from exacthm.formulas.chains.cases import Case, Found, Theorem, theorem
from exacthm.formulas.chains.space import Space
from exacthm.formulas.evaluation import Point
from exacthm.formulas.strings.lumping import lumped
from exacthm.prover.steps import Step
from exacthm.wording import option


@dataclass(frozen=True)
class ChainQuestion(Generic[Found]):
    """`solve` finds a solution, and `values` reads off the formulas that are shown.

    `difference` holds those against an exact solve at a point, and names one that is wrong.
    `no_proof` says why a certificate could not state what is shown, if it could not.
    """

    chain: OpenChain
    method: str
    solve: Callable[[Space], Found]
    values: Callable[[Theorem[Found]], Mapping[str, Expr]]
    difference: Callable[[Mapping[str, Expr], Point], str | None]
    no_proof: str = ""
    is_proved_unasked: bool = True  # False if what is shown only follows from the certificate
    lifted_notes: tuple[str, ...] = ()  # what a certificate about the strings still leaves out

    def formulas(self, out: PathLike | None, seconds: float) -> Formulas:
        """`out` receives the certificate."""
        if out is not None and self.no_proof:
            raise NoFormulaError(self.no_proof, f"leave out {option('certificate')}")
        found = searched(partial(self._formulas, out is not None, seconds), out, seconds)
        if found.proof is not None or self.no_proof or not self.is_proved_unasked:
            return found
        return found._replace(proof=proof_on_demand(lambda: self._proof(self._theorem()), seconds))

    def _theorem(self) -> Theorem[Found]:
        chain = self.chain
        with advising_numbers(chain.cure):
            return theorem(Space.of(chain.draft, chain.given, chain.has_all_states), self.solve)

    def _proof(self, found: Theorem[Found]) -> Step:
        """About the strings themselves, if their lumping can be proved too."""
        certificate = found.certificate()
        if self.chain.walk is not None:
            with suppress(Rejected, NoFormulaError):
                return lumped(certificate, self.chain.walk)
        return certificate

    def _formulas(self, proving: bool, seconds: float) -> Formulas:
        """This runs in a process of its own, so it writes no file."""
        began, found, chain = time.thread_time(), self._theorem(), self.chain
        values = self.values(found)
        compared = [self._is_compared(case, values) for case in found.cases]
        prove = partial(self._proof, found)
        certificate = required_proof(prove) if proving else None
        if self.is_proved_unasked and not (proving or self.no_proof):
            certificate = unasked_proof(prove, began + seconds, len(found.cases))
        notes = [*chain.notes, *found.general.solution.notes]
        if not all(compared):
            notes.append(UNCOMPARED)
        if certificate is not None and chain.is_lumped:
            notes += self.lifted_notes if certificate["version"] == STRINGS_VERSION else [LUMPED]
        return Formulas(
            {name: exact(value) for name, value in values.items()},
            found.general.solution.method or self.method,
            found.conditions.stated(),
            tuple(notes),
            None if certificate is None else Proof(certificate),
            all(compared),
        )

    def _is_compared(self, case: Case[Found], values: Mapping[str, Expr]) -> bool:
        def difference(point: Point) -> str | None:
            pinned = {x: value_or_none(value, point) for x, value in case.pinned.items()}
            return self.difference(values, {**point, **pinned})

        sizes = (one.high.expr for one in case.solution.space.walk.variables)
        return agrees(case.known, sympy.Add(*sizes), (), difference)
