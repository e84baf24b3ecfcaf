"""Geometry on checked arrays, by the fastest algorithm for their shape.

All functions minimise, and take finite rows that lie strictly below `ref`. Rows may be dominated
or repeated, and there may be none. Once `stop` is raised their values mean nothing, except that
`volume` and `exclusive_volumes` always finish for d <= 3.
"""

import numpy as np

from hssp.arrays import Floats
from hssp.hv.table import code
from hssp.stopping import Flag


def volume(points: Floats, ref: Floats, stop: Flag) -> float:
    """Return the volume that the points cover."""
    n, d = points.shape
    if n == 0:
        return 0.0
    if d == 1:
        return float(ref[0] - points.min())
    name = {2: "hv2d", 3: "hv3d+", 4: "hv4d+"}.get(d, "wfg")
    return code("hypervolume", name)(points, ref, stop)


def exclusive_volumes(points: Floats, ref: Floats, stop: Flag) -> Floats:
    """Return the volume that each point covers and no other does."""
    n, d = points.shape
    if n == 0:
        return np.zeros(0)
    if d == 1:
        runner_up = np.partition(np.append(points, ref), 1)[1]
        return np.maximum(runner_up - points[:, 0], 0.0)
    name = {2: "ef2d", 3: "hvc3d", 4: "hvc4d"}.get(d, "wfg-c")
    return code("contributions", name)(points, ref, stop)


def added_volume(point: Floats, others: Floats, ref: Floats, stop: Flag) -> float:
    """Return the volume that the point covers and the others do not."""
    name = {2: "ef2d", 3: "hv3d+-u", 4: "hv4d+"}.get(len(point), "wfg-c")
    if len(point) == 1:
        return max(float(others.min(initial=ref[0]) - point[0]), 0.0)
    return code("contribution", name)(point, others, ref, stop)


def added_volumes(candidates: Floats, others: Floats, ref: Floats, stop: Flag) -> Floats:
    """Return the volume that each candidate, on its own, would add to the others."""
    if len(ref) == 2:
        from hssp.hv import ghss_update

        return ghss_update.added_areas(candidates, others, ref)
    if len(ref) == 3:
        from hssp.hv import hvc3d_update

        return hvc3d_update.contributions_to(candidates, others, ref, stop)
    volumes = np.zeros(len(candidates))
    for row, candidate in enumerate(candidates):
        if stop[0]:
            break
        volumes[row] = added_volume(candidate, others, ref, stop)
    return volumes
