"""`discard`: check, drop what adds nothing, search the front for the rest, and lead back."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hssp.arguments.arrays import as_count, as_matrix
from hssp.arguments.labels import warn
from hssp.arguments.missing import rows_with_nan
from hssp.errors import InputError, Interrupted
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.question import Question
from hssp.result import Discarded, Progress, relative_gap
from hssp.runtime.dtypes import Ints
from hssp.solver.caveats import warn_of_default_limit, warn_of_rows
from hssp.solver.conclusion import status_of
from hssp.solver.discard.search import LossSearch
from hssp.solver.dispatch import reduced
from hssp.solver.request import Request
from hssp.solver.supervisor import supervise
from hssp.tolerances import OPTIMAL_GAP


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
    points, ref, maximize, time_limit, progress, seed, missing, utility, **options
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
    depth-first search, ``"greedy-decremental"`` and the methods of `solve` run in turn.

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
    count, table = as_count(count, "count"), as_matrix(points)
    k = max(len(table) - len(rows_with_nan(table)) - count, 0)
    question = Question.of(points, ref, maximize, k, keep=keep, utility=utility, missing=missing)
    request = Request.of(question, method, time_limit, gap, progress, seed, options)
    if len(question.kept) > k:
        raise InputError(f"keep has {len(question.kept)} rows, but only {k} are to remain")
    run = _Run(request, question.problem_size(k))
    result = supervise(run.work, run.budget, request.progress, run.in_caller_units)
    if result is None or run.budget.interrupted:
        raise Interrupted(result)
    assert run.problem is not None
    warn_of_rows(request, run.problem)
    warn_of_default_limit(request, result.status, result.gap)
    if result.loss_error:
        warn(f"the loss is an estimate, within {result.loss_error:.2g}; the lower bound is certain")
    return result


class _Run:
    def __init__(self, request: Request, size: int) -> None:
        self.request, self.size, self.budget = request, size, request.budget()
        self.problem: Problem | None = None

    def work(self) -> Discarded:
        request, budget = self.request, self.budget
        problem = self.problem = reduced(request, self.size, budget)
        front = np.append(problem.source_rows, problem.merged_rows)
        idle = self._idle_rows(front)
        if len(front) <= self.size:
            return self._result(idle[self.size - len(front) :], budget)
        search = LossSearch(request, problem, front)
        search.run(budget)
        return self._result(np.append(idle, front[search.rows]), budget, search)

    def in_caller_units(self, value: float) -> float:
        return value if self.problem is None else self.problem.in_caller_units(value)

    def _idle_rows(self, front: Ints) -> Ints:
        """Return the rows that may go at no loss, in the order in which `solve` would add them."""
        question = self.request.question
        is_idle = np.ones(len(question.given.points), bool)
        is_idle[front] = is_idle[question.kept] = is_idle[question.missing_rows] = False
        return np.flatnonzero(is_idle)

    def _result(self, rows: Ints, budget: Budget, search: LossSearch | None = None) -> Discarded:
        points, ref, signs = self.request.question.given
        loss, error, bound = (0.0, 0.0, 0.0) if search is None else search.in_caller_units()
        gap = relative_gap(bound, loss + error)
        if error:
            gap = max(gap, 10 * OPTIMAL_GAP)  # An estimate must never read as a proof.
        rows = np.sort(rows)
        return Discarded(
            indices=rows,
            points=points[rows] * signs,
            loss=loss,
            lower_bound=bound,
            gap=gap,
            status=status_of(gap, budget),
            method="enumerate" if search is None else search.method,
            ref=ref * signs,
            runtime=budget.elapsed,
            stats={} if search is None else search.stats,
            loss_error=error,
        )
