"""Running a method as one job for the compiler, which may rehearse it on a few of its points."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import hssp
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.runtime import tiering
from hssp.runtime.compile_queue import Call
from hssp.solver.ray_track import MANY_OBJECTIVES

# These have several kernels that take seconds to compile.
_REHEARSED = ("branch-and-cut", "branch-and-bound", "local-search")
# Enough to need the LP, and little enough for Python.
_POINTS, _K = 20, 6
# Nobody interrupts a run sooner.
_SECONDS_BEFORE_CTRL_C = 1.0


def run_as_job(
    name: str, method: Callable[..., Selection], problem: Problem, budget: Budget, **options: Any
) -> Selection:
    with tiering.job(problem.n, budget.stop, options.get("threads") != 1):
        if name in _REHEARSED and problem.n > _POINTS:
            tiering.set_warm_up(_rehearsal(name, problem))
        if problem.d >= MANY_OBJECTIVES:
            # Ctrl-C leaves a second for an answer, which in many objectives comes from rays.
            tiering.prefetch(answer_on_rays, after=_SECONDS_BEFORE_CTRL_C)
        return method(problem, budget, **options)


def answer_on_rays() -> None:
    """Complete and measure a subset of a small front, as after an interruption."""
    from hssp.heuristics.sampled.completion import completed
    from hssp.problem.measurement import estimated_volume

    points = -1 - np.eye(MANY_OBJECTIVES)
    problem = Problem(points, 2, np.arange(len(points)), np.zeros(len(points), np.int64))
    estimated_volume(problem, completed(problem, np.arange(0), Budget(0)), Budget(0))


def _rehearsal(name: str, problem: Problem) -> Call:
    points = problem.points[np.linspace(0, problem.n - 1, _POINTS).astype(int)]
    return partial(hssp.solve, points, min(problem.k, _K), 0.0, method=name)
