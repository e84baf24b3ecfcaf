"""The choice that the method "auto" makes. scripts/benchmark_auto.py measures the crossovers."""

from contextlib import suppress

from hssp.arrays import Ints
from hssp.budget import Budget
from hssp.catalog import METHODS
from hssp.errors import TooLargeError
from hssp.problem import PROVED, Problem, Selection


def choose_and_solve(
    problem: Problem, budget: Budget, threads: int = 2, start: Ints | None = None
) -> Selection:
    name = _specialist(problem)
    if name == "lagrangian":
        return _run(name, problem, budget)
    if name is not None:
        # A specialist has little to show until it ends, so it leaves time for the general method.
        with suppress(TooLargeError), budget.part(budget.remaining / 2) as part:
            selection = _run(name, problem, part)
            if selection.bound is PROVED or budget.expired:
                return selection
    return _run("branch-and-cut", problem, budget, threads=threads, start=start)


def _specialist(problem: Problem) -> str | None:
    """Return the method that beats the branch-and-cut at this size, if one does."""
    n, d, k = problem.n, problem.d, problem.k
    if k in (1, n - 1):
        return "enumerate"
    if d == 2:
        return "lagrangian"
    if n > 60 and (k == 2 or (d == 3 and n - k <= 16)):
        return "groz-maniu"
    return None


def _run(name: str, problem: Problem, budget: Budget, **options: object) -> Selection:
    selection = METHODS[name].load()(problem, budget, **options)
    return selection._replace(stats={**selection.stats, "method": name})
