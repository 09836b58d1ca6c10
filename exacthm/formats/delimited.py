"""Rows of cells from delimited text, as spreadsheets, R and people write it."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from exacthm.errors import InputError

_SAMPLE = 200


class Cells(NamedTuple):
    line: int
    cells: list[str]


def delimited_rows(text: str) -> list[Cells]:
    """The rows that are not empty, with padding and trailing empty cells removed."""
    declared = re.match(r'"?sep=(.)"?.*\n', text)
    if declared:
        text = text[declared.end() - 1 :]
    try:
        return tidy_rows(_split(text, declared[1] if declared else _delimiter(text)))
    except csv.Error as error:
        raise InputError(f"it is not a table: {error}") from None


def tidy_rows(rows: Iterable[Cells]) -> list[Cells]:
    kept = []
    for line, cells in rows:
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(Cells(line, cells))
    # A table need not begin in the first column.
    margin = min(
        (next(i for i, cell in enumerate(cells) if cell) for _, cells in kept if len(cells) > 1),
        default=0,
    )
    return [Cells(line, cells[margin:] or cells) for line, cells in kept] if margin else kept


def _split(text: str, delimiter: str) -> Iterator[Cells]:
    if delimiter == " ":
        text = re.sub(r"(?m)^[ \t]+", "", text).replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    return (Cells(reader.line_num, cells) for cells in reader)


def _delimiter(text: str) -> str:
    """The one that splits the most lines. Commas come last, since they may be decimal."""
    sample = "".join(islice((line for line in io.StringIO(text) if line.strip()), _SAMPLE))
    scores = {mark: sum(len(row.cells) > 1 for row in _split(sample, mark)) for mark in "\t;|,"}
    best = max(scores, key=scores.__getitem__)
    spaced = sum(len(row.cells) > 1 for row in tidy_rows(_split(sample, " ")))
    return best if 2 * scores[best] >= spaced and (scores[best] or not spaced) else " "
