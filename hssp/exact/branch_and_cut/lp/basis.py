"""Moving cuts, bounds and bases into the tableau, and solutions out of it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hssp.exact.branch_and_cut.cuts.pool import CutPool, right_hand_side
from hssp.exact.branch_and_cut.lp.dual_simplex import PRIMAL_TOLERANCE
from hssp.exact.branch_and_cut.lp.tableau import (
    BATCH,
    ROW_ALIGNMENT,
    Tableau,
    apply_updates,
    copy_basic,
    fetch_row,
    move_column,
    pivot,
    renew_norm,
)
from hssp.problem.limits import Limits
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import inner, keep_compact, kernel, stopped
from hssp.runtime.simd import WIDTH, load, multiply_add, spread, store
from hssp.runtime.stop_flag import Flag

Statuses = NDArray[np.int8]

# The basis status of a variable. A cut's slack has `BASIC` plus its age: the solves for which it
# has been positive.
DROPPED, KEY, AT_LOWER, AT_UPPER, BASIC = range(5)

_ABSENT = -1


class Solution(NamedTuple):
    """The LP's point: `x`, each region's `volume`, and the `status` of each variable.

    `position` is a point's column, or -1 less its row. `work` is a dense work vector, kept at zero.
    """

    x: Floats
    volume: Floats
    status: Statuses
    position: Ints
    work: Floats


@kernel(allocates=False)
def load_basis(
    lp: Tableau,
    cuts: CutPool,
    limits: Limits,
    solution: Solution,
    lower: Floats,
    upper: Floats,
    k: int,
    unit: float,
    stop: Flag,
) -> None:
    """Build the tableau of the basis in `solution.status`, without its slack cuts."""
    keep_compact()
    n, first_cut = len(lower), lp.size.first_cut
    _make_columns(lp, solution, lower, upper)
    lp.size.rows = lp.size.pending = 0
    _new_row(lp, -1, -1, 0.0)
    lp.basic.lower[0] = -np.inf
    _new_row(lp, n, -1, k)
    for limit in range(len(limits.cap)):
        _new_row(lp, n + 1 + limit, -1, limits.cap[limit])
    for point in range(n):
        _add_term(lp, 1, point, 1.0, solution)
        for layer in range(len(limits.weight)):
            row = 2 + limits.inequality[layer, point]
            _add_term(lp, row, point, limits.weight[layer, point], solution)
    for cut in range(cuts.count[0]):
        if solution.status[first_cut + cut] == KEY:
            lp.key[cuts.region[cut]] = first_cut + cut
            lp.basic.value[0] += right_hand_side(cuts, cut, solution.x) / unit
            _scatter(cuts, cut, 1 / unit, solution)
            _gather(lp, 0, cuts, cut, solution)
    for cut in range(cuts.count[0]):
        if solution.status[first_cut + cut] == AT_LOWER:
            _add_row(lp, cuts, cut, solution, unit)
    for row in range(1, lp.size.rows):
        fetch_row(lp, row)
        column = _largest_basic_entry(lp, solution)
        if column >= 0 and solution.status[lp.basic.variable[row]] == AT_LOWER:
            pivot(lp, row, column, 0.0)
        if lp.size.pending == BATCH:
            apply_updates(lp)
            if stopped(stop):
                return
    apply_updates(lp)
    # A point on the wrong side of its reduced cost only has to flip.
    for column in range(lp.size.columns):
        wrong = lp.entries[column] * lp.nonbasic.direction[column] > PRIMAL_TOLERANCE
        if wrong and lp.nonbasic.variable[column] < n:
            move_column(lp, column, 1 - lp.nonbasic.value[column])


@inner(inline=True)
def _add_term(lp: Tableau, row: int, point: int, weight: float, solution: Solution) -> None:
    """Let a point use up the slack of a limit, before any pivot."""
    lp.basic.value[row] -= weight * solution.x[point]
    if solution.position[point] >= 0:
        lp.entries[row * lp.size.stride + solution.position[point]] -= weight


@inner(inline=True)
def _make_columns(lp: Tableau, solution: Solution, lower: Floats, upper: Floats) -> None:
    columns = 0
    for point in range(len(lower)):
        status, free = solution.status[point], lower[point] < upper[point]
        solution.x[point] = upper[point] if status == AT_UPPER else lower[point]
        solution.position[point] = _ABSENT
        if free or status == BASIC:
            solution.position[point] = columns
            lp.nonbasic.variable[columns], lp.nonbasic.region[columns] = point, -1
            lp.nonbasic.value[columns] = solution.x[point]
            lp.nonbasic.lower[columns] = lower[point]
            lp.nonbasic.upper[columns] = upper[point]
            lp.nonbasic.direction[columns] = free * (1 - 2 * solution.x[point])
            columns += 1
    lp.size.columns, lp.size.stride = (
        columns,
        (columns + ROW_ALIGNMENT - 1) // ROW_ALIGNMENT * ROW_ALIGNMENT,
    )
    for column in range(columns, lp.size.stride):
        lp.nonbasic.direction[column] = 0.0


@inner(inline=True)
def _largest_basic_entry(lp: Tableau, solution: Solution) -> int:
    chosen, best = -1, 1e-9
    for column in range(lp.size.columns):
        entry = abs(lp.update_rows[lp.size.pending, column])
        if entry > best and solution.status[lp.nonbasic.variable[column]] == BASIC:
            chosen, best = column, entry
    return chosen


@kernel(allocates=False)
def add_cuts(lp: Tableau, cuts: CutPool, first: int, solution: Solution, unit: float) -> None:
    """Give a row to each cut from `first` on whose status is basic, while there is room."""
    keep_compact()
    first_cut = lp.size.first_cut
    for cut in range(first, cuts.count[0]):
        if solution.status[first_cut + cut] >= BASIC:
            if lp.size.rows < len(lp.basic.variable):
                _add_row(lp, cuts, cut, solution, unit)
            else:
                solution.status[first_cut + cut] = DROPPED


@inner()
def _add_row(lp: Tableau, cuts: CutPool, cut: int, solution: Solution, unit: float) -> None:
    keep_compact()
    first_cut, row = lp.size.first_cut, lp.size.rows
    key = lp.key[cuts.region[cut]] - first_cut
    slack = right_hand_side(cuts, cut, solution.x) - right_hand_side(cuts, key, solution.x)
    _new_row(lp, first_cut + cut, cuts.region[cut], slack / unit)
    _scatter(cuts, cut, 1 / unit, solution)
    _scatter(cuts, key, -1 / unit, solution)
    _gather(lp, row, cuts, cut, solution)
    _gather(lp, row, cuts, key, solution)
    renew_norm(lp, row)


@inner(inline=True)
def _new_row(lp: Tableau, variable: int, region: int, value: float) -> None:
    row, stride = lp.size.rows, lp.size.stride
    lp.size.rows += 1
    for first in range(0, stride, WIDTH):
        store(lp.entries, row * stride + first, spread(0.0))
    lp.basic.variable[row], lp.basic.region[row] = variable, region
    lp.basic.value[row], lp.basic.norm[row] = value, 1.0
    lp.basic.lower[row], lp.basic.upper[row] = 0.0, np.inf


@inner(inline=True)
def _scatter(cuts: CutPool, cut: int, factor: float, solution: Solution) -> None:
    for term in range(cuts.start[cut], cuts.start[cut + 1]):
        solution.work[cuts.point[term]] += factor * cuts.coefficient[term]


@inner()
def _gather(lp: Tableau, row: int, cuts: CutPool, cut: int, solution: Solution) -> None:
    """Move the work vector at a cut's points into a row, in terms of the nonbasic variables."""
    keep_compact()
    stride = lp.size.stride
    for term in range(cuts.start[cut], cuts.start[cut + 1]):
        point = cuts.point[term]
        position, amount = solution.position[point], solution.work[point]
        solution.work[point] = 0.0
        if position >= 0:
            lp.entries[row * stride + position] += amount
        elif position != _ABSENT and amount != 0:
            for first in range(0, stride, WIDTH):
                source, at = (
                    load(lp.entries, (-1 - position) * stride + first),
                    row * stride + first,
                )
                store(lp.entries, at, multiply_add(source, spread(amount), load(lp.entries, at)))


