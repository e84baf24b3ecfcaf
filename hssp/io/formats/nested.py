"""Spread values that hold lists or records over columns, as JSON and Parquet need."""

import ast
import json
from contextlib import suppress
from typing import Any

from hssp.arguments.labels import flat_label
from hssp.arguments.typed import array_of
from hssp.io import limits
from hssp.io.table.typed_table import Column, cell_of


def typed_columns(source: str, title: str, column: Any) -> list[tuple[str, Column]]:
    """Return the named columns of one column of NumPy or Arrow."""
    values = array_of(column)
    if values.dtype.kind in "fiu":
        return [(title, values)]
    return flat_columns(source, title, values.tolist())


def flat_columns(source: str, title: str, values: list[Any]) -> list[tuple[str, Column]]:
    """Return the named columns of these values: ``values: [1, 2]`` gives values_0 and values_1."""
    kinds = set(map(type, values)) - {type(None)}
    prefix = f"{title}_" if title else ""
    if kinds == {list} and any(value and type(value[0]) is tuple for value in values):
        # Arrow gives a map as a list of pairs.
        return flat_columns(source, title, [None if v is None else dict(v) for v in values])
    if kinds == {dict}:
        keys = dict.fromkeys(key for value in values if value for key in value)
        parts = ((flat_name(key), [v.get(key) if v else None for v in values]) for key in keys)
    elif kinds == {list}:
        keys = dict.fromkeys(range(max(len(value) for value in values if value is not None)))
        parts = ((str(j), [v[j] if v and j < len(v) else None for v in values]) for j in keys)
    else:
        if kinds & {dict, list}:
            values = [
                json.dumps(v, default=str, skipkeys=True) if type(v) in (dict, list) else v
                for v in values
            ]
        return [(title, values if kinds == {float} and None not in values else _cells(values))]
    limits.check_cells(source, len(values), len(keys))
    columns: list[tuple[str, Column]] = []
    for key, part in parts:
        columns += flat_columns(source, prefix + key, part)
        limits.check_cells(source, len(values), len(columns))
    return columns


def flat_name(name: Any) -> str:
    """Join the levels of a MultiIndex, which pandas stores as the text of a tuple."""
    levels = name if isinstance(name, list) else [name]
    if isinstance(name, str) and name.startswith("(") and name.endswith(")") and len(name) < 500:
        with suppress(ValueError, SyntaxError, TypeError):
            parsed = ast.literal_eval(name)
            levels = list(parsed) if isinstance(parsed, tuple) else levels
    return flat_label(levels)


def _cells(values: list[Any]) -> Column:
    return list(map(cell_of, values))
