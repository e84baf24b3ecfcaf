"""Selection under a budget and a limit for each group, and the next-best subsets."""

import math
import warnings

import numpy as np
from harness import REF, Rows, benchmark, timed

import hssp

_GROUPS = 5


def constraints_for(points, k, costs, seed):
    """Allow half the cost of the best subset without constraints, and a fifth of k in each group.

    Costs are `random`, or `rising` in proportion to a row's own box.
    """
    rng = np.random.default_rng(seed)
    cost = rng.uniform(1, 100, len(points)) if costs == "random" else (REF - points).prod(axis=1)
    best = hssp.solve(points, k, REF, gap=0.02 if len(points) > 2000 else 1e-9, time_limit=3)
    groups = rng.integers(0, _GROUPS, len(points))
    return [
        hssp.constraints.total(cost, at_most=cost[best.indices].sum() / 2),
        hssp.constraints.per_group(groups, at_most=math.ceil(k / _GROUPS)),
    ]


def _jobs(sizes, families, costs, seed):
    warnings.simplefilter("ignore", hssp.HsspWarning)
    for d in (2, 3):  # This loads the kernels.
        points = hssp.instances.generate("concave", 300, d)
        hssp.solve(
            points, 8, REF, constraints=constraints_for(points, 8, "random", 0), time_limit=1
        )
    for size in sizes:
        n, d, k = map(int, size.split(","))
        for family in families:
            points = hssp.instances.generate(family, n, d, seed)
            for kind in costs:
                row = {"n": n, "d": d, "k": k, "front": family, "costs": kind}
                yield row, points, k, constraints_for(points, k, kind, seed)


def _outcome(result):
    return "proved" if result.status == "optimal" else f"gap {100 * result.gap:.2g}%"


@benchmark
def proofs(
    sizes=("50,3,6", "2000,2,20", "300,3,10", "150,4,8"),
    families=("concave", "linear", "convex"),
    costs=("random", "rising"),
    seconds=60.0,
    highs=True,
    seed=0,
) -> Rows:
    """The time to a proof, beside HiGHS on the box model. A size is n,d,k."""
    for row, points, k, constraints in _jobs(sizes, families, costs, seed):
        how = {"constraints": constraints, "time_limit": seconds}
        ours, time = timed(hssp.solve, points, k, REF, **how)
        row |= {"rows": len(ours.indices), "auto": _outcome(ours), "time": time}
        row["nodes"] = ours.stats.get("nodes")
        if highs:
            try:
                theirs, time = timed(hssp.solve, points, k, REF, method="ilp", **how)
                assert (
                    theirs.hypervolume <= ours.upper_bound
                    and ours.hypervolume <= theirs.upper_bound
                )
                row |= {"HiGHS": _outcome(theirs), "its time": time}
            except hssp.TooLargeError:
                row |= {"HiGHS": "too large", "its time": None}
        yield row


@benchmark
def gaps(
    sizes=("5000,3,20", "5000,4,20", "5000,5,20"),
    families=("concave", "linear", "convex"),
    costs=("random", "rising"),
    seconds=10.0,
    gap=0.02,
    seed=0,
) -> Rows:
    """The time to a certified gap on large fronts, which the box model cannot hold."""
    for row, points, k, constraints in _jobs(sizes, families, costs, seed):
        how = {"constraints": constraints, "time_limit": seconds, "gap": gap}
        ours, time = timed(hssp.solve, points, k, REF, **how)
        greedy, its_time = timed(hssp.solve, points, k, REF, method="greedy", **how)
        share = f"{100 * greedy.hypervolume / ours.hypervolume:.1f}%"
        yield row | {"auto": _outcome(ours), "time": time, "greedy": share, "its time": its_time}


@benchmark
def alternatives(families=("concave", "linear", "convex"), n=200, k=10, differs=(1, 3)) -> Rows:
    """The time to prove the five best subsets in three objectives."""
    hssp.alternatives(hssp.instances.generate("concave", 100, 3), 5, REF, count=2)
    for family in families:
        for differ in differs:
            points = hssp.instances.generate(family, n, 3)
            found, time = timed(hssp.alternatives, points, k, REF, differ=differ)
            proved = sum(result.status == "optimal" for result in found)
            yield {"front": family, "differ": differ, "proved": proved, "time": time}
