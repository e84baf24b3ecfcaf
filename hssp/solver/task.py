"""What the driver runs, with the steps that `solve`, `curve`, `fewest` and `discard` share."""

import math
from abc import ABC, abstractmethod
from contextlib import closing
from contextvars import copy_context
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Generic, TypeVar

import numpy as np

from hssp.errors import Interrupted
from hssp.portfolio.selector import Selector
from hssp.problem.budget import Budget
from hssp.problem.checked_input import CheckedInput
from hssp.problem.measurement import MANY_OBJECTIVES
from hssp.problem.problem import NO_ROWS, Problem
from hssp.problem.selection import PROVED, Selection
from hssp.problem.warm_up import set_warm_up
from hssp.result import Result
from hssp.runtime import tiering
from hssp.runtime.dtypes import Ints
from hssp.solver import postsolve
from hssp.solver.monitor import Monitor
from hssp.solver.options import SolveOptions
from hssp.solver.padding import Padding

Answer = TypeVar("Answer")

# Nobody interrupts a run sooner.
_SECONDS_BEFORE_CTRL_C = 1.0
# The passes over all values that follow the filter cannot be stopped, and take so long for each.
_SECONDS_PER_VALUE = 1e-8


@dataclass
class Task(ABC, Generic[Answer]):
    """A question about the caller's rows. `size` is the largest k of its `problem`."""

    checked: CheckedInput
    options: SolveOptions
    budget: Budget
    monitor: Monitor
    size: int = field(init=False)
    problem: Problem = field(init=False)

    @abstractmethod
    def work(self) -> Answer:
        """Answer the question, on the worker thread and once `problem` is there."""

    @abstractmethod
    def best_so_far(self) -> Any:
        """Return at once what `work` has found, if anything, for when it cannot be waited for."""

    @abstractmethod
    def warn(self, answer: Answer) -> None:
        """Give the warnings that come with the answer, on the calling thread."""

    def has_brief_steps(self) -> bool:
        """Tell whether Python gets back control so often that it sees the time limit and Ctrl-C."""
        return False

    def interruption(self, answer: Any) -> Interrupted:
        """Return the exception for Ctrl-C. `answer` is None if `work` has not ended in time."""
        return Interrupted(answer or (self.best_so_far() if hasattr(self, "problem") else None))

    def run(self) -> Answer:
        budget, (n, d) = self.budget, self.checked.given.points.shape
        has_second_core = budget.pool.threads > 1
        with tiering.job(n, budget.stop, has_second_core, budget.clock):
            self.problem = problem = self.presolved()
        budget.log("presolve left %d of %d rows in %d objectives", problem.n, n, d)
        self.follow(budget, problem)
        with (
            tiering.job(problem.n, budget.stop, has_second_core, budget.clock),
            closing(budget.pool),
        ):
            if d >= MANY_OBJECTIVES:
                budget.on_tick = partial(copy_context().run, self._prepare_for_ctrl_c)
            return self.work()

    def _prepare_for_ctrl_c(self) -> None:
        """Ctrl-C leaves a second for an answer, which in many objectives comes from rays."""
        if self.budget.elapsed > _SECONDS_BEFORE_CTRL_C:
            self.budget.on_tick = None
            tiering.prefetch(postsolve.on_rays)

    def presolved(self) -> Problem:
        d, share, budget = len(self.checked.given.ref), 1.0, self.budget
        if self.checked.constraints:
            share = 0.25  # Dominated rows do no harm here.
        elif self.options.method.name in ("auto", "sampled") and d > 3:
            # These would rather have some time than a whole filter. But once the front is known,
            # the best one or two points are proved in a moment.
            share = 0.25 if d >= MANY_OBJECTIVES and self.size > 2 else 0.7
        reserve = _SECONDS_PER_VALUE * self.checked.given.points.size
        with budget.child(max(share * budget.remaining - reserve, 0.0)) as part:
            part.tick()
            problem = self.checked.problem(self.size, part.stop)
        if problem.k and problem.n:
            problem.check_range(1.0)
        return problem

    @cached_property
    def padding(self) -> Padding:
        return Padding(self.checked, self.problem)

    @cached_property
    def start(self) -> Ints:
        """The points that stand for the caller's start, with the kept ones first."""
        if self.checked.start is None:
            return NO_ROWS
        problem = self.problem.with_k(self.problem.n)
        if problem.limits:
            return problem.with_kept(problem.source_rows.searchsorted(self.checked.start))
        return problem.with_kept(problem.points_covering(self.checked.measured, self.checked.start))

    @property
    def selector(self) -> Selector:
        return Selector(self.options.method.name, self.select, self.options.method.resumes)

    def follow(self, budget: Budget, problem: Problem) -> None:
        self.monitor.follow(budget, problem, lambda rows: self.padding.indices(rows, problem.k))

    def select(self, problem: Problem, budget: Budget) -> Selection:
        """Run the caller's method, unless there is no choice to make or no time to make it."""
        row = self.options.method
        if problem.limits:
            from hssp.solver import constrained

            budget.log("selecting up to %d of %d points by %s", problem.k, problem.n, row.name)
            with_options = partial(row.load(row.constrained), **self.options.own)
            return constrained.select(self.checked, problem, budget, with_options)
        if not problem.has_choice(problem.k):
            # With no choice to make, `auto` has in effect enumerated the one subset that matters.
            rows = np.arange(problem.n) if problem.k >= problem.n else problem.kept
            return Selection(rows, PROVED, {}, method="enumerate" if self.options.is_auto else None)
        if budget.expired:
            return Selection(NO_ROWS, math.inf, {})
        budget.log("selecting %d of %d points by %s", problem.k, problem.n, row.name)
        method = row.load()
        if row.warms_up:
            set_warm_up(method, problem)
        return method(problem, budget, **self.options.own)

    def solve(self, problem: Problem, budget: Budget) -> Selection:
        """Return a finished selection that is no worse than the problem's start."""
        start = postsolve.measured_start(problem, budget)
        selection = postsolve.finished(problem, self.select(problem, budget), budget)
        return selection if start is None else postsolve.no_worse_than(start, selection)

    def result(self, k: int, selection: Selection, budget: Budget, **how: Any) -> Result:
        """Lead a finished selection of k points back to the caller, and fill it up by rank."""
        if self.options.fill == "rank" and k > self.problem.n:
            how["filling"] = self.padding.by_rank(k, self.select, budget)
        selection = selection._replace(method=selection.method or self.options.method.name)
        return postsolve.result_of(self.padding, k, selection, budget, **how)
