"""Listing the allowed paths whose priced value is above a threshold, depth first."""

from typing import Any, NamedTuple

import numpy as np

from hssp.exact.constrained_paths.graph import Graph, may_follow, step_value
from hssp.exact.constrained_paths.labels import EXCESS_ROUNDING, Labels, is_dominated
from hssp.problem.limits import Limits
from hssp.runtime.dtypes import Floats, Ints, new_record
from hssp.runtime.jit import inner, kernel, stopped
from hssp.runtime.stop_flag import Flag

_WORK_PER_LABEL = 50


class Listing(NamedTuple):
    """The path so far, and for each of its layers the volume, the price and the excess up to it.

    `run` has the layer whose state comes next, which is 0 once all is listed, and the work done.
    `relief` is the most by which one more point lowers the excess of each inequality.
    """

    state: Ints
    volume: Floats
    price: Floats
    excess: Floats
    relief: Floats
    run: Any


def new_listing(graph: Graph, limits: Limits) -> Listing:
    layers, relief = len(graph.start) - 1, np.zeros(len(limits.cap))
    np.maximum.at(relief, limits.inequality.ravel(), -limits.weight.ravel())
    excess = np.tile(-limits.cap, (layers, 1))
    state = np.zeros(layers, np.int64)
    return Listing(
        state, np.zeros(layers), np.zeros(layers), excess, relief, new_record(layer=1, work=0)
    )


@kernel(allocates=False)
def next_path(
    graph: Graph,
    limits: Limits,
    prices: Floats,
    after: Floats,
    labels: Labels,
    listing: Listing,
    min_priced: float,
    min_volume: float,
    max_work: int,
    stop: Flag,
) -> bool:
    """Go on to the next path above both thresholds, and tell whether `listing.state` has one."""
    run, last = listing.run, len(graph.start) - 2
    while run.layer > 0 and run.work < max_work and not stopped(stop):
        layer = run.layer
        state, later, end = (
            listing.state[layer - 1],
            listing.state[layer] + 1,
            graph.start[layer + 1],
        )
        needed, first = min_priced - listing.volume[layer - 1] + listing.price[layer - 1], later
        while later < end and not (
            after[later] - prices[later] + step_value(graph, state, later) > needed
            and may_follow(graph, state, later)
        ):
            later += 1
        run.work += later - first + 20
        listing.state[layer] = later
        if later >= end:
            run.layer -= 1
        elif _may_be_allowed(limits, listing, layer, graph.point[later], last - layer):
            listing.volume[layer] = listing.volume[layer - 1] + step_value(graph, state, later)
            listing.price[layer] = listing.price[layer - 1] + prices[later]
            volume, name = listing.volume[layer], layer * (graph.sink + 1) + graph.point[later]
            run.work += _WORK_PER_LABEL
            if layer == last and volume > min_volume:
                return True
            if layer < last and not is_dominated(
                labels, name, volume, listing.excess[layer], layer
            ):
                run.layer, listing.state[layer + 1] = layer + 1, graph.start[layer + 1] - 1
    return False


@inner(inline=True)
def _may_be_allowed(limits: Limits, listing: Listing, layer: int, point: int, left: int) -> bool:
    """Add a point to the excess, and tell whether the points that are left could make up for it."""
    excess = listing.excess
    for one in range(len(limits.cap)):
        excess[layer, one] = excess[layer - 1, one]
    for i in range(len(limits.weight)):
        excess[layer, limits.inequality[i, point]] += limits.weight[i, point]
    for one in range(len(limits.cap)):
        if excess[layer, one] > left * listing.relief[one] + EXCESS_ROUNDING * len(excess):
            return False
    return True
