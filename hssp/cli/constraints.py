"""The options that limit a selection by other columns of the file."""

from __future__ import annotations

import functools
import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from hssp.errors import InputError

if TYPE_CHECKING:
    from hssp.cli.inputs import Inputs
    from hssp.constraints import Constraint
    from hssp.io.document import Document
    from hssp.runtime.dtypes import Bools, Ints

_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "==": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_CONDITION = re.compile(f"(.+?)({'|'.join(_COMPARISONS)})(?![<>=])(.*)", re.DOTALL)

_OPTIONS = (
    click.option(
        "--where",
        multiple=True,
        metavar='"COLUMN<=VALUE"',
        help="Exclude the rows that fail this test, with one of < <= = != >= >. May be repeated.",
    ),
    click.option(
        "--budget",
        multiple=True,
        metavar="COLUMN:LIMIT",
        help="Keep the sum of this column over the selected rows within a limit. May be repeated.",
    ),
    click.option(
        "--at-most",
        multiple=True,
        metavar="COLUMN:N",
        help="Select at most N rows with each value of this column. May be repeated.",
    ),
    click.option(
        "--at-least",
        multiple=True,
        metavar="COLUMN:N",
        help="Select at least N rows with each value of this column. May be repeated.",
    ),
)


class _Condition(NamedTuple):
    column: str
    comparison: str
    value: str

    @classmethod
    def of(cls, text: str) -> _Condition:
        match = _CONDITION.fullmatch(text.strip())
        if not match or match[1][-1] in "<>=!":
            raise InputError(
                f'--where takes a column, one of < <= = != >= > and a value, as in "stress<=250", '
                f"not {text!r}"
            )
        column, comparison, value = (part.strip() for part in match.groups())
        is_quoted = len(value) > 1 and value[0] == value[-1] and value[0] in "'\""
        condition = cls(column, comparison, value[1:-1] if is_quoted else value)
        if comparison[0] in "<>" and _number(condition.value) is None:
            raise InputError(f"--where {text!r}: {comparison} needs a number, not {value!r}")
        return condition

    def passes(self, document: Document) -> Bools:
        """Test every row. Numbers are compared as numbers, and anything else as text."""
        import numpy as np

        from hssp.arguments.labels import warn
        from hssp.io.table.numerals import value_of

        column, number = document.position_of(self.column), _number(self.value)
        compare, text = _COMPARISONS[self.comparison], f"--where {''.join(self)!r}"
        if number is not None and self.comparison[0] in "<>":
            values = document.numbers_in(column)
            if len(lacking := np.flatnonzero(np.isnan(values))):
                warn(
                    f"{text} excludes {len(lacking)} of {len(values)} rows that have no number "
                    f"there; the first is {document.table.row_name(lacking.item(0))}"
                )
            return np.asarray(compare(values, number))
        cells = document.texts_in(column)
        matching = {self.value} & set(cells)
        if number is not None:
            matching |= {cell for cell in set(cells) if value_of(cell, document.decimal) == number}
        if not matching:
            warn(f"{text}: no row of {document.table.name} has the value {self.value!r}")
        return np.array([compare(cell in matching, True) for cell in cells], bool)


class _Limit(NamedTuple):
    flag: str
    column: str
    amount: float

    @classmethod
    def of(cls, flag: str, text: str) -> _Limit:
        column, _, word = text.rpartition(":")
        amount = _number(word)
        if flag == "--budget" and (not column or amount is None):
            raise InputError(f"--budget takes a column and a number, as in cost:300, not {text!r}")
        if not column or amount is None or (flag != "--budget" and (amount < 0 or amount % 1)):
            raise InputError(
                f"{flag} takes a column and a whole number, as in material:2, not {text!r}"
            )
        return cls(flag, column.strip(), amount)

    def constraint(self, document: Document, rows: Ints, is_usable: Bools) -> Constraint:
        """Make the constraint on the `rows` of a point set. A cell that it lacks is an error."""
        from hssp.constraints import per_group, total
        from hssp.io.table.numerals import is_gap

        column, table = document.position_of(self.column), document.table
        cells: list[Any]
        if self.flag == "--budget":
            values = document.numbers_in(column)[rows].tolist()
            cells = [value if math.isfinite(value) else None for value in values]
            constraint, lack = total(cells, at_most=self.amount), "has no finite number"
        else:
            texts, means_missing = document.texts_in(column), document.options.means_missing
            cells = [
                None if is_gap(texts[i]) or means_missing(texts[i]) else texts[i] for i in rows
            ]
            side = "at_most" if self.flag == "--at-most" else "at_least"
            constraint, lack = per_group(cells, **{side: self.amount}), "names no group"
        for row, cell, is_needed in zip(rows.tolist(), cells, is_usable.tolist(), strict=True):
            if cell is None and is_needed:
                raise InputError(
                    f"{table.place(row, column)}: the cell {lack} for {self.flag}; fill it in, or "
                    "exclude the row"
                )
        return replace(constraint, name=table.names[column] if table.names else f"column {column}")


@dataclass(frozen=True)
class ConstraintFlags:
    """What the options ask for. It is false if none of them is given."""

    conditions: tuple[_Condition, ...] = ()
    limits: tuple[_Limit, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.conditions or self.limits)

    def document(self, inputs: Inputs, file: str) -> Document:
        """Read a file. A column that only these options name is no objective by default."""
        from hssp.io.document import Document
        from hssp.io.reader import read_table

        columns = [one.column for one in self.conditions] + [one.column for one in self.limits]
        table = read_table(file, options := inputs.read_options())
        named = {position for column in columns for position in table.columns_named([column])}
        objectives = table.columns_named(inputs.maximize_columns if self else None)
        objectives |= table.columns_named(inputs.log_columns if self else None)
        aside = frozenset(named - objectives.keys())
        return inputs.grouped(Document.of(table, replace(options, constraint_columns=aside)))

    def keywords(self, document: Document, position: int, exclude: Any = None) -> dict[str, Any]:
        """Return `exclude` and `constraints` for a point set, adding to the rows `exclude`."""
        import numpy as np

        if not self:
            return {} if exclude is None else {"exclude": exclude}
        rows = np.asarray(document.parts[position], np.int64)
        passes = ~np.isin(np.arange(len(rows)), [] if exclude is None else exclude)
        for condition in self.conditions:
            passes &= condition.passes(document)[rows]
        is_usable = passes & ~np.isnan(document.points[rows]).any(axis=1)
        constraints = [limit.constraint(document, rows, is_usable) for limit in self.limits]
        excluded = np.union1d(np.flatnonzero(~passes), [] if exclude is None else exclude)
        return {"exclude": excluded.astype(np.int64).tolist(), "constraints": constraints}


def constraint_options(function: Callable[..., None]) -> Callable[..., None]:
    """Give a subcommand the options, gathered in its argument `limits`."""

    @functools.wraps(function)
    def gathered(**arguments: Any) -> None:
        conditions = tuple(map(_Condition.of, arguments.pop("where")))
        limits = tuple(
            _Limit.of("--" + name.replace("_", "-"), text)
            for name in ("budget", "at_most", "at_least")
            for text in arguments.pop(name)
        )
        function(limits=ConstraintFlags(conditions, limits), **arguments)

    for option in reversed(_OPTIONS):
        option(gathered)
    return gathered


def _number(text: str) -> float | None:
    try:
        value = float(text.replace("\u2212", "-"))
    except ValueError:
        return None
    return None if math.isnan(value) else value
