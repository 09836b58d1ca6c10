"""From a program, and what a caller says of it, to its chain."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from exacthm.errors import InputError, quoted
from exacthm.formats.chains.memory import without_collection
from exacthm.formats.controls import printable
from exacthm.formats.packing import read_unpacked
from exacthm.formats.text_files import PathLike, decoded, naming
from exacthm.limits import Limits
from exacthm.models.parameters import read_switch
from exacthm.models.program_chain import ProgramChain
from exacthm.numbers.reading import Value, read, resolved
from exacthm.numbers.scalars import Scalar, is_number
from exacthm.programs import questions
from exacthm.programs.conditions import narrowed
from exacthm.programs.evaluation import Valuation, whole
from exacthm.programs.expressions import Expression, Type, apply
from exacthm.programs.instance import Instance
from exacthm.programs.program import Constant, Program
from exacthm.programs.reading import read_program
from exacthm.programs.recognising import is_program_text
from exacthm.programs.scope import unknown
from exacthm.programs.space import Space
from exacthm.wording import option

_TRUTHS = {"true": True, "false": False}


def source_text(path: PathLike, encoding: str | None, notes: list[str]) -> str:
    """Only comments and names in quotes may be other than ASCII, so only those names earn a note."""
    guesses: list[str] = []
    text = decoded(read_unpacked(path), path, guesses, encoding)
    if guesses and not all(line.partition("//")[0].isascii() for line in text.split("\n")):
        notes += guesses
    return text


@without_collection()
def program_in(path: PathLike, encoding: str | None) -> Program:
    """The path may be the program's own text."""
    if is_program_text(path):
        return read_program(str(path))
    notes: list[str] = []
    text = source_text(path, encoding, notes)
    with naming(path):
        return replace(read_program(text), title=printable(Path(path).name), notes=tuple(notes))


def instance_of(program: Program, given: Mapping[str, Value]) -> Instance:
    """As `with_values`, for a program whose states are to be listed."""
    instance = with_values(program, given)
    with naming(program.title):
        instance.check()
    return instance


def with_values(program: Program, given: Mapping[str, Value]) -> Instance:
    """Each name is a constant's, but for `rates`, which a `ctmc` does not need."""
    constants, values = {one.name: one for one in program.constants}, {}
    with naming(program.title):
        for name, value in given.items():
            if name in constants:
                values[name] = _value(constants[name], value)
            elif name != "rates":
                raise unknown("constant", name, (c.name for c in program.constants if not c.value))
            elif read_switch(name, value) and not program.has_rates:
                raise InputError("a dtmc has chances, not rates", f"leave out {option(name)}")
        truths = {name: value for name, value in values.items() if isinstance(value, bool)}
        values = resolved({name: values[name] for name in values if name not in truths})
        for name, value in values.items():
            if constants[name].type is Type.INT and is_number(value):
                values[name] = whole(value, f"the int {quoted(name)}")
    return Instance(program, values | truths)


def _value(constant: Constant, value: Value) -> Scalar:
    name = quoted(constant.name)
    if constant.value is not None:
        raise InputError(
            f"line {constant.line}: the constant {name} has a value already",
            "to give it another, leave it open in the file",
        )
    if constant.type is not Type.BOOL:
        return read(value, f"the constant {name}")
    if (word := str(value).strip().lower()) not in _TRUTHS:
        raise InputError(f"the constant {name} is true or false, not {quoted(value)}")
    return _TRUTHS[word]


def chain_for(
    instance: Instance, starts: Sequence[str], stop: Expression, limits: Limits
) -> ProgramChain:
    """It has what a walk from these starts needs, until `stop` holds."""
    seeds = [_only_state(any_of([start], instance), instance) for start in starts]
    if None in seeds:
        # A start that leaves some variable open is the one reachable state that meets it.
        return ProgramChain.of(instance, limits)
    named = [seed for seed in dict.fromkeys(seeds) if seed is not None]
    return ProgramChain.of(instance, limits, named, stop)


def aimed(chain: ProgramChain, targets: Sequence[str], others: Sequence[str]) -> ProgramChain:
    """With notes on the question's conditions."""
    program, named = chain.instance.program, (*targets, *others)
    notes = (note for text in named for note in questions.other_meanings(text, program, False))
    lacks_targets = bool(targets) and not any(map(chain.parse_set, targets))
    return replace(chain, notes=(*chain.notes, *notes), lacks_targets=lacks_targets)


def any_of(
    texts: Sequence[str],
    instance: Instance,
    condition: Callable[[str, Instance], Expression] = questions.condition,
) -> Expression:
    conditions = []
    for text in texts:
        with naming(text):
            conditions.append(condition(text, instance))
    return apply("|", *conditions)


def _only_state(condition: Expression, instance: Instance) -> Valuation | None:
    """If the condition gives each variable a value."""
    ranges = narrowed(condition, instance)
    if not all(values and not values[1:] for values in ranges):
        return None
    state = tuple(values[0] for values in ranges)
    return state if Space([state]).holding(instance, condition) else None
