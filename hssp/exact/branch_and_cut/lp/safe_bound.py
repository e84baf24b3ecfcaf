"""The Lagrangian bound: true for any duals, so no fault of an LP can cut off an optimum.

Take any convex combination of each region's cuts. Their sum says that a subset covers at most a
constant plus the Lagrangian coefficient of each of its points. For any multiplier >= 0 of the
count, that is at most the constant, plus k multipliers, plus the positive reduced costs
(coefficient less multiplier). Every prune and every fixing rests on this alone. Other limits
are priced in the same way: their multipliers raise the constant and lower the coefficients.
"""

from typing import NamedTuple

import numpy as np

from hssp.exact.branch_and_cut.cuts.pool import CutPool
from hssp.geometry.summation import EPSILON
from hssp.problem.limits import Limits
from hssp.runtime.dtypes import Floats
from hssp.runtime.jit import inner, keep_compact, kernel


class Duals(NamedTuple):
    """The multipliers of the cuts and of the limits, from which the other fields follow.

    The first limit is the count, and the others are those of `Limits`.
    """

    of_cut: Floats
    of_limit: Floats
    region_total: Floats
    coefficient: Floats


def new_duals(cuts: int, regions: int, n: int, limits: int) -> Duals:
    return Duals(np.zeros(cuts), np.zeros(1 + limits), np.zeros(regions), np.zeros(n))


@inner()
def aggregate_cuts(cuts: CutPool, duals: Duals) -> float:
    """Set the points' coefficients and return the constant; infinity if a region has no cut."""
    multiplier, _, region_total, coefficient = duals
    for region in range(len(region_total)):
        region_total[region] = 0.0
    for point in range(len(coefficient)):
        coefficient[point] = 0.0
    for cut in range(cuts.count[0]):
        if not 1e-100 < multiplier[cut] < 1e100:
            multiplier[cut] = 0.0
        region_total[cuts.region[cut]] += multiplier[cut]
    widening = 1 + (cuts.count[0] + 4) * EPSILON
    constant = 0.0
    for cut in range(cuts.count[0] - 1, -1, -1):
        region = cuts.region[cut]
        if region_total[region] == 0:
            region_total[region] = multiplier[cut] = 1.0
        if multiplier[cut] > 0:
            share = multiplier[cut] / region_total[region] * widening
            constant += share * cuts.constant[cut]
            for term in range(cuts.start[cut], cuts.start[cut + 1]):
                coefficient[cuts.point[term]] += share * cuts.coefficient[term]
    for region in range(len(region_total)):
        if region_total[region] == 0:
            return np.inf
    return constant


@inner()
def _price_limits(limits: Limits, duals: Duals) -> float:
    """Take the points' prices off their coefficients, and return the price of all the caps."""
    of_caps = 0.0
    for limit in range(len(duals.of_limit)):
        if not 0 < duals.of_limit[limit] < np.inf:
            duals.of_limit[limit] = 0.0
        if limit:
            of_caps += duals.of_limit[limit] * limits.cap[limit - 1]
    for point in range(len(duals.coefficient) if len(limits.cap) else 0):
        price = 0.0
        for layer in range(len(limits.weight)):
            multiplier = duals.of_limit[1 + limits.inequality[layer, point]]
            price += multiplier * limits.weight[layer, point]
        reduced = duals.coefficient[point] - price
        duals.coefficient[point] = reduced + 2 * EPSILON * abs(reduced)
    return of_caps


@kernel(allocates=False)
def safe_bound(
    cuts: CutPool, limits: Limits, duals: Duals, lower: Floats, upper: Floats, k: int
) -> float:
    """Return a bound on all subsets of at most k points within `lower`, `upper` and the limits.

    The limits must be relaxed. If there is no such subset, any number is a bound.
    """
    bound, of_caps = aggregate_cuts(cuts, duals), _price_limits(limits, duals)
    # The terms that raise the bound are summed apart from those that lower it.
    bound, less = bound + max(of_caps, 0.0), max(-of_caps, 0.0)
    multiplier, left, terms = duals.of_limit[0], k, 4
    for point in range(len(lower)):
        coefficient = duals.coefficient[point]
        if lower[point] == 1:
            bound, less = bound + max(coefficient, 0.0), less + max(-coefficient, 0.0)
            left -= 1
            terms += 1
        elif upper[point] == 1 and coefficient > multiplier:
            bound += coefficient - multiplier
            terms += 1
    bound = (bound + multiplier * left) * (1 + terms * EPSILON) - less * (1 - terms * EPSILON)
    return 0.0 if left < 0 or bound < 0 else bound


@kernel(allocates=False)
def fix_by_reduced_costs(
    duals: Duals, bound: float, cutoff: float, lower: Floats, upper: Floats
) -> float:
    """Fix each point whose other value brings the safe bound down to the cutoff.

    Returns a bound on the subsets that this discards.
    """
    keep_compact()
    discarded = 0.0
    for point in range(len(lower)):
        reduced_cost = duals.coefficient[point] - duals.of_limit[0]
        otherwise = bound * (1 + 2 * EPSILON) - abs(reduced_cost) * (1 - 2 * EPSILON)
        if lower[point] < upper[point] and otherwise <= cutoff:
            lower[point] = upper[point] = 1.0 if reduced_cost > 0 else 0.0
            discarded = max(discarded, otherwise)
    return discarded
