"""Facts about the constants that a proof needs, and that algebra does not give."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

import sympy
from sympy import Expr

from exacthm.checker.obligations import NEGATED, LemmaData
from exacthm.checker.terms import number
from exacthm.errors import InputError, Rejected
from exacthm.formulas.language import spelt
from exacthm.formulas.ranges import Range
from exacthm.numbers.conditions import is_for_each
from exacthm.prover.builder import Lemma, Plan, lemmas_of, numbered, weighted
from exacthm.prover.deadline import OutOfTime, poll, time_limit
from exacthm.prover.search import Search, is_proved
from exacthm.prover.steps import ABSURD, by, cases, have, pin, squeeze, use

_SECONDS = 1.5  # for one lemma


def _stated(claim: str, known: Range, *more: str) -> LemmaData:
    conditions = [spelt(one) for one in known.stated() if not is_for_each(one)]
    return {
        "claim": [claim],
        "for": [*conditions, *more],
        "integers": list(map(str, known.integers)),
    }


def lemma_for(
    claim: str, title: str, known: Range, lemmas: list[Lemma], *more: str, seconds: float = _SECONDS
) -> str | None:
    """If it is proved from the conditions and `more`, add it to the lemmas, and give its id."""
    with suppress(OutOfTime, Rejected, InputError), time_limit(seconds):
        if (found := Search(dict(_stated(claim, known, *more))).run()) is not None:
            lemmas += lemmas_of(found, numbered(title), lemmas)
            return lemmas[-1].id
    poll()
    return None


def nonzero_plan(divisor: Expr, known: Range) -> Plan | None:
    sums = (term for term in sympy.Add.make_args(sympy.expand_mul(divisor)) if term.has(sympy.Sum))
    if (
        len(divisor.atoms(sympy.Sum)) > 1
        and len({term.could_extract_minus_sign() for term in sums}) > 1
    ):
        return None  # the search for a sign is long, and fails
    claim = f"{spelt(divisor)} != 0"
    for plan in chain(_by_conjugate(divisor, known), _by_sign(divisor, known)):
        if is_proved(_stated(claim, known), plan):
            return plan
    return None


def _by_conjugate(divisor: Expr, known: Range) -> Iterator[Plan]:
    """(−2)**N + 1 has no sign, but times −(−2)**N + 1 it is 1 − 4**N, which has."""
    powers = [part for part in divisor.atoms(sympy.Pow) if not part.exp.is_number]
    if len(powers) != 1 or not powers[0].base.is_negative:
        return
    (power,), unknown = powers, sympy.Dummy()
    line = divisor.xreplace({power: unknown}).as_poly(unknown)
    if line is None or line.degree() != 1:
        return
    slope, offset = line.all_coeffs()
    square, written = slope**2 * (power.base**2) ** power.exp - offset**2, spelt(divisor)
    product = f"({written})*({spelt(slope * power - offset)})"
    for op in "><":
        lemmas: list[Lemma] = []
        if sign := lemma_for(f"{spelt(square)} {op} 0", "sign of a square", known, lemmas):
            signed = have(f"{product} {op} 0", proof=weighted([use(sign)], [number(1)]))
            vanishes = have(f"{product} {NEGATED[op]} 0", squeeze(written, "0"))
            zero = by(signed, vanishes, have(f"{written} != 0", proof=ABSURD))
            yield Plan(
                cases(f"{written} < 0", by(), cases(f"{written} <= 0", zero, by(), False), False),
                lemmas,
            )


def _by_sign(divisor: Expr, known: Range) -> Iterator[Plan]:
    """It has one sign; or one on each side of 1 that the base of a power may lie."""
    lemmas: list[Lemma] = []

    def signed(*more: str) -> str | None:
        claims = (f"{spelt(divisor)} {op} 0" for op in "><")
        found = (lemma_for(one, "sign of a divisor", known, lemmas, *more) for one in claims)
        return next(filter(None, found), None)

    powers = (part for part in divisor.atoms(sympy.Pow) if not part.exp.is_number)
    bases = {part.base for part in powers if part.base.free_symbols}
    open_bases = (x for x in bases if not (known.implies(x <= 1) or known.implies(x >= 1)))
    for gap in sorted((sympy.numer(sympy.cancel(base - 1)) for base in open_bases), key=str):
        root, written = known.root(gap), spelt(gap)
        if root and (below := signed(f"{written} < 0")) and (above := signed(f"{written} > 0")):
            at_one = pin(root[0].name, spelt(root[1]), ABSURD)
            beyond = cases(f"{written} <= 0", at_one, by(use(above)), False)
            yield Plan(cases(f"{written} < 0", by(use(below)), beyond, False), lemmas)
    if only := signed():
        yield Plan(by(use(only)), lemmas)
