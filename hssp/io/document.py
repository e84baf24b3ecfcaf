"""A whole file as read: its points, and the way back from each to its row."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hssp.arguments.labels import warn
from hssp.arguments.missing import rows_with_nan
from hssp.errors import InputError
from hssp.io import limits
from hssp.io.options import ReadOptions
from hssp.io.pointset import PointSet
from hssp.io.table import row_checks
from hssp.io.table.column_kinds import Role
from hssp.io.table.column_names import brief, describe, listing
from hssp.io.table.column_roles import Roles
from hssp.io.table.decimal_mark import decimal_mark
from hssp.io.table.ledger import Reason
from hssp.io.table.numerals import decimal_marks, is_null, value_of
from hssp.io.table.table import Table
from hssp.io.table.values import ColumnParser, values_of
from hssp.io.text.dialect import trimmed
from hssp.io.writing import spreadsheet_text
from hssp.runtime.dtypes import Floats, Ints

_MAX_GROUPS_NAMED = 5


@dataclass(frozen=True)
class Document:
    """`points` has the table's columns `objectives`, and NaN where a value is missing.

    `units` has the unit of each objective, or "" where the file gives none.
    Each of `parts` has the rows of a point set. `groups` names them, if a column made them.
    `missing_words` stood in place of values. Every column of the table, be it an objective or not,
    is reached by `position_of`, and then by `numbers_in` or `texts_in`.
    """

    table: Table
    options: ReadOptions
    roles: Roles
    objectives: list[int]
    units: list[str]
    points: Floats
    label_column: int | None
    labels: list[str] | None
    parts: list[range] | list[Ints]
    groups: list[str] | None
    decimal: str
    missing_words: list[str]

    @classmethod
    def of(cls, table: Table, options: ReadOptions) -> Document:
        keys = list(table.columns_named(options.group_by))
        asked = table.columns_named(options.columns)
        roles = Roles(table, options)
        asked = asked or dict.fromkeys(roles.objectives(), "")
        objectives = list(asked)
        _check_objectives(table, objectives, keys)
        decimal = options.decimal or decimal_mark(table, objectives)
        label, state = roles.label(objectives), row_checks.state_column(table, roles.sample)

        # One pass reads all that is needed. The objectives are the first columns of `values`.
        constraints = [constraint.column for constraint in table.schema.constraints]
        numbers = list(dict.fromkeys(objectives + constraints))
        wanted = [j for j in dict.fromkeys([*keys, label, state]) if j is not None]
        parsers = [ColumnParser(table, j, decimal, options, asked) for j in numbers]
        values, cells = values_of(table, parsers, wanted, decimal)
        del parsers[len(objectives) :]
        points, texts = values[:, : len(objectives)], dict(zip(wanted, cells, strict=True))
        for parser, column in zip(parsers, points.T, strict=True):
            parser.refuse_words_alone(column)
        roles.doubt_first_row(objectives)

        labels = None if label is None else texts[label]
        if (n := row_checks.rows_before_summaries(table, objectives, points, labels)) < len(table):
            table, labels = table.sliced(0, n, Reason.SUMMARY), labels and labels[:n]
            values, points, texts = values[:n], points[:n], {j: texts[j][:n] for j in texts}
        words = [word for parser in parsers for word in parser.words if not is_null(word)]
        if state is not None:
            words += _skip_declared_states(points, texts[state], options)
            declared = options.missing_values
            row_checks.warn_of_unfinished_rows(table, points, state, texts[state], declared)
        row_checks.warn_of_infeasible_rows(table, dict(zip(numbers, values.T, strict=True)))
        row_checks.warn_of_hidden_cells(table, objectives if options.columns is None else [])

        parts, groups = _parts(table, {j: texts[j] for j in keys})
        in_header = dict(enumerate(table.schema.units))
        return cls(
            table=table,
            options=options,
            roles=roles,
            objectives=objectives,
            units=[parser.unit or in_header.get(parser.column, "") for parser in parsers],
            points=np.ascontiguousarray(points),
            label_column=label,
            labels=labels,
            parts=parts,
            groups=groups,
            decimal=decimal,
            missing_words=list(dict.fromkeys(words)),
        )

    @property
    def columns(self) -> list[str] | None:
        """The names of the objectives."""
        return self.table.names and [self.table.names[j] for j in self.objectives]

    @property
    def declared_senses(self) -> list[bool]:
        """Whether the file says of each objective that it is maximised."""
        return [j in self.table.schema.maximised for j in self.objectives]

    def sets(self) -> list[PointSet]:
        return list(map(self._point_set, self.parts))

    def merged(self) -> Document:
        """Return the same rows as one point set."""
        return replace(self, parts=[range(len(self.points))], groups=None)

    def position_of(self, column: str | int) -> int:
        """Return the position in the file of one column, given by name or by position."""
        (position,) = self.table.columns_named([column])
        return position

    def numbers_in(self, column: int) -> Floats:
        """Return any column as numbers, with NaN for each cell that holds none."""
        if column in self.objectives:
            return self.points[:, self.objectives.index(column)]
        decimal = self.options.decimal or decimal_mark(self.table, [*self.objectives, column])
        parser = ColumnParser(self.table, column, decimal, self.options, {})
        return values_of(self.table, [parser], [], decimal)[0][:, 0]

    def texts_in(self, column: int) -> list[str]:
        """Return any column as the text that it shows."""
        return values_of(self.table, [], [column], self.decimal)[1][0]

    def warn_of_missing_rows(self) -> None:
        rows = rows_with_nan(self.points)
        if not len(rows):
            return
        message = f"{len(rows)} of {len(self.points)} rows lack an objective and are skipped"
        if self.groups:
            counts = [len(rows_with_nan(self.points[part])) for part in self.parts]
            named = [f"{brief(g)} ({n})" for g, n in zip(self.groups, counts, strict=True) if n]
            message += f", in the group{'s' * (len(named) > 1)} "
            message += ", ".join(named[:_MAX_GROUPS_NAMED]) + ", ..." * bool(
                named[_MAX_GROUPS_NAMED:]
            )
        if self.missing_words:
            message += f"; read as missing: {listing(self.missing_words)}"
        warn(f"{self.table.name}: {message}; the first is {self.table.row_name(rows.item(0))}")

    def whole_row(self, row: int) -> list[str]:
        """Return all cells of a row for CSV output: decimal points, and text that stays text."""
        cells, width = self.table.cells(row), self.table.width
        cells += trimmed(self.table.written_cells(row)[width:])
        values = dict(zip(self.objectives, self.points[row].tolist(), strict=True))
        for j, cell in enumerate(cells):
            stored = self.table.stored_cell(row, j) if j < width else cell
            is_text = j < width and self.roles[j] in (Role.TEXT, Role.FLAGS)
            if isinstance(stored, str):
                value = values.get(j, None if is_text else value_of(cell, self.decimal))
            else:
                value = values.get(j, stored)
            if value is not None:
                cells[j] = cell if _reads_as(cell, value) else repr(value)
            elif is_text or not decimal_marks(cell):
                cells[j] = spreadsheet_text(cell)
        return cells

    def _point_set(self, rows: range | Ints) -> PointSet:
        labels = self.labels
        if isinstance(rows, range):
            part = slice(rows.start, rows.stop)
            labels = labels if labels is None or len(rows) == len(labels) else labels[part]
            return PointSet(self.points[part], self.columns, labels)
        return PointSet(self.points[rows], self.columns, labels and [labels[i] for i in rows])


def _check_objectives(table: Table, objectives: list[int], keys: list[int]) -> None:
    for j in set(keys) & set(objectives):
        raise InputError(
            f"{table.name}: {describe(j, table.names)} cannot both group the rows and be an "
            "objective; take it out of --columns"
        )
    limits.check_objectives(table.name, len(table), len(objectives))


def _skip_declared_states(points: Floats, states: list[str], options: ReadOptions) -> list[str]:
    """Make rows missing whose state is among the user's words, and return those states."""
    declared = sorted(filter(options.means_missing, set(states))) if options.missing_values else []
    if declared:
        points[[state in declared for state in states]] = np.nan
    return declared


def _parts(
    table: Table, keys: dict[int, list[str]]
) -> tuple[list[range] | list[Ints], list[str] | None]:
    """Return the rows and names of the sets: the file's own, or one for each value of `keys`."""
    if not keys:
        return [range(start, end) for start, end in pairwise([*table.starts, len(table)])], None
    for j, cells in keys.items():
        if "" in cells:
            raise InputError(
                f"{table.place(cells.index(''), j)}: the cell is empty, so the row is in no group; "
                "fill it in"
            )
    rows: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*keys.values(), strict=True)):
        rows.setdefault(key, []).append(row)
    return list(map(np.array, rows.values())), list(map(", ".join, rows))


def _reads_as(cell: str, value: float) -> bool:
    try:
        return float(cell) == value
    except ValueError:
        return False
