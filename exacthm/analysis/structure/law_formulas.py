"""The stationary law where the size is a symbol, or a certificate is wanted."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import sympy
from flint import fmpq
from sympy import Expr

from exacthm.analysis.asking.as_programs import as_whole_program, with_every_start
from exacthm.analysis.asking.borrowing import has_own_clock
from exacthm.analysis.asking.building import ModelLike, is_birth_death
from exacthm.analysis.asking.long_run_chains import (
    STAND_IN,
    has_stand_in,
    long_run_chain,
    program_chain,
    scheme_of,
)
from exacthm.analysis.asking.open_chains import OpenChain, state_label
from exacthm.analysis.asking.request import Request
from exacthm.analysis.formulas.answers import Formulas
from exacthm.analysis.formulas.chains import ChainQuestion
from exacthm.analysis.formulas.comparison import value_or_none
from exacthm.errors import ExactHMError, InputError, NoFormulaError
from exacthm.formats.text_files import PathLike
from exacthm.formulas.chains import long_run
from exacthm.formulas.chains.cases import Theorem
from exacthm.formulas.chains.long_run import Absorbed
from exacthm.formulas.chains.stationary import BALANCE, StationaryLaw, relations
from exacthm.formulas.chains.textbook import joined
from exacthm.formulas.evaluation import Point
from exacthm.models.strings import StringModel
from exacthm.numbers.scalars import Scalar, to_sympy
from exacthm.programs.recognising import is_program
from exacthm.wording import setting

_SHARED = "the proof gives the law of the distance, which the strings at one distance share evenly"
_TRUTHS = {"false": "0", "true": "1"}


@dataclass(frozen=True)
class LawQuestion:
    """`solver` gives the laws of a listed chain, each by its states' labels.

    An open program has no request.
    """

    model: ModelLike
    options: Mapping[str, object]
    request: Request | None
    distance: bool
    solver: Callable[..., Sequence[Mapping[str, Scalar]]]

    def formulas(self, out: PathLike | None, seconds: float) -> Formulas:
        """Its values are `law`, `states` and `period`; or else the states that absorb, by label."""
        is_shared = self.request is not None and has_stand_in(self.request)
        no_proof = STAND_IN if is_shared else ""
        chain = replace(self.chain, is_lumped=self._has_strings and not self.distance)
        asked = ChainQuestion(
            chain,
            BALANCE,
            long_run.law,
            self._values,
            self._difference,
            no_proof,
            not chain.is_lumped,
            (_SHARED,),
        )
        return asked.formulas(out, seconds)

    @cached_property
    def chain(self) -> OpenChain:
        request = self.request
        is_level = is_birth_death(self.model) and "to" not in self.options  # the distance to 0
        if self.distance and not (self._has_strings or is_level):
            raise InputError(
                "here a formula is in the state, and not in the distance",
                f"leave out {setting(distance=True)}",
            )
        if has_own_clock(self.model, self.options):
            chain = OpenChain.of_program(*as_whole_program(self.model, self.options))
            return replace(
                chain,
                has_all_states=True,
                at=lambda values: with_every_start(*chain.at(values)),
                cure="give numbers",
            )
        if request is None or is_program(self.model):
            try:
                return program_chain(self.model, self.options)
            except ExactHMError as error:
                if not any("start" in advised for advised in error.settings):
                    raise
                raise NoFormulaError(
                    error.cause, "give numbers"
                ) from None  # no start is taken here
        chain = long_run_chain(request)
        if self._has_strings and not self.distance and scheme_of(request) is None:
            raise NoFormulaError(
                f"under {request.model!r} only the distance's law has a formula",
                f"give {setting(distance=True)}",
            )
        return chain

    @property
    def _has_strings(self) -> bool:
        return self.request is not None and isinstance(self.request.model, StringModel)

    def _sphere(self, state: Expr) -> Expr:
        """The number of strings that share the chance of a distance."""
        if self.request is None or self.distance or (scheme := scheme_of(self.request)) is None:
            return sympy.S.One
        return (
            sympy.binomial(to_sympy(scheme.size), state) * (to_sympy(scheme.letters) - 1) ** state
        )

    def _values(self, found: Theorem[StationaryLaw | Absorbed]) -> dict[str, Expr]:
        general = found.general.solution
        space, names = general.space, general.space.walk.names
        if isinstance(general, Absorbed):
            return {
                state_label(self.chain, self.model, end): sympy.And(
                    *(
                        sympy.Eq(sympy.Symbol(name), value)
                        for name, value in self.chain.own_state(end).items()
                    )
                )
                for end in general.places
            }

        def formula(case: StationaryLaw | Absorbed) -> Expr:
            if not isinstance(case, StationaryLaw):
                raise NoFormulaError("a special case has several closed classes", "give numbers")
            sphere = self._sphere(space.symbols[0])
            return case.formula(lambda x: x if sphere == 1 else joined(x / sphere, case.space))

        period = general.balance.period
        if self.request is not None and has_stand_in(self.request):
            period = self._own_period(self.request)
        law, states = found.joined(formula), sympy.Tuple(*relations(space.bounds, names))
        if (own := self.chain.strides) is not None:
            x, (_, low, high, _) = sympy.Symbol(own.name), space.walk.variables[0]
            first, last = (own.unit * end.expr + own.rest for end in (low, high))
            law = own.restored(law)
            states = sympy.Tuple(x >= first, x <= last, sympy.Eq(sympy.Mod(x, own.unit), own.rest))
        return {"law": law, "states": states, "period": sympy.S(period or 0)}

    def _own_period(self, request: Request) -> int:
        """A refused mutation is a stay."""
        scheme = request.model.scheme()
        last = None if scheme is None else sympy.simplify(to_sympy(scheme.eigenvalue(scheme.size)))
        return 2 if last is not None and last.as_base_exp()[0] == -1 else 1

    def _difference(self, formulas: Mapping[str, Expr], point: Point) -> str | None:
        """A string's chance is held against that of its distance."""
        chain = self.chain
        model, keywords = chain.at({symbol.name: value for symbol, value in point.items()})
        first = sympy.Symbol(chain.draft["program"]["variables"][0]["name"])
        solved = self.solver(model, distance=self._has_strings, **keywords)
        laws = [[({**point, **_state(x, first)}, p) for x, p in law.items()] for law in solved]
        if "law" not in formulas:
            ends = formulas.values()
            is_right = len(laws) == len(ends) and all(
                not law[1:] and any(value_or_none(end, law[0][0]) for end in ends) for law in laws
            )
        else:
            law = formulas["law"] * self._sphere(first)
            is_right = not laws[1:] and all(value_or_none(law, at) == p for at, p in laws[0])
        return None if is_right else "law"


def _state(label: str, only: Expr) -> dict[Expr, fmpq]:
    """From a label such as x=3 & on=true; or such as 3, which is about the `only` variable."""
    pairs = (part.rpartition("=") for part in label.split(" & "))
    return {sympy.Symbol(x) if x else only: fmpq(int(_TRUTHS.get(n, n))) for x, _, n in pairs}
