"""The checked, reduced and rescaled form of an instance, which is all that a method sees."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hssp.arguments.arrays import Checked
from hssp.geometry.dominance import front_rows
from hssp.geometry.dominators import find_dominators
from hssp.geometry.scaling import balancing_exponents, out_of_range, rescale
from hssp.hv.measure import volume
from hssp.problem.limits import Limits
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel
from hssp.runtime.stop_flag import NEVER, Flag

_REMEMBERED_VOLUMES = 8
# The key of the enclosing volume among those of subsets.
_ALL = b"box"
NO_ROWS = np.arange(0)


@dataclass(frozen=True, eq=False)
class Problem:
    """Choose `k` of `points` to cover the most volume between them and the origin.

    The points are distinct, mutually nondominated and negative, so ``-points`` are the sides of
    their boxes. For d = 2 they ascend in the first objective. The largest box has a volume near
    1. A method is only called with ``len(kept) < k < n``, which implies d >= 2.

    Attributes
    ----------
    source_rows
        The position of each point in the caller's input.
    exponents
        The caller's sides are those here times ``2 ** exponents``.
    outside
        How many of the caller's rows are not strictly better than the reference point.
    is_front
        False if time ran out on the filter, which leaves dominated or repeated points. Only
        greedy steps, swaps and rays can work with those.
    merged_rows
        The caller's nondominated rows that rounding has left dominated or repeated here.
    kept
        The points that every subset holds, and that count toward k. Those that are dominated or
        repeated come last, as the one exception to the above. A bound that ignores them is true.
    start, start_source
        k points from which a method may begin, or none; and the name of what chose them.
    limits
        What a subset of at most k points must meet, if anything. Only a method that takes limits
        sees such a problem, and little of the above holds for it: the points come in any order,
        may be dominated or repeated, and lie at the origin if they have no volume; k may be n.
        The method gets a `start` that meets the limits and has volume, and returns rows that meet
        them. Neither is filled up to k.
    """

    points: Floats
    k: int
    source_rows: Ints
    exponents: Ints
    outside: int = 0
    is_front: bool = True
    merged_rows: Ints = field(default_factory=lambda: NO_ROWS)
    kept: Ints = field(default_factory=lambda: NO_ROWS)
    start: Ints = field(default_factory=lambda: NO_ROWS)
    start_source: str = "start"
    limits: Limits | None = None
    _volumes: dict[bytes, float] = field(default_factory=dict, repr=False)

    @classmethod
    def of(
        cls,
        checked: Checked,
        k: int,
        stop: Flag = NEVER,
        *,
        keep_dominated: bool = False,
        kept: Ints = NO_ROWS,
        order: Floats | None = None,
    ) -> Problem:
        """Drop the rows that can add nothing, move the reference point to the origin, and scale.

        The rows `kept` must be strictly better than the reference point. Dominance is decided on
        `order`, by default the checked points, since a utility or the shift may tie rows.
        """
        order = checked.points if order is None else order
        rows = _rows_inside(checked.points, checked.ref)
        outside = len(order) - len(rows)
        if len(kept):  # Of equal rows the filter leaves the first.
            rows = np.append(kept, rows[~np.isin(rows, kept)])
        is_filtered = not keep_dominated and (len(checked.ref) <= 3 or not stop[0])
        if is_filtered:
            rows = rows[
                front_rows(order.take(rows, axis=0) if outside or len(kept) else order, stop)
            ]
        points = _translated(checked, rows)
        spans = _longest_sides(points)
        exponents = balancing_exponents(points, spans)
        rescale(points, exponents, np.full(len(spans), -math.ulp(0.0)))
        merged = NO_ROWS
        if is_filtered and (len(spans) <= 3 or not stop[0]) and _has_new_ties(order, rows, points):
            front = front_rows(points, stop)
            points, rows, merged = points[front], rows[front], np.sort(np.delete(rows, front))
        problem = cls(points, k, rows, exponents, outside, len(spans) <= 3 or not stop[0], merged)
        return problem._with_rows_kept(checked, kept) if len(kept) else problem

    def _with_rows_kept(self, checked: Checked, kept: Ints) -> Problem:
        dominated = np.setdiff1d(kept, self.source_rows)
        rows = np.append(self.source_rows, dominated)
        return replace(
            self,
            points=np.vstack([self.points, self._scaled(checked, dominated)]),
            source_rows=rows,
            merged_rows=np.setdiff1d(self.merged_rows, kept),
            kept=np.flatnonzero(np.isin(rows, kept)),
        )

    def _scaled(self, checked: Checked, rows: Ints) -> Floats:
        points = _translated(checked, rows)
        rescale(points, self.exponents, np.full(self.d, -math.ulp(0.0)))
        return points

    def points_covering(self, checked: Checked, rows: Ints) -> Ints:
        """Return points that cover all that these rows of the caller do, and are no more."""
        others = np.setdiff1d(rows, self.source_rows)
        others = others[_rows_inside(checked.points[others], checked.ref)]
        dominators = np.empty(len(others), np.int64)
        if len(others):
            queries = self._scaled(checked, others)
            queries = queries[queries[:, 0 if self.d == 2 else -1].argsort()]
            dominators = dominators[: find_dominators(self.points, queries, True, dominators)]
        return np.union1d(np.flatnonzero(np.isin(self.source_rows, rows)), dominators)

    @property
    def n(self) -> int:
        return self.points.shape[0]

    @property
    def d(self) -> int:
        return self.points.shape[1]

    @cached_property
    def exponent(self) -> int:
        """The caller's volumes are those here times ``2 ** exponent``."""
        return int(self.exponents.sum())

    @property
    def ref(self) -> Floats:
        return np.zeros(self.d)

    def with_k(self, k: int) -> Problem:
        return self if k == self.k else replace(self, k=k, start=NO_ROWS)

    def with_start(self, rows: Ints, source: str = "start") -> Problem:
        """Return the problem with a start, which is the first k of these rows or all and more."""
        return replace(self, start=self.filled(rows[: self.k]), start_source=source)

    def restricted_to(self, among: Ints) -> Problem:
        """Return the problem on these ascending rows, which hold the kept ones."""
        return replace(
            self,
            points=self.points[among],
            source_rows=self.source_rows[among],
            kept=among.searchsorted(self.kept),
            start=NO_ROWS,
            limits=self.limits and self.limits.restricted_to(among),
            _volumes={},
        )

    @property
    def discards_few(self) -> bool:
        return 4 * self.k >= 3 * self.n

    def has_choice(self, k: int) -> bool:
        return len(self.kept) < k < self.n

    def free(self, rows: Ints) -> Ints:
        """Return those of the rows that are not kept."""
        return rows[~np.isin(rows, self.kept)] if len(self.kept) else rows

    def with_kept(self, rows: Ints) -> Ints:
        """Return the kept rows and then these others, at most k in all."""
        return np.append(self.kept, self.free(rows))[: self.k] if len(self.kept) else rows

    def solid(self, rows: Ints) -> Ints:
        """Return those of the rows that have volume, which without limits are all."""
        return rows[self.points[rows, 0] < 0] if self.limits else rows

    def allows(self, rows: Ints) -> bool:
        """Tell whether a subset that holds the kept points is small enough and meets the limits."""
        return len(rows) <= self.k and (not self.limits or self.limits.allow(rows))

    def boxes(self) -> Floats:
        """Return the volume that each point covers alone."""
        return _box_volumes(self.points)

    def loose_bound(self) -> float:
        """Return a bound that takes O(n): the k largest boxes, or the box around all points."""
        rest = max(self.n - self.k, 0)
        largest = np.partition(self.boxes(), rest)[rest:]
        return min(float(largest.sum()), self.enclosing_volume())

    def enclosing_volume(self) -> float:
        if _ALL not in self._volumes:
            self._volumes[_ALL] = math.prod(_longest_sides(self.points).tolist())
        return self._volumes[_ALL]

    def filled(self, rows: Ints) -> Ints:
        """Return the rows of a stopped method with others, evenly spread, to make min(k, n)."""
        rows = self.with_kept(np.asarray(rows, dtype=np.int64))
        missing = min(self.k, self.n) - len(rows)
        if missing <= 0 or self.limits:
            return rows
        others = np.delete(np.arange(self.n), rows)
        picks = (2 * np.arange(missing) + 1) * len(others) // (2 * missing)
        return np.concatenate([rows, others[picks]])

    def volume(self, rows: Ints, stop: Flag = NEVER) -> float:
        """Return the volume that these rows cover, or NaN if `stop` ended the computation."""
        rows = np.sort(np.asarray(rows, dtype=np.int64))
        key = rows.tobytes()
        # In many dimensions one volume takes seconds, and the postsolve asks for it again.
        if (value := self._volumes.get(key)) is None:
            value = float(volume(self.points.take(self.solid(rows), axis=0), self.ref, stop))
            if stop is not NEVER and stop[0] and self.d > 3:
                return math.nan
            if len(self._volumes) >= _REMEMBERED_VOLUMES:
                self._volumes.clear()
            self._volumes[key] = value
        return value

    def remembers(self, rows: Ints) -> bool:
        return np.sort(rows).tobytes() in self._volumes

    def in_caller_units(self, value: float) -> float:
        """Convert a volume. One past the range of float64 becomes infinity or loses digits."""
        try:
            return math.ldexp(value, self.exponent)
        except OverflowError:
            return math.inf

    def check_range(self, value: float) -> None:
        """Refuse a volume that float64 cannot hold in the caller's units."""
        if value > 0 and not sys.float_info.min <= self.in_caller_units(value) < math.inf:
            raise out_of_range(math.log2(value) + self.exponent)


