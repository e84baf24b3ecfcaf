"""The folder of compiled kernels. It has one file for each key, with a checksum in it.

There is no index, and a file appears whole or not at all. So processes need not agree on anything,
and whatever is missing, cut short or damaged is a miss.
"""

import functools
import hashlib
import os
import uuid
import warnings
from contextlib import suppress
from pathlib import Path

from hssp.errors import HsspWarning
from hssp.runtime import system

#: Past this size, the entries that have gone unused for longest are deleted.
MAX_BYTES = 500 << 20
_CHECKSUM_BYTES = 32


class CacheWarning(HsspWarning):
    """Compiled code could not be kept, so the next run will compile it again."""


def read(key: str) -> bytes | None:
    for folder in folders():
        path = folder / f"{key}.nbc"
        with suppress(OSError):
            entry = path.read_bytes()
            content = entry[_CHECKSUM_BYTES:]
            if entry[:_CHECKSUM_BYTES] == _checksum(key, content):
                with suppress(OSError):
                    os.utime(path)
                return content
    return None


def holds(key: str) -> bool:
    return any(os.path.exists(folder / f"{key}.nbc") for folder in folders())


def write(key: str, content: bytes) -> None:
    """Keep the content if the disk allows it."""
    if (folder := writable_folder()) is None:
        _warn_of_loss()
        return
    _prune(folder)
    draft = folder / f"{uuid.uuid4().hex}.tmp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(_checksum(key, content) + content)
        draft.replace(folder / f"{key}.nbc")
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        _warn_of_loss(f"writing to {folder} failed ({error.strerror})")


def advice_on_loss(cause: str = "") -> str:
    cause = cause or f"none of these folders is writable: {', '.join(map(str, _places()))}"
    return f"compiled code cannot be kept, because {cause}; set NUMBA_CACHE_DIR to a folder for it"


@functools.cache
def _warn_of_loss(cause: str = "") -> None:
    warnings.warn(advice_on_loss(cause), CacheWarning, stacklevel=1)


@functools.cache
def folders() -> list[Path]:
    """Return the places to read: the first writable one, and the read-only ones before it."""
    places = _places()
    return places if (last := writable_folder()) is None else places[: places.index(last) + 1]


@functools.cache
def writable_folder() -> Path | None:
    for folder in _places():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with system.scratch_folder(folder):
                return folder
    return None


def _places() -> list[Path]:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    places = [Path(chosen, "hssp").absolute()] if chosen else []
    places.append(Path(__file__).parents[1] / "__pycache__" / "kernels")
    with suppress(RuntimeError):  # There may be no home folder.
        places.append(system.user_cache_folder() / "hssp")
    return places


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()


@functools.cache
def _prune(folder: Path) -> None:
    """Bring the folder within its size, once in a process."""
    files = []
    for path in [*folder.glob("*.nbc"), *folder.glob("*.tmp")]:
        with suppress(OSError):
            status = path.stat()
            files.append((status.st_mtime, status.st_size, path))
    kept = 0
    for _, size, path in sorted(files, reverse=True):
        kept += size
        if kept > MAX_BYTES:
            with suppress(OSError):
                path.unlink()
