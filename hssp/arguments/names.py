"""What figures and reports call the rows and the objectives."""

from collections.abc import Sequence
from typing import Any

from hssp.arguments.labels import column_names, flat_label
from hssp.errors import InputError


def row_labels(points: Any, labels: Sequence[object] | None, n: int) -> list[str] | None:
    """Return the given labels as text, or else a DataFrame's index unless that only counts."""
    if labels is None:
        index: Any = getattr(points, "index", None)
        if not hasattr(index, "get_indexer") or list(index) == list(range(n)):
            return None
        labels = list(index)
    if len(labels) != n:
        raise InputError(f"labels has {len(labels)} names but there are {n} points")
    return [flat_label(label) for label in labels]


def name_of(row: int, labels: Sequence[str] | None) -> str:
    return labels[row] if labels and labels[row] else f"row {row}"


def objective_names(points: Any, columns: Sequence[object] | None, d: int) -> list[str]:
    """Return the given names as text, or else a table's own, or else numbered ones."""
    if columns is None:
        columns = column_names(points) or [f"objective {j + 1}" for j in range(d)]
    if len(columns) != d:
        raise InputError(f"columns has {len(columns)} names but the points have {d} objectives")
    return [flat_label(name) for name in columns]
