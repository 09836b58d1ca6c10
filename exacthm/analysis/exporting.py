"""Hand a question to a model checker."""

from dataclasses import dataclass
from pathlib import Path
from typing import Unpack

from exacthm.analysis.building import ModelLike
from exacthm.analysis.listing import full_chain, has_target, listed
from exacthm.analysis.request import UNIFORM, HitOptions, hit_request
from exacthm.formats.pictures import suffix_of
from exacthm.formats.prism import PRISM_SUFFIXES, QUERY, Exported
from exacthm.formats.report import Report, Result
from exacthm.formats.text_files import PathLike
from exacthm.limits import Task
from exacthm.solvers.chain import step


@dataclass(frozen=True, repr=False)
class Export(Result):
    """`query` is the property whose value, in the initial state, is the mean hitting time."""

    files: list[Path]
    query: str = QUERY
    notes: tuple[str, ...] = ()

    def report(self) -> Report:
        names = list(map(str, self.files))
        facts = [("wrote", ", ".join(names)), ("query", self.query)]
        return Report({"files": names, "query": self.query}, facts=facts)


def export(model: ModelLike, *, out: PathLike, **options: Unpack[HitOptions]) -> Export:
    """Write the full chain for PRISM or Storm: a .pm file, or a .tra with its .lab and .srew.

    The start and target are as in `hit`. With no start, the first state is the initial one.
    """
    suffix_of(out, PRISM_SUFFIXES)
    given = (options.get(name) is not None for name in ("d", "start", "moves"))
    started = any(given) or bool(options.get("returning"))
    request = hit_request(
        model, options if started else {**options, "start": UNIFORM}, whole=not started
    )
    if started or has_target(request):
        chain, start, targets = listed(request, Task.LIST)
    else:
        chain, start, targets = full_chain(request, Task.LIST)[1], {0: 1}, []
    labels, rows, size = chain.labels, chain.rows, len(chain.rows)
    first, counted = next(iter(start)), size
    if request.question.returning:
        labels, rows, first, counted = (
            [*labels, "start"],
            [*rows, step(start, rows)],
            size,
            size + 1,
        )
    elif started and len(start) > 1:
        labels, rows, first = [*labels, "start"], [*rows, start], size
    files, notes = Exported(labels, rows, first, targets, counted).write(out)
    return Export(files, notes=(*request.notes, *notes))
