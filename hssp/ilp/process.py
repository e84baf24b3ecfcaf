"""Running a solver in a process of its own.

Every solver has phases in which it sees neither its time limit nor a request to stop, and some
print whatever they are told. A process can always be ended, and its output goes nowhere. It reads
its task from a private folder and appends its reports to a file there, one line of JSON for each.
"""

import contextlib
import json
import math
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from hssp.ilp.solvers import Report, Reporter, Task, needs_own_folder, run_solver
from hssp.runtime import system
from hssp.runtime.processes import start_python
from hssp.runtime.stop_flag import TICK

_SECONDS_TO_DIE = 0.1


def run_in_process(task: Task, send: Reporter, must_end: Callable[[], bool]) -> None:
    """Pass on the solver's reports until it ends, or end it as soon as `must_end` says so.

    A frozen program cannot start a process. There the solver runs on this thread, and nothing but
    its own time limit ends it.
    """
    if system.python_executable() is None:
        return run_solver(task, send)
    with tempfile.TemporaryDirectory(prefix="hssp-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        with open(folder / "task", "wb") as file:
            pickle.dump(task._replace(folder=name), file, pickle.HIGHEST_PROTOCOL)
        with (
            open(folder / "reports", "w+b") as reports,
            open(folder / "errors", "wb") as errors,
            _start(name, errors) as child,
        ):
            try:
                while (code := child.poll()) is None and not must_end():
                    _pass_on(reports, send)
                    time.sleep(TICK / 4)
            finally:
                _end(child)
            _pass_on(reports, send)
        if code:
            said = (folder / "errors").read_text(errors="replace").strip()
            if "MemoryError" in said or "bad_alloc" in said:
                raise MemoryError
            raise RuntimeError(said.rpartition("\n")[2] or f"its process ended with code {code}")


def _start(folder: str, errors: IO[bytes]) -> subprocess.Popen[bytes]:
    return start_python(
        "-m",
        __name__,
        folder,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=errors,
        # Its own group holds CBC too, and keeps the terminal's Ctrl-C away from both.
        **system.OWN_PROCESS_GROUP,
    )


def _pass_on(reports: IO[bytes], send: Reporter) -> None:
    *lines, unfinished = reports.read().split(b"\n")
    reports.seek(-len(unfinished), os.SEEK_CUR)
    for line in lines:
        send(Report(*json.loads(line)))


def _end(child: subprocess.Popen[bytes]) -> None:
    if child.poll() is None:
        system.end_process_group(child.pid)
        try:
            child.wait(_SECONDS_TO_DIE)
        except subprocess.TimeoutExpired:
            system.end_process_group(child.pid, force=True)


def _serve(folder: Path) -> None:
    """Be the solver's process."""
    system.lead_process_group()
    threading.Thread(
        target=_end_with_parent, args=(system.take_standard_input(), folder), daemon=True
    ).start()
    task = pickle.loads((folder / "task").read_bytes())
    if task.solver == "pulp-cbc":
        signal.signal(signal.SIGTERM, _collect_cbc)
    if needs_own_folder(task):
        os.chdir(folder)
        task = task._replace(folder=os.curdir)
    last = Report([]), -math.inf

    with open(folder / "reports", "a", buffering=1) as file:

        def send(report: Report) -> None:
            nonlocal last
            if report.rows or report.bound < last[0].bound or time.monotonic() > last[1] + 0.1:
                file.write(json.dumps(report) + "\n")
                last = report, time.monotonic()

        run_solver(task, send)
    # Freeing a large model takes longer than anyone should wait.
    os._exit(0)


def _end_with_parent(pipe: IO[bytes], folder: Path) -> None:
    """Wait for the pipe to close, as it does when the parent ends, however it ends."""
    os.read(pipe.fileno(), 1)
    shutil.rmtree(folder, ignore_errors=True)
    system.end_process_group(os.getpid())


def _collect_cbc(*_: Any) -> None:
    """Wait for CBC, which got the same signal, so that it does not stay behind as a zombie."""
    with contextlib.suppress(ChildProcessError):
        os.wait()
    os._exit(1)


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
