"""The best subset and the best bound of a search."""

import math

from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.deadline import STARTING
from hssp.runtime.dtypes import Ints
from hssp.tolerances import MIN_GAP, MIN_IMPROVEMENT


class Incumbent:
    """What the workers of a search share, and who found it. `rows` are k rows, or none yet.

    It changes only between the rounds of the search and in a fixed order, so what is pruned by it
    does not depend on timing. The budget hears of each change, and of other work as well.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        self.rows, self.value, self.source = problem.kept[:0], 0.0, ""
        self.bound, self.bound_source = math.inf, ""

    def cutoff(self, value: float | None = None) -> float:
        """Return the bound up to which a part of the search cannot improve enough on a value."""
        value = self.value if value is None else value
        return max(self.budget.cutoff(value), value * (1 + MIN_GAP))

    @property
    def is_good_enough(self) -> bool:
        return self.value > 0 and self.bound <= self.cutoff()

    @property
    def done(self) -> bool:
        return self.is_good_enough or self.budget.expired

    def offer(self, rows: Ints, estimate: float, source: str) -> None:
        """Keep the rows, which cover about `estimate`, if measuring shows them to be better."""
        if not estimate > self.value * (1 + MIN_IMPROVEMENT):
            return
        rows = self.problem.filled(rows)
        value = self.problem.volume(rows, self.budget.stop)
        if math.isnan(value):
            # A search that the time limit has ended has its best rows only now.
            with self.budget.grace_period(STARTING) as grace:
                value = self.problem.volume(rows, grace.stop)
        if value > self.value:
            self.rows, self.value, self.source = rows, value, source
            self.budget.report(rows, value, source=source)

    def update_bound(self, bound: float, source: str, nodes: int = 0) -> None:
        """Take note of a bound on all subsets that are better than the incumbent."""
        if (bound := max(float(bound), self.value)) < self.bound:
            self.bound, self.bound_source = bound, source
        self.budget.report(bound=self.bound, nodes=nodes, source=source)
