"""The bound that any duals give. Only this, and the listing, bear on the truth of a proof.

The potentials of a subset's triangles cancel, but for a constant. So its loss is that constant
plus their reduced costs, and at least the constant plus all reduced costs that are negative.
"""

import math
from typing import NamedTuple

import numpy as np

from hssp.exact.triangles.relaxation import Relaxation
from hssp.geometry.summation import EPSILON
from hssp.runtime.dtypes import Floats


class SafeBound(NamedTuple):
    """No subset of the mesh's triangles loses less than `loss`.

    One that has the triangle t loses at least ``loss + costs[t] - error``.
    """

    loss: float
    costs: Floats
    error: float
    price: float

    def with_cost(self, cost: float) -> float:
        """Bound the subsets with a triangle that costs at least this much."""
        return _below(self.loss + _below(cost - self.error))

    def beyond(self, max_hole: float) -> float:
        """Bound the subsets with a larger hole, if the mesh has all triangles without one.

        Filling such holes one by one leads to a subset of listed triangles. Each added point
        lowers the loss by more than `max_hole`, and the bound by only the price.
        """
        return self.with_cost(max_hole - self.price) if self.price <= max_hole else -math.inf


def safe_bound(relaxation: Relaxation, duals: Floats) -> SafeBound:
    potentials = relaxation.potentials(duals)
    costs = relaxation.passes.costs(relaxation.mesh.losses, potentials)
    # A potential is rounded up to five times on its way into a cost. A loss allows for its own.
    errors = 3 * EPSILON * np.abs(potentials)
    error = relaxation.setting.vertices.d * float(errors.max())
    near = np.flatnonzero(costs < error)
    shortfalls = np.maximum(errors[relaxation.mesh.half_edges[near]].sum(axis=1) - costs[near], 0)
    shortfall = float(shortfalls.sum()) * (1 + (len(near) + 2) * EPSILON)
    constant_error = error + 2 * EPSILON * relaxation.setting.count * abs(duals[-1])
    loss = _below(_below(relaxation.constant(duals) - constant_error) - shortfall)
    if not math.isfinite(loss + error):
        return SafeBound(-math.inf, np.zeros(len(costs)), 0.0, math.inf)
    return SafeBound(loss, costs, error, relaxation.setting.count_per_point * float(duals[-1]))


def _below(value: float) -> float:
    return float(value - 2 * EPSILON * abs(value))
