"""Which columns are objectives, and which one labels the rows.

A column that may be either is never decided in silence.
"""

import re

from hssp.arguments.identifiers import is_identifier_name
from hssp.arguments.labels import warn
from hssp.arguments.typed import Temporal
from hssp.errors import InputError
from hssp.io.options import ReadOptions
from hssp.io.table import numerals
from hssp.io.table.column_kinds import Role, SampledColumn
from hssp.io.table.column_names import (
    brief,
    columns_flag,
    describe,
    flag,
    is_date_name,
    is_label_name,
    leaving_out_advice,
)
from hssp.io.table.table import Table
from hssp.io.text.dialect import SPACE

# Up to this many rows, a column that counts them may well be an objective typed by hand.
_FEW_ROWS = 7
_OPTUNA_OBJECTIVE = re.compile(r"values_|value$|Objective \d")


class Roles:
    """The role of each column, judged by its name and a `sample` of its cells."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self._table, self._options = table, options
        self._group_by = table.columns_named(options.group_by)
        self.sample = table.sample()
        self._names = table.names or [""] * table.width
        self._columns = [
            SampledColumn(table, j, self._names[j], cells) for j, cells in enumerate(self.sample)
        ]
        self._roles = [
            Role.GROUP if j in self._group_by else column.role(options)
            for j, column in enumerate(self._columns)
        ]
        for j in options.constraint_columns:
            if self._roles[j] not in (Role.GROUP, Role.TEXT, Role.FLAGS):
                self._roles[j] = Role.CONSTRAINT

    def __getitem__(self, column: int) -> Role:
        return self._roles[column]

    def objectives(self) -> list[int]:
        """Return the declared objectives or the columns of numbers, for a user who named none."""
        table, numbers = self._table, self._having(Role.NUMBERS)
        if declared := [j for j in table.schema.objectives or () if j not in self._group_by]:
            return declared
        self._refuse_doubtful_columns(numbers)
        if not numbers:
            raise InputError(f"{table.name} has no column of numbers")
        self._compare_with_declared_count(numbers)
        for j in range(table.width):
            if doubt := self._doubt(j, numbers):
                warn(f"{self._at(j)} {doubt}")
        return numbers

    def label(self, objectives: list[int]) -> int | None:
        """Return the column that best tells the rows apart, among those that are no objective."""

        def rank(j: int) -> tuple[bool, ...]:
            cells, role = self.sample[j], self._roles[j]
            is_unique = len(set(cells)) == len(cells)
            is_named = is_label_name(self._names[j])
            return is_named, role != Role.DATES, is_unique, role == Role.TEXT

        if self._table.schema.objectives and not self._table.has_header:
            return None  # The other columns are variables, though some may look like text.
        candidates = self._having(Role.TEXT, Role.IDENTIFIER, Role.DATES, Role.INDEX)
        if self._table.separator == SPACE and not self._table.has_header:
            candidates = [j for j in candidates if all(self.sample[j])]  # Not past a row's end.
        return max((j for j in candidates if j not in objectives), key=rank, default=None)

    def doubt_first_row(self, objectives: list[int]) -> None:
        """Warn of a first point whose other cells are unlike those below them."""
        table = self._table
        if self._options.header is not None or table.has_header or table.schema.objectives:
            return
        for j, (first, *below) in enumerate(self.sample):
            if j in objectives or len(below) < 2:
                continue
            is_word = not numerals.looks_numeric(first) and not numerals.is_gap(first)
            is_corner = j == 0 and not first and all(below)
            if is_corner or (is_word and all(map(numerals.is_number, below))):
                doubt = "is read as a point, but may be a header; say --header or --no-header"
                warn(f"{table.place(0)} {doubt}")
                return

    def _refuse_doubtful_columns(self, numbers: list[int]) -> None:
        table, readable = self._table, self._having(Role.NUMBERS, Role.MEASUREMENTS, Role.SPREADS)
        for j in self._having(Role.UNREADABLE, Role.SPREADS):
            filled = (row for row in range(len(table)) if table.cells(row)[j])
            is_spread = self._roles[j] == Role.SPREADS
            row = next(r for r in filled if not is_spread or numerals.has_spread(table.cells(r)[j]))
            fault = f"{brief(cell := table.cells(row)[j])} is not a plain number"
            if is_spread:
                fault += f"; to read it without its spread, {self._advice(readable)}"
            else:
                is_formula = cell == numerals.UNCALCULATED
                fault = (
                    numerals.UNCALCULATED_FAULT if is_formula else f"{fault}; correct the column"
                )
                fault += leaving_out_advice(readable, table.names)
            raise InputError(f"{table.place(row, j)}: {fault}")
        for j in self._having(Role.IDENTIFIER):
            kind = "an identifier" if self._names[j] else "an index, as it has no name"
            kind = "a date" if is_date_name(self._names[j]) else kind
            grouping = ""
            if self._names[j] and 1 < len(set(self.sample[j])) < len(self.sample[j]):
                grouping = f"make a set of each value with {flag('--group-by', [self._names[j]])}"
                grouping += ", or "
            raise InputError(f"{self._at(j)} looks like {kind}; {grouping}{self._advice(numbers)}")
        for j in self._having(Role.MEASUREMENTS):
            example = brief(next(filter(None, self.sample[j])))
            raise InputError(
                f"{self._at(j)} has numbers with a unit, such as {example}; "
                + self._advice(readable)
            )

    def _compare_with_declared_count(self, numbers: list[int]) -> None:
        count = self._table.schema.objective_count
        if count is None or count == len(numbers):
            return
        fact = f"{self._table.name} declares {count} objectives, but has {len(numbers)} columns"
        if count < len(numbers):
            first, last = (
                columns_flag(some, self._table.names)
                for some in (numbers[:count], numbers[-count:])
            )
            raise InputError(
                f"{fact} of numbers; say {first} if they come first, or {last} if last"
            )
        warn(f"{fact} of numbers, which are read")

    def _having(self, *roles: Role) -> list[int]:
        return [j for j, role in enumerate(self._roles) if role in roles]

    def _at(self, column: int) -> str:
        return f"{self._table.name}: {describe(column, self._table.names)}"

    def _advice(self, columns: list[int]) -> str:
        # Optuna's tables hold the objectives as values_*, beside parameters.
        if any(name.startswith(("values_", "params_", "Objective ")) for name in self._names):
            columns = [j for j in columns if _OPTUNA_OBJECTIVE.match(self._names[j])] or columns
        if not columns:
            return f"name the objectives with --columns{self._table.preamble_advice(0)}"
        return f"name the objectives, as in {columns_flag(columns, self._table.names)}"

    def _doubt(self, column: int, numbers: list[int]) -> str | None:
        role = self._roles[column]
        if column in self._options.constraint_columns:
            return None
        if role == Role.NUMBERS:
            return self._doubt_of_objective(column, numbers)
        settle = f"{columns_flag(numbers, self._table.names)} settles it"
        cells = (cell for cell in self.sample[column] if not numerals.is_gap(cell))
        if role != Role.EMPTY and all(map(_is_readable, cells)):
            both = columns_flag(sorted([*numbers, column]), self._table.names)
            settle += f", and {both} makes it one"
        if role == Role.DATES and self._columns[column].holds_epoch_dates():
            is_sure = is_date_name(self._names[column])
            return None if is_sure else f"is read as dates and not as an objective; {settle}"
        if role == Role.EMPTY and self._names[column]:
            return f"is empty, and is not read as an objective; {settle}"
        if role == Role.TIMES:
            return f"holds times, and is not read as an objective; {settle}"
        if role == Role.TEXT and self._may_hold_numbers(column):
            return f"has numbers in it, but is read as text and not as an objective; {settle}"
        return None

    def _doubt_of_objective(self, column: int, numbers: list[int]) -> str | None:
        if self._is_beside_optuna_values(column, numbers):
            return f"is read as an objective; {self._advice(numbers)}"
        if self._is_spread(column):
            doubt, others = "be a spread", [j for j in numbers if not self._is_spread(j)]
        elif self._may_number_rows(column, numbers):
            doubt, others = "number the rows", [j for j in numbers if j != column]
        else:
            return None
        cure = columns_flag(others, self._table.names)
        return f"is read as an objective but may only {doubt}; {cure} leaves it out"

    def _is_spread(self, column: int) -> bool:
        """Tell whether white space has torn the column off values such as 3.1 ± 0.2."""
        return column > 1 and self.sample[column - 1][0] in ("±", "+/-", "+-")

    def _is_beside_optuna_values(self, column: int, numbers: list[int]) -> bool:
        is_parameter = self._names[column].startswith(("params_", "Param "))
        return is_parameter and any(_OPTUNA_OBJECTIVE.match(self._names[j]) for j in numbers)

    def _may_hold_numbers(self, column: int) -> bool:
        name, cells = self._names[column], self.sample[column]
        if is_label_name(name) or is_identifier_name(name):
            return False
        starts_with_digits = (re.match(r"[-+.]?\d", cell) for cell in cells if cell)
        return any(map(numerals.decimal_marks, cells)) or all(starts_with_digits)

    def _may_number_rows(self, column: int, numbers: list[int]) -> bool:
        table, cells = self._table, self.sample[column]
        if len(numbers) < 2 or not all(map(numerals.is_whole, cells)):
            return False
        if is_identifier_name(self._names[column]):
            return True
        if column != numbers[0] or len(numbers) < 3:
            return False
        if column and table.separator == SPACE and not table.has_header:
            # White space tears the label "Design 7" in two.
            if len(set(self.sample[column - 1])) == 1 < len(cells):
                return True
        # Only the start of the sample has rows that follow each other.
        if len(cells) < 3 or not numerals.counts_up(cells[: max(_FEW_ROWS, len(cells) // 3)]):
            return False
        others = [cell.lstrip("-") for j in numbers[1:] for cell in self.sample[j]]
        return len(cells) > _FEW_ROWS or 2 * sum(map(numerals.is_whole, others)) < len(others)


def _is_readable(cell: str) -> bool:
    is_number = bool(numerals.decimal_marks(numerals.number_and_unit(cell)[0]))
    return is_number and not isinstance(cell, Temporal)
