"""What each chosen row does: its place in the order, its own volume, and the rows near it.

A `Problem` here holds the chosen rows that are inside the reference point, dominated or not.
"""

import math

import numpy as np

from hssp.arguments.arrays import Checked
from hssp.heuristics.greedy.incremental import greedy_for_each
from hssp.heuristics.sampled.completion import completed
from hssp.hv.measure import exclusive_volumes
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.stop_flag import NEVER
from hssp.tolerances import VOLUME_ROUNDING

# So few points are measured within milliseconds, in any number of objectives.
_FEW_POINTS = 8
# The rays through one box come in batches of about so many numbers, and there are at most so many.
_BATCH_SIZE, _MIN_RAYS, _MAX_RAYS = 2**16, 16, 2**16
# Bernstein's inequality at 99.9% confidence, in the empirical form of Maurer and Pontil (2009).
_LOG_RISK = math.log(4 / 0.001)
# So many rows fit the processor's cache.
_BLOCK_ROWS = 2**14
# So many sides are compared even when no time is left, which takes some hundredths of a second.
_MIN_WORK = 10**7


def greedy_order(front: Problem, budget: Budget) -> tuple[Ints, list[float]]:
    """Order nondominated points so that each adds most to those before it.

    Also return the volumes of the first 1, 2, ... n - 1 of them. That list ends early if time ran
    out, and the later steps were then made on rays.
    """
    if front.n <= 1:
        return np.arange(front.n), []
    with budget.child(budget.remaining * 0.7, silent=True) as part:
        is_quick = front.n <= _FEW_POINTS
        steps = greedy_for_each(front, range(1, front.n), Budget() if is_quick else part)
    rows = steps[-1].rows
    if len(rows) < front.n - 1:
        rows = completed(front.with_k(front.n - 1), rows, budget)
    volumes = [front.in_caller_units(step.volume.value) for step in steps if step.volume]
    return front.with_k(front.n).filled(rows), volumes


def contributions(chosen: Problem, budget: Budget) -> tuple[Floats, Floats]:
    """Return the volume that each point alone covers, and its error, which is 0 if it is exact."""
    with budget.child(budget.remaining * 0.6) as part:
        stop = NEVER if chosen.d <= 3 or chosen.n <= _FEW_POINTS else part.stop
        volumes = exclusive_volumes(chosen.points, chosen.ref, stop)
        if not stop[0]:
            return volumes, np.zeros(chosen.n)
    # Without a single ray, all that is known is that a contribution lies within its box.
    shares, rng = np.full((chosen.n, 2), 0.5), np.random.default_rng(budget.seed)
    for row in range(chosen.n):
        if budget.remaining_with_grace > 0:
            with budget.child(budget.remaining / (chosen.n - row)) as part:
                shares[row] = _uncovered_share(-chosen.points, row, rng, part)
    volumes, errors = shares.T * chosen.boxes()
    return volumes, errors


def _uncovered_share(
    sides: Floats, row: int, rng: np.random.Generator, budget: Budget
) -> tuple[float, float]:
    """Estimate the share of one box that no other covers, with an error at 99.9% confidence.

    A box that reaches the share r of the way along a ray through this box covers r^d of its cone.
    """
    others, d = np.delete(sides, row, axis=0) / sides[row], sides.shape[1]
    batch, shares = max(_BATCH_SIZE // others.size, _MIN_RAYS), np.empty(0)
    while not len(shares) or (len(shares) < _MAX_RAYS and not budget.expired):
        rays = 1 - rng.random((d, batch, 1))
        reaches = (others.T[:, None] * (rays.max(axis=0) / rays)).min(axis=0).max(axis=1)
        shares = np.append(shares, 1 - np.minimum(reaches, 1) ** d)
    count = len(shares) - 1
    error = math.sqrt(2 * shares.var() * _LOG_RISK / count) + 7 * _LOG_RISK / (3 * count)
    return float(shares.mean()), min(error, 1.0)


def representatives(measured: Checked, chosen: Ints, budget: Budget) -> tuple[Ints, bool]:
    """Return for each row the chosen one whose box overlaps its own most, or -1 if it has no box.

    Of equal overlaps the first in `chosen` wins. Also tell whether time sufficed to try them all.
    """
    points, ref, _ = measured
    found, inside = np.full(len(points), -1), np.flatnonzero((points < ref).all(axis=1))
    if not len(chosen):
        return found, True
    # Logarithms, because a product of many short sides can underflow.
    logs = np.ascontiguousarray(np.log(ref - points[inside]).T)
    corners, best = np.log(ref - points[chosen]), np.full(len(inside), -np.inf)
    nearest, tried = np.empty(len(inside), np.int64), 0
    surely = _MIN_WORK / max(logs.size, _BLOCK_ROWS)
    while tried < len(chosen) and (tried < surely or budget.remaining_with_grace):
        for start in range(0, len(inside), _BLOCK_ROWS):
            block = slice(start, start + _BLOCK_ROWS)
            overlaps = np.minimum(logs[:, block], corners[tried, :, None]).sum(axis=0)
            is_larger = overlaps > best[block] + VOLUME_ROUNDING
            np.copyto(best[block], overlaps, where=is_larger)
            np.copyto(nearest[block], chosen[tried], where=is_larger)
        tried += 1
    found[inside], found[chosen] = nearest, chosen
    return found, tried == len(chosen)
