"""The command as a real process."""

import os
import signal
import subprocess
import sys

import pytest

import exacthm


def test_a_numeric_answer_imports_no_heavy_library():
    code = (
        "import sys; from exacthm.cli import run; run('hit basic -N 10 -d 10'.split());"
        "print(sorted({'sympy', 'numpy', 'scipy', 'numba', 'networkx', 'matplotlib'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "[]"


def test_every_public_name_is_there():
    assert all(callable(getattr(exacthm, name)) for name in exacthm.__all__)
    assert not hasattr(exacthm, "nothing")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="it needs a named pipe")
def test_ctrl_c_prints_nothing(tmp_path):
    os.mkfifo(tmp_path / "chain.csv")
    process = subprocess.Popen(
        [sys.executable, "-m", "exacthm", "classify", tmp_path / "chain.csv"],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with open(tmp_path / "chain.csv", "w"):  # this returns once the command is reading
        process.send_signal(signal.SIGINT)
        assert process.communicate()[0] == b""
    assert process.returncode == -signal.SIGINT


def test_completion():
    asked = {
        "_EXACTHM_COMPLETE": "complete_bash",
        "COMP_WORDS": "exacthm hit basic --sel",
        "COMP_CWORD": "3",
    }
    done = subprocess.run(
        [sys.executable, "-m", "exacthm"], env=os.environ | asked, capture_output=True, text=True
    )
    assert done.stdout.split() == ["--select"]
