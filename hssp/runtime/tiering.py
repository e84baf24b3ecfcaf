"""When a kernel that has no machine code yet runs as Python, and when it is compiled.

Python is some hundred times slower, but a solve takes many seconds to compile. So kernels run as
Python until an allowance of time is used up. The call at which that happens is undone and made
again in machine code. Both give the same bits, so the moment of the change never shows in a result.

A job's state lives in context variables, which `stop_flag.Job` and `ThreadPool` pass on to their
threads. So solves that run side by side do not affect each other.
"""

import math
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

from hssp.runtime import compile_clock, uncompiled
from hssp.runtime.compile_queue import (
    NEGLIGIBLE_SECONDS,
    Call,
    CompileQueue,
    Variant,
    python_seconds,
)
from hssp.runtime.fingerprint import kernels_reached
from hssp.runtime.numba_internals import Signature, machine_code
from hssp.runtime.stop_flag import Flag

#: True compiles each kernel at its first call, in this process alone.
always_compile = os.environ.get("HSSP_COMPILE") == "always"

#: A job on more points is compiled at once.
MAX_POINTS = 1000
#: The allowance is this much for each byte of code that it saves from compiling, which is about a
#: third of the compiler's time. It never exceeds `MAX_SECONDS`.
SECONDS_PER_BYTE, MAX_SECONDS = 1.2e-4, 2.5


@dataclass
class _Job:
    is_small: bool
    queue: CompileQueue
    has_compiled: bool = False
    #: The calls that have run as Python since the last round in which none did.
    python_calls: int = 0
    called_in_rounds: set[Variant] = field(default_factory=set)
    timers: list[threading.Timer] = field(default_factory=list)


_job: ContextVar[_Job | None] = ContextVar("job", default=None)
_policy: ContextVar[Literal["tiered", "compile", "load"]] = ContextVar("policy", default="tiered")
#: For each round of calls around this code, whether it is on several threads.
_rounds: ContextVar[tuple[bool, ...]] = ContextVar("rounds", default=())
#: The kernels that have run as Python in this process, and all that they call.
_spared: set[Any] = set()


@contextmanager
def _setting(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def job(
    points: int, stop: Flag, second_core: bool, clock: compile_clock.Clock | None = None
) -> Iterator[None]:
    """Mark work on so many points that calls many kernels. No second process outlives it.

    The clock stands still while this job compiles. A job within another is a part of that one.
    """
    if _job.get():
        yield
        return
    clock = clock or compile_clock.Clock()
    current = _Job(points <= MAX_POINTS, CompileQueue(stop, clock, second_core))
    try:
        with _setting(_job, current), _setting(compile_clock.of_solve, clock):
            yield
            # Having waited for the compiler once, the user expects the next run to be all quick.
            if current.has_compiled:
                with _off_the_clock():
                    current.queue.catch_up(current.called_in_rounds)
    finally:
        for timer in current.timers:
            timer.cancel()
        current.queue.close()


def set_warm_up(small_call: Call) -> None:
    """Name a picklable call that reaches the kernels of the current job on a small input."""
    if current := _job.get():
        current.queue.warm_up = small_call


def prefetch(small_call: Call, after: float = 0.0) -> None:
    """Get the kernels of a picklable call ready for a moment when there is no time to compile.

    If the job lasts `after` seconds more, they are loaded from the cache or left to its second
    process.
    """

    def load(queue: CompileQueue) -> None:
        try:
            with _setting(_policy, "load"):
                small_call()
        except uncompiled.NeedsCompilingError:
            queue.prefetch_task = partial(run_compiled, small_call)
            queue.open()

    if current := _job.get():
        timer = threading.Timer(after, copy_context().run, [load, current.queue])
        current.timers.append(timer)
        timer.start()


def run_compiled(work: Call) -> None:
    with _setting(_policy, "compile"):
        work()


@contextmanager
def round_of_calls(wants_threads: bool) -> Iterator[bool]:
    """Mark calls that may share arrays, and yield whether threads may make them side by side.

    Nothing then runs as Python, since undoing a call could undo another thread's writes too. So
    once a kernel has run as Python, they may not until a whole round has passed in which none did.
    """
    current = _job.get()
    before = current.python_calls if current else 0
    is_parallel = wants_threads and not before and _policy.get() != "load"
    with _setting(_rounds, (*_rounds.get(), is_parallel)):
        yield is_parallel
    if current and current.python_calls == before:
        current.python_calls = 0


def call(
    kernel: Any, always_compiled: bool, signature: Signature, arguments: tuple[Any, ...]
) -> Any:
    """Make a call for which no machine code is loaded."""
    variant, current, policy = Variant(kernel, signature), _job.get(), _policy.get()
    if policy == "load" and not variant.is_cached():
        raise uncompiled.NeedsCompilingError
    if always_compile or policy == "compile" or variant.is_cached():
        return machine_code(*variant)(*arguments)
    with _off_the_clock():
        if current:
            current.queue.open()
        if not (always_compiled or any(_rounds.get())) and (not current or current.is_small):
            with suppress(uncompiled.NeedsCompilingError):
                return _attempt(variant, arguments, current)
        if current:
            current.has_compiled = True
            current.queue.wait_for(variant)
        compiled = machine_code(*variant)
    return compiled(*arguments)


@contextmanager
def _off_the_clock() -> Iterator[None]:
    compile_clock.pause()
    try:
        yield
    finally:
        compile_clock.resume()


def _attempt(variant: Variant, arguments: tuple[Any, ...], current: _Job | None) -> Any:
    if variant not in python_seconds:
        _spared.update(kernels_reached(variant.kernel))
    spent = python_seconds.setdefault(variant, 0.0)
    code_bytes = sum(len(kernel.py_func.__code__.co_code) for kernel in list(_spared))
    left = min(SECONDS_PER_BYTE * code_bytes, MAX_SECONDS) - sum(list(python_seconds.values()))
    # A quick call goes ahead even so, and leaves its compiling to the second process.
    seconds = max(left, NEGLIGIBLE_SECONDS - spent)
    # Outside a job, the size of the input shows only in the length of a loop.
    longest_loop = math.inf if current else 2 * MAX_POINTS
    began = time.perf_counter()
    try:
        result = uncompiled.attempt(variant.kernel, arguments, seconds, longest_loop)
    finally:
        python_seconds[variant] += time.perf_counter() - began
    if current:
        current.python_calls += 1
        if _rounds.get():
            current.called_in_rounds.add(variant)
    return result
