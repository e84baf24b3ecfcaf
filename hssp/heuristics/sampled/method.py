"""The method "sampled": greedy and swaps on rays, then a volume and a likely gap on fresh ones.

GAHSS (Shang, Ishibuchi and Chen, 2021) is greedy selection on rays. It draws them evenly over the
sphere and keeps a dense matrix of points by rays. Ours pass through the points' own boxes, so they
find the thin boxes of inverted fronts; the matrix is sparse; and swaps on fresh rays follow.
"""

import math

from hssp.heuristics.greedy.incremental import greedy
from hssp.heuristics.sampled.likely_gap import likely_gap
from hssp.heuristics.sampled.params import RayParams
from hssp.heuristics.sampled.search import RaySearch
from hssp.problem.budget import Budget
from hssp.problem.measurement import measured_volume, seconds_to_measure
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.result import WIDE_GAP, relative_gap

_DEFAULT = RayParams()


def sampled(problem: Problem, budget: Budget, params: RayParams = _DEFAULT) -> Selection:
    """Select on rays. The certain bound is that of as many exact greedy steps as are affordable."""
    with budget.child(_planned_seconds(budget, params) / 12, silent=True) as part:
        bound = min(greedy(problem, part).upper, problem.loose_bound())
    budget.report(bound=bound, source="greedy")
    selection = select_on_rays(problem, RaySearch(problem, budget.seed, params), budget)
    if budget.is_limited:
        budget.end()
    return selection._replace(bound=bound)


def select_on_rays(problem: Problem, search: RaySearch, budget: Budget) -> Selection:
    """Share the time among searching, measuring and, where the gap is wide, the likely gap."""
    params, planned = search.params, _planned_seconds(budget, search.params)
    with budget.child(budget.remaining / 5) as part:
        search.run(part)
    if not len(search.rows):
        search.run(budget)
    if not len(search.rows):
        return Selection(search.rows, math.inf, {"rays": search.rays})

    measuring = 1.5 * seconds_to_measure(problem, search.rows, budget)
    is_affordable = measuring < 0.6 * planned
    reserve = min(0.35 * planned, params.likely_gap_seconds)
    reserve += measuring if is_affordable else planned / 10
    if budget.is_limited and reserve < budget.remaining:
        with budget.child(budget.remaining - reserve) as part:
            search.run(part)

    rows, seconds = search.rows, 0.8 * _planned_seconds(budget, params) if is_affordable else 0.0
    volume = measured_volume(problem, rows, seconds, planned / 10, budget)
    budget.report(rows, volume.value, error=volume.error, source="sampled")
    likely_bound = math.inf
    if relative_gap(volume.value, budget.exact.bound) > WIDE_GAP:
        work = min(0.6 * budget.remaining * search.work_per_second, params.likely_gap_work)
        work = work if budget.is_limited else params.likely_gap_work / 3
        gap = likely_gap(problem, rows, work, search.rng, budget.pool, budget.stop)
        likely_bound = volume.value / (1 - gap) if gap < 1 else math.inf
    stats = {"rays": search.rays, "rounds": search.rounds}
    return Selection(rows, math.inf, stats, volume, likely_bound, method="sampled")


def _planned_seconds(budget: Budget, params: RayParams) -> float:
    return budget.remaining if budget.is_limited else params.nominal_seconds
