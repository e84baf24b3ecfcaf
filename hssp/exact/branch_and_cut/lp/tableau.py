"""The relaxation of one node as a dense simplex tableau.

The LP maximises the sum of the regions' volumes under the cuts, with at most k points. It is kept
with generalised upper bounding (GUB): each region has one tight cut, its key, which stands in for
its volume. That leaves one column for each free point, and one row for each fractional point and
each slack cut: few enough for a dense tableau that stays in the processor's cache.

Variables are numbered: the n points, the slack of the count and of each other limit, and from
`size.first_cut` on the slack of each cut. Row 0 is
the objective. Row i says how its basic variable moves with each nonbasic one. The column of a
key's slack is not stored: it is 1 in its region's rows, less the sum of its region's columns.

A pivot is a rank-one update. Updates are kept pending and applied in batches, which is several
times faster. Strong branching never applies them, so it can share the entries of its node.
"""

from typing import Any, NamedTuple

import numpy as np

from hssp.runtime.dtypes import Floats, Ints, new_record
from hssp.runtime.jit import inner, keep_compact
from hssp.runtime.simd import (
    WIDE_REGISTERS,
    WIDTH,
    aligned,
    load,
    multiply_add,
    padded,
    spread,
    spread_from,
    store,
    total,
)

#: How many updates are applied at once, and how many can be pending in strong branching.
BATCH, MAX_PENDING = 12, 38
#: Rows are padded to a multiple of this.
ROW_ALIGNMENT = 2 * WIDTH


class Basic(NamedTuple):
    """The variable of each row, and its region if it is the slack of a cut, or else -1.

    `norm` is the row's squared length, the weight of steepest-edge pricing.
    """

    variable: Ints
    region: Ints
    value: Floats
    lower: Floats
    upper: Floats
    norm: Floats


class Nonbasic(NamedTuple):
    """The variable of each column, and its region if it is the slack of a cut, or else -1.

    `direction` is 1 if it may rise, -1 if it may fall and 0 if it is fixed. `reduced_cost` is row
    0 with the pending updates.
    """

    variable: Ints
    region: Ints
    value: Floats
    lower: Floats
    upper: Floats
    direction: Floats
    reduced_cost: Floats


class Tableau(NamedTuple):
    """`entries` is flat, with rows `size.stride` apart, and lacks the `size.pending` updates.

    Update t is `update_columns[t]` times `update_rows[t]`. The next free pair holds the pivot
    column and the pivot row. `key` is the key variable of each region. `size.blocked` is the row,
    negated if it must fall, that the last pivots could not bring within its bounds, or else 0.
    """

    size: Any
    entries: Floats
    update_columns: Floats
    update_rows: Floats
    basic: Basic
    nonbasic: Nonbasic
    key: Ints


def new_tableau(
    rows: int, columns: int, regions: int, first_cut: int, entries: Floats | None = None
) -> Tableau:
    # An odd number of vectors a line keeps the lines from falling into the same cache sets.
    height, width = padded(rows + ROW_ALIGNMENT) | WIDTH, padded(columns + ROW_ALIGNMENT) | WIDTH
    return Tableau(
        size=new_record(
            rows=0, columns=0, stride=0, pending=0, pivots=0, first_cut=first_cut, blocked=0
        ),
        entries=aligned(height * width) if entries is None else entries,
        update_columns=aligned(MAX_PENDING * height).reshape(-1, height),
        update_rows=aligned(MAX_PENDING * width).reshape(-1, width),
        basic=Basic(*np.zeros((2, rows), np.int64), *aligned(4 * height).reshape(4, -1)),
        nonbasic=Nonbasic(*np.zeros((2, columns), np.int64), *aligned(5 * width).reshape(5, -1)),
        key=np.zeros(regions, np.int64),
    )


@inner()
def fetch_row(lp: Tableau, row: int) -> None:
    """Make a row the pivot row."""
    keep_compact()
    stride, pending = lp.size.stride, lp.size.pending
    for first in range(0, stride, WIDTH):
        at = pending * lp.update_rows.shape[1] + first
        store(lp.update_rows, at, load(lp.entries, row * stride + first))
    _add_pending(lp.update_rows, stride, lp.update_columns, row, pending)


@inner()
def fetch_column(lp: Tableau, column: int, keep: float) -> None:
    """Make a column the pivot column, or add it to that one if `keep` is 1."""
    rows, stride, pending = lp.size.rows, lp.size.stride, lp.size.pending
    pivot_column, entries = lp.update_columns[pending], lp.entries[column::stride]
    for row in range(rows):
        pivot_column[row] = entries[row] + (pivot_column[row] if keep else 0.0)
    store(pivot_column, rows, spread(0.0))
    _add_pending(lp.update_columns, rows, lp.update_rows, column, pending)


