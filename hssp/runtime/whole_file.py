"""Writing a file whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hssp.errors import InputError
from hssp.runtime import system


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
