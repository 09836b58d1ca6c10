"""Read a chain from a file. The content says which format it is in; failing that, the suffix."""

import gc
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from exacthm.errors import InputError, quoted
from exacthm.formats.chains import numbered
from exacthm.formats.chains.draft import NUMBERED, Draft, Reading, distinct
from exacthm.formats.chains.objects import graph_draft, matrix_cells, object_draft
from exacthm.formats.chains.tables import table_chain
from exacthm.formats.chains.workbooks import sheet_rows
from exacthm.formats.delimited import delimited_rows
from exacthm.formats.text_files import PathLike, decoded, is_file, naming, read_bytes, read_text
from exacthm.limits import Limits
from exacthm.models.explicit import ExplicitChain

_ZIP, _OLD_EXCEL, _GZIP = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b"
_CODE = (".py", ".pm", ".prism", ".pkl", ".pickle", ".npy", ".npz", ".mat", ".dot", ".gv")
_MATRIX_KEYS = ("rows", "matrix", "data", "transition_matrix", "transitions", "P")


@contextmanager
def _without_collection() -> Iterator[None]:
    """Reading makes millions of lists and no cycles, and the collector would double its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collection()
def read_chain(path: PathLike, reading: Reading) -> ExplicitChain:
    data, title, suffix = read_bytes(path), Path(path).name, Path(path).suffix.lower()
    notes: list[str] = []
    binary = data.startswith((_ZIP, _OLD_EXCEL, _GZIP)) or suffix in _CODE
    text = "" if binary else decoded(data, path, notes, reading.encoding)
    with naming(path):
        if suffix in _CODE or data.startswith((_OLD_EXCEL, _GZIP)):
            raise InputError("this format is not read; use CSV, xlsx, JSON, .mtx, GraphML or .tra")
        if reading.sheet is not None and not binary:
            raise InputError("--sheet is for xlsx workbooks")
        if binary:
            chain = table_chain(sheet_rows(data, reading.sheet), title, reading)
        elif (draft := _structured(text, Path(path), reading)) is not None:
            chain = draft.checked(title, reading)
        else:
            chain = table_chain(delimited_rows(text), title, reading)
    chain.notes = (*notes, *chain.notes)
    return chain


def _structured(text: str, path: Path, reading: Reading) -> Draft | None:
    opening, suffix, limits = text[:2000].lstrip().lower(), path.suffix.lower(), reading.limits
    if opening.startswith("%%matrixmarket") or suffix in (".mtx", ".mm"):
        return numbered.matrix_market(text, limits)
    if opening.startswith(("<?xml", "<graphml")) or suffix == ".graphml":
        return _graphml(text, limits)
    if re.match(r'\[\s*\[|\{\s*"', opening) or suffix == ".json":
        return _json(text, limits)
    if re.match(r"\S+ \S+ \{.*\}\n", opening):
        raise InputError("its edges carry Python's dictionaries; save with write_weighted_edgelist")
    if suffix != ".tra":
        return None
    draft = numbered.transitions(text, limits)
    if is_file(beside := path.with_suffix(".lab")):
        with naming(beside):
            draft.groups = numbered.label_sets(read_text(beside, draft.notes), len(draft.labels))
    return draft


def _json(text: str, limits: Limits) -> Draft:
    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        distinct(key for key, _ in pairs)
        return dict(pairs)

    try:
        given = json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=record
        )
    except json.JSONDecodeError as error:
        raise InputError(f"it is not JSON: {error}") from None
    except RecursionError:
        raise InputError("it is nested too deeply to be a chain") from None
    if isinstance(given, list):
        draft = object_draft(given, limits)
    elif not isinstance(given, dict):
        raise InputError("it holds no matrix")
    elif all(isinstance(law, dict) for law in given.values()):
        return object_draft(given, limits)
    else:
        key = next((name for name in _MATRIX_KEYS if isinstance(given.get(name), list)), None)
        if key is None:
            raise InputError(
                "it has no list under 'rows' or 'matrix', nor a mapping for each state"
            )
        down = _labels(given, "states", "labels", "index")
        draft = Draft.of_matrix(matrix_cells(given[key]), limits, down, _labels(given, "columns"))
    draft.notes += [NUMBERED] * draft.numbered
    return draft


def _labels(given: dict[str, Any], *keys: str) -> list[str] | None:
    labels = next((given[key] for key in keys if key in given), None)
    if labels is not None and not (
        isinstance(labels, list) and all(isinstance(x, str) for x in labels)
    ):
        raise InputError(f"its labels, {quoted(labels)}, are not a list of names")
    return labels


def _graphml(text: str, limits: Limits) -> Draft:
    import networkx as nx

    if "<!ENTITY" in text:
        raise InputError("it declares XML entities, which are not expanded")
    try:
        graph = nx.parse_graphml(re.sub(r"^\s*<\?xml[^>]*>", "", text), force_multigraph=True)
    except Exception as error:  # NetworkX lets every kind through from a damaged file
        raise InputError(f"it is not GraphML: {quoted(error, 80)}") from None
    # igraph and yEd number the nodes, and keep their names as data.
    named = (nx.get_node_attributes(graph, key) for key in ("name", "label"))
    names = next((n for n in named if len(set(n.values())) == len(graph)), None)
    return graph_draft(graph, limits, names)
