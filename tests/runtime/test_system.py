import os
import subprocess
import sys
from subprocess import PIPE

import psutil
import pytest

import hssp
from hssp.runtime import system
from hssp.runtime.processes import start_python
from hssp.runtime.second_process import SecondProcess


def test_a_lock_keeps_out_a_second_writer_but_no_reader(tmp_path):
    path = tmp_path / "rows"
    with open(path, "a+b") as first, open(path, "a+b") as second:
        assert system.try_to_lock(first) and not system.try_to_lock(second)
        first.write(b"row")
        first.flush()
        assert path.read_bytes() == b"row"
        first.close()
        assert system.try_to_lock(second)


def test_a_scratch_folder_goes_away_with_what_it_holds(tmp_path):
    with pytest.raises(KeyboardInterrupt), system.scratch_folder(tmp_path) as folder:
        (folder / "draft").write_text("x")
        raise KeyboardInterrupt
    with pytest.raises(OSError), system.scratch_folder(tmp_path / "gone"):
        pass
    assert list(tmp_path.iterdir()) == []


def test_ending_a_group_ends_the_processes_that_its_leader_started():
    program = """
import subprocess, sys
from hssp.runtime import system
system.lead_process_group()
sleeper = "import os, time; print(os.getpid(), flush=True); time.sleep(300)"
subprocess.run([sys.executable, "-c", sleeper], stdout=sys.stdout)
"""
    with start_python("-c", program, stdout=PIPE, **system.OWN_PROCESS_GROUP) as leader:
        assert psutil.pid_exists(int(leader.stdout.readline()))
        system.end_process_group(leader.pid)
        # The pipe closes only when both have ended.
        assert leader.communicate(timeout=60)[0] == b""


@pytest.mark.parametrize("executable", ["", None, os.path.abspath("host-program")])
def test_an_embedding_program_finds_the_interpreter_of_its_installation(monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    with start_python("-c", "import hssp; print(hssp.__file__)", stdout=PIPE) as child:
        assert os.path.samefile(child.stdout.read().strip(), hssp.__file__)


def test_a_frozen_program_solves_without_starting_itself(monkeypatch):
    points = hssp.instances.generate("linear", 12, 3)
    optimum = hssp.solve(points, 4, 1.1, method="enumerate").hypervolume
    hssp.solve(points, 4, 1.1, method="ilp")
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(subprocess, "Popen", None)
    result = hssp.solve(points, 4, 1.1, method="ilp", time_limit=100)
    assert result.status == "optimal" and result.hypervolume == pytest.approx(optimum)
    assert not SecondProcess.can_compile()
