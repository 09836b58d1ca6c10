"""The modules that state a theorem, each under the name `theorem`, and hand it its proof.

A proof's own module is loaded but never imported, so it cannot change what the statement means.
"""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from exacthm.checker.certificate import CHAIN_VERSION, used_names
from exacthm.checker.chains.statement import ChainStatement
from exacthm.checker.programs import ProgramStatement
from exacthm.checker.terms import ELEMENTARY, Statement
from exacthm.checker.trusted import ARITIES, ASSUMPTIONS
from exacthm.coq import chains, library, programs
from exacthm.coq.export import bundled, proof_text
from exacthm.coq.statements import definition, identifier
from exacthm.coq.verdicts import PREMISE
from exacthm.errors import Rejected, quoted

_PREMISES, _WHOLE = f"{library.ROOT}.Facts.Premises", f"{library.ROOT}.Certificates.Whole"
_ON_REALS = f"{library.ROOT}.Facts.Exponential"
_REALS = f"{library.ROOT}.Facts.Reals"
_MOST_FILES, _FEW_LEMMAS = 4, 10  # not by the cores, so that every machine writes the same files

Adder: TypeAlias = Callable[[str, str], str]


def _loading(modules: Sequence[str]) -> list[str]:
    parts = (module.partition(".") for module in dict.fromkeys(modules))
    return [f"From {root} Require {name}." for root, _, name in parts]


def _fact(name: str) -> tuple[str, str]:
    """The module that proves a fact of the trusted base, and its proof for the quantities at hand."""
    if name not in ASSUMPTIONS:
        raise Rejected(f"it assumes {quoted(name)}, which is not in the trusted base")
    if name == PREMISE:
        return _PREMISES, f"{_PREMISES}.velocity_is_mean_step R functions"
    lemma = "bits_fact" if name == "bits" else identifier(name)  # `bits` is a notation
    home = library.home_of(lemma, "Facts")
    if home is None:
        raise Rejected(f"the library has no proof of {name}")
    return home, f"{home}.{lemma} {'velocity' if home == _ON_REALS else 'R functions velocity'}"


@lru_cache(maxsize=256)  # certificates share lemmas
def _proof(record: str, cited: tuple[tuple[str, Statement], ...]) -> str:
    return proof_text(json.loads(record), dict(cited))


def _alone(texts: Sequence[str], add: Adder) -> list[tuple[str, str]]:
    """For each proof, the module to load, and the one that holds the proof."""
    return [(module, module) for module in (add("Proof", text) for text in texts)]


def _together(texts: Sequence[str], add: Adder) -> list[tuple[str, str]]:
    """A program has many small lemmas, and Coq takes longer to start than to check one."""
    distinct = list(dict.fromkeys(texts))
    count = min(_MOST_FILES, math.ceil(len(distinct) / _FEW_LEMMAS))
    homes: dict[str, tuple[str, str]] = {}
    for first in range(count):
        share = {f"Part{place}": distinct[place] for place in range(first, len(distinct), count)}
        module = add("Proofs", bundled(share))
        homes |= {text: (module, f"{module}.{name}") for name, text in share.items()}
    return [homes[text] for text in texts]


