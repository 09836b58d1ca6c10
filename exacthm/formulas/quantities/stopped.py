"""A certificate for a start at which the walk has stopped already, which a formula leaves out."""

from collections.abc import Sequence
from typing import cast

from exacthm.checker.first_step import CaseProof, FirstStep, Tree
from exacthm.checker.programs import QUANTITIES, ProgramStatement, StatementData
from exacthm.checker.versions import PROGRAM_VERSION
from exacthm.errors import Rejected
from exacthm.formulas.language import spelt
from exacthm.formulas.programs.certifying import Outline, with_lemmas
from exacthm.formulas.programs.linear import Linear, as_expressions
from exacthm.formulas.programs.regions import Region, Undecided
from exacthm.formulas.programs.steps import Fault, step
from exacthm.formulas.programs.walk import Unphased, whole_bounds
from exacthm.prover.steps import Step


def stopped_certificate(model: StatementData, measure: str, conditions: Sequence[str]) -> Step:
    """`Rejected` unless the conditions put the start in the target, or among what is avoided."""

    def stated(value: str) -> StatementData:
        return {**model, "cases": [{"claim": [f"{measure} == {value}"], "for": [*conditions]}]}

    draft = ProgramStatement.read(stated("0"))
    walk = Unphased.of_statement(draft)
    gaps = [Linear.named(name) - start for name, start in walk.start.items()]
    region = Region(
        [*whole_bounds(walk, draft.cases[0].conditions), *gaps, *(-gap for gap in gaps)]
    )
    try:
        there = step(walk, region)
    except (Undecided, Fault):
        raise Rejected("the walk may not have stopped at its start") from None
    if there.rule == "step":
        raise Rejected("the walk has not stopped at its start")
    is_hit, prize = there.rule == "target", there.earned
    ends = {"chance": str(int(is_hit)), "first": "0", "second": "0", "final": spelt(prize)}
    at_start = spelt(prize.xreplace(as_expressions(walk.start)))
    data = stated({"probability": ends["chance"], "at_target": at_start}.get(measure, "0"))
    outline = Outline(walk, "")
    leaf = {"rule": there.rule, **there.verdicts, "lemma": outline.lemma("stop", region)}
    proof: CaseProof = {
        "known": [],
        "ranked": True,
        "pieces": [
            {
                "where": [f"{name} == {start}" for name, start in walk.start.items()],
                "values": {name: ends[name] for name in QUANTITIES[measure]},
                "proof": cast(Tree, leaf),
            }
        ],
        "start": {"rule": "start", "piece": 0, "lemma": outline.lemma("start")},
    }
    program = ProgramStatement.read(data)
    needed = ((one, outline) for one in FirstStep(program, program.cases[0], proof).obligations())
    head = {"version": PROGRAM_VERSION, "id": "formula", "statement": data}
    return with_lemmas(head | {"proof": {"rule": "first step", "cases": [proof]}}, needed)
