"""The best volume as a function of k, with the work shared between the values of k."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hssp.arguments.arrays import as_count
from hssp.errors import InputError, Interrupted
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.question import Question
from hssp.problem.selection import PROVED, Selection
from hssp.result import Progress, Result, Status
from hssp.runtime.dtypes import Ints
from hssp.solver.caveats import warn_of_input, warn_of_results
from hssp.solver.conclusion import COMPLETING, conclude
from hssp.solver.dispatch import WARM_STARTED, reduced, select
from hssp.solver.ray_track import MANY_OBJECTIVES
from hssp.solver.request import Request
from hssp.solver.supervisor import supervise

# One k alone costs about as much as this many layers of the table in the plane.
_LAYERS_PER_SOLVE = 10
_LARGEST_TABLE = 10**8
# In many objectives, a size with less time than this does better with the rows of the shared run.
_MIN_SECONDS = 0.15


def curve(
    points: ArrayLike,
    ks: Iterable[int],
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
    fill: str = "order",
    utility: Any = None,
    **options: Any,
) -> list[Result]:
    """Solve for each of many subset sizes, and return the results in the order of `ks`.

    The points are checked and filtered once. Each greedy method runs once, two objectives share
    one table, and the branch-and-cut starts each k from the subset before it.

    Parameters
    ----------
    ks
        Whole numbers of at least 0, in any order.
    time_limit
        Seconds for the whole curve, shared among the sizes.
    points, ref, maximize, method, gap, progress, seed, missing, keep, fill, utility, **options
        As for `solve`. All sizes share one `ref`, so ``"spread"`` is that of the largest.

    Returns
    -------
    list of Result
        One for each size, with the same promises as a result of `solve`.

    Raises
    ------
    InputError
        For bad input.
    Interrupted
        On Ctrl-C. Its ``result`` is that of the last size reached.

    Notes
    -----
    A greedy curve costs one run for the largest k. In two objectives all optima up to k take
    O(kn + n log n). Otherwise it is a solve for each size.

    The greedy subsets are nested. Each size gets an equal share of the time left, and what remains
    at the end goes to the exact solves that were cut short. Sizes that share one run all report the
    ``runtime`` of that run.

    References
    ----------
    .. [1] Bringmann, Friedrich and Klitzke, "Two-dimensional subset selection for hypervolume and
       epsilon-indicator", 2014, for the table in two objectives.

    Examples
    --------
    >>> results = curve([[1, 4], [2, 2], [3, 1.5], [4, 1]], [1, 2, 3], ref=5)
    >>> [result.hypervolume for result in results]
    [9.0, 10.0, 11.0]
    """
    given = _as_sizes(ks)
    question = Question.of(
        points, ref, maximize, max(given, default=0), keep=keep, utility=utility, missing=missing
    )
    request = Request.of(question, method, time_limit, gap, progress, seed, options, fill)
    sizes = list(map(question.problem_size, given))
    if not sizes:
        return []
    run = _Run(request)
    try:
        run.trace(sorted(set(sizes)))
    except KeyboardInterrupt:
        raise Interrupted(next(reversed(run.results.values()), None)) from None
    warn_of_input(request, run.problem)
    warn_of_results(request, list(run.results.values()))
    return [run.results[k] for k in sizes]


def _as_sizes(ks: Any) -> list[int]:
    try:
        given = list(ks)
    except TypeError:
        raise InputError(f"ks must be a sequence of whole numbers, not {ks!r}") from None
    return [as_count(k, f"ks[{position}]") for position, k in enumerate(given)]


class _Run:
    """One curve. Each stage has a budget of its own, within that of the whole."""

    problem: Problem

    def __init__(self, request: Request) -> None:
        self.request, self.whole = request, request.budget()
        self.results: dict[int, Result] = {}
        self._rows: dict[int, Ints] = {}
        self._fallbacks: dict[int, Selection] = {}

    def trace(self, ks: list[int]) -> None:
        self._supervised(partial(self._share, ks), self.whole.remaining)
        waiting = [k for k in ks if k not in self.results]
        self._solve_in_turn(waiting)
        if late := [k for k in waiting if k not in self.results]:
            self._supervised(partial(self._answer_late, late), 0.0)
        if self.request.method.name in WARM_STARTED:
            # What the easy sizes left over goes to those that their share did not finish.
            cut_short = [k for k in waiting if self.results[k].status == Status.TIME_LIMIT]
            if self.whole.remaining > sum(self.results[k].runtime for k in cut_short):
                self._solve_in_turn(cut_short)

    def _supervised(self, work: Callable[[Budget], None], seconds: float, stages: int = 1) -> None:
        """Run one of so many stages, which share the grace that is left."""
        request, whole = self.request, self.whole
        budget = Budget(seconds, request.gap, request.seed)
        budget.grace = min(whole.grace, whole.remaining_with_grace) / stages
        supervise(lambda: work(budget), budget, request.progress, self._in_caller_units)
        if budget.interrupted:
            raise KeyboardInterrupt

    def _in_caller_units(self, value: float) -> float:
        return self.problem.in_caller_units(value) if value < math.inf and value else value

    def _share(self, ks: list[int], budget: Budget) -> None:
        """Filter the points, and select for the sizes that one run can serve."""
        problem = self.problem = reduced(self.request, ks[-1], budget)
        real = [k for k in ks if problem.has_choice(k)]
        if real and not budget.expired:
            problem.check_range(1.0)
            selections = _from_one_run(
                self.request.method.name, problem, real, budget, **self.request.options
            )
            self._keep_all(dict(zip(real, selections, strict=False)), budget)
            if not selections and problem.d >= MANY_OBJECTIVES and len(real) > 1:
                self._fallbacks = _fallbacks(problem, real, budget)

    def _solve_in_turn(self, ks: list[int]) -> None:
        for position, k in enumerate(ks):
            left = 1 + sum(self.problem.has_choice(later) for later in ks[position + 1 :])
            if not self.whole.expired or not self.problem.has_choice(k):
                self._supervised(partial(self._solve, k), self.whole.remaining / left, left)

    def _solve(self, k: int, budget: Budget) -> None:
        problem, extra, fallback = self.problem.with_k(k), {}, self._fallbacks.get(k)
        nearest = max((size for size in self._rows if 0 < size <= k), default=0)
        if nearest and self.request.method.name in WARM_STARTED:
            extra["start"] = problem.filled(self._rows[nearest])
        if fallback is not None and not fallback.volume and budget.remaining < _MIN_SECONDS:
            budget.stop[0] = 1
        selection = select(self.request, problem, budget, **extra)
        if fallback is not None and budget.expired and len(selection.rows) < k:
            selection = fallback
        self._keep(k, selection, budget)

    def _answer_late(self, ks: list[int], budget: Budget) -> None:
        """Answer together the sizes that time ran out on, from the rows of the size before."""
        nearest = max((size for size in self._rows if size < ks[0]), default=None)
        first = Selection(np.arange(0) if nearest is None else self._rows[nearest], math.inf, {})
        self._keep_all({k: self._fallbacks.get(k, first) for k in ks}, budget)

    def _keep_all(self, selections: dict[int, Selection], budget: Budget) -> None:
        runtime = budget.elapsed
        with budget.overtime(COMPLETING) as overtime:
            selections = _completed(self.problem, selections, overtime)
        for position, (k, selection) in enumerate(selections.items()):
            with budget.part(silent=True) as part:
                part.grace = min(budget.grace, budget.remaining_with_grace) / (
                    len(selections) - position
                )
                self._keep(k, selection, part, runtime=runtime)
            if budget.interrupted or budget.abandoned:
                return

    def _keep(self, k: int, selection: Selection, budget: Budget, **changes: Any) -> None:
        result = conclude(self.request, self.problem.with_k(k), selection, budget)
        if result is not None and (k not in self.results or result.gap < self.results[k].gap):
            self.results[k], self._rows[k] = replace(result, **changes), selection.rows


def _fallbacks(problem: Problem, ks: list[int], budget: Budget) -> dict[int, Selection]:
    """Return a greedy subset for each size, exact as far as a share of a time limit allows."""
    if budget.remaining == math.inf:
        return {}
    with budget.part(budget.remaining / 6, silent=True) as part:
        selections = {
            k: one._replace(stats={"method": "greedy" if one.volume else "sampled"})
            for k, one in zip(ks, _from_one_run("greedy", problem, ks, part), strict=True)
        }
    with budget.part(budget.remaining / 6, silent=True) as part:
        return _completed(problem, selections, part)


def _completed(
    problem: Problem, selections: dict[int, Selection], budget: Budget
) -> dict[int, Selection]:
    """Complete the selections of a stopped run, by one sequence of greedy steps on rays."""
    short = [k for k, one in selections.items() if len(one.rows) < k]
    if not short:
        return selections
    from hssp.heuristics.sampled.completion import completed_for_each_size

    first = problem.with_k(short[0]).with_kept(selections[short[0]].rows)
    order = completed_for_each_size(problem.with_k(short[-1]), first, budget)
    whole = dict(selections)
    for k in short:
        stats = {**selections[k].stats, "completed": len(order[len(first) : k])}
        whole[k] = Selection(order[:k], selections[k].bound, stats)
    return whole


def _from_one_run(
    method: str, problem: Problem, ks: Sequence[int], budget: Budget, **options: Any
) -> list[Selection]:
    """Return the selections for the first sizes, or for none if the method shares no run."""
    if method == "greedy":
        from hssp.heuristics.greedy.incremental import greedy_for_each

        return greedy_for_each(problem, ks, budget, **options)
    if method == "greedy-decremental":
        from hssp.heuristics.greedy.decremental import decremental_for_each

        return decremental_for_each(problem, ks, budget, **options)
    pays = method == "hypssp" or (method == "auto" and ks[-1] <= _LAYERS_PER_SOLVE * len(ks))
    if problem.d != 2 or len(problem.kept) or not pays or problem.n * ks[-1] > _LARGEST_TABLE:
        return []
    from hssp.exact.plane.hypssp import optima_up_to

    optima = optima_up_to(problem.points, ks[-1], budget.stop)
    solved = [k for k in ks if k < len(optima.values)]
    return [Selection(optima.rows(k), PROVED, {"method": "hypssp"}) for k in solved]
