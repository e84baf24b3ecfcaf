"""The public functions."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hssp.arrays import Bools, check
from hssp.hv import measure
from hssp.hv.dominance import front_rows
from hssp.hv.table import find
from hssp.stopping import NEVER


def hypervolume(
    points: ArrayLike, ref: ArrayLike, *, maximize: Any = False, algorithm: str = "auto"
) -> float:
    """Return the volume that the points dominate, up to `ref`."""
    array, corner, _ = check(points, ref, maximize)
    row = find("hypervolume", algorithm, len(corner))
    array = array[(array < corner).all(axis=1)]
    if row is None or not len(array):
        return measure.volume(array, corner, NEVER)
    if row.needs_front:
        array = array[front_rows(array, NEVER)]
    return float(row._code(array, corner, NEVER))


def nondominated(points: ArrayLike, *, maximize: Any = False) -> Bools:
    """Mark the rows that no other dominates, and of equal rows the first."""
    array = check(points, 0.0, maximize).points
    mask = np.zeros(len(array), np.bool_)
    mask[front_rows(array, NEVER)] = True
    return mask
