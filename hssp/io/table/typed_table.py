"""The table of a format that stores numbers as numbers: workbooks, JSON, Parquet and arrays."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from hssp.arguments.typed import Temporal, scalar_of
from hssp.errors import InputError
from hssp.io import limits
from hssp.io.table.ledger import Reason
from hssp.io.table.table import Block, Cell, Schema, Table
from hssp.runtime.dtypes import Floats

#: A list of cells, or an array of numbers.
Column = Any


@dataclass(frozen=True, kw_only=True)
class TypedTable(Table):
    """`cells` shows a stored number as text, but its value is always taken from `columns`."""

    columns: list[Column]

    @classmethod
    def of(
        cls, name: str, columns: list[Column], names: list[str] | None, **more: Any
    ) -> TypedTable:
        if not columns or not len(columns[0]):
            raise InputError(f"{name} holds no rows of numbers")
        more.setdefault("positions", range(len(columns[0])))
        limits.check_cells(name, len(columns[0]), len(columns))
        return cls(
            name=name, width=len(columns), names=names, has_header=names is not None,
            columns=columns, **more,
        )  # fmt: skip

    @classmethod
    def of_named(
        cls, name: str, named: list[tuple[str, Column]], index: Sequence[str] = (), **more: Any
    ) -> TypedTable:
        """Build the table of named columns, of which those in `index` only name the rows."""
        names = [title for title, _ in named]
        schema = Schema(row_names=frozenset(j for j, title in enumerate(names) if title in index))
        return cls.of(name, [column for _, column in named], names, schema=schema, **more)

    def cells(self, row: int) -> list[str]:
        return [text_of(column[row]) for column in self.columns]

    def stored_cell(self, row: int, column: int) -> Cell:
        cell = self.columns[column][row]
        return cell if isinstance(cell, str) else float(cell)

    def sliced(self, start: int, stop: int, reason: Reason) -> Self:
        columns = [column[start:stop] for column in self.columns]
        return replace(super().sliced(start, stop, reason), columns=columns)

    def blocks(
        self, parts: list[range], numbers: list[int], texts: list[int], mark: str
    ) -> Iterator[Block]:
        for rows in (slice(part.start, part.stop) for part in parts):
            yield Block(
                [_floats(self.columns[j][rows]) for j in numbers],
                [_texts(self.columns[j][rows]) for j in texts],
            )

    def numerals(self, columns: list[int], marks: str) -> Iterator[tuple[int, int, str]]:
        for j in columns:
            if isinstance(cells := self.columns[j], list):
                yield from ((row, j, cell) for row, cell in enumerate(cells) if type(cell) is str)


def cell_of(value: Any) -> Cell:
    """Return the cell for a value from a library. What is no number and no date becomes text."""
    kind = type(value)
    if kind is float or (kind is int and value.bit_length() < 1024):
        return value
    if kind is str:
        return value.strip()
    scalar = scalar_of(value)
    if scalar is None:
        return ""
    if isinstance(scalar, Temporal):
        return scalar
    return str(value).strip() if scalar is value else cell_of(scalar)


def text_of(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    return "NaN" if cell != cell else repr(cell.item() if isinstance(cell, np.generic) else cell)


def _texts(cells: Column) -> list[str]:
    if isinstance(cells, list) and set(map(type, cells)) == {str}:
        return cells
    return [str(text_of(cell)) for cell in cells]


def _floats(cells: Column) -> Floats:
    if isinstance(cells, list) and not set(map(type, cells)) <= {float, int}:
        cells = [(math.inf if c else math.nan) if isinstance(c, str) else c for c in cells]
    return np.asarray(cells, np.float64)
