"""The arguments that name rows, such as `keep` and `start`."""

import numbers
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

import numpy as np

from hssp.arguments.names import row_labels
from hssp.errors import InputError
from hssp.result import Discarded, Result, rows_text
from hssp.runtime.dtypes import Floats, Ints

# The search for a similar label takes a second for about so many.
_MAX_LABELS_COMPARED = 20_000


def as_rows(given: Any, name: str, points: Floats, table: Any) -> Ints:
    """Return distinct ascending positions among the minimised `points`, which came as `table`."""
    n = len(points)
    if isinstance(given, str) and given == "extremes":
        return extreme_rows(points)
    if isinstance(given, Result | Discarded):
        given = given.indices
    given = _by_position(given, name, getattr(table, "index", None))
    if isinstance(given, np.ndarray) and given.dtype.kind in "iu" and given.ndim == 1:
        if not len(given) or 0 <= given.min() <= given.max() < n:
            return np.unique(given).astype(np.int64)
    given = given.tolist() if isinstance(given, np.ndarray) else given
    is_many = isinstance(given, Iterable) and not isinstance(given, str)
    rows = list(given) if is_many else [given]
    if len(rows) == n and all(isinstance(row, bool | np.bool_) for row in rows):
        return np.flatnonzero(rows)
    if any(isinstance(row, str) for row in rows) and (labels := row_labels(table, None, n)):
        rows = [labelled_row(row, labels, name) if isinstance(row, str) else row for row in rows]
    for row in rows:
        if isinstance(row, bool) or not isinstance(row, numbers.Integral):
            other = '"extremes"' if name == "keep" else "a result"
            raise InputError(
                f"{name} must be positions of rows, a bool for each row, or {other}, not {row!r}"
            )
        if not 0 <= int(row) < n:
            raise InputError(f"{name} has the row {row}, but the rows run from 0 to {n - 1}")
    return np.unique(np.array(rows, np.int64))


def labelled_row(label: str, labels: list[str], name: str) -> int:
    """Return the position of the one row with this label. `name` is the argument that has it."""
    rows = [row for row, known in enumerate(labels) if known == label]
    if len(rows) > 1:
        raise InputError(
            f"{name} has the label {label!r}, which {rows_text(rows)} share; give the position of "
            f"the one that you mean, such as {rows[0]}"
        )
    if not rows:
        by_folded = {known.casefold(): known for known in labels[:_MAX_LABELS_COMPARED]}
        close = [by_folded[one] for one in get_close_matches(label.casefold(), by_folded)]
        advice = f"did you mean {' or '.join(map(repr, close))}?"
        advice = advice if close else f"the first row has the label {labels[0]!r}"
        raise InputError(f"{name} has the label {label!r}, which no row has; {advice}")
    return rows[0]


def extreme_rows(points: Floats) -> Ints:
    """Return a best finite row in each objective. Of several, it is one that none dominates."""
    rows = np.flatnonzero(np.isfinite(points).all(axis=1))
    extremes = []
    for column in points[rows].T if len(rows) else ():
        best = rows[column == column.min()]
        extremes.append(best[np.lexsort(points[best].T)[0]])
    return np.unique(np.array(extremes, np.int64))


def _by_position(rows: Any, name: str, index: Any) -> Any:
    """Turn labels of a DataFrame's rows, as an Index or on a mask, into positions."""
    if not hasattr(index, "get_indexer"):
        return rows
    if hasattr(rows, "items") and hasattr(rows, "dtype") and rows.dtype.kind == "b":
        if rows.index.equals(index):
            return rows
        rows = rows.index[rows]
    if not hasattr(rows, "get_indexer"):
        return rows
    if len(unknown := rows.difference(index)):
        raise InputError(f"{name} has the label {unknown.tolist()[0]!r}, which no row has")
    return np.flatnonzero(index.isin(rows))
