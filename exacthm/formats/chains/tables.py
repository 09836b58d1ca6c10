"""Tell what a table of cells holds: a matrix, with or without labels, or a list of edges."""

from collections import Counter
from collections.abc import Callable

from exacthm.errors import InputError, quoted
from exacthm.formats.chains.draft import NUMBERED, UNWEIGHTED, Draft, Reading
from exacthm.formats.chains.edge_lists import LONGEST_PREAMBLE, edge_columns, edge_draft
from exacthm.formats.delimited import Cells, looks_numeric, refuse_thousands
from exacthm.limits import Limits
from exacthm.models.explicit import ExplicitChain

LAYOUTS = {
    "matrix": "a matrix with no row labels",
    "labelled": "a matrix with row labels",
    "edges": "a list of edges",
}


def table_chain(rows: list[Cells], title: str, reading: Reading) -> ExplicitChain:
    """Try each layout that the shape allows. Two that give different chains need --layout."""
    if reading.layout not in (None, *LAYOUTS):
        raise InputError(f"unknown --layout {quoted(reading.layout)}; use {', '.join(LAYOUTS)}")
    rows = _without_comments(rows)
    if not rows:
        raise InputError("it is empty")
    usual = Counter(row.width for row in reversed(rows)).most_common(1)[0][0]
    width = max(len(row.cells) for row in rows if row.width == usual)
    found, faults, shaped = {}, [], []
    for layout in [reading.layout] if reading.layout else _layouts(rows, width):
        try:
            draft = _DRAFTS[layout](rows, width, reading.limits)
            shaped.append(layout)
            if reading.normalize:
                refuse_thousands(cell for cells in draft.cells for cell in cells)
            if draft.numbered and reading.labels is None:
                draft.notes.append(NUMBERED)
            found[layout] = draft.checked(title, reading)
        except InputError as error:
            faults.append(error)
    if not found:
        raise faults[0]
    (first, chain), *others = found.items()
    if first != shaped[0]:
        if all(cell in ("0", "1") for row in rows[-width:] for cell in row.cells):
            raise InputError(
                f"it reads as {LAYOUTS[first]}, but may be an adjacency matrix; give --layout {first}, "
                f"or --layout {shaped[0]} --normalize"
            )
        chain.notes += (f"it was read as {LAYOUTS[first]}, since it fails as {LAYOUTS[shaped[0]]}",)
    for other, rival in others:
        if (rival.labels, rival.rows) == (chain.labels, chain.rows):
            continue
        if UNWEIGHTED not in rival.notes:
            raise InputError(
                f"it reads both as {LAYOUTS[first]} and as {LAYOUTS[other]}; "
                f"give --layout {first} or --layout {other}"
            )
        chain.notes += (
            f"it was read as {LAYOUTS[first]}; for a list of edges, give --layout edges",
        )
    return chain


def _without_comments(rows: list[Cells]) -> list[Cells]:
    """A line that starts with # is a comment, unless that is a label or NumPy's mark on a header."""
    if not any(row.cells[0].startswith("#") for row in rows):
        return rows
    data = [row for row in rows if not row.cells[0].startswith("#")]
    labels = {cell for row in data or rows for cell in row.cells[1:] if cell.startswith("#")}
    width, kept = len((data or rows)[-1].cells), list[Cells]()
    for row, below in zip(rows, [*rows[1:], None], strict=True):
        first, *rest = row.cells
        cells = [first.lstrip("# "), *rest][first == "#" and len(rest) == width :]
        if not first.startswith("#") or first in labels:
            kept.append(row)
        elif data and below is data[0] and len(cells) == width > 1 and not _has_numbers(row):
            kept.append(row._replace(cells=cells))
    return kept


def _has_numbers(row: Cells) -> bool:
    return any(map(looks_numeric, row.cells[1:]))


def _layouts(rows: list[Cells], width: int) -> list[str]:
    """The likeliest first, since its complaint is the one shown."""
    head = rows[: width + 8]
    full = [row.cells for row in head if len(row.cells) >= width - 1 and any(row.cells[1:])]
    down = {cells[0] for cells in full}
    if len(rows) <= width + LONGEST_PREAMBLE and any(
        all(top[1:])
        and len(top) == width
        and ((not top[0] and down & set(top[1:])) or _heads(top, full[i + 1 :]))
        for i, top in enumerate(full[:2])
    ):
        return ["labelled"]
    if any(edge_columns(row.cells) and not _has_numbers(row) for row in head):
        return ["edges", "labelled", "matrix"] if len(rows) <= width + 2 else ["edges"]
    last = rows[-1].cells
    matrices = ["matrix", "labelled"] if looks_numeric(last[0]) else ["labelled", "matrix"]
    fractions = (
        looks_numeric(cell) and not cell.lstrip("-").isdecimal()
        for row in head
        for cell in row.cells
    )
    if width not in (2, 3) or (width == 2 and any(fractions)):
        return matrices
    if len(rows) > LONGEST_PREAMBLE:
        return ["edges"]
    named_ends = len(last) > 1 and not looks_numeric(last[1]) and last[1] in down
    return ["edges", *matrices] if len(full) > width + 1 or named_ends else [*matrices, "edges"]


def _heads(top: list[str], below: list[list[str]]) -> bool:
    """Whether a row with a word in its corner has the labels of the rows below it."""
    named = not looks_numeric(top[0]) and len(top) > 2
    return named and sorted(top[1:]) == sorted(cells[0] for cells in below)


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
    corner = labelled and len(header.cells) == width
    counted = counted and not (corner and looks_numeric(header.cells[0]))
    headed = corner and (not header.cells[0] or _heads(header.cells, [row.cells for row in body]))
    has_header = bool(body) and (counted or names or headed)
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
    if rows_left <= size or (looks_numeric(filled[0]) and (len(filled) > 1 or size == 1)):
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
    "edges": edge_draft,
}
