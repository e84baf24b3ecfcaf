import threading
import time
from contextlib import closing
from contextvars import Context
from functools import partial

import numpy as np
import pytest

from hssp.runtime import compile_clock, compile_queue, tiering
from hssp.runtime.dtypes import new_record
from hssp.runtime.stop_flag import NEVER, new_flag
from hssp.runtime.thread_pool import ThreadPool

KERNELS = """
class State(NamedTuple):
    counts: object
    record: object

@kernel
def count(state, steps):
    while steps:
        steps -= 1
        for place in range(len(state.counts)):
            state.counts[place] += 1
        state.record.calls += 1

@kernel
def total(values, start=0):
    for place in range(len(values)):
        start += values[place]
    return start

@kernel
def ratio(a, b):
    return a / b, a > b

@kernel
def wait(counts, stop):
    counts[0] += 1
    while not stopped(stop):
        pass
    return counts[1] // 0 + 1 // (len(counts) - 2)

@kernel(always_compiled=True)
def hopeless():
    return 1
"""


@pytest.fixture
def entry(load, tiered):
    return load(entry=KERNELS)


def allow(monkeypatch, seconds):
    monkeypatch.setattr(tiering, "MAX_SECONDS", seconds)


def test_a_small_call_is_not_compiled_and_returns_what_machine_code_would(entry):
    found = entry.ratio(1.0, 0.0)
    assert found == (np.inf, True) and list(map(type, found)) == [float, bool]
    assert entry.total(np.arange(4)) == 6 and entry.total(np.arange(4), start=1) == 7
    assert not entry.ratio.signatures and not entry.total.signatures


def test_many_small_calls_add_up(entry, monkeypatch):
    allow(monkeypatch, 0.02)
    assert {entry.total(np.arange(100)) for _ in range(10_000)} == {4950}
    assert entry.total.signatures


def test_a_call_that_runs_out_of_time_is_undone_and_made_once(entry, monkeypatch):
    allow(monkeypatch, 0.02)
    state = entry.State(np.zeros(3, np.int64), new_record(calls=0))
    entry.count(state, 10**7)
    assert entry.count.signatures
    assert [*state.counts, state.record.calls] == [10**7] * 4


def test_undoing_leaves_a_raised_flag_raised(entry):
    counts, stop = np.zeros(2, np.int64), new_flag()
    threading.Timer(0.1, stop.fill, [1]).start()
    assert entry.wait(counts, stop) == 0  # Python refuses its last division.
    assert entry.wait.signatures and (counts[0], stop[0]) == (1, 1)


def test_ctrl_c_leaves_no_call_half_done(entry):
    class Interrupting(np.ndarray):
        def __getitem__(self, place):
            raise KeyboardInterrupt

    counts = np.zeros(2, np.int64)
    clock = compile_clock.Clock()
    with pytest.raises(KeyboardInterrupt), tiering.job(10, NEVER, False, clock):
        entry.wait(counts, new_flag().view(Interrupting))
    assert counts[0] == 0 and not clock.is_paused


@pytest.mark.parametrize(
    "values", [np.full(3, 100, np.int8), np.full(3, 0.1, np.float32), np.ones(5000, np.int64)]
)
def test_narrow_types_and_long_arrays_go_to_the_compiler(entry, values):
    assert entry.total(values) == sum(values.tolist())
    assert entry.total.signatures


def test_a_kernel_can_ask_to_be_compiled(entry):
    assert entry.hopeless() == 1 and entry.hopeless.signatures


def test_uncompiled_time_is_not_counted(entry):
    clock = compile_clock.Clock()
    before, began = clock.now(), time.perf_counter()
    with tiering.job(10, NEVER, False, clock):
        entry.count(entry.State(np.zeros(3), new_record(calls=0)), 10_000)
    assert clock.now() - before < (time.perf_counter() - began) * 3 / 4
    assert not entry.count.signatures


def test_cached_code_is_used_at_once(load, entry):
    tiering.run_compiled(partial(entry.ratio, 1.0, 2.0))
    ratio = load(entry=KERNELS).ratio
    assert ratio(1.0, 2.0) == (0.5, False) and ratio.signatures


def test_a_job_that_compiles_leaves_nothing_slow_for_the_next_run(entry, monkeypatch):
    monkeypatch.setattr(compile_queue, "NEGLIGIBLE_SECONDS", 5.0)
    with tiering.job(10, NEVER, second_core=False):
        entry.ratio(1.0, 2.0)
        compile_queue.python_seconds[next(iter(compile_queue.python_seconds))] = 6.0
        entry.count(entry.State(np.zeros(3), new_record(calls=0)), 1)
    assert not entry.ratio.signatures
    with tiering.job(tiering.MAX_POINTS + 1, NEVER, second_core=False):
        entry.total(np.arange(3))
        assert entry.total.signatures and not entry.ratio.signatures
    assert entry.ratio.signatures and not entry.count.signatures


def test_threads_never_share_arrays_with_uncompiled_code(entry):
    def job():
        return entry.ratio(1.0, 2.0), threading.current_thread()

    with tiering.job(10, NEVER, second_core=False), closing(ThreadPool(2)) as pool:
        here = job()
        assert pool.run([job] * 20) == [here] * 20 and not entry.ratio.signatures
        pool.run([int])
        pool.run([partial(entry.total, np.arange(3))] * 2)
        assert entry.total.signatures
    assert entry.ratio.signatures, "the next run would have to compile it for its threads"


def test_a_job_does_not_take_on_the_state_of_another_threads_job(entry):
    def small_job():
        with tiering.job(10, NEVER, second_core=False):
            entry.ratio(1.0, 2.0)

    with tiering.job(tiering.MAX_POINTS + 1, NEVER, False), tiering.round_of_calls(True):
        other = threading.Thread(target=Context().run, args=[small_job])
        tiering.run_compiled(lambda: (other.start(), other.join()))
    assert compile_queue.python_seconds and not entry.ratio.signatures


def test_a_round_within_a_round_does_not_force_a_small_job_to_compile(entry):
    with tiering.job(10, NEVER, second_core=False):
        entry.ratio(1.0, 2.0)
        with tiering.round_of_calls(False), tiering.round_of_calls(True) as in_parallel:
            assert not in_parallel
