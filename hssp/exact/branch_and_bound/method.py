"""The method "branch-and-bound": a greedy start, then the search in slices that report progress."""

import math
from dataclasses import dataclass

import numpy as np

from hssp.errors import TooLargeError
from hssp.exact.branch_and_bound.tree import EXCLUSIVE, NodeStack, search
from hssp.exact.branch_and_bound.updates import DECIDED, Pieces, measure_exclusives, new_pieces
from hssp.heuristics.greedy.incremental import greedy_or_start
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.dtypes import Ints, new_record
from hssp.runtime.simd import padded
from hssp.tolerances import MAX_DRIFT

_BOUNDS = ("exclusive_bound", "gain_bound", "greedy_bound")


@dataclass(frozen=True)
class BranchAndBoundParams:
    """The limits of "branch-and-bound"."""

    #: The most that n (k + d^2) may be. The stacks of nodes and of boxes take 16 bytes for each.
    max_cells: int = 25_000_000
    #: The search reports its progress after so many nodes times points.
    points_per_slice: int = 2_000_000


_DEFAULT = BranchAndBoundParams()


def branch_and_bound(
    problem: Problem,
    budget: Budget,
    exclusive_bound: bool = True,
    gain_bound: bool = True,
    greedy_bound: bool = True,
    max_nodes: float = math.inf,
    first: Selection | None = None,
    params: BranchAndBoundParams = _DEFAULT,
) -> Selection:
    """Search from the greedy subset, or from the start if that is better.

    Only "auto" sets `max_nodes`, and `first`, which is the subset and bound that it has already.
    """
    if (cells := problem.n * (problem.k + problem.d**2)) > params.max_cells:
        raise TooLargeError(
            f"'branch-and-bound' needs stacks of n (k + d^2) = {cells:,} cells and the "
            f"limit is {params.max_cells:,}; use the method 'auto'"
        )
    start = first or greedy_or_start(problem, budget)
    pieces = new_pieces(problem.points, budget.stop)
    stack = _root(problem, pieces, start.rows, [exclusive_bound, gain_bound, greedy_bound])
    # Contributions drift by a rounding error with each update.
    drift = min(4 * problem.n * math.ulp(1.0), MAX_DRIFT)
    slack = max(budget.cutoff(1.0) - 2 * drift, 1.0)

    rows, bound = start.rows, problem.volume(start.rows) if start.bound is PROVED else start.bound
    level = nodes = 0
    while level >= 0 and nodes < max_nodes and not budget.expired:
        count = int(min(params.points_per_slice // problem.n + 1, max_nodes - nodes))
        level, more = search(stack, pieces, level, slack, count)
        nodes += more
        still_open = stack.bounds[0] if level >= 0 else 0.0
        rows, bound = (
            stack.best_rows,
            min(
                bound,
                float(max(still_open, stack.best.value, stack.best.pruned_bound)) * (1 + drift),
            ),
        )
        budget.report(rows, float(stack.best.value), bound, nodes)
    pruned = zip(_BOUNDS, stack.pruned.tolist(), strict=True)
    return Selection(rows, bound, {"nodes": nodes, **{f"pruned_by_{b}": n for b, n in pruned}})


def _root(problem: Problem, pieces: Pieces, start: Ints, uses: list[bool]) -> NodeStack:
    """Return the stack with its first node. If the budget expires meanwhile it is not usable."""
    n, k = problem.n, problem.k
    stack = NodeStack(
        chosen=np.zeros(k, np.int64),
        values=np.zeros(k),
        totals=np.zeros(k),
        gains=np.full((k, padded(n)), DECIDED),
        exclusives=np.zeros((k, n)),
        undecided=np.full(k, n, np.int64),
        is_branched=np.zeros(k, np.bool_),
        bounds=np.full(k, np.inf),
        heap=np.empty(k + 1),
        uses=np.array(uses),
        pruned=np.zeros(len(uses), np.int64),
        best_rows=np.array(start, np.int64),
        best=new_record(value=problem.volume(start, pieces.stop), pruned_bound=0.0),
    )
    stack.gains[0, :n] = problem.boxes()
    if uses[EXCLUSIVE] and k > 1 and not pieces.stop[0]:
        stack.totals[0] = problem.volume(np.arange(n), pieces.stop)
        measure_exclusives(pieces, stack.exclusives[0])
    return stack
