"""`hssp inspect`"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import groupby
from typing import TYPE_CHECKING

import click

from hssp.cli.inputs import Inputs, input_options
from hssp.cli.messages import printable
from hssp.errors import InputError

if TYPE_CHECKING:
    from hssp.io.document import Document
    from hssp.io.table.table import Table
    from hssp.runtime.dtypes import Floats

_SEPARATORS = {
    " ": "white space",
    "\t": "tabs",
    ",": "commas",
    ";": "semicolons",
    "|": "vertical bars",
}
_MAX_SETS_LISTED = 20
_MAX_EXAMPLES = 3
# A longer run of lines with one reason is given by its first and last line.
_MAX_RUN_LISTED = 20
_MAX_TEXT_LENGTH = 60


@click.command("inspect")
@click.argument("file")
@input_options
def command(file: str, inputs: Inputs) -> None:
    """Show how FILE is read: its sets, its columns, and the lines that are passed over.

    It takes the options that solve takes for its input, so that you can try them here. Of a file
    that is refused, it shows as much as was understood, and then the refusal.
    """
    from hssp.io.document import Document
    from hssp.io.reader import read_table

    options = inputs.read_options()
    table = read_table(file, options)
    try:
        document = inputs.grouped(Document.of(table, options))
        senses = inputs.senses(document)
    except InputError:
        _print_sections(_overview(table), _guessed_columns(table, inputs), _passed_over(table))
        raise
    table = document.table
    overview = [*_overview(table), *_sets(document)]
    _print_sections(overview, _columns(document, senses), _passed_over(table))
    document.warn_of_missing_rows()


def _print_sections(*sections: Iterable[list[str]]) -> None:
    """Print each section as aligned columns, with a blank line between the sections."""
    texts = []
    for section in sections:
        if rows := [list(map(printable, row)) for row in section]:
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            texts.append("\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows))
    print("\n\n".join(texts), flush=True)


def _overview(table: Table) -> Iterator[list[str]]:
    between = _SEPARATORS.get(table.separator or "") if table.format == "text" else None
    yield ["file", table.name]
    yield ["format", f"text, with {between} between the cells" if between else table.format]
    yield ["rows", f"{len(table)}, from {table.row_name(0)} to {table.row_name(-1)}"]
    if table.ledger.parts:
        yield ["not read", ", ".join(table.ledger.parts)]


def _sets(document: Document) -> Iterator[list[str]]:
    from hssp.arguments.missing import rows_with_nan

    if missing := len(rows_with_nan(document.points)):
        yield ["skipped", f"{_counted(missing, 'row')} without a value in some objective"]
    if document.decimal == ",":
        yield ["decimal mark", "comma"]
    yield ["sets", str(len(document.parts))]
    for position in range(min(len(document.parts), _MAX_SETS_LISTED)):
        rows = document.parts[position]
        group = f", the group {document.groups[position]!r}" if document.groups else ""
        start = f", from {document.table.row_name(int(rows[0]))}" if len(rows) else ""
        if len(document.parts) > 1 or group:
            yield [f"  set {position}", f"{_counted(len(rows), 'row')}{start}{group}"]
    if sizes := list(map(len, document.parts[_MAX_SETS_LISTED:])):
        yield [f"  {len(sizes)} more", f"{min(sizes)} to {max(sizes)} rows each"]


def _columns(document: Document, senses: list[bool]) -> Iterator[list[str]]:
    from hssp.io.table.column_kinds import Role

    table, roles = document.table, document.roles
    constraints = {constraint.column for constraint in table.schema.constraints}
    yield ["column", "name", "role", "range"]
    for j in range(table.width):
        if j in document.objectives:
            is_maximised = senses[document.objectives.index(j)]
            role = f"objective, {'maximised' if is_maximised else 'minimised'}"
        elif j == document.label_column:
            role = "labels"
        elif j in constraints:
            role = "constraint, not applied"
        else:
            role = roles[j].value + ", not used" * (roles[j] is not Role.GROUP)
        values = None
        if j in document.objectives or roles[j] in (
            Role.NUMBERS,
            Role.IDENTIFIER,
            Role.MEASUREMENTS,
            Role.SPREADS,
        ):
            with suppress(InputError):  # A column that is not used may have any decimal mark.
                values = _range(document.numbers_in(j))
        yield [str(j), _name(table, j), role, values or _examples(document.texts_in(j))]


def _guessed_columns(table: Table, inputs: Inputs) -> Iterator[list[str]]:
    """Describe the columns of a file that is refused, as far as a sample of its rows allows."""
    from hssp.io.table.column_roles import Roles

    roles = None
    with suppress(InputError):
        roles = Roles(table, inputs.read_options())
    yield ["column", "name", "seems to hold", "first values"]
    rows = [table.written_cells(row) for row in range(min(len(table), _MAX_EXAMPLES))]
    for j in range(table.width):
        cells = ", ".join(_shortened(cells[j]) for cells in rows if j < len(cells))
        yield [str(j), _name(table, j), roles[j].value if roles else "", cells]


def _passed_over(table: Table) -> Iterator[list[str]]:
    ledger = table.ledger
    if ledger.reasons:
        yield [table.row_word, "passed over as", "text"]
    numbered = enumerate(sorted(ledger.reasons))
    for (reason, _), run in groupby(numbered, lambda at: (ledger.reasons[at[1]], at[1] - at[0])):
        lines = [line for _, line in run]
        if len(lines) > _MAX_RUN_LISTED:
            span = f"{lines[0] + 1}-{lines[-1] + 1}"
            yield [span, reason.value, _shortened(ledger.text_at(lines[0]))]
        else:
            yield from ([str(i + 1), reason.value, _shortened(ledger.text_at(i))] for i in lines)


def _range(values: Floats) -> str | None:
    known = values[values == values]
    if not len(known):
        return None
    lacking = len(values) - len(known)
    return f"{known.min():.12g} to {known.max():.12g}" + f", {lacking} missing" * bool(lacking)


def _examples(cells: list[str]) -> str:
    distinct = list(dict.fromkeys(filter(None, cells)))
    shown = ", ".join(map(_shortened, distinct[:_MAX_EXAMPLES]))
    return shown + f", ... ({len(distinct)} values)" * (len(distinct) > _MAX_EXAMPLES)


def _name(table: Table, column: int) -> str:
    return _shortened(table.names[column]) if table.names else ""


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _MAX_TEXT_LENGTH else text[: _MAX_TEXT_LENGTH - 3] + "..."


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
