"""NumPy's .npy and .npz formats, checked before any memory is taken and never unpickled."""

import io
import math
import warnings
import zipfile
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.lib import format as npy_format

from hssp.errors import InputError
from hssp.io import limits
from hssp.io.formats.nested import typed_columns
from hssp.io.options import ReadOptions
from hssp.io.source import member_content, unpacking
from hssp.io.table.column_names import brief
from hssp.io.table.table import Schema
from hssp.io.table.typed_table import Column, TypedTable

_NUMBERS = "fiu"
_FORMAT = "a NumPy array"
_MAX_HEADER_BYTES = 2**20


class _Header(NamedTuple):
    shape: tuple[int, ...]
    is_fortran: bool
    dtype: np.dtype[Any]

    @property
    def is_table(self) -> bool:
        if self.dtype.names:
            return len(self.shape) == 1 and not self.dtype.hasobject
        return self.dtype.kind in _NUMBERS and len(self.shape) in (2, 3)

    @property
    def is_column(self) -> bool:
        return len(self.shape) == 1 and not self.dtype.names


def table_in_npy(name: str, content: bytes) -> TypedTable:
    """Read points x objectives, sets x points x objectives, or records with named fields."""
    stream = io.BytesIO(content)
    header = _header(stream, name)
    shape, _, dtype = header
    if not header.is_table:
        if dtype.kind in _NUMBERS or (dtype.names and not dtype.hasobject):
            raise InputError(f"{name} has the shape {shape}, but must have a row for each point")
        raise _not_numbers(name, dtype)
    if min(shape) < 1:
        raise InputError(f"{name} is empty: its shape is {shape}")
    if dtype.names:
        records = _array(content, name)
        named = [pair for field in dtype.names for pair in _columns(name, field, records[field])]
        return TypedTable.of_named(name, named, format=_FORMAT)
    rows, width = math.prod(shape[:-1]), shape[-1]
    limits.check(name, rows, limits.LINES, "points")
    limits.check_objectives(name, rows, width)
    with np.errstate(all="ignore"):
        points = np.asarray(_array(content, name), np.float64).reshape(rows, width)
    starts, schema = list(range(0, rows, shape[-2])), Schema(list(range(width)))
    return TypedTable.of(name, list(points.T), None, starts=starts, schema=schema, format=_FORMAT)


def table_in_npz(name: str, archive: zipfile.ZipFile, options: ReadOptions) -> TypedTable:
    """Read one of the arrays, or all as the columns of a table if they are flat."""
    headers = {}
    for member in archive.namelist():
        if member.endswith(".npy"):
            with unpacking(name), archive.open(member) as stream:
                headers[member.removesuffix(".npy")] = _header(stream, f"{name}, {brief(member)},")
    tables = [key for key, header in headers.items() if header.is_table]
    flat = {key: header for key, header in headers.items() if header.is_column}
    if options.sheet is None and not tables and len(flat) > 1:
        if len({header.shape for header in flat.values()}) > 1:
            raise InputError(f"{name} has flat arrays of several lengths; save one table of points")
        limits.check_cells(name, next(iter(flat.values())).shape[0], len(flat))
        arrays = {key: _array(member_content(archive, f"{key}.npy", name), name) for key in flat}
        named = [pair for item in arrays.items() for pair in _columns(name, *item)]
        table, used = TypedTable.of_named(name, named, format=_FORMAT), list(flat)
    else:
        # Where no array will do, the first one's refusal says why.
        key = options.chosen_sheet(name, "array", list(headers), tables or list(headers)[:1])
        content = member_content(archive, f"{key}.npy", name)
        table, used = table_in_npy(f"{name}, array {brief(key)}", content), [key]
    table.ledger.leave_out("array", headers, used)
    return table


def _header(stream: IO[bytes], name: str) -> _Header:
    try:
        with warnings.catch_warnings(action="ignore"):
            version = npy_format.read_magic(stream)
            size = int.from_bytes(stream.read(2 if version == (1, 0) else 4), "little")
            text = stream.read(min(size, _MAX_HEADER_BYTES))
            if version >= (3, 0):
                # NumPy's public readers take Latin-1, in which Python's escapes can spell the rest.
                text = text.decode().encode("latin-1", "backslashreplace")
            sized = io.BytesIO(len(text).to_bytes(4, "little") + text)
            return _Header(*npy_format.read_array_header_2_0(sized, len(text)))
    except Exception:  # The header is Python text, and NumPy lets its parser's errors through.
        raise InputError(f"{name} has a damaged .npy header; save it again") from None


def _array(content: bytes, name: str) -> Any:
    stream = io.BytesIO(content)
    shape, is_fortran, dtype = _header(stream, name)
    if dtype.hasobject or not dtype.itemsize:
        raise _not_numbers(name, dtype)
    if len(shape) == 1:
        fields = [dtype[field].shape for field in dtype.names or ()]
        limits.check_cells(name, shape[0], sum(map(math.prod, fields)))
    if excess := len(content) - stream.tell() - math.prod(shape) * dtype.itemsize:
        fault = "holds more than one array" if excess > 0 else "is cut short"
        raise InputError(f"{name} {fault}; save it again")
    array = np.frombuffer(content, dtype, offset=stream.tell())
    return array.reshape(shape, order="F" if is_fortran else "C")


def _columns(source: str, title: str, array: Any) -> list[tuple[str, Column]]:
    if array.ndim > 1:
        parts = list(enumerate(np.moveaxis(array, 1, 0)))
    elif array.dtype.names:
        parts = [(field, array[field]) for field in array.dtype.names]
    elif array.dtype.kind == "S":
        return typed_columns(source, title, np.strings.decode(array, errors="replace"))
    else:
        return typed_columns(source, title, array)
    return [pair for key, part in parts for pair in _columns(source, f"{title}_{key}", part)]


def _not_numbers(name: str, dtype: np.dtype[Any]) -> InputError:
    kind = "pickled objects, which are never loaded" if dtype.hasobject else f"{dtype} values"
    return InputError(f"{name} holds {kind}; save an array of floats with a row for each point")
