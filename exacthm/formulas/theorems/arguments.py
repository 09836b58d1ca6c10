"""What the lemmas of a proof use beyond algebra, and those that are worth stating."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from exacthm.checker.certificate import used_names
from exacthm.checker.programs import sides, term as parsed
from exacthm.checker.terms import Summation, free, is_sum, minus, plus, times
from exacthm.formulas.theorems.algebra import calls, end_terms
from exacthm.formulas.theorems.identities import Classical, classical, neighbours
from exacthm.formulas.theorems.notation import Notation
from exacthm.numbers.syntax import Node
from exacthm.prover.steps import by
from exacthm.prover.writing.formulas import inline
from exacthm.prover.writing.theorem import Lemmas
from exacthm.prover.writing.tidying import ZERO, tidy
from exacthm.prover.writing.unfolding import steps_in

TELESCOPING = "telescoping"
TERMWISE = "comparing sums term by term"
_METHODS = {
    "split": "splitting a sum in two",
    "shift": "shifting the index of a sum",
    "swap": "exchanging the order of summation",
}


def _method(step: Mapping[str, Any]) -> str:
    """Of a step that is about equations."""
    if step.get("rule") == "induction":
        measure = tidy(parsed(step["measure"]))
        name, *others = free(measure) or [""]
        is_rising = name and not others and not free(tidy(minus(measure, parsed(name))))
        return f"induction on {inline(parsed(name) if is_rising else measure)}"
    if step.get("rule") != "sum":
        return _METHODS.get(step.get("rule", ""), "")
    if step["op"] != "==":
        return ""
    return TELESCOPING if tidy(parsed(step["telescope"])) != ZERO else TERMWISE


class Arguments:
    def __init__(self, certificate: Mapping[str, object], notation: Notation) -> None:
        self.lemmas, self.notation = (
            Lemmas(certificate, notation.taken, None, notation.document),
            notation,
        )
        self._cited: set[str] = set()

    def _proof(self, name: str) -> object:
        """A fact of the trusted base has none."""
        return self.lemmas.records.get(name, {}).get("proof")

    def _is_about_signs(self, name: str) -> bool:
        return all(claim.op != "==" for claim in self.lemmas.known[name].claims)

    def means(self, name: str) -> list[str]:
        """For the equations of a leaf's lemma. It is too cluttered to be stated, but not those
        that it uses.
        """
        methods = list(dict.fromkeys(filter(None, map(_method, steps_in(self._proof(name))))))
        used = [x for one in used_names(self._proof(name)) for x in self.cited(one, False)]
        if methods and (known := self._classical(name)):
            return [one.words(self.notation) for one in known]
        if methods == [TERMWISE]:
            methods += self._between_terms(name)
        else:
            methods = [words for words in methods if words != TERMWISE]
        return list(dict.fromkeys([*methods, *used]))

    def telescopes(self, name: str) -> Iterator[tuple[Summation, Node]]:
        """The sums that its proof makes telescope, each with the G for G(k + 1) − G(k)."""
        for step in steps_in(self._proof(name)):
            if _method(step) == TELESCOPING:
                body = plus(*(tidy(times(*map(parsed, pair))) for pair in step["parts"]))
                ends = parsed(step["from"]), parsed(step["to"])
                yield Summation(body, step["index"], *ends), parsed(step["telescope"])

    def _between_terms(self, name: str) -> list[str]:
        """What relates the terms of the sums that it compares, for the first that needs any."""
        for step in steps_in(self._proof(name)):
            if _method(step) == TERMWISE:
                terms = (times(parsed(factor), parsed(body)) for factor, body in step["parts"])
                if step["index"] not in self.notation.names:
                    self.notation.taken.add(step["index"])
                    if found := neighbours(plus(*terms), ZERO):
                        return found
        return []

    def cited(self, name: str, is_alone: bool = True) -> list[str]:
        """A classical identity by its name, plain algebra by nothing, and the rest as a lemma."""
        if self._is_about_signs(name):
            return self.signs(name) if is_alone else []
        if self._is_algebra(name) or self._is_evident(name):
            return []
        if known := self._classical(name):
            return [one.words(self.notation) for one in known]
        self._cited.add(name)
        return [self.lemmas.reference(name)]

    def _is_evident(self, name: str) -> bool:
        """As the laws of powers are, and the convention that 1/m! is 0 for a negative m."""
        return all(
            tidy(left) == tidy(right) or (left[:2], right) == (("call", "invfact"), ZERO)
            for left, _, right in self.lemmas.known[name].claims
        )

    def _is_algebra(self, name: str) -> bool:
        """As far as its equations go."""
        if (proof := self._proof(name)) is None or any(map(_method, steps_in(proof))):
            return False
        return all(self._is_about_signs(one) or self._is_algebra(one) for one in used_names(proof))

    def signs(self, name: str) -> list[str]:
        """How it, and the lemmas that it uses, find signs where algebra does not."""
        found = []
        for step in steps_in(proof := self._proof(name)):
            if step.get("rule") == "induction" and self._is_about_signs(name):
                found.append("induction")
            elif step.get("rule") == "sum" and step["op"] != "==":
                found.append("bounding a sum term by term")
            elif step.get("rule") == "product":
                found.append("the signs of a product's factors")
        found += (words for one in used_names(proof) for words in self.signs(one))
        return list(dict.fromkeys(found))

    def inequalities(self, name: str) -> list[str]:
        """For a leaf of a drift argument. Each lemma that it uses is stated, unless it is plain algebra."""
        own = (one for one in used_names(self._proof(name)) if self._proof(one) != by())
        used = list(map(self.lemmas.source, own))
        self._cited.update(used)
        return list(map(self.lemmas.reference, used)) or self.signs(name)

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
