"""Clocks that leave out the time of compiling. Importing this module does not import numba."""

import threading
import time
from collections.abc import Callable
from contextvars import ContextVar

from hssp.runtime import system

#: Each is told the name of a kernel that starts to compile here, and None when the wait is over.
observers: list[Callable[[str | None], None]] = []
#: It grows whenever numba compiles a function or loads one from the cache.
loads = 0


class Clock:
    """It stands still while a thread of its own solve compiles a kernel or runs one as Python."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pauses, self._paused_at, self._lost = 0, 0.0, 0.0

    def now(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else time.perf_counter()) - self._lost

    @property
    def is_paused(self) -> bool:
        return self._pauses > 0

    def _add_pauses(self, count: int) -> None:
        with self._lock:
            moment = time.perf_counter()
            self._lost += moment - self._paused_at if self._pauses else 0.0
            self._pauses, self._paused_at = max(self._pauses + count, 0), moment


_of_process = Clock()
#: The clock of the solve for which this thread works. `tiering.job` sets it.
of_solve: ContextVar[Clock | None] = ContextVar("clock", default=None)


def clock() -> float:
    """Read the clock of the whole process, which stands still whichever thread compiles."""
    return _of_process.now()


def pause() -> None:
    for one in filter(None, (of_solve.get(), _of_process)):
        one._add_pauses(1)


def resume() -> None:
    for one in filter(None, (of_solve.get(), _of_process)):
        one._add_pauses(-1)
    if not _of_process.is_paused:
        announce(None)


def announce(kernel: str | None) -> None:
    for observer in list(observers):
        observer(kernel)


# The thread that has paused the clock does not survive a fork.
system.at_fork(after_in_child=lambda: Clock.__init__(_of_process))
