"""The modules that state a theorem, each under the name `theorem`, and hand it its proof.

A proof's own module is loaded but never imported, so it cannot change what the statement means.
"""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import count
from typing import Any, TypeAlias

from exacthm.checker.certificate import has_quantities, own_arities, used_names
from exacthm.checker.chains.statement import ChainStatement
from exacthm.checker.obligations import LemmaData
from exacthm.checker.quantities import FactData, Quantity, model_statement, read_facts
from exacthm.checker.strings.endless import StringChain
from exacthm.checker.strings.statement import StringStatement
from exacthm.checker.terms import ELEMENTARY, Statement
from exacthm.checker.trusted import ARITIES, ASSUMPTIONS, arities, naming
from exacthm.checker.versions import CHAIN_VERSION, MODEL_VERSIONS, PROGRAM_VERSION
from exacthm.coq import chains, library, programs, quantities, strings
from exacthm.coq.export import bundled, proof_text
from exacthm.coq.statements import definition, identifier, listed
from exacthm.coq.verdicts import PREMISE
from exacthm.errors import Rejected, quoted

_PREMISES, _WHOLE = f"{library.ROOT}.Facts.Premises", f"{library.ROOT}.Certificates.Whole"
_ON_REALS = f"{library.ROOT}.Facts.Exponential"
_REALS = f"{library.ROOT}.Facts.Reals"
_STATED, _PAPER = f"{library.ROOT}.Facts.Stated", "(@paper R functions velocity)"
_PAPER_IS_WHOLE = f"({_WHOLE}.paper_is_whole R functions velocity)"
_MOST_FILES, _FEW_LEMMAS = 4, 10  # not by the cores, so that every machine writes the same files

Adder: TypeAlias = Callable[[str, str], str]
Known: TypeAlias = dict[
    str, tuple[str, Statement]
]  # by its id, each one's hypothesis and statement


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
    theorem = _Theorem(add)
    if has_quantities(certificate):
        with naming(own_arities(certificate)):
            return _with_quantities(theorem, certificate)
    holds, stated = theorem.stated("stated", certificate)
    steps = [f"have whole := {_PAPER_IS_WHOLE}.", *theorem.steps(certificate)]
    return theorem.text([stated], f"{holds} {_PAPER} stated", steps)


def _with_quantities(theorem: _Theorem, certificate: Mapping[str, Any]) -> str:
    """It is about any functions that stand for them."""
    own, facts = read_facts(certificate["statement"]["quantities"], certificate["facts"])
    theorem.languages += quantities.LANGUAGES
    theorem.modules.append(quantities.RULE)
    names, functions, definitions, whole = [], [], [], _PAPER_IS_WHOLE
    for place, one in enumerate(own.values(), 1):
        names.append(f"quantity{place}")
        functions.append(f"function{place}")
        definitions.append(quantities.quantity_definition(names[-1], one))
        added = quantities.with_function(one.name, functions[-1], theorem.quantity, whole)
        theorem.quantity, whole = added
    steps = [f"intros {' '.join(functions)}.", f"have whole := {whole}."]
    steps += ["split.", "reflexivity.", "intros stands."]
    steps += theorem.steps(certificate, *theorem.facts(certificate["facts"], own, dict(facts)))
    claim = f"holds_of {theorem.quantity} {listed(names)} stated"
    return theorem.text(
        [*definitions, theorem.stated("stated", certificate)[1]],
        f"forall {' '.join(functions)} : seq R -> R,\n  {claim}",
        steps,
    )


