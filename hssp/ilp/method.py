"""The method "ilp": from a greedy start and an integer program to a subset and an honest bound."""

import itertools
import time

import numpy as np

from hssp.errors import SolverError, TooLargeError
from hssp.ilp.formulate import with_boxes, with_triangles
from hssp.ilp.incumbent import Incumbent
from hssp.ilp.process import run_in_process
from hssp.ilp.solvers import Task, absolute_error, needs_own_folder, run_solver
from hssp.models.limit_rows import limit_constraints
from hssp.models.linear import Constraints
from hssp.models.partition import with_method_to_use
from hssp.models.triangles import check_formulation
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.runtime.extras import require_ortools
from hssp.tolerances import OPTIMAL_GAP, VOLUME_ROUNDING

# A model with so few nonzeros is solved sooner than a process starts.
_TINY_NONZEROS = 1500
# How long a solver may take, after its time limit, to hand over what it has found.
_GRACE_SECONDS, _GRACE_SHARE = 0.15, 0.05


def ilp(
    problem: Problem,
    budget: Budget,
    solver: str = "pulp-highs",
    formulation: str = "boxes",
    prune: bool = False,
) -> Selection:
    check_formulation(formulation, prune, problem.d, bool(problem.limits))
    if solver.startswith("ortools"):
        require_ortools(f"the solver {solver}")
    incumbent, stats = Incumbent(problem, budget), {"solver": solver, "formulation": formulation}
    try:
        if formulation == "boxes":
            model = with_boxes(problem, budget, incumbent)
        else:
            model = with_triangles(problem, budget, incumbent, prune)
    except TooLargeError as error:
        raise with_method_to_use(error, problem) from None
    if model is None:
        return Selection(incumbent.rows, incumbent.bound, stats)
    program = model.program.selecting(problem.k, problem.kept)
    if problem.limits:
        program = program.subject_to(limit_constraints(problem.limits, for_proof=True))
    # A constant is the volume of all points, whose error is no share of the optimum either.
    incumbent.margin = absolute_error(program) + VOLUME_ROUNDING * program.constant
    task = Task(
        solver,
        program,
        start=np.append(np.isin(np.arange(problem.n), incumbent.rows), model.start),
        gap=min(max(budget.gap - OPTIMAL_GAP, OPTIMAL_GAP / 10), 0.5),
        seed=budget.seed,
        deadline=time.time() + budget.remaining,
        threads=budget.pool.threads,
    )
    try:
        _solve(task, incumbent, budget)
    except MemoryError:
        raise TooLargeError(
            f"{solver} ran out of memory on {program.nonzeros:,} nonzeros; use the method 'auto'"
        ) from None
    except RuntimeError as error:
        # Being stopped can make a solver fail, and what it had told of until then still holds.
        if not budget.expired:
            raise SolverError(f"the solver {solver} failed: {error}; try another") from error
    counts = {**model.counts, "nodes": incumbent.nodes}
    return Selection(incumbent.rows, incumbent.bound, {**stats, **counts})


def _solve(task: Task, incumbent: Incumbent, budget: Budget) -> None:
    """Run the solver, and again without each subset of its that turns out to break a limit."""
    for attempt in itertools.count():
        if budget.expired:
            return
        incumbent.rejected = None
        _run(task, incumbent, budget)
        if incumbent.is_proved or incumbent.rejected is None:
            break
        cut = Constraints.other_than(f"rejected_{attempt}", incumbent.rejected, task.program.n)
        task = task._replace(program=task.program.subject_to(cut))
    if not incumbent.is_proved and budget.is_limited:
        # A solver may give up a little before its time limit, which is still why it ended.
        budget.end()


def _run(task: Task, incumbent: Incumbent, budget: Budget) -> None:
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
