"""JSON and JSON Lines: rows, records, columns, and the layouts of `DataFrame.to_json`."""

import json
import math
import re
from dataclasses import replace
from itertools import accumulate, chain
from typing import Any

from hssp.errors import InputError
from hssp.io import limits
from hssp.io.formats.json_orientation import has_row_under_each_key
from hssp.io.formats.nested import flat_columns, flat_name
from hssp.io.formats.signatures import BETWEEN_JSON_VALUES
from hssp.io.options import ReadOptions
from hssp.io.table.column_names import brief
from hssp.io.table.grid import table_in_grid
from hssp.io.table.table import nothing_left
from hssp.io.table.typed_table import Column, TypedTable, cell_of

_BETWEEN_VALUES = re.compile(BETWEEN_JSON_VALUES)
_MAY_OVERFLOW = re.compile(r"[eE]\+?\d{3}")
_INDEX = "index"


def table_in_json(name: str, utf8: bytes, options: ReadOptions) -> TypedTable:
    limits.JsonItems(name).add(utf8)
    text = utf8.decode()
    try:
        values = _values_in(name, text)
        is_one = len(values) == 1 and not _is_one_line_of_many(name, values[0])
        table = _table_of(name, values[0] if is_one else values, options)
    except RecursionError:
        raise InputError(f"{name} is nested too deeply; save a list of rows or records") from None
    schema = table.schema._replace(has_epoch_dates=True)
    return replace(table, format="JSON", schema=schema)


