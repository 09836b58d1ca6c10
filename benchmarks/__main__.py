"""Run every comparison and print a Markdown table. The status is 1 if exact answers differ."""

import argparse
import compileall
import subprocess
import sys
import time
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from benchmarks.measure import Measure, measure
from benchmarks.tools import STORM_METHODS

Row = tuple[str, str, Measure, str, str]
DIFFERS = "DIFFERS"
# The work, its problem and size, how exacthm is asked, and the peers.
COMPARISONS = [
    ("basic, N = 10⁴, d = N/2", "distances", 10**4, "exacthm", ["Storm"]),
    ("Its 10⁴ distances, as a chain", "distances", 10**4, "exacthm chain", ["Storm"]),
    ("60 distances, as a chain", "distances", 60, "exacthm chain", ["Storm", "SymPy", "PyDTMC"]),
    ("8 distances, as a chain", "distances", 8, "exacthm chain", ["SymPy", "PyDTMC"]),
    ("The 16-cube, shuffled", "cube", 16, "exacthm chain", ["Storm bisimulation"]),
    ("The same, from a file", "cube", 16, "exacthm file", ["Storm bisimulation file"]),
    (
        "Random, 256 states",
        "tangle",
        256,
        "exacthm chain",
        ["Storm", "FLINT dense", "SymPy", "PyDTMC"],
    ),
    ("Random, 2,000 states", "tangle", 2000, "exacthm chain", ["Storm", "FLINT dense", "PyDTMC"]),
    ("switch12, N = 7", "switch12", 7, "exacthm", ["Storm"]),
]


class Bench:
    def __init__(self, limit: float) -> None:
        self.limit = limit
        self._peers: dict[tuple[str, str, int], tuple[str, Measure]] = {}

    def peer(self, tool: str, problem: str, size: int) -> tuple[str, Measure]:
        """For Storm, the fastest of its exact methods."""
        if not tool.startswith("Storm"):
            return tool, measure(tool, problem, size, self.limit)
        if (tool, problem, size) not in self._peers:
            name, best = tool, None
            for method in STORM_METHODS:
                limit = (
                    min(self.limit, 2 * best.seconds + 1) if best and best.seconds else self.limit
                )
                found = measure(tool, problem, size, limit, method=method)
                if found.seconds and (not best or not best.seconds or found.seconds < best.seconds):
                    name, best = f"{tool.removesuffix(' file')} ({method.lower()})", found
                best = best or found
            self._peers[tool, problem, size] = name, best or Measure()
        return self._peers[tool, problem, size]

    def ratio(self, theirs: Measure, ours: Measure) -> str:
        if not ours.seconds or theirs.failure.startswith("failed"):
            return ""
        times = (theirs.seconds or self.limit) / ours.seconds
        return f"{'' if theirs.seconds else 'over '}{float(f'{times:.3g}'):,g}×"

    def exact(self, only: str) -> Iterator[Row]:
        for work, problem, size, tool, peers in COMPARISONS:
            if only in ("", problem):
                ours = measure(tool, problem, size, self.limit)
                yield work, "exacthm", ours, "", ""
                for name, theirs in (self.peer(peer, problem, size) for peer in peers):
                    yield "", name, theirs, self.ratio(theirs, ours), _agreement(theirs, ours)
        if only in ("", "switch12"):
            ours = measure("exacthm", "switch12", 501, self.limit)
            name, theirs = self.peer("Storm", "switch12", 11)
            yield "switch12, odd start", "exacthm, N = 501", ours, "", ""
            yield "", f"{name}, N = 11", theirs, self.ratio(theirs, ours), ""

    def growth(self) -> Iterator[Row]:
        small, large = (measure("exacthm", "distances", 10**n, self.limit) for n in (5, 6))
        yield "basic, d = N/2", "exacthm, N = 10⁵", small, "", ""
        yield "", "exacthm, N = 10⁶", large, self.ratio(large, small), ""

    def sampler(self) -> Iterator[Row]:
        tools = ("exacthm one core", "exacthm two cores", "QuantEcon")
        runs = [measure(tool, "cube", 10, self.limit) for tool in tools]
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
        compileall.compile_dir(Path(__file__).parents[1] / "exacthm", quiet=1)  # as pip does
        script = str(Path(sys.executable).with_name("exacthm"))
        commands = (
            [script, "hit", "basic", "-N", "10", "-d", "10"],
            [sys.executable, "-c", "import sympy"],
        )
        rounds = [list(map(_whole_process, commands)) for _ in range(11)]
        ours, theirs = (Measure(min(times)) for times in zip(*rounds, strict=True))
        yield "A whole process", "`exacthm hit basic -N 10 -d 10`", ours, "", ""
        yield "", "`import sympy`", theirs, self.ratio(theirs, ours), ""


def _whole_process(command: list[str]) -> float:
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began


def _agreement(theirs: Measure, ours: Measure) -> str:
    if not (theirs.rough and ours.rough):
        return ""
    if theirs.digest:
        return "equal" if theirs.digest == ours.digest else DIFFERS
    error = abs(Decimal(theirs.rough) / Decimal(ours.rough) - 1)
    return "a float, right to 9 digits" if error < 1e-9 else f"wrong: {float(theirs.rough):.3g}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=30, help="seconds for one call")
    groups = ["distances", "cube", "tangle", "switch12", "growth", "sampler", "start_up"]
    parser.add_argument("--only", choices=groups, default="")
    asked = parser.parse_args()
    bench, status = Bench(asked.limit), 0
    others = [getattr(bench, name)() for name in groups[4:] if asked.only in ("", name)]
    print("| Work | Tool | Seconds | Peak MB | Time over the first | Answer |\n" + "|---" * 6 + "|")
    for rows in (bench.exact(asked.only), *others):
        for work, tool, found, ratio, agreement in rows:
            seconds = found.failure or f"{found.seconds:.3g}"
            cells = work, tool, seconds, str(found.megabytes or ""), ratio, agreement
            print(f"| {' | '.join(cells)} |", flush=True)
            status |= agreement == DIFFERS or found.failure.startswith("failed")
    return status


if __name__ == "__main__":
    sys.exit(main())
