"""Where a quantity's parameters stand in its flags, and which of them must be integers."""

import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from flint import fmpq

from exacthm.analysis.asking.building import (
    ModelLike,
    assignments,
    built_chain,
    is_chain_file,
    with_texts_read,
)
from exacthm.analysis.asking.options import START, TO, every_model_option
from exacthm.analysis.asking.prices import DISTANCE, FITNESS, LEVEL, is_cost_file
from exacthm.analysis.asking.request import read_limits
from exacthm.analysis.claims.measures import OPTIONS, Question
from exacthm.checker.terms import free, fresh
from exacthm.declarations import REQUIRED, Kind
from exacthm.errors import InputError, MissingValue
from exacthm.formats.chains.reading import OF_FILES
from exacthm.formats.rule_files import rule_table
from exacthm.formats.text_files import is_file, naming
from exacthm.models.naming import model_class, named_model, parameters_of
from exacthm.models.strings import StringModel
from exacthm.numbers.reading import FUNCTIONS, read, several
from exacthm.numbers.syntax import Node, parse, subterms
from exacthm.programs.expressions import Type
from exacthm.programs.program import Program
from exacthm.wording import flag

# A label in quotes is matched too, so that no name is found inside one.
_NAME = re.compile(r'"[^"]*"|(?<![\w.])[^\W\d]\w*')
_STATES, _AMOUNTS = ("start", "to", "avoid", "at"), ("cost", "of")
_WHOLE_LISTS = ("sizes", "split", "until_fitness", "at_target")
_NUMERIC = (Kind.COUNT, Kind.WHOLE, Kind.NUMBER, Kind.RATE, Kind.CONSTANT, Kind.PROBABILITY)
_STARTS = {"d", "start", "moves"}


@dataclass(frozen=True)
class Use:
    """One value of a flag, and the parameters in it. `constant` is the NAME of --set NAME=VALUE."""

    keyword: str
    text: str
    names: frozenset[str] = frozenset()
    constant: str = ""

    def renamed(self, old: str, new: str) -> "Use":
        if old not in self.names:
            return self
        text = _NAME.sub(lambda found: new if found[0] == old else found[0], self.text)
        return replace(self, text=text, names=self.names - {old} | {new})

    def at(self, values: Mapping[str, fmpq]) -> str:
        def written(found: re.Match[str]) -> str:
            if found[0] not in self.names:
                return found[0]
            value = values[found[0]]
            return str(value) if value.q == 1 and value >= 0 else f"({value})"

        text = _NAME.sub(written, self.text)
        if self.names and self.keyword in _STATES:
            with suppress(InputError):  # a chain's label is 3, and never 2 + 1
                if not free(parse(text, {})):
                    return str(read(text, ""))
        return text


