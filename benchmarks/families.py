"""Time the formula of each program with open constants, its proof, and Coq: each a whole command."""

import json
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

HEADINGS = "Program", "Question", "Seconds", "Evidence", "With a certificate", "Coq", "Its seconds"
QUESTIONS = [
    ("heads.prism", "hit --to done"),
    ("ruin.prism", "hit --to done --cost area"),
    ("three-players.prism", "hit --to done"),
    ("series.prism", "hit --to done"),
    ("pills.prism", "expect --to done --of small"),
    ("coalescent.prism", "hit --to done"),
    ("coalescent.prism", "hit --to done --cost length"),
    ("probes.prism", "reach --to done"),
    ("cover.prism", "hit --to done"),
    ("strides.prism", "reach --to done"),
    ("lollipop.prism", "hit --to done"),
    ("urn.prism", "expect --to done --of red**2"),
    ("haddad-monmege.pm", "hit --to Done"),
    ("haddad-monmege.pm", "reach --to Target"),
    ("brp.prism", "reach --to s=5"),
]


def questions(folders: Sequence[Path]) -> Iterator[tuple[Path, str]]:
    for name, asked in QUESTIONS:
        yield from ((folder / name, asked) for folder in folders if (folder / name).exists())


def _timed(*arguments: object) -> tuple[str, subprocess.CompletedProcess[str]]:
    command = [sys.executable, "-m", "exacthm", *map(str, arguments), "--format", "json"]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    return f"{time.perf_counter() - start:.1f}", done


def _cause(done: subprocess.CompletedProcess[str]) -> str:
    said = (done.stderr or done.stdout).strip().splitlines() or ["killed"]
    return said[-1].removeprefix("error: ").replace("|", r"\|")[:100]


def _by_coq(certificate: Path) -> tuple[str, str]:
    if shutil.which("coqc") is None:
        return "not installed", ""
    seconds, done = _timed("check", certificate, "--coq")
    if not done.stdout:
        return f"failed: {_cause(done)}", seconds
    (checked,) = json.loads(done.stdout)["certificates"]
    return checked["kernel"], seconds


def _cells(path: Path, asked: str, limit: float, certificate: Path) -> Sequence[str]:
    command, *flags = shlex.split(asked)
    arguments = command, path, *flags, "--time-limit", limit
    seconds, done = _timed(*arguments)
    if done.returncode:
        return seconds, f"failed: {_cause(done)}", "", "", ""
    evidence = json.loads(done.stdout)["evidence"]
    proving, done = _timed(*arguments, "--certificate", certificate)
    if done.returncode:
        return seconds, evidence, f"none: {_cause(done)}", "", ""
    return seconds, evidence, proving, *_by_coq(certificate)


def rows(folders: Sequence[Path], limit: float) -> Iterator[Sequence[str]]:
    """Coq's first time includes building its library, unless that is cached."""
    with tempfile.TemporaryDirectory() as folder:
        for path, asked in questions(folders):
            yield path.name, f"`{asked}`", *_cells(path, asked, limit, Path(folder, "proof.json"))
