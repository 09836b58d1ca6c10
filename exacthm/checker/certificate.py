"""Check a whole certificate: its lemmas in order, then its statement."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import lru_cache
from typing import Any

from exacthm.checker.chains.rules import check_chain
from exacthm.checker.effort import STEPS, allowance
from exacthm.checker.examples import require_example, require_program_example
from exacthm.checker.first_step import check_program
from exacthm.checker.programs import ProgramStatement
from exacthm.checker.quantities import QuantityStatement, read_facts, with_quantities
from exacthm.checker.replay import SELF, Replay, point_of
from exacthm.checker.shape import QUANTITIES, SHAPES, WITH_QUANTITIES, Shape, require_shape
from exacthm.checker.strings.rules import check_strings
from exacthm.checker.terms import Statement
from exacthm.checker.trusted import ASSUMPTIONS, arities, naming
from exacthm.checker.versions import (
    CHAIN_VERSION as CHAIN_VERSION,
    FORMAT as FORMAT,
    NEWEST,
    PROGRAM_VERSION as PROGRAM_VERSION,
    STRINGS_VERSION,
    VERSION as VERSION,
    WIDER_VERSION,
)
from exacthm.errors import InputError, Malformed, Rejected, quoted

_STEPS_PER_CHARACTER = 500  # a long proof may take long
MALFORMED = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError)


def check_certificate(certificate: Any) -> Any:
    """The `Statement` or `ProgramStatement` that it proves, from the assumptions that it lists."""
    statement = check_proof(certificate)
    proof = certificate["proof"]
    with _rejecting():
        if isinstance(statement, ProgramStatement):
            for case, own in zip(statement.cases, proof["cases"], strict=True):
                require_program_example(statement, case, point_of(own.get("example")))
        else:
            require_example(statement, point_of(proof.get("example")))
    return statement


def check_proof(certificate: object) -> Statement | ProgramStatement:
    """Enough for a lemma, whose conditions may be impossible."""
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise InputError("it is not an exacthm certificate")
    version = certificate.get("version")
    if type(version) is not int or version < 1:
        raise InputError("it has no valid format version")
    if version > NEWEST:
        raise InputError(f"it has format version {version}, newer than {NEWEST}; upgrade exacthm")
    if version not in SHAPES:
        raise InputError(f"it has format version {version}, which only `check` reads")
    with _rejecting(), _allowance_for(certificate):
        if version == WIDER_VERSION and has_quantities(certificate):
            return _with_quantities(certificate)
        _require_shape(certificate, SHAPES[version])
        known = _lemmas(certificate)
        if version == PROGRAM_VERSION:
            return check_program(certificate["statement"], certificate["proof"]["cases"], known)
        if version == CHAIN_VERSION:
            return check_chain(certificate["statement"], certificate["proof"]["cases"], known)
        if version == STRINGS_VERSION:
            proof, assumes = certificate["proof"], certificate["assumes"]
            given = check_proof(_within(proof["given"], assumes)) if "given" in proof else None
            return check_strings(certificate["statement"], proof, known, given)
        return _check(certificate, known)


def has_quantities(certificate: Mapping[str, object]) -> bool:
    stated = certificate.get("statement")
    return isinstance(stated, dict) and "quantities" in stated


def own_arities(certificate: Mapping[str, Any]) -> dict[str, int]:
    declared = certificate["statement"].get("quantities", [])
    _require_shape(declared, QUANTITIES, "statement.quantities")
    return {one["name"]: len(one["parameters"]) for one in declared}


def _with_quantities(certificate: Mapping[str, Any]) -> QuantityStatement:
    with naming(own_arities(certificate)):
        _require_shape(certificate, WITH_QUANTITIES)
        quantities, facts = read_facts(certificate["statement"]["quantities"], certificate["facts"])
        statement = _check(certificate, _lemmas(certificate, facts))
    for fact in certificate["facts"]:
        # Its example shows that the quantity has a value somewhere.
        check_certificate(_within(fact["certificate"], certificate["assumes"]))
    return with_quantities(statement, quantities, certificate["assumes"])


def _within(certificate: Mapping[str, Sequence[str]], assumes: Sequence[str]) -> object:
    """A certificate that another rests on. That one lists all that is assumed."""
    if unlisted := set(certificate["assumes"]).difference(assumes):
        raise Rejected(f"a certificate within it assumes {quoted(min(unlisted))}, which it omits")
    return certificate


def check_lemmas(certificate: Mapping[str, object], shape: Shape) -> None:
    """That it has this shape, and that its lemmas hold. It says nothing of the statement."""
    with _rejecting(), _allowance_for(certificate):
        _require_shape(certificate, shape)
        _lemmas(certificate)


def _require_shape(value: object, shape: Shape, place: str = "") -> None:
    """Whatever stops this makes it `Malformed`, for any other certificate may go on to Coq."""
    try:
        require_shape(value, shape, place)
    except RecursionError:
        raise
    except (Rejected, *MALFORMED) as error:
        raise Malformed(str(error)) from None


def _allowance_for(certificate: Mapping[str, object]) -> AbstractContextManager[None]:
    return allowance(STEPS + _STEPS_PER_CHARACTER * len(json.dumps(certificate)))


@contextmanager
def _rejecting() -> Iterator[None]:
    try:
        yield
    except Malformed as error:
        raise error.within("it is malformed") from None
    except RecursionError:
        raise Malformed("it is malformed: its proof nests too deeply") from None
    except MALFORMED as error:
        raise Rejected(f"the checker cannot follow it: {error}") from None


def _lemmas(
    certificate: Mapping[str, Any], facts: Sequence[tuple[str, object]] = ()
) -> dict[str, Any]:
    """The statements that its proof may cite, by their ids. The `facts` are checked elsewhere."""
    known: dict[str, Any] = {}

    def add(name: str, statement: object) -> None:
        if name in known or name in (SELF, *ASSUMPTIONS):
            raise Rejected(f"the id {quoted(name)} is in use")
        known[name] = statement

    for name in certificate["assumes"]:
        if name not in ASSUMPTIONS:
            raise Rejected(f"it assumes {quoted(name)}, which is not in the trusted base")
        known[name] = ASSUMPTIONS[name].data
    for fact in facts:
        add(*fact)
    for lemma in certificate["lemmas"]:
        _check(lemma, known)
        add(lemma["id"], lemma["statement"])
    return known


def _check(record: Mapping[str, Any], known: Mapping[str, Any]) -> Statement:
    used = {name: known[name] for name in used_names(record["proof"]) if name in known}
    try:
        own = [record["statement"], record["proof"], record["witnesses"]]
        return _replayed(json.dumps([*own, used]), tuple(arities().items()))
    except Rejected as error:
        raise error.within(f"in {quoted(record['id'], 60)}") from None


@lru_cache(maxsize=1024)  # certificates share lemmas; the key is everything that a replay reads
def _replayed(everything: str, functions: tuple[tuple[str, int], ...]) -> Statement:
    data, proof, witnesses, used = json.loads(everything)
    statement = Statement.read(data, dict(functions))
    known = {name: Statement.read(one, dict(functions)) for name, one in used.items()}
    Replay(statement, known, witnesses).run(proof)
    return statement


def used_names(proof: Any) -> list[str]:
    """The lemmas and assumptions that a proof cites, in order of first use."""
    if isinstance(proof, dict) and proof.get("rule") == "use":
        return [] if proof["name"] == SELF else [proof["name"]]
    parts = proof.values() if isinstance(proof, dict) else proof if isinstance(proof, list) else []
    return list(dict.fromkeys(name for part in parts for name in used_names(part)))
