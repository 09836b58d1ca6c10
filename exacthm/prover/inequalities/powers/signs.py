"""Show the sign of a rational function of powers.

It is factored. From a factor, multiples of laws are taken away, each so that one product of powers
cancels, until every coefficient that is left has the right sign.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from flint import fmpq_mpoly

from exacthm.checker.normal_form import Form
from exacthm.checker.scope import NOUGHT, SIGNS
from exacthm.checker.terms import minus
from exacthm.numbers.syntax import Relation, unparse
from exacthm.prover.builder import weighted
from exacthm.prover.forms import factored, quotient
from exacthm.prover.inequalities.powers.instances import Fact, compared, instances
from exacthm.prover.inequalities.powers.unknowns import Monomial, Unknowns, varying_powers
from exacthm.prover.steps import Step, have
from exacthm.prover.witnesses import find_witness

_MAX_TRADES = 3
_MAX_BRANCHES = 8


class Argument(NamedTuple):
    """After the steps `before`, a form less these multiples of facts has a sign that is plain."""

    before: Sequence[Step] = ()
    multiples: Sequence[tuple[Form, Step]] = ()

    def scaled(self, factor: Form) -> "Argument":
        return Argument(self.before, [(factor * weight, step) for weight, step in self.multiples])

    def plus(self, other: "Argument") -> "Argument":
        before = [*self.before, *(step for step in other.before if step not in self.before)]
        return Argument(before, [*self.multiples, *other.multiples])


class _Trade(NamedTuple):
    """A polynomial is `weight` times the fact's gap, plus `rest`."""

    fact: Fact
    weight: Form
    rest: Form
    is_strict: bool  # whether the multiple is positive


