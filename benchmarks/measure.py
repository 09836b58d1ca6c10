"""Time one tool on one problem, in a process of its own."""

import hashlib
import json
import resource
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from benchmarks.tools import TOOLS

_WARM_UP_SIZE, _MOST_REPEATS, _ENOUGH_SECONDS, _SET_UP_SECONDS = 5, 15, 12, 120


@dataclass(frozen=True)
class Measure:
    """`digest` stands for the exact answer, and `rough` is its first digits, or a peer's float."""

    seconds: float | None = None
    megabytes: int | None = None
    digest: str | None = None
    rough: str | None = None
    failure: str = ""


def measure(tool: str, problem: str, size: int, limit: float, **options: str) -> Measure:
    job = json.dumps([tool, problem, size, limit, options])
    try:
        done = subprocess.run(
            [sys.executable, "-m", __name__, job],
            capture_output=True,
            text=True,
            cwd=Path(__file__).parents[1],
            timeout=2 * limit + _SET_UP_SECONDS,
        )
    except subprocess.TimeoutExpired:
        return Measure(failure="failed: too slow to set up")
    if done.returncode == -signal.SIGALRM:
        return Measure(failure=f"over {limit:g} s")
    if done.returncode:
        return Measure(failure="failed: " + (done.stderr.splitlines() or ["killed"])[-1][:80])
    return Measure(**json.loads(done.stdout.splitlines()[-1]))


def _run(tool: str, problem: str, size: int, limit: float, options: dict[str, str]) -> None:
    if tool in ("exacthm chain", "exacthm file"):
        import exacthm.solvers.array_lumping  # noqa: F401  (a small problem would not import it)
    TOOLS[tool](problem, _WARM_UP_SIZE, **options)()
    times: list[float] = []
    while len(times) < _MOST_REPEATS and sum(times) < _ENOUGH_SECONDS:
        call = TOOLS[tool](problem, size, **options)  # built afresh, so nothing is remembered
        signal.setitimer(signal.ITIMER_REAL, limit)
        began = time.perf_counter()
        answer = call()
        times.append(time.perf_counter() - began)
        signal.setitimer(signal.ITIMER_REAL, 0)
        del call
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    found = {
        "seconds": min(times),
        "megabytes": peak >> (20 if sys.platform == "darwin" else 10),
    }
    print(json.dumps(found | _described(answer)))


def _described(answer: object) -> dict[str, str]:
    if isinstance(answer, float):
        return {"rough": repr(answer)}
    from flint import arb, fmpq

    sys.set_int_max_str_digits(0)
    value = fmpq(str(answer).replace("(", "").replace(")", ""))
    digest = hashlib.sha256(str(value).encode()).hexdigest()
    return {"digest": digest, "rough": arb(value).str(14, radius=False)}


if __name__ == "__main__":
    _run(*json.loads(sys.argv[1]))
