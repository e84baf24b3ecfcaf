"""The search for the least count: one greedy run, then a bisection from each side."""

import math
from collections.abc import Callable

import numpy as np

from hssp.heuristics.greedy.incremental import greedy_for_each
from hssp.hv.sampling.estimate import Estimate
from hssp.portfolio.params import CountParams
from hssp.portfolio.selector import Selector
from hssp.problem.budget import Budget
from hssp.problem.measurement import measured_volume
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.dtypes import Ints
from hssp.tolerances import MIN_IMPROVEMENT, VOLUME_ROUNDING


class CountSearch:
    """The best subset so far has `count` rows, and none of fewer than `least` covers the share.

    Sizes are those of the problem. Only exact volumes and certain bounds enter `least`.
    """

    def __init__(
        self, problem: Problem, share: float, method: Selector, budget: Budget, params: CountParams
    ) -> None:
        self._problem, self._share, self._budget = problem, share, budget
        self._method, self._params = method, params
        self._bounds: dict[int, float] = {}
        self._order, self._too_many = problem.kept, math.inf
        self.solves = 0
        self.whole = self._measured(np.arange(problem.n), 1 / 4)
        self._best = method.select(problem.with_k(problem.n), budget)._replace(volume=self.whole)
        # A share such as 11/12 is not exact, and neither are two sums of the same volume.
        self._target = share * (self.whole.value + self.whole.error) * (1 - MIN_IMPROVEMENT)
        # The whole volume is surely at least this.
        self._floor = 0.0 if self.whole.error else self.whole.value

    @property
    def count(self) -> int:
        return len(self._best.rows)

    @property
    def least(self) -> int:
        problem = self._problem
        if self._share == 1 and problem.is_front:
            return problem.n
        needed = self._share * self._floor * (1 - MIN_IMPROVEMENT)
        refuted = [k for k, bound in self._bounds.items() if bound * (1 + VOLUME_ROUNDING) < needed]
        return max(max(refuted, default=0) + (problem.n > 0), len(problem.kept))

    def run(self, start: Ints) -> None:
        problem = self._problem
        if self.least < self.count and len(problem.kept):
            only_kept = self._method.select(problem.with_k(len(problem.kept)), self._budget)
            self._learn(problem.kept, only_kept)
        if self.least < self.count and problem.has_choice(len(start)):
            self._learn(start, Selection(start, math.inf, {}, method="start"))
        if self.least == self.count:
            return
        if not self._by_greedy_steps() and problem.d > 3:
            self._by_rays()
        elif self._method.resumes and problem.d > 2:
            self._lower_count(self._by_swaps)
            self._raise_bound()
        else:
            self._lower_count(lambda k: self._solve(k, 1 / 3))
        if not self._budget.expired and self._too_many > self.count:
            self._solve(self.count, 1.0, is_final=True)

    def selection(self) -> Selection:
        """Return the best subset, with the bound for its size."""
        if self._best.bound is PROVED:
            return self._best
        bounds = [bound for k, bound in self._bounds.items() if k >= self.count]
        return self._best._replace(bound=min(bounds, default=math.inf))

    def _by_greedy_steps(self) -> bool:
        """Make longer runs until one reaches the share. Tell whether time was enough for that."""
        problem, first, length = self._problem, len(self._problem.kept) + 1, self._params.first_run
        with self._budget.child(self._seconds(1 / 3), silent=True) as part:
            while first < problem.n and len(self._order) < self.count:
                last = min(first + length, problem.n - 1)
                steps = math.ceil(math.log(last / first, self._params.size_growth)) + 1
                ks = sorted({last, *np.geomspace(first, last, steps).round().astype(int).tolist()})
                selections = greedy_for_each(problem, ks, part)
                for k, selection in zip(ks, selections, strict=True):
                    self._note_bound(k, selection.upper)
                    if selection.volume is not None:
                        self._note_subset(selection._replace(stats={}, method="greedy"))
                self._order = max(self._order, selections[-1].rows, key=len)
                if len(selections[-1].rows) < last:
                    return self.count < problem.n
                if last == problem.n - 1:
                    break
                length *= self._params.run_growth
        return True

    def _by_rays(self) -> None:
        """Extend the greedy order on rays until it surely reaches the share, then cut it back."""
        from hssp.heuristics.sampled.completion import completed

        problem, budget = self._problem, self._budget

        def prefix(k: int) -> None:
            self._learn(self._order[:k], Selection(self._order[:k], math.inf, {}, method="sampled"))

        failed = len(self._order)
        while self.count == problem.n and len(self._order) < problem.n - 1 and not budget.expired:
            failed, k = (
                len(self._order),
                min(2 * len(self._order) + self._params.first_run, problem.n - 1),
            )
            with budget.child(self._seconds(1 / 8), silent=True) as part:
                self._order = problem.with_k(k).filled(
                    completed(problem.with_k(k), self._order, part)
                )
            prefix(k)
        self._lower_count(prefix, failed + 1)

    def _lower_count(self, attempt: Callable[[int], None], low: int = 0) -> None:
        """Bisect for the least size at which an attempt reaches the share."""
        while (low := max(low, self.least)) < self.count and not self._budget.expired:
            k = (low + self.count) // 2
            if self._problem.has_choice(k):
                attempt(k)
            low = k + 1 if self.count > k else low

    def _raise_bound(self) -> None:
        """Bisect for the largest size that can be refuted, with more time in each round."""
        for part in self._params.slices if self._budget.is_limited else (1.0,):
            undecided = self.count
            while (least := self.least) < min(undecided, self.count) and not self._budget.expired:
                is_last_round = part == 1.0 and self._budget.is_limited
                k = least if is_last_round else (least + min(undecided, self.count)) // 2
                if self._problem.has_choice(k):
                    self._solve(k, part)
                undecided = k if self.least <= k else undecided

    def _by_swaps(self, k: int) -> None:
        from hssp.heuristics.local_search.swaps import MAX_SWAPPED, improve

        rows = self._order[:k]
        if k <= MAX_SWAPPED:
            with self._budget.child(self._seconds(1 / 8), silent=True) as part:
                rows, _ = improve(self._problem.with_k(k), rows, part, kicks=0)
        self._learn(rows, Selection(rows, math.inf, {}, method="local-search"))

    def _solve(self, k: int, share_of_time: float, is_final: bool = False) -> None:
        """Run the caller's method. All but the final run end once the size is decided."""
        problem, budget = self._problem.with_k(k), self._budget
        if not problem.has_choice(k):
            return
        if self._method.resumes and is_final:
            problem = problem.with_start(self._best.rows, self._best.method or self._method.name)
        gap = budget.gap if is_final else 0.0
        with budget.child(share_of_time * budget.remaining, gap=gap, silent=not is_final) as part:
            part.target = math.inf if is_final else self._target
            selection = self._method.select(problem, part)
        if len(selection.rows) < k and part.expired:
            selection = selection._replace(method="sampled")
        self.solves += 1
        self._learn(problem.filled(selection.rows), selection)

    def _learn(self, rows: Ints, selection: Selection) -> None:
        """Take note of a selection's bound and, if they reach the share, of its filled rows."""
        volume = selection.volume if len(selection.rows) == len(rows) else None
        volume = volume or self._measured(rows, 1 / 8)
        if selection.bound is not PROVED:
            self._note_bound(len(rows), selection.bound)
        elif not volume.error:
            self._note_bound(len(rows), volume.value)
        self._note_subset(selection._replace(rows=rows, volume=volume))

    def _note_bound(self, k: int, bound: float) -> None:
        self._bounds[k] = min(bound, self._bounds.get(k, math.inf))

    def _note_subset(self, selection: Selection) -> None:
        value, error = selection.measured
        if not error:
            self._floor = max(self._floor, value) if self.whole.error else self._floor
        is_better = value >= self._best.measured.value * (1 - MIN_IMPROVEMENT)
        size = len(selection.rows)
        if value - error >= self._target and (
            size < self.count or (size == self.count and is_better)
        ):
            if size < self.count:
                self._budget.log(
                    "%d points from %s reach the share", size, selection.method or self._method.name
                )
            self._best = selection

    def _measured(self, rows: Ints, share_of_time: float) -> Estimate:
        seconds = self._seconds(share_of_time)
        exact_seconds = seconds if len(rows) < self._too_many else 0.0
        volume = measured_volume(self._problem, rows, exact_seconds, seconds / 2, self._budget)
        if volume.error and exact_seconds:
            self._too_many = len(rows) / 2
        return volume

    def _seconds(self, share: float) -> float:
        is_nominal = not self._budget.is_limited and self._method.name == "sampled"
        return share * (self._params.nominal_seconds if is_nominal else self._budget.remaining)
