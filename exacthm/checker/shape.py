"""The shape of a certificate. It is checked first, so the rules may take each field's kind for granted.

A dict is a record, where a key that ends in ? may be left out. A list is any number of its one item,
a tuple is just those items, and a set is a choice of texts. A function reads a text or refuses it.
"""

from collections.abc import Callable, Mapping, Sequence
from types import NoneType
from typing import NamedTuple, TypeAlias

from exacthm.checker.chains.statement import ChainStatement
from exacthm.checker.programs import FUNCTIONS, ProgramStatement
from exacthm.checker.quantities import RESERVED
from exacthm.checker.strings.endless import StringChain, is_endless
from exacthm.checker.strings.statement import StringStatement
from exacthm.checker.terms import BUILT_IN, Statement, Summation, check_terms, free, variable
from exacthm.checker.trusted import arities
from exacthm.checker.versions import (
    CHAIN_VERSION,
    FORMAT,
    MODEL_VERSIONS,
    PROGRAM_VERSION,
    STRINGS_VERSION,
    VERSION,
    WIDER_VERSION,
)
from exacthm.errors import InputError, Malformed, quoted
from exacthm.numbers.syntax import COMPARISONS, Node, parse, parse_relations

Shape: TypeAlias = object


class ByRule(dict[str, Mapping[str, Shape]]):
    """A record whose "rule" says which other keys it has."""


class Named(NamedTuple):
    """A record whose keys are variables."""

    each: Shape


class Whole(NamedTuple):
    """A record whose fields must also agree with each other, as `read` requires."""

    fields: Mapping[str, Shape]
    read: Callable[..., object]


class Either(NamedTuple):
    """Of two records, the `first` if the value passes the `test`."""

    test: Callable[[Mapping[str, object]], bool]
    first: Shape
    second: Shape


class Certificate(NamedTuple):
    """A whole certificate within another, of one of these format versions."""

    versions: Sequence[int]


class OneOf(NamedTuple):
    """The first of these shapes that is of the value's kind."""

    shapes: Sequence[Shape]


def _term(text: str, functions: Mapping[str, int] | None = None) -> Node:
    known = BUILT_IN | arities() | {"fact": 1} if functions is None else functions
    check_terms(term := parse(text, known))
    return term


def plain_term(text: str) -> None:
    _term(text, BUILT_IN)


def _number(text: str) -> None:
    if free(_term(text, {})):
        raise InputError(f"{quoted(text)} is not a number")


def variable_name(text: str) -> None:
    if _term(text) != variable(text):
        raise InputError(f"{quoted(text)} is not a name")


def _quantity_name(text: str) -> None:
    variable_name(text)
    if text in RESERVED:
        raise InputError(f"{text} has a meaning already")


def _comparisons(text: str, functions: Mapping[str, int] | None = None) -> list[str]:
    relations = parse_relations(text, functions or BUILT_IN | arities())
    check_terms(*(side for left, _, right in relations for side in (left, right)))
    return [relation.op for relation in relations]


def _plain_comparisons(text: str) -> None:
    _comparisons(text, BUILT_IN)


def _comparison(*ops: str, functions: Mapping[str, int] | None = None) -> Callable[[str], None]:
    def read(text: str) -> None:
        if _comparisons(text, functions) not in [[op] for op in ops]:
            raise InputError(f"it must be one comparison, by {' or '.join(ops)}")

    return read


def _sum(text: str) -> Summation:
    return Summation.of(_term(text))


