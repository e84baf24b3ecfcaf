"""The incremental greedy selection, gHSS: k times, take the point that adds most."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from hssp.heuristics.bounds import (
    bounds_from_all,
    greedy_guarantee,
    largest_sums,
)
from hssp.heuristics.greedy.plane import GreedyInPlane
from hssp.heuristics.greedy.space import GreedyInSpace
from hssp.hv.sampling.estimate import Estimate
from hssp.problem.budget import Budget
from hssp.problem.measurement import can_set_up
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.tolerances import GREEDY_TIES

# Ranking all gains takes O(n), so it is done after at most about this many prefixes.
_MAX_RANKINGS = 16
# Past so many pairs of a size and a prefix, only some of the prefixes bound the sizes.
_MAX_PREFIX_BOUNDS = 2 * 10**6


def greedy(problem: Problem, budget: Budget, algorithm: str = "auto") -> Selection:
    """Return the greedy rows in the order chosen.

    Gains within 1e-11 of each other count as tied. In two objectives the default is gHSSEx, with
    plain scans in place of its hull for as long as they are cheaper. Above, the volume that a step
    covers is cut into boxes, and the points near them lose their overlap with each. Boxes below
    1e-4 of the step's gain are skipped, which leaves upper bounds on the gains, so a point is
    measured before it is taken.

    `algorithm` names a published form: ``ghss2d`` or ``ghssex`` for d = 2, ``ghss3d`` for d = 3, or
    an algorithm for one contribution, which then measures each candidate at each step. The subset
    is the same, ties aside. These forms refuse `keep` and, without a time limit, a run that they
    estimate at over 15 minutes.
    """
    return greedy_for_each(problem, [problem.k], budget, algorithm)[0]


def greedy_for_each(
    problem: Problem, ks: Sequence[int], budget: Budget, algorithm: str = "auto"
) -> list[Selection]:
    """Select for each of the ascending `ks`, all of which leave a choice, in one run.

    The optimum is at most the volume of any prefix plus the k largest gains after it.
    """
    max_k, sizes, kept = ks[-1], np.array(ks), len(problem.kept)
    problem = problem.with_k(max_k)
    if not can_set_up(problem, budget):
        budget.end()
        return [Selection(problem.kept[:0], np.inf, {})] * len(ks)
    run = _start(problem, budget, algorithm)
    bounds = np.full(len(ks), np.inf)
    for steps in sorted({kept, *ks[:: -(1 + len(ks) // _MAX_RANKINGS)]}):
        if kept < steps < max_k and budget.expired:
            continue
        rows, added, gains = run.advance(steps)
        places = sizes - min(kept, len(rows))
        np.minimum(bounds, added.sum() + largest_sums(gains, max_k)[places], out=bounds)
        if len(rows) < steps:
            break
    if len(rows) == max_k:
        budget.report(rows, float(added.sum()), float(bounds[-1]), source="greedy")
        np.minimum(bounds, bounds_from_all(problem, sizes, run.evaluations, budget), out=bounds)
    values, ends = added.cumsum(), sizes[sizes <= len(rows)]
    if len(rows) > kept:
        # No gain after a prefix exceeds the one that was taken next.
        some = slice(kept, None, 1 + len(ks) * len(rows) // _MAX_PREFIX_BOUNDS)
        by_next = (values[some] + (sizes[:, None] - kept - 1) * added[some]).min(axis=1)
        np.minimum(bounds, by_next / (1 - GREEDY_TIES), out=bounds)
    base, volumes = float(added[:kept].sum()), values[ends - 1].tolist()
    selections, stats = [], {"evaluations": run.evaluations}
    for k, bound, value in zip_longest(ks, bounds.tolist(), volumes):
        if value is not None:
            bound = min(bound, base + (value - base) / greedy_guarantee(problem.n - kept, k - kept))
        selections.append(Selection(rows[:k], bound, stats, value and Estimate(value, 0.0)))
    return selections


def greedy_or_start(problem: Problem, budget: Budget) -> Selection:
    """Return the greedy selection, with the problem's start as its rows if that is better."""
    selection = greedy(problem, budget)
    value = problem.volume(problem.start, budget.stop) if len(problem.start) else 0.0
    if value > (selection.volume.value if selection.volume else 0.0):
        return selection._replace(rows=problem.start, volume=Estimate(value, 0.0))
    return selection


def _start(problem: Problem, budget: Budget, algorithm: str) -> Any:
    if problem.d == 2 and len(problem.kept):
        from hssp.heuristics.greedy.above_floor import GreedyAboveFloor

        return GreedyAboveFloor(problem, budget.stop)
    if algorithm == "auto":
        return (GreedyInPlane if problem.d == 2 else GreedyInSpace)(problem, budget.stop)
    from hssp.heuristics.greedy.ghss import published_run

    return published_run(problem, budget, algorithm)


def greedy_for_bound(problem: Problem, budget: Budget) -> Selection:
    """Run the greedy selection on behalf of another method, in at most half of its time."""
    with budget.child(budget.remaining / 2, silent=True) as part:
        selection = greedy(problem, part)
    budget.report(bound=selection.upper, source="greedy")
    return selection
