"""Cheap upper bounds on the optimum."""

import math

import numpy as np

from hssp.hv.measure import exclusive_volumes
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints
from hssp.tolerances import DIFFERENCE_ROUNDING, GREEDY_TIES

# Measuring all points cannot be stopped for d <= 3, so it needs this much time for each.
_SECONDS_PER_POINT = 3e-6


def largest_sums(gains: Floats, most: int) -> Floats:
    """Return the sums of the 0, 1, ..., `most` largest gains. Negative ones count as 0."""
    rest = len(gains) - most
    sums, gains = np.zeros(most + 1), np.maximum(gains, 0.0)
    gains.partition(rest)
    gains[rest:].sort()
    gains[: -most - 1 : -1].cumsum(out=sums[1:])
    return sums


def greedy_guarantee(n: int, k: int) -> float:
    """Return the share of the optimum that k greedy steps reach, which is above 1 - 1/e.

    For k > n/2 the greedy and the best subset share at least 2k - n points, which raises it.
    """
    shared = max(2 * k - n, 0)
    return (1 - (1 - shared / k) * (1 - 1 / k) ** (k - shared)) * (1 - GREEDY_TIES)


def less_least_losses(whole: float, losses: Floats, ks: Ints) -> Floats:
    """Return the volume of all points less the n - k least of their exclusive volumes."""
    return whole * (1 + DIFFERENCE_ROUNDING) - np.sort(losses).cumsum()[len(losses) - ks - 1]


def bounds_from_all(problem: Problem, ks: Ints, evaluations: int, budget: Budget) -> Floats:
    """Bound each k by the volume of all points, if that costs less than the run so far did.

    Costs are estimated and not timed, so that the bound is repeatable.
    """
    n, d, k = problem.n, problem.d, problem.k
    # In units of one gain among k points, of which the run has measured `evaluations`.
    log_cost = math.log(n) + (d / 2 - 1) * math.log(n / k)
    spare = math.log(evaluations + k) - log_cost
    bounds = np.full(len(ks), np.inf)
    if budget.expired or budget.remaining < n * _SECONDS_PER_POINT or (d > 3 and spare < -0.7):
        return bounds
    whole = problem.volume(np.arange(n), budget.stop)
    if math.isnan(whole):
        return bounds
    bounds.fill(whole)
    # With few points chosen, the exclusive volumes are too small to matter; for d > 4, too dear.
    if 8 * k >= n and (d <= 3 or (d == 4 and spare > 0)):
        losses = exclusive_volumes(problem.points, problem.ref, budget.stop)
        if not budget.expired:
            return less_least_losses(whole, losses, ks)
    return bounds
