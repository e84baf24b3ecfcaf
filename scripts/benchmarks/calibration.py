"""How often the error bar misses an exact volume, and the likely gap a proved optimum."""

import numpy as np
from harness import Rows, benchmark, reference_of

import hssp
from hssp import hv
from hssp.instances import families, generate


def fronts(shapes):
    for family in families():
        for n, d in shapes:
            yield generate(family, n, d), reference_of(family)


@benchmark
def error_bars(seeds=100) -> Rows:
    """How often the error bar of an estimate misses the exact volume, which it may in 0.1%."""
    scores = []
    for points, ref in fronts([(3, 4), (200, 4), (60, 6), (30, 10), (16, 30), (10, 100)]):
        try:
            exact = hv.hypervolume(points, ref)
        except hssp.InputError:
            continue  # Its products of sides are past float64, so there is nothing to compare with.
        for seed in range(seeds):
            value, error = hv.estimate(points, ref, tolerance=(0.02, 0.004)[seed % 2], seed=seed)
            scores.append(abs(value - exact) / error)
    misses = np.count_nonzero(np.array(scores) > 1)
    yield {"estimates": len(scores), "misses": misses, "worst error, in bars": max(scores)}


@benchmark
def likely_gaps(seeds=20) -> Rows:
    """How often the likely gap is below the true one, which it may be in 1%."""
    pairs = []
    for points, ref in fronts([(150, 3), (60, 5), (30, 8)]):
        best = hssp.solve(points, 8, ref)
        for seed in range(seeds if best.status == "optimal" else 0):
            # So short a limit leaves subsets that are not yet optimal.
            found = hssp.solve(points, 8, ref, method="sampled", seed=seed, time_limit=0.05)
            if found.likely_gap < found.gap:
                pairs.append((1 - found.hypervolume / best.hypervolume, found.likely_gap))
    true, likely = np.transpose(pairs)
    yield {
        "solves": len(true),
        "misses": np.count_nonzero(true > likely + 1e-12),
        "mean true gap": f"{true.mean():.3%}",
        "mean likely gap": f"{likely.mean():.3%}",
    }
