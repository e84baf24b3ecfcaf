"""What `auto` certifies within a time limit, on fronts that are too large to prove."""

from harness import REF, Row, Rows, benchmark, in_new_process, peak_megabytes, timed

import hssp

#: Each is FAMILY:N:D:K:SECONDS.
CASES = [
    "concave:10000:3:100:10",
    "convex:10000:3:100:10",
    "linear:10000:3:100:10",
    "concave:100000:3:1000:10",
    "concave:1000000:3:100:10",
    "linear:300000:4:50:10",
    "concave:1000:6:20:10",
    "concave:5000:7:100:10",
    "convex:2000:8:30:10",
    "concave:1000:10:20:10",
]
GOOD_GAP = 0.005


def measure(case: str) -> Row:
    family, *sizes, limit = case.split(":")
    n, d, k = map(int, sizes)
    points, events = hssp.instances.generate(family, n, d), []
    hssp.solve(points[:1000], k, REF, time_limit=1)
    result, seconds = timed(
        hssp.solve, points, k, REF, time_limit=float(limit), progress=events.append
    )
    peak = peak_megabytes()
    greedy = hssp.solve(points, k, REF, method="greedy")
    good = next((f"{event.runtime:.1f} s" for event in events if event.gap <= GOOD_GAP), "")
    return {"front": family, "n": n, "d": d, "k": k} | {
        "time": seconds,
        "gap": f"{result.gap:.3%}",
        f"{GOOD_GAP:.1%} after": good,
        "over greedy": f"{result.hypervolume / greedy.hypervolume - 1:.2%}",
        "greedy's gap": f"{greedy.gap:.1%}",
        "memory": f"{peak} MB",
    }


@benchmark
def gaps(cases=CASES) -> Rows:
    """The gap that `auto` certifies within a time limit, beside that of `greedy`."""
    for case in cases:
        yield in_new_process(measure, case)
