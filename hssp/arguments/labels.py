"""The column names of the tables of other libraries, and the arguments that go by them."""

import numbers
import sys
import warnings
from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from hssp.arguments.identifiers import is_identifier_name
from hssp.arguments.typed import array_of, is_instance
from hssp.errors import HsspWarning, InputError
from hssp.runtime.dtypes import Floats

Names = list[Any] | None

_UNLABELLED = (np.ndarray, list, tuple, float, int, bool, type(None))


class NamedRows(np.ndarray):
    """An array that remembers the labels of the point that it was made from."""

    columns: Names = None


def column_names(table: Any) -> Names:
    """Return the names of a table's columns, or of the values in its first row, if it has any."""
    if isinstance(table, np.ndarray) and type(table) is not NamedRows:
        return list(table.dtype.names) if table.dtype.names else None
    if type(table) in (list, tuple):
        first = labelled(table[0]) if table else None
        return None if first is None else [label for label, _ in first]
    if is_instance(table, "xarray", "Dataset"):
        return list(table.data_vars)
    if is_instance(table, "xarray", "DataArray"):
        return _last_coordinate(table) if table.ndim == 2 else None
    names = getattr(table, "column_names", None)  # The `columns` of Arrow are the data.
    if not isinstance(names, list):
        names = getattr(table, "columns", None)
    return None if names is None else list(names)


def labelled(value: Any) -> list[tuple[Any, Any]] | None:
    """Return the labels and values of a dict, a Series, a DataArray or a table of one row."""
    if type(value) in _UNLABELLED:
        return None
    if is_instance(value, "xarray", "DataArray") and value.ndim == 1:
        labels = _last_coordinate(value)
        return labels and list(zip(labels, array_of(value).tolist(), strict=True))
    if callable(getattr(value, "items", None)) and getattr(value, "ndim", 1) == 1:
        return list(value.items())
    if (names := column_names(value)) is not None and len(value) == 1:
        return list(zip(names, array_of(value)[0].tolist(), strict=True))
    return None


def in_column_order(value: Any, names: Names, argument: str, default: Any = None) -> Any:
    """Return a labelled value as a list in the order of the columns, and any other as it is.

    A column that has no label takes `default`, unless that is None.
    """
    if (pairs := labelled(value)) is None:
        return value
    labels, values = [label for label, _ in pairs], [item for _, item in pairs]
    is_mapping = isinstance(value, Mapping)
    if labels == names:
        return values
    if _are_positions(labels) and not (names and set(labels) <= set(names)):
        if labels == sorted(labels) or not names:
            return [values[labels.index(j)] for j in range(len(labels))]
    if names is None or (_are_positions(names) and not set(labels) & set(names)):
        doubt = f"{argument} has the labels {_listing(labels)}, but the points have no column names"
        if is_mapping:
            raise InputError(f"{doubt}; pass a list, or the points as a DataFrame")
        warn(f"{doubt}, so its values are taken in order")
        return values
    ordered = [default] * len(names)
    positions = [position_of(label, names, argument) for label in labels]
    for label, position, item in zip(labels, positions, values, strict=True):
        if positions.count(position) > 1:
            raise InputError(f"{argument} has the label {label!r} twice")
        ordered[position] = item
    if default is None and len(positions) < len(names):
        lacking = [name for j, name in enumerate(names) if j not in positions]
        raise InputError(f"{argument} has no value for the column {_listing(lacking)}")
    return ordered


def senses_in_column_order(maximize: Any, names: Names) -> Any:
    """Turn the names of the maximised columns, or labelled senses, into a bool for each column."""
    if names is not None and labelled(maximize) is None:
        is_list = isinstance(maximize, Set) or np.asarray(maximize, dtype=object).ndim
        chosen = list(maximize) if is_list else [maximize]
        if all(isinstance(name, str | tuple) for name in chosen):
            maximize = dict.fromkeys(chosen, True)
    if names is not None and isinstance(maximize, Mapping) and not maximize:
        return False
    return in_column_order(maximize, names, "maximize", False)


def position_of(label: Any, names: list[Any], argument: str) -> int:
    matches = [j for j, name in enumerate(names) if label in (name, flat_label(name))]
    if len(matches) != 1:
        fault = f"{len(matches)} columns have that name" if matches else "the columns are "
        raise InputError(
            f"{argument} names {label!r}, but {fault}{'' if matches else _listing(names)}"
        )
    return matches[0]


def column_order(own: Names, names: Names, argument: str) -> list[int] | None:
    """Return the order that brings a table's columns to that of another, if they differ in it."""
    if own is None or names is None or own == names or len(own) != len(names):
        return None
    if _are_positions(own) != _are_positions(names):
        return None
    return list(in_column_order({name: j for j, name in enumerate(own)}, names, argument))


def flat_label(name: Any) -> str:
    """Return a column's name as text, with the levels of a MultiIndex joined by "_"."""
    return "_".join(filter(None, map(str, name if isinstance(name, tuple | list) else [name])))


def doubt_columns(points: Floats, names: list[Any], argument: str) -> None:
    """Warn of columns that number the rows or hold an Optuna study's parameters."""
    flat = list(map(flat_label, names))
    is_study = any(name.startswith("values_") for name in flat)
    doubtful = [
        names[j]
        for j, name in enumerate(flat)
        if (is_study and name.startswith("params_"))
        or ((not name or is_identifier_name(name)) and np.all(points[:, j] == points[:, j].round()))
    ]
    if doubtful and len(points):
        warn(
            f"every column of {argument} is an objective, also {_listing(doubtful)}; if that only "
            "numbers or describes the rows, pass the other columns alone"
        )


def warn(message: str) -> None:
    """Warn at the caller's own line, however deep in the package this is called."""
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("hssp."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, HsspWarning, stacklevel=level)


def _last_coordinate(array: Any) -> Names:
    """Return the labels along the last dimension of an xarray DataArray, if it has any."""
    dimension = array.dims[-1]
    if dimension in array.indexes:
        return list(array.indexes[dimension])
    along = [labels for labels in array.coords.values() if labels.dims == (dimension,)]
    return along[0].values.tolist() if len(along) == 1 else None


def _are_positions(labels: list[Any]) -> bool:
    are_whole = all(isinstance(label, numbers.Integral) for label in labels)
    return are_whole and sorted(labels) == list(range(len(labels)))


def _listing(names: list[Any]) -> str:
    return ", ".join(map(repr, names[:20])) + ", ..." * (len(names) > 20)
