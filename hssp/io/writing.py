"""Write files whole or not at all, and numbers and labels so that they come back unchanged."""

import bz2
import csv
import gzip
import io
import lzma
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from hssp.errors import InputError
from hssp.runtime import system
from hssp.runtime.dtypes import Floats

_ROWS_AT_ONCE = 10_000
_FORMULA_STARTS = ("=", "+", "-", "@")
_SEPARATORS = {".csv": ",", ".tsv": "\t"}
COMPRESSORS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".xz": lzma.open, ".bz2": bz2.open}


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path of the same name, which replaces `path` if the block ends well.

    A place that cannot be written raises `InputError` before the block starts.
    """
    given = Path(path)
    try:
        if given.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        # A pipe or a device such as /dev/stdout must be written to, not replaced.
        is_stream = given.exists() and not given.is_file()
        target = given if is_stream else Path(os.path.realpath(given))
        beside = tempfile.gettempdir() if is_stream else target.parent
        with system.scratch_folder(beside) as folder:
            scratch = Path(folder, given.name)
            yield scratch
            if is_stream:
                target.write_bytes(scratch.read_bytes())
                return
            if target.exists():
                shutil.copymode(target, scratch)
            os.replace(scratch, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def point_lines(sets: Iterable[Floats], separator: str = " ") -> Iterator[str]:
    """Yield the plain format in pieces: shortest exact digits, and a blank line between sets."""
    for position, points in enumerate(sets):
        if position:
            yield "\n"
        for start in range(0, len(points), _ROWS_AT_ONCE):
            rows = points[start : start + _ROWS_AT_ONCE].tolist()
            yield "".join(separator.join(map(repr, row)) + "\n" for row in rows)


def write_points(path: str | os.PathLike[str], sets: Sequence[Floats]) -> None:
    """Write point sets whole or not at all, in the format and compression that the name ends in.

    Any name but .csv, .tsv and .npy gets the plain format, which alone holds several sets.
    """
    name = Path(os.fspath(path).lower())
    compressed = COMPRESSORS.get(name.suffix)
    suffix = Path(name.stem).suffix if compressed else name.suffix
    if len(sets) > 1 and suffix in (".npy", *_SEPARATORS):
        raise InputError(f"cannot write {path}: a {suffix} file holds one point set")
    with whole_file(path) as scratch, (compressed or open)(scratch, "wb") as file:
        if suffix == ".npy":
            np.save(file, sets[0], allow_pickle=False)
        else:
            file.writelines(map(str.encode, point_lines(sets, _SEPARATORS.get(suffix, " "))))


def csv_line(cells: Iterable[object], quote_all: bool = False, separator: str = ",") -> str:
    """Return a row of CSV that ends in a line feed."""
    line = io.StringIO()
    quoting: Any = csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL
    # Older Pythons quote a carriage return only if it is part of the line terminator.
    csv.writer(line, delimiter=separator, lineterminator="\r\n", quoting=quoting).writerow(cells)
    return line.getvalue().removesuffix("\r\n") + "\n"


def spreadsheet_text(text: str) -> str:
    """Return a CSV cell that a spreadsheet shows as text and does not run as a formula."""
    return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) else text
