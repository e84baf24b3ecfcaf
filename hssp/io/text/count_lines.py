"""Lines of whole numbers that give the size of the point set below them, such as "100 3"."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hssp.arguments.labels import warn
from hssp.io.table.ledger import Reason
from hssp.io.table.numerals import is_whole, value_of
from hssp.io.table.table import SAMPLE_ROWS
from hssp.io.text.text_table import TextTable

_MAX_CELLS = 4
_MAX_LINES_NAMED = 3
# Above fewer rows of whole numbers, a first row such as "2 2" is more likely a point.
_MIN_ROWS_FOR_DOUBT = 4


class CountLines(NamedTuple):
    """The rows whose counts add up. Unless `is_certain`, they may as well be points."""

    rows: list[int]
    is_certain: bool = False


def without_count_lines(table: TextTable, lone_numbers: list[int]) -> TextTable:
    """Let the counts part the sets. `lone_numbers` are lines above that have one number each."""
    rows = (
        replace(table, positions=np.insert(table.positions, 0, lone_numbers[-1]))
        if lone_numbers
        else table
    )
    found = _count_lines(rows.written_cells, len(rows), table.width)
    lines = rows.positions[found.rows].tolist()
    if found.rows and not found.is_certain and not table.has_header:
        cure = f"--skip-rows {lines[0] + 1} leaves it out"
        if len(lines) > 1:
            cure = f"so may {len(lines) - 1} more, as line {lines[1] + 1}; make such lines comments"
        warn(f"{rows.place(0)} is read as a point, but may give the size of a set; {cure}")
    if found.is_certain and len(lines) > len(lone_numbers[-1:]):
        warn(
            f"{table.name}: {_listed([*lone_numbers[:-1], *lines])} left out, as the whole numbers "
            "there count the rows that follow"
        )
        table.ledger.overrule(Reason.COUNTS, lines)
        positions = table.lines.apart_from(table.ledger.reasons)
        return replace(
            table, positions=positions, starts=np.searchsorted(positions, lines).tolist()
        )
    if lone_numbers:
        warn(
            f"{table.name}: {_listed(lone_numbers)} left out, as a lone number is no point; "
            f"--skip-rows {lone_numbers[-1] + 1} settles it"
        )
        table.ledger.overrule(Reason.LONE_NUMBER, lone_numbers)
    return table


def _listed(lines: list[int]) -> str:
    *first, last = [f"line {line + 1}" for line in lines[:_MAX_LINES_NAMED]]
    if more := len(lines[_MAX_LINES_NAMED:]):
        first, last = [*first, last], f"{more} more"
    return f"{', '.join(first)} and {last} are" if first else f"{last} is"


def _count_lines(cells_at: Callable[[int], list[str]], total: int, width: int) -> CountLines:
    """Find such lines among `total` rows, of which the points have `width` cells."""
    first = cells_at(0)
    if total < 2 or len(first) > _MAX_CELLS or not all(map(is_whole, first)):
        return CountLines([])
    # A line that looks like a point must also state the width, or stand out among fractions.
    needs_width = len(first) == width and not _has_fractions(cells_at(1))
    for place in range(len(first)):
        if rows := _chain(cells_at, total, place, width, needs_width):
            states_width = _states_width(first, place, width)
            if len(first) != width:
                is_short = len(first) == 1 or (len(first) < width and _has_fractions(cells_at(1)))
                points = (cells_at(row + 1) for row in rows[:SAMPLE_ROWS] if row + 1 < total)
                fits = any(len(cells) == width for cells in points)
                if fits and (is_short or states_width or len(rows) > 1):
                    return CountLines(rows, is_certain=True)
            elif (found := _judged(cells_at, total, rows, states_width)).rows:
                return found
    return CountLines([])


def _chain(
    cells_at: Callable[[int], list[str]], total: int, place: int, width: int, needs_width: bool
) -> list[int]:
    """Follow the counts at `place` from line to line. Return those lines if the file fits them."""
    rows, row, size = [], 0, len(cells_at(0))
    while row < total:
        cells = cells_at(row)
        if len(cells) != size or not all(map(is_whole, cells)):
            return []
        if size == width and not int(cells[place]):
            return []
        if needs_width and not (_states_width(cells, place, width) and int(cells[place]) > 1):
            return []
        rows.append(row)
        row += int(cells[place]) + 1
    return rows if row == total else []


def _judged(
    cells_at: Callable[[int], list[str]], total: int, rows: list[int], states_width: bool
) -> CountLines:
    """Judge lines whose counts add up, but which have as many cells as a point."""
    sampled = {*range(min(total, SAMPLE_ROWS)), total - 1}.difference(rows)
    points = [cells_at(row) for row in sampled]
    stands_out = all(map(_has_fractions, points))
    count = total - len(rows)
    if len(rows) > 1:
        if stands_out and (states_width or count >= 2 * len(rows)):
            return CountLines(rows, is_certain=True)
        return CountLines(rows if states_width else [])
    if states_width and count > 1:
        is_likely = stands_out or count >= _MIN_ROWS_FOR_DOUBT or _is_below(cells_at(0), points)
    else:
        is_likely = stands_out and count >= _MIN_ROWS_FOR_DOUBT
    return CountLines(rows if is_likely else [])


def _states_width(cells: list[str], place: int, width: int) -> bool:
    return str(width) in cells[:place] + cells[place + 1 :]


def _has_fractions(cells: list[str]) -> bool:
    return any(value_of(c, ".") is not None and not is_whole(c.lstrip("+-")) for c in cells)


def _is_below(counts: list[str], points: list[list[str]]) -> bool:
    """Tell whether the counts, as a point, would be far smaller than every other."""
    pairs = (pair for cells in points for pair in zip(counts, cells, strict=False))
    return all(2 * int(count) < (value_of(cell, ".") or 0) for count, cell in pairs)
