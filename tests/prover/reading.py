"""Hold each formula of a written proof against its value at small points."""

import random
import re
from collections import Counter
from decimal import Decimal, localcontext
from fractions import Fraction

from flint import fmpq

from exacthm.checker.terms import ELEMENTARY, Statement, variable
from exacthm.checker.trusted import ARITIES, ASSUMPTIONS, FUNCTIONS
from exacthm.numbers.syntax import Relation
from exacthm.paper.verifying.finite_check import EVALUATOR
from exacthm.prover.writing import drafted
from exacthm.prover.writing.draft import Definition, Formulas
from exacthm.prover.writing.formulas import chains, term_latex
from exacthm.prover.writing.lines import displayed
from tests.prover.latex_reader import OutOfReach, Reader, Undefined, whole

_REALS = [Fraction(n, 6) for n in (-15, -6, -3, 0, 1, 3, 4, 6, 9, 12, 30)]
_POINTS, _TRIES = 4, 600


def records(certificate):
    """Each record, with its statement and those that it may cite."""
    known = {n: Statement.read(ASSUMPTIONS[n].data, ARITIES) for n in certificate["assumes"]}
    for record in (*certificate["lemmas"], certificate):
        statement = Statement.read(record["statement"], ARITIES)
        yield record, statement, dict(known)
        known[record["id"]] = statement


def _elementary(name, x):
    if (name == "log" and x <= 0) or (name == "sqrt" and x < 0):
        raise Undefined
    if name == "exp" and abs(x) > 60:
        raise OutOfReach
    with localcontext(prec=100):
        return Fraction(getattr(Decimal(x.numerator) / x.denominator, name.replace("log", "ln"))())


def _quantity(name):
    """The paper's quantities come from the models' matrices, not from any proof."""

    def value(*arguments):
        if name in ELEMENTARY:
            return _elementary(name, *arguments)
        if arguments[0] > 4:
            raise OutOfReach
        given = (whole(a) if a.denominator == 1 else fmpq(*a.as_integer_ratio()) for a in arguments)
        found = fmpq(EVALUATOR.functions[name](*given))
        return Fraction(int(found.p), int(found.q))

    return FUNCTIONS[name].latex, value


def _points(conditions, letters, reals, whole_numbers):
    """Letters get values one by one, and each condition is tried as soon as it can be."""
    dice, tries = random.Random(0), iter(range(_TRIES))
    names = sorted(set(letters).union(*(own for _, own in conditions)))

    def extended(point):
        if len(point) == len(names):
            return point
        name = names[len(point)]
        values = _REALS if name in reals else whole_numbers
        for value in dice.sample(values, len(values)):
            more = point | {name: value}
            due = [holds for holds, own in conditions if name in own and own <= more.keys()]
            if next(tries, None) is not None and _all(due, more) and (found := extended(more)):
                return found
        return None

    if not _all([holds for holds, own in conditions if not own], {}):
        return []
    return [point for point in (extended({}) for _ in range(_POINTS)) if point is not None]


def _all(conditions, point):
    try:
        return all(holds(point) for holds in conditions)
    except (Undefined, OutOfReach):
        return False


def read_proof(record, statement, known, passing=None):
    """How many formulas were found true, and how many were out of reach. A false one fails."""
    text = f"{record} {known}"
    used = [name for name in FUNCTIONS if name != "bit" and re.search(rf"\b{name}[(']", text)]
    notation = [(r"\mathrm{e}", lambda: _elementary("exp", Fraction(1))), *map(_quantity, used)]
    reader = Reader(notation, places=40 if ELEMENTARY.keys() & used else None)
    reals = {term_latex(variable(n)) for n in statement.variables() if n not in statement.integers}
    tally = Counter()
    for piece in drafted(record, statement, known, str, (), passing).pieces():
        if isinstance(piece, Definition):
            reader.define(term_latex(piece.head), displayed(term_latex(piece.body)))
        if not isinstance(piece, Formulas):
            continue
        given = [chains([Relation(*r)])[0] for r in (*statement.conditions, *piece.given)]
        near = {int(n) + step for n in re.findall("[0-9]+", " ".join(given)) for step in (0, 1, 2)}
        largest = 4 if used else 6
        numbers = list(map(Fraction, sorted({*range(-2, largest + 1), *near})))
        conditions = list(map(reader.chain, given))
        for latex in chains([relation for relation, _ in piece.items]):
            if r"\infty" not in latex:
                holds, letters = reader.chain(displayed(latex))
                points = _points(conditions, letters, reals, numbers)
                tally[_verdict(holds, points, f"{record['id']}: {latex}")] += 1
    return tally


def _verdict(holds, points, what):
    verdict = "untested"
    for point in points:
        try:
            assert holds(point), f"{what} is false at {point}"
            verdict = "true"
        except Undefined:
            raise AssertionError(f"{what} has no value at {point}") from None
        except OutOfReach:
            continue
    return verdict
