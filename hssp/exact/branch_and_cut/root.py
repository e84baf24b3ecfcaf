"""Before the tree: the cell bound on one thread and the swap search on another, in rounds.

The search gets as much work as the bound's round takes. Work is counted and not timed, so the
outcome is the same for any number of threads.
"""

import functools
import math
from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from hssp.exact.branch_and_cut.core import FREE, lp_size
from hssp.exact.branch_and_cut.incumbent import Incumbent
from hssp.exact.branch_and_cut.presolve import fix_by_losses
from hssp.exact.branch_and_cut.standby import QUICK, run_with_standby
from hssp.exact.branch_and_cut.swap_track import MIN_SLICE, SwapTrack
from hssp.heuristics.local_search.swaps import MAX_SWAPPED
from hssp.runtime.dtypes import Floats
from hssp.runtime.thread_pool import ThreadPool

if TYPE_CHECKING:
    from hssp.exact.branch_and_cut.cell_bound import CellBound

# Work is about in nanoseconds. The tree's root costs a multiple of its LP's size, and one of
# measuring the first subset that doubles with each objective. The cell bound may take a fraction of
# that, unless it is under the least work.
_WORK_PER_MEASURING, _WORK_PER_ENTRY, _MIN_WORK = 30, 400, 15 * 10**7
# With at most so many points for each one to choose, the LP's solution is nearly whole and its cuts
# are cheap. The tree then starts at once, if the first subset is measured within this work.
_TREE_FIRST = {3: 10**8, 4: MIN_SLICE}
# From this wanted gap on, the cell bound is likely to end the search by itself.
_NO_PROOF_WANTED = 1e-3
# About how much longer each round of the bound is than the last.
_GROWTH = 1.3


class Root:
    """`bounds_without` has, for each point, a bound on the subsets that lack it."""

    def __init__(
        self, incumbent: Incumbent, bounds_without: Floats, pool: ThreadPool, counts: Counter[str]
    ) -> None:
        self._incumbent, self._pool, self._counts = incumbent, pool, counts
        self._bounds_without = bounds_without
        self._cells: CellBound | None = None
        self._swaps: SwapTrack | None = None
        self._work, self._is_tree_first, self.standby_bound = 0, False, math.inf
        self.state = fix_by_losses(incumbent, bounds_without)
        if incumbent.problem.k > MAX_SWAPPED or incumbent.done:
            return
        self._swaps = SwapTrack(incumbent)
        problem, budget, search = incumbent.problem, incumbent.budget, self._swaps.whole
        search.fill(MIN_SLICE)
        if problem.d > 5 and budget.gap < _NO_PROOF_WANTED:
            work = _TREE_FIRST.get(max(math.ceil(problem.n / problem.k), 3))
            self._is_tree_first = work is not None and search.fill(work - MIN_SLICE)
        if self.is_overdue:
            _, self.standby_bound = run_with_standby([search.settle], problem, budget, pool, QUICK)
            incumbent.offer(search.rows, search.value)
            self.state = fix_by_losses(incumbent, bounds_without)

    @property
    def converged(self) -> bool:
        return self._cells is not None and self._cells.converged

    @property
    def is_overdue(self) -> bool:
        """Whether the bound has had its share of what the tree's root would take."""
        if self._is_tree_first:
            return True
        problem, swaps = self._incumbent.problem, self._swaps
        measuring = 0 if swaps is None else swaps.measuring_work
        share = _WORK_PER_MEASURING * 2 ** min(max(problem.d - 5, 0), 8) * measuring
        share += _WORK_PER_ENTRY * lp_size(self.state, problem.k)
        if problem.d > 4 and self._incumbent.budget.gap >= _NO_PROOF_WANTED:
            share *= 10
        return share <= max(self._work, _MIN_WORK)

    @property
    def has_fixed_many(self) -> bool:
        """Whether the gap is so small that an exact LP may well lead to a proof."""
        return bool(np.count_nonzero(self.state == FREE) < 0.5 * len(self.state))

    def run(self, until: Callable[[], bool]) -> None:
        """Do rounds until the condition holds or the search as a whole is done."""
        incumbent, problem = self._incumbent, self._incumbent.problem
        if incumbent.done or until():
            return
        from hssp.exact.branch_and_cut.cell_bound import CellBound

        if self._cells is None:
            self._cells = CellBound(problem, incumbent.rows, incumbent.value, incumbent.budget.stop)
        while not incumbent.done and not until():
            self._round(self._cells)

    def _round(self, cells: "CellBound") -> None:
        incumbent, swaps = self._incumbent, self._swaps
        jobs: list[Callable[[], Any]] = [functools.partial(cells.advance, incumbent.value)]
        if swaps is not None:
            jobs.append(swaps.next_job(cells.rows, cells.x, _GROWTH * cells.work))
        for rows, value in self._pool.run(jobs)[1:]:
            incumbent.offer(rows, value)
        incumbent.limit(cells.bound)
        self._work += cells.work
        self._counts["cells"] = cells.cells
        self._fix(cells)

    def _fix(self, cells: "CellBound") -> None:
        """Keep the points that every better subset holds, and drop those that none does."""
        incumbent = self._incumbent
        is_open = np.zeros(len(self.state), bool)
        is_open[cells.rows] = True
        is_needed = fix_by_losses(incumbent, self._bounds_without) == 1
        is_needed[cells.needed] = True
        self.state = np.where(is_needed, 1, FREE * is_open).astype(np.int8)
        if (is_needed & ~is_open).any() or np.count_nonzero(is_needed) > incumbent.problem.k:
            incumbent.limit(incumbent.value)
