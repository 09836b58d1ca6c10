"""From a statement and its solution in pieces to a certificate."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeAlias, TypeVar, cast

from exacthm.checker import first_step
from exacthm.checker.certificate import FORMAT, PROGRAM_VERSION, check_certificate
from exacthm.checker.first_step import CaseProof, FirstStep, PieceData
from exacthm.checker.obligations import KnownData, LemmaData, Obligation
from exacthm.checker.programs import ProgramData, ProgramStatement, StatementData
from exacthm.checker.terms import Statement, free
from exacthm.errors import Rejected
from exacthm.formulas.programs.linear import Linear
from exacthm.formulas.programs.pieces import Invariant, Piece, Visit, descent
from exacthm.formulas.programs.regions import Leaf, Outcome, Region, Tree, split
from exacthm.formulas.programs.relating import by_relations, exponent_lemmas
from exacthm.formulas.programs.steps import Fault
from exacthm.formulas.programs.walk import Walk
from exacthm.numbers.syntax import unparse
from exacthm.prover.builder import Lemma, Plan, lemmas_of
from exacthm.prover.deadline import within
from exacthm.prover.search import Search, certified
from exacthm.prover.steps import ABSURD, Proof, Step, by, pin

_SEARCH_SECONDS = 10  # for one step that is not plain algebra
Hints: TypeAlias = Callable[[LemmaData], Iterator[Plan]]
Written = TypeVar("Written", bound=Mapping[str, object])


class Solution(NamedTuple):
    """For one case of a statement. The values of each piece that is not lost are in `written`.

    `known` are comparisons of the constants, each with the plans that may prove it. `hints` gives
    more plans for a leaf's lemma, to try if algebra fails. `example` meets the conditions.
    """

    invariant: Invariant
    written: Mapping[Piece, dict[str, str]]
    is_ranked: bool
    known: Sequence[tuple[str, Sequence[Plan]]] = ()
    hints: Hints = lambda _: iter(())
    example: dict[str, str] | None = None


def certificate(
    statement: StatementData,
    solutions: Sequence[Solution],
    kept: Sequence[Lemma] = (),
    assumes: Sequence[str] = (),
) -> Step:
    """The checker has accepted it. It raises `Rejected` if a step finds no proof.

    Its lemmas begin with those `kept`, which are proved already from `assumes`.
    """
    program = ProgramStatement.read(statement)
    proofs, needed = [], []
    for number, (case, solution) in enumerate(zip(program.cases, solutions, strict=True), 1):
        outline = _Outline(solution, f"case {number}: " if solutions[1:] else "")
        proofs.append(outline.proof())
        needed += [(one, outline) for one in FirstStep(program, case, proofs[-1]).obligations()]
    head = {"version": PROGRAM_VERSION, "id": "formula", "statement": statement}
    return with_lemmas(
        head | {"proof": {"rule": "first step", "cases": proofs}}, needed, kept, assumes
    )


def with_lemmas(
    head: Mapping[str, object],
    obligations: Iterable[tuple[Obligation, Outline]],
    kept: Sequence[Lemma] = (),
    assumes: Sequence[str] = (),
) -> Step:
    """The certificate, once each obligation has a proof and the checker has accepted it."""
    lemmas, assumed = list(kept), set(assumes)
    for (leaf, needed), outline in obligations:
        name = str(leaf["lemma"])
        own = proved(needed, name, outline.plans(name, needed))
        lemmas += lemmas_of(own, name, lemmas)
        assumed.update(own["assumes"])
    found = {
        "format": FORMAT,
        **head,
        "assumes": sorted(assumed),
        "lemmas": [
            {"id": m.id, "statement": m.statement, "proof": m.outline, "witnesses": m.witnesses}
            for m in lemmas
        ],
    }
    check_certificate(found)
    return found


def assume_stays(program: ProgramData) -> None:
    for command in program["commands"]:
        for update in command["updates"]:
            if all(name == value for name, value in update["set"].items()):
                update["assumed"] = True


def comparisons(bounds: Sequence[Linear], first: Sequence[str] = ()) -> Iterator[str]:
    """Two bounds that fix a value are one equation."""
    for place, bound in enumerate(bounds):
        if -bound not in bounds[:place]:
            left, op, right = bound.sides(first)
            yield f"{left} {'==' if -bound in bounds else op} {right}"


class Outline:
    """Names the lemmas of one case as its proof is written, and then has plans for each."""

    def __init__(self, walk: Walk, prefix: str, hints: Hints = lambda _: iter(())) -> None:
        self.walk, self.prefix, self.hints = walk, prefix, hints
        self.regions: dict[str, Region] = {}  # of each leaf, by its lemma's id
        self.own_plans: dict[str, Sequence[Plan]] = {}

    def lemma(self, title: str, region: Region | None = None, plans: Sequence[Plan] = ()) -> str:
        """Its id. The values that the region fixes are put in before any algebra."""
        self.own_plans[name := self.prefix + title] = plans
        if region is not None:
            self.regions[name] = region
        return name

    def known(self, claims: Sequence[tuple[str, Sequence[Plan]]]) -> list[KnownData]:
        return [
            {"claim": claim, "lemma": self.lemma(f"known {number}", plans=plans)}
            for number, (claim, plans) in enumerate(claims, 1)
        ]

    def tree(
        self, tree: Tree[Outcome], title: str, written: Callable[[Leaf[Outcome]], Written]
    ) -> Written:
        if not isinstance(tree, Leaf):
            (test,) = comparisons([tree.bound], self.walk.names)
            met, unmet = (self.tree(side, title, written) for side in (tree.met, tree.unmet))
            return cast(Written, {"rule": "cases", "if": test, "then": met, "else": unmet})
        stem = f"{title}, leaf "
        number = 1 + sum(other.startswith(self.prefix + stem) for other in self.regions)
        return cast(Written, {**written(tree), "lemma": self.lemma(f"{stem}{number}", tree.region)})

    def fixed_in(self, name: str) -> dict[str, Linear]:
        region = self.regions.get(name)
        return {} if region is None or region.is_empty else self.walk.values_in(region)

    def plans(self, name: str, needed: LemmaData) -> Iterator[Plan]:
        yield from self.own_plans.get(name, ())
        values = self.fixed_in(name)
        yield Plan(ABSURD) if needed["claim"] == ["0 != 0"] else algebra(needed, values)
        yield from self.hints(needed)
        yield Plan(algebra(needed, values, by_relations).outline, exponent_lemmas())


class _Outline(Outline):
    """The first-step proof of one case, less its lemmas."""

    def __init__(self, solution: Solution, prefix: str) -> None:
        super().__init__(solution.invariant.walk, prefix, solution.hints)
        self.solution, self.invariant = solution, solution.invariant
        self.places = {piece: place for place, piece in enumerate(self.invariant.pieces)}

    def proof(self) -> CaseProof:
        start = split(self.invariant.conditions, self._start)
        found: CaseProof = {
            "known": self.known(self.solution.known),
            "ranked": self.solution.is_ranked,
            "pieces": list(map(self._piece, self.invariant.pieces)),
            "start": self.tree(start, "start", lambda leaf: leaf.outcome),
        }
        if self.solution.example is not None:
            found["example"] = self.solution.example
        return found

    def _start(self, region: Region) -> first_step.Tree:
        with suppress(Fault):
            return {"rule": "start", "piece": self.places[self.invariant.start(region)]}
        return {"rule": "absurd"}

    def _piece(self, piece: Piece) -> PieceData:
        phase = (f"{name} == {value}" for name, value in piece.phase)
        tree, title = self.invariant.tree(piece), f"piece {self.places[piece]}"
        found: PieceData = {
            "where": [*phase, *comparisons(piece.bounds, self.walk.names)],
            "proof": self.tree(tree, title, lambda leaf: self._leaf(piece, leaf)),
        }
        if not piece.is_lost:
            found["values"] = self.solution.written[piece]
        if self.solution.is_ranked:
            found["rank"] = list(map(str, piece.rank))
        return found

    def _leaf(self, piece: Piece, leaf: Leaf[Visit | Fault]) -> first_step.Tree:
        """A fault must lie outside the conditions, though z3 knows only the linear ones."""
        visit = leaf.outcome
        if isinstance(visit, Fault) or leaf.region.is_empty:
            return {"rule": "absurd"}
        found = cast(first_step.Tree, {"rule": visit.step.rule, **visit.step.verdicts})
        if visit.step.rule == "step":
            found["next"] = [None if one is None else self.places[one] for one in visit.following]
            if self.solution.is_ranked and not piece.is_lost:
                try:
                    found["descent"] = list(descent(piece, leaf.region, visit))
                except Fault:
                    return {"rule": "absurd"}
        return found


def algebra(needed: LemmaData, values: Mapping[str, Linear], then: Proof | None = None) -> Plan:
    """With the values of a special case put in, and then these."""
    statement = Statement.read(needed, {})
    pins = [
        (left.text, unparse(right))
        for left, op, right in statement.conditions
        if op == "==" and left.kind == "name" and left.text not in values
    ]
    used = free(*statement.sides())
    pins += [(name, str(value)) for name, value in values.items() if name in used]
    outline = then or by()
    for name, value in reversed(pins):
        outline = pin(name, value, outline)
    return Plan(outline)


def proved(needed: LemmaData, name: str, plans: Iterator[Plan]) -> Step:
    """By one of the plans; failing that, by the whole prover."""
    failure = ""
    for plan in plans:
        try:
            return certified(dict(needed), plan)
        except Rejected as error:
            failure = failure or str(error)[:200]
    if found := within(_SEARCH_SECONDS, Search(dict(needed)).run):
        return found
    raise Rejected(f"in {name}: {failure or 'no proof was found'}")
