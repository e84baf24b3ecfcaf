"""The public `estimate`: a volume from sampled rays, with an error bar."""

import math
import numbers
import sys
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hssp.arguments.arrays import as_count, check, required
from hssp.errors import InputError, TooLargeError
from hssp.geometry.dominance import front_rows
from hssp.geometry.scaling import out_of_range
from hssp.hv.one_set import hypervolume
from hssp.hv.sampling.estimate import Estimate
from hssp.hv.sampling.estimator import refine, rounding_share
from hssp.hv.sampling.rays import WORK_PER_SECOND, Boxes
from hssp.runtime.dtypes import Floats
from hssp.runtime.stop_flag import Flag, interruptibly
from hssp.runtime.thread_pool import ThreadPool

# A tolerance that needs more than about this long on two cores is refused.
_LONGEST_SECONDS = 300
# The share of an exact volume that rounding may cost.
_ROUNDING = 1e-12


def estimate(
    points: ArrayLike,
    ref: ArrayLike,
    *,
    maximize: Any = False,
    tolerance: float = 1e-3,
    seed: int = 0,
) -> Estimate:
    """Estimate the hypervolume, for when there are too many objectives to compute it.

    Parameters
    ----------
    points, ref, maximize
        As for `hypervolume`.
    tolerance
        The largest `error`, as a share of `value`.
    seed
        The same input and seed give the same estimate.

    Returns
    -------
    Estimate
        The true volume is within its ``error`` of its ``value`` with 99.9% confidence.

    Raises
    ------
    InputError
        For bad input, or a volume past the range of float64; as `TooLargeError` for a tolerance
        that would take more than about five minutes.

    Notes
    -----
    It takes O(n d / tolerance^2) on two threads. The rays pass through uniform points of the
    boxes themselves, so the relative error is bounded for any shape and any d. Up to three
    objectives the exact volume is quicker, and is returned with the error of its rounding.

    References
    ----------
    Volumes by rays follow Deng and Zhang (2019), who draw the rays evenly over the sphere.

    Examples
    --------
    >>> found = estimate([[1, 2, 3, 2], [2, 1, 2, 3], [3, 3, 1, 1]], ref=4)
    >>> abs(found.value - 26) <= found.error <= 0.001 * found.value
    True
    """
    checked = check(points, required(ref), maximize)
    if (
        isinstance(tolerance, bool)
        or not isinstance(tolerance, numbers.Real)
        or not 0 < float(tolerance) < 1
    ):
        raise InputError(
            f"tolerance is a share above 0 and below 1 (0.01 is 1%), not {tolerance!r}"
        )
    tolerance, seed = float(tolerance), as_count(seed, "seed") % 2**63
    inside = checked.points[(checked.points < checked.ref).all(axis=1)]
    if not len(inside):
        return Estimate(0.0, 0.0)
    if len(checked.ref) <= 3 and tolerance >= _ROUNDING:
        value = hypervolume(inside, checked.ref)
        return Estimate(value, _ROUNDING * value)
    return interruptibly(lambda stop: _sampled(inside, checked.ref, tolerance, seed, stop))


def _sampled(points: Floats, ref: Floats, tolerance: float, seed: int, stop: Flag) -> Estimate:
    if tolerance < (finest := 2 * rounding_share(len(ref))):
        raise _out_of_reach(tolerance, "is finer than the rays' arithmetic", finest)
    with np.errstate(over="ignore"):
        sides = ref - (points[front_rows(points, stop)] if len(points) > 1000 else points)
    if np.isinf(sides).any():
        column = np.isinf(sides).any(axis=0).argmax()
        raise InputError(f"column {column} lies further from ref than float64 can hold")
    boxes, max_work = Boxes.of(sides), 2 * _LONGEST_SECONDS * WORK_PER_SECOND
    with closing(ThreadPool(2)) as pool:
        for stage in refine(boxes, tolerance, math.inf, seed, pool, stop):
            found = _in_caller_units(stage.estimate, boxes.log_unit)
            # Long draws do better than short ones promise, so it is judged only after a while.
            if stage.work_for(tolerance) > max_work * (1 if stage.work > WORK_PER_SECOND else 1e3):
                reachable = tolerance * math.sqrt(2 * stage.work_for(tolerance) / max_work)
                raise _out_of_reach(tolerance, "would take too long", reachable)
    return found


def _in_caller_units(found: Estimate, log_unit: float) -> Estimate:
    exponent = math.log2(found.value) + log_unit
    if not sys.float_info.min_exp - 1 <= exponent < sys.float_info.max_exp:
        raise out_of_range(exponent)
    return Estimate(2.0**exponent, 2.0**exponent * (found.error / found.value))


def _out_of_reach(tolerance: float, reason: str, reachable: float) -> TooLargeError:
    return TooLargeError(
        f"a tolerance of {tolerance:g} {reason} for these points; ask for {1.1 * reachable:.2g} or "
        "more, or for the exact hypervolume"
    )
