"""Write numbers and labels so that they come back unchanged."""

import bz2
import csv
import gzip
import io
import lzma
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hssp.errors import InputError
from hssp.runtime.dtypes import Floats
from hssp.runtime.whole_file import whole_file

_ROWS_AT_ONCE = 10_000
_FORMULA_STARTS = ("=", "+", "-", "@")
_SEPARATORS = {".csv": ",", ".tsv": "\t"}
COMPRESSORS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".xz": lzma.open, ".bz2": bz2.open}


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
