"""What openpyxl's streaming reader does not tell of a sheet: formulas, merged and hidden cells."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hssp.io import limits

# Any element may have a prefix, as in <x:c>, and its attributes may come in any order.
_PREFIX = rb"(?:\w++:)?+"
_HAS_FORMULA = re.compile(rb"f(?<=[<:]f)[\s>/]")
_FORMULA = re.compile(
    rb"<%bc(?P<attributes>\s[^>]*+|)>\s*+<%bf(?:\s[^>]*/>|/>|(?:\s[^>]*+)?>[^<]*+</%bf>)"
    rb"\s*+(?:<%bv(?:\s[^>/]*+)?>(?P<value>[^<]*+))?" % ((_PREFIX,) * 4)
)
_CELL_OR_ROW = re.compile(rb"<%b(?P<tag>c|row)(?P<attributes>\s[^>]*+|/|)>" % _PREFIX)
_MERGED = re.compile(rb"mergeCell\s+ref=[\"']([A-Z]{1,3}\d+):([A-Z]{1,3}\d+)")
_HIDDEN = re.compile(
    rb"<%b(?P<tag>row|col)(?P<attributes>\s[^>]*?\bhidden=[\"'](?:1|true)[^>]*+)>" % _PREFIX
)
_ASKS_FOR_CALCULATION = re.compile(rb"fullCalcOnLoad=[\"'](?:1|true)|calcOnSave=[\"'](?:0|false)")
_XLSXWRITER = b'calcId="124519"'

#: The row and the column of a cell, from 0.
Position = tuple[int, int]


class Formulas(NamedTuple):
    """The formulas that were never calculated, and those whose 0 may or may not be a result."""

    uncalculated: list[Position]
    doubtful: list[Position]


def formulas_in(sheet: bytes, book: bytes) -> Formulas:
    """Judge the stored values of a sheet's formulas, given its XML and that of the workbook.

    A program that cannot calculate stores no value, or else 0 and a request to calculate later.
    """
    found = list(_FORMULA.finditer(sheet)) if _HAS_FORMULA.search(sheet) else []
    # An empty text is a result, and says so by its type.
    empty = [f for f in found if not f["value"] and _attribute(f["attributes"], b"t") != b"str"]
    zeros = [f for f in found if f["value"] == b"0"]
    are_all_zero = len(zeros) == sum(bool(f["value"]) for f in found)
    if _ASKS_FOR_CALCULATION.search(book):
        if are_all_zero:
            empty, zeros = empty + zeros, []
        is_doubtful = _XLSXWRITER in book
    else:
        is_doubtful = are_all_zero and len(zeros) > 1
    return Formulas(_positions(sheet, empty), _positions(sheet, zeros if is_doubtful else []))


def merged_cells(sheet: bytes) -> list[tuple[range, int]]:
    """Return the rows and the first column of each merged cell."""
    corners = ((_position(first), _position(last)) for first, last in _MERGED.findall(sheet))
    return [(range(top, bottom + 1), left) for (top, left), (bottom, _) in corners]


def hidden_rows_and_columns(sheet: bytes) -> tuple[frozenset[int], frozenset[int]]:
    rows: set[int] = set()
    columns: set[int] = set()
    for found in _HIDDEN.finditer(sheet) if b"hidden" in sheet else ():
        row, first, last = (_attribute(found["attributes"], key) for key in (b"r", b"min", b"max"))
        if found["tag"] == b"row" and row:
            rows.add(int(row) - 1)
        elif first and last:
            columns.update(range(int(first) - 1, min(int(last), limits.COLUMNS)))
    return frozenset(rows), frozenset(columns)


def _attribute(attributes: bytes, key: bytes) -> bytes:
    found = re.search(rb"\s%b=[\"']([^\"']*)" % key, attributes)
    return found[1] if found else b""


def _positions(sheet: bytes, cells: list[re.Match[bytes]]) -> list[Position]:
    references = [_attribute(cell["attributes"], b"r") for cell in cells]
    if all(references):
        return list(map(_position, references))
    starts = {cell.start() for cell in cells}
    return [position for start, position in _all_cells(sheet) if start in starts]


def _all_cells(sheet: bytes) -> Iterator[tuple[int, Position]]:
    """Yield where each cell starts in the XML. One without a reference follows the one before."""
    row = column = -1
    for found in _CELL_OR_ROW.finditer(sheet):
        reference = _attribute(found["attributes"], b"r")
        if found["tag"] == b"row":
            row, column = int(reference) - 1 if reference else row + 1, -1
        else:
            row, column = _position(reference) if reference else (row, column + 1)
            yield found.start(), (row, column)


def _position(reference: bytes) -> Position:
    from openpyxl.utils.cell import coordinate_to_tuple

    row, column = coordinate_to_tuple(reference.decode())
    return row - 1, column - 1
