"""DPHSS (Auger, Bader, Brockhoff and Zitzler, 2009): try every parent of every cell, in O(kn^2).

Where the paper's table of kn cells is past the limits, it fills only the band of k(n - k + 1) cells
that can lead to k points, as extreme2d does.
"""

import math
from dataclasses import dataclass

import numpy as np

from hssp.errors import TooLargeError
from hssp.exact.plane.parents import MAX_CELLS, Parents, new_table, trace
from hssp.exact.plane.paths import Sides, sides_of, unfinished
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.runtime.dtypes import Floats
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import Flag


@dataclass(frozen=True)
class DphssParams:
    """The limits past which "dphss" fills only the band of its table."""

    max_cells: int = MAX_CELLS
    #: These take about a quarter of an hour. Without a time limit, the band may take no more.
    max_steps: int = 10**12


_DEFAULT = DphssParams()


def dphss(problem: Problem, budget: Budget, params: DphssParams = _DEFAULT) -> Selection:
    n, k = problem.n, problem.k
    is_banded = k * n > params.max_cells or k * n**2 // 2 > params.max_steps
    columns = n - k + 1 if is_banded else n
    if not budget.is_limited and k * columns**2 // 2 > params.max_steps:
        raise TooLargeError(
            f"'dphss' needs more than {params.max_steps:,} steps to choose {k:,} of {problem.n:,} "
            "points; use the method 'lagrangian'"
        )
    parents = new_table(k, columns)
    values = problem.boxes()[:columns]
    if not _fill_layers(sides_of(problem.points), values, parents, budget.stop):
        return unfinished(problem)
    end = int(values[: n - k + 1].argmax())
    # Each of the k additions along the best path may have rounded down.
    bound = float(values[end]) * (1 + k * math.ulp(1.0))
    return Selection(trace(parents, k, end), bound, {"cells": parents.size, "banded": is_banded})


@kernel(allocates=False)
def _fill_layers(sides: Sides, values: Floats, parents: Parents, stop: Flag) -> bool:
    """Turn the values of the first layer into those of the last. False if it was stopped."""
    (layers, columns), n = parents.shape, len(sides.widths) - 2
    for layer in range(1, layers):
        heights = sides.heights[layer:]
        # Downward, so that the values of the layer before are still there when they are read.
        for column in range(min(columns, n - layer) - 1, -1, -1):
            if stopped(stop):
                return False
            width, height = sides.widths[layer + 1 + column], heights[column + 1]
            most, best = -np.inf, 0
            for parent in range(column + 1):
                value = values[parent] + width * (height - heights[parent])
                if value > most:
                    most, best = value, parent
            values[column], parents[layer, column] = most, best
    return True