_PROOF, _FACT = ByRule(), ByRule()
_PROOF.update(
    combine={"facts": [_FACT]},
    absurd={},
    cases={"if": _comparison("<", "<="), "integers?": bool, "then": _PROOF, "else": _PROOF},
    pin={"variable": variable_name, "value": _term, "then": _PROOF},
)
_RANGE = {
    "index": variable_name,
    "from": _term,
    "to": _term,
    "op": set(COMPARISONS),
    "proof": _PROOF,
}
_FACT.update(
    use={"name": str, "with": Named(_term)},
    have={"claim": _comparison(*COMPARISONS), "proof": _PROOF},
    sum={**_RANGE, "parts": [(_term, _term)], "telescope": _term},
    product={**_RANGE, "factor": _term, "bound?": _term},
    split={"sum": _sum, "after": _term},
    shift={"sum": _sum, "by": _term},
    swap={"sum": lambda text: Summation.of(_sum(text).body)},
    squeeze={"left": _term, "right": _term},
)
_FADING = [(_term, int, _term)]
_BOUNDS = {
    "sums": [{"below": _FADING, "above": _FADING}],
    "below?": _FADING,
    "above?": _FADING,
    "margin?": _term,
}
_AT_THE_TOP: dict[str, Mapping[str, Shape]] = {
    "induction": {"measure": _term, "then": _PROOF},
    "limit": {
        "bound?": _term,
        "epsilon?": variable_name,
        "from": _term,
        "direction?": Named(_number),
        "then": _PROOF,
    },
    "series": {"index": variable_name, "from": _term, "claims": [_BOUNDS], "then": _PROOF},
}
EXAMPLE = {"example?": Named(_number)}
_BEFORE = {"knowing?": [ByRule(use=_FACT["use"])], **EXAMPLE}
_LIMIT = {
    "variable": variable_name,
    "order?": int,
    "error?": _term,
    "gap?": {"vanishes", "diverges"},
    "fixed": [variable_name],
}
_STATEMENT = Whole(
    {
        "claim": [_comparisons],
        "for": [_comparisons],
        "integers": [variable_name],
        "limit?": _LIMIT,
    },
    lambda data: Statement.read(data, arities()),
)
_LEMMA = {
    "id": str,
    "statement": _STATEMENT,
    "proof": ByRule({rule: {**keys, **_BEFORE} for rule, keys in (_PROOF | _AT_THE_TOP).items()}),
    "witnesses": [_term],
}
WITH_LEMMAS = {"id": str, "assumes": [str], "lemmas": [_LEMMA]}
ORDINARY = {**_LEMMA, **WITH_LEMMAS}

CASE = {"claim": [_plain_comparisons], "for": [_plain_comparisons]}
_TEST = _comparison(*COMPARISONS, functions=BUILT_IN)
_CONDITION = [[_TEST]]
_UPDATE = {"weight": plain_term, "set": Named(plain_term), "assumed?": bool}
_REWARDS = [{"guard": _CONDITION, "value": plain_term}]
_ON_A_PROGRAM = {
    "program": {
        "rates": bool,
        "variables": [
            {"name": variable_name, **dict.fromkeys(("from", "to", "start"), plain_term)}
        ],
        "commands": [{"guard": _CONDITION, "updates": [_UPDATE]}],
    },
    "to": _CONDITION,
    "avoid": _CONDITION,
    "cost?": _REWARDS,
    "of?": _REWARDS,
    "integers": [variable_name],
    "cases": [CASE],
}
_VERDICT = OneOf([int, [int]])
_AT_START, _AT_STATE = ByRule(), ByRule()
_AT_START.update(
    cases={"if": _TEST, "then": _AT_START, "else": _AT_START},
    absurd={"lemma": str},
    start={"piece": int, "lemma": str},
)
_AT_STATE.update(
    cases={"if": _TEST, "then": _AT_STATE, "else": _AT_STATE},
    absurd={"lemma": str},
    target={"to": _VERDICT, "of": [_VERDICT], "lemma": str},
    avoided={"to": _VERDICT, "avoid": _VERDICT, "lemma": str},
    step={
        **dict.fromkeys(("to", "avoid"), _VERDICT),
        "commands": [_VERDICT],
        "cost": [_VERDICT],
        "next": [OneOf([int, NoneType])],
        "descent?": (int, int),
        "lemma": str,
    },
)
_PIECE = {
    "where": [_TEST],
    "values?": {f"{name}?": plain_term for name in FUNCTIONS},
    "rank?": [plain_term],
    "proof": _AT_STATE,
}
_FIRST_STEP = {
    "known": [{"claim": _TEST, "lemma": str}],
    "ranked": bool,
    "pieces": [_PIECE],
    "start": _AT_START,
    **EXAMPLE,
}
ABOUT_A_PROGRAM = {
    "statement": Whole(_ON_A_PROGRAM, ProgramStatement.read),
    "proof": ByRule({"first step": {"cases": [_FIRST_STEP]}}),
    **WITH_LEMMAS,
}

_ON_A_CHAIN = {
    **{key: _ON_A_PROGRAM[key] for key in ("program", "of?", "integers")},
    **dict.fromkeys(("draws?", "drawn_start?", "steps?"), plain_term),
    "states": [_TEST],
    "cases": [{**CASE, "law?": _REWARDS, "spectrum?": _REWARDS}],
}


def _each_state(*verdicts: str, **more: Shape) -> ByRule:
    """A tree whose leaves have these lists of verdicts, and more keys."""
    tree = ByRule(absurd={"lemma": str})
    tree["cases"] = {"if": _TEST, "then": tree, "else": tree}
    tree["state"] = {**{name: [_VERDICT] for name in verdicts}, **more, "lemma": str}
    return tree


