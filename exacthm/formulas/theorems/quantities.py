"""A theorem about a user's quantities: their definitions, what is known of each, and the rest."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from exacthm.checker.certificate import own_arities
from exacthm.checker.chains.statement import ChainStatement
from exacthm.checker.programs import ProgramStatement
from exacthm.checker.quantities import FactData, Quantity, model_statement, read_facts
from exacthm.checker.terms import Statement, call, variable
from exacthm.checker.trusted import arities, naming
from exacthm.formulas.theorems.chains.model import ChainModel
from exacthm.formulas.theorems.models import Theorem, described, notation_for
from exacthm.formulas.theorems.notation import Notation
from exacthm.prover.writing.formulas import inline
from exacthm.prover.writing.theorem import Writer, guards


def quantity_latex(certificate: Mapping[str, Any]) -> list[str]:
    """The definitions are read from the certificate, so they are what was checked."""
    facts = certificate["facts"]
    with naming(own_arities(certificate)):
        quantities, stated = read_facts(certificate["statement"]["quantities"], facts)
        writer = Writer(certificate, dict(stated))
        names = {*quantities, *Statement.read(certificate["statement"], arities()).variables()}
        notation = notation_for((fact["certificate"] for fact in facts), names)
        kinds, lines = ["definition", "proposition"], list[str]()
        for name, quantity in quantities.items():
            own = [fact for fact in facts if fact["quantity"] == name]
            lines += _definition(quantity, own, notation)
            for fact in own:
                theorem = Theorem(fact["certificate"], notation)
                model = theorem.model
                proof = [*model.beyond_the_measure()] if isinstance(model, ChainModel) else []
                proof += theorem.proof()
                more, lemmas = theorem.lemmas()
                kinds += more
                lines += [*lemmas, *writer.propositions(fact["ids"])]
                lines += [r"\begin{proof}\sloppy", *proof, r"\end{proof}"]
        lines += writer.lines()
    harmonic = [words] if (words := notation.harmonic(lines)) else []
    text = "\n".join([*guards(kinds), *(one.replace("Here", "Below,") for one in harmonic), *lines])
    return notation.finished(text).split("\n")


def _definition(quantity: Quantity, facts: Sequence[FactData], notation: Notation) -> Iterator[str]:
    """Under the conditions that all its facts share."""
    proved = [model_statement(fact["certificate"]["statement"]) for fact in facts]
    model = described(_together(proved), notation)
    head = inline(call(quantity.name, *map(variable, quantity.parameters)))
    yield from ("", r"\begin{definition}\sloppy", *model.setting())
    yield f"Write {head} for {model.measured(quantity.measure)}."
    yield r"\end{definition}"


def _together(statements: Sequence[ProgramStatement]) -> ProgramStatement:
    found = replace(statements[0], cases=tuple(case for one in statements for case in one.cases))
    if isinstance(found, ChainStatement):
        own = (x for one in statements if isinstance(one, ChainStatement) for x in one.functions)
        return replace(found, functions=tuple(own))
    return found