class Binding:
    """A question with its files found, and each parameter given a place."""

    def __init__(self, question: Question, parameters: Sequence[str], folder: Path) -> None:
        self.parameters, self.command = parameters, question.command
        flags = dict(question.flags)
        self.switches = [name for name, value in flags.items() if value is True]
        self.kind = model_class(question.model)
        self.model = _found(question.model, folder, flags.get("encoding"))
        self.options = {one.name: one for one in (*every_model_option(), *START, TO)} | OPTIONS
        self.options |= {one.name: one for one in parameters_of(self.kind)} if self.kind else {}
        self.constants = self._file_symbols(flags)
        self.variables = self._state_variables()
        self.uses = [
            self._use("set", str(value), name)
            for name, value in assignments(flags.pop("set", None)).items()
        ]
        for name in (name for name in flags if name not in self.switches):
            self.uses += (self._flag(name, text, folder) for text in several(flags[name]))
        self._bind_by_name()
        self._refuse_clashes()
        self._refuse_strangers()
        for name in [*self._starts(), *self._namesakes()]:
            self._rename(name)

    def _file_symbols(self, flags: Mapping[str, object]) -> dict[str, bool | None]:
        """The names that a file leaves open, and whether each is an integer, if that is known."""
        if isinstance(self.model, Program):
            open_ones = (one for one in self.model.constants if one.value is None)
            return {one.name: one.type is Type.INT for one in open_ones}
        if self.kind is not None:
            return {}
        if is_chain_file(self.model):
            given = {one.name: flags[one.name] for one in OF_FILES if one.name in flags}
            chain = built_chain(self.model, given, read_limits(None))
            return {x.name: None if x.name == "N" else False for x in chain.free_symbols()}
        with naming(self.model.path):
            table = rule_table(self.model.text)
        names = {*_NAME.findall(re.sub("['\"]", " ", str(list(table.values())))), "s"}
        return dict.fromkeys(names & set(self.parameters)) | {"N": True}

    def _state_variables(self) -> list[str]:
        if isinstance(self.model, Program):
            own = (one for module in self.model.modules for one in module.variables)
            return [one.name for one in (*self.model.globals, *own)]
        return [DISTANCE] if self.is_on_strings or "distance" in self.switches else [LEVEL]

    @property
    def is_on_strings(self) -> bool:
        if self.kind is not None:
            return issubclass(self.kind, StringModel)
        return not isinstance(self.model, Program) and not is_chain_file(self.model)

    def _flag(self, keyword: str, text: str, folder: Path) -> Use:
        if self._is_path(keyword, text, folder):
            return Use(keyword, os.path.abspath(folder / text))
        if keyword in self.constants and isinstance(self.model, Program):
            return self._use("set", text, keyword)
        use = self._use(keyword, text)
        if keyword == "at" or (keyword in _STATES and use.names):
            if self.is_on_strings and keyword != "at":
                raise InputError(
                    f"{flag(keyword)} takes a string here, and a parameter is a number",
                    "for a start at some distance, use -d",
                )
            is_number = set(_NAME.findall(text)) <= set(self.parameters) and _is_arithmetic(text)
            if isinstance(self.model, Program) and is_number and len(self.variables) == 1:
                return Use(keyword, f"{self.variables[0]}={text}", use.names)
        return use

    def _is_path(self, keyword: str, text: str, folder: Path) -> bool:
        if keyword in _AMOUNTS:
            is_own = text in (*self.parameters, LEVEL, DISTANCE) or text.isdecimal()
            return not is_own and (is_cost_file(text) or is_file(folder / text))
        if keyword in _STATES and self.kind is not None and self.kind.reads_sequences:
            return "." in text or is_file(folder / text)
        return self.options[keyword].kind is Kind.FILE

    def _use(self, keyword: str, text: str, constant: str = "") -> Use:
        kind = self.options[keyword].kind
        if kind in (Kind.TEXT, Kind.FILE) and keyword not in (*_AMOUNTS, "at", "select"):
            return Use(keyword, text)
        names = set(_NAME.findall(text)) & set(self.parameters)
        if isinstance(self.model, Program):
            own = set(self.variables) if keyword in (*_STATES, *_AMOUNTS) else set()
        else:
            own = {LEVEL, DISTANCE, FITNESS} if keyword in _AMOUNTS else set()
        if names & own:
            raise InputError(
                f"in {flag(keyword)}, {min(names & own)} is both a parameter and the state",
                "give the parameter another name",
            )
        return Use(
            keyword, text, frozenset(names - {LEVEL} if kind is Kind.RATE else names), constant
        )

    def _bind_by_name(self) -> None:
        """A parameter gives its value to the constant, the flag or the variable of its name."""
        given = {use.constant or use.keyword for use in self.uses}
        accepted = {one.name: one for one in parameters_of(self.kind)} if self.kind else {}
        for name in (name for name in self.parameters if name not in given):
            is_unused, own = name in self._unused(), frozenset([name])
            if name in self.constants and (is_unused or not self.is_on_strings or name == "N"):
                is_flag = name == "N" and not isinstance(self.model, Program)
                self.uses.append(Use("N", name, own) if is_flag else Use("set", name, own, name))
            elif name in accepted and (is_unused or accepted[name].default is REQUIRED):
                self.uses.append(Use(name, name, own))
        if self.command == "stationary":
            self._pick_state("at" in given)
        elif self.command != "spectrum" and not given & _STARTS:
            self._pick_start()
        if unused := self._unused():
            raise InputError(
                f"the parameter {unused[0]} is not used", "put it in a flag, or leave it out"
            )

    def _unused(self) -> list[str]:
        return [x for x in self.parameters if not any(x in use.names for use in self.uses)]

    def _state(self, keyword: str, values: Mapping[str, str]) -> Use:
        """In a program a parameter may bear its variable's name, so that name is put in later."""
        if isinstance(self.model, Program):
            text = " & ".join(f'"{variable}="{name}' for variable, name in values.items())
        else:
            (text,) = values.values()
        return Use(keyword, text, frozenset(values.values()))

    def _pick_start(self) -> None:
        unused = self._unused()
        if "d" in unused:
            self.uses.append(Use("d", "d", frozenset("d")))
        elif named := {x: x for x in self.variables if x in unused}:
            self.uses.append(self._state("d" if self.is_on_strings else "start", named))

    def _pick_state(self, is_given: bool) -> None:
        if is_given:
            return
        unused = self._unused()
        named = {x: x for x in self.variables if x in unused}
        if not named and len(unused) == 1 == len(self.variables):
            named = {self.variables[0]: unused[0]}
        if not named:
            raise InputError(
                "a stationary law is many numbers",
                f"choose a state with {flag('at')}, or with a parameter named {self.variables[0]}",
            )
        self.uses.append(self._state("at", named))

    def _refuse_clashes(self) -> None:
        """Under -N n, a later N means that size, so it cannot be a parameter too."""
        for use in self.uses:
            name = use.constant or use.keyword
            others = [one for one in self.uses if name in one.names and one is not use]
            # A built-in model's flags read the N of -N 2*N as the parameter, and a program does not.
            is_other = use.text != name if use.constant else name == "N" and name not in use.names
            if others and is_other:
                raise InputError(
                    f"{name} is a parameter, and is also set to {use.text}",
                    "give the parameter another name",
                )

    def _refuse_strangers(self) -> None:
        """In a built-in model, a name in a number is a parameter, another flag, or the state."""
        known = {*self.parameters, *(use.keyword for use in self.uses), LEVEL}
        for use in self.uses if self.kind is not None else ():
            is_level = use.keyword in _STATES and not self.is_on_strings and use.text != "uniform"
            is_number = is_level or self.options[use.keyword].kind in _NUMERIC
            if is_number and (strangers := free(*_terms(use.text)) - known):
                raise no_parameter(min(strangers))

    def _starts(self) -> list[str]:
        """A formula needs one name for the state, and another for the start or the state asked about."""
        uses = (use for use in self.uses if use.keyword == "at" or not self.is_on_strings)
        used = {name for use in uses for name in use.names}
        return [name for name in self.variables if name in used]

    def _namesakes(self) -> list[str]:
        """A model reads the name of one of its flags as that flag's value, even as its default."""
        flags = {use.keyword for use in self.uses} | ({"s"} if self.is_on_strings else set())
        flags |= {one.name for one in parameters_of(self.kind)} if self.kind else set()
        own = {name for use in self.uses for name in use.names & {use.keyword, use.constant}}
        return [name for name in self.parameters if name in flags - own]

    def _rename(self, old: str) -> None:
        new = fresh(old, [*self.parameters, *self.variables, *self.constants])
        self.parameters = [new if name == old else name for name in self.parameters]
        self.uses = [use.renamed(old, new) for use in self.uses]

    def keywords(self, values: Mapping[str, fmpq] | None) -> dict[str, object]:
        """For the command's function. With no values, the parameters stay as symbols."""
        found: dict[str, list[str]] = {}
        constants: dict[str, str] = {}
        # A rate may name another flag, as p does s, and the model then puts that value in.
        flags = {use.text for use in self.uses if use.text == use.keyword and self.kind}
        for use in self.uses:
            if self.options[use.keyword].kind is Kind.RATE and use.text != use.keyword:
                use = replace(use, names=use.names - flags)
            text = use.text if values is None else use.at(values)
            text = re.sub(r'"(\w+=)"', r"\1", text)
            if not use.constant:
                found.setdefault(use.keyword, []).append(text)
            elif text != use.constant:
                constants[use.constant] = text
        keywords: dict[str, object] = {x: v[0] if len(v) == 1 else v for x, v in found.items()}
        return (
            keywords
            | dict.fromkeys(self.switches, True)
            | ({"set": constants} if constants else {})
        )

    def kinds(self) -> dict[str, bool]:
        found: dict[str, bool] = {}
        sizes = self.sizes()
        for use in self.uses:
            is_whole = self._is_whole(use)
            whole: set[str] = set()
            for term in _terms(use.text):
                whole |= counted_in(term, sizes) if is_whole else exponents_in(term)
            if is_whole and not _is_arithmetic(use.text):
                whole = set(use.names)
            if is_whole is not None:
                found = dict.fromkeys(use.names, False) | found
            found |= dict.fromkeys(whole & use.names, True)
        return found

    def unbound(self) -> list[str]:
        """The open constants of a program that have no value. One that is not used needs none."""
        bound = {use.constant for use in self.uses}
        return [
            name for name in self.constants if name not in bound and isinstance(self.model, Program)
        ]

    def sizes(self) -> list[str]:
        uses = [use for use in self.uses if (use.constant or use.keyword) == "N"]
        uses = uses or [use for use in self.uses if self.constants.get(use.constant)]
        return [name for name in self.parameters if any(name in use.names for use in uses)]

    def _is_whole(self, use: Use) -> bool | None:
        if use.constant or (self.kind is None and use.keyword in "Nskp"):
            return self.constants.get(use.constant or use.keyword)
        if use.keyword in _AMOUNTS:
            return None
        is_count = self.options[use.keyword].kind in (Kind.COUNT, Kind.WHOLE)
        return is_count or use.keyword in (*_STATES, *_WHOLE_LISTS, "select")


