"""A user's own quantities in an ordinary statement. Each is a measure of a model, as a function of
the model's constants. A whole certificate about that model gives the facts that a proof may cite.

Coq's QuantityLanguage.v says what such a statement means.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypedDict, cast

from exacthm.checker.chains import statement as chains
from exacthm.checker.obligations import LemmaData, written
from exacthm.checker.programs import ProgramStatement, StatementData
from exacthm.checker.strings.endless import string_statement
from exacthm.checker.terms import (
    BUILT_IN,
    ENDLESS,
    Statement,
    call,
    check_names,
    free,
    minus,
    names_in,
    number,
    variable,
)
from exacthm.checker.trusted import ASSUMPTIONS, FUNCTIONS
from exacthm.errors import Malformed, Rejected, quoted
from exacthm.numbers.syntax import subterms

# The checker takes a bit or a pattern for an integer, and a reader knows the words of a limit.
_WHOLE = {name for name, one in FUNCTIONS.items() if one.is_integer}
RESERVED = {*BUILT_IN, *_WHOLE, "fact", "Limit", "O", ENDLESS.text}


GAP = "gap"  # from the largest eigenvalue down to `second`


def read_from(measure: str) -> str:
    """What a model's certificate must claim, for a fact about this measure."""
    return "second" if measure == GAP else measure


class QuantityData(TypedDict):
    """`model` is a statement about a program, a chain or strings, less its cases."""

    name: str
    parameters: list[str]
    measure: str
    model: Mapping[str, object]


class FactData(TypedDict):
    """`ids` names each case of the certificate."""

    quantity: str
    ids: list[str]
    certificate: Mapping[str, Mapping[str, object]]  # as far as it is read here


class Quantity(NamedTuple):
    name: str
    parameters: tuple[str, ...]
    measure: str
    model: ProgramStatement  # with no case

    def facts(self, proved: ProgramStatement) -> Iterator[LemmaData]:
        """What each case says of it."""
        value = call(self.name, *map(variable, self.parameters))
        for case in proved.cases:
            own = [claim for claim in case.claims if claim.left.text == read_from(self.measure)]
            if self.measure == GAP:
                top = number(0 if proved.has_rates else 1)
                own = [claim._replace(right=minus(top, claim.right)) for claim in own]
            yield {
                "claim": [written(claim._replace(left=value)) for claim in own],
                "for": list(map(written, case.conditions)),
                "integers": list(proved.integers),
            }


@dataclass(frozen=True)
class QuantityStatement(Statement):
    """It holds whatever is put for a quantity where its model gives it no finite value."""

    quantities: tuple[Quantity, ...] = ()


def model_statement(data: Mapping[str, object]) -> ProgramStatement:
    """Its keys tell which kind it is."""
    if "strings" in data:
        return string_statement(data)
    if "states" in data:
        return chains.ChainStatement.of_data(cast(chains.StatementData, data))
    return ProgramStatement.read(cast(StatementData, data))


def model_of(statement: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in statement.items() if key != "cases"}


def read_facts(
    declared: Sequence[QuantityData], facts: Sequence[FactData]
) -> tuple[dict[str, Quantity], list[tuple[str, LemmaData]]]:
    """The quantities by their names, and the statements that their certificates would prove."""
    by_name = {one["name"]: one for one in declared}
    if len(by_name) < len(declared) or by_name.keys() != {fact["quantity"] for fact in facts}:
        raise Malformed("each quantity has its own name and a fact, and each fact a quantity")
    quantities: dict[str, Quantity] = {}
    stated: list[tuple[str, LemmaData]] = []
    for fact in facts:
        data, certificate = by_name[fact["quantity"]], fact["certificate"]
        if model_of(certificate["statement"]) != data["model"]:
            raise Malformed(f"a fact about {quoted(data['name'])} is about another model")
        proved = model_statement(certificate["statement"])
        quantity = quantities[data["name"]] = _quantity(data, proved)
        own = list(quantity.facts(proved))
        if len(own) != len(fact["ids"]) or not all(one["claim"] for one in own):
            raise Malformed(
                "each case of a fact's certificate has an id, and a claim on its measure"
            )
        stated += zip(fact["ids"], own, strict=True)
    return quantities, stated


def _quantity(data: QuantityData, proved: ProgramStatement) -> Quantity:
    name, parameters = data["name"], data["parameters"]
    if not parameters or len({name, *parameters}) <= len(parameters):
        raise Malformed(f"{quoted(name)} needs a name of its own, and different parameters")
    # Else T(i) would read as the value from the state i, and [0 .. oo] as a range with no end.
    if taken := {*proved.state_names, ENDLESS.text}.intersection(parameters):
        raise Malformed(f"{min(taken)} has a meaning in the model of {name}, so it is no parameter")
    # Else it would not be a function of its parameters.
    if stray := {*proved.constants(), *proved.integers}.difference(parameters):
        raise Malformed(f"the model of {name} has the constant {min(stray)}, which is no parameter")
    if read_from(data["measure"]) not in set(proved.quantities()) - {"eigenvalue"}:
        raise Malformed(f"{quoted(data['measure'])} is not one number of the model of {name}")
    if proved.has_assumptions:
        raise Malformed(f"the model of {name} may have no assumed weight")
    return Quantity(name, tuple(parameters), data["measure"], proved.without_cases())


def with_quantities(
    statement: Statement, quantities: Mapping[str, Quantity], assumes: Sequence[str]
) -> QuantityStatement:
    """A user's name may be one of the paper's too, whose facts then do not hold of it."""
    for name in assumes:
        if set(re.findall(r"(\w+)\(", str(ASSUMPTIONS[name].data))).intersection(quantities):
            raise Rejected(
                f"it assumes {quoted(name)}, which is about another quantity of that name"
            )
    sides = (side for left, _, right in statement.conditions for side in (left, right))
    parts = (part for side in sides for part in subterms(side))
    if any(part.kind == "call" and part.text in quantities for part in parts):
        raise Rejected("a condition may not name a quantity")
    if clash := free(*statement.sides()).intersection(quantities):
        raise Rejected(f"{min(clash)} is both a quantity and a variable")
    own = (name for one in quantities.values() for name in (*one.parameters, *one.model.names()))
    check_names([*quantities, *own, *names_in(*statement.sides())])
    return QuantityStatement(**vars(statement), quantities=tuple(quantities.values()))
