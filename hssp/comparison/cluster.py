"""The same runs on Dask distributed. Points and rows travel as messages, never through files.

Each thread of a Dask worker drives a process of `Pool`, so a method that hangs or crashes is dealt
with as it is locally. If a Dask worker is lost, Dask gives its tasks to another.
"""

import itertools
import uuid
import warnings
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from hssp import __version__
from hssp.comparison import rows
from hssp.comparison.pool import Pool
from hssp.comparison.rows import Row
from hssp.comparison.tasks import Task
from hssp.errors import InputError
from hssp.io.extras import require

_CONNECT_SECONDS = 10

# On a Dask worker: the processes of each comparison that is using it.
_pools: dict[str, Pool] = {}


def run_on_cluster(tasks: list[Task], scheduler: Any) -> Generator[Row, None, None]:
    """Yield the rows as they finish. `scheduler` is an address, or a client that is left open."""
    require("distributed", "cluster")
    job = uuid.uuid4().hex
    running: dict[Any, Task] = {}
    with _connected(scheduler) as client:
        try:
            yield from _rows(client, job, iter(tasks), running)
        except Exception as error:
            # A fault of the cluster is no row: the same command should try those runs again.
            raise InputError(
                f"the Dask cluster failed ({type(error).__name__}: {error}); it must be running, "
                f"with hssp {__version__} installed for the scheduler and every worker"
            ) from error
        finally:
            with suppress(Exception):
                if client.status == "running":
                    client.cancel(list(running))
                    client.run(_close, job, on_error="ignore")


def _rows(
    client: Any, job: str, waiting: Iterator[Task], running: dict[Any, Task]
) -> Iterator[Row]:
    from distributed import wait

    if not client.nthreads():
        warnings.warn("the Dask scheduler has no workers yet; waiting for one", stacklevel=1)
    while True:
        # Few are sent ahead, which spares the scheduler a copy of the points for each run.
        room = 2 * max(1, sum(client.nthreads().values())) - len(running)
        for task in itertools.islice(waiting, max(room, 0)):
            running[client.submit(_run, job, _Sealed(task), key=f"hssp-{job}-{task.key}")] = task
        if not running:
            return
        with client.as_current():
            done = wait(list(running), return_when="FIRST_COMPLETED").done
        for future in done:
            yield _row(future, running.pop(future))


class _Sealed:
    """Keeps Dask from taking a task's tuples and strings for parts of its graph."""

    def __init__(self, task: Task) -> None:
        self.task, self.version = task, __version__


@contextmanager
def _connected(scheduler: Any) -> Iterator[Any]:
    from distributed import Client

    if isinstance(scheduler, Client):
        yield scheduler
        return
    if not isinstance(scheduler, str):
        raise InputError(f"scheduler must be an address or a Dask client, not {scheduler!r}")
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None
    with client:
        yield client


def _row(future: Any, task: Task) -> Row:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker as error:
        return rows.unanswered(
            task, rows.CRASHED, f"{error.allowed_failures + 1} Dask workers died on it"
        )


def _run(job: str, sealed: _Sealed) -> Row:
    if sealed.version != __version__:
        raise InputError(f"a Dask worker has hssp {__version__}, but this is {sealed.version}")
    if job not in _pools:
        # A comparison that was killed could not close its own pool.
        for other in list(_pools.values()):
            other.end_idle()
    return _pools.setdefault(job, Pool()).run(sealed.task)


def _close(job: str) -> None:
    if pool := _pools.pop(job, None):
        pool.close()
