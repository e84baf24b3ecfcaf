"""The root of a wide front: the sparse LP tightens the bound while local search lifts the subset."""

import functools
from collections import Counter

import numpy as np

from hssp.arrays import Floats, Ints
from hssp.exact.branch_and_cut.bound import fix_points
from hssp.exact.branch_and_cut.core import States, region_count, states
from hssp.exact.branch_and_cut.crew import Crew
from hssp.exact.branch_and_cut.incumbent import Incumbent
from hssp.exact.branch_and_cut.regions import regions_of
from hssp.exact.branch_and_cut.sparse_lp import SparseLP
from hssp.exact.branch_and_cut.tuning import T
from hssp.hv.dominance import front_rows
from hssp.stopping import NEVER

# A larger front is rounded up to a grid, since each cut has a term for a share of all points.
MOST_POINTS = 100_000
_GRID_LEVELS = 320


def tighten_root(incumbent: Incumbent, state: States, crew: Crew, counts: Counter[str]) -> States:
    """Lower the bound until the LP has converged. Return the points that this lets us fix."""
    problem, budget, k = incumbent.problem, incumbent.budget, incumbent.problem.k
    points, chosen = problem.points, incumbent.rows
    if problem.n > MOST_POINTS:
        if problem.d > 3 or k > 1000:
            return state
        points, chosen = _on_grid(points, chosen)
    if len(points) <= k or incumbent.done:
        return state
    x = np.zeros(len(points))
    x[chosen] = 1
    regions = regions_of(points, region_count(len(points), k))
    lp = SparseLP(regions, k, x, 0.1 * incumbent.value / k**1.5, budget)
    bound = np.inf
    while not incumbent.done and not lp.converged:
        counts["lp_solves"] += 1
        search = functools.partial(incumbent.improved, incumbent.rows, T.wide_kicks * k, counts["lp_solves"])
        bound, found = crew.run([lp.advance, search])
        incumbent.offer(*found)
        incumbent.limit(bound)
        if T.v: print(f"{budget.elapsed:.2f} val {incumbent.value:.6f} bound {bound:.6f} obj {lp.objective:.6f} gap {1-incumbent.value/incumbent.bound:.5f} cols {len(lp.points)} supp {(lp.x>0).sum()} rows {lp.cuts.count[0]} terms {lp.cuts.start[lp.cuts.count[0]]} it {lp.highs.getInfo().simplex_iteration_count} t {lp.highs.getRunTime():.2f}")
    if points is not problem.points or bound == np.inf:
        return state
    lower, upper = (state == 1).astype(float), (state != 0).astype(float)
    fix_points(lp.certificate, bound, incumbent.value, lower, upper)
    return states(lower, upper)


def _on_grid(points: Floats, chosen: Ints) -> tuple[Floats, Ints]:
    """Return fewer points that dominate these, and so bound them; and some near the chosen."""
    step = 2.0 ** np.ceil(np.log2([-column.min() for column in points.T])) / 2**20
    step *= np.ceil([np.ptp(column) for column in points.T] / step / _GRID_LEVELS).clip(1)
    rounded = np.minimum(np.floor(points / step) * step, points)
    coarse = rounded[front_rows(rounded, NEVER)]
    return coarse, np.array([np.argmin(((coarse - p) / step).max(axis=1)) for p in points[chosen]])
