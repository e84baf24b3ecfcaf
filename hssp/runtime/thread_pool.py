"""The threads of one run: they share the jobs of a round, and one can be lent for longer work."""

import contextvars
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from hssp.runtime import system, tiering

#: Most rounds have two to eight jobs, and each thread in a tree holds an LP of its own. So more
#: threads than this would mostly add memory.
MAX_DEFAULT_THREADS = 8


def default_threads() -> int:
    """Count the cores that this process may use, up to `MAX_DEFAULT_THREADS`."""
    return min(system.usable_cores(), MAX_DEFAULT_THREADS)


class ThreadPool:
    """The calling thread and `threads - 1` others, which start when they are first needed.

    A job may use the pool in its turn. No more than `threads` ever compute at once.
    """

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._executor: ThreadPoolExecutor | None = None
        self._lent: Future[None] | None = None
        self._lock = threading.Lock()

    def run(self, jobs: Sequence[Callable[[], Any]]) -> list[Any]:
        """Return the jobs' results in their order."""
        helpers = min(self.threads - 1 - self.is_lent, len(jobs) - 1)
        with tiering.round_of_calls(helpers > 0) as in_parallel:
            return self._share(jobs, helpers) if in_parallel else [job() for job in jobs]

    @property
    def is_lent(self) -> bool:
        return self._lent is not None and not self._lent.done()

    def lend(self, job: Callable[[], None]) -> Future[None]:
        """Start a job on the next other thread that is idle. Rounds go on without that thread."""
        self._lent = self._submit(job)
        return self._lent

    def _share(self, jobs: Sequence[Callable[[], Any]], helpers: int) -> list[Any]:
        results: list[Any] = [None] * len(jobs)
        waiting = iter(range(len(jobs)))

        def work() -> None:
            for position in waiting:
                results[position] = jobs[position]()

        others = [self._submit(work) for _ in range(helpers)]
        work()
        for other in others:
            if not other.cancel():
                other.result()
        return results

    def _submit(self, job: Callable[[], None]) -> Future[None]:
        with self._lock:
            self._executor = self._executor or ThreadPoolExecutor(self.threads - 1, "hssp")
        # The context tells a kernel which solve it compiles for.
        return self._executor.submit(contextvars.copy_context().run, job)

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown(wait=False)
