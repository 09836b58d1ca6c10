"""Send a question about a program with open constants to the search for a formula."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import wraps
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from exacthm.analysis.asking.building import ModelLike, is_birth_death
from exacthm.errors import MissingValue, NoFormulaError
from exacthm.limits import TIME_LIMIT
from exacthm.numbers.decimals import DEFAULT_DIGITS, check_digits
from exacthm.numbers.scalars import Scalar
from exacthm.programs.recognising import is_program
from exacthm.wording import option

if TYPE_CHECKING:
    from exacthm.analysis.asking.answer import Answer
    from exacthm.analysis.formulas.answers import Formulas
    from exacthm.analysis.times.first_passage import Passage

Arguments = ParamSpec("Arguments")
Found = TypeVar("Found", "Answer", "Passage")
_OF_SEARCH = ("certificate", "guess", "time_limit", "method", "approx", "digits")
_NEED_NUMBERS = ("steps", "moments", "tail", "quantile")


def or_symbolic(
    names: Sequence[str], built: Callable[[Formulas, int], Found]
) -> Callable[[Callable[Arguments, Found]], Callable[Arguments, Found]]:
    """For a question whose answer has these quantities, and is `built` from their formulas."""

    def decorated(question: Callable[..., Found]) -> Callable[..., Found]:
        @wraps(question)
        def asked(model: ModelLike, **keywords: Any) -> Found:
            # They may be read twice.
            keywords |= {name: list(x) for name, x in keywords.items() if isinstance(x, Iterator)}
            if is_birth_death(model):
                from exacthm.analysis.asking.as_programs import as_program

                model, keywords = as_program(model, keywords)
            is_exact = not keywords.get("approx") and keywords.get("method", "auto") == "auto"
            if not (is_exact and is_program(model)):
                return question(model, **keywords)
            solved = None
            with suppress(MissingValue):
                solved = question(model, **keywords | {"certificate": None})
                if keywords.get("certificate") is None:
                    return solved
            found = _formulas(question, names, model, keywords)
            if solved is not None:  # a certificate must not change how the answer is written
                found = found._replace(values=_by_name(solved, names))
            return built(found, check_digits(keywords.get("digits", DEFAULT_DIGITS)))

        return asked

    return decorated


def _by_name(solved: Answer | Passage, names: Sequence[str]) -> dict[str, Scalar]:
    return solved.exact if isinstance(solved.exact, dict) else {names[0]: solved.exact}


def _formulas(
    question: Callable[..., Answer | Passage],
    names: Sequence[str],
    model: ModelLike,
    keywords: Mapping[str, Any],
) -> Formulas:
    from exacthm.analysis.asking.open_programs import OpenProgram
    from exacthm.analysis.formulas.programs import program_formulas

    own = {name: value for name, value in keywords.items() if name not in _OF_SEARCH}
    unanswered = [name for name in _NEED_NUMBERS if own.pop(name, None) not in (None, (), [])]
    program = OpenProgram.of(model, own)
    if unanswered:
        raise NoFormulaError(
            f"a program has no formula with {option(unanswered[0])}", program.cure()
        )

    stopped = program.stopped()

    def solve(values: Mapping[str, Scalar]) -> Mapping[str, Scalar]:
        return _by_name(question(stopped, **program.at(values)), names)

    seconds = keywords.get("time_limit", TIME_LIMIT)
    return program_formulas(program, names, solve, keywords.get("certificate"), seconds)
