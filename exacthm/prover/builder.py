"""Turn the outline of a proof into a certificate, by running the checker with a search attached."""

import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import count
from typing import Any, NamedTuple, TypeAlias

from exacthm.checker.certificate import FORMAT, used_names
from exacthm.checker.replay import Goal, Replay, term_of
from exacthm.checker.scope import Scope
from exacthm.checker.terms import Statement, spelled
from exacthm.checker.trusted import ARITIES, ASSUMPTIONS, arities
from exacthm.checker.versions import version_of
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.hints import by_threshold, weighted_witness, witness_apart
from exacthm.prover.steps import Proof, Step, by, use
from exacthm.prover.witnesses import find_witness

_SERIALS = count(1000)  # beyond the numbers in any certificate


class Unshown(Rejected):
    """No witness was found for any of these relations."""

    def __init__(self, alternatives: Sequence[Relation]) -> None:
        super().__init__(f"could not show {' or '.join(map(spelled, alternatives))}")
        self.alternatives = alternatives
        self.case = ""  # the value that a variable was pinned to, as "N = 0"


class Obstacle(Rejected):
    """Why a strategy gives up, in the user's terms. An `open` verdict quotes it."""


Weights: TypeAlias = Sequence[Node] | Mapping[Relation, Sequence[Node]]


def weighted(facts: Sequence[Step], weights: Weights) -> Step:
    """Like `by`, with a hint: the goal exceeds the last facts times these weights.

    They are the same for every claim, or else given for some of the claims. The other claims are
    then first sought without the equations among these facts.
    """
    return {**by(*facts), "weights": weights if isinstance(weights, Mapping) else tuple(weights)}


def adding(*parts: tuple[str, Step], after: Sequence[Step] = ()) -> Step:
    """The goal exceeds these multiples of facts, each of one claim."""
    steps = [*after, *(step for _, step in parts)]
    return weighted(steps, [term_of(weight) for weight, _ in parts])


class _Searching(Replay):
    """Finds each witness, and replaces each tactic by the first of its proofs that works."""

    def __init__(self, statement: Statement, known: Mapping[str, Statement]) -> None:
        super().__init__(statement, known, [])
        self.found: list[str] = []
        self.weights: list[Weights] = []  # of each proof that is under way
        self.hints: dict[Relation, Sequence[Node]] = {}

    def witness(self, scope: Scope, alternatives: Sequence[Relation]) -> Node:
        for relation in alternatives:
            weights = self.hints.pop(relation, None)
            if weights:
                witness = weighted_witness(scope.facts, relation, weights)
            elif any(isinstance(own, Mapping) for own in self.weights):
                witness = witness_apart(scope.facts, relation, len(self.statement.conditions))
            else:
                witness = find_witness(scope.facts, relation) or by_threshold(scope.facts, relation)
            if witness is not None:
                self.found.append(spelled(witness))
                return term_of(self.found[-1])
        raise Unshown(alternatives)

    def conclude(self, scope: Scope, goal: Goal) -> None:
        own = self.weights[-1]
        self.hints = dict(own) if isinstance(own, Mapping) else dict.fromkeys(goal.claims, own)
        try:
            super().conclude(scope, goal)
        finally:
            self.hints = {}

    def prove(self, scope: Scope, goal: Goal, proof: Any) -> None:
        if proof["rule"] == "tactic":
            return self.settle(scope, goal, proof)
        self.weights.append(proof.get("weights", ()))
        try:
            super().prove(scope, goal, proof)
        except Unshown as error:
            if proof["rule"] == "pin":
                error.case = f"{proof['variable']} = {proof['value']}"
            raise
        finally:
            self.weights.pop()

    def settle(self, scope: Scope, goal: Goal, proof: Any) -> None:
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


def settled(
    scope: Scope,
    claims: Sequence[Relation],
    outline: Proof,
    known: Mapping[str, Statement] | None = None,
) -> Step:
    """A part of a plan, with its tactics settled. It raises `Rejected` if it fails in this scope."""
    search = _Searching(Statement((), (), frozenset()), known or {})
    proof: Step = _own_copy(outline)
    search.prove(replace(scope, witness=search.witness, settled=set()), Goal(tuple(claims)), proof)
    return proof


def _own_copy(proof: Any) -> Any:
    if callable(proof):
        return {"rule": "tactic", "tactic": proof}
    if isinstance(proof, dict):
        return {key: _own_copy(value) for key, value in proof.items()}
    return [_own_copy(item) for item in proof] if isinstance(proof, list) else proof


def _without_hints(proof: Any) -> Any:
    if isinstance(proof, dict):
        return {
            key: _without_hints(value)
            for key, value in proof.items()
            if (key, proof.get("rule")) != ("weights", "combine")
        }
    return [_without_hints(item) for item in proof] if isinstance(proof, list) else proof


@dataclass(frozen=True)
class Lemma:
    id: str
    statement: dict[str, Any]
    outline: Proof
    witnesses: Sequence[str] | None = None  # if the outline is already a finished proof

    @classmethod
    def stating(cls, name: str, claim: str, conditions: str, outline: Proof) -> "Lemma":
        """Semicolons part the conditions. k, m and n are integers, and other names real."""
        given = [part.strip() for part in conditions.split(";") if part]
        data = {"claim": [claim], "for": given, "integers": []}
        whole = [x for x in Statement.read(data, {}).variables() if x in ("k", "m", "n")]
        return cls(name, data | {"integers": whole}, outline)


