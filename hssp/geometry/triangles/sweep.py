"""The triangles on one pair, from one downward sweep over the neighbours of its first vertex.

With a and b fixed, the corner falls along a line in z, and each vertex that it passes is a third
vertex c. The holes only grow on the way, so the sweep ends at the first that is too large.

The loss of a triangle is the volume that the whole front covers above the triangle's box, that is,
beyond a in x and over the box's rectangle in y and z. It is summed from differences of coordinates
alone, so it keeps its digits however small it is.
"""

import math

from hssp.geometry.sorted_arrays import move_within
from hssp.geometry.summation import EPSILON
from hssp.geometry.triangles.mesh import HalfEdges
from hssp.geometry.triangles.neighbours import Neighbours, raised_floor
from hssp.geometry.triangles.vertices import Vertices
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import inner, keep_compact, kernel, stopped
from hssp.runtime.stop_flag import Flag


@kernel(allocates=False)
def sweep_pairs(
    vertices: Vertices,
    neighbours: Neighbours,
    pairs: Ints,
    max_hole: float,
    stairs: Floats,
    half_edges: HalfEdges,
    losses: Floats,
    stop: Flag,
) -> tuple[int, int]:
    """List the triangles whose a and b are one of `pairs`, as long as there is room.

    Write their half-edges from a to b and from c to a, and their losses, rounded downward.
    `stairs` is scratch space. Return the numbers of pairs done and of triangles written.
    """
    keep_compact()
    x, y, z = vertices.coordinates[0], vertices.coordinates[1], vertices.coordinates[2]
    rank_y, count = vertices.ranks[1], 0
    for position in range(len(pairs)):
        pair = pairs[position]
        owner, b = neighbours.owner[pair], neighbours.vertex[pair]
        a, first, end = (
            neighbours.owners[owner],
            neighbours.start[owner],
            neighbours.start[owner + 1],
        )
        if count + end - first > len(losses) or stopped(stop):
            return position, count
        if rank_y[b] > rank_y[a]:
            continue
        top = max(a, b)
        steps = clear_steps(stairs, x[a], y[b])
        area, loss, level, floor = 0.0, 0.0, z[top], -math.inf
        rounded_down = 1 - (2 * (end - first) + 16) * EPSILON
        for other in range(first, end):
            c = neighbours.vertex[other]
            if rank_y[c] <= rank_y[b]:
                continue
            if min(z[c], level) < floor:
                break
            if c > top:
                loss += area * (level - z[c])
                level = z[c]
                half_edges[count, 0], half_edges[count, 2] = 2 * pair, 2 * other + 1
                losses[count] = loss * rounded_down
                count += 1
            floor = raised_floor(floor, z[c], (x[c] - x[a]) * (y[c] - y[b]), max_hole)
            steps, gain = add_step(stairs, steps, x[c], min(y[c], y[a]))
            area += gain
    return len(pairs), count


@inner(inline=True)
def clear_steps(stairs: Floats, x: float, y: float) -> int:
    """Leave only the two ends of a staircase that rises from (x, y), and return their number."""
    stairs[0, 0], stairs[1, 0], stairs[0, 1], stairs[1, 1] = math.inf, y, x, math.inf
    return 2


@inner(inline=True)
def add_step(stairs: Floats, steps: int, x: float, y: float) -> tuple[int, float]:
    """Cover a point with steps that fall in x and rise in y. Return their number and the gain.

    These staircases are short, and each is cleared soon, so arrays beat a search tree.
    """
    right, last = 1, steps - 1
    while right < last:
        middle = (right + last) >> 1
        right, last = (middle + 1, last) if stairs[1, middle] < y else (right, middle)
    if stairs[0, right] >= x:
        return steps, 0.0
    left, gain = right - 1, (x - stairs[0, right]) * (y - stairs[1, right - 1])
    while stairs[0, left] <= x:
        gain += (x - stairs[0, left]) * (stairs[1, left] - stairs[1, left - 1])
        left -= 1
    shift = left + 2 - right
    for row in range(2):
        move_within(stairs[row], right + shift, right, steps - right)
    stairs[0, left + 1], stairs[1, left + 1] = x, y
    return steps + shift, gain


@kernel(allocates=False)
def close_triangles(vertices: Vertices, neighbours: Neighbours, half_edges: HalfEdges) -> None:
    """Fill in each triangle's half-edge from b to c. All vertices must be owners.

    Where b and c are no neighbours, the triangle has too large a hole. It then gets a half-edge of
    one further pair, which has nothing on its other side.
    """
    keep_compact()
    rank_x, vertex = vertices.ranks[0], neighbours.vertex
    for t in range(len(half_edges)):
        b, c = vertex[half_edges[t, 0] >> 1], vertex[half_edges[t, 2] >> 1]
        is_backward = rank_x[c] < rank_x[b]
        owner, other = (c, b) if is_backward else (b, c)
        pair = neighbours.start[owner]
        size = neighbours.start[owner + 1] - pair
        is_found = size > 0
        while size > 1:
            half = size >> 1
            pair += half * int(vertex[pair + half] <= other)
            size -= half
        is_found = is_found and vertex[pair] == other
        half_edges[t, 1] = 2 * pair + int(is_backward) if is_found else 2 * len(vertex)
