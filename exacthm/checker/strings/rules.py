"""The rules about a walk on strings, by the name that a proof gives."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NotRequired, TypedDict, cast

from exacthm.checker.obligations import Obligation, require_lemmas, written
from exacthm.checker.programs import ProgramStatement
from exacthm.checker.strings.distances import Proof, Rule
from exacthm.checker.strings.drift import Drift, DriftProof
from exacthm.checker.strings.endless import StringChain, string_statement
from exacthm.checker.strings.lumping import Lumping, LumpingProof, require_same_question
from exacthm.checker.strings.statement import StatementData, StringStatement
from exacthm.checker.terms import variable
from exacthm.errors import Malformed, Rejected


class StringProof(TypedDict):
    """`given` is a whole certificate, which the rules lumping and averaging rest on."""

    rule: str
    cases: Sequence[Proof]
    given: NotRequired[Mapping[str, object]]


def obligations(
    data: Mapping[str, object], proof: StringProof, given: object = None
) -> Iterator[Obligation]:
    """`given` is the statement of that certificate."""
    walk = string_statement(data)
    if isinstance(walk, StringChain) and proof["rule"] != "lumping":
        raise Rejected("only the rule lumping is about a walk that never stops")
    if len(proof["cases"]) != len(walk.cases):
        raise Malformed("proof.cases must have one item for each of statement.cases")
    for case, own in zip(walk.cases, proof["cases"], strict=True):
        if proof["rule"] == "drift":
            yield from Drift(walk, case, cast(DriftProof, own)).obligations()
        elif proof["rule"] == "lumping":
            if not isinstance(given, ProgramStatement):
                raise Rejected("the rule lumping rests on a certificate about a program")
            require_same_question(walk, given)
            yield from Lumping(walk, case, given).obligations(cast(LumpingProof, own))
        else:
            _require_each_start(cast(StatementData, data), walk, given)
            yield Rule(walk, case).about_constants(own)


def from_each_start(data: StatementData, name: str) -> StatementData:
    """The same claims for a start at any distance, which has this new name."""
    walk = StringStatement.of_data(data)
    bounds = list(map(written, Rule(walk, walk.cases[0]).in_range(variable(name))))
    return {
        **data,
        "strings": {**data["strings"], "start": name},
        "integers": [*data["integers"], name],
        "cases": [{"claim": c["claim"], "for": [*c["for"], *bounds]} for c in data["cases"]],
    }


def _require_each_start(data: StatementData, walk: StringStatement, given: object) -> None:
    """A bound on the mean from each distance is one on the mean from a uniform start."""
    claims = {(left.text, op) for case in walk.cases for left, op, _ in case.claims}
    if not walk.is_uniform or not claims <= {("mean", "<="), ("mean", ">=")}:
        raise Rejected("the rule averaging bounds the mean from a uniform start")
    if not isinstance(given, StringStatement):
        raise Rejected("the rule averaging rests on a certificate about strings")
    name = given.distance.start.text
    if given.distance.start != variable(name) or name in {*walk.names(), *walk.integers}:
        raise Rejected("the rule averaging needs a new name for the start's distance")
    if given != StringStatement.of_data(from_each_start(data, name)):
        raise Rejected(
            "the certificate that it rests on is not about the same walk from each start"
        )


def check_strings(
    data: Mapping[str, object], proof: StringProof, lemmas: Mapping[str, object], given: object
) -> StringStatement:
    require_lemmas(obligations(data, proof, given), lemmas)
    return string_statement(data)
