"""The one conversion of typed data, for the arguments of functions and for files alike.

A number stays a number and never becomes text on the way. Every library's null becomes NaN among
numbers and None elsewhere. A date or a duration becomes a `Temporal`, whatever integer stores it.
No library is imported here: if a value belongs to one, the caller has imported it already.
"""

import datetime
import math
import numbers
import sys
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

#: The kinds of NumPy's dtypes that hold real numbers or truth values.
REAL_KINDS = "fiub"

_PLAIN_SCALARS = frozenset({float, int, bool, str, type(None)})
_PLAIN_ITEMS = frozenset({list, tuple, np.ndarray, float, int, bool, np.float64, np.int64})
_DURATIONS = (datetime.timedelta, datetime.time, np.timedelta64)


class Temporal(str):
    """A date, a time of day or a duration. Its text is only ever shown, and never parsed."""


class Duration(Temporal):
    """A duration or a time of day."""


def is_instance(value: Any, module: str, *classes: str) -> bool:
    """Tell whether a value is of a library's class, without importing the library."""
    library = sys.modules.get(module)
    return any(isinstance(value, getattr(library, name, ())) for name in classes if library)


def scalar_of(value: Any) -> Any:
    """Return None, a bool, an int, a float, a text or a `Temporal`. Other values stay as given."""
    if type(value) in _PLAIN_SCALARS or isinstance(value, Temporal | list | dict):
        return value
    if type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return None
    if isinstance(value, np.datetime64 | np.timedelta64) and np.isnat(value):
        return None
    # NumPy's durations count as integers, so they are told apart first.
    if isinstance(value, _DURATIONS):
        return Duration(value)
    if isinstance(value, datetime.date | np.datetime64) or is_instance(value, "pandas", "Period"):
        return Temporal(value)
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | Decimal):
        return _float_within_range(value)
    if is_instance(value, "pyarrow", "Scalar"):
        return scalar_of(value.as_py())
    if getattr(value, "ndim", None) == 0 and not isinstance(value, np.generic):
        return scalar_of(array_of(value)[()])
    return value


def array_of(value: Any) -> NDArray[Any]:
    """Return an array of real numbers, or else one of objects that `scalar_of` has given.

    Rows of unequal lengths raise ValueError, as they do in NumPy.
    """
    if type(value) is np.ndarray and value.dtype.kind in REAL_KINDS:
        return value
    if isinstance(value, list | tuple):
        return _of_sequence(value)
    if (columns := _columns_of(value)) is not None:
        return _side_by_side(list(map(array_of, columns)))
    if isinstance(value, np.ndarray):
        return _of_numpy(value)
    if is_instance(value, "pyarrow", "Array", "ChunkedArray"):
        return _of_arrow(value)
    if is_instance(value, "polars", "Series"):
        return _of_polars(value)
    if _is_pandas_column(value):
        return _of_pandas(value)
    if callable(getattr(value, "detach", None)):
        return _of_numpy(_tensor_values(value))
    if is_instance(value, "xarray", "DataArray") and _is_pandas_column(value.data):
        return _of_pandas(value.data)
    array = np.asarray(value)
    if array.dtype == object and not array.ndim and array[()] is value:
        return _objects([value if hasattr(value, "ndim") else scalar_of(value)]).reshape(())
    return _of_numpy(array)


def _float_within_range(number: Any) -> Any:
    """Return the nearest float, or the number itself if float64 cannot hold it."""
    try:
        nearest = float(number)
    except (OverflowError, ValueError):
        return number
    return number if math.isinf(nearest) and nearest != number else nearest


def _objects(values: Iterable[Any]) -> NDArray[Any]:
    return np.fromiter(values, object)


def _scalars(values: Iterable[Any]) -> NDArray[Any]:
    return _objects(map(scalar_of, values))


def _columns_of(table: Any) -> list[Any] | None:
    """Return the columns of a table whose columns each have a type of their own."""
    if isinstance(table, np.ndarray):
        is_records = table.dtype.names and table.ndim == 1
        return [table[field] for field in table.dtype.names or ()] if is_records else None
    if is_instance(table, "pandas", "DataFrame"):
        if all(isinstance(kind, np.dtype) and kind.kind in "fiu" for kind in table.dtypes.array):
            return None  # pandas converts these at once, and often without a copy.
        return [column for _, column in table.items()]
    if is_instance(table, "polars", "DataFrame"):
        return table.get_columns() or None
    if is_instance(table, "pyarrow", "Table", "RecordBatch"):
        return table.columns or None
    if is_instance(table, "xarray", "Dataset") and len(table.sizes) == 1:
        return list(table.data_vars.values())
    return None


