"""Reference points that follow from the rows, and the warning about one that lies too far."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from hssp.arguments.labels import Names, position_of, warn
from hssp.errors import InputError
from hssp.runtime.dtypes import Floats, Ints
from hssp.tolerances import OPTIMAL_GAP

_FAR = 1e-3
_SAMPLE_ROWS = 64
# Up to so many columns, NumPy is quicker on one column at a time than on all at once.
_FEW_COLUMNS = 6


def default_reference(points: Floats, margin: float = 0.1) -> Floats:
    """Return each minimised objective's worst value, moved outward by a share of its range."""
    if points.size and points.max() == np.inf:
        points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return np.ones(points.shape[1])
    if points.shape[1] > _FEW_COLUMNS:
        best, worst = points.min(axis=0), points.max(axis=0)
    else:
        best, worst = np.array([(column.min(), column.max()) for column in points.T]).T
    with np.errstate(over="ignore"):
        moved = worst + np.where(worst > best, margin * (worst - best), 1.0)
        # Beside a huge offset the step can round away, which would leave the worst rows no volume.
        corner = np.maximum(moved, np.nextafter(worst, np.inf))
    if not np.isfinite(corner).all():
        column = int(np.argmin(np.isfinite(corner)))
        raise InputError(f"column {column} spans more than the range of float64; rescale it")
    return corner


def partial_reference(ref: Any, names: Names, d: int) -> dict[int, Any] | None:
    """Return the values of a dict by objective, if it leaves some objectives to the default."""
    if not isinstance(ref, Mapping) or len(ref) >= d:
        return None
    if names is None and not all(isinstance(key, numbers.Integral) for key in ref):
        return None  # The check of a whole dict says what is wrong with it.
    values = {position_of(key, names or list(range(d)), "ref"): ref[key] for key in ref}
    if len(values) < len(ref):
        raise InputError("ref names an objective twice")
    return values


def doubt_far_reference(points: Floats, ref: Floats, front: Ints, merged: int = 0) -> None:
    """Warn if the volume hardly tells the minimised rows `front` apart, seen from so far away.

    `merged` of them are lost to rounding when `ref` is subtracted.
    """
    if len(front) < 2 or len(ref) < 2:
        return
    sample = np.sort(points.take(front[:: -(-len(front) // _SAMPLE_ROWS)], axis=0), axis=0)
    # The middle half leaves out a penalty that is on the front itself.
    middle = sample[-1 - len(sample) // 4] - sample[len(sample) // 4]
    widths = zip(middle.tolist(), sample[0].tolist(), ref.tolist(), strict=True)
    if all(width > _FAR * (corner - best) for width, best, corner in widths):
        return
    spread = np.where(middle > 0, middle, sample[-1] - sample[0])
    with np.errstate(over="ignore"):
        shares = np.minimum(spread / (ref - sample[len(sample) // 2]), 1.0)
    column = int(np.where(spread > 0, shares, np.inf).argmin())
    # What one point adds to its neighbours is a product of differences in two objectives or more.
    is_blurred = np.sort(shares)[-2:].prod() < OPTIMAL_GAP
    if not is_blurred and shares[column] >= (_FAR if merged else OPTIMAL_GAP):
        return
    finite = np.flatnonzero(np.isfinite(points).all(axis=1))
    worst = int(finite[points[finite, column].argmax()])
    fault = "so far out that the volume has too few digits to tell the other rows apart"
    if not np.array_equal(ref, default_reference(points)):
        if is_blurred or merged:
            warn(f"the reference point lies {fault.replace('other ', '')}; move it closer")
    elif np.any((points[front] <= points[worst]).all(axis=1) & (front != worst)):
        warn(
            f"row {worst}, which is dominated, sets the default reference point {fault}; give a "
            "reference point (ref, -r) such as front, or write inf for a failed trial"
        )
    elif is_blurred or merged:
        warn(
            f"row {worst} sets the default reference point {fault}; give a reference point "
            "(ref, -r), or write inf for a failed trial"
        )
