"""Run every comparison and print Markdown tables. The status is 1 if exact answers differ."""

import argparse
import compileall
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from benchmarks import (
    drn_files,
    families,
    formulas,
    programs,
    protocols,
    shapes,
    storm,
    trials,
    untouched,
)
from benchmarks.chains import written
from benchmarks.measure import (
    DIFFERS,
    PATIENT,
    Measure,
    agreement,
    figure,
    in_turns,
    measure,
    times,
    whole_process,
)
from benchmarks.questions import Question, described
from benchmarks.storm_search import Memory

Row = tuple[str, str, Measure, str, str]
# The work, its problem and size, how exacthm is asked, and the peers.
COMPARISONS = [
    ("basic, N = 10⁴, d = N/2", "distances", 10**4, "exacthm", ["Storm"]),
    ("Its 10⁴ distances, as a chain", "distances", 10**4, "exacthm chain", ["Storm"]),
    ("60 distances, as a chain", "distances", 60, "exacthm chain", ["Storm", "SymPy", "PyDTMC"]),
    ("8 distances, as a chain", "distances", 8, "exacthm chain", ["SymPy", "PyDTMC"]),
    ("The 16-cube, shuffled", "cube", 16, "exacthm chain", ["Storm"]),
    ("The same, from a DRN file", "cube", 16, "exacthm drn", ["Storm drn"]),
    ("The same, from a CSV file", "cube", 16, "exacthm file", ["Storm drn"]),
    (
        "Random, 256 states",
        "tangle",
        256,
        "exacthm chain",
        ["Storm", "FLINT dense", "SymPy", "PyDTMC"],
    ),
    ("Random, 2,000 states", "tangle", 2000, "exacthm chain", ["Storm", "FLINT dense", "PyDTMC"]),
    ("A 20×20 grid", "grid", 20, "exacthm chain", ["Storm"]),
    ("switch12, N = 7", "switch12", 7, "exacthm", ["Storm"]),
]
# The work, its problem and size, how exacthm is asked, and the seconds aimed at.
GOALS = [
    ("A 120×120 grid, exact", "grid", 120, "exacthm chain", 60),
    ("The same, with random weights", "rough_grid", 120, "exacthm chain", 60),
    ("The same, drifting away from the target", "sloping_grid", 120, "exacthm chain", 60),
    ("(1+1) EA on OneMax, certified, N = 1,000", "onemax", 1000, "exacthm certified", 2),
    ("The same, N = 10,000", "onemax", 10_000, "exacthm certified", 60),
    ("Wright–Fisher fixation, certified, N = 50", "fixation", 50, "exacthm certified", 1),
    ("The same, N = 1,000", "fixation", 1000, "exacthm certified", 60),
    (
        "A 120×120 grid with times past 10³⁰, certified",
        "sloping_grid",
        120,
        "exacthm certified",
        60,
    ),
    ("`hit dna` on two codons, exact", "codons", 2, "exacthm", 5),
]
# The work, the generator of its file and the sizes, and the seconds aimed at, in under a gigabyte.
FILE_GOALS = [
    ("100,000 states in a row, stepping down 1 or 2", shapes.descent, (100_000,), 60),
    ("300,001 states in a row of two-state components", shapes.ladder, (150_000,), 60),
    ("50,001 states in layers, with ten restarts", shapes.layers, (100, 500, 10), 1),
    ("Tandem queues of 31, long-run mean", shapes.tandem, (31,), 1),
    ("Tandem queues of 63, long-run mean", shapes.tandem, (63,), 10),
]
GENERATED = {"files": protocols, "shapes": shapes, "untouched": untouched}
PEERS = ["distances", "cube", "tangle", "grid", "switch12", "growth", "sampler", "start_up"]
_SAMPLER_TURNS = 4


