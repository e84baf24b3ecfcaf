"""The first rows of a file, and what each of them is, judged against the rows below it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from hssp.arguments.labels import warn
from hssp.errors import InputError
from hssp.io.options import ReadOptions
from hssp.io.table.heading import Row, is_units
from hssp.io.table.ledger import Reason
from hssp.io.table.numerals import (
    are_plain_numbers,
    decimal_marks,
    is_failure,
    is_gap,
    looks_numeric,
)
from hssp.io.text.dialect import trimmed, usual_width

_MAX_LONE_NUMBERS = 8
_ENDINGS = r"(?:\.|imum|imi[sz](?:ed?|ation))?"
_MAXIMISE = rf"max{_ENDINGS}|[↑▲+]|(?:higher|larger|more) is better"
_MINIMISE = rf"min{_ENDINGS}|[↓▼]|(?:lower|smaller|less) is better"
_SENSE = re.compile(rf"[(\[]?(?:(?P<up>{_MAXIMISE})|{_MINIMISE})[)\]]?", re.IGNORECASE)
_NO_OBJECTIVE = re.compile(r"param(?:eter)?|var(?:iable)?|input|info|none|ignore", re.IGNORECASE)
# The codes of RDB tables, of Fortran and of C, and the names of types.
_FORMAT_CODE = re.compile(
    r"\d*[NSD]|[AI]\d+|[FEGD]S?\d+\.\d+|%[-\d.]*l?[defgs]"
    r"|(?i:(?:u?int|float|[fiu])(?:8|16|32|64)|int(?:eger)?|float|double|real|numeric|str(?:ing)?)"
)


@dataclass(frozen=True)
class TopRows:
    """A file's first rows, with the width and the columns of numbers that most of them have.

    A workbook has no `separator`. `lone_numbers` stand above the table, each alone on its line.
    """

    name: str
    rows: list[Row]
    separator: str | None
    options: ReadOptions
    width: int
    numeric: list[int]
    lone_numbers: list[Row]

    @classmethod
    def of(
        cls, name: str, rows: list[Row], separator: str | None, options: ReadOptions
    ) -> "TopRows":
        filled = [row for row in rows if any(map(looks_numeric, row.cells))]
        if not filled:
            raise InputError(f"{name} holds no rows of numbers")
        lone = _lone_numbers(filled)
        data = [row.cells for row in filled[len(lone) :]]
        width = usual_width(data)
        columns = zip(*(row for row in data if len(row) == width), strict=True)
        numeric = [j for j, column in enumerate(columns) if _holds_numbers(column, options)]
        return cls(name, rows, separator, options, width, numeric, lone)

    def warn(self, row: Row, message: str) -> None:
        warn(f"{self.place(row)} {message}")

    def place(self, row: Row) -> str:
        return f"{self.name}, {'line' if self.separator else 'row'} {row.line + 1}"

    def values(self, row: Row) -> list[str]:
        return [row.cells[j] for j in self.numeric if j < len(row.cells)]

    def has_values(self, row: Row) -> bool:
        return any(looks_numeric(cell) or (cell and is_gap(cell)) for cell in self.values(row))

    def used_width(self, rows: list[Row]) -> int:
        """Return the usual width, less the columns that only a trailing separator makes."""
        return min(self.width, max((len(trimmed(row.cells)) for row in rows), default=0))

    def is_title(self, row: Row) -> bool:
        cells = trimmed(row.cells)
        if row in self.lone_numbers:
            return True
        if len(cells) == self.width > 1 and len(set(cells)) == 1:
            return False
        if not self.has_values(row):
            # A label with nothing beside it may as well be a point that failed.
            is_point = len(row.cells) == self.width and self.means_no_value(self.values(row))
            return (0 in self.numeric and not is_point) or len(row.cells) != self.width
        is_prose = not looks_numeric(cells[0]) and 2 * sum(map(looks_numeric, cells)) <= len(cells)
        return is_prose and 0 in self.numeric and len(row.cells) != self.width and bool(cells[0])

    def means_no_value(self, words: list[str]) -> bool:
        """Tell whether these words are known to mark a point that failed or is still to come."""
        known = [is_failure(word) or self.options.means_missing(word) for word in words]
        return any(known) and all(k or is_gap(word) for k, word in zip(known, words, strict=True))

    def is_failed_point(self, at: int) -> bool:
        """Tell whether a row of words under the header is a point without values."""
        row = self.rows[at]
        below = (other for other in self.rows[at + 1 :] if other.cells != row.cells)
        recurring = {cell for other in below for cell in self.values(other)}
        words = [cell for cell in self.values(row) if not is_gap(cell) and not looks_numeric(cell)]
        return any(word in recurring or self.means_no_value([word]) for word in words)

    def description(self, row: Row) -> Reason | None:
        """Return what a row says about the columns, if it gives senses, units or formats."""
        values = [cell for cell in self.values(row) if cell.strip("-")]
        if not values:
            return None
        if are_senses(values):
            return Reason.SENSES
        if is_units(row.cells):
            return Reason.UNITS
        if len(row.cells) > 1 and all(map(_FORMAT_CODE.fullmatch, trimmed(row.cells))):
            # 18N is a number with a unit, unless the column has no such unit further down.
            if any(map(decimal_marks, self.values(self.rows[-1]))):
                return Reason.FORMATS
        return None


def are_senses(cells: list[str]) -> bool:
    senses = [cell for cell in cells if cell != "-" and not _NO_OBJECTIVE.fullmatch(cell)]
    return bool(senses) and all(map(_SENSE.fullmatch, senses))


def maximised_by(cells: list[str]) -> frozenset[int]:
    senses = enumerate(map(_SENSE.fullmatch, cells))
    return frozenset(j for j, sense in senses if sense and sense["up"])


def _holds_numbers(column: Sequence[str], options: ReadOptions) -> bool:
    if are_plain_numbers(column):
        return True
    cells = [cell for cell in column if not is_gap(cell)]
    count = sum(map(looks_numeric, cells))
    if count and 2 * count < len(cells):
        cells = [cell for cell in cells if not is_failure(cell) and not options.means_missing(cell)]
    return 0 < len(cells) <= 2 * count


def _lone_numbers(rows: list[Row]) -> list[Row]:
    """Return the first rows if each is one number, such as a time or a count, above wider rows."""
    lone = list(takewhile(lambda row: len(row.cells) == 1, rows[: _MAX_LONE_NUMBERS + 1]))
    if not 0 < len(lone) <= _MAX_LONE_NUMBERS:
        return []
    below = rows[len(lone) :]
    wide = sum(sum(map(looks_numeric, row.cells)) > 1 for row in below)
    is_enough = wide > 1 or lone[-1].cells == [str(wide)]
    return lone if is_enough and 2 * wide > len(below) else []
