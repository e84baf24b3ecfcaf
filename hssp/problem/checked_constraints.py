"""The caller's constraints once they are checked against the rows, and their words."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hssp.constraints import Constraint
from hssp.errors import InputError
from hssp.problem.limits import Limits
from hssp.runtime.dtypes import Bools, Floats, Ints

# A sum of any number of such weights stays within float64.
_MAX_WEIGHT = 1e290


class Sums(NamedTuple):
    """One constraint: the `weights` of the chosen rows, summed by `group`, lie within limits.

    A total has one group and no `labels`. A limit that is not given is infinite.
    """

    name: str
    weights: Floats
    group: Ints
    labels: list[Any] | None
    at_most: Floats
    at_least: Floats

    @classmethod
    def total(
        cls, name: str, weights: Floats, at_most: float = math.inf, at_least: float = -math.inf
    ) -> Sums:
        group = np.zeros(len(weights), np.int64)
        return cls(name, weights, group, None, np.array([at_most]), np.array([at_least]))

    def subject(self, group: int) -> str:
        return self.name if self.labels is None else f"{self.name} = {self.labels[group]}"

    def uses(self, rows: Ints) -> Iterable[dict[str, Any]]:
        """Yield what these rows use of each group that has a limit."""
        counts = np.bincount(self.group[rows], minlength=len(self.at_most)).tolist()
        for group, count in enumerate(counts):
            sides = {"at_most": self.at_most[group], "at_least": self.at_least[group]}
            if limits := {side: float(one) for side, one in sides.items() if math.isfinite(one)}:
                use = math.fsum(self.weights[rows]) if self.labels is None else count
                yield {"name": self.subject(group), "use": use, **limits}


class Inequality(NamedTuple):
    """Where one of the `Limits` comes from: the position of its constraint, and its words."""

    constraint: int
    text: str


@dataclass(frozen=True)
class CheckedConstraints:
    """Constraints on the caller's n rows. Rows that cannot be selected have the weight 0."""

    sums: tuple[Sums, ...]

    @classmethod
    def of(cls, given: Any, table: Any, is_usable: Bools) -> CheckedConstraints | None:
        """Check the argument `constraints` against the points, which came as `table`."""
        is_many = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
        sums = []
        for position, one in enumerate(given if is_many else [given]):
            if not isinstance(one, Constraint):
                raise InputError(
                    f"constraints[{position}] must come from hssp.constraints.total or per_group, "
                    f"but is a {type(one).__name__}"
                )
            name = one.name or f"constraints[{position}]"
            cells = _cells(one.column, name, table, len(is_usable))
            sums.append((_counts if one.counts_groups else _total)(one, name, cells, is_usable))
        return cls(tuple(sums)) if sums else None

    @property
    def limits(self) -> Limits:
        return self._compiled[0]

    @property
    def inequalities(self) -> list[Inequality]:
        return self._compiled[1]

    @cached_property
    def _compiled(self) -> tuple[Limits, list[Inequality]]:
        limits, inequalities = Limits.none(len(self.sums[0].weights)), []
        for position, one in enumerate(self.sums):
            for sign, side, caps in ((1, "most", one.at_most), (-1, "least", -one.at_least)):
                if not (is_limited := caps < math.inf).any():
                    continue
                numbers = np.maximum(is_limited.cumsum() - 1, 0)[one.group]
                weights = sign * one.weights * is_limited[one.group]
                limits = limits.with_layer(weights, caps[is_limited], numbers)
                for group in np.flatnonzero(is_limited).tolist():
                    amount = f"at {side} {sign * caps[group]:.15g}"
                    text = f"a total of {amount} for {one.name}"
                    if one.labels is not None:
                        text = f"{amount} with {one.subject(group)}"
                    inequalities.append(Inequality(position, text))
        return limits.rounded_down(), inequalities

    def uses(self, rows: Ints) -> list[dict[str, Any]]:
        return [use for one in self.sums for use in one.uses(rows)]

    def require(self, rows: Ints, name: str) -> None:
        """Refuse the rows of an argument if they break a constraint."""
        for broken in self.limits.broken_by(rows):
            text = self.inequalities[broken].text
            raise InputError(f"{name} breaks a constraint, since a subset must have {text}")


