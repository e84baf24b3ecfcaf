"""What the command does as a process: its signals, and the encoding of its output."""

import json
import os
import signal
import subprocess
import sys
import time
from subprocess import PIPE

import numpy as np
import pytest

import hssp

COMMAND = [sys.executable, "-m", "hssp"]
# The solve says on standard error when it has a subset, which the command shows only on a terminal.
TELLING = """
import sys, hssp, hssp.cli
solve = hssp.solve
def tell(event):
    if event.hypervolume:
        print("found", file=sys.stderr, flush=True)
hssp.solve = lambda *arguments, **options: solve(*arguments, **options | {"progress": tell})
hssp.cli.main()
"""


def terminate_as_timeout_does(process):
    process.send_signal(signal.SIGTERM)
    time.sleep(0.002)
    process.send_signal(signal.SIGTERM)


@pytest.mark.posix
def test_sigterm_prints_the_best_answer_so_far(tmp_path):
    np.savetxt(tmp_path / "in", hssp.instances.generate("linear", 1000, 4))
    words = ["solve", tmp_path / "in", "-k", "30", "--time-limit", "100", "--format", "json"]
    with subprocess.Popen([sys.executable, "-c", TELLING, *words], stdout=PIPE, stderr=PIPE) as run:
        assert b"found\n" in iter(run.stderr.readline, b"")
        terminate_as_timeout_does(run)
        result = json.loads(run.communicate()[0])
    assert (run.returncode, result["status"], len(result["indices"])) == (143, "interrupted", 30)


@pytest.mark.posix
def test_sigterm_leaves_no_trace_of_an_export(tmp_path):
    np.savetxt(tmp_path / "in", hssp.instances.generate("linear", 150, 3))
    words = ["export", tmp_path / "in", "-k", "10", "-r", "1.1", "-o", tmp_path / "model.lp"]
    with subprocess.Popen([*COMMAND, *words]) as run:
        while run.poll() is None and not list(tmp_path.glob(".hssp-*")):
            time.sleep(0.005)
        terminate_as_timeout_does(run)
    assert run.returncode == 143 and os.listdir(tmp_path) == ["in"]


def test_the_library_leaves_sigterm_alone():
    before, during = signal.getsignal(signal.SIGTERM), []
    points = hssp.instances.generate("linear", 40, 3)
    hssp.solve(points, 8, 1.1, progress=lambda _: during.append(signal.getsignal(signal.SIGTERM)))
    assert set(during) == {before}


def test_redirected_output_is_utf_8_whatever_the_locale(tmp_path):
    (tmp_path / "in").write_bytes("name,Δt,µ\nπ,1,2\nb,4,4\n".encode())
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}
    words = ["solve", tmp_path / "in", "-k", "1", "-r", "5", "--format", "csv"]
    output = subprocess.check_output([*COMMAND, *words], env=os.environ | ascii_locale)
    assert output.decode() == "name,Δt,µ\nπ,1,2\n"
