"""HBDA-I: the hypervolume from a box decomposition that takes points in any order.

Source: Lacour, Klamroth and Fonseca, "A box decomposition algorithm to compute the hypervolume
indicator" (2017).

Idea: keep the local upper bounds of the points, each with the d points that define its
coordinates. Every bound stands for one box, and those boxes partition the dominated region. A new
point replaces each bound above it by those of its d projections that are still bounds.

The bounds are kept for a reference point at infinity, and their boxes are cut to the real one when
they are measured. So it may move anywhere, even past some of the points. Of equal coordinates, the
one added later counts as the larger.

Complexity: O(n^floor(d/2)) space, and as much time for one more point or another reference point;
O(n^(floor(d/2)+1)) time in all.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hssp.arguments.arrays import as_reference, check
from hssp.errors import InputError, TooLargeError
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import NEVER, Flag

#: The most coordinates of local upper bounds that are held. Each takes 16 bytes.
MAX_COORDINATES = 2**25


class Bounds(NamedTuple):
    """Coordinate j of bound u is `corners[j, u]`, which it has from the point `definers[u, j]`."""

    corners: Floats
    definers: Ints


class BoxDecomposition:
    """The region that a growing set of points dominates, in a minimisation.

    Examples
    --------
    >>> boxes = BoxDecomposition(2)
    >>> boxes.add([[1, 3], [3, 1]])
    >>> boxes.volume(ref=4)
    5.0
    >>> boxes.add([[2, 2]])
    >>> boxes.volume(ref=4), boxes.volume(ref=[3, 5])
    (6.0, 5.0)
    """

    def __init__(self, d: int) -> None:
        # The first d points stand for the sides of space, and define the one bound of no points.
        self._points = np.where(np.eye(d, dtype=bool), np.inf, -np.inf)
        self._bounds = Bounds(np.full((d, 1), np.inf), np.arange(d).reshape(1, d))
        self._size = 1

    def add(self, points: ArrayLike, stop: Flag = NEVER) -> None:
        """Add points one after another. Once `stop` is raised the rest are left out."""
        new, (row, d) = check(points, 0.0, False).points, self._points.shape
        if len(new) and new.shape[1] != d:
            raise InputError(f"points has {new.shape[1]} objectives, but the boxes have {d}")
        self._points = np.concatenate([self._points, new.reshape(-1, d)])
        while True:
            row, self._size = _add(self._points, row, self._bounds, self._size, stop)
            if row == len(self._points) or stop[0]:
                return
            self._grow()

    def volume(self, ref: ArrayLike) -> float:
        """Return the hypervolume of the points so far, for any reference point."""
        corner = as_reference(ref, self._points.shape[1])
        return _measure(self._points, self._bounds.definers[: self._size], corner)

    def _grow(self) -> None:
        (d, room), size = self._bounds.corners.shape, self._size
        if room >= MAX_COORDINATES // d:
            raise TooLargeError(
                f"the points have more than {room:,} local upper bounds, which is too many for "
                "the algorithm 'hbda-i'; use the algorithm 'auto'"
            )
        room = min(max(4 * room, 1024), MAX_COORDINATES // d)
        grown = Bounds(np.empty((d, room)), np.empty((room, d), np.int64))
        grown.corners[:, :size] = self._bounds.corners[:, :size]
        grown.definers[:size] = self._bounds.definers[:size]
        self._bounds = grown


def hypervolume(points: Floats, ref: Floats, stop: Flag) -> float:
    boxes = BoxDecomposition(len(ref))
    boxes.add(points, stop)
    return 0.0 if stop[0] else boxes.volume(ref)


@kernel
def _add(points: Floats, first: int, bounds: Bounds, size: int, stop: Flag) -> tuple[int, int]:
    """Add points while there is room. Return the next row and the number of bounds."""
    d, room = bounds.corners.shape
    above = np.empty(room, np.int64)
    for row in range(first, len(points)):
        count = _find_above(points[row], bounds.corners, size, above)
        end = size
        for u in above[:count]:
            if end + d > room or stopped(stop):
                return row, size
            for axis in range(d):
                if _stays_a_bound(points, row, bounds.definers[u], axis):
                    _copy(bounds, u, end)
                    bounds.corners[axis, end], bounds.definers[end, axis] = points[row, axis], row
                    end += 1
        for i in range(count - 1, -1, -1):
            end -= 1
            _copy(bounds, end, above[i])
        size = end
    return len(points), size


@kernel(inline=True, allocates=False)
def _find_above(point: Floats, corners: Floats, size: int, above: Ints) -> int:
    """List the bounds that the point strictly dominates, sifting by one objective at a time."""
    count = 0
    for u in range(size):
        above[count] = u
        count += (corners[0, u] > point[0]) & (corners[-1, u] > point[-1])
    for j in range(1, len(point) - 1):
        sifted, count = count, 0
        for u in above[:sifted]:
            above[count] = u
            count += corners[j, u] > point[j]
    return count


@kernel(inline=True, allocates=False)
def _stays_a_bound(points: Floats, row: int, definers: Ints, axis: int) -> bool:
    """A bound lowered to the point along `axis` must still lie above its other definers."""
    for j in range(len(definers)):
        if j != axis and points[definers[j], axis] > points[row, axis]:
            return False
    return True


@kernel(inline=True, allocates=False)
def _copy(bounds: Bounds, source: int, target: int) -> None:
    for j in range(len(bounds.corners)):
        bounds.corners[j, target] = bounds.corners[j, source]
        bounds.definers[target, j] = bounds.definers[source, j]


@kernel(allocates=False)
def _measure(points: Floats, definers: Ints, ref: Floats) -> float:
    total = 0.0
    for u in range(len(definers)):
        box = ref[0] - points[definers[u, 0], 0]
        for j in range(1, len(ref)):
            if box <= 0:
                break
            low = -np.inf
            for earlier in range(j):
                low = max(low, points[definers[u, earlier], j])
            box *= min(points[definers[u, j], j], ref[j]) - low
        total += max(box, 0.0)
    return total
