"""The outline of a comparison: plan the runs, do those that are missing, write the results."""

import os
from collections.abc import Generator, Iterable
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike
from pandas import DataFrame
from rich import progress as bars
from rich.console import Console

from hssp.arguments.arrays import as_count
from hssp.comparison import pictures, rows, tables
from hssp.comparison.cluster import run_on_cluster
from hssp.comparison.journal import Journal, open_journal
from hssp.comparison.pool import run_locally
from hssp.comparison.rows import Row
from hssp.comparison.sources import gather
from hssp.comparison.summary import grouping
from hssp.comparison.tasks import plan
from hssp.errors import InputError
from hssp.runtime.extras import require

_WORTH_RETRYING = (rows.FAILED, rows.OVERRAN, rows.CRASHED, rows.INVALID)
_GROUP_COLUMNS = ("family", "instance", "n", "d", "k", "seed")


def compare(
    instances: Any,
    methods: Any = None,
    ks: int | Iterable[int] | None = None,
    *,
    seeds: int | Iterable[int] = 0,
    ref: ArrayLike | None = None,
    maximize: Any = False,
    time_limit: float = 10.0,
    output: str | os.PathLike[str] | None = None,
    plot: bool | None = None,
    retry: bool = False,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
    by: str | Iterable[str] | None = None,
    figure_format: str = "png",
) -> DataFrame:
    """Run instances x k x methods x seeds, each in a worker process, and tabulate the runs.

    Parameters
    ----------
    instances
        A file, a folder, an array or DataFrame of points, or an item of `hssp.instances.load`; a
        list of those; or a mapping from names to those.
    methods
        A list of methods, or a mapping from their names in tables and figures to them. One of ours
        is ``"name"``, ``"name:option=value"`` or ``(name, options)``. One of yours is a
        ``function(points, k, ref, *, time_limit, seed)`` or ``"module:function"``; it gets a
        minimisation problem and returns the positions of k rows. The default is ``auto``,
        ``greedy``, ``greedy-decremental``, ``local-search`` and ``eptas``.
    ks
        One subset size or several. The default is each instance's own, from its manifest.
    seeds
        One seed or several.
    ref, maximize
        As for `solve`, for all instances. They replace those of a manifest.
    time_limit
        Seconds for each run; ``math.inf`` for no limit.
    output
        A folder for the rows as they finish, and then for the tables and figures. Rows that it
        already has for the same inputs are not run again.
    plot
        Whether to write figures to `output`. The default is to, if Matplotlib is installed.
    retry
        Run again the stored rows that failed, overran, crashed or were invalid.
    workers
        How many local processes. The default gives each run a core for each of its two threads.
    scheduler
        The address of a Dask scheduler, or a Dask client, to run on instead.
    progress
        Draw a bar on standard error.
    by
        Columns that group the summary in `output`, as for `summarize`.
    figure_format
        ``"png"``, ``"pdf"`` or ``"svg"``.

    Returns
    -------
    pandas.DataFrame
        A row for each run, with these columns.

        - ``instance``, ``n``, ``d``, ``k``, ``method``, ``seed``, ``ref``: what was run. The sets
          of a file with several are named ``file#0``, ``file#1`` and so on.
        - ``family``: that of the manifest, or else the instance's name up to its first number, so
          that ``concave-3d-100`` and ``concave#2`` both belong to ``concave``.
        - ``indices``, ``hypervolume``, ``hypervolume_error``, ``upper_bound``, ``gap``,
          ``likely_gap``: as in a `Result`. ``ran`` is the method that chose the rows. Your
          function has an infinite bound, and so a gap of 1.
        - ``common_volume``, ``estimated``: if any volume for an instance and k is an estimate,
          all its subsets are measured again on the same rays, and ratios and figures use that.
          Otherwise it is ``hypervolume``.
        - ``ratio``, ``ratio_to``: that volume over the ``"optimum"``, if a row or the manifest
          proves one; otherwise over the least ``"bound"``, which can only understate it; and
          where no run has a bound, over the ``"best"`` volume of any.
        - ``runtime``: seconds without compiling, imports or the loading of cached code. A worker
          first tries each method on a few points, and repeats a run of under 2 s that still had
          to load something.
        - ``trace``, ``trace_errors``: seconds, volume and gap at each gain in volume, at some
          moments between and at the end; and each volume's error.
        - ``versions``: those of hssp, Python and the libraries, where the run took place.
        - ``status``, ``message``: those of the result, with any warning. A run without an answer
          is ``"not_applicable"`` if the method refused it, ``"failed"`` on an exception,
          ``"crashed"`` if its process died, ``"overran"`` if it came too late, ``"invalid"`` if
          your function returned no subset of k rows, or ``"unfinished"`` if one of our methods
          was stopped and another had to choose the rows.

    Notes
    -----
    It takes at most about the number of runs times `time_limit`, divided among the workers.

    References
    ----------
    .. [1] Dolan and Moré, "Benchmarking optimization software with performance profiles", 2002.

    Examples
    --------
    >>> points = [[1, 4], [2, 2], [3, 1.5], [4, 1]]
    >>> table = compare({"tiny": points}, ["enumerate"], ks=[1, 2], ref=5, progress=False)
    >>> table["hypervolume"].tolist(), table["ratio_to"].tolist()
    ([9.0, 10.0], ['optimum', 'optimum'])
    """
    folder = None if output is None else Path(output)
    _check_settings(folder, plot, workers, scheduler)
    keys = grouping(by, _GROUP_COLUMNS)
    if figure_format not in pictures.FIGURE_FORMATS:
        formats = ", ".join(pictures.FIGURE_FORMATS)
        raise InputError(f"figure_format must be one of {formats}, not {figure_format!r}")
    found = gather(instances, ref, maximize)
    tasks = plan(found, methods, ks, seeds, time_limit)
    with open_journal(folder) as journal:
        # A method that has two labels runs once.
        distinct = {task.key: task for task in tasks}.values()
        missing = [task for task in distinct if _must_run(journal.rows.get(task.key), retry)]
        if missing:
            if scheduler is None:
                arriving = run_locally(missing, workers and int(workers))
            else:
                arriving = run_on_cluster(missing, scheduler)
            _collect(arriving, journal, len(distinct) - len(missing), len(distinct), progress)
        finished = [rows.from_stored(journal.rows[task.key], task) for task in tasks]
        table = tables.tabulate(finished, found)
        if folder is not None:
            pictures.remove_pictures(folder, figure_format)
            tables.write_tables(folder, table, keys)
            if plot or (plot is None and find_spec("matplotlib")):
                pictures.write_pictures(folder, figure_format, table, finished, found)
    return table


def _check_settings(folder: Path | None, plot: bool | None, workers: Any, scheduler: Any) -> None:
    if plot:
        require("matplotlib", "plot")
        if folder is None:
            raise InputError("plot needs an output folder for the figures")
    if workers is not None and scheduler is not None:
        raise InputError("give workers or a scheduler, not both: a cluster has its own workers")
    if workers is not None and as_count(workers, "workers") == 0:
        raise InputError("workers must be at least 1")


def _must_run(stored: Row | None, retry: bool) -> bool:
    return stored is None or (retry and stored["status"] in _WORTH_RETRYING)


def _collect(
    arriving: Generator[Row, None, None], journal: Journal, done: int, total: int, shown: bool
) -> None:
    bar = bars.Progress(
        "{task.description}",
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeElapsedColumn(),
        console=Console(stderr=True),
        disable=not shown,
        redirect_stdout=False,
        refresh_per_second=4,
    )
    with closing(arriving), bar:
        title = f"runs (resumed after {done})" if done else "runs"
        counter = bar.add_task(title, total=total, completed=done)
        for row in arriving:
            journal.append(row)
            bar.advance(counter)