def _values_in(name: str, text: str) -> list[Any]:
    """Return the one value of JSON, or the many of JSON Lines."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            keys = [key for key, _ in pairs]
            twice = next(
                key for key, first in zip(keys, [*found, None], strict=False) if key != first
            )
            raise InputError(f"{name} has the key {brief(twice)} twice in one object; rename one")
        return found

    parse_float = _float_or_text if _MAY_OVERFLOW.search(text) else float
    decoder = json.JSONDecoder(object_pairs_hook=without_repeats, parse_float=parse_float)
    values, end = [], 0
    try:
        while (start := _BETWEEN_VALUES.match(text, end).end()) < len(text):  # type: ignore[union-attr]
            value, end = decoder.raw_decode(text, start)
            values.append(value)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}, column {error.colno}: this is not JSON ({error.msg}); "
            "correct it, or save a printed array as CSV"
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{name} has a number past the range of float64; correct it") from None
    return values


def _float_or_text(digits: str) -> float | str:
    """Leave a number that overflows as text, to be refused with its place."""
    return digits if math.isinf(value := float(digits)) else value


def _is_one_line_of_many(name: str, value: Any) -> bool:
    cells = list(value.values()) if isinstance(value, dict) else value
    is_flat = bool(cells) and not any(isinstance(cell, list | dict) for cell in cells)
    is_named_so = bool(re.search(r"\.(?:jsonl|ndjson)\b", name.lower()))
    if isinstance(value, dict):
        return is_flat or (is_named_so and not any(map(_is_table, cells)))
    return is_flat and is_named_so


def _table_of(name: str, value: Any, options: ReadOptions) -> TypedTable:
    if isinstance(value, dict):
        return _of_object(name, value, options)
    options.refuse_sheet(name)
    if not value:
        raise InputError(f"{name} is empty")
    if not isinstance(value, list) or not any(isinstance(item, list | dict) for item in value):
        raise InputError(f"{name} is a flat list; give each point a list or a record of its own")
    if isinstance(value[0], list) and all(map(_is_table, value)):
        as_rows = replace(options, header=False, skip_rows=0)
        table = _table_of(name, list(chain.from_iterable(value)), as_rows)
        return replace(table, starts=[0, *accumulate(map(len, value[:-1]))])
    if options.skip_rows:
        if not any(isinstance(item, list | dict) for item in value[options.skip_rows :]):
            raise nothing_left(name, options.skip_rows)
        # The items that are skipped may have any shape, and the others keep their numbers.
        value = [None] * options.skip_rows + value[options.skip_rows :]
    kind = next(type(item) for item in value if isinstance(item, list | dict))
    for position, item in enumerate(value, 1):
        if not isinstance(item, kind | None):
            raise InputError(
                f"{name}, item {position}: {brief(json.dumps(item))} is unlike the others; make "
                "every point a list, or every point a record"
            )
    if kind is dict:
        return TypedTable.of_named(name, flat_columns(name, "", value), row_word="record")
    return _of_rows(name, value, options)


def _of_rows(name: str, rows: list[Any], options: ReadOptions) -> TypedTable:
    width = _common_length(name, rows)
    rows = [[None] * width if row is None else row for row in rows]
    has_text = any(isinstance(cell, str) for cell in rows[options.skip_rows])
    if options.header or (options.header is None and has_text):
        grid = {line: list(map(cell_of, row)) for line, row in enumerate(rows)}
        return table_in_grid(name, grid, options)
    return TypedTable.of(name, [cells for _, cells in flat_columns(name, "", rows)], None)


def _common_length(name: str, rows: list[Any]) -> int:
    width = len(next(row for row in rows if row is not None))
    limits.check_cells(name, len(rows), width)
    for position, row in enumerate(rows, 1):
        if row is not None and len(row) != width:
            raise InputError(
                f"{name}, row {position} has {len(row)} values, but the first has {width}; "
                "write null for one that is missing"
            )
    return width


def _of_object(name: str, found: dict[str, Any], options: ReadOptions) -> TypedTable:
    tables = [key for key, value in found.items() if _is_table(value)]
    if options.sheet is None:
        if "data" in tables and isinstance(found.get("columns"), list):
            return _of_split(name, found)
        if "data" in tables and isinstance(schema := found.get("schema"), dict):
            named = flat_columns(name, "", found["data"])
            index = list(map(str, schema.get("primaryKey") or []))
            return TypedTable.of_named(name, named, index, row_word="record")
        if found and not tables and all(isinstance(value, dict) for value in found.values()):
            return _of_keyed_cells(name, found, options)
    lists = {key: value for key, value in found.items() if isinstance(value, list)}
    if options.sheet is None and len(lists) > 1 and not tables:
        table, used = TypedTable.of_named(name, _named_columns(name, lists)), list(lists)
    else:
        used = [key := options.chosen_sheet(name, "array", list(found), tables)]
        table = _table_of(f"{name}, array {brief(key)}", found[key], replace(options, sheet=None))
    table.ledger.leave_out("key", found, used)
    return table


def _named_columns(name: str, lists: dict[str, list[Any]]) -> list[tuple[str, Column]]:
    first, length = next((key, len(values)) for key, values in lists.items())
    for key, values in lists.items():
        if len(values) != length:
            raise InputError(
                f"{name}: {brief(key)} has {len(values)} values, but {brief(first)} has {length}; "
                "write null for one that is missing"
            )
    return [pair for key in lists for pair in flat_columns(name, flat_name(key), lists[key])]


def _of_split(name: str, found: dict[str, Any]) -> TypedTable:
    """Read ``{"columns": [...], "index": [...], "data": [[...], ...]}``."""
    titles, rows = list(map(flat_name, found["columns"])), found["data"]
    if not all(isinstance(row, list) for row in rows) or _common_length(name, rows) != len(titles):
        raise InputError(f"{name}: 'data' needs a row of {len(titles)} values for each point")
    columns = zip(titles, zip(*rows, strict=True), strict=True)
    named = [pair for title, cells in columns for pair in flat_columns(name, title, list(cells))]
    return _with_index(name, named, found.get(_INDEX))


def _of_keyed_cells(
    name: str, found: dict[str, dict[str, Any]], options: ReadOptions
) -> TypedTable:
    """Read an object of objects, which has a column or a row under each key."""
    inner = list(dict.fromkeys(chain.from_iterable(found.values())))
    limits.check(name, len(inner) * len(found), limits.VALUES, "cells")
    if has_row_under_each_key(name, found, inner, options):
        return _with_index(name, flat_columns(name, "", list(found.values())), list(found))
    lists = {key: [cells.get(row) for row in inner] for key, cells in found.items()}
    return _with_index(name, _named_columns(name, lists), inner)


def _with_index(name: str, named: list[tuple[str, Column]], index: Any) -> TypedTable:
    """Add the index as a last column, unless it only counts the rows."""
    labels = list(map(flat_name, index)) if isinstance(index, list) else []
    if not named or len(labels) != len(named[0][1]) or labels == list(map(str, range(len(labels)))):
        return TypedTable.of_named(name, named)
    title = "" if _INDEX in dict(named) else _INDEX
    return TypedTable.of_named(name, [*named, (title, labels)], [title])


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(item, list | dict) for item in value)
