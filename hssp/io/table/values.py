"""Turn columns of cells into numbers: the ordinary cells in bulk, and the rest one by one."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import repeat

import numpy as np

from hssp.arguments.typed import Duration, Temporal
from hssp.errors import InputError
from hssp.io.options import ReadOptions
from hssp.io.table import units
from hssp.io.table.column_names import brief, columns_flag, flag, leaving_out_advice
from hssp.io.table.numerals import (
    UNCALCULATED,
    UNCALCULATED_FAULT,
    decimal_marks,
    is_gap,
    is_word,
    number_and_unit,
    value_of,
)
from hssp.io.table.table import Block, Cell, Table
from hssp.runtime.dtypes import Floats

_CELLS_AT_ONCE = 240_000
_MARK_NAMES = {".": "point", ",": "comma"}


def values_of(
    table: Table, parsers: list["ColumnParser"], texts: list[int], decimal: str
) -> tuple[Floats, list[list[str]]]:
    """Return a column of numbers for each parser, and the columns `texts`, in one pass."""
    n, numbers = len(table), [parser.column for parser in parsers]
    points = np.empty((n, len(parsers)))
    words: list[list[str]] = [[] for _ in texts]
    step = max(1, _CELLS_AT_ONCE // table.width)
    parts = [range(start, min(n, start + step)) for start in range(0, n, step)]
    defeats_bulk = table.separator and any(parser.unit for parser in parsers)
    blocks = repeat(None) if defeats_bulk else table.blocks(parts, numbers, texts, decimal)
    for rows, block in zip(parts, blocks, strict=False):
        if block is None:
            block = _cell_by_cell(table, rows, parsers, texts)
        else:
            block = block._replace(numbers=[
                parser.checked(rows, values)
                for parser, values in zip(parsers, block.numbers, strict=True)
            ])  # fmt: skip
        for position, values in enumerate(block.numbers):
            points[rows.start : rows.stop, position] = values
        for column, more in zip(words, block.texts, strict=True):
            column += more
    return points, words


def _cell_by_cell(
    table: Table, rows: range, parsers: list["ColumnParser"], texts: list[int]
) -> Block:
    cells = [cell for row in rows for cell in table.cells(row)]
    numbers = [parser.values(rows, cells[parser.column :: table.width]) for parser in parsers]
    return Block(numbers, [cells[j :: table.width] for j in texts])


@dataclass
class ColumnParser:
    """Reads one column as numbers. A missing value that may be skipped becomes NaN.

    `objectives` has the unit that the user asked for, or "", for each objective. A column that is
    not among them is never refused: what is no number in it becomes NaN as well.
    """

    table: Table
    column: int
    decimal: str
    options: ReadOptions
    objectives: dict[int, str]
    #: The words that were read as missing values, in order of first appearance.
    words: dict[str, None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._is_strict = self.column in self.objectives
        self._skips = self.options.skip_missing or not self._is_strict
        rows = range(len(self.table) if self._skips else 1)
        self._first = next((row for row in rows if not self._is_missing(self._cell(row))), 0)
        first = self._cell(self._first)
        self._asked_unit = self.objectives.get(self.column, "")
        self.unit = self._asked_unit or (number_and_unit(first)[1] if type(first) is str else "")

    def checked(self, rows: range, values: Floats) -> Floats:
        """Read again the cells that a quick parser left open."""
        is_open = np.isinf(values) if self._skips else ~np.isfinite(values)
        doubtful = range(len(rows)) if self.unit else np.flatnonzero(is_open).tolist()
        if doubtful:
            values = values.copy()
        for i in doubtful:
            values[i] = self._value(rows[i], self._cell(rows[i]))
        return self._without_declared_numbers(values)

    def values(self, rows: range, cells: list[str]) -> Floats:
        joined = "\0".join(cells)
        # Python's float would also take 1_000 and nan.
        if not self.unit and not joined.strip(f"\0{self.decimal}0123456789+-eE"):
            with suppress(ValueError):
                values = list(map(float, joined.replace(",", ".").split("\0")))
                if math.isfinite(sum(values)):
                    return self._without_declared_numbers(np.array(values))
        return self._without_declared_numbers(np.array(list(map(self._value, rows, cells))))

    def refuse_words_alone(self, values: Floats) -> None:
        """Refuse a column of text, which would otherwise pass for one of missing values."""
        if self.words and np.isnan(values).all():
            word = next(iter(self.words))
            if not is_gap(word) and not self.options.means_missing(word):
                place = self.table.place(0, self.column)
                fault = f"the column has words such as {brief(word)} and no number"
                raise InputError(f"{place}: {fault}; correct it{self._leaving_out()}")

    def _cell(self, row: int) -> Cell:
        return self.table.stored_cell(row, self.column)

    def _without_declared_numbers(self, values: Floats) -> Floats:
        declared = self.options.missing_numbers(self.decimal)
        return np.where(np.isin(values, declared), np.nan, values) if declared else values

    def _is_missing(self, cell: Cell) -> bool:
        if not isinstance(cell, str):
            return cell != cell or cell in self.options.missing_numbers(self.decimal)
        return self.options.means_missing(cell) or is_gap(cell) or is_word(cell)

    def _value(self, row: int, cell: Cell) -> float:
        value, unit = self._number_in(cell)
        if value is not None and (unit == self.unit or math.isinf(value)):
            return value
        if self._skips and self._is_missing(cell):
            if isinstance(cell, str):
                self.words[cell] = None
            return math.nan
        if value is not None and self._asked_unit:
            with suppress(OverflowError):
                if ratio := units.ratio(unit, self._asked_unit):
                    return float(Fraction(repr(value)) * ratio)
        if not self._is_strict:
            return math.nan
        raise InputError(f"{self.table.place(row, self.column)}: {self._fault(row, cell)}")

    def _number_in(self, cell: Cell) -> tuple[float | None, str]:
        """Return the value and the unit of a cell, or None for one that float64 cannot hold."""
        if not isinstance(cell, str):
            return (cell if cell == cell else None), ""
        if isinstance(cell, Temporal) or self.options.means_missing(cell):
            return None, ""
        digits, unit = number_and_unit(cell)
        value = value_of(digits, self.decimal)
        overflows = value is not None and math.isinf(value) and any(map(str.isdigit, digits))
        return (None if overflows else value), unit

    def _fault(self, row: int, cell: Cell) -> str:
        """Say what is wrong with a cell, and what puts it right."""
        shown, leaving_out = brief(cell) if isinstance(cell, str) else "NaN", self._leaving_out()
        value, unit = self._number_in(cell)
        if value is not None:
            return self._unit_fault(row, unit)
        if cell == UNCALCULATED:
            return UNCALCULATED_FAULT
        if isinstance(cell, Temporal):
            kind = "a time; convert the column to seconds" if type(cell) is Duration else "a date"
            return f"{shown} is {kind}, and an objective must be a number{leaving_out}"
        if not isinstance(cell, str) or is_gap(cell):
            fault = "the cell is empty" if cell == "" else f"{shown} is not a number"
            return f'{fault}; pass over such rows with --skip-missing (missing="skip"){leaving_out}'
        digits = number_and_unit(cell)[0]
        if value_of(digits, self.decimal) is not None:
            return f"{shown} is past the range of float64; rescale the column{leaving_out}"
        if decimal_marks(digits):
            return (
                f"{shown} is not a number with a decimal {_MARK_NAMES[self.decimal]}, as the file "
                "is read; use one mark throughout"
            )
        fault = f"{shown} is not a number"
        if row == 0 and not self.table.has_header and self.options.header is None:
            fault += "; if this line is the header, say --header"
        if advice := self.table.preamble_advice(row):
            return fault + advice
        words = flag("--missing-values", [*self.options.missing_values, cell])
        return f"{fault}; correct it, or say {words} if it means no value{leaving_out}"

    def _unit_fault(self, row: int, unit: str) -> str:
        has = [f"the unit {brief(one)}" if one else "no unit" for one in (unit, self.unit)]
        shown = brief(self.table.cells(row)[self.column])
        if self._asked_unit:
            return f"{shown} has {has[0]}, and does not convert to {brief(self.unit)}; correct it"
        first = self.table.row_name(self._first)
        fault = f"{shown} differs from {first}: it has {has[0]}, and that has {has[1]}"
        if ratio := units.ratio(unit, self.unit):
            larger = (unit if ratio >= 1 else self.unit) or self.unit
            wanted = self.objectives | {self.column: larger}
            cure = columns_flag(list(wanted), self.table.names, wanted)
            return f"{fault}; convert the column to {brief(larger)} with {cure}"
        return f"{fault}; write the column in one unit{self._leaving_out()}"

    def _leaving_out(self) -> str:
        others = [j for j in self.objectives if j != self.column]
        return leaving_out_advice(others, self.table.names, self.objectives)
