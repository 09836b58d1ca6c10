"""For the commands that build on `hit` or `reach`."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from exacthm.analysis.asking.as_programs import as_program
from exacthm.analysis.asking.building import ModelLike, is_birth_death
from exacthm.errors import LimitError, NoFormulaError
from exacthm.models.parameters import read_switch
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


def with_rates_as_program(
    model: ModelLike, keywords: Mapping[str, object]
) -> tuple[ModelLike, Mapping[str, object]]:
    """`birth-death` has rates only as a program."""
    return as_program(model, keywords) if has_own_clock(model, keywords) else (model, keywords)


def has_own_clock(model: ModelLike, keywords: Mapping[str, object]) -> bool:
    """Whether it is `birth-death` with rates."""
    return is_birth_death(model) and read_switch("rates", keywords.get("rates") or False)
