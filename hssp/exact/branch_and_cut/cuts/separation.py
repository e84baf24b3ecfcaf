"""Finding each region's tightest cut at a fractional x.

For any part U of a region R, the volume covered in R is at most vol(R - U) plus, for each chosen
point, its share of U. At x the tightest U is where the dominating points weigh less than 1. It is
found by splitting boxes at the points of the support, as QHV-II does. Since every U gives a true
cut, no tolerance here bears on correctness.

The splitting is not that of `geometry.cover`: points have weights, a box is covered only once they
sum to 1, and the covered boxes are measured too.
"""

from typing import NamedTuple

import numpy as np

from hssp.exact.branch_and_cut.cuts.pool import CutPool, right_hand_side
from hssp.exact.branch_and_cut.cuts.regions import Regions
from hssp.geometry.summation import EPSILON
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import inner, kernel, stopped
from hssp.runtime.simd import (
    WIDTH,
    aligned,
    if_above,
    largest,
    load,
    maximum,
    padded,
    positions,
    spread,
    store,
    total,
)
from hssp.runtime.stop_flag import Flag

#: Levels of weight just under and just over 1, so that an LP's noise does not matter.
COVERED, TWICE_COVERED = 1 - 1e-7, 1 + 1e-7

_MIN_WEIGHT = 1e-9


class Splitter(NamedTuple):
    """Scratch space for one region at a time.

    `support` and `free` hold points by objective. Their last row is the weight of each point of
    the support, and the share of U of each free point. `boxes` is a stack of (low, high).
    """

    support: Floats
    free: Floats
    free_point: Ints
    boxes: Floats


def new_splitter(regions: Regions) -> Splitter:
    d = regions.points.shape[1]
    most = padded(int(np.diff(regions.start).max()) + WIDTH)
    support, free = aligned(2 * (d + 1) * most).reshape(2, d + 1, most)
    return Splitter(support, free, np.empty(most, np.int64), np.empty(((most + 1) * d, 2, d)))


@kernel(allocates=False)
def separate(
    regions: Regions,
    splitter: Splitter,
    lower: Floats,
    upper: Floats,
    at: Floats,
    level: float,
    x: Floats,
    threshold: Floats,
    cuts: CutPool,
    stop: Flag,
) -> float:
    """Append each region's cut at the point `at` if at `x` it is below the region's `threshold`.

    Space counts as covered from the weight `level` on. The cuts hold for all subsets within
    `lower` and `upper`. Returns the sum of their right-hand sides at `x`, over all regions.
    """
    d = regions.points.shape[1]
    allowed = 0.0
    for region in range(len(regions.low)):
        cut = cuts.count[0]
        supported, free = _gather(regions, region, lower, upper, at, splitter)
        if cut == len(cuts.region) or cuts.start[cut] + free > len(cuts.point):
            return np.inf
        for j in range(d):
            splitter.boxes[0, 0, j] = regions.low[region, j]
            splitter.boxes[0, 1, j] = regions.high[region, j]
        covered, boxes = _split(splitter, supported, free, level, stop)
        if stopped(stop):
            return np.inf
        covered += regions.fixed_volume if region == 0 else 0.0
        # Sums of positive terms err by less than this share, so rounding cannot break the cut.
        widening = 1 + (boxes + 2 * d + free) * EPSILON
        end = cuts.start[cut]
        for i in range(free):
            cuts.point[end] = splitter.free_point[i]
            cuts.coefficient[end] = splitter.free[d, i] * widening
            end += splitter.free[d, i] > 0
        cuts.region[cut], cuts.constant[cut], cuts.start[cut + 1] = region, covered * widening, end
        at_x = right_hand_side(cuts, cut, x)
        allowed += at_x
        cuts.count[0] += at_x < threshold[region]
    return allowed


