"""Which one number of a command's answer a quantity stands for."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

from exacthm.analysis.asking.options import START
from exacthm.analysis.asking.specifications import read_words, split_words
from exacthm.declarations import Kind, Option
from exacthm.errors import InputError, quoted
from exacthm.wording import flag

Flags: TypeAlias = Mapping[str, str | bool | list[str]]
Measure: TypeAlias = Literal[
    "mean",
    "probability",
    "variance",
    "moment",
    "conditional_mean",
    "conditional_variance",
    "conditional_moment",
    "pmf",
    "tail",
    "quantile",
    "expectation",
    "law",
    "second",
    "gap",
]

_OF_PASSAGE: dict[str, Measure] = {
    "mean": "mean",
    "variance": "variance",
    "probability": "probability",
    "conditional_mean": "conditional_mean",
    "conditional_variance": "conditional_variance",
    "moments": "moment",
    "moment": "moment",
    "steps": "pmf",
    "tail": "tail",
    "quantile": "quantile",
}
_USUAL = ("mean", "variance", "probability", "moments", "tail", "steps", "quantile")
_GIVEN_ARRIVAL: dict[Measure, Measure] = {
    "mean": "conditional_mean",
    "variance": "conditional_variance",
    "moment": "conditional_moment",
    "conditional_mean": "conditional_mean",
    "conditional_variance": "conditional_variance",
}
_KINDS = {
    **dict.fromkeys(("moments", "moment", "steps", "tail"), Kind.COUNT),
    **dict.fromkeys(("cost", "of", "at", "method"), Kind.TEXT),
    "quantile": Kind.PROBABILITY,
    "avoid": Kind.TEXTS,
}
_OWN = {
    "hit": ("cost", "method"),
    "reach": ("avoid", "method"),
    "passage": ("avoid", "method", "conditional", *_OF_PASSAGE),
    "expect": ("of", "steps"),
    "stationary": ("distance", "at"),
    "spectrum": ("second", "gap", "distance", "method"),
}
# As `expand` names them.
_SHORT = {"variance": "passage", "second": "spectrum", "gap": "spectrum"}
_REFUSED = {
    **dict.fromkeys(("--certificate", "--out", "--plot"), "a quantity writes no file"),
    **dict.fromkeys(("--format", "--digits", "--approx"), "a quantity is one exact number"),
    "--guess": "a quantity is never a guess",
    "--for": "conditions go with the statement",
    "--time-limit": "the time limit goes with the statement",
}
OPTIONS = {
    name: Option(name, _KINDS.get(name, Kind.SWITCH), "") for own in _OWN.values() for name in own
}


class Question(NamedTuple):
    """`flags` are keywords of the command's function, but for `at`, the state of a law."""

    command: str
    measure: Measure
    model: str
    flags: Flags


def read_question(text: str) -> Question:
    """From "COMMAND MODEL FLAGS".

    >>> read_question("passage basic -N 4 -d 1 --moments 3 --conditional").measure
    'conditional_moment'
    """
    words = split_words(text)
    first, *words = words[words[:1] == ["exacthm"] :] or [""]
    command = _SHORT.get(first, first)
    if command not in _OWN:
        raise InputError(
            f"it begins with {quoted(first)}",
            "begin with hit, reach, passage, expect, stationary or spectrum",
        )
    for spelling in (word.partition("=")[0] for word in words):
        if spelling in _REFUSED:
            raise InputError(f"{spelling} is not allowed, as {_REFUSED[spelling]}", "leave it out")
    if not words or words[0].startswith("-"):
        raise InputError(f"a model's name or a file must follow {first}")
    model, flags = read_words(words, OPTIONS.values())
    flags |= {first: True} if first in _SHORT else {}
    starts = [one.name for one in START if command in ("stationary", "spectrum")]
    for name in flags:
        if name in (*OPTIONS, *starts) and name not in (*_OWN[command], "d"):
            raise InputError(f"{command} does not take {flag(name)}")
    measure = _measure(command, flags)
    return Question(command, measure, model, flags)


def _measure(command: str, flags: dict[str, str | bool | list[str]]) -> Measure:
    """The switches that only choose it are taken out."""
    if command == "passage":
        return _of_passage(flags)
    if command == "spectrum":
        if not flags.keys() & {"second", "gap"}:
            raise InputError(
                "a spectrum is many numbers", f"add {flag('second')}, or {flag('gap')} for 1 − λ₂"
            )
        flags["second"] = True
        return "gap" if flags.pop("gap", False) else "second"
    plain: dict[str, Measure] = {"hit": "mean", "reach": "probability", "stationary": "law"}
    return plain.get(command, "expectation")


def _of_passage(flags: dict[str, str | bool | list[str]]) -> Measure:
    picked = [name for name in _OF_PASSAGE if name in flags]
    is_conditional = flags.pop("conditional", False)
    if len(picked) > 1:
        raise InputError(f"{flag(picked[0])} and {flag(picked[1])} are two numbers", "give one")
    if not picked and not is_conditional:
        raise InputError(
            "passage gives several numbers",
            f"choose one with {', '.join(map(flag, _USUAL))}; {flag('conditional')} goes with a mean, "
            "a variance or a moment",
        )
    name = picked[0] if picked else "mean"
    value, measure = flags.pop(name, True), _OF_PASSAGE[name]
    if value is not True:
        flags["moments" if measure == "moment" else name] = value
    if is_conditional and measure not in _GIVEN_ARRIVAL:
        raise InputError(f"{flag('conditional')} does not go with {flag(name)}")
    return _GIVEN_ARRIVAL[measure] if is_conditional else measure
