"""Plans for a leaf of a drift argument, in which one inequality is the hard part."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import permutations

from exacthm.checker.normal_form import vanishes
from exacthm.checker.obligations import LemmaData
from exacthm.checker.programs import comparison, sides
from exacthm.checker.terms import free, minus, number
from exacthm.errors import Rejected
from exacthm.formulas.programs.certifying import proved
from exacthm.formulas.theorems.algebra import difference
from exacthm.numbers.syntax import Relation, subterms, unparse
from exacthm.prover.builder import Lemma, Plan, lemmas_of, numbered, weighted
from exacthm.prover.search import certified
from exacthm.prover.steps import by, use
from exacthm.prover.writing.tidying import ZERO, tidy

_TANGENT: LemmaData = {
    "claim": ["log(u) - log(v) >= 1 - v/u"],
    "for": ["u > 0", "v > 0"],
    "integers": [],
}


def plans_apart(needed: LemmaData) -> Iterator[Plan]:
    """Each inequality that algebra misses is a lemma of its own, which a reader is then shown.

    It raises `Rejected` if the prover fails at one, since the whole leaf would be no easier.
    """
    lemmas: list[Lemma] = []
    cited: dict[Relation, str] = {}
    for claim in map(comparison, needed["claim"]):
        if claim.op in ("==", "!=") or _is_algebra({**needed, "claim": [unparse(claim)]}):
            continue
        own = _about(_neat(claim), needed)
        try:
            found = proved(own, "", _by_tangents(own))
        except Rejected:
            raise Rejected(f"no proof was found that {own['claim'][0]}") from None
        lemmas += lemmas_of(found, numbered("inequality"), lemmas)
        cited[claim] = lemmas[-1].id
    if cited:
        weights = {claim: [number(int(other == claim)) for other in cited] for claim in cited}
        yield Plan(weighted(list(map(use, cited.values())), weights), lemmas)


def _is_algebra(stated: LemmaData) -> bool:
    with suppress(Rejected):
        return bool(certified(dict(stated), Plan(by())))
    return False


def _neat(claim: Relation) -> Relation:
    left = difference(claim.left, ZERO)
    is_same = vanishes(minus(left, claim.left))
    return Relation(left, claim.op, tidy(claim.right)) if is_same else claim


def _about(claim: Relation, needed: LemmaData) -> LemmaData:
    """With only the conditions that bear on it."""
    conditions: Sequence[Relation] = list(dict.fromkeys(map(comparison, needed["for"])))
    names = free(*sides([claim]))
    for _ in conditions:
        names = names.union(*(own for x in conditions if (own := free(*sides([x]))) & names))
    return {
        "claim": [unparse(claim)],
        "for": [unparse(one) for one in conditions if free(*sides([one])) & names],
        "integers": [name for name in needed["integers"] if name in names],
    }


def _by_tangents(stated: LemmaData) -> Iterator[Plan]:
    """The step of the multiplicative drift theorem: a logarithm falls by the share that is lost."""
    claim = comparison(stated["claim"][0])
    parts = dict.fromkeys(x for side in sides([claim]) for x in subterms(side))
    arguments = [unparse(x.args[0]) for x in parts if x[:2] == ("call", "log")]
    if claim.op != ">=" or not (arguments and stated["integers"]):
        return
    lemmas = lemmas_of(proved(_TANGENT, "", iter(())), "tangent of the logarithm", [])
    for here in arguments:
        pairs = ((u, v) for u, v in permutations([*arguments, "1"], 2) if u == here)
        yield Plan(by(*(use(lemmas[-1].id, u=u, v=v) for u, v in pairs)), lemmas)
