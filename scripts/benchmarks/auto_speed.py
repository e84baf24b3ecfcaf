"""Look for sizes at which another exact method is more than twice as fast as auto.

Each rival gets half of auto's time, so a row names only those that finish within it.
"""

import itertools
from functools import partial

from harness import REF, Rows, Seconds, benchmark, fastest, timed

import hssp

RIVALS = [name for name, row in hssp.methods().items() if row["exact"] and name != "bce3d"]
NOTICEABLE = 0.01


def seconds_to_prove(points, k, method, limit):
    """Return the better of two times, or None if the method does not prove it within the limit."""
    times = []
    while len(times) < 2 and sum(times) < 0.1:
        try:
            result, seconds = timed(hssp.solve, points, k, REF, method=method, time_limit=limit)
        except hssp.InputError:
            return None
        times.append(seconds)
        if result.status != "optimal":
            return None
    return min(times)


def warm_up(d):
    for method, k in itertools.product(["auto", *RIVALS], (1, 2, 4, 9, 10)):
        if method != "ilp":
            seconds_to_prove(hssp.instances.generate("linear", 11, d), k, method, 5)
    for k in (10, 195):
        seconds_to_prove(hssp.instances.generate("linear", 200, d), k, "auto", 0.3)


def faster_rivals(points, k, own):
    if own <= NOTICEABLE:
        return {}
    # The solvers of ilp run in a process of their own, which takes a while to start.
    rivals = [name for name in RIVALS if name != "ilp" or (own > 0.5 and len(points) <= 30)]
    times = {name: seconds_to_prove(points, k, name, own / 2) for name in rivals}
    return {name: taken for name, taken in times.items() if taken and 2 * taken + NOTICEABLE < own}


@benchmark
def sweep(
    families=("concave", "linear"),
    objectives=(2, 3, 4, 6),
    points=(10, 30, 100, 300, 3000),
    time_limit=1.0,
) -> Rows:
    """The sizes at which another exact method is more than twice as fast as `auto`."""
    cases = beaten = 0
    for d in objectives:
        warm_up(d)
        for family, n in itertools.product(families, points):
            front = hssp.instances.generate(family, n, d)
            sizes = {1, 2, 3, 5, n // 4, n // 2, n - 20, n - 5, n - 2, n - 1}
            for k in sorted(k for k in sizes if 0 < k < n):
                own = seconds_to_prove(front, k, "auto", time_limit) or Seconds(time_limit)
                faster = faster_rivals(front, k, own)
                cases, beaten = cases + 1, beaten + bool(faster)
                shown = ", ".join(f"{name} {taken}" for name, taken in faster.items())
                row = {"front": family, "n": n, "d": d, "k": k, "auto": own, "faster": shown}
                yield row if faster else None
    yield f"auto is within twice the best, plus 10 ms, in {cases - beaten} of {cases} cases."


@benchmark
def three_objectives(
    families=("concave", "linear", "cliff"),
    sizes=("100:10", "100:25", "200:5", "200:20", "200:50", "200:100", "1000:10", "1000:250"),
    time_limit=2.0,
) -> Rows:
    """The time to a proof by `auto`, beside its two engines for three objectives. Sizes are N:K."""
    warm_up(3)
    for family, size in itertools.product(families, sizes):
        n, k = map(int, size.split(":"))
        points = hssp.instances.generate(family, n, 3)
        yield {"front": family, "n": n, "k": k} | {
            method: seconds_to_prove(points, k, method, time_limit)
            for method in ("auto", "branch-and-cut", "triangles")
        }


@benchmark
def small_solves() -> Rows:
    """The time of solves so small that what surrounds the method counts most."""
    for n, d, k, method in [
        (100, 2, 10, "auto"),
        (100, 3, 10, "greedy"),
        (100, 3, 90, "greedy-decremental"),
        (60, 3, 1, "auto"),
        (20, 3, 5, "auto"),
        (20, 4, 10, "auto"),
        (30, 5, 4, "auto"),
        (20, 8, 10, "auto"),
    ]:
        points = hssp.instances.generate("concave", n, d)
        _, seconds = fastest(partial(hssp.solve, points, k, REF, method=method), seconds=0.5)
        yield {"n": n, "d": d, "k": k, "method": method, "time": seconds}
