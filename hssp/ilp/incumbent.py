"""What is believed of a solver's reports."""

import math

import numpy as np

from hssp.heuristics.greedy.incremental import greedy_or_start
from hssp.ilp.solvers import Report
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.dtypes import Ints
from hssp.tolerances import SOLVER_ROUNDING

_SECONDS_FOR_A_START = 0.5


class Incumbent:
    """The best subset so far, measured here, and the least bound that no subset has refuted.

    Attributes
    ----------
    fallback
        A bound that owes nothing to the solver.
    margin
        What is added to the solver's bound.
    rejected
        The solver's latest subset, if that meets the limits only within its tolerances.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self._claimed, self.margin, self.nodes = math.inf, 0.0, 0
        self.rejected: Ints | None = None
        self.rows, self.value, self.fallback = problem.start, 0.0, math.inf
        if problem.limits:
            self._start_from(Selection(problem.start, math.inf, {}))
            return
        # The start comes first, for a short time limit, but must not hold up a refusal for long.
        with budget.child(_SECONDS_FOR_A_START) as part:
            start = greedy_or_start(problem, part)
        self._start_from(start)

    @property
    def bound(self) -> float:
        return min(self.fallback, self._claimed if self._claimed >= self.value else math.inf)

    @property
    def is_proved(self) -> bool:
        return self.bound <= self._budget.cutoff(self.value)

    def complete(self) -> None:
        """Run the greedy selection to its end, if the time for a start was too short."""
        problem = self._problem
        if len(self.rows) < problem.k and not (problem.limits or self._budget.expired):
            self._start_from(greedy_or_start(problem, self._budget))

    def take(self, report: Report) -> None:
        if 0 < len(report.rows) <= self._problem.k:
            rows = self._problem.filled(np.array(report.rows))
            self.rejected = None if self._problem.allows(rows) else rows
            if self.rejected is None and (value := self._problem.volume(rows)) > self.value:
                self.rows, self.value = rows, value
        if (claimed := report.bound * (1 + SOLVER_ROUNDING) + self.margin) >= self.value:
            self._claimed = min(self._claimed, claimed)
        self.nodes = max(self.nodes, report.nodes)
        self._budget.report(self.rows, self.value, self.bound, self.nodes)

    def _start_from(self, start: Selection) -> None:
        self.rows, self.value = start.rows, self._problem.volume(start.rows, self._budget.stop)
        self.fallback = self.value if start.bound is PROVED else start.bound
