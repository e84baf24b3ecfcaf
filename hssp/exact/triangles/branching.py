"""Which vertex to branch on.

A vertex whose weight is a half because two subsets tie is a poor choice, since each child keeps the
bound. A good one is held at its weight by the constraints. To tell them apart, the weights are
shaken at random and projected back onto the constraints, which moves only those of the first kind.
"""

import numpy as np

from hssp.exact.triangles.conjugate_gradients import newton_direction
from hssp.exact.triangles.relaxation import Relaxation
from hssp.exact.triangles.stage import Start, cheap_triangles
from hssp.runtime.dtypes import Floats


def branching_scores(relaxation: Relaxation, end: Start, x: Floats) -> Floats:
    """Score the vertices, whose weights were `x` at the end of this stage. The highest is best."""
    params, costs = relaxation.setting.params, relaxation.costs(end.duals)
    is_active = cheap_triangles(costs, params.active_range * end.temperature)
    active, extra = relaxation.part(is_active)[0], params.shake_regularisation
    weights = np.minimum(active.passes.weights(costs[is_active], end.temperature), 1.0)
    padded = active.passes.sums(weights + extra)
    random, variances = np.random.default_rng(0), np.zeros(len(x))
    for _ in range(params.shakes):
        shaken = active.passes.sums(np.sqrt(weights) * random.choice([-1.0, 1.0], len(weights)))
        direction = newton_direction(
            active, weights, extra, active.row_sums(shaken), padded, params.shake_tolerance
        )
        undone = active.passes.product(weights, 0.0, active.potentials(direction.duals))
        variances += active.point_weights(shaken - undone) ** 2 / params.shakes
    return np.maximum(x * (1 - x), 0.0) ** 2 / (variances + params.min_variance)
