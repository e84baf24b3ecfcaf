"""The work of a spare thread, for the case that the schedule does not end in time.

From four objectives on, one step of a worker can outlast any limit. A spare thread then tightens
the cell bound. Under a time limit it also selects on rays, if the schedule has no subset or leaves
a wide gap in many objectives. All this depends on timing, so it is reported to the budget and never
enters the incumbent, on which the schedule decides.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import copy_context
from functools import cached_property
from typing import TYPE_CHECKING

from hssp.portfolio import crossovers
from hssp.portfolio.bounding import Cells
from hssp.portfolio.params import PortfolioParams
from hssp.portfolio.workers import Worker
from hssp.problem.budget import Budget
from hssp.problem.measurement import MANY_OBJECTIVES, can_set_up
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.result import WIDE_GAP, relative_gap

if TYPE_CHECKING:
    from hssp.exact.branch_and_cut.cell_bound import CellBound
    from hssp.heuristics.sampled.search import RaySearch


class SpareThread:
    """It reports to `budget`, whose child `scheduled` is the budget of the schedule.

    `selections` has what it has found on rays.
    """

    def __init__(
        self, problem: Problem, budget: Budget, scheduled: Budget, params: PortfolioParams
    ) -> None:
        self._problem, self._budget, self._scheduled, self._all = problem, budget, scheduled, params
        self._params = own = params.spare_thread
        self.cells = _SpareCells(problem, budget, params)
        self.selections: list[Selection] = []
        self._job: Future[None] | None = None
        # Ticks come on the calling thread, whose context knows nothing of this solve.
        self._lock, self._context = threading.Lock(), copy_context()
        self._ray_seconds, self._is_closed, self._has_selected = 0.0, False, False
        # The moments at which each kind of work is due, as seconds of the budget.
        self._cells_due = self._late = self._window = math.inf
        self._limit = limit = budget.remaining
        if crossovers.needs_rays(problem, budget, params):
            self._window = limit - min(own.window_share * limit, own.max_window_seconds)
            self._late = own.late_share * limit
            if problem.d >= MANY_OBJECTIVES:
                early = own.many_objectives_late_share * limit
                self._late = min(early, own.many_objectives_late_seconds)
        # On an inverted front, discarding is the dearer way even where k is near n.
        self._owes_greedy = "greedy" not in crossovers.greedy_methods(problem, params)
        if problem.d > 3:
            budget.on_tick = self._on_tick

    @contextmanager
    def beside_first_subset(self) -> Iterator[float]:
        """Stand by while greedy steps run, and yield the seconds after which they are given up."""
        own, window = self._params, self._limit - self._window
        with self._bounding(min(own.greedy_patience, own.greedy_patience_share * self._limit)):
            is_covered = self._window < math.inf and self._budget.pool.threads > 1
            yield self._budget.remaining - own.give_up_share * window if is_covered else math.inf

    @contextmanager
    def beside_root(self, cells: Cells) -> Iterator[None]:
        """Stand by while one thread does what may be slow. It takes over the schedule's cells."""
        self.cells.engine = cells.engine or self.cells.engine
        with self._bounding(self._params.root_patience):
            yield

    @contextmanager
    def _bounding(self, patience: float) -> Iterator[None]:
        self._cells_due = self._budget.elapsed + patience
        try:
            yield
        finally:
            self._cells_due = math.inf

    def close(self, is_settled: bool) -> None:
        """End the work if the schedule has settled the problem, and otherwise see it through."""
        with self._lock:
            self._is_closed = True
        if is_settled:
            self._budget.end()
        if self._job:
            self._job.result()
        self._work()

    def _on_tick(self) -> None:
        with self._lock:
            pool = self._budget.pool
            if self._is_closed or pool.is_lent or (step := self._next_step()) is None:
                return
            if pool.threads > 1:
                if self._job is None or not self._job.exception():
                    self._job = self._context.run(pool.lend, self._work)
            elif step == self._select_on_rays:
                self._scheduled.end()

    def _work(self) -> None:
        while step := self._next_step():
            step()

    def _next_step(self) -> Callable[[], None] | None:
        now, best = self._budget.elapsed, self._budget.exact
        if self._budget.expired:
            return None
        has_subset, is_wide = best.rows is not None, relative_gap(best.value, best.bound) > WIDE_GAP
        if now >= self._window and not self._has_selected:
            if not has_subset or (is_wide and self._problem.d >= MANY_OBJECTIVES):
                return self._select_on_rays
        wants_cells = now >= self._cells_due and not self.cells.is_finished
        if self._late <= now < self._window and not has_subset:
            if self._owes_greedy:
                return self._run_greedy
            if 2 * self._ray_seconds <= (self.cells.seconds if wants_cells else self._limit):
                return self._step_on_rays
        return self.cells.step if wants_cells else None

    @cached_property
    def _rays(self) -> RaySearch:
        from hssp.heuristics.sampled.search import RaySearch

        return RaySearch(self._problem, self._budget.seed, self._all.rays)

    def _run_greedy(self) -> None:
        self._owes_greedy = False
        with self._budget.child((self._window - self._budget.elapsed) / 2) as part:
            bound = crossovers.method_named("greedy")(self._problem, part).upper
        self._budget.report(bound=bound, source="greedy")

    def _step_on_rays(self) -> None:
        with self._budget.child(self._window - self._budget.elapsed) as part:
            self._ray_seconds += part.elapsed if self._rays.step(part) else math.inf
        self.selections = [Selection(self._rays.rows, math.inf, {"rays": self._rays.rays})]

    def _select_on_rays(self) -> None:
        from hssp.heuristics.sampled.method import select_on_rays

        self._has_selected = True
        self._budget.log("running sampled")
        if (rows := self._budget.exact.rows) is not None:
            self._rays.rows = rows
        self.selections = [select_on_rays(self._problem, self._rays, self._budget)]


class _SpareCells(Worker):
    """A cell bound that fixes no point. The schedule steps it too, if it has no first subset."""

    name = Cells.name

    def __init__(self, problem: Problem, budget: Budget, params: PortfolioParams) -> None:
        self.problem, self.budget, self.params = problem, budget, params
        self.engine: CellBound | None = None
        self.seconds, self._lock = 0.0, threading.Lock()

    def step(self) -> None:
        from hssp.exact.branch_and_cut.cell_bound import CellBound

        problem, budget = self.problem, self.budget
        with self._lock:
            began, engine = budget.elapsed, self.engine
            if engine is None and not can_set_up(problem, budget):
                self.is_finished = True
                return
            if engine is None:
                # These rows and their volume, which may be an estimate, only guide the first round.
                guide, boxes = budget.best, problem.boxes()
                rows = boxes.argsort()[-problem.k :] if guide.rows is None else guide.rows
                value = max(guide.value, boxes.max())
                engine = CellBound(problem, rows, value, budget.stop, self.params.cells)
                self.engine = self.engine or engine
            engine.advance(0.0)
            # The schedule's cells bound only the subsets that are better than its own.
            budget.report(bound=max(engine.bound, budget.exact.value), source=self.name)
            self.seconds += budget.elapsed - began
            self.is_finished = not engine.is_in_range
