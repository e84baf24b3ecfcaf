"""One thread's LP: the tableau with its cuts, reused from node to node."""

from typing import NamedTuple

import numpy as np

from hssp.arrays import Floats
from hssp.exact.branch_and_cut import loading, simplex
from hssp.exact.branch_and_cut.bound import fix_points, new_certificate, safe_bound
from hssp.exact.branch_and_cut.cuts import Cuts, copy_cuts, no_cuts
from hssp.exact.branch_and_cut.loading import AT_FLOOR, BASIC, KEY, Roles, Solution
from hssp.exact.branch_and_cut.regions import Regions
from hssp.exact.branch_and_cut.separation import new_splitter, separate
from hssp.exact.branch_and_cut.tableau import PIVOTS, new_tableau
from hssp.stopping import Flag
from hssp.exact.branch_and_cut.tuning import T

COVERED = 1 - 1e-7


class WarmStart(NamedTuple):
    """A node's cuts and basis, which its children start from."""

    cuts: Cuts
    role: Roles

    @property
    def bytes(self) -> int:
        return sum(array.nbytes for array in self.cuts) + self.role.nbytes


class Relaxation:
    """`lower` and `upper` are the bounds of the node at hand; `unit` is the LP's unit of volume."""

    def __init__(self, regions: Regions, k: int, columns: int, unit: float, stop: Flag) -> None:
        n, m = len(regions.points), len(regions.low)
        self.regions, self.k, self.unit, self.stop = regions, k, unit, stop
        self.n = n
        rows = tableau_rows(columns, m)
        self.lp = new_tableau(rows, columns, m)
        self.trial = new_tableau(rows, columns, m, self.lp.entries)
        self.ratios = simplex.new_ratios(columns, m)
        self.splitter = new_splitter(regions)
        room = rows + 4 * m
        self.cuts = no_cuts(room, room * int(np.diff(regions.start).max()) + 1)
        self.certificate = new_certificate(room, m, n)
        role = np.zeros(n + 1 + room, np.int8)
        self.solution = Solution(np.zeros(n), np.zeros(m), role, np.zeros(n, np.int64), np.zeros(n))
        self.lower, self.upper = np.zeros(n), np.ones(n)
        self._unsettled, self._every_cut = np.full(n, -1.0), np.arange(room)

    @property
    def pivots(self) -> int:
        return int(self.lp.size[PIVOTS] + self.trial.size[PIVOTS])

    def start_cold(self, x: Floats) -> None:
        """Start from the cuts at x: one that counts a weight of 1 as covered, one that does not."""
        m, role = len(self.regions.low), self.solution.role
        self.cuts.count[0] = 0
        for level in (2 - COVERED, COVERED):
            self._separate(x, level, np.full(m, np.inf))
        role[: self.n + 1 + m], role[self.n + 1 :] = AT_FLOOR, BASIC
        role[self.n], role[self.n + 1 : self.n + 1 + m] = BASIC, KEY
        if not self.stop[0]:
            self._load()

    def start_warm(self, start: WarmStart) -> None:
        copy_cuts(start.cuts, self._every_cut[: start.cuts.count[0]], self._unsettled, self.cuts)
        self.solution.role[: len(start.role)] = start.role
        self._load()

    def _load(self) -> None:
        lp, cuts, solution = self.lp, self.cuts, self.solution
        loading.load_basis(lp, cuts, solution, self.lower, self.upper, self.k, self.unit, self.stop)
        loading.read_solution(lp, cuts, solution, T.patience)
        loading.add_cuts(lp, cuts, 0, solution, self.unit)

    def warm_start(self) -> WarmStart:
        """Return the present cuts and basis, without what fixed points have settled."""
        n, role, count = self.n, self.solution.role, self.cuts.count[0]
        kept = np.flatnonzero(role[n + 1 : n + 1 + count])
        settled = np.where((self.lower < self.upper) | (role[:n] == BASIC), -1.0, self.lower)
        cuts = no_cuts(len(kept), int((self.cuts.start[kept + 1] - self.cuts.start[kept]).sum()))
        copy_cuts(self.cuts, kept, settled, cuts)
        return WarmStart(cuts, np.concatenate([role[: n + 1], role[n + 1 + kept]]))

    def solve(self, cutoff: float) -> float:
        """Optimise, stopping early at the cutoff, and return the safe bound."""
        most_pivots = 10 * len(self.solution.role)
        simplex.optimise(self.lp, self.ratios, cutoff * (1 - 1e-11) / self.unit, most_pivots, self.stop)
        simplex.read_multipliers(self.lp, self.certificate, self.cuts.count[0], self.unit)
        loading.read_solution(self.lp, self.cuts, self.solution, T.patience)
        return safe_bound(self.cuts, self.certificate, self.lower, self.upper, self.k)

    def fix(self, bound: float, cutoff: float) -> float:
        """Fix points by the last solve's certificate, and return a bound on what is discarded."""
        discarded = fix_points(self.certificate, bound, cutoff, self.lower, self.upper)
        self.apply_bounds()
        return discarded

    def apply_bounds(self) -> None:
        loading.apply_bounds(self.lp, self.solution, self.lower, self.upper)

    def cut(self, probe: Floats, tolerance: float) -> tuple[int, float]:
        """Add the cuts at `probe` that the solution breaks. Return their number, and its worth."""
        if self.cuts.count[0] + len(self.regions.low) >= len(self.cuts.region):
            self.start_warm(self.warm_start())
            loading.read_solution(self.lp, self.cuts, self.solution, T.patience + 1)
        first = int(self.cuts.count[0])
        allowed = self._separate(probe, COVERED, self.solution.volume - tolerance)
        self.solution.role[self.n + 1 + first :] = BASIC
        loading.add_cuts(self.lp, self.cuts, first, self.solution, self.unit)
        return int(self.cuts.count[0]) - first, allowed

    def _separate(self, probe: Floats, level: float, ceiling: Floats) -> float:
        x = self.solution.x
        return separate(
            self.regions, self.splitter, self.lower, self.upper, probe, level, x, ceiling, self.cuts, self.stop
        )  # fmt: skip


def tableau_rows(columns: int, regions: int) -> int:
    """Return room for the fractional points and the slack cuts of some rounds."""
    return min(columns, 4 * regions) + 6 * regions + 2
