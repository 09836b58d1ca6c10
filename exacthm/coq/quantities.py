"""A user's own quantities as values of QuantityLanguage.v, and the steps that give their facts."""

from exacthm.checker.chains.statement import ChainStatement
from exacthm.checker.quantities import GAP, Quantity
from exacthm.checker.strings.endless import StringChain
from exacthm.checker.strings.statement import StringStatement
from exacthm.coq import chains, library, programs, strings
from exacthm.coq.programs import line
from exacthm.coq.statements import listed, string

LANGUAGES = [
    programs.LANGUAGE,
    chains.LANGUAGE,
    strings.LANGUAGE,
    strings.ENDLESS_LANGUAGE,
    "Certificates.QuantityLanguage",
]
RULE = f"{library.ROOT}.Certificates.QuantityFacts"


def _subject(quantity: Quantity) -> tuple[str, str, str]:
    """Its constructor, its model, and the lemma that reads a case about such a model."""
    model = quantity.model
    if isinstance(model, StringChain):
        return "OfStringChain", strings.chain_record(model), "string_chain_says"
    if isinstance(model, StringStatement):
        return "OfStrings", strings.walk_record(model), "strings_say"
    if isinstance(model, ChainStatement):
        constructor, lemma = ("GapOf", "gap") if quantity.measure == GAP else ("OfChain", "chain")
        return constructor, chains.chain_record(model), f"{lemma}_says"
    return "OfProgram", programs.record_of(model), "program_says"


def quantity_definition(name: str, quantity: Quantity) -> str:
    """To be read in string_scope."""
    constructor, record, _ = _subject(quantity)
    names = (listed(map(string, own)) for own in (quantity.parameters, quantity.model.integers))
    head = " ".join([f"Definition {name} := Quantity", string(quantity.name), *names])
    return f"{head}{line(2)}({line(2).join([constructor, record, *_measure(quantity)])})."


def _measure(quantity: Quantity) -> list[str]:
    return [] if quantity.measure == GAP else [programs.measure_of(quantity.measure)]


def with_function(name: str, function: str, others: str, whole: str) -> tuple[str, str]:
    """The quantities with one more, and the proof that they are still `whole_quantities`."""
    added = f"{string(name)} {function} {others}"
    return f"(naming {added})", f"(@{RULE}.naming_is_whole R {added} Logic.eq_refl {whole})"


def fact_proof(quantity: Quantity, place: int, given: str, case: int) -> list[str]:
    """From `stands`, that each function is its quantity, and `given`, a theorem about this one's model."""
    cases = given if isinstance(quantity.model, ChainStatement) else f"(proj2 {given})"
    unassumed = "" if isinstance(quantity.model, StringStatement) else "_ "
    names = [listed(map(string, own)) for own in (quantity.parameters, quantity.model.integers)]
    about = " ".join([string(quantity.name), *names, "_", *_measure(quantity), "_"])
    said = f"(@{RULE}.{_subject(quantity)[2]} R _ {about} {unassumed}{_item(cases, case)})"
    return [f"refine (@{RULE}.fact_of R _ _ _ _ _ {_item('stands', place)} {said} _); reflexivity."]


def _item(conjunction: str, place: int) -> str:
    return f"(proj1 {'(proj2 ' * place}{conjunction}{')' * place})"
