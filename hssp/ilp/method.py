"""The method "ilp": from a greedy start and an integer program to a subset and an honest bound."""

from __future__ import annotations

import math
import time
from typing import NamedTuple

import numpy as np

from hssp.errors import SolverError, TooLargeError
from hssp.heuristics.greedy.incremental import greedy_or_start
from hssp.ilp.process import run_in_process
from hssp.ilp.solvers import Report, Task, needs_own_folder, run_solver
from hssp.models.boxes import box_program, covered_cells
from hssp.models.cells import Partition
from hssp.models.linear import Program
from hssp.models.partition import partition_of, with_method_to_use
from hssp.models.pruning import hole_limit
from hssp.models.triangles import Triangles, check_formulation
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.dtypes import Bools
from hssp.runtime.extras import require_ortools
from hssp.tolerances import NEGLIGIBLE_CELLS, OPTIMAL_GAP, SOLVER_ROUNDING, VOLUME_ROUNDING

# A model with so few nonzeros is solved sooner than a process starts.
_TINY_NONZEROS = 1500
# How long a solver may take, after its time limit, to hand over what it has found.
_GRACE_SECONDS, _GRACE_SHARE = 0.15, 0.05
_SECONDS_FOR_A_START = 0.5


class _Formulated(NamedTuple):
    """A program, the values of its columns after x for the incumbent, and its size."""

    program: Program
    start: Bools
    counts: dict[str, int]


def ilp(
    problem: Problem,
    budget: Budget,
    solver: str = "pulp-highs",
    formulation: str = "boxes",
    prune: bool = False,
) -> Selection:
    check_formulation(formulation, prune, problem.d)
    if solver.startswith("ortools"):
        require_ortools(f"the solver {solver}")
    # The start comes first, for a short time limit, but must not hold up a refusal for long.
    with budget.child(_SECONDS_FOR_A_START) as part:
        incumbent = _Incumbent(problem, budget, greedy_or_start(problem, part))
    try:
        if formulation == "boxes":
            model = _with_boxes(problem, budget, incumbent)
        else:
            model = _with_triangles(problem, budget, incumbent, prune)
    except TooLargeError as error:
        raise with_method_to_use(error, problem.d) from None
    stats = {"solver": solver, "formulation": formulation}
    if model is None:
        return Selection(incumbent.rows, incumbent.bound, stats)
    task = Task(
        solver,
        model.program.selecting(problem.k, problem.kept),
        start=np.append(np.isin(np.arange(problem.n), incumbent.rows), model.start),
        gap=min(max(budget.gap - OPTIMAL_GAP, OPTIMAL_GAP / 10), 0.5),
        seed=budget.seed,
        deadline=time.time() + budget.remaining,
        threads=budget.pool.threads,
    )
    try:
        _run(task, incumbent, budget)
    except MemoryError:
        raise TooLargeError(
            f"{solver} ran out of memory on {task.program.nonzeros:,} nonzeros; "
            "use the method 'auto'"
        ) from None
    except RuntimeError as error:
        # Being stopped can make a solver fail, and what it had told of until then still holds.
        if not budget.expired:
            raise SolverError(f"the solver {solver} failed: {error}; try another") from error
    counts = {**model.counts, "nodes": incumbent.nodes}
    return Selection(incumbent.rows, incumbent.bound, {**stats, **counts})


def _with_boxes(problem: Problem, budget: Budget, incumbent: _Incumbent) -> _Formulated | None:
    cells = partition_of(problem.points, budget.stop)
    incumbent.complete()
    if budget.expired:
        return None
    incumbent.fallback = min(incumbent.fallback, math.fsum(cells.volumes.tolist()))
    counts = {"cells": len(cells), "nonzeros": len(cells.rows)}
    cells = _without_negligible_cells(cells, NEGLIGIBLE_CELLS * incumbent.value)
    return _Formulated(box_program(cells, problem.n), covered_cells(cells, incumbent.rows), counts)


def _with_triangles(
    problem: Problem, budget: Budget, incumbent: _Incumbent, prune: bool
) -> _Formulated | None:
    max_hole = math.inf
    if prune:
        max_hole, rows = hole_limit(problem, budget)
        incumbent.take(Report(rows.tolist()))
    triangles = Triangles.of(problem, max_hole, budget)
    incumbent.complete()
    if triangles is None or budget.expired:
        return None
    program = triangles.program(problem.n, np.arange(problem.n))
    incumbent.fallback = min(incumbent.fallback, program.constant)
    # The objective is a difference, so the error of the whole volume is no share of the optimum.
    incumbent.margin = VOLUME_ROUNDING * program.constant
    counts = {"triangles": triangles.mesh.size, "nonzeros": program.nonzeros}
    return _Formulated(program, triangles.of_subset(incumbent.rows), counts)


def _without_negligible_cells(cells: Partition, allowed: float) -> Partition:
    """Drop the smallest cells, whose costs would lie under the solvers' tolerances."""
    small = np.flatnonzero(cells.volumes <= allowed)
    small = small[np.argsort(cells.volumes[small], kind="stable")]
    kept = np.ones(len(cells), bool)
    kept[small[np.cumsum(cells.volumes[small]) <= allowed]] = False
    return cells if kept.all() else cells.only(kept)


class _Incumbent:
    """The best subset so far, measured here, and the least bound that no subset has refuted.

    `fallback` is a bound that owes nothing to the solver, and `margin` is added to the solver's.
    """

    def __init__(self, problem: Problem, budget: Budget, start: Selection) -> None:
        self._problem, self._budget = problem, budget
        self._claimed, self.margin, self.nodes = math.inf, 0.0, 0
        self._start_from(start)

    def complete(self) -> None:
        """Run the greedy selection to its end, if the time for a start was too short."""
        if len(self.rows) < self._problem.k and not self._budget.expired:
            self._start_from(greedy_or_start(self._problem, self._budget))

    def _start_from(self, start: Selection) -> None:
        self.rows, self.value = start.rows, self._problem.volume(start.rows, self._budget.stop)
        self.fallback = self.value if start.bound is PROVED else start.bound

    @property
    def bound(self) -> float:
        return min(self.fallback, self._claimed if self._claimed >= self.value else math.inf)

    def take(self, report: Report) -> None:
        if 0 < len(report.rows) <= self._problem.k:
            rows = self._problem.filled(np.array(report.rows))
            if (value := self._problem.volume(rows)) > self.value:
                self.rows, self.value = rows, value
        if (claimed := report.bound * (1 + SOLVER_ROUNDING) + self.margin) >= self.value:
            self._claimed = min(self._claimed, claimed)
        self.nodes = max(self.nodes, report.nodes)
        self._budget.report(self.rows, self.value, self.bound, self.nodes)


def _run(task: Task, incumbent: _Incumbent, budget: Budget) -> None:
    if budget.expired:
        return
    is_tiny = task.program.nonzeros <= _TINY_NONZEROS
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