def _side_by_side(columns: list[NDArray[Any]]) -> NDArray[Any]:
    if any(column.ndim != 1 for column in columns):
        raise ValueError("some cells are sequences")
    return np.stack(columns, axis=1)


def _of_sequence(items: Any) -> NDArray[Any]:
    # NumPy would drop the mask of a row, and turn the numbers beside a text into text.
    kinds = set(map(type, items))
    if kinds <= _PLAIN_ITEMS:
        # These are the faults of a tensor or a masked value in a cell.
        with suppress(TypeError, RuntimeError, UserWarning, np.ma.MaskError):
            if (array := np.asarray(items)).dtype.kind in REAL_KINDS:
                return array
    if kinds <= {list, tuple}:
        kinds = set(map(type, chain.from_iterable(items)))
    if kinds <= _PLAIN_SCALARS | {Temporal}:
        return np.array(items, object)
    return np.stack([array_of(list(item) if _is_record(item) else item) for item in items])


def _is_record(value: Any) -> bool:
    return isinstance(value, np.void | np.ma.mvoid) and bool(value.dtype.names)


def _of_numpy(array: NDArray[Any]) -> NDArray[Any]:
    if isinstance(array, np.ma.MaskedArray):
        values = _of_numpy(np.asarray(array.data))
        if array.dtype.names or not np.ma.is_masked(array):
            return values
        null: Any = None if values.dtype == object else np.nan
        return np.where(np.ma.getmaskarray(array), null, values)
    array = np.asarray(array)
    if array.dtype.kind in REAL_KINDS:
        return array
    if array.dtype.kind == "V" and not array.dtype.names and np.can_cast(array.dtype, np.float64):
        return array.astype(np.float64)  # JAX's bfloat16 and its like.
    cells = array.flat if array.dtype.kind in "mMO" else array.ravel().tolist()
    return _scalars(cells).reshape(array.shape)


def _of_arrow(column: Any) -> NDArray[Any]:
    from pyarrow import types

    if types.is_dictionary(column.type):
        # Each distinct value is converted once, and takes its memory once.
        chunks = getattr(column, "chunks", [column])
        return np.concatenate([_of_arrow_dictionary(chunk) for chunk in chunks] or [np.empty(0)])
    if types.is_floating(column.type) or (types.is_integer(column.type) and not column.null_count):
        return np.asarray(column)
    is_plain = types.is_integer(column.type) or "string" in str(column.type)
    return (_objects if is_plain else _scalars)(column.to_pylist())


def _of_arrow_dictionary(chunk: Any) -> NDArray[Any]:
    values = _of_arrow(chunk.dictionary)
    if not chunk.indices.null_count:
        return values[np.asarray(chunk.indices)]
    codes = chunk.indices.cast("int64").fill_null(len(values))
    return np.concatenate([values.astype(object), _objects([None])])[np.asarray(codes)]


def _of_polars(column: Any) -> NDArray[Any]:
    if column.dtype.is_float() or column.dtype.is_integer():
        return np.asarray(column.cast(float))
    if is_instance(column.dtype, "polars", "Array"):
        return _of_sequence(column.to_list())
    return _scalars(column.to_list())


def _is_pandas_column(value: Any) -> bool:
    is_labelled = is_instance(value, "pandas", "Series", "Index")
    return is_labelled or is_instance(value, "pandas.api.extensions", "ExtensionArray")


def _of_pandas(column: Any) -> NDArray[Any]:
    if isinstance(column.dtype, np.dtype):
        return _of_numpy(column.to_numpy())
    if column.dtype.kind in REAL_KINDS:
        return np.asarray(column.to_numpy(np.float64, na_value=np.nan))
    return _scalars(column.astype(object))


def _tensor_values(tensor: Any) -> NDArray[Any]:
    """Return a tensor's values, whatever its device, layout, gradient or width of float."""
    tensor = tensor.detach().cpu()
    if getattr(tensor, "is_quantized", False):
        tensor = tensor.dequantize()
    if "sparse" in str(getattr(tensor, "layout", "")):
        tensor = tensor.to_dense()
    return np.asarray((tensor.double() if tensor.is_floating_point() else tensor).numpy())
