"""Close the sums of a formula in one integer: fit a form to its values, and prove the two equal."""

from __future__ import annotations

from contextlib import suppress

import sympy
from flint import fmpq
from sympy import Expr

from exacthm.errors import ExactHMError
from exacthm.formulas.evaluation import value_at
from exacthm.formulas.fitting.search import fit
from exacthm.formulas.language import spelt
from exacthm.formulas.programs.lemmas import lemma_for
from exacthm.formulas.ranges import Range
from exacthm.prover.builder import Lemma
from exacthm.prover.deadline import OutOfTime, poll, time_limit

_VALUES, _FIRST = 30, 10
_SECONDS = 2


def closed(formula: Expr, known: Range) -> tuple[Expr, list[Lemma]]:
    """With the lemmas that prove it, its own last. There are none if it stays as it is."""
    symbols = formula.free_symbols
    if not formula.has(sympy.Sum) or len(symbols) != 1 or not symbols <= set(known.integers):
        return formula, []
    (size,) = symbols
    lemmas: list[Lemma] = []
    with suppress(OutOfTime, ArithmeticError, ExactHMError), time_limit(_SECONDS):
        least = next(n for n in range(_FIRST, -1, -1) if n == 0 or known.implies(size >= n))
        sizes = range(least, least + _VALUES)
        found = fit({(n,): value_at(formula, {size: fmpq(n)}) for n in sizes}, [size])
        if found is not None and not found.initial and not found.formula.has(sympy.Sum):
            claim = f"{spelt(formula)} == {spelt(found.formula)}"
            if lemma_for(claim, "closed form", known, lemmas) is not None:
                return found.formula, lemmas
    poll()
    return formula, []
