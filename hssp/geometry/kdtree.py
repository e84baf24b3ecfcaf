"""Dominance in many objectives, by a k-d tree whose nodes know their lower corner.

A search for the dominators of a point enters only nodes whose corner dominates it. That takes
O(n^(1 - 1/d)) at worst, and on a front little more than the path to the point itself.
"""

from typing import NamedTuple

import numpy as np

from hssp.geometry.points import weakly_dominates
from hssp.geometry.quickselect import quickselect
from hssp.runtime.dtypes import Bools, Floats, Ints
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import Flag

_LEAF_SIZE = 12


class KdTree(NamedTuple):
    """Node 1 is the root. Node v has the children 2v and 2v + 1, and points start[v] to end[v].

    Each point is followed by its row, so that the two move together.
    """

    points: Floats
    start: Ints
    end: Ints
    corner: Floats


def new_tree(points: Floats, stop: Flag) -> KdTree:
    """Return the tree of at least one point. A raised `stop` leaves it unfinished."""
    n, d = points.shape
    size = 2 << ((n - 1) // _LEAF_SIZE).bit_length()
    start, end = np.zeros(size, np.int64), np.full(size, n)
    table = np.empty((n, d + 1))
    table[:, :d] = points
    tree = KdTree(table, start, end, np.empty((size, d)))
    _build(tree, stop)
    return tree


def undominated(points: Floats, stop: Flag) -> Ints:
    """Return the rows that no other dominates and no earlier one equals."""
    tree = new_tree(points, stop)
    kept = np.ones(len(points), np.bool_)
    _unmark_dominated(tree, kept, stop)
    rows = tree.points[:, -1][kept].astype(np.int64)
    rows.sort()
    return rows


@kernel(allocates=False)
def _build(tree: KdTree, stop: Flag) -> None:
    points, start, end, corner = tree
    size, d = corner.shape
    for row in range(len(points)):
        points[row, d] = row
    axis = 0
    for node in range(1, size):
        if stopped(stop):
            return
        if node & (node - 1) == 0:
            axis = (axis + 1) % d
        if 2 * node < size:
            middle = (start[node] + end[node]) // 2
            quickselect(points[start[node] : end[node]], middle - start[node], axis)
            start[2 * node], end[2 * node] = start[node], middle
            start[2 * node + 1], end[2 * node + 1] = middle, end[node]
    for node in range(size - 1, 0, -1):
        for j in range(d):
            if 2 * node < size:
                least = min(corner[2 * node, j], corner[2 * node + 1, j])
            else:
                least = np.inf
                for place in range(start[node], end[node]):
                    least = min(least, points[place, j])
            corner[node, j] = least


@kernel(allocates=False)
def _unmark_dominated(tree: KdTree, kept: Bools, stop: Flag) -> None:
    points, start, end, corner = tree
    rows, d = points[:, -1], corner.shape[1]
    for place in range(len(points)):
        if stopped(stop):
            return
        node, point = 1, points[place]
        while node and kept[place]:
            if weakly_dominates(corner[node], point, d):
                if 2 * node < len(corner):
                    node *= 2
                    continue
                for other in range(start[node], end[node]):
                    if not weakly_dominates(points[other], point, d):
                        continue
                    equal = weakly_dominates(point, points[other], d)
                    # Of equal points the first in the tree stays, and takes their first row.
                    if equal and other < place and rows[other] > rows[place]:
                        rows[other], rows[place] = rows[place], rows[other]
                    if other < place or not equal:
                        kept[place] = False
                        break
            while node & 1:
                node >>= 1
            node += node > 0
