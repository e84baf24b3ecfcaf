"""Workbooks (.xlsx), through openpyxl. A formula counts as the value that was stored with it."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from hssp.arguments.labels import warn
from hssp.errors import InputError
from hssp.io import limits
from hssp.io.formats.workbook_xml import (
    Position,
    formulas_in,
    hidden_rows_and_columns,
    merged_cells,
)
from hssp.io.options import ReadOptions
from hssp.io.source import member_content
from hssp.io.table.column_names import brief
from hssp.io.table.grid import Grid, table_in_grid
from hssp.io.table.numerals import UNCALCULATED, is_number
from hssp.io.table.table import Cell
from hssp.io.table.typed_table import TypedTable, cell_of, text_of


def table_in_workbook(
    name: str, content: bytes, archive: zipfile.ZipFile, options: ReadOptions
) -> TypedTable:
    import openpyxl

    with _reading(name):
        book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, keep_links=False
        )
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        likely = [title for title, sheet in sheets.items() if sheet.sheet_state == "visible"]
        if options.sheet is None and len(likely) > 1:
            likely = [title for title in likely if _has_numbers(name, sheets[title])]
        title = options.chosen_sheet(name, "sheet", list(sheets), likely)
        name = f"{name}, sheet {brief(title)}"
        grid = dict(_filled_rows(name, sheets[title]))
        xml = member_content(archive, sheets[title]._worksheet_path, name)
        settings = (member for member in archive.namelist() if member.endswith("/workbook.xml"))
        book_xml = b"".join(member_content(archive, member, name) for member in settings)
        formulas, merged = formulas_in(xml, book_xml), merged_cells(xml)
        hidden_lines, hidden_columns = hidden_rows_and_columns(xml)
    _mark_uncalculated(name, grid, formulas.uncalculated)
    width = max(map(len, grid.values()), default=0)
    limits.check_cells(name, len(grid), width)
    grid = {line: grid[line] + [""] * (width - len(grid[line])) for line in sorted(grid)}
    table = table_in_grid(name, grid, options, merged)
    if zeros := [(line, j) for line, j in formulas.doubtful if line not in table.ledger]:
        warn(
            f"{name}, row {zeros[0][0] + 1}, column {zeros[0][1] + 1}: the formula is stored as 0, "
            "as XlsxWriter leaves those that were never calculated; open the workbook, let it "
            "recalculate, and save it again"
        )
    table.ledger.leave_out("sheet", sheets, [title])
    schema = table.schema._replace(hidden_lines=hidden_lines, hidden_columns=hidden_columns)
    return replace(table, format="a workbook", schema=schema)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # Of styles and extensions.
            yield
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl lets the errors of its parsers through.
        raise InputError(
            f"{name} is a damaged workbook, or no .xlsx; save the sheet as CSV or as .xlsx"
        ) from None


def _filled_rows(name: str, sheet: Any) -> Iterator[tuple[int, list[Cell]]]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    count = 0
    for line, values in enumerate(sheet.iter_rows(values_only=True)):
        count += len(values)
        limits.check(name, line + 1, limits.LINES, "rows")
        limits.check(name, count, limits.VALUES, "cells")
        cells = list(map(cell_of, values))
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield line, cells


def _has_numbers(name: str, sheet: Any) -> bool:
    return any(is_number(text_of(cell)) for _, cells in _filled_rows(name, sheet) for cell in cells)


def _mark_uncalculated(name: str, grid: Grid, positions: list[Position]) -> None:
    """Keep a formula that no spreadsheet has calculated from passing for 0 or an empty cell."""
    for line, column in positions:
        limits.check_cells(name, len(grid), column)
        cells = grid.setdefault(line, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = UNCALCULATED
