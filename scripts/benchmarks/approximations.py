"""The approximate methods: their time beside Optuna's greedy selection, and what they lose."""

import csv
import statistics
from functools import partial
from pathlib import Path

import numpy as np
from harness import REF, ROOT, Rows, benchmark, fastest, peak_megabytes, timed

import hssp
from hssp.instances import generate

#: (n, d, k), on the concave front
BESIDE_OPTUNA = [(10_000, 3, 100), (1000, 4, 50), (1000, 5, 25)]
MANY_OBJECTIVES = (10_000, 8, 100)
GREEDY = [
    (100, 3, 50),
    (10_000, 3, 5000),
    (100_000, 2, 1000),
    (100_000, 3, 1000),
    (10_000, 5, 100),
    (1_000_000, 2, 500_000),
    (1_000_000, 3, 1000),
]
DECREMENTAL = [(10_000, 3, 5000), (10_000, 3, 100), (100_000, 2, 1000), (1000, 5, 500)]
EPTAS = [(100, 3, 10), (10_000, 2, 100)]


def solved(points, k, method):
    return fastest(partial(hssp.solve, points, k, REF, method=method), seconds=0.3)


@benchmark
def beside_optuna(eight_objectives=False) -> Rows:
    """`greedy` beside Optuna's greedy selection, which takes very long in eight objectives."""
    from optuna._hypervolume.hssp import _solve_hssp

    for n, d, k in [MANY_OBJECTIVES] if eight_objectives else BESIDE_OPTUNA:
        points = generate("concave", n, d)
        result, seconds = solved(points, k, "greedy")
        rows, theirs = timed(_solve_hssp, points, np.arange(n), k, np.full(d, REF))
        same = abs(hssp.hv.hypervolume(points[rows], REF) / result.hypervolume - 1) < 1e-12
        yield {"n": n, "d": d, "k": k, "greedy": seconds, "Optuna": theirs} | {
            "times as fast": theirs / seconds,
            "same volume": same,
        }


def times_of(method, cases) -> Rows:
    for n, d, k in cases:
        result, seconds = solved(generate("concave", n, d), k, method)
        yield {"n": n, "d": d, "k": k, method: seconds} | {
            "certified gap": f"{100 * result.gap:.2g}%",
            "peak of the process": f"{peak_megabytes()} MB",
        }


@benchmark
def greedy() -> Rows:
    """The time and the certified gap of `greedy`."""
    return times_of("greedy", [*GREEDY, MANY_OBJECTIVES])


@benchmark
def decremental() -> Rows:
    """The time and the certified gap of `greedy-decremental`."""
    return times_of("greedy-decremental", DECREMENTAL)


@benchmark
def eptas() -> Rows:
    """The time and the certified gap of `eptas`."""
    return times_of("eptas", EPTAS)


def proved_instances(folder, table, ref):
    """Return (points, k, ref, optimum) from a manifest, or from the table's rows with no gap."""
    if table is None:
        proved = [one for one in hssp.instances.load(folder) if one.proved]
        return [(one.points, one.k, one.ref, one.hypervolume) for one in proved]
    with open(table, newline="") as lines:
        rows = [row for row in csv.DictReader(lines) if not float(row.get("gap") or 0)]
    return [
        (
            hssp.read(Path(folder, row["file"]))[0].points,
            int(row["k"]),
            ref,
            float(row["hypervolume"]),
        )
        for row in rows
    ]


@benchmark
def losses(folder=str(ROOT / "instances"), optima=None, ref=1.0, time_limit=1.0) -> Rows:
    """The share of the optimal volume that each heuristic loses, on instances that are proved.

    The folder has a manifest, or else `optima` is a CSV file with the columns file, k and
    hypervolume, for the reference point `ref`. The time limit is that of each local search.
    """
    instances = proved_instances(folder, optima, ref)
    if not instances:
        raise SystemExit("There are no proved optima. Give --optima, or a folder with a manifest.")
    limits = {"greedy": None, "greedy-decremental": None, "local-search": time_limit}
    for method, limit in limits.items():
        lost = []
        for points, k, reference, optimum in instances:
            result = hssp.solve(points, k, reference, method=method, time_limit=limit)
            lost.append(max(1 - result.hypervolume / optimum, 0))
        yield {
            "method": method,
            "instances": len(lost),
            "mean loss": f"{statistics.mean(lost):.4%}",
            "worst loss": f"{max(lost):.4%}",
            "optimal": sum(loss < 1e-9 for loss in lost),
        }
