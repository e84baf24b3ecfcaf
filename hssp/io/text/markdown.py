"""Tables in Markdown, read as GitHub renders them.

The rows are rewritten as plain cells between bars, each on its own line, and then read as text.
"""

import re
from dataclasses import dataclass, field
from itertools import islice

from hssp.arguments.labels import warn
from hssp.io import limits
from hssp.io.options import ReadOptions
from hssp.io.table.header import heading_of, under_header
from hssp.io.table.heading import Row
from hssp.io.table.ledger import Ledger, Reason
from hssp.io.table.numerals import looks_numeric
from hssp.io.table.table import SAMPLE_ROWS, Schema
from hssp.io.table.top_rows import TopRows
from hssp.io.text.dialect import split
from hssp.io.text.lines import Lines
from hssp.io.text.markdown_cells import has_markup, rendered
from hssp.io.text.text_table import TextTable
from hssp.io.writing import csv_line

_SEARCHED_BYTES = 2**18
_RULE_PATTERN = r"[ \t>]*+(?=[^\n|]*+\|)\|?(?:[ \t]*+:?-++:?[ \t]*+(?:\||$))++[ \t]*+$"
_RULE = re.compile(_RULE_PATTERN)
_ANY_RULE = re.compile(f"\n{_RULE_PATTERN}".encode(), re.MULTILINE)
_BAR = re.compile(r"(?<!\\)\|")
_HEADING = re.compile(r" {0,3}#{1,6}[ \t]+(.*?)[ \t#]*")
_FENCE = re.compile(r"[ \t]*(?:```|~~~)")
_COMMENT = re.compile(r"^[ \t]*<!--(?:(?!\n[ \t]*<!--).)*?-->", re.MULTILINE | re.DOTALL)
_EMPTY_ROW = re.compile(r"[\s|]*+|(?=.*---)[-:|\s]++")


@dataclass
class _Block:
    """A table whose header is the first of its `rows`. They are lines, as its `rules` are."""

    title: str
    is_code: bool
    width: int
    rows: list[int]
    rules: list[int] = field(default_factory=list)


def table_in_markdown(name: str, utf8: bytes, options: ReadOptions) -> TextTable | None:
    """Return the table of numbers in a text, or None if the text has no table in Markdown."""
    if b"|" not in (start := utf8[:_SEARCHED_BYTES]) or not _ANY_RULE.search(start):
        return None
    written = Lines(utf8, name)
    text = utf8.decode()
    if "<!--" in text:
        text = _COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    source = text.split("\n")
    if not (blocks := _blocks(source)):
        return None
    ledger = Ledger(written.as_written)
    block = _chosen(name, blocks, source, options, ledger)
    limits.check_cells(name, len(block.rows), block.width)
    ledger.add(Reason.BLANK, block.rules)
    outside = written.apart_from(block.rows).tolist()
    ledger.add(Reason.BLANK, (line for line in outside if not written[line].strip()))
    ledger.add(Reason.OUTSIDE, outside)
    _doubt_stray_rows(name, source, outside, blocks)
    texts = _rewritten(name, source, block)
    lines = Lines("\n".join(texts).encode(), name)
    ledger.add(Reason.BLANK, (i for i in lines.perhaps_without_digits() if _is_empty(lines[i])))

    first_rows = islice((line for line in block.rows if line not in ledger), SAMPLE_ROWS)
    rows = [Row(line, texts[line], split(texts[line], "|")) for line in first_rows]
    top = TopRows.of(name, rows, "|", options)
    has_header = options.header is not False and rows[0].line == block.rows[0]
    heading = under_header(top, 0) if has_header else heading_of(top)
    heading.enter_in(ledger, lines.equal_to, lambda i: texts[i] if i < len(texts) else "")
    return TextTable(
        name=name, format="a Markdown table", width=heading.width, names=heading.names,
        has_header=heading.names is not None, separator="|", lines=lines, ledger=ledger,
        positions=lines.apart_from(ledger.reasons),
        schema=heading.added_to(Schema(has_spreads=True)),
    )  # fmt: skip


def _is_empty(row: str) -> bool:
    return bool(_EMPTY_ROW.fullmatch(row))


def _inside_outer_bars(line: str) -> str:
    text = line.lstrip(" \t>").rstrip().removeprefix("|")
    return text if text.endswith("\\|") else text.removesuffix("|")


