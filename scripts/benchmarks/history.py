"""The volume of a run after each evaluation."""

import moocore
import numpy as np
from harness import REF, Rows, Seconds, benchmark, timed

import hssp

#: (n, d)
SIZES = [(10**5, 2), (10**5, 3), (10**4, 4), (2000, 5)]


@benchmark
def prefixes(families=("concave", "linear", "cliff", "degenerate"), samples=20) -> Rows:
    """Time hv.history on nondominated rows, beside moocore called on every prefix.

    Calling moocore n times would take up to an hour. So it measures the middle prefix of each of
    `samples` equal stretches of the run, and n times its mean time stands for the whole.
    """
    for n, d in SIZES:
        hssp.hv.history(hssp.instances.generate("linear", 50, d), REF)
        counts = (2 * np.arange(samples) + 1) * n // (2 * samples)
        for name, points in _runs(families, n, d):
            volumes, ours = timed(hssp.hv.history, points, REF)
            expected, times = np.transpose(
                [timed(moocore.hypervolume, points[:count], ref=REF) for count in counts]
            )
            theirs = Seconds(n * times.mean())
            yield {
                "n": n,
                "d": d,
                "run": name,
                "history": ours,
                "moocore": theirs,
                "times as fast": float(theirs / ours),
                "relative difference": f"{abs(volumes[counts - 1] / expected - 1).max():.0e}",
            }


def _runs(families, n, d):
    """Yield each family in random order, and the first also sorted by an objective."""
    for family in families:
        yield family, hssp.instances.generate(family, n, d)
    points = hssp.instances.generate(families[0], n, d)
    yield f"{families[0]}, sorted", points[points[:, -1].argsort()[::-1]]
