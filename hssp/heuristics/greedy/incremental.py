"""The incremental greedy selection, gHSS: k times, take the point that adds most."""

from collections.abc import Sequence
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
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.tolerances import GREEDY_TIES

# Ranking all gains takes O(n), so it is done after at most about this many prefixes.
_MAX_RANKINGS = 16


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
    most, sizes, kept = ks[-1], np.array(ks), len(problem.kept)
    problem = problem if problem.k == most else problem.with_k(most)
    run = _start(problem, budget, algorithm)
    bounds = np.full(len(ks), np.inf)
    for steps in sorted({kept, *ks[:: -(1 + len(ks) // _MAX_RANKINGS)]}):
        rows, added, gains = run.advance(steps)
        places = sizes - min(kept, len(rows))
        np.minimum(bounds, added.sum() + largest_sums(gains, most)[places], out=bounds)
        if len(rows) < steps:
            break
    if len(rows) == most:
        budget.report(rows, float(added.sum()), float(bounds[-1]))
        np.minimum(bounds, bounds_from_all(problem, sizes, run.evaluations, budget), out=bounds)
    values = added.cumsum()
    selections, base = [], float(added[:kept].sum())
    for k, bound in zip(ks, bounds.tolist(), strict=True):
        if len(rows) > kept:
            # No gain after a prefix exceeds the one that was taken next.
            bound = min(
                bound, float((values + (k - kept - 1) * added)[kept:].min()) / (1 - GREEDY_TIES)
            )
        if k <= len(rows):
            share = greedy_guarantee(problem.n - kept, k - kept)
            bound = min(bound, base + (float(values[k - 1]) - base) / share)
        volume = Estimate(float(values[k - 1]), 0.0) if k <= len(rows) else None
        selections.append(Selection(rows[:k], bound, {"evaluations": run.evaluations}, volume))
    return selections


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
    with budget.part(budget.remaining / 2, silent=True) as part:
        (selection,) = greedy_for_each(problem, [problem.k], part)
    budget.report(bound=bound_of(selection))
    return selection


def bound_of(selection: Selection) -> float:
    """Return the bound of a heuristic's selection, which is always a number."""
    assert selection.bound is not PROVED
    return selection.bound
