"""The law b**(m + n) == b**m*b**n, where a leaf needs it. The checker's algebra does not know it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from exacthm.checker.normal_form import RING, Normaliser
from exacthm.checker.replay import Goal
from exacthm.checker.scope import Scope
from exacthm.checker.terms import minus
from exacthm.numbers.syntax import unparse
from exacthm.prover.builder import Lemma, lemmas_of
from exacthm.prover.forms import term_of_polynomial
from exacthm.prover.search import Search
from exacthm.prover.steps import Proof, by, use

_LAW = "law of exponents"
_MOST_STEPS = 6


@cache
def exponent_lemmas() -> list[Lemma]:
    statement = {
        "claim": ["b**(m + n) == b**m*b**n"],
        "for": ["b != 0", "n >= 0"],
        "integers": ["m", "n"],
    }
    found = Search(statement).run()
    assert found is not None
    return lemmas_of(found, _LAW, [])


def by_exponents(scope: Scope, goal: Goal) -> Iterator[Proof]:
    """Take each exponent apart, one variable at a time."""
    forms = Normaliser(*(minus(left, right) for left, _, right in goal.claims))
    instances = {}
    for kind, key in forms.atoms:
        if kind != "power" or isinstance(key[0], int):
            continue
        exponent = key[1] - key[1](*[0] * RING.nvars())
        for _ in range(_MOST_STEPS):
            powers, factor = max(exponent.terms(), key=lambda term: term[1] < 0)
            part = RING.term(1, powers)
            if exponent == part:
                break
            low, exponent = (exponent - part,) * 2 if factor > 0 else (exponent, exponent + part)
            b, m, n = (unparse(term_of_polynomial(x, forms.atoms)) for x in (key[0], low, part))
            instances[b, m, n] = use(_LAW, b=b, m=m, n=n)
            if exponent.is_zero():
                break
    if instances:
        yield by(*instances.values())
