"""For a command that asks `hit` or `reach`, and has none of their options for the search."""

from collections.abc import Iterator
from contextlib import contextmanager

from exacthm.errors import LimitError, NoFormulaError
from exacthm.wording import option, setting


@contextmanager
def without_search_options(question: str = "hit") -> Iterator[None]:
    """A refusal must not advise an option that the command lacks."""
    try:
        yield
    except NoFormulaError as error:
        hint = f"try {setting(guess=True)}"
        raise error.advising("", instead_of=f", or {hint}").advising("", instead_of=hint) from None
    except LimitError as error:
        if {"time_limit": None} not in error.settings:
            raise
        cure = f"give numbers, or ask {question} with {option('time_limit')}"
        raise LimitError(error.cause, cure) from None
