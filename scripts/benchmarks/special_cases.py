"""`groz-maniu` on large fronts, and each special method beside a general one."""

from harness import REF, Rows, benchmark, timed

import hssp
from hssp.instances import generate

FAMILIES = ["concave", "convex", "linear", "cliff", "degenerate", "lattice"]
PEER_SECONDS = 1.0

#: (n, d, k)
LARGE = [(50_000, 3, 49_997), (50_000, 3, 49_984), *((100_000, d, 2) for d in (2, 3, 5, 8))]

#: (method, peer, n, k), on the linear front in three objectives
BESIDE = [
    ("groz-maniu", "branch-and-cut", 30, 14),
    ("groz-maniu", "branch-and-cut", 200, 2),
    ("groz-maniu", "branch-and-cut", 200, 197),
    ("groz-maniu", "branch-and-cut", 5000, 2),
    ("groz-maniu", "branch-and-cut", 5000, 4997),
    ("bce3d", "enumerate", 8, 4),
    ("bce3d", "enumerate", 10, 5),
    ("bce3d", "enumerate", 12, 6),
]

#: (algorithm, n, d), on the concave front
VOLUMES = [
    ("chan", 10_000, 4),
    ("chan", 1000, 6),
    ("chan", 100, 8),
    ("chan-orthants", 100, 4),
    ("chan-orthants", 30, 6),
]


def warm_up():
    for d in range(2, 9):
        points = generate("linear", 200, d)
        hssp.solve(points, 2, REF, method="groz-maniu")
        hssp.hv.hypervolume(points[:40], REF)
        hssp.hv.hypervolume(points[:9], REF, algorithm="chan")
    for method in ("groz-maniu", "branch-and-cut"):
        for n, k in ((30, 14), (200, 2), (200, 197)):
            hssp.solve(generate("linear", n, 3), k, REF, method=method)
    hssp.solve(generate("linear", 5, 3), 2, REF, method="enumerate")


def time_to_prove(points, k, method, time_limit=None):
    result, seconds = timed(hssp.solve, points, k, REF, method=method, time_limit=time_limit)
    return seconds if result.status == "optimal" else f"no proof in {seconds}"


@benchmark
def large_fronts() -> Rows:
    """The time that `groz-maniu` takes to prove a very small or a very large k."""
    warm_up()
    for n, d, k in LARGE:
        times = {name: time_to_prove(generate(name, n, d), k, "groz-maniu") for name in FAMILIES}
        yield {"n": n, "d": d, "k": k} | times


@benchmark
def beside_general_methods() -> Rows:
    """The time to a proof by each special method, and by a general one."""
    warm_up()
    for method, peer, n, k in BESIDE:
        points = generate("linear", n, 3)
        yield {"method": f"`{method}`", "n": n, "k": k} | {
            "time": time_to_prove(points, k, method),
            "peer": f"`{peer}`",
            "peer's time": time_to_prove(points, k, peer, PEER_SECONDS),
        }


@benchmark
def volumes() -> Rows:
    """Chan's algorithms for the hypervolume, beside the default."""
    warm_up()
    for name, n, d in VOLUMES:
        points = generate("concave", n, d)
        seconds = timed(hssp.hv.hypervolume, points, REF, algorithm=name).seconds
        ratio = seconds / timed(hssp.hv.hypervolume, points, REF).seconds
        yield {"algorithm": f"`{name}`", "n": n, "d": d, "time": seconds, "over the default": ratio}
