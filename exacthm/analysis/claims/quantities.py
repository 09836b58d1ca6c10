"""A user's own quantity: one number of a command's answer, as a function of some parameters."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias, cast

from flint import ctx, fmpq

from exacthm.analysis.asking.answer import Answer
from exacthm.analysis.asking.isolation import within
from exacthm.analysis.claims.binding import Binding, no_parameter
from exacthm.analysis.claims.laws import chance_at
from exacthm.analysis.claims.measures import Measure, read_question
from exacthm.analysis.structure.classes import Stationary, stationary
from exacthm.analysis.structure.second import OF_GENERATOR
from exacthm.analysis.structure.spectra import spectrum
from exacthm.analysis.times.expectation import expect
from exacthm.analysis.times.first_passage import Passage, passage
from exacthm.analysis.times.hitting import hit
from exacthm.analysis.times.reaching import reach
from exacthm.checker.terms import BUILT_IN
from exacthm.errors import InputError, LimitError, MissingValue, NoFormulaError, quoted
from exacthm.numbers.algebraic import Algebraic
from exacthm.numbers.ball_expressions import around
from exacthm.numbers.reading import read
from exacthm.numbers.scalars import INFINITY, Scalar, is_number, symbols_of
from exacthm.prover.deadline import OutOfTime
from exacthm.prover.evaluate import TooLarge, Undefined
from exacthm.wording import at_shell

Outcome: TypeAlias = Answer | Passage | Stationary
_COMMANDS: dict[str, Callable[..., Outcome]] = {
    "hit": hit,
    "reach": reach,
    "passage": passage,
    "expect": expect,
    "stationary": stationary,
    "spectrum": cast(Callable[..., Answer], spectrum),
}
_WORD = "[A-Za-zα-ω][A-Za-z0-9_]*"
_HEAD = re.compile(rf"\s*({_WORD})\s*(?:\(\s*((?:{_WORD}\s*,\s*)*{_WORD})?\s*\)\s*)?")
_RESERVED = {*BUILT_IN, "exp", "log", "sqrt", "E", "O", "Limit", "oo"}
_LISTED = {"moment": "moments", "conditional_moment": "conditional_moments", "pmf": "pmf"}
# A size, any other integer, and a real: points at which most models make sense.
_TRIALS = ((4, 2, fmpq(1, 3)), (6, 1, fmpq(1, 10)), (3, 3, fmpq(2)), (12, 6, fmpq(3, 4)))
_TRIAL_SECONDS = 3
DIGITS = 30  # of a ball


@dataclass(frozen=True)
class Quantity:
    """`measure` says which number of the command's answer it is.

    The `parameters` are as `written`, but one that is named as the state gets another name.
    """

    name: str
    parameters: tuple[str, ...]
    text: str
    command: str
    measure: Measure
    written: tuple[str, ...]
    binding: Binding = field(compare=False, repr=False)
    _answers: dict[str, Outcome] = field(default_factory=dict, compare=False, repr=False)

    @property
    def head(self) -> str:
        return f"{self.name}({', '.join(self.written)})" if self.written else self.name

    @property
    def kinds(self) -> dict[str, bool]:
        """For each parameter whose use settles it, whether it is an integer."""
        return self.binding.kinds()

    @property
    def sizes(self) -> tuple[str, ...]:
        """The parameters that say how large the chain is."""
        return tuple(self.binding.sizes())

    @property
    def model(self) -> object:
        """The first argument of the command's function."""
        return self.binding.model

    @property
    def keywords(self) -> dict[str, object]:
        """Its keywords, with the parameters as symbols. `at` is ours: the state of a law."""
        return self.binding.keywords(None)

    def ask(self, conditions: Iterable[str] = (), **more: object) -> Outcome:
        """The command's answer, with the parameters left as symbols."""
        return self._run({**self.keywords, "conditions": list(conditions) or None, **more})

    def value(self, *arguments: int | fmpq) -> Scalar:
        """Exact, or `INFINITY`. `Undefined` where the model has none; `TooLarge` past a limit."""
        with self._at(arguments) as keywords:
            return self._exact(keywords)

    def ball(self, *arguments: int | fmpq, digits: int = DIGITS) -> Scalar:
        """A certified ball, which reaches larger chains than `value`; or else the exact value."""
        with self._at(arguments) as keywords:
            if self.measure in ("law", "quantile"):
                return self._exact(keywords)
            shown = self._picked(self._answer(keywords | {"approx": True, "digits": digits}), True)
            if shown is None or "j" in shown:
                return self._exact(keywords)
            with ctx.workprec(64 + 4 * digits):
                return INFINITY if shown == "inf" else around(shown, digits)

    @contextmanager
    def _at(self, arguments: Iterable[int | fmpq]) -> Iterator[dict[str, object]]:
        if not all(map(is_number, arguments)):
            raise Undefined(f"{self.name} takes rational numbers")
        values = dict(zip(self.parameters, map(fmpq, arguments), strict=True))
        called = f"{self.name}({', '.join(map(str, values.values()))})"
        try:
            yield self.binding.keywords(values)
        except InputError as error:
            with at_shell():
                raise Undefined(f"in {called}, {error.cause}") from error
        except (LimitError, NoFormulaError) as error:
            raise TooLarge from error

    def _run(self, keywords: Mapping[str, object]) -> Outcome:
        own = {name: value for name, value in keywords.items() if name != "at"}
        return _COMMANDS[self.command](self.model, **own)

    def _answer(self, keywords: Mapping[str, object]) -> Outcome:
        key = repr({**keywords, "at": None})
        if key not in self._answers:
            self._answers[key] = self._run(keywords)
        return self._answers[key]

    def _exact(self, keywords: dict[str, object]) -> Scalar:
        answer = self._answer(keywords)
        if isinstance(answer, Stationary):
            value = chance_at(answer, self.binding, keywords)
        elif self.measure == "gap":
            top = int(OF_GENERATOR not in answer.notes)
            value = answer.exact if answer.exact is None else top - _real(answer.exact)
        else:
            value = self._picked(answer, False)
        if value is None and self.measure.startswith("conditional"):
            raise InputError("the target is never reached")
        if value is None:
            raise LimitError("only its digits are in reach")
        if value is INFINITY or is_number(value := _real(value)):
            return value if value is INFINITY else fmpq(value)
        if symbols := symbols_of([value]):
            raise no_parameter(symbols[0])
        return read(value, self.name)

    def _picked(self, answer: Outcome, is_decimal: bool) -> Scalar:
        """None if the answer does not have it."""
        if isinstance(answer, Passage) and answer.tail is not None:
            answer = answer.tail
        if isinstance(answer, Answer):
            digits = answer.gap if self.measure == "gap" else answer.decimal
            return digits if is_decimal else answer.exact
        assert isinstance(answer, Passage)
        values = answer.decimals if is_decimal else answer.exact
        if self.measure == "quantile":
            return next(iter(values["quantiles"].values()))
        if self.measure in _LISTED:
            return (values.get(_LISTED[self.measure]) or [None])[-1]
        return values[self.measure]


