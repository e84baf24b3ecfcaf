"""Running the workloads on two cores, with every kernel compiled."""

import gc
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial

from hssp.precompile.workloads import Workload
from hssp.runtime import tiering
from hssp.runtime.cache import CacheWarning
from hssp.runtime.second_process import SecondProcess, SecondProcessError
from hssp.runtime.stop_flag import Job


def run_workloads(workloads: Sequence[Workload], on_done: Callable[[Workload], None]) -> None:
    """Run them here from the first on, and in a second process from the last back.

    Neighbours share kernels, so the two seldom compile the same one.
    """
    waiting = deque(workloads)
    second = SecondProcess() if SecondProcess.can_compile() else None

    def work(take: Callable[[], Workload], run: Callable[[Workload], object]) -> None:
        while True:
            try:
                workload = take()
            except IndexError:
                return
            try:
                run(workload)
            except SecondProcessError:
                return waiting.append(workload)
            on_done(workload)

    try:
        if second:
            feeder = Job(partial(work, waiting.pop, partial(second.call, _run)))
            feeder.start()
            work(waiting.popleft, _run)
            feeder.result()
        work(waiting.popleft, _run)  # What failed there is done here, or raises its error here.
    finally:
        if second:
            second.close()


def _run(workload: Workload) -> None:
    with warnings.catch_warnings(action="ignore"):
        warnings.simplefilter("error", CacheWarning)
        tiering.run_compiled(workload.run)
    gc.collect()
