"""A grid over the plane of y and z, which gives Newton's method its smooth directions.

The rectangles of a subset's triangles tile this plane. So spreading a mass over the plane, and
adding to each triangle the mass in its rectangle, is a change of the duals. With G(y, z) the mass
below a place, the dual of the pair from p to q changes by G(p.y, z) - G(q.y, z), where z is the
lower of p.z and q.z. These directions are the ones that balancing is slowest to find.
"""

import math
from typing import NamedTuple

import numpy as np

from hssp.geometry.triangles.mesh import HalfEdges, Mesh
from hssp.geometry.triangles.vertices import Vertices
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import inner, keep_compact


class Grid(NamedTuple):
    """Each vertex's line in y and in z, and about how many triangles a subset has at each node."""

    lines: Ints
    triangles: Floats

    def nodes_of(self, mesh: Mesh) -> HalfEdges:
        """Return for each half-edge the node at which G is taken for its tail."""
        y, z = self.lines[:, mesh.tails]
        lower = np.minimum(z[0::2], z[1::2]).repeat(2)
        return (y * len(self.triangles) + lower).astype(np.uint32)


def grid_for(vertices: Vertices, chosen: Ints, side_per_root: float) -> Grid:
    """Lay the lines so that the chosen vertices spread evenly over them."""
    k, n = len(chosen), len(vertices.points)
    if vertices.d > 3:
        # Such a mesh is only a few steps across, so a single node, which does nothing, is enough.
        return Grid(np.zeros((2, len(vertices.rows)), np.int64), np.zeros((1, 1)))
    side = int(side_per_root * math.sqrt(k)) + 3
    lines = np.empty((2, n + 3), np.int64)
    for line, ranks in zip(lines, vertices.ranks[1:], strict=True):
        line[:] = 1 + np.sort(ranks[chosen]).searchsorted(ranks) * (side - 2) // (k + 1)
        line[ranks < 0], line[ranks >= n] = 0, side - 1
    triangles: Floats = np.zeros((side, side))
    np.add.at(triangles, tuple(lines[:, chosen]), 2.0)
    for axis in range(2):
        triangles = np.mean([np.roll(triangles, shift, axis) for shift in (-1, 0, 1)], axis=0)
    triangles[0] = triangles[:, 0] = 0
    return Grid(lines, triangles)


@inner()
def spread_mass(field: Floats, triangles: Floats) -> None:
    """Turn the residuals at the nodes, in a flat array, into the G that would remove them.

    Summed from above, they are the excess weight that covers each place. Each triangle there
    should cost that much more, and G is the sum of those masses from below.
    """
    keep_compact()
    side = len(triangles)
    for i in range(side - 1, -1, -1):
        total = 0.0
        for j in range(side - 1, -1, -1):
            total += field[i * side + j]
            field[i * side + j] = total + (field[(i + 1) * side + j] if i < side - 1 else 0.0)
    for i in range(side):
        total = 0.0
        for j in range(side):
            total += field[i * side + j] * triangles[i, j]
            field[i * side + j] = total + (field[(i - 1) * side + j] if i else 0.0)
