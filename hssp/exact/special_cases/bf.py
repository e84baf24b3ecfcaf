"""BF: the best n - k points to discard, from the volume that each small set covers alone.

Source: Bringmann and Friedrich, "An efficient algorithm for computing hypervolume contributions"
(2010).

Idea: in Overmars and Yap's partition, every cell is covered by one known set of points. One pass
adds up the cells of each set of at most n - k points. Discarding a set loses the volumes of its
subsets, so all sets of n - k points are then compared with no further geometry.

Complexity: O(n^(d/2) log n + n^(n-k)) time and O(min(n^(d/2), n^(n-k))) space, for fixed d and
n - k.

One step is added to the paper's. Sets are visited with the least contributors first, and since a
set loses at least its members' contributions, those that cannot beat the best are passed over.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hssp.errors import TooLargeError
from hssp.geometry.partitions.overmars_yap import Trellis, next_slab, next_trellis, partition
from hssp.geometry.partitions.region_stack import RegionStack, leave
from hssp.geometry.set_trie import SetTrie, extended, new_trie
from hssp.hv.catalog import limits
from hssp.hv.exclusive import bf1
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import Flag
from hssp.tolerances import OPTIMAL_GAP, SHORT_SUM_TIES, VOLUME_ROUNDING

_NONE = 0
_UNLIMITED = 2**62


@dataclass(frozen=True)
class BfParams:
    """The limits of "bf". `scripts/benchmarks special_cases` shows what they allow."""

    #: The most sets that may cover a volume alone. Each takes about 70 bytes.
    max_sets: int = 2**22
    #: Without a time limit, it refuses more steps than this to add up the cells, or to search.
    max_steps: int = 10**9
    #: After so many steps the search ends as at a time limit, with its best set and a bound.
    step_limit: int = _UNLIMITED


_DEFAULT = BfParams()


class Pending(NamedTuple):
    """For each point, a stack of the sets that lack only that point among those discarded.

    `top` is indexed by the point, `below` and `at_stake` by the node: `at_stake` sums the volumes
    from there down. `pushed` records the nodes for backtracking. The others link the trie.
    """

    top: Ints
    below: Ints
    at_stake: Floats
    pushed: Ints
    first_child: Ints
    sibling: Ints


def bringmann_friedrich(problem: Problem, budget: Budget, params: BfParams = _DEFAULT) -> Selection:
    """Return the rows that the cheapest discards leave.

    It refuses once more than 2^22 sets cover a volume alone. Without a time limit it also refuses
    more points than ``bf1`` takes, and gives up after 10^9 steps of measuring or of comparing sets.
    In practice it serves n - k up to about 20 for d = 3, and up to about 10 for d = 5.
    """
    discards, unlimited = problem.n - problem.k, not budget.is_limited
    max_steps = params.max_steps if unlimited else _UNLIMITED
    if unlimited and problem.n > limits.OVERMARS_YAP(problem.d):
        raise _too_large(problem, "needs too large a partition")
    total = problem.volume(np.arange(problem.n), budget.stop)
    alone = bf1.contributions(problem.points, problem.ref, budget.stop)
    if budget.expired:
        return Selection(np.empty(0, np.int64), math.inf, {})
    order = np.argsort(alone, kind="stable")
    sets = _sets_of(problem, order, alone[order], params.max_sets, max_steps, budget.stop)
    size, best = int(sets.size[0]), np.arange(1, discards + 1)
    pending = Pending(
        np.arange(problem.n + 1), np.zeros(size, np.int64), sets.volume[:size].copy(),
        *np.zeros((3, size), np.int64),
    )  # fmt: skip
    # The best k points cover at least k/n of the total. A gap that counts as a proof is not used,
    # since in a large set it exceeds every contribution.
    slack = (budget.cutoff(1.0) - 1) * total * problem.k / problem.n / 2
    slack *= budget.gap > OPTIMAL_GAP
    step_limit = min(max_steps, params.step_limit)
    loss, least_unseen, steps = _search(sets, pending, best, slack, step_limit, budget.stop)
    if steps > max_steps:
        raise _too_large(problem, "has too many sets to compare")
    bound = PROVED if least_unseen >= loss else total * (1 + VOLUME_ROUNDING) - least_unseen
    return Selection(np.delete(order, best - 1), bound, {"sets": size - 1, "nodes": steps})


def _too_large(problem: Problem, reason: str) -> TooLargeError:
    return TooLargeError(
        f"discarding {problem.n - problem.k} of {problem.n} points in {problem.d} objectives "
        f"{reason} for the method 'bf'; use the method 'branch-and-cut'"
    )


def _sets_of(
    problem: Problem, order: Ints, alone: Floats, max_sets: int, max_steps: int, stop: Flag
) -> SetTrie:
    """Measure what each set covers alone. Point `order[i]` gets the number i + 1."""
    n, discards = problem.n, problem.n - problem.k
    room = 2 * n + min((n + 1) ** min(discards, 22), 2 ** min(n, 22), max_sets)
    sets = new_trie(n + 1, room)
    sets.volume[1 : n + 1] = alone
    if discards > 1:
        points = problem.points[order]
        upward = np.argsort(points[:, -1])
        regions, trellis = partition(points[upward], problem.ref, overlap=discards)
        if not _add_cells(regions, trellis, upward + 1, sets, max_steps, stop):
            raise _too_large(problem, "has too many sets to measure")
    return sets


@kernel
def _add_cells(
    regions: RegionStack, trellis: Trellis, numbers: Ints, sets: SetTrie, steps: int, stop: Flag
) -> bool:
    """Add each cell that two or more points cover to their set, unless room or steps run out."""
    cell, members = np.zeros(len(trellis.piles), np.int64), np.empty(trellis.overlap, np.int64)
    last = len(trellis.edges)
    while next_trellis(regions, trellis, stop):
        while next_slab(regions, trellis):
            size = cell[last] = trellis.piles[last]
            while size >= 0:
                if stopped(stop):
                    return True
                volume = _cell_volume(trellis, cell)
                if size > 1 and volume > 0:
                    steps -= size
                    if steps < 0 or sets.size[0] + size > len(sets.volume):
                        return False
                    _list_members(trellis, cell, numbers, members)
                    node = members[0]
                    for member in members[1:size]:
                        node = extended(sets, node, member)
                    sets.volume[node] += volume
                size = _next_cell(trellis, cell, size)
        leave(regions)
    return True


@kernel(inline=True, allocates=False)
def _next_cell(trellis: Trellis, cell: Ints, size: int) -> int:
    """Count on like an odometer; `cell[j]` piles of objective j cover the cell, `size` in all."""
    for j in range(len(trellis.edges)):
        if size < trellis.overlap and cell[j] < trellis.piles[j]:
            cell[j] += 1
            return size + 1
        size -= cell[j]
        cell[j] = 0
    return -1


@kernel(inline=True, allocates=False)
def _cell_volume(trellis: Trellis, cell: Ints) -> float:
    volume = trellis.thickness[0]
    for j in range(len(trellis.edges)):
        volume *= trellis.edges[j, cell[j] + 1] - trellis.edges[j, cell[j]]
    return volume


@kernel(inline=True, allocates=False)
def _list_members(trellis: Trellis, cell: Ints, numbers: Ints, members: Ints) -> None:
    """List the numbers of the points that cover a cell, in ascending order."""
    size = 0
    for j in range(len(cell)):
        for i in range(cell[j]):
            number, place = numbers[trellis.owners[j, i]], size
            while place and members[place - 1] > number:
                members[place] = members[place - 1]
                place -= 1
            members[place] = number
            size += 1


@kernel
def _search(
    sets: SetTrie, pending: Pending, best: Ints, slack: float, max_steps: int, stop: Flag
) -> tuple[float, float, int]:
    """Fill `best`. Return its loss, the least that a set passed over could lose, and the steps."""
    alone, discards = sets.volume[: len(pending.top)], len(best)
    chosen, heights = np.zeros(discards, np.int64), np.zeros(discards, np.int64)
    losses = np.zeros(discards)
    depth, steps, least, least_unseen = 0, 0, np.inf, np.inf
    chosen[0] = 1
    for node in range(len(alone), len(pending.sibling)):
        parent = sets.parent[node]
        pending.sibling[node], pending.first_child[parent] = pending.first_child[parent], node
    while depth >= 0:
        if steps > max_steps or stopped(stop):
            return least, min(least_unseen, _least_loss(alone, chosen[0], discards)), steps
        point, others = chosen[depth], discards - depth - 1
        steps += 1 + others
        from_here_on = (losses[depth] + _least_loss(alone, point, others + 1)) * (
            1 + SHORT_SUM_TIES
        )
        if from_here_on + slack >= least:
            least_unseen = min(least_unseen, from_here_on)
            depth -= 1
            if depth >= 0:
                _take_back(sets, pending, heights[depth], heights[depth + 1])
                chosen[depth] += 1
            continue
        loss = losses[depth] + pending.at_stake[pending.top[point]]
        with_point = (loss + _least_loss(alone, point + 1, others)) * (1 + SHORT_SUM_TIES)
        if with_point + slack >= least:
            least_unseen = min(least_unseen, with_point)
            chosen[depth] += 1
        elif others:
            heights[depth + 1] = _discard(sets, pending, point, heights[depth])
            steps += heights[depth + 1] - heights[depth]
            depth += 1
            chosen[depth], losses[depth] = point + 1, loss
        else:
            least = loss
            for i in range(discards):
                best[i] = chosen[i]
            chosen[depth] += 1
    return least, least_unseen, steps


@kernel(inline=True, allocates=False)
def _least_loss(alone: Floats, first: int, count: int) -> float:
    """Bound the loss of `count` points from `first` on by their own contributions."""
    if first + count > len(alone):
        return np.inf
    loss = 0.0
    for point in range(first, first + count):
        loss += alone[point]
    return loss


@kernel(inline=True, allocates=False)
def _discard(sets: SetTrie, pending: Pending, point: int, height: int) -> int:
    """The sets that lacked only this point are lost, so their children lack only one now."""
    lost = pending.top[point]
    while lost != _NONE:
        child = pending.first_child[lost]
        while child != _NONE:
            below = pending.below[child] = pending.top[sets.member[child]]
            pending.at_stake[child] = pending.at_stake[below] + sets.volume[child]
            pending.top[sets.member[child]] = pending.pushed[height] = child
            child, height = pending.sibling[child], height + 1
        lost = pending.below[lost]
    return height


@kernel(inline=True, allocates=False)
def _take_back(sets: SetTrie, pending: Pending, start: int, end: int) -> None:
    for height in range(end - 1, start - 1, -1):
        node = pending.pushed[height]
        pending.top[sets.member[node]] = pending.below[node]
