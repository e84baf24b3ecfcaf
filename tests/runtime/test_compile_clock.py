import gc
import os
import signal
import threading
import time
from contextlib import closing
from contextvars import Context

import numba
import pytest

from hssp.runtime import compile_clock, numba_internals, tiering
from hssp.runtime.compile_clock import Clock
from hssp.runtime.stop_flag import NEVER, Job
from hssp.runtime.thread_pool import ThreadPool

NUMBER = "@kernel\ndef number(): return 1\n@kernel\ndef other(): return 2"


@pytest.fixture
def while_compiling(monkeypatch):
    """Return a function that registers a call to make whenever a kernel starts to compile."""
    monkeypatch.setattr(compile_clock, "observers", [])
    return lambda call: compile_clock.observers.append(lambda kernel: kernel and call())


def on_the_pool(call):
    meeting, here = threading.Barrier(2), threading.current_thread()

    def job():
        meeting.wait(60)
        return threading.current_thread() is here or call()

    with closing(ThreadPool(2)) as pool:
        pool.run([job, job])


def on_a_job(call):
    job = Job(call)
    job.start()
    job.result()


def for_another_solve(call):
    Context().run(on_a_job, call)


@pytest.mark.parametrize("run", [lambda call: call(), on_a_job, on_the_pool, for_another_solve])
def test_a_clock_stands_still_only_while_its_own_solve_compiles(load, while_compiling, run):
    clock, seen = Clock(), []
    while_compiling(lambda: seen.append(clock.is_paused))
    with tiering.job(10, NEVER, False, clock):
        run(load(entry=NUMBER).number)
    assert seen == [run is not for_another_solve] and not clock.is_paused


def test_the_users_own_numba_functions_count_as_work():
    clock, seen = Clock(), []

    @numba.extending.overload(on_a_job)
    def _(call):
        seen.append(clock.is_paused)
        return lambda call: call

    with tiering.job(10, NEVER, False, clock):
        assert numba.njit(lambda x: on_a_job(x))(1) == 1
    assert set(seen) == {False}


def test_a_cached_kernel_loads_while_another_thread_compiles(load, while_compiling):
    source = NUMBER + "\n@kernel\ndef caller(): return other()"
    load(entry=source).number()
    entry, has_begun, has_loaded, seen = (
        load(entry=source),
        threading.Event(),
        threading.Event(),
        [],
    )

    def hold_up_the_compiler():
        if has_begun.is_set():  # This is the callee, in the middle of compiling the caller.
            seen.append(has_loaded.wait(20))
        has_begun.set()
        for _ in range(2000):
            if seen or not numba_internals._to_load.empty():
                break
            time.sleep(0.01)

    while_compiling(hold_up_the_compiler)
    job = Job(entry.caller)
    job.start()
    has_begun.wait()
    assert entry.number() == 1
    has_loaded.set()
    assert job.result() == 2 and seen == [True]


@pytest.mark.posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_that_is_forked_while_a_thread_compiles_can_compile(load, while_compiling):
    entry, has_begun = load(entry=NUMBER), threading.Event()
    while_compiling(lambda: (has_begun.set(), time.sleep(0.2)))
    job = Job(entry.number)
    job.start()
    has_begun.wait()
    if (child := os.fork()) == 0:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(30)
        is_right, before = entry.other() == 2, compile_clock.clock()
        time.sleep(0.01)
        os._exit(0 if is_right and gc.isenabled() and compile_clock.clock() > before else 1)
    assert (os.waitpid(child, 0)[1], job.result()) == (0, 1)
