"""Gosper's and Zeilberger's algorithms, after Petkovšek, Wilf and Zeilberger, "A = B" (1996).

For terms F₀(k), …, F_r(k) with rational ratios, find cᵢ free of k and a G with
Σ cᵢ·Fᵢ(k) = G(k + 1) − G(k). With one term that is Gosper's; with shifts in n, Zeilberger's.
"""

from collections.abc import Sequence
from math import prod

from flint import fmpq_mpoly

from exacthm.checker.normal_form import RING, ZERO, Atom, Form, Normaliser
from exacthm.checker.terms import shifted, substitute, variable
from exacthm.numbers.syntax import Node
from exacthm.prover.forms import (
    coefficients,
    composed,
    degrees,
    factored,
    is_rational_in,
    lcm,
    quotient,
    term_of_form,
)

_MAX_SHIFT = 30


def telescope(terms: Sequence[Node], index: str) -> tuple[list[Node], Node] | None:
    """The cᵢ and G, or None if there are none or the terms are not hypergeometric."""
    following = substitute(terms[0], {index: shifted(variable(index), 1)})
    forms = Normaliser(variable(index), following, *terms)
    _, after, *values = forms.forms
    if values[0].top.is_zero():
        return None
    k = forms.variables.index(index)
    growth, *ratios = (quotient(value, values[0]) for value in (after, *values))
    if not all(is_rational_in(index, ratio, forms.atoms) for ratio in (growth, *ratios)):
        return None
    if (found := gosper(growth, ratios, k)) is None:
        return None
    factors = [term_of_form(factor, forms.atoms) for factor in found[0]]
    return factors, without_poles(found[1] * values[0], forms.atoms)


def gosper(growth: Form, ratios: Sequence[Form], k: int) -> tuple[list[Form], Form] | None:
    """The cᵢ and G/F, where F(k + 1)/F(k) is `growth` and Fᵢ/F are the `ratios`. k is an atom."""
    common = lcm(*(ratio.bottom for ratio in ratios))
    a, b, c = gosper_form(growth * Form.of(common, moved(common, k, 1)), k)
    rights = [c * ratio.top * (common / ratio.bottom) for ratio in ratios]
    before, x = moved(b, k, -1), RING.gen(k)
    degree = max(degrees(right).get(k, 0) for right in rights) - max(
        degrees(a).get(k, 0), degrees(b).get(k, 0)
    )
    for spare in (1, 4):
        basis = [x**n for n in range(max(degree + spare, 0) + 1)]
        columns = [a * moved(power, k, 1) - before * power for power in basis] + [
            -right for right in rights
        ]
        solution = null_vector([coefficients(column, k) for column in columns], len(basis))
        if solution is not None:
            polynomial = sum(
                (s * Form.of(power) for s, power in zip(solution, basis, strict=False)), ZERO
            )
            return solution[len(basis) :], polynomial * Form.of(before, c * common)
    return None


def moved(polynomial: fmpq_mpoly, k: int, by: int) -> fmpq_mpoly:
    return composed(polynomial, k, Form.of(RING.gen(k) + by)).top


def gosper_form(ratio: Form, k: int) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
    """ratio = a(k)/b(k)·c(k + 1)/c(k), where a(k) and b(k + h) share no factor for any h ≥ 0."""
    a, b, c = ratio.top, ratio.bottom, RING.constant(1)
    for h in range(1, _MAX_SHIFT):
        shared = a.gcd(moved(b, k, h))
        if k in degrees(shared):
            a, b = a / shared, b / moved(shared, k, -h)
            c *= prod(moved(shared, k, -i) for i in range(1, h + 1))
    return a, b, c


def null_vector(columns: list[list[fmpq_mpoly]], first: int) -> list[Form] | None:
    """A solution of Σ xⱼ·columnⱼ = 0, polynomial and not all zero from place `first` on."""
    height = max(map(len, columns))
    rows = [
        [Form.of(column[i] if i < len(column) else 0) for column in columns] for i in range(height)
    ]
    pivots: dict[int, list[Form]] = {}
    for j in range(len(columns)):
        row = next((row for row in reversed(rows) if not row[j].top.is_zero()), None)
        if row is None and j >= first:
            solution = [
                ZERO - pivots[i][j] if i in pivots else Form.of(int(i == j))
                for i in range(len(columns))
            ]
            for entry in range(first, len(columns)):
                clear = Form.of(solution[entry].bottom)
                solution = [value * clear for value in solution]
            return solution
        if row is not None:
            rows.remove(row)
            pivot = [quotient(entry, row[j]) for entry in row]
            for other in (*rows, *pivots.values()):
                other[:] = [
                    entry - other[j] * lead for entry, lead in zip(other, pivot, strict=True)
                ]
            pivots[j] = pivot
    return None


def without_poles(form: Form, atoms: Sequence[Atom]) -> Node:
    """Absorb factors into their atoms, as in m·invfact(m) and y·y^e, so that G is defined at the ends."""
    atoms = list(atoms)
    powers = {str(factor): n for factor, n in factored(form)[1]}

    def absorb(factor: fmpq_mpoly, n: int) -> bool:
        nonlocal form
        side = form.top if n > 0 else form.bottom
        found = not factor.is_constant() and (side % factor ** abs(n)).is_zero()
        form *= Form.of(factor) ** (-n if found else 0)
        return found

    for i, (kind, key) in enumerate(atoms):
        if n := powers.get(str(RING.gen(i))):
            while kind == "invfact" and absorb(key + 1, -n):
                key += 1
            while kind == "invfact" and absorb(key, n):
                key -= 1
            while kind == "power" and not isinstance(key[0], int) and n > 0 and absorb(key[0], n):
                key = (key[0], key[1] + 1)
            atoms[i] = Atom(kind, key)
    return term_of_form(form, atoms)
