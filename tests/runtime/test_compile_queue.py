import subprocess
import sys
import time

import psutil
import pytest

from hssp.runtime import compile_queue, tiering
from hssp.runtime.second_process import SecondProcess
from hssp.runtime.stop_flag import NEVER, new_flag

KERNELS = """
@kernel
def early(x): return x + 1
@kernel
def late(x): return x + 2
@kernel
def in_reserve(x): return x + 3
@kernel
def unreached(x): return x + 4
def warm_up(): late(1)
def reserve(): in_reserve(1)
"""


@pytest.fixture
def entry(load, tiered, monkeypatch):
    monkeypatch.delenv("HSSP_COMPILE")
    monkeypatch.setattr(compile_queue, "_SECONDS_ALONE", 0.0)
    if not SecondProcess.can_compile():
        pytest.skip("there is one core")
    return load(entry=KERNELS)


def wait_until(condition):
    deadline = time.perf_counter() + 120
    while not condition():
        assert time.perf_counter() < deadline
        time.sleep(0.02)


def test_a_second_process_compiles_what_is_reached_and_ends_with_the_job(entry, places):
    def cached():
        return sorted(path.name.split("-")[0] for path in places[0].glob("*.nbc"))

    before = psutil.Process().children()
    with tiering.job(10, NEVER, True):
        tiering.set_warm_up(entry.warm_up)
        entry.early(1)
        with tiering._off_the_clock():
            wait_until(lambda: cached() == ["early", "late"])
        tiering.prefetch(entry.reserve)
        wait_until(lambda: cached() == ["early", "in_reserve", "late"])
        assert (entry.early(1), entry.late(1), entry.in_reserve(1)) == (2, 3, 4)
    assert psutil.Process().children() == before
    for kernel in (entry.early, entry.late, entry.in_reserve):
        assert kernel.stats.cache_hits and not kernel.stats.cache_misses


def test_a_job_outlives_its_second_process(entry):
    before = set(psutil.Process().children())
    with tiering.job(10, NEVER, True):
        entry.early(1)
        with tiering._off_the_clock():
            wait_until(lambda: set(psutil.Process().children()) - before)
        (child,) = set(psutil.Process().children()) - before
        child.kill()
        tiering._job.get().is_small = False
        assert entry.early(1) == 2 and entry.early.signatures


def test_an_interruption_ends_the_second_process_before_the_job(entry):
    before, stop = psutil.Process().children(), new_flag()
    with tiering.job(10, stop, True):
        entry.early(1)
        with tiering._off_the_clock():
            wait_until(lambda: psutil.Process().children() != before)
        stop[0] = 1
        wait_until(lambda: psutil.Process().children() == before)


def test_the_second_process_does_not_outlive_a_killed_parent():
    program = """
import os, time
from hssp.runtime.second_process import SecondProcess
second = SecondProcess()
print(second.call(os.getpid), flush=True)
second.call(time.sleep, 300)
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()

    def has_ended():
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(has_ended)
