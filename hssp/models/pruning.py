"""A limit on holes that provably keeps an optimum, for the pruned triangle model."""

import math
from typing import NamedTuple

from hssp.exact.triangles.params import TriangleParams
from hssp.exact.triangles.search import TriangleSearch, is_out_of_reach
from hssp.heuristics.greedy.incremental import greedy_or_start
from hssp.heuristics.local_search.swaps import MAX_SWAPPED, improve
from hssp.models.triangles import MAX_TRIANGLES
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Ints
from hssp.tolerances import VOLUME_ROUNDING

# The engine gives up on a listing that is far too large for a model.
_ENGINE = TriangleParams(max_bytes=3.0 * MAX_TRIANGLES * TriangleParams.bytes_per_triangle)


class HoleLimit(NamedTuple):
    """Every subset of k points that leaves a hole above `max_hole` is worse than `rows`."""

    max_hole: float
    rows: Ints


def hole_limit(problem: Problem, budget: Budget) -> HoleLimit:
    """Run the triangle engine only until its duals rule out the subsets with larger holes.

    The problem must leave a choice. The limit is infinite if the engine cannot prove one, or if the
    budget ends first.
    """
    rows = problem.filled(greedy_or_start(problem, budget).rows)
    if budget.expired or is_out_of_reach(problem.n, problem.k, _ENGINE):
        return HoleLimit(math.inf, rows)
    search = _search_from(rows, problem, budget)
    # The subset's loss is a difference of two volumes, and no proof can be finer than its error.
    error = 2 * VOLUME_ROUNDING * search.whole
    search.max_hole = max(search.max_hole, 4 * error)
    while not (search.is_finished or budget.expired):
        search.step(search.loss + 2 * error)
        if search.tree and search.tree.root.unlisted_bound > search.loss + error:
            return HoleLimit(search.max_hole, search.rows)
    return HoleLimit(math.inf, search.rows)


def is_worth_pruning(problem: Problem) -> bool:
    """Tell whether the pruned model would fit, with room for a higher limit than the first."""
    if not problem.has_choice(problem.k):
        return min(problem.k, problem.n) < MAX_TRIANGLES / 100
    if is_out_of_reach(problem.n, problem.k, _ENGINE):
        return False
    search = _search_from(greedy_or_start(problem, budget := Budget()).rows, problem, budget)
    return search.estimated_triangles <= MAX_TRIANGLES / 2


def _search_from(rows: Ints, problem: Problem, budget: Budget) -> TriangleSearch:
    def descended(rows: Ints) -> Ints:
        return improve(problem, rows, budget)[0] if problem.k <= MAX_SWAPPED else rows

    return TriangleSearch(
        problem.points, problem.ref, problem.kept, descended(rows), budget.pool, budget.stop,
        _ENGINE, improve=descended,
    )  # fmt: skip