def _cells(column: Any, name: str, table: Any, n: int) -> list[Any]:
    """Return the column's value for each row, with None where it has none."""
    if isinstance(column, str | Mapping) or not hasattr(column, "__len__"):
        raise InputError(f"{name} needs a value for each row, not {column!r:.60}")
    if getattr(column, "ndim", 1) != 1:
        raise InputError(f"{name} needs one value for each row, but has the shape {column.shape}")
    if len(column) != n:
        raise InputError(f"{name} has {len(column)} values, but the points have {n} rows")
    own, index = getattr(column, "index", column), getattr(table, "index", table)
    if hasattr(own, "get_indexer") and hasattr(index, "get_indexer") and not own.equals(index):
        if not own.is_unique or (places := own.get_indexer(index)).min() < 0:
            raise InputError(
                f"the index of {name} does not match that of the points; give its values alone to "
                "take them in order"
            )
        column = column.iloc[places]
    if str(getattr(column, "dtype", "")).lower() in ("float16", "float32"):
        # A short float stands for its decimal, so that 0.1 and 0.2 still fit 0.3.
        column = np.asarray(column).astype(str).astype(float)
    if hasattr(column, "isna"):
        column = column.astype(object).where(~column.isna(), None)
    cells = column.to_pylist() if hasattr(column, "to_pylist") else column
    cells = cells.tolist() if hasattr(cells, "tolist") else cells
    return [None if isinstance(cell, float | Decimal) and cell != cell else cell for cell in cells]


def _refuse_missing(cells: list[Any], what: str, name: str, is_usable: Bools) -> None:
    for row, cell in enumerate(cells):
        if cell is None and is_usable[row]:
            raise InputError(
                f"{name} is missing the {what} of row {row}; fill it in, or exclude the row"
            )


def _total(constraint: Constraint, name: str, cells: list[Any], is_usable: Bools) -> Sums:
    _refuse_missing(cells, "weight", name, is_usable)
    weights = np.zeros(len(cells))
    for row in np.flatnonzero(is_usable).tolist():
        cell = cells[row]
        is_number = type(cell) is float or isinstance(cell, numbers.Real | Decimal | np.bool_)
        if not is_number or not abs(cell) < _MAX_WEIGHT:
            raise InputError(f"{name} has {cell!r:.60} in row {row}, which is not a finite number")
        weights[row] = cell
    at_most = math.inf if constraint.at_most is None else float(constraint.at_most)
    at_least = -math.inf if constraint.at_least is None else float(constraint.at_least)
    if at_most == -math.inf or at_least == math.inf:
        raise InputError(f"no sum of {name} can meet an infinite limit on that side")
    return Sums.total(name, weights, at_most, at_least)


def _counts(constraint: Constraint, name: str, cells: list[Any], is_usable: Bools) -> Sums:
    _refuse_missing(cells, "group", name, is_usable)
    try:
        labels = [label for label in dict.fromkeys(cells) if label is not None]
    except TypeError:
        raise InputError(f"{name} needs one label for each row, such as a word") from None
    number = {label: position for position, label in enumerate(labels)}

    def by_group(limit: Any, default: float) -> Floats:
        limits = limit if isinstance(limit, Mapping) else dict.fromkeys(labels, limit)
        for label in limits.keys() - number.keys():
            raise InputError(f"{name} has a limit for the group {label!r}, which no row is in")
        return np.array([default if limits.get(g) is None else limits[g] for g in labels], float)

    group = np.array([number.get(cell, 0) for cell in cells], np.int64)
    at_most, at_least = constraint.at_most, constraint.at_least
    limits = by_group(at_most, math.inf), by_group(at_least, -math.inf)
    return Sums(name, is_usable.astype(float), group, labels, *limits)
