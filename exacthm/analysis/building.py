"""From what a caller names as MODEL, and its parameters, to a `Model`."""

import inspect
import os
import re
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from exacthm.errors import InputError, flag, quoted
from exacthm.formats.text_files import PathLike, is_file, naming, read_text
from exacthm.limits import Limits
from exacthm.models.dna import Dna
from exacthm.models.explicit import ExplicitChain
from exacthm.models.model import MODELS, Model
from exacthm.models.naming import check_options, named_model
from exacthm.numbers.reading import read, resolved
from exacthm.numbers.scalars import Scalar

# A name, a file, a `Model`, or a chain: a matrix, a graph, a mapping or a function.
ModelLike: TypeAlias = Any
_SYMBOL_FLAGS = ("N", "s", "k", "p")
_CHAIN_OPTIONS = ("transpose", "normalize", "labels")
_FILE_OPTIONS = ("layout", "sheet", "encoding")
_PREDICATE = "the states that `to` accepts"


class Built(NamedTuple):
    """A model, with the labels of the start and the targets for it to parse."""

    model: Model
    start: str | None
    targets: list[str]


def build_model(
    model: ModelLike, given: dict[str, Any], start: Any, to: Any, limits: Limits, whole: bool
) -> Built:
    """Unless `whole`, a function's chain need not be followed past the targets."""
    fitness, ratio = given.pop("select", None), given.pop("ratio", None)
    if fitness is None and ratio is not None:
        raise InputError("--ratio goes with --select")
    built = _mutation(model, given, start, to, limits, whole)
    if fitness is None:
        return built
    from exacthm.models.selection import Selected

    return built._replace(model=Selected(built.model, fitness, 0 if ratio is None else ratio))


def _mutation(
    model: ModelLike, given: dict[str, Any], start: Any, to: Any, limits: Limits, whole: bool
) -> Built:
    is_named = isinstance(model, str) and (model in MODELS or not _is_path(model))
    is_path = not is_named and isinstance(model, str | os.PathLike)
    is_rule = is_path and Path(model).suffix.lower() == ".toml"
    if callable(model) and not isinstance(model, Model | type):
        return _from_function(model, given, start, to, limits, whole)
    if isinstance(model, Model) and given:
        raise InputError(f"{model!r} is already built, so it takes no {', '.join(given)}")
    if isinstance(model, ExplicitChain) or not (is_named or is_rule or isinstance(model, Model)):
        chain = model if isinstance(model, ExplicitChain) else _chain(model, given, limits)
        return _on_chain(chain, start, to)
    targets = _several(to)
    if start is not None and not isinstance(start, str | os.PathLike):
        raise InputError(f"a start is text such as '0110', not {type(start).__name__}")
    if not all(isinstance(label, str | os.PathLike) for label in targets):
        raise InputError("a target is text such as '0110'")
    if is_named and model == Dna.name:
        return _receptor(given, start, targets)
    label, labels = None if start is None else str(start), list(map(str, targets))
    example = label or next(iter(labels), None)
    if is_rule:
        model = _rule_file(model, given, limits, example)
    return Built(named_model(model, given, example) if is_named else model, label, labels)


def _is_path(text: str) -> bool:
    return is_file(text) or bool(re.search(r"[/\\.]", text))


def _several(to: Any) -> list[Any]:
    if to is None:
        return []
    return [to] if isinstance(to, str) or not isinstance(to, Iterable) else list(to)


def assignments(given: Any) -> dict[str, Any]:
    """--set as a mapping. A part with no = continues a list of values, which `sweep` takes."""
    if isinstance(given, Mapping):
        return {str(name): value for name, value in given.items()}
    parts = [part for item in _several(given) for part in re.split(",(?=[^,]*=)", str(item))]
    if wrong := [part for part in parts if "=" not in part]:
        raise InputError(f"--set takes NAME=VALUE, not {quoted(wrong[0])}")
    named = {name.strip(): value for name, _, value in (part.partition("=") for part in parts)}
    if len(named) < len(parts):
        raise InputError("--set gives a name twice; to try several values, use sweep with NAME=1,2")
    return named


def symbol_values(given: dict[str, Any]) -> dict[str, Scalar]:
    """Take out the values for a file's own symbols: -p and the like, and --set NAME=VALUE."""
    named = assignments(given.pop("set", None))
    values = {name: read(value, f"--set {quoted(name)}") for name, value in named.items()}
    values |= {name: read(given.pop(name), flag(name)) for name in _SYMBOL_FLAGS if name in given}
    return resolved(values)


