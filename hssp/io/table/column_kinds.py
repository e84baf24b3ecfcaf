"""What one column holds, judged by its name and a sample of its cells."""

from dataclasses import dataclass
from enum import Enum

from hssp.arguments.identifiers import is_identifier_name
from hssp.arguments.typed import Duration, Temporal
from hssp.io.options import ReadOptions
from hssp.io.table import numerals
from hssp.io.table.column_names import is_date_name, is_label_name
from hssp.io.table.epoch_dates import are_epoch_dates
from hssp.io.table.row_checks import is_state
from hssp.io.table.table import Table

_FLAG_WORDS = frozenset(
    "true false yes no ok pass passed success done feasible infeasible valid invalid".split()
)


class Role(Enum):
    """What a column holds. The values are the words that `hssp inspect` prints."""

    NUMBERS = "numbers"
    IDENTIFIER = "identifiers"
    MEASUREMENTS = "numbers with a unit"
    SPREADS = "numbers with a spread"
    UNREADABLE = "damaged numbers"
    TEXT = "text"
    FLAGS = "flags"
    DATES = "dates"
    TIMES = "times"
    EMPTY = "empty"
    INDEX = "row names"
    GROUP = "groups"
    CONSTRAINT = "constraints"


@dataclass(frozen=True)
class SampledColumn:
    table: Table
    position: int
    name: str
    cells: list[str]

    def role(self, options: ReadOptions) -> Role:
        name, cells = self.name, self.cells
        if self.position in self.table.schema.row_names:
            return Role.INDEX
        if self.holds_epoch_dates():
            return Role.DATES
        if numerals.are_plain_numbers(cells) and not isinstance(cells[0], Temporal):
            return Role.IDENTIFIER if self._is_identifier(cells) else Role.NUMBERS
        filled = [cell for cell in cells if not numerals.is_gap(cell)]
        if options.missing_values:
            filled = [cell for cell in filled if not options.means_missing(cell)] or filled
        if filled and all(isinstance(cell, Temporal) for cell in filled):
            return Role.TIMES if isinstance(filled[0], Duration) else Role.DATES
        if is_label_name(name) and any(cell and not numerals.decimal_marks(cell) for cell in cells):
            return Role.TEXT
        if not filled:
            return Role.NUMBERS if any(cell.strip("-") for cell in cells) else Role.EMPTY
        return self._role_by_numbers(filled)

    def _role_by_numbers(self, filled: list[str]) -> Role:
        """Judge a column by how many of the cells that it has are numbers, and of which kind."""
        name = self.name
        numbers = [cell for cell in filled if numerals.is_number(cell)]
        if len(numbers) < len(filled) and any(map(numerals.has_spread, filled)):
            plain = list(map(numerals.without_spread, filled))
            numbers = [cell for cell in plain if numerals.is_number(cell)]
            if 2 * len(numbers) > len(filled) and not self.table.schema.has_spreads:
                return Role.SPREADS
            filled = plain
        if numbers and len(numbers) < len(filled):
            filled = [cell for cell in filled if not numerals.is_failure(cell)]
        if len(numbers) == len(filled) and self._is_identifier(filled):
            return Role.IDENTIFIER
        if is_identifier_name(name) and len(numbers) < len(filled):
            return Role.IDENTIFIER if 2 * len(numbers) > len(filled) else Role.TEXT
        if numbers and self._names_rows(filled):
            return Role.TEXT
        if 2 * len(numbers) >= len(filled):
            units = {numerals.without_unit(cell)[1] for cell in numbers}
            is_plain = "" in units or all(map(numerals.is_currency, units))
            return Role.NUMBERS if is_plain else Role.MEASUREMENTS
        if 2 * sum(map(numerals.looks_numeric, filled)) > len(filled):
            return Role.UNREADABLE
        if any(map(numerals.decimal_marks, numbers)):
            return Role.NUMBERS
        if all(map(numerals.is_date, filled)):
            return Role.DATES
        if all(map(numerals.is_time, filled)):
            return Role.TIMES
        if all(map(numerals.is_failure, filled)) and self._has_any_number():
            return Role.NUMBERS
        return Role.FLAGS if all(map(_is_flag, filled)) else Role.TEXT

    def _has_any_number(self) -> bool:
        """Look past the sample, in which every value of the column may still be to come."""
        cells = (self.table.cells(row)[self.position] for row in range(len(self.table)))
        return any(map(numerals.is_number, cells))

    def holds_epoch_dates(self) -> bool:
        can = self.table.schema.has_epoch_dates
        return can and are_epoch_dates(self.name, self.cells)

    def _names_rows(self, cells: list[str]) -> bool:
        """Tell whether words with a few numbers among them are labels, not a damaged objective."""
        numbers = [cell for cell in cells if numerals.decimal_marks(cell)]
        words = [cell for cell in cells if not numerals.is_number(cell)]
        return (
            self.position in (0, self.table.width - 1)
            and len(words) >= max(2, len(cells) / 2)
            and len(set(cells)) == len(cells)
            and all(numerals.is_whole(cell.lstrip("+-")) for cell in numbers)
            and not any(map(numerals.is_date, cells))
        )

    def _is_identifier(self, cells: list[str]) -> bool:
        table, name = self.table, self.name
        if table.names is None:
            return False
        if not name or (table.has_header and (is_date_name(name) or name.lower() == "id")):
            return True
        if not is_identifier_name(name) and not is_label_name(name):
            return False
        values = [numerals.value_of(c, ".") or numerals.value_of(c, ",") or 0.0 for c in cells]
        # The words of a comment may be prose, so there the numbers must bear them out.
        is_borne_out = table.has_header or (table.width > 2 and values == sorted(values))
        return is_borne_out and all(value.is_integer() for value in values)


def _is_flag(cell: str) -> bool:
    """Tell whether a cell is a truth value, a state or bare punctuation, and so names no row."""
    return cell.lower() in _FLAG_WORDS or is_state(cell) or cell in ("[", "]", "(", ")", "±", "+/-")
