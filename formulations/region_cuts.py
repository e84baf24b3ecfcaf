"""Region cuts by hand, on a front small enough to list its cells. See region-cuts.md."""

import itertools

import highspy
import numpy as np

import hssp

points, k, ref = hssp.instances.generate("linear", 20, 3), 5, 1.1

# The grid through all coordinates. The solver finds U by splitting boxes and never lists these.
edges = [np.append(np.unique(column), ref) for column in points.T]
corners = np.array(list(itertools.product(*(edge[:-1] for edge in edges))))
volumes = np.prod(list(itertools.product(*map(np.diff, edges))), axis=1)
dominates = (points[None] <= corners[:, None]).all(axis=2)
region_of = (corners >= np.median(points, axis=0)) @ [1, 2, 4]

lp = highspy.Highs()
lp.silent()
x = lp.addVariables(len(points), lb=0, ub=1)
y = lp.addVariables(8, lb=0, ub=volumes.sum())
lp.addConstr(x.sum() <= k)
for rounds in itertools.count():
    lp.maximize(y.sum())
    weights, claimed = lp.vals(x), lp.vals(y)
    light = dominates @ weights < 1 - 1e-7
    rows = lp.getNumRow()
    for region in range(8):
        inside = region_of == region
        constant = volumes[inside & ~light].sum()
        shares = volumes[inside & light] @ dominates[inside & light]
        if claimed[region] > constant + shares @ weights + 1e-6:
            lp.addConstr(y[region] <= constant + (shares * x).sum())
    print(f"round {rounds}: bound {claimed.sum():.6f}, {lp.getNumRow() - rows} new cuts")
    if lp.getNumRow() == rows:
        break

best = hssp.solve(points, k, ref, method="branch-and-cut")
print(f"optimum {best.hypervolume:.6f}, proved in {best.stats['nodes']} nodes")
assert best.hypervolume - 1e-6 <= claimed.sum() <= best.hypervolume * 1.02