@inner(inline=True)
def _gather(
    regions: Regions, region: int, lower: Floats, upper: Floats, at: Floats, splitter: Splitter
) -> tuple[int, int]:
    """Copy the region's support and free points into the splitter, and return their numbers."""
    d = regions.points.shape[1]
    supported, free = 0, 0
    for member in range(regions.start[region], regions.start[region + 1]):
        point = regions.members[member]
        splitter.free_point[free] = point
        free += lower[point] < upper[point]
        # A point fixed as chosen covers at any level, so it needs no term.
        weight = 2.0 if lower[point] == 1 else at[point] * upper[point]
        splitter.support[0, supported], splitter.support[d, supported] = point, weight
        supported += weight > _MIN_WEIGHT
    for i in range(supported):
        point = int(splitter.support[0, i])
        for j in range(d):
            splitter.support[j, i] = regions.points[point, j]
    for i in range(free):
        splitter.free[d, i] = 0.0
        for j in range(d):
            splitter.free[j, i] = regions.points[splitter.free_point[i], j]
    # Padding lies at the reference point, where it touches nothing.
    stride = splitter.free.shape[1]
    for j in range(d + 1):
        store(splitter.support, j * stride + supported, spread(0.0))
        store(splitter.free, j * stride + free, spread(0.0))
    return supported, free


@inner(inline=True)
def _split(
    splitter: Splitter, supported: int, free: int, level: float, stop: Flag
) -> tuple[float, int]:
    """Divide the first box into covered boxes and those of U. Return the former's volume."""
    boxes = splitter.boxes
    d = boxes.shape[2]
    covered, top, count = 0.0, 0, 0
    while top >= 0 and not stopped(stop):
        count += 1
        whole, touching, pivot = _weigh(splitter, top, supported)
        if touching < level:
            _share_out(splitter, top, free)
            top -= 1
            continue
        if whole < level and pivot >= 0:
            # Peel off one slab for each objective, which leaves the pivot's corner on top.
            for j in range(d):
                side = splitter.support[j, pivot]
                for i in range(d):
                    boxes[top + 1, 0, i], boxes[top + 1, 1, i] = boxes[top, 0, i], boxes[top, 1, i]
                if side > boxes[top, 0, j]:
                    boxes[top, 1, j] = boxes[top + 1, 0, j] = side
                    top += 1
            if whole + splitter.support[d, pivot] < level:
                continue
        size = 1.0
        for j in range(d):
            size *= boxes[top, 1, j] - boxes[top, 0, j]
        covered += size
        top -= 1
    return covered, count


@inner(inline=True)
def _weigh(splitter: Splitter, top: int, supported: int) -> tuple[float, float, int]:
    """Return the weight that dominates all of a box, the weight that touches it, and a pivot."""
    boxes, support = splitter.boxes, splitter.support
    d, stride = boxes.shape[2], support.shape[1]
    zero = spread(0.0)
    whole, touching, best, pivot = zero, zero, zero, spread(-1.0)
    for first in range(0, supported, WIDTH):
        weight = load(support, d * stride + first)
        score, short = weight, zero
        for j in range(d):
            side, low = load(support, j * stride + first), spread(boxes[top, 0, j])
            short = maximum(short, side - low)
            score = score * maximum(spread(boxes[top, 1, j]) - maximum(side, low), zero)
        touching = touching + if_above(score, zero, weight, zero)
        whole = whole + if_above(short, zero, zero, weight)
        score = if_above(short, zero, score, zero)
        pivot = if_above(score, best, positions() + spread(first), pivot)
        best = maximum(score, best)
    chosen = largest(if_above(spread(largest(best)), best, spread(-1.0), pivot))
    return total(whole), total(touching), int(chosen)


@inner(inline=True)
def _share_out(splitter: Splitter, top: int, free: int) -> None:
    """Credit each free point with its part of a box of U."""
    # This mirrors `geometry.overlaps`, for points that minimise and share a table with their sums.
    boxes, points = splitter.boxes, splitter.free
    d, stride = boxes.shape[2], points.shape[1]
    for first in range(0, free, WIDTH):
        share = spread(1.0)
        for j in range(d):
            low = maximum(load(points, j * stride + first), spread(boxes[top, 0, j]))
            share = share * maximum(spread(boxes[top, 1, j]) - low, spread(0.0))
        store(points, d * stride + first, load(points, d * stride + first) + share)