@inner()
def _add_pending(lines: Floats, length: int, factors: Floats, position: int, pending: int) -> None:
    """Bring the pivot row or column up to date with the pending updates."""
    width = lines.shape[1]
    for first in range(0, length, ROW_ALIGNMENT):
        at = pending * width + first
        a, b = load(lines, at), load(lines, at + WIDTH)
        for t in range(pending):
            factor = spread_from(factors, t * factors.shape[1] + position)
            a = multiply_add(factor, load(lines, t * width + first), a)
            b = multiply_add(factor, load(lines, t * width + first + WIDTH), b)
        store(lines, at, a)
        store(lines, at + WIDTH, b)


@inner(inline=True)
def _move_basic(lp: Tableau, step: float) -> None:
    """Add a multiple of the pivot column to the values of the basic variables."""
    pivot_column = lp.size.pending * lp.update_columns.shape[1]
    for first in range(0, lp.size.rows, WIDTH):
        column, value = load(lp.update_columns, pivot_column + first), load(lp.basic.value, first)
        store(lp.basic.value, first, multiply_add(column, spread(step), value))


@inner(inline=True)
def _defer_update(lp: Tableau) -> None:
    """Make the product of the pivot column and the pivot row a pending update."""
    pending, width = lp.size.pending, lp.update_rows.shape[1]
    for first in range(0, lp.size.stride, WIDTH):
        change = spread(lp.update_columns[pending, 0]) * load(
            lp.update_rows, pending * width + first
        )
        store(lp.nonbasic.reduced_cost, first, load(lp.nonbasic.reduced_cost, first) + change)
    lp.size.pending += 1


@inner()
def apply_updates(lp: Tableau) -> None:
    """Add the pending updates to the entries, and renew the norms.

    A tile of four rows stays in registers while all the updates pass. It is two vectors wide if
    they fit; otherwise the second is never stored, so the compiler leaves it out.
    """
    entries, columns, rows, stride = lp.entries, lp.update_columns, lp.update_rows, lp.size.stride
    for row in range(0, lp.size.rows, 4):
        for first in range(0, stride, ROW_ALIGNMENT if WIDE_REGISTERS else WIDTH):
            at = row * stride + first
            a0, a1 = load(entries, at), load(entries, at + WIDTH)
            b0, b1 = load(entries, at + stride), load(entries, at + stride + WIDTH)
            c0, c1 = load(entries, at + 2 * stride), load(entries, at + 2 * stride + WIDTH)
            d0, d1 = load(entries, at + 3 * stride), load(entries, at + 3 * stride + WIDTH)
            for t in range(lp.size.pending):
                left, right = t * columns.shape[1] + row, t * rows.shape[1] + first
                right0, right1 = load(rows, right), load(rows, right + WIDTH)
                a, b = spread_from(columns, left), spread_from(columns, left + 1)
                c, d = spread_from(columns, left + 2), spread_from(columns, left + 3)
                a0, a1 = multiply_add(a, right0, a0), multiply_add(a, right1, a1)
                b0, b1 = multiply_add(b, right0, b0), multiply_add(b, right1, b1)
                c0, c1 = multiply_add(c, right0, c0), multiply_add(c, right1, c1)
                d0, d1 = multiply_add(d, right0, d0), multiply_add(d, right1, d1)
            _store_pair(entries, at, a0, a1)
            _store_pair(entries, at + stride, b0, b1)
            _store_pair(entries, at + 2 * stride, c0, c1)
            _store_pair(entries, at + 3 * stride, d0, d1)
        for done in range(row, row + 4):
            renew_norm(lp, done)
    for first in range(0, stride, WIDTH):
        store(lp.nonbasic.reduced_cost, first, load(entries, first))
    lp.size.pending = 0


@inner(inline=True)
def _store_pair(entries: Floats, at: int, first: Any, second: Any) -> None:
    store(entries, at, first)
    if WIDE_REGISTERS:
        store(entries, at + WIDTH, second)


@inner(inline=True)
def renew_norm(lp: Tableau, row: int) -> None:
    squares, stride = spread(0.0), lp.size.stride
    for first in range(row * stride, (row + 1) * stride, ROW_ALIGNMENT):
        a, b = load(lp.entries, first), load(lp.entries, first + WIDTH)
        squares = squares + multiply_add(a, a, b * b)
    lp.basic.norm[row] = total(squares)


@inner()
def move_column(lp: Tableau, column: int, value: float) -> None:
    """Put a point's column at 0 or 1, and let the basic variables follow."""
    keep_compact()
    fetch_column(lp, column, 0.0)
    _move_basic(lp, value - lp.nonbasic.value[column])
    lp.nonbasic.value[column], lp.nonbasic.direction[column] = value, 1 - 2 * value


