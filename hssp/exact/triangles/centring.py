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
    half_edge_weights
        The weight on each half-edge, where the outer face weighs 1.
    residual
        By how much the weights miss the constraints, summed over these.
    """

    change: Floats
    field: Floats
    half_edge_weights: Floats
    residual: float
    newton_steps: int


def centre(relaxation: Relaxation, weights: Floats, tolerance: float) -> Centre:
    """Move the duals until the residual is within the tolerance. This overwrites `weights`."""
    setting, params = relaxation.setting, relaxation.setting.params
    change, field = np.zeros(relaxation.mesh.pairs + 1), np.zeros(setting.grid.triangles.size)
    users = relaxation.passes.sums(np.ones(len(weights)))
    for newton_steps in range(params.max_newton_steps + 1):
        sums = _balance(relaxation, weights, change)
        gradient = relaxation.row_sums(sums)
        gradient[-1] -= setting.count
        residual = float(np.abs(gradient).sum())
        is_last = newton_steps == params.max_newton_steps or setting.stop[0]
        if is_last or not residual > tolerance:
            break
        # Light triangles get more weight in the Hessian, or a step would make some of them heavy.
        least = min(params.min_regularisation, 1 / len(weights))
        extra = max(params.regularisation * residual / len(weights), least)
        direction = newton_direction(
            relaxation, weights, extra, gradient, sums + extra * users, params.newton_tolerance
        )
        length, weights = _line_search(relaxation, weights, gradient, direction.duals)
        change += length * direction.duals
        field += length * direction.field
    return Centre(change, field, sums, residual, newton_steps)


def _balance(relaxation: Relaxation, weights: Floats, change: Floats) -> Floats:
    """Scale the weights so that all pairs and the count come nearer to balance at once.

    Add what that means for the duals to `change`, and return the half-edges' weights.
    """
    setting, params = relaxation.setting, relaxation.setting.params
    # A side with no active triangle counts as having one that is just too light to be active.
    unseen = math.exp(-params.active_range)
    sums = relaxation.passes.sums(weights)
    for _ in range(params.sweeps):
        if setting.stop[0]:
            break
        # No half-edge should weigh over 1, so much more is a local fault and not the count's.
        counted = np.minimum(sums, 2.0) * relaxation.shares
        total = float(np.maximum(counted, 0.0).sum())
        wanted = setting.count + total - float(counted.sum())
        sums[relaxation.mesh.outer] = 1.0
        ratios = np.sqrt((sums[0::2] + unseen) / (sums[1::2] + unseen))
        step = setting.damping * np.log(np.append(ratios, (total + unseen) / wanted))
        sums = relaxation.passes.rescale(weights, np.exp(-relaxation.potentials(step)))
        change += step
    sums[relaxation.mesh.outer] = 1.0
    return sums


def _line_search(
    relaxation: Relaxation, weights: Floats, gradient: Floats, direction: Floats
) -> tuple[float, Floats]:
    """Return the length of a step that falls enough, and the weights after it."""
    slope, rise = float((gradient * direction).sum()), relaxation.constant(direction)
    changes = relaxation.passes.costs(np.zeros(len(weights)), relaxation.potentials(direction))
    total = float(weights.sum())
    length = MAX_EXPONENT / max(-float(changes.min()), MAX_EXPONENT)
    for _ in range(_MAX_HALVINGS):
        if relaxation.setting.stop[0]:
            break
        moved, new_total = relaxation.passes.moved(weights, changes, length)
        if new_total - length * rise <= total - _SUFFICIENT_FALL * length * slope:
            return length, moved
        length /= 2
    return 0.0, weights
