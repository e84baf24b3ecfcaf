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
        The half-edges between sentinels that belong to the outer face, and to no triangle.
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
        """Tell for each half-edge whether it is its triangles' first, and whether they count a.

        They do if their box reaches up to a itself, as exactly one of a subset's does for a point.
        """
        example = np.full(len(self.tails), -1)
        example[self.half_edges[:, 0]] = np.arange(self.size)
        leads = example >= 0
        a, *others = self.tails[self.half_edges[example[leads]]].T
        reaches = vertices.rows[a] >= 0
        for axis in range(2, vertices.d):
            for other in others[: axis - 1]:
                reaches &= vertices.ranks[axis, a] < vertices.ranks[axis, other]
        counts = np.zeros_like(leads)
        counts[leads] = reaches
        return leads, counts

    def holding(self, vertex: int) -> Bools:
        """Tell which triangles have this vertex."""
        starts = self.tails == vertex
        return np.any([starts[column] for column in self.half_edges.T], axis=0)

    def under(self, vertices: Vertices, vertex: int) -> Bools:
        """Tell which triangles have their corner below this vertex, and so cannot be beside it."""
        is_lower = (vertices.ranks < vertices.ranks[:, vertex, None])[:, self.tails]
        columns = zip(is_lower, self.half_edges.T, strict=True)
        return np.all([lower[column] for lower, column in columns], axis=0)

    def part(self, is_taken: Bools) -> tuple[Mesh, Ints]:
        """Return these triangles with their pairs numbered anew, and the old number of each."""
        size = int(np.count_nonzero(is_taken))
        half_edges, losses = np.empty((size, self.half_edges.shape[1]), np.uint32), np.empty(size)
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
            for i in range(half_edges.shape[1]):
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
            for i in range(half_edges.shape[1]):
                users[half_edges[t, i]] += 1
    dropped, is_backward = size, False
    while 1000 * dropped >= max(size, 1) and not stopped(stop):
        dropped = 0
        for position in range(size):
            t = size - 1 - position if is_backward else position
            is_bare = False
            for i in range(half_edges.shape[1] if is_taken[t] else 0):
                is_bare |= users[half_edges[t, i] ^ 1] == 0
            if is_bare:
                is_taken[t] = False
                for i in range(half_edges.shape[1]):
                    users[half_edges[t, i]] -= 1
                dropped += 1
        is_backward = not is_backward