@inner()
def pivot(lp: Tableau, row: int, column: int, target: float) -> None:
    """Let the pivot row's variable leave the basis at `target`, and a column's enter."""
    keep_compact()
    pending, height, width = lp.size.pending, lp.update_columns.shape[1], lp.update_rows.shape[1]
    fetch_column(lp, column, 0.0)
    inverse = 1 / lp.update_rows[pending, column]
    step = (target - lp.basic.value[row]) * inverse
    _move_basic(lp, step)
    squares = spread(0.0)
    for first in range(pending * width, pending * width + lp.size.stride, WIDTH):
        entries = load(lp.update_rows, first) * spread(-inverse)
        store(lp.update_rows, first, entries)
        squares = multiply_add(entries, entries, squares)
    norm = total(squares) + inverse * inverse - 1
    # Until the updates are applied the norms are estimates.
    for first in range(0, lp.size.rows, WIDTH):
        factor, old = load(lp.update_columns, pending * height + first), load(lp.basic.norm, first)
        store(lp.basic.norm, first, multiply_add(factor * factor, spread(0.5 * norm), old))
    lp.basic.norm[row] = norm
    # These two make the one update also yield the new pivot row and column.
    lp.update_rows[pending, column] = inverse - 1
    lp.update_columns[pending, row] += 1
    _defer_update(lp)
    _exchange_variables(lp, row, column, step, target)


@inner(inline=True)
def _exchange_variables(lp: Tableau, row: int, column: int, step: float, target: float) -> None:
    basic, nonbasic = lp.basic, lp.nonbasic
    basic.value[row], nonbasic.value[column] = nonbasic.value[column] + step, target
    basic.lower[row], nonbasic.lower[column] = nonbasic.lower[column], basic.lower[row]
    basic.upper[row], nonbasic.upper[column] = nonbasic.upper[column], basic.upper[row]
    basic.variable[row], nonbasic.variable[column] = nonbasic.variable[column], basic.variable[row]
    basic.region[row], nonbasic.region[column] = nonbasic.region[column], basic.region[row]
    may_rise, may_fall = target < nonbasic.upper[column], target > nonbasic.lower[column]
    nonbasic.direction[column] = 1.0 * may_rise - 1.0 * may_fall


@inner(inline=True)
def exchange_key_with_column(lp: Tableau, column: int) -> None:
    """Make a column's tight cut the key of its region, and give the old key the column."""
    region, pending = lp.nonbasic.region[column], lp.size.pending
    fetch_column(lp, column, 0.0)
    for row in range(lp.size.rows):
        lp.update_columns[pending, row] = 2 * lp.update_columns[pending, row] - (
            lp.basic.region[row] == region
        )
    lp.update_columns[pending, 0] += 1
    for other in range(lp.size.columns):
        if lp.nonbasic.region[other] == region and other != column:
            fetch_column(lp, other, 1.0)
    for other in range(lp.size.stride):
        lp.update_rows[pending, other] = -1.0 * (other == column)
    _defer_update(lp)
    lp.key[region], lp.nonbasic.variable[column] = lp.nonbasic.variable[column], lp.key[region]


@inner(inline=True)
def exchange_key_with_row(lp: Tableau, row: int) -> None:
    """Make the violated cut of the pivot row the key of a region with no other tight cut."""
    region, pending = lp.basic.region[row], lp.size.pending
    for other in range(lp.size.rows):
        lp.update_columns[pending, other] = -1.0 * (lp.basic.region[other] == region)
    store(lp.update_columns, pending * lp.update_columns.shape[1] + lp.size.rows, spread(0.0))
    lp.update_columns[pending, 0], lp.update_columns[pending, row] = 1.0, -2.0
    _move_basic(lp, lp.basic.value[row])
    _defer_update(lp)
    lp.key[region], lp.basic.variable[row] = lp.basic.variable[row], lp.key[region]


@inner(inline=True)
def copy_basic(source: Basic, row: int, target: Basic, to: int) -> None:
    target.variable[to], target.region[to] = source.variable[row], source.region[row]
    target.lower[to], target.upper[to] = source.lower[row], source.upper[row]
    target.value[to], target.norm[to] = source.value[row], source.norm[row]


@inner()
def copy_state(source: Tableau, target: Tableau) -> None:
    """Make a tableau that shares the entries of another, with no pending update, equal to it."""
    keep_compact()
    size, old, new = source.size, source.nonbasic, target.nonbasic
    target.size.rows, target.size.columns = size.rows, size.columns
    target.size.stride, target.size.pending = size.stride, size.pending
    for row in range(size.rows):
        copy_basic(source.basic, row, target.basic, row)
    for column in range(size.columns):
        new.variable[column], new.region[column] = old.variable[column], old.region[column]
    for first in range(0, size.stride, WIDTH):
        store(new.value, first, load(old.value, first))
        store(new.lower, first, load(old.lower, first))
        store(new.upper, first, load(old.upper, first))
        store(new.direction, first, load(old.direction, first))
        store(new.reduced_cost, first, load(old.reduced_cost, first))
    for region in range(len(source.key)):
        target.key[region] = source.key[region]
