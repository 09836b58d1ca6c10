"""Questions whose answer is a formula in N. SymPy is loaded only when one is asked."""

from __future__ import annotations

from typing import TYPE_CHECKING

from exacthm.analysis.asking.answer import Answer
from exacthm.analysis.asking.request import Request
from exacthm.errors import InputError
from exacthm.formats.text_files import PathLike
from exacthm.numbers.printing import decimal
from exacthm.wording import option, setting

if TYPE_CHECKING:
    from exacthm.analysis.formulas.answers import Formulas


def wants_formula(request: Request, direct: bool, certificate: PathLike | None) -> bool:
    has_symbols = request.parameters.has_symbolic_count
    if certificate is not None and direct:
        raise InputError(f"{option('certificate')} does not go with {setting(method='direct')}")
    if certificate is not None and not (has_symbols or request.model.has_own_rates):
        raise InputError(
            f"{option('certificate')} is for a formula in N",
            f"give {setting(N='N')}, or use birth-death",
        )
    return (has_symbols and not direct) or certificate is not None


def one_formula(
    request: Request, name: str, certificate: PathLike | None, seconds: float, digits: int
) -> Answer:
    from exacthm.analysis.formulas.answers import formulas

    return as_answer(formulas(request, [name], certificate, seconds), digits)


def as_answer(found: Formulas, digits: int) -> Answer:
    """Of one quantity."""
    values, method, conditions, notes, proof, is_compared = found
    (value,) = values.values()
    return Answer(value, decimal(value, digits), method, conditions, notes, {}, proof, is_compared)
