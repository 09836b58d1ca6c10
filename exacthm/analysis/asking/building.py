"""From what a caller names as MODEL, and its parameters, to a `Model`."""

import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from exacthm.analysis.asking.followed import Named, as_states, refuse_symbols
from exacthm.analysis.asking.options import (
    MAX_STATES,
    OF_RULE_FILES,
    RECORD,
    SET,
    START,
    STATES,
    SYMBOLS,
    TO,
)
from exacthm.analysis.asking.starts import each_start
from exacthm.declarations import Kind, Option
from exacthm.errors import InputError, quoted
from exacthm.formats.chains.reading import ENCODING, OF_FILES, OF_OBJECTS, Reading
from exacthm.formats.text_files import PathLike, is_file, naming, read_text
from exacthm.limits import Limits, Task
from exacthm.models.explicit import ExplicitChain
from exacthm.models.fitness import SELECTION
from exacthm.models.model import Model
from exacthm.models.naming import check_options, model_class, named_model, parameters_of
from exacthm.models.parameters import read_switch
from exacthm.models.selection import Selected
from exacthm.models.strings import StringModel
from exacthm.numbers.reading import read, resolved, several
from exacthm.numbers.scalars import Scalar
from exacthm.programs.recognising import is_program
from exacthm.wording import option, setting

# A name, a file, a `Model`, or a chain: a matrix, a graph, a mapping or a function.
ModelLike: TypeAlias = Any
_NEVER_CONSTANTS = ("start", "to", "set", "encoding", "max_states")
_PREDICATE = "the states that `to` accepts"


class Built(NamedTuple):
    """A model, with the labels of the starts, the targets and the states to avoid for it to parse."""

    model: Model
    starts: list[str]
    targets: list[str]
    avoided: Sequence[str] = ()


class RuleText(NamedTuple):
    """A rule file that has been read, to stand for its path."""

    path: PathLike
    text: str
    notes: tuple[str, ...]


class DnaTexts(NamedTuple):
    """dna, with its sequences and S5F tables read. They stand for the options that name them."""

    antigen: str
    receptors: list[str]
    tables: dict[str, Any]
    notes: tuple[str, ...]


