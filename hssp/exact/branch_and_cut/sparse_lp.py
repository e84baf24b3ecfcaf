"""The root bound of a front too wide for the dense tableau, from one warm, sparse HiGHS LP.

Only promising points have a column. The cuts still have a term for every point, so the safe bound
holds for the whole front and tells which points to bring in next.
"""

from typing import Any

import highspy
import numpy as np

from hssp.arrays import Floats, Ints
from hssp.budget import Budget
from hssp.exact.branch_and_cut.bound import average_cuts, new_certificate, safe_bound
from hssp.exact.branch_and_cut.cuts import copy_cuts, no_cuts
from hssp.exact.branch_and_cut.regions import Regions, neighbourhoods
from hssp.exact.branch_and_cut.relaxation import blend
from hssp.exact.branch_and_cut.separation import COVERED, TWICE_COVERED, new_splitter, separate
from hssp.exact.branch_and_cut.tuning import T

_SLICE_SECONDS = 0.1


class SparseLP:
    """The LP's columns are the regions and then `points`; its rows the count and then the cuts."""

    def __init__(self, regions: Regions, k: int, x: Floats, unit: float, budget: Budget) -> None:
        n, m = len(regions.points), len(regions.low)
        self.regions, self.k, self.unit, self.budget = regions, k, unit, budget
        self.lower, self.upper = np.zeros(n), np.ones(n)
        self.x, self.centre = x, x.copy()
        self.neighbourhood = neighbourhoods(regions.points, min(n, int(T.hoods * k) + 16))
        self.splitter = new_splitter(regions)
        room = 12 * m
        self.cuts = no_cuts(room, min(12 * len(regions.members), 3 * 10**7))
        self.certificate = new_certificate(room, m, n)
        self.points, self.idle = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self.age = np.zeros(0, np.int64)
        self.highs: Any = highspy.Highs()
        for name, value in [("output_flag", False), ("presolve", "off"), *T.highs]:
            self.highs.setOptionValue(name, value)
        self.highs.addVars(m, np.zeros(m), np.full(m, np.inf))
        self.highs.changeColsCost(m, np.arange(m, dtype=np.int32), -np.ones(m))
        self.highs.addRow(0, k, 0, np.zeros(0, np.int32), np.zeros(0))
        for level in (TWICE_COVERED, COVERED):
            self._add_cuts(x, level, np.full(m, np.inf))
        self._add_points(np.flatnonzero(x))
        self.converged = False

    def advance(self) -> float:
        """Solve, and renew the cuts and columns. Return a safe bound, which `certificate` backs."""
        m = len(self.regions.low)
        if not self._solve():
            self.converged = True
            return np.inf
        solution = self.highs.getSolution()
        values, duals = np.array(solution.col_value), -np.array(solution.row_dual)
        self.x = np.zeros(len(self.x))
        self.x[self.points] = values[m:].clip(0, 1)
        bound = self._certify(duals[1:])
        worth = self.certificate.worth
        self.objective = values[:m].sum() * self.unit
        if self.budget.expired:
            return bound
        self._retire(duals[1:] > 0, worth[self.points] < duals[0] * self.unit * (1 - T.idle_margin))
        self.centre = T.wide_alpha * self.x + (1 - T.wide_alpha) * self.centre
        self.centre[self.centre < T.faint] = 0
        ceiling = (values[:m] - 1e-5) * self.unit
        cuts = self._add_cuts(self.centre, COVERED, ceiling) or self._add_cuts(self.x, COVERED, ceiling)
        points = self._add_points(self._promising(worth - duals[0] * self.unit * (1 + 1e-6)))
        self.converged = not cuts and not points
        return bound

    def _solve(self) -> bool:
        """Run in slices, since HiGHS cannot see the flag. Tell whether it has duals to show."""
        while not self.budget.expired:
            self.highs.setOptionValue("time_limit", self.highs.getRunTime() + _SLICE_SECONDS)
            self.highs.run()
            if self.highs.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
                return self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return False

    def _certify(self, multipliers: Floats) -> float:
        certificate = self.certificate
        certificate.multiplier[: len(multipliers)] = multipliers
        average_cuts(self.cuts, certificate)
        certificate.price[0] = np.partition(certificate.worth, -self.k)[-self.k]
        return safe_bound(self.cuts, certificate, self.lower, self.upper, self.k)

    def _promising(self, profit: Floats) -> Ints:
        """Return the most profitable point of each neighbourhood that has no column yet."""
        profit[self.points] = 0
        order = np.flatnonzero(profit > 0)
        order = order[np.argsort(-profit[order], kind="stable")]
        return order[np.unique(self.neighbourhood[order], return_index=True)[1]]

    def _retire(self, binding: Any, losing: Any) -> None:
        """Delete the cuts and columns that have been of no use for some rounds."""
        self.age = np.where(binding, 0, self.age + 1)
        basis = self.highs.getBasis()
        slack = np.array([int(s) for s in basis.row_status[1:]]) == int(highspy.HighsBasisStatus.kBasic)
        old = (self.age > T.wide_patience) & slack
        self.highs.deleteRows(int(old.sum()), (1 + np.flatnonzero(old)).astype(np.int32))
        copy_cuts(self.cuts, np.flatnonzero(~old), np.full(len(self.x), -1.0), self.cuts)
        self.age = self.age[~old]
        self.idle = np.where(losing & (self.x[self.points] == 0), self.idle + 1, 0)
        old = self.idle > T.wide_idle
        columns = len(self.regions.low) + np.flatnonzero(old)
        self.highs.deleteCols(len(columns), columns.astype(np.int32))
        self.points, self.idle = self.points[~old], self.idle[~old]

    def _add_cuts(self, probe: Floats, level: float, ceiling: Floats) -> int:
        cuts, first = self.cuts, int(self.cuts.count[0])
        separate(self.regions, self.splitter, self.lower, self.upper, probe, level, self.x, ceiling, cuts, self.budget.stop)
        new = np.arange(first, cuts.count[0])
        cut, column, entry = self._entries(first, self.points)
        row, order = _grouped(np.concatenate([new, cut]) - first, len(new))
        column = np.concatenate([cuts.region[new], column + len(self.regions.low)])
        entry = np.concatenate([np.ones(len(new)), entry])
        limits = np.full(len(new), -np.inf), cuts.constant[new] / self.unit
        self.highs.addRows(len(new), *limits, len(entry), row, column[order].astype(np.int32), entry[order])
        self.age = np.concatenate([self.age, np.zeros_like(new)])
        return len(new)

    def _add_points(self, points: Ints) -> int:
        count = len(points)
        cut, column, entry = self._entries(0, points)
        start, order = _grouped(np.concatenate([np.arange(count), column]), count)
        row = np.concatenate([np.zeros(count), cut + 1])[order].astype(np.int32)
        entry = np.concatenate([np.ones(count), entry])[order]
        self.highs.addCols(count, np.zeros(count), np.zeros(count), np.ones(count), len(entry), start, row, entry)
        self.points = np.concatenate([self.points, points])
        self.idle = np.concatenate([self.idle, np.zeros_like(points)])
        return count

    def _entries(self, first: int, points: Ints) -> tuple[Ints, Ints, Floats]:
        """Return (cut, position in `points`, LP entry) for the terms of the cuts from `first` on."""
        cuts, position = self.cuts, np.full(len(self.x), -1, np.int32)
        position[points] = np.arange(len(points))
        start = cuts.start[: cuts.count[0] + 1]
        terms = start[first] + np.flatnonzero(position[cuts.point[start[first] : start[-1]]] >= 0)
        cut = np.searchsorted(start, terms, side="right") - 1
        return cut, position[cuts.point[terms]], -cuts.coefficient[terms] / self.unit


def _grouped(group: Ints, count: int) -> tuple[Any, Ints]:
    """Return where each group starts once sorted, and the order that sorts."""
    order = np.argsort(group, kind="stable")
    return np.searchsorted(group[order], np.arange(count)).astype(np.int32), order
