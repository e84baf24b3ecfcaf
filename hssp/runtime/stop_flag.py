"""Ending compiled work early.

Compiled code never sees Ctrl-C. So long work runs on a thread of its own and polls a flag
(`jit.stopped`), while the calling thread waits, takes the signal and raises the flag.
"""

import threading
from collections.abc import Callable
from contextvars import copy_context
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Flag = NDArray[np.uint8]
Value = TypeVar("Value")

#: Seconds between two looks at the clock and at Ctrl-C.
TICK = 0.02
_FLAG_TYPE = np.dtype(np.uint8, metadata={"role": "flag"})


def new_flag() -> Flag:
    """Return a lowered flag. ``flag[0] = 1`` raises it."""
    return np.zeros(1, _FLAG_TYPE)


def is_flag(array: NDArray[Any]) -> bool:
    return array.dtype.metadata == _FLAG_TYPE.metadata


#: For work that is too short to need stopping. Nothing raises it.
NEVER = new_flag()


class Job(Generic[Value]):
    """A call that runs on its own thread, which does not keep the process alive."""

    def __init__(self, work: Callable[[], Value]) -> None:
        self._work = work
        self._error: BaseException | None = None
        self._done = False
        self._running = threading.Lock()
        self._running.acquire()

    def start(self) -> None:
        run = copy_context().run
        threading.Thread(target=run, args=[self._run], name="hssp", daemon=True).start()

    def _run(self) -> None:
        try:
            self._value = self._work()
        except BaseException as error:
            self._error = error
        self._done = True
        self._running.release()

    def wait(self, seconds: float) -> bool:
        """Wait at most this long, and tell whether the call has ended."""
        return self._done or self._running.acquire(timeout=seconds)

    def result(self) -> Value:
        """Wait for the call, and return what it returned or raise what it raised."""
        while not self.wait(TICK):
            pass
        if self._error is not None:
            raise self._error
        return self._value


def interruptibly(work: Callable[[Flag], Value]) -> Value:
    """Return ``work(stop)``. On Ctrl-C, raise the flag and pass the interruption on at once."""
    stop = new_flag()
    job = Job(lambda: work(stop))
    try:
        job.start()
        return job.result()
    finally:
        stop[0] = 1
