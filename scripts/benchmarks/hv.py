"""`hssp.hv` beside moocore. Our times include checking the input."""

import tracemalloc
from functools import partial

import moocore
import numpy as np
from harness import REF, Rows, Seconds, benchmark, fastest

from hssp import hv
from hssp.instances import generate

SHAPES = ("concave", "linear", "degenerate")
#: (n, d)
VOLUME_SIZES = [(10**6, 2), (10**5, 3), (10**4, 4), (1000, 5), (500, 6), (100, 8), (50, 10)]
CONTRIBUTION_SIZES = [(10**6, 2), (10**5, 3), (1000, 4), (200, 5)]


def time_of(call, seconds=0.1):
    return fastest(call, seconds=seconds).seconds


def beside_moocore(ours, theirs, sizes) -> Rows:
    for n, d in sizes:
        row = {"n": n, "d": d}
        for shape in SHAPES:
            points = generate(shape, n, d)
            own = fastest(partial(ours, points, REF), seconds=0.1)
            peer = fastest(partial(theirs, points, ref=REF), seconds=0.1)
            # moocore rounds contributions below 1.5e-8 to 0.
            np.testing.assert_allclose(own.result, peer.result, atol=2e-8)
            row |= {shape: own.seconds, f"{shape}: ratio": own.seconds / peer.seconds}
        yield row


@benchmark
def hypervolume() -> Rows:
    """The time of a hypervolume, and its ratio to moocore's."""
    return beside_moocore(hv.hypervolume, moocore.hypervolume, VOLUME_SIZES)


@benchmark
def contributions() -> Rows:
    """The time of all contributions, and its ratio to moocore's."""
    return beside_moocore(hv.contributions, moocore.hv_contributions, CONTRIBUTION_SIZES)


def come_and_go(archive, points):
    for point in points:
        archive.remove(archive.add(point))


def update_seconds(shape, n, d):
    points = generate(shape, n + 500, d)
    archive = hv.Archive(REF, points[:n])
    return Seconds(time_of(partial(come_and_go, archive, points[n:]), 0.3) / 1000)


@benchmark
def updates() -> Rows:
    """An update of an archive of 10,000 points, beside computing all contributions again."""
    for d in (2, 3):
        for shape in SHAPES:
            update = update_seconds(shape, 10**4, d)
            afresh = time_of(partial(hv.contributions, generate(shape, 10**4, d), REF))
            yield {"front": shape, "d": d, "update": update, "times as fast": afresh / update}


@benchmark
def small() -> Rows:
    """The time of a call on 20 points."""
    functions = (hv.hypervolume, hv.contributions, hv.least_contributor)
    for d in (2, 3, 4, 5):
        points = generate("concave", 20, d)
        calls = [partial(function, points, REF) for function in functions]
        calls.append(partial(hv.contribution, points[0], points[1:], REF))
        yield {"d": d} | {call.func.__name__: time_of(call, 0.02) for call in calls}


def peak_bytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@benchmark
def growth() -> Rows:
    """The factors by which time and memory grow for ten times as many points."""
    for function in (hv.hypervolume, hv.contributions):
        for d, n in ((2, 10**4), (2, 10**5), (3, 10**4), (4, 2000)):
            few, many = (partial(function, generate("concave", m, d), REF) for m in (n, 10 * n))
            time, memory = time_of(many) / time_of(few), peak_bytes(many) / peak_bytes(few)
            yield {"call": function.__name__, "d": d, "n": n, "time": time, "memory": memory}
    for d in (2, 3):
        time = update_seconds("concave", 10**5, d) / update_seconds("concave", 10**4, d)
        yield {"call": "Archive update", "d": d, "n": 10**4, "time": time, "memory": None}


@benchmark
def crossovers() -> Rows:
    """The algorithms among which the default chooses, at the sizes where each takes over."""
    for n, d in ((20, 5), (100, 5), (1000, 5), (500, 6), (20, 8), (100, 8), (30, 10), (20, 12)):
        for shape in SHAPES:
            call = partial(hv.hypervolume, generate(shape, n, d), REF)
            names = ("wfg", "qhv-ii", "hbda-ni")
            times = {name: time_of(partial(call, algorithm=name), 0.01) for name in names}
            yield {"front": shape, "n": n, "d": d} | times
    for n, d in ((20, 5), (50, 5), (200, 5), (12, 8), (30, 8)):
        points = generate("concave", n, d)
        every = time_of(partial(hv.contributions, points, REF), 0.01)
        least = time_of(partial(hv.least_contributor, points, REF, algorithm="iwfg"), 0.01)
        yield {"n": n, "d": d, "all contributions": every, "iwfg": least}
