"""Listing the triangles whose holes are all within a limit, and estimating how many there are.

It takes O(n^2) to find the neighbours, and then O(m^2) for each vertex that has m of them.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from hssp.geometry.triangles.mesh import HalfEdges, Mesh
from hssp.geometry.triangles.neighbours import Neighbours, neighbours_of
from hssp.geometry.triangles.sweep import close_triangles, sweep_pairs
from hssp.geometry.triangles.tetrahedra import mesh_of, sweep_tetrahedra
from hssp.geometry.triangles.vertices import Vertices
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.stop_flag import Flag
from hssp.runtime.thread_pool import ThreadPool
from hssp.tolerances import HOLE_ROUNDING

_BATCH, _JOBS = 1 << 18, 16
_SAMPLED_VERTICES, _SAMPLED_PAIRS = 64, 48


def list_triangles(
    vertices: Vertices, max_hole: float, pool: ThreadPool, stop: Flag
) -> Mesh | None:
    """Return the triangles that a subset with no larger hole can have, or None if stopped."""
    if (mesh := list_unmatched(vertices, max_hole, pool, stop)) is None:
        return None
    is_matched = mesh.matched(np.ones(mesh.size, bool), stop)
    return None if stop[0] else mesh.part(is_matched)[0]


def list_unmatched(
    vertices: Vertices, max_hole: float, pool: ThreadPool, stop: Flag
) -> Mesh | None:
    """Return all triangles with no larger hole, also those that nothing adjoins."""
    max_hole *= 1 + HOLE_ROUNDING
    neighbours = neighbours_of(vertices, np.arange(len(vertices.rows)), max_hole, stop)
    if stop[0]:
        return None
    pairs = np.arange(len(neighbours.vertex))

    def listed(some_pairs: Ints) -> list[tuple[HalfEdges, Floats]]:
        batches = []
        for half_edges, losses in _sweep(vertices, neighbours, some_pairs, max_hole, stop):
            if vertices.d == 3:
                close_triangles(vertices, neighbours, half_edges)
            batches.append((half_edges.copy(), losses.copy()))
        return batches

    jobs = [
        partial(listed, part) for part in np.array_split(pairs, _JOBS * (len(pairs) > 5000) or 1)
    ]
    batches = [batch for job in pool.run(jobs) for batch in job]
    if stop[0]:
        return None
    half_edges, losses = (np.concatenate(arrays) for arrays in zip(*batches, strict=True))
    del batches
    if vertices.d == 4:
        return mesh_of(vertices, half_edges, losses, stop)
    return Mesh(half_edges, losses, _tails(neighbours), _outer_half_edges(neighbours))


def estimate_count(vertices: Vertices, max_hole: float, enough: float, stop: Flag) -> float:
    """Estimate from a sample how many triangles the listing makes, before it drops any.

    It returns early once the sample alone implies more than `enough`.
    """
    n, count = len(vertices.points), 0.0
    points = vertices.points[_spread(n, _SAMPLED_VERTICES)]
    # Few of the pairs of x's sentinel have triangles, so it is sampled as a whole, and once.
    for a, weight in [*((a, n / len(points)) for a in points), (0, 1.0)]:
        neighbours = neighbours_of(vertices, np.array([a]), max_hole, stop)
        pairs = _spread(len(neighbours.vertex), _SAMPLED_PAIRS * (1 if a else 8))
        for _, losses in _sweep(vertices, neighbours, pairs, max_hole, stop):
            count += len(losses) * weight * len(neighbours.vertex) / len(pairs)
        if count > enough:
            break
    return math.inf if stop[0] else count


def _spread(count: int, most: int) -> Ints:
    size = min(count, most)
    return (2 * np.arange(size) + 1) * count // (2 * max(size, 1))


def _sweep(
    vertices: Vertices, neighbours: Neighbours, pairs: Ints, max_hole: float, stop: Flag
) -> Iterator[tuple[HalfEdges, Floats]]:
    """Yield the triangles on these pairs in batches. In four objectives, yield their vertices."""
    longest = int(np.diff(neighbours.start).max())
    room, scratch = longest + min(_BATCH, len(pairs) * longest), np.empty((6, longest + 3))
    sweep = sweep_pairs if vertices.d == 3 else sweep_tetrahedra
    while len(pairs) and not stop[0]:
        half_edges, losses = np.empty((room, vertices.d), np.uint32), np.empty(room)
        done, count = sweep(
            vertices, neighbours, pairs, max_hole, scratch, half_edges, losses, stop
        )
        yield half_edges[:count], losses[:count]
        pairs, room = pairs[done:], room if done else 4 * room


def _tails(neighbours: Neighbours) -> Ints:
    """Return the tails of all half-edges, and of those of the pair that stands for none."""
    return np.append(np.column_stack([neighbours.owner, neighbours.vertex]), [0, 0])


def _outer_half_edges(neighbours: Neighbours) -> Ints:
    """The sentinel of x owns its pairs with the other two, and that of z the last pair of all."""
    start = neighbours.start
    return np.array([2 * start[0] + 1, 2 * (start[1] - 1), 2 * (start[-1] - 1)])
