"""Boxes that tile the space between the ideal point and the reference point.

They are the leaves of a k-d tree over the points. The relaxation has one variable for the volume
covered in each: one for the whole space converges far too slowly, one for each cell is too many.
"""

from typing import NamedTuple

import numpy as np

from hssp.arrays import Floats, Ints
from hssp.jit import kernel


class Regions(NamedTuple):
    """Region r is the box from `low[r]` to `high[r]`.

    The points that reach into it are `members[start[r] : start[r + 1]]`.
    """

    points: Floats
    low: Floats
    high: Floats
    start: Ints
    members: Ints


def tile(points: Floats, count: int) -> tuple[Floats, Floats]:
    """Return the corners of at most `count` boxes, each holding about as many of the points."""
    orders = np.argsort(np.ascontiguousarray(points.T), axis=1, kind="stable")
    low, high = np.zeros((2, min(count, len(points)), points.shape[1]))
    low[0] = points[orders[:, 0]].diagonal()
    _split(points, orders, low, high, np.zeros((3, len(points)), np.int64))
    solid = (low < high).all(axis=1)
    return low[solid], high[solid]


def regions_of(points: Floats, low: Floats, high: Floats) -> Regions:
    reaches = np.ones((len(high), len(points)), bool)
    for j in range(points.shape[1]):
        reaches &= points[:, j] < high[:, j, None]
    start = np.concatenate([[0], np.cumsum(reaches.sum(axis=1))])
    return Regions(points, low, high, start, np.flatnonzero(reaches) % len(points))


@kernel(allocates=False)
def _split(points: Floats, orders: Ints, low: Floats, high: Floats, scratch: Ints) -> None:
    """Split box 0 until there are `len(low)`. Box r stands for the leaves r to r + leaves[r]."""
    n, d = points.shape
    count = len(low)
    leaves, is_below, moved = scratch[0], scratch[1], scratch[2]
    leaves[0] = count
    for box in range(count):
        while leaves[box] > 1:
            other = box + leaves[box] // 2
            first, middle = box * n // count, other * n // count
            last = (box + leaves[box]) * n // count
            axis, widest = 0, -1.0
            for j in range(d):
                width = points[orders[j, last - 1], j] - points[orders[j, first], j]
                if width / -low[0, j] > widest:
                    axis, widest = j, width / -low[0, j]
            for j in range(d):
                low[other, j], high[other, j] = low[box, j], high[box, j]
            high[box, axis] = low[other, axis] = points[orders[axis, middle], axis]
            leaves[other], leaves[box] = box + leaves[box] - other, other - box
            for i in range(first, last):
                is_below[orders[axis, i]] = i < middle
            for j in range(d):
                below, above = first, middle
                for i in range(first, last):
                    point = orders[j, i]
                    moved[below if is_below[point] else above] = point
                    below += is_below[point]
                    above += 1 - is_below[point]
                for i in range(first, last):
                    orders[j, i] = moved[i]