def certificate_theorem(certificate: Mapping[str, Any], add: Adder) -> str:
    """`add` makes a module of a proof's text, and names it."""
    modules, steps = [_WHOLE], [f"have whole := {_WHOLE}.paper_is_whole R functions velocity."]
    known: dict[str, tuple[str, Statement]] = {}
    for name in certificate["assumes"]:
        home, proof = _fact(name)
        known[name] = f"fact{len(steps)}", Statement.read(ASSUMPTIONS[name].data, ARITIES)
        modules.append(home)
        steps.append(f"have {known[name][0]} := {proof}.")
    is_about_program = "program" in certificate["statement"]
    records = [*certificate["lemmas"], *[certificate] * (not is_about_program)]
    texts, uses = [], []
    for place, record in enumerate(records, len(steps)):
        cited = used_names(record["proof"])
        if unknown := [name for name in cited if name not in known]:
            raise Rejected(f"it cites {quoted(unknown[0])} before proving or assuming it")
        own = json.dumps({key: record[key] for key in ("statement", "proof", "witnesses")})
        texts.append(_proof(own, tuple((name, known[name][1]) for name in cited)))
        label, statement = f"lemma{place}", Statement.read(record["statement"], ARITIES)
        uses.append((record["id"], label, "".join(f" {known[name][0]}" for name in cited)))
        known[record["id"]] = label, statement
    proved: dict[str, tuple[str, str]] = {}
    homes = (_together if is_about_program else _alone)(texts, add)
    for (name, label, given), (module, home) in zip(uses, homes, strict=True):
        modules.append(module)
        proved[name] = f"{home}.stated", label
        steps.append(f"have {label} := @{home}.proof R _ whole{given}.")
    if certificate.get("version") == CHAIN_VERSION:
        proofs = certificate["proof"]["cases"]
        steps += chains.chain_steps(proofs, proved)
        chain = ChainStatement.of_data(certificate["statement"])
        return _theorem_about(chain, [*modules, *map(chains.home_of, proofs)], steps)
    if is_about_program:
        steps += programs.program_steps(certificate["proof"]["cases"], proved)
        program = ProgramStatement.read(certificate["statement"])
        return _theorem_about(program, [*modules, programs.RULE], steps)
    return _theorem_about(statement, modules, [*steps, f"exact {label}."])


def _theorem_about(
    statement: Statement | ProgramStatement, modules: list[str], steps: list[str]
) -> str:
    """The field and the functions are arbitrary, unless it or a cited fact names exp, log or sqrt."""
    velocity = (
        f"let velocity := {_PREMISES}.velocity R in"
        if _PREMISES in modules
        else "forall velocity : R -> R,"
    )
    languages = "Certificates.Language Certificates.Quantities"
    if isinstance(statement, ChainStatement):
        languages += f" {programs.LANGUAGE} {chains.LANGUAGE}"
        holds, stated = "chain_holds", chains.chain_definition("stated", statement)
    elif isinstance(statement, ProgramStatement):
        languages += f" {programs.LANGUAGE}"
        holds, stated = "program_holds", programs.program_definition("stated", statement)
    else:
        holds, stated = "holds", definition("stated", statement)
    if _ON_REALS in modules or any(f'Call "{name}"' in stated for name in ELEMENTARY):
        modules = [*modules, _ON_REALS, _REALS]
        opening = f"let R := {_REALS}.reals in let functions := {_ON_REALS}.real_functions in"
    else:
        opening = "forall (R : archiRealFieldType) (functions : elementary R),"
    lines = [
        "From Coq Require Import String.",
        library.PRELUDE,
        f"From {library.ROOT} Require Import {languages}.",
        *_loading(modules),
        "",
        "Local Open Scope string_scope.",
        "",
        stated,
        "",
        f"Theorem theorem : {opening} {velocity}",
        f"  {holds} (@paper R functions velocity) stated.",
        "Proof.",
        "intros R functions velocity.",
        *steps,
        "Qed.",
    ]
    return "\n".join(lines) + "\n"


def library_theorem(name: str) -> str:
    """For a statement of Statements.v."""
    home = library.home_of(name, "Paper")
    if home is None:
        raise Rejected(f"the library has no proof of {name}")
    lines = [
        library.PRELUDE,
        *_loading([f"{library.ROOT}.Statements", home]),
        "",
        f"Theorem theorem : forall R : archiRealFieldType, {library.ROOT}.Statements.{name} R.",
        f"Proof. exact @{home}.{name}. Qed.",
    ]
    return "\n".join(lines) + "\n"


def audit(modules: Sequence[str]) -> str:
    """Has Coq print all that these theorems rest on."""
    together = ", ".join(f"{module}.theorem" for module in modules)
    lines = [
        *_loading(modules),
        "",
        "Set Printing Width 1000000.",
        f"Definition theorems := ({together}).",
        "Print Assumptions theorems.",
    ]
    return "\n".join(lines) + "\n"


def may_assume(theorem: str) -> bool:
    """A guess from a theorem's text, good only for planning."""
    return bool({_PREMISES, _ON_REALS}.intersection(library.required(theorem)))
