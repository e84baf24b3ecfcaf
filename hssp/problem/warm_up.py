"""Trying a method on a few points, so that the compiler learns which kernels are still to come."""

from collections.abc import Callable
from functools import partial

import numpy as np

from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime import tiering

# These are enough to need the LP, and few enough to run as Python.
_POINTS, _K = 20, 6


def set_warm_up(method: Callable[[Problem, Budget], object], problem: Problem) -> None:
    if problem.n > _POINTS:
        rows = np.arange(_POINTS) * (problem.n // _POINTS)
        small = Problem(problem.points[rows], min(problem.k, _K), rows, problem.exponents)
        tiering.set_warm_up(partial(_run, method, small))


def _run(method: Callable[[Problem, Budget], object], problem: Problem) -> None:
    method(problem, Budget())
