"""The file of finished rows: a JSON object a line, each on the disk before the next is written."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from hssp.comparison.rows import Row
from hssp.errors import InputError
from hssp.runtime import system

FILE_NAME = "rows.jsonl"
FORMAT_VERSION = 1

_LINE_START = b'{"format_version": '


class Journal:
    """`rows` maps each key to its last row, whichever comparison in this folder wrote it."""

    def __init__(self, file: BinaryIO | None = None) -> None:
        self._file = file
        self.rows: dict[str, Row] = {} if file is None else _recover(file)

    def append(self, row: Row) -> None:
        self.rows[row["key"]] = row
        if self._file is not None:
            self._file.write(json.dumps({"format_version": FORMAT_VERSION, **row}).encode() + b"\n")
            self._file.flush()
            os.fsync(self._file.fileno())


@contextmanager
def open_journal(folder: Path | None) -> Iterator[Journal]:
    """Yield the folder's journal, which no other comparison can open meanwhile."""
    if folder is None:
        yield Journal()
        return
    try:
        folder.mkdir(parents=True, exist_ok=True)
        file = (folder / FILE_NAME).open("a+b")
    except OSError as error:
        raise InputError(f"cannot write to the folder {folder}: {error.strerror}") from None
    with file:
        if not system.try_to_lock(file):
            raise InputError(f"another comparison is writing to {file.name}")
        yield Journal(file)


def _recover(file: BinaryIO) -> dict[str, Row]:
    """Read the rows, and cut off a last one that a kill left half written."""
    file.seek(0)
    rows, whole = {}, 0
    for number, line in enumerate(file, 1):
        ended = line.endswith(b"\n")
        row = _parse(line)
        if row is None and not ended and _LINE_START.startswith(_start(line)):
            file.truncate(whole)
            break
        if line.strip():
            row = _checked(row, f"{file.name}, line {number}")
            rows[row["key"]] = row
        if not ended:
            file.write(b"\n")
            break
        whole += len(line)
    return rows


def _start(line: bytes) -> bytes:
    # A power cut can leave zeros where the data was to go.
    return line.rstrip(b"\0")[: len(_LINE_START)]


def _parse(line: bytes) -> object:
    try:
        return json.loads(line)
    except ValueError:
        return None


def _checked(row: object, place: str) -> Row:
    if isinstance(row, dict) and row.get("format_version", FORMAT_VERSION) != FORMAT_VERSION:
        raise InputError(
            f"{place} has format version {row['format_version']!r}, but this hssp reads version "
            f"{FORMAT_VERSION}; upgrade it, or choose another folder"
        )
    if not isinstance(row, dict) or not {"format_version", "key", "status"} <= row.keys():
        raise InputError(
            f"{place} is not a row of a comparison; delete it or choose another folder"
        )
    return row