class Signs:
    """`known` holds in the scope of the proof. `offered` may be cited, as the laws may."""

    def __init__(
        self, unknowns: Unknowns, known: Sequence[Relation], offered: Sequence[Fact]
    ) -> None:
        self.unknowns, self.offered = unknowns, offered
        self.conditions = [fact for fact in known if not varying_powers(fact.left, fact.right)]
        self.signed: list[fmpq_mpoly] = []  # factors whose strict sign is known
        self.nonzero: list[fmpq_mpoly] = []
        for left, op, right in known:
            form = unknowns.form(minus(left, right))
            if form is not None and 0 not in SIGNS[op]:
                hard = [factor for factor, _ in factored(form)[1] if self._is_hard(factor)]
                self.nonzero += hard
                self.signed += hard if op != "!=" and len(hard) == 1 else []
        self._facts: dict[tuple[Monomial, Monomial], list[Fact]] = {}
        self._found: dict[tuple[str, bool, int], Argument | None] = {}

    def proof(self, form: Form, strict: bool) -> Step | None:
        """That it is positive, or not negative, by as few facts as will do."""
        found = (self._positive(form, strict, trades) for trades in range(1, _MAX_TRADES + 1))
        argument = next(filter(None, found), None)
        return None if argument is None else self._written(argument)

    def _written(self, argument: Argument) -> Step:
        steps = [*argument.before, *(step for _, step in argument.multiples)]
        return weighted(steps, [self.unknowns.term(weight) for weight, _ in argument.multiples])

    def _is_hard(self, factor: fmpq_mpoly) -> bool:
        return len(self.unknowns.collected(factor)) > 1

    def _holds(self, relation: Relation) -> bool:
        return self.unknowns.may_hold(relation) and bool(find_witness(self.conditions, relation))

    def _is_evident(self, coefficient: Form, monomial: Monomial, strict: bool) -> bool:
        bases = (
            Relation(base, ">" if strict or n < 0 else ">=", NOUGHT)
            for base, n in zip(self.unknowns.spellings, monomial, strict=True)
            if n
        )
        own = Relation(self.unknowns.term(coefficient), ">" if strict else ">=", NOUGHT)
        return self._holds(own) and all(map(self._holds, bases))

    def _positive(
        self, form: Form, strict: bool, trades: int, inline: bool = True
    ) -> Argument | None:
        """Without `inline` the argument has no multiples, so its steps make the sign plain."""
        if form.top.is_zero():
            return None if strict else Argument()
        easy, unshown = form, []
        for factor, n in factored(form)[1]:
            if not self._is_hard(factor):
                continue
            sharp, signs = strict or n < 0, self.unknowns.signs(Form.of(factor))
            upright = -factor if -1 in signs else factor
            easy = easy * Form.of(upright) ** -n
            is_square = n % 2 == 0 and (not sharp or factor in self.nonzero)
            if not is_square and factor not in self.signed:
                if {-1, 1} <= signs or (sharp and 0 in signs):
                    return None
                unshown.append((upright, sharp, n))
        ((top, above),), ((bottom, below),) = (
            self.unknowns.collected(part).items() for part in (easy.top, easy.bottom)
        )
        monomial = tuple(a - b for a, b in zip(top, bottom, strict=True))
        if not self._is_evident(Form.of(above, below), monomial, strict):
            return None
        whole = Argument()
        for factor, sharp, n in sorted(unshown, key=lambda own: own[2] == 1):
            if (argument := self._irreducible(factor, sharp, trades)) is None:
                return None
            cofactor = quotient(form, Form.of(factor))
            if inline and n == 1 and self.unknowns.is_plain(cofactor.top * cofactor.bottom):
                return argument.scaled(cofactor)
            claim = f"{unparse(self.unknowns.term(Form.of(factor)))} {'>' if sharp else '>='} 0"
            step = have(claim, proof=self._written(argument))
            is_last = inline and n == 1 and not whole.multiples and factor is unshown[-1][0]
            whole = whole.plus(Argument((), [(cofactor, step)]) if is_last else Argument([step]))
        return whole

    def _irreducible(self, polynomial: fmpq_mpoly, strict: bool, trades: int) -> Argument | None:
        key = str(polynomial), strict, trades
        if key not in self._found:
            self._found[key] = None  # which also stops a search that comes back to it
            self._found[key] = next(self._arguments(polynomial, strict, trades), None)
        return self._found[key]

    def _arguments(self, polynomial: fmpq_mpoly, strict: bool, trades: int) -> Iterator[Argument]:
        terms = [(Form.of(c), m) for m, c in self.unknowns.collected(polynomial).items()]
        if all(self._is_evident(*term, False) for term in terms) and (
            not strict or any(self._is_evident(*term, True) for term in terms)
        ):
            yield Argument()
        found = sorted(self._trades(polynomial, strict), key=self._cost) if trades else []
        for fact, weight, rest, is_strict in found[: _MAX_BRANCHES if trades > 1 else None]:
            later = self._positive(rest, strict and not is_strict, trades - 1)
            if later is None or not all(map(self._holds, fact.conditions)):
                continue
            if (signed := self._positive(weight, is_strict, 1, inline=False)) is not None:
                yield signed.plus(Argument((), [(weight, fact.step)])).plus(later)

    def _cost(self, trade: _Trade) -> tuple[int, int]:
        return len(self.unknowns.collected(trade.rest.top)), len(trade.rest.top)

    def _trades(self, polynomial: fmpq_mpoly, strict: bool) -> Iterator[_Trade]:
        """Those whose rest has the right sign at the sample points."""
        unknowns, seen = self.unknowns, []
        terms = unknowns.collected(polynomial)
        for fact in (*self.offered, *self._laws(list(terms), strict)):
            parts = unknowns.collected(fact.gap.top)
            for (own, c), (other, d) in product(terms.items(), parts.items()):
                monomial = tuple(a - b for a, b in zip(own, other, strict=True))
                if min(monomial) < 0:
                    continue
                weight = Form.of(c * fact.gap.bottom, d) * unknowns.product(monomial)
                if -1 in (signs := unknowns.signs(weight)):
                    continue
                is_strict = strict and fact.strict and 0 not in signs
                rest = Form.of(polynomial) - weight * fact.gap
                allowed = {1} if strict and not is_strict else {0, 1}
                if (fact.step, weight) not in seen and unknowns.signs(rest) <= allowed:
                    seen.append((fact.step, weight))
                    yield _Trade(fact, weight, rest, is_strict)

    def _laws(self, monomials: Sequence[Monomial], strict: bool) -> Iterator[Fact]:
        for pair in compared(monomials):
            if pair not in self._facts:
                self._facts[pair] = list(instances(self.unknowns, *pair))
            yield from (fact for fact in self._facts[pair] if strict or not fact.strict)
