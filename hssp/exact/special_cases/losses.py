"""The volume that dropping some rows loses: exact where time allows, and else an estimate."""

import math

import numpy as np

from hssp.exact.special_cases import complement
from hssp.hv import measure
from hssp.hv.sampling.estimate import Estimate
from hssp.problem.budget import Budget
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.stop_flag import NEVER
from hssp.tolerances import VOLUME_ROUNDING

# Past this many rows times discards, a loss of at least this share is a difference of two volumes.
_MAX_SUMMED, _LARGE_LOSS = 1e9, 1e-3
# A sort or a sweep of all points cannot be stopped, and takes so long for each point and objective.
_SECONDS_PER_VALUE = 1.2e-7
# Two subsets on the fewest rays take about as long as so many sweeps.
_SWEEPS_FOR_RAYS = 3


def has_time_for(sweeps: float, points: Floats, budget: Budget) -> bool:
    """Tell whether so many sweeps fit into the time left. Very quick ones always do."""
    return sweeps * _SECONDS_PER_VALUE * points.size < budget.remaining + 0.03


def contributions(points: Floats, ref: Floats, budget: Budget) -> Floats:
    """Return what each row's going alone loses, or NaN where time ran out."""
    if not has_time_for(2, points, budget):
        return np.full(len(points), np.nan)
    if len(ref) <= 3:
        return measure.exclusive_volumes(points, ref, NEVER)
    with budget.child(budget.remaining / 3) as part:
        ranked = complement.ranked_cover(points, ref)
        return complement.losses_of(ranked, np.arange(len(points)), False, part.stop)


def exact_loss(points: Floats, ref: Floats, rows: Ints, budget: Budget) -> Estimate | None:
    """Return the loss as a sum of boxes, which keeps its digits, or None if time runs out."""
    if len(ref) <= 3 and len(rows) * len(points) > _MAX_SUMMED and has_time_for(2, points, budget):
        if not (loss := _by_difference(points, ref, rows)).error:
            return loss
    if not has_time_for(1, points, budget):
        return None
    losses = complement.losses_of(complement.ranked_cover(points, ref), rows, True, budget.stop)
    return None if np.isnan(losses).any() else Estimate(math.fsum(losses.tolist()), 0.0)


def estimated_loss(points: Floats, ref: Floats, rows: Ints, budget: Budget) -> Estimate | None:
    """Return an estimate, or None if there is not even time for that."""
    if len(ref) <= 3:
        return _by_difference(points, ref, rows) if has_time_for(2, points, budget) else None
    if not has_time_for(_SWEEPS_FOR_RAYS, points, budget):
        return None
    from hssp.hv.sampling.estimator import estimate_of, on_common_rays
    from hssp.hv.sampling.rays import WORK_A_SECOND

    everything = np.arange(len(points))
    subsets = [everything, np.delete(everything, rows)][: 1 + (len(rows) < len(points))]
    work = 0.4 * min(budget.remaining, 5.0) * WORK_A_SECOND
    whole, *left = on_common_rays(points, ref, subsets, work, budget.seed, budget.pool, NEVER)
    loss, error = estimate_of(whole - sum(left), len(ref))
    # Rays that all miss a small loss show no spread, so it is at least as uncertain as a few rays.
    return Estimate(loss, max(error, estimate_of(whole, len(ref)).error / len(whole)))


def _by_difference(points: Floats, ref: Floats, rows: Ints) -> Estimate:
    whole = measure.volume(points, ref, NEVER)
    loss = whole - measure.volume(np.delete(points, rows, axis=0), ref, NEVER)
    return Estimate(loss, 0.0 if loss > _LARGE_LOSS * whole else VOLUME_ROUNDING * whole)
