"""The recurrence by layers, and the one with a price on each point, beside the four methods."""

import numpy as np

import hssp

points = np.array([[1, 18], [2, 13], [4, 11], [5, 7], [9, 6], [11, 3], [16, 2], [18, 1]])
k, ref = 3, 20

# Node 0 is the source. strips[i, j] is what point j adds after point i.
w, h = np.vstack([[0, 0], ref - points]).T
is_arc = np.triu(np.ones((len(w), len(w)), bool), 1)
strips = np.where(is_arc, w * (h - h[:, None]), -np.inf)

layer = strips[0]
for _ in range(k - 1):
    layer = (layer[:, None] + strips).max(axis=0)
optimum = layer.max()


def bound_at(price):
    net = np.zeros(len(w))
    for j in range(1, len(w)):
        net[j] = (net[:j] + strips[:j, j]).max() - price
    return net.max() + price * k


price = min(range(100), key=bound_at)
print(f"the optimum is {optimum:g}, and the price {price} bounds it by {bound_at(price):g}")
assert bound_at(price) == optimum

for method in ("dphss", "hypssp", "extreme2d", "lagrangian"):
    result = hssp.solve(points, k, ref, method=method)
    print(f"{method:<11}{result.indices.tolist()} {result.stats}")
    assert result.hypervolume == optimum
