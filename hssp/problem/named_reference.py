"""The reference points "front" and "spread", which only the nondominated rows set."""

import math

import numpy as np

from hssp.arguments.labels import warn
from hssp.arguments.reference import default_reference
from hssp.errors import InputError
from hssp.geometry.dominators import find_dominators
from hssp.hv.interruptible import front_of
from hssp.runtime import tiering
from hssp.runtime.deadline import Deadline
from hssp.runtime.dtypes import Floats

NAMES = ("front", "spread")

# An objective's worst rows are tested in batches that grow by this factor.
_GROWTH = 16
# In up to three objectives the filter is quicker than testing more rows than this.
_FEW_ROWS = 4
# The deadline is looked at after about so many comparisons of two rows.
_MAX_COMPARISONS = 5 * 10**6


def margin_of(name: str, k: int | None, d: int) -> float:
    """Return the share of the front's range by which a named reference point lies outside it."""
    if name not in NAMES:
        raise InputError(f'ref must be numbers, "front" or "spread", not {name!r}')
    if name == "front":
        return 0.1
    if k is None:
        raise InputError('the reference point "spread" depends on k, which is open; use "front"')
    return 1 / _divisions(k, d)


def beyond_front(points: Floats, margin: float, deadline: Deadline) -> Floats:
    """Return the worst values of the minimised front, moved outward by a share of their range."""
    if points.size and points.max() == np.inf:
        points = points[np.isfinite(points).all(axis=1)]
    if len(points):
        with tiering.job(len(points), deadline.stop, False, deadline.clock):
            points = np.array([points.min(axis=0), _nadir(points, deadline)])
    return default_reference(points, margin)


def _divisions(k: int, d: int) -> int:
    """Return the largest H, at least 1, whose simplex lattice has at most k points."""
    low, high = 1, max(k, 1)
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if math.comb(middle + d - 1, d - 1) <= k else (low, middle - 1)
    return low


def _nadir(points: Floats, deadline: Deadline) -> Floats:
    """In many objectives the filter is slow, and the worst rows are mostly nondominated anyway."""
    n, d = points.shape
    max_rows = _FEW_ROWS if d <= 3 else n
    nadir, unsettled = np.empty(d), 0
    for j in range(d):
        nadir[j], is_settled = _worst_on_front(points, points[:, j].copy(), max_rows, deadline)
        if not is_settled and d <= 3:
            return points[front_of(points)].max(axis=0)
        unsettled += not is_settled
    if unsettled:
        warn(
            f"time ran out before the front was known, so in {unsettled} of {d} objectives a row "
            "that may be dominated sets the reference point"
        )
    return nadir


def _worst_on_front(
    points: Floats, column: Floats, max_rows: int, deadline: Deadline
) -> tuple[float, bool]:
    """Return the worst value that is not shown to be dominated, and whether it surely is not."""
    n, step = len(points), max(_MAX_COMPARISONS // len(points), _FEW_ROWS)
    worst, tested, found = np.array([column.argmax()]), 0, np.empty(step, np.int64)
    while True:
        rows = worst[tested : tested + step]
        dominated = find_dominators(points, points[rows], False, found)
        if dominated < len(rows):
            return column[rows[dominated]], True
        tested += dominated
        if tested >= max_rows or deadline.remaining_with_grace < deadline.grace / 2:
            return column[rows[-1]], False
        if tested == len(worst):
            size = min(_GROWTH * tested, max_rows, n)
            rest = np.setdiff1d(np.argpartition(column, n - size)[n - size :], worst)
            worst = np.append(worst, rest[np.argsort(-column[rest])])
