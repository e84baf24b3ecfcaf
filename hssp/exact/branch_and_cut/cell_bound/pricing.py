"""The bound that the cells' duals give. Nothing else in this package bears on its truth.

With a dual u from 0 to 1, a subset covers in a cell at most 1 - u times the cell's volume, plus u
times the overlaps of its points with the cell. Summed over the cells, that is a constant plus the
Lagrangian coefficient of each point of the subset.
"""

from typing import NamedTuple

import numpy as np

from hssp.exact.branch_and_cut.cell_bound.partition import (
    Partition,
    Walk,
    cell_volume,
    descend,
    start_walk,
)
from hssp.geometry.overlaps import overlap
from hssp.geometry.summation import EPSILON
from hssp.problem.limits import Limits
from hssp.problem.limits_lp import LimitsLP
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.simd import aligned, load, store
from hssp.runtime.stop_flag import Flag


class Pricing(NamedTuple):
    """A subset covers at most the `constant` plus its `coefficients`, and so at most `bound`.

    `reduced_costs` are the coefficients less the price of the count and of any limits.
    `multiplier` is the bound's least free coefficient, or under limits a typical one. `work` is the
    number of blocks measured.
    """

    bound: float
    constant: float
    coefficients: Floats
    reduced_costs: Floats
    multiplier: float
    work: int

    def bounds_otherwise(self) -> Floats:
        """Bound the subsets without each point of positive reduced cost, or with any other."""
        return self.bound * (1 + 2 * EPSILON) - np.abs(self.reduced_costs) * (1 - 2 * EPSILON)


def price(
    partition: Partition,
    walk: Walk,
    n: int,
    k: int,
    stop: Flag,
    kept: Ints | None = None,
    limits: Limits | None = None,
) -> Pricing | None:
    """Price the walk's n points, at least k, of which every subset holds those `kept`.

    Under `limits` they may be fewer. Return None if `stop` cut that short.
    """
    coefficients = aligned(walk.sides.shape[1])
    constant, work = _add_up(partition, walk, coefficients, stop)
    if stop[0]:
        return None
    # Sums of products of positive numbers err by less than this share.
    widening = 1 + (partition.cells + 2 * len(walk.sides) + 4) * EPSILON
    constant, coefficients = constant * widening, coefficients[:n] * widening
    if limits:
        is_kept = np.isin(np.arange(n), () if kept is None else kept)
        most, reduced, x, _ = LimitsLP(limits, k).solve(coefficients, is_kept, ~is_kept, stop)
        bound = max(constant + most, 0.0) * (1 + EPSILON)
        typical = float(np.median(coefficients[x > 0])) if (x > 0).any() else 0.0
        return Pricing(bound, constant, coefficients, reduced, typical, work)
    free, held = coefficients, 0.0
    if kept is not None and len(kept):
        free, held = np.delete(coefficients, kept), float(coefficients[kept].sum())
    largest = np.partition(free, n - k)[n - k :]
    bound = (constant + held + float(largest.sum())) * (1 + (k + 1) * EPSILON)
    return Pricing(bound, constant, coefficients, coefficients - largest[0], largest[0], work)


@kernel(allocates=False)
def _add_up(
    partition: Partition, walk: Walk, coefficients: Floats, stop: Flag
) -> tuple[float, int]:
    constant, work, top = 0.0, 0, start_walk(partition, walk)
    while top >= 0 and not stopped(stop):
        top = descend(partition, walk, top)
        dual = partition.dual[walk.nodes[top]]
        if not dual > 0:
            constant += cell_volume(walk, top)
        else:
            dual = min(dual, 1.0)
            constant += (1 - dual) * cell_volume(walk, top)
            work += walk.reaching[top]
            for i in range(walk.reaching[top]):
                first = walk.blocks[i]
                added = overlap(walk.sides, first, walk.boxes, top, dual)
                store(coefficients, first, load(coefficients, first) + added)
        top -= 1
    return constant, work
