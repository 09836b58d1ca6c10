"""Write a chain for PRISM and Storm: in their language, which is exact, or as explicit files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from flint import fmpq

from exacthm.errors import InputError
from exacthm.formats.files import write_atomically
from exacthm.formats.render import printable
from exacthm.formats.text_files import PathLike
from exacthm.numbers.decimals import rational_decimal
from exacthm.numbers.reading import read
from exacthm.numbers.scalars import Scalar, is_number, quick_key, symbols_of, to_sympy
from exacthm.solvers.chain import Rows
from exacthm.solvers.linear import is_numeric

PRISM_SUFFIXES = (".pm", ".prism", ".tra")
QUERY = 'R{"steps"}=? [ F "target" ]'
_DOUBLE_DIGITS = 17
# PRISM's own words. Many capitals are too, so a name must also begin in lower case.
_RESERVED = re.compile(
    "state|bool|clock|const|ctmc|double|dtmc|end.*|false|formula|filter|func|global|init"
    "|invariant|int|label|max|mdp|min|module|pta|prob|rate|rewards|system|true|pow|mod|floor|ceil|ma"
)


@dataclass(frozen=True)
class Exported:
    """Steps from the first `counted` states count. One more state may hold the law of the start."""

    labels: Sequence[str]
    rows: Rows
    start: int
    targets: Sequence[int]
    counted: int

    def write(self, path: PathLike) -> tuple[list[Path], list[str]]:
        """The files written, and notes."""
        if Path(path).suffix.lower() != ".tra":
            return [write_atomically(path, self._language())], []
        if not is_numeric(self.rows):
            raise InputError("a .tra file has no symbols; write a .pm file, or give numbers")
        transitions, rounded = self._transitions()
        files = {
            Path(path): transitions,
            Path(path).with_suffix(".lab"): self._label_sets(),
            Path(path).with_suffix(".srew"): _lines(
                f"{len(self.rows)} {self.counted}", *(f"{i} 1" for i in range(self.counted))
            ),
        }
        notes = ["a .tra file holds decimals, so some entries are rounded; a .pm file is exact"]
        return [write_atomically(*item) for item in files.items()], notes * rounded

    def _transitions(self) -> tuple[str, bool]:
        """The file, and whether any entry had to be rounded."""
        values = {quick_key(p): fmpq(p) for row in self.rows for p in row.values()}
        shown = {key: rational_decimal(p, _DOUBLE_DIGITS) for key, p in values.items()}
        moves = [
            f"{i} {j} {shown[quick_key(row[j])]}"
            for i, row in enumerate(self.rows)
            for j in sorted(row)
        ]
        rounded = any(read(shown[key], "p") != p for key, p in values.items())
        return _lines(f"{len(self.rows)} {len(moves)}", *moves), rounded

    def _label_sets(self) -> str:
        targets = set(self.targets)
        marks = (
            f"{i}:{' 0' * (i == self.start)}{' 2' * (i in targets)}"
            for i in sorted({self.start, *targets})
        )
        return _lines('0="init" 1="deadlock" 2="target"', *marks)

    def _language(self) -> str:
        symbols = symbols_of(p for row in self.rows for p in row.values())
        names = {
            symbol: symbol.name if _is_free(symbol.name) else f"symbol_{i}_"
            for i, symbol in enumerate(symbols)
        }
        commands = (
            f"  [] state={i} -> "
            + " + ".join(f"{_expression(row[j], names)}:(state'={j})" for j in sorted(row))
            + f"; // {printable(label).encode('ascii', 'backslashreplace').decode()}."
            for i, (label, row) in enumerate(zip(self.labels, self.rows, strict=True))
        )
        return _lines(
            f"// The mean hitting time is {QUERY}",
            "dtmc",
            *(f"const double {name}; // {str(symbol)!a}" for symbol, name in names.items()),
            "module chain",
            f"  state : [0..{max(len(self.rows) - 1, 1)}] init {self.start};",
            *commands,
            "endmodule",
            f'label "target" = {_any_of(self.targets)};',
            'rewards "steps"',
            f"  state<{self.counted} : 1;",
            "endrewards",
        )


def _lines(*lines: str) -> str:
    return "\n".join([*lines, ""])


def _is_free(name: str) -> bool:
    return bool(re.fullmatch("[a-z][A-Za-z0-9]*", name)) and not _RESERVED.fullmatch(name)


def _any_of(states: Sequence[int]) -> str:
    runs = [[s for _, s in run] for _, run in groupby(enumerate(states), lambda x: x[1] - x[0])]
    tests = (f"state={r[0]}" if len(r) == 1 else f"(state>={r[0]} & state<={r[-1]})" for r in runs)
    return " | ".join(tests) or "false"


def _expression(value: Scalar, names: dict[Any, str]) -> str:
    if is_number(value):
        value = fmpq(value)
        point = ".0" * (value.height_bits() > 30)  # integers there have 32 bits
        return f"{value.p}{point}" if value.q == 1 else f"{value.p}{point}/{value.q}{point}"
    node = to_sympy(value)
    if node.is_Rational:
        return f"({_expression(fmpq(node.p, node.q), names)})"
    if node.is_Symbol:
        return names[node]
    if node.is_Pow:
        raised = f"pow({_expression(node.base, names)},{abs(node.exp)})"
        return raised if node.exp > 0 else f"(1/{raised})"
    return f"({('+' if node.is_Add else '*').join(_expression(part, names) for part in node.args)})"
