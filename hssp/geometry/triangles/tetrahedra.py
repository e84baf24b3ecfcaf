"""The listing in four objectives, where the corner of (a, b, c, e) is (a.x, b.y, c.z, e.w).

With a, b and c fixed, one downward sweep in w gives every e, as `sweep` does in three objectives.
The loss is again what the whole front covers beyond a in x, over the tetrahedron's own box.
"""

import math

import numpy as np

from hssp.geometry.summation import EPSILON
from hssp.geometry.triangles.mesh import HalfEdges, Mesh
from hssp.geometry.triangles.neighbours import Neighbours, raised_floor
from hssp.geometry.triangles.sweep import add_step, clear_steps
from hssp.geometry.triangles.vertices import Vertices
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import inner, keep_compact, kernel, stopped
from hssp.runtime.stop_flag import Flag

# The rows of the scratch space after the two of the staircase.
_X, _Y, _Z, _BEYOND = range(2, 6)
# The three vertices of a face are packed into one key, with so many bits for each.
_BITS = 20
_PRIME, _MIXER = 2**31 - 1, 1_583_458_089


@kernel(allocates=False)
def sweep_tetrahedra(
    vertices: Vertices,
    neighbours: Neighbours,
    pairs: Ints,
    max_hole: float,
    scratch: Floats,
    members: HalfEdges,
    losses: Floats,
    stop: Flag,
) -> tuple[int, int]:
    """List the vertices and losses of the tetrahedra on `pairs`, as long as there is room.

    Return the numbers of pairs done and of tetrahedra written.
    """
    keep_compact()
    x, y = vertices.coordinates[0], vertices.coordinates[1]
    z, w = vertices.coordinates[2], vertices.coordinates[3]
    rank_y, rank_z, count = vertices.ranks[1], vertices.ranks[2], 0
    for position in range(len(pairs)):
        owner, b = neighbours.owner[pairs[position]], neighbours.vertex[pairs[position]]
        a, size, floor, before = neighbours.owners[owner], 0, -math.inf, count
        if rank_y[b] > rank_y[a]:
            continue
        for other in range(neighbours.start[owner], neighbours.start[owner + 1]):
            s = neighbours.vertex[other]
            if rank_y[s] > rank_y[b]:
                scratch[_BEYOND, size] = s
                size += 1
                base = (x[s] - x[a]) * (y[s] - y[b]) * (w[s] - w[max(a, b)])
                floor = raised_floor(floor, z[s], base, max_hole)
        for i in range(size if floor <= min(z[a], z[b]) else 0):
            c = int(scratch[_BEYOND, i])
            if rank_z[c] < min(rank_z[a], rank_z[b]) and z[c] >= floor:
                if count + size > len(losses) or stopped(stop):
                    return position, before
                count = _sweep(vertices, a, b, c, size, max_hole, scratch, members, losses, count)
    return len(pairs), count


@inner()
def _sweep(
    vertices: Vertices,
    a: int,
    b: int,
    c: int,
    size: int,
    max_hole: float,
    scratch: Floats,
    members: HalfEdges,
    losses: Floats,
    count: int,
) -> int:
    """Add the tetrahedra on a, b and c to the `count` that are there, and return the new count."""
    keep_compact()
    x, y = vertices.coordinates[0], vertices.coordinates[1]
    z, w = vertices.coordinates[2], vertices.coordinates[3]
    top, rounded_down = max(a, b, c), 1 - (4 * size + 32) * EPSILON
    boxes, volume, loss, level, floor = 0, 0.0, 0.0, w[top], -math.inf
    for i in range(size):
        e = int(scratch[_BEYOND, i])
        if vertices.ranks[2, e] <= vertices.ranks[2, c]:
            continue
        if min(w[e], level) < floor:
            break
        if e > top:
            loss += volume * (level - w[e])
            level, losses[count] = w[e], loss * rounded_down
            members[count, 0], members[count, 1], members[count, 2], members[count, 3] = a, b, c, e
            count += 1
        floor = raised_floor(floor, w[e], (x[e] - x[a]) * (y[e] - y[b]) * (z[e] - z[c]), max_hole)
        more = _add_box(scratch, boxes, x[e], min(y[e], y[a]), min(z[e], z[a], z[b]))
        if more > 0:
            # There are few boxes, and measuring them anew subtracts nothing that could cost digits.
            boxes, volume, steps = more, 0.0, clear_steps(scratch, x[a], y[b])
            for box in range(boxes):
                steps, gain = add_step(scratch, steps, scratch[_X, box], scratch[_Y, box])
                volume += gain * (scratch[_Z, box] - z[c])
    return count


