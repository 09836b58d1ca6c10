"""Each function is a polynomial in one counter, whose coefficients depend on the others."""

from collections.abc import Iterator

import sympy

from exacthm.formulas.programs.equations import Spans, System

DEGREES = (2, 4, 6)


def polynomials(system: System, counter: str) -> Iterator[Spans]:
    for degree in DEGREES:
        powers = [sympy.Symbol(counter) ** n for n in range(degree + 1)]
        yield dict.fromkeys(system.unknowns, powers)
