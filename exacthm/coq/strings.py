"""A statement about strings as a value of StringLanguage.v, and the steps that prove it."""

from collections.abc import Iterator

from exacthm.checker.strings.rules import StringProof
from exacthm.checker.strings.statement import StringStatement
from exacthm.coq.programs import (
    Lemmas,
    argument,
    cases_of,
    condition_of,
    line,
    optional,
    rewards_of,
)
from exacthm.coq.statements import listed, string
from exacthm.errors import Rejected

LANGUAGE = "Certificates.StringLanguage"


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


def homes_of(proof: StringProof) -> list[str]:
    """The modules that its steps need."""
    return []


def string_steps(proof: StringProof, lemmas: Lemmas, given: str) -> Iterator[str]:
    """`given` names the hypothesis that the statement of the proof's own `given` holds."""
    raise Rejected("the library has no rule for strings")