def _cells(line: str) -> list[str]:
    return [cell.strip().replace("\\|", "|") for cell in _BAR.split(_inside_outer_bars(line))]


def _blocks(source: list[str]) -> list[_Block]:
    """Return the tables. One goes on past blank lines, as far as its rows keep their shape."""
    blocks: list[_Block] = []
    block, title, is_code, at = None, "", False, 0
    while at < len(source):
        line, start = source[at], at
        at += 1
        if "|" in line and _starts_table(source, start):
            if not (block and _cells(line) == _cells(source[block.rows[0]])):
                blocks.append(block := _Block(title, is_code, len(_cells(line)), []))
            block.rules.append(at)
            at += 1
        elif not (block and "|" in line and line[0] != "#" and len(_cells(line)) == block.width):
            if heading := _HEADING.fullmatch(line):
                title = heading[1]
            is_code ^= bool(_FENCE.match(line))
            block = None if line.strip() else block
            continue
        end = _end_of_rows(source, at, source[block.rows[0]] if block.rows else line)
        block.rows += [start, *range(at, end)]
        at = end
    return blocks


def _end_of_rows(source: list[str], start: int, header: str) -> int:
    for at in range(start, len(source)):
        if "|" not in (line := source[at]) or line == header or line[0] == "#":
            return at
    return len(source)


def _starts_table(source: list[str], line: int) -> bool:
    if line + 1 == len(source) or not _RULE.match(rule := source[line + 1]):
        return False
    header = _cells(source[line])
    # Between bars without Markdown, "-|-" is a row of missing values.
    is_row = "--" not in rule and ":" not in rule and any(map(looks_numeric, header))
    return len(header) == len(_cells(rule)) and not is_row


def _chosen(
    name: str, blocks: list[_Block], source: list[str], options: ReadOptions, ledger: Ledger
) -> _Block:
    """Return the table that `--sheet` names by its heading or position, or the one with numbers."""
    titles = [block.title for block in blocks]
    named = {
        block.title if block.title and titles.count(block.title) == 1 else str(position): block
        for position, block in enumerate(blocks)
    }
    likely = list(named)
    if len(blocks) > 1:
        likely = [title for title in named if _has_numbers(source, named[title].rows[1:])]
        likely = [title for title in likely if not named[title].is_code] or likely
    chosen = options.chosen_sheet(name, "table", list(named), likely)
    ledger.leave_out("table", named, [chosen])
    return named[chosen]


def _has_numbers(source: list[str], rows: list[int]) -> bool:
    cells = (cell for line in rows[:SAMPLE_ROWS] for cell in _cells(source[line]))
    return any(looks_numeric(rendered(cell)) for cell in cells)


def _doubt_stray_rows(
    name: str, source: list[str], outside: list[int], blocks: list[_Block]
) -> None:
    """Warn of a line that is mostly numbers, but belongs to no table."""
    in_others = {line for block in blocks for line in block.rows} if len(blocks) > 1 else set()
    for line in outside:
        words = [word for word in re.split(r"[\s|,;]+", source[line]) if word]
        count = sum(map(looks_numeric, words))
        if count > 1 and 2 * count > len(words) and line not in in_others:
            warn(f"{name}, line {line + 1} has numbers, but is not in the table and is left out")
            return


def _rewritten(name: str, source: list[str], block: _Block) -> list[str]:
    """Return the lines with the table's rows as plain cells between bars, and all others empty."""
    texts, cut, struck = [""] * len(source), [], []
    is_plain, bars = not has_markup("".join(source)), block.width - 1
    for line in block.rows:
        text = source[line]
        text = text[1:-1] if text[0] == "|" == text[-1] and is_plain else _inside_outer_bars(text)
        if text.count("|") != bars or (not is_plain and has_markup(text)):
            cells = _cells(source[line])
            cut += [line] * any(cells[block.width :])
            struck += [line] * bool(re.search("~~.+~~|<(?:s|del)>", text))
            cells = (cells + [""] * block.width)[: block.width]
            text = csv_line(map(rendered, cells), separator="|").removesuffix("\n")
        texts[line] = text
    if cut:
        warn(
            f"{name}, line {cut[0] + 1} has more cells than the header, and they are left out, as "
            "GitHub leaves them out; write \\| for a bar inside a cell"
        )
    if struck:
        warn(f"{name}, line {struck[0] + 1} has text that is struck out, but is read all the same")
    return texts
