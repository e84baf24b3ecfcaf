"""The box partition (Kuhn and others, 2016), with boxes merged where their dominators are the same.

The grid through the points has up to n^d boxes, but they are never listed. The partition is refined
one objective at a time: along it, a cell splits into one part for each prefix of its dominators. A
set of dominators is named by its corner, the worst rank of its members in each objective so far,
and a hash table merges parts with the same corner. A cell's own set is one of its prefixes, so the
counts only grow and a partition that is too large is found out early.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hssp.arguments.arrays import check
from hssp.errors import TooLargeError
from hssp.geometry.points import copy_point, weakly_dominates, weakly_dominates_from
from hssp.models.cells import Partition
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import NEVER, Flag

MAX_CELLS = 500_000
#: Pairs of a cell and a dominator, which are the nonzeros of the model.
MAX_ENTRIES = 10_000_000

Ranks = NDArray[np.int32]


class _Cells(NamedTuple):
    corners: Ranks
    volumes: Floats
    sizes: Ints


def box_partition(points: ArrayLike, ref: ArrayLike | None, *, maximize: Any = False) -> Partition:
    """Split the dominated region into cells, one for each set of rows that dominates some part.

    The hypervolume of any subset is the volume of the cells that one of its rows dominates.
    Dominated and repeated rows are kept.

    Parameters
    ----------
    points
        n x d array-like.
    ref
        The reference point, as for `hssp.solve`.
    maximize
        One bool, or one for each objective.

    Returns
    -------
    Partition
        ``volumes[c]`` is the volume of cell c in the caller's units and ``dominators[c]`` its rows.
        ``starts`` and ``rows`` hold the same lists as a CSR matrix does.

    Raises
    ------
    TooLargeError
        Above 500,000 cells or 10 million pairs of a cell and a dominator.

    Notes
    -----
    There are O(n^d) cells at worst, and each takes O(n d^2) to find.

    References
    ----------
    .. [1] Kuhn, Fonseca, Paquete, Ruzika, Duarte and Figueira, "Hypervolume subset selection in two
       dimensions: formulations and algorithms", 2016.

    Examples
    --------
    >>> cells = box_partition([[1, 3], [2, 1]], ref=4)
    >>> sorted((rows.tolist(), float(v)) for rows, v in zip(cells.dominators, cells.volumes))
    [([0], 1.0), ([0, 1], 2.0), ([1], 4.0)]
    """
    problem = Problem.of(check(points, ref, maximize), 0, keep_dominated=True)
    try:
        return callers_partition(problem)
    except TooLargeError as error:
        raise with_method_to_use(error, problem) from None


def with_method_to_use(error: TooLargeError, problem: Problem) -> TooLargeError:
    """Add to the error the name of a method that selects without a model."""
    method = "auto" if problem.limits else "lagrangian" if problem.d == 2 else "branch-and-cut"
    return TooLargeError(f"{error}; to select rows, use the method {method!r}")


def callers_partition(problem: Problem) -> Partition:
    """Return the partition in the caller's positions and units."""
    cells = partition_of(problem.points, NEVER)
    problem.check_range(float(cells.volumes.sum()))
    volumes = np.ldexp(cells.volumes, int(problem.exponents.sum()))
    return Partition(volumes, cells.starts, problem.source_rows[cells.rows])


def partition_of(points: Floats, stop: Flag) -> Partition:
    """Partition what negative points dominate up to the origin. Of no use once `stop` is raised."""
    n, d = points.shape
    ranks = np.zeros((n, d), np.int32)
    cells = _Cells(np.zeros((1, 0), np.int32), np.ones(1), np.array([n]))
    for j in range(d):
        sides, ranks[:, j] = np.unique(points[:, j], return_inverse=True)
        room = min(int(cells.sizes.sum()), MAX_CELLS, 4 * MAX_ENTRIES // d)
        finer = _Cells(np.empty((room, j + 1), np.int32), np.zeros(room), np.empty(room, np.int64))
        slots = np.full(2 << room.bit_length(), -1)
        order = np.argsort(ranks[:, j], kind="stable")
        count = _refine(cells, ranks, order, np.append(sides, 0.0), finer, slots, stop)
        if count < 0:
            raise TooLargeError(
                f"the box partition of {n:,} points in {d} objectives has more than "
                f"{MAX_CELLS:,} cells or {MAX_ENTRIES:,} nonzeros"
            )
        cells = _Cells(*(array[:count] for array in finer))  # type: ignore[arg-type]
    starts = np.append(0, np.cumsum(cells.sizes))
    return Partition(cells.volumes, starts, _dominators(cells, ranks, starts[-1], stop))


@kernel
def _refine(
    cells: _Cells, ranks: Ranks, order: Ints, sides: Floats, finer: _Cells, slots: Ints, stop: Flag
) -> int:
    """Split each cell along the next objective. Return how many there are, or -1 for too many."""
    j = cells.corners.shape[1]
    corner = np.empty(j + 1, np.int32)
    members = np.empty(len(order), np.int64)
    count, entries = 0, 0
    for cell in range(len(cells.volumes)):
        if stopped(stop):
            return 0
        size = 0
        for row in order:
            members[size] = row
            size += weakly_dominates(ranks[row], cells.corners[cell], j)
        for i in range(j + 1):
            corner[i] = 0
        for place in range(size):
            for i in range(j + 1):
                corner[i] = max(corner[i], ranks[members[place], i])
            until = ranks[members[place + 1], j] if place + 1 < size else len(sides) - 1
            if until == corner[j]:
                continue
            slot = _slot_of(corner, finer.corners, slots)
            if slots[slot] < 0:
                entries += place + 1
                if count == len(finer.volumes) or entries > MAX_ENTRIES:
                    return -1
                copy_point(corner, finer.corners[count], j + 1)
                slots[slot], finer.sizes[count] = count, place + 1
                count += 1
            finer.volumes[slots[slot]] += cells.volumes[cell] * (sides[until] - sides[corner[j]])
    return count


@kernel(inline=True, allocates=False)
def _slot_of(corner: Ranks, corners: Ranks, slots: Ints) -> int:
    """Return the slot that holds this corner, or the free one where it belongs."""
    code = 0
    for rank in corner:
        code = np.multiply(code ^ np.int64(rank), 0x2545F4914F6CDD1D)  # It wraps around.
        code ^= code >> 29
    slot = code & (len(slots) - 1)
    while slots[slot] >= 0:
        same = True
        for i in range(len(corner)):
            same &= corners[slots[slot], i] == corner[i]
        if same:
            break
        slot = (slot + 1) & (len(slots) - 1)
    return slot


@kernel
def _dominators(cells: _Cells, ranks: Ranks, entries: int, stop: Flag) -> Ints:
    rows, filled = np.zeros(entries, np.int64), 0
    for cell in range(len(cells.volumes)):
        if stopped(stop):
            break
        for row in range(len(ranks)):
            if weakly_dominates_from(ranks[row], cells.corners[cell], 0):
                rows[filled] = row
                filled += 1
    return rows
