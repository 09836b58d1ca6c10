"""A spectrum, or its second eigenvalue, where the size is a symbol and no modes are declared."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import sympy
from flint import ctx, fmpq
from sympy import Expr

from exacthm.analysis.asking.as_programs import with_every_start
from exacthm.analysis.asking.building import ModelLike, with_constants_apart
from exacthm.analysis.asking.open_chains import OpenChain
from exacthm.analysis.asking.request import Request, model_request
from exacthm.analysis.asking.strides import in_strides
from exacthm.analysis.formulas.answers import Formulas, exact
from exacthm.analysis.formulas.chains import ChainQuestion
from exacthm.analysis.formulas.comparison import is_spectrum_compared
from exacthm.analysis.structure.second import (
    OF_GENERATOR,
    Asked,
    listed_spectrum,
    second_eigenvalue,
)
from exacthm.analysis.structure.selected_spectra import (
    BY_LEVELS,
    is_landscape,
    landscape_spectrum,
    selected_conditions,
    selected_families,
    selected_second,
)
from exacthm.errors import LimitError, NoFormulaError
from exacthm.formulas.chains.cases import Theorem
from exacthm.formulas.chains.eigenvalues import solved
from exacthm.formulas.chains.spectra import Family, Spectral, Wanted
from exacthm.formulas.cyclotomic import Cyclotomic
from exacthm.formulas.evaluation import Point, value_at
from exacthm.models.builtin.birth_death import BirthDeath
from exacthm.models.fitness import ONE_MAX
from exacthm.models.selection import Selected
from exacthm.models.strings import StringModel
from exacthm.numbers.algebraic import Root, enclosure
from exacthm.numbers.decimals import DEFAULT_DIGITS
from exacthm.numbers.scalars import to_sympy
from exacthm.programs.expressions import TRUE
from exacthm.programs.program import Program
from exacthm.solvers.spectra.eigen import minimal_polynomial
from exacthm.symbolic.indices import fresh_index
from exacthm.wording import setting

Listed: TypeAlias = Sequence[tuple[Root, int]]
_MOST_STATES = 130  # of a chain that a formula is compared with
_BITS = 200
OF_DISTANCES = "the certificate is about the chain of distances, and not about the strings"


def of_program(model: ModelLike, options: Mapping[str, object], asked: Asked) -> Formulas:
    """A program with `init true endinit` has all the states in its ranges."""
    whole = {name: value for name, value in options.items() if name != "to"}
    program = with_constants_apart(model, whole)
    if not isinstance(program, Program):
        raise NoFormulaError("a formula needs the program, not the chain that it makes")
    if program.initial is not None and program.initial.value == TRUE:
        one = OpenChain.of_program(replace(program, initial=None), whole)
        chain = replace(one, has_all_states=True, at=lambda x: with_every_start(*one.at(x)))
    else:
        chain = in_strides(OpenChain.of_program(program, whole))
    if asked.distance:
        raise NoFormulaError(f"a program has no formula with {setting(distance=True)}", chain.cure)
    return _formulas(chain, asked)


def of_model(request: Request, asked: Asked) -> Formulas:
    model, targets = request.model, request.question.targets
    if not isinstance(model, StringModel):
        is_own = isinstance(model, BirthDeath) and list(model.targets(targets)) == [(0,)]
        if asked.distance and not is_own:
            raise NoFormulaError(
                "the distance to this target has no spectrum in N",
                f"leave out {setting(distance=True)}",
            )
        return _formulas(OpenChain.of_request(request), asked._replace(distance=False))
    if is_landscape(model):
        if asked.certificate is not None:
            raise NoFormulaError(
                "this spectrum has a formula, but no certificate", "leave that out"
            )
        return _of_strings(request, asked)
    rule = model.base if isinstance(model, Selected) and model.fitness == ONE_MAX else model
    changes_many = rule.scheme() is not None and rule.line() is None and len(targets) <= 1
    if asked.distance and (asked.certificate is not None or not changes_many):
        return _formulas(replace(OpenChain.of_request(request), is_lumped=False), asked)
    found = _of_strings(request, asked)
    if asked.certificate is None:
        return found
    _formulas(OpenChain.of_request(request), asked._replace(distance=True))
    return found._replace(notes=(*found.notes, OF_DISTANCES))


def _of_strings(request: Request, asked: Asked) -> Formulas:
    """By the model's own modes, or by those of its levels of fitness."""
    model, conditions, notes = request.model, request.conditions(), request.notes
    if isinstance(model, Selected):
        conditions = selected_conditions(model, request)
    if is_landscape(model):
        own, conditions = landscape_spectrum(model, request, asked)
        value, method = _packed(own) if isinstance(own, list) else own, BY_LEVELS
    elif isinstance(model, Selected) and asked.second:
        value, method = selected_second(model, request)
    elif isinstance(model, Selected):
        found, method = selected_families(model, request, asked.distance)
        value = _packed(found)
    elif (modes := model.modes(request.limits)) is None:
        cure = "give numbers" + ", or try expand gap" * asked.second
        raise NoFormulaError(f"{model!r} has no known modes, so no eigenvalue in N", cure)
    elif asked.second:
        answer = second_eigenvalue(request, False, False, DEFAULT_DIGITS)
        value, method, conditions = answer.value, answer.method, list(answer.conditions)
        notes += answer.notes
    else:
        j, method = fresh_index(request.parameters.symbols(), "jlm"), modes.method
        counts = [1 if asked.distance else to_sympy(modes.multiplicity(n)) for n in (0, j)]
        rest = Family(to_sympy(modes.value(j)), counts[1], ((j, 1, to_sympy(modes.last)),))
        value = _packed([Family(sympy.S.One, counts[0]), rest])
    values = {"second" if asked.second else "spectrum": value}

    def difference(point: Point, there: Request) -> str | None:
        return _difference(values, point, listed_spectrum(there, asked.distance, True)[0])

    is_compared = is_spectrum_compared(request, conditions, difference)
    return Formulas(
        {name: exact(x) for name, x in values.items()}, method, conditions, notes, None, is_compared
    )