class Plan(NamedTuple):
    """One way to prove a statement, with the lemmas that its outline cites by their ids."""

    outline: Proof
    lemmas: Sequence[Lemma] = ()


# Yields the same plans in the same order each time, and nothing where it does not apply.
Strategy: TypeAlias = Callable[[Statement], Iterator[Plan]]


@lru_cache(maxsize=256)  # many plans offer the same lemmas
def _statement(data: str) -> Statement:
    return Statement.read(json.loads(data), arities())


@cache
def _assumptions() -> dict[str, Statement]:
    return {name: Statement.read(one.data, ARITIES) for name, one in ASSUMPTIONS.items()}


class Library:
    """Lemmas that may cite each other and the trusted base. Each is proved once, when first needed.

    `signs` gives the certificates that a statement must cite for its claims to be defined. For one
    of the library's own lemmas, the statement is enough.
    """

    def __init__(
        self, lemmas: Sequence[Lemma], signs: Callable[[Statement], Sequence[Step]] = lambda _: ()
    ) -> None:
        self.signs = signs
        self.lemmas = {lemma.id: lemma for lemma in lemmas}
        self.statements = _assumptions() | {
            lemma.id: _statement(json.dumps(lemma.statement)) for lemma in lemmas
        }
        self._records: dict[str, Step] = {}

    def record(self, name: str) -> Step:
        """One statement with its proof and witnesses."""
        if name not in self._records:
            lemma, proof = self.lemmas[name], _own_copy(self.lemmas[name].outline)
            witnesses = self._search(name, proof) if lemma.witnesses is None else lemma.witnesses
            self._records[name] = {
                "id": name,
                "statement": lemma.statement,
                "proof": _without_hints(proof),
                "witnesses": list(witnesses),
            }
        return self._records[name]

    def _search(self, name: str, proof: Step) -> list[str]:
        knowing = list(map(self._cited, self.signs(self.statements[name])))
        before = {"knowing": knowing} if knowing else {}
        others = {other: s for other, s in self.statements.items() if other != name}
        # The first run settles the tactics. Its dead ends would leave stray witnesses.
        for _ in range(2 if "'tactic'" in repr(proof) else 1):
            search = _Searching(self.statements[name], others)
            proof.update(before)  # a tactic that is settled keeps none of its keys
            try:
                search.run(proof)
            except RecursionError:
                raise Rejected("a witness divides by what it is to show is not 0") from None
        return search.found

    def _cited(self, certificate: Step) -> Step:
        """Take in a finished proof, unless its statement is here already."""
        for lemma in self.lemmas.values():
            is_ready = lemma.witnesses is not None or "proof" not in certificate
            if is_ready and lemma.statement == certificate["statement"]:
                return use(lemma.id)
        name = numbered("sign of a divisor")
        for lemma in lemmas_of(certificate, name, list(self.lemmas.values())):
            self.lemmas[lemma.id] = lemma
            self.statements[lemma.id] = _statement(json.dumps(lemma.statement))
        return use(name)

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
        names = _renumbered(list(ordered))
        ordered = {old: _renamed(record, names) for old, record in ordered.items()}
        own = ordered.pop(name)
        return {
            "format": FORMAT,
            "version": version_of([own, *ordered.values()]),
            **own,
            "assumes": sorted(assumed),
            "lemmas": list(ordered.values()),
        }


def lemmas_of(certificate: Step, name: str, taken: Sequence[Lemma]) -> list[Lemma]:
    """A certificate as lemmas to put after those `taken`, its own statement last and so named."""
    known = {lemma.id: lemma.statement for lemma in taken}
    names = {certificate["id"]: name}
    used = {*known, *(record["id"] for record in certificate["lemmas"])}
    for place, record in enumerate(certificate["lemmas"], len(taken) + len(certificate["lemmas"])):
        if known.get(record["id"], record["statement"]) != record["statement"]:
            others = (f"{_stem(record['id'])} ({n})" for n in count(place + 1))
            names[record["id"]] = next(other for other in others if other not in used)
            used.add(names[record["id"]])
    records = (_renamed(record, names) for record in (*certificate["lemmas"], certificate))
    return [
        Lemma(record["id"], record["statement"], record["proof"], record["witnesses"])
        for record in records
        if record["id"] not in known
    ]


def numbered(title: str) -> str:
    """An id that no other lemma has. A certificate numbers only the lemmas that share a title."""
    return f"{title} ({next(_SERIALS)})"


def _stem(name: str) -> str:
    return re.sub(r" \(\d+\)$", "", name)


def _renumbered(names: Sequence[str]) -> dict[str, str]:
    """A search numbers its lemmas as "bound (7)". Count only those that are used."""
    new = {}
    for name in names:
        alike = [other for other in names if _stem(other) == _stem(name)]
        new[name] = _stem(name) + (f" ({alike.index(name) + 1})" if len(alike) > 1 else "")
    return new


def _renamed(record: Step, names: Mapping[str, str]) -> Step:
    def citing(proof: Any) -> Any:
        if isinstance(proof, dict) and proof.get("rule") == "use":
            return {**proof, "name": names.get(proof["name"], proof["name"])}
        if isinstance(proof, dict):
            return {key: citing(value) for key, value in proof.items()}
        return list(map(citing, proof)) if isinstance(proof, list) else proof

    return {**record, "id": names.get(record["id"], record["id"]), "proof": citing(record["proof"])}
