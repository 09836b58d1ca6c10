"""The first-step rule: the ordinary statements that a statement about a program comes down to.

A proof lists pieces. Each is a set of states, with a formula for each function of the state. The
start lies in a piece, and each step leads from a piece to a piece. If the functions solve the
first-step equations, and the walk surely stops, they are the moments of its paths. Pieces may
overlap, since a leaf names the piece that each step leads to.

With an inequality for `first` it is the drift theorem: that function is then a potential, which lies
on one side of the mean.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple, NotRequired, TypedDict

from exacthm.checker.obligations import (
    CaseRule,
    KnownData,
    Obligation,
    Verdict,
    checked_place,
    decided,
    earned,
    holds,
    lowered,
    one_each,
    require_lemmas,
    total,
)
from exacthm.checker.programs import (
    FUNCTIONS,
    QUANTITIES,
    SIDES,
    ProgramStatement,
    StatementData,
    Update,
    comparison,
    sides,
    term,
)
from exacthm.checker.terms import (
    Statement,
    free,
    instance,
    minus,
    number,
    substitute,
    times,
)
from exacthm.errors import Malformed, Rejected
from exacthm.numbers.syntax import Node, Relation

_0, _1, _2 = number(0), number(1), number(2)
# A split on `if`, or else a leaf. The leaf's `rule` says which other keys it has.
Tree = TypedDict(
    "Tree",
    {
        "rule": str,
        "if": str,
        "then": "Tree",
        "else": "Tree",
        "lemma": str,
        "piece": int,
        "to": Verdict,
        "avoid": Verdict,
        "of": list[Verdict],
        "cost": list[Verdict],
        "commands": list[Verdict],
        "next": list[int | None],
        "descent": list[int],
    },
    total=False,
)


class PieceData(TypedDict):
    where: list[str]
    values: NotRequired[dict[str, str]]  # none, if the target is never met from here
    rank: NotRequired[list[str]]
    proof: Tree


class CaseProof(TypedDict):
    known: list[KnownData]
    ranked: bool
    pieces: list[PieceData]
    start: Tree
    example: NotRequired[dict[str, str]]


class Piece(NamedTuple):
    where: tuple[Relation, ...]
    is_lost: bool
    values: Mapping[str, Node]
    rank: tuple[Node, ...]


class FirstStep(CaseRule):
    """The rule, for one case of the statement."""

    def __init__(self, program: ProgramStatement, case: Statement, proof: CaseProof) -> None:
        super().__init__(program, case)
        self.proof = proof
        needed = {name for claim in case.claims for name in QUANTITIES[claim.left.text]}
        self.functions = [name for name in FUNCTIONS if name in needed]
        side = SIDES[case.claims[0].op]
        self.signs = {name: side if name == "first" else "==" for name in self.functions}
        self.known = [comparison(one["claim"]) for one in proof["known"]]
        self.pieces = list(map(self._piece, proof["pieces"]))
        if moving := free(*sides(self.known)).intersection(program.state_names):
            raise Rejected(f"what is known may not mention the variable {min(moving)}")
        if not proof["ranked"] and self.signs.get("first") not in ("==", ">="):
            raise Rejected("a proof needs ranks, unless it has a mean or a bound above it")

    def _piece(self, data: PieceData) -> Piece:
        texts = data.get("values", dict.fromkeys(self.functions, "0"))
        if texts.keys() != set(self.functions):
            raise Rejected(f"a piece's values must be {', '.join(self.functions)}")
        return Piece(
            tuple(map(comparison, data["where"])),
            "values" not in data,
            {name: term(text) for name, text in texts.items()},
            tuple(map(term, data.get("rank", ()))),
        )

    def obligations(self) -> Iterator[Obligation]:
        for place, one in enumerate(self.proof["known"]):
            yield Obligation(one, self.stated([self.known[place]], self.known[:place], ()))
        yield from self.by_cases(self.proof["start"], self._at_start, self.known, ())
        for piece, data in zip(self.pieces, self.proof["pieces"], strict=True):
            claims, given = partial(self._at_state, piece), [*self.known, *piece.where]
            yield from self.by_cases(data["proof"], claims, given, self.program.state_names)

    def _at_start(self, leaf: Tree) -> Iterator[Relation]:
        piece = self.pieces[checked_place(leaf["piece"], self.pieces, "piece")]
        start = {one.name: one.start for one in self.program.variables}
        yield from (instance(part, start) for part in piece.where)
        there = {name: substitute(value, start) for name, value in piece.values.items()}
        for left, op, formula in self.case.claims:
            yield from _read_off(left.text, op, formula, there)

    def _at_state(self, piece: Piece, leaf: Tree) -> Iterator[Relation]:
        program = self.program
        yield from self.ranges()
        if holds(leaf["to"]) != (leaf["rule"] == "target"):
            raise Rejected("a leaf's rule is target just if its state is one")
        yield from decided(program.target, leaf["to"])
        ends = dict.fromkeys(self.functions, _0)
        if leaf["rule"] == "target":
            claims, final = earned(program.of, leaf["of"])
            yield from claims
            ends |= {"chance": _1, "final": final}
        else:
            if holds(leaf["avoid"]) != (leaf["rule"] == "avoided"):
                raise Rejected("a leaf's rule is avoided just if its state is")
            yield from decided(program.avoided, leaf["avoid"])
        if leaf["rule"] == "step":
            yield from self._step(piece, leaf)
        else:
            for name, sign in self.signs.items():
                yield Relation(piece.values[name], sign, ends[name])

    def _step(self, piece: Piece, leaf: Tree) -> Iterator[Relation]:
        commands, enabled = self.program.commands, []
        verdicts = one_each(leaf["commands"], commands, "command")
        for command, verdict in zip(commands, verdicts, strict=True):
            yield from decided(command.guard, verdict)
            enabled += [command.updates] if holds(verdict) else []
        for updates in () if self.program.has_rates else enabled:
            yield Relation(total([update.weight for update in updates]), "==", _1)
        updates = tuple(update for own in enabled for update in own)
        moves: list[tuple[Update, Piece]] = []
        for update, place in zip(updates, one_each(leaf["next"], updates, "update"), strict=True):
            if place is None:
                yield Relation(update.weight, "==", _0)
                continue
            following = self.pieces[checked_place(place, self.pieces, "piece")]
            if piece.is_lost and not following.is_lost:
                raise Rejected("a step leads from a piece with no values to one that has them")
            moves.append((update, following))
            weight = update.weight
            yield Relation(weight, "==", weight) if update.assumed else Relation(weight, ">=", _0)
            yield from (instance(part, update.values) for part in following.where)
        if not piece.is_lost:
            yield from self._equations(piece, leaf, moves, len(enabled))

    def _equations(
        self, piece: Piece, leaf: Tree, moves: Sequence[tuple[Update, Piece]], commands: int
    ) -> Iterator[Relation]:
        """Σ weight·(F − F after the move) = what the step adds to F, times all the weights."""
        claims, cost = earned(self.program.cost, leaf["cost"])
        yield from claims
        sources = {name: self._source(name, piece, cost, commands) for name in self.functions}
        for name in self.functions:
            falls = [
                times(weight, minus(piece.values[name], substitute(there.values[name], values)))
                for (weight, values, _), there in moves
            ]
            yield Relation(total(falls), self.signs[name], sources[name])
        if not self.proof["ranked"]:  # `first` then falls along some move, so it is a rank
            yield Relation(sources["first"], ">", _0)
            return
        if "descent" not in leaf:
            raise Malformed("descent is missing, which a step needs in a proof with ranks")
        move, place = leaf["descent"]
        update, there = moves[checked_place(move, moves, "the move")]
        yield Relation(update.weight, ">", _0)
        yield from lowered(piece.rank, there.rank, update, place)

    def _source(self, name: str, piece: Piece, cost: Node, commands: int) -> Node:
        """In steps the weights sum to the number of commands. With rates a stay is exponential."""
        if name in ("chance", "final"):
            return _0
        chance, first = piece.values["chance"], piece.values["first"]
        source = times(cost, chance if name == "first" else times(_2, first))
        if self.program.has_rates:
            return source
        if name == "second":
            source = minus(source, times(times(cost, cost), chance))
        return times(number(commands), source)


def _read_off(
    quantity: str, op: str, formula: Node, there: Mapping[str, Node]
) -> Iterator[Relation]:
    """The formula, from the functions' values at the start."""
    chance = there["chance"]
    if quantity == "probability":
        yield Relation(formula, "==", chance)
        return
    is_conditional = quantity.startswith("conditional")
    yield Relation(chance, "!=", _0) if is_conditional else Relation(chance, "==", _1)
    if op != "==":
        yield Relation(there["first"], op, formula)
    elif quantity == "at_target":
        yield Relation(formula, "==", there["final"])
    elif quantity.endswith("mean"):
        yield Relation(times(formula, chance), "==", there["first"])
    else:
        spread = minus(times(there["second"], chance), times(there["first"], there["first"]))
        yield Relation(times(formula, times(chance, chance)), "==", spread)


def check_program(
    data: StatementData, proofs: Sequence[CaseProof], lemmas: Mapping[str, object]
) -> ProgramStatement:
    """`lemmas` holds the statements of the lemmas, which are checked already."""
    program = ProgramStatement.read(data)
    if len(proofs) != len(program.cases):
        raise Malformed("proof.cases must have one item for each of statement.cases")
    for case, proof in zip(program.cases, proofs, strict=True):
        require_lemmas(FirstStep(program, case, proof).obligations(), lemmas)
    return program
