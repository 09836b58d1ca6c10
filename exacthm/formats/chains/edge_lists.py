"""A table with one edge on each row."""

import re
from collections.abc import Sequence

from exacthm.errors import InputError, quoted
from exacthm.formats.chains.draft import Draft
from exacthm.formats.delimited import Cells, looks_numeric
from exacthm.limits import Limits
from exacthm.models.explicit import normal_label

LONGEST_PREAMBLE = 100
# Words in a heading, the surest first.
_FROM = ("from", "source", "src", "origin", "previous", "current", "old", "start", "var1", "state")
_TO = ("to", "target", "dst", "dest", "destination", "next", "new", "end", "var2")
_WEIGHT = ("probability", "prob", "p", "weight", "value", "count", "freq", "frequency", "n")
_NO_WEIGHT = {"", "id", "index", "key", "label", "name", "type"}


def edge_columns(header: Sequence[str]) -> list[int] | None:
    """The columns of an edge's two ends and its weight, if this header names them."""
    spaced = (re.sub("(?<=[a-z])(?=[A-Z])", " ", cell).lower() for cell in header)
    words = [set(re.findall("[a-z0-9]+", cell)) for cell in spaced]
    places: list[int] = []
    for role in (_TO, _FROM, _WEIGHT):
        found = (
            i for word in role for i, own in enumerate(words) if word in own and i not in places
        )
        places.append(next(found, -1))
    end, source, weight = places
    if -1 in (end, source):
        return None
    spare = [
        i for i, cell in enumerate(header) if cell.lower() not in _NO_WEIGHT and i not in places
    ]
    if weight == -1 and len(spare) > 1:
        return None
    return [source, end, *(spare if weight == -1 else [weight])]


def edge_draft(rows: list[Cells], width: int, limits: Limits) -> Draft:
    skip, places, notes = _preamble(rows, width)
    body, needed = rows[skip:], max(places)
    for line, cells, _ in body:
        if not needed < len(cells) <= width or not (cells[places[0]] and cells[places[1]]):
            raise InputError(
                f"line {line}, {quoted(', '.join(cells))}, is ragged: an edge is "
                + ", ".join(("from", "to", "probability")[: len(places)])
            )
        if width > len(places) and "undirected" in map(str.lower, cells):
            raise InputError(
                f"line {line} is an undirected edge; list it both ways, or use GraphML"
            )
    sources, ends, *weights = ([row.cells[place] for row in body] for place in places)
    if not "".join(sources + ends).isascii():
        sources, ends = list(map(normal_label, sources)), list(map(normal_label, ends))
    edges = zip(sources, ends, weights[0] if weights else ["1"] * len(body), strict=True)
    draft = Draft.of_edges(edges, limits)
    draft.unweighted, draft.notes = not weights, notes
    return draft


def _preamble(rows: list[Cells], width: int) -> tuple[int, Sequence[int], list[str]]:
    """How many rows come before the first edge, the columns to use, and a note if those are a guess."""
    for i, row in enumerate(rows[: min(LONGEST_PREAMBLE, len(rows) - 1)]):
        places = edge_columns(row.cells)
        if places and not any(map(looks_numeric, row.cells)):
            source, end = places[:2]
            later = (r.cells[source] for r in rows[i + 1 :] if len(r.cells) > source)
            if row.cells[end] not in later:
                return i + 1, places, []
    first = next(
        (i for i in range(min(LONGEST_PREAMBLE, len(rows))) if _is_edge(rows, i, width)), None
    )
    if first is None:
        raise InputError("it has no edges")
    notes = []
    if first and len(rows[first - 1].cells) == width:
        header = rows[first - 1].cells
        notes.append(
            f"the columns {quoted(header[0])} and {quoted(header[1])} are taken as from and to"
        )
    return first, range(min(max(width, 2), 3)), notes


def _is_edge(rows: list[Cells], i: int, width: int) -> bool:
    """A title or a header names no state, and has no number where a weight would be."""
    cells = rows[i].cells
    if len(cells) == width and any(map(looks_numeric, cells)):
        return True
    names = set(cells[:2])
    if not 1 < len(cells) <= width:
        return False
    return len(names) == 1 or any(not names.isdisjoint(row.cells[:2]) for row in rows[i + 1 :])
