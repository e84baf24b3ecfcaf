"""HBDA-NI: the hypervolume by box decomposition (Lacour, Klamroth and Fonseca, 2017).

The region that the points leave free is described by its local upper bounds, each of which has
one defining point for each objective and gives one box of the covered region. Points arrive in
the order of the last objective, so a bound that a newcomer cuts is final and need not be stored.
O(n^(floor((d-1)/2) + 1)) time and O(n^floor((d-1)/2)) memory. Ties are broken by using ranks.
"""

import math

import numpy as np

from hssp.errors import TooLargeError
from hssp.geometry.ordering import sweep_order
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import Flag


def hypervolume(points: Floats, ref: Floats, stop: Flag, max_bytes: int = 2**29) -> float:
    n, d = points.shape
    points = points.take(sweep_order(points), axis=0)
    orders = points.argsort(axis=0, kind="stable")
    values = np.vstack([np.take_along_axis(points, orders, axis=0), ref])
    # The dummy point n + j has the rank of `ref` in objective j, and the least in the others.
    ranks = np.vstack([orders.argsort(axis=0), n * np.eye(d, dtype=np.int64)])
    total = _sweep(np.ascontiguousarray(ranks), np.ascontiguousarray(values), max_bytes, stop)
    if math.isnan(total):
        raise TooLargeError(
            f"hbda-ni needs more than {max_bytes >> 20} MB for the local upper bounds of these "
            f"{n} points in {d} objectives; use the algorithm qhv-ii"
        )
    return total


@kernel
def _sweep(ranks: Ints, values: Floats, most_bytes: int, stop: Flag) -> float:
    """Return the volume, or NaN if the bounds outgrow their memory.

    A row of `bounds` holds a bound's ranks in all objectives but the last, then who defines them.
    """
    n, m = len(values) - 1, values.shape[1] - 1
    bounds, size, total = np.empty((64, 2 * m), np.int64), 1, 0.0
    for j in range(m):
        bounds[0, j], bounds[0, m + j] = n, n + j
    for new in range(n):
        if stopped(stop):
            return 0.0
        place = _next_cut(bounds, size, ranks[new])
        while place >= 0:
            if size + m > len(bounds):
                if 2 * (size + m) * 2 * m * 8 > most_bytes:
                    return np.nan
                bounds = _enlarged(bounds, 2 * (size + m))
            total += _box(bounds[place], ranks, values, new)
            size = _replace(bounds, size, place, ranks, new)
            place = _next_cut(bounds, place, ranks[new])
    for place in range(size):
        total += _box(bounds[place], ranks, values, n)
    return total


@kernel
def _enlarged(bounds: Ints, capacity: int) -> Ints:
    larger = np.empty((capacity, bounds.shape[1]), np.int64)
    for place in range(len(bounds)):
        for j in range(bounds.shape[1]):
            larger[place, j] = bounds[place, j]
    return larger


@kernel(allocates=False)
def _next_cut(bounds: Ints, before: int, point: Ints) -> int:
    """Return the last bound before this place that the point lies strictly below, or -1."""
    for place in range(before - 1, -1, -1):
        below = True
        for j in range(len(point) - 1):
            below &= point[j] < bounds[place, j]
        if below:
            return place
    return -1


@kernel(allocates=False)
def _box(bound: Ints, ranks: Ints, values: Floats, top: int) -> float:
    """Return the volume of the box of a bound that has the rank `top` in the last objective."""
    m = len(bound) // 2
    product = values[-1, 0] - values[bound[0], 0]
    for j in range(1, m + 1):
        low = 0
        for k in range(j):
            low = max(low, ranks[bound[m + k], j])
        product *= values[bound[j] if j < m else top, j] - values[low, j]
    return product


@kernel(allocates=False)
def _replace(bounds: Ints, size: int, place: int, ranks: Ints, new: int) -> int:
    """Replace a bound by those of its projections that stay maximal, and return the new size."""
    bound, m = bounds[place], bounds.shape[1] // 2
    for j in range(m):
        maximal = True
        for k in range(m):
            maximal &= k == j or ranks[bound[m + k], j] <= ranks[new, j]
        if maximal:
            for k in range(2 * m):
                bounds[size, k] = bound[k]
            bounds[size, j], bounds[size, m + j] = ranks[new, j], new
            size += 1
    for k in range(2 * m):
        bound[k] = bounds[size - 1, k]
    return size - 1
