"""The workers that improve the subset by swaps."""

import math

import numpy as np

from hssp.heuristics.local_search.swaps import SwapSearch, improve
from hssp.portfolio import crossovers
from hssp.portfolio.bounding import Cells
from hssp.portfolio.workers import Shared, Worker
from hssp.runtime.dtypes import Floats, Ints
from hssp.tolerances import VOLUME_ROUNDING


class _Swapping(Worker):
    name = "local-search"

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self.is_finished = not shared.can_swap
        self._found = self.incumbent.rows, 0.0

    def _note(self, rows: Ints, value: float) -> None:
        self._found = rows, value
        if value > self.incumbent.value:
            # The problem remembers the volume, so it is measured here and not between rounds.
            self.problem.volume(rows, self.budget.stop)

    def publish(self) -> None:
        self.incumbent.offer(*self._found, self.name)


class Kicks(_Swapping):
    """In each step, a descent from the incumbent and so many perturbations.

    Given a `share` of the time, it takes one step only.
    """

    def __init__(self, shared: Shared, kicks: int, share: float | None = None) -> None:
        super().__init__(shared)
        self._kicks, self._share, self._seed = kicks, share, self.budget.seed

    def step(self) -> None:
        self._seed += self._share is None
        with self.budget.child((self._share or 1.0) * self.budget.remaining) as part:
            self._note(*improve(self.problem, self.incumbent.rows, part, self._kicks, self._seed))
        self.is_finished = self._share is not None


class Swaps(_Swapping):
    """The swap search beside the cell bound, which in each round does as much work as that.

    In many objectives a swap is dear and the LP's support is small, so some searches keep to that
    support. `whole` is the search among all points.
    """

    def __init__(self, shared: Shared, cells: Cells) -> None:
        super().__init__(shared)
        self._cells, self._slices, self._supports = cells, 0, 0
        self._on_support: tuple[SwapSearch, Ints] | None = None
        self._measuring_work, self._is_tree_first = 0.0, False
        if self.is_finished:
            return
        self.whole, self._start_value = self._search_from(self.incumbent.rows), self.incumbent.value
        self.whole.fill(self.params.min_slice)
        if work := crossovers.tree_first_work(self.problem, self.budget.gap, self.params):
            self._is_tree_first = self.whole.fill(work - self.params.min_slice)
        self._measuring_work = self.whole.fill_work or math.inf

    @property
    def cell_allowance(self) -> float:
        """The work that the cell bound may take, which depends on how dear a subset's volume is."""
        if self._is_tree_first:
            return 0.0
        size, gap = self.shared.fixings.lp_size, self.budget.gap
        return crossovers.cell_allowance(self.problem, size, self._measuring_work, gap, self.params)

    def step(self) -> None:
        params, (rows, x, work) = self.params, self._cells.last_round
        work *= params.slice_growth
        self._slices += 1
        if self._on_support is not None:
            if self._on_support[0].has_descended:
                self._on_support = None
        elif self.problem.d > 4 and (
            self.whole.has_descended or (work > params.long_slice and not self._supports)
        ):
            self._on_support = self._search_support(rows, x)
        search, among = self._on_support or (self.catch_up(), None)
        search.resume(max(work, params.min_slice))
        self._measuring_work = min(self._measuring_work, self.whole.fill_work or math.inf)
        self._note(search.rows if among is None else among[search.rows], search.value)

    def catch_up(self) -> SwapSearch:
        """Return the search among all points, begun anew if another worker has overtaken it."""
        incumbent = self.incumbent
        if incumbent.value > max(self.whole.value, self._start_value) * (1 + VOLUME_ROUNDING):
            self.whole, self._start_value = self._search_from(incumbent.rows), incumbent.value
        return self.whole

    def _search_support(self, rows: Ints, x: Floats) -> tuple[SwapSearch, Ints]:
        """Start from the incumbent and from the rounded x in turn."""
        self._supports += 1
        start = self.incumbent.rows
        if self._supports % 2 == 0:
            start = self.problem.with_kept(rows[np.argsort(-x, kind="stable")[: len(start)]])
        among = np.union1d(rows[x > 0], start)
        if len(among) == len(start):
            among = np.arange(self.problem.n)
        return self._search_from(np.searchsorted(among, start), among), among

    def _search_from(self, start: Ints, among: Ints | None = None) -> SwapSearch:
        problem = self.problem if among is None else self.problem.restricted_to(among)
        return SwapSearch(problem, start, self.budget.stop, self.budget.seed + self._slices, True)


class Descent(_Swapping):
    """The swap search to its first local optimum, from which an exact engine then starts."""

    def __init__(self, shared: Shared, swaps: Swaps) -> None:
        super().__init__(shared)
        self._swaps = swaps

    def step(self) -> None:
        search = self._swaps.catch_up()
        search.fill(math.inf)
        search.settle()
        self._found, self.is_finished = (search.rows, search.value), True
