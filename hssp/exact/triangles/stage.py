"""One stage: the duals that minimise the smoothed dual at one temperature.

Only the active triangles, whose weight is not negligible, take part. The pairs that have next to no
weight are idle. Their duals follow the smooth part of the others' change, and are then levelled, so
that the best triangles on their two sides cost the same and none spoils the bound.
"""

import math
from typing import NamedTuple

import numpy as np

from hssp.exact.triangles.centring import centre
from hssp.exact.triangles.relaxation import Relaxation, Setting
from hssp.runtime.dtypes import Bools, Floats, Ints

# Setting the active triangles apart pays if they are at most this share.
_MAX_ACTIVE_SHARE = 0.8


class Start(NamedTuple):
    """A temperature, duals that suit it, and about the weight on each pair under them."""

    temperature: float
    duals: Floats
    pair_weights: Floats

    def at(self, positions: Ints) -> "Start":
        """Return the start for a part of the relaxation, whose duals have these positions."""
        return Start(self.temperature, self.duals[positions], self.pair_weights[positions[:-1]])


class Stage(NamedTuple):
    """The outcome of a stage.

    Attributes
    ----------
    x
        The weight of each vertex.
    surplus
        How much lower the count's dual should be for the best bound: the reduced cost of the
        last of the heaviest 2k + 1 triangles.
    is_centred, is_easy
        Whether the weights meet the constraints closely, and whether that took hardly any work.
    """

    end: Start
    x: Floats
    surplus: float
    is_centred: bool
    is_easy: bool


def solve_stage(relaxation: Relaxation, start: Start) -> Stage:
    setting, parameters = relaxation.setting, relaxation.setting.parameters
    temperature, duals, pair_weights, steps = (
        start.temperature,
        start.duals.copy(),
        start.pair_weights,
        0,
    )
    tolerance = parameters.residual_scale * math.sqrt(
        setting.count * temperature / setting.max_hole
    )
    tolerance = max(tolerance, parameters.min_residual)
    costs, is_active = relaxation.costs(duals), np.ones(relaxation.mesh.size, bool)
    for _ in range(parameters.max_active_sets):
        if (is_idle := pair_weights < parameters.idle_weight).any():
            costs = _level(relaxation, duals, costs, is_idle, temperature)
        is_active = costs < parameters.active_range * temperature + max(costs.min(), 0.0)
        if np.count_nonzero(is_active) > _MAX_ACTIVE_SHARE * len(costs):
            active, positions, is_active[:] = relaxation, np.arange(len(duals)), True
        else:
            (active, positions), costs = relaxation.part(is_active), costs[is_active]
        found = centre(active, active.passes.weights(costs, temperature), tolerance)
        steps += found.newton_steps
        smooth = found.field[relaxation.nodes]
        change = np.append(smooth[0::2] - smooth[1::2], 0.0)
        change[positions] = found.change
        duals += temperature * change
        pair_weights = np.zeros(relaxation.mesh.pairs)
        pair_weights[positions[:-1]] = found.half_edge_weights[0::2] + found.half_edge_weights[1::2]
        is_spoiled = False
        if setting.stop[0]:
            break
        costs = relaxation.costs(duals)
        is_idle = pair_weights < parameters.idle_weight
        for levellings in range(parameters.max_levellings + 1):
            is_spoiled = bool(
                ((costs < parameters.spoiling_range * temperature) & ~is_active).any()
            )
            if not is_spoiled or levellings == parameters.max_levellings or setting.stop[0]:
                break
            costs = _level(relaxation, duals, costs, is_idle, temperature)
        is_spoiled = is_spoiled or costs.min() < -temperature
        if not is_spoiled or found.residual > tolerance:
            break
    return Stage(
        Start(temperature, duals, pair_weights),
        active.point_weights(found.half_edge_weights),
        _surplus(costs, setting, temperature),
        is_centred=found.residual <= tolerance and not is_spoiled,
        is_easy=steps <= 1,
    )


def _surplus(costs: Floats, setting: Setting, temperature: float) -> float:
    if len(costs) < setting.count:
        # No subset is left, and the bound rises without end as the count's dual falls.
        return float(costs.max(initial=0.0)) + setting.count * setting.max_hole
    near = costs[costs < setting.parameters.spoiling_range * temperature]
    cheapest = near if len(near) >= setting.count else costs
    return float(np.partition(cheapest, setting.count - 1)[setting.count - 1])


def _level(
    relaxation: Relaxation, duals: Floats, costs: Floats, is_idle: Bools, temperature: float
) -> Floats:
    """Move the idle pairs' duals in place, and return the new reduced costs."""
    least = relaxation.passes.least_costs(costs)
    least[relaxation.mesh.outer] = 0.0
    # A side with no triangle at all can take any cost from the other.
    is_bare = np.isinf(least)
    least[is_bare] = 2 * relaxation.setting.parameters.active_range * temperature
    duals[:-1] += (
        (least[1::2] - least[0::2]) * is_idle * (relaxation.setting.parameters.damping / 2)
    )
    return relaxation.costs(duals)
