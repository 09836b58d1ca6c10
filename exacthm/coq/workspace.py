"""A scratch folder in which Coq compiles modules, several at a time, the library through a cache."""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from graphlib import TopologicalSorter
from pathlib import Path
from typing import NamedTuple

from exacthm.coq import cache, library
from exacthm.coq.installation import installation
from exacthm.coq.processes import Ended, Processes
from exacthm.errors import LimitError
from exacthm.formats.interrupts import Tidying
from exacthm.limits import check_time_limit
from exacthm.progress import with_progress
from exacthm.wording import option

EXPORTED, PROJECT = "Exported", "_CoqProject"
_LOAD_PATH = ("-Q", library.ROOT, library.ROOT, "-Q", EXPORTED, EXPORTED)
_QUIET = "-notation-overridden,-ambiguous-paths,-redundant-canonical-projection"
_WORKERS = min(os.cpu_count() or 1, 4)  # each may take a gigabyte
_LIBRARY_SECONDS = 900
# Coq reports these as it does a false proof, though they say nothing of the proof.
_BREAKDOWN = re.compile(
    r"^Error:\s+(Out of memory|Stack overflow|Anomaly|System error|User interrupt)", re.M
)
_PLACE = re.compile(r'^File "\./(.*?)", line (\d+)', re.M)


class Outcome(NamedTuple):
    """What Coq printed; after a failure, one line on the cause."""

    ok: bool
    output: str


@contextmanager
def _scratch_work() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise LimitError(
            f"Coq's scratch folder cannot be used ({error.strerror})",
            "set TMPDIR to a folder with room in it",
        ) from None


