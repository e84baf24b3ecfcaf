"""The rounds of the cell bound: split cells, solve the LP on some points, price all of them."""

import math

import numpy as np

from hssp.exact.branch_and_cut.cell_bound.matrix import matrix_of
from hssp.exact.branch_and_cut.cell_bound.partition import new_partition, new_walk
from hssp.exact.branch_and_cut.cell_bound.pricing import Pricing, price
from hssp.exact.branch_and_cut.cell_bound.primal_dual import PricedLimits, approach_saddle_point
from hssp.exact.branch_and_cut.cell_bound.refinement import refine
from hssp.exact.branch_and_cut.params import CellParams
from hssp.heuristics.candidates import kd_order
from hssp.problem.limits import Limits
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.stop_flag import Flag
from hssp.tolerances import LOSS_TIES

# Past this, the box around all points is too near the end of float64, and there is no bound.
_MAX_VOLUME = 1e250
# About the nanoseconds of a round: at least, and for a cell, a block's objective, and a point.
_WORK_PER_ROUND, _WORK_PER_CELL, _WORK_PER_BLOCK, _WORK_PER_POINT = 10**6, 4000, 3, 60


class CellBound:
    """A bound that falls with each call of `advance`, towards that of the box-partition LP.

    `rows` are k good points, which cover `value`.

    Attributes
    ----------
    bound
        The best bound so far on the subsets that are better than those given to `advance`.
    rows, x
        The points that may be in such a subset, and the LP's solution for them.
    needed
        The points that are in every such subset.
    multiplier
        About what one more point would add.
    converged
        Whether further rounds will gain little.
    work
        About the nanoseconds that the last round took, as a repeatable count.
    """

    def __init__(
        self, problem: Problem, rows: Ints, value: float, stop: Flag, params: CellParams
    ) -> None:
        self._k, self._stop, self._kept, self._params = problem.k, stop, problem.kept, params
        self.rows = kd_order(problem.points, stop)
        self._points = problem.points.take(self.rows, axis=0)
        self._walk = new_walk(self._points)
        self.partition = new_partition(self._walk.corners.max(axis=1), params.max_cells)
        self._scores = problem.boxes()[self.rows]
        self.x = np.isin(self.rows, problem.with_kept(rows)).astype(float)
        self.needed = self.rows[:0]
        self._limits = problem.limits and problem.limits.binding(problem.k)
        self._relaxed = self._limits.relaxed() if self._limits else Limits.none(problem.n)
        self._limit_multipliers = np.zeros(len(self._relaxed.cap))
        # Under limits these points stay in every LP, so that it has a solution.
        self._anchors = rows if self._limits else rows[:0]
        self.is_in_range = math.prod(self.partition.extent.tolist()) < _MAX_VOLUME
        self.bound, self.converged, self.work = math.inf, not self.is_in_range, _WORK_PER_ROUND
        self.multiplier = value / problem.k ** min(1 + 1 / (problem.d - 1), 1.5) / 2
        self._tolerance = 0.01 * value / problem.k
        self._max_cells = min(200 * self._k, params.max_cells)

    @property
    def cells(self) -> int:
        return self.partition.cells

    def advance(self, value: float) -> None:
        """Do one round. A subset is known that covers `value`."""
        if not self.is_in_range:
            return
        cells, params = self.cells, self._params
        x = _gathered(self.x, params.min_splitting_x)
        support = np.flatnonzero(x)
        excess = refine(
            self.partition, self._points[support], x[support], self._tolerance, self._max_cells,
            self._stop,
        )  # fmt: skip
        if self._stop[0]:
            return
        entries = self._solve_lp()
        if self._stop[0]:
            return
        kept = self._kept_among(self.rows)
        limits = self._limits and self._limits.restricted_to(self.rows)
        pricing = price(
            self.partition, self._walk, len(self.rows), self._k, self._stop, kept, limits
        )
        if pricing is None:
            return
        self.bound = min(self.bound, pricing.bound)
        self._scores = pricing.reduced_costs if limits else pricing.coefficients
        self.multiplier = max(pricing.multiplier, self.multiplier / 4)
        self.work = _WORK_PER_CELL * self.cells + _WORK_PER_BLOCK * pricing.work * len(
            self._walk.sides
        )
        self.work += _WORK_PER_POINT * len(self.x) + _WORK_PER_ROUND
        lp_gap = pricing.bound - pricing.constant - float((pricing.coefficients * self.x).sum())
        room = int(min(params.max_cells, 0.9 * params.max_entries * self.cells / max(entries, 1)))
        self._max_cells = min(3 * self.cells + 200 * self._k, room)
        is_full = room < 1.05 * self.cells or excess <= 0
        # A round that gains nothing on a full partition is the end, whatever the gap.
        self.converged = (
            excess + lp_gap < params.convergence * (self.bound - value)
            or (is_full and pricing.bound > self.bound - 0.01 * lp_gap)
            or self._tolerance < LOSS_TIES * value
        )
        # Cells make every iteration dearer, so they wait while it is the LP that lags.
        share = (excess + 1e-300) / (excess + 3 * max(lp_gap, 0) + 1e-300)
        growth = 1 + (params.growth - 1) * share
        self._tolerance *= min(max((self.cells / cells / growth) ** 1.5, 0.25), 1.0)
        self._fix(pricing, value)

    def _solve_lp(self) -> int:
        """Move x and the duals, and return how many entries the matrix had."""
        partition, stop, params = self.partition, self._stop, self._params
        self.x = _gathered(self.x, params.min_x)
        columns = np.union1d(np.flatnonzero(self.x), self._promising())
        if len(self._anchors):
            columns = np.union1d(columns, np.flatnonzero(np.isin(self.rows, self._anchors)))
        x = self.x[columns]
        matrix = matrix_of(
            partition, self._points[columns], x, self.multiplier, params.max_entries, stop
        )
        duals, kept = partition.dual[matrix.cell], self._kept_among(self.rows[columns])
        priced = PricedLimits(
            self._relaxed.restricted_to(self.rows[columns]), self._limit_multipliers
        )
        moved, partition.dual[matrix.cell] = approach_saddle_point(
            matrix, x, duals, self._k, self.multiplier, params.iterations, stop, kept, priced
        )
        self.x[columns] = params.memory * x + (1 - params.memory) * moved
        return int(matrix.start[-1])

    def _kept_among(self, rows: Ints) -> Ints:
        return np.flatnonzero(np.isin(rows, self._kept)) if len(self._kept) else self._kept

    def _promising(self) -> Ints:
        """Return points with large coefficients, but few from one place, where they are alike."""
        n = len(self.x)
        size = max(1, n // (self._params.groups * self._k))
        scores = np.full(-(-n // size) * size, -np.inf)
        scores[:n] = np.where(self.x > 0, -np.inf, self._scores)
        best = scores.reshape(-1, size).argmax(axis=1) + np.arange(0, n, size)
        return best[np.argsort(-scores[best], kind="stable")[: self._params.new_columns * self._k]]

    def _fix(self, pricing: Pricing, value: float) -> None:
        """Fix points by their reduced costs. Dropping some must be worth a new walk."""
        is_fixed = pricing.bounds_otherwise() <= value
        is_low = pricing.reduced_costs < 0
        is_low[self._kept_among(self.rows)] = False
        self.needed = np.union1d(self.needed, self.rows[is_fixed & ~is_low])
        left = np.flatnonzero(~(is_fixed & is_low) | np.isin(self.rows, self._anchors))
        if len(left) < 0.97 * len(self.rows):
            self.rows, self.x, self._points = self.rows[left], self.x[left], self._points[left]
            self._scores, self._walk = self._scores[left], new_walk(self._points)


def _gathered(x: Floats, least: float) -> Floats:
    """Round small values to 0 or `least`, keeping the sum over any run of neighbours."""
    is_small = x < least
    steps = np.floor(np.cumsum(x * is_small) / least + 0.5)
    return np.where(is_small, least * np.diff(steps, prepend=0), x)
