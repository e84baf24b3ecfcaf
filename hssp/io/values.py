"""Turn the objectives' cells into numbers: NumPy does the ordinary ones, `numerals` the rest."""

import math
from contextlib import suppress

import numpy as np

from hssp.arrays import Floats
from hssp.errors import InputError
from hssp.io.names import brief
from hssp.io.numerals import decimal_marks, is_gap, value_of, without_unit
from hssp.io.separators import SPACE
from hssp.io.table import Table

_CELLS_AT_ONCE = 60_000
_MARK_NAMES = {".": "point", ",": "comma"}


def decimal_mark(table: Table, objectives: list[int]) -> str:
    """Return the mark of the first number that can be read in only one way."""
    separator = table.separator
    comma_sign = '"' if separator == "," else ","
    if separator != ";" and not any(comma_sign in text for text in table.rows):
        return "."
    doubtful: dict[str, tuple[int, int]] = {}
    for row, text in enumerate(table.rows):
        if "." not in text and comma_sign not in text:
            continue
        cells = table.cells(row)
        for column in objectives:
            cell = without_unit(cells[column])[0]
            marks = decimal_marks(cell) if "." in cell or "," in cell else ""
            if len(marks) == 1:
                return marks
            if marks:
                doubtful.setdefault("." if "." in cell else ",", (row, column))
    usual = "," if separator == ";" else "."
    if not doubtful or set(doubtful) == {usual}:
        return usual
    row, column = next(place for mark, place in doubtful.items() if mark != usual)
    raise InputError(
        f"{table.place(row, column)}: {brief(table.cells(row)[column])} may have a decimal mark or "
        "a thousands separator; say --decimal point or --decimal comma"
    )


def values_of(
    table: Table, objectives: list[int], label: int | None, decimal: str
) -> tuple[Floats, list[str] | None]:
    """Return the points and their labels."""
    n = len(table.rows)
    points = np.empty((n, len(objectives)))
    labels: list[str] = []
    units = [without_unit(cell)[1] for cell in table.cells(0)]
    all_plain = len(objectives) == table.width and not any(units)
    step = max(1, _CELLS_AT_ONCE // table.width)
    for start in range(0, n, step):
        rows = range(start, min(n, start + step))
        block = points[start : rows.stop]
        if (
            all_plain
            and (parsed := _parsed(table.rows[start : rows.stop], table.separator, decimal))
            is not None
        ):
            if parsed.shape == block.shape:
                block[:] = parsed[:, objectives]
                continue
        columns = table.columns(rows)
        for j, column in enumerate(objectives):
            parsed = None if units[column] else _parsed(columns[column], ";", decimal)
            if parsed is not None and parsed.shape == (len(rows), 1):
                block[:, j] = parsed[:, 0]
                continue
            for row, cell in zip(rows, columns[column], strict=True):
                points[row, j] = _value(table, row, column, cell.strip(), units[column], decimal)
        if label is not None:
            labels += map(str.strip, columns[label])
    return points, None if label is None else labels


def _parsed(texts: list[str], separator: str, decimal: str) -> Floats | None:
    """Return the numbers in these lines if all of them are ordinary and finite."""
    if not texts[0].strip() or not all(map(str.isascii, texts)):
        return None
    if decimal == ",":
        joined = "\n".join(texts)
        if "." in joined or separator == ",":
            return None
        texts = joined.replace(",", ".").split("\n")
    with suppress(ValueError):
        delimiter = None if separator == SPACE else separator
        parsed = np.loadtxt(texts, delimiter=delimiter, comments=None, ndmin=2)
        if np.isfinite(parsed).all():
            return parsed
    return None


def _value(table: Table, row: int, column: int, cell: str, unit: str, decimal: str) -> float:
    digits, found_unit = without_unit(cell)
    value = value_of(digits, decimal)
    if value is not None:
        if math.isinf(value) and not any(map(str.isdigit, digits)):
            return value
        if math.isfinite(value) and found_unit == unit:
            return value
    raise InputError(f"{table.place(row, column)}: {_fault(table, row, cell, unit, decimal)}")


def _fault(table: Table, row: int, cell: str, unit: str, decimal: str) -> str:
    digits, found_unit = without_unit(cell)
    if is_gap(cell):
        fault = f"{brief(cell)} is not a number" if cell else "the cell is empty"
        return f"{fault}; fill it in, remove the row, or leave the column out with --columns"
    if value_of(digits, decimal) is not None:
        if found_unit == unit:
            return f"{brief(cell)} is past the range of float64"
        first = f"the unit {brief(unit)}" if unit else "no unit"
        return f"{brief(cell)} differs from line {table.lines[0]}, which has {first}"
    if decimal_marks(digits):
        return (
            f"{brief(cell)} is not a number with a decimal {_MARK_NAMES[decimal]}, as the file is "
            "read; use one mark throughout (--decimal names it)"
        )
    if row == 0 and not table.has_header:
        return f"{brief(cell)} is not a number; if this line is the header, say --header"
    return f"{brief(cell)} is not a number; correct it, or leave the column out with --columns"
