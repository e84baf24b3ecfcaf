"""From a path to its bytes, unpacked no further than the limits allow."""

import bz2
import gzip
import io
import lzma
import os
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np

from hssp.errors import InputError
from hssp.io import limits
from hssp.io.formats.signatures import format_of
from hssp.io.text.encoding import wide_encoding

_BLOCK = 2**20
# Up to this size a file is held at once. A larger one is first shown to be within the limits.
_HELD_BYTES = 128 * 2**20
_DECOMPRESSORS: dict[str, Callable[[Any], Any]] = {
    "gzip": gzip.open,
    "xz": lzma.open,
    "bzip2": bz2.open,
}


def content_of(path: str, name: str) -> bytes:
    """Return the bytes of a file, or of standard input for "-", after decompression."""
    try:
        if path != "-":
            content = _file_content(path, name)
        elif sys.stdin is None:
            raise InputError("standard input is closed")
        else:
            content = _stream_content(sys.stdin.buffer, name)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', error)}") from None
    return _decompressed(content, name)


def zip_archive(content: bytes, name: str) -> zipfile.ZipFile:
    """Open a zip archive. `zipfile` unpacks no member past the size that is checked here."""
    with unpacking(name):
        archive = zipfile.ZipFile(io.BytesIO(content))
    size = sum(member.file_size for member in archive.infolist())
    limits.check(f"{name}, unpacked,", size, limits.BYTES, "bytes")
    return archive


def member_content(archive: zipfile.ZipFile, member: str, name: str) -> bytes:
    with unpacking(name), archive.open(member) as stream:
        return stream.read(archive.getinfo(member).file_size)


@contextmanager
def unpacking(name: str) -> Iterator[None]:
    """Turn the errors of a damaged or encrypted archive into a refusal."""
    try:
        yield
    except InputError:
        raise
    except (
        OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile
    ) as error:  # fmt: skip
        raise InputError(f"cannot unpack {name}: {error}; save it again") from None


def _file_content(path: str, name: str) -> bytes:
    if os.path.isdir(path):  # Windows would report it as a lack of permission.
        raise InputError(f"cannot read {name}: it is a directory")
    with open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size
        if not (file.seekable() and size):
            return _stream_content(file, name)
        limits.check(name, size, limits.BYTES, "bytes")
        if size > _HELD_BYTES:
            start = file.tell()
            size = sum(map(len, _blocks_within_limits(file, name)))
            file.seek(start)
        return file.read(size)


def _stream_content(stream: IO[bytes], name: str) -> bytes:
    with tempfile.SpooledTemporaryFile(_HELD_BYTES) as held:
        for block in _blocks_within_limits(stream, name):
            held.write(block)
        held.seek(0)
        return held.read()


def _blocks_within_limits(stream: IO[bytes], name: str) -> Iterator[bytes]:
    size = lines = 0
    block = stream.read(_BLOCK)
    # In UTF-16 the byte of a line feed or a comma may be half of another character.
    kind = None if wide_encoding(block) else format_of(block, name)
    json_items = limits.JsonItems(name)
    while block:
        size += len(block)
        limits.check(name, size, limits.BYTES, "bytes")
        if kind == "json":
            json_items.add(block)
        elif kind == "text":
            lines += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
            limits.check(name, lines, limits.LINES, "lines")
            if b"\n" not in block and b"\r" not in block:
                limits.check_line_length(name, len(block))
        yield block
        block = stream.read(_BLOCK)


def _decompressed(content: bytes, name: str) -> bytes:
    decompressor = _DECOMPRESSORS.get(format_of(content, name))
    if decompressor is None:
        return content
    with unpacking(name):
        return _stream_content(decompressor(io.BytesIO(content)), f"{name}, unpacked,")
