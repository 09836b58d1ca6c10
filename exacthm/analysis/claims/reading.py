"""From a user's texts to a claim. All bad input is refused here, before any search."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from exacthm.analysis.asking.relation_texts import relation_texts
from exacthm.analysis.claims.binding import counted_in
from exacthm.analysis.claims.quantities import Quantity
from exacthm.analysis.claims.values import TESTED_ONLY
from exacthm.checker.programs import is_whole
from exacthm.checker.terms import (
    BUILT_IN,
    ENDLESS,
    MISPLACED_INFINITY,
    E,
    Statement,
    free,
    indexed,
    number,
)
from exacthm.errors import InputError
from exacthm.numbers.reading import several
from exacthm.numbers.syntax import Node, parse, subterms
from exacthm.prover.limits.reading import statement_data
from exacthm.prover.terms import reading_e

INTEGERS = ("N", "d", "j", "k", "s")
# Letters for integers: anywhere, and in an exponent.
_INDICES, _EXPONENTS = set("djk"), set("KMilmnt")
_CONSTANTS = {"zoo", "inf", "nan", "I", "GoldenRatio", "Catalan"}
_COUNTING = {"factorial": 0, "invfact": 0, "harmonic": 0, "binomial": 1}  # the whole argument


@dataclass(frozen=True)
class Claim:
    """`data` is the statement as a certificate holds it. `quantities` are those that it names.

    The `guessed` variables are taken to be integers only because of their letters.
    """

    data: dict[str, Any]
    statement: Statement
    quantities: tuple[Quantity, ...] = ()
    potential: str = ""
    guessed: tuple[str, ...] = ()

    def tested_only(self) -> list[str]:
        """The constants and functions in it that no certificate can hold."""
        called = {part.text for part in _parts(self.statement) if part.kind == "call"}
        return [name for name in TESTED_ONLY if name in called - arities(self.quantities).keys()]

    def order(self) -> list[str]:
        """Its variables. Sizes come first, since they bound the rest, and reals last."""
        limit, integers = self.statement.limit, self.statement.integers
        sizes = _sizes(self.statement, self.quantities)
        grows = limit.variable if limit else None
        return sorted(
            self.statement.variables(),
            key=lambda x: (x != grows, x not in integers, x not in sizes, x != "N", x != "n"),
        )

    def given(self, conditions: Iterable[str]) -> Claim:
        """With these conditions too."""
        data = {**self.data, "for": [*self.data["for"], *conditions]}
        statement = Statement.read(data, TESTED_ONLY | arities(self.quantities))
        return replace(self, data=data, statement=statement)


def arities(quantities: Iterable[Quantity]) -> dict[str, int]:
    return {one.name: len(one.parameters) for one in quantities}


def read_claim(
    statement: str | Sequence[str],
    conditions: str | Iterable[str] = (),
    quantities: Iterable[Quantity] | Mapping[str, Quantity] = (),
    integers: str | Iterable[str] = (),
    potential: str = "",
    *,
    reals: Iterable[str] = (),
    by_use: bool = True,
) -> Claim:
    """N, d, j, k, s and `integers` are integers. `by_use`, a variable's place decides instead.

    >>> sorted(read_claim("Sum(x**i, (i, 0, m)) <= m + 1", ["0 <= x <= 1"]).statement.integers)
    ['m']
    """
    known = list(quantities.values() if isinstance(quantities, Mapping) else quantities)
    functions = arities(known)
    if len(functions) < len(known):
        twice = next(one.name for i, one in enumerate(known) if one.name in arities(known[:i]))
        raise InputError(f"the quantity {twice} is defined twice")
    functions = TESTED_ONLY | functions
    claims, stated = (
        reading_e([_called(text, functions) for text in texts], functions | {"Limit": 3, "O": 1})
        for texts in (several(statement), relation_texts(conditions))
    )

    def data_with(whole: Iterable[str]) -> dict[str, Any]:
        parts = [statement_data(text, stated, set(whole), functions) for text in claims]
        found = {**parts[0], "claim": [text for part in parts for text in part["claim"]]}
        names = Statement.read(found, functions).variables()
        return found | {"integers": [name for name in names if name in set(whole)]}

    named, reals = (
        [n for part in several(own) for n in str(part).replace(",", " ").split()]
        for own in (integers, reals)
    )
    kinds = dict.fromkeys(INTEGERS, True) | dict.fromkeys(reals, False)
    kinds |= dict.fromkeys(named, True)
    draft = Statement.read(data_with([name for name in kinds if kinds[name]]), functions)
    _check_names(draft, functions)
    used = {part.text for part in _parts(draft) if part.kind == "call"}
    own = tuple(one for one in known if one.name in used)
    guessed: list[str] = []
    if by_use:
        settled = (
            _kinds_by_use(draft, own) | dict.fromkeys(reals, False) | dict.fromkeys(named, True)
        )
        guessed = [name for name in _usual_integers(draft) if name not in settled]
        kinds = {"N": True} | dict.fromkeys(guessed, True) | settled
    data = data_with([name for name in kinds if kinds[name]])
    _check_potential(potential, own)
    return Claim(data, Statement.read(data, functions), own, potential.strip(), tuple(guessed))


def _called(text: str, functions: Mapping[str, int]) -> str:
    """A constant, or a quantity with no parameter, needs no brackets."""
    for name in (name for name, count in functions.items() if count == 0):
        text = re.sub(rf"(?<![\w.]){name}(?!\w|\s*\()", f"{name}()", text)
    return text


def _check_names(statement: Statement, functions: Mapping[str, int]) -> None:
    variables = statement.variables()
    if ENDLESS.text in variables:
        raise InputError(MISPLACED_INFINITY)
    if constants := sorted(_CONSTANTS.intersection(variables)):
        raise InputError(
            f"{constants[0]} is a constant in SymPy, but those of a statement are E, pi and "
            "EulerGamma; for a variable, choose another name"
        )
    if bare := [name for name in variables if name in functions]:
        raise InputError(f"{bare[0]} lacks its arguments", f"write {bare[0]}(…)")


def _check_potential(potential: str, quantities: Sequence[Quantity]) -> None:
    if not potential.strip():
        return
    if not any(one.measure == "mean" for one in quantities):
        raise InputError("a potential is for a bound on a mean time, and the statement names none")
    try:
        parse(potential, BUILT_IN)
    except InputError as error:
        raise error.within("the potential") from None


def _parts(statement: Statement) -> Iterator[Node]:
    return (part for side in statement.sides() for part in subterms(side))


def _arguments(
    statement: Statement, quantities: Sequence[Quantity]
) -> Iterator[tuple[Quantity, str, Node]]:
    """Each term that stands for a parameter of a quantity."""
    by_name = {one.name: one for one in quantities}
    for part in _parts(statement):
        if part.kind == "call" and (one := by_name.get(part.text)):
            yield from ((one, *pair) for pair in zip(one.parameters, part.args, strict=True))


def _sizes(statement: Statement, quantities: Sequence[Quantity]) -> set[str]:
    arguments = _arguments(statement, quantities)
    return free(*(term for one, parameter, term in arguments if parameter in one.sizes))


def _kinds_by_use(statement: Statement, quantities: Sequence[Quantity]) -> dict[str, bool]:
    """Where a variable counts something it is an integer, and else where it is a rate it is real."""
    counts, rates = set(), set()
    sizes = _sizes(statement, quantities)
    for one, parameter, term in _arguments(statement, quantities):
        if one.kinds.get(parameter):
            counts |= counted_in(term, sizes)
        elif parameter in one.kinds:
            rates |= free(term) - {"N"}
    for part in _parts(statement):
        if ranging := indexed(part):
            counts |= free(ranging.low, ranging.high)
        elif part.kind == "call" and part.text in _COUNTING:
            counts |= counted_in(part.args[_COUNTING[part.text]], sizes)
    return dict.fromkeys(rates, False) | dict.fromkeys(counts, True)


def _usual_integers(statement: Statement) -> list[str]:
    """By their letters. One that a condition compares with a fraction, or keeps within 1, is not."""
    powers = (part for part in _parts(statement) if part.kind == "pow" and part.args[0] != E)
    names = free(*(part.args[1] for part in powers)) & _EXPONENTS
    names |= _INDICES.intersection(statement.variables())
    for left, op, right in statement.conditions:
        small, large = (left, right) if op[0] == "<" else (right, left)
        for own, other in ((small, large), (large, small)):
            if own.kind == "name" and not free(other) and not is_whole(other, ()):
                names.discard(own.text)
        if op[0] in "<>" and large == number(1):
            names.discard(small.text)
    return sorted(names)