def _real(value: Scalar) -> Scalar:
    if not isinstance(value, Algebraic):
        return value
    if not value.is_real:
        raise InputError("λ₂ is not a real number")
    return value._sympy_()


def read_quantity(head: str, text: str, folder: str | os.PathLike[str] = ".") -> Quantity:
    """From "T(N, a)" and "hit MODEL FLAGS". A relative path in the text starts at `folder`.

    >>> read_quantity("T(N, a)", "hit basic -N N -d a").value(3, 1)
    7
    """
    if (found := _HEAD.fullmatch(head)) is None:
        raise InputError(f"{quoted(head)} is not a name with its parameters, such as T(N, a)")
    name, parameters = found[1], tuple(re.findall(_WORD, found[2] or ""))
    try:
        if reserved := sorted(_RESERVED & {name, *parameters}):
            raise InputError(f"{reserved[0]} has a meaning already", "choose another name")
        if len({name, *parameters}) <= len(parameters):
            raise InputError("a name stands twice in it")
        question = read_question(text)
        binding = Binding(question, parameters, Path(folder))
        quantity = Quantity(
            name,
            tuple(binding.parameters),
            text.strip(),
            question.command,
            question.measure,
            parameters,
            binding,
        )
        try:
            within(_TRIAL_SECONDS, lambda: _try(quantity))
        except (OutOfTime, LimitError):
            if unbound := binding.unbound():
                raise no_parameter(unbound[0]) from None
    except (InputError, LimitError) as error:
        with at_shell():  # its text is written in flags, wherever it stands
            fault = type(error)(error.cause, error.cure)
        raise fault.within(f"the quantity {quoted(head.strip())}") from None
    return quantity


def read_definition(definition: str, folder: str | os.PathLike[str] = ".") -> Quantity:
    """From "T(N, a) = hit MODEL FLAGS"."""
    head, equals, text = definition.partition("=")
    if not equals:
        raise InputError(f"{quoted(definition)} has no =", 'write "T(N, a) = hit MODEL FLAGS"')
    return read_quantity(head, text, folder)


def _try(quantity: Quantity) -> None:
    """A fault that is the same at every point is one of the text, and not of the point."""
    faults: list[InputError] = []
    for size, whole, real in _TRIALS:
        values = {
            name: fmpq(size if name in quantity.sizes else whole)
            if quantity.kinds.get(name, True)
            else real
            for name in quantity.parameters
        }
        try:
            quantity._exact(quantity.binding.keywords(values))
            return
        except MissingValue:
            raise
        except NoFormulaError as error:
            faults.append(InputError(error.cause))
        except InputError as error:
            faults.append(error)
    if len(set(map(str, faults))) == 1:
        raise faults[0]
