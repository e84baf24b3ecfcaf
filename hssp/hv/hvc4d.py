"""HVC4D: all contributions for four objectives (Guerreiro and Fonseca, 2018). O(n^2).

A sweep up the last objective adds each point to a set in three objectives by HVC3D-U. What a
newcomer takes from a point's contribution there was that point's own from its height until now.
So contributions are sums of such slabs, and of what remains at the top.
"""

import numpy as np

from hssp.arrays import Floats
from hssp.hv.hvc3d_update import Space, link, new_space, point_of, remeasure, sweep_box, unlink
from hssp.jit import kernel, stopped
from hssp.stopping import Flag


def contributions(points: Floats, ref: Floats, stop: Flag) -> Floats:
    order = points[:, 3].argsort()
    points = points.take(order, axis=0)
    heights = points[:, 3].copy()
    space = new_space(points[:, :3], ref[:3], order[:0])
    taken = _sweep(space, heights, stop)
    remeasure(space)
    volumes = np.empty(len(points))
    volumes[order] = taken + space.value * (ref[3] - heights)
    return volumes


@kernel
def _sweep(space: Space, heights: Floats, stop: Flag) -> Floats:
    """Add all rows in turn, and return the volume of the slabs that later ones take from each."""
    members, near, joint = space.members, space.near, space.sweep.volume
    taken, dominators = np.zeros(len(heights)), np.zeros(len(heights), np.int64)
    for row in range(len(heights)):
        if stopped(stop):
            break
        x, y, z = point_of(members, row)
        count, _, gained = sweep_box(space, (x, y, z), row)
        matters = gained > 0
        for i in range(count):
            other = near[i]
            taken[other] += joint[i] * (heights[row] - heights[other])
            matters |= joint[i] > 0
        if not matters:
            continue
        link(members, row)
        for other in near[:count]:
            other_x, other_y, other_z = point_of(members, other)
            dominators[other] += x <= other_x and y <= other_y and z <= other_z
            if dominators[other] == 2:
                unlink(members, other)
    return taken
