"""What the iterative searches share: their rounds and their bound."""

import math
from collections.abc import Callable

from hssp.geometry.cover import Cover
from hssp.heuristics.greedy.incremental import greedy_for_bound
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem

#: With neither `iterations` nor a time limit, a search starts no round after this much work,
#: which takes about a second.
DEFAULT_WORK = 10**9


def run_in_rounds(
    advance: Callable[[int], bool],
    cover: Cover,
    iterations: int | None,
    default: int,
    longest: int,
    budget: Budget,
) -> int:
    """Call ``advance(count)`` with growing counts until it returns True, and return their sum.

    It also ends after `iterations`; without those at the time limit; without one at `default`.
    """
    unlimited = iterations is None and not budget.is_limited
    most = default if unlimited else math.inf if iterations is None else iterations
    done = 0
    while done < most and not budget.expired:
        count = int(min(done + 1, longest, most - done))
        finished = advance(count)
        done += count
        if finished or (unlimited and cover.counts.work > DEFAULT_WORK):
            break
    return done


def affordable_bound(problem: Problem, iterations: int | None, budget: Budget) -> float:
    """Return the greedy run's bound, unless the search is so short that it would cost more."""
    if iterations is not None and iterations < problem.n + 4 * problem.k:
        return problem.loose_bound()
    return greedy_for_bound(problem, budget).upper