@inner(inline=True)
def _add_box(scratch: Floats, boxes: int, x: float, y: float, z: float) -> int:
    """Keep the nondominated boxes in descending z. Return their number, or 0 if this adds none."""
    for box in range(boxes):
        if scratch[_X, box] >= x and scratch[_Y, box] >= y and scratch[_Z, box] >= z:
            return 0
    left = 0
    for box in range(boxes):
        for row in range(_X, _Z + 1):
            scratch[row, left] = scratch[row, box]
        left += int(scratch[_X, box] > x or scratch[_Y, box] > y or scratch[_Z, box] > z)
    place = left
    while place > 0 and scratch[_Z, place - 1] < z:
        for row in range(_X, _Z + 1):
            scratch[row, place] = scratch[row, place - 1]
        place -= 1
    scratch[_X, place], scratch[_Y, place], scratch[_Z, place] = x, y, z
    return left + 1


def mesh_of(vertices: Vertices, members: HalfEdges, losses: Floats, stop: Flag) -> Mesh | None:
    """Number the faces that the tetrahedra share. Return None if stopped."""
    half_edges, room, faces = np.empty_like(members), len(members) + 64, -1
    while faces < 0:
        keys, tails = np.full((2 * room + 1, 2), -1), np.zeros(2 * room, np.int64)
        faces = _number_faces(vertices.ranks, members, keys, half_edges, tails, stop)
        room *= 2
        if stop[0]:
            return None
    is_sentinel = (vertices.rows < 0)[members]
    leaves_sentinels = is_sentinel.sum(axis=1, keepdims=True, dtype=np.int8) - is_sentinel == 3
    outer = np.unique(half_edges[np.roll(leaves_sentinels, 1, axis=1)]).astype(np.int64) ^ 1
    return Mesh(half_edges, losses, tails[: 2 * faces].copy(), outer)


@kernel(allocates=False)
def _number_faces(
    ranks: Ints, members: HalfEdges, keys: Ints, half_edges: HalfEdges, tails: Ints, stop: Flag
) -> int:
    """Find each face in a hash table of keys and numbers. Return their count, or -1 if it is full.

    Face i starts at vertex i and lacks the one before it. One of its vertices is the lowest in two
    coordinates, and its side says in which of the two the missing vertex is lower still.
    """
    keep_compact()
    faces = 0
    for t in range(len(members)):
        if 2 * (faces + 4) > len(tails) or stopped(stop):
            return -1
        for i in range(4):
            p, q = np.int64(members[t, i]), np.int64(members[t, (i + 1) % 4])
            r = np.int64(members[t, (i + 2) % 4])
            low, high, missing, lowest = min(p, q, r), max(p, q, r), (i + 3) % 4, i
            key = (((low << _BITS) + p + q + r - low - high) << _BITS) + high
            slot = key % _PRIME * _MIXER % _PRIME % len(keys)
            while keys[slot, 0] != key and keys[slot, 0] >= 0:
                slot = (slot + 1) % len(keys)
            if keys[slot, 0] < 0:
                keys[slot, 0], keys[slot, 1] = key, faces
                faces += 1
            for j in ((i + 1) % 4, (i + 2) % 4):
                if ranks[missing, members[t, j]] < ranks[missing, members[t, lowest]]:
                    lowest = j
            half_edge = half_edges[t, i] = 2 * keys[slot, 1] + int(lowest < missing)
            tails[half_edge] = p
    return faces
