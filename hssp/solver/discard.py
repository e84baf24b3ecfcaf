"""`discard`: drop the rows that add nothing, and search the front for the rest."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hssp.arguments.arrays import as_count
from hssp.arguments.labels import warn
from hssp.errors import InputError
from hssp.portfolio.loss_search import Loss, LossSearch
from hssp.portfolio.params import LossParams
from hssp.result import Discarded, Progress, relative_gap
from hssp.solver import driver
from hssp.solver.options import SolveOptions
from hssp.solver.postsolve import status_of
from hssp.solver.task import Task
from hssp.solver.warnings import warn_of_default_limit, warn_of_rows
from hssp.tolerances import MIN_ESTIMATED_GAP


def discard(
    points: ArrayLike,
    count: int,
    ref: ArrayLike | str | None = None,
    *,
    maximize: Any = False,
    method: str = "auto",
    time_limit: float | None = None,
    gap: float = 1e-9,
    progress: bool | Callable[[Progress], object] = False,
    seed: int = 0,
    missing: str = "error",
    keep: Any = None,
    utility: Any = None,
    threads: int | None = None,
    start: Any = None,
    **options: Any,
) -> Discarded:
    """Choose the `count` rows of `points` whose loss costs the least volume.

    The rows that remain are an optimal subset of `solve`. But the gap here is a share of the loss,
    which may be far below 1e-9 of the volume.

    Parameters
    ----------
    count
        How many rows to drop. Above n, all of them. Rows that add no volume go first.
    method
        ``"auto"``, or a method of `solve`, which then chooses the rows that remain.
    gap
        The search stops once ``result.gap`` is at most this.
    keep
        Rows that must not be dropped, given as for `solve`.
    start
        `count` rows to drop, such as an earlier result. The answer never loses more than they do.
    points, ref, maximize, time_limit, progress, seed, missing, utility, threads, **options
        As for `solve`. Skipped rows are never among those returned.

    Returns
    -------
    object
        With ``indices`` (the rows to drop, ascending), their ``points``, the ``loss``, a certain
        ``lower_bound`` on it, ``gap``, ``status``, ``method``, ``ref``, ``runtime`` and ``stats``.
        ``loss_error`` is 0 unless time ran out and the loss is an estimate.

    Raises
    ------
    InputError
        For bad input.
    Interrupted
        On Ctrl-C. Its ``result`` holds the best rows so far.

    Notes
    -----
    The loss is a sum of boxes, and so keeps its digits. Two objectives take O(n) passes, times the
    longest run of dropped rows. In three, m <= 16 rows take O(n log n + n m^O(m)). Otherwise a
    depth-first search, ``"greedy-decremental"`` and the methods of `solve` run in turn. If there
    is no time to drop the rows one by one, the least contributors go in batches, and ``method`` is
    ``"least-contributors"``.

    Expect a proof in two objectives while n^2 / (n - m) is at most 1e9, and from the search, which
    takes up to 200 rows, for a few dozen. Beyond that, the bound is the sum of the least
    contributions or that of `solve`. Only a loss above 0.1% of the volume, with over 1e9 rows times
    discards, is a difference of two volumes.

    References
    ----------
    Guerreiro, Fonseca and Paquete (2021) name the problem HSSPComplement. The search follows Groz
    and Maniu (2019), Hypervolume subset selection with small subsets.

    Examples
    --------
    >>> dropped = discard([[1, 4], [2, 2], [3, 1], [4, 0.5]], 2, ref=5)
    >>> dropped.indices.tolist(), dropped.loss, dropped.status == "optimal"
    ([0, 3], 1.5, True)
    """
    count = as_count(count, "count")
    how = SolveOptions.of(method, options, time_limit, gap, progress, seed, threads, start)
    return driver.run(
        partial(_Discard, count=count), how, k=None, dropped=count,
        points=points, ref=ref, maximize=maximize, keep=keep, utility=utility, missing=missing,
    )  # fmt: skip


@dataclass
class _Discard(Task[Discarded]):
    count: int
    search: LossSearch | None = None

    def __post_init__(self) -> None:
        checked, k = self.checked, max(self.checked.usable - self.count, 0)
        if len(checked.kept) > k:
            raise InputError(f"keep has {len(checked.kept)} rows, but only {k} are to remain")
        self.size = checked.problem_size(k)
        if checked.start is not None:
            dropped = np.setdiff1d(checked.start, np.append(checked.kept, checked.missing_rows))
            if not len(dropped) == len(checked.start) == checked.usable - k:
                raise InputError(f"start must be {checked.usable - k} rows that may be dropped")
            remaining = np.delete(np.arange(len(checked.given.points)), dropped)
            self.checked = replace(checked, start=remaining)

    def work(self) -> Discarded:
        if self.size < self.problem.n + len(self.problem.merged_rows):
            self.search = self._new_search()
            self.search.run(self.start)
        return self.best_so_far()

    def _new_search(self) -> LossSearch:
        given = self.checked.measured
        return LossSearch(self.problem, given, self.selector, self.budget, LossParams())

    def best_so_far(self) -> Discarded:
        problem, (points, ref, signs) = self.problem, self.checked.given
        # The rows that `solve` would add last go first.
        rows = self.padding.spare_rows[max(self.size - problem.n, len(problem.merged_rows)) :]
        found = Loss(rows[:0], 0.0, 0.0, "enumerate", {}), 0.0
        if self.size < problem.n + len(problem.merged_rows):
            found = (self.search or self._new_search()).in_caller_units()
        best, bound = found
        rows, gap = (
            np.sort(np.append(rows, best.rows)),
            relative_gap(bound, best.value + best.error),
        )
        gap = max(gap, MIN_ESTIMATED_GAP) if best.error else gap
        return Discarded(
            indices=rows,
            points=points[rows] * signs,
            loss=best.value,
            lower_bound=bound,
            gap=gap,
            status=status_of(gap, self.budget),
            method=best.method,
            ref=ref * signs,
            runtime=self.budget.elapsed,
            stats=best.stats,
            loss_error=best.error,
        )

    def warn(self, answer: Discarded) -> None:
        warn_of_rows(self)
        warn_of_default_limit(self, answer)
        if error := answer.loss_error:
            warn(f"the loss is an estimate, within {error:.2g}; the lower bound is certain")
