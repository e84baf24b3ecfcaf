"""Whether any subset meets the limits: a depth-first branch-and-bound that knows no volumes."""

from enum import Enum

import numpy as np

from hssp.problem.limits import Limits
from hssp.problem.limits_lp import LimitsLP
from hssp.runtime.deadline import Deadline
from hssp.runtime.dtypes import Bools, Floats, Ints
from hssp.runtime.stop_flag import NEVER


class Failure(Enum):
    INFEASIBLE = "it is proved that there is no such subset"
    STOPPED = "the deadline came first"


def allowed_subset(
    limits: Limits, k: int, kept: Ints, merits: Floats, deadline: Deadline
) -> Ints | Failure:
    """Return at most k points that hold those `kept` and meet the limits.

    It leans to few points, and among those to the ones whose `merits`, from 0 to 1, are high.
    """
    if limits.allow(kept):
        return kept
    lp, n = LimitsLP(limits, k), len(merits)
    # Values that all differ keep the simplex method from cycling.
    values = merits / 2 - 1 - np.random.default_rng(0).random(n) / 100
    is_held = np.isin(np.arange(n), kept)
    stack = [(is_held, ~is_held)]
    # With few inequalities an LP is over in a moment, so even a search with no time has its root.
    stop = NEVER if len(limits.cap) < 100 else deadline.stop
    while stack:
        is_held, is_free = stack.pop()
        if is_held.sum() == k or not is_free.any():
            if limits.allow(rows := np.flatnonzero(is_held)):
                return rows
            continue
        bound, _, x, _ = lp.solve(values, is_held, is_free, stop)
        if bound == -np.inf:
            continue
        for rows in _roundings(lp.limits, x, is_free):
            if len(rows) <= k and limits.allow(rows):
                return rows
        if deadline.expired:
            return Failure.STOPPED
        free = np.flatnonzero(is_free)
        point = free[np.argmax(x[free] + (x[free] * (1 - x[free]) > 1e-9))]
        is_point = np.arange(n) == point
        stack.append((is_held, is_free & ~_is_no_lighter(limits, point)))
        stack.append((is_held | is_point, is_free & ~is_point))
    return Failure.INFEASIBLE


def _roundings(limits: Limits, x: Floats, is_free: Bools) -> list[Ints]:
    """Round x up, and round it down and add the point that leaves the least excess."""
    is_whole = x > 1 - 1e-6
    excess = (limits.use(is_whole.astype(float)) - limits.cap)[limits.inequality]
    changes = (np.maximum(excess + limits.weight, 0) - np.maximum(excess, 0)).sum(axis=0)
    last = np.where(is_free & ~is_whole, changes, np.inf).argmin()
    return [np.flatnonzero(x > 1e-6), np.union1d(np.flatnonzero(is_whole), [last])]


def _is_no_lighter(limits: Limits, point: int) -> Bools:
    """Mark the point and those that it can stand in for, whose subsets its own branch covers."""
    is_alike = limits.inequality == limits.inequality[:, point, None]
    return np.asarray((is_alike & (limits.weight >= limits.weight[:, point, None])).all(axis=0))
