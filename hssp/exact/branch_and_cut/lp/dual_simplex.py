"""The dual simplex method, with steepest-edge pricing and a bound-flipping ratio test.

Its objective only falls, and its duals give a safe bound after any number of pivots.
"""

from typing import NamedTuple

import numpy as np

from hssp.exact.branch_and_cut.lp.safe_bound import Duals
from hssp.exact.branch_and_cut.lp.tableau import (
    BATCH,
    ROW_ALIGNMENT,
    Tableau,
    apply_updates,
    exchange_key_with_column,
    exchange_key_with_row,
    fetch_row,
    move_column,
    pivot,
)
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import inner, keep_compact, kernel, stopped
from hssp.runtime.simd import (
    WIDTH,
    aligned,
    if_above,
    largest,
    load,
    maximum,
    padded,
    positions,
    spread,
    store,
)
from hssp.runtime.stop_flag import Flag

#: How far a variable may be outside its bounds.
PRIMAL_TOLERANCE = 1e-9
_PIVOT_TOLERANCE = 1e-8
_DUAL_TOLERANCE = 1e-11
# How far the duals go along a ray, in the LP's unit. The safe bound then falls far below 0.
_RAY_LENGTH = 1e30


class RatioTest(NamedTuple):
    """Scratch space of the ratio test: first the columns, then the key of each region.

    `rate` is how fast a variable makes the leaving one feasible, and `cost` how fast it lowers the
    objective. `tight_column` is a column of each region, or -1.
    """

    rate: Floats
    cost: Floats
    tight_column: Ints


def new_ratio_test(columns: int, regions: int) -> RatioTest:
    count = padded(columns + ROW_ALIGNMENT) + padded(regions + 1)
    return RatioTest(aligned(count), aligned(count), np.empty(regions + 1, np.int64))


@kernel(allocates=False)
def optimise(lp: Tableau, ratios: RatioTest, cutoff: float, max_pivots: int, stop: Flag) -> None:
    """Pivot until x is feasible, the objective is down to the cutoff, or a limit is met."""
    keep_compact()
    last = lp.size.pivots + max_pivots
    unfinished = True
    while unfinished and lp.size.pivots < last and not stopped(stop):
        unfinished = iterate(lp, ratios, cutoff, min(BATCH, max_pivots))
        apply_updates(lp)


@inner()
def iterate(lp: Tableau, ratios: RatioTest, cutoff: float, updates: int) -> bool:
    """Pivot until so many updates are pending. Tell whether there is more to do."""
    keep_compact()
    lp.size.blocked = 0
    while lp.size.pending < updates:
        row = _leaving_row(lp)
        if row == 0 or lp.basic.value[0] <= cutoff:
            return False
        rises = lp.basic.value[row] < lp.basic.lower[row]
        target = lp.basic.lower[row] if rises else lp.basic.upper[row]
        fetch_row(lp, row)
        _list_candidates(lp, ratios, row, 1.0 if rises else -1.0)
        entering = _ratio_test(lp, ratios, abs(target - lp.basic.value[row]))
        if entering < 0:
            lp.size.blocked = row if rises else -row
            return False
        lp.size.pivots += 1
        if entering >= lp.size.stride:
            entering = ratios.tight_column[entering - lp.size.stride - 1]
            if entering < 0:
                exchange_key_with_row(lp, row)
                continue
            exchange_key_with_column(lp, entering)
            fetch_row(lp, row)
        pivot(lp, row, entering, target)
    return True


@inner(inline=True)
def _leaving_row(lp: Tableau) -> int:
    """Return the row that is furthest outside its bounds for its norm, or 0 if none is."""
    zero = spread(0.0)
    best, chosen = zero, zero
    for first in range(1, lp.size.rows, WIDTH):
        value, rows = load(lp.basic.value, first), positions() + spread(first)
        below = load(lp.basic.lower, first) - value
        infeasibility = maximum(below, value - load(lp.basic.upper, first))
        score = infeasibility * infeasibility / (load(lp.basic.norm, first) + spread(1.0))
        score = if_above(infeasibility, spread(PRIMAL_TOLERANCE), score, zero)
        score = if_above(spread(lp.size.rows), rows, score, zero)
        chosen = if_above(score, best, rows, chosen)
        best = maximum(score, best)
    return int(largest(if_above(spread(largest(best)), best, zero, chosen)))


