"""The same runs on Dask distributed. Points and rows travel as messages, never through files.

Each thread of a Dask worker drives a process of `Pool`, so a method that hangs or crashes is dealt
with as it is locally. If a Dask worker is lost, Dask gives its tasks to another.
"""

import itertools
import pkgutil
import textwrap
import uuid
import warnings
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from hssp import __version__
from hssp.comparison import rows
from hssp.comparison.pool import Pool
from hssp.comparison.rows import Row
from hssp.comparison.tasks import Task
from hssp.errors import HsspWarning, InputError
from hssp.runtime.extras import require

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
        except InputError:
            raise
        except Exception as error:
            # A fault of the cluster is no row: the same command should try those runs again.
            cause = textwrap.shorten(f"{type(error).__name__}: {error}", 170)
            raise InputError(f"the Dask cluster failed: {cause}") from error
        finally:
            with suppress(Exception):
                if client.status == "running":
                    client.cancel(list(running))
                    client.run(_close, job, on_error="ignore")


def _rows(
    client: Any, job: str, waiting: Iterator[Task], running: dict[Any, Task]
) -> Iterator[Row]:
    from distributed import wait

    _check_version(client.run_on_scheduler, "the Dask scheduler")
    if not client.nthreads():
        message = "the Dask scheduler has no workers yet; waiting for one"
        warnings.warn(message, HsspWarning, stacklevel=1)
        # An adaptive cluster starts a worker only for a task, and any worker can do this one.
        client.submit(int, pure=False).result()
    checked: set[str] = set()
    while True:
        threads = client.nthreads()
        for address in threads.keys() - checked:
            _check_version(partial(_run_on, client, address), f"the Dask worker {address}")
        checked.update(threads)
        # Few are sent ahead, which spares the scheduler a copy of the points for each run.
        room = 2 * max(1, sum(threads.values())) - len(running)
        for task in itertools.islice(waiting, max(room, 0)):
            running[client.submit(_run, job, _Sealed(task), key=f"hssp-{job}-{task.key}")] = task
        if not running:
            return
        with client.as_current():
            done = wait(list(running), return_when="FIRST_COMPLETED").done
        for future in done:
            yield _row(future, running.pop(future))


def _check_version(run: Callable[..., str], who: str) -> None:
    """Ask by a function of the standard library: one of ours would kill a worker without hssp."""
    try:
        found = f"hssp {run(pkgutil.resolve_name, 'hssp:__version__')}"
    except ImportError:
        found = "no hssp"
    except (OSError, KeyError):
        return  # It has left the cluster.
    if found != f"hssp {__version__}":
        raise InputError(f"{who} has {found}; install hssp-toolkit=={__version__} there")


def _run_on(client: Any, address: str, *call: Any) -> str:
    return client.run(*call, workers=[address])[address]


class _Sealed:
    """Keeps Dask from taking a task's tuples and strings for parts of its graph."""

    def __init__(self, task: Task) -> None:
        self.task = task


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
    if job not in _pools:
        # A comparison that was killed could not close its own pool.
        for other in list(_pools.values()):
            other.end_idle()
    return _pools.setdefault(job, Pool()).run(sealed.task)


def _close(job: str) -> None:
    if pool := _pools.pop(job, None):
        pool.close()