class Bench:
    def __init__(self, limit: float) -> None:
        self.limit = limit
        self._peers: dict[tuple[str, str, int], tuple[str, Measure]] = {}

    def peer(self, tool: str, problem: str, size: int) -> tuple[str, Measure]:
        """For Storm, the fastest of its exact methods."""
        if not tool.startswith("Storm"):
            return tool, measure(tool, problem, size, self.limit)
        if (tool, problem, size) not in self._peers:
            name, best, limit = "Storm", None, self.limit
            ways = storm.candidates(Question())
            if problem in ("distances", "tangle", "grid"):  # nothing lumps, so one try will do
                ways = ["strong+eigen", *(way for way in ways if "+" not in way)]
            for way in ways:
                found = measure(tool, problem, size, limit, way=way)
                if found.seconds and (not best or not best.seconds or found.seconds < best.seconds):
                    name, best = f"Storm ({way})", found
                    limit = min(limit, 1.2 * found.seconds + 1)
                best = best or found
            self._peers[tool, problem, size] = name, best or Measure()
        return self._peers[tool, problem, size]

    def ratio(self, theirs: Measure, ours: Measure) -> str:
        if not ours.seconds or theirs.has_failed:
            return ""
        return "over " * (not theirs.seconds) + times((theirs.seconds or self.limit) / ours.seconds)

    def exact(self, groups: Sequence[str]) -> Iterator[Row]:
        for work, problem, size, tool, peers in COMPARISONS:
            if problem in groups:
                ours = measure(tool, problem, size, self.limit)
                yield work, "exacthm", ours, "", ""
                for name, theirs in (self.peer(peer, problem, size) for peer in peers):
                    yield "", name, theirs, self.ratio(theirs, ours), agreement(theirs, ours)
        if "switch12" in groups:
            ours = measure("exacthm", "switch12", 501, self.limit)
            name, theirs = self.peer("Storm", "switch12", 11)
            yield "switch12, odd start", "exacthm, N = 501", ours, "", ""
            yield "", f"{name}, N = 11", theirs, self.ratio(theirs, ours), ""

    def growth(self) -> Iterator[Row]:
        small, large = (measure("exacthm", "distances", 10**n, self.limit, PATIENT) for n in (5, 6))
        yield "basic, d = N/2", "exacthm, N = 10⁵", small, "", ""
        yield "", "exacthm, N = 10⁶", large, self.ratio(large, small), ""

    def _best(self, runs: Sequence[Measure]) -> Measure:
        """The fastest, unless one crashed: a good turn must not hide that."""
        crashed = [run for run in runs if run.has_failed]
        return min(crashed or runs, key=lambda run: run.seconds or self.limit)

    def sampler(self) -> Iterator[Row]:
        tools = ("exacthm one core", "exacthm two cores", "QuantEcon")
        # Several turns, since a spell of load on either core can outlast one.
        turns = in_turns(
            lambda tool: measure(tool, "cube", 10, self.limit, PATIENT), tools, _SAMPLER_TURNS
        )
        runs = [self._best(own) for own in turns]
        each = [
            Measure(
                run.seconds and 1e9 * run.seconds / float(run.rough or 1),
                run.megabytes,
                failure=run.failure,
            )
            for run in runs
        ]
        yield "10⁹ sampled steps, N = 10", "exacthm, one core", each[0], "", ""
        yield "", "exacthm, two cores", each[1], self.ratio(each[1], each[0]), ""
        yield "", "QuantEcon", each[2], self.ratio(each[2], each[0]), ""

    def start_up(self) -> Iterator[Row]:
        commands = (
            [sys.executable, "-m", "exacthm", "hit", "basic", "-N", "10", "-d", "10"],
            [sys.executable, "-c", "import sympy"],
        )
        ours, theirs = whole_process(commands, 11)
        yield "A whole process", "`exacthm hit basic -N 10 -d 10`", ours, "", ""
        yield "", "`import sympy`", theirs, self.ratio(theirs, ours), ""

    def beside_peers(self, groups: Sequence[str]) -> Iterator[Sequence[str]]:
        others = (getattr(self, name)() for name in groups if hasattr(self, name))
        for rows in (self.exact(groups), *others):
            for work, tool, found, *judged in rows:
                yield work, tool, *_cost(found), *judged

    def goals(self) -> Iterator[Sequence[str]]:
        for work, problem, size, tool, goal in GOALS:
            found = measure(tool, problem, size, max(self.limit, 2 * goal))
            met = "met" if found.seconds and found.seconds <= goal else "missed"
            yield work, *_cost(found), f"{goal} s, {met}"

    def file_goals(self, folder: Path) -> Iterator[Sequence[str]]:
        for work, make, sizes, goal in FILE_GOALS:
            path = written(folder, make, sizes)
            limit, question = max(self.limit, 2 * goal), described(path).question
            found = measure("exacthm drn", str(path), 0, limit, question=question)
            met = found.seconds and found.seconds <= goal and found.megabytes < 1024
            yield work, *_cost(found), f"{goal} s and 1 GB, {'met' if met else 'missed'}"


