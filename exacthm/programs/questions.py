"""What a user writes about a program: conditions, costs and files of properties."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from exacthm.errors import InputError, LimitError, quoted
from exacthm.programs import derived, parsing
from exacthm.programs.expressions import Expression, Label, Type, names_in, substituted
from exacthm.programs.instance import Instance
from exacthm.programs.program import Constant, Program, at_line
from exacthm.programs.properties import Property, Unsupported, is_about_walks
from exacthm.programs.reading import (
    BUILT_IN_LABELS,
    check_formulas,
    checked_constants,
    checked_labels,
    of_kind,
)
from exacthm.programs.scope import Scope, unknown

_COMMENT = re.compile(r'("[^"\n]*")|//.*')  # or a name in quotes, which is kept
_NAMED = re.compile(r'"([^"\n]*)"\s*:\s*')
_OPEN_END, _OPEN_START = tuple("+-*/&|=<>!?:,^"), tuple("+-*/&|=<>?:,^[{")
_DECLARATION = re.compile(r"(const|formula|label)\b|(rate|prob)\s+[A-Za-z_]")


def condition(text: str, instance: Instance) -> Expression:
    """As `open_condition`, with a value for each constant."""
    instance.require_numbers([found := open_condition(text, instance)])
    return found


def cost(text: str, instance: Instance, of_moves: bool) -> Expression:
    """As `open_cost`, with a value for each constant that cannot stay a symbol."""
    instance.require_numbers([], [found := open_cost(text, instance, of_moves)])
    return found


def open_condition(text: str, instance: Instance) -> Expression:
    """Folded. A label's name alone is that label, and needs no quotes where no other name is the same."""
    labels, scope = derived.labels(instance), Scope.of(instance.program)
    found = labels[text] if text in labels else _written(text, labels, labels, scope)
    return instance.folded(scope.checked(found, Type.BOOL, "a condition"))


def open_cost(text: str, instance: Instance, of_moves: bool) -> Expression:
    """Folded. It may name reward structures, with what they give for moves only if `of_moves`."""
    labels, scope = derived.labels(instance), Scope.of(instance.program)
    named = labels | {
        one.name: derived.reward(one, instance, of_moves)
        for one in instance.program.rewards
        if one.name in text
    }
    found = named[text] if text in named else _written(text, named, labels, scope)
    return instance.folded(scope.as_number(found))


def other_meanings(text: str, program: Program, is_cost: bool) -> Iterator[str]:
    """A note, if this one word could be read in two ways."""
    label = next((one.value for one in program.labels if one.name == text), None)
    scope = Scope.of(program)
    readings = {
        "reward structure": is_cost and any(one.name == text for one in program.rewards),
        "label": label is not None,
        "formula": text in scope.formulas and scope.formulas[text] != label,
        "variable or constant": text in scope.types and names_in(label or Label("")) != [text],
    }
    first, *others = [kind for kind, is_one in readings.items() if is_one] or [""]
    if others:
        yield f"{quoted(text)} was taken as the {first}, not as the {others[0]}"


def _written(
    text: str, named: dict[str, Expression], labels: dict[str, Expression], scope: Scope
) -> Expression:
    found = parsing.expression(text)
    if is_about_walks(found):
        raise InputError("filters, P, R and S are for query")
    for name in names_in(found):
        if name not in scope and name not in named:
            error = unknown("name", name, [*named, *scope.types, *scope.formulas])
            raise error.advising("; a symbol must be an open constant of the program")
    bare = {name: value for name, value in named.items() if name not in scope}
    return scope.expanded(derived.without_labels(substituted(found, bare), labels))


def read_properties(text: str, program: Program, is_file: bool) -> tuple[Program, list[Property]]:
    """Also the program, with the constants, formulas and labels that are declared here."""
    parsing.check_length(text)
    declared, properties = [], []
    for line, written in _statements(text):
        line *= is_file
        if _DECLARATION.match(written):
            try:
                declared.append(parsing.statement(written + ";", line))
            except Unsupported as error:  # the properties that do without it are still answered
                properties.append(Property(None, " ".join(written.split()), error, line))
        else:
            properties.append(_property(written, line))
    scope = Scope.of(program)
    formulas = scope.define(of_kind(parsing.Formula, declared))
    constants = checked_constants(of_kind(Constant, declared), scope)
    check_formulas(formulas, scope)
    labels = checked_labels([*program.labels, *of_kind(parsing.LabelDefinition, declared)], scope)
    _check_names(properties)
    extended = replace(
        program,
        constants=(*program.constants, *constants),
        formulas=(*program.formulas, *formulas),
        labels=labels,
    )
    if not program.modules:  # the labels of a listed chain are not known here
        return extended, properties
    return extended, list(_with_earlier(properties, {one.name for one in labels}))


def _with_earlier(properties: Sequence[Property], labels: set[str]) -> Iterator[Property]:
    """A name in quotes that is no label's may be an earlier property's."""
    known: dict[str, Expression] = {}
    for one in properties:
        if isinstance(one.value, Expression):
            with at_line(one.line):
                value = derived.without_labels(one.value, known, keeps_others=True)
            if one.name and one.name not in labels and one.name not in BUILT_IN_LABELS:
                known[one.name] = value
            one = one._replace(value=value)
        yield one


def _property(written: str, line: int) -> Property:
    name, start = (named[1], named.end()) if (named := _NAMED.match(written)) else (None, 0)
    line += written.count("\n", 0, start) if line else 0
    value: Expression | InputError | LimitError
    try:
        value = parsing.expression(written[start:], line)
    except (InputError, LimitError) as error:
        value = error
    return Property(name, " ".join(written[start:].split()), value, line)


def _check_names(properties: Sequence[Property]) -> None:
    seen = set()
    for one in (one for one in properties if one.name is not None):
        if one.name in seen:
            with at_line(one.line):
                raise InputError(f"two properties are named {quoted(one.name)}")
        seen.add(one.name)


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each with its first line. One ends at a semicolon, or at a line's end if it is complete."""
    text = _COMMENT.sub(r"\1", re.sub("\r\n?", "\n", text))
    lines: list[str] = []
    first = last = depth = 0
    for number, line in enumerate(text.split("\n"), 1):
        for piece in re.findall(r'(?:"[^"]*"|[^;])+|;', line):
            if not (piece := piece.strip()):
                continue
            is_complete = lines and depth <= 0 and not lines[-1].endswith(_OPEN_END)
            if piece == ";" or (is_complete and not piece.startswith(_OPEN_START)):
                if lines:
                    yield first, "".join(lines)
                lines, depth = [], 0
            if piece != ";":
                first, last = (first, last) if lines else (number, number)
                lines.append("\n" * (number - last) + piece)
                last, bare = number, re.sub('"[^"]*"', "", piece)
                depth += sum(map(bare.count, "([{")) - sum(map(bare.count, ")]}"))
    if lines:
        yield first, "".join(lines)
