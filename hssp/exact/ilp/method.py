"""The method "ilp": from a greedy start and a box partition to a subset and an honest bound."""

import math
import time

import numpy as np

from hssp.errors import SolverError, TooLargeError
from hssp.exact.ilp.process import run_in_process
from hssp.exact.ilp.solvers import Report, Task, needs_own_folder, run_solver
from hssp.heuristics.greedy.incremental import greedy_or_start
from hssp.models.builders import Program
from hssp.models.cells import Partition
from hssp.models.partition import partition_of
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.extras import require_ortools
from hssp.tolerances import NEGLIGIBLE_CELLS, OPTIMAL_GAP, SOLVER_ROUNDING

# Such a model is solved sooner than a process starts.
_TINY_ENTRIES = 1200
# How long a solver may take, after its time limit, to hand over what it has found.
_GRACE_SECONDS, _GRACE_SHARE = 0.15, 0.05
_SECONDS_FOR_A_START = 0.5


def ilp(problem: Problem, budget: Budget, solver: str = "pulp-highs") -> Selection:
    if solver.startswith("ortools"):
        require_ortools(f"the solver {solver}")
    # The start comes first, for a short time limit, but must not hold up a refusal for long.
    with budget.child(_SECONDS_FOR_A_START) as part:
        start = greedy_or_start(problem, part)
    cells = partition_of(problem.points, budget.stop)
    if len(start.rows) < problem.k and not budget.expired:
        start = greedy_or_start(problem, budget)
    incumbent = _Incumbent(problem, budget, start)
    stats = {"solver": solver}
    if budget.expired:
        return Selection(incumbent.rows, incumbent.fallback, stats)
    incumbent.fallback = min(incumbent.fallback, math.fsum(cells.volumes.tolist()))
    program = Program.of(
        _without_negligible_cells(cells, NEGLIGIBLE_CELLS * incumbent.value),
        problem.n,
        problem.k,
        problem.kept.tolist(),
    )
    gap = min(max(budget.gap - OPTIMAL_GAP, OPTIMAL_GAP / 10), 0.5)
    task = Task(solver, program, incumbent.rows, gap, budget.seed, time.time() + budget.remaining)
    try:
        _run(task, incumbent, budget)
    except MemoryError:
        raise TooLargeError(
            f"{solver} ran out of memory on {len(cells):,} cells; use the method 'auto'"
        ) from None
    except RuntimeError as error:
        # Being stopped can make a solver fail, and what it had told of until then still holds.
        if not budget.expired:
            raise SolverError(f"the solver {solver} failed: {error}; try another") from error
    counts = {"cells": len(cells), "nonzeros": len(cells.rows), "nodes": incumbent.nodes}
    return Selection(incumbent.rows, incumbent.bound, {**stats, **counts})


def _without_negligible_cells(cells: Partition, allowed: float) -> Partition:
    """Drop the smallest cells, whose costs would lie under the solvers' tolerances."""
    small = np.flatnonzero(cells.volumes <= allowed)
    small = small[np.argsort(cells.volumes[small], kind="stable")]
    kept = np.ones(len(cells), bool)
    kept[small[np.cumsum(cells.volumes[small]) <= allowed]] = False
    return cells if kept.all() else cells.only(kept)


class _Incumbent:
    """The best subset so far, measured here, and the least bound that no subset has refuted."""

    def __init__(self, problem: Problem, budget: Budget, start: Selection) -> None:
        self._problem, self._budget = problem, budget
        self._claimed = math.inf
        self.rows, self.value = start.rows, problem.volume(start.rows, budget.stop)
        self.fallback = self.value if start.bound is PROVED else start.bound
        self.nodes = 0

    @property
    def bound(self) -> float:
        return min(self.fallback, self._claimed if self._claimed >= self.value else math.inf)

    def take(self, report: Report) -> None:
        if 0 < len(report.rows) <= self._problem.k:
            rows = self._problem.filled(np.array(report.rows))
            if (value := self._problem.volume(rows)) > self.value:
                self.rows, self.value = rows, value
        if (claimed := report.bound * (1 + SOLVER_ROUNDING)) >= self.value:
            self._claimed = min(self._claimed, claimed)
        self.nodes = max(self.nodes, report.nodes)
        self._budget.report(self.rows, self.value, self.bound, self.nodes)


def _run(task: Task, incumbent: _Incumbent, budget: Budget) -> None:
    if budget.expired:
        return
    is_tiny = len(task.program.shared.rows) <= _TINY_ENTRIES
    if not budget.is_limited and is_tiny and not needs_own_folder(task):
        run_solver(task, incumbent.take)
        return
    last_moment = task.deadline + _GRACE_SECONDS + _GRACE_SHARE * budget.remaining

    def must_end() -> bool:
        now = time.time()
        stopped_early = budget.expired and now < task.deadline - _GRACE_SECONDS
        return budget.interrupted or stopped_early or now >= last_moment

    run_in_process(task, incumbent.take, must_end)
    if incumbent.bound > budget.cutoff(incumbent.value) and budget.is_limited:
        # A solver may give up a little before its time limit, which is still why it ended.
        budget.end()
