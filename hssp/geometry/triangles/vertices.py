"""The points and the sentinels, ranked so that nothing ties."""

from typing import NamedTuple

import numpy as np

from hssp.runtime.dtypes import Floats, Ints


class Vertices(NamedTuple):
    """The points with their signs turned, so that larger is better, and the sentinels.

    Sentinel i lies on the reference point in coordinate i, and beyond all points in the others.
    Vertices descend in the last coordinate, so its sentinel is the last and the others come first.

    Attributes
    ----------
    coordinates, ranks
        A row for each objective. Ranks order the coordinates strictly, and a point that weakly
        dominates another ranks higher in all of them.
    rows
        The position of each vertex among the given points, or -1 for a sentinel.
    """

    coordinates: Floats
    ranks: Ints
    rows: Ints

    @property
    def d(self) -> int:
        return len(self.ranks)

    @property
    def points(self) -> Ints:
        """The vertices that are no sentinels."""
        return np.arange(self.d - 1, len(self.rows) - 1)


def vertices_of(points: Floats, ref: Floats) -> Vertices:
    """Rank points that lie strictly below `ref`. Of equal points the earliest ranks highest."""
    (n, d), turned = points.shape, -points.T
    ranks = np.empty((d, n), np.int64)
    for axis in range(d):
        ranks[axis, np.lexsort((-np.arange(n), *turned[::-1], turned[axis]))] = np.arange(n)
    order, inner = np.argsort(-ranks[-1]), slice(d - 1, -1)
    vertices = Vertices(np.empty((d, n + d)), np.empty((d, n + d), np.int64), np.full(n + d, -1))
    vertices.coordinates[:, inner], vertices.ranks[:, inner] = turned[:, order], ranks[:, order]
    vertices.rows[inner] = order
    for axis, sentinel in enumerate([*range(d - 1), -1]):
        vertices.coordinates[:, sentinel] = turned.max(axis=1)
        vertices.coordinates[axis, sentinel] = -ref[axis]
        vertices.ranks[:, sentinel] = np.roll([-1, *range(n, n + d - 1)], axis)
    return vertices