def build_model(
    model: ModelLike,
    given: dict[str, Any],
    start: Any,
    to: Any,
    limits: Limits,
    whole: bool,
    avoid: Any = None,
) -> Built:
    """Unless `whole`, a function's chain need not be followed past the targets, or `avoid`."""
    fitness, ratio = given.pop("select", None), given.pop("ratio", None)
    if fitness is None and ratio is not None:
        raise InputError(f"{option('ratio')} goes with {option('select')}")
    for states in (start, to, avoid, given.get("states")):
        if isinstance(states, range):  # it costs its caller nothing, however long
            limits.check(Task.CHAIN, (states.stop - states.start) // states.step, "give fewer")
    if callable(model) and not isinstance(model, Model | type):
        built = _from_function(model, given, start, to, limits, whole, avoid)
    else:
        start, to, avoid = map(_unpredicated, ("start", "to", "avoid"), (start, to, avoid))
        if isinstance(model, Model) and given:
            raise InputError(f"{model!r} is already built, so it takes no {', '.join(given)}")
        if is_program(model):
            built = _from_program(model, given, start, to, limits, whole, avoid)
        else:
            built = _mutation(model, given, start, to, limits)
            built = built._replace(avoided=labels_of(built.model, avoid))
    if fitness is None:
        return built
    return built._replace(model=Selected(built.model, fitness, 0 if ratio is None else ratio))


def _unpredicated(name: str, states: Any) -> Any:
    """Only a function's chain keeps the objects that a predicate would expect."""
    states = list(states) if isinstance(states, Iterator) else states
    if any(map(callable, _several(states))):
        raise InputError(
            f"{option(name)} takes states here; a predicate is for the targets, or the states to "
            "avoid, of a chain that is given as a function",
            "list the states",
        )
    return states


def _mutation(
    model: ModelLike, given: dict[str, Any], start: Any, to: Any, limits: Limits
) -> Built:
    model = with_texts_read(model, given, start, to)
    if isinstance(model, DnaTexts):
        return _receptor(model, given)
    if isinstance(model, ExplicitChain):
        return _on_chain(model, start, to)
    if not (_is_named(model) or isinstance(model, Model | RuleText)):
        return _on_chain(built_chain(model, given, limits), start, to)
    kind = model_class(model) if isinstance(model, str) else type(model)
    if kind is not None and issubclass(kind, Model) and not issubclass(kind, StringModel):
        starts, targets = list(map(str, each_start(start))), list(map(str, _several(to)))
    else:
        starts, targets = (list(map(str, labels)) for labels in _strings(start, to))
    example = next(filter(None, [*starts, *targets]), None)
    if isinstance(model, RuleText):
        model = _rule_file(model, given, limits, example)
    elif isinstance(model, str):
        model = named_model(model, given, example)
        _refuse_clashes(type(model))
    return Built(model, starts, targets)


def _refuse_clashes(kind: type[Model]) -> None:
    """The question would take such a parameter's value for its own."""
    taken = [*_names([*START, *SELECTION, TO, MAX_STATES]), "method", "approx", "digits", "format"]
    for name in set(taken).intersection(_names(parameters_of(kind))):
        raise InputError(f"{kind.name} has a parameter {name}, as questions do", "rename it")


def with_texts_read(model: ModelLike, given: Mapping[str, Any], start: Any, to: Any) -> ModelLike:
    """The same MODEL, with the files of a program, a rule or dna read, so it can go anywhere."""
    if not isinstance(model, str | os.PathLike) or is_chain_file(model):
        return model
    if is_program(model):
        from exacthm.analysis.asking.programs import program_in

        return program_in(model, given.get("encoding"))
    if _is_named(model):
        return _dna_texts(given, *_strings(start, to)) if _reads_sequences(str(model)) else model
    notes: list[str] = []
    text = read_text(model, notes, given.get("encoding"))
    return RuleText(model, text, tuple(notes))


def is_chain_file(model: ModelLike) -> bool:
    is_path = isinstance(model, str | os.PathLike) and not _is_named(model)
    return is_path and Path(model).suffix.lower() != ".toml" and not is_program(model)


def with_constants_apart(model: ModelLike, given: dict[str, Any]) -> ModelLike:
    """Read a program. A keyword such as `d` is then moved to `set`, if a constant needs it."""
    if not is_program(model):
        return model
    model, named = with_texts_read(model, given, None, None), assignments(given.get("set"))
    wanted = [one.name for one in getattr(model, "constants", ()) if one.value is None]
    own = [name for name in wanted if name in given and name not in (*named, *_NEVER_CONSTANTS)]
    if own:
        given["set"] = named | {name: given.pop(name) for name in own}
    return model


def constants_in(given: Mapping[str, Any]) -> dict[str, Any]:
    """A program's constants are given by --set, or each by its own name."""
    named = {name: value for name, value in given.items() if name not in ("set", "encoding")}
    listed = assignments(given.get("set"))
    for name in named.keys() & listed.keys():
        if str(named[name]).strip() == str(listed[name]).strip():
            del listed[name]
    return joined(named, listed)


def _from_program(
    model: ModelLike,
    given: dict[str, Any],
    start: Any,
    to: Any,
    limits: Limits,
    whole: bool,
    avoid: Any,
) -> Built:
    from exacthm.analysis.asking import programs

    starts, targets, avoided = (
        list(map(str, texts)) for texts in (each_start(start), _several(to), _several(avoid))
    )
    if not isinstance(model, Model):
        program = with_texts_read(model, given, start, to)
        instance = programs.instance_of(program, constants_in(given))
        stop = programs.any_of([] if whole or not targets else [*targets, *avoided], instance)
        model = programs.chain_for(instance, starts, stop, limits)
    return Built(programs.aimed(model, targets, [*starts, *avoided]), starts, targets, avoided)


def _is_named(model: ModelLike) -> bool:
    return isinstance(model, str) and (not _is_path(model) or model_class(model) is not None)


def _reads_sequences(name: str) -> bool:
    return (kind := model_class(name)) is not None and kind.reads_sequences


def _strings(start: Any, to: Any) -> tuple[list[PathLike], list[PathLike]]:
    starts, targets = each_start(start), _several(to)
    if wrong := [label for label in starts if not isinstance(label, str | os.PathLike)]:
        raise InputError(f"a start is text such as '0110', not {type(wrong[0]).__name__}")
    if not all(isinstance(label, str | os.PathLike) for label in targets):
        raise InputError("a target is text such as '0110'")
    return starts, targets


def _is_path(text: str) -> bool:
    return is_file(text) or bool(re.search(r"[/\\.]", text))


def _several(to: Any) -> list[Any]:
    return [] if to is None else several(to)


def assignments(given: Any) -> dict[str, Any]:
    """--set as a mapping. A part with no = continues a list of values, which `sweep` takes."""
    if isinstance(given, Mapping):
        return {str(name): value for name, value in given.items()}
    parts = [part for item in _several(given) for part in re.split(",(?=[^,]*=)", str(item))]
    if wrong := [part for part in parts if "=" not in part]:
        raise InputError(f"{option('set')} takes NAME=VALUE, not {quoted(wrong[0])}")
    named = {name.strip(): value for name, _, value in (part.partition("=") for part in parts)}
    if len(named) < len(parts):
        raise InputError(
            f"{option('set')} gives a name twice", "to try several values, use sweep with NAME=1,2"
        )
    return named


def symbol_values(given: dict[str, Any]) -> dict[str, Scalar]:
    """Take out the values for a file's own symbols: -p and the like, and --set NAME=VALUE."""
    named = assignments(given.pop("set", None))
    values = {name: read(value, f"{option('set')} {quoted(name)}") for name, value in named.items()}
    flags = {name: read(given.pop(name), option(name)) for name in _names(SYMBOLS) if name in given}
    return resolved(joined(flags, values))


def joined(flags: dict[str, Any], named: dict[str, Any]) -> dict[str, Any]:
    """The values from flags such as -p and from --set, which must agree."""
    for name in flags.keys() & named.keys():
        if flags[name] != named[name]:
            raise InputError(
                f"{option(name)} and {option('set')} give {name} different values", "give one"
            )
    return flags | named


def _rule_file(rule: RuleText, given: dict[str, Any], limits: Limits, example: str | None) -> Model:
    from exacthm.formats.controls import printable
    from exacthm.formats.rule_files import rule_table
    from exacthm.models.rules.description import described

    check_options("a rule file", given, _names(OF_RULE_FILES))
    (path, text, notes), values = rule, symbol_values(given)
    with naming(path):
        model = described(rule_table(text), printable(Path(path).name), values, limits, example)
    model.notes = (*notes, *model.notes)
    return model


def _names(options: Iterable[Option]) -> list[str]:
    return [one.name for one in options]


def _reading(given: dict[str, Any], limits: Limits, accepted: Iterable[Option]) -> Reading:
    check_options("this chain", given, _names([*accepted, SET, *SYMBOLS]))
    for name in (one.name for one in accepted if one.kind is Kind.SWITCH and one.name in given):
        given[name] = read_switch(name, given[name])
    if given.get("N") == "N":
        del given["N"]  # it asks for N to stay a symbol
    values, labels = symbol_values(given), given.pop("labels", None)
    if labels is not None:
        labels = labels.split(",") if isinstance(labels, str) else list(map(str, _several(labels)))
    return Reading(limits, values, labels=labels, **given)


def built_chain(source: Any, given: dict[str, Any], limits: Limits) -> ExplicitChain:
    from exacthm.formats.chains.files import read_chain
    from exacthm.formats.chains.objects import object_draft

    if isinstance(source, str | os.PathLike):
        return read_chain(source, _reading(given, limits, OF_FILES))
    reading = _reading(given, limits, OF_OBJECTS)
    return object_draft(source, limits, reading.rates).checked("the chain", reading)


def labels_of(model: Model, states: Any) -> list[str]:
    """A chain's state may be given as the object that its label was made from."""
    single = (
        isinstance(states, tuple | frozenset)
        and isinstance(model, ExplicitChain)
        and str(states) in model.index
    )
    return [str(state) for state in ([states] if single else _several(states))]


def _on_chain(chain: ExplicitChain, start: Any, to: Any) -> Built:
    starts = each_start(start, lambda state: str(state) in chain.index)
    return Built(chain, list(map(str, starts)), labels_of(chain, to))


def _from_function(
    moves: Any, given: dict[str, Any], start: Any, to: Any, limits: Limits, whole: bool, avoid: Any
) -> Built:
    from exacthm.formats.chains.objects import explored

    starts = each_start(start, lambda state: isinstance(state, Hashable))
    seeds = as_states("states", _several(given.pop("states", None))) + as_states("start", starts)
    if not seeds:
        raise InputError("a function needs start=, or states=: the states to follow its moves from")
    reading = _reading(given, limits, [*OF_OBJECTS, STATES])
    targets, lost = Named("to", to), Named("avoid", avoid)
    whole = whole or start is None  # any state may then be a start
    followed = set(seeds)

    def stops(state: Any) -> bool:
        return not whole and state not in followed and (state in targets or state in lost)

    def watch(met: list[Any]) -> None:
        if limits.max_states is None:
            refuse_symbols(met, seeds, targets, lost)

    draft, states = explored(moves, seeds, stops, limits, watch)
    found = [i for i, state in enumerate(states) if state in targets]
    if missed := set(targets.states).difference(states):
        shown = quoted(min(map(repr, missed)))[1:-1]
        raise InputError(f"the function never reaches the target {shown}")
    if targets.tests and not found:
        raise InputError(f"the function never reaches a state that {option('to')} accepts")
    draft.groups[_PREDICATE] = found
    chain = draft.checked("the chain", reading)
    labels = [chain.labels[states.index(state)] for state in starts]
    avoided = [label for named in lost.states for label in labels_of(chain, named)]
    if lost.tests:
        avoided += [label for label, x in zip(chain.labels, states, strict=True) if x in lost]
        if not avoided:
            chain.notes += (f"{option('avoid')} accepts no state that the walk can reach",)
    return Built(chain, labels, [_PREDICATE] * bool(found), avoided)


def _dna_texts(
    given: Mapping[str, Any], receptors: list[PathLike], antigens: list[PathLike]
) -> DnaTexts:
    """The antigen is a part of the model, and any sequence may come from a file."""
    from exacthm.formats.s5f import read_mutability, read_substitution
    from exacthm.formats.sequences import read_sequences

    if len(antigens) != 1:
        raise InputError(f"dna needs one antigen: {setting(to='SEQUENCE')} or {setting(to='FILE')}")
    notes: list[str] = []
    record, encoding = given.get("record", ()), given.get("encoding")
    readers = {"mutability": read_mutability, "substitution": read_substitution}
    tables = {
        name: reader(given[name], notes, encoding)
        for name, reader in readers.items()
        if name in given
    }
    antigen, *letters = map(str, read_sequences([*antigens, *receptors], record, notes, encoding))
    return DnaTexts(antigen, letters, tables, tuple(dict.fromkeys(notes)))


def _receptor(texts: DnaTexts, given: dict[str, Any]) -> Built:
    from exacthm.models.builtin.dna import Dna

    own = _names(parameters_of(Dna))
    check_options("dna", given, [*own, RECORD.name, ENCODING.name])
    model = Dna(
        texts.antigen, **{name: given[name] for name in own if name in given} | texts.tables
    )
    model.notes = texts.notes
    return Built(model, texts.receptors, [])


def is_birth_death(model: ModelLike) -> bool:
    if isinstance(model, Model):
        return model.has_own_rates
    return isinstance(model, str) and model == "birth-death"