def _cost(found: Measure) -> tuple[str, str]:
    return found.failure or figure(found.seconds or 0), str(found.megabytes or "")


def _printed(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> bool:
    """Whether all went well."""
    print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    well = True
    for cells in rows:
        print(f"| {' | '.join(cells)} |", flush=True)
        well &= not any(cell.startswith((DIFFERS, "failed")) for cell in cells)
    print()
    return well


def main() -> int:
    everything = [*GENERATED, "scaling", "file_goals", "goals", "formulas", *PEERS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=everything, nargs="+")
    parser.add_argument("--limit", type=float, default=30, help="processor seconds for one call")
    parser.add_argument(
        "--chains",
        type=Path,
        metavar="FOLDER",
        help="compare on these DRN files; benchmarks/questions.py says what each is asked",
    )
    parser.add_argument(
        "--programs",
        type=Path,
        metavar="FOLDER",
        help="check and time the programs that FOLDER/references.json lists",
    )
    parser.add_argument(
        "--formulas",
        type=Path,
        nargs="+",
        metavar="FOLDER",
        help="time the formulas and proofs of those programs in FOLDER that benchmarks/families.py lists",
    )
    parser.add_argument(
        "--seeds",
        type=int,
        nargs=2,
        metavar=("FIRST", "LAST"),
        help="hold these random programs' formulas against exact solves, and count those proved",
    )
    parser.add_argument(
        "--remember", type=Path, metavar="FILE", help="keep Storm's figures for files here"
    )
    parser.add_argument(
        "--remeasure", action="store_true", help="time each remembered best method again"
    )
    asked = parser.parse_args()
    is_chosen = asked.chains or asked.programs or asked.formulas or asked.seeds
    groups = asked.only or ([] if is_chosen else everything)
    given = asked.chains and sorted([*asked.chains.glob("*.drn"), *asked.chains.glob("*.drn.gz")])
    if given == []:
        parser.error(f"there is no .drn or .drn.gz file in {asked.chains}")
    if asked.formulas and not any(families.questions(asked.formulas)):
        parser.error("--formulas finds none of the programs that benchmarks/families.py lists")
    if asked.seeds and asked.seeds[0] > asked.seeds[1]:
        parser.error("--seeds needs the smaller seed first")
    if asked.remeasure and not asked.remember:
        parser.error("--remeasure needs --remember")
    compileall.compile_dir(Path(__file__).parents[1] / "exacthm", quiet=1)  # as pip does
    bench, memory, well = Bench(asked.limit), Memory(asked.remember, asked.remeasure), True
    goal_headings = "Work", "Seconds", "Peak MB", "Goal"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tables = [[drn_files.unzipped(path.absolute(), folder) for path in given]] if given else []
        for group in (GENERATED[name] for name in groups if name in GENERATED):
            tables.append([written(folder, make, sizes) for make, sizes in group.SIZES.items()])
        for paths in tables:
            well &= _printed(drn_files.COMPARED, drn_files.compared(paths, asked.limit, memory))
        if "scaling" in groups:
            well &= _printed(drn_files.SCALED, drn_files.scaled(folder, asked.limit))
        if "file_goals" in groups:
            well &= _printed(goal_headings, bench.file_goals(folder))
    if asked.programs:
        references = programs.references(asked.programs.absolute())
        well &= _printed(programs.HEADINGS, programs.reproduced(references))
        timed = drn_files.beside_storm(programs.cases(references), asked.limit, memory)
        well &= _printed(drn_files.COMPARED, timed)
    if asked.formulas:
        well &= _printed(families.HEADINGS, families.rows(asked.formulas, asked.limit))
    if asked.seeds:
        first, last = asked.seeds
        well &= _printed(trials.HEADINGS, trials.shares(range(first, last + 1), asked.limit))
    if "goals" in groups:
        well &= _printed(goal_headings, bench.goals())
    if "formulas" in groups:
        _printed(formulas.HEADINGS, formulas.rows())
    if chosen := [name for name in PEERS if name in groups]:
        headings = "Work", "Tool", "Seconds", "Peak MB", "Time over the first", "Answer"
        well &= _printed(headings, bench.beside_peers(chosen))
    return 0 if well else 1


if __name__ == "__main__":
    sys.exit(main())
