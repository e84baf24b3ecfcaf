"""The method "sampled": greedy and swaps on rays, then a volume and a likely gap on fresh ones.

GAHSS (Shang, Ishibuchi and Chen, 2021) is greedy selection on rays. It draws them evenly over the
sphere and keeps a dense matrix of points by rays. Ours pass through the points' own boxes, so they
find the thin boxes of inverted fronts; the matrix is sparse; and swaps on fresh rays follow.
"""

import math
from contextlib import closing

from hssp.heuristics.greedy.incremental import bound_of, greedy_for_each
from hssp.heuristics.sampled.likely_gap import likely_gap
from hssp.heuristics.sampled.search import RaySearch
from hssp.hv.sampling.estimate import Estimate
from hssp.problem.budget import Budget
from hssp.problem.measurement import estimated_volume, exact_volume, seconds_to_measure
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.result import WIDE_GAP, relative_gap
from hssp.runtime.dtypes import Ints
from hssp.runtime.thread_pool import ThreadPool

# Without a time limit, the bound and the volume get the shares of time that they would of this.
_NOMINAL_SECONDS = 8.0
# The likely gap gains little from more than this.
_LIKELY_GAP_SECONDS, _LIKELY_GAP_WORK = 5.0, 1e11


def sampled(problem: Problem, budget: Budget, threads: int = 2) -> Selection:
    """Select on rays. The certain bound is that of as many exact greedy steps as are affordable."""
    with budget.part(_planned_seconds(budget) / 12, silent=True) as part:
        (steps,) = greedy_for_each(problem, [problem.k], part)
    bound = min(bound_of(steps), problem.loose_bound())
    budget.report(bound=bound)
    with closing(ThreadPool(threads)) as pool:
        selection = select_on_rays(problem, RaySearch(problem, budget.seed), budget, pool)
    if budget.remaining < math.inf:
        budget.stop[0] = 1  # It was the limit that ended the rounds, if a little ahead of time.
    return selection._replace(bound=bound)


def select_on_rays(
    problem: Problem, search: RaySearch, budget: Budget, pool: ThreadPool
) -> Selection:
    """Share the time among searching, measuring and, where the gap is wide, the likely gap."""
    planned = _planned_seconds(budget)
    with budget.part(budget.remaining / 5) as part:
        search.run(part, pool)
    if not len(search.rows):
        search.run(budget, pool)
    if not len(search.rows):
        return Selection(search.rows, math.inf, {"rays": search.rays})

    measuring = 1.5 * seconds_to_measure(problem, search.rows, budget)
    is_affordable = measuring < 0.6 * planned
    reserve = (measuring if is_affordable else planned / 10) + min(
        0.35 * planned, _LIKELY_GAP_SECONDS
    )
    if reserve < budget.remaining < math.inf:
        with budget.part(budget.remaining - reserve) as part:
            search.run(part, pool)

    rows, volume = search.rows, _volume(problem, search.rows, is_affordable, planned, budget)
    likely_bound = math.inf
    if relative_gap(volume.value, budget.standing.bound) > WIDE_GAP:
        work = min(0.6 * budget.remaining * search.work_per_second, _LIKELY_GAP_WORK)
        work = work if budget.remaining < math.inf else _LIKELY_GAP_WORK / 3
        gap = likely_gap(problem, rows, work, search.rng, pool, budget.stop)
        likely_bound = volume.value / (1 - gap) if gap < 1 else math.inf
    stats = {"rays": search.rays, "rounds": search.rounds}
    return Selection(rows, math.inf, stats, volume, likely_bound)


def _planned_seconds(budget: Budget) -> float:
    return _NOMINAL_SECONDS if budget.remaining == math.inf else budget.remaining


def _volume(
    problem: Problem, rows: Ints, is_affordable: bool, planned: float, budget: Budget
) -> Estimate:
    with budget.part(0.8 * _planned_seconds(budget) if is_affordable else 0.0) as part:
        volume = exact_volume(problem, rows, part)
    if volume is not None:
        budget.report(rows, volume.value)
        return volume
    with budget.part(min(planned / 10, 2.0)) as part:
        volume = estimated_volume(problem, rows, part)
    budget.report_estimate(rows, *volume)
    return volume
