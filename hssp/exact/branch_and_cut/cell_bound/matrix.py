"""The sparse matrix of the LP over cells: each point's overlap with each cell, roughly.

It only steers the duals, so it may be rough. Cells that are surely covered have no row, and small
overlaps are carried on to the point's next cell until they add up to an entry.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hssp.exact.branch_and_cut.cell_bound.partition import (
    Partition,
    Walk,
    cell_volume,
    descend,
    new_walk,
    start_walk,
)
from hssp.geometry.overlaps import overlap
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import inner, keep_compact, kernel, stopped
from hssp.runtime.simd import WIDTH, if_above, load, maximum, spread, store, total
from hssp.runtime.stop_flag import Flag

# A cell with a mean weight above the first counts as covered, and one whose overlaps sum to less
# than the second share of it as uncovered.
_COVERED, _UNTOUCHED = 2.0, 1e-3
# An overlap is small if it adds less than the first to the weight of its cell, were its x at least
# the second, and less than the third share to a chosen point's coefficient.
_SMALL_WEIGHT, _MIN_X, _SMALL_SHARE = 0.012, 0.04, 0.0012


class Matrix(NamedTuple):
    """Row r is the node `cell[r]`, and owns the entries from `start[r]` to `start[r + 1]`."""

    cell: Ints
    volume: Floats
    row_sum: Floats
    start: NDArray[np.uint64]
    column: NDArray[np.uint32]
    entry: NDArray[np.float32]


def matrix_of(
    partition: Partition, points: Floats, x: Floats, multiplier: float, room: int, stop: Flag
) -> Matrix:
    """List the overlaps near x, up to `room` entries. Set the duals of the cells that are sure."""
    walk, cells = new_walk(points), partition.cells
    weights, carried, overlaps = np.zeros((3, walk.sides.shape[1]))
    weights[: len(x)] = x
    room = min(room, cells * len(weights)) + len(weights)
    matrix = Matrix(
        np.empty(cells, np.int64),
        np.empty(cells),
        np.empty(cells),
        np.zeros(cells + 1, np.uint64),
        np.empty(room, np.uint32),
        np.empty(room, np.float32),
    )
    small = _SMALL_SHARE * multiplier
    rows = _fill(matrix, partition, walk, weights, small, carried, overlaps, stop)
    return matrix._replace(cell=matrix.cell[:rows], start=matrix.start[: rows + 1])


@kernel(allocates=False)
def _fill(
    matrix: Matrix,
    partition: Partition,
    walk: Walk,
    x: Floats,
    small: float,
    carried: Floats,
    overlaps: Floats,
    stop: Flag,
) -> int:
    keep_compact()
    rows, top = 0, start_walk(partition, walk)
    while top >= 0 and not stopped(stop):
        top = descend(partition, walk, top)
        cell, volume = walk.nodes[top], cell_volume(walk, top)
        weighted, plain = spread(0.0), spread(0.0)
        for i in range(walk.reaching[top]):
            shared = overlap(walk.sides, walk.blocks[i], walk.boxes, top, 1.0)
            store(overlaps, i * WIDTH, shared)
            weighted, plain = weighted + shared * load(x, walk.blocks[i]), plain + shared
        if total(plain) <= _UNTOUCHED * volume:
            partition.dual[cell] = 1.0
        if total(weighted) > _COVERED * volume:
            partition.dual[cell] = 0.0
        elif np.int64(matrix.start[rows]) + len(x) <= len(matrix.entry):
            _round_overlaps(walk, top, x, _SMALL_WEIGHT * volume, small, carried, overlaps)
            matrix.cell[rows], matrix.volume[rows] = cell, volume
            rows += _add_row(matrix, rows, walk, top, overlaps)
        top -= 1
    return rows


@inner(inline=True)
def _round_overlaps(
    walk: Walk, top: int, x: Floats, light: float, small: float, carried: Floats, overlaps: Floats
) -> None:
    """Round each small overlap to 0 or up to where it is not small, and carry the difference."""
    zero = spread(0.0)
    for i in range(walk.reaching[top]):
        first, exact = walk.blocks[i], load(overlaps, i * WIDTH)
        least = spread(light) / maximum(load(x, first), spread(_MIN_X))
        least = if_above(least, spread(small), spread(small), least)
        due = load(carried, first) + exact
        rounded = if_above(exact, zero, if_above(due, least, maximum(exact, least), zero), zero)
        store(carried, first, due - rounded)
        store(overlaps, i * WIDTH, rounded)


@inner(inline=True)
def _add_row(matrix: Matrix, row: int, walk: Walk, top: int, overlaps: Floats) -> int:
    """Write the nonzero overlaps. Return 1 if there are any, and 0 if not."""
    end, row_sum = np.int64(matrix.start[row]), 0.0
    for i in range(walk.reaching[top]):
        block_sum = total(load(overlaps, i * WIDTH))
        row_sum += block_sum
        for lane in range(WIDTH if block_sum > 0 else 0):
            value = overlaps[i * WIDTH + lane]
            matrix.column[end], matrix.entry[end] = walk.blocks[i] + lane, value
            end += int(value > 0)
    matrix.row_sum[row], matrix.start[row + 1] = row_sum, end
    return int(row_sum > 0)
