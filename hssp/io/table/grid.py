"""Find the table among rows of typed cells, by the rules for titles and headers of text."""

from collections.abc import Iterable, Sequence
from itertools import islice

from hssp.errors import InputError
from hssp.io.options import ReadOptions
from hssp.io.table.header import heading_of
from hssp.io.table.heading import Heading, Row, names_in_comment
from hssp.io.table.ledger import Ledger, Reason
from hssp.io.table.table import SAMPLE_ROWS, Cell, Schema, nothing_left
from hssp.io.table.top_rows import TopRows
from hssp.io.table.typed_table import TypedTable, text_of
from hssp.io.text.comments import comment_mark, without_mark
from hssp.io.text.dialect import trimmed

#: The rows that hold anything, all of one length, by their position from 0.
Grid = dict[int, list[Cell]]


def table_in_grid(
    name: str, grid: Grid, options: ReadOptions, merged: Iterable[tuple[range, int]] = ()
) -> TypedTable:
    """`merged` has the rows and the column of each cell that spans rows."""
    ledger = Ledger(lambda line: _shown(grid.get(line, ())))
    end = max(grid, default=-1) + 1
    if options.skip_rows >= end > 0:
        raise nothing_left(name, options.skip_rows)
    ledger.add(Reason.ASKED, range(min(options.skip_rows, end)))
    ledger.add(Reason.COMMENT, (line for line, cells in grid.items() if _is_comment(cells)))
    lines = [line for line in grid if line not in ledger]
    top = [_as_row(line, grid[line]) for line in lines[:SAMPLE_ROWS]]
    further = (list(map(text_of, grid[line])) for line in islice(lines, SAMPLE_ROWS, None))
    heading = heading_of(TopRows.of(name, top, None, options), further)
    # Where failed trials leave empty rows, those keep their positions as missing points.
    keeps_empty = options.skip_missing and heading.may_have_empty_points
    kept = range(max(heading.end, options.skip_rows), lines[-1]) if keeps_empty else range(0)
    empty = [line for line in range(end) if line not in grid and line not in ledger]
    ledger.add(Reason.BLANK, (line for line in empty if line not in kept))
    heading.enter_in(ledger, lambda _: _lines_like(heading, grid), lambda i: _text_at(grid, i))
    ledger.remove(line for line in empty if line in kept)
    lines = [line for line in range(end) if line not in ledger]
    for rows, column in merged:
        if rows.start >= heading.start and rows.start in grid and column < heading.width:
            for line in filter(grid.__contains__, rows[: lines[-1] + 1 - rows.start]):
                grid[line][column] = grid[rows.start][column]
    rows_of_cells = [grid.get(line) or [""] * heading.width for line in lines]
    _refuse_cells_beside(name, lines, rows_of_cells, heading.width)
    names = heading.names
    if (
        names is None
        and options.header is not False
        and ledger.reasons.get(lines[0] - 1) is Reason.COMMENT
    ):
        text = without_mark(text_of(grid[lines[0] - 1][0]))
        names = names_in_comment(text, ",", heading.width)
    columns = [[cells[j] for cells in rows_of_cells] for j in range(heading.width)]
    schema = heading.added_to(Schema())
    return TypedTable.of(name, columns, names, positions=lines, ledger=ledger, schema=schema)


def _is_comment(cells: list[Cell]) -> bool:
    first = cells[0]
    is_alone = isinstance(first, str) and all(cell == "" for cell in cells[1:])
    return is_alone and bool(comment_mark(str(first))) and not str(first).endswith(("!", "N/A"))


def _as_row(line: int, cells: Sequence[Cell]) -> Row:
    # As in CSV, the quotes show that a header of digits is text.
    text = "\t".join(f'"{c}"' if isinstance(c, str) and c else text_of(c) for c in cells)
    return Row(line, text, list(map(text_of, cells)))


def _shown(cells: Sequence[Cell]) -> str:
    return ", ".join(trimmed(list(map(text_of, cells))))


def _text_at(grid: Grid, line: int) -> str:
    return _as_row(line, grid.get(line, ())).text


def _lines_like(heading: Heading, grid: Grid) -> list[int]:
    first = grid[heading.rows[0].line] if heading.rows else None
    return [line for line, cells in grid.items() if cells == first]


def _refuse_cells_beside(name: str, lines: list[int], rows: list[list[Cell]], width: int) -> None:
    for line, cells in zip(lines, rows, strict=True):
        for column in range(width, len(cells)):
            if cells[column] != "":
                raise InputError(
                    f"{name}, row {line + 1}, column {column + 1}: the cell stands beside the "
                    "table; give its column a name, or clear it"
                )
