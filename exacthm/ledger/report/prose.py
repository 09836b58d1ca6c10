"""The ledger's plain text as a page's: formulas are found and set as mathematics."""

import re
from collections.abc import Callable
from itertools import groupby

from exacthm.formats.pages import MARKUP

_OPERATORS = {"=", "+", "−", "<", ">", "≤", "≥", "≠", "≈", "·", "~", "↔"}
_PART_OF_FORMULA = re.compile(
    r"(?:exp|\d\.\d|(?<=\d)[a-z]|[a-z]{2}(?=/)|[A-Za-z](?![A-Za-z])|[\dα-ωΔ^()/|!+−·²′=<>≤≥≠≈~↔])+"
    r"|-\d[\d./]*"
)
_ALSO_WORDS = {"a", "A", "I"}
# What follows the variable a, and never the article.
_VARIABLE_A = re.compile(r"(?<![\w$/(])a(?=[,.]|$| and b\b| (?:letters|bits)\b)")
_COMMANDS = {
    "−": "-",
    "≤": r"\leq ",
    "≥": r"\geq ",
    "≠": r"\neq ",
    "≈": r"\approx ",
    "↔": r"\leftrightarrow ",
    "·": r"\cdot ",
    "~": r"\sim ",
    "²": "^2",
    "′": "'",
    "Δ": r"\Delta ",
    "α": r"\alpha ",
    "λ": r"\lambda ",
    "π": r"\pi ",
    "exp": r"\exp",
}


def prose(text: str, names: str = "") -> str:
    """What is marked up already is left alone. The letters in `names` are not variables.

    >>> prose("Switch 1-2 needs a time of 2^(N−1)/N, for N ≥ 3.")
    'Switch 1-2 needs a time of $2^{N-1}/N$, for $N \\\\geq 3$.'
    """
    upright = _ALSO_WORDS | set(names)
    for mark in (_special, lambda words: _set(words, upright)):
        parts = enumerate(MARKUP.split(text))
        text = "".join(part if i % 2 else mark(part) for i, part in parts)
    return text


def _special(text: str) -> str:
    """Powers of ten, binomial coefficients, and formulas that are part of a word."""
    text = re.sub(
        r"(?<![\w./])(-?\d+(?:\.\d+)?)e([+-]\d+)\b",
        lambda found: rf"${found[1]} \cdot 10^{{{int(found[2])}}}$",
        text,
    )
    text = re.sub(r"(?<!\w)C\((\w), (\w)\)", r"\1 choose \2", text)
    text = re.sub(
        r"\b(\w) choose (\w(?: [−+] \d)?)(?!\w)",
        lambda found: rf"$\binom{{{found[1]}}}{{{_latex(found[2])}}}$",
        text,
    )
    text = re.sub(
        r"(\b[A-Za-z]|\([^()]+\))(?=-(?:th|cube|regular)\b)|(?<=\b1-to-)k\b",
        lambda found: f"${_latex(found[0])}$",
        text,
    )
    return _VARIABLE_A.sub("$a$", text)


def _set(text: str, upright: set[str]) -> str:
    """The `upright` letters, like numbers, are mathematics only beside an operator."""
    pieces = re.split(r"([.,;:]*(?:\s+|$))", text)
    words = pieces[::2]

    def is_identity(i: int) -> bool:
        return pieces[i].rstrip(")") == "I" and i > 1 and "^" in pieces[i - 2]

    def in_formula(i: int) -> bool:
        if i % 2:  # a space belongs to a formula only beside an operator
            bound = _OPERATORS & {pieces[i - 1], pieces[i + 1]} or is_identity(i + 1)
            return pieces[i] == " " and bool(bound) and in_formula(i - 1) and in_formula(i + 1)
        if not _PART_OF_FORMULA.fullmatch(pieces[i]) or re.fullmatch(r"\d+[a-h]", pieces[i]):
            return False  # the latter is a figure's panel
        core = pieces[i].strip("()")
        if core in upright or not core.strip("0123456789.") or pieces[i] == f"({core})":
            return is_identity(i) or bool(_OPERATORS & {*words[max(i // 2 - 1, 0) : i // 2 + 2]})
        return True

    runs = groupby(range(len(pieces)), in_formula)
    joined = ((formula, "".join(pieces[i] for i in run)) for formula, run in runs)
    return "".join(f"${_latex(run)}$" if formula else run for formula, run in joined)


def _latex(formula: str) -> str:
    formula = re.sub(r"\^(?:\(([^()]*)\)|(\d+))", lambda up: f"^{{{up[1] or up[2]}}}", formula)
    for sign, command in _COMMANDS.items():
        formula = formula.replace(sign, command)
    return " ".join(formula.split())


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def sentence(text: str) -> str:
    return text and text[0].upper() + text[1:].removesuffix(".") + "."


class Untold:
    """Passes each sentence only once, for readings that neighbouring claims share."""

    def __init__(self, marked_up: Callable[[str], str]) -> None:
        self._marked_up = marked_up
        self._told: set[str] = set()

    def __call__(self, text: str) -> str:
        new = [part for part in re.split(r"(?<=\.) (?=[A-Z])", text) if part not in self._told]
        self._told.update(new)
        return self._marked_up(" ".join(new))


def run_on(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
