"""Tell what a table of cells holds: a matrix, with or without labels, or a list of edges."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from exacthm.errors import InputError, quoted
from exacthm.formats.chains.draft import Draft, Reading
from exacthm.formats.delimited import Cells, refuse_thousands
from exacthm.limits import Limits
from exacthm.models.explicit import ExplicitChain, normal_label

LAYOUTS = {
    "matrix": "a matrix with no row labels",
    "labelled": "a matrix with row labels",
    "edges": "a list of edges",
}
_NUMBER = re.compile(r"[-+−]?[.,]?[0-9][0-9.,/ ]*([eE][-+]?[0-9]+)?\s*%?")
_LONGEST_PREAMBLE = 100
_ROLES = (
    {"from", "source", "src", "origin", "start", "state"},
    {"to", "target", "dst", "dest", "destination", "end", "next"},
    {"probability", "prob", "p", "weight", "value", "count"},
)


def table_chain(rows: list[Cells], title: str, reading: Reading) -> ExplicitChain:
    """Try each layout that the shape allows. Two that give different chains need --layout."""
    if reading.layout not in (None, *LAYOUTS):
        raise InputError(f"unknown --layout {quoted(reading.layout)}; use {', '.join(LAYOUTS)}")
    rows = _without_comments(rows)
    if not rows:
        raise InputError("it is empty")
    usual = Counter(row.width for row in reversed(rows)).most_common(1)[0][0]
    width = max(len(row.cells) for row in rows if row.width == usual)
    found, faults = {}, []
    for layout in [reading.layout] if reading.layout else _layouts(rows, width):
        try:
            draft = _DRAFTS[layout](rows, width, reading.limits)
            if reading.normalize:
                refuse_thousands(cell for cells in draft.cells for cell in cells)
            if draft.numbered and reading.labels is None:
                draft.notes.append("the states have no labels, so they are numbered from 0")
            found[layout] = draft.checked(title, reading)
        except InputError as error:
            faults.append(error)
    if not found:
        raise faults[0]
    first, *others = found
    for other in others:
        if (found[other].labels, found[other].rows) != (found[first].labels, found[first].rows):
            raise InputError(
                f"it reads both as {LAYOUTS[first]} and as {LAYOUTS[other]}; "
                f"give --layout {first} or --layout {other}"
            )
    return found[first]


def _without_comments(rows: list[Cells]) -> list[Cells]:
    """A line that starts with # is a comment, unless that is a label or NumPy's mark on a header."""
    marked = [i for i, row in enumerate(rows) if row.cells[0].startswith("#")]
    if not marked:
        return rows
    labels = {cell for row in rows for cell in row.cells[1:] if cell.startswith("#")}
    width, kept = len(rows[-1].cells), list(rows)
    for i in reversed(marked):
        first, *rest = rows[i].cells
        if first in labels or (len(rest) + 1 == width and _has_numbers(rows[i])):
            continue
        cells = [first.lstrip("# "), *rest][first == "#" and len(rest) == width :]
        if i < len(marked) and len(cells) == width > 1 and not _has_numbers(rows[i]):
            kept[i] = rows[i]._replace(cells=cells)
        else:
            del kept[i]
    return kept


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def _has_numbers(row: Cells) -> bool:
    return any(map(_is_number, row.cells[1:]))


def _layouts(rows: list[Cells], width: int) -> list[str]:
    """The likeliest first, since its complaint is the one shown."""
    head = rows[: width + 8]
    if any(_roles(row) and (width > 3 or len(rows) > width) for row in head):
        return ["edges"]
    full = [row.cells for row in head if len(row.cells) >= width - 1 and any(row.cells[1:])]
    corner = any(
        not top[0] and set(top[1:]) & {row[0] for row in full} and all(top[1:]) for top in full[:2]
    )
    if corner:
        return ["labelled"]
    last = rows[-1].cells
    matrices = ["matrix", "labelled"] if _is_number(last[0]) else ["labelled", "matrix"]
    if width not in (2, 3):
        return matrices
    named_ends = len(last) > 1 and not _is_number(last[1]) and last[1] in {r.cells[0] for r in rows}
    if len(rows) > _LONGEST_PREAMBLE:
        return ["edges"]
    return ["edges", *matrices] if len(full) > width + 1 or named_ends else [*matrices, "edges"]


