"""`fewest`, `discard`, `keep` and the bounded archive, each beside its nearest plain job."""

import numpy as np
from harness import REF, Rows, Seconds, benchmark, timed

import hssp


def front(family, n, d):
    return hssp.instances.generate(family, n, d, seed=1)


@benchmark
def fewest() -> Rows:
    """The rows that `fewest` needs for a share of the volume, beside those that `greedy` needs."""
    hssp.fewest(front("concave", 3000, 3), 0.95, REF, time_limit=1)
    for family, n, d, share in [
        ("concave", 100_000, 2, 0.9999),
        ("concave", 200, 3, 0.95),
        ("concave", 10_000, 3, 0.99),
        ("convex", 10_000, 3, 0.99),
    ]:
        points = front(family, n, d)
        result, seconds = timed(hssp.fewest, points, share, REF)
        yield {
            "front": f"{family}, {n:,} x {d}",
            "share": str(share),
            "rows": len(result.indices),
            "least_k": result.stats["least_k"],
            "greedy's rows": len(hssp.fewest(points, share, REF, method="greedy").indices),
            "time": seconds,
        }


@benchmark
def discard() -> Rows:
    """The loss, the gap and the time of `discard`, beside the time of `greedy-decremental`."""
    for family, n, d, count in [
        ("concave", 100_000, 2, 5000),
        ("concave", 100_000, 3, 3),
        ("concave", 100_000, 3, 16),
        ("clustered", 100_000, 3, 16),
        ("lattice", 100_000, 3, 16),
        ("concave", 100_000, 3, 100),
        ("concave", 2000, 5, 10),
    ]:
        points = front(family, n, d)
        hssp.discard(points[:300], min(count, 20), REF)
        hssp.solve(points[:300], 290, REF, method="greedy-decremental")
        found, seconds = timed(hssp.discard, points, count, REF, time_limit=5)
        _, peer = timed(hssp.solve, points, n - count, REF, method="greedy-decremental")
        case = {"front": f"{family}, {n:,} x {d}", "dropped": count}
        yield case | {"loss": found.loss, "gap": found.gap, "time": seconds, "greedy's time": peer}


@benchmark
def discard_many(limits=(1.0, 3.0, 8.0)) -> Rows:
    """The loss of a tenth of a million rows in three objectives, beside that of every tenth row."""
    points = front("concave", 10**6, 3)
    hssp.discard(points[:50_000], 10_000, REF, time_limit=0.3)
    rest = np.delete(points, np.s_[::10], axis=0)
    blind = hssp.hv.hypervolume(points, REF) - hssp.hv.hypervolume(rest, REF)
    for limit in limits:
        found, seconds = timed(hssp.discard, points, 10**5, REF, time_limit=limit)
        case = {"limit": Seconds(limit), "time": seconds, "method": found.method}
        yield case | {"loss": found.loss, "bound": found.lower_bound, "every tenth row": blind}


@benchmark
def keep() -> Rows:
    """The time of a solve that must keep some rows, beside one that need not."""
    for n, d, k, kept in [(10**5, 2, 1000, 100), (10**6, 2, 10_000, 1000), (300, 3, 30, 6)]:
        points = front("concave", n, d)
        points[: kept // 2] += 0.001
        hssp.solve(points[:200], 10, REF, keep=range(3))
        _, plain = timed(hssp.solve, points, k, REF)
        result, seconds = timed(hssp.solve, points, k, REF, keep=range(kept))
        case = {"front": f"concave, {n:,} x {d}", "k": k, "kept": kept}
        yield case | {"gap": result.gap, "time": seconds, "without keep": plain}


@benchmark
def archive() -> Rows:
    """Adding to a full archive, beside `add`, `least_contributor` and `remove` in turn."""

    def bounded(first, stream):
        held = hssp.hv.Archive(REF, first, capacity=len(first))
        return timed(lambda: [held.add(point) for point in stream]).seconds

    def in_turn(first, stream):
        held = hssp.hv.Archive(REF, first)
        return timed(
            lambda: [(held.add(point), held.remove(held.least_contributor())) for point in stream]
        ).seconds

    for d, capacity, steps in [(2, 1000, 5000), (3, 1000, 5000), (5, 50, 200)]:
        first, stream = np.split(front("concave", capacity + steps, d), [capacity])
        times = [[run(first, stream) for run in (bounded, in_turn)] for _ in range(5)]
        own, peer = map(Seconds, np.min(times, axis=0) / steps)
        yield {"d": d, "capacity": capacity, "add": own, "in turn": peer, "ratio": own / peer}