def _translated(checked: Checked, rows: Ints) -> Floats:
    points = checked.points.take(rows, axis=0)
    with np.errstate(over="ignore"):
        return np.subtract(points, checked.ref, out=points)


def _has_new_ties(given: Floats, rows: Ints, moved: Floats) -> bool:
    """Tell whether rounding, which keeps the order of values, has made two of them equal."""
    if given.shape[1] == 2:
        return bool((moved[1:] == moved[:-1]).any())
    ties = np.count_nonzero(np.diff(np.sort(moved.T, axis=1)) == 0)
    return bool(ties and ties > np.count_nonzero(np.diff(np.sort(given[rows].T, axis=1)) == 0))


@kernel
def _rows_inside(points: Floats, ref: Floats) -> Ints:
    """Return the rows that are strictly below `ref`."""
    rows, count = np.empty(len(points), np.int64), 0
    for row in range(len(points)):
        inside = True
        for j in range(len(ref)):
            inside &= points[row, j] < ref[j]
        rows[count] = row
        count += inside
    return rows[:count]


@kernel
def _longest_sides(points: Floats) -> Floats:
    sides = np.zeros(points.shape[1])
    for row in range(len(points)):
        for j in range(len(sides)):
            sides[j] = max(sides[j], -points[row, j])
    return sides


@kernel
def _box_volumes(points: Floats) -> Floats:
    volumes = np.ones(len(points))
    for row in range(len(points)):
        for j in range(points.shape[1]):
            volumes[row] *= -points[row, j]
    return volumes
