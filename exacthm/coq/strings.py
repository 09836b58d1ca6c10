"""A statement about strings as a value of StringLanguage.v, and the steps that prove it."""

from collections.abc import Iterator
from functools import partial
from typing import cast

from exacthm.checker.obligations import cited_in
from exacthm.checker.programs import read_rewards
from exacthm.checker.strings.distances import Move, Neighbour, Tree
from exacthm.checker.strings.drift import DriftProof
from exacthm.checker.strings.endless import StringChain
from exacthm.checker.strings.lumping import LumpingProof
from exacthm.checker.strings.rules import StringProof
from exacthm.checker.strings.statement import StringStatement
from exacthm.checker.versions import CHAIN_VERSION
from exacthm.coq import chains, library
from exacthm.coq.programs import (
    Lemmas,
    argument,
    built,
    case_steps,
    cases_of,
    condition_of,
    line,
    optional,
    place_of,
    rewards_of,
    term_of,
    tree_of,
    truth,
    verdicts_of,
)
from exacthm.coq.statements import listed, string

LANGUAGE = "Certificates.StringLanguage"
ENDLESS_LANGUAGE = "Certificates.StringChainLanguage"
_MALFORMED = "the walk is not well formed"
_HOMES = {"drift": "StringDrift", "lumping": "StringLumping", "averaging": "StringAveraging"}
_PAIRS = {"refused": "Refused", "no worse": "NoWorse", "nearer": "Nearer"}
_CHANGES = {-1: "Down", 0: "Stay", 1: "Up"}
_drift, _lumping = partial(built, home=_HOMES["drift"]), partial(built, home=_HOMES["lumping"])


def walk_record(walk: StringStatement) -> str:
    name, _, sites, start = walk.distance
    fields = {
        "sites": argument(sites),
        "letters": argument(walk.letters),
        "mutating": "OneSite" if walk.mutation == "one site" else "EachSite",
        "rate": argument(walk.rate),
        "distance_name": string(name),
        "fitness": rewards_of(walk.fitness),
        "ratio": optional(walk.ratio, argument),
        "arrives_at": condition_of(walk.target),
        "fails_at": condition_of(walk.avoided),
        "starts_at": optional(None if walk.is_uniform else start, argument),
    }
    record = f";{line(5)}".join(f"{field} := {value}" for field, value in fields.items())
    return f"{{| {record} |}}"


def string_definition(name: str, walk: StringStatement) -> str:
    """To be read in string_scope."""
    head, integers = f"Definition {name} := StringStatement", listed(map(string, walk.integers))
    return line(2).join([head, walk_record(walk), integers, cases_of(walk) + "."])


def chain_record(walk: StringChain) -> str:
    parts = walk_record(walk), rewards_of(walk.of), optional(walk.steps, argument)
    return f"({line(2).join(['StringChain', *parts])})"


def chain_definition(name: str, walk: StringChain) -> str:
    """To be read in string_scope."""
    head, integers = f"Definition {name} := StringChainStatement", map(string, walk.integers)
    return line(2).join([head, chain_record(walk), listed(integers), chains.cases_of(walk) + "."])


def _move(move: Move) -> str:
    counts = term_of(move["mended"]), term_of(move["spoilt"])
    return _drift("Move", *counts, verdicts_of(move["fitness"]), verdicts_of(move["potential"]))


def _distance_leaf(leaf: Tree) -> str:
    potential = verdicts_of(leaf["potential"])
    if leaf["rule"] == "target":
        return _drift("Arrived", place_of(leaf["by"]), potential)
    missed, moves = listed(map(place_of, leaf["to"])), listed(map(_move, leaf["moves"]))
    return _drift("Moves", missed, potential, verdicts_of(leaf["fitness"]), moves)


def _pair_leaf(leaf: Tree) -> str:
    if leaf["rule"] == "target":
        return _drift("Stopped", place_of(leaf["by"]))
    return _drift(_PAIRS[leaf["rule"]], verdicts_of(leaf["here"]), verdicts_of(leaf["other"]))


def _drift_proof(proof: DriftProof) -> str:
    return _drift(
        "Drift",
        rewards_of(read_rewards(proof["potential"])),
        *(term_of(proof.get("slope", "0")), term_of(proof.get("bend", "0"))),
        string(proof["other"]),
        tree_of(proof["start"], lambda leaf: verdicts_of(leaf["potential"])),
        tree_of(proof["proof"], _distance_leaf),
        tree_of(proof["pairs"], _pair_leaf),
    )


def _neighbour(neighbour: Neighbour) -> str:
    return _lumping("Neighbour", verdicts_of(neighbour["fitness"]), truth(neighbour["kept"]))


def _lumping_leaf(leaf: Tree) -> str:
    if leaf["rule"] != "step":
        return _lumping("Arrived" if leaf["rule"] == "target" else "Failed", place_of(leaf["by"]))
    changes = ("None" if by is None else f"Some {_lumping(_CHANGES[by])}" for by in leaf["next"])
    return _lumping(
        "Steps",
        *(verdicts_of(leaf["commands"]), verdicts_of(leaf["fitness"])),
        *(_neighbour(leaf["down"]), _neighbour(leaf["up"]), listed(changes)),
    )


def _is_endless(proof: StringProof) -> bool:
    return proof.get("given", {}).get("version") == CHAIN_VERSION


def homes_of(proof: StringProof) -> list[str]:
    """The modules that its steps need. The last has its rule."""
    own = [_HOMES[proof["rule"]]]
    if _is_endless(proof):
        own.append("StringLaws")
    return [f"{library.ROOT}.Certificates.{name}" for name in own]


def string_steps(proof: StringProof, lemmas: Lemmas, given: str) -> Iterator[str]:
    """`given` names the hypothesis that the statement of the proof's own `given` holds."""
    rule, home = proof["rule"], homes_of(proof)[-1]
    if not _is_endless(proof):
        yield "split."
        yield f'first [vm_compute; reflexivity | fail 1 "{_MALFORMED}"].'
    for place, case in enumerate(proof["cases"]):
        trees: list[Tree] = []
        data = ["_", given, place_of(place)]
        if rule == "drift":
            drift = cast(DriftProof, case)
            trees, data = [drift["start"], drift["proof"], drift["pairs"]], [_drift_proof(drift)]
        elif rule == "lumping":
            trees = [cast(LumpingProof, case)["proof"]]
            data.append(tree_of(trees[0], _lumping_leaf))
        names = [case["lemma"], *(name for tree in trees for name in cited_in(tree))]
        yield from case_steps(f"{home}.by_{rule}", data, names, lemmas)
    yield "exact I."
