"""Geometry on checked arrays, by the fastest algorithm for their shape.

All functions minimise, and take finite rows that lie strictly below `ref`. Rows may be dominated
or repeated, and there may be none. Once `stop` is raised their values mean nothing, except that
`volume` and `exclusive_volumes` always finish for d <= 3.
"""

import contextlib
import math

import numpy as np

from hssp.errors import TooLargeError
from hssp.hv.catalog.lookup import code
from hssp.runtime.dtypes import Floats
from hssp.runtime.stop_flag import Flag

#: The most delimiters of a point on a curve. With so few, WFG does not recurse and takes O(n^2).
CURVE = 2


def volume(points: Floats, ref: Floats, stop: Flag) -> float:
    """Return the volume that the points cover."""
    n, d = points.shape
    if n == 0:
        return 0.0
    if d == 1:
        return float(ref[0] - points.min())
    if d <= 4:
        return code("hypervolume", ("hv2d", "hv3d+", "hv4d+")[d - 2])(points, ref, stop)
    # The crossovers are those that scripts/benchmarks/hv.py measures.
    if d > 6 or n > 20:
        value = volume_if_narrow(points, ref, CURVE if d <= 6 else 3 * d, stop)
        if not math.isnan(value):
            return value
    if d <= 6 and 100 <= n <= 4000 and len(np.unique(points[:, 0])) > n / 2:
        with contextlib.suppress(TooLargeError):
            return code("hypervolume", "hbda-ni")(points, ref, stop)
    return code("hypervolume", "qhv-ii")(points, ref, stop)


def volume_if_narrow(points: Floats, ref: Floats, widest: int, stop: Flag) -> float:
    """Return the volume by WFG, or NaN as soon as a point has more delimiters than `widest`.

    WFG is the fastest by far on fronts of few dimensions, and gives up early on the others.
    """
    return code("hypervolume", "wfg")(points, ref, stop, widest)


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
    if len(point) == 1:
        return max(float(others.min(initial=ref[0]) - point[0]), 0.0)
    if len(point) == 3:
        # HV3D+-U would first set up its structure for all others, which can double the time.
        return float(added_volumes(point[None], others, ref, stop)[0])
    name = {2: "ef2d", 4: "hv4d+"}.get(len(point), "wfg-c")
    return code("contribution", name)(point, others, ref, stop)


def added_volumes(candidates: Floats, others: Floats, ref: Floats, stop: Flag) -> Floats:
    """Return the volume that each candidate, on its own, would add to the others."""
    if len(ref) == 2:
        from hssp.hv.exclusive import ghss_update

        return ghss_update.added_areas(candidates, others, ref)
    if len(ref) == 3:
        from hssp.hv.exclusive import hvc3d_update

        return hvc3d_update.contributions_to(candidates, others, ref, stop)
    volumes = np.zeros(len(candidates))
    for row, candidate in enumerate(candidates):
        if stop[0]:
            break
        volumes[row] = added_volume(candidate, others, ref, stop)
    return volumes