class _Theorem:
    """Gathers what one theorem needs. A certificate within another is a step of that one's proof."""

    def __init__(self, add: Adder) -> None:
        self.add, self.quantity = add, _PAPER
        self.languages = ["Certificates.Language", "Certificates.Quantities"]
        self.modules = [_WHOLE]
        self.on_the_way: list[str] = []  # the definitions of statements that the proof passes by
        self._serials = count(1)

    def _label(self, kind: str) -> str:
        return f"{kind}{next(self._serials)}"

    def stated(self, name: str, certificate: Mapping[str, Any]) -> tuple[str, str]:
        """What it means for its statement to hold, and that statement's definition."""
        if certificate.get("version") not in MODEL_VERSIONS:
            return "holds", definition(name, Statement.read(certificate["statement"], arities()))
        model = model_statement(certificate["statement"])
        self.languages.append(programs.LANGUAGE)
        if isinstance(model, StringChain):
            self.languages += [chains.LANGUAGE, strings.LANGUAGE, strings.ENDLESS_LANGUAGE]
            return "string_chain_holds", strings.chain_definition(name, model)
        if isinstance(model, ChainStatement):
            self.languages.append(chains.LANGUAGE)
            return "chain_holds", chains.chain_definition(name, model)
        if isinstance(model, StringStatement):
            self.languages.append(strings.LANGUAGE)
            return "strings_hold", strings.string_definition(name, model)
        return "program_holds", programs.program_definition(name, model)

    def given(self, certificate: Mapping[str, Any]) -> tuple[str, list[str]]:
        """A hypothesis that its statement holds, and the steps that bring it."""
        label = self._label("given")
        holds, stated = self.stated(f"{label}_stated", certificate)
        self.on_the_way.append(stated)
        opening = f"have {label} : {holds} {self.quantity} {label}_stated."
        return label, [opening, "{", *self.steps(certificate), "}"]

    def facts(
        self,
        facts: Sequence[FactData],
        own: Mapping[str, Quantity],
        stated: Mapping[str, LemmaData],
    ) -> tuple[Known, list[str]]:
        known: Known = {}
        steps = []
        for fact in facts:
            given, proof = self.given(fact["certificate"])
            steps += proof
            place = list(own).index(fact["quantity"])
            for case, name in enumerate(fact["ids"]):
                label, statement = self._label("fact"), Statement.read(stated[name], arities())
                known[name] = label, statement
                self.on_the_way.append(definition(f"{label}_stated", statement))
                steps.append(f"have {label} : holds {self.quantity} {label}_stated.")
                steps += quantities.fact_proof(own[fact["quantity"]], place, given, case)
        return known, steps

    def steps(
        self, certificate: Mapping[str, Any], facts: Known | None = None, before: Sequence[str] = ()
    ) -> list[str]:
        """They prove its statement. Those `before` bring the `facts` that it may cite."""
        version, proof = certificate.get("version"), certificate["proof"]
        is_ordinary = version not in MODEL_VERSIONS
        records = [*certificate["lemmas"], certificate] if is_ordinary else certificate["lemmas"]
        known, steps = dict(facts or {}), [*before]
        for name in dict.fromkeys(name for one in records for name in used_names(one["proof"])):
            if name in certificate["assumes"]:
                steps.append(self._assumed(name, known))
        proved = self._lemmas(records, known, steps, _alone if is_ordinary else _together)
        if is_ordinary:
            return [*steps, f"exact {proved[certificate['id']][1]}."]
        if version == CHAIN_VERSION:
            self.modules += map(chains.home_of, proof["cases"])
            return [*steps, *chains.chain_steps(proof["cases"], proved)]
        if version == PROGRAM_VERSION:
            self.modules.append(programs.RULE)
            return [*steps, *programs.program_steps(proof["cases"], proved)]
        given, inner = self.given(proof["given"]) if "given" in proof else ("", [])
        self.modules += strings.homes_of(proof)
        return [*steps, *inner, *strings.string_steps(proof, proved, given)]

    def _assumed(self, name: str, known: Known) -> str:
        home, proof = _fact(name)
        known[name] = self._label("fact"), Statement.read(ASSUMPTIONS[name].data, ARITIES)
        self.modules += [home, _STATED]
        stated = f"{_STATED}.{identifier(name)}"
        return f"have {known[name][0]} : holds {self.quantity} {stated} := {proof}."

    def _lemmas(
        self,
        records: Sequence[Mapping[str, Any]],
        known: Known,
        steps: list[str],
        housed: Callable[[Sequence[str], Adder], list[tuple[str, str]]],
    ) -> programs.Lemmas:
        texts, uses = [], []
        for record in records:
            cited = used_names(record["proof"])
            if unknown := [name for name in cited if name not in known]:
                raise Rejected(f"it cites {quoted(unknown[0])} before proving or assuming it")
            own = json.dumps({key: record[key] for key in ("statement", "proof", "witnesses")})
            texts.append(_proof(own, tuple((name, known[name][1]) for name in cited)))
            label = self._label("lemma")
            uses.append((record["id"], label, "".join(f" {known[name][0]}" for name in cited)))
            known[record["id"]] = label, Statement.read(record["statement"], arities())
        proved: dict[str, tuple[str, str]] = {}
        for (name, label, given), (module, home) in zip(uses, housed(texts, self.add), strict=True):
            self.modules.append(module)
            proved[name] = f"{home}.stated", label
            steps.append(f"have {label} := @{home}.proof R _ whole{given}.")
        return proved

    def text(self, definitions: Sequence[str], claim: str, steps: Sequence[str]) -> str:
        """The field and the functions are arbitrary, unless exp, log or sqrt is named."""
        modules, opening = (
            self.modules,
            "forall (R : archiRealFieldType) (functions : elementary R),",
        )
        stated = "\n\n".join(definitions)
        if _ON_REALS in modules or any(f'Call "{name}"' in stated for name in ELEMENTARY):
            modules = [*modules, _ON_REALS, _REALS]
            opening = f"let R := {_REALS}.reals in let functions := {_ON_REALS}.real_functions in"
        velocity = "forall velocity : R -> R,"
        if _PREMISES in modules:
            velocity = f"let velocity := {_PREMISES}.velocity R in"
        lines = [
            "From Coq Require Import String.",
            library.PRELUDE,
            f"From {library.ROOT} Require Import {' '.join(dict.fromkeys(self.languages))}.",
            *_loading(modules),
            "",
            "Local Open Scope string_scope.",
            "",
            stated,
            "",
            *(f"(* A step of the proof. *)\n{one}\n" for one in self.on_the_way),
            f"Theorem theorem : {opening} {velocity}",
            f"  {claim}.",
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
