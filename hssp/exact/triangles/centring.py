"""Minimising the smoothed dual: the sum of the triangles' weights, less the relaxation's constant.

A triangle's weight is exp(-reduced cost), and all duals are in units of the temperature. At the
minimum the weights meet the constraints. Sweeps of balancing mend what is far off but local, and
Newton's steps mend the rest.
"""

import math
from typing import NamedTuple

import numpy as np

from hssp.exact.triangles.conjugate_gradients import newton_direction
from hssp.exact.triangles.passes import MAX_EXPONENT
from hssp.exact.triangles.relaxation import Relaxation
from hssp.runtime.dtypes import Floats

# A step must achieve this share of the fall that its slope promises.
_SUFFICIENT_FALL, _MAX_HALVINGS = 0.1, 16


class Centre(NamedTuple):
    """Where a minimisation has ended.

    Attributes
    ----------
    change, field
        The change of the duals, and the function G on the grid that is its smooth part.
    weights, half_edge_weights
        The weight of each triangle, and that on each half-edge, where the outer face weighs 1.
    residual
        By how much the weights miss the constraints, summed over these.
    """

    change: Floats
    field: Floats
    weights: Floats
    half_edge_weights: Floats
    residual: float
    newton_steps: int


def centre(relaxation: Relaxation, weights: Floats, tolerance: float) -> Centre:
    """Move the duals until the residual is within the tolerance. This overwrites `weights`."""
    setting, passes, outer = relaxation.setting, relaxation.passes, relaxation.mesh.outer
    parameters, ones = setting.parameters, np.ones(len(relaxation.shares))
    change, field = np.zeros(relaxation.mesh.pairs + 1), np.zeros(setting.grid.triangles.size)
    # A side with no active triangle counts as having one that is just too light to be active.
    unseen = math.exp(-parameters.active_range)
    users = passes.rescale(np.ones(len(weights)), ones)
    for newton_steps in range(parameters.max_newton_steps + 1):
        factors = ones
        for sweep in range(parameters.sweeps + 1):
            sums = passes.rescale(weights, factors)
            total, count = float(sums.sum()) / 3, float((sums * relaxation.shares).sum())
            sums[outer] = 1.0
            if sweep == parameters.sweeps or setting.stop[0]:
                break
            step = np.append((sums[0::2] + unseen) / (sums[1::2] + unseen), 1.0)
            step = np.log(step) * (parameters.damping / 2)
            wanted = setting.count + max(total - count, 0.0)
            step[-1] = parameters.damping * math.log((total + unseen) / wanted)
            factors = np.exp(-relaxation.potentials(step))
            change += step
        gradient = np.append(sums[0::2] - sums[1::2], count - setting.count)
        residual = float(np.abs(gradient).sum())
        if (
            not residual > tolerance
            or newton_steps == parameters.max_newton_steps
            or setting.stop[0]
        ):
            break
        # Light triangles get more weight in the Hessian, or a step would make some of them heavy.
        extra = parameters.regularisation * residual / len(weights)
        padded = sums + extra * users + unseen**2
        diagonal = np.append(padded[0::2] + padded[1::2], total + extra * len(weights))
        direction = newton_direction(relaxation, weights, extra, gradient, diagonal)
        length, weights = _line_search(relaxation, weights, total, gradient, direction.duals)
        change += length * direction.duals
        field += length * direction.field
    return Centre(change, field, weights, sums, residual, newton_steps)


def _line_search(
    relaxation: Relaxation, weights: Floats, total: float, gradient: Floats, direction: Floats
) -> tuple[float, Floats]:
    """Return the length of a step that falls enough, and the weights after it."""
    slope, rise = float((gradient * direction).sum()), relaxation.constant(direction)
    changes = relaxation.passes.costs(np.zeros(len(weights)), relaxation.potentials(direction))
    length = MAX_EXPONENT / max(-float(changes.min()), MAX_EXPONENT)
    for _ in range(_MAX_HALVINGS):
        if relaxation.setting.stop[0]:
            break
        moved, new_total = relaxation.passes.moved(weights, changes, length)
        if new_total - length * rise <= total - _SUFFICIENT_FALL * length * slope:
            return length, moved
        length /= 2
    return 0.0, weights
