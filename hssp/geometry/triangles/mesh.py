"""A set of triangles, joined by the pairs of vertices that they share."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hssp.geometry.triangles.vertices import Vertices
from hssp.runtime.dtypes import Bools, Floats, Ints
from hssp.runtime.jit import keep_compact, kernel, stopped
from hssp.runtime.stop_flag import NEVER, Flag

#: Unsigned, which spares the kernels a check for negative positions.
HalfEdges = NDArray[np.uint32]


class Mesh(NamedTuple):
    """Triangles as half-edges. Pair e has the half-edges 2e and 2e + 1, one for each direction.

    Attributes
    ----------
    half_edges
        For each triangle, those from a to b, from b to c, and from c to a. A half-edge occurs in
        only one of these columns.
    losses
        For each triangle, what the whole front covers above its box.
    tails
        For each half-edge, the vertex at which it starts.
    outer
        The three half-edges between sentinels that belong to the outer face, and to no triangle.
    """

    half_edges: HalfEdges
    losses: Floats
    tails: Ints
    outer: Ints

    @property
    def size(self) -> int:
        return len(self.losses)

    @property
    def pairs(self) -> int:
        return len(self.tails) // 2

    def roles(self, vertices: Vertices) -> tuple[Bools, Bools]:
        """Tell for each half-edge whether it leads from a to b, and whether it also rises in z.

        Each vertex of a subset is the tail of exactly one that does both.
        """
        tails = vertices.ranks[:, self.tails]
        rises = tails < tails.reshape(3, -1, 2)[:, :, ::-1].reshape(3, -1)
        leads = rises[0] & ~rises[1]
        leads[self.outer] = False
        return leads, leads & rises[2]

    def holding(self, vertex: int) -> Bools:
        """Tell which triangles have this vertex."""
        starts = self.tails == vertex
        return (
            starts[self.half_edges[:, 0]]
            | starts[self.half_edges[:, 1]]
            | starts[self.half_edges[:, 2]]
        )

    def under(self, vertices: Vertices, vertex: int) -> Bools:
        """Tell which triangles have their corner below this vertex, and so cannot be beside it."""
        x, y, z = (vertices.ranks < vertices.ranks[:, vertex, None])[:, self.tails]
        return x[self.half_edges[:, 0]] & y[self.half_edges[:, 1]] & z[self.half_edges[:, 2]]

    def part(self, is_taken: Bools) -> tuple[Mesh, Ints]:
        """Return these triangles with their pairs numbered anew, and the old number of each."""
        size = int(np.count_nonzero(is_taken))
        half_edges, losses = np.empty((size, 3), np.uint32), np.empty(size)
        is_used = np.zeros(self.pairs, bool)
        is_used[self.outer >> 1] = True
        _copy(self.half_edges, self.losses, is_taken, half_edges, losses, is_used)
        pairs = np.flatnonzero(is_used)
        numbers = np.empty(self.pairs, np.uint32)
        numbers[pairs] = np.arange(len(pairs))
        _renumber(half_edges.reshape(-1), numbers)
        tails = of_pairs(self.tails, pairs)
        outer = 2 * pairs.searchsorted(self.outer >> 1) + (self.outer & 1)
        return Mesh(half_edges, losses, tails, outer), pairs

    def matched(self, is_taken: Bools, stop: Flag = NEVER) -> Bools:
        """Drop, again and again, each triangle that has a pair with nothing on its other side."""
        users = np.zeros(len(self.tails), np.int64)
        users[self.outer] = 1
        is_taken = is_taken.copy()
        _drop_unmatched(self.half_edges, is_taken, users, stop)
        return is_taken


def of_pairs(values: NDArray[Any], pairs: Ints) -> NDArray[Any]:
    """Return, from a value for each half-edge, those for the half-edges of these pairs."""
    return values.reshape(-1, 2).take(pairs, axis=0).ravel()


@kernel(allocates=False)
def _copy(
    half_edges: HalfEdges,
    losses: Floats,
    is_taken: Bools,
    new_half_edges: HalfEdges,
    new_losses: Floats,
    is_used: Bools,
) -> None:
    keep_compact()
    size = 0
    for t in range(len(losses)):
        if is_taken[t]:
            for i in range(3):
                new_half_edges[size, i] = half_edges[t, i]
                is_used[half_edges[t, i] >> 1] = True
            new_losses[size] = losses[t]
            size += 1


@kernel(allocates=False)
def _renumber(half_edges: HalfEdges, numbers: HalfEdges) -> None:
    keep_compact()
    for i in range(len(half_edges)):
        half_edges[i] = 2 * numbers[half_edges[i] >> 1] + (half_edges[i] & 1)


@kernel(allocates=False)
def _drop_unmatched(half_edges: HalfEdges, is_taken: Bools, users: Ints, stop: Flag) -> None:
    """Sweep to and fro. Stopping early only leaves triangles that no subset has."""
    keep_compact()
    size = len(is_taken)
    for t in range(size):
        if is_taken[t]:
            for i in range(3):
                users[half_edges[t, i]] += 1
    dropped, is_backward = size, False
    while 1000 * dropped >= max(size, 1) and not stopped(stop):
        dropped = 0
        for position in range(size):
            t = size - 1 - position if is_backward else position
            ab, bc, ca = half_edges[t, 0], half_edges[t, 1], half_edges[t, 2]
            if is_taken[t] and min(users[ab ^ 1], users[bc ^ 1], users[ca ^ 1]) == 0:
                is_taken[t] = False
                for i in range(3):
                    users[half_edges[t, i]] -= 1
                dropped += 1
        is_backward = not is_backward
