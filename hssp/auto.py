"""The choice that the method "auto" makes."""

from hssp.arrays import Ints
from hssp.budget import Budget
from hssp.catalog import METHODS
from hssp.problem import Problem, Selection


def choose_and_solve(
    problem: Problem, budget: Budget, threads: int = 2, start: Ints | None = None
) -> Selection:
    name = "lagrangian" if problem.d == 2 and "lagrangian" in METHODS else "branch-and-cut"
    options = {"threads": threads, "start": start} if name == "branch-and-cut" else {}
    selection = METHODS[name].load()(problem, budget, **options)
    return selection._replace(stats={**selection.stats, "method": name})
