"""Choose at most four designs within a cost budget, by adding a constraint to the PuLP model."""

import itertools
import math

import numpy as np
import pulp

import hssp

points = np.array(
    [[1, 8, 6], [2, 5, 7], [3, 3, 3], [4, 4, 4], [6, 1, 7], [7, 6, 1], [8, 2, 4], [5, 7, 2]]
)
costs = np.array([4, 3, 15, 2, 4, 5, 3, 3])
k, ref, budget = 4, 10, 12

built = hssp.models.to_pulp(points, k, ref)
spent = pulp.lpSum(cost * x for cost, x in zip(costs.tolist(), built.x, strict=True))
built.model += spent <= budget, "budget"
built.model.solve(pulp.HiGHS(msg=False, gapRel=0))

rows = [row for row, x in enumerate(built.x) if x.value() > 0.5]
volume = pulp.value(built.model.objective) * built.unit
print("without the budget:", hssp.solve(points, k, ref, method="ilp").indices.tolist())
print(f"with it: {rows}, at a cost of {costs[rows].sum()}, with a hypervolume of {volume:g}")

# Row 2 dominates row 3 but costs too much, which is why the model keeps dominated rows.
assert 3 in rows and costs[rows].sum() <= budget
subsets = (list(s) for size in range(1, k + 1) for s in itertools.combinations(range(8), size))
best = max(hssp.hv.hypervolume(points[s], ref) for s in subsets if costs[s].sum() <= budget)
assert math.isclose(volume, best) and math.isclose(hssp.hv.hypervolume(points[rows], ref), best)
