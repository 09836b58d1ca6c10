"""Inequalities in one integer n: an argument for all large n, and the first values one by one.

If D(n) − r(n)·D(n − 1) ≥ 0 with r > 0, then D stays positive once it is. Taking for r the ratio of
one part of D removes that part, so what is left to show is an inequality with fewer parts.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq

from exacthm.checker.terms import Statement, free, is_sum, minus, number, shifted, variable
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation, subterms, unparse
from exacthm.prover.alternating import ALTERNATING_SIGN
from exacthm.prover.builder import Lemma, Plan, numbered, weighted
from exacthm.prover.evaluate import Evaluator, TooLarge, Undefined
from exacthm.prover.inequalities.bases import MAX_BASE_CASES, after_base_cases
from exacthm.prover.inequalities.bernoulli import binomial_bounds
from exacthm.prover.inequalities.parts import UNIT, Inequality, Part, Parts
from exacthm.prover.inequalities.rational import leading, negated, settled_from
from exacthm.prover.steps import Proof, Step, by, earlier, have, induction, use
from exacthm.prover.witnesses import find_witness

FEW_BASE_CASES = 12  # a simpler argument is worth this many
MAX_ORDER = 24
_MAX_PARTS = 5


class Argument(NamedTuple):
    """`proof` holds from `start` on. If `inductive`, it uses the claim at the value before."""

    start: int
    proof: Proof
    lemmas: Sequence[Lemma] = ()
    inductive: bool = False


class Fact(NamedTuple):
    """`step` derives an inequality from `start` on."""

    start: int
    step: Step
    lemmas: Sequence[Lemma]


def first_good(arguments: Iterator[Argument], floor: int) -> Argument | None:
    """The first with few base cases, or else the one with the fewest."""
    found = []
    for argument in arguments:
        if argument.start <= floor + FEW_BASE_CASES:
            return argument
        found += [argument] if argument.start <= floor + MAX_BASE_CASES else []
    return min(found, key=lambda argument: argument.start, default=None)


class Eventually(Parts):
    """Arguments about a statement whose only variable is an integer."""

    def __init__(self, statement: Statement) -> None:
        super().__init__(statement, statement.variables()[0])

    def plan(self, argument: Argument, least: int) -> Plan:
        outline = after_base_cases(self.name, least, argument.start, argument.proof)
        if argument.inductive:
            outline = induction(unparse(self.tidied(shifted(variable(self.name), -least))), outline)
        return Plan(outline, argument.lemmas)

    def argument(self, parts: Sequence[Part], strict: bool, floor: int) -> Argument | None:
        """Why the parts add up to something positive, from some n ≥ floor on."""
        if len(parts) > _MAX_PARTS:
            return None
        return first_good(self._arguments(parts, strict, floor), floor)

    def fact(self, claim: Inequality, floor: int, name: str = "comparison") -> Fact | None:
        """The inequality as a step of a larger proof; an induction needs a lemma of its own."""
        parts = self.split(claim.gap())
        floor = self.regular_from(claim.gap(), floor)
        argument = self.argument(parts, claim.strict, floor)
        if argument is None:
            return None
        if not argument.inductive:
            return Fact(argument.start, have(claim.text(), proof=argument.proof), argument.lemmas)
        least = argument.start - 1
        data = {"claim": [claim.text()], "for": [f"{self.name} >= {least}"], "integers": self.names}
        lemma = Lemma(numbered(name), data, self.plan(argument, least).outline)
        return Fact(least, use(lemma.id), [*argument.lemmas, lemma])

    def value(self, term: Node, n: int) -> fmpq:
        try:
            return Evaluator().rational(term, {self.name: fmpq(n)})
        except (Undefined, TooLarge) as error:
            raise Rejected(f"a term has no value within reach at {self.name} = {n}") from error

    def regular_from(self, term: Node, floor: int) -> int:
        """From where no divisor or base vanishes, and no factorial has a negative argument."""
        for kind, text, args in subterms(term):
            strict = kind == "inv" or (kind == "pow" and bool(free(args[1])))
            watched = list(
                args[:1] if strict else args if text in ("factorial", "binomial") else ()
            )
            watched += [minus(*args)] if text == "binomial" and kind == "call" else []
            for form in map(self.form, watched):
                floor = floor if form is None else settled_from(form, floor, strict)
        return floor

    def _arguments(self, parts: Sequence[Part], strict: bool, floor: int) -> Iterator[Argument]:
        regular = self.regular_from(self.total(parts), floor)
        if not parts:
            yield from () if strict else [Argument(floor, by())]
        elif sums := [part for part in parts if is_sum(part.term)]:
            yield from self._by_ratio(parts, sums[0], strict, floor)
        elif any(part.alternates for part in parts):
            yield from self._by_worst_sign(parts, strict, regular)
        elif len({leading(part.weight)[0] > 0 for part in parts}) == 1 and all(
            self._is_plainly_positive(part.term, regular) for part in parts
        ):
            if leading(parts[0].weight)[0] > 0:
                yield Argument(max(settled_from(p.weight, regular, strict) for p in parts), by())
        else:
            yield from self._by_binomial_bound(parts, strict, regular)
            for part in sorted(parts, key=lambda part: leading(part.weight)[0] < 0):
                yield from self._by_ratio(parts, part, strict, floor)

    def _is_plainly_positive(self, term: Node, floor: int) -> bool:
        large = Relation(variable(self.name), ">=", number(floor))
        return find_witness([large], Relation(term, ">", number(0))) is not None

    def _by_ratio(
        self, parts: Sequence[Part], removed: Part, strict: bool, floor: int
    ) -> Iterator[Argument]:
        ratio = self.growth(removed)
        if ratio is None or leading(ratio)[0] <= 0:
            return
        with suppress(Rejected):
            rest, facts = self.remainder(parts, ratio)
            if not is_sum(removed.term) and len(rest) >= max(len(parts), 3):
                return
            step = self.fact(self.inequality(rest, False), floor + 1)
            if step is None:
                return
            total = self.total(parts)

            def holds(n: int) -> bool:
                return self.value(total, n) > 0 if strict else self.value(total, n) >= 0

            first = _first(holds, settled_from(ratio, step.start) - 1, floor + MAX_BASE_CASES)
            if first is not None:
                facts += [step.step, earlier(**{self.name: f"{self.name} - 1"})]
                proof = weighted(facts, [UNIT, self.term(ratio)])
                yield Argument(first + 1, proof, step.lemmas, True)

    def _by_worst_sign(self, parts: Sequence[Part], strict: bool, floor: int) -> Iterator[Argument]:
        """A + (−1)ⁿ·B is at least A − |B|."""
        steady, floor = [part for part in parts if not part.alternates], max(floor, 0)
        size = [part._replace(alternates=False) for part in parts if part.alternates]
        opposite = [part._replace(weight=negated(part.weight)) for part in size]
        for swing, against in ((size, opposite), (opposite, size)):
            sign = self.fact(self.inequality(swing, False), floor)
            rest = self.inequality(self.split(self.total(steady + against)), strict)
            if sign is not None and (worst := self.fact(rest, floor)) is not None:
                weights = [self.total(swing), number(0)]
                yield Argument(
                    max(sign.start, worst.start),
                    weighted(
                        [sign.step, worst.step, use(ALTERNATING_SIGN.id, k=self.name)],
                        [UNIT, *(weights if swing is size else weights[::-1])],
                    ),
                    [*sign.lemmas, *worst.lemmas, ALTERNATING_SIGN],
                )

    def _by_binomial_bound(
        self, parts: Sequence[Part], strict: bool, floor: int
    ) -> Iterator[Argument]:
        for bound in binomial_bounds(self, parts, strict, MAX_ORDER):
            if all(leading(f)[0] > 0 or (f.top.is_zero() and not s) for f, s in bound.needs):
                start = max(settled_from(form, floor, s) for form, s in bound.needs)
                if start <= floor + MAX_BASE_CASES:
                    yield Argument(start, bound.proof(), bound.lemmas)


def _first(holds: Callable[[int], bool], low: int, most: int) -> int | None:
    """The least n from `low` to `most` with a property that lasts once it holds."""
    failed, n = low - 1, low
    if low > most:
        return None
    while not holds(n):
        if n == most:
            return None
        failed, n = n, min(n + 2 * (n - failed), most)
    while n - failed > 1:
        middle = (failed + n) // 2
        failed, n = (failed, middle) if holds(middle) else (middle, n)
    return n
