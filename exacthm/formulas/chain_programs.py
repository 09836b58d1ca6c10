"""A solved birth-death chain as a program, with a solution in pieces for the first-step rule."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations

from exacthm.checker.obligations import LemmaData, written
from exacthm.checker.programs import (
    CommandData,
    ProgramData,
    ProgramStatement,
    StatementData,
    UpdateData,
    comparison,
    term,
)
from exacthm.checker.terms import Statement, number
from exacthm.errors import NoFormulaError, quoted
from exacthm.formulas.chain_cases import LEVEL, ChainCase, ChainData, SolvedData, at
from exacthm.formulas.chain_hints import Hints
from exacthm.formulas.closing import plans_from
from exacthm.formulas.programs.certifying import Solution
from exacthm.formulas.programs.linear import Linear, linear
from exacthm.formulas.programs.pieces import Invariant, Piece
from exacthm.formulas.programs.regions import Region
from exacthm.formulas.programs.walk import Unphased, Walk, expression, whole_bounds
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.builder import Lemma, Plan, weighted
from exacthm.prover.search import is_proved
from exacthm.prover.steps import by

# Places in `ChainCase.nonzero`, fewest first.
_CHOICES = ((), (0,), (0, 1), (0, 2))
_ROUNDS = 2  # of cuts


def as_program(
    chain: ChainData,
    solved: Sequence[SolvedData],
    lemmas: Sequence[Lemma] = (),
    ids: Sequence[Mapping[str, str]] = (),
) -> tuple[StatementData, list[Solution]]:
    """`ids` has for each case the titles of those `lemmas` that `Hints` may cite."""
    statement = program_statement(chain)
    walk = Unphased.of_statement(ProgramStatement.read(statement))
    solutions = []
    for place, (case, own) in enumerate(zip(chain["cases"], solved, strict=True)):
        prefix = f"case {place + 1}: " if solved[1:] else ""
        hints = Hints(ChainCase(chain, case, own), prefix, lemmas, ids[place] if ids else {})
        solutions.append(_solution(walk, hints))
    return statement, solutions


def program_statement(chain: ChainData) -> StatementData:
    model = chain["model"]
    rates = model["down"], model["up"]
    return {
        "program": line_program(LEVEL, model["N"], model["from"], rates, bool(model["given"])),
        "to": [[f"{LEVEL} == {state}"] for state in model["to"]],
        "avoid": [[f"{LEVEL} == {state}"] for state in model["avoid"]],
        "integers": chain["integers"],
        "cases": chain["cases"],
    }


def line_program(
    name: str, size: str, start: str, rates: tuple[str, str], is_assumed: bool = False
) -> ProgramData:
    """A birth-death chain, from its chances of a step down and up. Its stays may be assumed."""

    def command(guard: list[str], *moves: tuple[str, str]) -> CommandData:
        updates: list[UpdateData] = [
            {"weight": rate, "set": {name: f"{name} {sign} 1"}} for rate, sign in moves
        ]
        others = (f"({rate})" if term(rate).kind in ("add", "neg") else rate for rate, _ in moves)
        stay: UpdateData = {"weight": " - ".join(["1", *others]), "set": {}}
        if is_assumed:
            stay["assumed"] = True
        return {"guard": [guard], "updates": [*updates, stay]}

    down, up = zip(rates, "-+", strict=True)
    return {
        "rates": False,
        "variables": [{"name": name, "from": "0", "to": size, "start": start}],
        "commands": [
            command([f"{name} == 0", f"{name} < {size}"], up),
            command([f"{name} > 0", f"{name} < {size}"], up, down),
            command([f"{name} > 0", f"{name} == {size}"], down),
        ],
    }


def _solution(walk: Walk, hints: Hints) -> Solution:
    case, state = hints.case, Linear.named(LEVEL)
    size, start, low, high, first, last = (
        _state(walk, part)
        for part in (
            case.size,
            case.start,
            case.lower.state,
            case.upper.state,
            case.first,
            case.last,
        )
    )
    least, most = (first, last) if case.is_rising else (last, first)
    rank = (state if case.is_rising else size - state,)
    pieces = [Piece((), (state - least, most - state), rank=rank)]
    texts = (moment["value"] for moment in case.solved["moments"])
    values = {pieces[0]: {one.name: text for one, text in zip(case.moments, texts, strict=True)}}
    for end, place in ((case.lower, low), (case.upper, high)):
        if end.kind != "wall":
            pieces.append(
                Piece((), (state - place, place - state), end.kind != "target", rank=rank)
            )
            values[pieces[-1]] = {one.name: "0" for one in case.moments} | {"chance": "1"}
    bounds = [
        *whole_bounds(walk, case.statement.conditions),
        start - least,
        most - start,
        low,
        size - high,
    ]
    region, cuts = Region(bounds), _cuts(bounds)
    # The tree rests on whether the run is one state, and so may what its leaves need to be defined.
    lengths = (
        f"{bound} >= 0" for bound in (most - least - 1, least - most) if region.implies(bound)
    )
    known = [
        (claim, [Plan(by(*hints.on_states(cuts)), hints.lemmas)])
        for claim in lengths
        if not _is_plain(case, [comparison(claim)], [])
    ]
    known += [
        (written(case.nonzero()[place]), [Plan(weighted([hints.nonzero[place]], {}), hints.lemmas)])
        for place in _divisors(case)
    ]

    def plans(needed: LemmaData) -> Iterator[Plan]:
        leaf = Region([*bounds, *whole_bounds(walk, Statement.read(needed, {}).conditions)])
        order = (LEVEL, *reversed(walk.integers))
        if LEVEL not in needed["integers"]:
            closings = case.solved.get("closings", ())
            yield from plans_from(closings, *hints.on_states(cuts), given=hints.lemmas)
        yield from hints.plans(cuts, needed, {} if leaf.is_empty else leaf.equations(order))

    invariant = Invariant(walk, region, pieces)
    return Solution(invariant, values, True, known, plans, case.solved.get("example"))


def _state(walk: Walk, state: Node) -> Linear:
    if (found := linear(expression(state), walk.integers, walk.names)) is None:
        raise NoFormulaError(f"the state {quoted(unparse(state))} is not plainly an integer")
    return found


def _cuts(bounds: Sequence[Linear]) -> list[Linear]:
    """What rounding adds to a bound, or to two with a name eliminated: 2*k >= 1 gives k >= 1.

    z3 knows that the names are integers, and a witness does not.
    """
    cuts: list[Linear] = []
    for _ in range(_ROUNDS):
        known = [*bounds, *cuts]
        sums = (
            one * -other.factor(name) + other * factor
            for one, other in permutations(known, 2)
            for name, factor in one.terms
            if factor > 0 > other.factor(name)
        )
        for bound in (*bounds, *sums):
            cut = bound.reduced()
            is_rounded = cut.terms and cut * (bound.terms[0][1] // cut.terms[0][1]) != bound
            is_new = not any(
                c.terms == cut.terms and c.constant <= cut.constant for c in (*bounds, *cuts)
            )
            if is_rounded and is_new:
                cuts.append(cut)
    return cuts


def _divisors(case: ChainCase) -> Sequence[int]:
    """The places in `ChainCase.nonzero` of what the formulas need, and algebra does not show."""
    if not (nonzero := case.nonzero()):
        return ()
    there = [at(moment.value, case.start) for moment in case.moments[:2]]
    # A variance is long, and divides by nothing new.
    formulas = [right for left, _, right in case.statement.claims if "variance" not in left.text]
    claims = [Relation(part, "==", part) for part in (*there, *formulas)]
    if any(claim.left.text.startswith("conditional") for claim in case.statement.claims):
        claims.append(Relation(there[0], "!=", number(0)))
    enough = (own for own in _CHOICES if _is_plain(case, claims, [nonzero[place] for place in own]))
    return next(enough, range(len(nonzero)))


def _is_plain(case: ChainCase, claims: list[Relation], given: list[Relation]) -> bool:
    return is_proved(case.stated(claims, given), Plan(by()))
