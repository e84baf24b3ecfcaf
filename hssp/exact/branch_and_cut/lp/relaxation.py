"""One thread's LP: the tableau with its cuts, reused from node to node."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hssp.exact.branch_and_cut.cuts.pool import CutPool, copy_cuts, empty_pool
from hssp.exact.branch_and_cut.cuts.regions import Regions
from hssp.exact.branch_and_cut.cuts.separation import COVERED, TWICE_COVERED, new_splitter, separate
from hssp.exact.branch_and_cut.lp import basis, dual_simplex
from hssp.exact.branch_and_cut.lp.basis import AT_LOWER, BASIC, DROPPED, KEY, Solution, Statuses
from hssp.exact.branch_and_cut.lp.safe_bound import fix_by_reduced_costs, new_duals, safe_bound
from hssp.exact.branch_and_cut.lp.strong_branching import strong_branch
from hssp.exact.branch_and_cut.lp.tableau import new_tableau
from hssp.problem.limits import Limits
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.stop_flag import Flag
from hssp.tolerances import LP_ROUNDING

_MAX_TERMS = 2 * 10**7
# Only the regions that are furthest off get a cut: the others cost more pivots than they repay.
_MIN_VIOLATION = 1.5
# A warm start leaves out the cuts that have been slack for more solves than this.
_WARM_START_AGE = 2


class WarmStart(NamedTuple):
    """A node's cuts and basis, which its children start from."""

    cuts: CutPool
    status: Statuses

    @property
    def bytes(self) -> int:
        return sum(array.nbytes for array in self.cuts) + self.status.nbytes


class Capacity(NamedTuple):
    """A tableau's room, and the age, in solves, up to which it keeps a slack cut."""

    rows: int
    columns: int
    age_limit: int


def lp_unit(value: float, k: int) -> float:
    """Return about what the last of k points adds. As a unit, it keeps the LP's numbers near 1."""
    return 1.5 * value / k**1.5


def stabilised(centre: Floats, x: Floats) -> Floats:
    """Return the running average of LP solutions, less the small weights that slow separation."""
    centre = (centre + x) / 2
    centre[centre < 0.02] = 0
    return centre


