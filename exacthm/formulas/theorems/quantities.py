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
from exacthm.prover.writing.document import Document
from exacthm.prover.writing.formulas import inline
from exacthm.prover.writing.theorem import Writer, guards


def quantity_latex(certificate: Mapping[str, Any], document: Document) -> list[str]:
    """The definitions are read from the certificate, so they are what was checked."""
    with naming(own_arities(certificate)):
        facts = certificate["facts"]
        quantities, stated = read_facts(certificate["statement"]["quantities"], facts)
        writer = Writer(certificate, dict(stated), document)
        names = {*quantities, *Statement.read(certificate["statement"], arities()).variables()}
        notation = notation_for((fact["certificate"] for fact in facts), names, document)
        restated = writer.restated() if len(stated) == 1 else ""
        is_whole = bool(restated and writer.unstated([restated]))
        kinds, lines = ["definition", "theorem" if is_whole else "proposition"], list[str]()
        for name, quantity in quantities.items():
            own = [one for one in facts if one["quantity"] == name and writer.unstated(one["ids"])]
            lines += _definition(quantity, own, notation) if own else []
            for fact in own:
                if not writer.unstated(fact["ids"]):  # the fact before it says the same
                    continue
                theorem = Theorem(fact["certificate"], notation)
                model = theorem.model
                proof = [*model.beyond_the_measure()] if isinstance(model, ChainModel) else []
                proof += theorem.proof()
                more, lemmas = theorem.lemmas()
                kinds += more
                lines += lemmas
                lines += (
                    writer.in_place_of(restated) if is_whole else writer.propositions(fact["ids"])
                )
                lines += [r"\begin{proof}\sloppy", *proof, r"\end{proof}"]
        lines += [] if is_whole else writer.lines()
    defining = [line for line in lines if line.startswith(r"\ifdefined")]
    body = [line for line in lines if line not in defining]
    return [*dict.fromkeys([*guards(kinds), *defining]), *notation.introduced(body)]


def _definition(quantity: Quantity, facts: Sequence[FactData], notation: Notation) -> Iterator[str]:
    """Under the conditions that all its facts share, unless the document has it for them."""
    proved = [model_statement(fact["certificate"]["statement"]) for fact in facts]
    model = described(_together(proved), notation)
    head = inline(call(quantity.name, *map(variable, quantity.parameters)))
    lines = [*model.setting(), f"Write {head} for {model.measured(quantity.measure)}."]
    if notation.document.is_new(" ".join(lines[1:]), model.shared, model.program.integers):
        yield from ("", r"\begin{definition}\sloppy", *lines, r"\end{definition}")


def _together(statements: Sequence[ProgramStatement]) -> ProgramStatement:
    found = replace(statements[0], cases=tuple(case for one in statements for case in one.cases))
    if isinstance(found, ChainStatement):
        own = (x for one in statements if isinstance(one, ChainStatement) for x in one.functions)
        return replace(found, functions=tuple(own))
    return found
