"""The relaxation of one node as a dense simplex tableau.

The LP maximises the sum of the regions' volumes under the cuts, with at most k points. Each region
has one tight cut, its key, which stands in for its volume (generalised upper bounding). That
leaves one column for each point that is still free, and one row for each fractional point and each
slack cut: few enough for a dense tableau that stays in the processor's cache.

Variables are numbered: the n points, the slack of the count, then the slack of each cut. Row 0 is
the objective. Row i says how its variable moves with the variable of each column. The column of a
key's slack is not stored: it is 1 in its region's rows, less the sum of its region's columns.
"""

from typing import NamedTuple

from hssp.arrays import Floats, Ints
from hssp.jit import kernel
from hssp.lanes import WIDTH, load, spread, store, total

# Positions in `Tableau.size`.
ROWS, COLUMNS, STRIDE, PIVOTS = range(4)
# Lines of `Tableau.of_row` and `Tableau.of_column`.
VALUE, FLOOR, CEILING, NORM, DIRECTION = range(5)
# Lines of `Tableau.row_is` and `Tableau.column_is`. A variable that is no cut has the region -1.
VARIABLE, REGION = range(2)

_NEGLIGIBLE = 1e-13


class Tableau(NamedTuple):
    """`entries` is flat, with rows `size[STRIDE]` apart.

    A column's `DIRECTION` is 1 if its variable may rise, -1 if it may fall, and 0 if it is fixed.
    A row's `NORM` is its squared length, for steepest-edge pricing.
    """

    size: Ints
    entries: Floats
    of_row: Floats
    of_column: Floats
    row_is: Ints
    column_is: Ints
    key: Ints


@kernel(inline=True, allocates=False)
def add_multiple(lp: Tableau, target: int, source: int, factor: float) -> None:
    """Add a multiple of one row's entries to another's, and renew that one's norm."""
    stride = lp.size[STRIDE]
    factors, squares = spread(factor), spread(0.0)
    for first in range(0, stride, WIDTH):
        entries = load(lp.entries, target * stride + first)
        entries = entries + factors * load(lp.entries, source * stride + first)
        store(lp.entries, target * stride + first, entries)
        squares = squares + entries * entries
    lp.of_row[NORM, target] = total(squares)


@kernel(inline=True, allocates=False)
def scale_row(lp: Tableau, target: int, source: int, factor: float) -> None:
    """Set one row's entries to a multiple of another's."""
    stride = lp.size[STRIDE]
    squares = spread(0.0)
    for first in range(0, stride, WIDTH):
        entries = spread(factor) * load(lp.entries, source * stride + first)
        store(lp.entries, target * stride + first, entries)
        squares = squares + entries * entries
    lp.of_row[NORM, target] = total(squares)


@kernel(inline=True, allocates=False)
def move_column(lp: Tableau, column: int, value: float) -> None:
    """Give a column's variable a new value, and let the rows follow."""
    step, stride = value - lp.of_column[VALUE, column], lp.size[STRIDE]
    lp.of_column[VALUE, column] = value
    for row in range(lp.size[ROWS]):
        lp.of_row[VALUE, row] += step * lp.entries[row * stride + column]


@kernel(allocates=False)
def pivot(lp: Tableau, row: int, column: int, target: float) -> None:
    """Exchange a row's variable, which comes to rest at `target`, with a column's."""
    stride = lp.size[STRIDE]
    inverse = 1 / lp.entries[row * stride + column]
    step = (target - lp.of_row[VALUE, row]) * inverse
    # With this entry one too low, adding the row also replaces the others' entry in the column.
    scale_row(lp, row, row, -inverse)
    lp.of_row[NORM, row] += inverse * inverse - 1
    lp.entries[row * stride + column] = inverse - 1
    for other in range(lp.size[ROWS]):
        factor = lp.entries[other * stride + column]
        if abs(factor) > _NEGLIGIBLE and other != row:
            lp.of_row[VALUE, other] += factor * step
            add_multiple(lp, other, row, factor)
    lp.entries[row * stride + column] = inverse
    lp.of_row[VALUE, row], lp.of_column[VALUE, column] = lp.of_column[VALUE, column] + step, target
    for line in range(FLOOR, CEILING + 1):
        lp.of_row[line, row], lp.of_column[line, column] = lp.of_column[line, column], lp.of_row[line, row]  # fmt: skip
    for line in range(2):
        lp.row_is[line, row], lp.column_is[line, column] = lp.column_is[line, column], lp.row_is[line, row]  # fmt: skip
    floor, ceiling = lp.of_column[FLOOR, column], lp.of_column[CEILING, column]
    lp.of_column[DIRECTION, column] = (target < ceiling) - (target > floor)


@kernel(inline=True, allocates=False)
def exchange_key_with_column(lp: Tableau, column: int) -> None:
    """Make a column's tight cut the key of its region, and give the old key the column."""
    region, stride = lp.column_is[REGION, column], lp.size[STRIDE]
    for row in range(lp.size[ROWS]):
        own = -1.0 if row == 0 else 1.0 * (lp.row_is[REGION, row] == region)
        lp.entries[row * stride + column] = own - lp.entries[row * stride + column]
    for other in range(lp.size[COLUMNS]):
        if lp.column_is[REGION, other] == region and other != column:
            for row in range(lp.size[ROWS]):
                lp.entries[row * stride + column] -= lp.entries[row * stride + other]
    lp.key[region], lp.column_is[VARIABLE, column] = lp.column_is[VARIABLE, column], lp.key[region]


@kernel(inline=True, allocates=False)
def exchange_key_with_row(lp: Tableau, row: int) -> None:
    """Make a row's violated cut the key of a region that has no other tight cut."""
    region, slack = lp.row_is[REGION, row], lp.of_row[VALUE, row]
    for other in range(lp.size[ROWS]):
        if other == 0 or (lp.row_is[REGION, other] == region and other != row):
            sign = -1.0 if other else 1.0
            lp.of_row[VALUE, other] += sign * slack
            add_multiple(lp, other, row, sign)
    scale_row(lp, row, row, -1.0)
    lp.of_row[VALUE, row] = -slack
    lp.key[region], lp.row_is[VARIABLE, row] = lp.row_is[VARIABLE, row], lp.key[region]


@kernel(inline=True, allocates=False)
def remove_row(lp: Tableau, row: int) -> None:
    lp.size[ROWS] -= 1
    last = lp.size[ROWS]
    scale_row(lp, row, last, 1.0)
    for line in range(NORM):
        lp.of_row[line, row] = lp.of_row[line, last]
    for line in range(2):
        lp.row_is[line, row] = lp.row_is[line, last]


@kernel(allocates=False)
def copy_tableau(source: Tableau, target: Tableau) -> None:
    for position in range(PIVOTS):
        target.size[position] = source.size[position]
    for first in range(0, source.size[ROWS] * source.size[STRIDE], WIDTH):
        store(target.entries, first, load(source.entries, first))
    for line in range(len(source.of_row)):
        for row in range(source.size[ROWS]):
            target.of_row[line, row] = source.of_row[line, row]
        for column in range(source.size[STRIDE]):
            target.of_column[line, column] = source.of_column[line, column]
    for line in range(2):
        for row in range(source.size[ROWS]):
            target.row_is[line, row] = source.row_is[line, row]
        for column in range(source.size[COLUMNS]):
            target.column_is[line, column] = source.column_is[line, column]
    for region in range(len(source.key)):
        target.key[region] = source.key[region]
