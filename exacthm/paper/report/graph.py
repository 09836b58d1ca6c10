"""Which claims each proof uses, as a diagram. Only the Markdown can draw it."""

import re
from collections.abc import Iterator

from exacthm.formats.pages import Block
from exacthm.ledger.record import Record
from exacthm.ledger.report.standing import caveat, is_proved, standing
from exacthm.paper.claims import CLAIMS
from exacthm.paper.report.contents import PaperContents, cited_by, original
from exacthm.paper.verifying.claim import title

_COLOURS = {
    "proved": "#9fdcc6",
    "checked": "#b5dcf5",
    "consistent": "#f5eeb0",
    "refuted": "#f3b48c",
    "open": "#dddddd",
}
_LEGEND = (
    "An arrow leads from a claim to one whose proof uses it, and a dotted arrow to its correction."
)


def graph_section(contents: PaperContents) -> list[Block]:
    return [Block("heading", "Dependencies", 2), Block("paragraph", _LEGEND), _graph(contents)]


def _rests_on(id: str) -> Iterator[str]:
    """The listed claims that a proof uses, looking through its lemmas."""
    for name in cited_by(id):
        if name in CLAIMS:
            yield from [name] if CLAIMS[name].listed else _rests_on(name)


def _graph(contents: PaperContents) -> Block:
    records = [record for id, record in contents.records.items() if original(id) == id]
    edges = [
        (original(used), "-->", record.id)
        for record in records
        if record.status == "proved"
        for used in _rests_on(record.id)
    ]
    edges += [
        (record.id, "-.->", record.claim.correction)
        for record in records
        if record.status == "refuted" and record.claim.correction
    ]
    shown = {id for first, _, second in edges for id in (first, second)}
    node = {id: f"n{i}" for i, id in enumerate(contents.records)}
    lines = [f"{node[r.id]}{_box(r, contents)}" for r in records if r.id in shown]
    lines += [f"{node[a]} {arrow} {node[b]}" for a, arrow, b in dict.fromkeys(edges)]
    lines += [f"classDef {status} fill:{colour},color:#000" for status, colour in _COLOURS.items()]
    return Block("diagram", "\n  ".join(["flowchart LR", *lines]))


def _box(record: Record, contents: PaperContents) -> str:
    words = re.sub(r"\[\[.*?\||\]\]|\$", "", standing(record) + caveat(record.id, contents))
    colour = "proved" if is_proved(record) else record.status
    return f'["{title(record.id)}: {words}"]:::{colour}'
