"""The few vertices that can share a triangle with a given one. O(n) for each vertex.

If a is the lowest vertex of a triangle in x, the corner lies at a's x, and below a in y and z. The
further below, the larger its holes. So a limit on the holes sets a floor in y and one in z, and all
that bears on a's triangles lies above both floors. A front that is a curve may set no floor. There
a vertex is ruled out by the hole that it and a would leave for a vertex between them.
"""

import math
from typing import NamedTuple

import numpy as np

from hssp.geometry.triangles.vertices import Vertices
from hssp.runtime.dtypes import Ints
from hssp.runtime.jit import inner, keep_compact, kernel, stopped
from hssp.runtime.stop_flag import Flag

# The lists are found in batches of about this many entries.
_BATCH = 1 << 20


class Neighbours(NamedTuple):
    """For each of `owners`, the neighbours that are higher in x, in the vertices' order.

    A pair is a position in `vertex`. Those of the i-th owner run from ``start[i]`` up to
    ``start[i + 1]``, and `owner` has that i for each pair.
    """

    owners: Ints
    start: Ints
    vertex: Ints
    owner: Ints


def neighbours_of(vertices: Vertices, owners: Ints, max_hole: float, stop: Flag) -> Neighbours:
    """Return the owners' neighbours. Once `stop` is raised, the lists that are left stay empty."""
    found = np.empty(len(vertices.rows) + min(_BATCH, len(owners) * len(vertices.rows)), np.int64)
    find = _find if vertices.d == 3 else _find_for_one
    sizes, lists, done = np.zeros(len(owners), np.int64), [found[:0]], 0
    while done < len(owners) and not stop[0]:
        count = find(vertices, owners[done:], max_hole, sizes[done:], found, stop)
        lists.append(found[: sizes[done : done + count].sum()].copy())
        done += count
    owner = np.repeat(np.arange(len(owners)), sizes)
    return Neighbours(owners, np.append(0, np.cumsum(sizes)), np.concatenate(lists), owner)


def _find_for_one(
    vertices: Vertices, owners: Ints, max_hole: float, sizes: Ints, found: Ints, stop: Flag
) -> int:
    """Do what `_find` does in any number of objectives, for the first owner alone."""
    beyond = np.flatnonzero(vertices.ranks[0] > vertices.ranks[0, owners[0]])
    coordinates, is_near = vertices.coordinates[:, beyond], np.ones(len(beyond), bool)
    rises = np.maximum(coordinates - vertices.coordinates[:, owners[:1]], 0.0)
    for axis in range(1, vertices.d):
        bases = np.delete(rises, axis, axis=0).prod(axis=0)
        with np.errstate(over="ignore"):
            floors = coordinates[axis, bases > 0] - max_hole / bases[bases > 0]
        is_near &= coordinates[axis] >= floors.max(initial=-math.inf)
    meets = np.minimum(coordinates, vertices.coordinates[:, owners[:1]])
    offsets = 2 ** np.arange(len(beyond).bit_length())
    for between in beyond.searchsorted(owners[0]) + np.append(offsets, -offsets):
        if 0 <= between < len(beyond):
            is_near &= (
                np.maximum(coordinates[:, between, None] - meets, 0.0).prod(axis=0) <= max_hole
            )
    sizes[0] = np.count_nonzero(is_near)
    found[: sizes[0]] = beyond[is_near]
    return 1


@inner(inline=True)
def raised_floor(floor: float, height: float, area: float, max_hole: float) -> float:
    """Keep a box with this base, from the floor up to `height`, within the limit on holes.

    Rounding keeps the order of numbers, so a coordinate below the result is below the exact floor.
    """
    return max(floor, height - max_hole / area) if area > 0 else floor


@kernel(allocates=False)
def _find(
    vertices: Vertices, owners: Ints, max_hole: float, sizes: Ints, found: Ints, stop: Flag
) -> int:
    """Write one list after the other into `found`, and return how many owners had room."""
    keep_compact()
    x, y, z = vertices.coordinates[0], vertices.coordinates[1], vertices.coordinates[2]
    rank_x, size = vertices.ranks[0], 0
    for position in range(len(owners)):
        if size + len(x) > len(found) or stopped(stop):
            return position
        a, first = owners[position], size
        floor_y = floor_z = -math.inf
        # The nearest vertices come first, which raises the floor early.
        for s in range(a - 1, -1, -1):
            if (rank_x[s] > rank_x[a]) & (y[s] >= floor_y):
                found[size] = s
                size += 1
                floor_y = raised_floor(floor_y, y[s], (x[s] - x[a]) * (z[s] - z[a]), max_hole)
        for i in range((size - first) // 2):
            found[first + i], found[size - 1 - i] = found[size - 1 - i], found[first + i]
        above, size = size, first
        for i in range(first, above):
            found[size] = found[i]
            size += int(y[found[i]] >= floor_y)
        below = size
        for s in range(a + 1, len(x)):
            if z[s] < floor_z:
                break
            if (rank_x[s] > rank_x[a]) & (y[s] >= floor_y):
                floor_z = raised_floor(floor_z, z[s], (x[s] - x[a]) * (y[s] - y[a]), max_hole)
                found[size] = s
                between = found[(below + size) // 2]
                base = (x[between] - x[a]) * (y[between] - min(y[a], y[s]))
                size += int(base * (z[between] - z[s]) <= max_hole)
        sizes[position] = size - first
    return len(owners)
