"""Worker processes, which a method may hang or kill without harm to the other runs.

They are fresh interpreters that import only this package. Those of `multiprocessing` would import
the caller's script again, or fork its threads.
"""

import os
import pickle
import queue
import signal
import subprocess
import tempfile
import threading
import warnings
from collections.abc import Generator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from hssp.comparison import rows
from hssp.comparison.rows import Row
from hssp.comparison.tasks import Task
from hssp.errors import HsspWarning
from hssp.runtime import system
from hssp.runtime.processes import start_python

# A run is killed after this multiple of its time limit, plus these seconds.
_OVERRUN_FACTOR, _OVERRUN_SECONDS = 1.5, 10.0

# What a process may take on top of that to start a task, as from a slow network disk.
_START_SECONDS = 60.0

_TICK_SECONDS = 0.25
_EXIT_SECONDS = 1.0
_LAST_WORDS_BYTES = 300
_PROGRAM = "from hssp.comparison.worker import serve; serve()"


def run_locally(tasks: list[Task], workers: int | None) -> Generator[Row, None, None]:
    """Yield the rows as they finish. By default each thread of a method has a core to itself."""
    if system.python_executable() is None:
        yield from _run_in_this_process(tasks)
        return
    if workers is None:
        workers = max(1, system.usable_cores() // max(task.contender.threads for task in tasks))
    pool, threads = Pool(), ThreadPoolExecutor(workers)
    finished: queue.SimpleQueue[Future[Row]] = queue.SimpleQueue()
    try:
        for task in tasks:
            threads.submit(pool.run, task).add_done_callback(finished.put)
        for _ in tasks:
            yield _next(finished).result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        pool.close()


def _next(finished: queue.SimpleQueue[Future[Row]]) -> Future[Row]:
    # On Windows, a wait without a timeout never sees Ctrl-C.
    while True:
        with suppress(queue.Empty):
            return finished.get(timeout=_TICK_SECONDS)


def _run_in_this_process(tasks: list[Task]) -> Generator[Row, None, None]:
    from hssp.comparison.runner import Runner
    from hssp.runtime import tiering

    warnings.warn(
        "this program has no Python interpreter that it could start, so the methods run in its "
        "own process, where one that hangs or crashes ends the comparison",
        HsspWarning,
        stacklevel=1,
    )
    before, tiering.always_compile = tiering.always_compile, True
    try:
        yield from map(Runner().run, tasks)
    finally:
        tiering.always_compile = before


class Pool:
    """Runs a task for each thread that asks, in a process that is kept warm for the next."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._workers: set[_Worker] = set()
        self._idle: list[_Worker] = []
        self._closed = False

    def run(self, task: Task) -> Row:
        with self._lock:
            if self._closed:
                raise CancelledError
            self._idle = [worker for worker in self._idle if worker.alive]
            worker = self._idle.pop() if self._idle else _Worker()
            self._workers.add(worker)
        row = worker.run(task)
        with self._lock:
            if self._closed:
                raise CancelledError
            if worker.alive:
                self._idle.append(worker)
            else:
                self._workers.remove(worker)
        return row

    def end_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._workers.remove(worker := self._idle.pop())
                worker.end()

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in self._workers:
            worker.dismiss()
        for worker in self._workers:
            worker.end()


class _Worker:
    def __init__(self) -> None:
        self._errors = tempfile.TemporaryFile()
        self._process: Any = start_python(
            "-c", _PROGRAM, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._errors
        )
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(self, task: Task) -> Row:
        # If it has died, the listener says so.
        with suppress(OSError, ValueError):
            pickle.dump(task, self._process.stdin)
            self._process.stdin.flush()
        allowed = _OVERRUN_FACTOR * task.time_limit + _OVERRUN_SECONDS
        # Counted in ticks, since a clock would run on while the whole job is suspended.
        silence = -_START_SECONDS
        while silence < allowed:
            try:
                message = self._messages.get(timeout=_TICK_SECONDS)
            except queue.Empty:
                silence += _TICK_SECONDS
                continue
            if isinstance(message, dict):
                return message
            if isinstance(message, str):
                return rows.unanswered(task, rows.CRASHED, f"{_cause(self.end())} {message}")
            silence = 0.0
        self.end()
        reason = f"killed after {allowed:g} s, with a time limit of {task.time_limit:g} s"
        return rows.unanswered(task, rows.OVERRAN, reason)

    def dismiss(self) -> None:
        with suppress(OSError):
            self._process.stdin.close()

    def end(self) -> int:
        """Let the process leave, or kill it, and return its exit status."""
        self.dismiss()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_EXIT_SECONDS)
        self._process.kill()
        return self._process.wait()

    def _listen(self) -> None:
        """Queue what the process sends and, once it has ended, the last line of its errors."""
        with self._process.stdout as stream, self._errors as errors:
            with suppress(EOFError, pickle.UnpicklingError):
                while True:
                    self._messages.put(pickle.load(stream))
            errors.seek(max(0, errors.seek(0, os.SEEK_END) - _LAST_WORDS_BYTES))
            self._messages.put(errors.read().decode(errors="replace").strip().split("\n")[-1])


def _cause(status: int) -> str:
    if status >= 0:
        return f"its worker exited with status {status}."
    hint = ", as when memory runs out" if status == -signal.SIGKILL else ""
    return f"its worker died of signal {-status} ({signal.strsignal(-status)}){hint}."