class Workspace:
    """An outcome is about an exported text alone. Any other failure is raised as an error."""

    def __init__(self, folder: Path, seconds: float) -> None:
        self.folder, self.seconds = folder, seconds
        self.processes = Processes(folder)
        self.coq = installation(self.processes)
        self.texts = library.sources_for(self.coq.mathcomp_major)
        self.outcomes: dict[str, Outcome] = {}  # each module after those that it requires
        self.pool = ThreadPoolExecutor(_WORKERS)
        for root in (library.ROOT, EXPORTED):
            (folder / root).mkdir()

    def add(self, kind: str, text: str) -> str:
        """The name of a new module. Equal texts are one module, and so are compiled once."""
        module = f"{EXPORTED}.{kind}_{library.digest(text)[:12]}"
        self.texts[module] = text
        return module

    def compile(self, modules: Iterable[str]) -> None:
        """These and all that they require. The results go into `outcomes`."""
        graph: dict[str, list[str]] = {}
        waiting = list(modules)
        while waiting:
            if (module := waiting.pop()) not in graph and module not in self.outcomes:
                needs = self._requires(module)
                graph[module] = [need for need in needs if need not in self.outcomes]
                waiting += needs
        for module, outcome in with_progress(self._in_order(graph), len(graph), "running Coq"):
            self.outcomes[module] = outcome

    def recheck(self) -> Outcome:
        """Run coqchk, Coq's separate checker, on all that was compiled. It takes MathComp as read."""
        modules = [module for module, outcome in self.outcomes.items() if outcome.ok]
        modules.sort(key=lambda module: self._path(module, ".vo").stat().st_size)
        count = 4 * _WORKERS
        shares = [modules[i::count] for i in range(min(count, len(modules)))]

        def checked(share: Sequence[str]) -> Outcome:
            chosen = [word for module in share for word in ("-norec", module)]
            command = ["coqchk", "-silent", *_LOAD_PATH, *chosen]
            ended = self.processes.run(command, _LIBRARY_SECONDS)
            return Outcome(True, "") if ended.status == 0 else Outcome(False, _cause(ended))

        outcomes = with_progress(self.pool.map(checked, shares), len(shares), "running coqchk")
        return min(outcomes, default=Outcome(True, ""))

    def used(self, out: Path) -> dict[Path, str]:
        """The sources that were used, with a project file that lists them in order."""
        files = {module: f"{module.replace('.', '/')}.v" for module in self.outcomes}
        lines = [" ".join(_LOAD_PATH), f"-arg -w -arg {_QUIET}", *files.values()]
        project = {out / PROJECT: "\n".join(lines) + "\n"}
        return project | {out / file: self.texts[module] for module, file in files.items()}

    def close(self) -> None:
        self.processes.stop()
        self.pool.shutdown(cancel_futures=True)

    def _requires(self, module: str) -> list[str]:
        return [name for name in library.required(self.texts[module]) if name in self.texts]

    def _path(self, module: str, suffix: str) -> Path:
        return self.folder / (module.replace(".", "/") + suffix)

    def _in_order(self, graph: dict[str, list[str]]) -> Iterator[tuple[str, Outcome]]:
        order = TopologicalSorter(graph)
        order.prepare()
        started: dict[Future[Outcome], str] = {}
        while order.is_active():
            started |= {self.pool.submit(self._built, m): m for m in order.get_ready()}
            for future in wait(started, return_when=FIRST_COMPLETED).done:
                module = started.pop(future)
                yield module, future.result()
                order.done(module)

    @_scratch_work()
    def _built(self, module: str) -> Outcome:
        for need in self._requires(module):
            if not self.outcomes[need].ok:
                return self.outcomes[need]
        compiled = self._path(module, ".vo")
        compiled.parent.mkdir(exist_ok=True)
        if module not in library.sources():
            return self._judged(module, self._coqc(module, self.seconds))
        entry = self._entry(module)
        if (cached := cache.fetch(entry)) is not None:
            compiled.write_bytes(cached)
        elif (ended := self._coqc(module, _LIBRARY_SECONDS)).status == 0 and compiled.exists():
            cache.store(entry, compiled.read_bytes())
        else:
            raise self.coq.fault(_cause(ended))
        return Outcome(True, "")

    def _entry(self, module: str) -> str:
        """Its name in the cache: after everything that went into it, so it is never stale."""
        inputs = (self._path(need, ".vo").read_bytes() for need in self._requires(module))
        hashes = (hashlib.sha256(data).hexdigest() for data in inputs)
        key = library.digest(self.coq.fingerprint, self.texts[module], *hashes)
        return f"{module}-{key[:24]}.vo"

    def _coqc(self, module: str, seconds: float) -> Ended:
        """Raises unless Coq gave its word on the file, or the time ran out."""
        source = self._path(module, ".v")
        source.write_text(self.texts[module], "utf-8")
        file = str(source.relative_to(self.folder))
        ended = self.processes.run(
            ["coqc", "-q", "-noglob", "-w", _QUIET, *_LOAD_PATH, file], seconds
        )
        if ended.status not in (None, 0, 1) or (ended.status and _BREAKDOWN.search(ended.errors)):
            raise LimitError(
                f"Coq gave no verdict on {file} ({_cause(ended)})",
                "see that it has a gigabyte of memory for each core, and room on the disk",
            )
        return ended

    def _judged(self, module: str, ended: Ended) -> Outcome:
        if ended.status == 0:
            return Outcome(True, ended.output)
        if ended.status is None:
            limit = f"{self.seconds:g} s (see {option('time_limit')})"
            return Outcome(False, f"Coq stopped at its limit of {limit}")
        places = _PLACE.findall(ended.errors)
        lines = enumerate(self.texts[module].split("\n"), 1)
        loading = {str(number) for number, line in lines if line.startswith("From ")}
        if not places or places[-1][1] in loading:
            raise self.coq.fault(_cause(ended))  # it did not get as far as the proof
        return Outcome(False, _cause(ended))


def _cause(ended: Ended) -> str:
    """Coq's last message, which is the error, on one short line."""
    if ended.status is None:
        return "it ran out of time"
    if ended.status < 0 and "Fatal error" not in ended.errors:
        return f"it was ended by signal {-ended.status}"
    places = _PLACE.findall(ended.errors)
    message = " ".join(ended.errors.rpartition("Error:")[2].split())
    message = message if len(message) <= 200 else f"{message[:100]} … {message[-90:]}"
    message = message or f"it ended with status {ended.status}"
    return f"{places[-1][0]}, line {places[-1][1]}: {message}" if places else message


@contextmanager
def workspace(seconds: float) -> Iterator[Workspace]:
    """Coq gets `seconds` for each file outside the library. Nothing outlives the block."""
    check_time_limit(seconds, below=1e6)
    with Tidying() as stack:
        with _scratch_work():
            remove = partial(shutil.rmtree, ignore_errors=True)
            folder = stack.own(lambda: Path(tempfile.mkdtemp(prefix="exacthm-")), remove)
            opened = Workspace(folder, seconds)
            stack.callback(opened.close)
        yield opened
