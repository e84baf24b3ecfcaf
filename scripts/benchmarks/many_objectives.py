"""Estimates beside moocore's, and selection on rays beside a plain NumPy greedy."""

import moocore
import numpy as np
from harness import REF, Rows, Seconds, benchmark, peak_megabytes, reference_of, timed

import hssp
from hssp import hv
from hssp.instances import families, generate


def warm_up():
    for method in ("sampled", "auto"):
        hssp.solve(generate("concave", 300, 8), 30, REF, method=method, time_limit=0.3)


@benchmark
def estimate() -> Rows:
    """The time for an error of 0.1% on 100 points, and the error beside moocore at equal time."""
    warm_up()
    for d in (10, 20, 30, 100):
        seconds = {
            family: timed(hv.estimate, generate(family, 100, d), reference_of(family)).seconds
            for family in families()
            if (family, d) != ("knapsack", 100)  # Its volume is past float64.
        }
        slowest = max(seconds, key=seconds.get)
        median = Seconds(np.median(list(seconds.values())))
        yield {"d": d, "median family": median, "slowest": seconds[slowest], "which is": slowest}
    for d, n in ((10, 50), (15, 22)):
        errors = {family: errors_at_equal_time(family, n, d) for family in families()}
        errors["the worst"] = np.max(list(errors.values()), axis=0)
        for family, (ours, theirs) in errors.items():
            yield {"d": d, "front": family, "error": f"{ours:.4%}", "moocore's": f"{theirs:.4%}"}


def errors_at_equal_time(family, n, d):
    points, ref = generate(family, n, d), reference_of(family)
    exact = hv.hypervolume(points, ref)
    ours, seconds = timed(hv.estimate, points, ref)
    rate = 2**15 / timed(moocore.hv_approx, points, ref, nsamples=2**15)[1]
    # Ours has two threads, so the peer gets twice the time.
    theirs = moocore.hv_approx(points, ref, nsamples=int(2 * rate * seconds))
    return abs(ours.value / exact - 1), abs(theirs / exact - 1)


def cones(sides, rays):
    """Return boxes x rays of reach^d."""
    reaches = sides[:, :1] / rays[:, 0]
    for j in range(1, sides.shape[1]):
        np.minimum(reaches, sides[:, j, None] / rays[:, j], out=reaches)
    return reaches.astype(float) ** sides.shape[1]


def rays_through(sides, count, rng):
    volumes = sides.prod(axis=1, dtype=float)
    boxes = sides[rng.choice(len(sides), count, p=volumes / volumes.sum())]
    return boxes * rng.uniform(1e-9, 1, boxes.shape).astype(np.float32)


def numpy_greedy(points, k, rng):
    """Lazy greedy on 4,096 rays through the boxes of all points."""
    sides = (REF - points).astype(np.float32)
    rays = rays_through(sides, 4096, rng)
    matrix = np.vstack([cones(part, rays) for part in np.array_split(sides, len(sides) // 32 + 1)])
    matrix /= matrix.sum(axis=0)
    levels, gains, rows = np.zeros(len(rays)), matrix.sum(axis=1), []
    while len(rows) < k:
        row = gains.argmax()
        gains[row] = np.maximum(matrix[row] - levels, 0).sum()
        if gains[row] >= gains.max():
            rows.append(row)
            levels, gains[row] = np.maximum(levels, matrix[row]), -1
    return rows


def ratio_on_fresh_rays(points, ours, theirs, rng):
    """Return our volume over theirs, and the standard error of that."""
    sides, ratios = (REF - points[[*ours, *theirs]]).astype(np.float32), []
    for _ in range(40):
        matrix = cones(sides, rays_through(sides, 1024, rng))
        matrix /= matrix.sum(axis=0)
        ratios.append(matrix[: len(ours)].max(axis=0).sum() / matrix[len(ours) :].max(axis=0).sum())
    return np.mean(ratios), np.std(ratios) / len(ratios) ** 0.5


def outcome(result, seconds):
    return {
        "time": seconds,
        "gap": f"{result.gap:.2%}",
        "likely gap": f"{result.likely_gap:.2%}",
        "method": result.method,
    }


@benchmark
def select(objectives=(10, 12, 15, 20, 30)) -> Rows:
    """The volume that `auto` finds in 5 s, over that of a plain NumPy greedy."""
    warm_up()
    shapes = [("linear", 10_000, 275), ("concave", 1000, 100), ("inverted-linear", 10_000, 100)]
    rng = np.random.default_rng(1)
    for d in objectives:
        for family, n, k in shapes:
            points = generate(family, n, d)
            result, seconds = timed(hssp.solve, points, k, REF, time_limit=5)
            peer = numpy_greedy(points, k, rng)
            ratio, error = ratio_on_fresh_rays(points, result.indices, peer, rng)
            case = {"front": family, "n": n, "d": d, "k": k, "padded": result.stats["padded"]}
            yield case | {"over the peer": f"{ratio:.4f} ± {error:.4f}"} | outcome(result, seconds)


@benchmark
def million() -> Rows:
    """100 of a million points in ten objectives, within 27 s."""
    warm_up()
    timing = timed(hssp.solve, generate("concave", 10**6, 10), 100, REF, time_limit=27)
    yield outcome(*timing) | {"memory": f"{peak_megabytes()} MB"}


@benchmark
def likely(fronts=()) -> Rows:
    """The certified and the likely gap of `auto` after 10 s, for k = 100. `fronts` names files."""
    warm_up()
    named = {name: hssp.read(name)[0].points for name in fronts} or {
        f"{family}, {n:,} x {d}": generate(family, n, d)
        for family, n, d in [("concave", 1000, 8), ("concave", 10_000, 8), ("linear", 10_000, 10)]
    }
    for name, points in named.items():
        result, seconds = timed(hssp.solve, points, 100, REF, time_limit=10)
        volume = f"{result.hypervolume:.6f} ± {result.hypervolume_error:.1g}"
        yield {"front": name, "volume": volume} | outcome(result, seconds)
