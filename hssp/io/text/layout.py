"""Find the table in a text: its separator, header, comments, rows and point sets."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, takewhile
from pathlib import PurePath

import numpy as np

from hssp.errors import InputError
from hssp.io import limits
from hssp.io.options import ReadOptions
from hssp.io.table.header import heading_of
from hssp.io.table.heading import Heading, Row, is_units, names_in_comment
from hssp.io.table.ledger import Ledger, Reason
from hssp.io.table.numerals import is_number, looks_numeric
from hssp.io.table.table import SAMPLE_ROWS, Schema, sample_size
from hssp.io.table.top_rows import TopRows, are_senses, maximised_by
from hssp.io.text import comments
from hssp.io.text.comments import comment_mark, without_mark, without_remark
from hssp.io.text.count_lines import without_count_lines
from hssp.io.text.declarations import Declaration, declaration_in
from hssp.io.text.dialect import SPACE, join_quoted_lines, separator_of, split, trimmed
from hssp.io.text.entries import empty_entries
from hssp.io.text.lines import Lines
from hssp.io.text.text_table import TextTable

# No text at all: separators, empty quotes, a rule under a header, or a Markdown fence.
_BLANK = re.compile(r'(?:[\s,;|]|"")*+|(?=.*(?:---|===))[-=+:|\s]++|```\w*\s*')
_BARE_NUMBER = re.compile(r"(?<![^\W\d])(?<!\d)\d")
_QUOTED_NUMBER = re.compile(r'\s*"\d+(?:\.\d+)?"')
_FURTHER_LINES = 50_000


def table_in_text(name: str, utf8: bytes, options: ReadOptions) -> TextTable:
    lines = Lines(utf8, name)
    ledger = Ledger(lines.as_written)
    marked = comments.marked_lines(lines)
    sample = _first_content(lines, name)
    above = takewhile(lambda line: line < sample[-1][0], marked)
    preamble = [lines[line] for line in islice(above, 2 * limits.COLUMNS)]
    declared = declaration_in(list(map(without_mark, preamble)))
    empty_sets = empty_entries(name, lines, marked, preamble, ledger)
    separator = _separator(name, sample, declared, options.decimal)
    emptied = [] if separator == SPACE else join_quoted_lines(lines, separator, name, set(marked))
    ledger.add(Reason.CONTINUATION, emptied)
    heading, lone_numbers = _heading(name, lines, separator, declared, options)
    _enter_other_lines(name, lines, marked, heading, separator, options.skip_missing, ledger)

    positions = lines.apart_from(ledger.reasons)
    if not len(positions):
        raise InputError(f"{name} holds no rows of numbers")
    schema = declared.schema(heading.width) if declared else Schema()
    table = TextTable(
        name=name, width=heading.width, names=heading.names, has_header=heading.names is not None,
        separator=separator, lines=lines, positions=positions, ledger=ledger,
        schema=heading.added_to(schema),
    )  # fmt: skip
    breaks = [] if emptied else _breaks(table, heading)
    starts = sorted({0, *np.searchsorted(positions, breaks).tolist()})
    starts = sorted([*starts, *np.searchsorted(positions, empty_sets).tolist()])
    table = replace(table, starts=starts)
    if not schema.objectives:
        table = without_count_lines(table, lone_numbers)
    table = _with_senses_in_comment(table)
    if not table.has_header:
        names = None if options.header is False else _names_above(table, breaks)
        schema = table.schema._replace(row_names=_quoted_row_names(table))
        table = replace(table, names=names, schema=schema)
    return _with_needed_cells(table, declared, options)


def _breaks(table: TextTable, heading: Heading) -> list[int]:
    """Return the lines that part the point sets."""
    if not _is_plain_format(table.name, table.separator, heading):
        return []
    first, last = table.positions.item(0), table.positions.item(-1)
    between = [line for line in table.ledger.reasons if first < line < last]
    if table.separator != "\t":
        return between
    return [line for line in between if table.lines[line] != "\t" * (table.width - 1)]


def _quoted_row_names(table: TextTable) -> frozenset[int]:
    """Return the first column if it alone is in quotes, as R writes the names of the rows."""
    for row in range(min(len(table), SAMPLE_ROWS)):
        found = _QUOTED_NUMBER.match(line := table.lines[table.positions.item(row)])
        rest = re.sub(r'"[^"]*"', "", line[found.end() :]) if found else ""
        if not any(map(is_number, split(rest, table.separator))):
            return frozenset()
    return frozenset({0})


def _first_content(lines: Lines, name: str, separator: str | None = None) -> list[tuple[int, str]]:
    """Return the first lines that are neither blank nor comments, with their indices."""

    def first(is_comment: Callable[[str], object]) -> list[tuple[int, str]]:
        content = (
            (i, without_remark(line))
            for i in range(len(lines))
            if not is_comment(line := lines[i]) and not _BLANK.fullmatch(line)
        )
        found = list(islice(content, SAMPLE_ROWS))
        found = found[: sample_size([text for _, text in found])]
        if len(found) == SAMPLE_ROWS and not any(_BARE_NUMBER.search(text) for _, text in found):
            # The first trials may all lack their values.
            further = islice(content, _FURTHER_LINES)
            found += islice((row for row in further if _BARE_NUMBER.search(row[1])), 5)
        return found

    def is_marked(line: str) -> bool:
        if (mark := comment_mark(line)) != ";":
            return bool(mark)
        # With an empty first cell, a row between semicolons starts like a comment.
        if separator is None:
            return ";" not in line.lstrip("; \t")
        return separator != ";" or bool(comments.SEMICOLON_COMMENT.fullmatch(line))

    found = first(is_marked)
    if not any(_BARE_NUMBER.search(text) for _, text in found):
        # Perhaps every row starts with a label such as "#1".
        labelled = first(re.compile(r"\s*(?:#[#\s]|//|[%!]\s)").match)
        if any(re.match(r"[#%!;-]+[\w.]+(?:[,;\t]|\s+[-.\d])", text) for _, text in labelled):
            found = labelled
    if not found:
        has_comments = not all(_BLANK.fullmatch(lines[i]) for i in comments.marked_lines(lines))
        raise InputError(f"{name} holds only comments" if has_comments else f"{name} is empty")
    return found


def _separator(
    name: str, sample: list[tuple[int, str]], declared: Declaration | None, decimal: str | None
) -> str:
    texts = [text for _, text in sample]
    words = [len(text.split()) for text in texts]
    limits.check_columns(name, max(words))
    # MOEAFramework writes a permutation as one variable, with commas in it.
    if declared and declared.before and any(declared.columns(n) for n in (words[0], words[-1])):
        if not any(re.search(r"\t|[,;|]\s", text) for text in texts):
            return SPACE
    limits.check_columns(name, max(text.count(mark) + 1 for text in texts for mark in ",;|\t"))
    return separator_of(texts, decimal)


def _heading(
    name: str, lines: Lines, separator: str, declared: Declaration | None, options: ReadOptions
) -> tuple[Heading, list[int]]:
    """Return the heading, and the lines with one number alone that stand above a bare table."""
    header = options.header
    top = [
        Row(i, text, split(text, separator)) for i, text in _first_content(lines, name, separator)
    ]
    first = top[0]
    width = len(trimmed(first.cells))
    columns = declared.schema(width).objectives if declared and header is None else None
    if columns and all(looks_numeric(first.cells[j]) for j in columns) and len(columns) < width:
        return Heading(first.line, width, list(range(width))), []
    if header is not False and (marked := _marked_header(lines, top, separator)):
        top = sorted([*top, marked])
    further = _further_rows(lines, top[-1].line + 1, separator)
    rows = TopRows.of(name, top, separator, options)
    heading = heading_of(rows, further, _is_named_a_table(name))
    # Above a header or a label, a lone number cannot be the start of a point, and is a title.
    is_bare = heading.names is None and 0 in rows.numeric
    return heading, [row.line for row in rows.lone_numbers if is_bare]


def _marked_header(lines: Lines, top: list[Row], separator: str) -> Row | None:
    """Return a line such as "% yield,cost" above the numbers, unless another names the columns."""
    data = [row for row in top if any(map(looks_numeric, row.cells))]
    if not data:
        return None
    last = data[-1]
    kinds = list(map(looks_numeric, last.cells))
    row = next(row for row in data if list(map(looks_numeric, row.cells)) == kinds)
    for above in top[: top.index(data[0])]:
        if len(trimmed(above.cells)) == len(trimmed(last.cells)) and not is_units(above.cells):
            return None
    for line in reversed(range(max(0, row.line - SAMPLE_ROWS), row.line)):
        if comments.is_header(lines[line], row.text, separator):
            return Row(line, lines[line], split(lines[line], separator))
    return None


def _further_rows(lines: Lines, start: int, separator: str) -> Iterator[list[str]]:
    """Yield rows from past the sample, the last first."""
    for line in range(len(lines) - 1, max(start, len(lines) - _FURTHER_LINES) - 1, -1):
        if not comment_mark(lines[line]):
            yield split(lines[line], separator)


def _enter_other_lines(
    name: str,
    lines: Lines,
    marked: list[int],
    heading: Heading,
    separator: str,
    skips_missing: bool,
    ledger: Ledger,
) -> None:
    """Record the titles, headers, blank lines and comments. Cut remarks off the other lines."""
    start = heading.start
    while start > heading.end and (
        comment_mark(lines[start - 1]) not in ("", separator) or _BLANK.fullmatch(lines[start - 1])
    ):
        start -= 1
    failed = set()
    if skips_missing and heading.may_have_empty_points and separator != SPACE:
        empty_rows = (separator.join([cell] * heading.width) for cell in ("", '""'))
        failed = {
            i for text in filter(None, empty_rows) for i in lines.equal_to(text) if i >= start
        }
    blank = (i for i in lines.perhaps_without_digits() if _BLANK.fullmatch(lines[i]))
    ledger.add(Reason.BLANK, (line for line in blank if line not in failed))
    ledger.add(Reason.COMMENT, takewhile(lambda line: line < start, marked))
    above_rows = heading._replace(start=start)
    above_rows.enter_in(ledger, lines.equal_to, lambda i: lines[i] if i < len(lines) else "")
    reasons = ledger.reasons
    for i in marked:
        if i not in reasons and i not in failed and comment_mark(line := lines[i]):
            if not comments.is_point(f"{name}, line {i + 1}", line, heading, separator):
                reasons[i] = Reason.COMMENT
    for i in lines.holding("#"):
        if i not in reasons and (line := without_remark(lines[i])) != lines[i]:
            lines[i] = line


def _lines_above(table: TextTable) -> Iterator[int]:
    """Yield the lines above the first row, the nearest first, but for blank ones and senses."""
    for line in reversed(range(table.positions[0])):
        if table.lines[line].strip() and table.ledger.reasons.get(line) is not Reason.SENSES:
            yield line


def _with_senses_in_comment(table: TextTable) -> TextTable:
    """Take a comment such as "# min max" as senses, unless it is all that names the columns."""
    lines = list(islice(_lines_above(table), 2))
    texts = [table.lines[line] for line in lines]
    cells = [names_in_comment(without_mark(text), table.separator, table.width) for text in texts]
    for at, names in enumerate(cells):
        senses = [cell.rstrip(",") for cell in names or ()]
        if are_senses(senses) and comment_mark(texts[at]):
            if table.has_header or ":" in texts[at] or (at == 0 and len(cells) > 1 and cells[1]):
                table.ledger.overrule(Reason.SENSES, [lines[at]])
                maximised = table.schema.maximised | maximised_by(senses)
                return replace(table, schema=table.schema._replace(maximised=maximised))
    return table


def _names_above(table: TextTable, breaks: list[int]) -> list[str] | None:
    """Return the names in the comment above the first row, as `numpy.savetxt` writes them."""
    lines = table.lines
    above = next((lines[line] for line in _lines_above(table)), "")
    mark = comment_mark(above)
    if not mark or (mark != "#" and "=" in above):
        return None
    # Comments that differ from set to set describe the sets, not the columns.
    if any(lines[i] != above for i in breaks if without_mark(lines[i]).strip()):
        return None
    return names_in_comment(without_mark(above), table.separator, table.width)


def _with_needed_cells(
    table: TextTable, declared: Declaration | None, options: ReadOptions
) -> TextTable:
    """Let rows differ in length after the last column that is read, if that is known."""
    if options.columns is None:
        read = table.schema.objectives if declared and declared.is_open else None
    else:
        read = list(table.columns_named(options.columns))
    if not read:
        return table
    return replace(table, needed=max([*read, *table.columns_named(options.group_by)]) + 1)


def _is_named_a_table(name: str) -> bool:
    return bool({".csv", ".tsv"} & set(PurePath(name.lower()).suffixes))


def _is_plain_format(name: str, separator: str, heading: Heading) -> bool:
    """Tell whether blank lines part point sets, as they do not in a delimited table."""
    if separator == SPACE:
        return heading.width > 1 or not _is_named_a_table(name)
    return separator == "\t" and heading.names is None and not _is_named_a_table(name)
