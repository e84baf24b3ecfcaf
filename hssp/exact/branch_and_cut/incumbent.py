"""The best subset and the best bound so far."""

import math

from hssp.heuristics.local_search.swaps import MAX_SWAPPED, improve
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Ints

# The safe bound allows for its own rounding, so it cannot come closer to a volume than this.
_MIN_GAP = 2e-11
_SHARE_OF_GRACE = 0.3


class Incumbent:
    def __init__(self, problem: Problem, budget: Budget, rows: Ints, value: float) -> None:
        self.problem, self.budget = problem, budget
        self.rows, self.value, self.bound = rows, value, math.inf
        budget.report(rows, value)

    def cutoff(self, value: float | None = None) -> float:
        """Return the bound up to which a part of the search cannot improve enough on a value."""
        value = self.value if value is None else value
        return max(self.budget.cutoff(value), value * (1 + _MIN_GAP))

    @property
    def unit(self) -> float:
        """About what the last point adds, which as its unit keeps an LP's numbers near 1."""
        return 1.5 * self.value / self.problem.k**1.5

    @property
    def done(self) -> bool:
        return self.bound <= self.cutoff() or self.budget.expired

    def offer(self, rows: Ints, estimate: float = math.inf) -> None:
        """Keep the rows if they are better. Only a volume measured here may prune."""
        if estimate > self.value * (1 + 1e-13):
            rows = self.problem.filled(rows)
            value = self.problem.volume(rows, self.budget.stop)
            if math.isnan(value) and estimate < math.inf:
                # A search that the time limit has ended has its best rows only now.
                with self.budget.overtime(_SHARE_OF_GRACE) as overtime:
                    value = self.problem.volume(rows, overtime.stop)
            if value > self.value:
                self.rows, self.value = rows, value
                self.budget.report(rows, value)

    def limit(self, bound: float, nodes: int = 0) -> None:
        """Take note of a bound on all subsets that are better than the incumbent."""
        self.bound = min(self.bound, max(float(bound), self.value))
        self.budget.report(bound=self.bound, nodes=nodes)

    def improved(self, rows: Ints, kicks: int, serial: int) -> tuple[Ints, float]:
        """Return what local search makes of the rows, changing nothing here."""
        seed = (self.budget.seed + serial) % 2**63
        if self.problem.k > MAX_SWAPPED:
            return self.rows, self.value
        return improve(self.problem, self.problem.filled(rows), self.budget, kicks, seed)