@inner(inline=True)
def _list_candidates(lp: Tableau, ratios: RatioTest, row: int, sign: float) -> None:
    stride, line = lp.size.stride, lp.update_rows.shape[1]
    for first in range(0, stride, WIDTH):
        direction = load(lp.nonbasic.direction, first)
        store(
            ratios.rate,
            first,
            load(lp.update_rows, lp.size.pending * line + first) * direction * spread(sign),
        )
        store(ratios.cost, first, spread(0.0) - load(lp.nonbasic.reduced_cost, first) * direction)
    # Place 0 of the keys takes what belongs to no region, which spares a branch.
    for first in range(stride, stride + len(lp.key) + 1, WIDTH):
        store(ratios.rate, first, spread(0.0))
        store(ratios.cost, first, spread(1.0))
    for region in range(len(lp.key)):
        ratios.tight_column[region] = -1
    ratios.rate[stride + 1 + lp.basic.region[row]] = sign
    for column in range(lp.size.columns):
        region = lp.nonbasic.region[column]
        if region >= 0:
            ratios.rate[stride + 1 + region] -= ratios.rate[column]
            ratios.cost[stride + 1 + region] -= ratios.cost[column]
            ratios.tight_column[region] = column
    ratios.rate[stride] = 0.0


@inner(inline=True)
def _ratio_test(lp: Tableau, ratios: RatioTest, infeasibility: float) -> int:
    """Return the entering candidate, or -1. Points whose whole range is too short flip bounds."""
    count, zero = lp.size.stride + len(lp.key) + 1, spread(0.0)
    while True:
        # Harris's two passes: the longest step within a tolerance, then the largest pivot up to it.
        quickest = zero
        for first in range(0, count, WIDTH):
            rate, cost = load(ratios.rate, first), maximum(load(ratios.cost, first), zero)
            pace = rate / (cost + spread(_DUAL_TOLERANCE))
            quickest = maximum(if_above(rate, spread(_PIVOT_TOLERANCE), pace, zero), quickest)
        pace, best, chosen = spread(largest(quickest)), spread(_PIVOT_TOLERANCE), spread(-1.0)
        for first in range(0, count, WIDTH):
            rate = load(ratios.rate, first)
            rate = if_above(load(ratios.cost, first) * pace, rate * spread(1 + 1e-14), zero, rate)
            chosen = if_above(rate, best, positions() + spread(first), chosen)
            best = maximum(rate, best)
        column = int(largest(if_above(spread(largest(best)), best, spread(-1.0), chosen)))
        if not 0 <= column < lp.size.stride or lp.nonbasic.upper[column] > 1:
            return column
        infeasibility -= ratios.rate[column]
        if infeasibility <= PRIMAL_TOLERANCE:
            return column
        ratios.rate[column] = 0.0
        move_column(lp, column, 1 - lp.nonbasic.value[column])


@kernel(allocates=False)
def read_duals(lp: Tableau, duals: Duals, cuts: int, unit: float) -> None:
    """Read the duals off the reduced costs. The LP measures volumes in `unit`."""
    keep_compact()
    n, first_cut = len(duals.coefficient), lp.size.first_cut
    for cut in range(cuts):
        duals.of_cut[cut] = 0.0
    for region in range(len(lp.key)):
        duals.of_cut[lp.key[region] - first_cut] = 1.0
    for limit in range(first_cut - n):
        duals.of_limit[limit] = 0.0
    # Limits that cannot be met leave the duals a ray, along which the bound falls without end.
    blocked = abs(lp.size.blocked) if first_cut > n + 1 else 0
    along_ray = (_RAY_LENGTH if lp.size.blocked > 0 else -_RAY_LENGTH) * unit if blocked else 0.0
    if blocked:
        fetch_row(lp, blocked)
        if n <= lp.basic.variable[blocked] < first_cut:
            duals.of_limit[lp.basic.variable[blocked] - n] = along_ray
    for column in range(lp.size.columns):
        variable, dual = lp.nonbasic.variable[column], -lp.nonbasic.reduced_cost[column]
        if variable >= first_cut:
            duals.of_cut[variable - first_cut] = dual
            duals.of_cut[lp.key[lp.nonbasic.region[column]] - first_cut] -= dual
        elif variable >= n:
            duals.of_limit[variable - n] = dual * unit
            if blocked:
                duals.of_limit[variable - n] -= along_ray * lp.update_rows[lp.size.pending, column]
