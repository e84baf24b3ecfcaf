"""Column generation at the root, for a front with too many points for a column each.

Only promising points have a column. The cuts still have a term for every point, so the safe bound
holds for the whole front, and the reduced costs tell which points to bring in next. Local search
runs beside each round.
"""

import functools
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from hssp.exact.branch_and_cut.core import FREE, States, region_count, states
from hssp.exact.branch_and_cut.cuts.regions import neighbourhoods, regions_of
from hssp.exact.branch_and_cut.incumbent import Incumbent
from hssp.exact.branch_and_cut.lp.basis import AT_LOWER
from hssp.exact.branch_and_cut.lp.relaxation import Capacity, Relaxation, stabilised
from hssp.exact.branch_and_cut.lp.safe_bound import safe_bound
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.thread_pool import ThreadPool

# Each cut has a term for a share of all points.
_MAX_POINTS = 100_000
_MAX_REGIONS = 2000
_MAX_ENTRIES = 6 * 10**7
_MAX_ROUNDS = 100


def generate_columns(
    incumbent: Incumbent, state: States, pool: ThreadPool, counts: Counter[str]
) -> States:
    """Lower the bound until the LP has converged. Return the state with what that has fixed."""
    problem, stop, k = incumbent.problem, incumbent.budget.stop, incumbent.problem.k
    rows = np.flatnonzero(state)
    regions = min(region_count(len(rows), k), _MAX_REGIONS)
    columns = min(int(np.count_nonzero(state == FREE)), 10 * k + 200)
    capacity = Capacity(min(columns, 3 * k) + 3 * regions, columns, age_limit=2)
    if capacity.rows * columns > _MAX_ENTRIES or len(rows) > _MAX_POINTS:
        return state
    lp = Relaxation(regions_of(problem.points[rows], regions), k, capacity, incumbent.unit, stop)
    lp.lower[state[rows] == 1] = 1
    master = _RestrictedMaster(lp, np.flatnonzero(np.isin(rows, incumbent.rows)))
    for serial in range(1, _MAX_ROUNDS):
        if incumbent.done or master.converged:
            break
        jobs: list[Callable[[], Any]] = [
            functools.partial(master.advance, incumbent.value),
            functools.partial(incumbent.improved, incumbent.rows, min(2 * k, 400), serial),
        ]
        bound, found = pool.run(jobs)
        incumbent.offer(*found)
        incumbent.limit(bound)
    counts.update(lp.take_counts())
    state = state.copy()
    state[rows] = states(lp.lower, lp.upper)
    return state


class _RestrictedMaster:
    def __init__(self, lp: Relaxation, chosen: Ints) -> None:
        self.lp, self.converged = lp, False
        self.centre = np.zeros(lp.n)
        self.centre[chosen] = 1
        self.group = neighbourhoods(lp.regions.points, min(lp.n, 2 * lp.k + 16))
        lp.has_column[:] = self.centre - lp.lower * self.centre
        lp.start_cold(self.centre)

    def advance(self, value: float) -> float:
        """Solve, then renew the cuts and the columns. Return a safe bound."""
        lp, duals = self.lp, self.lp.duals
        lp.solve(0.0)
        # The LP's multiplier of the count knows only its own columns.
        reduced_cost = duals.coefficient - duals.of_count[0]
        free = duals.coefficient[lp.lower < lp.upper]
        places = lp.k - np.count_nonzero(lp.lower)
        if 0 < places <= len(free):
            duals.of_count[0] = np.partition(free, -places)[-places]
        bound = safe_bound(lp.cuts, duals, lp.lower, lp.upper, lp.k)
        if lp.stop[0] or bound <= value:
            return bound
        # What this discards is no better than the incumbent, so it needs no bound.
        lp.fix(bound, value)
        tolerance = 0.1 * (bound - value)
        self.centre = stabilised(self.centre, lp.solution.x)
        added, objective = lp.cut(self.centre, tolerance)
        if not added:
            added, objective = lp.cut(lp.solution.x, tolerance)
            self.converged = bound - objective < 0.05 * (bound - value)
        self._renew_columns(reduced_cost)
        return bound

    def _renew_columns(self, reduced_cost: Floats) -> None:
        """Bring in each neighbourhood's point of best reduced cost, in place of the worst."""
        lp = self.lp
        new = np.flatnonzero((reduced_cost > 0) & (lp.has_column == 0) & (lp.lower < lp.upper))
        new = new[np.argsort(-reduced_cost[new], kind="stable")]
        new = new[np.sort(np.unique(self.group[new], return_index=True)[1])]
        resting = np.flatnonzero((lp.has_column > 0) & (lp.solution.status[: lp.n] == AT_LOWER))
        resting = resting[
            np.argsort(reduced_cost[resting] - (lp.upper[resting] == 0) * 1e100, kind="stable")
        ]
        lacking = len(new) + np.count_nonzero(lp.has_column) - lp.capacity.columns
        lp.has_column[resting[: max(lacking, 0)]] = 0
        lp.has_column[new[: lp.capacity.columns - np.count_nonzero(lp.has_column)]] = 1
        lp.start_warm(lp.warm_start())
