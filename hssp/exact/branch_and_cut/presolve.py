"""Fixing points before any LP, when few are to be discarded.

Discarding points loses at least the sum of their exclusive contributions.
"""

import numpy as np

from hssp.exact.branch_and_cut.core import FREE, States
from hssp.exact.branch_and_cut.incumbent import Incumbent
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats
from hssp.tolerances import DIFFERENCE_ROUNDING

# Up to four objectives, the LP settles a smaller front as quickly.
MIN_POINTS = 200


def discards_few(problem: Problem) -> bool:
    return problem.k >= 0.75 * problem.n


def losses_pay(problem: Problem) -> bool:
    return discards_few(problem) and (problem.d > 4 or problem.n >= MIN_POINTS)


def bound_by_losses(incumbent: Incumbent) -> Floats:
    """Try discarding the least contributors. Bound, for each point, the subsets without it."""
    problem, stop = incumbent.problem, incumbent.budget.stop
    unknown = np.full(problem.n, np.inf)
    unknown[problem.kept] = -np.inf
    if not losses_pay(problem):
        return unknown
    from hssp.hv.measure import exclusive_volumes

    losses = exclusive_volumes(problem.points, problem.ref, stop)
    whole = problem.volume(np.arange(problem.n), stop) * (1 + DIFFERENCE_ROUNDING)
    if stop[0]:
        return unknown
    losses[problem.kept] = np.inf
    discarded, kept = np.split(np.argsort(losses, kind="stable"), [problem.n - problem.k])
    incumbent.limit(whole - losses[discarded].sum())
    if not incumbent.done:
        incumbent.offer(kept)
    bounds: Floats = whole - losses[discarded[:-1]].sum() - losses
    return bounds


def fix_by_losses(incumbent: Incumbent, bounds_without: Floats) -> States:
    """Keep each point that is too dear to discard."""
    # Only subsets no better than the incumbent go, so no bound has to be kept for them.
    return np.where(bounds_without < incumbent.value, 1, FREE).astype(np.int8)