def _rule_file(path: PathLike, given: dict[str, Any], limits: Limits, example: str | None) -> Model:
    from exacthm.formats.rule_files import rule_table
    from exacthm.models.rules.description import described

    check_options("a rule file", given, [*_SYMBOL_FLAGS, "set", "encoding"])
    notes: list[str] = []
    text, values = read_text(path, notes, given.get("encoding")), symbol_values(given)
    with naming(path):
        model = described(rule_table(text), Path(path).name, values, limits, example)
    model.notes = (*notes, *model.notes)
    return model


def _reading(given: dict[str, Any], limits: Limits, more: Iterable[str]) -> Any:
    from exacthm.formats.chains.draft import Reading

    check_options("this chain", given, [*_CHAIN_OPTIONS, *more, "set", *_SYMBOL_FLAGS])
    if given.get("N") == "N":
        del given["N"]  # it asks for N to stay a symbol
    values, labels = symbol_values(given), given.pop("labels", None)
    if labels is not None:
        labels = labels.split(",") if isinstance(labels, str) else list(map(str, _several(labels)))
    return Reading(limits, values, labels=labels, **given)


def _chain(source: Any, given: dict[str, Any], limits: Limits) -> ExplicitChain:
    from exacthm.formats.chains.files import read_chain
    from exacthm.formats.chains.objects import object_draft

    if isinstance(source, str | os.PathLike):
        return read_chain(source, _reading(given, limits, _FILE_OPTIONS))
    reading = _reading(given, limits, ())
    return object_draft(source, limits).checked("the chain", reading)


def _on_chain(chain: ExplicitChain, start: Any, to: Any) -> Built:
    """A state may be given as the object that its label was made from."""
    single = isinstance(to, tuple | frozenset) and str(to) in chain.index
    targets = [str(state) for state in ([to] if single else _several(to))]
    return Built(chain, None if start is None else str(start), targets)


def _from_function(
    moves: Any, given: dict[str, Any], start: Any, to: Any, limits: Limits, whole: bool
) -> Built:
    from exacthm.formats.chains.objects import explored

    seeds = _several(given.pop("states", None)) + [start] * (start is not None)
    if not seeds:
        raise InputError("a function needs start=, or states=: the states to follow its moves from")
    if not all(isinstance(seed, Hashable) for seed in seeds):
        raise InputError("a state must be hashable; use a tuple")
    reading = _reading(given, limits, ["states"])
    named = [] if callable(to) else [to] if isinstance(to, tuple | frozenset) else _several(to)
    is_target = to if callable(to) else set(named).__contains__
    whole = whole or start is None  # any state may then be a start
    followed = set(seeds)
    draft, states = explored(
        moves, seeds, lambda state: not whole and state not in followed and is_target(state), limits
    )
    found = [i for i, state in enumerate(states) if is_target(state)]
    if missed := [*set(named).difference(states), *[to] * (callable(to) and not found)]:
        raise InputError(f"the function never reaches the target {quoted(repr(missed[0]))[1:-1]}")
    draft.groups[_PREDICATE] = found
    chain = draft.checked("the chain", reading)
    label = None if start is None else chain.labels[states.index(start)]
    return Built(chain, label, [_PREDICATE] * bool(found))


def _receptor(given: dict[str, Any], receptor: PathLike | None, antigens: list[PathLike]) -> Built:
    """The antigen is a part of the model, and either sequence may come from a file."""
    from exacthm.formats.s5f import read_mutability, read_substitution
    from exacthm.formats.sequences import read_sequences

    check_options(
        "dna", given, [*list(inspect.signature(Dna).parameters)[1:], "record", "encoding"]
    )
    if len(antigens) != 1:
        raise InputError("dna needs one antigen: --to SEQUENCE or --to FILE")
    notes: list[str] = []
    record, encoding = given.pop("record", ()), given.pop("encoding", None)
    for name, reader in (("mutability", read_mutability), ("substitution", read_substitution)):
        if name in given:
            given[name] = reader(given[name], notes, encoding)
    antigen, letters = read_sequences([antigens[0], receptor], record, notes, encoding)
    model = Dna(str(antigen), **given)
    model.notes = tuple(dict.fromkeys(notes))
    return Built(model, letters, [])
