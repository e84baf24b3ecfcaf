"""The way in: a path becomes point sets."""

import json
import os
from collections.abc import Iterable
from dataclasses import replace

from hssp.arguments.labels import warn
from hssp.errors import InputError
from hssp.io.document import Document
from hssp.io.formats.json_table import table_in_json
from hssp.io.formats.npy import table_in_npy, table_in_npz
from hssp.io.formats.parquet import table_in_parquet
from hssp.io.formats.signatures import format_of
from hssp.io.formats.workbook import table_in_workbook
from hssp.io.options import Columns, ReadOptions
from hssp.io.pointset import PointSet
from hssp.io.source import content_of, member_content, zip_archive
from hssp.io.table.ledger import Reason
from hssp.io.table.table import Table, nothing_left
from hssp.io.text.encoding import as_utf8
from hssp.io.text.layout import table_in_text
from hssp.io.text.markdown import table_in_markdown


def read(
    path: str | os.PathLike[str],
    columns: Columns = None,
    *,
    header: bool | None = None,
    decimal: str | None = None,
    missing: str = "error",
    group_by: Columns = None,
    sheet: str | int | None = None,
    skip_rows: int = 0,
    missing_values: str | Iterable[str | float] | None = None,
) -> list[PointSet]:
    r"""Read the point sets of a file, whose format is told from its content.

    Parameters
    ----------
    path
        Numbers between white space, with blank or comment lines between sets; a table in CSV, TSV
        or Markdown; a workbook (``.xlsx``); Parquet; JSON or JSON Lines; or ``.npy`` or ``.npz``
        arrays. It may be compressed with gzip, xz, bzip2 or zip. ``"-"`` is standard input.
    columns
        The objectives, by name or by position in the file, counted from 0. The default is those
        that the file declares, or else every column of numbers. ``"time[s]"`` converts a column
        whose cells have units, such as ``500ms`` and ``2min``, to the unit in brackets.
    header
        Whether a row names the columns, for a file that leaves it open.
    decimal
        ``"."`` or ``","``, for a file that leaves it open.
    missing
        ``"error"`` refuses an objective that is empty, NaN or a word. ``"skip"`` reads it as NaN,
        and warns with the count of such rows and with the words. The rows keep their positions, so
        give `solve` the same argument.
    group_by
        A column, or several. There is a set for each value, in order of first appearance.
    sheet
        The sheet of a workbook, the array of an ``.npz`` or JSON object, or the table of a Markdown
        file, by name or by position from 0. It is needed only where several hold numbers.
    skip_rows
        How many lines or rows at the start of the file to pass over, blank ones included.
    missing_values
        Words or numbers that mean "no value", such as ``"PENDING"`` or ``-999``. They imply
        ``missing="skip"``.

    Returns
    -------
    list
        For each set an object with ``points``, ``columns`` and ``labels``. The last two are None
        where the file has no header, or no column that names the rows.

    Raises
    ------
    InputError
        For a file that is faulty or can be read in two ways, with the place and the remedy; as
        `TooLargeError` for one past a limit.
    ModuleNotFoundError
        For Parquet without pyarrow, with the command that installs it.

    Notes
    -----
    Time and memory are linear in the unpacked size of the file, which may be up to 512 MiB. Each
    number is the float64 nearest to its digits. Formulas are read by their stored values, and
    nothing is unpickled. The levels of a header of several rows are joined by ``_``.

    References
    ----------
    The manual's page "Files" has the rules, the limits and the layouts that optimisers write.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "designs.csv")
    ...     _ = path.write_text("run;name;cost;mass\n1;A;1,5;4\n2;B;2,5;3\n1;C;3;2\n")
    ...     first, second = read(path, group_by="run")
    >>> first.points.tolist(), first.columns, first.labels
    ([[1.5, 4.0], [3.0, 2.0]], ['cost', 'mass'], ['A', 'C'])
    """
    options = ReadOptions.of(
        columns, header, decimal, missing, group_by, sheet, skip_rows, missing_values
    )
    document = read_document(path, options)
    if options.skip_missing:
        document.warn_of_missing_rows()
    if any(senses := document.declared_senses):
        warn(f"{document.table.name} declares maximised objectives; pass maximize={senses}")
    return document.sets()


def read_document(path: str | os.PathLike[str], options: ReadOptions) -> Document:
    return Document.of(read_table(path, options), options)


def read_table(path: str | os.PathLike[str], options: ReadOptions) -> Table:
    """Find the rows of a file, without yet asking what its columns hold."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the name of a file, not a {type(path).__name__}")
    path = os.fsdecode(path)
    name = "standard input" if path == "-" else path
    content = content_of(path, name)
    table_in = _table_in_zip if format_of(content, name) == "zip" else _table_in
    return table_in(name, content, options)


def _table_in(name: str, content: bytes, options: ReadOptions) -> Table:
    kind = format_of(content, name)
    if kind in ("text", "json"):
        return _table_in_characters(name, as_utf8(content, name), kind, options)
    options.refuse_sheet(name)
    if kind == "npy":
        return table_in_npy(name, content).skipping(options.skip_rows)
    if kind == "parquet":
        return table_in_parquet(name, content).skipping(options.skip_rows)
    raise InputError(f"{name} is packed twice; unpack it once")


def _table_in_characters(name: str, utf8: bytes, kind: str, options: ReadOptions) -> Table:
    if options.skip_rows and (kind == "text" or _is_json_above_text(name, utf8, options.skip_rows)):
        return _table_below_skipped_lines(name, utf8, options)
    if kind == "json":
        return table_in_json(name, utf8, options).skipping(options.skip_rows)
    if (table := table_in_markdown(name, utf8, options)) is not None:
        return table
    options.refuse_sheet(name)
    return table_in_text(name, utf8, options)


def _is_json_above_text(name: str, utf8: bytes, count: int) -> bool:
    """Tell whether the lines to skip start with a line of JSON, such as settings, above a table."""
    first, *_, rest = [*utf8.split(b"\n", count), b""][: count + 1]
    try:
        json.loads(first)
    except (ValueError, RecursionError):
        return False
    return bool(rest.strip()) and format_of(rest, name) == "text"


def _table_below_skipped_lines(name: str, utf8: bytes, options: ReadOptions) -> Table:
    """Read a text whose first lines are made blank, so that the others keep their numbers."""
    count = options.skip_rows
    *skipped, rest = utf8.split(b"\n", count)
    if len(skipped) < count or not rest.strip():
        raise nothing_left(name, count)
    kind = "json" if format_of(rest, name) == "json" else "text"
    table = _table_in_characters(name, b"\n" * count + rest, kind, replace(options, skip_rows=0))
    ledger, text_at = table.ledger, table.ledger.text_at
    if kind == "json":
        ledger.parts.append(f"the first {count} lines")
    else:
        ledger.overrule(Reason.ASKED, range(count))
        ledger.text_at = lambda line: skipped[line].decode() if line < count else text_at(line)
    return table


def _table_in_zip(name: str, content: bytes, options: ReadOptions) -> Table:
    archive = zip_archive(content, name)
    members = [m for m in archive.namelist() if not m.endswith("/") and "__MACOSX/" not in m]
    if {"[Content_Types].xml", "mimetype"} & set(members):
        return table_in_workbook(name, content, archive, options)
    if members and all(member.endswith(".npy") for member in members):
        return table_in_npz(name, archive, options).skipping(options.skip_rows)
    if len(members) != 1:
        raise InputError(f"{name} is a zip archive of {len(members)} files; unpack it")
    return _table_in(f"{name}/{members[0]}", member_content(archive, members[0], name), options)
