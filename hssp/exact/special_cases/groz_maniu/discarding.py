"""The cheapest m = n - k points to discard in three objectives, from joint contributions.

Source: Groz and Maniu, "Hypervolume subset selection with small subsets", 2019.

Idea: discarding a set loses the joint contribution of each of its subsets, which is zero unless
that subset is a group of neighbours. There are only O(n m^2) such groups. Points that are not
neighbours lose just the sum of their contributions, so among them the least contributors are best.

The source lists the connected sets (triangles, for m = 3) and completes each with least
contributors, in O(n^(3/2)) for m = 3. Here one depth-first search does both: it always discards
the point that now costs least, and turns back once the cheapest points left cannot beat the best
set. Any O(m^2) points include m without a neighbour among them, so a node has O(m^2) children.
Only the least contributors are candidates, and more are let in for as long as they could help.

Complexity: O(n log n + n m^O(m)).
"""

import math
from typing import NamedTuple

import numpy as np

from hssp.errors import TooLargeError
from hssp.exact.special_cases.groz_maniu.groups import Groups, GroupSweep
from hssp.exact.special_cases.groz_maniu.params import GrozManiuParams
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import Flag
from hssp.tolerances import LOSS_TIES

#: The mark of a point that no depth has tried.
FREE = -1


def best_discards(problem: Problem, budget: Budget, params: GrozManiuParams) -> Selection:
    m = problem.n - problem.k
    discarded, loss, bound, stats = least_loss(problem.points, problem.ref, m, budget, params)
    if not len(discarded):
        return Selection(discarded, math.inf, stats)
    rows = np.delete(np.arange(problem.n), discarded)
    if bound == loss:
        return Selection(rows, PROVED, stats)
    return Selection(rows, problem.volume(rows) + max(loss - bound, 0.0), stats)


def least_loss(
    points: Floats, ref: Floats, m: int, budget: Budget, params: GrozManiuParams
) -> tuple[Ints, float, float, dict[str, int]]:
    """Return m rows of a front, their loss, a bound below the least loss, and counters.

    If time runs out before any are measured, the loss is infinite and the rows may be none.
    """
    n, sweep = len(points), GroupSweep(points, budget.stop, ref)
    contributions = sweep.contributions()
    if budget.expired:
        return np.arange(0), math.inf, 0.0, {}
    order = np.argsort(contributions, kind="stable")
    ascending = contributions[order]
    best, loss, nodes = np.arange(m), math.inf, 0
    count = min(params.first_candidates_per_discard * m, n)
    while True:
        _check_size(count, m, params)
        groups = sweep.groups(order[:count], m)
        if budget.expired:
            break
        loss, searched = _search(groups, ascending[:count], best, loss, budget.stop)
        nodes += searched
        if not _others_could_help(groups, ascending[: count + m], m, loss, budget.stop):
            break
        count = min(params.widening * count, n)
    bound = float(ascending[:m].sum()) if budget.expired else loss
    return order[best], loss, bound, {"candidates": count, "nodes": nodes}


def _others_could_help(groups: Groups, ascending: Floats, m: int, loss: float, stop: Flag) -> bool:
    """Tell whether the next points after the candidates would, if they had no neighbours."""
    others = len(ascending) + 1 - len(groups.starts)
    starts = np.pad(groups.starts, (0, others), mode="edge")
    return _search(groups._replace(starts=starts), ascending, np.arange(m), loss, stop)[0] < loss


def _check_size(candidates: int, m: int, params: GrozManiuParams) -> None:
    if candidates * m**3 > params.max_members:
        raise TooLargeError(
            f"{candidates:,} points contribute nearly alike, too many for 'groz-maniu' to discard "
            f"{m} of them; use the method 'branch-and-cut'"
        )


class _State(NamedTuple):
    """Where the search stands. Points are numbered by ascending contribution."""

    costs: Floats  # what discarding a point would lose now
    tried_at: Ints  # the depth that has discarded the point or is done with it, or FREE
    kept: Ints  # for each group, how many of its members are not discarded
    kept_sum: Ints  # the sum of those members, which names the last one
    old_costs: Floats  # for each group, the cost of its last member before the group was added


@kernel
def _search(
    groups: Groups, contributions: Floats, best: Ints, best_loss: float, stop: Flag
) -> tuple[float, int]:
    """Improve `best` in place. Return its loss and the number of nodes."""
    n, m = len(contributions), len(best)
    state = _State(
        contributions.copy(),
        np.full(n, FREE),
        groups.sizes.copy(),
        groups.member_sums.copy(),
        np.empty(len(groups.sizes)),
    )
    path, losses, cheapest = np.empty(m, np.int64), np.zeros(m), np.empty(m + 1)
    tried, tried_count = np.empty(n, np.int64), 0
    depth, nodes = 0, 0
    while not stopped(stop):
        nodes += 1
        point, least = cheapest_free(
            state.costs, state.tried_at, contributions, m - depth, cheapest
        )
        if losses[depth] + least < best_loss * (1 - LOSS_TIES):
            path[depth] = point
            if depth + 1 < m:
                losses[depth + 1] = losses[depth] + state.costs[point]
                state.tried_at[point], tried[tried_count] = depth, point
                tried_count += 1
                _discard(groups, state, point)
                depth += 1
                continue
            best_loss = losses[depth] + least
            for i in range(m):
                best[i] = path[i]
        if depth == 0:
            break
        while state.tried_at[tried[tried_count - 1]] == depth:
            tried_count -= 1
            state.tried_at[tried[tried_count]] = FREE
        depth -= 1
        _restore(groups, state, path[depth])
    return best_loss, nodes


@kernel(allocates=False)
def cheapest_free(
    costs: Floats, tried_at: Ints, contributions: Floats, count: int, cheapest: Floats
) -> tuple[int, float]:
    """Return the free point that costs least, and the sum of the `count` least costs."""
    for place in range(count):
        cheapest[place] = math.inf
    first = 0
    for point in range(len(contributions)):
        # Costs only rise above the contributions, and those ascend.
        if contributions[point] >= cheapest[count - 1]:
            break
        if tried_at[point] == FREE:
            place = count
            while place > 0 and cheapest[place - 1] > costs[point]:
                cheapest[place] = cheapest[place - 1]
                place -= 1
            cheapest[place] = costs[point]
            if place == 0:
                first = point
    total = 0.0
    for place in range(count):
        total += cheapest[place]
    return first, total


@kernel(allocates=False)
def _discard(groups: Groups, state: _State, point: int) -> None:
    """Charge each group that has one member left to that member."""
    for entry in range(groups.starts[point], groups.starts[point + 1]):
        group = groups.memberships[entry]
        state.kept[group] -= 1
        state.kept_sum[group] -= point
        if state.kept[group] == 1:
            state.old_costs[group] = state.costs[state.kept_sum[group]]
            state.costs[state.kept_sum[group]] += groups.volumes[group]


@kernel(allocates=False)
def _restore(groups: Groups, state: _State, point: int) -> None:
    """Undo `_discard` from the saved costs: subtracting would lose the digits of small ones."""
    for entry in range(groups.starts[point + 1] - 1, groups.starts[point] - 1, -1):
        group = groups.memberships[entry]
        if state.kept[group] == 1:
            state.costs[state.kept_sum[group]] = state.old_costs[group]
        state.kept[group] += 1
        state.kept_sum[group] += point
