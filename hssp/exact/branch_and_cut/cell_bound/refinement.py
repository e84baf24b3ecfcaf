"""Splitting the cells in which the LP over cells claims more than a fractional x covers.

The weight at a place is the sum of x over the points that cover it. The LP credits a cell with
min(1, mean weight), where the mean of min(1, weight) is due. The difference is the cell's excess.
Cells are split as in a regression tree, by the Gini impurity of the weight along each axis.
"""

import math

import numpy as np

from hssp.exact.branch_and_cut.cell_bound.partition import (
    DEEPEST,
    Partition,
    Walk,
    cell_volume,
    descend,
    new_walk,
    split,
    start_walk,
)
from hssp.geometry.overlaps import HIGH, LOW, overlap
from hssp.runtime.dtypes import Floats
from hssp.runtime.jit import inner, keep_compact, kernel, stopped
from hssp.runtime.simd import WIDTH, if_above, load, spread, store, total
from hssp.runtime.stop_flag import Flag

_BINS = 16
# For the points whose side ends in a bin: their part of the mean weight, their part of the weight
# on the cell's lower face, and their longest side. The last bin has those that span the cell.
_HISTOGRAM = np.dtype([("mass", float), ("density", float), ("side", float)])
# A point with less than this share of a cell's weight has no say in where it is split.
_MIN_SHARE = 0.005


def refine(
    partition: Partition, points: Floats, x: Floats, tolerance: float, max_cells: int, stop: Flag
) -> float:
    """Split cells until none has an excess above the tolerance. Return an estimate of the sum."""
    walk = new_walk(points)
    weights, masses = np.zeros((2, walk.sides.shape[1]))
    weights[: len(x)] = x
    histogram = np.zeros((len(walk.sides), _BINS + 1), _HISTOGRAM).view(np.recarray)
    return _refine(partition, walk, weights, masses, histogram, tolerance, max_cells, stop)


@kernel(allocates=False)
def _refine(
    partition: Partition,
    walk: Walk,
    x: Floats,
    masses: Floats,
    histogram: np.recarray,
    tolerance: float,
    max_cells: int,
    stop: Flag,
) -> float:
    keep_compact()
    remaining, top = 0.0, start_walk(partition, walk)
    while top >= 0 and not stopped(stop):
        top = descend(partition, walk, top)
        volume = cell_volume(walk, top)
        mean, excess = _weigh(walk, top, volume, x, masses)
        has_room = partition.size.nodes + 1 < 2 * max_cells and top < DEEPEST - 1
        if excess * volume > tolerance and has_room:
            counted = _fill_histogram(walk, top, masses, _MIN_SHARE * min(mean, 1.0), histogram)
            axis, position, impurity = _best_split(walk, top, counted, histogram)
            excess = min(excess, _likely_excess(mean, impurity))
            if excess * volume > tolerance and axis >= 0:
                split(partition, walk.nodes[top], axis, position)
                continue
        remaining += excess * volume
        top -= 1
    return remaining


@inner(inline=True)
def _weigh(walk: Walk, top: int, volume: float, x: Floats, masses: Floats) -> tuple[float, float]:
    """Note each point's part of the mean weight. Return that mean, and the most excess possible."""
    zero = spread(0.0)
    mean, whole, touching = zero, zero, zero
    for i in range(walk.reaching[top]):
        first = walk.blocks[i]
        share = overlap(walk.sides, first, walk.boxes, top, 1.0) / spread(volume)
        weight = load(x, first)
        store(masses, i * WIDTH, share * weight)
        mean = mean + share * weight
        whole = whole + if_above(share, spread(1 - 1e-12), weight, zero)
        touching = touching + if_above(share, zero, weight, zero)
    middle, least, most = total(mean), total(whole), total(touching)
    if not least < 1 < most:
        return middle, 0.0
    return middle, min(middle, 1.0) - least - (1 - least) * (middle - least) / (most - least)


@inner(inline=True)
def _fill_histogram(
    walk: Walk, top: int, masses: Floats, least: float, histogram: np.recarray
) -> float:
    """Sort the points with more than the least mass into bins, and return their mass."""
    d, counted = len(walk.sides), 0.0
    for j in range(d):
        for b in range(_BINS + 1):
            entry = histogram[j, b]
            entry.mass = entry.density = entry.side = 0.0
    for i in range(walk.reaching[top] * WIDTH):
        if masses[i] > least:
            counted += masses[i]
            column = walk.blocks[i // WIDTH] + i % WIDTH
            for j in range(d):
                low, high = walk.boxes[top, LOW, j], walk.boxes[top, HIGH, j]
                side = min(walk.sides[j, column], high)
                share = (side - low) / (high - low)
                entry = histogram[j, int(share * _BINS)]
                entry.mass += masses[i]
                entry.density += masses[i] / share
                entry.side = max(entry.side, side)
    return counted


@inner(inline=True)
def _best_split(
    walk: Walk, top: int, mean: float, histogram: np.recarray
) -> tuple[int, float, float]:
    """Return the split that removes most impurity, and what the best of each axis remove in all."""
    axis, position, best, impurity = -1, 0.0, 0.0, 0.0
    for j in range(len(walk.sides)):
        low, high = walk.boxes[top, LOW, j], walk.boxes[top, HIGH, j]
        mass, density, best_here = histogram[j, _BINS].mass, histogram[j, _BINS].density, 0.0
        for b in range(_BINS - 1, -1, -1):
            entry = histogram[j, b]
            if entry.side > 0:
                lower = (entry.side - low) / (high - low)
                upper, above = 1 - lower, max(mass - lower * density, 0.0)
                removed = _gini(1.0, mean) - _gini(upper, above) - _gini(lower, mean - above)
                best_here = max(best_here, removed)
                if removed > best:
                    axis, position, best = j, entry.side, removed
                mass, density = mass + entry.mass, density + entry.density
        impurity += best_here
    return axis, position, impurity


@inner(inline=True)
def _gini(volume: float, mass: float) -> float:
    """A smooth stand-in for min(volume, mass), which also rewards splits that pay only later."""
    return volume * mass / (volume + mass)


@inner(inline=True)
def _likely_excess(mean: float, impurity: float) -> float:
    """The most excess that a weight of this variance can have, with both taken near 1."""
    variance, distance = 8 * impurity, 2 * abs(mean - 1) / (mean + 1)
    return (math.sqrt(variance + distance * distance) - distance) / 2
