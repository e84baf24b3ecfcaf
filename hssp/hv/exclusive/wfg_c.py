"""WFG-c: contributions in any dimension, by the inner step of WFG (While et al., 2012).

A contribution is the point's box less the hypervolume of its limit set. Where that difference
would keep fewer than seven digits, the free boxes of QHV-II are added up instead, for d <= 8.
"""

import numpy as np

from hssp.geometry.points import box_volume, copy_point
from hssp.hv.volume.qhv2 import divide
from hssp.hv.volume.wfg import COVERED, Workspace, limit_set, measure, new_workspace
from hssp.runtime.dtypes import Floats
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import Flag

_FEW_DIGITS = 1e-7
_MAX_OBJECTIVES_FOR_BOXES = 8


@kernel
def contribution(point: Floats, others: Floats, ref: Floats, stop: Flag) -> float:
    return _exclusive(new_workspace(len(others), len(point)), point, others, ref, stop)


@kernel
def contributions(points: Floats, ref: Floats, stop: Flag) -> Floats:
    n, d = points.shape
    work, others, volumes = new_workspace(n, d), points[1:].copy(), np.zeros(n)
    for row in range(n):
        if stopped(stop):
            break
        volumes[row] = _exclusive(work, points[row], others, ref, stop)
        if row < n - 1:
            copy_point(points[row], others[row], d)
    return volumes


@kernel
def _exclusive(work: Workspace, point: Floats, others: Floats, ref: Floats, stop: Flag) -> float:
    size = limit_set(others, point, ref, work.rows, work.masks, work.walls)
    if size == COVERED:
        return 0.0
    limits = work.rows[:size].copy()
    box = box_volume(point, ref, len(point))
    free = box - measure(work, size, len(point), ref, size, stop)
    if free > _FEW_DIGITS * box or len(point) > _MAX_OBJECTIVES_FOR_BOXES:
        return max(free, 0.0)
    return divide(limits, point, ref, stop)[1]
