"""The volume that dropping some rows loses: exact where time allows, and else an estimate."""

import math
from functools import cached_property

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
# A sweep over all points cannot be stopped, and takes so long for each point and objective.
_SECONDS_PER_VALUE = 8e-8
# Measuring what one point loses takes at least so long for each of the other points.
_SECONDS_PER_PAIR = 1e-9
# Work that takes less than this goes ahead even when no time is left.
_BRIEF_SECONDS = 0.03


class Losses:
    """Measures losses among some points. Work that cannot be stopped is begun only if it fits."""

    def __init__(self, points: Floats, ref: Floats) -> None:
        self.points, self.ref = points, ref
        self.seconds_per_sweep = _SECONDS_PER_VALUE * points.size

    def has_time_for(self, sweeps: float, budget: Budget) -> bool:
        return sweeps * self.seconds_per_sweep < budget.remaining + _BRIEF_SECONDS

    def has_time_for_each(self, count: int, budget: Budget) -> bool:
        """Tell whether there may be time to measure so many rows one by one."""
        return count * len(self.points) * _SECONDS_PER_PAIR < budget.remaining + _BRIEF_SECONDS

    @cached_property
    def _ranked(self) -> complement.RankedCover:
        return complement.ranked_cover(self.points, self.ref)

    @cached_property
    def _whole(self) -> float:
        return measure.volume(self.points, self.ref, NEVER)

    def contributions(self, budget: Budget) -> Floats:
        """Return what each row's going alone loses, or NaN where time ran out."""
        if not self.has_time_for(3, budget):
            return np.full(len(self.points), np.nan)
        if len(self.ref) <= 3:
            return measure.exclusive_volumes(self.points, self.ref, NEVER)
        with budget.child(budget.remaining / 3) as part:
            return complement.losses_of(self._ranked, np.arange(len(self.points)), False, part.stop)

    def of(self, rows: Ints, budget: Budget) -> Estimate | None:
        """Return the loss, or None if time runs out. A sum of boxes keeps a small loss's digits."""
        is_long = len(rows) * len(self.points) > _MAX_SUMMED
        difference = self._by_difference(rows, budget) if is_long else None
        has_time = self.has_time_for(2, budget) and self.has_time_for_each(len(rows), budget)
        if (difference and not difference.error) or not has_time:
            return difference
        losses = complement.losses_of(self._ranked, rows, True, budget.stop)
        return difference if np.isnan(losses).any() else Estimate(math.fsum(losses.tolist()), 0.0)

    def estimate(self, rows: Ints, budget: Budget) -> Estimate | None:
        """Return an estimate, or None if there is not even time for that."""
        points, d = self.points, len(self.ref)
        if d <= 3 or not self.has_time_for(4, budget):
            return self._by_difference(rows, budget)
        from hssp.hv.sampling.estimator import estimate_of, on_common_rays
        from hssp.hv.sampling.rays import WORK_PER_SECOND

        everything = np.arange(len(points))
        subsets = [everything, np.delete(everything, rows)][: 1 + (len(rows) < len(points))]
        work, pool = 0.4 * min(budget.remaining, 5.0) * WORK_PER_SECOND, budget.pool
        whole, *left = on_common_rays(points, self.ref, subsets, work, budget.seed, pool, NEVER)
        loss, error = estimate_of(whole - sum(left), d)
        # Rays that all miss a small loss show no spread, so it is as uncertain as a few rays.
        return Estimate(loss, max(error, estimate_of(whole, d).error / len(whole)))

    def _by_difference(self, rows: Ints, budget: Budget) -> Estimate | None:
        if len(self.ref) > 3 or not self.has_time_for(2 - ("_whole" in vars(self)), budget):
            return None
        loss = self._whole - measure.volume(np.delete(self.points, rows, axis=0), self.ref, NEVER)
        is_large = loss > _LARGE_LOSS * self._whole
        return Estimate(loss, 0.0 if is_large else VOLUME_ROUNDING * self._whole)
