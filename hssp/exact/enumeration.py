"""Enumeration: measure every subset of k points.

Subsets are visited depth first, so each costs one contribution and not a whole volume. For
k = 1 and k = n - 1 the n subsets are measured at once, by their boxes and by what each one lacks.
"""

import math

import numpy as np

from hssp.errors import TooLargeError
from hssp.hv.measure import exclusive_volumes
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import Flag

MAX_SUBSETS = 10**8


def enumerate_subsets(problem: Problem, budget: Budget) -> Selection:
    if problem.k == 1:
        return Selection(np.array([problem.boxes().argmax()]), PROVED, {"subsets": problem.n})
    if problem.k == problem.n - 1:
        return _all_but_one(problem, budget)
    if not budget.is_limited and _log_subsets(problem) > math.log(MAX_SUBSETS):
        raise TooLargeError(
            f"choosing {problem.k} of {problem.n} points gives more than {MAX_SUBSETS:,} subsets "
            "to enumerate; use the method 'branch-and-cut'"
        )
    order = np.append(problem.kept, problem.free(np.arange(problem.n)))
    rows, subsets, finished = _search(
        problem.points[order], problem.k, len(problem.kept), budget.stop
    )
    return Selection(order[rows], PROVED if finished else math.inf, {"subsets": subsets})


def _all_but_one(problem: Problem, budget: Budget) -> Selection:
    losses = exclusive_volumes(problem.points, problem.ref, budget.stop)
    if budget.stop[0] and problem.d > 3:
        return Selection(np.arange(0), math.inf, {"subsets": 0})
    losses[problem.kept] = math.inf
    rows = np.delete(np.arange(problem.n), losses.argmin())
    return Selection(rows, PROVED, {"subsets": problem.n})


def _log_subsets(problem: Problem) -> float:
    n, k = problem.n - len(problem.kept), problem.k - len(problem.kept)
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)


@kernel
def _search(points: Floats, k: int, kept: int, stop: Flag) -> tuple[Ints, int, bool]:
    """Every subset holds the first `kept` points."""
    n, d = points.shape
    path, best = np.arange(k), np.zeros(k, np.int64)
    covered = np.zeros(k + 1)
    boxes, next_cut = np.empty((k * d + 1, 2, d)), np.empty(k * d + 1, np.int64)
    depth, subsets, most = kept, 0, -1.0
    while depth >= kept:
        if path[depth] > n - k + depth:
            depth -= 1
            path[max(depth, 0)] += 1
            continue
        covered[depth + 1] = covered[depth] + _gain(points, path, depth, boxes, next_cut, stop)
        if stopped(stop):
            break
        if depth + 1 < k:
            depth += 1
            path[depth] = path[depth - 1] + 1
            continue
        subsets += 1
        if covered[k] > most:
            most = covered[k]
            for i in range(k):
                best[i] = path[i]
        path[depth] += 1
    return best[: k if subsets else 0], subsets, depth < kept


@kernel(allocates=False)
def _gain(
    points: Floats, path: Ints, depth: int, boxes: Floats, next_cut: Ints, stop: Flag
) -> float:
    """Return what `path[depth]` adds to the points before it, by cutting each from its box.

    Against so few points, the pivots of `geometry.cover` take up to 40% longer.
    """
    d = points.shape[1]
    for j in range(d):
        boxes[0, 0, j], boxes[0, 1, j] = points[path[depth], j], 0.0
    next_cut[0], top, gain = 0, 0, 0.0
    while top >= 0 and not stopped(stop):
        cut = next_cut[top]
        while cut < depth and not _touches(points, path[cut], boxes, top):
            cut += 1
        if cut == depth:
            size = 1.0
            for j in range(d):
                size *= boxes[top, 1, j] - boxes[top, 0, j]
            gain += size
        else:
            # Peel off one slab for each objective; what is left on top is covered.
            for j in range(d):
                side = points[path[cut], j]
                if side > boxes[top, 0, j]:
                    for i in range(d):
                        boxes[top + 1, 0, i] = boxes[top, 0, i]
                        boxes[top + 1, 1, i] = boxes[top, 1, i]
                    boxes[top, 1, j] = boxes[top + 1, 0, j] = side
                    next_cut[top] = cut + 1
                    top += 1
        top -= 1
    return gain


@kernel(inline=True, allocates=False)
def _touches(points: Floats, row: int, boxes: Floats, top: int) -> bool:
    for j in range(points.shape[1]):
        if points[row, j] >= boxes[top, 1, j]:
            return False
    return True
