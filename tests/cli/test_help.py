import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import exacthm
from exacthm.cli.commands import COMMANDS
from exacthm.models.naming import all_models

BUILT_IN = [name for name, kind in all_models().items() if ".builtin." in kind.__module__]
STICKY = '''
from exacthm.models import Kind, declared, parameter
from exacthm.models.strings import StringModel, flipped, length


@declared
class Sticky(StringModel):
    """Stay put, or flip one bit."""

    name = "sticky"
    N: int = length()
    stay: object = parameter(Kind.PROBABILITY, "Chance of staying put.", default="1/2")

    def moves(self, state, targets):
        yield state, self.stay
        yield from ((flipped(state, [i]), (1 - self.stay) / self.N) for i in range(self.N))
'''


def flags_in(text):
    return set(re.findall(r"^  (-[-\w]+)", text, re.M))


def test_models_have_a_line_each(call):
    lines = call("models")[1].splitlines()[1:]
    assert [line.split()[0] for line in lines] == list(all_models())
    found = {m["name"]: m for m in json.loads(call("models --format json")[1])["models"]}
    assert [p["name"] for p in found["block"]["parameters"]] == ["N", "k"]


def test_help_shows_what_applies(call):
    lazy = call("hit lazy --help")[1]
    assert len(lazy.splitlines()) <= 35
    assert {"-N", "-s", "-d", "--select"} <= flags_in(lazy)
    assert not {"-k", "--indels", "--moves", "--transpose"} & flags_in(lazy)
    assert flags_in(call("hit --help -N 3 lazy")[1]) == flags_in(lazy)
    assert {"--indels", "--record"} <= flags_in(call("hit dna -h")[1])
    assert "--moves" in flags_in(call("hit block --help")[1])
    assert "--transpose" in flags_in(call("hit mine.csv --help")[1])
    assert "-d" not in flags_in(call("matrix lazy --help")[1])


@pytest.mark.parametrize("model", BUILT_IN)
@pytest.mark.parametrize(
    "command", [n for n, c in COMMANDS.items() if c.with_any_model is not None]
)
def test_each_example_works(call, command, model):
    example = call(f"{command} {model} --help")[1].rpartition("Example: exacthm ")[2]
    assert example.startswith(f"{command} {model} ")
    assert call(example)[0] == 0


def test_flags_may_come_before_the_model(call):
    assert (
        call("hit -k 2 -N 4 block --moves 1")[1] == call("hit block -N 4 -k 2 --moves 1")[1] != ""
    )


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("hit basic --sel", ["--select"]),
        ("hit basic --select n", ["needle"]),
        ("hit lazy --ind", []),
        ("hit dna --ind", ["--indels"]),
        ("hit bi", ["birth-death", "bitwise"]),
        ("verify theorem-4 equation-14", ["equation-14", "equation-14/corrected"]),
        ("table 1", ["1", "1-extended"]),
        ("spe", ["spectrum"]),
    ],
)
def test_completion(call, monkeypatch, line, expected):
    monkeypatch.setenv("_EXACTHM_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"exacthm {line}")
    monkeypatch.setenv("COMP_CWORD", str(len(line.split())))
    assert call("")[1].split() == expected


@pytest.mark.skipif(not shutil.which("bash"), reason="it needs bash")
def test_installed_completion_works_in_bash(call, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("SHELL", "/bin/bash")
    (tmp_path / ".bashrc").write_text("kept=yes")
    assert call("--install-completion")[0] == call("--install-completion")[0] == 0
    assert (tmp_path / ".bashrc").read_text().count("source") == 1
    program = Path(sys.executable).with_name("exacthm")
    script = f". ~/.bashrc; COMP_WORDS=(exacthm table '') COMP_CWORD=2; _exacthm {program}"
    done = subprocess.run(
        ["bash", "-c", script + "; echo $kept ${COMPREPLY[*]}"], capture_output=True
    )
    assert done.stdout.split()[:4] == [b"yes", b"1", b"1-extended", b"2"]


def test_a_new_rule_with_a_new_parameter_is_one_module(tmp_path):
    shutil.copytree(Path(exacthm.__file__).parent, tmp_path / "exacthm")
    (tmp_path / "exacthm/models/builtin/sticky.py").write_text(STICKY)

    def python(*words):
        done = subprocess.run(
            [sys.executable, *words], cwd=tmp_path, capture_output=True, text=True
        )
        return done.stdout + done.stderr

    def shell(line):
        return python("-m", "exacthm", *line.split())

    assert shell("hit sticky -N 3 -d 1 --stay 3/4").startswith("28\n")
    assert "stay = 2 is more than 1" in shell("hit sticky -N 3 -d 1 --stay 2")
    assert re.search(
        r"--stay X +Chance of staying put. \[0 to 1; default 1/2", shell("hit sticky -h")
    )
    assert re.search(r"sticky +-N --stay +Stay put", shell("models"))
    program = (
        "import exacthm as hm; from exacthm.models import Sticky;"
        "print(hm.hit('sticky', N=3, d=1).value, hm.hit(Sticky(3, stay=0), d=1).value,"
        "[a.value for _, a in hm.sweep('sticky', N=3, d=1, stay='0,1/2').rows])"
    )
    assert python("-c", program) == "14 7 [7, 14]\n"
