"""The one check of point arrays, reference points and senses."""

import math
import numbers
import sys
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hssp.arguments.labels import (
    NamedRows,
    Names,
    column_names,
    column_order,
    doubt_columns,
    in_column_order,
    labelled,
    senses_in_column_order,
)
from hssp.arguments.reference import default_reference
from hssp.arguments.typed import Duration, Temporal, array_of
from hssp.errors import InputError
from hssp.runtime.dtypes import Floats

_REAL_OR_MISSING = frozenset({float, int, bool, type(None)})
_MAX_FLOAT = sys.float_info.max


class Checked(NamedTuple):
    """Checked input, as a minimisation: maximised objectives are negated in `points` and `ref`.

    `points` is C-contiguous, writable float64, free of NaN and of minus infinity. It may be the
    caller's own array, so nothing writes to it. Multiplying by `signs` leads back to the caller.
    """

    points: Floats
    ref: Floats
    signs: Floats


def check(
    points: ArrayLike,
    ref: ArrayLike | None,
    maximize: Any,
    name: str = "points",
    *,
    skip_missing: bool = False,
) -> Checked:
    """Check the three arguments together. A `ref` of None stands for the default one.

    With `skip_missing`, a row that has NaN becomes infinite, so that it adds no volume.
    """
    array = as_matrix(points, name)
    if (names := column_names(points)) is not None:
        doubt_columns(array, names, name)
    if array.shape == (0, 0):
        array = np.empty((0, max(_length(ref), _length(maximize), 1)))
    signs = as_signs(maximize, array.shape[1], names)
    if maximize is not False:
        array = array * signs
    if skip_missing:
        array = np.where(np.isnan(array).any(axis=1, keepdims=True), np.inf, array)
    if array.size and not array.item(array.argmin()) > -np.inf:
        raise _unusable_value(array, signs, points, name)
    corner = default_reference(array) if ref is None else as_reference(ref, len(signs), names)
    if ref is not None and maximize is not False:
        corner *= signs
    return Checked(array, corner, signs)


def as_matrix(points: Any, name: str = "points") -> Floats:
    """Return n x d float64 that kernels accept. An empty list becomes 0 x 0."""
    if type(points) is np.ndarray and points.dtype == np.float64 and points.flags.carray:
        if points.ndim == 2 and points.shape[1]:
            return points
    if type(points) in (list, tuple) and (names := column_names(points)):
        points = [in_column_order(row, names, f"row {i}") for i, row in enumerate(points)]
    try:
        array = array_of(points)
    except ValueError:
        raise _ragged(points, name) from None
    except (TypeError, RuntimeError) as error:
        raise InputError(f"the values of {name} cannot be read: {_brief(error)}") from None
    if array.shape == (0,):
        return np.empty((0, 0))
    if array.ndim != 2:
        raise _not_a_table(array, points, name)
    if array.shape[1] == 0 and len(array):
        raise InputError(f"{name} has {len(array)} rows but no objectives")
    if array.dtype == object:
        array = _from_objects(array, points, name)
    array = np.ascontiguousarray(array, dtype=np.float64)
    return array if array.flags.writeable and array.flags.aligned else array.copy()


def as_point(point: Any, name: str = "point") -> Floats:
    """Return one point as a table of one row, which keeps the labels of a Series or dict."""
    if (pairs := labelled(point)) and getattr(point, "ndim", 1) < 2:
        row = as_point([value for _, value in pairs], name).view(NamedRows)
        row.columns = [label for label, _ in pairs]
        return row
    try:
        values = array_of(point)
    except (ValueError, TypeError, RuntimeError):
        values = np.empty(0)
    if values.ndim != 1 or not len(values):
        raise InputError(f"{name} must have one number for each objective, not {_brief(point)}")
    return as_matrix(values[None], name)


def check_together(named: dict[str, Any], ref: Any, maximize: Any) -> list[Checked]:
    """Check several point sets, which must agree in their objectives, against an explicit `ref`."""
    tables = {name: as_matrix(points, name) for name, points in named.items()}
    widths = {name: table.shape[1] for name, table in tables.items() if table.shape[1]}
    if len(set(widths.values())) > 1:
        counts = " and ".join(f"{name} has {width}" for name, width in widths.items())
        raise InputError(f"the numbers of objectives differ: {counts}")
    empty = np.empty((0, max(widths.values(), default=0)))
    names = shared_names(*named.values(), ref=ref)
    ref, maximize = in_column_order(ref, names, "ref"), senses_in_column_order(maximize, names)
    checked = []
    for name, table in tables.items():
        order = column_order(own := column_names(named[name]), names, name)
        if order is not None:
            table = table.take(order, axis=1)
        if own is not None:
            table = table.view(NamedRows)
            table.columns = own if order is None else names
        checked.append(check(table if name in widths else empty, required(ref), maximize, name))
    return checked


def shared_names(*tables: Any, ref: Any) -> Names:
    """Return the column names that count: those of a table, else of a point, else of `ref`."""
    for table in sorted(tables, key=lambda table: isinstance(table, NamedRows)):
        if (names := column_names(table)) is not None:
            return names
    is_alone = not any(map(_length, tables))
    return [label for label, _ in pairs] if is_alone and (pairs := labelled(ref)) else None


