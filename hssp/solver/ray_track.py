"""How "auto" changes to rays: a second thread watches the exact methods, and steps in for them.

The exact methods keep the whole time limit and a core, so "auto" finds whatever they would.
The rays start once those are late with a first subset, or leave a wide gap in many objectives.
"""

import math
import threading
from collections.abc import Callable
from contextlib import closing

import numpy as np

from hssp.heuristics.greedy.incremental import bound_of, greedy
from hssp.hv.sampling.estimate import Estimate
from hssp.problem.budget import Budget
from hssp.problem.measurement import MANY_OBJECTIVES, exact_volume
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.result import WIDE_GAP, relative_gap
from hssp.runtime.stop_flag import TICK, Job
from hssp.runtime.thread_pool import ThreadPool

# In four to six objectives, a front below this size always has its first subset in a moment.
_MIN_POINTS = 2000
# The rays get the last half of the time limit, up to so many seconds.
_LONGEST_WINDOW = 15.0


def with_ray_track(
    solve_exactly: Callable[[], Selection], problem: Problem, budget: Budget, threads: int
) -> Selection:
    """Return ``solve_exactly()``, or what the rays found meanwhile if that is better."""
    is_easy = problem.d <= 3 or (problem.d < MANY_OBJECTIVES and problem.n < _MIN_POINTS)
    if is_easy or budget.remaining == math.inf:
        return solve_exactly()
    with budget.part() as part:
        track = _RayTrack(problem, budget, part, threads)
        job = Job(track.run)
        job.start()
        try:
            exact = solve_exactly()
        finally:
            part.stop[0] = 1
            track.ended.set()
        sampled = job.result()
    if sampled is None or exact.bound is PROVED or not budget.expired:
        return exact
    return _better(problem, exact, sampled, budget)


class _RayTrack:
    def __init__(self, problem: Problem, whole: Budget, budget: Budget, threads: int) -> None:
        self._problem, self._whole, self._budget, self._threads = problem, whole, budget, threads
        self.ended = threading.Event()

    def run(self) -> Selection | None:
        problem, budget = self._problem, self._budget
        limit, is_many = budget.remaining, problem.d >= MANY_OBJECTIVES
        window = min(limit / 2, _LONGEST_WINDOW)
        self._wait_until(limit - (min(limit / 10, 1.0) if is_many else limit / 3))
        tried_greedy = self._try_greedy(budget.remaining - window / 2)
        if self._has_subset():
            self._wait_until(window)
        if budget.expired or not self._is_needed():
            return Selection(np.arange(0), math.inf, {}) if tried_greedy else None
        from hssp.heuristics.sampled.method import select_on_rays
        from hssp.heuristics.sampled.search import RaySearch

        search = RaySearch(problem, budget.seed)
        if budget.remaining > window:
            with closing(ThreadPool(1)) as pool, budget.part(budget.remaining - window) as part:
                search.run(part, pool, until=self._has_subset)
        if self._has_subset():
            self._wait_until(window)
        if budget.expired or not self._is_needed():
            return Selection(search.rows, math.inf, {"rays": search.rays})
        standing = self._whole.standing
        if standing.rows is not None and not len(search.rows):
            search.rows = standing.rows
        budget.report(bound=standing.bound)
        with closing(ThreadPool(self._threads if self._has_subset() else 1)) as pool:
            return select_on_rays(problem, search, budget, pool)

    def _try_greedy(self, seconds: float) -> bool:
        """Run it if the exact methods only discard, which on inverted fronts is the dearer way."""
        problem, budget = self._problem, self._budget
        if budget.expired or self._has_subset():
            return False
        from hssp.exact.branch_and_cut.first_subset import FAR_QUICKER

        if problem.k <= FAR_QUICKER * problem.n:
            return False
        with budget.part(seconds) as part:
            budget.report(bound=bound_of(greedy(problem, part)))
        return True

    def _wait_until(self, remaining: float) -> None:
        while self._budget.remaining > remaining and not self._budget.expired:
            self.ended.wait(min(self._budget.remaining - remaining, 5 * TICK))

    def _has_subset(self) -> bool:
        return self._whole.standing.rows is not None

    def _is_needed(self) -> bool:
        standing = self._whole.standing
        is_wide = relative_gap(standing.value, standing.bound) > WIDE_GAP
        return not self._has_subset() or (is_wide and self._problem.d >= MANY_OBJECTIVES)


def _better(problem: Problem, exact: Selection, sampled: Selection, budget: Budget) -> Selection:
    """Take the best rows of exact volume, unless estimated ones are surely better."""
    assert exact.bound is not PROVED
    if len(exact.rows) == problem.k and (volume := exact_volume(problem, exact.rows, budget)):
        budget.report(exact.rows, volume.value)
    best = budget.best
    bound, likely_bound = min(exact.bound, best.bound), sampled.likely_bound
    stats = {**exact.stats, **sampled.stats}
    if best.rows is None:
        chosen = sampled if len(sampled.rows) > len(exact.rows) else exact
        rows, volume = chosen.rows, None
    else:
        rows, volume = best.rows, Estimate(best.value, best.error)
    if set(rows) != set(sampled.rows):
        # The likely bound is a multiple of the volume of other rows, and so shares its error.
        likely_bound *= 1 + (sampled.volume.error / sampled.volume.value if sampled.volume else 0)
    if best.error or (len(sampled.rows) and set(rows) == set(sampled.rows) != set(exact.rows)):
        stats["method"] = "sampled"
    return Selection(rows, bound, stats, volume, likely_bound)