class Relaxation:
    """`lower` and `upper` are the bounds of the node at hand; `unit` is the LP's unit of volume.

    The free points for which `has_column` is 1 must fit the `capacity`. Any `limits` are rows of
    the LP beside the count.
    """

    def __init__(
        self,
        regions: Regions,
        k: int,
        capacity: Capacity,
        unit: float,
        stop: Flag,
        limits: Limits | None = None,
    ) -> None:
        n, m = len(regions.points), len(regions.low)
        self.regions, self.n, self.m, self.k, self.unit, self.stop = regions, n, m, k, unit, stop
        self.capacity = capacity
        self.limits = limits.relaxed() if limits else Limits.none(n)
        self._first_cut = first_cut = n + 1 + len(self.limits.cap)
        rows, columns = capacity.rows + 2 + len(self.limits.cap), capacity.columns
        self.tableau = new_tableau(rows, columns, m, first_cut)
        self.trial = new_tableau(rows, columns, m, first_cut, self.tableau.entries)
        self.ratios = dual_simplex.new_ratio_test(columns, m)
        self.splitter = new_splitter(regions)
        room, members = 2 * rows + 4 * m, len(regions.members)
        self.cuts = empty_pool(room, max(2 * members, min(32 * members, _MAX_TERMS)) + 1)
        self.duals = new_duals(room, m, n, len(self.limits.cap))
        status = np.zeros(first_cut + room, np.int8)
        self.solution = Solution(
            np.zeros(n), np.zeros(m), status, np.zeros(n, np.int64), np.zeros(n)
        )
        self.lower, self.upper, self.has_column = np.zeros(n), np.ones(n), np.ones(n)
        self._unsettled, self._every_cut = np.full(n, -1.0), np.arange(room)
        self._counts: Counter[str] = Counter()

    def take_counts(self) -> Counter[str]:
        """Return the work done since the last call."""
        counts, self._counts = self._counts, Counter()
        for tableau in (self.tableau, self.trial):
            counts["pivots"] += int(tableau.size.pivots)
            tableau.size.pivots = 0
        return counts

    def start_cold(self, x: Floats) -> None:
        """Start from two cuts at x in each region: where it covers at all, and where twice."""
        n, m, status = self.n, self.m, self.solution.status
        self.cuts.count[0] = 0
        self.solution.x[:] = 0
        for level in (TWICE_COVERED, COVERED):
            self.separate(x, level, np.full(m, np.inf))
        status[:n], status[n:] = AT_LOWER, BASIC
        status[self._first_cut : self._first_cut + m] = KEY
        if not self.stop[0]:
            self._load()

    def start_warm(self, start: WarmStart) -> None:
        self._take_cuts(start)
        self.solution.status[: len(start.status)] = start.status
        self._load()

    def warm_start(self) -> WarmStart:
        """Return the present cuts and basis, without what fixed points have settled."""
        n, status, start = self.n, self.solution.status, self.cuts.start
        of_cuts = status[self._first_cut :][: self.cuts.count[0]]
        kept = np.flatnonzero((of_cuts != DROPPED) & (of_cuts <= BASIC + _WARM_START_AGE))
        settled = np.where((self.lower < self.upper) | (status[:n] == BASIC), -1.0, self.lower)
        cuts = empty_pool(len(kept), int((start[kept + 1] - start[kept]).sum()))
        copy_cuts(self.cuts, kept, settled, cuts)
        return WarmStart(cuts, np.concatenate([status[: self._first_cut], of_cuts[kept]]))

    def solve(self, cutoff: float) -> float:
        """Optimise, but no further than to the cutoff, and return the safe bound."""
        self._counts["lp_solves"] += 1
        max_pivots = 10 * len(self.solution.status)
        dual_simplex.optimise(
            self.tableau, self.ratios, _below(cutoff) / self.unit, max_pivots, self.stop
        )
        dual_simplex.read_duals(self.tableau, self.duals, self.cuts.count[0], self.unit)
        basis.read_solution(self.tableau, self.cuts, self.solution, self.capacity.age_limit)
        return safe_bound(self.cuts, self.limits, self.duals, self.lower, self.upper, self.k)

    def fix(self, bound: float, cutoff: float) -> float:
        """Fix points by their reduced costs, and return a bound on what that discards."""
        discarded = fix_by_reduced_costs(self.duals, bound, cutoff, self.lower, self.upper)
        self.apply_bounds()
        return discarded

    def apply_bounds(self) -> None:
        basis.apply_bounds(self.tableau, self.solution, self.lower, self.upper)

    def cut(self, at: Floats, tolerance: float) -> tuple[int, float]:
        """Add the cuts at `at` that the solution violates by more than the tolerance allows.

        Returns their number, and a bound on the solution's objective under all cuts.
        """
        count, region, _, start, point, _ = self.cuts
        if count[0] + self.m >= len(region) or start[count[0]] > 0.75 * len(point):
            self.start_warm(self.warm_start())
        first = int(self.cuts.count[0])
        least_violation = max(
            _MIN_VIOLATION * tolerance / self.m, dual_simplex.PRIMAL_TOLERANCE * self.unit
        )
        objective = self.separate(at, COVERED, self.solution.volume - least_violation)
        self.solution.status[self._first_cut + first :] = BASIC
        basis.add_cuts(self.tableau, self.cuts, first, self.solution, self.unit)
        return int(self.cuts.count[0]) - first, objective

    def separate(self, at: Floats, level: float, threshold: Floats) -> float:
        """List the cuts at the point `at` that are below the `threshold`, without loading them."""
        return separate(
            self.regions, self.splitter, self.lower, self.upper, at, level, self.solution.x,
            threshold, self.cuts, self.stop,
        )  # fmt: skip

    def fractional_points(self) -> Ints:
        x, status = self.solution.x, self.solution.status[: self.n]
        return np.flatnonzero((x * (1 - x) > 1e-6) & (self.lower < self.upper) & (status == BASIC))

    def strong_branch(self, points: Ints, cutoff: float, safely: bool = False) -> Floats:
        """Return bounds without and with fractional points, up to one that settles the node.

        Unless `safely`, only those up to the cutoff are safe.
        """
        bounds, rows = np.empty((len(points), 2)), -1 - self.solution.position[points]
        done = strong_branch(
            self.tableau, self.trial, self.ratios, self.cuts, self.limits, self.duals,
            self.lower, self.upper, self.k, self.unit, _below(cutoff),
            np.inf if safely else cutoff, points, rows, bounds,
        )  # fmt: skip
        self._counts["probes"] += done
        return bounds[:done]

    def checkpoint(self) -> Callable[[], None]:
        """Drop the old slack cuts, and return a function that brings the LP back to this state."""
        start, lp = self.warm_start(), self.tableau
        self.start_warm(start)
        size = lp.size.rows, lp.size.columns, lp.size.stride, lp.size.pending
        arrays: list[np.ndarray] = [
            lp.entries[: lp.size.rows * lp.size.stride], *lp.basic, *lp.nonbasic, lp.key,
            self.lower, self.upper, *self.solution,
        ]  # fmt: skip
        copies = [array.copy() for array in arrays]

        def restore() -> None:
            self._take_cuts(start)
            lp.size.rows, lp.size.columns, lp.size.stride, lp.size.pending = size
            for array, copy in zip(arrays, copies, strict=True):
                array[...] = copy

        return restore

    def _take_cuts(self, start: WarmStart) -> None:
        copy_cuts(start.cuts, self._every_cut[: start.cuts.count[0]], self._unsettled, self.cuts)

    def _load(self) -> None:
        tableau, cuts, solution, unit = self.tableau, self.cuts, self.solution, self.unit
        upper = np.maximum(self.upper * self.has_column, self.lower)
        basis.load_basis(
            tableau, cuts, self.limits, solution, self.lower, upper, self.k, unit, self.stop
        )
        basis.read_solution(tableau, cuts, solution, self.capacity.age_limit)
        basis.add_cuts(tableau, cuts, 0, solution, unit)


def _below(cutoff: float) -> float:
    """Return where the LP may stop, so that the safe bound is under the cutoff despite rounding."""
    return cutoff * (1 - LP_ROUNDING)
