"""gHSSD as published: on an update algorithm, or on one that measures afresh at every step.

Each form fills in the removals. It returns lower bounds on all losses before them, and how many
removals it made in time.
"""

import heapq
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from hssp.heuristics.greedy.limits import SECONDS_PER_CALL, check_objectives, check_time
from hssp.hv.catalog import limits
from hssp.hv.catalog.lookup import algorithms, code, find
from hssp.hv.exclusive.hvc3d_update import DynamicSet, new_space, remeasure, remove
from hssp.hv.measure import added_volume
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import Flag


class Removals(NamedTuple):
    """The rows discarded, in order, and the volume that each took with it."""

    rows: Ints
    losses: Floats


Form = Callable[[Problem, Removals, Flag], tuple[Floats, int]]

_BUILD_SECONDS_PER_POINT = 2e-6


def published(problem: Problem, budget: Budget, algorithm: str) -> Form:
    """Return the form of that name, or refuse the problem."""
    n, d, steps = problem.n, problem.d, problem.n - problem.k
    if algorithm == "uhvc2d":
        check_objectives(algorithm, 2, problem)
        if budget.remaining < _BUILD_SECONDS_PER_POINT * n:
            budget.end()  # Building the tree cannot be stopped, and would use up the time.
        return _by_uhvc2d
    if algorithm == "hvc3d-u":
        check_objectives(algorithm, 3, problem)
        check_time(algorithm, 1e-9 * steps * n, problem, budget)
        return by_hvc3d_updates
    measures_all = algorithm in algorithms()["contributions"]
    row = find("contributions" if measures_all else "least_contributor", algorithm, d)
    assert row is not None
    row.check_size(n, d)
    seconds = limits.seconds_for_contributions(n, d, row.max_points)
    # A search for the least contributor takes a call for each point.
    seconds += SECONDS_PER_CALL * (1 if measures_all else n)
    check_time(algorithm, steps * seconds / 2, problem, budget)
    return partial(_by_contributions if measures_all else _by_least_contributor, algorithm)


def _by_uhvc2d(problem: Problem, removals: Removals, stop: Flag) -> tuple[Floats, int]:
    """O((n - k) log n). A loss only grows, so its entry in the heap is renewed when it is first."""
    from hssp.hv.exclusive.uhvc2d import Contributions2D

    front = Contributions2D(problem.points, np.arange(problem.n), problem.ref)
    first_losses, count = front.values.copy(), 0
    heap = list(zip(first_losses.tolist(), range(problem.n), strict=True))
    heapq.heapify(heap)
    while count < len(removals.rows) and not stop[0]:
        loss, row = heapq.heappop(heap)
        if front.values[row] > loss:
            heapq.heappush(heap, (front.values.item(row), row))
            continue
        removals.rows[count] = row
        removals.losses[count] = front.remove(row, problem.points[row].tolist())
        count += 1
    return first_losses, count


def by_hvc3d_updates(problem: Problem, removals: Removals, stop: Flag) -> tuple[Floats, int]:
    """gHSSD3D, O((n - k) n + n log n)."""
    space = new_space(problem.points, problem.ref, np.arange(problem.n))
    if not stop[0]:
        remeasure(space)
    return space.value.copy(), _discard_in_space(space, removals, stop)


@kernel
def _discard_in_space(space: DynamicSet, removals: Removals, stop: Flag) -> int:
    heap = [(loss, row) for row, loss in enumerate(space.value)]
    heapq.heapify(heap)
    count = 0
    while count < len(removals.rows) and not stopped(stop):
        loss, row = heap[0]
        if space.value[row] > loss:
            heapq.heapreplace(heap, (space.value[row], row))
            continue
        heapq.heappop(heap)
        removals.rows[count], removals.losses[count] = row, remove(space, row)
        count += 1
    return count


def _by_contributions(
    algorithm: str, problem: Problem, removals: Removals, stop: Flag
) -> tuple[Floats, int]:
    left, first_losses = np.arange(problem.n), np.zeros(problem.n)
    for count in range(len(removals.rows)):
        losses = code("contributions", algorithm)(problem.points[left], problem.ref, stop)
        if stop[0]:
            return first_losses, count
        first_losses, place = first_losses if count else losses, losses.argmin()
        removals.rows[count], removals.losses[count] = left[place], losses[place]
        left = np.delete(left, place)
    return first_losses, len(removals.rows)


def _by_least_contributor(
    algorithm: str, problem: Problem, removals: Removals, stop: Flag
) -> tuple[Floats, int]:
    """It learns only the least of the first losses, which then stands for them all."""
    points, left = problem.points, np.arange(problem.n)
    for count in range(len(removals.rows)):
        place = code("least_contributor", algorithm)(points[left], problem.ref, stop)
        row, left = left[place], np.delete(left, place)
        loss = added_volume(points[row], points[left], problem.ref, stop)
        if stop[0]:
            return np.zeros(problem.n), count
        removals.rows[count], removals.losses[count] = row, loss
    return np.full(problem.n, removals.losses[0]), len(removals.rows)
