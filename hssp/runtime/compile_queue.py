"""Compiling the kernels of one job on two cores, starting with those that are slowest as Python."""

import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from importlib import import_module
from typing import Any, NamedTuple

from hssp.runtime import compile_clock, numba_internals
from hssp.runtime.second_process import SecondProcess, SecondProcessError
from hssp.runtime.stop_flag import TICK, Flag

Call = Callable[[], object]

#: A kernel that has run as Python for less than this is about as quick as loading its code.
NEGLIGIBLE_SECONDS = 0.01
# A job that waits for less than this would be over before a second process is of use.
_SECONDS_ALONE = 0.5


class Variant(NamedTuple):
    """A kernel, for one kind of arguments."""

    kernel: Any
    signature: numba_internals.Signature

    def __reduce__(self) -> tuple[Any, ...]:
        return _variant_named, (self.kernel.__module__, self.kernel.__name__, self.signature)

    def is_cached(self) -> bool:
        return numba_internals.is_cached(*self)


#: How long each has run as Python. Like the machine code that it argues for, it serves all jobs.
python_seconds: dict[Variant, float] = {}


class CompileQueue:
    """It shares the compiling between the threads of one job and a second process.

    That process only fills the cache. If it fails, the job compiles for itself.
    """

    def __init__(self, stop: Flag, clock: compile_clock.Clock, second_core: bool) -> None:
        #: That process makes this call as Python, to learn which kernels are still to come.
        self.warm_up: Call | None = None
        #: That process makes this call even while the job computes.
        self.prefetch_task: Call | None = None
        self._stop, self._clock, self._wants_help = stop, clock, second_core
        self._lock, self._is_closed = threading.Lock(), False
        self._warm_up_seconds: dict[Variant, float] = {}
        self._taken: set[Variant] = set()
        self._elsewhere: Variant | None = None
        self._process: SecondProcess | None = None

    def open(self) -> None:
        """Note that the cache lacks a kernel. Until then, the queue costs nothing."""
        with self._lock:
            wants_help, self._wants_help = self._wants_help, False
        if wants_help and SecondProcess.can_compile():
            for duty in (self._feed, self._close_when_stopped):
                threading.Thread(target=duty, name="hssp", daemon=True).start()

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
        if self._process is not None:
            self._process.close()

    def wait_for(self, variant: Variant) -> None:
        """Claim a kernel for this thread. While the second process has it, compile others."""
        with self._lock:
            self._taken.add(variant)
        if self._elsewhere == variant:
            compile_clock.announce(variant.kernel.__name__)
        while self._elsewhere == variant and not self._stop[0]:
            if not self._compile_one([*python_seconds, *self._slow()]):
                time.sleep(TICK)

    def catch_up(self, needed: set[Variant]) -> None:
        """Compile these and all that were slow as Python, unless the job is stopped."""
        needed = needed | self._slow().intersection(list(python_seconds))
        while not self._stop[0] and self._compile_one(needed):
            pass
        while (variant := self._elsewhere) in needed and variant and not self._stop[0]:
            self.wait_for(variant)

    def _seconds(self, variant: Variant) -> float:
        return max(python_seconds.get(variant, 0.0), self._warm_up_seconds.get(variant, 0.0))

    def _known(self) -> set[Variant]:
        return {*list(python_seconds), *self._warm_up_seconds}  # Another thread may add to it.

    def _slow(self) -> set[Variant]:
        return {one for one in self._known() if self._seconds(one) > NEGLIGIBLE_SECONDS}

    def _take(self, candidates: Iterable[Variant]) -> Variant | None:
        for variant in sorted(set(candidates) - self._taken, key=self._seconds, reverse=True):
            self._taken.add(variant)
            if not variant.is_cached():
                return variant
        return None

    def _compile_one(self, candidates: Iterable[Variant]) -> bool:
        with self._lock:
            variant = self._take(candidates)
        return bool(variant and numba_internals.machine_code(*variant))

    def _close_when_stopped(self) -> None:
        """After Ctrl-C nobody waits for a job that is still compiling, so it cannot clean up."""
        while not (self._is_closed or self._stop[0]):
            time.sleep(TICK)
        self.close()

    def _feed(self) -> None:
        """Keep the second process busy, but only while the job is not using the cores itself."""
        clock = self._clock
        due = time.perf_counter() - clock.now() + _SECONDS_ALONE
        with suppress(SecondProcessError):
            while not self._is_closed:
                if (
                    clock.is_paused
                    and time.perf_counter() - clock.now() > due
                    and self._hand_over()
                ):
                    continue
                if task := self.prefetch_task:
                    self.prefetch_task = None
                    self._call_elsewhere(task)
                time.sleep(TICK)

    def _hand_over(self) -> bool:
        """Let the second process do one thing, and tell whether there was any."""
        with self._lock:
            variant = self._elsewhere = self._take(self._slow() if self.warm_up else self._known())
        try:
            if variant:
                self._call_elsewhere(_compile, variant)
            elif warm_up := self.warm_up:
                self.warm_up = None
                self._warm_up_seconds = self._call_elsewhere(_seconds_after, warm_up)
            return bool(variant or warm_up)
        finally:
            self._elsewhere = None

    def _call_elsewhere(self, function: Callable[..., Any], *arguments: Any) -> Any:
        with self._lock:
            if self._is_closed:
                raise SecondProcessError
            self._process = self._process or SecondProcess()
        return self._process.call(function, *arguments)


def _variant_named(module: str, name: str, signature: numba_internals.Signature) -> Variant:
    return Variant(getattr(import_module(module), name), signature)


def _compile(variant: Variant) -> None:
    numba_internals.machine_code(*variant)


def _seconds_after(warm_up: Call) -> dict[Variant, float]:
    warm_up()
    return python_seconds
