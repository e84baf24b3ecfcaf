"""The choice that the method "auto" makes."""

from hssp.arrays import Ints
from hssp.budget import Budget
from hssp.catalog import METHODS
from hssp.problem import Problem, Selection


def choose_and_solve(
    problem: Problem, budget: Budget, threads: int = 2, start: Ints | None = None
) -> Selection:
    selection = METHODS["branch-and-cut"].load()(problem, budget, threads, start)
    return selection._replace(stats={**selection.stats, "method": "branch-and-cut"})
