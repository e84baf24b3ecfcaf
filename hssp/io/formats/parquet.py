"""Parquet, through pyarrow. The limits are checked on its footer, before any page is unpacked."""

from dataclasses import replace
from typing import Any

import numpy as np

from hssp.arguments.typed import Temporal
from hssp.errors import InputError
from hssp.io import limits
from hssp.io.formats.nested import flat_name, typed_columns
from hssp.io.table.typed_table import Column, TypedTable
from hssp.runtime.extras import require


def table_in_parquet(name: str, content: bytes) -> TypedTable:
    require("pyarrow", "parquet", f"{name} is Parquet, which")
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        footer = pq.read_metadata(pa.BufferReader(content))
        _check_limits(name, footer)
        # As a dictionary, a text that is repeated takes its memory once.
        paths = [footer.schema.column(j).path for j in range(footer.num_columns)]
        table = pq.ParquetFile(pa.BufferReader(content), read_dictionary=paths).read()
        metadata = table.schema.pandas_metadata or {}
        kinds = {
            one.get("field_name"): one.get("numpy_type") for one in metadata.get("columns", [])
        }
        named = []
        for title, column in zip(table.column_names, table.columns, strict=True):
            values = _without_periods(column, str(kinds.get(title)).startswith("period"))
            named += typed_columns(name, flat_name(title), values)
        stored = metadata.get("index_columns", [])
        counted = _counted_index(stored, table.num_rows)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError, TypeError) as error:
        reason = " ".join(str(error).split())[:100]
        raise InputError(f"{name} is damaged Parquet ({reason}); save it again") from None
    index = [flat_name(title) for title in stored if isinstance(title, str)]
    # The index goes by its position, since a column may have its name too.
    result = TypedTable.of_named(name, named + counted, index, format="Parquet")
    row_names = result.schema.row_names.union(range(len(named), result.width))
    return replace(result, schema=result.schema._replace(row_names=row_names))


def _check_limits(name: str, footer: Any) -> None:
    limits.check_cells(name, footer.num_rows, footer.num_columns)
    groups = map(footer.row_group, range(footer.num_row_groups))
    chunks = [group.column(j) for group in groups for j in range(group.num_columns)]
    limits.check(name, sum(chunk.num_values for chunk in chunks), limits.VALUES, "cells")
    size = sum(chunk.total_uncompressed_size for chunk in chunks)
    limits.check(f"{name}, unpacked,", size, limits.BYTES, "bytes")


def _without_periods(column: Any, is_period: bool) -> Any:
    """pandas stores a period, such as a month, as a whole number that only its metadata explain."""
    if not is_period:
        return column
    ordinals = (number for chunk in column.chunks for number in getattr(chunk, "storage", chunk))
    return [Temporal(f"period {number}") if number.is_valid else None for number in ordinals]


def _counted_index(stored: list[Any], rows: int) -> list[tuple[str, Column]]:
    """Return a RangeIndex as a column, unless it is 0, 1, 2 and so on. It is stored by its ends."""
    for index in stored:
        if isinstance(index, dict) and index.get("kind") == "range":
            labels = range(index["start"], index["stop"], index["step"])
            if len(labels) == rows and labels != range(rows):
                return [(flat_name(index.get("name") or ""), np.array(labels))]
    return []
