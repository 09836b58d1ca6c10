"""What the lemmas of a proof use beyond algebra, and those that are worth stating."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from exacthm.checker.certificate import used_names
from exacthm.checker.programs import sides, term as parsed
from exacthm.checker.terms import Summation, free, is_sum, minus
from exacthm.formulas.theorems.algebra import calls, end_terms
from exacthm.formulas.theorems.identities import Classical, classical
from exacthm.formulas.theorems.notation import Notation
from exacthm.prover.writing.formulas import inline
from exacthm.prover.writing.theorem import Lemmas
from exacthm.prover.writing.tidying import ZERO, tidy

_METHODS = {
    "product": "taking a product factor by factor",
    "split": "splitting a sum in two",
    "shift": "shifting the index of a sum",
    "swap": "exchanging the order of summation",
}


def _steps(proof: object) -> Iterator[Mapping[str, Any]]:
    if isinstance(proof, dict):
        yield proof
    parts = proof.values() if isinstance(proof, dict) else proof if isinstance(proof, list) else ()
    for part in parts:
        yield from _steps(part)


def _method(step: Mapping[str, Any]) -> str:
    if step.get("rule") == "induction":
        measure = tidy(parsed(step["measure"]))
        name, *others = free(measure) or [""]
        is_rising = name and not others and not free(tidy(minus(measure, parsed(name))))
        return f"induction on {inline(parsed(name) if is_rising else measure)}"
    if step.get("rule") != "sum":
        return _METHODS.get(step.get("rule", ""), "")
    if tidy(parsed(step["telescope"])) != ZERO:
        return "telescoping"
    return "comparing sums term by term" if step["op"] == "==" else "bounding a sum term by term"


class Arguments:
    def __init__(self, certificate: Mapping[str, Any], notation: Notation) -> None:
        self.lemmas, self.notation = Lemmas(certificate, notation.taken), notation
        self._cited: set[str] = set()

    def means(self, name: str) -> list[str]:
        """Of the lemma that a leaf cites. It is too cluttered to be stated, but those it uses are."""
        proof = self.lemmas.records[name]["proof"]
        methods = [words for words in map(_method, _steps(proof)) if words]
        used = used_names(proof)
        if (methods or used) and (known := self._classical(name)):
            return [one.words(self.notation) for one in known]
        return list(dict.fromkeys([*methods, *(x for one in used for x in self.cited(one))]))

    def cited(self, name: str) -> list[str]:
        """A classical identity by its name, and anything else as a lemma with its proof."""
        if known := self._classical(name):
            return [one.words(self.notation) for one in known]
        self._cited.add(name)
        return [self.lemmas.reference(name)]

    def is_plain(self, name: str) -> bool:
        proof = self.lemmas.records[name]["proof"]
        return not used_names(proof) and not any(map(_method, _steps(proof)))

    def stated(self) -> tuple[Sequence[str], Sequence[str]]:
        return self.lemmas.stated(self._cited)

    def _classical(self, name: str) -> list[Classical]:
        """Those that give closed forms for its sums, if each sum that it closes has one."""
        found: list[Classical | None] = []
        for claim in self.lemmas.known[name].claims:
            parts = calls(tidy(minus(*sides([claim])))) if claim.op == "==" else []
            found += (
                classical(Summation.of(part))
                for part in filter(is_sum, parts)
                if not any(end_terms(part, x) or end_terms(x, part) for x in parts)
            )
        return [] if None in found else list(dict.fromkeys(filter(None, found)))
