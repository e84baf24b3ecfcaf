"""Local search: by default the swap search from the greedy subset, or else the survey's LS."""

import math

import numpy as np

from hssp.heuristics.greedy.incremental import greedy_or_start
from hssp.heuristics.local_search.replacements import ReplacementSearch
from hssp.heuristics.local_search.swaps import SwapSearch
from hssp.heuristics.rounds import affordable_bound, run_in_rounds
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection


def local_search(
    problem: Problem,
    budget: Budget,
    start: str = "greedy",
    moves: str = "best",
    iterations: int | None = None,
    replacements: int = 2,
) -> Selection:
    """Return the best subset seen.

    By default each chosen point in turn gets its best swap, until no swap adds volume. Then up to
    ten neighbouring points are swapped at random, the descent runs again around them, and the
    outcome is kept or undone by the rule of simulated annealing. ``iterations=0`` gives the descent
    alone, and ``start="random", moves="random"`` the survey's LS. Given rows as `start`, it begins
    from the better of those and the greedy subset.

    It ends after `iterations`, at the time limit, or once the certified gap is within `gap`. With a
    time limit and no `iterations` it uses all of the time. With neither it does a repeatable amount
    of work that grows with k, up to a few seconds after the first descent.

    Its bound is that of a greedy run, or that of the gains at its first local optimum. Random moves
    with fewer than n + 4k iterations skip the greedy run, which would cost more than they do.
    """
    if start == "greedy":
        first = greedy_or_start(problem, budget)
        rows, bound = first.rows, first.upper
    else:
        rows = np.random.default_rng(budget.seed).choice(problem.n, problem.k, replace=False)
        rows = problem.with_kept(rows)
        bound = affordable_bound(problem, iterations if moves == "random" else None, budget)
    value = math.nan if budget.expired else problem.volume(rows, budget.stop)
    if math.isnan(value):
        return Selection(rows, bound, {"iterations": 0})
    budget.report(rows, value, bound)

    search: SwapSearch | ReplacementSearch
    if moves == "best":
        search = SwapSearch(problem, rows, budget.stop, budget.seed)
        bound = bound if budget.expired else min(bound, search.bound())
        default, longest = min(200 * problem.k, 2000 + 10 * problem.k), 2000 + 10 * problem.k
    else:
        search = ReplacementSearch(problem, rows, value, replacements, budget.stop, budget.seed)
        default, longest = 20 * problem.n * problem.k, 100_000

    def is_close_enough() -> bool:
        budget.report(search.rows, search.value, bound)
        return bound <= budget.cutoff(search.value)

    def advance(count: int) -> bool:
        search.advance(count)
        return is_close_enough()

    done = 0
    if not is_close_enough():
        done = run_in_rounds(advance, search.cover, iterations, default, longest, budget)
    if isinstance(search, SwapSearch):
        search.settle()
    return Selection(search.rows, bound, {"iterations": done})
