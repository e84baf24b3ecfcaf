"""Fixing points before any LP, when few are to be discarded."""

import numpy as np

from hssp.exact.branch_and_cut.core import FREE, States
from hssp.exact.branch_and_cut.incumbent import Incumbent

# Up to four objectives, the LP settles a smaller front as quickly.
LEAST_POINTS = 200

# Covers the rounding in a whole volume and in the contributions.
_ROUNDING = 1e-11


def fix_by_losses(incumbent: Incumbent) -> States:
    """Keep each point that is too dear to discard.

    Discarding points loses at least the sum of their exclusive contributions.
    """
    problem, stop = incumbent.problem, incumbent.budget.stop
    state = np.full(problem.n, FREE, np.int8)
    if problem.k < 0.75 * problem.n or (problem.d <= 4 and problem.n < LEAST_POINTS):
        return state
    from hssp.hv.measure import exclusive_volumes

    losses = exclusive_volumes(problem.points, problem.ref, stop)
    whole = problem.volume(np.arange(problem.n), stop) * (1 + _ROUNDING)
    if stop[0]:
        return state
    least = np.sort(losses)[: problem.n - problem.k]
    incumbent.limit(whole - least.sum())
    # Only subsets no better than the incumbent go, so no bound has to be kept for them.
    state[whole - least[:-1].sum() - losses < incumbent.value] = 1
    return state
