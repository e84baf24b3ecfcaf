"""Geometry on checked arrays, by the fastest algorithm for their shape.

All functions minimise, and take finite rows that lie strictly below `ref`. Rows may be dominated
or repeated, and there may be none. For d <= 3 they ignore `stop`. Above, their value means
nothing once it is raised.
"""

from hssp.arrays import Floats
from hssp.hv import hv2d, hv3d_plus
from hssp.stopping import Flag


def volume(points: Floats, ref: Floats, stop: Flag) -> float:
    """Return the volume that the points cover."""
    n, d = points.shape
    if n == 0:
        return 0.0
    if d == 1:
        return float(ref[0] - points.min())
    if d == 2:
        return hv2d.volume(points, ref, stop)
    if d == 3:
        return hv3d_plus.volume(points, ref, stop)
    from hssp.hv import wfg

    return wfg.volume(points, ref, stop)
