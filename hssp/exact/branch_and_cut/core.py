"""The part of a problem that is left to search once some points are fixed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hssp.exact.branch_and_cut.cuts.pool import CutPool, empty_pool
from hssp.exact.branch_and_cut.cuts.regions import Regions, regions_of
from hssp.exact.branch_and_cut.cuts.separation import new_splitter, separate
from hssp.geometry.summation import EPSILON
from hssp.problem.limits import Limits
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.stop_flag import Flag

#: For each point: 0 if it is left out, 1 if it is chosen, or FREE.
States = NDArray[np.int8]
FREE = 2

_MAX_MEMBERSHIP_TESTS = 10**8


class Core(NamedTuple):
    """Choose `k` of `regions.points`, which are the problem's `rows`, to add to `always`.

    Under `limits`, which are those that the points can still break, `always` is empty.
    """

    regions: Regions
    state: States
    k: int
    rows: Ints
    always: Ints
    limits: Limits | None = None

    def whole_subset(self, chosen: Ints) -> Ints:
        return np.concatenate([self.always, self.rows[chosen]])


def states(lower: Floats, upper: Floats) -> States:
    return np.where(lower < upper, FREE, lower).astype(np.int8)


def region_count(n: int, k: int) -> int:
    return max(1, min(n, max(32, 4 * k), _MAX_MEMBERSHIP_TESTS // n))


def lp_size(state: States, k: int) -> int:
    """Return the free points times about the number of regions in which they matter."""
    free = int(np.count_nonzero(state == FREE))
    return free * min(region_count(int(np.count_nonzero(state)), k), max(free, 32))


def core_of(problem: Problem, state: States, stop: Flag) -> Core:
    """Drop the points left out, and the regions in which no choice changes the volume."""
    rows = np.flatnonzero(state)
    regions = regions_of(problem.points[rows], region_count(len(rows), problem.k))
    core = Core(regions, state[rows], problem.k, rows, rows[:0])
    if problem.limits:
        core = core._replace(limits=problem.limits.restricted_to(rows).binding(problem.k))
    if not (state == 1).any():
        return core
    cuts = _cuts_at_fixed_points(core, stop)
    live = np.diff(cuts.start) > 0
    return core if stop[0] or not live.any() else _restricted(core, live, cuts.constant)


def _cuts_at_fixed_points(core: Core, stop: Flag) -> CutPool:
    """A region's cut has a term for each free point that can still add volume there."""
    regions = core.regions
    n, m = len(core.rows), len(regions.low)
    lower, x = (core.state == 1).astype(float), np.zeros(n)
    cuts = empty_pool(m, len(regions.members) + 1)
    separate(
        regions, new_splitter(regions), lower, np.ones(n), x, 1.0, x, np.full(m, np.inf), cuts, stop
    )
    return cuts


def _restricted(core: Core, live: NDArray[np.bool_], covered: Floats) -> Core:
    regions, sizes = core.regions, np.diff(core.regions.start)
    members = regions.members[np.repeat(live, sizes)]
    needed = (core.state == FREE) | (core.limits is not None)
    needed[members] = True
    smaller = Regions(
        regions.points[needed],
        regions.low[live],
        regions.high[live],
        np.concatenate([[0], sizes[live].cumsum()]),
        (needed.cumsum() - 1)[members],
        float(covered[~live].sum() * (1 + len(live) * EPSILON)),
    )
    always = core.rows[~needed]
    k = core.k - len(always)
    return Core(smaller, core.state[needed], k, core.rows[needed], always, core.limits)
