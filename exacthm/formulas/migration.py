"""Read a certificate of version 2, about a birth-death chain, as one of version 3.

Nothing here is trusted. The checker sees only the new certificate, and `check` shows its statement.
"""

from collections.abc import Sequence
from typing import TypedDict, cast

from exacthm.checker.certificate import check_lemmas
from exacthm.checker.normal_form import Normaliser
from exacthm.checker.programs import QUANTITIES, ProgramStatement, term
from exacthm.checker.shape import (
    CASE,
    EXAMPLE,
    WITH_LEMMAS,
    ByRule,
    Whole,
    plain_term,
    variable_name,
)
from exacthm.errors import InputError, Malformed, NoFormulaError, Rejected, quoted
from exacthm.formulas.chain_cases import MODEL, MOMENTS, STOCHASTIC, ChainData, SolvedData
from exacthm.formulas.chain_programs import as_program, program_statement
from exacthm.formulas.programs.certifying import certificate
from exacthm.prover.builder import Lemma
from exacthm.prover.deadline import OutOfTime, time_limit
from exacthm.prover.steps import Step

_MOST_SECONDS = 300  # only so that no file makes it hang


class _Case(SolvedData):
    lemmas: list[str]


class _Proof(TypedDict):
    cases: list[_Case]


def _read(chain: ChainData) -> None:
    if not chain["model"]["to"]:
        raise Malformed("statement.model.to is empty")
    program = ProgramStatement.read(program_statement(chain))
    if any(claim.left.text == "at_target" for case in program.cases for claim in case.claims):
        raise Malformed("version 2 has no claim at_target")


_MODEL = {
    "name": {MODEL},
    **dict.fromkeys(("N", "up", "down", "from"), plain_term),
    "to": [plain_term],
    "avoid": [plain_term],
    "given": [{STOCHASTIC}],
}
_END = {"state": plain_term, "kind": {"target", "avoided", "trap", "wall"}, "clipped": bool}
_FUNCTION = {"value": plain_term, "step": plain_term}
_SOLVED = {
    "lower": _END,
    "upper": _END,
    "near": {"lower", "upper"},
    "moments": [_FUNCTION],
    "scale?": {**_FUNCTION, "total": plain_term},
    "lemmas": [str],
    **EXAMPLE,
}
_SHAPE = {
    "statement": Whole({"model": _MODEL, "integers": [variable_name], "cases": [CASE]}, _read),
    "proof": ByRule({"first steps": {"cases": [_SOLVED]}}),
    **WITH_LEMMAS,
}


def migrated(old: Step) -> Step:
    """The checker has accepted it. The old lemmas stay, to be cited where algebra fails."""
    check_lemmas(old, _SHAPE)
    chain, cases = cast(ChainData, old["statement"]), cast(_Proof, old["proof"])["cases"]
    if len(cases) != len(chain["cases"]):
        raise Malformed("it is malformed: proof.cases must have one item for each statement.cases")
    lemmas = [Lemma(m["id"], m["statement"], m["proof"], m["witnesses"]) for m in old["lemmas"]]
    program = ProgramStatement.read(program_statement(chain))
    counts = (max(len(QUANTITIES[c.left.text]) for c in case.claims) for case in program.cases)
    ids = [_ids(case, count, lemmas) for case, count in zip(cases, counts, strict=True)]
    try:
        with time_limit(_MOST_SECONDS):
            _require_small(chain, cases)
            new = certificate(*as_program(chain, cases, lemmas, ids), lemmas, old["assumes"])
    except (Rejected, NoFormulaError, InputError) as error:
        raise Rejected(f"its lemmas do not prove its statement: {error}") from None
    except OutOfTime:
        raise Rejected(f"it was not brought to version 3 within {_MOST_SECONDS} s") from None
    return new | {"id": old["id"]}


def _ids(case: _Case, count: int, lemmas: Sequence[Lemma]) -> dict[str, str]:
    """By the titles that `Hints` knows. The claims take `count` moments."""
    near, far = (case["lower"], case["upper"])[:: 1 if case["near"] == "lower" else -1]
    if near["kind"] == "wall":
        raise Rejected("the walk must stop at the near end")
    if len(case["moments"]) != count:
        raise Rejected("the proof does not give the moments that the claims take")
    functions = list(MOMENTS[:count])
    if far["kind"] != "wall":
        if "scale" not in case:
            raise Malformed("it is malformed: a proof between two stops needs a scale")
        functions.insert(0, "scale")
    equations = (f"{name} {where}" for name in functions for where in ("inside", "at the ends"))
    titles = ["states", "rates", *equations, "formulas"]
    if len(case["lemmas"]) != len(titles):
        raise Malformed(f"it is malformed: lemmas must name {len(titles)} lemmas in a case")
    if unknown := set(case["lemmas"]).difference(lemma.id for lemma in lemmas):
        raise Rejected(f"it cites {quoted(min(unknown))}, which is the id of none of its lemmas")
    return dict(zip(titles, case["lemmas"], strict=True))


def _require_small(chain: ChainData, cases: Sequence[_Case]) -> None:
    """SymPy reads these terms, and unlike the checker it would work out a power of any size."""
    model = chain["model"]
    ends = (end["state"] for case in cases for end in (case["lower"], case["upper"]))
    for text in (model["N"], model["up"], model["down"], *ends):
        Normaliser(term(text))
