"""`alternatives`: the best subset, and the next best ones that differ from it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hssp.arguments.arrays import as_count
from hssp.arguments.labels import warn
from hssp.errors import InfeasibleError, InputError, Interrupted, NoSubsetInTimeError
from hssp.problem.budget import Budget
from hssp.problem.checked_constraints import CheckedConstraints, Sums
from hssp.problem.checked_input import CheckedInput
from hssp.result import Progress, Result, Status
from hssp.solver import catalog, driver
from hssp.solver.options import SolveOptions
from hssp.solver.solve import Solve
from hssp.solver.task import Task
from hssp.solver.warnings import warn_of_default_limit, warn_of_results

# A list often ends early, so each subset may take this share of the time that is left.
_MIN_TIME_SHARE = 0.05


def alternatives(
    points: ArrayLike,
    k: int,
    ref: ArrayLike | str | None = None,
    *,
    count: int = 5,
    differ: int = 1,
    maximize: Any = False,
    method: str = "auto",
    time_limit: float | None = None,
    gap: float = 1e-9,
    progress: bool | Callable[[Progress], object] = False,
    seed: int = 0,
    missing: str = "error",
    keep: Any = None,
    utility: Any = None,
    threads: int | None = None,
    start: Any = None,
    exclude: Any = None,
    constraints: Any = None,
    **options: Any,
) -> list[Result]:
    """Return the best subset, and then each time the best one that differs from all before it.

    Parameters
    ----------
    count
        How many subsets to return, with the best one.
    differ
        Each subset lacks at least so many rows of every one before it.
    time_limit
        Seconds for the whole list, shared among its subsets.
    start
        Rows from which the search for the first subset goes on.
    points, k, ref, maximize, gap, progress, seed, missing, keep, utility, threads
        As for `solve`.
    exclude, constraints, method
        As for `solve`. The method must be one that takes constraints.
    **options
        The method's own.

    Returns
    -------
    list of Result
        The status and the bound of each refer to the subsets that differ enough from those before
        it. The list is shorter than `count` if no more subsets exist, or with a warning if time ran
        out. Without `constraints` each has k rows, as in `solve`, and with them at most k.

    Raises
    ------
    InputError
        For bad input; as `InfeasibleError` if no subset at all meets the constraints.
    Interrupted
        On Ctrl-C. Its ``results`` are those that were finished, and its ``result`` is the last one.

    Notes
    -----
    It takes one solve for each subset, under a further constraint for each subset before it.

    References
    ----------
    .. [1] Balas and Jeroslow, "Canonical cuts on the unit hypercube", 1972.

    Examples
    --------
    >>> found = alternatives([[1, 4], [2, 2], [3, 1], [4, 0.5]], k=2, ref=5, count=2)
    >>> [(result.indices.tolist(), result.hypervolume) for result in found]
    [([1, 2], 11.0), ([1, 3], 10.5)]
    """
    k, count, differ = as_count(k, "k"), as_count(count, "count"), as_count(differ, "differ")
    for name, value in (("count", count), ("differ", differ)):
        if not value:
            raise InputError(f"{name} must be at least 1, not 0")
    how = SolveOptions.of(method, options, time_limit, gap, progress, seed, threads, start)
    catalog.check_constraints(how.method, how.own)
    return driver.run(
        partial(Alternatives, k=k, count=count, differ=differ), how, k=k,
        points=points, ref=ref, maximize=maximize, keep=keep, utility=utility, missing=missing,
        exclude=exclude, constraints=constraints,
    )  # fmt: skip


@dataclass
class Alternatives(Task[list[Result]]):
    """A `Solve` for each subset in turn. The first of them has this task's own `problem`."""

    k: int
    count: int
    differ: int

    def __post_init__(self) -> None:
        self._solve = Solve(self.checked, self.options, self.budget, self.monitor, self.k)
        self.size, self._results, self._is_late = self._solve.size, list[Result](), False

    def work(self) -> list[Result]:
        budget, results = self.budget, self._results
        while len(results) < self.count and not budget.interrupted:
            left = self.count - len(results)
            if results and budget.remaining_with_grace < budget.grace / 2:
                self._is_late = True
                break
            with budget.child(
                budget.remaining * max(1 / left, _MIN_TIME_SHARE), silent=True
            ) as part:
                part.grace = budget.grace / min(left, 2)
                try:
                    result = self._next(part)
                except (InfeasibleError, NoSubsetInTimeError) as error:
                    if not results:
                        raise
                    self._is_late = isinstance(error, NoSubsetInTimeError)
                    break
            if results and not len(result.indices):
                break
            results.append(self._as_alternative(result))
        return results

    def _next(self, budget: Budget) -> Result:
        checked = self._differing() if self._results else self.checked
        solve = Solve(checked, self.options, budget, self.monitor, self.k)
        solve.problem = solve.presolved() if self._results else self.problem
        solve.follow(budget, solve.problem)
        self._solve = solve
        return solve.work()

    def _differing(self) -> CheckedInput:
        """Return the input with the rule that a subset must differ from those so far."""
        checked, rows = self.checked, np.arange(len(self.checked.given.points))
        full_size = min(self.k, checked.usable)
        own = [Sums.total("size", checked.is_usable.astype(float), at_least=full_size)]
        rules = [
            Sums.total(
                "difference", np.isin(rows, earlier).astype(float), len(earlier) - self.differ
            )
            for earlier in (result.indices for result in self._results)
        ]
        sums = (*(checked.constraints.sums if checked.constraints else own), *rules)
        return replace(checked, start=None).subject_to(CheckedConstraints(sums))

    def _as_alternative(self, result: Result) -> Result:
        """Let its counters tell of the caller's constraints alone, and of its place in the list."""
        stats = {name: value for name, value in result.stats.items() if name != "constraints"}
        if self.checked.constraints:
            stats["constraints"] = self.checked.constraints.uses(result.indices)
        if self._results:
            stats["alternative"] = len(self._results)
        return replace(result, stats=stats)

    def best_so_far(self) -> list[Result]:
        """Return the results, and that of a solve which has not handed its own over."""
        results, solve = list(self._results), self._solve
        last = solve.best_so_far() if hasattr(solve, "problem") else None
        if last is None or any(np.array_equal(last.indices, one.indices) for one in results):
            return results
        return [*results, self._as_alternative(last)]

    def interruption(self, answer: Any) -> Interrupted:
        results = answer or self.best_so_far()
        finished = [one for one in results if one.status != Status.INTERRUPTED]
        return Interrupted(results[-1] if results else None, finished)

    def warn(self, answer: list[Result]) -> None:
        warn_of_results(self, answer[::-1])
        warn_of_default_limit(self, max(answer, key=lambda result: result.gap))
        if self._is_late:
            warn(f"time ran out after {len(answer)} of {self.count} alternatives; more may exist")
