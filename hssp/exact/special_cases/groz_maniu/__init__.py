"""Groz and Maniu's special cases: two points to keep, or few to discard in three objectives."""

import numpy as np

from hssp.errors import InputError, TooLargeError
from hssp.exact.special_cases.groz_maniu.discarding import best_discards
from hssp.exact.special_cases.groz_maniu.pair import best_pair
from hssp.exact.special_cases.groz_maniu.params import GrozManiuParams
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection

_DEFAULT = GrozManiuParams()


def select(problem: Problem, budget: Budget, params: GrozManiuParams = _DEFAULT) -> Selection:
    """Return a best subset, whatever `gap` allows.

    For k = 2 and each way to split the objectives into those where p is worse and those where q
    is, every q becomes a line, and the best partner of p is an extreme-point query on their upper
    envelope. Without a time limit it refuses more than 10^11 steps, which takes tens of thousands
    of boxes of like volume in over a dozen objectives.

    To discard m = n - k <= 16 points, one sweep measures the joint contribution of every group of
    up to m neighbours. A set loses exactly the joint contributions of its subsets, and a
    depth-first search finds the cheapest. ``stats["candidates"]`` counts the least contributors
    that had to be searched; it refuses once that count times m^3 passes 2e8.
    """
    n, k, d = problem.n, problem.k, problem.d
    if k == 1:
        return Selection(np.array([problem.boxes().argmax()]), PROVED, {})
    if k == 2:
        return best_pair(problem, budget, params)
    if d != 3:
        raise InputError(
            f"method 'groz-maniu' needs k <= 2 or 3 objectives, but k is {k} and the points have "
            f"{d}; 'auto' takes any"
        )
    if n - k > params.max_discards:
        raise TooLargeError(
            f"method 'groz-maniu' keeps at most 2 points or discards at most "
            f"{params.max_discards}, "
            f"but k = {k:,} discards {n - k:,} of the {n:,} that add volume; use the method "
            "'branch-and-cut'"
        )
    return best_discards(problem, budget, params)
