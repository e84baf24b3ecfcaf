"""Fixing points before the tree: those that every better subset holds, and those that none does."""

import numpy as np

from hssp.exact.branch_and_cut.core import FREE, States, lp_size
from hssp.heuristics.bounds import less_least_losses
from hssp.problem.incumbent import Incumbent
from hssp.runtime.dtypes import Bools, Ints


class Fixings:
    """What is known of the subsets that are better than the incumbent.

    Only subsets that are no better are ruled out, so no bound has to be kept for them.
    """

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, problem = incumbent, incumbent.problem
        self._is_possible = np.ones(problem.n, bool)
        # For each point, a bound on the subsets that lack it.
        self._bounds_without = np.full(problem.n, np.inf)
        self._bounds_without[problem.kept] = -np.inf
        self._state: States | None = None
        self._value = 0.0

    @property
    def state(self) -> States:
        if self._state is None or self._value != self._incumbent.value:
            self._value = self._incumbent.value
            self._state = np.where(self._is_needed(), 1, FREE * self._is_possible).astype(np.int8)
        return self._state

    @property
    def candidates(self) -> Ints:
        """The points that are left, together with those of the incumbent."""
        is_left = self._is_possible.copy()
        is_left[self._incumbent.rows] = True
        return np.flatnonzero(is_left)

    @property
    def lp_size(self) -> int:
        return lp_size(self.state, self._incumbent.problem.k)

    @property
    def free_share(self) -> float:
        return np.count_nonzero(self.state == FREE) / len(self.state)

    def _is_needed(self) -> Bools:
        return self._bounds_without < self._incumbent.value

    def fix(self, possible: Ints, needed: Ints, source: str) -> None:
        """Drop all but the `possible` points. If no subset is left, the incumbent is optimal."""
        is_possible = np.zeros_like(self._is_possible)
        is_possible[possible] = True
        self._is_possible &= is_possible
        self._bounds_without[needed], self._state = -np.inf, None
        incumbent, is_needed = self._incumbent, self._is_needed()
        if (is_needed > self._is_possible).any() or is_needed.sum() > incumbent.problem.k:
            incumbent.update_bound(incumbent.value, source)

    def fix_by_losses(self, source: str) -> None:
        """Bound by the contributions, since discarding points loses at least the sum of theirs."""
        from hssp.hv.measure import exclusive_volumes

        incumbent = self._incumbent
        problem, stop = incumbent.problem, incumbent.budget.stop
        losses = exclusive_volumes(problem.points, problem.ref, stop)
        whole = problem.volume(np.arange(problem.n), stop)
        if stop[0]:
            return
        losses[problem.kept] = np.inf
        bound = float(less_least_losses(whole, losses, np.array([problem.k]))[0])
        discarded, kept = np.split(np.argsort(losses, kind="stable"), [problem.n - problem.k])
        incumbent.update_bound(bound, source)
        if not incumbent.done:
            incumbent.offer(kept, np.inf, "branch-and-cut")
        self._bounds_without, self._state = bound + losses[discarded[-1]] - losses, None
