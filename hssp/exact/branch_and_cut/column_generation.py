"""Column generation at the root, for a front with too many points for a column each.

Only promising points have a column. The cuts still have a term for every point, so the safe bound
holds for the whole front, and the reduced costs tell which points to bring in next.
"""

import numpy as np

from hssp.exact.branch_and_cut.core import FREE, States, region_count
from hssp.exact.branch_and_cut.cuts.regions import neighbourhoods, regions_of
from hssp.exact.branch_and_cut.lp.basis import AT_LOWER
from hssp.exact.branch_and_cut.lp.relaxation import Capacity, Relaxation, lp_unit, stabilised
from hssp.exact.branch_and_cut.lp.safe_bound import safe_bound
from hssp.exact.branch_and_cut.params import ColumnParams
from hssp.problem.incumbent import Incumbent
from hssp.runtime.dtypes import Floats, Ints


def restricted_master(
    incumbent: Incumbent, state: States, params: ColumnParams
) -> "RestrictedMaster | None":
    """Return the LP on the incumbent's columns, or None if the front is too large even for that."""
    problem, k, rows = incumbent.problem, incumbent.problem.k, np.flatnonzero(state)
    count = min(region_count(len(rows), k), params.max_regions)
    columns = min(int(np.count_nonzero(state == FREE)), 10 * k + 200)
    capacity = Capacity(min(columns, 3 * k) + 3 * count, columns, age_limit=2)
    if capacity.rows * columns > params.max_entries or len(rows) > params.max_points:
        return None
    regions, unit = regions_of(problem.points[rows], count), lp_unit(incumbent.value, k)
    lp = Relaxation(regions, k, capacity, unit, incumbent.budget.stop)
    lp.lower[state[rows] == 1] = 1
    return RestrictedMaster(lp, rows, np.flatnonzero(np.isin(rows, incumbent.rows)))


class RestrictedMaster:
    """The LP's points are the problem's `rows`, and its bounds on them show what it has fixed."""

    def __init__(self, lp: Relaxation, rows: Ints, chosen: Ints) -> None:
        self.lp, self.rows, self.converged = lp, rows, False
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
        reduced_cost = duals.coefficient - duals.of_limit[0]
        free = duals.coefficient[lp.lower < lp.upper]
        places = lp.k - np.count_nonzero(lp.lower)
        if 0 < places <= len(free):
            duals.of_limit[0] = np.partition(free, -places)[-places]
        bound = safe_bound(lp.cuts, lp.limits, duals, lp.lower, lp.upper, lp.k)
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
