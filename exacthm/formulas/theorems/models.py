"""The parts of a theorem about a model of any kind."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from exacthm.checker.chains.statement import ChainStatement
from exacthm.checker.programs import ProgramStatement, term
from exacthm.checker.quantities import model_statement
from exacthm.checker.strings.endless import StringChain
from exacthm.checker.strings.statement import StringStatement
from exacthm.checker.terms import names_in
from exacthm.formulas.theorems.arguments import Arguments
from exacthm.formulas.theorems.chains import chain_proof, require_writable
from exacthm.formulas.theorems.chains.model import ChainModel
from exacthm.formulas.theorems.drift import Drift, Potential
from exacthm.formulas.theorems.model import Model
from exacthm.formulas.theorems.notation import Notation
from exacthm.formulas.theorems.proof import Proof
from exacthm.formulas.theorems.solution import Solution
from exacthm.formulas.theorems.strings import (
    ByDrift,
    StringChainModel,
    StringModel,
    by_averaging,
    by_lumping,
)
from exacthm.prover.writing.document import Document


def notation_for(
    certificates: Iterable[Mapping[str, Any]],
    more: Iterable[str] = (),
    document: Document | None = None,
) -> Notation:
    """`more` are the user's other names."""
    names, indices = set(more), set[str]()
    for certificate in (inner for one in certificates for inner in _nested(one)):
        program, cases = model_statement(certificate["statement"]), certificate["proof"]["cases"]
        pieces = (one for case in cases for one in case.get("pieces", ()))
        values = (x for one in pieces for x in one.get("values", {}).values())
        names |= {*program.constants(), *program.state_names}
        indices |= program.names() | names_in(*map(term, values))
    return Notation(names, indices, document)


def _nested(certificate: Mapping[str, Any]) -> Iterator[Mapping[str, Any]]:
    yield certificate
    if "given" in certificate["proof"]:
        yield from _nested(certificate["proof"]["given"])


def _is_stopped(case: Mapping[str, Any]) -> bool:
    return [piece["proof"]["rule"] for piece in case.get("pieces", ())] in (["target"], ["avoided"])


def described(program: ProgramStatement, notation: Notation) -> Model:
    if isinstance(program, StringChain):
        return StringChainModel(program, notation)
    if isinstance(program, ChainStatement):
        return ChainModel(program, notation)
    return (
        StringModel(program, notation)
        if isinstance(program, StringStatement)
        else Model(program, notation)
    )


class Theorem:
    def __init__(self, certificate: Mapping[str, Any], notation: Notation) -> None:
        self.notation, self._proof = notation, certificate["proof"]
        self.model = described(model_statement(certificate["statement"]), notation)
        self.arguments = Arguments(certificate, notation)
        self.given = Theorem(self._proof["given"], notation) if "given" in self._proof else None
        if isinstance(self.model, ChainModel) and self.given is None:
            require_writable(self._proof["cases"])

    def lemmas(self) -> tuple[Sequence[str], Sequence[str]]:
        """Those that `proof` has cited, and the environments that they need."""
        return self.arguments.stated() if self.given is None else self.given.lemmas()

    def proof(self) -> list[str]:
        model, cases = self.model, self._proof["cases"]
        if isinstance(model, ChainModel) and self.given is None:
            return chain_proof(model, cases, self.arguments)
        pairs = list(zip(model.program.cases, cases, strict=True))
        if isinstance(model, StringModel) and self.given is not None:
            inner = self.given.model
            opening = (
                by_averaging(model, inner.walk)
                if isinstance(inner, StringModel)
                else by_lumping(model, inner)
            )
            return [*opening, *self.given.proof()]
        if all(map(_is_stopped, cases)):
            return ["The walk has stopped at its start."]
        if isinstance(model, StringModel):
            parts = [ByDrift(model, case, own, self.arguments).lines() for case, own in pairs]
        else:
            exact = [Solution(model, case, own) for case, own in pairs if case.claims[0].op == "=="]
            bounds = [
                Potential(model, case, own) for case, own in pairs if case.claims[0].op != "=="
            ]
            parts = [Proof(model, exact, self.arguments).lines()] if exact else []
            parts += (Drift(model, one, self.arguments).lines() for one in bounds)
        return [line for part in parts for line in ("", *part)][1:]
