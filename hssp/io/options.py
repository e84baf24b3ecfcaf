"""What a caller says about how a file is to be read."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hssp.arguments.arrays import as_count
from hssp.arguments.missing import skips_missing
from hssp.errors import InputError
from hssp.io import limits
from hssp.io.table.column_names import brief, listing, shell_word
from hssp.io.table.numerals import is_whole, value_of
from hssp.io.text.dialect import split

Columns = str | int | Iterable[str | int] | None

_DECIMAL_MARKS = {None: None, ".": ".", ",": ",", "point": ".", "comma": ","}


@dataclass(frozen=True)
class ReadOptions:
    """The arguments of `read`, checked."""

    columns: Columns = None
    header: bool | None = None
    decimal: str | None = None
    skip_missing: bool = False
    group_by: Columns = None
    sheet: str | int | np.integer | None = None
    skip_rows: int = 0
    missing_values: tuple[str, ...] = ()
    #: The positions of columns that are no objectives unless `columns` or the file says so.
    constraint_columns: frozenset[int] = frozenset()

    @classmethod
    def of(
        cls,
        columns: Any,
        header: Any,
        decimal: Any,
        missing: Any,
        group_by: Any,
        sheet: Any,
        skip_rows: Any = 0,
        missing_values: Any = None,
    ) -> ReadOptions:
        if header not in (None, True, False):
            raise InputError(f"header must be True, False or None, not {header!r}")
        if decimal not in list(_DECIMAL_MARKS):
            raise InputError(f"the decimal mark must be a point or a comma, not {decimal!r}")
        if isinstance(sheet, bool) or not isinstance(sheet, str | int | np.integer | None):
            raise InputError(f"sheet must be a name or a position from 0, not {sheet!r}")
        header = None if header is None else bool(header)
        mark = _DECIMAL_MARKS[decimal]
        words = _missing_words(missing_values)
        # An iterator would be used up by the first look at it.
        columns, group_by = (list(x) if isinstance(x, Iterator) else x for x in (columns, group_by))
        skips, skip_rows = skips_missing(missing) or bool(words), as_count(skip_rows, "skip_rows")
        limits.check("skip_rows", skip_rows, limits.LINES, "lines", "skip fewer")
        return cls(columns, header, mark, skips, group_by, sheet, skip_rows, words)

    def means_missing(self, cell: str) -> bool:
        """Tell whether the user has said that this text means "no value"."""
        return bool(self.missing_values) and cell.casefold() in self._folded_missing_values

    def missing_numbers(self, decimal: str) -> list[float]:
        """Return the numbers, such as -999, that the user has said to mean "no value"."""
        values = (value_of(w, "." if "." in w else decimal) for w in self.missing_values)
        return [value for value in values if value is not None]

    @cached_property
    def _folded_missing_values(self) -> frozenset[str]:
        return frozenset(word.casefold() for word in self.missing_values)

    def chosen_sheet(self, name: str, kind: str, present: list[str], likely: list[str]) -> str:
        """Return the sheet or array that was asked for, or else the only one that is `likely`."""
        if self.sheet is None:
            if len(likely) > 1:
                raise InputError(
                    f"{name} has {len(likely)} {kind}s that could be meant, {listing(likely)}; "
                    f"choose one, as in --sheet {shell_word(likely[0])}"
                )
            if not likely:
                raise InputError(f"{name} has no {kind} with rows of numbers")
            return likely[0]
        wanted = str(self.sheet)
        if isinstance(self.sheet, str):
            alike = [sheet for sheet in present if sheet.casefold() == wanted.casefold()]
            if wanted in present or len(alike) == 1:
                return wanted if wanted in present else alike[0]
        if is_whole(wanted) and int(wanted) < len(present):
            return present[int(wanted)]
        raise InputError(f"{name} has no {kind} {brief(wanted)}; --sheet takes {listing(present)}")

    def refuse_sheet(self, name: str) -> None:
        if self.sheet is not None:
            raise InputError(f"{name} holds one table and no sheets; drop --sheet")


def _missing_words(given: Any) -> tuple[str, ...]:
    """Return the words of a list, or of a text with commas between them."""
    if given is None:
        return ()
    if isinstance(given, str):
        return tuple(split(given, ","))
    words = list(given) if isinstance(given, Iterable) else [given]
    for word in words:
        if isinstance(word, bool) or not isinstance(word, str | numbers.Real):
            raise InputError(f"missing_values must be words or numbers, not {word!r}")
    return tuple(str(word).strip() for word in words)
