"""Write files whole or not at all, and numbers and labels so that they come back unchanged."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hssp.arrays import Floats
from hssp.errors import InputError

_ROWS_AT_ONCE = 10_000
_FORMULA_STARTS = ("=", "+", "-", "@")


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
        beside = None if is_stream else target.parent
        with tempfile.TemporaryDirectory(prefix=".hssp-", dir=beside) as folder:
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


def point_lines(sets: Iterable[Floats]) -> Iterator[str]:
    """Yield the plain format in pieces: shortest exact digits, and a blank line between sets."""
    for position, points in enumerate(sets):
        if position:
            yield "\n"
        for start in range(0, len(points), _ROWS_AT_ONCE):
            rows = points[start : start + _ROWS_AT_ONCE].tolist()
            yield "".join(" ".join(map(repr, row)) + "\n" for row in rows)


def write_points(path: str | os.PathLike[str], sets: Iterable[Floats]) -> None:
    """Write point sets in the plain format, whole or not at all."""
    with whole_file(path) as scratch, scratch.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(point_lines(sets))


def spreadsheet_text(text: str) -> str:
    """Return a CSV cell that a spreadsheet shows as text and does not run as a formula."""
    return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) else text
