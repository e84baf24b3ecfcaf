"""Comment lines, and the rows and headers that only look like them."""

import re

from hssp.arguments.labels import warn
from hssp.io.table.heading import Heading
from hssp.io.table.numerals import SPREADSHEET_ERROR, is_gap, looks_numeric
from hssp.io.text.dialect import SPACE, split, trimmed
from hssp.io.text.lines import Lines

MARKS = ("#", "%", "//", "!", ";", "--", "/*", "<!--")
#: Between semicolons, any other line that starts with one is a row with an empty first cell.
SEMICOLON_COMMENT = re.compile(r"\s*;+\s[^;]*")

_MARK = re.compile(r"\s*(" + "|".join(map(re.escape, MARKS)) + ")")
_DECORATION = re.compile(r"^\s*(?:<!--|[#%!;]+|//+|--+|/\*+)|(?:\*/|-->)\s*$")
_REMARK = re.compile(r'(?<=\d)\s+#\s[^"]*$')


def comment_mark(line: str) -> str:
    """Return the mark with which a line starts, or ""."""
    found = _MARK.match(line)
    return found[1] if found else ""


def without_mark(comment: str) -> str:
    return _DECORATION.sub("", comment)


def without_remark(line: str) -> str:
    """Cut off a comment that follows the numbers."""
    return _REMARK.sub("", line) if "#" in line else line


def marked_lines(lines: Lines) -> list[int]:
    """Return the lines that start with a mark. Those inside /* and */ are first given one."""
    marked = {line for line in lines.perhaps_starting_with(MARKS) if comment_mark(lines[line])}
    openings = sorted(line for line in marked if comment_mark(lines[line]) == "/*")
    closings = iter([i for i in lines.holding("*") if lines[i].rstrip().endswith("*/")]
                    if openings else ())  # fmt: skip
    end = -1
    for start in openings:
        if start > end and "*/" not in lines[start]:
            end = next((line for line in closings if line > start), start)
            for line in range(start + 1, end + 1):
                lines[line] = "/* " + lines[line]
                marked.add(line)
    return sorted(marked)


def is_header(line: str, first_row: str, separator: str) -> bool:
    """Tell whether a marked line above the first row names a column such as "% yield"."""
    cells, values = split(line, separator), split(first_row, separator)
    marks = ("%",) if separator == SPACE else ("%", "!")
    fits = len(cells) == len(values) or len(trimmed(cells)) == len(trimmed(values))
    if comment_mark(line) not in marks or not fits or any(map(looks_numeric, cells)):
        return False
    is_prose = "=" in line or (", " in line and ", " not in first_row)
    return not is_prose and not (separator == SPACE and not cells[0].strip("%"))


def is_point(place: str, line: str, heading: Heading, separator: str) -> bool:
    """Tell whether a line that starts with a mark is a row all the same."""
    mark, cells = comment_mark(line), split(line, separator)
    if mark == separator:
        return any(map(looks_numeric, cells)) or not SEMICOLON_COMMENT.fullmatch(line)
    if len(cells) < heading.width or any(cells[heading.width :]):
        return False
    values = [cells[j] for j in heading.numeric if j < len(cells)]
    all_values = all(looks_numeric(cell) or is_gap(cell) for cell in values)
    if SPREADSHEET_ERROR.fullmatch(cells[0]) or (len(cells) > 1 and re.fullmatch("###+", cells[0])):
        return separator != SPACE or any(map(looks_numeric, cells))
    if cells[0] == "--" and len(cells) > 1:
        return all_values
    if 0 in heading.numeric or not any(looks_numeric(cell) for cell in cells[1:]):
        return False
    if mark != "#" and separator == SPACE and not all_values:
        return False
    if cells[0] != mark and not cells[0].startswith(mark + " "):
        return True
    # "% of baseline" is a likely label, and "// old" is not.
    if mark in ("%", "!"):
        warn(f"{place} is read as a point; start it with # to skip it")
        return True
    warn(f"{place} is skipped as a comment; quote it if it is a label")
    return False
