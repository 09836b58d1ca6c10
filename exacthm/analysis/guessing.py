"""Where no formula is derived, fit one to exact values."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from exacthm.analysis.asking.evidence import Graded

Arguments = ParamSpec("Arguments")
Found = TypeVar("Found", bound=Graded)


def or_guessed(question: Callable[Arguments, Found]) -> Callable[Arguments, Found]:
    """Carry out a question's keyword `guess`."""

    @wraps(question)
    def asked(*arguments: Arguments.args, **options: Arguments.kwargs) -> Found:
        return question(*arguments, **options)

    return asked
