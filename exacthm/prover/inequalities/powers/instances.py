"""The laws of powers, put to the powers that a polynomial compares."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations, product
from math import prod
from typing import NamedTuple

from exacthm.checker.normal_form import ONE, ZERO, Form
from exacthm.checker.terms import Statement, instance
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.builder import Lemma
from exacthm.prover.forms import quotient
from exacthm.prover.inequalities.powers.laws import (
    BERNOULLI,
    LAWS,
    OF_TWO_BASES,
    OF_TWO_EXPONENTS,
)
from exacthm.prover.inequalities.powers.unknowns import Monomial, Unknowns
from exacthm.prover.steps import Step, use
from exacthm.prover.terms import slack


class Fact(NamedTuple):
    """Where the conditions hold, `step` shows that `gap` is not negative, or else positive."""

    step: Step
    gap: Form
    strict: bool
    conditions: Sequence[Relation] = ()


def fact_of(
    unknowns: Unknowns, step: Step, claim: Relation, conditions: Sequence[Relation] = ()
) -> list[Fact]:
    gap, strict = unknowns.form(slack(claim)), claim.op in ("<", ">")
    if gap is None or not unknowns.signs(gap) <= ({1} if strict else {0, 1}):
        return []
    return [Fact(step, gap, strict, conditions)]


def compared(monomials: Sequence[Monomial]) -> list[tuple[Monomial, Monomial]]:
    """Each two of them, less their common factors; and each power in them beside 1."""
    size = len(monomials[0])
    used = [i for i in range(size) if any(monomial[i] for monomial in monomials)]
    singles = [tuple(int(i == place) for i in range(size)) for place in (*used, size)]
    pairs = (
        (
            tuple(max(a - b, 0) for a, b in zip(first, second, strict=True)),
            tuple(max(b - a, 0) for a, b in zip(first, second, strict=True)),
        )
        for first, second in (*permutations(monomials, 2), *permutations(singles, 2))
    )
    return list(dict.fromkeys(pairs))


def instances(unknowns: Unknowns, first: Monomial, second: Monomial) -> Iterator[Fact]:
    """The first product of powers over the second stands for aⁿ/bⁿ, or else for xⁿ/xᵐ."""
    used = [p for p, *counts in zip(unknowns.powers, first, second, strict=True) if any(counts)]
    varying = [
        p.varying for i, p in enumerate(used) if all(p.varying != q.varying for q in used[:i])
    ]

    def base(monomial: Monomial, exponent: Form) -> Form:
        pairs = zip(unknowns.powers, monomial, strict=True)
        return prod((power.base**n for power, n in pairs if power.varying == exponent), start=ONE)

    (a, b), *later = ((base(first, exponent), base(second, exponent)) for exponent in varying)
    exponents = [_exponents(unknowns, exponent) for exponent in varying]
    if not later:
        for n in exponents[0]:
            if b == ONE:
                yield from _instance(unknowns, BERNOULLI, x=_base(unknowns, a - ONE), k=n)
            for law in OF_TWO_BASES:
                yield from _instance(unknowns, law, a=_base(unknowns, a), b=_base(unknowns, b), n=n)
    elif later == [(b, a)] and ZERO not in (a, b):
        x = _base(unknowns, quotient(a, b))
        for (n, m), law in product(product(*exponents), OF_TWO_EXPONENTS):
            yield from _instance(unknowns, law, x=x, m=m, n=n)
            yield from _instance(unknowns, law, x=x, m=n, n=m)


def _base(unknowns: Unknowns, base: Form) -> Node:
    """As the statement spells it, if it does."""
    spelt = (term.args[0] for term, power in unknowns.written.items() if power.base == base)
    return next(spelt, None) or unknowns.plain.term(base)


def _exponents(unknowns: Unknowns, varying: Form) -> list[Node]:
    """Those that are written, and their neighbours."""
    offsets = (own + step for step in (0, 1, -1) for own in unknowns.offsets(varying))
    return [unknowns.exponent(varying, offset) for offset in dict.fromkeys(offsets)]


@cache
def _statements() -> dict[str, Statement]:
    return {law.id: Statement.read(law.statement, {}) for law in LAWS}


def _instance(unknowns: Unknowns, law: Lemma, **values: Node) -> list[Fact]:
    statement = _statements()[law.id]
    conditions = [instance(condition, values) for condition in statement.conditions]
    if not all(unknowns.may_hold(condition) for condition in conditions):
        return []
    step = use(law.id, **{name: unparse(value) for name, value in values.items()})
    return fact_of(unknowns, step, instance(statement.claims[0], values), conditions)
