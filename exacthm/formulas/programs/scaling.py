"""The best potential that some shapes span.

A linear program finds it at one large sample. The states at which its drift is tight are corners,
which are formulas in the constants. So the equations at those give its factors as formulas too.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import sympy
import z3
from flint import fmpq, fmpq_mat
from sympy import Expr

from exacthm.checker.normal_form import ZERO, Form
from exacthm.errors import NoFormulaError, Rejected
from exacthm.formulas.programs.samples import Going, Potential, Sample, nearly
from exacthm.formulas.programs.terms import Terms


def scaled(
    shapes: Sequence[Potential], sample: Sample, is_upper: bool, share_of: Potential | None = None
) -> Potential | None:
    """Its drift is compared with a step's cost, or with that times the potential `share_of`."""

    def source(going: Going) -> Expr:
        return going.source * (1 if share_of is None else share_of[going.piece])

    with suppress(ArithmeticError, Rejected, NoFormulaError):
        spots = [spot for spot in sample.spots if spot.formula is not None]
        rows = [[sample.drift(shape, spot) for shape in shapes] for spot in spots]
        sources = [nearly(source(spot.going), spot.point) for spot in spots]
        overall = [
            sum((sample.value(shape, x.going.piece, x.point) for x in spots), fmpq(0))
            for shape in shapes
        ]
        aims = [list(map(sample.at_start, shapes)), overall]
        if tight := _tight(rows, sources, aims, is_upper):
            chosen = [tight[k] for k in _pivots(fmpq_mat([rows[k] for k in tight]).transpose())]
            used = [shapes[k] for k in _pivots(fmpq_mat([rows[k] for k in chosen]))]
            equations = [
                [x.xreplace(corner) for x in (*map(going.drift, used), source(going))]
                for going, _, corner in (spots[k] for k in chosen)
            ]
            return combined(_solved(equations, Terms(sample.constants)), used)
    return None


def combined(factors: Sequence[Expr], shapes: Sequence[Potential]) -> Potential:
    pairs = list(zip(factors, shapes, strict=True))
    pieces = dict.fromkeys(piece for shape in shapes for piece in shape)
    return {x: sympy.Add(*(factor * shape.get(x, 0) for factor, shape in pairs)) for x in pieces}


def _tight(
    rows: Sequence[Sequence[fmpq]],
    sources: Sequence[fmpq],
    aims: Sequence[Sequence[fmpq]],
    is_upper: bool,
) -> list[int]:
    """The rows that meet their sources at the optimum; none if there is no optimum."""
    context = z3.Context()
    search, sign = z3.Optimize(ctx=context), 1 if is_upper else -1
    unknowns = [z3.Real(k, context) for k in range(len(aims[0]))]

    def total(row: Sequence[fmpq], less: fmpq) -> z3.ArithRef:
        terms = (z3.RealVal(str(sign * n), context) * x for n, x in zip(row, unknowns, strict=True))
        return z3.Sum(*terms, z3.RealVal(str(-sign * less), context))

    slacks = list(map(total, rows, sources))
    search.add(*(slack >= 0 for slack in slacks))
    optima = [search.minimize(total(aim, fmpq(0))) for aim in aims]
    if search.check() != z3.sat or "oo" in str(optima[0].value()):
        return []
    model = search.model()
    return [k for k, slack in enumerate(slacks) if z3.is_true(model.eval(slack == 0, True))]


def _pivots(matrix: fmpq_mat) -> list[int]:
    """The first columns that are independent."""
    reduced, rank = matrix.rref()
    return [next(k for k, entry in enumerate(row) if entry) for row in reduced.tolist()[:rank]]


def _solved(equations: Sequence[Sequence[Expr]], terms: Terms) -> list[Expr]:
    """Each has the factors of the unknowns, and then its right side."""
    rows = [list(map(terms.form, one)) for one in equations]
    for k in range(len(rows)):
        rows[k:] = sorted(rows[k:], key=lambda row: row[k] == ZERO)
        lead: Form = rows[k][k] ** -1
        pivot = [entry * lead for entry in rows[k]]
        rows = [[x - row[k] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows[k] = pivot
    return [terms.in_factors(row[-1]) for row in rows]
