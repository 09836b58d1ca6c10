"""From a certificate about the chain of distances to one about the strings."""

from functools import partial

import sympy

from exacthm.checker.programs import RewardData, read_rewards
from exacthm.checker.quantities import model_statement
from exacthm.checker.strings.distances import Neighbour, Proof, Tree
from exacthm.checker.strings.endless import string_statement
from exacthm.checker.strings.lumping import LumpingProof
from exacthm.checker.strings.rules import from_each_start
from exacthm.checker.strings.statement import StatementData, StringStatement, WalkData
from exacthm.checker.terms import fresh, instance, substitute, variable
from exacthm.checker.versions import CHAIN_VERSION
from exacthm.errors import Rejected
from exacthm.formulas.programs.linear import as_expressions
from exacthm.formulas.programs.regions import Region
from exacthm.formulas.programs.steps import verdict
from exacthm.formulas.programs.walk import Move, Walk
from exacthm.formulas.strings.outline import StringOutline, certificate
from exacthm.numbers.syntax import unparse
from exacthm.prover.steps import Step

_QUESTION = ("to", "avoid", "of", "steps", "integers", "cases")


def lumped(chain: Step, walk: WalkData) -> Step:
    """The chain's one variable is the distance, whatever its name."""
    stated = chain["statement"]
    (distance,) = stated["program"]["variables"]
    own_walk: WalkData = {**_renamed(walk, distance["name"]), "start": distance["start"]}
    is_long_run = chain["version"] == CHAIN_VERSION and "steps" not in stated
    if "drawn_start" in stated or (is_long_run and distance["start"] == "0"):
        del own_walk["start"]
    data = {"strings": own_walk, **{key: stated[key] for key in _QUESTION if key in stated}}
    strings, program = string_statement(data), model_statement(stated)
    outlines = [StringOutline(strings, place) for place in range(len(strings.cases))]
    cases: list[LumpingProof] = []
    for outline, own in zip(outlines, chain["proof"]["cases"], strict=True):
        leaf = partial(_leaf, outline, Walk.of_statement(program))
        tree = outline.each("lumping", outline.walk.names, leaf)
        cases.append({"lemma": outline.lemma("constants"), "proof": tree})
        if "example" in own:
            cases[-1]["example"] = own["example"]
    return certificate(data, {"rule": "lumping", "given": chain, "cases": cases}, outlines, program)


def _renamed(walk: WalkData, name: str) -> WalkData:
    new = {walk["distance"]: variable(name)}
    fitness: list[RewardData] = [
        {
            "guard": [[unparse(instance(part, new)) for part in parts] for parts in guard],
            "value": unparse(substitute(value, new)),
        }
        for guard, value in read_rewards(walk["fitness"])
    ]
    return {**walk, "distance": name, "fitness": fitness}


def _leaf(outline: StringOutline, chain: Walk, region: Region) -> Tree:
    if (stop := outline.stop(region)) is not None:
        return stop
    verdicts = [verdict(region, command.guard) for command in chain.commands]
    enabled = (c for c, own in zip(chain.commands, verdicts, strict=True) if isinstance(own, int))
    own, fitness = outline.fitness(region, outline.here)

    def neighbour(change: int) -> Neighbour:
        there, other = outline.fitness(region, outline.here + change)
        return {"fitness": there, "kept": region.holds(other - fitness)}

    # At each end one way is shut, which the algebra sees once that distance is put in.
    region.holds(outline.here - 1)
    region.holds(outline.distance.high - outline.here - 1)
    return {
        "rule": "step",
        "commands": verdicts,
        "next": [_change(outline, region, move) for command in enabled for move in command.moves],
        "fitness": own,
        "down": neighbour(-1),
        "up": neighbour(1),
    }


def _change(outline: StringOutline, region: Region, move: Move) -> int | None:
    fixed = outline.walk.values_in(region)
    if sympy.cancel(move.weight.value.xreplace(as_expressions(fixed))) == 0:
        return None
    change = (move.values.get(outline.distance.name, outline.here) - outline.here).put(fixed)
    if change.terms:
        raise Rejected("its chain does not move by one")
    return change.constant


def each_start(data: StatementData) -> StatementData:
    """For a statement about a uniform start."""
    walk = StringStatement.of_data(data)
    return from_each_start(data, fresh("d", {*walk.names(), *walk.integers}))


def averaged(data: StatementData, given: Step) -> Step:
    """`given` proves the same bounds from `each_start`."""
    walk = StringStatement.of_data(data)
    outlines = [StringOutline(walk, place) for place in range(len(walk.cases))]
    cases: list[Proof] = [{"lemma": outline.lemma("constants")} for outline in outlines]
    inner = StringStatement.of_data(given["statement"])
    return certificate(data, {"rule": "averaging", "given": given, "cases": cases}, outlines, inner)
