"""Tell a file's title and header from its first point."""

from collections.abc import Iterable

from hssp.errors import InputError
from hssp.io.table.heading import Heading, Row
from hssp.io.table.ledger import Reason
from hssp.io.table.multi_row_header import Levels, Verdict
from hssp.io.table.numerals import counts_up, decimal_marks, is_gap, is_whole, looks_numeric
from hssp.io.table.numeric_header import doubt_counting_row, is_numeric_header
from hssp.io.table.top_rows import TopRows, maximised_by
from hssp.io.text.dialect import SPACE, trimmed


def heading_of(
    top: TopRows, further: Iterable[list[str]] = (), is_named_a_table: bool = True
) -> Heading:
    """Find the header among the first rows. `further` has more, for a first row in doubt."""
    rows, header = top.rows, top.options.header
    at = None if header is False else _worded_header(top)
    first = next((i for i, row in enumerate(rows) if not top.is_title(row)), 0)
    if at is None and header is not False:
        if header or is_numeric_header(top, first):
            at = first
        else:
            doubt_counting_row(top, first, further, is_named_a_table)
    if at is not None:
        heading = under_header(top, at)
    else:
        heading = Heading(rows[first].line, top.used_width(rows[first:]), top.numeric)
        if first and header is None and _may_be_header(top, rows[first - 1]):
            top.warn(rows[first - 1], "is skipped as a title; a header needs one word a column")
    _doubt_titles(top, heading)
    return heading


def under_header(top: TopRows, at: int) -> Heading:
    """Return the heading of a table whose header is, or ends with or starts with, the row `at`."""
    header = top.rows[at]
    width = max(top.width, len(trimmed(header.cells)))
    levels, first, reasons = Levels([header.cells], top.numeric, width), at, [Reason.HEADER]
    lacks_index_name = _lacks_index_name(top, at)
    if not lacks_index_name:
        while first and _is_level_above(top, levels, first - 1, at):
            first -= 1
            levels.rows.insert(0, top.rows[first].cells)
            reasons.insert(0, Reason.HEADER)
        if first == at > 0 and _states_senses(top, top.rows[at - 1]):
            first, reasons = at - 1, [Reason.SENSES, *reasons]
        reasons += _further_levels(top, levels, at + 1)
    rows, below = top.rows[first : first + len(reasons)], top.rows[first + len(reasons) :]
    if not below:
        raise InputError(f"{top.name} has a header but no rows of numbers")
    cells = levels.names() if len(levels.rows) > 1 else header.cells
    names, used = trimmed(cells), top.used_width(below)
    if lacks_index_name:
        names = ["", *names]
    elif len(names) < used <= len(cells):
        names = cells[:used]
    described = (row for row, why in zip(rows, reasons, strict=True) if why is not Reason.HEADER)
    maximised = frozenset(j for row in described for j in maximised_by(row.cells))
    return Heading(
        below[0].line, len(names), top.numeric, names, tuple(rows), tuple(reasons), maximised
    )


def _is_level_above(top: TopRows, levels: Levels, candidate: int, at: int) -> bool:
    """Tell whether the row `candidate` is a further level of the header that was found `at`."""
    cells = top.rows[candidate].cells
    if levels.is_completed_by(cells):
        return True
    longer = Levels([cells, *levels.rows], top.numeric, levels.width)
    is_full = len(top.values(top.rows[candidate])) > 1 and all(top.values(top.rows[candidate]))
    return (
        is_full and at + 1 < len(top.rows) and longer.stands_over_index_name(top.rows[at + 1].cells)
    )


def _doubt_titles(top: TopRows, heading: Heading) -> None:
    """Warn of a title that has numbers in most of the places where a point has them."""
    end = heading.rows[0].line if heading.rows else heading.start
    for row in top.rows:
        if row.line >= end:
            return
        count = sum(bool(decimal_marks(cell)) for cell in top.values(row))
        if 1 < count == sum(map(bool, top.values(row))) and 2 * count > len(top.numeric):
            top.warn(row, f"has numbers, but is skipped as a title; --skip-rows {end} settles it")
            return


def _may_be_header(top: TopRows, title: Row) -> bool:
    """Tell whether skipping this line could hide that a column is no objective."""
    if top.separator != SPACE or title in top.lone_numbers:
        return False
    starts_with_id = title.cells[0].lower() in ("id", "index", "trial", "no", "nr")
    return starts_with_id or len(top.numeric) < top.width


def _states_senses(top: TopRows, row: Row) -> bool:
    return len(top.values(row)) > 1 and top.description(row) is Reason.SENSES


