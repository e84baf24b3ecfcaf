"""The exact formulations, each beside its nearest rivals."""

from functools import partial

import numpy as np
from harness import REF, Rows, benchmark, fastest, peak_megabytes

import hssp
from hssp.instances import generate

MILLION = 1_000_000


def proved(points, k, repeats=1, **arguments):
    """Time a solve that must end in a proof, after a small one has loaded its kernels."""
    hssp.solve(points[:: max(len(points) // 8, 1)], 3, REF, **arguments)
    call = partial(hssp.solve, points, k, REF, **arguments)
    timing = fastest(call, repeats=repeats, warm_up=False)
    assert timing.result.status == "optimal", timing.result
    return timing


@benchmark
def plane() -> Rows:
    """A proof on a million points in two objectives, as a multiple of one volume by moocore."""
    import moocore

    fronts = {shape: generate(shape, MILLION, 2) for shape in ("concave", "linear", "lattice")}
    for shape in ("concave", "lattice"):
        fronts[f"{shape}, sorted"] = fronts[shape][np.argsort(fronts[shape][:, 0])]
    for name, points in fronts.items():
        peer = fastest(partial(moocore.hypervolume, points, ref=REF), repeats=3).seconds
        for k in (10, 1000, 100_000, 500_000, 999_000):
            result, seconds = proved(points, k, repeats=3, method="lagrangian")
            yield {"front": name, "k": k, "time": seconds, "moocore": peer} | {
                "ratio": seconds / peer,
                "passes": result.stats["passes"],
            }


@benchmark
def memory() -> Rows:
    """The peak of memory in a proof on a million points in two objectives."""
    proved(generate("concave", MILLION, 2), MILLION // 2, method="lagrangian")
    yield {"memory": f"{peak_megabytes()} MB"}


@benchmark
def tables() -> Rows:
    """The dynamic programs for two objectives."""
    for n, k in [(2000, 1000), (10_000, 5000)]:
        points, row = generate("concave", n, 2), {"n": n, "k": k}
        for method in ("lagrangian", "extreme2d", "hypssp", "k-link", "dphss"):
            is_too_slow = method == "dphss" and n > 2000
            row[method] = None if is_too_slow else proved(points, k, method=method).seconds
        yield row


@benchmark
def tree() -> Rows:
    """The time and the nodes of `branch-and-bound` in three objectives, with a limit of 10 s."""
    for shape in ("concave", "convex", "linear"):
        for n, k in [(50, 10), (50, 25), (100, 10)]:
            points = generate(shape, n, 3)
            proved(points[:8], 3, method="branch-and-bound")
            call = partial(hssp.solve, points, k, REF, method="branch-and-bound", time_limit=10)
            result, seconds = fastest(call, repeats=1, warm_up=False)
            time = seconds if result.status == "optimal" else "no proof"
            yield {"front": shape, "n": n, "k": k, "time": time, "nodes": result.stats["nodes"]}


@benchmark
def ilp() -> Rows:
    """The integer program with each solver, beside `branch-and-bound`."""
    for n, k in [(20, 5), (40, 10)]:
        points, row = generate("concave", n, 3), {"n": n, "k": k}
        for solver in ("pulp-highs", "pulp-cbc", "ortools-scip", "ortools-cp-sat"):
            result, row[solver] = proved(points, k, method="ilp", solver=solver)
        row["branch-and-bound"] = proved(points, k, method="branch-and-bound").seconds
        yield row | {"cells": result.stats["cells"]}