def _roles(row: Cells) -> list[int] | None:
    """The columns of an edge's two ends and its weight, if this row is a header that names them."""
    words = [cell.lower() for cell in row.cells]
    places = [next((i for i, word in enumerate(words) if word in role), -1) for role in _ROLES]
    if -1 in places[:2]:
        return None
    if places[2] == -1:
        spare = [i for i, word in enumerate(words) if word and i not in places]
        return places[:2] + spare if len(spare) <= 1 else None
    return places


def _edges(rows: list[Cells], width: int, limits: Limits) -> Draft:
    skip, places = _edge_header(rows, width)
    body, needed = rows[skip:], max(places)
    for line, cells, _ in body:
        if not needed < len(cells) <= width or not (cells[places[0]] and cells[places[1]]):
            raise InputError(
                f"line {line}, {quoted(', '.join(cells))}, is ragged: an edge is "
                + ", ".join(("from", "to", "probability")[: len(places)])
            )
    sources, ends, *weights = ([row.cells[place] for row in body] for place in places)
    if not "".join(sources + ends).isascii():
        sources, ends = list(map(normal_label, sources)), list(map(normal_label, ends))
    edges = zip(sources, ends, weights[0] if weights else ["1"] * len(body), strict=True)
    return replace(Draft.of_edges(edges, limits), unweighted=not weights)


def _edge_header(rows: list[Cells], width: int) -> tuple[int, Sequence[int]]:
    """How many rows come before the first edge, and the columns to use."""
    for i, row in enumerate(rows[: min(_LONGEST_PREAMBLE, len(rows) - 1)]):
        places = _roles(row)
        if places and not any(row.cells[places[1]] == later.cells[0] for later in rows[i + 1 :]):
            return i + 1, places
    sources = {row.cells[0] for row in rows[1:]}
    for i, (_, cells, _) in enumerate(rows):
        leads_on = len(cells) > 1 and (cells[1] in sources or cells[1] == cells[0])
        if leads_on or (len(cells) == 3 and _is_number(cells[2])):
            return i, range(min(max(width, 2), 3))
    raise InputError("it has no edges")


def _matrix(rows: list[Cells], width: int, limits: Limits, labelled: bool) -> Draft:
    size, first = width - labelled, 0
    while first < len(rows) - 1 and _is_title(
        rows[first], rows[first + 1], size, len(rows) - first
    ):
        first += 1
    header, *body = rows[first:]
    across = header.cells[-size:] if size else []
    names = all(cell.isidentifier() for cell in across)
    counted = len(body) == size and (not _has_numbers(header) or all(map(str.isdecimal, across)))
    has_header = bool(body) and (counted or names or (labelled and not header.cells[0]))
    if not has_header:
        body.insert(0, header)
    elif len(header.cells) not in (size, size + labelled) or not all(across):
        raise InputError(f"line {header.line} has {len(header.cells)} labels for {size} columns")
    for line, cells, full in body:
        if not len(cells) <= width <= full:
            name = quoted(cells[0]) if labelled else f"on line {line}"
            count = max(len(cells), min(full, width)) - labelled
            raise InputError(f"row {name} is ragged: it has {count} entries, not {size}")
    down = [row.cells[0] for row in body] if labelled else None
    if len(body) != size and not (labelled and has_header):
        raise InputError(f"it has {len(body)} rows but {size} columns")
    entries = [row.cells[labelled:] + [""] * (width - len(row.cells)) for row in body]
    return Draft.of_matrix(entries, limits, down, across if has_header else None)


def _is_title(row: Cells, below: Cells, size: int, rows_left: int) -> bool:
    """Words above the table. A header is followed by data, and has a label for each column."""
    filled = [cell for cell in row.cells if cell]
    if rows_left <= size or (_is_number(filled[0]) and (len(filled) > 1 or size == 1)):
        return False
    if len(filled) == 1 < size:
        return True
    if row.width == below.width and row.cells[0] and _has_numbers(row) and len(filled) >= size:
        return False
    fits = len(filled) in (size, size + 1)
    return not fits or (rows_left > size + 1 and not (_has_numbers(below) and below.cells[0]))


_DRAFTS: dict[str, Callable[[list[Cells], int, Limits], Draft]] = {
    "matrix": lambda rows, width, limits: _matrix(rows, width, limits, False),
    "labelled": lambda rows, width, limits: _matrix(rows, width, limits, True),
    "edges": _edges,
}