def _chain_rule(*verdicts: str, **more: Shape) -> dict[str, Shape]:
    routes = [OneOf([int, NoneType, {"stay"}])]
    tree = _each_state("commands", *verdicts, next=routes, **more)
    return {"known": _FIRST_STEP["known"], "lemma": str, "proof": tree, **EXAMPLE}


def _sum_of(*verdicts: str) -> dict[str, Shape]:
    block = {"ranges": [(plain_term, plain_term)], "value": plain_term, "lemma": str}
    return {"blocks": [block], "lemma": str, "proof": _each_state(*verdicts, "blocks")}


_SECOND = {
    "second?": {
        "at": [plain_term],
        "spectrum": [_VERDICT],
        "lemma": str,
        "proof": _each_state("spectrum", top=bool),
    }
}
_CHAIN_RULES = {
    "balance": {
        **_chain_rule("law", "leaving", "arriving", **{"descent?": (int, int)}),
        "flows": [{"by": [plain_term], "where": [_TEST], "value": plain_term}],
        "root": [plain_term],
        "rank": [plain_term],
        "mass": _sum_of("law"),
        "mean?": _sum_of("law", "of"),
    },
    "triangular": {**_chain_rule("spectrum"), **_SECOND, "rank": [plain_term]},
    "polynomials": {**_chain_rule(), **_SECOND, "degree": variable_name, "lower": [plain_term]},
    "linear draws": {**_chain_rule(), **_SECOND, "offset": plain_term, "slope": plain_term},
    "eigenfunction": {**_chain_rule(), "value": plain_term, "at": [plain_term]},
    "induction": {
        **_chain_rule("of"),
        "time": variable_name,
        "value": plain_term,
        "factors?": [plain_term],
    },
}
ABOUT_A_CHAIN = {
    "statement": Whole(_ON_A_CHAIN, ChainStatement.of_data),
    "proof": ByRule({"each state": {"cases": [ByRule(_CHAIN_RULES)]}}),
    **WITH_LEMMAS,
}


def _distances(**leaves: Mapping[str, Shape]) -> ByRule:
    """A tree whose leaves have these rules and keys."""
    tree = ByRule({rule: {**keys, "lemma": str} for rule, keys in {**leaves, "absurd": {}}.items()})
    tree["cases"] = {"if": _TEST, "then": tree, "else": tree}
    return tree


_ON_STRINGS = {
    "strings": {
        **dict.fromkeys(("sites", "letters", "rate", "ratio?", "start?"), plain_term),
        "mutation": {"one site", "each site"},
        "distance": variable_name,
        "fitness": _REWARDS,
    },
    **{key: _ON_A_PROGRAM[key] for key in ("to", "avoid", "integers", "cases")},
}
_ENDLESS = {
    "strings": _ON_STRINGS["strings"],
    **{key: _ON_A_CHAIN[key] for key in ("of?", "steps?", "integers")},
    "cases": [{**CASE, "law?": _REWARDS}],
}
_ON_CONSTANTS = {"lemma": str, **EXAMPLE}
_NEIGHBOUR = {"fitness": [_VERDICT], "kept": bool}
_LUMPING = {
    **_ON_CONSTANTS,
    "proof": _distances(
        target={"by": int},
        avoided={"by": int},
        step={
            "commands": [_VERDICT],
            "fitness": [_VERDICT],
            **dict.fromkeys(("down", "up"), _NEIGHBOUR),
            "next": [OneOf([int, NoneType])],
        },
    ),
}
_AT_A_DISTANCE = {"fitness": [_VERDICT], "potential": [_VERDICT]}
_PAIR = {"here": [_VERDICT], "other": [_VERDICT]}
_DRIFT = {
    **_ON_CONSTANTS,
    "potential": _REWARDS,
    **dict.fromkeys(("slope?", "bend?"), plain_term),
    "other": variable_name,
    "start": _distances(start={"potential": [_VERDICT]}),
    "proof": _distances(
        target={"by": int, "potential": [_VERDICT]},
        step={
            "to": [int],
            **_AT_A_DISTANCE,
            "moves": [{"mended": plain_term, "spoilt": plain_term, **_AT_A_DISTANCE}],
        },
    ),
    "pairs": _distances(
        target={"by": int}, **dict.fromkeys(("refused", "no worse", "nearer"), _PAIR)
    ),
}
ABOUT_STRINGS = {
    "statement": Either(
        is_endless,
        Whole(_ENDLESS, StringChain.of_data),
        Whole(_ON_STRINGS, StringStatement.of_data),
    ),
    "proof": ByRule(
        lumping={"given": Certificate([PROGRAM_VERSION, CHAIN_VERSION]), "cases": [_LUMPING]},
        drift={"cases": [_DRIFT]},
        averaging={"given": Certificate([STRINGS_VERSION]), "cases": [_ON_CONSTANTS]},
    ),
    **WITH_LEMMAS,
}
QUANTITIES = [
    {"name": _quantity_name, "parameters": [variable_name], "measure": str, "model": dict}
]
_ABOUT_A_MODEL = Certificate(MODEL_VERSIONS)
WITH_QUANTITIES = {
    **ORDINARY,
    "statement": _STATEMENT._replace(fields={**_STATEMENT.fields, "quantities": QUANTITIES}),
    "facts": [{"quantity": str, "ids": [str], "certificate": _ABOUT_A_MODEL}],
}
SHAPES = {
    VERSION: ORDINARY,
    PROGRAM_VERSION: ABOUT_A_PROGRAM,
    CHAIN_VERSION: ABOUT_A_CHAIN,
    WIDER_VERSION: ORDINARY,
    STRINGS_VERSION: ABOUT_STRINGS,
}
_KINDS = {
    dict: "an object",
    list: "a list",
    str: "text",
    int: "a whole number",
    bool: "true or false",
}