def _worded_header(top: TopRows) -> int | None:
    """Return the position of the last row of names before the numbers begin."""
    found: int | None = None
    for i, row in enumerate(top.rows):
        values = top.values(row)
        if len(values) == len(top.numeric) and all(map(looks_numeric, values)):
            break
        above = None if found is None else top.rows[found]
        if above and (top.description(row) or top.is_failed_point(i)):
            break
        if above and ((", " in above.text and ", " not in row.text) or _states_senses(top, above)):
            above = None  # It is a title with a comma in it, or the senses stand above the names.
        if above and top.has_values(row) and not top.is_title(row):
            break
        if _could_name(top, i):
            is_as_wide = above and len(trimmed(above.cells)) >= len(trimmed(row.cells))
            if above and is_as_wide and above.line + 1 == row.line:
                if top.separator != SPACE:
                    break
                top.warn(above, "is skipped, and the next is taken as the header")
            found = i
    return found


def _further_levels(top: TopRows, levels: Levels, start: int) -> list[Reason]:
    """Add the further rows of a header to `levels`, and return what each of those rows is."""
    reasons: list[Reason] = []
    for at, row in enumerate(top.rows[start:], start):
        below = [lower.cells for lower in top.rows[at + 1 :]]
        if levels.is_index_row(row.cells):
            levels.name_index(row.cells)
            return [*reasons, Reason.HEADER]
        verdict, description = levels.judge(row.cells, below), top.description(row)
        # "min" and "max" may be senses, or statistics under the names of a MultiIndex.
        may_be_level = description is Reason.SENSES or "min" in row.cells
        is_level = may_be_level and verdict == Verdict.HEADER and levels.needs(row.cells, below[0])
        if description and not is_level:
            if description is Reason.FORMATS:
                top.warn(row, "has format codes or types, and is not read as a point")
            reasons.append(description)
            continue
        if verdict == Verdict.LIKELY_HEADER and top.is_failed_point(at):
            break
        if verdict == Verdict.LIKELY_HEADER:
            top.warn(row, "has no numbers, and is read as a further row of the header")
        elif verdict == Verdict.LIKELY_POINT:
            top.warn(row, "is read as a point; remove it if it belongs to the header")
        if verdict in (Verdict.POINT, Verdict.LIKELY_POINT):
            break
        levels.rows.append(row.cells)
        reasons.append(Reason.HEADER)
    return reasons


def _could_name(top: TopRows, at: int) -> bool:
    row = top.rows[at]
    words = [cell for cell in top.values(row) if cell]
    has_numbers = any(map(decimal_marks, words)) or all(map(looks_numeric, words))
    if has_numbers and not _lacks_index_name(top, at):
        return False
    # These two mark a failed point, but are also the names of objectives.
    if all(is_gap(word) and word.lower() not in ("error", "timeout") for word in words):
        return False
    if top.means_no_value(words):
        return False
    if len(set(words)) == 1 and _spans_numbered_columns(top, at):
        return True
    if len(words) > 1 and len(set(words)) == 1:
        return False
    if top.separator == SPACE:
        return len(row.cells) == top.width or _lacks_index_name(top, at)
    filled = sum(map(bool, row.cells))
    return filled > 1 or top.used_width(top.rows) == 1 or (top.width == 2 and not row.cells[0])


def _spans_numbered_columns(top: TopRows, at: int) -> bool:
    """Tell whether a name stands over columns that the next row numbers from 0."""
    if len(top.rows) <= at + 2:
        return False
    row, below = top.rows[at : at + 2]
    numbers = list(filter(None, top.values(below)))
    is_spread = all(top.values(row)) or not (row.cells[0] or below.cells[0])
    is_spread &= len(row.cells) == len(below.cells)
    return is_spread and len(numbers) > 1 and counts_up(numbers, range(1))


def _lacks_index_name(top: TopRows, at: int) -> bool:
    """Tell whether the header is one short because rows have names, as R writes a table."""
    header, below = top.rows[at], top.rows[at + 1 :]
    if not below or len(header.cells) != top.width - 1 or not all(header.cells):
        return False
    if top.used_width(below) < top.width:
        return False
    index = [row.cells[0] for row in below]
    if any(map(looks_numeric, header.cells)):
        return counts_up(header.cells, range(1)) and counts_up(index) and len(header.cells) > 1
    if 0 not in top.numeric or all(row.text.startswith('"') for row in [header, *below]):
        return True
    is_rising = all(map(is_whole, index)) and index == sorted(set(index), key=int)
    is_rising &= header.text[0].isspace() or counts_up(index)
    return is_rising and top.separator in (SPACE, "\t") and len(header.cells) > 1
