"""The points and the three sentinels, ranked so that nothing ties."""

from typing import NamedTuple

import numpy as np

from hssp.runtime.dtypes import Floats, Ints


class Vertices(NamedTuple):
    """The points with their signs turned, so that larger is better, and the sentinels.

    Sentinel i lies on the reference point in coordinate i, and beyond all points in the other two.
    Vertices descend in z. So the sentinels of x and y come first, and that of z is the last.

    Attributes
    ----------
    coordinates, ranks
        A row for each of x, y and z. Ranks order the coordinates strictly, and a point that weakly
        dominates another ranks higher in all three.
    rows
        The position of each vertex among the given points, or -1 for a sentinel.
    """

    coordinates: Floats
    ranks: Ints
    rows: Ints


def vertices_of(points: Floats, ref: Floats) -> Vertices:
    """Rank points that lie strictly below `ref`. Of equal points the earliest ranks highest."""
    n, turned = len(points), -points.T
    ranks = np.empty((3, n), np.int64)
    for axis in range(3):
        ranks[axis, np.lexsort((-np.arange(n), *turned[::-1], turned[axis]))] = np.arange(n)
    order = np.argsort(-ranks[2])
    all_coordinates, all_ranks = np.empty((3, n + 3)), np.empty((3, n + 3), np.int64)
    all_coordinates[:, 2:-1], all_ranks[:, 2:-1] = turned[:, order], ranks[:, order]
    for axis, sentinel in enumerate((0, 1, n + 2)):
        all_coordinates[:, sentinel] = turned.max(axis=1)
        all_coordinates[axis, sentinel] = -ref[axis]
        all_ranks[[axis, (axis + 1) % 3, (axis + 2) % 3], sentinel] = -1, n, n + 1
    return Vertices(all_coordinates, all_ranks, np.concatenate([[-1, -1], order, [-1]]))
