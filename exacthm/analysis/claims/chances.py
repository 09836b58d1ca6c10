"""What can be proved of the stationary chance of a state, or of some."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast

import sympy

from exacthm.analysis.asking.building import ModelLike
from exacthm.analysis.asking.long_run_chains import STAND_IN, has_stand_in, program_chain
from exacthm.analysis.asking.open_chains import OpenChain
from exacthm.analysis.asking.request import given_options
from exacthm.analysis.claims.quantities import Quantity
from exacthm.analysis.structure.classes import law_request
from exacthm.analysis.structure.law_formulas import LawQuestion
from exacthm.analysis.structure.spectrum_formulas import OF_DISTANCES
from exacthm.checker.programs import RewardData, comparison, term
from exacthm.checker.terms import substitute
from exacthm.errors import Rejected
from exacthm.formulas.programs.walk import expression
from exacthm.formulas.quantities.chances import chances
from exacthm.formulas.quantities.facts import Offer
from exacthm.formulas.strings.lumping import lumped
from exacthm.numbers.syntax import unparse
from exacthm.programs.expressions import Type
from exacthm.programs.program import Constant, Program
from exacthm.wording import setting


def state_parameters(quantity: Quantity) -> set[str]:
    """Those that only say which state is meant."""
    others = (use.names for use in quantity.binding.uses if use.keyword != "at")
    return set(quantity.parameters).difference(*others)


def chance_offers(quantity: Quantity, conditions: Sequence[str]) -> Iterator[Offer]:
    """One for each piece of the law."""
    chain = _with_indicator(quantity)
    if chain.is_lumped and chain.walk is None:
        raise Rejected(OF_DISTANCES)
    relations = map(comparison, conditions)
    given = (sympy.Rel(expression(a), expression(b), op) for a, op, b in relations)
    for found in chances(chain.draft, [*chain.given, *given], chain.has_all_states):
        if chain.walk is None:
            yield Offer("long_run", found.statement(), found.certificate)
        else:
            yield Offer.proved("long_run", lumped(found.certificate(), chain.walk))


def _with_indicator(quantity: Quantity) -> OpenChain:
    model, options = cast(ModelLike, quantity.model), quantity.keywords
    state, distance = str(options.pop("at")), bool(options.pop("distance", False))
    named = [name for use in quantity.binding.uses if use.keyword == "at" for name in use.names]
    if isinstance(model, Program) and not distance:
        new = sorted(set(named).difference(one.name for one in model.constants))
        constants = (*model.constants, *(Constant(name, Type.INT) for name in new))
        return program_chain(replace(model, constants=constants), {**options, "of": state})
    request = law_request(model, given := given_options(options))
    if request is not None and has_stand_in(request):
        raise Rejected(STAND_IN)
    if quantity.binding.is_on_strings and not distance:
        raise Rejected(
            "a proof is sought only for the law of the distance", f"add {setting(distance=True)}"
        )
    chain = LawQuestion(model, given, request, distance, list).chain
    draft, (variable,) = chain.draft, chain.draft["program"]["variables"]
    level = term(state) if named else substitute(term(state), {"N": term(variable["to"])})
    of: RewardData = {"guard": [[f"{variable['name']} == {unparse(level)}"]], "value": "1"}
    integers = list(dict.fromkeys([*draft["integers"], *sorted(named)]))
    return replace(chain, draft=draft | {"of": [of], "integers": integers})
