"""Tell a header whose names are numbers, such as 0, 1, 2 or years, from a first point."""

from collections.abc import Iterable
from itertools import chain, dropwhile, pairwise

from hssp.arguments.identifiers import is_identifier_name
from hssp.errors import InputError
from hssp.io.table.column_names import is_label_name
from hssp.io.table.heading import Row
from hssp.io.table.multi_row_header import YEARS
from hssp.io.table.numerals import counts_up, is_whole, looks_numeric, value_of
from hssp.io.table.top_rows import TopRows
from hssp.io.text.dialect import SPACE, trimmed


def is_numeric_header(top: TopRows, at: int) -> bool:
    """Tell whether a first row of numbers names the columns."""
    first, below = top.rows[at], top.rows[at + 1 :]
    named = [cell for cell in first.cells if looks_numeric(cell)]
    others = [cell for cell in trimmed(first.cells) if not looks_numeric(cell)]
    if not below or not named:
        return False
    index = list(dropwhile(lambda cell: not cell, (row.cells[0] for row in below)))
    has_corner = not first.cells[0] and bool(index) and all(index)
    if has_corner and len(index) > 1 and counts_up(index, range(1)):
        return True
    are_whole = all(map(is_whole, named))
    if any(is_label_name(cell) or is_identifier_name(cell) for cell in others):
        is_new = not any(cell in row.cells for cell in others for row in below)
        return is_new and (are_whole or all(map(is_whole, index)))
    if not are_whole:
        return False
    if all(f'"{cell}"' in first.text for cell in named):
        return not any(f'"{cell}"' in below[0].text for cell in top.values(below[0])[1:])
    has_levels = len(index) < len(below) and len(set(named)) < len(named)
    return has_corner and (has_levels or counts_up(named) or counts_up(named, YEARS))


def doubt_counting_row(
    top: TopRows, at: int, further: Iterable[list[str]], is_named_a_table: bool
) -> None:
    """Ask about a first row such as 0,1,2, with which pandas heads the columns of an array."""
    first, below = top.rows[at], top.rows[at + 1 :]
    named = [cell for cell in first.cells if looks_numeric(cell)]
    if len(named) < 2 or not below or not (counts_up(named, range(1)) or counts_up(named, YEARS)):
        return
    if all(f'"{cell}"' in first.text for cell in named):
        return
    # pandas writes a column all with fractions or all without, so text that mixes them in a
    # column comes from elsewhere. A workbook makes no such difference.
    kinds: list[set[bool]] = [set() for _ in top.numeric]
    for cells in chain((row.cells for row in below), further):
        for kind, j in zip(kinds, top.numeric, strict=True):
            if j < len(cells) and looks_numeric(cells[j]):
                kind.add(is_whole(cells[j].lstrip("-")))
                if len(kind) > 1 and top.separator:
                    return
    is_plain = top.separator in (SPACE, "\t") and not is_named_a_table
    if is_plain and _is_sorted_front(top.rows[at:]):
        return
    doubt = "may be a header of numbers or the first point; say --header or --no-header"
    has_fractions = any(False in kind for kind in kinds)
    if top.separator != SPACE and has_fractions:
        raise InputError(f"{top.place(first)} {doubt}")
    if top.separator != SPACE or has_fractions:
        top.warn(first, f"is read as a point, but {doubt}")


def _is_sorted_front(rows: list[Row]) -> bool:
    """Tell whether each row trades the second of two objectives for the first."""
    points = [[value_of(cell, ".") for cell in trimmed(row.cells)] for row in rows]
    pairs = [(p[0], p[1]) for p in points if len(p) == 2 and p[0] is not None and p[1] is not None]
    is_falling = all(a[0] < b[0] and a[1] >= b[1] for a, b in pairwise(pairs))
    return len(pairs) == len(rows) > 5 and is_falling
