"""Bringing the rows of a stopped method up to k, by greedy steps on rays."""

import numpy as np

from hssp.heuristics.sampled import EVENLY_SPREAD
from hssp.heuristics.sampled.greedy import greedy_columns
from hssp.heuristics.sampled.model import affordable_rays, sample_model
from hssp.heuristics.sampled.shortlist import shortlist
from hssp.hv.sampling.rays import WORK_PER_SECOND, Boxes
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.runtime.deadline import COMPLETING
from hssp.runtime.dtypes import Ints
from hssp.runtime.stop_flag import NEVER, Flag
from hssp.runtime.thread_pool import ThreadPool

# So much work is done even when no time is left.
_MIN_WORK = 2e8
_MAX_SECONDS = 3.0
_MAX_RAYS_PER_ROW = 2000


def completed_selection(problem: Problem, selection: Selection, budget: Budget) -> Selection:
    """Complete, within the grace period, the rows of a method that was stopped short."""
    rows, among = problem.with_kept(selection.rows), selection.shortlist
    budget.log("completing %d rows on rays", problem.k - len(rows))
    if among is not None:
        problem, rows = problem.restricted_to(among), among.searchsorted(rows)
    with budget.grace_period(COMPLETING) as grace:
        whole = completed(problem, rows, grace)
    stats = selection.stats | {"completed": len(whole) - len(rows)}
    is_mostly_chosen = 2 * len(whole) >= problem.k + len(problem.kept)
    method = "sampled" if is_mostly_chosen else EVENLY_SPREAD
    whole = whole if among is None else among[problem.filled(whole)]
    return Selection(whole, selection.bound, stats, method=method)


def completed(problem: Problem, rows: Ints, budget: Budget) -> Ints:
    """Return the rows and then further ones, in the order chosen.

    They make k unless that is in the thousands and the time is too short for a ray to each.
    """
    rng, rows = np.random.default_rng(budget.seed), problem.with_kept(rows)
    rough = _extended(problem, rows, _MIN_WORK, rng, budget.pool, NEVER)
    work = min(budget.remaining, _MAX_SECONDS) * WORK_PER_SECOND * 0.7
    if work < 2 * _MIN_WORK:
        return rough
    fine = _extended(problem, rows, work, rng, budget.pool, budget.stop)
    return fine if len(fine) >= len(rough) else rough


def completed_for_each_size(problem: Problem, rows: Ints, budget: Budget) -> Ints:
    """Like `completed`, in growing steps, so that every prefix is good for its own size."""
    sizes, rows = [problem.k], problem.with_kept(rows)
    while sizes[-1] > 3 * max(len(rows), 2):
        sizes.append(sizes[-1] // 3)
    while sizes:
        sizes = sizes[:1] if budget.expired else sizes
        with budget.child(budget.remaining / len(sizes), silent=True) as part:
            rows = completed(problem.with_k(sizes.pop()), rows, part)
    return rows


def _extended(
    problem: Problem,
    rows: Ints,
    work: float,
    rng: np.random.Generator,
    pool: ThreadPool,
    stop: Flag,
) -> Ints:
    k, d = problem.k, problem.d
    if affordable_rays(min(2 * k, problem.n), k, d, work) < 64:
        return rows
    candidates = shortlist(problem, rows, work, rng)
    fixed = candidates.searchsorted(rows)
    reference = rng.choice(len(candidates), k, replace=False)
    rays = min(affordable_rays(len(candidates), k + len(rows), d, work), _MAX_RAYS_PER_ROW * k)
    boxes = Boxes.of(-problem.points[candidates])
    model = sample_model(boxes, reference, fixed, rays, rng, pool, stop)
    if model is None:
        return rows
    count = min(k - len(rows), rays)  # Beyond a step for each ray, greedy is blind.
    return np.append(rows, candidates[greedy_columns(model, count, fixed, stop)])
