"""The three bounds at the root, and how many nodes each of them saves."""

import math

import numpy as np

import hssp

points = np.random.default_rng(0).dirichlet([1, 1, 1], size=24)
k, ref = 6, 1.0

best = hssp.solve(points, k, ref, method="branch-and-bound")
exclusive = np.sort(hssp.hv.contributions(points, ref))
gains = np.sort(np.prod(ref - points, axis=1))
greedy = hssp.solve(points, k, ref, method="greedy").hypervolume
bounds = {
    "exclusive_bound": hssp.hv.hypervolume(points, ref) - exclusive[:-k].sum(),
    "gain_bound": gains[-k:].sum(),
    "greedy_bound": greedy / (1 - (1 - 1 / k) ** k),
}

print(f"the optimum is {best.hypervolume:.4f}, proved in {best.stats['nodes']} nodes")
for name, bound in bounds.items():
    without = hssp.solve(points, k, ref, method="branch-and-bound", **{name: False})
    print(
        f"{name:<16} {bound:.4f} at the root, pruned {best.stats[f'pruned_by_{name}']} nodes; "
        f"without it the search takes {without.stats['nodes']}"
    )
    assert bound >= best.hypervolume and math.isclose(without.hypervolume, best.hypervolume)
