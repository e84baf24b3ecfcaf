"""The choice that the method "auto" makes. scripts/benchmark_auto.py measures the crossovers."""

import math
from contextlib import suppress
from functools import partial
from typing import Any

from hssp.errors import TooLargeError
from hssp.heuristics.greedy.incremental import bound_of
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.dtypes import Ints
from hssp.solver.catalog import METHODS
from hssp.solver.ray_track import with_ray_track

# The share of the time for each method that may not end. The first is polynomial, and mostly does.
_SHARES = {"groz-maniu": 0.85, "branch-and-bound": 0.5}
_SHARE_OF_SWAPS, _KICKS = 0.2, 100
_MIN_NODES = 500
_MAX_GAIN_UPDATES = 2e10


def choose_and_solve(
    problem: Problem, budget: Budget, threads: int = 2, start: Ints | None = None
) -> Selection:
    solve_exactly = partial(_solve_exactly, problem, budget, threads, start)
    return with_ray_track(solve_exactly, problem, budget, threads)


def _solve_exactly(problem: Problem, budget: Budget, threads: int, start: Ints | None) -> Selection:
    if not problem.is_front:
        return _run("local-search", problem, budget)
    name, options = _specialist(problem)
    if name in ("enumerate", "lagrangian"):
        return _run(name, problem, budget)
    bound = math.inf
    if name is not None:
        with suppress(TooLargeError), budget.part(_SHARES[name] * budget.remaining) as part:
            selection = _run(name, problem, part, **options)
            if budget.expired or _is_close_enough(selection, problem, budget):
                return selection
            if start is None and len(selection.rows) == problem.k:
                start = selection.rows
            bound = bound_of(selection)
    if name == "branch-and-bound" and start is not None:
        from hssp.heuristics.local_search.swaps import improve

        # Its tree seldom improves on greedy, and the next one's root can outlast a short limit.
        with budget.part(_SHARE_OF_SWAPS * budget.remaining) as part:
            start, _ = improve(problem, start[: problem.k], part, _KICKS, budget.seed)
    selection = _run("branch-and-cut", problem, budget, threads=threads, start=start)
    return selection._replace(bound=min(bound, bound_of(selection)))


def _specialist(problem: Problem) -> tuple[str | None, dict[str, Any]]:
    """Return the method that beats the branch-and-cut at this size, if any, and its options."""
    n, d, k = problem.n, problem.d, problem.k
    if len(problem.kept):
        return ("enumerate" if k == n - 1 else "lagrangian" if d == 2 else None), {}
    if k in (1, n - 1):
        return "enumerate", {}
    if d == 2:
        return "lagrangian", {}
    if n > 60 and (k == 2 or (d == 3 and n - k <= 16)):
        return "groz-maniu", {}
    if d > 3 and (nodes := _nodes_worth_trying(n, d, k)) >= _MIN_NODES:
        # The other two bounds cost far more than they prune here.
        options = {"exclusive_bound": False, "greedy_bound": False, "max_nodes": nodes}
        return "branch-and-bound", options
    return None, {}


def _nodes_worth_trying(n: int, d: int, k: int) -> int:
    """Return how large a tree of gains may grow before the branch-and-cut is the better bet.

    Cuts get dearer with each objective, and that tree grows with each point to choose. A count,
    unlike a time, keeps the answer repeatable.
    """
    break_even = 400_000 * 3.0 ** (min(d, 16) - 4) * 0.4 ** (k - 4)
    return int(min(break_even, _MAX_GAIN_UPDATES / (n * k * k)))


def _is_close_enough(selection: Selection, problem: Problem, budget: Budget) -> bool:
    if selection.bound is PROVED:
        return True
    is_whole = len(selection.rows) == problem.k
    return is_whole and selection.bound <= budget.cutoff(
        problem.volume(selection.rows, budget.stop)
    )


def _run(name: str, problem: Problem, budget: Budget, **options: object) -> Selection:
    selection = METHODS[name].load()(problem, budget, **options)
    return selection._replace(stats={**selection.stats, "method": name})
