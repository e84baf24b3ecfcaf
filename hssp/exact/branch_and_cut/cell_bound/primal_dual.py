"""The LP over cells by the primal-dual hybrid gradient method, with diagonal preconditioning.

It seeks the saddle point of the sum, over the cells, of (1 - u) volume + u (overlaps . x): the
largest in x, from 0 to 1 with a sum of at most k, and the least in the duals u, from 0 to 1. An
iteration is one pass over the matrix. Other limits on x have multipliers, which each iteration
moves toward those at which the next x meets them.
"""

from typing import NamedTuple

import numpy as np

from hssp.exact.branch_and_cut.cell_bound.matrix import Matrix
from hssp.problem.limits import Limits
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import inner, kernel, stopped
from hssp.runtime.stop_flag import Flag

# How much longer the steps of the duals are, and how much shorter those of x.
_PRIMAL_WEIGHT = 3.0
# The steps of the limits' multipliers in an iteration.
_LIMIT_STEPS = 8


class PricedLimits(NamedTuple):
    """Relaxed limits on the columns, and their multipliers, which are changed in place."""

    limits: Limits
    multipliers: Floats


class _Iterate(NamedTuple):
    """`extrapolated` is x plus its last step, and `coefficients` the duals times the matrix.

    The prices of the limits are taken off the coefficients. `changes` is scratch space for them.
    """

    x: Floats
    duals: Floats
    extrapolated: Floats
    coefficients: Floats
    steps: Floats
    mean_x: Floats
    mean_duals: Floats
    changes: Floats


def approach_saddle_point(
    matrix: Matrix,
    x: Floats,
    duals: Floats,
    k: int,
    multiplier: float,
    iterations: int,
    stop: Flag,
    kept: Ints | None = None,
    priced: PricedLimits | None = None,
) -> tuple[Floats, Floats]:
    """Return averages of x and of the duals that favour the late iterations.

    The columns `kept` stay as they are.
    """
    coefficients, column_sums = np.zeros((2, len(x)))
    _sum_columns(matrix, duals, coefficients, column_sums, stop)
    steps = 1 / (_PRIMAL_WEIGHT * np.maximum(column_sums, multiplier))
    if kept is not None:
        steps[kept] = 0.0
    priced = priced or PricedLimits(Limits.none(len(x)), np.zeros(0))
    coefficients -= priced.limits.prices(priced.multipliers)
    changes = np.zeros((2, len(priced.multipliers)))
    at = _Iterate(
        x.copy(), duals.copy(), x.copy(), coefficients, steps, x.copy(), duals.copy(), changes
    )
    _iterate(matrix, at, priced, k, iterations, stop)
    return at.mean_x, at.mean_duals


@kernel(allocates=False)
def _sum_columns(
    matrix: Matrix, duals: Floats, coefficients: Floats, sums: Floats, stop: Flag
) -> None:
    for row in range(len(duals)):
        if stopped(stop):
            return
        _add_row(matrix, row, duals[row], coefficients)
        _add_row(matrix, row, 1.0, sums)


@kernel(allocates=False)
def _iterate(
    matrix: Matrix, at: _Iterate, priced: PricedLimits, k: int, iterations: int, stop: Flag
) -> None:
    for iteration in range(iterations):
        share = 3 / (iteration + 3)
        for row in range(len(at.duals)):
            if stopped(stop):
                return
            uncovered = matrix.volume[row] - _row_times(matrix, row, at.extrapolated)
            dual = _clipped(at.duals[row] + _PRIMAL_WEIGHT * uncovered / matrix.row_sum[row])
            if dual != at.duals[row]:
                _add_row(matrix, row, dual - at.duals[row], at.coefficients)
                at.duals[row] = dual
            at.mean_duals[row] += share * (dual - at.mean_duals[row])
        multiplier = _multiplier_of_count(at, k)
        for _ in range(_LIMIT_STEPS if len(priced.multipliers) else 0):
            for layer in range(len(priced.limits.weight)):
                _price_layer(at, priced, layer, multiplier)
            multiplier = _multiplier_of_count(at, k)
        for column in range(len(at.x)):
            x = _stepped(at, column, multiplier)
            at.extrapolated[column], at.x[column] = 2 * x - at.x[column], x
            at.mean_x[column] += share * (x - at.mean_x[column])


@inner()
def _price_layer(at: _Iterate, priced: PricedLimits, layer: int, of_count: float) -> None:
    """Take a damped Newton step with the multiplier of each inequality in a layer."""
    inequality, weight = priced.limits.inequality[layer], priced.limits.weight[layer]
    excess, slope = at.changes[0], at.changes[1]
    for one in range(len(excess)):
        excess[one], slope[one] = -priced.limits.cap[one], 0.0
    for column in range(len(at.x)):
        x, one = _stepped(at, column, of_count), inequality[column]
        excess[one] += weight[column] * x
        slope[one] += weight[column] ** 2 * at.steps[column] * (1.0 if 0 < x < 1 else 0.5)
    for one in range(len(excess)):
        change = max(excess[one] / slope[one], -priced.multipliers[one]) if slope[one] else 0.0
        excess[one], priced.multipliers[one] = change, priced.multipliers[one] + change
    for column in range(len(at.x)):
        at.coefficients[column] -= excess[inequality[column]] * weight[column]


@inner()
def _multiplier_of_count(at: _Iterate, k: int) -> float:
    """Return the multiplier at which the next x sums to k, by Newton's method in a bracket."""
    low, high, multiplier = 0.0, 0.0, 0.0
    for column in range(len(at.x)):
        if at.steps[column] > 0:
            high = max(high, at.coefficients[column] + at.x[column] / at.steps[column])
        multiplier += at.coefficients[column] * at.x[column] / k
    multiplier = max(multiplier, 0.0)
    for _ in range(50):
        surplus, slope = -float(k), 1e-300
        for column in range(len(at.x)):
            x = _stepped(at, column, multiplier)
            surplus += x
            slope += at.steps[column] if 0 < x < 1 else 0.0
        if abs(surplus) < 1e-7 * k:
            break
        low, high = (multiplier, high) if surplus > 0 else (low, multiplier)
        multiplier += surplus / slope
        if not low < multiplier < high:
            multiplier = (low + high) / 2
    return multiplier


@inner(inline=True)
def _stepped(at: _Iterate, column: int, multiplier: float) -> float:
    return _clipped(at.x[column] + at.steps[column] * (at.coefficients[column] - multiplier))


@inner(inline=True)
def _clipped(value: float) -> float:
    return min(max(value, 0.0), 1.0)


@inner(inline=True)
def _row_times(matrix: Matrix, row: int, x: Floats) -> float:
    # Two sums in turn, so that each addition need not wait for the last.
    one, other = 0.0, 0.0
    for position in range(matrix.start[row], matrix.start[row + 1]):
        one, other = other, one + matrix.entry[position] * x[matrix.column[position]]
    return one + other


@inner(inline=True)
def _add_row(matrix: Matrix, row: int, factor: float, sums: Floats) -> None:
    for position in range(matrix.start[row], matrix.start[row + 1]):
        sums[matrix.column[position]] += factor * matrix.entry[position]
