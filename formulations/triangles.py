"""The triangle LP with all its triangles, on a small front. See triangles.md."""

import itertools
from collections import defaultdict

import highspy
import numpy as np

import hssp

points, k, ref = hssp.instances.generate("linear", 16, 3), 5, 1.1

# The vertices are the points' distances from ref, and the sentinels. Nothing here ties.
n = len(points)
vertices = np.vstack([ref - points, [[0, 8, 9], [9, 0, 8], [8, 9, 0]]])
x, y, z = vertices.T
triangles = [
    one for one in itertools.permutations(range(n + 3), 3)
    if vertices[list(one)].argmin(axis=0).tolist() == [0, 1, 2]
]  # fmt: skip

lp = highspy.Highs()
lp.silent()
weights = lp.addVariables(len(triangles), ub=1)
on_edge = defaultdict(list)
for weight, (a, b, c) in zip(weights, triangles, strict=True):
    for edge in ((a, b), (b, c), (c, a)):
        on_edge[edge].append(weight)
for p, q in itertools.combinations(range(n + 3), 2):
    forward, backward = lp.qsum(on_edge[p, q]), lp.qsum(on_edge[q, p])
    lp.addConstr(forward + backward == 1 if p >= n else forward == backward)
lp.addConstr(weights.sum() == 2 * k + 1)

# The boxes over the rectangles add up to the hypervolume, which is the whole less the losses.
boxes = np.array([x[a] * (y[a] - y[b]) * (min(z[a], z[b]) - z[c]) for a, b, c in triangles])
lp.maximize((weights * boxes).sum())

counted = np.zeros(n + 3)
for weight, (a, b, _) in zip(lp.getSolution().col_value, triangles, strict=True):
    counted[a] += weight * (z[a] < z[b])
rows = np.flatnonzero(counted[:n] > 0.5).tolist()
print(f"{len(triangles)} triangles; the bound is {lp.getObjectiveValue():.9f}, at the rows {rows}")

best = hssp.solve(points, k, ref, method="enumerate")
assert rows == best.indices.tolist() and np.isclose(lp.getObjectiveValue(), best.hypervolume)
