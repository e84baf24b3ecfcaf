"""The swap search beside the cell bound, in slices of work.

In many objectives a swap is dear and the LP's support small, so some searches keep to that support.
"""

import math
from collections.abc import Callable

import numpy as np

from hssp.exact.branch_and_cut.incumbent import Incumbent
from hssp.heuristics.local_search.swaps import SwapSearch
from hssp.runtime.dtypes import Floats, Ints

#: Work is about in nanoseconds.
MIN_SLICE = 5 * 10**6
# Once slices are this long, the support no longer waits for the first descent among all points.
_LONG_SLICE = 3 * 10**8


class SwapTrack:
    """`whole` is the search among all points."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._slices, self._supports = incumbent, 0, 0
        self._measuring_work = math.inf
        self.whole = self._search_from(incumbent.rows)
        self._start_value = incumbent.value
        self._on_support: tuple[SwapSearch, Ints] | None = None

    @property
    def measuring_work(self) -> float:
        """The work of measuring k rows; infinity until a search has done that."""
        self._measuring_work = min(self._measuring_work, self.whole.fill_work or math.inf)
        return self._measuring_work

    def next_job(self, rows: Ints, x: Floats, work: float) -> Callable[[], tuple[Ints, float]]:
        """Return a job that finds rows and their volume. `x` is the LP's solution for `rows`."""
        incumbent, problem = self._incumbent, self._incumbent.problem
        self._slices += 1
        if self._on_support is not None:
            if self._on_support[0].has_descended:
                self._on_support = None
        elif problem.d > 4 and (
            self.whole.has_descended or (work > _LONG_SLICE and not self._supports)
        ):
            self._on_support = self._search_support(rows, x)
        is_behind = incumbent.value > max(self.whole.value, self._start_value) * (1 + 1e-12)
        if self._on_support is None and is_behind:
            self.whole, self._start_value = self._search_from(incumbent.rows), incumbent.value
        search, among = self._on_support or (self.whole, None)

        def job() -> tuple[Ints, float]:
            search.resume(max(work, MIN_SLICE))
            found = search.rows if among is None else among[search.rows]
            if search.value > incumbent.value:
                # The problem remembers the volume, which spares the other thread the wait.
                problem.volume(found, incumbent.budget.stop)
            return found, search.value

        return job

    def _search_support(self, rows: Ints, x: Floats) -> tuple[SwapSearch, Ints]:
        """Start from the incumbent and from the rounded x in turn."""
        self._supports += 1
        start = self._incumbent.rows
        if self._supports % 2 == 0:
            start = self._incumbent.problem.with_kept(
                rows[np.argsort(-x, kind="stable")[: len(start)]]
            )
        among = np.union1d(rows[x > 0], start)
        if len(among) == len(start):
            among = np.arange(self._incumbent.problem.n)
        return self._search_from(np.searchsorted(among, start), among), among

    def _search_from(self, start: Ints, among: Ints | None = None) -> SwapSearch:
        problem, budget = self._incumbent.problem, self._incumbent.budget
        if among is not None:
            problem = problem.restricted_to(among)
        return SwapSearch(problem, start, budget.stop, (budget.seed + self._slices) % 2**63, True)
