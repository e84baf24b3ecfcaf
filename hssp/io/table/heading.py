"""What stands above a table's first point: its header rows, units, or names in a comment."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from hssp.arguments.identifiers import is_identifier_name
from hssp.io.table.ledger import Ledger, Reason
from hssp.io.table.numerals import looks_numeric
from hssp.io.table.table import Schema
from hssp.io.text.dialect import SPACE, split, trimmed

_UNIT = re.compile(r"[(\[].*[)\]]|[-%$€£]|[kmµ]?[gms]|kWh?|EUR|USD|min|max|")
_INTRODUCTION = re.compile(
    r"^\s*(?:columns|fields|objectives|senses?|directions?|goals?)\s*:", re.IGNORECASE
)


class Row(NamedTuple):
    line: int
    text: str
    cells: list[str]


class Heading(NamedTuple):
    """The data start at the index `start`, under the header's `rows`.

    `reasons` says what each of those rows is. One of senses gives the columns `maximised`.
    """

    start: int
    width: int
    numeric: list[int]
    names: list[str] | None = None
    rows: tuple[Row, ...] = ()
    reasons: tuple[Reason, ...] = ()
    maximised: frozenset[int] = frozenset()

    @property
    def end(self) -> int:
        """The index after the header."""
        return self.rows[-1].line + 1 if self.rows else 0

    @property
    def may_have_empty_points(self) -> bool:
        """Whether a failed trial leaves an empty row, as it does without an index or a label."""
        has_index = any(not name or is_identifier_name(name) for name in self.names or ())
        return len(self.numeric) == self.width and not has_index

    def added_to(self, schema: Schema) -> Schema:
        """Return a schema with the senses and the units that the header gives."""
        pairs = zip(self.rows, self.reasons, strict=True)
        cells = next((row.cells for row, reason in pairs if reason is Reason.UNITS), [])
        units = (cell[1:-1] if cell[:1] in "([" else cell for cell in cells)
        known = tuple("" if unit in ("-", "max") else unit for unit in units)
        return schema._replace(maximised=schema.maximised | self.maximised, units=known)

    def enter_in(
        self,
        ledger: Ledger,
        equal_to: Callable[[str], Iterable[int]],
        text_at: Callable[[int], str],
    ) -> None:
        """Record the header, its repetitions, and all else above the first row as a title."""
        for row, reason in zip(self.rows, self.reasons, strict=True):
            ledger.overrule(reason, [row.line])
        ledger.add(Reason.TITLE, range(self.start))
        if self.rows and not all(map(looks_numeric, self.rows[0].cells)):
            for start in equal_to(self.rows[0].text):
                places = ((start + row.line - self.rows[0].line, row.text) for row in self.rows)
                ledger.add(Reason.REPEATED_HEADER, (i for i, text in places if text_at(i) == text))


def is_units(cells: list[str]) -> bool:
    return all(map(_UNIT.fullmatch, cells))


def names_in_comment(comment: str, separator: str, width: int) -> list[str] | None:
    """Return the names in the text of a comment, if it has one for each column."""
    text = _INTRODUCTION.sub("", comment)
    for mark in (separator, ",", *"|" * ("|" in text), SPACE):
        names = trimmed(split(text, mark))
        is_setting = any(name == "=" or " = " in name for name in names)
        if len(names) == width and not is_setting and not any(map(looks_numeric, names)):
            return names
    return None
