"""The outline of the scheme: round, shift the grid, solve the cells, and share k among them.

It finds the offset and the shares of largest total volume, as the paper does, but best first: the
dynamic program runs on upper bounds, and a cell is solved for a budget only when the leading
offset gives it that budget.
"""

import heapq

import numpy as np

from hssp.eptas.cell import Cells
from hssp.eptas.grid import Grid, Offset, distinct_offsets, members_of, round_down
from hssp.eptas.params import EptasParams
from hssp.errors import TooLargeError
from hssp.heuristics.greedy.incremental import greedy_for_bound
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel
from hssp.tolerances import DIFFERENCE_ROUNDING

_DEFAULT = EptasParams()


def eptas(
    problem: Problem, budget: Budget, eps: float = 0.3, params: EptasParams = _DEFAULT
) -> Selection:
    """Return a subset with at least 1 - `eps` of the best volume.

    It works on the distances to the reference point, with an ε for which (1 - ε)^3 = 1 - `eps`:

    1. Round each distance down to a power of β = (1 - ε)^(-1/d).
    2. Lay a grid over the logarithms, and drop one slice in every τ > d/ε along each objective.
       Each of the τ^d offsets leaves cells that hardly overlap.
    3. Solve each cell for each budget, with the exact methods of this package.
    4. Share k among the cells by dynamic programming, and keep the best offset.

    The bound is the best offset's total over (1 - ε)^2. Cells separate only where distances span
    many orders of magnitude. An ordinary front is one cell: expect ``greedy`` to be as good there,
    and much faster. A run that is stopped returns the greedy subset.

    ``stats`` has the τ^d ``offsets``, the ``distinct_offsets`` that differ in their cells, the
    different ``cells`` over all offsets, the ``cells_used`` by the subset, and the nondominated
    rounded points of the ``largest_cell``.

    A cell above the first size below stops at the gap that step 2 leaves unused, which is about
    0.5% at ``eps=0.3`` and shrinks about as the square of `eps`. That keeps the guarantee.

    | d | 3 | 4 | 5 | 6 | 7 | 8 and more |
    | --- | --- | --- | --- | --- | --- | --- |
    | points, solved to the end | 120 | 80 | 60 | 40 | 30 | 25 |
    | points, at an unused gap of 0.5% | 800 | 200 | 100 | 60 | 45 | 30 |

    Most runs take seconds, but a hard cell near these sizes can take minutes. It refuses, before
    any cell is solved:

    - an `eps` below 1e-6;
    - over 50,000 distinct offsets, or over 2e8 of those times rounded points;
    - a cell above the limit, unless it has at most 10^6 subsets. The limit rises with the unused
      gap, from the first size to the second. For two objectives, points times budgets may be 2e7.
    """
    if eps < params.min_eps:
        raise TooLargeError(
            f"eps = {eps:g} needs a finer grid than float64 holds; the least is "
            f"{params.min_eps:g}, and the method 'branch-and-cut' is exact"
        )
    grid = Grid.of(float(eps), problem.d)
    rounded = round_down(problem, grid)
    offsets = distinct_offsets(rounded.regions, grid.tau, budget, params)
    cells, point_sets = Cells(rounded, problem.k, params), set().union(*offsets)
    spare = grid.spare(problem.d)
    stats = {
        "offsets": grid.tau**problem.d,
        "distinct_offsets": len(offsets),
        "cells": len(point_sets),
        "largest_cell": _largest_cell(point_sets, cells, spare, budget),
    }
    fallback = greedy_for_bound(problem, budget)
    best = best_offset(offsets, cells, spare, budget)
    if best is None:
        return Selection(fallback.rows, fallback.bound, stats)
    total, parts = best
    # The rounded points can be fewer than k, though every further row adds volume.
    rows = problem.filled(rounded.rows[np.concatenate(parts)])
    # The rows cover at least 1 - inner of `total`, so this is within the guarantee of 1 - eps.
    bound = total / (1 - grid.inner) ** 2 * (1 + DIFFERENCE_ROUNDING)
    return Selection(rows, min(bound, fallback.upper), {**stats, "cells_used": len(parts)})


def _largest_cell(point_sets: set[int], cells: Cells, spare: float, budget: Budget) -> int:
    """Return the most nondominated points in any cell, and refuse too many."""
    largest = 0
    for points in sorted(point_sets, key=int.bit_count, reverse=True):
        if points.bit_count() <= largest or budget.expired:
            break
        cells[points].check_size(spare)
        largest = max(largest, cells[points].problem.n)
    return largest


def best_offset(
    offsets: list[Offset], cells: Cells, spare: float, budget: Budget
) -> tuple[float, list[Ints]] | None:
    """Return the largest total over the offsets and the points of its cells; None if stopped."""
    heap, boxes, k = [], cells.rounded.boxes, cells.k
    for index, offset in enumerate(offsets):
        if budget.expired:
            return None
        heap.append((-float(boxes[members_of(sum(offset))[:k]].sum()), index))
    if budget.expired:
        return None
    # The offset that keeps most points goes first: its cells contain, and so bound, many others.
    fullest = max(offsets, key=lambda offset: sum(offset).bit_count())
    while not budget.expired and _advance(fullest, cells, 0.0, spare, budget)[1] is None:
        pass
    heapq.heapify(heap)
    while not budget.expired:
        _, index = heapq.heappop(heap)
        rival = -heap[0][0] if heap else 0.0
        total, parts = _advance(offsets[index], cells, rival, spare, budget)
        if parts is not None:
            return total, parts
        heapq.heappush(heap, (-total, index))
    return None


def _advance(
    offset: Offset, cells: Cells, rival: float, spare: float, budget: Budget
) -> tuple[float, list[Ints] | None]:
    """Bound an offset's total. If that reaches `rival`, refine it, or give its points if exact."""
    own = sorted(offset)
    total, sizes = share_out([cells[points].values for points in own], cells.k)
    if total < rival:
        return total, None
    shares = [(points, size) for points, size in zip(own, sizes, strict=True) if size]
    unsolved = [(points, size) for points, size in shares if size not in cells[points].solved]
    for points, size in unsolved:
        cells.refine(points, size, spare, budget)
    return total, None if unsolved else [cells[points].solved[size] for points, size in shares]


def share_out(tables: list[Floats], k: int) -> tuple[float, list[int]]:
    """Return the largest sum of one entry from each table whose positions add up to at most k."""
    totals = np.zeros(min(k, sum(len(table) - 1 for table in tables)) + 1)
    choices = [_add_table(totals, table) for table in tables]
    left, sizes = len(totals) - 1, []
    for choice in reversed(choices):
        sizes.append(int(choice[left]))
        left -= sizes[-1]
    return float(totals[-1]), sizes[::-1]


@kernel
def _add_table(totals: Floats, table: Floats) -> Ints:
    """Let every budget spend a part on one more table, and return those parts."""
    choice = np.zeros(len(totals), np.int64)
    for budget in range(len(totals) - 1, 0, -1):
        for part in range(1, min(budget + 1, len(table))):
            if totals[budget - part] + table[part] > totals[budget]:
                totals[budget], choice[budget] = totals[budget - part] + table[part], part
    return choice
