"""Turn the outline of a proof into a certificate, by running the checker with a search attached."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from exacthm.checker.certificate import FORMAT, VERSION, used_names
from exacthm.checker.replay import Goal, Replay, term_of
from exacthm.checker.scope import Scope
from exacthm.checker.terms import Statement
from exacthm.checker.trusted import ARITIES, ASSUMPTIONS
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.deadline import poll
from exacthm.prover.steps import Proof, Step
from exacthm.prover.witnesses import find_witness


class Unshown(Rejected):
    """No witness was found for any of these relations."""

    def __init__(self, alternatives: Sequence[Relation]) -> None:
        super().__init__(f"could not show {' or '.join(map(unparse, alternatives))}")
        self.alternatives = alternatives


class _Searching(Replay):
    """Finds each witness, and replaces each tactic by the first of its proofs that works."""

    def __init__(self, statement: Statement, known: Mapping[str, Statement]) -> None:
        super().__init__(statement, known, [])
        self.found: list[str] = []

    def witness(self, scope: Scope, alternatives: Sequence[Relation]) -> Node:
        poll()
        for relation in alternatives:
            if (witness := find_witness(scope.facts, relation)) is not None:
                self.found.append(unparse(witness))
                return term_of(self.found[-1])
        raise Unshown(alternatives)

    def prove(self, scope: Scope, goal: Goal, proof: Any) -> None:
        if proof["rule"] != "tactic":
            return super().prove(scope, goal, proof)
        failure = Rejected("no method applies")
        for candidate in map(_own_copy, proof["tactic"](scope, goal)):
            try:
                self.prove(scope, goal, candidate)
            except Rejected as error:
                failure = error
                continue
            proof.clear()
            return proof.update(candidate)
        raise failure


def _own_copy(proof: Any) -> Any:
    if callable(proof):
        return {"rule": "tactic", "tactic": proof}
    if isinstance(proof, dict):
        return {key: _own_copy(value) for key, value in proof.items()}
    return [_own_copy(item) for item in proof] if isinstance(proof, list) else proof


@dataclass(frozen=True)
class Lemma:
    id: str
    words: str
    statement: dict[str, Any]
    outline: Proof


class Library:
    """Lemmas that may cite each other and the trusted base. Each is proved once, when first needed."""

    def __init__(self, lemmas: Sequence[Lemma]) -> None:
        self.lemmas = {lemma.id: lemma for lemma in lemmas}
        data = {name: assumption.data for name, assumption in ASSUMPTIONS.items()}
        data |= {lemma.id: lemma.statement for lemma in lemmas}
        self.statements = {name: Statement.read(d, ARITIES) for name, d in data.items()}
        self._records: dict[str, Step] = {}

    def record(self, name: str) -> Step:
        """One statement with its proof and witnesses."""
        if name not in self._records:
            lemma, proof = self.lemmas[name], _own_copy(self.lemmas[name].outline)
            others = {other: s for other, s in self.statements.items() if other != name}
            # The first run settles the tactics. Its dead ends would leave stray witnesses.
            for _ in range(2 if "'tactic'" in repr(proof) else 1):
                search = _Searching(self.statements[name], others)
                search.run(proof)
            self._records[name] = {
                "id": name,
                "statement": lemma.statement,
                "proof": proof,
                "witnesses": search.found,
            }
        return self._records[name]

    def certificate(self, name: str) -> Step:
        """Self-contained: the statement's proof, after every lemma that it rests on."""
        ordered: dict[str, Step] = {}
        assumed: set[str] = set()

        def visit(current: str, path: tuple[str, ...]) -> None:
            if current in path:
                raise Rejected(f"{current} depends on itself")
            if current in ASSUMPTIONS:
                assumed.add(current)
            elif current not in ordered:
                record = self.record(current)
                for used in used_names(record["proof"]):
                    visit(used, (*path, current))
                ordered[current] = record

        visit(name, ())
        own = ordered.pop(name)
        return {
            "format": FORMAT,
            "version": VERSION,
            **own,
            "assumes": sorted(assumed),
            "lemmas": list(ordered.values()),
        }