def require_shape(value: object, shape: Shape, place: str = "") -> None:
    """`place` is the way to the value, such as lemmas[2].proof."""
    if isinstance(shape, Either):
        shape = shape.first if isinstance(value, dict) and shape.test(value) else shape.second
    try:
        for part, its_shape, step in _parts(value, shape, place):
            require_shape(part, its_shape, (place + step).removeprefix("."))
        if isinstance(shape, Whole):
            shape.read(value)
    except InputError as error:
        raise Malformed(f"in {place}: {error}") from None


def _kind(shape: Shape) -> type:
    if isinstance(shape, dict | Named | Whole | Certificate):
        return dict
    if isinstance(shape, list | tuple):
        return list
    return shape if isinstance(shape, type) else str


def _parts(value: object, shape: Shape, place: str) -> Sequence[tuple[object, Shape, str]]:
    """Check the value's own kind, and list what is in it."""
    if isinstance(shape, OneOf):
        shape = next((one for one in shape.shapes if type(value) is _kind(one)), shape.shapes[0])
    if type(value) is not (kind := _kind(shape)):
        raise Malformed(f"{place} must be {_KINDS[kind]}")
    if isinstance(value, dict) and shape is not dict:
        fields = _fields(value, shape, place)
        return [(value[key], fields[key], f".{key}") for key in fields]
    if isinstance(value, list) and isinstance(shape, list | tuple):
        shapes = shape * len(value) if isinstance(shape, list) else shape
        if len(shapes) != len(value):
            raise Malformed(f"{place} must have {len(shapes)} items")
        return [(value[i], shapes[i], f"[{i}]") for i in range(len(value))]
    if isinstance(shape, set) and value not in shape:
        raise Malformed(f"{place} must be {' or '.join(map(repr, sorted(shape)))}")
    if callable(shape) and not isinstance(shape, type):
        shape(value)
    return []


def _fields(record: Mapping[str, object], shape: Shape, place: str) -> dict[str, Shape]:
    """The shape of each of the record's fields."""
    if isinstance(shape, Named):
        for name in record:
            variable_name(name)
        return dict.fromkeys(record, shape.each)
    if isinstance(shape, Certificate):
        version = record.get("version")
        if type(version) is not int or version not in shape.versions:
            raise Malformed(f"{place}.version must be {' or '.join(map(str, shape.versions))}")
        shape = {"format": {FORMAT}, "version": int, **SHAPES[version]}
    if isinstance(shape, ByRule):
        require_shape(record.get("rule", ""), set(shape), f"{place}.rule")
        shape = {"rule": str, **shape[str(record["rule"])]}
    declared = shape.fields if isinstance(shape, Whole) else shape
    assert isinstance(declared, Mapping)
    fields = {key.removesuffix("?"): field for key, field in declared.items()}
    if missing := [key for key in fields if key in declared and key not in record]:
        raise Malformed(f"{place}.{missing[0]} is missing".removeprefix("."))
    # Beside the statement and its proof a file may hold anything. That is never read or shown.
    if place and (unknown := record.keys() - fields.keys()):
        raise Malformed(f"{place} has the unknown key {quoted(min(unknown))}")
    return {key: field for key, field in fields.items() if key in record}
