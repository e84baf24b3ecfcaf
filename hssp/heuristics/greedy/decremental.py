"""The decremental greedy selection, gHSSD: n - k times, discard the point that is missed least.

In the plane a removal changes two neighbours, as in UHVC2D. For d = 3 this is gHSSD3D, on the
HVC3D-U of `hssp.hv`. Losses only grow as points go, so an old one is a lower bound, and is renewed
only when it comes up as the least. For d > 3, and wherever rows are kept, that is also when it is
measured.
"""

import heapq
import math
from collections.abc import Sequence

import numpy as np

from hssp.geometry.cover import Cover, new_cover, occupy, vacate
from hssp.heuristics.bounds import less_least_losses
from hssp.heuristics.candidates import (
    TAKEN,
    Candidates,
    best_column,
    measure,
    new_candidates,
    set_gain,
)
from hssp.heuristics.greedy.ghssd import Removals, by_hvc3d_updates, published
from hssp.heuristics.greedy.incremental import greedy_for_each
from hssp.hv.measure import exclusive_volumes
from hssp.hv.sampling.estimate import Estimate
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.runtime.dtypes import Floats
from hssp.runtime.jit import keep_compact, kernel, stopped
from hssp.runtime.stop_flag import Flag


def greedy_decremental(problem: Problem, budget: Budget, algorithm: str = "auto") -> Selection:
    """Return the rows that are left.

    If time runs out it returns the greedy subset where k <= n/4, and otherwise k of the points
    left. For k <= n/4 it also takes the bound of that greedy run.

    `algorithm` names a published form: ``uhvc2d`` for d = 2, ``hvc3d-u`` for d = 3, or an algorithm
    for all contributions or the least contributor, which then runs afresh at each step. The subset
    is the same, ties aside. Without a time limit, these forms refuse a run that they estimate at
    over 15 minutes.
    """
    return decremental_for_each(problem, [problem.k], budget, algorithm)[0]


def decremental_for_each(
    problem: Problem, ks: Sequence[int], budget: Budget, algorithm: str = "auto"
) -> list[Selection]:
    """Select for each of the ascending `ks`, all between 0 and n, in one run.

    The bound is at most the volume of all points. Without kept rows, k/n of that remains.
    """
    n = problem.n
    discard = (
        _discard if algorithm == "auto" else published(problem.with_k(ks[0]), budget, algorithm)
    )
    # For small k the incremental run is far the cheaper, has the better bound, and is an answer
    # in case time runs out.
    few = [k for k in ks if 4 * k <= n]
    with budget.child(budget.remaining / 2, silent=True) as part:
        fallbacks = dict(zip(few, greedy_for_each(problem, few, part), strict=True)) if few else {}

    removals = Removals(np.empty(n - ks[0], np.int64), np.empty(n - ks[0]))
    first_losses, count = np.zeros(n), 0
    if not budget.stop[0]:
        first_losses, count = discard(problem, removals, budget.stop)
    left = np.delete(np.arange(n), removals.rows[:count])
    ranking = np.concatenate([left, removals.rows[:count][::-1]])
    bounds, values = np.full(len(ks), math.inf), np.empty(0)
    if count == len(removals.rows):
        value = problem.volume(left, budget.stop)
        if not math.isnan(value):
            values = value + np.append(0.0, removals.losses[::-1]).cumsum()
            bounds = less_least_losses(float(values[-1]), first_losses, np.array(ks))

    selections = []
    for k, bound in zip(ks, bounds.tolist(), strict=True):
        stats = {"removals": min(count, n - k)}
        if k in fallbacks:
            bound = min(bound, fallbacks[k].upper)
        if k >= len(left):
            volume = Estimate(float(values[k - ks[0]]), 0.0) if len(values) else None
            selections.append(Selection(ranking[:k], bound, stats, volume))
        elif k in fallbacks:
            selections.append(fallbacks[k]._replace(bound=bound, stats=stats, method="greedy"))
        else:
            selections.append(Selection(left[:0], bound, stats, shortlist=left))
    return selections


def _discard(problem: Problem, removals: Removals, stop: Flag) -> tuple[Floats, int]:
    """Fill in the removals. Return all losses before them, and how many were made in time."""
    n, d = problem.n, problem.d
    if d == 3 and not len(problem.kept):
        return by_hvc3d_updates(problem, removals, stop)
    losses = exclusive_volumes(problem.points, problem.ref, stop)
    losses[problem.kept] = math.inf
    if d == 2 and not len(problem.kept):
        return losses, _discard_in_plane(problem.points, losses, removals, stop)
    candidates, rows = new_candidates(problem, stop)
    candidates.gains[:n] = -losses[rows]
    candidates.tops[:] = candidates.gains.reshape(len(candidates.tops), -1).max(axis=1)
    count = _discard_lazily(candidates, new_cover(n, d), n, removals, stop)
    removals.rows[:count] = rows[removals.rows[:count]]
    return losses, count


@kernel
def _discard_in_plane(points: Floats, losses: Floats, removals: Removals, stop: Flag) -> int:
    n = len(points)
    before, after = np.arange(-1, n - 1), np.arange(1, n + 1)
    heap = [(losses[row], row) for row in range(n)]
    heapq.heapify(heap)
    count = 0
    while count < len(removals.rows) and not stopped(stop):
        loss, row = heap[0]
        right = points[after[row], 0] if after[row] < n else 0.0
        above = points[before[row], 1] if before[row] >= 0 else 0.0
        current = (right - points[row, 0]) * (above - points[row, 1])
        if current > loss:
            heapq.heapreplace(heap, (current, row))
            continue
        heapq.heappop(heap)
        if before[row] >= 0:
            after[before[row]] = after[row]
        if after[row] < n:
            before[after[row]] = before[row]
        removals.rows[count], removals.losses[count] = row, current
        count += 1
    return count


@kernel(allocates=False)
def _discard_lazily(
    candidates: Candidates, cover: Cover, n: int, removals: Removals, stop: Flag
) -> int:
    """The candidates' gains are the losses as last measured, negated. It notes columns as rows."""
    keep_compact()
    for column in range(n):
        occupy(cover, column, candidates.sides, column)
    count = 0
    while count < len(removals.rows):
        column = best_column(candidates)
        vacate(cover, column)
        loss = measure(candidates, cover, column, np.inf, stop)
        if stopped(stop):
            break
        set_gain(candidates, column, -loss)
        if best_column(candidates) != column:
            occupy(cover, column, candidates.sides, column)
            continue
        set_gain(candidates, column, TAKEN)
        removals.rows[count], removals.losses[count] = column, loss
        count += 1
    return count
