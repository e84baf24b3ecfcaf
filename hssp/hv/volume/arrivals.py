"""The volume that each row adds to the rows before it.

In the plane a staircase gives all these gains in O(n log n). In more objectives only a point's
delimiters matter: the earlier points that no other hides once all are clipped to its box. A k-d
tree finds them best first, as in the skyline search of Papadias, Tao, Fu and Seeger
(2003). They then cut the point's box into the boxes that are still free, so a gain is a sum of
positive terms and keeps its digits however small it is.
"""

from typing import NamedTuple

import numpy as np

from hssp.geometry.cover import Cover, added_volume, new_cover, occupy, vacate
from hssp.geometry.heap import Heap, new_heap, pop, push
from hssp.geometry.kdtree import KdTree, new_tree
from hssp.geometry.points import copy_point, weakly_dominates
from hssp.geometry.staircase import Staircase, cover_point, new_staircase, reset
from hssp.runtime.dtypes import Bools, Floats, Ints
from hssp.runtime.jit import inner, kernel, stopped
from hssp.runtime.stop_flag import Flag

# So many of the delimiters found prune the search. All of them could cost the square of n.
_MAX_PRUNERS = 1024
_DOMINATED = -1


class _Search(NamedTuple):
    """The rows that have arrived, and room to find the delimiters of the next.

    `present` marks the places in the tree of the nondominated rows so far, and the tree's corners
    are those of the present rows alone. The reference point is the origin.
    """

    tree: KdTree
    present: Bools
    found: Ints
    queue: Heap
    pruners: Floats
    clipped: Floats


def gains(points: Floats, ref: Floats, stop: Flag) -> Floats:
    """Return what each row adds to those before it. All rows lie strictly below `ref`."""
    n, d = points.shape
    added = np.zeros(n)
    if n and d == 2:
        xs, ranks = np.unique(points[:, 0], return_inverse=True)
        x_at = np.concatenate([[-np.inf], xs, ref[:1]])
        stairs = new_staircase(len(x_at))
        _climb(stairs, x_at, ranks.astype(np.int64) + 1, points, ref[1], added, stop)
    elif n:
        tree = new_tree(points - ref, stop)
        tree.corner.fill(np.inf)
        search = _Search(
            tree,
            present=np.zeros(n, np.bool_),
            found=np.empty(n, np.int64),
            queue=new_heap(n + len(tree.corner)),
            pruners=np.empty((_MAX_PRUNERS, d)),
            clipped=np.empty(d),
        )
        sides = np.ascontiguousarray(-tree.points[:, :d].T)
        _admit_all(search, tree.points[:, d].argsort(), new_cover(n, d), sides, added, stop)
    return added


@kernel(allocates=False)
def _climb(
    stairs: Staircase,
    x_at: Floats,
    ranks: Ints,
    points: Floats,
    ceiling: float,
    added: Floats,
    stop: Flag,
) -> None:
    first_leaf = reset(stairs, len(x_at) - 1, ceiling)
    for row in range(len(points)):
        if stopped(stop):
            return
        added[row] = max(cover_point(stairs, first_leaf, x_at, ranks[row], points[row, 1]), 0.0)


@kernel(allocates=False)
def _admit_all(
    search: _Search, places: Ints, cover: Cover, sides: Floats, added: Floats, stop: Flag
) -> None:
    points, d = search.tree.points, len(sides)
    search.found[0] = places[0]
    for row in range(len(places)):
        if stopped(stop):
            return
        place = places[row]
        # In a long run, the row that was found first last time often dominates this one.
        if row and weakly_dominates(points[search.found[0]], points[place], d):
            continue
        count = _find_delimiters(search, points[place])
        if count == _DOMINATED:
            continue
        cover.counts.slots = 0
        for slot in range(count):
            occupy(cover, slot, sides, search.found[slot])
        added[row] = added_volume(cover, sides, place, stop)
        _set_present(search, place, True)
        for slot in range(count):
            vacate(cover, slot)
            if weakly_dominates(points[place], points[search.found[slot]], d):
                _set_present(search, search.found[slot], False)


@inner()
def _find_delimiters(search: _Search, point: Floats) -> int:
    """Fill `found` with the point's delimiters, and count them.

    Nodes and rows are visited by how much of the point's box they can cover, so that a row comes
    before all that it hides. Rows are numbered after the nodes, and among equals the highest
    number goes first, which leads straight down to a row that dominates the point.
    """
    (points, start, end, corner), present, found, queue, pruners, clipped = search
    d, nodes, count, pruning = len(clipped), len(corner), 0, 0
    waiting = push(queue, 0, 0.0, 1)
    while waiting:
        item, waiting = pop(queue, waiting)
        hiders = pruners[:pruning]
        best = corner[item] if item < nodes else points[item - nodes]
        if _is_hidden(best, point, hiders, clipped):
            continue
        if item >= nodes:
            found[count] = item - nodes
            count += 1
            if weakly_dominates(best, point, d):
                return _DOMINATED
            # A row inside the point's box hides nothing.
            if pruning < len(pruners) and not weakly_dominates(point, best, d):
                copy_point(clipped, pruners[pruning], d)
                pruning += 1
        elif 2 * item < nodes:
            for child in range(2 * item, 2 * item + 2):
                if not _is_hidden(corner[child], point, hiders, clipped):
                    waiting = push(queue, waiting, _box(clipped), child)
        else:
            for place in range(start[item], end[item]):
                if present[place] and not _is_hidden(points[place], point, hiders, clipped):
                    waiting = push(queue, waiting, _box(clipped), nodes + place)
    return count


@inner(inline=True)
def _is_hidden(other: Floats, point: Floats, pruners: Floats, clipped: Floats) -> bool:
    """Clip `other` to the point's box, and tell whether it is empty or a pruner covers it."""
    d = len(clipped)
    if other[0] == np.inf:
        return True
    for j in range(d):
        clipped[j] = max(other[j], point[j])
    for i in range(len(pruners)):
        if weakly_dominates(pruners[i], clipped, d):
            return True
    return False


@inner(inline=True)
def _box(corner: Floats) -> float:
    volume = 1.0
    for j in range(len(corner)):
        volume *= -corner[j]
    return volume


@inner()
def _set_present(search: _Search, place: int, is_present: bool) -> None:
    """Add or remove a row, and bring the corners above it up to date."""
    points, start, end, corner = search.tree
    search.present[place] = is_present
    node, d = 1, corner.shape[1]
    while 2 * node < len(corner):
        node = 2 * node + (1 if place >= end[2 * node] else 0)
    for j in range(d):
        least = np.inf
        for other in range(start[node], end[node]):
            least = min(least, points[other, j] if search.present[other] else np.inf)
        corner[node, j] = least
    while node > 1:
        node >>= 1
        for j in range(d):
            corner[node, j] = min(corner[2 * node, j], corner[2 * node + 1, j])