def _formulas(chain: OpenChain, asked: Asked) -> Formulas:
    """Its one value is the second eigenvalue, or the families in one tuple."""

    def values(found: Theorem[Spectral]) -> dict[str, Expr]:
        own = found.general.solution
        return {"second": own.second} if asked.second else {"spectrum": _packed(own.families)}

    def difference(formulas: Mapping[str, Expr], point: Point) -> str | None:
        model, keywords = chain.at({symbol.name: value for symbol, value in point.items()})
        request = model_request(model, keywords | {"max_states": _MOST_STATES}, continuous=True)
        return _difference(formulas, point, listed_spectrum(request, asked.distance, True)[0])

    if chain.draft["program"]["rates"]:
        chain = replace(chain, notes=(*chain.notes, OF_GENERATOR))
    wanted = Wanted(asked.second, asked.certificate is not None)
    chain = replace(chain, walk=None)  # the strings have more eigenvalues than their distances
    question = ChainQuestion(chain, "", partial(solved, wanted), values, difference)
    found = question.formulas(asked.certificate, asked.seconds)
    certificate = None if found.proof is None else found.proof.certificate
    is_partial = certificate is not None and "spectrum" not in certificate["statement"]["cases"][0]
    return found._replace(proof=None) if is_partial else found


def _packed(families: Sequence[Family]) -> Expr:
    return sympy.Tuple(*(sympy.Tuple(*one) for one in families))


def unpacked(packed: Expr) -> list[Family]:
    return [Family(value, count, tuple(map(tuple, indices))) for value, count, indices in packed]


def _difference(formulas: Mapping[str, Expr], point: Point, listed: Listed) -> str | None:
    if "second" in formulas:
        return None if is_second(formulas["second"], point, listed) else "second eigenvalue"
    return None if is_spectrum(unpacked(formulas["spectrum"]), point, listed) else "spectrum"


def _points(indices: Sequence[tuple[Expr, Expr, Expr]], point: Point) -> Iterator[Point]:
    if not indices:
        yield point
        return
    (index, first, last), *rest = indices
    for n in range(int(value_at(first, point)), int(value_at(last, point)) + 1):
        yield from _points(rest, {**point, index: fmpq(n)})


def is_spectrum(found: Sequence[Family], point: Point, listed: Listed) -> bool:
    """Whether the two make the same characteristic polynomial."""
    each = [(one, here) for one in found for here in _points(one.indices, point)]
    numbers = Cyclotomic([(one.value, here) for one, here in each])
    claimed = solved = numbers.unknown**0
    for one, here in each:
        factor = numbers.unknown - numbers.value(one.value, here)
        for _ in range(int(value_at(one.multiplicity, here))):
            claimed = numbers.reduced(claimed * factor)
    for coefficients, count in {
        tuple(minimal_polynomial(x).coeffs()): n for x, n in listed
    }.items():
        solved *= numbers.polynomial(coefficients, numbers.unknown) ** count
    return bool(claimed == solved)


def is_second(formula: Expr, point: Point, listed: Listed) -> bool:
    """It is a root of the characteristic polynomial, and balls tell which."""
    parts = formula.args if isinstance(formula, sympy.Max) else [formula]
    numbers, places = Cyclotomic([(part, point) for part in parts]), []
    for value in (numbers.value(part, point) for part in parts):
        image = numbers.unknown**0
        for coefficients in {tuple(minimal_polynomial(root).coeffs()) for root, _ in listed}:
            image = numbers.reduced(image * numbers.polynomial(coefficients, value))
        with ctx.workprec(_BITS):
            ball = numbers.ball(value)
            near = [n for n, (root, _) in enumerate(listed) if enclosure(root).overlaps(ball)]
        if not image.is_zero():
            return False
        if len(near) != 1:
            raise LimitError("two eigenvalues are too near to tell apart")
        places += near
    return min(places) == 1
