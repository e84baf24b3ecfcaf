"""One stage: the duals that minimise the smoothed dual at one temperature.

Only the active triangles, whose weight is not negligible, take part. The pairs that have next to no
weight are idle. Their duals follow the smooth part of the others' change, and are then levelled, so
that the best triangles on their two sides cost the same and none spoils the bound.
"""

from __future__ import annotations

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

    def at(self, positions: Ints) -> Start:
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
        last of the cheapest triangles that make up the count.
    is_centred, is_easy
        Whether the weights meet the constraints closely, and whether that took hardly any work.
    """

    end: Start
    x: Floats
    surplus: float
    is_centred: bool
    is_easy: bool


def solve_stage(relaxation: Relaxation, start: Start) -> Stage | None:
    """Centre on ever more active triangles until no other spoils that. Return None if stopped."""
    setting, temperature = relaxation.setting, start.temperature
    params, tolerance = setting.params, _tolerance(setting, temperature)
    overshoot, spoiling = -params.overshoot_range, params.spoiling_range
    is_active, steps = np.zeros(relaxation.mesh.size, bool), 0
    end, costs, _ = _levelled(relaxation, start, overshoot, is_active, 1)
    for _ in range(params.max_active_sets):
        is_active |= _worth_activating(costs, setting, temperature)
        if np.count_nonzero(is_active) > _MAX_ACTIVE_SHARE * len(costs):
            active, positions, own_costs = relaxation, np.arange(len(end.duals)), costs
            is_active[:] = True
        else:
            (active, positions), own_costs = relaxation.part(is_active), costs[is_active]
        found = centre(active, active.passes.weights(own_costs, temperature), tolerance)
        if setting.stop[0]:
            return None
        steps += found.newton_steps
        smooth = found.field[relaxation.nodes]
        change, pair_weights = (
            np.append(smooth[0::2] - smooth[1::2], 0.0),
            np.zeros(len(smooth) // 2),
        )
        change[positions] = found.change
        pair_weights[positions[:-1]] = found.half_edge_weights[0::2] + found.half_edge_weights[1::2]
        before, costs_before = end, costs
        end = Start(temperature, before.duals + temperature * change, pair_weights)
        end, costs, is_spoiled = _levelled(relaxation, end, spoiling, is_active, 0)
        if not (is_spoiled := is_spoiled or costs.min() < -temperature):
            break
        # Go back so far that the triangles which come in do not outweigh all others.
        is_far = (costs < overshoot * temperature) & ~is_active
        is_active |= _worth_activating(costs, setting, temperature)
        if is_far.any():
            falls = costs_before[is_far] - costs[is_far]
            share = ((costs_before[is_far] - overshoot * temperature) / falls).min()
            end = end._replace(duals=before.duals + share * (end.duals - before.duals))
            costs = relaxation.costs(end.duals)
        if found.residual > tolerance:
            break
    x, surplus = (
        active.point_weights(found.half_edge_weights),
        _surplus(relaxation, costs, temperature),
    )
    return Stage(end, x, surplus, found.residual <= tolerance and not is_spoiled, steps <= 1)


def cheap_triangles(costs: Floats, reach: float) -> Bools:
    """Tell which reduced costs are within reach of 0, or of the least if all are positive."""
    return costs <= reach + max(costs.min(), 0.0)


def _tolerance(setting: Setting, temperature: float) -> float:
    scale = (setting.count * temperature / setting.max_hole) ** 0.5
    return max(setting.params.residual_scale * scale, setting.params.min_residual)


def _worth_activating(costs: Floats, setting: Setting, temperature: float) -> Bools:
    """Take a wider range where that costs little, since fewer triangles then spoil the stage."""
    params = setting.params
    is_near = cheap_triangles(costs, params.wide_range * temperature)
    if np.count_nonzero(is_near) < max(params.wide_share * len(costs), params.wide_count):
        return is_near
    return cheap_triangles(costs, params.active_range * temperature)


def _levelled(
    relaxation: Relaxation, start: Start, floor: float, is_active: Bools, min_levellings: int
) -> tuple[Start, Floats, bool]:
    """Move the idle pairs' duals until only active triangles cost less than `floor` temperatures.

    Return the new duals, their reduced costs, and whether some other triangle still costs less.
    """
    params, duals = relaxation.setting.params, start.duals.copy()
    reach = (start.pair_weights < params.idle_weight) * (relaxation.setting.damping / 2)
    for levellings in range(params.max_levellings + 1):
        costs = relaxation.costs(duals)
        is_low = bool(((costs < floor * start.temperature) & ~is_active).any())
        is_done = levellings == params.max_levellings or not reach.any()
        if is_done or relaxation.setting.stop[0] or (levellings >= min_levellings and not is_low):
            break
        least = relaxation.passes.least_costs(costs)
        # A side with no triangle at all can take any cost from the other.
        least[np.isinf(least)] = 2 * params.active_range * start.temperature
        duals[:-1] += reach * (least[1::2] - least[0::2])
    return start._replace(duals=duals), costs, is_low


def _surplus(relaxation: Relaxation, costs: Floats, temperature: float) -> float:
    setting = relaxation.setting
    for reach in (setting.params.spoiling_range * temperature, np.inf):
        near = np.flatnonzero(costs < reach)
        counted = costs[near[relaxation.shares[relaxation.mesh.half_edges[near, 0]] > 0]]
        if len(counted) >= setting.count:
            return float(np.partition(counted, setting.count - 1)[setting.count - 1])
    # No subset is left, and the bound rises without end as the count's dual falls.
    return float(costs.max(initial=0.0)) + setting.count * setting.max_hole