@kernel(allocates=False)
def read_solution(lp: Tableau, cuts: CutPool, solution: Solution, age_limit: int) -> None:
    """Fill in the solution, and drop the cuts that are older than `age_limit`."""
    keep_compact()
    n, first_cut, status = len(solution.x), lp.size.first_cut, solution.status
    for row in range(lp.size.rows - 1, 0, -1):
        variable = lp.basic.variable[row]
        aging = variable >= first_cut and lp.basic.value[row] > PRIMAL_TOLERANCE
        status[variable] = max(status[variable], BASIC) + 1 if aging else BASIC
        if status[variable] > BASIC + age_limit:
            status[variable] = DROPPED
            _remove_row(lp, row)
    for row in range(1, lp.size.rows):
        variable = lp.basic.variable[row]
        if variable < n:
            solution.x[variable], solution.position[variable] = lp.basic.value[row], -1 - row
    for column in range(lp.size.columns):
        variable, value = lp.nonbasic.variable[column], lp.nonbasic.value[column]
        status[variable] = AT_UPPER if value == 1 else AT_LOWER
        if variable < n:
            solution.x[variable], solution.position[variable] = value, column
    for region in range(len(lp.key)):
        status[lp.key[region]] = KEY
        solution.volume[region] = right_hand_side(cuts, lp.key[region] - first_cut, solution.x)


@inner(inline=True)
def _remove_row(lp: Tableau, row: int) -> None:
    lp.size.rows -= 1
    last, stride = lp.size.rows, lp.size.stride
    for first in range(0, stride, WIDTH):
        store(lp.entries, row * stride + first, load(lp.entries, last * stride + first))
    copy_basic(lp.basic, last, lp.basic, row)


@kernel(allocates=False)
def apply_bounds(lp: Tableau, solution: Solution, lower: Floats, upper: Floats) -> None:
    """Tell the tableau of the points that have been fixed since it was built."""
    keep_compact()
    for point in range(len(lower)):
        position = solution.position[point]
        if lower[point] == upper[point] and position >= 0:
            if lp.nonbasic.value[position] != lower[point]:
                move_column(lp, position, lower[point])
            lp.nonbasic.lower[position] = lp.nonbasic.upper[position] = lower[point]
            lp.nonbasic.direction[position] = 0.0
        elif lower[point] == upper[point] and position != _ABSENT:
            lp.basic.lower[-1 - position] = lp.basic.upper[-1 - position] = lower[point]