def required(ref: Any) -> Any:
    """Refuse a missing reference point, where volumes are meant to be compared."""
    if ref is None:
        raise InputError("ref must be one number or one for each objective, not None")
    return ref


def as_signs(maximize: Any, d: int, names: Names = None) -> Floats:
    """Return -1 for each maximised objective and 1 for each minimised one."""
    if maximize is False or isinstance(maximize, bool | np.bool_):
        return np.array([-1.0 if maximize else 1.0] * d)
    senses = np.asarray(senses_in_column_order(maximize, names), dtype=object)
    if senses.ndim > 1 or not all(isinstance(sense, bool | np.bool_) for sense in senses.flat):
        raise InputError(
            "maximize must be True, False, one of those for each objective, or names of a "
            f"DataFrame's columns, not {_brief(maximize)}"
        )
    if senses.ndim == 1 and len(senses) != d:
        raise InputError(f"maximize has {len(senses)} values but the points have {d} objectives")
    return np.where(senses.astype(bool), -1.0, 1.0) * np.ones(d)


def as_reference(ref: Any, d: int, names: Names = None) -> Floats:
    """Return d finite numbers from one number or d."""
    if type(ref) is float and math.isfinite(ref):
        return np.array([ref] * d)
    ref = in_column_order(ref, names, "ref")
    try:
        given = array_of(ref)
        if given.dtype == object and not all(v is None or _is_real(v) for v in given.flat):
            raise ValueError
        corner = given.astype(np.float64)
    except (ValueError, TypeError, OverflowError, RuntimeError):
        raise InputError(f"ref must be one number or {d} numbers, not {_brief(ref)}") from None
    if corner.ndim == 0:
        corner = np.full(d, corner)
    elif corner.ndim > 1:
        raise InputError(f"ref must be one number or {d} numbers, not of shape {corner.shape}")
    elif len(corner) != d:
        raise InputError(f"ref has {len(corner)} values but the points have {d} objectives")
    if not all(map(math.isfinite, corner.tolist())):
        column = int(np.argmin(np.isfinite(corner)))
        raise InputError(f"ref must be finite, but is {corner[column]} in column {column}")
    return corner


def as_count(value: Any, name: str) -> int:
    """Return a whole number that is at least 0."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not _is_real(value) or not 0 <= value < np.inf or value % 1:
        raise InputError(f"{name} must be a whole number of at least 0, not {_brief(value)}")
    return int(value)


def _is_real(value: Any) -> bool:
    return isinstance(value, numbers.Real | Decimal)


def _length(value: Any) -> int:
    try:
        return len(value)
    except TypeError:
        return 0


def _brief(value: Any) -> str:
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else text[:57] + "..."


def _place(points: Any, row: int, column: int) -> str:
    columns = column_names(points)
    title = "" if columns is None else f" ({columns[column]!r})"
    return f"row {row}, column {column}{title}"


def _from_objects(cells: NDArray[Any], points: Any, name: str) -> Floats:
    if set(map(type, cells.flat)) <= _REAL_OR_MISSING:
        with suppress(OverflowError):
            return cells.astype(np.float64)
    row, column = next(at for at, cell in np.ndenumerate(cells) if not _fits_float64(cell))
    cell, fault = cells[row, column], "not a real number within float64"
    if isinstance(cell, Duration):
        fault = "a time and not a real number; convert the column to seconds, or leave it out"
    elif isinstance(cell, Temporal):
        fault = "a date and not a real number; leave the column out"
    place = _place(points, row, column)
    raise InputError(f"{name} has {_brief(cell)} at {place}, which is {fault}")


def _fits_float64(cell: Any) -> bool:
    return type(cell) in _REAL_OR_MISSING and not (type(cell) is int and abs(cell) > _MAX_FLOAT)


def _ragged(points: Any, name: str) -> InputError:
    is_rows = isinstance(points, list | tuple | np.ndarray)
    lengths = [_length(row) for row in points] if is_rows else []
    for row, length in enumerate(lengths):
        if length != lengths[0]:
            return InputError(f"{name} has {length} values in row {row} but {lengths[0]} in row 0")
    return InputError(f"{name} must be a table of numbers, but some of its cells are sequences")


def _not_a_table(array: NDArray[Any], points: Any, name: str) -> InputError:
    if array.ndim == 0:
        return InputError(f"{name} must be a table with a row for each point, not {_brief(points)}")
    if array.ndim == 1 and array.dtype == object and _length(array[0]):
        if len({_length(row) for row in array}) > 1:
            return _ragged(array, name)
    if array.ndim == 1:
        return InputError(
            f"{name} is a flat list of {len(array)} values, but must have a row for each point: "
            f"give it the shape (1, {len(array)}) for one point or ({len(array)}, 1) for one "
            "objective"
        )
    return InputError(f"{name} must have a row for each point, but has the shape {array.shape}")


def _unusable_value(array: Floats, signs: Floats, points: Any, name: str) -> InputError:
    row, column = np.argwhere(~(array > -np.inf))[0].tolist()
    place = _place(points, row, column)
    if np.isnan(array[row, column]):
        advice = 'drop the row, or pass missing="skip" to solve'
        return InputError(f"{name} has NaN at {place}; {advice}")
    value, sense = ("-inf", "minimised") if signs[column] > 0 else ("inf", "maximised")
    return InputError(f"{name} has {value} at {place}, which is {sense}: its volume is infinite")