def no_parameter(symbol: object) -> MissingValue:
    return MissingValue(f"{symbol} is not a parameter", "add it to them, or give it a number")


def _found(model: str, folder: Path, encoding: object) -> ModelLike:
    """A name as it is; a program or a rule, read once; or the path of a chain."""
    if model_class(model) is not None:
        return model
    if not is_file(folder / model) and not re.search(r"[/\\.]", model):
        named_model(model, {})  # which words the refusal
    path = folder / model
    found = with_texts_read(path, {"encoding": encoding}, None, None)
    return path.absolute() if found is path else found


def _is_arithmetic(text: str) -> bool:
    return bool(list(_terms(text)))


def _terms(text: str) -> Iterator[Node]:
    with suppress(InputError):
        yield parse(text, FUNCTIONS)


def exponents_in(term: Node) -> set[str]:
    return free(*(part.args[1] for part in subterms(term) if part.kind == "pow"))


def counted_in(term: Node, sizes: Collection[str]) -> set[str]:
    """The integers of a term that must be whole. The c of c*N is a share of the size, so it is not."""
    names = free(term)
    if term.kind == "mul" and names & set(sizes):
        return names & set(sizes)
    if term.kind in ("add", "neg"):
        return {name for part in term.args for name in counted_in(part, sizes)}
    return names
