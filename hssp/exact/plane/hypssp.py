"""HypSSP and extreme2d: the dynamic program over an upper envelope of lines.

HypSSP (Bringmann, Friedrich and Klitzke, 2014) finds the best path of t points to every node, for
t up to k, in O(nk). extreme2d (Groz and Maniu, 2019) visits only the n - k + 1 nodes of each layer
that leave room for the points still to come, in O(k(n - k)).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hssp.exact.plane.envelope import Envelope, best_at, extended, new_envelope, offer
from hssp.exact.plane.parents import Parents, new_table, trace
from hssp.exact.plane.paths import ZERO, Sides, sides_of, unfinished
from hssp.hv.sampling.estimate import Estimate
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.deadline import STARTING
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import Flag

# The most cells of a table that serves many sizes at once.
_MAX_SHARED_TABLE = 10**8


class Optima(NamedTuple):
    """The best subsets of 0, 1, 2 and more points: ``values[k]`` is the volume of ``rows(k)``."""

    values: Floats
    ends: Ints
    parents: Parents

    def rows(self, k: int) -> Ints:
        return trace(self.parents, k, int(self.ends[k]))


def hypssp(problem: Problem, budget: Budget) -> Selection:
    return _select(problem, budget, problem.n)


def hypssp_for_each(problem: Problem, ks: Sequence[int], budget: Budget) -> list[Selection]:
    """Select for as many of the ascending `ks` as one table reaches in time."""
    if problem.n * ks[-1] > _MAX_SHARED_TABLE:
        return []
    optima, selections = optima_up_to(problem.points, ks[-1], budget.stop), []
    with budget.grace_period(STARTING) as grace:
        for k in ks:
            if k >= len(optima.values) or grace.expired:
                break
            volume = Estimate(float(optima.values[k]), 0.0)
            selections.append(Selection(optima.rows(k), PROVED, {}, volume))
    return selections


def extreme2d(problem: Problem, budget: Budget) -> Selection:
    return _select(problem, budget, problem.n - problem.k + 1)


def optima_up_to(points: Floats, most: int, stop: Flag) -> Optima:
    """Solve for every k from 0 to min(`most`, n) with the one table of HypSSP.

    `points` are as a `Problem` holds them. If `stop` is raised, `values` ends at the last k solved.
    """
    return _fill(points, min(most, len(points)), len(points), stop)


def _select(problem: Problem, budget: Budget, columns: int) -> Selection:
    optima = _fill(problem.points, problem.k, columns, budget.stop)
    if len(optima.values) <= problem.k:
        return unfinished(problem)
    return Selection(optima.rows(problem.k), PROVED, {"cells": optima.parents.size})


def _fill(points: Floats, layers: int, columns: int, stop: Flag) -> Optima:
    parents = new_table(layers, columns)
    optima = Optima(np.zeros(layers + 1), np.zeros(layers + 1, np.int64), parents)
    solved = _fill_layers(sides_of(points), optima, new_envelope(columns), stop)
    return optima._replace(values=optima.values[: solved + 1])


@kernel
def _fill_layers(sides: Sides, optima: Optima, lines: Envelope, stop: Flag) -> int:
    """Fill the layers in turn, and return how many are complete."""
    n = len(sides.widths) - 2
    layers, columns = optima.parents.shape
    values, errors = np.zeros(columns), np.zeros(columns)
    for layer in range(layers):
        first, last = ZERO, ZERO - 1
        most, end = -1.0, 0
        for column in range(min(columns, n - layer)):
            if stopped(stop):
                return layer
            node = layer + 1 + column
            # Before the first layer there is only the source.
            if layer or not column:
                below = sides.heights[node - 1]
                last = offer(lines, first, last, column, below, values[column], errors[column])
            width, height = sides.widths[node], sides.heights[node]
            first = best_at(lines, first, last, width)
            parent, value, error = extended(lines, first, width, height, 0.0)
            optima.parents[layer, column], values[column], errors[column] = parent, value, error
            if value + error > most:
                most, end = value + error, column
        optima.values[layer + 1], optima.ends[layer + 1] = most, end
    return layers
