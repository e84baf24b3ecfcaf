"""The hypervolume of an optimisation run after each of its evaluations."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hssp.arguments.arrays import check, required
from hssp.arguments.missing import skips_missing
from hssp.geometry.summation import compensated_add
from hssp.hv.frame import framed
from hssp.hv.volume.arrivals import gains
from hssp.runtime.dtypes import Floats
from hssp.runtime.jit import kernel
from hssp.runtime.stop_flag import interruptibly


def history(
    points: ArrayLike, ref: ArrayLike, *, maximize: Any = False, missing: str = "error"
) -> Floats:
    """Return the volume of the first 1, 2, ... n rows.

    Parameters
    ----------
    points
        A row for each evaluation, in the order of the run. Rows may be dominated or repeated.
    ref
        The reference point, in the units and senses of `points`: one number, or d.
    maximize
        One bool, or one for each objective.
    missing
        With ``"skip"``, a row that has NaN, such as a failed trial, repeats the value before it.
        With ``"error"`` it is refused.

    Returns
    -------
    numpy.ndarray
        n volumes, which never fall. The last is the hypervolume of all rows.

    Notes
    -----
    It takes O(n log n) in two objectives. In more, each row is measured only against the earlier
    rows that border on what it adds, which a k-d tree finds [1]_. In three objectives a row
    has few such neighbours on usual fronts, so the time is not far from linear in n. Beyond, it
    grows exponentially with d. The gains are added with compensation, so that rounding errors do
    not pile up with n.

    References
    ----------
    .. [1] Papadias, Tao, Fu and Seeger, "An optimal and progressive algorithm for skyline
       queries", 2003.

    Examples
    --------
    >>> history([[1, 3], [3, 3], [float("nan"), 0], [2, 1]], ref=4, missing="skip").tolist()
    [3.0, 3.0, 3.0, 7.0]
    """
    checked = check(points, required(ref), maximize, skip_missing=skips_missing(missing))
    frame = framed(checked.points, checked.ref)
    volumes = interruptibly(lambda stop: gains(frame.points, frame.ref, stop))
    _accumulate(volumes)
    return np.maximum.accumulate(frame.spread(volumes, len(checked.points)))


@kernel(allocates=False)
def _accumulate(terms: Floats) -> None:
    total, error = 0.0, 0.0
    for i in range(len(terms)):
        total, error = compensated_add(total, error, terms[i])
        terms[i] = total + error
